//! One OLED, and what its controller has been sent.
//!
//! It heals because a refresh sends every mode and every pixel again, over what is there. Its status
//! byte only tells when that is due early.

use std::time::Duration;

use super::command::{self, COMMANDS, PIXELS, SH1106};
use super::layout::{self, Page, WIDTH};
use super::options::Options;
use crate::device::{
    Addressing, Bitmap, Burst, Capabilities, Conversation, Device, Heard, Level, Light, Matrix,
    NotFound, Operation, Poll, Setting, SharedWire, Wear, Wire,
};
use crate::makers::power::{Power, PowerWatch};

/// A quarter of the full current, since lit pixels wear.
const DEFAULT_BRIGHTNESS: u8 = 64;

pub struct Display {
    capabilities: Capabilities,
    matrix: Matrix,
    is_flipped: bool,
    /// How many refreshes there have been, if each is to move the text.
    shifts: Option<usize>,
    sent: Sent,
    power: PowerWatch,
}

#[derive(Clone)]
struct Sent {
    /// They have been sent since the last refresh.
    has_modes: bool,
    brightness: u8,
    backlight: bool,
    is_awake: bool,
    /// A command to sleep or wake has been sent since the last refresh.
    is_sleep_fresh: bool,
    /// None for a page that may hold anything.
    pages: Vec<Option<Page>>,
}

/// The transactions for one call of `send`.
#[derive(Default)]
struct Bursts(Vec<Burst>);

impl Bursts {
    fn push(&mut self, control: u8, bytes: &[u8]) {
        match self.0.last_mut().filter(|last| last.target.header() == [control]) {
            Some(last) => last.bytes.extend(bytes),
            None => self.0.push(Burst::i2c(Some(control), bytes)),
        }
    }

    /// In bytes on the bus, where each burst also has an address and a control byte.
    fn cost(&self) -> usize {
        self.0.iter().map(|burst| burst.bytes.len() + 2).sum()
    }

    fn send(self, wire: &mut Wire) {
        self.0.into_iter().for_each(|burst| wire.burst(burst, Duration::ZERO));
    }
}

impl Display {
    pub fn new(options: &Options) -> Display {
        let Options { model, size, flip, shift, .. } = *options;
        let scale = if Some(size) == model.size { 1 } else { 2 };
        let spare = WIDTH - usize::from(size.columns) * Bitmap::WIDTH * scale;
        let matrix = Matrix { width: WIDTH, left: spare / 2, scale };
        let brightness = Level { default: DEFAULT_BRIGHTNESS, steps: &[], wear: Wear::Never };
        Display {
            capabilities: Capabilities {
                is_gapless: true,
                matrix: Some(matrix),
                light: Some(Light::SetAtStart),
                brightness: Some(brightness),
                ..Capabilities::plain(model, size, options.transport)
            },
            matrix,
            is_flipped: flip,
            shifts: shift.then_some(0),
            sent: Sent {
                has_modes: false,
                brightness: DEFAULT_BRIGHTNESS,
                backlight: true,
                is_awake: false,
                is_sleep_fresh: false,
                pages: vec![None; usize::from(size.rows) * scale],
            },
            power: PowerWatch::default(),
        }
    }

    /// Moves the text a pixel, to and fro over the spare columns, from the middle.
    fn shift(&mut self) {
        let Some(shifts) = &mut self.shifts else { return };
        let columns = usize::from(self.capabilities.size.columns);
        let spare = WIDTH - columns * Bitmap::WIDTH * self.matrix.scale;
        *shifts = (*shifts + 1) % (2 * spare);
        self.matrix.left = ((*shifts + spare + spare / 2) % (2 * spare)).abs_diff(spare);
        self.capabilities.matrix = Some(self.matrix);
    }

    fn set_up(&self, sent: &mut Sent, bursts: &mut Bursts) {
        bursts.push(COMMANDS, &command::FILLER);
        if !sent.is_awake {
            // What the RAM holds stays hidden until it has been painted over.
            bursts.push(COMMANDS, &[command::SLEEP]);
            bursts.push(COMMANDS, command::modes_while_asleep(self.capabilities.model));
            sent.is_sleep_fresh = true;
        }
        let height = 8 * sent.pages.len() as u8;
        bursts.push(COMMANDS, &command::brightness(sent.brightness));
        bursts.push(COMMANDS, &command::modes(self.capabilities.model, height, self.is_flipped));
        sent.has_modes = true;
    }

