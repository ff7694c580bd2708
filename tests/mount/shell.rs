//! Writing and reading the files with the programs that people really use.

use std::fs::OpenOptions;
use std::io::Write;

use support::sim::Display;

use crate::rig::{MODELS, Rig, wait_for};

#[test]
fn the_first_lines_of_the_manual_work_on_every_model() {
    for model in MODELS {
        let rig = Rig::mount(model);
        let reader = rig.run(&["cat", "keys"]);
        rig.tap(b'B');
        reader.wait_for_output("B\n");
        drop(reader);

        rig.bash(
            r#"echo "Hello" > text
            if [ -e contrast ]; then echo 140 > contrast; fi
            echo off > backlight
            if [ -e pins ]; then echo gpo > pins; fi
            echo 1 > gpo/6
            echo 0 10 31 31 14 4 0 0 > chars/1; printf 'I \1 files' > rows/2
            echo 9600 > baud"#,
        );
        rig.expect_glass(&["Hello", "I ♥ files"]);
        rig.expect("the settings", |display| {
            display.state().outputs[5] && !display.state().backlight
        });
        rig.display(|display| {
            assert_eq!(display.baud(), 9600);
            assert_eq!(display.state().contrast == 140, model == "LK162-12");
            assert_eq!((display.counters().saves, display.counters().lacking), (1, 0));
        });
        assert_eq!(rig.bash("cat baud info/model errors"), format!("9600\n{model}\n"));
    }
}

#[test]
fn every_usual_writer_shows_the_same_two_rows() {
    let rig = Rig::mount("LK162-12");
    let writers: &[&[&str]] = &[
        &["bash", "-c", r"printf 'one two\nthree\n' > text"],
        &["bash", "-c", "{ echo one two; echo three; } > text"],
        &["bash", "-c", "echo one two > text; echo three >> text"],
        &["dash", "-c", r"echo 'one two\nthree' > text"],
        &["busybox", "sh", "-c", "echo one two > rows/1; printf three > rows/2"],
        &["busybox", "sh", "-c", "busybox cat $SCRATCH/frame > text"],
        &["busybox", "sh", "-c", "busybox cp $SCRATCH/frame text"],
        &["sh", "-c", "cat $SCRATCH/frame > text"],
        &["sh", "-c", "tee text < $SCRATCH/frame"],
        &["sh", "-c", "cp $SCRATCH/frame text"],
        &["sh", "-c", "cp -p $SCRATCH/frame text"],
        &["sh", "-c", "dd if=$SCRATCH/frame of=text bs=1"],
        &["sh", "-c", "dd if=$SCRATCH/frame of=text bs=3 conv=notrunc,fsync"],
        &["sh", "-c", "awk '{ print > \"text\" }' $SCRATCH/frame"],
        &[
            "python3",
            "-c",
            "with open('text', 'w') as f: print('one', 'two', file=f); print('three', file=f)",
        ],
        &["sh", "-c", "python3 -uc \"print('one', 'two'); print('three')\" > text"],
        &["sh", "-c", "python3 -uc \"print('one', 'two')\" > rows/1; echo three > rows/2"],
    ];
    std::fs::write(rig.scratch.path().join("frame"), "one two\nthree\n").unwrap();
    for writer in writers {
        rig.write("text", "xxxxxxxxxxxxxxxx\nxxxxxxxxxxxxxxxx");
        rig.expect_glass(&["xxxxxxxxxxxxxxxx"; 2]);
        rig.run(writer).finish();
        assert_eq!(rig.read("text"), "one two\nthree\n", "{writer:?}");
        rig.expect_glass(&["one two", "three"]);
    }
    assert_eq!(rig.read("errors"), "");
}

#[test]
fn a_program_that_keeps_files_open_shows_frame_after_frame() {
    let rig = Rig::mount("LK162-12");
    let script = "
import sys
text, contrast = open('text', 'w'), open('contrast', 'r+')
for line in sys.stdin:
    text.seek(0); text.write(line); text.truncate()
    contrast.seek(0); contrast.write(str(len(line))); contrast.flush()
    contrast.seek(0); print('read', contrast.read(), end='', flush=True)
";
    let mut python = rig.run(&["python3", "-c", script]);
    for frame in ["a long first one", "short"] {
        writeln!(python.child.stdin.as_mut().unwrap(), "{frame}").unwrap();
        rig.expect_glass(&[frame]);
        python.wait_for_output(&format!("read {}\n", frame.len() + 1));
    }
    rig.expect("the contrast", |display| display.state().contrast == 6);
}

