//! Bytes a frame on a colour panel on SPI. The peers are handed the very pictures that lcdfs has shown.

use std::time::{Duration, Instant};

use support::sim::tft::{Tft, TftSpec};
use support::sim::{Mounting, Simulated};
use support::workloads::{self, Workload};
use support::{Cable, Hints, model_named};

use crate::report::{Report, figure, row};
use crate::spi_peer::SpiPeer;

const FRAMES: usize = 11;

type Picture = Vec<Vec<[u8; 3]>>;

fn panel(model: &str) -> Tft {
    Tft::new(TftSpec::mounted(model, Mounting::default()).unwrap())
}

/// The mean of the frames after the first, from the total after each.
fn mean(totals: &[u64]) -> f64 {
    (totals[FRAMES - 1] - totals[0]) as f64 / (FRAMES - 1) as f64
}

fn lcdfs(workload: &Workload) -> (f64, Vec<Picture>) {
    let hints = Hints { model: model_named("ili9341"), ..Hints::default() };
    let cable = Cable::to(Box::new(panel("ili9341")), Instant::now());
    let mut bench = cable.mount(&hints.with("wiring", "dc=25"), Duration::ZERO).ok().unwrap();
    let (mut totals, mut pictures) = (Vec::new(), Vec::new());
    for frame in &workload.frames()[..FRAMES] {
        bench.write("text", workloads::text(frame));
        bench.settle();
        totals.push(bench.display().counters().bytes);
        pictures.push(bench.display().rgb().unwrap());
    }
    (mean(&totals), pictures)
}

fn peer(model: &str, arguments: &str, pictures: &[Picture]) -> f64 {
    let (mut panel, mut peer) = (panel(model), SpiPeer::start(arguments));
    let show = |picture: &Picture| {
        peer.show(picture, &mut panel);
        assert!(panel.rgb().unwrap() == *picture, "{arguments} shows another picture");
        panel.counters().bytes
    };
    mean(&pictures.iter().map(show).collect::<Vec<u64>>())
}

pub fn measure(report: &mut Report) {
    let line = |workload: &Workload| {
        let (ours, pictures) = lcdfs(workload);
        let luma = peer("ili9341", "luma.lcd ili9341 320 240", &pictures);
        let pimoroni = peer("display-hat-mini", "st7789 - 320 240 dc=9 rotation=180", &pictures);
        row(workload.name, [ours, luma, pimoroni].map(figure))
    };
    let peers = ["lcdfs", "luma.lcd", "Pimoroni's st7789"].map(String::from);
    let lines = workloads::ALL[..3].iter().map(line).collect();
    report.table(row("Bytes a frame on SPI, 320×240", peers), lines);
}
