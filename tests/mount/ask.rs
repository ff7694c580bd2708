//! `lcdfs ask`.

use std::fs;

use nix::sys::signal::Signal;
use support::sim::Spec;

use crate::rig::{LCDFS, Process, Rig, spec, wait_for};

fn ask(rig: &Rig, args: &[&str]) -> Process {
    rig.run(&[&[LCDFS, "ask"], args].concat())
}

/// Up is B, down is H, enter is E and escape is A.
fn tap(rig: &Rig, keys: &str) {
    keys.bytes().for_each(|key| rig.tap(key));
}

fn wait_until_in_line(process: &Process) {
    wait_for("a place in the line", || {
        let mut threads = fs::read_dir(format!("/proc/{}/task", process.child.id())).unwrap();
        threads.any(|thread| {
            let call = fs::read_to_string(thread.unwrap().path().join("syscall"));
            call.is_ok_and(|call| call.starts_with(&format!("{} ", libc::SYS_flock)))
        })
    });
}

fn darken(rig: &Rig) {
    rig.write("idle_timeout", "1s");
    rig.expect("the dark", |display| !display.state().backlight);
}

#[test]
fn every_kind_is_finished_with_up_down_and_enter() {
    let rig = Rig::mount("VK202-25");
    for (args, start, keys, value) in [
        (&["--number", "-20..5", "--default", "-3"][..], "-3", "HHBHE", "-5\n"),
        (&["--ip", "--default", "10.0.0.9"], "010.000.000.009", "EEEEEEEEEEBEHE", "10.0.0.18\n"),
        (&[], "↩", "BBEBEHHEE", "ba9\n"),
        (&["--default", "nas"], "nas↩", "HEE", "na\n"),
        (&["--secret"], "↩", "BBEBEE", "10\n"),
        (&["--ok"], "", "BHE", ""),
    ] {
        let question = ask(&rig, &[&["Well?"], args].concat());
        rig.expect_glass(&["Well?", start]);
        tap(&rig, keys);
        assert_eq!(question.finish(), value);
        rig.expect_glass(&[]);
    }
}

#[test]
fn digit_keys_type_and_a_value_out_of_range_is_refused() {
    let rig = Rig::mount("VK202-25");
    rig.write("keypad/map", "K 1\nL 2\n");
    let question = ask(&rig, &["Copies", "--number", "1..20"]);
    rig.expect_glass(&["Copies", "1"]);
    tap(&rig, "LKE");
    rig.expect_glass(&["Give 1 to 20", "21"]);
    tap(&rig, "KLE");
    assert_eq!(question.finish(), "12\n");
}

#[test]
fn a_secret_shows_only_the_character_that_is_being_turned() {
    let rig = Rig::mount("VK202-25");
    rig.write("keypad/map", "K 7\n");
    let question = ask(&rig, &["PIN", "--secret", "--default", "42"]);
    for (keys, row, column) in [("", "**↩", 3), ("KBB", "***1", 4), ("D", "****", 3)] {
        tap(&rig, keys);
        rig.expect_glass(&["PIN", row]);
        rig.expect("the cursor", |display| display.cursor() == (column, 2));
        assert_eq!(rig.read("screenshot.txt"), format!("PIN\n{row}\n"));
    }
    tap(&rig, "EEE");
    assert_eq!(question.finish(), "4271\n");
}

#[test]
fn a_long_prompt_is_shown_a_page_at_a_time() {
    let rig = Rig::mount("LK162-12");
    let _question = ask(&rig, &["How many days should backups be kept?", "--number", "1..9"]);
    for page in ["How many days", "should backups", "be kept?", "How many days"] {
        rig.expect_glass(&[page, "1"]);
    }
}

#[test]
fn questions_and_menus_wait_their_turn_and_none_is_lost() {
    let rig = Rig::mount("VK202-25");
    let menu = rig.run(&[LCDFS, "menu", "a"]);
    rig.expect_glass(&[">a"]);
    let mut questions = ["one", "two", "three"].map(|prompt| {
        let question = ask(&rig, &[prompt, "--ok"]);
        wait_until_in_line(&question);
        question
    });
    tap(&rig, "E");
    assert_eq!(menu.finish(), "a\n");
    rig.expect_glass(&["one"]);
    let menu = rig.run(&[LCDFS, "menu", "b"]);
    wait_until_in_line(&menu);
    questions[0].signal(Signal::SIGKILL);
    for rows in ["two", "three", ">b"] {
        rig.expect_glass(&[rows]);
        tap(&rig, "E");
    }
    assert!(questions[1].wait().success() && questions[2].wait().success());
    assert_eq!(menu.finish(), "b\n");
}

