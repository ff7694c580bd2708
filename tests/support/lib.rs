//! What the tests, the benchmark and the fuzz targets share: the core joined to a simulated
//! display, in virtual time, with no thread, mount or sleep.

mod cable;
mod server;
pub mod workloads;

use std::collections::HashMap;
use std::path::Path;
use std::time::{Duration, Instant, SystemTime};

pub use lcdfs::internals::cli::{fit, hints_for};
pub use lcdfs::internals::device::*;
pub use lcdfs::internals::files::*;
pub use lcdfs::internals::makers::{ROMS, model_named};
pub use lcdfs::internals::screen::*;
pub use lcdfs::internals::{cuse_wire, lcdproc, menu, run, stats};

/// The simulator. Most tests use a Matrix Orbital display, so that family's names are here too.
pub mod sim {
    pub use lcdfs::internals::sim::matrix_orbital::*;
    pub use lcdfs::internals::sim::*;

    pub type Port<D = Display> = lcdfs::internals::sim::Port<D>;
}

use lcdfs::internals::driver::{Found, Search};
use lcdfs::internals::link::Address;
use lcdfs::internals::{cli, daemon, makers};

pub use cable::{Cable, Fault, Loss};
pub use server::{Banner, Server, TELNET_OPENING, Telnet};
use sim::{Connector, Display, Simulated, Spec};

/// No wait of the core's is longer, so a call that is still waiting then has hung.
const LONGEST_WAIT: Duration = Duration::from_secs(120);

/// A Matrix Orbital display behind a pseudo-terminal, which `link` leads to.
pub fn open_port(spec: Spec, link: Option<&Path>) -> std::io::Result<sim::Port> {
    sim::Port::new(Box::new(Display::new(spec, Instant::now())), link)
}

/// Does what `lcdfs mount` does, inside the caller's process, where a test can make it panic.
pub fn serve(device: &Path, dir: &Path) {
    let options = daemon::Options::new(Address::Serial(device.to_owned()));
    let place =
        daemon::Place { dir: dir.to_owned(), group: None, chardev: None, is_read_only: false };
    let signals = daemon::Signals::block().expect("signals");
    daemon::mount(&options, &place, &signals, |_, _| {}).expect("the mount");
}

/// The files that a config file has written on every display.
pub fn presets_in(config: &str) -> Result<Vec<daemon::Preset>, String> {
    Ok(cli::parse_config("config.toml", config.as_bytes())
        .map_err(|error| error.to_string())?
        .for_all
        .presets)
}

/// Errors are errnos, as a program sees them.
pub struct Bench<D: ?Sized = Display> {
    pub core: Core,
    pub cable: Cable<D>,
    /// Who makes the calls.
    pub user: User,
    finished: HashMap<Ticket, Result<Vec<u8>, i32>>,
    pub log: Vec<String>,
    /// How often the daemon's loop would have woken.
    pub turns: u64,
}

impl Bench {
    /// A model by the simulator's name for it, mounted and painted, without a refresh.
    pub fn new(model: &str) -> Bench {
        Bench::with(Spec::named(model).expect("no such model"), &Hints::default())
    }

    pub fn with(spec: Spec, hints: &Hints) -> Bench {
        let mut bench = Cable::new(spec)
            .mount(hints, Duration::ZERO)
            .unwrap_or_else(|failure| panic!("{}", failure.0));
        bench.settle();
        bench
    }
}

impl<D: Simulated + ?Sized> Bench<D> {
    pub fn now(&self) -> Instant {
        self.cable.now
    }

    pub fn display(&self) -> &D {
        &self.cable.display
    }

    /// One call on the core, as the kernel's adapter makes it.
    pub fn call<T>(&mut self, work: impl FnOnce(&mut Core) -> T) -> T {
        self.core.set_time(self.cable.now);
        self.core.set_caller(self.user);
        let result = work(&mut self.core);
        self.core.settle();
        self.finished.extend(self.core.take_finished());
        self.log.extend(self.core.take_messages());
        result
    }

    /// Goes on to the next thing that happens, unless that is after `limit`.
    pub fn step(&mut self, limit: Instant) -> bool {
        let mut input = self.cable.input();
        if input.is_empty() && !self.cable.is_torn {
            let Some(next) =
                self.cable.next_event(self.core.deadline()).filter(|&next| next <= limit)
            else {
                return false;
            };
            self.cable.now = next;
            input = self.cable.input();
        }
        if std::mem::take(&mut self.cable.is_torn) {
            self.call(|core| core.panel.link_lost("unplugged"));
        }
        if !input.is_empty()
            || self.cable.has_news()
            || self.core.deadline().is_some_and(|due| due <= self.cable.now)
        {
            self.turns += 1;
            let delivery = self.cable.take_delivery();
            let actions = self.call(|core| core.panel.advance(delivery, &input));
            let has_failed = self.cable.is_open && !actions.contains(&Action::Close);
            if !self.cable.carry_out(actions) && has_failed {
                self.call(|core| core.panel.link_lost("no acknowledgement"));
            }
        }
        true
    }

