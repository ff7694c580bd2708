//! Living beside others: a second lcdfs, a log that nobody reads, and a program on the port.

use std::fs::{self, File, Permissions};
use std::io::{Read, Write};
use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};
use std::path::Path;
use std::process::Command;

use nix::sys::signal::Signal;
use nix::sys::stat::Mode;

use crate::lcdd::lcdd;
use crate::lifecycle::{NOBODY, open_to_all};
use crate::rig::{LCDFS, Process, Rig, is_mounted, is_root, spec, wait_for};
use crate::simulator::free_port;

/// Unmounts lazily. The open file keeps the daemon alive.
fn pull_away(rig: &Rig) -> File {
    let file = File::open(rig.path("text")).unwrap();
    Process::spawn(Command::new("fusermount3").arg("-uz").arg(&rig.dir)).finish();
    file
}

#[test]
fn a_mount_that_was_pulled_away_leaves_its_successor_alone() {
    let mut first = Rig::mount("VK202-25");
    let _file = pull_away(&first);
    let mut second = Rig::unmounted(spec("VK204-25"));
    second.dir = first.dir.clone();
    second.start(&[]);
    assert!(first.stop(Signal::SIGTERM).success());
    second.write("text", "still here");
    second.expect_glass(&["still here"]);
}

#[test]
fn a_directory_that_another_has_made_stays() {
    let mut rig = Rig::mount("VK202-25");
    let _file = pull_away(&rig);
    fs::remove_dir(&rig.dir).unwrap();
    fs::create_dir(&rig.dir).unwrap();
    assert!(rig.stop(Signal::SIGTERM).success());
    assert!(rig.dir.exists());
}

#[test]
fn of_several_started_at_once_exactly_one_mounts() {
    let rigs = [(); 3].map(|()| Rig::unmounted(spec("VK204-25")));
    let mut daemons = Vec::from(rigs.each_ref().map(|rig| rigs[0].spawn(&rig.device(), &[])));
    wait_for("each to speak", || daemons.iter().all(|daemon| daemon.stderr().ends_with('\n')));
    let winner = daemons.iter().position(|it| it.stderr().contains("is mounted at")).unwrap();
    let mounted = daemons.remove(winner);
    for loser in daemons {
        assert!(loser.failure(1).contains("mounted here already"));
    }
    rigs[0].write("text", "won");
    rigs[winner].expect_glass(&["won"]);
    drop(mounted);
    assert!(!is_mounted(&rigs[0].dir) && !rigs[0].dir.exists());
}

/// Runs lcdfs with a full pipe for its log, and gives that pipe's end for reading.
fn with_full_log(rig: &Rig, args: &[&str]) -> (Process, File) {
    let path = rig.scratch.path().join("log");
    nix::unistd::mkfifo(&path, Mode::S_IRWXU).unwrap();
    let mut options = File::options();
    let mut pipe =
        options.read(true).write(true).custom_flags(libc::O_NONBLOCK).open(&path).unwrap();
    while pipe.write(b"\n").is_ok() {}
    let mut command = Command::new("sh");
    command.args(["-c", "exec \"$@\" 2> \"$0\""]).arg(path).arg(LCDFS).args(args);
    (Process::spawn(command.env("RUST_LOG", "trace")), pipe)
}

#[test]
fn a_log_that_is_full_or_closed_holds_up_neither_files_nor_exit() {
    for is_closed in [false, true] {
        let rig = Rig::unmounted(spec("VK204-25"));
        let (mut daemon, pipe) =
            with_full_log(&rig, &["mount", &rig.device(), rig.dir.to_str().unwrap()]);
        wait_for("the mount", || is_mounted(&rig.dir));
        let _pipe = (!is_closed).then_some(pipe);
        rig.bash("! echo bad > brightness; echo alive > text");
        rig.expect_glass(&["alive"]);
        daemon.signal(Signal::SIGTERM);
        assert!(daemon.wait().success());
    }
}

#[test]
fn the_lcdproc_server_drops_and_counts_the_lines_that_nobody_reads() {
    let (rig, port) = (Rig::mount("VK204-25"), free_port());
    let args = ["lcdproc", "--dir", rig.dir.to_str().unwrap(), "--listen", &port.to_string()];
    let (_server, mut pipe) = with_full_log(&rig, &args);
    let mut client = crate::lcdproc::Client::connect(port);
    client.say("hello");
    client.reply();
    for _ in 0..8000 {
        client.say("nonesuch");
        assert!(client.reply().starts_with("huh?"));
    }
    let mut log = Vec::new();
    wait_for("the count", || {
        let error = pipe.read_to_end(&mut log).unwrap_err();
        assert_eq!(error.kind(), std::io::ErrorKind::WouldBlock);
        String::from_utf8_lossy(&log).contains("lines dropped: ")
    });
    let log = String::from_utf8(log).unwrap();
    let dropped: usize = log.trim_end().rsplit(' ').next().unwrap().parse().unwrap();
    assert_eq!(log.matches("huh?").count() + dropped, 8000);
}

