//! Crowds, floods and long runs. `scripts/stress` runs them at their full size.

use std::fs::{self, File};
use std::io::Write;
use std::os::unix::fs::OpenOptionsExt;
use std::time::Instant;

use nix::sys::signal::Signal;
use support::sim::{Simulated, Spec};

use crate::rig::{Process, Rig, scaled, spec, wait_for};

/// A fixed sequence that looks random.
fn dice() -> impl FnMut(usize) -> usize {
    let mut state = 6u32;
    move |sides| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (state >> 16) as usize % sides
    }
}

/// Makes a module of these tests for one family's model.
macro_rules! family {
    ($family:ident, $model:literal, replugs: $replugs:literal) => {
        mod $family {
            #[test]
            fn in_a_crowd_that_is_killed_at_random_every_reader_gets_every_key_once_and_in_order() {
                super::crowd($model);
            }

            #[test]
            fn memory_stays_flat_under_text_and_opens() {
                super::text_and_opens($model);
            }

            #[test]
            fn replugs_leak_no_descriptor_and_flood_no_log() {
                super::replugs($model, super::scaled(1 + $replugs / 200, $replugs));
            }
        }
    };
}

family!(matrix_orbital, "VK204-25", replugs: 1000);
// It takes three seconds to start.
family!(crystalfontz, "CFA635", replugs: 100);
family!(hd44780, "pi-plate", replugs: 1000);
family!(oled, "ssd1306", replugs: 1000);
// A frame takes it seconds.
family!(turing, "turing-a", replugs: 30);

type AnyRig = Rig<dyn Simulated>;

/// A simulator can read only the smallest font.
fn mount(model: &str) -> AnyRig {
    Rig::mount_any_with(model, if model == "turing-a" { &["--size=80x40"] } else { &[] })
}

/// A display without keys gets only the writers.
fn crowd(model: &str) {
    let (crowd, rounds, keys_a_round) = scaled((8, 2, 100), (100, 40, 250));
    let rig = mount(model);
    let keys = rig.display(|display| display.keypad().keys);
    let reader_count = if keys.is_empty() { 0 } else { crowd };
    let mut readers: Vec<Process> = (0..reader_count).map(|_| rig.run(&["cat", "keys"])).collect();
    readers.iter().for_each(|reader| reader.wait_until_blocked_on(&rig.path("keys")));
    let script = "while echo $$ $((n += 1)) > $0; do :; done";
    let files = ["text", "rows/1", "rows/2", "alert"].into_iter().cycle();
    let mut writers: Vec<Process> =
        files.take(crowd).map(|file| rig.run(&["sh", "-c", script, file])).collect();

    // Polled buttons are slower, and one that is down at the first poll was not pressed for us.
    let keys_a_round = if rig.bus.is_some() { keys_a_round / 10 } else { keys_a_round };
    if let Some(bus) = rig.bus.as_ref().filter(|_| !keys.is_empty()) {
        let polls = || bus.transactions().iter().filter(|it| it.is_read).count();
        let before = polls();
        wait_for("the buttons to be polled", || polls() > before + 2);
    }
    let (mut roll, mut pressed, mut key) = (dice(), String::new(), 0);
    for _ in 0..rounds {
        for _ in (0..keys_a_round).filter(|_| !keys.is_empty()) {
            key = (key + 1 + roll(keys.len() - 1)) % keys.len();
            let (code, name) = &keys[key];
            pressed += &format!("{name}\n");
            rig.port.with(|display, now| display.press(now, *code));
            if rig.bus.is_some() {
                wait_for("a poll to find the key", || readers[0].stdout().len() >= pressed.len());
            }
            rig.port.with(|display, now| display.release(now, *code));
        }
        for crowd in [&mut readers, &mut writers].into_iter().filter(|crowd| !crowd.is_empty()) {
            crowd.swap_remove(roll(crowd.len())).signal(Signal::SIGKILL);
        }
        // A reader may fall only 1,024 keys behind.
        for reader in &readers {
            wait_for("a reader to catch up", || reader.stdout().len() >= pressed.len());
        }
        let version = rig.display(|display| display.glass_version());
        rig.expect("the glass to move", |display| display.glass_version() > version);
    }
    assert!(readers.iter().all(|reader| reader.stdout() == pressed));
    assert!(writers.iter_mut().all(Process::is_running));
    let (readers, keys) = (readers.len(), pressed.lines().count());
    println!("{model}: {readers} of {reader_count} readers lived, and each got {keys} keys");

    drop(writers);
    rig.bash(": > alert; echo the last word > text");
    rig.expect_glass(&["the last word"]);
}

