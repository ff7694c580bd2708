//! CrystalFontz's displays on a pty: under a real mount, and under two drivers that we did not write.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;
use std::time::Instant;

use support::sim::crystalfontz::{Module, ModuleSpec};
use support::sim::{Port, Simulated};

use crate::lcdd::lcdd_with;
use crate::rig::{PATIENCE, Process, scaled, wait_for};

fn plug(model: &str) -> Port<Module> {
    let module = Module::new(ModuleSpec::named(model).unwrap(), Instant::now());
    Port::new(Box::new(module), None).unwrap()
}

#[track_caller]
fn expect(port: &Port<Module>, is_so: impl Fn(&Module) -> bool) {
    let has_come = port.wait_until(PATIENCE, is_so);
    assert!(
        has_come,
        "{:?}",
        port.with(|module, _| (module.glass(), module.pixels(0, 0), module.controls()))
    );
}

#[track_caller]
fn expect_row(port: &Port<Module>, row: usize, text: &str) {
    expect(port, |module| module.glass()[row - 1].trim_end() == text);
}

#[test]
fn a_mount_gives_text_keys_and_leds_and_keeps_the_port_to_itself() {
    let (port, dir) = (plug("CFA735"), tempfile::tempdir().unwrap());
    let (tty, path) = (port.path(), |file: &str| dir.path().join(file));
    let args = ["mount", tty.to_str().unwrap(), dir.path().to_str().unwrap(), "--model", "cfa-735"];
    let daemon = Process::lcdfs(&args);
    wait_for("the mount", || daemon.stderr().contains("is mounted at"));
    let mut keys = BufReader::new(fs::File::open(path("keys")).unwrap()).lines();
    fs::write(path("leds/4"), "green\n").unwrap();
    let mut text = fs::File::create(path("text")).unwrap();
    text.write_all("[a_b@c] ~$5 {21°}\n".as_bytes()).unwrap();
    text.sync_all().unwrap();
    let (glass, leds) = port.with(|module, _| (module.glass(), module.controls().leds));
    assert_eq!((glass[0].trim_end(), leds[3]), ("[a_b@c] ~$5 {21°}", [0, 100]));
    port.with(|module, now| module.tap(now, 6));
    assert_eq!(keys.next().unwrap().unwrap(), "escape");

    let second = Process::lcdfs(&["probe", tty.to_str().unwrap()]).failure(1);
    assert!(second.contains("holds") || second.contains("in use"), "{second}");
}

#[test]
fn the_config_file_lights_an_led_and_a_display_without_one_goes_without() {
    let scratch = tempfile::tempdir().unwrap();
    let path = |name: &str| scratch.path().join(name).to_str().unwrap().to_owned();
    let (config, dir) = (path("lcdfs.toml"), path("lcd"));
    fs::write(&config, "[set]\nleds.4 = 'purple'\n").unwrap();
    let message = Process::lcdfs(&["check", &config]).failure(2);
    assert!(message.contains("amber"), "{message}");

    fs::write(&config, "[set]\nleds.4 = 'green'\ntext = 'up'\n").unwrap();
    for (model, last_led) in [("CFA635", Some(&[0, 100])), ("CFA633", None)] {
        let port = plug(model);
        let tty = port.path();
        let args = ["mount", tty.to_str().unwrap(), &dir, "--model", model, "--config", &config];
        let _daemon = Process::lcdfs(&args);
        expect_row(&port, 1, "up");
        expect(&port, |module| module.controls().leds.last() == last_led);
    }
}

#[test]
fn a_report_has_every_packet_from_the_first_probe_on() {
    let report = Process::lcdfs(&["probe", "--report", "sim:CFA635"]).finish();
    for line in ["write [00, 01, 6c, 7e, 76]", "send Version", "write [01, 00, 9f, 16]"] {
        assert!(report.contains(line), "{report}");
    }
}

#[test]
fn a_stream_display_is_refused_by_its_name() {
    let message = Process::lcdfs(&["probe", "/dev/null", "--model", "cfa-634"]).failure(2);
    assert!(message.contains("the CFA634 is not one of CrystalFontz's packet"), "{message}");
}

#[test]
fn udev_mounts_the_packet_displays_and_keeps_modem_manager_off_them() {
    let rules = include_str!("../../udev/99-lcdfs.rules");
    let (matching, applied) = rules.split_once("LABEL=\"lcdfs_serial\"").unwrap();
    for (vendor, products) in [("0403", "fc0[b-e]"), ("223b", "000[45b]")] {
        let rule = format!("\"{vendor}\", ATTRS{{idProduct}}==\"{products}\", ENV{{LCDFS_FLAGS}}");
        assert!(matching.contains(&rule), "{rule}");
    }
    assert!(applied.contains("ENV{ID_MM_DEVICE_IGNORE}=\"1\""));
}

