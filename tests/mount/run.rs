//! `lcdfs run`.

use std::fs;
use std::process::Command;
use std::time::{Duration, Instant};

use nix::sys::signal::Signal;

use crate::rig::{LCDFS, Process, Rig, is_root, scaled, spec, wait_for};

/// Waits until a screen has this text, with `|` between its rows.
#[track_caller]
pub fn expect_text(rig: &Rig, screen: &str, wanted: &str) {
    wait_for(wanted, || {
        let text = fs::read_to_string(rig.path(&format!("screens/{screen}/text")));
        text.is_ok_and(|text| text.trim_end().replace('\n', "|") == wanted)
    });
}

fn run(rig: &Rig, args: &[&str]) -> Process {
    let mut command = Command::new(LCDFS);
    command.arg("run").args(args).env("LCDFS_DIR", &rig.dir).current_dir(rig.scratch.path());
    Process::spawn(command.env_remove("PYTHONUNBUFFERED"))
}

pub fn script(rig: &Rig, options: &[&str], script: &str) -> Process {
    run(rig, &[options, &["--", "sh", "-c", script]].concat())
}

/// Waits until the process whose id is in a file has ended.
fn expect_end_of(rig: &Rig, file: &str) {
    let id = fs::read_to_string(rig.scratch.path().join(file)).unwrap();
    let stat = format!("/proc/{}/stat", id.trim());
    wait_for("a child to end", || {
        !fs::read_to_string(&stat).is_ok_and(|stat| !stat.contains(") Z "))
    });
}

#[test]
fn output_is_the_text_keys_are_the_input_and_the_status_is_the_programs() {
    let rig = Rig::mount("VK202-25");
    let lines = "echo Press; echo aside >&2; read a; echo got $a; read b; exit 7";
    let program = script(&rig, &["--screen", "ask", "--priority", "Foreground"], lines);
    rig.expect_glass(&["Press"]);
    assert_eq!(rig.read("screens/ask/priority"), "foreground\n");
    rig.tap(b'A');
    rig.expect_glass(&["Press", "got A"]);
    rig.tap(b'B');
    assert_eq!(program.failure(7), "aside\n");
    assert_eq!(rig.bash("ls screens"), "main\n");
}

#[test]
fn a_program_that_buffers_when_piped_shows_at_once_and_knows_the_size() {
    let rig = Rig::mount("VK202-25");
    let python = "import os, time; print(*os.get_terminal_size(), '$HOME *'); time.sleep(99)";
    let _program = run(&rig, &["python3", "-c", python]);
    rig.expect_glass(&["20 2 $HOME *"]);
}

#[test]
fn each_run_replaces_the_last_at_once_and_none_overlaps_another() {
    let rig = Rig::mount("VK202-25");
    let lines =
        "mkdir lock || touch overlap; echo run; touch waits; read key; rm -r waits lock; echo $key";
    let mut program = script(&rig, &["--every", "10ms"], lines);
    rig.write("text", "main");
    wait_for("the first run", || rig.scratch.path().join("waits").exists());
    assert_eq!(rig.read("screens/run/text"), "\n\n");
    program.signal(Signal::SIGTERM);
    program.finish();
    assert!(!rig.scratch.path().join("overlap").exists());

    rig.write("text", "");
    let lines =
        "if [ -e second ]; then read key; echo $key; else touch second; echo one; echo two; fi";
    let _program = script(&rig, &["--every", "10ms"], lines);
    rig.expect_glass(&["one", "two"]);
    for key in ["A", "B"] {
        rig.tap(key.as_bytes()[0]);
        rig.expect_glass(&[key]);
    }
}

