//! The programs in `scripts/examples/`.

mod home_assistant;
mod recipes;

use std::fs;
use std::io::Write;
use std::os::unix::fs::{PermissionsExt, symlink};

use support::font;

use crate::rig::{LCDFS, Process, Rig, wait_for};

fn path(name: &str) -> String {
    format!("{}/scripts/examples/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// Runs an example with `lcdfs`, and these scripts in place of the commands that they are named for.
fn run(rig: &Rig, name: &str, mocks: &[(&str, &str)]) -> Process {
    let bin = tempfile::tempdir_in(rig.scratch.path()).unwrap().keep();
    symlink(LCDFS, bin.join("lcdfs")).unwrap();
    for (command, script) in mocks {
        fs::write(bin.join("source"), format!("#!/bin/sh\n{script}\n")).unwrap();
        // Through a child, so that no descriptor of ours can make the script busy.
        Process::spawn(
            std::process::Command::new("cp").arg(bin.join("source")).arg(bin.join(command)),
        )
        .finish();
        fs::set_permissions(bin.join(command), fs::Permissions::from_mode(0o755)).unwrap();
    }
    let search = format!("PATH={}:{}", bin.display(), std::env::var("PATH").unwrap());
    rig.run(&["env", &search, "INTERVAL=0.1", &path(name)])
}

fn expect_text(rig: &Rig, text: &str) {
    rig.expect(text, |display| display.glass().iter().any(|row| row.contains(text)));
}

#[test]
fn the_clock_shows_the_time_and_blinks() {
    let rig = Rig::mount("VK204-25");
    let _clock = run(&rig, "clock.sh", &[("date", "exec /bin/date -d 17:41 \"$@\"")]);
    rig.expect_glass(&[
        "  ▄█  ▀▀█ █ █ ▄█",
        "   █    █•█▄█  █",
        "   █    █•  █  █",
        "  ▄█▄   █   █ ▄█▄",
    ]);
    rig.expect_glass(&[
        "  ▄█  ▀▀█ █ █ ▄█",
        "   █    █ █▄█  █",
        "   █    █   █  █",
        "  ▄█▄   █   █ ▄█▄",
    ]);
}

#[test]
fn the_panel_turns_its_pages_and_reboots_only_when_confirmed() {
    let rig = Rig::mount("VK204-25");
    let asked = rig.scratch.path().join("asked");
    let panel = run(&rig, "panel.bash", &[("systemctl", "echo \"$@\" >> \"$SCRATCH/asked\"")]);
    expect_text(&rig, "CPU ");
    expect_text(&rig, "Disk ");
    // Down is H, and enter is E.
    for (answer, last) in [(&b"E"[..], "Disk "), (b"HE", "Rebooting")] {
        assert!(!asked.exists());
        rig.tap(b'E');
        expect_text(&rig, "Uptime");
        b"HE".iter().for_each(|&key| rig.tap(key));
        expect_text(&rig, "Reboot?");
        answer.iter().for_each(|&key| rig.tap(key));
        expect_text(&rig, last);
    }
    wait_for("the reboot", || fs::read_to_string(&asked).is_ok_and(|asked| asked == "reboot\n"));
    drop(panel);
    wait_for("the pages to go", || rig.bash("ls screens") == "main\n");
}

#[test]
fn now_playing_shows_a_cyrillic_title_and_its_progress() {
    let rig = Rig::mount("VK202-25");
    let mut player = run(&rig, "now_playing.py", &[]);
    writeln!(player.child.stdin.as_ref().unwrap(), "Мир\t100000000\t200000000").unwrap();
    rig.expect("the title and the bar", |display| {
        let title = "▶ Мир"
            .chars()
            .enumerate()
            .all(|(n, c)| Some(display.picture(n, 0)) == font::picture(c));
        title && display.glass()[1] == "1:40  ███████       "
    });
    writeln!(player.child.stdin.take().unwrap()).unwrap();
    rig.expect_glass(&[]);
    player.finish();
}

#[test]
fn the_thermostat_heats_only_while_it_knows_that_it_is_cold() {
    const PROBE: [u8; 7] = [0x28, 1, 2, 3, 4, 5, 6];
    let rig = Rig::mount("VK204-25");
    let _thermostat = run(&rig, "thermostat.sh", &[]);
    for (celsius, heater) in
        [(-3.5, "on"), (20.25, "on"), (21.5, "off"), (19.75, "off"), (19.0, "on")]
    {
        rig.port.with(|display, _| display.attach_probe(PROBE, celsius));
        rig.expect_glass(&[&format!("{celsius:?}°C, to be 20"), &format!("Heater: {heater}")]);
        assert_eq!(rig.display(|display| display.state().outputs[0]), heater == "on");
    }
    rig.port.with(|display, _| display.detach_probe(PROBE));
    rig.expect_glass(&["No reading"]);
    assert!(!rig.display(|display| display.state().outputs[0]));
}

#[test]
fn a_pin_reaches_its_program_alone() {
    let rig = Rig::mount("VK202-25");
    rig.bash(r"printf 'A 1\nB 2\nC 3\nD escape\n' > keypad/map; echo before > text");
    let onlooker = rig.run(&["cat", "keys"]);
    let pin = run(&rig, "pin.py", &[]);
    rig.expect_glass(&["PIN", "↩"]);
    b"CAY".iter().for_each(|&key| rig.tap(key));
    rig.expect_glass(&["PIN", "**↩"]);
    rig.tap(b'E');
    rig.expect_glass(&["PIN: 4 digits", "↩"]);
    b"CABAE".iter().for_each(|&key| rig.tap(key));
    assert_eq!(pin.finish(), "3121\n");
    rig.expect_glass(&["before"]);
    rig.tap(b'K');
    onlooker.wait_for_output("K\n");
    assert_eq!(onlooker.stdout(), "K\n");
}

#[test]
fn hello_in_c_and_in_node_shows_each_key() {
    let rig = Rig::mount("VK202-25");
    rig.bash(&format!("cc -Wall -Wextra -Werror -o $SCRATCH/hello {}", path("hello.c")));
    for language in ["C", "Node"] {
        let _hello = match language {
            "C" => rig.run(&[rig.scratch.path().join("hello").to_str().unwrap()]),
            _ => run(&rig, "hello.js", &[]),
        };
        let greeting = format!("Hello from {language}");
        expect_text(&rig, &greeting);
        for key in ['A', 'Y'] {
            rig.tap(key as u8);
            rig.expect_glass(&[&greeting, &format!("Key: {key}")]);
        }
    }
}
