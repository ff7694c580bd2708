//! Bus time a frame on a 20×4 behind a PCF8574, beside LCDd and RPLCD.

use std::fs;
use std::io::Write;
use std::process::Stdio;
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use support::Picture;
use support::sim::hd44780::{Board, Display, Spec, Wires};
use support::sim::{Port, Simulated};

use crate::fake_bus::{Adapter, BUS, FakeBus};
use crate::process::{PATIENCE, Process};
use crate::report::{Report, figure, row};
use crate::scene::Layout;
use crate::subject::Program;
use crate::{at_once, hd44780_floor, lcdd, millis};
use support::workloads::{self, Frame, Workload};

/// LCDd's tick in milliseconds. It changes only how long the run takes.
const TICK: u32 = 10;

struct Module {
    bus: FakeBus,
    port: Arc<Port<Display>>,
}

impl Module {
    fn new(wires: Wires, tells_speed: bool) -> Module {
        let bus = FakeBus::new(Adapter { tells_speed, ..Adapter::default() });
        let spec = Spec { columns: 20, rows: 4, ..Spec::on(Board::Pcf8574(wires)) };
        let powered = Instant::now() - Duration::from_secs(1);
        Module { port: bus.attach(Box::new(Display::new(spec, powered))), bus }
    }

    /// The mean milliseconds of the frames after the first, each awaited on the glass. `rounding`
    /// is the program whose bars are expected.
    fn play(
        &self,
        workload: &Workload,
        rounding: Program,
        spent: impl Fn(&FakeBus) -> Duration,
        mut write: impl FnMut(&Frame),
    ) -> f64 {
        let (frames, layout) = (workload.frames(), Layout::of(workload.name));
        let mut show = |frame: &Frame| {
            write(frame);
            let is_shown = self.port.wait_until(PATIENCE, |display| {
                let picture = |column, row| Picture::new(display.pixels(column, row).rows);
                layout.is_in_cells(
                    frame,
                    rounding,
                    |column, row| display.code(column, row),
                    picture,
                )
            });
            assert!(is_shown, "{:#?} is not {frame:#?}", self.port.with(|it, _| it.glass()));
        };
        show(&frames[0]);
        let start = spent(&self.bus);
        frames[1..].iter().for_each(show);
        millis(spent(&self.bus) - start) / (frames.len() - 1) as f64
    }
}

fn lcdfs(workload: &Workload, tells_speed: bool) -> f64 {
    let (module, dir) = (Module::new(Wires::COMMON, tells_speed), tempfile::tempdir().unwrap());
    let (mut mount, text) =
        (module.bus.command(env!("CARGO_BIN_EXE_lcdfs")), dir.path().join("text"));
    mount.args(["mount", &format!("i2c:{BUS}:0x27"), "--model", "hd44780", "--size", "20x4"]);
    mount.args(["--refresh", "0", "--config", "/dev/null"]).arg(dir.path());
    let mut process = Process::spawn(mount.stderr(Stdio::null()));
    process.wait_for("lcdfs mounts", || text.exists().then_some(()));
    let write = |frame: &Frame| fs::write(&text, workloads::text(frame)).unwrap();
    let mean = module.play(workload, Program::Lcdfs, FakeBus::bus_time, write);
    assert_eq!(module.port.with(|display, _| display.counters().too_fast), 0);
    mean
}

fn lcdd(workload: &Workload) -> f64 {
    let (module, scratch) = (Module::new(Wires::LCDXIO, true), tempfile::tempdir().unwrap());
    let section = format!("ConnectionType=i2c\nDevice={BUS}\nPort=0x27\nSize=20x4");
    let (command, keys) = (module.bus.command("LCDd"), mpsc::channel().0);
    let (_process, mut client) =
        lcdd::start_with(command, ("hd44780", &section), scratch.path(), TICK, keys);
    // A nibble is three transactions, the second with E high. The rest set the light at each tick.
    let nibbles = |bus: &FakeBus| {
        let all = bus.transactions().into_iter();
        all.filter(|it| it.bytes[0] >> Wires::LCDXIO.e & 1 != 0).map(|it| it.time * 3).sum()
    };
    let write = |frame: &Frame| client.show(Layout::of(workload.name).widgets(frame));
    module.play(workload, Program::Lcdd(TICK), nibbles, write)
}

fn rplcd(workload: &Workload) -> f64 {
    let module = Module::new(Wires::COMMON, true);
    let mut python = module.bus.python();
    python.args(["-c", include_str!("../mount/hd44780_rplcd.py")]);
    let process = Process::spawn(python.args(["PCF8574", "39", "20", "4", "A02"]));
    let mut input = process.0.stdin.as_ref().unwrap();
    let write = |frame: &Frame| input.write_all(workloads::text(frame).as_bytes()).unwrap();
    module.play(workload, Program::Lcdfs, FakeBus::bus_time, write)
}

pub fn measure(report: &mut Report) {
    let all = &workloads::ALL;
    let least = Vec::from_iter(all.iter().map(|it| hd44780_floor::least_millis(&it.frames())));
    let [told, untold] = [true, false].map(|tells| at_once(all, |it| lcdfs(it, tells)));
    let texts = all.iter().take_while(|it| Layout::of(it.name) == Layout::Text);
    let columns = [least, told, untold, at_once(all, lcdd), at_once(texts, rplcd)];

    let cell = |value: Option<f64>| value.map_or(String::new(), figure);
    let each = all.iter().enumerate().map(|(index, workload)| {
        row(workload.name, columns.iter().map(|column| cell(column.get(index).copied())))
    });
    let sums = columns.each_ref().map(|column| column.iter().sum::<f64>());
    let whole =
        columns.iter().zip(sums).map(|(column, sum)| (column.len() == all.len()).then_some(sum));
    let names = ["The least", "lcdfs", "lcdfs, speed not known", "LCDd", "RPLCD"];
    let head = row("Bus time a frame at 100 kHz, ms", names.map(String::from));
    report.table(head, each.chain([row("**Sum**", whole.map(cell))]).collect());
}
