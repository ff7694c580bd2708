//! The simulated Turing screens on a pty: proved by smartscreen-driver, and driven by the real program.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use nix::sys::signal::Signal;
use support::sim::turing::{Edition, Screen};
use support::sim::{self, Mounting, Port, Simulated};

use crate::rig::{PATIENCE, Process, Rig, wait_for};

const WHITE: [u8; 3] = [255; 3];

/// Colours that RGB565 has, and in which each of its two bytes counts.
fn color(x: usize, y: usize) -> [u8; 3] {
    [[255, 0, 0], [0, 255, 0], [0, 0, 255], [132, 65, 33], WHITE][(x * x / 7 + y * 3 + x * y) % 5]
}

#[test]
fn smartscreen_driver_draws_on_the_simulator_what_it_would_on_the_screen() {
    let peers = Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("peers");
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/mount/smartscreen_client.py");
    let file = tempfile::NamedTempFile::new().unwrap();
    let patch: Vec<Vec<[u8; 3]>> =
        (0..50).map(|y| (0..70).map(|x| color(x, y)).collect()).collect();
    fs::write(&file, patch.concat().concat()).unwrap();
    for edition in [Edition::Turing, Edition::XuanFang(0x12), Edition::XuanFang(0x01)] {
        let port = Port::new(Box::new(Screen::new(edition, Instant::now())), None).unwrap();
        let mut python = Command::new("python3");
        python.env("PYTHONPATH", &peers).args([script, edition.model()]).arg(port.path());
        let peer = Process::spawn(&mut python);
        let order = |line: &str, is_done: &dyn Fn(&Screen) -> bool| {
            writeln!(peer.child.stdin.as_ref().unwrap(), "{line}").unwrap();
            assert!(port.wait_until(PATIENCE, is_done), "{edition:?}: {line}: {}", peer.stderr());
        };
        let ways = ["LANDSCAPE", "REVERSE_PORTRAIT", "REVERSE_LANDSCAPE", "PORTRAIT"];
        for (quarter_turns, way) in ways.into_iter().enumerate() {
            port.with(|screen, _| screen.mount(Mounting { quarter_turns, ..Mounting::default() }));
            let shows = |screen: &Screen| {
                let rows = || screen.rgb().unwrap().into_iter().skip(259).take(50);
                screen.backlog() == 0
                    && rows().zip(&patch).all(|(row, wanted)| row[201..271] == wanted[..])
            };
            order(&format!("turn {way}\npaint 201 259 70 50 {}", file.path().display()), &shows);
        }
        order("screen_off", &|screen| !screen.controls().backlight);
        order("screen_on", &|screen| screen.controls().backlight);
        let dimmed = if edition == Edition::XuanFang(0x01) { 255 } else { 102 };
        order("brightness 40", &|screen| screen.controls().brightness == Some(dimmed));
        if edition == Edition::XuanFang(0x12) {
            order("color 1 2 3", &|screen| screen.controls().colour == Some([1, 2, 3]));
        }
        let counters = port.with(|screen, _| screen.counters());
        assert_eq!((counters.lacking, counters.harmful, counters.dropped), (0, 0, 0));
    }
}

fn expect_start(rig: &Rig<dyn Simulated>, text: &str) {
    rig.expect(text, |screen| screen.backlog() == 0 && screen.glass().concat().trim_end() == text);
}

#[test]
fn a_screen_heals_after_a_kill_in_a_rectangle_and_after_a_hang_up() {
    for model in ["turing-a", "turing-b"] {
        let mut rig = Rig::mount_any(model);
        let mounted_at = rig.display(|screen| screen.counters().bytes);
        rig.expect("some of the frame", |screen| screen.counters().bytes > mounted_at + 50_000);
        rig.stop(Signal::SIGKILL);
        // What the pty still holds is lost too.
        rig.port.replug().unwrap();
        rig.start(&["--model", model, "--size", "80x40"]);
        rig.write("text", "again\n");
        rig.write("brightness", "77\n");
        expect_start(&rig, "again");

        rig.port.unplug();
        rig.port.with(|screen, now| screen.power_cycle(now));
        wait_for("the loss", || rig.read("info/connected") == "0\n");
        rig.port.replug().unwrap();
        expect_start(&rig, "again");
        assert_eq!(rig.display(|screen| screen.controls().brightness), Some(77));
    }
}

#[test]
fn the_test_picture_stays_and_shows_the_edges_the_top_and_the_colours() {
    for (model, degrees, width, height) in [("turing-a", 0, 480, 320), ("turing-b", 90, 320, 480)] {
        let mut screen = sim::find(model).unwrap().build(Instant::now(), None);
        screen.mount(Mounting { quarter_turns: degrees / 90, ..Mounting::default() });
        let port = Port::new(screen, None).unwrap();
        let (path, rotate) = (port.path(), format!("--rotate={degrees}"));
        Process::lcdfs(&["probe", path.to_str().unwrap(), "--model", model, &rotate, "--pattern"])
            .finish();
        let is_framed = |screen: &dyn Simulated| {
            let rows = screen.rgb().unwrap();
            [&rows[0], &rows[height - 1]].iter().all(|row| **row == vec![WHITE; width])
                && rows.iter().all(|row| [row[0], row[width - 1]] == [WHITE; 2])
        };
        assert!(port.wait_until(PATIENCE, |screen| screen.backlog() == 0 && is_framed(screen)));
        let rows = port.with(|screen, _| screen.rgb().unwrap());
        let marks: Vec<usize> = (1..width - 1).filter(|&x| rows[1][x] == WHITE).collect();
        assert_eq!(marks, Vec::from_iter((10..width).step_by(10)));
        let bars = [1, 3, 5].map(|sixth| rows[height - 10][width * sixth / 6]);
        assert_eq!(bars, [[255, 0, 0], [0, 255, 0], [0, 0, 255]]);
        assert!(rows[20][10..100].contains(&WHITE) && rows[20][width - 20] == [0; 3]);
    }
}

#[test]
fn the_test_picture_is_for_any_display_of_pixels_and_no_other() {
    for device in ["sim:fb:1-bit", "sim:ssd1306:96x16", "sim:sh1107"] {
        assert!(Process::lcdfs(&["probe", device, "--pattern"]).finish().contains("↑TOP"));
    }
    assert!(Process::lcdfs(&["probe", "sim", "--pattern"]).failure(2).contains("shows characters"));
}

#[test]
fn a_section_with_its_serial_number_needs_no_model() {
    let check = |text: &str| {
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(&file, text).unwrap();
        let mut check = Process::lcdfs(&["check", file.path().to_str().unwrap()]);
        (check.wait().success(), check.stderr())
    };
    assert_eq!(
        check("[display.2017-2-25]\nrotate = 90\nset.color = '#ff0000'\n"),
        (true, String::new())
    );
    let (is_valid, why) = check("[display.USB35INCHIPSV2]\npixels = '800x480'\n");
    assert!(!is_valid && why.contains("turing-a has 480x320"), "{why}");
}
