//! `scripts/examples/home_assistant.py` on a Mosquitto of the test's own.

mod real;

use std::fs;
use std::net::{TcpListener, TcpStream};
use std::process::Command;

use nix::sys::signal::Signal;
use support::sim::Simulated;
use tempfile::TempDir;

use super::recipes::{block, libraries};
use crate::rig::{LCDFS, Process, Rig, spec, wait_for};

/// An address of the loopback on which no other test takes ports.
const HOST: &str = "127.0.0.83";
const PASSWORD: &str = "open sesame";
const AVAILABLE: &str = "lcdfs/panel/info/connected";

/// It keeps nothing over a restart.
struct Broker {
    server: Option<Process>,
    port: u16,
    dir: TempDir,
}

impl Broker {
    fn new() -> Broker {
        let port = TcpListener::bind((HOST, 0)).unwrap().local_addr().unwrap().port();
        let dir = tempfile::tempdir().unwrap();
        // As root it would become a user who cannot read the directory.
        let config = format!("listener {port} {HOST}\npassword_file users\nuser root\n");
        fs::write(dir.path().join("config"), config).unwrap();
        fs::write(dir.path().join("mqtt"), format!("\u{feff}{PASSWORD}\r\n")).unwrap();
        let mut add_user = Command::new("mosquitto_passwd");
        add_user.args(["-c", "-b", "users", "panel", PASSWORD]).current_dir(&dir);
        Process::spawn(&mut add_user).finish();
        let mut broker = Broker { server: None, port, dir };
        broker.start();
        broker
    }

    fn start(&mut self) {
        let mut mosquitto = Command::new("mosquitto");
        mosquitto.env("PATH", std::env::var("PATH").unwrap() + ":/usr/sbin");
        let mut server = Process::spawn(mosquitto.args(["-c", "config"]).current_dir(&self.dir));
        wait_for("the broker", || {
            assert!(server.is_running(), "{}", server.stderr());
            TcpStream::connect((HOST, self.port)).is_ok()
        });
        self.server = Some(server);
    }

    fn client(&self, program: &str, args: &[&str]) -> Process {
        let mut client = Command::new(program);
        client.args(["-h", HOST, "-p", &self.port.to_string(), "-u", "panel", "-P", PASSWORD]);
        Process::spawn(client.args(args))
    }

    fn set(&self, file: &str, message: &str, options: &[&str]) {
        let topic = format!("lcdfs/panel/{file}/set");
        // QoS 1 keeps them in order, since each is acknowledged before the next is sent.
        let args = [&["-q", "1", "-t", &topic, "-m", message], options].concat();
        self.client("mosquitto_pub", &args).finish();
    }

    /// Prints each message after its topic, and returns once the display is there.
    fn watch(&self) -> Process {
        let watcher = self.client("mosquitto_sub", &["-v", "-t", "#"]);
        expect_state(&watcher, AVAILABLE, "1");
        watcher
    }