    pub fn pass(&mut self, time: Duration) {
        let end = self.cable.now + time;
        while self.step(end) {}
        // A transaction may have held the host past the end.
        self.cable.now = end.max(self.cable.now);
        self.cable.display.advance(self.cable.now);
        self.call(|_| ());
    }

    /// Lets time pass until `is_over`.
    pub fn pass_until(&mut self, mut is_over: impl FnMut(&mut Bench<D>) -> bool) {
        let limit = self.cable.now + LONGEST_WAIT;
        while !is_over(self) {
            assert!(
                self.step(limit),
                "waited in vain; the glass shows {:?}",
                self.display().glass()
            );
        }
    }

    /// Lets time pass until the display has had all that was written.
    pub fn settle(&mut self) {
        let limit = self.cable.now + LONGEST_WAIT;
        while !(self.core.is_drained() && self.cable.is_drained()) {
            let soon = self.cable.now + Duration::from_millis(1);
            if !self.step(soon) {
                self.pass(Duration::from_millis(1));
            }
            assert!(self.cable.now < limit, "the wire never falls quiet");
        }
    }

    pub fn glass(&mut self) -> Vec<String> {
        self.settle();
        self.display().glass()
    }

    /// Presses a key and lets it go, and waits until both have crossed the wire.
    pub fn tap(&mut self, code: u8) {
        self.cable.display.tap(self.cable.now, code);
        self.pass(Duration::from_millis(60));
    }

    pub fn unplug(&mut self) {
        self.cable.display.cut_wire(self.cable.now);
        self.cable.is_open = false;
        self.call(|core| core.panel.link_lost("unplugged"));
    }

    /// Opens the link again, and waits until the display is greeted or turned away.
    pub fn replug(&mut self) {
        self.cable.open(self.core.baud());
        self.call(|core| core.panel.link_opened("bench".to_owned()));
        self.pass_until(|bench| bench.core.is_connected() || !bench.cable.is_open);
    }

    pub fn open(&mut self, path: &str, flags: i32) -> Result<HandleId, i32> {
        self.call(|core| core.resolve(path).and_then(|node| core.open(node, flags)))
            .map_err(|refusal| refusal.errno)
    }

    pub fn close(&mut self, id: HandleId) {
        _ = self.call(|core| core.close(id));
    }

    /// The result of a call that had to wait, if it is over.
    pub fn result(&mut self, ticket: Ticket) -> Option<Result<Vec<u8>, i32>> {
        self.finished.remove(&ticket)
    }

    /// Makes a call, and waits for its end.
    pub fn wait(
        &mut self,
        work: impl FnOnce(&mut Core) -> Result<Outcome, Refusal>,
    ) -> Result<Vec<u8>, i32> {
        match self.call(work).map_err(|refusal| refusal.errno)? {
            Outcome::Done(bytes) => Ok(bytes),
            Outcome::Pending(ticket) => {
                self.pass_until(|bench| bench.finished.contains_key(&ticket));
                self.result(ticket).expect("it has just finished")
            }
        }
    }

    pub fn write_at(
        &mut self,
        id: HandleId,
        offset: u64,
        bytes: impl AsRef<[u8]>,
    ) -> Result<(), i32> {
        self.wait(|core| core.write(id, offset, bytes.as_ref()).map(|written| written.outcome()))
            .map(drop)
    }

    /// `>`, or with `O_APPEND` for `flag`, `>>`; in one write for each piece.
    pub fn write_pieces(&mut self, path: &str, flag: i32, pieces: &[&[u8]]) -> Result<(), i32> {
        let id = self.open(path, libc::O_WRONLY | flag)?;
        let mut offset = 0;
        let result = pieces.iter().filter(|piece| !piece.is_empty()).try_for_each(|piece| {
            offset += piece.len() as u64;
            self.write_at(id, offset - piece.len() as u64, piece)
        });
        self.close(id);
        result
    }

    pub fn try_write(&mut self, path: &str, bytes: impl AsRef<[u8]>) -> Result<(), i32> {
        self.write_pieces(path, libc::O_TRUNC, &[bytes.as_ref()])
    }

    /// Panics at a refusal, also one that comes only at close.
    #[track_caller]
    pub fn write(&mut self, path: &str, bytes: impl AsRef<[u8]>) {
        let before = self.read("errors");
        let result = self.try_write(path, bytes);
        assert_eq!((result, self.read("errors")), (Ok(()), before), "writing {path}");
    }

    #[track_caller]
    pub fn append(&mut self, path: &str, bytes: impl AsRef<[u8]>) {
        self.write_pieces(path, libc::O_APPEND, &[bytes.as_ref()]).expect(path);
    }

    /// One read from the start.
    pub fn try_read(&mut self, path: &str) -> Result<Vec<u8>, i32> {
        let id = self.open(path, libc::O_RDONLY)?;
        let result = self.wait(|core| core.read(id, 0, 1 << 20, false));
        self.close(id);
        result
    }

