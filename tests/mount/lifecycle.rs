//! Starting and stopping, and the message at each failure to start.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use nix::sys::signal::Signal;
use support::sim::{Display, Spec};

use crate::rig::{LCDFS, Process, Rig, is_mounted, is_root, spec, wait_for};

#[test]
fn speed_and_model_are_found_on_a_port_left_cooked_and_echoing() {
    let mut rig = Rig::unmounted(Spec { baud: 57_600, ..spec("VK204-25") });
    Process::spawn(Command::new("stty").args(["-F", &rig.device(), "sane", "echo", "9600"]))
        .finish();
    rig.start(&[]);
    assert_eq!(
        rig.bash("echo found > text; cat baud info/model info/columns info/rows"),
        "57600\nVK204-25\n20\n4\n"
    );
    rig.expect_glass(&["found"]);
    let counters = rig.display(Display::counters);
    assert_eq!((counters.saves, counters.output_commands), (0, 0));
}

#[test]
fn probe_reports_the_display_and_leaves_its_glass() {
    let rig = Rig::unmounted(spec("LK162-12"));
    let splash = rig.display(Display::glass);
    let report = Process::lcdfs(&["probe", &rig.device()]).finish();
    for line in ["baud: 19200", "model: LK162-12", "size: 16x2", "generation: old"] {
        assert!(report.contains(line), "{report}");
    }
    rig.expect("keys to come by themselves again", |display| display.state().auto_transmit);
    assert_eq!(rig.display(Display::glass), splash);
}

#[test]
fn a_report_and_a_trace_show_the_wire_decoded() {
    let report = Process::lcdfs(&["probe", "--report", "sim"]).finish();
    for line in
        ["version: ", "linux: ", "send ReadType [fe, 37]", "received [0f", "model: VK204-25"]
    {
        assert!(report.contains(line), "{report}");
    }
    let rig = Rig::unmounted(spec("VK202-25"));
    let mut command = Command::new(LCDFS);
    command
        .args(["mount", &rig.device(), rig.dir.to_str().unwrap(), "--set", "text=A"])
        .env("RUST_LOG", "trace");
    let daemon = Process::spawn(&mut command);
    wait_for("the trace", || daemon.stderr().contains("send Print('A') [41]"));
    assert!(!daemon.stderr().contains("FUSE"));
}

#[test]
fn a_silent_display_asks_for_its_model_and_then_works_one_way() {
    let mut silent = spec("VK202-25");
    silent.quirks.mute = true;
    let mut rig = Rig::unmounted(silent);
    let message = rig.spawn(&rig.device(), &[]).failure(1);
    assert!(message.contains("nothing answers") && message.contains("--model"), "{message}");
    assert!(!rig.dir.exists());

    rig.start(&["--model", "vk202-25"]);
    assert!(rig.bash("echo one way > text; cat status").contains("one-way"));
    rig.expect_glass(&["one way"]);
}

#[test]
fn a_port_in_use_names_its_holder() {
    let rig = Rig::unmounted(spec("VK202-25"));
    let holder =
        Process::spawn(Command::new("sh").args(["-c", "exec sleep 60 < \"$0\"", &rig.device()]));
    let pid = holder.child.id();
    wait_for("the holder", || {
        fs::read_to_string(format!("/proc/{pid}/comm")).unwrap() == "sleep\n"
    });
    let message = rig.spawn(&rig.device(), &[]).failure(1);
    assert!(message.contains(&format!("in use by sleep (pid {pid})")), "{message}");
}

#[test]
fn each_wrong_path_names_its_cure() {
    let mut rig = Rig::unmounted(spec("VK202-25"));
    let file = rig.scratch.path().join("file").to_str().unwrap().to_owned();
    File::create(&file).unwrap();
    assert!(rig.spawn(&format!("{file}-missing"), &[]).failure(1).contains("ls /dev/ttyUSB*"));
    assert!(rig.spawn(&file, &[]).failure(1).contains("not a device"));
    assert!(rig.spawn(&format!("i2c:{file}-missing"), &[]).failure(1).contains("modprobe i2c-dev"));
    assert!(
        Process::lcdfs(&["mount", &rig.device(), &file]).failure(1).contains("name a directory")
    );
    rig.start(&[]);
    assert!(rig.spawn("sim", &[]).failure(1).contains("mounted here already"));
}