/// A leak shows in every round of steps, whereas a buffer that fills grows only in the first few.
/// The long form then takes `long` steps more.
fn expect_flat_memory(rig: &AnyRig, what: &str, steps: Steps, mut step: impl FnMut(usize)) {
    let memory = || rig.daemon.as_ref().unwrap().memory("RssAnon");
    let mut growth = |count: usize| {
        let before = memory();
        (0..count).for_each(&mut step);
        let growth = memory().saturating_sub(before);
        println!("{what}: {before} KiB, and {growth} KiB more after {count} steps");
        growth
    };
    assert!((0..5).any(|_| growth(steps.round) <= 4), "{what}: it grows in every round");
    if scaled(false, true) {
        // A frame takes a Turing screen seconds, so its buffers are not full after a round.
        assert!((0..2).any(|_| growth(steps.long) <= 128), "{what}: it grows in every long run");
    }
}

struct Steps {
    round: usize,
    long: usize,
}

fn text_and_opens(model: &str) {
    let rig = mount(model);
    let rows = rig.display(|display| display.description().rows);
    for (what, line) in
        [("lines", "Grüße from a log line, 21°C.\n"), ("no newline", "no end in sight ")]
    {
        let block = line.repeat((1 << 16) / line.len());
        let steps = Steps { round: 8, long: (1 << 30) / block.len() };
        let mut text = File::create(rig.path("text")).unwrap();
        let what = format!("{model}, {what}");
        expect_flat_memory(&rig, &what, steps, |_| text.write_all(block.as_bytes()).unwrap());
        writeln!(text, "{}the end", "\n".repeat(rows)).unwrap();
        rig.expect_glass(&[&vec![""; rows - 1][..], &["the end"]].concat());
    }

    // The least that one of the four kinds could leak in a round is 500 allocations of 32 bytes.
    let opens = Steps { round: 2000, long: 1_000_000 };
    let watched = if rig.path("keys").exists() { "keys" } else { "errors" };
    expect_flat_memory(&rig, &format!("{model}, opens"), opens, |count| match count % 4 {
        0 => rig.write("text", count.to_string()),
        1 => drop(File::open(rig.path(watched)).unwrap()),
        2 => {
            let refusal = fs::write(rig.path("backlight"), "too bright").unwrap_err();
            assert_eq!(refusal.raw_os_error(), Some(libc::EINVAL));
        }
        _ => drop(rig.read("status")),
    });
}

/// Nothing stands in for SPI, GPIO lines or a framebuffer, so these are simulated in the daemon.
#[test]
fn memory_stays_bounded_under_shapes_and_pictures_on_the_other_links() {
    for model in ["mini-pitft", "ssd1306:spi", "hd44780:gpio", "fb:32-bit"] {
        let scratch = tempfile::tempdir().unwrap();
        let path = |file: &str| scratch.path().join(file);
        let dir = scratch.path().to_str().unwrap();
        let mut daemon = Process::lcdfs(&["mount", &format!("sim:{model}"), dir]);
        wait_for("the mount", || path("text").exists());
        let (mut roll, has_pixels) = (dice(), path("image").exists());
        let mut step = |count: usize| {
            let (column, row, value) = (1 + roll(12), 1 + roll(3), roll(100));
            let verb = ["label", "meter", "gauge", "graph"][roll(4)];
            let (file, bytes) = match count % 20 {
                0 if has_pixels => ("image", format!("P3 2 1 99 {value} 0 0 0 99 {value}\n")),
                1 => ("text", format!("frame {value}")),
                _ => ("draw", format!("{verb} {column} {row} 5 2 {value}\n")),
            };
            fs::write(path(file), bytes).unwrap();
        };
        (0..200).for_each(&mut step);
        let before = daemon.memory("RssAnon");
        (0..scaled(400, 50_000)).for_each(step);
        // The cache of glyphs still fills, and each picture's thread comes and goes.
        let growth = daemon.memory("RssAnon").saturating_sub(before);
        println!("{model}, shapes: {before} KiB, and {growth} KiB more");
        assert!(growth <= 1024, "{model}");
        File::create(path("text")).and_then(|text| text.sync_all()).unwrap();
        assert_eq!(fs::read_to_string(path("errors")).unwrap(), "");
        daemon.signal(Signal::SIGTERM);
        assert!(daemon.wait().success(), "{model}");
    }
}