#[test]
fn signals_are_passed_on_and_no_child_is_left() {
    let rig = Rig::mount("VK202-25");
    let lines = "trap 'echo usr1' USR1; (trap '' TERM HUP USR1; echo ready; exec sleep 99) & echo $! > child; \
                 while :; do wait; done";
    let mut program = script(&rig, &[], lines);
    rig.expect_glass(&["ready"]);
    program.signal(Signal::SIGUSR1);
    rig.expect_glass(&["ready", "usr1"]);
    program.signal(Signal::SIGTERM);
    program.failure(128 + 15);
    expect_end_of(&rig, "child");

    let lines = "echo $$ > shell; trap '' HUP; sleep 99 & echo $! > child; mv child last; wait";
    for options in [&[][..], &["--every", "1h"]] {
        let (mut program, last) = (script(&rig, options, lines), rig.scratch.path().join("last"));
        wait_for("the child", || last.exists());
        program.signal(Signal::SIGKILL);
        expect_end_of(&rig, "shell");
        expect_end_of(&rig, "last");
        fs::remove_file(last).unwrap();
    }
}

#[test]
fn the_text_and_the_keys_come_back_with_the_mount() {
    let mut rig = Rig::unmounted(spec("VK204-25"));
    let lines = r"echo Title; seq 20000 | tr '\n' '\r'; echo; while read key; do echo $key; done";
    let program = script(&rig, &[], lines);
    wait_for("it to wait", || program.stderr().contains("waiting for a display"));
    rig.start(&[]);
    rig.expect("the count", |display| display.glass().iter().any(|row| row.starts_with("20000")));
    for (signal, key) in [(Signal::SIGKILL, "A"), (Signal::SIGTERM, "B")] {
        rig.tap(key.as_bytes()[0]);
        wait_for(key, || rig.read("screens/run/text").contains(key));
        let before = rig.read("screens/run/text");
        assert!(before.starts_with("Title\n20000\nA\n"), "{before}");
        rig.stop(signal);
        rig.start(&[]);
        wait_for("the text", || {
            fs::read_to_string(rig.path("screens/run/text")).is_ok_and(|text| text == before)
        });
        rig.expect_glass(&before.lines().collect::<Vec<_>>());
    }
}

#[test]
fn the_last_run_comes_back_with_the_mount() {
    let mut rig = Rig::mount("VK202-25");
    let _program = script(&rig, &["--every", "1h"], "echo x >> runs; wc -l < runs");
    rig.expect_glass(&["1"]);
    rig.stop(Signal::SIGKILL);
    rig.start(&[]);
    wait_for("the text", || {
        fs::read_to_string(rig.path("screens/run/text")).is_ok_and(|text| text == "1\n\n")
    });
}

#[test]
fn a_flood_leaves_memory_flat() {
    // Either is more than the memory allowed.
    let megabytes = scaled(6, 20);
    let rig = Rig::mount("VK202-25");
    for options in [&[][..], &["--every", "1h"]] {
        let rest = if options.is_empty() { "sleep 99" } else { "" };
        let flood = format!("for n in $(seq {megabytes}); do yes | head -c 1000000; : > $n; done");
        let program = script(&rig, options, &format!("{flood}; echo end; {rest}"));
        // A busy machine takes long over the whole, so each part has a timeout of its own.
        for part in 1..=megabytes {
            let mark = rig.scratch.path().join(part.to_string());
            wait_for("a megabyte", || fs::remove_file(&mark).is_ok());
        }
        rig.expect_glass(&["y", if options.is_empty() { "end" } else { "y" }]);
        assert!(program.memory("RssAnon") < 5000, "{}", program.memory("RssAnon"));
        drop(program);
        rig.expect_glass(&[]);
    }
}

#[test]
fn what_cannot_be_run_is_refused_with_its_cure() {
    let rig = Rig::mount("VK202-25");
    assert!(run(&rig, &["--", "no such program"]).failure(127).contains("check its name"));
    assert!(
        run(&rig, &["--every", "1s", "--", "/etc/passwd"]).failure(126).contains("may execute")
    );
    assert!(run(&rig, &["--screen", "../x", "--", "true"]).failure(2).contains("without a slash"));
    assert!(run(&rig, &["--priority", "top", "--", "true"]).failure(2).contains("foreground"));
    assert_eq!(rig.bash("ls screens"), "main\n");
}

