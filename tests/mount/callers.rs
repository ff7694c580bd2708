//! Callers that overlap, users that share a mount, and everyday tools.

use std::fs::{self, File};
use std::io::Write;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt};
use std::sync::Barrier;
use std::time::{Duration, SystemTime};

use nix::sys::signal::Signal;
use support::sim::Spec;

use crate::rig::{Process, Rig, is_root, spec, wait_for};

fn changes(rig: &Rig) -> u64 {
    rig.display(|display| display.counters().output_changes)
}

/// Starts one write that takes the wire for far longer than any test waits.
fn long_write(rig: &Rig) -> Process {
    let script = "import os, signal\nsignal.signal(signal.SIGUSR1, lambda *_: None)\n\
        print(os.write(os.open('gpo/1', os.O_WRONLY), b'1\\n0\\n' * 16000))";
    let writer = rig.run(&["python3", "-c", script]);
    wait_for("the writer to wait for room", || changes(rig) > 10);
    writer
}

#[test]
fn a_blocking_writer_waits_for_room_and_all_arrives() {
    let rig = Rig::mount("VK204-25");
    let mut output = File::create(rig.path("gpo/1")).unwrap();
    for value in [b"1\n", b"0\n"].repeat(100) {
        assert_eq!(output.write(value).unwrap(), 2);
    }
    assert_eq!(output.write(&b"1\n0\n".repeat(150)).unwrap(), 600);
    // The last value ends only at the close.
    rig.write("gpo/1", "1\n0\n".repeat(50) + "1");
    rig.expect("every change", |display| display.counters().output_changes == 601);
    rig.write("keypad/clear", "1\n".repeat(100));
    assert_eq!(rig.read("errors"), "");
}

#[test]
fn a_waiting_writer_holds_up_nobody_and_a_signal_gives_it_a_short_count() {
    let rig = Rig::mount_with(Spec { baud: 9600, ..spec("VK204-25") }, &[]);
    let inode = fs::metadata(rig.path("gpo/1")).unwrap().ino();
    rig.port.with(|display, _| display.record());
    let mut writer = long_write(&rig);
    rig.bash("echo 0 > gpo/1; echo 0 >> gpo/1; echo 1 > gpo/2");
    rig.expect("the other output", |display| display.state().outputs[1]);

    let mut options = File::options();
    let mut eager =
        options.write(true).custom_flags(libc::O_NONBLOCK).open(rig.path("gpo/1")).unwrap();
    assert_eq!(eager.metadata().unwrap().ino(), inode);
    assert_eq!(eager.write(b"1\n").unwrap_err().raw_os_error(), Some(libc::EAGAIN));

    assert!(writer.is_running());
    writer.signal(Signal::SIGUSR1);
    let count: u64 = writer.finish().trim().parse().unwrap();
    assert!(count < 64000 && count.is_multiple_of(2), "{count}");
    rig.write("gpo/3", "1");
    rig.expect("all before it", |display| display.state().outputs[2]);
    let log = rig.port.with(|display, _| display.take_log());
    let ons = log.iter().filter(|logged| logged.bytes == [0xfe, 0x57, 1]).count();
    assert_eq!(ons as u64, count.div_ceil(4));
}

#[test]
fn writers_of_one_saved_file_wait_side_by_side() {
    let rig = Rig::mount("VK204-25");
    let mut first = File::create(rig.path("saved/brightness")).unwrap();
    let many: String = (0..90).map(|round| ["64\n", "128\n"][round % 2]).collect();
    let start = Barrier::new(2);
    std::thread::scope(|scope| {
        let slow = scope.spawn(|| {
            start.wait();
            first.write_all(many.as_bytes()).unwrap();
        });
        start.wait();
        rig.expect("the first save", |display| display.counters().saves > 0);
        // Behind the kernel's lock, this would get its answer only after all the saves.
        rig.bash("! echo bad > saved/brightness");
        assert!(!slow.is_finished());
    });
}

#[test]
fn flock_holds_between_the_writers_of_a_file() {
    Rig::mount("VK204-25").bash(
        r#"taken() { flock -n "$@" && exit 9; [ $? = 1 ]; }
        for file in gpo/1 saved/brightness raw wrap; do
            exec 3>> $file 4>> $file 5>> $file
            flock 3; flock 3; taken 4; taken -s 4
            flock -s 3; flock -n -s 4; taken 5
            exec 3>&-; taken 5
            flock -u 4; flock -n 5; taken 4
            exec 4>&- 5>&-
        done"#,
    );
}

