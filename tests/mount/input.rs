//! `--keys`, with FIFOs that `input_shim.c` passes off as input devices. tests/vm has real ones.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use nix::sys::stat::Mode;

use crate::rig::{LCDFS, Process, Rig, spec, wait_for};

const KEY: u16 = 1;
const RELATIVE: u16 = 2;
const ENTER: u16 = 28;
const PLAYPAUSE: u16 = 164;

static SHIM: LazyLock<PathBuf> = LazyLock::new(|| {
    let shim = Path::new(env!("CARGO_TARGET_TMPDIR")).join("input_shim.so");
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/mount/input_shim.c");
    let mut cc = Command::new("cc");
    Process::spawn(cc.args(["-shared", "-fPIC", "-Wall", source, "-ldl", "-o"]).arg(&shim))
        .finish();
    shim
});

/// A device, which is unplugged when this is dropped.
struct Input {
    path: String,
    fifo: File,
}

impl Input {
    fn plug(rig: &Rig, name: &str) -> Input {
        // It appears with its writer, or lcdfs could find it at its end.
        let (path, hidden) = (path_of(rig, name), path_of(rig, "new"));
        nix::unistd::mkfifo(hidden.as_str(), Mode::S_IRWXU).unwrap();
        let fifo = File::options().read(true).write(true).open(&hidden).unwrap();
        fs::rename(hidden, &path).unwrap();
        Input { path, fifo }
    }

    /// Sends one `struct input_event`, and a `SYN_REPORT`.
    fn send(&self, kind: u16, code: u16, value: i32) {
        let time = [0; 2 * size_of::<usize>()];
        let event = [&time[..], &kind.to_ne_bytes(), &code.to_ne_bytes(), &value.to_ne_bytes()];
        (&self.fifo).write_all(&[&event.concat(), &time[..], &[0; 8]].concat()).unwrap();
    }

    fn tap(&self, code: u16) {
        self.send(KEY, code, 1);
        self.send(KEY, code, 0);
    }
}

impl Drop for Input {
    fn drop(&mut self) {
        fs::remove_file(&self.path).unwrap();
    }
}

fn path_of(rig: &Rig, name: &str) -> String {
    rig.scratch.path().join(name).to_str().unwrap().to_owned()
}

fn spawn(device: &str, dir: &Path, args: &[&str]) -> Process {
    let mut command = Command::new(LCDFS);
    Process::spawn(command.env("LD_PRELOAD", &*SHIM).args(["mount", device]).arg(dir).args(args))
}

fn start(rig: &mut Rig, args: &[&str]) {
    let mut daemon = spawn(&rig.device(), &rig.dir, args);
    wait_for("the mount", || {
        assert!(daemon.is_running(), "{}", daemon.stderr());
        daemon.stderr().contains("is mounted at")
    });
    rig.daemon = Some(daemon);
}

fn wait_for_status(rig: &Rig, line: &str) {
    wait_for(line, || rig.read("status").lines().any(|other| other == line));
}

#[test]
fn a_knob_and_its_button_work_a_menu_on_a_display_without_keys() {
    let mut rig = Rig::unmounted(spec("LCD2041"));
    let (knob, button) = (Input::plug(&rig, "event-knob"), Input::plug(&rig, "event-push"));
    start(&mut rig, &["--keys", &knob.path, "-o", &format!("keys={}", button.path)]);
    wait_for_status(&rig, "navigation: up down - - enter -");
    let menu = rig.run(&[LCDFS, "menu", "one", "two", "three"]);
    rig.expect_glass(&[">one", " two", " three"]);
    knob.send(RELATIVE, 0, 2);
    rig.expect_glass(&[" one", " two", ">three"]);
    knob.send(RELATIVE, 0, -1);
    rig.expect_glass(&[" one", ">two", " three"]);
    button.tap(ENTER);
    assert_eq!(menu.finish(), "two\n");
}

#[test]
fn clockwise_raises_a_value_and_so_does_the_up_key_beside_the_knob() {
    let mut rig = Rig::unmounted(spec("VK204-25"));
    let knob = Input::plug(&rig, "event-knob");
    start(&mut rig, &["--keys", &knob.path]);
    wait_for_status(&rig, &format!("input: {}, connected", knob.path));
    let cases: [(&[&str], [&str; 3]); 3] = [
        (&["--number", "0..9", "--default", "5"], ["5", "7", "8"]),
        (&["--ip"], ["000.000.000.000", "200.000.000.000", "300.000.000.000"]),
        (&["--default", "x"], ["x", "xb", "xc"]),
    ];
    // The second map is that of a knob which is wired the other way round.
    for (map, steps) in [("", 2), ("up down\ndown up\n", -2)] {
        rig.write("keypad/map", map);
        for (args, [first, turned, pressed]) in cases {
            let ask = rig.run(&[&[LCDFS, "ask", "Value"], args].concat());
            rig.expect(first, |display| display.glass()[1].starts_with(first));
            knob.send(RELATIVE, 0, steps);
            rig.expect_glass(&["Value", turned]);
            rig.tap(b'B');
            rig.expect_glass(&["Value", pressed]);
            rig.tap(b'A');
            ask.failure(1);
            rig.expect_glass(&[]);
        }
    }
}

