//! Reading the keypad through the kernel.

use std::fs;

use nix::sys::signal::Signal;

use crate::rig::{Rig, wait_for};

#[test]
fn every_open_reader_gets_every_key() {
    let rig = Rig::mount("VK204-25");
    let python = "
import os, select
fd = os.open('keys', os.O_RDONLY | os.O_NONBLOCK)
epoll = select.epoll(); epoll.register(fd, select.EPOLLIN | select.EPOLLET)
while WAIT:
    try:
        while True: os.write(1, os.read(fd, 99))
    except BlockingIOError: pass
";
    let (select, epoll) = (
        python.replace("WAIT", "select.select([fd], [], [])"),
        python.replace("WAIT", "epoll.poll()"),
    );
    let programs: &[&[&str]] = &[
        &["cat", "keys"],
        &["busybox", "cat", "keys"],
        &["dd", "if=keys", "bs=1"],
        &["bash", "-c", "while read -r key; do echo $key; done < keys"],
        &["dash", "-c", "while read -r key; do echo $key; done < keys"],
        &["python3", "-uc", "for key in open('keys'): print(key, end='')"],
        &["python3", "-c", &select],
        &["python3", "-c", &epoll],
    ];
    let readers: Vec<_> = programs.iter().map(|program| rig.run(program)).collect();
    readers.iter().for_each(|reader| reader.wait_until_blocked_on(&rig.path("keys")));
    let mut expected = String::new();
    for (key, line) in [(b'A', "A\n"), (0x1b, "0x1b\n"), (b'Y', "Y\n")] {
        rig.tap(key);
        expected += line;
        readers.iter().for_each(|reader| reader.wait_for_output(&expected));
    }
    readers.iter().for_each(|reader| assert_eq!(reader.stdout(), expected));
}

#[test]
fn a_lone_read_in_a_loop_misses_no_key() {
    let rig = Rig::mount("VK204-25");
    for read in ["read -r key < keys", "key=; until [ \"$key\" ]; do key=$(cat next_key); done"] {
        let script = rig.run(&[
            "bash",
            "-c",
            &format!("echo ready; for i in 1 2 3 4 5; do {read}; echo -n $key; done"),
        ]);
        script.wait_for_output("ready");
        b"HELLO".iter().for_each(|&key| rig.tap(key));
        assert_eq!(script.finish(), "ready\nHELLO");
    }
    assert_eq!(rig.bash("cat next_key; busybox cat next_key"), "");
}

/// How often the threads of a process have gone to sleep or been preempted.
fn switches(pid: u32) -> Vec<String> {
    let tasks = fs::read_dir(format!("/proc/{pid}/task")).unwrap().flatten();
    let status: String = tasks
        .map(|task| fs::read_to_string(task.path().join("status")).unwrap_or_default())
        .collect();
    status
        .lines()
        .filter(|line| line.contains("ctxt_switches") || line.starts_with("State"))
        .map(str::to_owned)
        .collect()
}

#[test]
fn a_blocked_reader_wakes_nobody_and_holds_up_no_other_file() {
    let mut rig = Rig::mount("VK204-25");
    let reader = rig.run(&["cat", "keys"]);
    reader.wait_until_blocked_on(&rig.path("keys"));
    rig.bash("echo meanwhile > text; sync text");
    rig.expect_glass(&["meanwhile"]);

    // Any tick of up to two seconds would show in every window of this length.
    let pids = [rig.daemon().child.id(), reader.child.id()];
    let mut quiet_since = (std::time::Instant::now(), pids.map(switches));
    wait_for("two seconds without a wake-up", || {
        if pids.map(switches) != quiet_since.1 {
            quiet_since = (std::time::Instant::now(), pids.map(switches));
        }
        quiet_since.0.elapsed().as_secs() >= 2
    });
    assert!(quiet_since.1.concat().iter().all(|line| !line.contains("running")));
}

#[test]
fn a_signal_ends_a_blocked_read() {
    let rig = Rig::mount("VK204-25");
    for signal in [Signal::SIGTERM, Signal::SIGKILL] {
        let mut reader = rig.run(&["cat", "keys"]);
        reader.wait_until_blocked_on(&rig.path("keys"));
        reader.signal(signal);
        assert_eq!(
            std::os::unix::process::ExitStatusExt::signal(&reader.wait()),
            Some(signal as i32)
        );
    }
    let script = "
import signal
signal.signal(signal.SIGALRM, signal.default_int_handler); signal.setitimer(signal.ITIMER_REAL, 0.1)
try: open('keys').readline()
except KeyboardInterrupt: print('interrupted')
";
    assert_eq!(rig.run(&["python3", "-c", script]).finish(), "interrupted\n");
}

#[test]
fn readers_get_end_of_file_at_exit() {
    let mut rig = Rig::mount("VK204-25");
    let readers = ["keys", "keypad/events"].map(|file| (rig.run(&["cat", file]), file));
    readers.iter().for_each(|(reader, file)| reader.wait_until_blocked_on(&rig.path(file)));
    assert!(rig.stop(Signal::SIGTERM).success());
    for (reader, _) in readers {
        assert_eq!(reader.finish(), "");
    }
}