#[test]
fn a_wait_for_flock_ends_with_a_signal_or_with_the_holder() {
    let rig = Rig::mount("VK204-25");
    let holder = File::create(rig.path("gpo/1")).unwrap();
    holder.lock().unwrap();
    rig.bash("exec 3> gpo/1; flock -w 0.05 3 && exit 9; [ $? = 1 ]");
    let waiter = rig.run(&["bash", "-c", "exec 3> gpo/1; exec flock 3"]);
    let call = format!("/proc/{}/syscall", waiter.child.id());
    let in_flock = format!("{} ", libc::SYS_flock);
    wait_for("the wait", || fs::read_to_string(&call).unwrap().starts_with(&in_flock));
    drop(holder);
    waiter.finish();
}

#[test]
fn one_long_write_to_raw_is_taken_whole() {
    let rig = Rig::mount_with(Spec { baud: 115_200, ..spec("LK204-25") }, &[]);
    let bytes = [&b"\xfeH".repeat(6000)[..], b"\xfeXend"].concat();
    assert_eq!(File::create(rig.path("raw")).unwrap().write(&bytes).unwrap(), bytes.len());
    rig.expect_glass(&["end"]);
}

#[test]
fn one_member_uses_up_only_its_own_share() {
    if !is_root() {
        return;
    }
    let mut rig = Rig::unmounted(spec("VK204-25"));
    fs::set_permissions(rig.scratch.path(), fs::Permissions::from_mode(0o755)).unwrap();
    rig.start(&["--group", "dialout"]);
    let member = |uid: &str, script: &str| {
        let ids = ["setpriv", "--reuid", uid, "--regid=65534", "--groups=dialout"];
        rig.run(&[&ids[..], &["bash", "-c", script]].concat())
    };
    rig.bash("! echo 300 > brightness");
    let greedy = member(
        "65534",
        r#"ulimit -n 2048; n=0; while mkdir screens/$n; do ((++n)); done
        c=0; while printf -v name "\u4$(printf %x $((0xe00 + c)))"; echo 1 2 3 4 5 6 7 8 > chars/$name; do
            ((++c)); done
        for _ in {1..20}; do echo bad > wrap; done
        h=0; while exec {fd}< text; do ((++h)); done; echo $n $c $h; read"#,
    );
    greedy.wait_for_output("\n");
    assert_eq!(greedy.stdout(), "63 256 1024\n");
    let work = |name| {
        format!("mkdir screens/{name} && echo 1 2 3 4 5 6 7 8 > chars/{name} && echo 0 > gpo/1")
    };
    rig.bash(&work("r"));
    member("65533", &work("m")).finish();
    assert!(rig.read("errors").contains("300 is out of range"));
    // Nor can a member confirm another's menu.
    let press = "echo next > showing && cat screenshot.txt config.toml && echo E > keypad/press";
    assert!(member("65533", press).failure(1).contains("keypad/press: Permission denied"));
    assert_eq!(rig.bash("echo E > keypad/press; cat next_key next_key"), "E\n");
}

#[test]
fn a_screens_rows_outlive_rm_and_tar_can_write_its_text() {
    let rig = Rig::mount("VK204-25");
    rig.bash(
        "mkdir screens/x; exec 3> screens/x/rows/1; rm -rf screens/x/*; echo hi > screens/x/rows/2",
    );
    rig.expect_glass(&["", "hi"]);
    rig.bash(
        r#"mkdir -p "$SCRATCH"/a/screens/x; echo packed > "$SCRATCH"/a/screens/x/text
        tar cf "$SCRATCH"/a.tar -C "$SCRATCH"/a screens/x/text; tar xf "$SCRATCH"/a.tar"#,
    );
    rig.expect_glass(&["packed"]);
}

#[test]
fn a_numbered_picture_can_be_written_removed_and_read_again_and_again() {
    let rig = Rig::mount("VK204-25");
    for _ in 0..3 {
        rig.write("chars/0", "1 2 3 4 5 6 7 8\n");
        fs::remove_file(rig.path("chars/0")).unwrap();
        assert_eq!(rig.read("chars/0"), ".....\n".repeat(8));
    }
}

