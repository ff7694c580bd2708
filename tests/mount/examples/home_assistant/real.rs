//! The same against Home Assistant itself.

use std::io::Write;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use nix::sys::signal::Signal;

use super::{Broker, HOST, PASSWORD, expect_state, outputs, state};
use crate::rig::{Process, Rig, wait_for};

/// It prints each state after its entity, and takes a line for each action.
fn home_assistant(broker: &Broker) -> Process {
    let venv = Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("home-assistant");
    let mut python = Command::new(venv.join("bin/python"));
    python.arg(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/mount/examples/home_assistant/instance.py"
    ));
    python.arg(broker.dir.path()).args([HOST, &broker.port.to_string(), "panel", PASSWORD]);
    let (mut hass, start) = (Process::spawn(&mut python), Instant::now());
    while !hass.stdout().contains("started\n") {
        let may_yet = hass.is_running() && start.elapsed() < Duration::from_secs(300);
        assert!(may_yet, "{}", hass.stderr());
        std::thread::sleep(Duration::from_millis(100));
    }
    hass
}

fn act(hass: &Process, line: &str) {
    writeln!(hass.child.stdin.as_ref().unwrap(), "{line}").unwrap();
}

/// Ends it, and checks that it has found fault with nothing.
fn stop(mut hass: Process) {
    drop(hass.child.stdin.take());
    assert!(hass.wait().success(), "{}", hass.stderr());
    assert_eq!(hass.stderr(), "");
}

#[test]
#[ignore = "scripts/stress home-assistant runs it"]
fn home_assistant_finds_the_display_and_works_it_across_restarts() {
    let (mut rig, mut broker) = (Rig::mount("LK204-25"), Broker::new());
    rig.write("keypad/map", "B up\n");
    let birth = broker.client("mosquitto_sub", &["-t", "homeassistant/status"]);
    let hass = home_assistant(&broker);
    birth.wait_for_output("online");
    drop(birth);
    let bridge = broker.bridge(&rig, "new", &["--keys", "--outputs"]);
    expect_state(&hass, "text.panel_row_4", "");
    expect_state(&hass, "light.panel_backlight", "on");
    expect_state(&hass, "switch.panel_output_2", "off");
    expect_state(&hass, "event.panel_key", "unknown");

    act(&hass, r#"text.set_value text.panel_row_1 {"value": "21°C {{ 1 + 1 }}"}"#);
    act(&hass, r#"text.set_value text.panel_row_2 {"value": "\"A\"\nb"}"#);
    let rows = ["21°C {{ 1 + 1 }}", "\"A\" b"];
    rig.expect_glass(&rows);
    expect_state(&hass, "text.panel_row_1", rows[0]);
    act(&hass, r#"notify.send_message notify.panel_alert {"message": "Door\nopen"}"#);
    rig.expect_glass(&["Door", "open"]);
    act(&hass, "light.turn_off light.panel_backlight {}");
    rig.expect("no light", |display| !display.state().backlight);
    expect_state(&hass, "light.panel_backlight", "off");
    act(&hass, r#"light.turn_on light.panel_backlight {"brightness": 1}"#);
    rig.expect("a glimmer", |display| display.state().backlight && display.state().brightness == 1);
    rig.write("brightness", "77");
    expect_state(&hass, "light.panel_backlight:brightness", "77");
    for (action, is_on) in [("on", true), ("off", false)] {
        act(&hass, &format!("switch.turn_{action} switch.panel_output_2 {{}}"));
        rig.expect("the output", |display| display.state().outputs[1] == is_on);
        expect_state(&hass, "switch.panel_output_2", action);
    }
    for (code, kind, key) in [(b'B', "up", "up"), (b'K', "other", "K")] {
        rig.tap(code);
        expect_state(&hass, "event.panel_key:key", key);
        expect_state(&hass, "event.panel_key:event_type", kind);
    }

    rig.stop(Signal::SIGTERM);
    expect_state(&hass, "text.panel_row_1", "unavailable");
    rig.start(&[]);
    expect_state(&hass, "text.panel_row_1", rows[0]);
    broker.server = None;
    expect_state(&hass, "text.panel_row_1", "unavailable");
    broker.start();
    expect_state(&hass, "text.panel_row_1", rows[0]);
    rig.expect_glass(&rows);

    // The options are taken back while Home Assistant is down.
    stop(hass);
    drop(bridge);
    let bridge = broker.bridge(&rig, "old", &[]);
    let hass = home_assistant(&broker);
    expect_state(&hass, "text.panel_row_4", "");
    act(&hass, r#"text.set_value text.panel_row_3 {"value": "Back"}"#);
    rig.expect_glass(&["", "", "Back"]);
    for entity in ["switch.panel_output_2", "event.panel_key"] {
        let is_gone = |state: String| state == "removed" || state == "unavailable";
        wait_for(&format!("{entity} to go"), || state(&hass, entity).is_none_or(is_gone));
    }

    // And while it is up. The row comes back from the broker.
    drop(bridge);
    let bridge = broker.bridge(&rig, "new", &["--outputs"]);
    expect_state(&hass, "switch.panel_output_2", "off");
    drop(bridge);
    let bridge = broker.bridge(&rig, "new", &[]);
    expect_state(&hass, "switch.panel_output_2", "removed");
    expect_state(&hass, "text.panel_row_3", "Back");
    rig.expect_glass(&["", "", "Back"]);
    assert_eq!(outputs(&rig), [false; 3]);

    let watcher = broker.watch();
    drop(bridge);
    // A deletion makes it warn about its own messages.
    assert_eq!(hass.stderr(), "");
    act(&hass, "delete text.panel_row_1 {}");
    expect_state(&hass, "text.panel_row_1", "removed");
    expect_state(&watcher, "homeassistant/device/lcdfs_panel/config", "(null)");
}
