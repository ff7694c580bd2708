//! Measures lcdfs through a real mount, beside LCDd and lcd4linux, on simulated displays.
//! `scripts/bench` runs it.

mod bytes;
mod calls;
mod chart;
mod crystalfontz;
#[path = "../mount/fake_bus/mod.rs"]
mod fake_bus;
mod flood;
mod floor;
mod gpio;
#[path = "../mount/gpio_frames.rs"]
mod gpio_frames;
mod growth;
mod hd44780;
mod hd44780_floor;
mod idle;
mod latency;
mod lcd4linux;
mod lcdd;
mod mount;
mod oled;
mod overview;
mod pixels;
mod process;
mod report;
mod scene;
mod spi;
#[path = "../mount/spi_peer.rs"]
mod spi_peer;
mod stats;
mod subject;
mod turing;

use std::path::PathBuf;
use std::time::Instant;

use clap::{Parser, ValueEnum};

use report::Report;

#[derive(Clone, Copy, ValueEnum)]
enum Section {
    /// Bytes a frame, for each workload
    Bytes,
    /// From a write to the glass, and from a key to its reader
    Latency,
    /// More frames than the wire carries
    Flood,
    /// Open, write and close, beside an empty file system
    Calls,
    /// Wake-ups, memory and the time to start
    Idle,
    /// Bus time a frame on an HD44780, beside LCDd and RPLCD
    Hd44780,
    /// Time a frame on an HD44780 on GPIO lines, beside RPLCD
    Gpio,
    /// Bytes and time a frame on a CFA635
    Crystalfontz,
    /// `lcdfs stats`, beside lcdproc and lcd4linux
    Stats,
    /// The page `overview` on an SSD1306 and a Turing screen, beside luma with psutil
    Overview,
    /// Ten times the work
    Growth,
    /// Bus time a frame on an SSD1306, beside luma.oled
    Oled,
    /// Bytes and processor time on a Turing screen, beside smartscreen-driver
    Turing,
    /// Pictures and shapes on an SSD1306 and in colour, beside luma with Pillow
    Pixels,
    /// Bytes and processor time on a colour panel on SPI, beside luma.lcd and Pimoroni's st7789
    Spi,
}

/// Measures lcdfs beside LCDd and lcd4linux, and prints the figures as Markdown
#[derive(Parser)]
#[command(name = "scripts/bench", bin_name = "scripts/bench")]
struct Args {
    /// What to measure [default: everything]
    sections: Vec<Section>,
    /// Also put the tables and charts into docs/
    #[arg(long)]
    write: bool,
    /// Serve the empty file system here, until standard input ends
    #[arg(long, hide = true)]
    floor: Option<PathBuf>,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() {
    let args = Args::parse();
    if let Some(dir) = args.floor {
        return floor::serve(&dir);
    }
    let all = Section::value_variants();
    for section in if args.sections.is_empty() { all } else { &args.sections } {
        let (name, started) = (section.to_possible_value().unwrap(), Instant::now());
        let mut report = Report::new(name.get_name());
        match section {
            Section::Bytes => bytes::measure(&mut report),
            Section::Latency => latency::measure(&mut report),
            Section::Flood => flood::measure(&mut report),
            Section::Calls => calls::measure(&mut report),
            Section::Idle => idle::measure(&mut report),
            Section::Hd44780 => hd44780::measure(&mut report),
            Section::Gpio => gpio::measure(&mut report),
            Section::Crystalfontz => crystalfontz::measure(&mut report),
            Section::Stats => stats::measure(&mut report),
            Section::Overview => overview::measure(&mut report),
            Section::Growth => growth::measure(&mut report),
            Section::Oled => oled::measure(&mut report),
            Section::Turing => turing::measure(&mut report),
            Section::Spi => spi::measure(&mut report),
            Section::Pixels => pixels::measure(&mut report),
        }
        println!("## {} ({:.0?})\n\n{}", name.get_name(), started.elapsed(), report.markdown());
        if args.write {
            report.write();
        }
    }
}

/// Does the work for all items at once, a thread for each.
fn at_once<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    std::thread::scope(|scope| {
        let threads: Vec<_> = items.into_iter().map(|item| scope.spawn(|| work(item))).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}

/// By nearest rank.
fn percentile(samples: &[f64], percent: usize) -> f64 {
    let mut sorted = samples.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted[(sorted.len() * percent).div_ceil(100) - 1]
}

fn median(samples: &[f64]) -> f64 {
    percentile(samples, 50)
}

fn millis(time: std::time::Duration) -> f64 {
    time.as_secs_f64() * 1e3
}