#[test]
fn clients_that_were_started_within_the_mount_come_back_with_it() {
    let mut rig = Rig::mount("VK204-25");
    let lines = r"echo Title; seq 20000 | tr '\n' '\r'; sleep 99";
    let from_below =
        "mkdir screens/gone; cd screens/gone; exec $0 stats --dir ../.. --row '{file:n}.'";
    let view = rig.run(&[LCDFS, "view", "--dir", "."]);
    let _clients = [
        rig.run(&[LCDFS, "run", "--dir", ".", "--", "sh", "-c", lines]),
        rig.run(&[
            LCDFS,
            "run",
            "--dir=.",
            "--screen=again",
            "--every=50ms",
            "cat",
            "info/columns",
        ]),
        rig.run(&["sh", "-c", from_below, LCDFS]),
    ];
    for (columns, signal) in [(20, Signal::SIGTERM), (16, Signal::SIGKILL), (18, Signal::SIGTERM)] {
        expect_text(&rig, "run", "Title|20000");
        expect_text(&rig, "again", &columns.to_string());
        expect_text(&rig, "stats", "-.");
        rig.write("alert", format!("{columns} wide"));
        view.wait_for_output(&format!("{columns} wide"));
        rig.stop(signal);
        rig.start(&["--size", if columns == 20 { "16x2" } else { "18x2" }]);
    }
}

#[test]
fn no_user_can_take_all_the_names_that_a_client_needs() {
    if !is_root() {
        return;
    }
    let rig = Rig::mount_with(spec("VK202-25"), &["--group", "dialout"]);
    rig.bash(
        "chmod 755 $SCRATCH; as() { setpriv --reuid=$1 --regid=65534 --groups=dialout \"${@:2}\"; }
         as 65534 mkdir screens/run screens/run-{2..63}; as 65533 mkdir screens/run-{64..126}",
    );
    let _programs = ["one", "two"].map(|word| script(&rig, &[], &format!("echo {word}; sleep 99")));
    wait_for("both", || rig.bash("cat screens/run-*/text | sort | xargs") == "one two\n");
}

#[test]
fn a_long_output_shows_page_by_page_and_rests_while_covered() {
    let rig = Rig::mount("VK202-25");
    let lines = r"echo old; clear; printf 'a\nb\n\n\nc\n%025d\n\n'; date +%N";
    let program = script(&rig, &["--every", "50ms"], lines);
    rig.expect_glass(&["a", "b"]);
    rig.write("screens/run/duration", "300ms");
    rig.write("screens/main/duration", "100ms");
    rig.write("text", "main");
    for page in [&["c", "00000000000000000000"][..], &["main"], &["00000"], &["a", "b"]] {
        rig.expect_glass(page);
    }
    drop(program);

    rig.write("screens/main/priority", "foreground");
    let program = script(&rig, &["--every", "1h"], "seq 5");
    expect_text(&rig, "run", "1|2");
    rig.write("screens/run/duration", "50ms");
    // This is a figure of the same file as the memory's.
    let wakes = || program.memory("voluntary_ctxt_switches");
    wait_for("it to rest", || {
        let before = wakes();
        std::thread::sleep(Duration::from_millis(200));
        wakes() == before
    });
    assert_eq!(rig.read("screens/run/text"), "1\n2\n");
    rig.write("text", "");
    rig.expect_glass(&["5"]);
}

#[test]
fn the_last_output_stays_for_its_time_or_until_a_signal() {
    let rig = Rig::mount("VK202-25");
    let start = Instant::now();
    script(&rig, &["--stay", "300ms"], "exit 3").failure(3);
    assert!(start.elapsed() >= Duration::from_millis(300));
    for (options, output) in [(&[][..], "Done"), (&["--draw"], "text 1 1 Done")] {
        let lines = format!("echo $$ > shell; printf '{output}'; exit 4");
        let mut program = script(&rig, &[options, &["--stay", "1h"]].concat(), &lines);
        rig.expect_glass(&["Done"]);
        expect_end_of(&rig, "shell");
        program.signal(Signal::SIGTERM);
        program.failure(4);
        rig.expect_glass(&[]);
    }
    let mut program = script(&rig, &["--stay", "1h"], "echo Busy; exec sleep 99");
    rig.expect_glass(&["Busy"]);
    program.signal(Signal::SIGTERM);
    program.failure(128 + 15);
    assert!(script(&rig, &["--stay", "1s", "--every", "1s"], "").failure(2).contains("--every"));
}

