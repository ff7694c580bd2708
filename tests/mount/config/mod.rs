//! The config file, fstab's calling convention, and `--background`.

mod options;
mod round_trip;

use std::fs;
use std::os::unix::net::UnixDatagram;
use std::process::Command;

use nix::sys::signal::Signal;
use support::Picture;

use crate::rig::{LCDFS, PATIENCE, Process, Rig, is_mounted, spec, wait_for};

const SAMPLE: &str = include_str!("../config.toml");

const MEANING: &str = r#"group = "root"
refresh = "30s"
linger = "never"
goodbye = "Tschüß"
set."contrast" = "140"
set."brightness" = "50%"
set."wrap" = "false"
set."gpo/1" = "on"
set."gpo/2" = "true"
set."text" = "Grüße ♥\ntwo"
set."chars/♥" = ".....\n.#.#.\n#####\n#####\n.###.\n..#..\n.....\n.....\n"
set."chars/1" = "4 14 31 4 4 4 4 0"
set."keypad/map" = "A up\n0x42 down\n"
[display.A6008isP]
dir = "/mnt/front"
chardev = "front"
set."keypad/map" = "A left\nB right"
[display.rack]
device = "/dev/ttyS9"
model = "VK202-25"
size = "20x2"
baud = "9600"
rom = "basic"
generation = "old"
one-way = "true"
reverse-brightness = "yes"
linger = "2m"
[display.panel]
device = "i2c:/dev/i2c-9:0x28"
[display.far]
device = "tcp:localhost:2000"
"#;

fn check(bytes: impl AsRef<[u8]>) -> Result<String, String> {
    let dir = tempfile::tempdir().unwrap();
    fs::write(dir.path().join("my.toml"), bytes).unwrap();
    let output = Command::new(LCDFS).args(["check", "my.toml"]).current_dir(&dir).output().unwrap();
    match output.status.code() {
        Some(0) => Ok(String::from_utf8(output.stdout).unwrap()),
        Some(2) => Err(String::from_utf8(output.stderr).unwrap()),
        _ => panic!("{output:?}"),
    }
}

fn config_file(rig: &Rig, text: &str) -> String {
    let path = rig.scratch.path().join("my.toml");
    fs::write(&path, text).unwrap();
    path.to_str().unwrap().to_owned()
}

#[test]
fn the_stored_format_keeps_its_meaning_however_an_editor_saves_it() {
    let windows = format!("\u{feff}{}", SAMPLE.replace('\n', "\r\n"));
    let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let pasted = SAMPLE.replace(" = ", "\u{a0}= ");
    for bytes in [SAMPLE.as_bytes(), pasted.as_bytes(), windows.as_bytes(), &utf16] {
        assert_eq!(check(bytes).unwrap(), MEANING);
    }
    assert_eq!(check(b"goodbye = 'Tsch\xfc\xdf'").unwrap(), "goodbye = \"Tschüß\"\n");
}

#[test]
fn the_shipped_file_sets_nothing_and_each_of_its_examples_is_right() {
    let shipped = include_str!("../../../udev/lcdfs.toml");
    assert!(check(shipped).unwrap().contains("sets nothing"));
    let examples: Vec<&str> = shipped
        .lines()
        .filter_map(|line| line.strip_prefix('#').filter(|line| !line.starts_with(' ')))
        .collect();
    // Not every machine has that group.
    let meaning = check(examples.join("\n").replace("dialout", "root")).unwrap();
    assert!(meaning.ends_with("reverse-brightness = \"true\"\n"), "{meaning}");
}

