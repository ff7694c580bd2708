//! A child, and what the kernel has counted of it.

use std::fs;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::process::{Child, Command, Stdio};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use nix::sys::signal::{Signal, kill};
use nix::time::ClockId;
use nix::unistd::Pid;

/// Only a run that fails waits this long.
pub const PATIENCE: Duration = Duration::from_secs(30);

/// A child that is being spawned holds every open descriptor for a moment, and so a port too.
static SPAWNING: Mutex<()> = Mutex::new(());

pub fn free_address() -> SocketAddr {
    let _alone = SPAWNING.lock();
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
    listener.local_addr().unwrap()
}

/// It is ended when this is dropped.
pub struct Process(pub Child);

/// The number after `name` in a file such as /proc/self/status.
fn field(status: &str, name: &str) -> f64 {
    let rest = status.lines().find_map(|line| line.strip_prefix(name)).expect(name);
    rest.split_whitespace().next().unwrap().parse().unwrap()
}

impl Process {
    pub fn spawn(command: &mut Command) -> Process {
        let _alone = SPAWNING.lock();
        let child = command.stdin(Stdio::piped()).stdout(Stdio::null()).spawn();
        Process(child.unwrap_or_else(|error| panic!("{command:?}: {error}")))
    }

    /// Tries again and again, for as long as the child lives.
    pub fn wait_for<T>(&mut self, what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
        let start = Instant::now();
        loop {
            if let Some(result) = attempt() {
                return result;
            }
            assert!(self.0.try_wait().unwrap().is_none(), "the process ended before {what}");
            assert!(start.elapsed() < PATIENCE, "waited in vain for {what}");
            std::thread::sleep(Duration::from_micros(500));
        }
    }

    /// In microseconds, with that of the threads that have ended.
    pub fn cpu_time(&self) -> f64 {
        let clock = ClockId::pid_cpu_clock_id(Pid::from_raw(self.0.id() as i32)).unwrap();
        Duration::from(clock.now().unwrap()).as_secs_f64() * 1e6
    }

    pub fn wake_ups(&self) -> f64 {
        let threads = fs::read_dir(format!("/proc/{}/task", self.0.id())).unwrap();
        let statuses = threads.map(|task| fs::read_to_string(task.unwrap().path().join("status")));
        statuses.map(|status| field(&status.unwrap(), "voluntary_ctxt_switches:")).sum()
    }

    /// What no file holds and no other process shares, in megabytes of a million bytes.
    pub fn private_memory(&self) -> f64 {
        let status = fs::read_to_string(format!("/proc/{}/status", self.0.id())).unwrap();
        field(&status, "RssAnon:") * 1024.0 / 1e6
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let is_running = |child: &mut Child| matches!(child.try_wait(), Ok(None));
        // SIGTERM first, so that a mount is taken away.
        if is_running(&mut self.0) {
            _ = kill(Pid::from_raw(self.0.id() as i32), Signal::SIGTERM);
        }
        let start = Instant::now();
        while is_running(&mut self.0) && start.elapsed() < Duration::from_secs(2) {
            std::thread::sleep(Duration::from_millis(2));
        }
        _ = self.0.kill();
        _ = self.0.wait();
    }
}