fn replugs(model: &str, replugs: usize) {
    let mut rig = mount(model);
    let pid = rig.daemon().child.id();
    let count = |what: &str| fs::read_dir(format!("/proc/{pid}/{what}")).unwrap().count();
    // The thread that serves the files starts after the mount has been announced.
    rig.read("status");
    let (before, start) = ((count("fd"), count("task")), Instant::now());
    for replug in 0..replugs {
        match &rig.bus {
            Some(bus) => bus.change(|adapter| adapter.is_loose = true),
            None => rig.port.unplug(),
        }
        rig.port.with(|display, now| display.power_cycle(now));
        rig.write("text", format!("replug {replug}"));
        wait_for("the loss", || rig.read("info/connected") == "0\n");
        match &rig.bus {
            Some(bus) => bus.change(|adapter| adapter.is_loose = false),
            // Each time under another name, as a USB adapter may be.
            None => rig.port.replug().unwrap(),
        }
        rig.expect_glass(&[&format!("replug {replug}")]);
    }
    wait_for("descriptors and threads as at the start", || (count("fd"), count("task")) == before);
    let lines = rig.daemon().stderr().lines().count() as u64;
    assert!(lines <= 22 + start.elapsed().as_secs() / 30, "{}", rig.daemon().stderr());
    println!(
        "{model}: {replugs} replugs, {} descriptors throughout, {lines} lines of log",
        before.0
    );
}

#[test]
fn a_flood_of_output_changes_is_sent_in_order_or_refused_and_text_still_moves() {
    let rig = Rig::mount_with(Spec { baud: 9600, ..spec("VK204-25") }, &["--refresh", "0"]);
    rig.port.with(|display, _| display.record());
    let mut options = File::options();
    options.write(true).custom_flags(libc::O_NONBLOCK);
    let open = |number| options.open(rig.path(&format!("gpo/{number}"))).unwrap();
    let mut outputs: Vec<(File, bool)> = (1..=6).map(|number| (open(number), false)).collect();
    let (mut roll, mut accepted, mut refused) = (dice(), Vec::new(), 0);
    let mut flood = || {
        for _ in 0..100 {
            let index = roll(6);
            let (file, is_on) = &mut outputs[index];
            match file.write_all(if *is_on { b"0" } else { b"1" }) {
                Ok(()) => {
                    *is_on = !*is_on;
                    accepted.push(vec![0xfe, 0x56 + u8::from(*is_on), index as u8 + 1]);
                }
                Err(error) => {
                    assert_eq!((error.raw_os_error(), *is_on), (Some(libc::EAGAIN), false));
                    refused += 1;
                }
            }
        }
        refused > 0
    };
    wait_for("a refusal", &mut flood);
    for round in 0..scaled(2, 100) {
        let text = format!("{round:02}").repeat(10);
        rig.write("text", &text);
        wait_for("text amid the flood", || flood() && rig.display(|d| d.glass()[0] == text));
    }

    let count = accepted.len() as u64;
    rig.expect("the last change", |display| display.counters().output_commands >= count);
    let log = rig.port.with(|display, _| display.take_log());
    let sent = log.into_iter().map(|logged| logged.bytes);
    assert!(sent.filter(|bytes| matches!(bytes[..], [0xfe, 0x56 | 0x57, _])).eq(accepted));
    println!("{count} changes were sent in order, and {refused} refused");
}

#[test]
fn a_port_that_stops_draining_is_given_up_and_taken_back() {
    let fastest = Spec { baud: 115_200, ..spec("VK204-25") };
    let mut rig = Rig::mount_with(fastest, &["--baud", "115200"]);
    rig.port.stall(true);
    // A second writer fills the port's queue, which at the wire's pace would take many seconds.
    let flags = libc::O_NONBLOCK | libc::O_NOCTTY;
    let mut options = File::options();
    let options = std::os::unix::fs::OpenOptionsExt::custom_flags(options.write(true), flags);
    let mut port = options.open(rig.port.path()).unwrap();
    while port.write(&[b' '; 64]).is_ok() {}
    drop(port);

    let mut frames = 0;
    wait_for("the port to be given up", || {
        frames += 1;
        rig.write("text", format!("{}", frames % 10).repeat(80));
        rig.read("info/connected") == "0\n"
    });
    wait_for("the log to say why", || rig.daemon().stderr().contains("stopped taking bytes"));
    rig.write("text", "flowing again");
    rig.port.stall(false);
    rig.expect_glass(&["flowing again"]);
    let counters = rig.display(|display| display.counters());
    assert_eq!((counters.saves, counters.output_commands), (0, 0));
}
