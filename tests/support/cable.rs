//! The bench's link to its display, and what can go wrong with it.

use std::collections::{HashMap, VecDeque};
use std::time::{Duration, Instant};

use crate::server::Server;
use lcdfs::internals::cli::{call_framebuffer, call_spi};
use lcdfs::internals::device::{Action, Burst, Delivery, UsbId};
use lcdfs::internals::link::TelnetWatch;
use lcdfs::internals::sim::matrix_orbital::{Display, Spec};
use lcdfs::internals::sim::{Connector, Simulated, transaction_time};

/// As in the daemon, an I²C transaction that is not acknowledged is tried again for a while.
const RETRY_INTERVAL: Duration = Duration::from_millis(2);
const LONGEST_REFUSAL: Duration = Duration::from_secs(2);

/// A busy display has not acknowledged the first transaction of the backlog.
#[derive(Clone, Copy)]
struct Refusal {
    since: Instant,
    retry: Instant,
}

/// One I²C transaction that is to fail.
#[derive(Clone, Copy, Debug)]
pub struct Loss {
    /// How many others pass first.
    pub after: usize,
    /// How many of its bytes reach the display all the same.
    pub arriving: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The link fails, and the display keeps its power.
    Unplug,
    /// The display restarts, and the link says nothing of it.
    PowerCycle,
    /// The host stops. What it has handed to its kernel still arrives.
    Kill,
}

/// The display, and the host's end of its cable.
pub struct Cable<D: ?Sized = Display> {
    pub display: Box<D>,
    /// Makes the link a TCP connection.
    pub server: Option<Server>,
    pub now: Instant,
    /// Every write that the host has made.
    pub writes: Vec<Vec<u8>>,
    /// Strikes when the display has had this many bytes in all, and is None from then on.
    pub fault: Option<(u64, Fault)>,
    /// How many bytes the display had had when it struck. A transaction is not cut short.
    pub struck_at: u64,
    /// Nothing on the I²C bus acknowledges while this is set.
    pub is_loose: bool,
    /// It is None once it has struck.
    pub loss: Option<Loss>,
    /// What the host hears after each of its next writes, besides what the display says.
    pub noise: VecDeque<Vec<u8>>,
    /// How often the host has heard each byte at each speed that was not the display's.
    pub misheard: HashMap<(u32, u8), usize>,
    /// Whether an I²C bus tells the host its speed.
    pub tells_speed: bool,
    /// The USB ids of the port.
    pub usb_id: Option<UsbId>,
    pub(super) host_baud: u32,
    server_baud: u32,
    i2c_address: u8,
    /// Whether the display is one that does not acknowledge while it is busy.
    pub(super) may_be_busy: bool,
    pub(super) is_open: bool,
    /// A fault has unplugged it, and the host has not been told yet.
    pub(super) is_torn: bool,
    fetched: Vec<u8>,
    /// The transaction that was not acknowledged, and those behind it.
    backlog: VecDeque<Action>,
    refusal: Option<Refusal>,
    /// A chip has not acknowledged, and the host has not been told yet.
    has_failed: bool,
    /// The host was last told of a hold-up.
    has_told_hold_up: bool,
    telnet: TelnetWatch,
}

impl Cable {
    pub fn new(spec: Spec) -> Cable {
        let now = Instant::now();
        Cable::to(Box::new(Display::new(spec, now)), now)
    }

    /// A display behind a serial server, which is set to the display's speed.
    pub fn behind(server: Server, spec: Spec) -> Cable {
        Cable { server: Some(server), ..Cable::new(spec) }
    }
}

