//! A simulated display on a pty or a fake bus, and lcdfs running against it.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::Arc;
use std::time::{Duration, Instant};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use support::sim::{self, Display, Port, Simulated, Spec};
use tempfile::TempDir;

use crate::fake_bus::{Adapter, BUS, FakeBus};

pub const LCDFS: &str = env!("CARGO_BIN_EXE_lcdfs");

/// The three models of the manuals.
pub const MODELS: [&str; 3] = ["LK162-12", "VK202-25", "VK204-25"];

/// Only a test that fails waits this long.
pub const PATIENCE: Duration = Duration::from_secs(30);

/// `scripts/stress` turns each quick test into its long form.
pub fn scaled<T>(quick: T, long: T) -> T {
    if std::env::var_os("LCDFS_STRESS").is_some() { long } else { quick }
}

pub fn spec(model: &str) -> Spec {
    Spec::named(model).unwrap()
}

#[track_caller]
pub fn wait_for(what: &str, mut is_so: impl FnMut() -> bool) {
    let start = Instant::now();
    while !is_so() {
        assert!(start.elapsed() < PATIENCE, "waited in vain for {what}");
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// False, and loudly so, where a test cannot act as other users. In CI that is a failure.
pub fn is_root() -> bool {
    use std::io::Write;
    let is_root = nix::unistd::geteuid().is_root();
    if !is_root {
        assert!(std::env::var_os("CI").is_none(), "this test needs root");
        let thread = std::thread::current();
        // Past the harness, which would capture `eprintln`.
        _ = writeln!(std::io::stderr(), "SKIPPED, since it needs root: {}", thread.name().unwrap());
    }
    is_root
}

/// A child whose output goes to files. It is ended when this is dropped.
pub struct Process {
    pub child: Child,
    output: TempDir,
}

impl Process {
    pub fn spawn(command: &mut Command) -> Process {
        let output = tempfile::tempdir().unwrap();
        let file = |name| File::create(output.path().join(name)).unwrap();
        let child = command.stdin(Stdio::piped()).stdout(file("out")).stderr(file("err")).spawn();
        Process { child: child.unwrap_or_else(|error| panic!("{command:?}: {error}")), output }
    }

    pub fn lcdfs(args: &[&str]) -> Process {
        Process::spawn(Command::new(LCDFS).args(args))
    }

    fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.output.path().join(name)).unwrap()).into_owned()
    }

    pub fn stdout(&self) -> String {
        self.read("out")
    }

    pub fn stderr(&self) -> String {
        self.read("err")
    }

    /// A figure of `/proc/PID/status`, in KiB.
    pub fn memory(&self, name: &str) -> u64 {
        let status = fs::read_to_string(format!("/proc/{}/status", self.child.id())).unwrap();
        let figure = status.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(':'));
        figure.unwrap().trim_end_matches("kB").trim().parse().unwrap()
    }

    pub fn is_running(&mut self) -> bool {
        self.child.try_wait().unwrap().is_none()
    }

    pub fn signal(&mut self, signal: Signal) {
        if self.is_running() {
            kill(Pid::from_raw(self.child.id() as i32), signal).unwrap();
        }
    }

    #[track_caller]
    pub fn wait(&mut self) -> ExitStatus {
        wait_for("a process to end", || !self.is_running());
        self.child.wait().unwrap()
    }

    /// Waits for a success, and gives what it printed.
    #[track_caller]
    pub fn finish(mut self) -> String {
        assert!(self.wait().success(), "it failed: {}{}", self.stdout(), self.stderr());
        self.stdout()
    }

    /// Waits for a failure with this status, and gives its message.
    #[track_caller]
    pub fn failure(mut self, status: i32) -> String {
        assert_eq!(self.wait().code(), Some(status), "{}", self.stderr());
        self.stderr()
    }

    #[track_caller]
    pub fn wait_for_output(&self, text: &str) {
        wait_for(&format!("the output {text:?}"), || self.stdout().contains(text));
    }

    /// Waits until it has `path` open and sleeps, which for a reader is in its read.
    pub fn wait_until_blocked_on(&self, path: &Path) {
        let proc = PathBuf::from(format!("/proc/{}", self.child.id()));
        wait_for("a reader to block", || {
            let mut fds = fs::read_dir(proc.join("fd")).into_iter().flatten().flatten();
            fds.any(|fd| fs::read_link(fd.path()).is_ok_and(|file| file == path))
                && fs::read_to_string(proc.join("stat")).is_ok_and(|stat| stat.contains(") S "))
        });
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // SIGTERM first, so that a mount is taken away.
        self.signal(Signal::SIGTERM);
        let start = Instant::now();
        while self.is_running() && start.elapsed() < Duration::from_secs(5) {
            std::thread::sleep(Duration::from_millis(5));
        }
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

pub fn is_mounted(dir: &Path) -> bool {
    fs::read_to_string("/proc/self/mounts").unwrap().contains(&format!(" {} fuse", dir.display()))
}

pub struct Rig<D: Simulated + ?Sized = Display> {
    pub daemon: Option<Process>,
    pub port: Arc<Port<D>>,
    /// Only a display on I²C has one.
    pub bus: Option<FakeBus>,
    /// Where the files appear.
    pub dir: PathBuf,
    /// For the test's own files.
    pub scratch: TempDir,
}

impl Rig {
    pub fn mount(model: &str) -> Rig {
        Rig::mount_with(spec(model), &[])
    }

    pub fn mount_with(spec: Spec, args: &[&str]) -> Rig {
        let mut rig = Rig::unmounted(spec);
        rig.start(args);
        rig
    }

    pub fn unmounted(spec: Spec) -> Rig {
        let scratch = tempfile::tempdir().unwrap();
        let port = support::open_port(spec, Some(&scratch.path().join("tty"))).unwrap();
        Rig::around(Arc::new(port), None, scratch)
    }
}

impl Rig<dyn Simulated> {
    /// Mounts a model of any family, on the link that it usually has.
    pub fn mount_any(model: &str) -> Rig<dyn Simulated> {
        Rig::mount_any_with(model, &[])
    }

    pub fn mount_any_with(model: &str, args: &[&str]) -> Rig<dyn Simulated> {
        let (variant, scratch) = (sim::find(model).unwrap(), tempfile::tempdir().unwrap());
        let display = variant.build(Instant::now(), None);
        let bus = display.connector().address().map(|_| FakeBus::new(Adapter::default()));
        let port = match &bus {
            Some(bus) => bus.attach(display),
            None => Arc::new(Port::new(display, Some(&scratch.path().join("tty"))).unwrap()),
        };
        let mut rig = Rig::around(port, bus, scratch);
        let option = |(name, value): &(&str, &str)| format!("--{name}={value}");
        let options: Vec<String> = variant.options.iter().map(option).collect();
        rig.start(&[args, &options.iter().map(String::as_str).collect::<Vec<&str>>()].concat());
        rig
    }
}

impl<D: Simulated + ?Sized> Rig<D> {
    fn around(port: Arc<Port<D>>, bus: Option<FakeBus>, scratch: TempDir) -> Rig<D> {
        Rig { daemon: None, port, bus, dir: scratch.path().join("lcd"), scratch }
    }

    pub fn device(&self) -> String {
        match self.bus.as_ref().and(self.display(|display| display.connector().address())) {
            Some(address) => format!("i2c:{BUS}:{address:#x}"),
            None => self.port.path().to_str().unwrap().to_owned(),
        }
    }

    /// Runs `lcdfs mount` without waiting for it.
    pub fn spawn(&self, device: &str, args: &[&str]) -> Process {
        let mut lcdfs = self.bus.as_ref().map_or(Command::new(LCDFS), |bus| bus.command(LCDFS));
        lcdfs.env("XDG_STATE_HOME", self.scratch.path().join("state"));
        Process::spawn(lcdfs.args(["mount", device]).arg(&self.dir).args(args))
    }

    pub fn start(&mut self, args: &[&str]) {
        self.start_on(&self.device(), args);
    }

    pub fn start_on(&mut self, device: &str, args: &[&str]) {
        let mut daemon = self.spawn(device, args);
        wait_for("the mount", || {
            assert!(daemon.is_running(), "{}", daemon.stderr());
            daemon.stderr().contains("is mounted at")
        });
        self.daemon = Some(daemon);
    }

    pub fn daemon(&mut self) -> &mut Process {
        self.daemon.as_mut().unwrap()
    }

    pub fn stop(&mut self, signal: Signal) -> ExitStatus {
        self.daemon().signal(signal);
        self.daemon().wait()
    }

    pub fn path(&self, file: &str) -> PathBuf {
        self.dir.join(file)
    }

    /// Starts a program in the mount, with `$LCDFS_DIR` naming it and `$SCRATCH` a plain directory.
    pub fn run(&self, program: &[&str]) -> Process {
        let mut command = Command::new(program[0]);
        command.args(&program[1..]).current_dir(&self.dir).env("LC_ALL", "C.UTF-8");
        Process::spawn(command.env("LCDFS_DIR", &self.dir).env("SCRATCH", self.scratch.path()))
    }

    /// Runs a bash script in the mount, in which every command must succeed.
    #[track_caller]
    pub fn bash(&self, script: &str) -> String {
        self.run(&["bash", "-euc", script]).finish()
    }

    #[track_caller]
    pub fn read(&self, file: &str) -> String {
        fs::read_to_string(self.path(file)).unwrap()
    }

    #[track_caller]
    pub fn write(&self, file: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(file), bytes).unwrap();
    }

    pub fn display<T>(&self, look: impl FnOnce(&D) -> T) -> T {
        self.port.with(|display, _| look(display))
    }

    pub fn tap(&self, key: u8) {
        self.port.with(|display, now| display.tap(now, key));
    }

    #[track_caller]
    pub fn expect(&self, what: &str, is_so: impl Fn(&D) -> bool) {
        let came = self.port.wait_until(PATIENCE, is_so);
        assert!(came, "waited in vain for {what}; the glass shows {:?}", self.display(D::glass));
    }

    /// Waits until the glass shows these rows, and blanks after them and below.
    #[track_caller]
    pub fn expect_glass(&self, rows: &[&str]) {
        self.expect(&format!("{rows:?}"), |display| {
            let wanted = rows.iter().copied().chain(std::iter::repeat(""));
            display
                .glass()
                .iter()
                .zip(wanted)
                .all(|(row, wanted)| row.trim_end() == wanted.trim_end())
        });
    }
}

impl<D: Simulated + ?Sized> Drop for Rig<D> {
    fn drop(&mut self) {
        self.daemon = None;
        if is_mounted(&self.dir) {
            _ = Command::new("fusermount3").arg("-uz").arg(&self.dir).status();
        }
    }
}
