//! A stand-in for `/dev/i2c-1`, with simulated displays on it, for programs that run with
//! `preload.c`. The benchmark uses it too.

// Each user needs a part of it.
#![allow(dead_code)]

use std::io::{self, Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::Path;
use std::process::Command;
use std::sync::{Arc, Mutex, MutexGuard, Weak};
use std::time::{Duration, Instant};
use std::{fs, thread};

use support::sim::{Port, Simulated, transaction_time};
use tempfile::TempDir;

/// The path that a program opens.
pub const BUS: &str = "/dev/i2c-1";

/// The calls that an adapter offers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Calls {
    I2c,
    /// SMBus alone, with its I²C block transfers.
    SmbusBlocks,
    /// SMBus alone, a byte or a register at a time.
    SmbusBytes,
}

#[derive(Clone, Debug)]
pub struct Adapter {
    /// Each transaction blocks its caller for its time at this speed.
    pub hertz: u32,
    /// Whether sysfs has the speed.
    pub tells_speed: bool,
    pub calls: Calls,
    pub longest_message: usize,
    /// The errno for a longer one, of which nothing is sent.
    pub too_long: i32,
    /// The errno for a transaction that nothing acknowledges.
    pub no_acknowledge: i32,
    /// The addresses that a kernel driver has.
    pub taken: Vec<u8>,
    /// Nothing acknowledges while the wire is loose.
    pub is_loose: bool,
    /// This many of the next transactions are not acknowledged.
    pub losses: usize,
}

impl Default for Adapter {
    /// A Raspberry Pi's.
    fn default() -> Adapter {
        Adapter {
            hertz: 100_000,
            tells_speed: true,
            calls: Calls::I2c,
            longest_message: 8192,
            too_long: libc::EOPNOTSUPP,
            no_acknowledge: libc::EREMOTEIO,
            taken: Vec::new(),
            is_loose: false,
            losses: 0,
        }
    }
}

/// What was on the wire.
#[derive(Clone, Debug)]
pub struct Transaction {
    pub address: u8,
    pub is_read: bool,
    pub bytes: Vec<u8>,
    pub is_acknowledged: bool,
    pub start: Instant,
    pub time: Duration,
}

/// Takes the address, the bytes to write or room for those to read, and whether it is a read.
type Chip = Box<dyn Fn(u8, &mut Vec<u8>, bool) -> bool + Send>;

#[derive(Default)]
struct State {
    adapter: Adapter,
    chips: Vec<Chip>,
    transactions: Vec<Transaction>,
    was_forced: bool,
}

pub struct FakeBus {
    state: Arc<Mutex<State>>,
    folder: TempDir,
}

impl FakeBus {
    pub fn new(adapter: Adapter) -> FakeBus {
        let folder = tempfile::tempdir().unwrap();
        let path = |name| folder.path().join(name);
        fs::write(path("preload.c"), include_str!("preload.c")).unwrap();
        let mut cc = Command::new("cc");
        cc.args(["-shared", "-fPIC", "-Wall", "-Werror", "-o", "preload.so", "preload.c"]);
        assert!(cc.current_dir(&folder).status().unwrap().success());
        if adapter.tells_speed {
            fs::write(path("clock-frequency"), adapter.hertz.to_be_bytes()).unwrap();
        }
        fs::write(path("node"), "").unwrap();
        let listener = UnixListener::bind(path("socket")).unwrap();
        // Tests also run programs as other users.
        for (name, mode) in [("", 0o755), ("node", 0o666), ("socket", 0o666)] {
            fs::set_permissions(path(name), fs::Permissions::from_mode(mode)).unwrap();
        }
        let state = Arc::new(Mutex::new(State { adapter, ..State::default() }));
        let weak = Arc::downgrade(&state);
        thread::spawn(move || {
            for stream in listener.incoming().take_while(|_| weak.strong_count() > 0) {
                let weak = weak.clone();
                thread::spawn(move || serve(stream?, &weak));
            }
        });
        FakeBus { state, folder }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap()
    }

    /// Puts a display on the bus, and gives the port through which to watch it.
    pub fn attach<D: Simulated + ?Sized>(&self, display: Box<D>) -> Arc<Port<D>> {
        let port = Arc::new(Port::new(display, None).unwrap());
        let own = port.clone();
        self.state().chips.push(Box::new(move |address, bytes, is_read| {
            own.with(|display, now| {
                if is_read {
                    display.i2c_read(now, address, bytes.len()).map(|it| *bytes = it).is_some()
                } else {
                    display.i2c_write(now, address, bytes)
                }
            })
        }));
        port
    }