    #[track_caller]
    pub fn read(&mut self, path: &str) -> String {
        String::from_utf8(self.try_read(path).expect(path)).expect("text")
    }

    /// All the lines that an open `keys` has ready.
    pub fn lines(&mut self, id: HandleId) -> Vec<String> {
        let line = |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).trim_end().to_owned();
        std::iter::from_fn(|| {
            self.wait(|core| core.read(id, 0, 4096, true)).ok().filter(|bytes| !bytes.is_empty())
        })
        .map(line)
        .collect()
    }

    pub fn list(&mut self, path: &str) -> Result<Vec<String>, i32> {
        let dir = self.call(|core| core.resolve(path)).map_err(|refusal| refusal.errno)?;
        self.wait(|core| core.open_dir(dir))?;
        Ok(self.core.list(dir).into_iter().map(|file| file.0).collect())
    }

    pub fn mkdir(&mut self, dir: &str, name: &str) -> Result<(), i32> {
        self.call(|core| core.resolve(dir).and_then(|dir| core.mkdir(dir, name.as_bytes())))
            .map(drop)
            .map_err(|refusal| refusal.errno)
    }

    pub fn create(&mut self, dir: &str, name: &str) -> Result<(), i32> {
        self.call(|core| core.resolve(dir).and_then(|dir| core.create(dir, name.as_bytes())))
            .map(drop)
            .map_err(|refusal| refusal.errno)
    }

    pub fn remove(&mut self, dir: &str, name: &str) -> Result<(), i32> {
        self.call(|core| core.resolve(dir).and_then(|dir| core.remove(dir, name.as_bytes())))
            .map_err(|refusal| refusal.errno)
    }

    /// The value of one line of `status`.
    pub fn status(&mut self, name: &str) -> String {
        let status = self.read("status");
        status
            .lines()
            .find_map(|line| line.strip_prefix(name)?.strip_prefix(": "))
            .expect(name)
            .to_owned()
    }

    /// The newest line of `errors`, without its time.
    pub fn last_error(&mut self) -> String {
        let errors = self.read("errors");
        errors
            .lines()
            .last()
            .and_then(|line| line.split_once(' '))
            .map_or("", |(_, rest)| rest)
            .to_owned()
    }
}

impl<D: Simulated + ?Sized> Cable<D> {
    /// Does what `lcdfs mount` does. A display that is not found comes back with the reason.
    pub fn mount(
        mut self,
        hints: &Hints,
        refresh: Duration,
    ) -> Result<Bench<D>, Box<(NotFound, Cable<D>)>> {
        let transport = match self.display.connector() {
            _ if self.server.is_some() => Transport::Tcp,
            connector => cli::transport_of(connector),
        };
        let i2c_address = self.display.connector().address();
        let link = Attachment { transport, i2c_address, usb_id: self.usb_id };
        let mut lookup = match makers::Lookup::new(hints, link) {
            Ok(lookup) => lookup,
            Err(error) => return Err(Box::new((error.into(), self))),
        };
        let bus_hertz = match self.display.connector() {
            Connector::I2c { hertz, .. } if self.tells_speed => Some(hertz),
            _ => None,
        };
        self.may_be_busy = makers::answers_over_i2c(hints.model);
        let baud = lookup.first_baud();
        self.open(baud);
        let pacing = match transport {
            Transport::Serial => Pacing::Serial { baud },
            Transport::Tcp => Pacing::Relayed { baud },
            Transport::I2c => Pacing::I2c { hertz: bus_hertz },
            Transport::Gpio => Pacing::Gpio,
            Transport::Framebuffer | Transport::Spi => Pacing::Blocking,
        };
        let mut search = Search::new(pacing, self.now, |wire| lookup.connect(wire));
        let wire = search.wire().clone();
        let device = loop {
            wire.lock().receive(&self.input());
            wire.lock().hear_link(self.take_delivery());
            let (actions, result) = search.advance(self.now);
            if !self.carry_out(actions) && !self.may_be_busy {
                return Err(Box::new((NotFound::Silent, self)));
            }
            match result {
                Some(Ok(device)) => break device,
                Some(Err(not_found)) => return Err(Box::new((not_found, self))),
                None => {
                    self.now = self.next_event(wire.lock().deadline()).expect("the search has hung")
                }
            }
        };
        if let Err(error) = lookup.confirm(device.capabilities().model) {
            return Err(Box::new((error.into(), self)));
        }
        let setup = Setup {
            device: "bench".to_owned(),
            maker: makers::maker_of(device.capabilities().model),
            usb_serial: None,
            refresh,
            wall_clock: || SystemTime::UNIX_EPOCH,
        };
        Ok(Bench {
            core: Core::new(Found { device, wire }, setup, self.now),
            cable: self,
            user: User::Owner,
            finished: HashMap::new(),
            log: Vec::new(),
            turns: 0,
        })
    }
}