#[test]
fn every_usual_reader_gets_the_whole_value() {
    let rig = Rig::mount("LK162-12");
    rig.write("text", "Grüße\n");
    let output = rig.bash(
        r#"cat text; busybox cat text; dd if=text bs=1 status=none; cp text $SCRATCH/copy; cat $SCRATCH/copy
        python3 -c "print(open('text').read(), end='')"; tail -n 2 text"#,
    );
    assert_eq!(output, "Grüße\n\n".repeat(6));
}

#[test]
fn a_bad_value_fails_in_the_write_and_errors_says_why() {
    let rig = Rig::mount("LK162-12");
    for shell in ["bash", "dash"] {
        rig.run(&[shell, "-c", "echo 300 > contrast"]).failure(1);
    }
    assert!(
        rig.read("errors")
            .ends_with(" contrast: 300 is out of range; write 0 to 255, or 0% to 100%\n")
    );
    assert_eq!(rig.read("contrast"), "128\n");
}

#[test]
fn a_feature_that_the_model_lacks_cannot_be_created() {
    let rig = Rig::mount("VK202-25");
    for file in ["contrast", "gpo/7", "rows/3", "pins"] {
        let error = std::fs::write(rig.path(file), "1\n").unwrap_err();
        assert_eq!(error.raw_os_error(), Some(libc::ENOTSUP), "{file}");
        assert!(!rig.path(file).exists());
    }
    assert!(rig.read("errors").contains("gpo/7: the VK202-25 has outputs 1 to 6"));
    let error = OpenOptions::new().write(true).open(rig.path("status")).unwrap_err();
    assert_eq!(error.raw_os_error(), Some(libc::EACCES));
}

#[test]
fn looking_and_touching_change_nothing() {
    let rig = Rig::mount("VK204-25");
    rig.bash("mkdir screens/a; echo A up > keypad/map; echo 1 2 3 4 5 6 7 8 > chars/0; echo kept > text; sync text");
    let look = "cat text keypad/map chars/0 screens/a/hold; grep assumed status";
    let (files, before) = (rig.bash(look), rig.display(Display::counters));
    rig.bash(
        "ls -lR . > /dev/null; sync -f .; find . -type f -perm -u+w -exec touch {} +
        find . -type f -perm -u+r ! -name '*key*' ! -name events -exec cat {} + > /dev/null; sync text",
    );
    assert_eq!((rig.bash(look), rig.read("errors")), (files, String::new()));
    let after = rig.display(Display::counters);
    assert_eq!((after.saves, after.output_commands, after.clears), (0, 0, before.clears));
    rig.expect_glass(&["kept"]);
}

#[test]
fn truncating_blanks_text_and_leaves_a_setting() {
    let rig = Rig::mount("LK162-12");
    for truncate in
        [": >", "truncate -s 0", "python3 -c 'import os, sys; os.truncate(sys.argv[1], 0)'"]
    {
        rig.bash(r"printf 'one\ntwo' > text; echo 9 > contrast");
        rig.bash(&format!("{truncate} rows/1; {truncate} contrast"));
        rig.expect_glass(&["", "two"]);
        rig.bash(&format!("{truncate} text"));
        rig.expect_glass(&[]);
        assert_eq!(rig.read("contrast"), "9\n");
    }
}

#[test]
fn two_scripts_each_keep_their_row() {
    let rig = Rig::mount("VK202-25");
    let count = |row| {
        rig.run(&[
            "bash",
            "-c",
            &format!("for i in {{1..500}}; do echo row {row}: $i > rows/{row}; done"),
        ])
    };
    for script in [count(1), count(2)] {
        script.finish();
    }
    rig.expect_glass(&["row 1: 500", "row 2: 500"]);
}

#[test]
fn a_binary_file_is_only_characters() {
    let rig = Rig::mount("VK204-25");
    rig.bash(r"head -c 300000 /bin/bash > text; printf '\376\127\001\376\071\040' > text");
    rig.expect_glass(&["þW þ9"]);
    let counters = rig.display(Display::counters);
    assert_eq!(
        (counters.output_commands, counters.saves, counters.lacking, counters.dropped),
        (0, 0, 0, 0)
    );
}