impl<D: Simulated + ?Sized> Cable<D> {
    /// A cable to a display of any family.
    pub fn to(display: Box<D>, now: Instant) -> Cable<D> {
        let connector = display.connector();
        Cable {
            display,
            now,
            writes: Vec::new(),
            fault: None,
            struck_at: 0,
            is_loose: false,
            loss: None,
            noise: VecDeque::new(),
            misheard: HashMap::new(),
            usb_id: None,
            tells_speed: true,
            host_baud: 0,
            server_baud: connector.baud().unwrap_or(0),
            i2c_address: connector.address().unwrap_or(0),
            may_be_busy: true,
            is_open: false,
            is_torn: false,
            fetched: Vec::new(),
            server: None,
            backlog: VecDeque::new(),
            refusal: None,
            has_failed: false,
            has_told_hold_up: false,
            telnet: TelnetWatch::default(),
        }
    }

    pub fn is_open(&self) -> bool {
        self.is_open
    }

    /// Nothing that was under way on an earlier connection reaches the host.
    pub(super) fn open(&mut self, baud: u32) {
        self.is_open = false;
        self.input();
        self.is_open = true;
        self.is_torn = false;
        self.has_failed = false;
        self.telnet = TelnetWatch::default();
        self.host_baud = if self.server.is_some() { self.server_baud } else { baud };
        if let Some(server) = &mut self.server {
            server.accept(self.now);
        }
    }

    /// Whether the display has had all that the host has sent. A stuck server does not count.
    pub(super) fn is_drained(&self) -> bool {
        self.backlog.is_empty() && self.display.backlog() == 0
    }

    fn is_draining(&self) -> bool {
        self.backlog.front() == Some(&Action::Drain) && self.display.backlog() > 0
    }

    /// Whether the host is to hear at once that a hold-up is over.
    pub(super) fn has_news(&self) -> bool {
        self.has_told_hold_up && self.backlog.is_empty()
    }

    /// False if the link has failed or been closed.
    pub(super) fn carry_out(&mut self, actions: Vec<Action>) -> bool {
        let now = self.now;
        self.is_open &= self.refusal.is_none() || !actions.contains(&Action::Close);
        self.backlog.extend(actions);
        while self.is_open
            && self.refusal.is_none_or(|refusal| refusal.retry <= now)
            && !self.is_draining()
            && let Some(action) = self.backlog.pop_front()
        {
            if !self.loses(&action) && self.perform(&action) {
                self.refusal = None;
            } else if self.may_be_busy {
                let since = self.refusal.map_or(now, |refusal| refusal.since);
                self.refusal = Some(Refusal { since, retry: now + RETRY_INTERVAL });
                self.is_open = now - since < LONGEST_REFUSAL;
                self.backlog.push_front(action);
            } else {
                self.has_failed = true;
                self.backlog.clear();
            }
        }
        if !self.is_open {
            self.backlog.clear();
            self.refusal = None;
        }
        self.is_open
    }

    pub(super) fn take_delivery(&mut self) -> Delivery {
        self.has_told_hold_up = !self.backlog.is_empty();
        if let Some(why) = self.telnet.unfitness() {
            Delivery::Unfit(why.to_owned())
        } else if std::mem::take(&mut self.has_failed) {
            Delivery::Failed("no acknowledgement".to_owned())
        } else if self.backlog.is_empty() {
            Delivery::Done
        } else {
            Delivery::HeldUp
        }
    }

    /// Whether a loose wire or `loss` makes this action fail.
    fn loses(&mut self, action: &Action) -> bool {
        let is_transaction =
            matches!(action, Action::Write(_) | Action::Burst(_) | Action::Read(_));
        let Some(loss) = self.loss.take_if(|_| is_transaction) else {
            return is_transaction && self.is_loose;
        };
        if let Some(after) = loss.after.checked_sub(1) {
            self.loss = Some(Loss { after, ..loss });
            return false;
        }
        if let Action::Burst(burst) = action
            && loss.arriving > 0
        {
            let bytes = burst.bytes.iter().take(loss.arriving).copied().collect();
            self.perform(&Action::Burst(Burst { bytes, ..*burst }));
        }
        true
    }