#[test]
fn the_wait_in_line_counts_toward_the_timeout() {
    let rig = Rig::mount("VK202-25");
    let first = ask(&rig, &["first", "--ok"]);
    rig.expect_glass(&["first"]);
    for command in ["ask", "menu"] {
        assert_eq!(rig.run(&[LCDFS, command, "late", "--timeout", "50ms"]).failure(1), "");
    }
    let patient = ask(&rig, &["patient", "--ok", "--timeout", "1h"]);
    wait_until_in_line(&patient);
    for (question, prompt) in [(first, "first"), (patient, "patient")] {
        rig.expect_glass(&[prompt]);
        tap(&rig, "E");
        question.finish();
    }
}

#[test]
fn a_key_that_was_pressed_blind_answers_nothing() {
    let rig = Rig::mount("VK202-25");
    rig.write("keypad/press", "enter\n");
    let question = ask(&rig, &["Sure?", "--number", "0..9"]);
    rig.expect_glass(&["Sure?", "0"]);
    rig.bash("echo 1h > alert_time; echo Door > alert; echo enter > keypad/press; : > alert");
    darken(&rig);
    rig.write("keypad/press", "enter\nup\nenter\n");
    assert_eq!(question.finish(), "1\n");

    let menu = rig.run(&[LCDFS, "menu", "Reboot", "Stay"]);
    rig.expect_glass(&[">Reboot", " Stay"]);
    darken(&rig);
    rig.write("keypad/press", "enter\ndown\nenter\n");
    assert_eq!(menu.finish(), "Stay\n");
}

#[test]
fn a_key_does_not_answer_a_question_that_is_still_on_a_slow_wire() {
    let rig = Rig::mount_with(Spec { baud: 1200, ..spec("VK204-25") }, &["--baud", "1200"]);
    let row = "z".repeat(20);
    let question = ask(&rig, &[&row.repeat(3), "--number", "0..9"]);
    rig.expect("the first letter", |display| display.glass().concat().contains('z'));
    rig.write("keypad/press", "enter\n");
    wait_for("a later key to count", || {
        rig.write("keypad/press", "up\n");
        !rig.read("screenshot.txt").ends_with("0\n")
    });
    tap(&rig, "E");
    assert_ne!(question.finish(), "0\n");
}

#[test]
fn escape_and_the_timeout_end_it_silently_and_an_unmount_says_why() {
    let mut rig = Rig::mount("VK202-25");
    assert_eq!(ask(&rig, &["Name", "--timeout", "50ms"]).failure(1), "");
    rig.expect_glass(&[]);
    let cancelled = ask(&rig, &["Host", "--default", "x"]);
    rig.expect_glass(&["Host", "x↩"]);
    tap(&rig, "A");
    assert_eq!(cancelled.failure(1), "");

    let showing = ask(&rig, &["first", "--ok"]);
    rig.expect_glass(&["first"]);
    let waiting = ask(&rig, &["second", "--ok"]);
    wait_until_in_line(&waiting);
    rig.stop(Signal::SIGTERM);
    for question in [showing, waiting] {
        assert!(question.failure(1).contains("has been unmounted"));
    }
}

#[test]
fn a_bad_range_or_default_is_refused_at_the_start() {
    for (args, cure) in [
        (&["Q", "--number", "5..-5"][..], "write -5..5"),
        (&["Q", "--number", "1-10"], "as in 1..10"),
        (&["Q", "--number", "1..10", "--default", "11"], "from 1 to 10"),
        (&["Q", "--ip", "--default", "10.0.0.256"], "like 192.168.1.10"),
        (&["Q", "--default", "a\nb"], "one line"),
        (&["Q", "--ok", "--default", "a"], "leave --default out"),
        (&["Q", "--ok", "--ip"], "cannot be used with"),
        (&[" ", "--ok"], "give it a message"),
    ] {
        let message = Process::lcdfs(&[&["ask"], args].concat()).failure(2);
        assert!(message.contains(cure), "{message}");
    }
}