#[test]
fn a_mistake_names_its_file_its_line_and_its_cure() {
    for (text, line, cure) in [
        ("\ngruop = 'root'", 2, "write one of group, refresh"),
        ("\r\n\r\nrefresh = 60", 3, "with its unit"),
        ("refresh = 60s", 1, "straight quotes"),
        ("goodbye = “Bye”", 1, "straight quotes"),
        ("baud = 1200\nbaud = 9600", 2, "keep one"),
        ("device = '/dev/ttyS0'", 1, "[display.front]"),
        ("chardev = true", 1, "as in lcd"),
        ("chardev = '../lcd'", 1, "as in lcd"),
        ("[displays.a]", 1, "[display.NAME]"),
        ("[display]\ndir = '/mnt/a'", 2, "[display.NAME]"),
        ("[[display]]", 1, "[display.NAME]"),
        ("[display.a]\n\nmodle = 'x'", 3, "one of device, dir, group"),
        ("[display.a]\n[display.A]", 2, "join the two"),
        ("[display.'a/b']", 1, "letters, digits"),
        ("[display.a]\ndevice = 'ttyS0'", 2, "/dev/ttyS0"),
        ("[display.a]\none-way = true", 1, "needs --model"),
        ("[display.a]\ndir = '/mnt/a'\n[display.b]\ndir = '/mnt/a/'", 4, "choose another"),
        ("[set]\ncontrast = 300", 2, "write 0 to 255"),
        ("[set]\ncontarst = 3", 2, "`help`"),
        ("[set]\ngroup = 'root'", 2, "above [set]"),
        ("[set]\nsaved.contrast = 3", 2, "cannot save"),
        ("[set]\nbaud = 9600", 2, "cannot save"),
        ("[set]\nraw = 'x'", 2, "cannot save"),
        ("[set.keypad.map]\nA = 'up'\nup = 'B'", 3, "its letter or code"),
    ] {
        let error = check(text).unwrap_err();
        let is_right =
            error.starts_with(&format!("lcdfs: my.toml:{line}: ")) && error.contains(cure);
        assert!(is_right, "{text:?} gives {error}");
    }
}

#[test]
fn a_value_for_a_rare_file_is_left_for_the_display_that_has_it_to_judge() {
    check("[set]\ncolor = 'mauve'\npins = 'both'").unwrap();
}

#[test]
fn initial_values_reach_the_glass_and_a_flag_beats_a_section_which_beats_the_top() {
    let mut rig = Rig::unmounted(spec("VK204-25"));
    let own = "set.gpo.1 = false\nset.alert_time = '1s'\nset.wrap = true";
    let text = format!("{SAMPLE}\n[display.ours]\ndevice = '{}'\n{own}", rig.device());
    let config = config_file(&rig, &text.replace("group = \"root\"", ""));
    rig.start(&["--config", &config, "--set", "alert_time=2s"]);

    let heart = Picture::new([0, 10, 31, 31, 14, 4, 0, 0]);
    rig.expect("the heart", |display| display.picture(6, 0) == heart);
    rig.expect("output 2 alone", |display| display.state().outputs[..2] == [false, true]);
    assert_eq!([rig.read("wrap"), rig.read("alert_time")], ["1\n", "2s\n"]);
    rig.tap(b'B');
    assert_eq!(rig.bash("read -r key < keys; echo $key"), "down\n");
    assert!(rig.daemon().stderr().contains("my.toml:8: contrast: "), "a VFD has none");
    rig.stop(Signal::SIGTERM);
    rig.expect("the goodbye", |display| display.glass()[0].starts_with("Tsch"));
}

#[test]
fn a_value_that_only_its_own_display_cannot_take_is_an_error_with_its_line() {
    let rig = Rig::unmounted(spec("VK204-25"));
    let text = format!("[display.a]\ndevice = '{}'\nset.contrast = 1", rig.device());
    let error = rig.spawn(&rig.device(), &["--config", &config_file(&rig, &text)]).failure(2);
    assert!(error.contains("my.toml:3: contrast: this VK204-25 has no such feature"), "{error}");
    assert!(!rig.dir.exists());
}

