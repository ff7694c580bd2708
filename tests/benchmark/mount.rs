//! lcdfs on a display of pixels, and the processor time that each write takes.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use nix::time::{ClockId, clock_gettime};
use tempfile::TempDir;

use crate::millis;
use crate::process::Process;

pub const LCDFS: &str = env!("CARGO_BIN_EXE_lcdfs");

/// lcdfs with `devices.c`, which is built in `scratch`.
pub fn with_plain_devices(scratch: &Path) -> Command {
    fs::write(scratch.join("devices.c"), include_str!("devices.c")).unwrap();
    let mut cc = Command::new("cc");
    cc.args(["-shared", "-fPIC", "-Wall", "-Werror", "-o", "devices.so", "devices.c"]);
    assert!(cc.current_dir(scratch).status().unwrap().success());
    let mut command = Command::new(LCDFS);
    command.env("LD_PRELOAD", scratch.join("devices.so"));
    command
}

/// RGB in which every pixel differs from that of the frame before.
pub fn whole_frame(width: usize, height: usize, number: usize) -> Vec<u8> {
    let color = |x: usize, y: usize| [(x + 64 * number) as u8, y as u8, (x + y) as u8];
    (0..width * height).flat_map(|at| color(at % width, at / width)).collect()
}

pub fn ppm(width: usize, height: usize, pixels: &[u8]) -> Vec<u8> {
    [format!("P6 {width} {height} 255\n").as_bytes(), pixels].concat()
}

/// The fields are dropped in their order, so the mount ends before its folder goes.
pub struct Mount {
    pub process: Process,
    folder: TempDir,
    /// The process's time at the end of the last write.
    counted: f64,
}

impl Mount {
    /// `words` are the device and its options.
    pub fn new(mut lcdfs: Command, words: &str) -> Mount {
        let folder = tempfile::tempdir().unwrap();
        lcdfs.arg("mount").args(words.split(' ')).arg(folder.path()).arg("--refresh=0");
        let mut process = Process::spawn(lcdfs.stderr(Stdio::null()));
        process.wait_for("lcdfs mounts", || folder.path().join("text").exists().then_some(()));
        Mount { counted: process.cpu_time(), process, folder }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Returns once the display has it. Gives the processor time of these calls, and all that the
    /// mount has used since the last write, in milliseconds.
    pub fn write(&mut self, name: &str, bytes: &[u8]) -> f64 {
        let own_time = || Duration::from(clock_gettime(ClockId::CLOCK_THREAD_CPUTIME_ID).unwrap());
        let start = own_time();
        let mut file = File::create(self.path(name)).unwrap();
        file.write_all(bytes).unwrap();
        file.sync_all().unwrap();
        drop(file);
        let writing = own_time() - start;
        let before = std::mem::replace(&mut self.counted, self.process.cpu_time());
        millis(writing) + (self.counted - before) / 1e3
    }
}