    /// Runs the command of the manual's unit.
    fn bridge<D: Simulated + ?Sized>(&self, rig: &Rig<D>, age: &str, options: &[&str]) -> Process {
        let unit = block("home-assistant.md", "ExecStart=")
            .replace("/usr/local/bin", concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/examples"))
            .replace("homeassistant.local", HOST)
            .replace("${CREDENTIALS_DIRECTORY}", self.dir.path().to_str().unwrap());
        let line = unit.lines().find_map(|line| line.strip_prefix("ExecStart=")).unwrap();
        assert!(line.contains(HOST));
        let mut python = Command::new("python3");
        python.args(line.split(' ')).args(["--port", &self.port.to_string()]).args(options);
        Process::spawn(python.env("LCDFS_DIR", &rig.dir).env("PYTHONPATH", libraries(age)))
    }
}

/// The rest of the last line that starts with `name` and a blank.
fn state(watcher: &Process, name: &str) -> Option<String> {
    let rest = |line: &str| Some(line.strip_prefix(name)?.strip_prefix(' ')?.to_owned());
    watcher.stdout().lines().rev().find_map(rest)
}

#[track_caller]
fn expect_state(watcher: &Process, name: &str, wanted: &str) {
    wait_for(&format!("{name} {wanted}"), || state(watcher, name).as_deref() == Some(wanted));
}

fn description(watcher: &Process) -> String {
    const TOPIC: &str = "homeassistant/device/lcdfs_panel/config";
    wait_for("the description", || state(watcher, TOPIC).is_some());
    state(watcher, TOPIC).unwrap()
}

fn outputs(rig: &Rig) -> Vec<bool> {
    rig.display(|display| display.state().outputs[..3].to_vec())
}

#[test]
fn rows_alerts_and_the_light_work_and_keys_and_outputs_are_left_alone() {
    for age in ["old", "new"] {
        let (rig, broker) = (Rig::mount("LK204-25"), Broker::new());
        let mut bridge = broker.bridge(&rig, age, &[]);
        let watcher = broker.watch();
        let description = description(&watcher);
        for part in [
            r#""command_topic": "lcdfs/panel/rows/4/set""#,
            r#""brightness_command_topic": "lcdfs/panel/brightness/set""#,
            r#""key": {"platform": "event"}"#,
            r#""output_1": {"platform": "switch"}"#,
        ] {
            assert!(description.contains(part), "{part} in {description}");
        }

        rig.tap(b'A');
        broker.set("gpo/1", "1", &[]);
        broker.set("rows/../gpo/1", "1", &[]);
        broker.set("rows/1", "a\r\nb \"$(c)\" {{d}}", &[]);
        broker.set("rows/2", "Hall\t21°C", &[]);
        broker.set("rows/3", &"x".repeat(5000), &[]);
        broker.set("rows/4", &"y".repeat(70_000), &[]);
        broker.set("brightness", "300", &[]);
        broker.set("brightness", "100", &[]);
        rig.expect("a dimmer light", |display| display.state().brightness == 100);
        rig.expect_glass(&["a b \"$(c)\" {{d}}", "Hall            21°C", &"x".repeat(20)]);
        expect_state(&watcher, "lcdfs/panel/rows/3", &"x".repeat(255));
        expect_state(&watcher, "lcdfs/panel/brightness", "100");
        assert_eq!(rig.read("screens/home-assistant/rows/4"), "\n");

        broker.set("backlight", "0", &[]);
        rig.expect("no light", |display| !display.state().backlight);
        expect_state(&watcher, "lcdfs/panel/backlight", "0");
        rig.write("backlight", "on");
        expect_state(&watcher, "lcdfs/panel/backlight", "1");
        broker.set("alert", "Door\nopen", &[]);
        rig.expect_glass(&["Door", "open"]);
        assert_eq!((outputs(&rig), state(&watcher, "lcdfs/panel/keys")), (vec![false; 3], None));

        assert_eq!(bridge.stderr().lines().count(), 1, "{}", bridge.stderr());
        assert!(bridge.stderr().starts_with("brightness: Invalid argument"));
        bridge.signal(Signal::SIGTERM);
        expect_state(&watcher, AVAILABLE, "0");
        wait_for("the screen to go", || rig.bash("ls screens") == "main\n");
    }
}

#[test]
fn a_retained_message_fills_a_row_and_does_nothing_else() {
    for age in ["old", "new"] {
        let (rig, broker) = (Rig::mount("LK204-25"), Broker::new());
        for (file, message) in
            [("gpo/1", "1"), ("backlight", "0"), ("alert", "No"), ("rows/1", "A")]
        {
            broker.set(file, message, &["--retain"]);
        }
        let _bridge = broker.bridge(&rig, age, &["--outputs"]);
        let watcher = broker.watch();
        broker.set("gpo/2", "1", &["--retain"]);
        broker.set("gpo/3", "1", &[]);
        expect_state(&watcher, "lcdfs/panel/gpo/3", "1");
        // Neither clearing what is retained, nor an empty message, nor several values is an order.
        broker.set("gpo/3", "", &["--retain"]);
        broker.set("gpo/3", "", &[]);
        broker.set("gpo/3", "0\n1\n0", &[]);
        broker.set("rows/2", "B", &[]);
        rig.expect_glass(&["A", "B"]);
        assert_eq!((outputs(&rig), rig.read("alert").trim()), (vec![false, false, true], ""));
        assert!(rig.display(|display| display.state().backlight));
        broker.set("gpo/3", "100ms", &[]);
        expect_state(&watcher, "lcdfs/panel/gpo/3", "0");
        rig.expect("the pulse's end", |display| !display.state().outputs[2]);
    }
}

#[test]
fn keys_are_sent_but_not_those_of_a_question() {
    let (rig, broker) = (Rig::mount("VK202-25"), Broker::new());
    rig.write("keypad/map", "A 1\nB 2\nC up\nD \"quoted\"\n");
    let _bridge = broker.bridge(&rig, "new", &["--keys"]);
    let watcher = broker.watch();
    rig.tap(b'C');
    let question = rig.run(&[LCDFS, "ask", "PIN", "--secret"]);
    rig.expect_glass(&["PIN", "↩"]);
    b"ABE".iter().for_each(|&key| rig.tap(key));
    assert_eq!(question.finish(), "12\n");
    rig.expect_glass(&[]);
    rig.tap(b'D');
    watcher.wait_for_output("quoted");
    let output = watcher.stdout();
    let keys: Vec<&str> =
        output.lines().filter_map(|line| line.strip_prefix("lcdfs/panel/keys ")).collect();
    assert_eq!(
        keys,
        [r#"{"event_type": "up", "key": "up"}"#, r#"{"event_type": "other", "key": "\"quoted\""}"#]
    );
    assert_eq!(state(&broker.watch(), "lcdfs/panel/keys"), None);
}

#[test]
fn it_outlasts_the_broker_the_mount_and_the_display() {
    for (age, signal) in [("old", Signal::SIGTERM), ("new", Signal::SIGKILL)] {
        let (mut rig, mut broker) = (Rig::unmounted(spec("VK202-25")), Broker::new());
        let bridge = broker.bridge(&rig, age, &["--keys"]);
        wait_for("a word about the mount", || bridge.stderr().contains("lcd/info"));
        rig.start(&[]);
        let watcher = broker.watch();
        broker.set("rows/1", "Kept", &[]);
        rig.expect_glass(&["Kept"]);

        rig.port.unplug();
        expect_state(&watcher, AVAILABLE, "0");
        rig.port.replug().unwrap();
        expect_state(&watcher, AVAILABLE, "1");

        rig.stop(signal);
        expect_state(&watcher, AVAILABLE, "0");
        rig.start(&[]);
        expect_state(&watcher, AVAILABLE, "1");
        broker.set("rows/2", "New mount", &[]);
        rig.expect_glass(&["Kept", "New mount"]);

        drop(watcher);
        broker.server = None;
        rig.expect_glass(&[]);
        broker.start();
        let watcher = broker.watch();
        description(&watcher);
        rig.expect_glass(&["Kept", "New mount"]);

        broker.client("mosquitto_pub", &["-t", "homeassistant/status", "-m", "online"]).finish();
        wait_for("a new description", || watcher.stdout().matches("/config ").count() == 2);
        assert!(!bridge.stderr().contains("Traceback"), "{}", bridge.stderr());
    }
}

#[test]
fn a_display_offers_only_what_it_has_and_a_wrong_password_is_named() {
    let (rig, broker) = (Rig::mount_any("hd44780"), Broker::new());
    let bridge = broker.bridge(&rig, "old", &["--user", "other"]);
    wait_for("the refusal", || bridge.stderr().contains("Not authorized; check"));
    let _bridge = broker.bridge(&rig, "new", &["--keys", "--outputs"]);
    let description = description(&broker.watch());
    for lacking in ["brightness", "rows/3", "gpo", "panel/keys"] {
        assert!(!description.contains(lacking), "{description}");
    }
    broker.set("backlight", "0", &[]);
    rig.expect("no light", |display| !display.controls().backlight);
}