    /// False if the display did not acknowledge.
    fn perform(&mut self, action: &Action) -> bool {
        let (display, now) = (&mut self.display, self.now);
        match *action {
            Action::Write(ref bytes) => {
                if let Some(server) = &mut self.server {
                    server.hear_host(bytes);
                    display.receive(now, self.host_baud, &server.take_for_display());
                } else if display.connector().baud().is_some() {
                    display.receive(now, self.host_baud, bytes);
                } else if !display.i2c_write(now, self.i2c_address, bytes) {
                    return false;
                }
                self.writes.push(bytes.clone());
                self.noise.pop_front().iter().for_each(|noise| display.emit(now, noise));
            }
            Action::Burst(ref burst) => {
                let bytes = burst.message();
                if !display.i2c_write(now, burst.chip.unwrap_or(self.i2c_address), &bytes) {
                    return false;
                }
                self.hold_bus(bytes.len());
                self.writes.push(bytes);
            }
            Action::Gpio(ref call) => {
                for step in call.steps() {
                    display.set_lines(self.now, &step.levels);
                    self.now += step.hold;
                }
            }
            Action::Framebuffer(ref call) => {
                call_framebuffer(display.framebuffer().expect("a framebuffer"), call);
            }
            Action::Spi(ref call) => {
                self.now += call_spi(display.spi().expect("a module on SPI"), now, call);
            }
            Action::Read(count) => {
                if let Some(memory) = display.framebuffer() {
                    self.fetched.extend(memory.screen_info());
                    return true;
                }
                let Some(bytes) = display.i2c_read(now, self.i2c_address, count) else {
                    return false;
                };
                self.fetched.extend(bytes);
                if !self.may_be_busy {
                    self.hold_bus(count);
                }
            }
            Action::Drain => {}
            Action::SetSpeed(_) if self.server.is_some() => {}
            Action::SetSpeed(baud) => self.host_baud = baud,
            Action::SetAddress(address) => self.i2c_address = address,
            Action::Close => self.is_open = false,
        }
        true
    }

    /// A transaction blocks the host for its time on the bus.
    fn hold_bus(&mut self, length: usize) {
        if let Connector::I2c { hertz, .. } = self.display.connector() {
            self.now += transaction_time(hertz, length);
        }
    }

    pub(super) fn input(&mut self) -> Vec<u8> {
        self.display.advance(self.now);
        let fault = self.fault.take_if(|fault| self.display.counters().bytes >= fault.0);
        if fault.is_some() {
            self.struck_at = self.display.counters().bytes;
        }
        match fault {
            Some((_, Fault::Unplug)) => {
                self.display.cut_wire(self.now);
                (self.is_open, self.is_torn) = (false, true);
            }
            Some((_, Fault::PowerCycle)) => self.display.power_cycle(self.now),
            Some((_, Fault::Kill)) => (self.is_open, self.is_torn) = (false, true),
            None => {}
        }
        let was_open = self.is_open;
        self.is_torn |= !self.carry_out(Vec::new()) && was_open;
        let mut bytes =
            [std::mem::take(&mut self.fetched), self.display.take_output(self.host_baud)].concat();
        if let Some(server) = &mut self.server {
            self.display.receive(self.now, self.host_baud, &server.take_for_display());
            bytes = server.pass_to_host(self.now, bytes);
            self.telnet.hear(&bytes);
        }
        if self.display.connector().baud().is_some_and(|baud| baud != self.host_baud) {
            for &byte in &bytes {
                *self.misheard.entry((self.host_baud, byte)).or_default() += 1;
            }
        }
        if self.is_open { bytes } else { Vec::new() }
    }

    /// When the host or the display next has something to do.
    pub(super) fn next_event(&self, host: Option<Instant>) -> Option<Instant> {
        let fetched = (!self.fetched.is_empty() || self.has_news()).then_some(self.now);
        let server = self.server.as_ref().and_then(Server::next_deadline);
        [host, fetched, self.refusal.map(|it| it.retry), server, self.display.next_deadline()]
            .into_iter()
            .flatten()
            .min()
            .map(|time| time.max(self.now))
    }
}
