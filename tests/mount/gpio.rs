//! An HD44780 on GPIO lines: RPLCD proves the simulator, and lcdfs drives it. The guest has real lines.

use std::fs;
use std::process::Command;
use std::time::Duration;

use support::sim::Simulated;
use support::{Picture, workloads};

use crate::gpio_frames::{whole_frames, with_lcdfs, with_rplcd};
use crate::rig::LCDFS;

const WIRING: &str = "rs=25,e=24,d4=23,d5=17,d6=18,d7=22";

#[test]
fn rplcd_shows_its_text_and_its_picture_on_the_simulator() {
    let rows = ["01234567890123456789", "¥→←°äöü█", "three", "\x01four"].map(String::from);
    let (display, _) = with_rplcd(&[rows.to_vec()]);
    assert_eq!(display.glass(), rows.map(|row| format!("{:20}", row.replace('\x01', "\u{e001}"))));
    assert!(display.pixels(0, 3).shows(Picture::new([21, 1, 27, 2, 17, 14, 9, 22])));
    assert!(display.controls().backlight);
    assert_eq!((display.counters().too_fast, display.counters().harmful), (0, 0));
}

#[test]
fn a_frame_takes_at_most_half_of_rplcds_time() {
    for frames in [whole_frames(), workloads::ALL[0].frames(), workloads::ALL[1].frames()] {
        let ours: Duration = with_lcdfs(&frames).iter().sum();
        let theirs: Duration = with_rplcd(&frames).1.iter().sum();
        assert!(ours * 2 <= theirs, "{ours:?} and {theirs:?}");
    }
}

/// The exit status, and what it has said.
fn lcdfs(args: &[&str]) -> (Option<i32>, String) {
    let output = Command::new(LCDFS).args(args).output().unwrap();
    (output.status.code(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn a_chip_that_is_not_there_is_named_with_the_cure() {
    let dir = tempfile::tempdir().unwrap();
    let dir = dir.path().to_str().unwrap();
    let (missing, plain) = (format!("gpio:{dir}/chip"), format!("gpio:{dir}"));
    for (chip, wanted) in [(missing, "there is no such GPIO chip"), (plain, "is not a GPIO chip")] {
        let keys = format!("{chip}:up=1");
        for args in [
            &["mount", &chip, dir, "--model", "hd44780", "--wiring", WIRING][..],
            &["mount", "sim", dir, "--keys", &keys],
        ] {
            let (status, said) = lcdfs(args);
            assert!(said.contains(wanted) && said.contains("gpiodetect"), "{said}");
            assert_eq!(status, Some(1));
        }
    }
}

#[test]
fn check_takes_two_displays_on_a_chip_and_refuses_a_line_that_is_named_twice() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let check = |text: String| {
        fs::write(&file, text).unwrap();
        lcdfs(&["check", file.path().to_str().unwrap()])
    };
    let top = format!("model = 'hd44780'\nwiring = '{WIRING}'\n");
    let one = format!("[display.one]\ndevice = 'gpio'\n{top}");
    let two = "[display.two]\ndevice = 'gpio'\nmodel = 'lcd2004'\nwiring = 'rs=1,e=2,d4=3,d5=4,d6=5,d7=6'";
    for good in [top.clone(), format!("{one}keys = ['gpio:knob=19/27']\n{two}")] {
        assert_eq!(check(good), (Some(0), String::new()));
    }
    let map = |key| format!("{one}keys = 'gpio:big-red=5'\nset.'keypad/map' = '{key} enter'");
    assert_eq!(check(map("big-red")), (Some(0), String::new()));
    assert!(check(map("big-blue")).1.contains("is not a key"));
    for (keys, wanted) in [
        ("'gpio:knob=17/27'", "line 17 is named twice"),
        ("['gpio:up=2', 'gpio:down=2']", "line 2 is named twice"),
        ("'gpio:knob=2'", "write knob=17/27"),
    ] {
        let (status, said) = check(format!("{one}keys = {keys}"));
        assert!(status == Some(2) && said.contains(wanted), "{said}");
    }
}

#[test]
fn check_refuses_a_key_on_a_line_that_an_spi_display_drives() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for (model, wiring, keys, is_refused) in [
        ("st7789", "dc=25,light=24", "gpio:up=24", true),
        ("ssd1306", "dc=25", "gpio:knob=17/25", true),
        ("st7789", "chip=2,dc=25", "gpio:up=25", true),
        ("st7789", "chip=2,dc=25", "gpio:1:up=25", false),
        ("pirate-audio", "", "gpio:up=9", true),
        ("pirate-audio", "", "gpio:left=5", false),
    ] {
        let display = format!("model = '{model}'\nwiring = '{wiring}'\nkeys = '{keys}'");
        fs::write(&file, format!("[display.one]\ndevice = 'spi:0.0'\n{display}")).unwrap();
        let (status, said) = lcdfs(&["check", file.path().to_str().unwrap()]);
        assert_eq!(status, Some(if is_refused { 2 } else { 0 }), "{display}: {said}");
        assert_eq!(said.contains("is named twice"), is_refused, "{display}: {said}");
    }
}
