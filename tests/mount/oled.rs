//! The simulated OLEDs behind `/dev/i2c-1`: proved by luma.oled, and driven by the real program.

use std::fs;
use std::io::Write;
use std::sync::Arc;
use std::time::{Duration, Instant};

use support::sim::oled::{Oled, OledSpec};
use support::sim::{Mounting, Port, Simulated};

use crate::fake_bus::{Adapter, Calls, FakeBus};
use crate::rig::{LCDFS, PATIENCE, Process, wait_for};

fn attach(bus: &FakeBus, model: &'static str) -> Arc<Port<Oled>> {
    bus.attach(Box::new(Oled::new(OledSpec::named(model).unwrap(), Instant::now())))
}

#[test]
fn luma_draws_on_the_simulator_what_it_would_on_the_panel() {
    // luma sends the others commands that only an SSD1306 has.
    let panels = [
        ("ssd1306", 128, 64, 0),
        ("ssd1306", 128, 32, 0),
        ("ssd1306", 96, 16, 0),
        ("ssd1306", 64, 48, 0),
        ("ssd1306", 64, 32, 0),
        ("ssd1309", 128, 64, 1),
        ("sh1106", 128, 64, 2),
        ("sh1107", 128, 64, 1),
        ("sh1107", 128, 128, 1),
    ];
    for (model, width, height, lacking) in panels {
        let bus = FakeBus::new(Adapter::default());
        let mounting = Mounting { pixels: Some((width, height)), ..Mounting::default() };
        let spec = OledSpec::mounted(model, mounting).unwrap();
        let port = bus.attach(Box::new(Oled::new(spec, Instant::now())));
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/mount/luma_client.py");
        let numbers = [spec.height, spec.width, spec.mounting.quarter_turns].map(|n| n.to_string());
        let luma = Process::spawn(bus.python().args([script, model]).args(numbers));
        let order = |line: &str, is_done: &dyn Fn(&Oled) -> bool| {
            writeln!(luma.child.stdin.as_ref().unwrap(), "{line}").unwrap();
            assert!(port.wait_until(PATIENCE, is_done), "{model}: {line:.20}: {}", luma.stderr());
        };
        for seed in [3, 11] {
            let is_lit = |x: usize, y: usize| (x * x + seed * y * y + x * y + y) % 13 < 5;
            let image: Vec<Vec<bool>> =
                (0..height).map(|y| (0..width).map(|x| is_lit(x, y)).collect()).collect();
            let bits: String =
                image.concat().iter().map(|&lit| if lit { '1' } else { '0' }).collect();
            order(&format!("pixels {bits}"), &|oled| oled.image() == image);
            order("hide", &|oled| !oled.image().concat().contains(&true));
            order("show", &|oled| oled.image() == image);
        }
        order("contrast 7", &|oled| oled.controls().brightness == Some(7));
        let counters = port.with(|oled, _| oled.counters());
        assert_eq!((counters.lacking, counters.harmful, counters.dropped), (lacking, 0, 0));
    }
}

#[test]
fn an_oled_works_on_any_adapter_and_outlasts_a_loose_wire_and_a_power_cut() {
    let adapters = [
        ("ssd1306", Adapter::default()),
        ("sh1106", Adapter { calls: Calls::SmbusBlocks, ..Adapter::default() }),
        ("ssd1306-32", Adapter { calls: Calls::SmbusBytes, ..Adapter::default() }),
        ("ssd1306", Adapter { longest_message: 26, too_long: libc::EIO, ..Adapter::default() }),
        ("sh1106", Adapter { longest_message: 8, too_long: libc::EIO, ..Adapter::default() }),
    ];
    for (model, adapter) in adapters {
        let (bus, dir) = (FakeBus::new(adapter), tempfile::tempdir().unwrap());
        let (port, file) = (attach(&bus, model), |name| dir.path().join(name));
        let mut mount = bus.command(LCDFS);
        mount.args(["mount", "i2c:/dev/i2c-1:0x3c", "--model", model]).arg(dir.path());
        let lcdfs = Process::spawn(&mut mount);
        wait_for("the mount", || file("text").exists());
        let await_text = |text: &str| {
            let shows = |oled: &Oled| {
                oled.backlog() == 0
                    && oled.controls().backlight
                    && oled.glass().concat().trim_end() == text
            };
            assert!(port.wait_until(PATIENCE, shows), "{model}: {}", lcdfs.stderr());
        };
        fs::write(file("text"), "Grüße\n").unwrap();
        await_text("Grüße");

        bus.change(|adapter| adapter.is_loose = true);
        port.with(|oled, now| oled.power_cycle(now));
        fs::write(file("text"), "again\n").unwrap();
        wait_for("the loss", || fs::read(file("info/connected")).unwrap() == b"0\n");
        bus.change(|adapter| adapter.is_loose = false);
        await_text("again");

        for transaction in bus.transactions() {
            assert!(transaction.address == 0x3c && transaction.time <= Duration::from_millis(11));
        }
    }
}
