//! `lcdfs sim` and `lcdfs demo`, and the simulator under drivers that we did not write.

use std::fs;
use std::io::Write;
use std::net::TcpListener;
use std::path::Path;
use std::process::Command;

use nix::sys::signal::Signal;

use crate::lcdd::lcdd;
use crate::lcdproc::Client;
use crate::rig::{LCDFS, Process, is_mounted, wait_for};
use crate::tmux::Tmux;

fn sim(model: &str, link: &Path) -> Process {
    let sim = Process::lcdfs(&["sim", "--model", model, "--link", link.to_str().unwrap()]);
    sim.wait_for_output("The display is on");
    sim
}

pub fn free_port() -> u16 {
    TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port()
}

#[test]
fn sim_prints_frames_and_takes_keys_through_pipes() {
    let scratch = tempfile::tempdir().unwrap();
    let (link, dir) = (scratch.path().join("tty"), scratch.path().join("lcd"));
    let mut sim = sim("LK162-12", &link);
    let _mount = Process::lcdfs(&[
        "mount",
        link.to_str().unwrap(),
        dir.to_str().unwrap(),
        "--set",
        "text=piped",
    ]);
    sim.wait_for_output("|piped           |\n|                |\n");

    let reader = Process::spawn(Command::new("cat").arg(dir.join("keys")));
    sim.child.stdin.as_mut().unwrap().write_all(b"F\n").unwrap();
    reader.wait_for_output("F\n");
    sim.signal(Signal::SIGTERM);
    assert!(sim.wait().success() && !link.is_symlink());
}

#[test]
fn a_link_that_cannot_be_made_names_its_cause_and_cure_once() {
    let scratch = tempfile::tempdir().unwrap();
    let link = format!("{}/missing/tty", scratch.path().display());
    let why = "No such file or directory (os error 2); choose another path for --link";
    assert_eq!(
        Process::lcdfs(&["sim", "--link", &link]).failure(1),
        format!("lcdfs: {link}: {why}\n")
    );
}

#[test]
fn the_demo_plays_its_lines_and_stays_mounted() {
    let scratch = tempfile::tempdir().unwrap();
    let dir = scratch.path().join("lcd");
    let mut demo = Process::lcdfs(&["demo", dir.to_str().unwrap()]);
    demo.wait_for_output("another terminal");
    demo.wait_for_output("|I ♥ files ");
    assert!(demo.stdout().contains("$ echo 'Hello, world' > text"));
    assert_eq!(fs::read_to_string(dir.join("errors")).unwrap(), "");
    fs::write(dir.join("text"), "my turn").unwrap();
    demo.wait_for_output("|my turn ");
    demo.signal(Signal::SIGINT);
    assert!(demo.wait().success() && !dir.exists());
}

#[test]
fn into_a_pipe_the_demo_of_a_colour_display_prints_its_text() {
    let scratch = tempfile::tempdir().unwrap();
    for model in ["fb", "st7735"] {
        let dir = scratch.path().join(model);
        let demo = Process::lcdfs(&["demo", "--model", model, dir.to_str().unwrap()]);
        demo.wait_for_output("another terminal");
        demo.wait_for_output("|see below ");
        assert!(!demo.stdout().split("$ cd").next().unwrap().contains('█'), "{}", demo.stdout());
    }
}

#[test]
fn the_thermostat_runs_against_the_demo() {
    let scratch = tempfile::tempdir().unwrap();
    let dir = scratch.path().join("lcd");
    let mut demo = Process::lcdfs(&["demo", dir.to_str().unwrap()]);
    demo.wait_for_output("another terminal");
    let example = concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/examples/thermostat.sh");
    let _thermostat =
        Process::spawn(Command::new(example).env("LCDFS_DIR", &dir).env("INTERVAL", "0.1"));
    demo.wait_for_output("|21.5°C, to be 20    |\n|Heater: off ");
    demo.child.stdin.as_mut().unwrap().write_all(b"---\n").unwrap();
    demo.wait_for_output("|18.5°C, to be 20    |\n|Heater: on ");
}