#[test]
fn a_wrong_call_exits_with_2_and_changes_nothing() {
    let rig = Rig::unmounted(spec("LK162-12"));
    for (args, cure) in [
        (&["--model", "nonesuch"][..], "lcdfs models"),
        (&["--size", "99"], "20x4"),
        (&["--refresh", "5"], "unit"),
        (&["--one-way"], "--model"),
        (&["--set", "contrast"], "FILE=VALUE"),
        (&["--set", "gpo/1=on", "--set", "contrast=300"], "0 to 255"),
        (&["--set", "saved/contrast=3"], "every start"),
        (&["--set", "baud=9600"], "every start"),
        (&["--set", "raw=x"], "every start"),
    ] {
        let message = rig.spawn(&rig.device(), args).failure(2);
        assert!(message.contains(cure), "{args:?}: {message}");
    }
    let counters = rig.display(Display::counters);
    assert_eq!((counters.saves, counters.output_commands, counters.clears), (0, 0, 0));
}

#[test]
fn options_may_stand_anywhere_but_the_directory_must_be_there() {
    let rig = Rig::unmounted(spec("VK202-25"));
    let _daemon = Process::lcdfs(&[
        "mount",
        &rig.device(),
        "--set",
        "text=between",
        rig.dir.to_str().unwrap(),
    ]);
    rig.expect_glass(&["between"]);
    for args in [&["mount"][..], &["mount", "/dev/ttyUSB9"], &["mount", "sim"]] {
        assert!(Process::lcdfs(args).failure(2).contains("the directory is missing"));
    }
}

#[test]
fn presets_are_in_the_first_paint_and_goodbye_in_the_last() {
    let args = [
        "--set",
        "text=Hi ☃",
        "--set",
        "chars/☃=0 10 31 31 14 4 0 0",
        "--set",
        "contrast=50%",
        "--goodbye",
        "Bye",
    ];
    let mut rig = Rig::mount_with(spec("LK162-12"), &args);
    rig.expect_glass(&["Hi ♥"]);
    assert_eq!(rig.display(|display| display.state().contrast), 128);
    assert!(!rig.read("status").contains("assumed: contrast"));
    assert!(rig.stop(Signal::SIGTERM).success());
    rig.expect_glass(&["Bye"]);
}

#[test]
fn signals_and_umount_end_it_cleanly_with_the_last_text_shown() {
    let mut rig = Rig::unmounted(spec("VK202-25"));
    for signal in [Some(Signal::SIGINT), Some(Signal::SIGTERM), None] {
        rig.start(&[]);
        rig.write("text", format!("{signal:?}"));
        match signal {
            Some(signal) => rig.daemon().signal(signal),
            // Another test's child may hold our descriptor for the moment between fork and exec.
            None => wait_for("umount", || {
                Process::spawn(Command::new("fusermount3").arg("-u").arg(&rig.dir)).wait().success()
            }),
        }
        assert!(rig.daemon().wait().success());
        assert!(!is_mounted(&rig.dir) && !rig.dir.exists());
        rig.expect_glass(&[&format!("{signal:?}")]);
    }
}

#[test]
fn no_relay_clicks_at_a_restart_but_a_timed_one_goes_off() {
    for model in ["LK162-12", "VK204-25"] {
        let mut rig = Rig::mount(model);
        rig.bash("echo 1 > gpo/1; echo 1h > gpo/2; sync gpo/2");
        assert!(rig.stop(Signal::SIGTERM).success());
        rig.expect("only the timed output to go off", |display| {
            display.state().outputs[..2] == [true, false]
        });

        let clicks = rig.display(Display::counters).output_changes;
        rig.start(&[]);
        rig.stop(Signal::SIGKILL);
        rig.start(&[]);
        rig.write("text", "again");
        rig.expect_glass(&["again"]);
        assert_eq!(rig.display(Display::counters).output_changes, clicks);
    }
}

