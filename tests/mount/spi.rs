//! The simulated displays on SPI, proved by luma and by Pimoroni's st7789; and the command line.

use std::fs;
use std::time::Instant;

use support::sim::oled::{Oled, OledSpec};
use support::sim::tft::{Tft, TftSpec};
use support::sim::{Mounting, Simulated};

use crate::rig::{Process, wait_for};
use crate::spi_peer::SpiPeer;

/// The second picture differs only in a corner, so that a library may send only that.
fn prove(display: &mut dyn Simulated, library: &str, options: &str, has_colors: bool) {
    let blank = display.rgb().unwrap();
    let (width, height) = (blank[0].len(), blank.len());
    let mut peer = SpiPeer::start(&format!("{library} {width} {height} {options}"));
    for corner in [0, 20] {
        let pixel = |x: usize, y: usize| {
            let bits = x / 3 + y / 5 * 3 + x * y / 999 + usize::from(x < corner && y < corner);
            [0, 1, 2].map(|bit| 255 * (bits >> if has_colors { bit } else { 0 } & 1) as u8)
        };
        let picture: Vec<Vec<[u8; 3]>> =
            (0..height).map(|y| (0..width).map(|x| pixel(x, y)).collect()).collect();
        peer.show(&picture, display);
        assert!(display.rgb().unwrap() == picture, "{library} {options}");
    }
    assert_eq!((display.counters().harmful, display.counters().dropped), (0, 0), "{library}");
}

#[test]
fn other_drivers_draw_on_the_simulated_panels_what_they_would_on_real_ones() {
    // Pimoroni's is set as in its maker's examples.
    for (model, pixels, quarter_turns, library, options) in [
        ("st7789", None, 1, "luma.lcd st7789", ""),
        ("st7735", None, 0, "luma.lcd st7735", ""),
        ("st7735", Some((160, 80)), 0, "luma.lcd st7735", "h_offset=1 v_offset=26 bgr=1 inverse=1"),
        ("waveshare-1.44", None, 0, "luma.lcd st7735", "h_offset=1 v_offset=2 bgr=1"),
        ("ili9341", None, 0, "luma.lcd ili9341", ""),
        ("pirate-audio", None, 0, "st7789 -", "dc=9 backlight=13 rotation=90"),
        ("display-hat-mini", None, 0, "st7789 -", "dc=9 backlight=13 rotation=180"),
        ("mini-pitft", None, 0, "st7789 -", "dc=25 rotation=0 offset_left=40 offset_top=53"),
    ] {
        let spec = TftSpec::mounted(model, Mounting { pixels, quarter_turns, grid: None });
        let mut panel = Tft::new(spec.unwrap());
        prove(&mut panel, library, options, true);
        assert_eq!(panel.counters().lacking, 0, "{library}");
    }
}

#[test]
fn luma_draws_on_the_simulated_oleds_over_spi() {
    for model in ["ssd1306", "ssd1309", "sh1106"] {
        let mut oled = Oled::on_spi(OledSpec::named(model).unwrap(), Instant::now());
        prove(&mut oled, &format!("luma.oled {model}"), "", false);
    }
}

#[test]
fn a_simulated_board_mounts_with_its_keys() {
    let dir = tempfile::tempdir().unwrap();
    let path = dir.path().to_str().unwrap();
    let mut lcdfs = Process::lcdfs(&["mount", "sim:mini-pitft", path]);
    wait_for("the mount", || dir.path().join("keys").exists());
    let text = fs::File::create(dir.path().join("text")).unwrap();
    std::io::Write::write_all(&mut &text, b"hello\n").unwrap();
    text.sync_all().unwrap();
    drop(text);
    assert!(fs::read_to_string(dir.path().join("status")).unwrap().contains("spi"));
    lcdfs.signal(nix::sys::signal::Signal::SIGTERM);
    assert!(lcdfs.wait().success());
}

#[test]
fn a_wrong_bus_is_refused_with_its_cure() {
    let dir = tempfile::tempdir().unwrap();
    let (missing, plain) = (dir.path().join("spidev0.0"), dir.path().join("file"));
    fs::write(&plain, "").unwrap();
    let [missing, plain] = [missing, plain].map(|path| format!("spi:{}", path.display()));
    for (device, status, cure) in [
        (&missing[..], 1, "dtparam=spi=on"),
        (&plain, 1, "this is no SPI device"),
        ("spi", 2, "only a board brings its bus; write spi:/dev/spidev0.0"),
        ("/dev/spidev0.0", 2, "write spi:/dev/spidev0.0"),
        ("i2c:1:0x3c", 2, "st7789 is an SPI display"),
    ] {
        let probe = Process::lcdfs(&["probe", device, "--model", "st7789", "--wiring", "dc=25"]);
        let message = probe.failure(status);
        assert!(message.contains(cure), "{message}");
    }
    let mount = ["mount", &missing, dir.path().to_str().unwrap(), "--model", "pirate-audio"];
    fs::remove_file(dir.path().join("file")).unwrap();
    assert!(Process::lcdfs(&mount).failure(1).contains("dtparam=spi=on"));
}

#[test]
fn check_judges_a_section_on_spi() {
    let dir = tempfile::tempdir().unwrap();
    let file = dir.path().join("lcdfs.toml");
    let check = |text: &str| {
        fs::write(&file, text).unwrap();
        Process::lcdfs(&["check", file.to_str().unwrap()])
    };
    let board = "[display.hat]\ndevice = 'spi'\nmodel = 'pirate-audio'\n";
    check(board).finish();
    check("model = 'st7789'\nwiring = 'dc=25'\n").finish();
    let loose = "[display.panel]\ndevice = 'spi:/dev/spidev0.1'\nmodel = 'ssd1306'\n";
    assert!(check(loose).failure(2).contains("needs its D/C pin"));
    let both = format!("{board}{loose}wiring = 'dc=25'\n");
    assert!(check(&both).failure(2).contains("has this device already"));
}