#[test]
fn in_a_terminal_the_demo_draws_pixels_and_the_keyboard_is_its_keypad() {
    let scratch = tempfile::tempdir().unwrap();
    let dir = scratch.path().join("lcd");
    let tmux = Tmux::start(&[LCDFS, "demo", dir.to_str().unwrap()]);
    wait_for("a picture of the glass", || {
        let screen = tmux.screen();
        screen.contains("Hello, world") && screen.contains(|c| matches!(c, '⠁'..='⣿' | '▀' | '▄'))
    });
    let reader = Process::spawn(Command::new("cat").arg(dir.join("keys")));
    tmux.run(&["send-keys", "k", "+", "Up"]);
    reader.wait_for_output("K\nB\n");
    tmux.expect("22.5°C");
    let probe = dir.join("onewire/28.A1B2C3D4E5F6/temperature");
    assert_eq!(fs::read_to_string(probe).unwrap(), "22.5\n");
    tmux.run(&["send-keys", "C-c"]);
    wait_for("the demo to end", || !is_mounted(&dir) && !dir.exists());
}

#[test]
fn lcdd_drives_the_simulator() {
    let scratch = tempfile::tempdir().unwrap();
    let link = scratch.path().join("tty");
    let sim = sim("LK204-25:old", &link);
    let (_lcdd, port) = lcdd(scratch.path(), &link);
    let mut client = Client::connect(port);
    client.say("hello\nscreen_add s\nwidget_add s a string\nwidget_set s a 3 2 {From LCDd}");
    client.say("widget_add s b hbar\nwidget_set s b 1 4 12");
    sim.wait_for_output("|  From LCDd         |\n|                    |\n|██▍                 |\n");
}

#[test]
fn lcd4linux_drives_the_simulator() {
    let scratch = tempfile::tempdir().unwrap();
    let (link, config) = (scratch.path().join("tty"), scratch.path().join("lcd4linux.conf"));
    let sim = sim("LK204-25", &link);
    let text = format!(
        "Display d {{\nDriver 'MatrixOrbital'\nModel 'LK204-25'\nPort '{}'\nSpeed 19200\n}}\n\
         Widget w {{\nclass 'Text'\nexpression 'From lcd4linux'\nwidth 14\n}}\n\
         Layout l {{\nRow3 {{\nCol4 'w'\n}}\n}}\nDisplay 'd'\nLayout 'l'\n",
        link.display()
    );
    fs::write(&config, text).unwrap();
    fs::set_permissions(&config, std::os::unix::fs::PermissionsExt::from_mode(0o600)).unwrap();
    let _driver = Process::spawn(Command::new("lcd4linux").args(["-F", "-q", "-f"]).arg(&config));
    sim.wait_for_output("|                    |\n|                    |\n|   From lcd4linux   |\n");
}

#[test]
fn the_demo_of_a_display_without_keys_has_buttons_for_a_menu() {
    let scratch = tempfile::tempdir().unwrap();
    for model in ["ssd1306", "hd44780", "adafruit"] {
        let dir = scratch.path().join(model);
        let dir = dir.to_str().unwrap();
        let mut demo = Process::lcdfs(&["demo", "--model", model, dir]);
        demo.wait_for_output("another terminal");
        let menu = Process::lcdfs(&["menu", "--dir", dir, "Reboot", "Halt"]);
        demo.wait_for_output("Halt");
        Process::spawn(Command::new("sync").arg(format!("{dir}/text"))).finish();
        demo.child.stdin.as_mut().unwrap().write_all(b"down enter\n").unwrap();
        assert_eq!(menu.finish(), "Halt\n");
    }
}

#[test]
fn in_a_terminal_the_keyboard_works_those_buttons() {
    let scratch = tempfile::tempdir().unwrap();
    let dir = scratch.path().join("lcd");
    let tmux = Tmux::start(&[LCDFS, "demo", "--model", "hd44780", dir.to_str().unwrap()]);
    tmux.expect("Enter enter");
    tmux.expect("Grüße");
    let reader = Process::spawn(Command::new("cat").arg(dir.join("keys")));
    tmux.run(&["send-keys", "Up", "x", "Enter"]);
    reader.wait_for_output("up\nenter\n");
    tmux.run(&["send-keys", "C-c"]);
    wait_for("the demo to end", || !is_mounted(&dir) && !dir.exists());
}
