//! Each limit gives its errno, with the daemon under a cap on memory and on processor time.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::process::Command;

use support::sim::{Spec, Timing};

use crate::rig::{Process, Rig, scaled, spec, wait_for};

fn limit(pid: u32, limits: &[&str]) {
    Process::spawn(Command::new("prlimit").args(["--pid", &pid.to_string()]).args(limits)).finish();
}

/// The kernel ends a daemon that takes 8 MiB more, or 20 s of processor time.
fn capped() -> Rig {
    let mut rig = Rig::mount_with(Spec { timing: Timing::INSTANT, ..spec("VK204-25") }, &[]);
    // The thread that serves the files reserves its buffer only once it runs.
    rig.read("status");
    let data = format!("--data={}", (rig.daemon().memory("VmData") + 8192) * 1024);
    limit(rig.daemon().child.id(), &[&data, "--cpu=20"]);
    rig
}

#[track_caller]
fn expect_refusal<T>(rig: &Rig, result: io::Result<T>, errno: i32, words: &str) {
    assert_eq!(result.err().and_then(|error| error.raw_os_error()), Some(errno));
    let errors = rig.read("errors");
    assert!(errors.lines().last().unwrap().contains(words), "{errors}");
}

fn expect_to_work(rig: &Rig) {
    rig.write("text", "still working");
    rig.expect_glass(&["still working"]);
}

#[test]
fn a_value_a_row_and_a_draw_line_take_4_kib() {
    let rig = capped();
    for (file, line) in [("brightness", "128"), ("rows/1", "row"), ("draw", "text 1 1 drawn")] {
        rig.write(file, format!("{line:4096}\n"));
        for width in [4097, 60_000] {
            let result = fs::write(rig.path(file), format!("{line:width$}\n"));
            expect_refusal(&rig, result, libc::EFBIG, "4 KiB");
        }
    }
    let endless = fs::write(rig.path("keypad/map"), "# a comment\n".repeat(100_000));
    expect_refusal(&rig, endless, libc::EFBIG, "16 KiB");
    expect_to_work(&rig);
}

#[test]
fn screens_characters_and_key_names_are_counted() {
    let rig = capped();
    let make = |number: u32| fs::create_dir(rig.path(&format!("screens/{number}")));
    (1..64).for_each(|number| make(number).unwrap());
    expect_refusal(&rig, make(64), libc::ENOSPC, "64 screens");

    let name = |number: u32| format!("chars/{}", char::from_u32(0x4e00 + number).unwrap());
    let define = |number| fs::write(rig.path(&name(number)), "1 2 3 4 5 6 7 8\n");
    (0..256).for_each(|number| define(number).unwrap());
    expect_refusal(&rig, define(256), libc::ENOSPC, "256 created");

    let map = |names| (0..names).map(|code| format!("{} k\n", code % 256)).collect::<String>();
    rig.write("keypad/map", map(256));
    expect_refusal(&rig, fs::write(rig.path("keypad/map"), map(257)), libc::ENOSPC, "256");
    expect_to_work(&rig);
}

#[test]
fn handles_are_counted() {
    let rig = capped();
    limit(std::process::id(), &["--nofile=2048:"]);
    let open = || File::options().append(true).open(rig.path("text"));
    let handles: Vec<File> = (0..1024).map(|_| open().unwrap()).collect();
    assert_eq!(open().unwrap_err().raw_os_error(), Some(libc::ENFILE));
    drop(handles);
    wait_for("the handles to close", || open().is_ok());
    assert!(rig.read("errors").contains("1024 files are open"));
    expect_to_work(&rig);
}

#[test]
fn output_changes_and_saves_are_counted() {
    let rig = capped();
    let mut options = File::options();
    let mut output =
        options.write(true).custom_flags(libc::O_NONBLOCK).open(rig.path("gpo/1")).unwrap();
    assert_eq!(output.write("1\n0\n".repeat(33).as_bytes()).unwrap(), 128);
    rig.expect("those that found room", |display| display.counters().output_changes == 64);

    let result = fs::write(rig.path("saved/wrap"), "1\n0\n".repeat(51));
    expect_refusal(&rig, result, libc::EDQUOT, "wear");
    expect_to_work(&rig);
}

#[test]
fn a_reader_that_falls_behind_keeps_the_newest_1024_keys() {
    let rig = capped();
    let mut options = File::options();
    let mut keys =
        options.read(true).custom_flags(libc::O_NONBLOCK).open(rig.path("keys")).unwrap();
    [b'A'; 6].into_iter().chain([b'B'; 1024]).for_each(|key| rig.tap(key));
    wait_for("the count", || rig.read("status").contains("keys: 1030\nkeys_lost: 6\n"));
    let mut lines = Vec::new();
    assert_eq!(keys.read_to_end(&mut lines).unwrap_err().raw_os_error(), Some(libc::EAGAIN));
    assert_eq!(lines, b"B\n".repeat(1024));
}

#[test]
fn endless_escapes_and_floods_of_marks_take_no_room() {
    let rig = capped();
    let floods =
        [("\x1b]0;", "title"), ("\x1b[", "1;"), ("\x1b[", "9"), ("\x1bP", "q"), ("e", "\u{301}")];
    for (start, filling) in floods {
        let mut text = File::create(rig.path("text")).unwrap();
        text.write_all(start.as_bytes()).unwrap();
        let block = filling.repeat((1 << 16) / filling.len());
        (0..scaled(1, 160)).for_each(|_| text.write_all(block.as_bytes()).unwrap());
        // CAN ends any sequence.
        text.write_all(b"\x18 after").unwrap();
        rig.expect_glass(&[if start == "e" { "é after" } else { " after" }]);
        expect_to_work(&rig);
    }
}

#[test]
fn huge_numbers_in_draw_are_clipped() {
    let rig = capped();
    let numbers = ["0", "2147483648", "18446744073709551616", "1e308", "1e999"];
    for (length, place) in numbers.iter().flat_map(|length| numbers.map(|place| (length, place))) {
        for place in
            [format!("{place} {place}"), format!("-{place} {place}"), format!("1 -{place}")]
        {
            let lines = [
                format!("text {place} far"),
                format!("field {place} {length} wide"),
                format!("hbar {place} {length} {length}px left"),
                format!("vbar {place} {length} {length}/{length} -{length}% {length}/0"),
                format!("digits {place} 4 12:30"),
                format!("clear {place} {length} {length}"),
            ];
            rig.write("draw", lines.join("\n") + "\n");
        }
    }
    rig.write("draw", "clear\nhbar -999999 1 1e300 1e300\n");
    rig.expect_glass(&[&"█".repeat(20)]);
}