#[test]
fn called_as_mount_calls_it_it_returns_with_the_files_working_and_ends_at_umount() {
    let rig = Rig::unmounted(spec("VK204-25"));
    let options = r#"rw,noauto,nofail,_netdev,x-systemd.automount,user=me,group,dev,suid,set=wrap=off,goodbye="Bye, now""#;
    // `output` also waits until nobody holds the pipes.
    let mut call = Command::new(LCDFS);
    let output =
        call.args(["tty", "lcd", "-o", options]).current_dir(&rig.scratch).output().unwrap();
    assert!(output.status.success() && is_mounted(&rig.dir), "{output:?}");
    assert_eq!(rig.read("wrap"), "0\n");
    assert_eq!(rig.bash("findmnt -no FSTYPE -T ."), "fuse.lcdfs\n");

    rig.port.unplug();
    wait_for("the loss", || rig.read("info/connected") == "0\n");
    rig.port.replug().unwrap();
    rig.write("text", "back");
    rig.expect_glass(&["back"]);

    Process::spawn(Command::new("fusermount3").arg("-uz").arg(&rig.dir)).finish();
    rig.expect_glass(&["Bye, now"]);
    wait_for("the directory to go", || !rig.dir.exists());
}

#[test]
fn a_failure_in_the_background_is_the_callers_failure() {
    let rig = Rig::unmounted(spec("VK204-25"));
    let error = rig.spawn("/dev/no-such-port", &["--background"]).failure(1);
    assert!(error.contains("check the cable"), "{error}");
    let error = rig.spawn(&rig.device(), &["--background", "-o", "rw,gruop=x"]).failure(2);
    assert!(error.contains("-o gruop: there is no such option"), "{error}");
    assert!(!rig.dir.exists());
}

#[test]
fn systemd_is_told_once_the_files_work() {
    let mut rig = Rig::unmounted(spec("VK204-25"));
    let path = rig.scratch.path().join("notify");
    let socket = UnixDatagram::bind(&path).unwrap();
    socket.set_read_timeout(Some(PATIENCE)).unwrap();
    let mut command = Command::new(LCDFS);
    command.args(["mount", &rig.device()]).arg(&rig.dir).env("NOTIFY_SOCKET", path);
    rig.daemon = Some(Process::spawn(&mut command));
    let mut message = [0; 8];
    socket.recv(&mut message).unwrap();
    assert_eq!((&message, rig.read("info/rows").as_str()), (b"READY=1\n", "4\n"));
}

#[test]
fn config_toml_brings_settings_key_names_and_pictures_back() {
    let picture = "1 2 3 4 5 6 7 8";
    let map = "A \"q\" \\ #x\nB A\nC =\nD a\u{a0}b\n0x1b Grüße\nplaypause Plan B\nup B\n";
    let mut files = vec![
        ("contrast", "140"),
        ("brightness", "50%"),
        ("backlight", "off"),
        ("idle_timeout", "90s"),
        ("idle_brightness", "1"),
        ("alert_time", "0"),
        ("marquee_step", "1.5s"),
        ("cursor_style", "block"),
        ("wrap", "words"),
        ("autoscroll", "off"),
        ("screens/main/priority", "background"),
        ("screens/main/duration", "1h"),
        ("screens/main/expire", "1m"),
        ("keypad/repeat", "on"),
        ("keypad/paging", "on"),
        ("keypad/debounce", "100ms"),
        ("keypad/map", map),
    ];
    let names = "7Aa\"\\#=🔋İ\u{a0}\u{3000}".chars().map(|c| format!("chars/{c}"));
    let names: Vec<String> = names.collect();
    files.extend(names.iter().map(|name| (name.as_str(), picture)));
    let keys = ["--keys", "/dev/input/by-path/absent"];
    let first = Rig::mount_with(spec("LK204-25"), &keys);
    files.iter().for_each(|(file, value)| first.write(file, value));
    wait_for("the map, which applies at close", || first.read("keypad/map").lines().count() == 7);
    wait_for("the last picture", || first.read("config.toml").contains("u3000"));

    let mut second = Rig::unmounted(spec("LK204-25"));
    let config = config_file(&second, &first.read("config.toml"));
    second.start(&["--config", &config, keys[0], keys[1]]);
    for file in files.iter().map(|file| file.0).chain(["config.toml"]) {
        assert_eq!(second.read(file), first.read(file), "{file}");
    }
}