#[test]
fn grep_pushes_no_refusal_out_and_leaves_the_shared_pins_free() {
    let rig = Rig::mount("LK162-12");
    rig.bash("! echo 300 > brightness; ! grep -r nowhere .; echo 1 > gpo/1");
    assert!(rig.read("errors").contains("300 is out of range"));
    rig.expect("the output", |display| display.state().outputs[0]);
}

#[test]
fn tail_follows_errors_from_an_empty_list_and_from_a_full_one() {
    let rig = Rig::mount("VK204-25");
    for (first, lines) in [(300, "-n10"), (400, "-n0")] {
        let tail = rig.run(&["tail", "-s0.05", lines, "-f", "errors"]);
        let proc = format!("/proc/{}/wchan", tail.child.id());
        wait_for("tail to rest", || fs::read_to_string(&proc).unwrap().contains("nanosleep"));
        let values = first..first + 24;
        for value in values.clone() {
            fs::write(rig.path("brightness"), value.to_string()).unwrap_err();
        }
        tail.wait_for_output(&format!("{} is out of range", first + 23));
        let printed = tail.stdout();
        let sentences = printed.lines().map(|line| line.split_once(' ').unwrap().1);
        let sentence =
            |value| format!("brightness: {value} is out of range; write 0 to 255, or 0% to 100%");
        assert!(sentences.eq(values.map(sentence)), "{printed}");
        assert_eq!((tail.stderr(), rig.read("errors").lines().count()), (String::new(), 16));
    }
}

#[test]
fn a_files_time_is_that_of_its_last_change() {
    let rig = Rig::mount("VK204-25");
    let time = |file| fs::metadata(rig.path(file)).unwrap().modified().unwrap();
    let (text, brightness) = (time("text"), time("brightness"));
    assert_eq!(time("text"), text);
    rig.write("rows/1", "changed\n");
    let written = SystemTime::now();
    wait_for("time to pass", || written.elapsed().unwrap() > Duration::from_millis(100));
    let changed = time("text");
    assert!(text < changed && changed < written + Duration::from_millis(90));
    assert_eq!((time("text"), time("brightness")), (changed, brightness));
}

#[test]
fn every_poller_of_a_file_hears_of_each_change() {
    let script = "import os, select
files = [os.open('rows/1', os.O_RDONLY) for _ in range(20)]
poll = select.epoll()
for file in files: poll.register(file, select.EPOLLPRI | select.EPOLLET)
for text in ['one', 'two', 'three']:
    for file in files: os.pread(file, 99, 0)
    with open('text', 'w') as screen: screen.write(text)
    heard = set()
    while len(heard) < 20: heard |= {file for file, _ in poll.poll()}";
    Rig::mount("VK204-25").run(&["python3", "-c", script]).finish();
}

#[test]
fn record_locks_work_between_all_handles_of_a_file() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/mount/record_locks.py");
    let rig = Rig::mount("VK204-25");
    // The same checks hold on a local file, which shows that they ask for the right thing.
    let local = rig.scratch.path().join("local");
    fs::write(&local, "").unwrap();
    for file in [local.to_str().unwrap(), "gpo/1", "wrap", "screens/main/text"] {
        rig.run(&["python3", script, file]).finish();
    }
}

#[test]
fn a_user_can_lock_only_so_many_ranges() {
    let script = "import errno, fcntl, os
file = os.open('gpo/1', os.O_RDWR)
try:
    for count in range(2000): fcntl.lockf(file, fcntl.LOCK_EX, 1, 2 * count)
except OSError as error: print(count, errno.errorcode[error.errno])
fcntl.lockf(file, fcntl.LOCK_EX)
fcntl.lockf(file, fcntl.LOCK_UN, 1, 7)";
    let rig = Rig::mount("VK204-25");
    assert_eq!(rig.run(&["python3", "-c", script]).finish(), "1024 ENOLCK\n");
    assert!(rig.read("errors").contains("1024 ranges are locked already"));
}

#[test]
fn a_waiting_writer_holds_up_no_readers_close() {
    let rig = Rig::mount_with(Spec { baud: 9600, ..spec("VK204-25") }, &[]);
    let earlier = File::open(rig.path("gpo/1")).unwrap();
    let mut writer = long_write(&rig);
    drop(earlier);
    rig.bash("cat gpo/1");
    assert!(writer.is_running());
}
