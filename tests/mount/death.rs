//! However lcdfs ends, no caller is left waiting and the next start works.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use nix::sys::signal::Signal;

use crate::rig::{Process, Rig, is_mounted, scaled, spec, wait_for};

fn blocked_reader(rig: &Rig) -> Process {
    let reader = rig.run(&["cat", "keys"]);
    reader.wait_until_blocked_on(&rig.path("keys"));
    reader
}

#[test]
fn after_kill_9_readers_end_and_the_next_start_clears_the_stale_mount() {
    let mut rig = Rig::mount("VK204-25");
    let (mut reader, _still_open) = (blocked_reader(&rig), File::open(rig.path("text")).unwrap());
    rig.stop(Signal::SIGKILL);
    assert!(!reader.wait().success());
    assert_eq!(fs::read(rig.path("text")).unwrap_err().raw_os_error(), Some(libc::ENOTCONN));

    rig.start(&[]);
    rig.write("text", "risen");
    rig.expect_glass(&["risen"]);
    assert!(rig.stop(Signal::SIGTERM).success());
    assert!(!is_mounted(&rig.dir));
}

/// Panics in whichever thread logs a warning.
struct Tripwire;

impl log::Log for Tripwire {
    fn enabled(&self, _: &log::Metadata) -> bool {
        true
    }

    fn log(&self, record: &log::Record) {
        assert!(!record.target().starts_with("lcdfs"), "tripped by: {}", record.args());
    }

    fn flush(&self) {}
}

/// The program has no way to be made to panic, so this test starts itself again as the daemon.
#[test]
fn a_panic_in_any_thread_unmounts_and_exits_with_1() {
    if let Some(scratch) = std::env::var_os("LCDFS_TRIPWIRE") {
        log::set_logger(&Tripwire).unwrap();
        log::set_max_level(log::LevelFilter::Warn);
        let scratch = Path::new(&scratch);
        return support::serve(&scratch.join("tty"), &scratch.join("lcd"));
    }
    // A refusal is logged by the thread that serves files, and an unplug by the main one.
    let triggers: [fn(&Rig); 2] =
        [|rig| drop(fs::write(rig.path("brightness"), "x").unwrap_err()), |rig| rig.port.unplug()];
    for trigger in triggers {
        let rig = Rig::unmounted(spec("VK204-25"));
        let mut command = Command::new(std::env::current_exe().unwrap());
        command.args(["--exact", "--nocapture", std::thread::current().name().unwrap()]);
        let daemon = Process::spawn(command.env("LCDFS_TRIPWIRE", rig.scratch.path()));
        rig.expect_glass(&[]);
        let mut reader = blocked_reader(&rig);
        trigger(&rig);
        assert!(daemon.failure(1).contains("tripped by"));
        assert!(!reader.wait().success());
        assert!(!is_mounted(&rig.dir));
    }
}

/// The promise is a second. The quick form allows for a loaded machine, but not for waiting out a
/// mute display or the saves, which takes longer than either.
fn expect_a_quick_end(rig: &mut Rig, what: &str) {
    let start = Instant::now();
    assert!(rig.stop(Signal::SIGTERM).success(), "{what}");
    println!("SIGTERM {what}: {:.0?}", start.elapsed());
    assert!(start.elapsed() < Duration::from_millis(scaled(2500, 1000)), "{what}");
    assert!(!is_mounted(&rig.dir));
}

#[test]
fn sigterm_ends_it_and_shows_the_goodbye_whoever_has_files_open() {
    let mut rig = Rig::mount_with(spec("VK204-25"), &["--goodbye", "Goodbye"]);
    rig.bash("echo 1h > gpo/1; mkdir screens/held");
    let reader = blocked_reader(&rig);
    let mut writer = rig.run(&["sh", "-c", "exec 3> text; while echo flood >&3; do :; done"]);
    let _open =
        ["text", "screens/held/hold", "raw"].map(|file| File::create(rig.path(file)).unwrap());
    rig.expect("the flood", |display| display.glass()[3].starts_with("flood"));

    expect_a_quick_end(&mut rig, "with files open");
    assert_eq!(reader.finish(), "");
    writer.wait();
    rig.expect_glass(&["Goodbye"]);
    rig.expect("the timed output to be off", |display| !display.state().outputs[0]);
}

#[test]
fn sigterm_waits_neither_for_a_mute_display_nor_for_a_hundred_saves() {
    for is_mute in [true, false] {
        let mut rig = Rig::mount("VK204-25");
        rig.port.with(|display, _| display.quirks_mut().mute = is_mute);
        let mut file = File::create(rig.path("saved/wrap")).unwrap();
        let writer = std::thread::spawn(move || file.write(&b"1\n0\n".repeat(50)));
        wait_for("a save to begin", || rig.display(|display| !display.state().auto_transmit));

        expect_a_quick_end(&mut rig, if is_mute { "with a mute display" } else { "amid saves" });
        assert!(writer.join().unwrap().is_err());
        assert!(rig.daemon().stderr().contains("unfinished"));
        rig.expect("Remember off", |display| display.backlog() == 0 && !display.state().remember);
    }
}