fn under_lcdd(model: &str, options: &str) {
    let (port, scratch) = (plug(model), tempfile::tempdir().unwrap());
    let section = format!(
        "Device={}\nModel={}\nContrast=1000\nBrightness=400\nOffBrightness=400\n{options}",
        port.path().display(),
        &model[3..6]
    );
    let (_lcdd, number) = lcdd_with(scratch.path(), "CFontzPacket", &section);
    let mut socket = None;
    wait_for("LCDd", || {
        socket = TcpStream::connect(("127.0.0.1", number)).ok();
        socket.is_some()
    });
    let socket = socket.unwrap();
    socket.set_read_timeout(Some(PATIENCE)).unwrap();
    let say = |line: &str| {
        let latin1: Vec<u8> = line.chars().chain(['\n']).map(|c| c as u8).collect();
        (&socket).write_all(&latin1).unwrap();
    };
    say("hello\nscreen_add s\nscreen_set s -priority foreground\nwidget_add s t string");
    say("client_add_key Up\nclient_add_key Down\nclient_add_key Enter");

    // LCDd has its own table of each ROM.
    let is_gapless = ModuleSpec::named(model).unwrap().is_gapless();
    let wide = ["$@[]^_|~ÄÖÑÜ§¿äöñüà", "£¥èéùìòÇØøÅåÆæßÉ°µ", "¡¤¢«»±¼½²³ÈÊêç", "ÁÍÓÚÝáíóúýÔô"];
    for text in if is_gapless { &wide[..] } else { &["$@[]^_| äöü°µ"] } {
        say(&format!("widget_set s t 1 2 \"{text}\""));
        expect_row(&port, 2, text);
    }
    say("widget_add s b hbar\nwidget_set s b 1 1 3");
    // It takes every cell for five pixels wide, and draws some bars a pixel short.
    expect(&port, |module| matches!(module.pixels(0, 0).rows[3], 0b11100 | 0b11000));
    expect(&port, |module| {
        module.controls().contrast == Some(255) && module.settings().light == 40
    });
    if model == "CFA635" {
        say("output 33\nscreen_set s -cursor under -cursor_x 7 -cursor_y 3");
        expect(&port, |module| module.controls().leds == [[0, 100], [100, 0], [0, 0], [0, 0]]);
        expect(&port, |module| module.controls().underline && module.cursor() == (7, 3));
    }
    let mut replies = BufReader::new(&socket).lines().map(Result::unwrap);
    for name in ["Up", "Down", "Enter"] {
        port.with(|module, now| module.tap(now, module.keypad().code(name).unwrap()));
        assert_eq!(replies.find(|line| line.starts_with("key ")).unwrap(), format!("key {name}"));
    }
    let counters = port.with(|module, _| module.counters());
    assert_eq!((counters.lacking, counters.harmful), (0, 0));
}

#[test]
fn lcdd_drives_the_simulated_wide_models() {
    under_lcdd("CFA631", "");
    under_lcdd("CFA635", "");
}

#[test]
fn lcdd_drives_the_simulated_narrow_models() {
    under_lcdd("CFA533", "");
    under_lcdd("CFA633:old", "OldFirmware=yes");
}

#[test]
fn lcd4linux_recognises_and_drives_the_simulated_models() {
    // On a CFA633 it first spends ten seconds looking for thermometers.
    for &model in scaled(&["CFA631", "CFA635"][..], &["CFA631", "CFA633", "CFA635"]) {
        let (port, scratch) = (plug(model), tempfile::tempdir().unwrap());
        let (config, spec) = (scratch.path().join("conf"), ModuleSpec::named(model).unwrap());
        let text = format!(
            "Display d {{\nDriver 'Crystalfontz'\nPort '{}'\nSpeed {}\n}}\n\
             Widget w {{\nclass 'Text'\nexpression 'From lcd4linux'\nwidth 14\n}}\n\
             Widget b {{\nclass 'Bar'\nexpression 50\nmin 0\nmax 100\nlength 3\ndirection 'E'\n}}\n\
             Layout l {{\nRow1.Col1 'b'\nRow2.Col2 'w'\n}}\nDisplay 'd'\nLayout 'l'\n",
            port.path().display(),
            spec.baud
        );
        fs::write(&config, text).unwrap();
        fs::set_permissions(&config, fs::Permissions::from_mode(0o600)).unwrap();
        let _driver =
            Process::spawn(Command::new("lcd4linux").args(["-F", "-q", "-f"]).arg(&config));
        expect_row(&port, 2, " From lcd4linux");
        expect(&port, |module| {
            let (full, half) = (module.pixels(0, 0), module.pixels(1, 0));
            (0..full.width).all(|x| full.is_lit(x, 3)) && half.is_lit(0, 3) && !half.is_lit(4, 3)
        });
        // It stops a CFA633's fans, and sets the pins that a CFA635 has for its host's power.
        assert_eq!(port.with(|module, _| module.counters().harmful > 0), model != "CFA631");
    }
}