#[test]
fn a_device_from_the_config_file_may_come_late_and_go_with_a_key_held() {
    let mut rig = Rig::unmounted(spec("VK204-25"));
    let (path, config) = (path_of(&rig, "event0"), path_of(&rig, "lcdfs.toml"));
    let text = format!("keys = [{path:?}, {path:?}]\nset.keypad.map.playpause = 'pause'");
    fs::write(&config, text).unwrap();
    start(&mut rig, &["--config", &config]);
    let events = rig.run(&["cat", "keypad/events"]);
    events.wait_until_blocked_on(&rig.path("keypad/events"));
    for round in 1..=2 {
        wait_for_status(&rig, &format!("input: {path}, away (it is not plugged in)"));
        let input = Input::plug(&rig, "event0");
        wait_for_status(&rig, &format!("input: {path}, connected"));
        input.send(KEY, PLAYPAUSE, 1);
        drop(input);
        events.wait_for_output(&"press pause\nrelease pause\n".repeat(round));
    }
}

#[test]
fn what_cannot_give_keys_is_refused_with_the_cure() {
    let mut rig = Rig::unmounted(spec("LCD2041"));
    let (taken, private) = (Input::plug(&rig, "event0"), Input::plug(&rig, "event-private"));
    start(&mut rig, &["--keys", &taken.path]);
    let second = rig.scratch.path().join("second");
    for (path, status, why) in [
        ("event0", 2, "give the whole path"),
        ("/dev/null", 2, "not an input device; `ls /dev/input/by-path"),
        (&path_of(&rig, "inptu/event0"), 2, "no such input device"),
        (&private.path, 1, "permission denied; "),
        (&taken.path, 1, "has grabbed it"),
    ] {
        let message = spawn("sim", &second, &["--keys", path]).failure(status);
        assert!(message.contains(why) && message.contains(path), "{message}");
        assert!(!second.exists());
    }
}

#[test]
fn a_displays_own_named_keys_can_be_renamed_but_no_others() {
    let mut rig = Rig::unmounted(spec("LCD2041"));
    rig.start_on("sim:pi-plate", &[]);
    wait_for_status(&rig, "navigation: up down left right enter -");
    rig.write("keypad/map", "LEFT escape\n");
    assert_eq!(rig.read("keypad/map"), "left escape\n");
    wait_for_status(&rig, "navigation: up down - right enter escape");
    for line in ["entre ok\n", "playpause ok\n"] {
        let error = fs::write(rig.path("keypad/map"), line).unwrap_err();
        assert_eq!(error.raw_os_error(), Some(libc::EINVAL), "{line}");
    }
}

#[test]
fn holding_a_knobs_button_cancels_or_goes_back_and_never_confirms() {
    let mut rig = Rig::unmounted(spec("LCD2041"));
    let (knob, button) = (Input::plug(&rig, "event-knob"), Input::plug(&rig, "event-push"));
    start(&mut rig, &["--keys", &knob.path, "--keys", &button.path]);
    wait_for_status(&rig, "navigation: up down - - enter -");
    rig.write("keypad/repeat", "on");
    let ask = rig.run(&[LCDFS, "ask", "--ok", "Sure?"]);
    rig.expect_glass(&["Sure?"]);
    button.send(KEY, ENTER, 1);
    assert_eq!(ask.failure(1), "");
    let menu = rig.run(&[LCDFS, "menu", "--tree", "one", " deep", "two"]);
    rig.expect_glass(&[">one →", " two"]);
    button.send(KEY, ENTER, 0);
    button.tap(ENTER);
    rig.expect_glass(&["one", ">deep", " .."]);
    button.send(KEY, ENTER, 1);
    rig.expect_glass(&[">one →", " two"]);
    button.send(KEY, ENTER, 0);
    knob.send(RELATIVE, 0, 1);
    rig.expect_glass(&[" one →", ">two"]);
    button.tap(ENTER);
    assert_eq!(menu.finish(), "two\n");
}