    /// A command whose program, and whose children, find this bus at [`BUS`].
    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.env("FAKE_BUS", self.folder.path());
        command.env("LD_PRELOAD", self.folder.path().join("preload.so"));
        command
    }

    /// `python3`, with this bus and with RPLCD, smbus2 and luma.oled.
    pub fn python(&self) -> Command {
        let libraries = Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("peers");
        assert!(libraries.exists(), "the Python peers are missing; scripts/test installs them");
        let mut command = self.command("python3");
        command.env("PYTHONPATH", libraries);
        command
    }

    pub fn change(&self, change: impl FnOnce(&mut Adapter)) {
        change(&mut self.state().adapter);
    }

    /// All so far.
    pub fn transactions(&self) -> Vec<Transaction> {
        self.state().transactions.clone()
    }

    /// How long the bus has been held so far.
    pub fn bus_time(&self) -> Duration {
        self.state().transactions.iter().map(|transaction| transaction.time).sum()
    }

    /// Whether a program has used a call that ignores a kernel driver's hold on an address.
    pub fn was_forced(&self) -> bool {
        self.state().was_forced
    }
}

impl Drop for FakeBus {
    fn drop(&mut self) {
        self.state = Arc::default();
        // The listener ends when it wakes.
        _ = UnixStream::connect(self.folder.path().join("socket"));
    }
}

/// Ends with an error when the program closes the bus.
fn serve(mut stream: UnixStream, state: &Weak<Mutex<State>>) -> io::Result<()> {
    loop {
        let mut request = [0; 4];
        stream.read_exact(&mut request)?;
        let [kind, address, low, high] = request;
        let mut bytes = vec![0; u16::from_le_bytes([low, high]).into()];
        if kind.eq_ignore_ascii_case(&b'w') {
            stream.read_exact(&mut bytes)?;
        }
        let Some(state) = state.upgrade() else { return Ok(()) };
        let answer = state.lock().unwrap().answer(kind, address, bytes);
        stream.write_all(&match answer {
            Ok(bytes) => [&[0], &bytes[..]].concat(),
            Err(errno) => vec![errno as u8],
        })?;
    }
}

impl State {
    fn answer(&mut self, kind: u8, address: u8, bytes: Vec<u8>) -> Result<Vec<u8>, i32> {
        let calls = self.adapter.calls;
        match kind {
            // The bits of I2C_FUNCS, from <linux/i2c.h>.
            b'?' => Ok(Vec::from(u32::to_ne_bytes(match calls {
                Calls::I2c => 0x0eff_0009,
                Calls::SmbusBlocks => 0x0c7f_0000,
                Calls::SmbusBytes => 0x001f_0000,
            }))),
            b'S' if self.adapter.taken.contains(&address) => Err(libc::EBUSY),
            b'S' | b'F' => {
                self.was_forced |= kind == b'F';
                Ok(Vec::new())
            }
            b'w' | b'r' if calls != Calls::I2c => Err(libc::EOPNOTSUPP),
            _ if calls == Calls::SmbusBytes && bytes.len() > 2 => Err(libc::EOPNOTSUPP),
            _ if bytes.len() > self.adapter.longest_message => Err(self.adapter.too_long),
            _ => self.transact(address, bytes, kind.eq_ignore_ascii_case(&b'r')),
        }
    }

    fn transact(&mut self, address: u8, mut bytes: Vec<u8>, is_read: bool) -> Result<Vec<u8>, i32> {
        let is_lost = self.adapter.is_loose || self.adapter.losses > 0;
        self.adapter.losses = self.adapter.losses.saturating_sub(1);
        let is_acknowledged =
            !is_lost && self.chips.iter().any(|chip| chip(address, &mut bytes, is_read));
        let time =
            transaction_time(self.adapter.hertz, if is_acknowledged { bytes.len() } else { 0 });
        let start = Instant::now();
        thread::sleep(time);
        let read = if is_read { bytes.clone() } else { Vec::new() };
        let transaction = Transaction { address, is_read, bytes, is_acknowledged, start, time };
        self.transactions.push(transaction);
        is_acknowledged.then_some(read).ok_or(self.adapter.no_acknowledge)
    }
}