#[test]
fn poll_reports_a_change_as_sysfs_does() {
    let rig = Rig::mount("LK162-12");
    let script = "
import select
file, poll = open('contrast'), select.poll()
poll.register(file, select.POLLPRI)
for _ in range(2):
    file.seek(0); value = file.read().strip()
    assert not poll.poll(0)
    print('at', value, flush=True)
    assert poll.poll()[0][1] & select.POLLPRI
";
    let python = rig.run(&["python3", "-c", script]);
    for (old, new) in [("128", "7"), ("7", "8")] {
        python.wait_for_output(&format!("at {old}\n"));
        rig.write("contrast", new);
    }
    python.finish();
}

#[test]
fn a_character_is_created_by_name_and_removed_with_rm() {
    let rig = Rig::mount("VK204-25");
    rig.bash(
        r"echo 'a ☃' > text; printf '%s\n' ..... .#.#. '#####' '#####' .###. ..#.. ..... > chars/☃",
    );
    rig.expect_glass(&["a ♥"]);
    assert_eq!(rig.bash("ls chars | grep -c ☃; rm chars/☃; ! test -e chars/☃"), "1\n");
    rig.expect("the snowman to go", |display| !display.glass()[0].contains('♥'));
    rig.run(&["bash", "-c", "echo 99 > chars/☃"]).failure(1);
    wait_for("the refused character to go", || !rig.path("chars/☃").exists());
}

#[test]
fn a_screen_goes_with_rm_r_or_with_its_holder() {
    let rig = Rig::mount("VK202-25");
    rig.bash("echo main > text; mkdir screens/a; echo foreground > screens/a/priority; echo A > screens/a/text");
    rig.expect_glass(&["A"]);
    assert_eq!(rig.bash("rm -r screens/a; ls screens"), "main\n");
    rig.expect_glass(&["main"]);

    let script = "mkdir screens/a; exec 3> screens/a/hold; echo input > screens/a/priority; echo PIN > screens/a/text; read";
    let mut holder = rig.run(&["bash", "-ec", script]);
    rig.expect_glass(&["PIN"]);
    holder.signal(nix::sys::signal::Signal::SIGKILL);
    rig.expect_glass(&["main"]);
    assert!(!rig.path("screens/a").exists());
}

#[test]
fn raw_goes_both_ways_from_a_shell() {
    let rig = Rig::mount("VK204-25");
    assert_eq!(
        rig.bash(r"exec 3<> raw; printf '\376Xraw\376\067' >&3; head -c 1 <&3 | od -An -tx1"),
        " 0f\n"
    );
    rig.expect_glass(&["raw"]);
    rig.write("rows/2", "ours again");
    rig.expect_glass(&["", "ours again"]);
}

#[test]
fn a_probe_is_listed_and_read_from_a_shell() {
    let rig = Rig::mount("VK204-25");
    rig.port
        .with(|display, _| display.attach_probe([0x28, 0xa1, 0xb2, 0xc3, 0xd4, 0xe5, 0xf6], 21.5));
    assert_eq!(rig.bash("ls onewire; cat onewire/*/temperature"), "28.A1B2C3D4E5F6\n21.5\n");
}

#[test]
fn a_poller_of_either_screenshot_follows_a_blinking_field() {
    let script = "import os, select
with open('draw', 'w') as draw: draw.write('blink 1 1 3 Hot\\n')
for name in ['screenshot.txt', 'screenshot.png']:
    file, poll, seen = os.open(name, os.O_RDONLY), select.epoll(), []
    poll.register(file, select.EPOLLPRI | select.EPOLLET)
    while len(set(seen)) < 2:
        seen.append(os.pread(file, 1 << 20, 0))
        poll.poll()
    print(sorted(set(seen)) if name.endswith('txt') else 'done')";
    let output = Rig::mount("LK162-12").run(&["python3", "-c", script]).finish();
    assert_eq!(output, "[b'\\n\\n', b'Hot\\n\\n']\ndone\n");
}

#[test]
fn a_script_is_worked_and_seen_through_the_files_alone() {
    let script = "exec 3< keys; printf '%s\\n' down enter > keypad/press
        read -r a <&3; read -r b <&3; echo $a $b > text
        cat screenshot.txt showing config.toml; stat -c %a keypad/press";
    assert_eq!(Rig::mount("VK202-25").bash(script), "H E\n\nmain\n[set]\n200\n");
}