    fn draw(&self, sent: &mut Sent, bursts: &mut Bursts, row: usize, cells: &[Bitmap]) {
        let held = sent.pages.iter_mut().enumerate().skip(row * self.matrix.scale);
        for ((number, old), new) in held.zip(layout::pages(cells, self.matrix)) {
            for (index, run) in layout::changes(old.as_ref(), &new).into_iter().enumerate() {
                if index == 0 {
                    bursts.push(COMMANDS, &[command::page(number)]);
                }
                bursts.push(COMMANDS, &command::column(self.capabilities.model, run.start));
                bursts.push(PIXELS, &new[run]);
            }
            *old = Some(new);
        }
    }
}

impl Sent {
    /// The controller's lowest brightness is still visible, so 0 is sleep too.
    fn is_lit(&self) -> bool {
        self.backlight && self.brightness > 0
    }

    /// The panel wakes only once every page is known, since the RAM powers up full of noise.
    fn sleep_or_wake(&mut self, bursts: &mut Bursts) {
        let is_lit = self.is_lit();
        let is_due = self.is_awake != is_lit || !self.is_sleep_fresh;
        if is_due && (!is_lit || self.pages.iter().all(Option::is_some)) {
            bursts.push(COMMANDS, &[if is_lit { command::WAKE } else { command::SLEEP }]);
            self.is_awake = is_lit;
            self.is_sleep_fresh = true;
        }
    }
}

impl Device for Display {
    fn capabilities(&self) -> &Capabilities {
        &self.capabilities
    }

    fn addressing(&self) -> &Addressing {
        &Addressing::Rows
    }

    fn send(&mut self, wire: &mut Wire, operations: &[Operation]) -> Option<usize> {
        if !self.sent.is_awake {
            self.power.note_write(wire);
        } else if !self.power.may_send(wire, Some(command::AWAKE)) {
            return None;
        }
        let (mut sent, mut bursts) = (self.sent.clone(), Bursts::default());
        if !sent.has_modes {
            self.set_up(&mut sent, &mut bursts);
        }
        for operation in operations {
            match *operation {
                Operation::Draw { row, ref cells } => self.draw(&mut sent, &mut bursts, row, cells),
                Operation::Set(Setting::Backlight(on)) => sent.backlight = on,
                Operation::Set(Setting::Brightness(level)) if level != sent.brightness => {
                    bursts.push(COMMANDS, &command::brightness(level));
                    sent.brightness = level;
                }
                _ => {}
            }
        }
        // A sleeping panel cannot tell of a power cut, so it is sent everything before it wakes.
        let is_waking = sent.is_lit() && !self.sent.is_lit();
        if is_waking {
            sent.pages.fill(None);
        }
        sent.sleep_or_wake(&mut bursts);
        let cost = bursts.cost();
        wire.has_room(cost).then(|| {
            if !self.sent.has_modes {
                log::trace!("send Modes");
            }
            for operation in operations {
                match operation {
                    Operation::Draw { row, .. } => log::trace!("send Draw {{ row: {row} }}"),
                    _ => log::trace!("send {operation:?}"),
                }
            }
            bursts.send(wire);
            self.sent = sent;
            if is_waking {
                wire.report(Heard::Stale);
            }
            cost
        })
    }

    /// The acknowledgement shows that it is there. The session's first refresh does the rest.
    fn reconnect(&mut self, wire: SharedWire) -> Conversation<Result<(), NotFound>> {
        self.power = PowerWatch::default();
        let model = self.capabilities.model;
        Conversation::new(async move {
            let filler = |wire: &mut Wire| {
                let mut bursts = Bursts::default();
                bursts.push(COMMANDS, &command::FILLER);
                bursts.send(wire);
            };
            wire.deliver(filler).await;
            let status = wire.read(1, Duration::ZERO).await.pop();
            if status.is_some_and(|status| command::belies(model, status)) {
                let other = if model.has(SH1106) { "ssd1306" } else { "sh1106" };
                wire.lock().report(Heard::Notice(format!(
                    "the panel answers like an {other}; if it is dark or two columns out, use \
                     --model {other}"
                )));
            }
            Ok(())
        })
    }

    fn refresh(&mut self) {
        if std::mem::take(&mut self.sent.has_modes) {
            self.shift();
        }
        self.sent.is_sleep_fresh = false;
        self.sent.pages.fill(None);
    }

    fn listen(&mut self, wire: &mut Wire) {
        let is_set_up = self.sent.is_awake && self.sent.is_sleep_fresh;
        let Some(power) = self.power.listen(wire, is_set_up.then_some(command::AWAKE)) else {
            return;
        };
        wire.report(power.into());
        self.refresh();
        self.sent.is_awake &= power != Power::Cut;
    }

    fn poll(&mut self, wire: &SharedWire, poll: Poll) -> Option<Conversation<()>> {
        if poll == Poll::Now && self.sent.is_awake {
            self.power.ask_if_due(&mut wire.lock(), Some(command::AWAKE));
        }
        None
    }

    fn awaits_acknowledgement(&self) -> bool {
        self.power.is_asking()
    }
}
