//! An "off" that is owed is sent, however lcdfs is stopped.

use std::fs;

use nix::sys::signal::Signal;

use crate::rig::{Rig, spec, wait_for};

fn expect_outputs(rig: &Rig, wanted: [bool; 3]) {
    rig.expect(&format!("{wanted:?}"), |display| display.state().outputs[..3] == wanted);
}

/// With output 1 on for an hour, and output 2 for good.
fn with_outputs(args: &[&str]) -> Rig {
    let rig = Rig::mount_with(spec("VK204-25"), args);
    rig.bash("echo 1h > gpo/1; echo 1 > gpo/2");
    expect_outputs(&rig, [true, true, false]);
    rig
}

#[test]
fn any_signal_that_would_end_it_turns_a_timed_output_off_first() {
    use Signal::*;
    for signal in [SIGQUIT, SIGUSR1, SIGALRM, SIGXCPU, SIGABRT, SIGSEGV] {
        let mut rig = with_outputs(&[]);
        assert!(rig.stop(signal).success(), "{signal}");
        expect_outputs(&rig, [false, true, false]);
    }
}

#[test]
fn ctrl_z_turns_a_timed_output_off_and_then_suspends_it() {
    let mut rig = with_outputs(&[]);
    rig.daemon().signal(Signal::SIGTSTP);
    let stat = format!("/proc/{}/stat", rig.daemon().child.id());
    wait_for("it to stop", || fs::read_to_string(&stat).unwrap().contains(") T "));
    expect_outputs(&rig, [false, true, false]);
    rig.daemon().signal(Signal::SIGCONT);
    assert_eq!([rig.read("gpo/1"), rig.read("gpo/2")], ["0\n", "1\n"]);
}

#[test]
fn after_a_kill_the_next_mount_turns_a_timed_output_off_and_moves_no_other() {
    let mut rig = with_outputs(&[]);
    rig.stop(Signal::SIGKILL);
    rig.start(&[]);
    expect_outputs(&rig, [false, true, false]);
    assert!(rig.stop(Signal::SIGTERM).success());

    let commands = rig.display(|display| display.counters().output_commands);
    rig.start(&["--set", "text=again"]);
    rig.expect_glass(&["again"]);
    assert_eq!(rig.display(|display| display.counters().output_commands), commands);
}

#[test]
fn an_off_that_cannot_be_sent_is_named_in_the_log_and_left_to_the_next_mount() {
    let mut rig = with_outputs(&["--linger", "1s"]);
    rig.port.unplug();
    rig.write("gpo/2", "0");
    assert!(rig.daemon().wait().success());
    let log = rig.daemon().stderr();
    assert!(
        log.contains("gpo/1 may still be on") && log.contains("gpo/2 may still be on"),
        "{log}"
    );
    rig.port.replug().unwrap();
    expect_outputs(&rig, [true, true, false]);
    rig.start(&[]);
    expect_outputs(&rig, [false, false, false]);
}