#[test]
fn a_client_says_when_too_many_files_are_open() {
    let rig = Rig::mount("VK204-25");
    // With one handle left, the menu gets as far as making its screen.
    for spare in ["", "exec {last}<&-; until : < text; do :; done;"] {
        let script = format!(
            "ulimit -n 4096; while exec {{fd}}< text; do last=$fd; done 2> /dev/null
             {spare} {LCDFS} menu Yes"
        );
        let message = rig.run(&["bash", "-c", &script]).failure(1);
        assert!(message.contains("too many files are open"), "{message}");
    }
}

fn probe_as_nobody(rig: &Rig, lcdfs: &str) -> Process {
    fs::set_permissions(rig.device(), Permissions::from_mode(0o666)).unwrap();
    Process::spawn(Command::new(NOBODY[0]).args(&NOBODY[1..]).args([lcdfs, "probe", &rig.device()]))
}

#[test]
fn an_ordinary_user_notices_lcdd_on_its_port_and_on_no_other() {
    if !is_root() {
        return;
    }
    let (rig, other) = (Rig::unmounted(spec("LK204-25:old")), Rig::unmounted(spec("VK204-25")));
    let lcdfs = open_to_all(&rig);
    let (server, port) = lcdd(rig.scratch.path(), Path::new(&rig.device()));
    drop(crate::lcdproc::Client::connect(port));
    let message = probe_as_nobody(&rig, &lcdfs).failure(1);
    assert!(message.contains(&format!("in use by LCDd (pid {})", server.child.id())), "{message}");
    probe_as_nobody(&other, &lcdfs).finish();
}

#[test]
fn a_lock_file_counts_while_its_process_lives_and_the_service_sees_any_holder() {
    if !is_root() {
        return;
    }
    let rig = Rig::unmounted(spec("VK204-25"));
    let (lcdfs, device) = (open_to_all(&rig), fs::canonicalize(rig.device()).unwrap());
    fs::set_permissions(&device, Permissions::from_mode(0o666)).unwrap();
    let holder =
        Process::spawn(Command::new("sh").args(["-c", "exec sleep 60 < \"$0\"", &rig.device()]));
    holder.wait_until_blocked_on(&device);
    let pid = holder.child.id();
    // In a mount namespace with a /var/lock and an /etc of its own.
    let run = |command: &str| {
        let script = format!(
            r#"mount -t tmpfs none /var/lock; printf '%10d\n' {pid} > /var/lock/LCK..pts_${{1##*/}}
            mount -t tmpfs none /etc; echo "display.rack.device = '$1'" > /etc/lcdfs.toml; {command}"#
        );
        Process::spawn(
            Command::new("unshare").args(["-m", "sh", "-ec", &script, &lcdfs]).arg(&device),
        )
    };
    let commands = [&format!("{} $0 probe $1", NOBODY.join(" ")), "$0 service vacant rack"];
    for command in commands {
        let message = run(command).failure(1);
        assert!(message.contains(&format!("(pid {pid})")), "{message}");
    }
    drop(holder);
    for command in commands {
        run(command).finish();
    }
}

#[test]
fn a_page_waits_out_a_closed_directory_but_not_a_mount_that_refuses_it() {
    if !is_root() {
        return;
    }
    let mut rig = Rig::unmounted(spec("VK204-25"));
    let (lcdfs, dir) = (open_to_all(&rig), rig.dir.clone());
    let stats_as_nobody = |groups: &str| {
        let mut command = Command::new(NOBODY[0]);
        command.args(&NOBODY[1..3]).args([groups, &lcdfs, "stats", "--row", "hello"]);
        Process::spawn(command.env("LCDFS_DIR", &dir))
    };
    fs::create_dir_all(&dir).unwrap();
    fs::set_permissions(&dir, Permissions::from_mode(0o700)).unwrap();
    let member = stats_as_nobody("--groups=dialout");
    wait_for("it to wait", || member.stderr().contains("waiting for a display"));
    fs::set_permissions(&dir, Permissions::from_mode(0o755)).unwrap();
    rig.start(&["--group", "dialout"]);
    rig.expect_glass(&["hello"]);
    let message = stats_as_nobody("--clear-groups").failure(1);
    assert!(message.contains("join the group"), "{message}");
}