#[test]
fn a_drawing_outlasts_wrong_lines_a_flood_and_its_mount() {
    let mut rig = Rig::mount("VK202-25");
    let lines = format!(
        r"printf '\357\273\277style right\r\nfield 1 1 8 Title\r\nstyle pink\r\n'
          printf 'hbar 1 1 8 many\ntext 1 1 %5000s\n'; read key
          seq -f 'field 1 2 8 %.0f' {}; read key; echo field 1 2 8 $key; sleep 99",
        scaled(100_000, 1_000_000)
    );
    let program = script(&rig, &["--draw"], &lines);
    rig.expect_glass(&["   Title"]);
    for why in ["\"style pink\" is left out", "\"many\" is no VALUE", "longer than 4 KiB"] {
        wait_for(why, || program.stderr().contains(why));
    }
    rig.tap(b'A');
    let count = format!("{:8}", scaled(100_000, 1_000_000));
    rig.expect_glass(&["   Title", &count]);
    assert!(program.memory("RssAnon") < 8000, "{}", program.memory("RssAnon"));
    rig.stop(Signal::SIGKILL);
    rig.start(&[]);
    expect_text(&rig, "run", &format!("   Title|{count}"));
    rig.expect_glass(&["   Title", &count]);
    rig.tap(b'B');
    rig.expect_glass(&["   Title", "       B"]);
}

#[test]
fn each_drawing_replaces_the_last_at_once_and_its_fields_go_on_scrolling() {
    let mut rig = Rig::mount("VK202-25");
    rig.write("marquee_step", "50ms");
    let lines =
        "echo wrong; echo field 1 1 4 Stay; echo scroll 1 2 3 abcdef; cat more; echo style right";
    let more = |lines: &str| {
        fs::write(rig.scratch.path().join("new"), lines).unwrap();
        fs::rename(rig.scratch.path().join("new"), rig.scratch.path().join("more")).unwrap();
    };
    more("text 9 1 long\n");
    let program = script(&rig, &["--draw", "--every", "20ms"], lines);
    rig.expect_glass(&["Stay    long", "def"]);
    rig.port.with(|display, _| display.record());
    for (lines, row) in
        [("text 9 1 x\n", "Stay    x"), ("vbar 7 1 1 100\n", "Stay  █"), ("", "Stay")]
    {
        more(lines);
        rig.expect(row, |display| display.glass()[0].trim_end() == row);
    }
    let log = rig.port.with(|display, _| display.take_log());
    assert!(!log.iter().any(|logged| logged.bytes.contains(&b'S')));
    assert_eq!(program.stderr().matches("\"wrong\" is left out").count(), 1);
    drop(program);

    let _program = script(&rig, &["--draw", "--every", "1h"], "printf 'text 2 1 Once'");
    rig.expect_glass(&[" Once"]);
    rig.stop(Signal::SIGKILL);
    rig.start(&[]);
    expect_text(&rig, "run", " Once");
}

#[test]
fn the_colours_of_ls_show_on_a_colour_display() {
    let mut rig = Rig::unmounted(spec("VK202-25"));
    rig.start_on("sim:fb", &[]);
    let lines = "mkdir -p all/dir; LS_COLORS='di=38;2;1;2;250' ls --color all";
    for options in [["--stay", "1h"], ["--every", "1h"]] {
        let has_colour = || {
            let picture = fs::read(rig.path("screenshot.ppm")).unwrap();
            picture.rchunks(3).any(|pixel| matches!(pixel, [0..8, 0..8, 240..=255]))
        };
        let program = script(&rig, &options, lines);
        wait_for("the colour", has_colour);
        drop(program);
        wait_for("its end", || !has_colour());
    }
}

#[test]
fn a_flood_of_wrong_lines_does_not_occupy_the_mount() {
    let rig = Rig::mount("VK202-25");
    let _program = script(&rig, &["--draw", "--every", "1h"], "seq 5000; echo text 1 1 End");
    rig.expect_glass(&["End"]);
    let refusals: u32 = rig.bash("sed -n 's/^refusals: //p' status").trim().parse().unwrap();
    assert!(refusals < 50, "{refusals}");
}