#[test]
fn the_mount_and_its_readers_outlast_an_unplug() {
    let rig = Rig::mount("VK204-25");
    let reader = rig.run(&["cat", "keys"]);
    rig.bash("echo before > text; echo 1 > gpo/2");
    rig.port.unplug();
    wait_for("the display to be missed", || rig.read("info/connected") == "0\n");
    rig.write("rows/2", "while away");
    assert_eq!(fs::write(rig.path("gpo/3"), "1").unwrap_err().raw_os_error(), Some(libc::ENODEV));

    rig.port.with(|display, now| display.power_cycle(now));
    rig.port.replug().unwrap();
    rig.expect_glass(&["before", "while away"]);
    rig.expect("the outputs", |display| display.state().outputs[..3] == [false, true, false]);
    rig.tap(b'K');
    reader.wait_for_output("K\n");
}

#[test]
fn linger_unmounts_when_the_display_stays_away() {
    let mut rig = Rig::mount_with(spec("VK202-25"), &["--linger", "200ms"]);
    rig.port.unplug();
    assert!(rig.daemon().wait().success());
    assert!(!rig.dir.exists());
}

pub const NOBODY: [&str; 4] = ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"];

pub fn open_to_all(rig: &Rig) -> String {
    fs::set_permissions(rig.scratch.path(), Permissions::from_mode(0o777)).unwrap();
    // The build's own directory may be closed to other users.
    let copy = rig.scratch.path().join("lcdfs").to_str().unwrap().to_owned();
    Process::spawn(Command::new("cp").args([LCDFS, &copy])).finish();
    copy
}

#[test]
fn an_ordinary_user_is_told_how_to_get_access_and_then_mounts() {
    if !is_root() {
        return;
    }
    let rig = Rig::unmounted(spec("VK202-25"));
    let lcdfs = open_to_all(&rig);
    // In a mount namespace of its own, with a /dev/fuse of its own.
    let script = r#"cd "$1"; mkdir -p dev; mount -t tmpfs none dev; mknod -m "$2" dev/fuse c 10 229
        mount --bind dev/fuse /dev/fuse; chgrp dialout tty; chmod 660 tty
        exec setpriv --reuid=65534 --regid=65534 --groups="$3" sh -c '
            "$0" mount tty lcd & while kill -0 $! && ! [ -e lcd/text ]; do sleep 0.02; done
            echo mine > lcd/text && kill $!; wait $!' "$0""#;
    let attempt = |fuse_mode, group| {
        let scratch = rig.scratch.path().to_str().unwrap();
        Process::spawn(
            Command::new("unshare")
                .args(["-m", "sh", "-ec", script, &lcdfs, scratch, fuse_mode, group]),
        )
    };
    assert!(attempt("600", "dialout").failure(1).contains("sudo chmod 666 /dev/fuse"));
    assert!(attempt("666", "65534").failure(1).contains("sudo usermod -aG dialout $USER"));
    attempt("666", "dialout").finish();
    rig.expect_glass(&["mine"]);
    assert!(!rig.dir.exists());
}

#[test]
fn a_group_may_use_all_but_what_saves_and_others_nothing() {
    if !is_root() {
        return;
    }
    let mut rig = Rig::unmounted(spec("VK204-25"));
    open_to_all(&rig);
    let try_as = |rig: &Rig, groups: &str, line: &str| {
        let mut command = Command::new(NOBODY[0]);
        command.args(&NOBODY[1..3]).args([
            groups,
            "sh",
            "-c",
            &format!("cd {} && {line}", rig.dir.display()),
        ]);
        Process::spawn(&mut command).wait().success()
    };
    rig.start(&[]);
    assert!(!try_as(&rig, "--groups=dialout", "echo no > text"));
    rig.stop(Signal::SIGTERM);

    rig.start(&["--group", "dialout"]);
    assert!(try_as(
        &rig,
        "--groups=dialout",
        "cat baud && mkdir screens/a && echo member > screens/a/text"
    ));
    for line in [
        "echo 9600 > baud",
        "echo 1 > saved/brightness",
        "echo x > raw",
        "chmod 666 raw; echo x > raw",
    ] {
        assert!(!try_as(&rig, "--groups=dialout", line), "{line}");
    }
    assert!(!try_as(&rig, NOBODY[3], "cat text"));
    rig.expect_glass(&["member"]);
}
