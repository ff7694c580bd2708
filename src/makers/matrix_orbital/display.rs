//! The device: operations as commands, and the modes that lcdfs keeps set for its own sake.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::command::{Command, KeyMode, PREFIX};
use super::framing::Framing;
use super::listener::ANSWER_TIME;
use super::models::quirks::{BACKPACK, RELIGHT};
use super::profile::{BRIGHTEST, Profile};
use super::remote::{self, Remote};
use super::restart::RestartWatch;
use super::stream::{BABBLE, SharedStream};
use super::watchdog::Watchdog;
use super::{handshake, jobs, keypad};
use crate::device::{
    Addressing, Capabilities, Conversation, Device, DeviceInfo, Extras, Failure, Generation, Heard,
    Job, JobResult, NotFound, Operation, Poll, Setting, SharedWire, Wire,
};
use crate::screen::CursorStyle;

/// Room for what is in flight, and for what is sent while an adapter keeps the warning for 16 ms.
const FLOW_CONTROL: Command = Command::FlowControl { free: 56, used: 8 };

/// The commands that are answered, and those among them that every display answers.
const QUERIES: [u8; 6] = [0x26, 0x34, 0x35, 0x36, 0x37, 0xc8];
const SURE_QUERIES: [u8; 3] = [0x36, 0x37, 0xc8];

const I2C_KEY_POLL: Duration = Duration::from_millis(50);
/// After a longer pause in polling, the keys in the display's buffer may be from yesterday.
const I2C_KEY_LIFE: Duration = Duration::from_secs(5);

/// A link's failure is noticed this late, and an adapter has a buffer of its own.
const NOTICE_TIME: Duration = Duration::from_millis(500);

pub struct Display {
    profile: Profile,
    capabilities: Capabilities,
    addressing: Addressing,
    stream: SharedStream,
    /// Modes that go before the next operation or job.
    modes: VecDeque<Command>,
    /// What was sent last, for the models on which one command changes another's setting.
    cursor: Option<CursorStyle>,
    backlight: Option<bool>,
    brightness: Option<u8>,
    /// A user has the wire.
    is_raw: bool,
    raw_framing: Framing,
    watchdog: Option<Watchdog>,
    restart_watch: Option<RestartWatch>,
    keys_polled_at: Option<Instant>,
    /// None until a poll has ended.
    next_poll: Option<Instant>,
}

impl Display {
    pub fn new(profile: Profile, stream: SharedStream) -> Display {
        Display {
            capabilities: profile.capabilities(),
            addressing: profile.addressing(),
            watchdog: Watchdog::new(&profile),
            restart_watch: RestartWatch::new(&profile),
            profile,
            stream,
            modes: VecDeque::new(),
            cursor: None,
            backlight: None,
            brightness: None,
            is_raw: false,
            raw_framing: Framing::default(),
            keys_polled_at: None,
            next_poll: None,
        }
    }

    fn encode(&self, operation: &Operation) -> Vec<Command> {
        let columns = usize::from(self.profile.size.columns);
        vec![match *operation {
            Operation::Clear => Command::Clear,
            Operation::MoveTo(0) => Command::Home,
            Operation::MoveTo(cell) => Command::Goto {
                column: (cell % columns + 1) as u8,
                row: (cell / columns + 1) as u8,
            },
            Operation::Print(code) => Command::Print(code),
            Operation::Autoscroll(on) => Command::Autoscroll(on),
            Operation::Define { slot, bitmap } => Command::Define { slot, rows: bitmap.0 },
            Operation::LoadBank(bank) => Command::LoadBank(bank),
            Operation::Output { number, on } => self.profile.output(number, on),
            Operation::Pins(pins) => Command::Pins(pins),
            Operation::ClearKeys => Command::ClearKeys,
            Operation::Set(setting) => return self.encode_setting(setting),
            Operation::Write { .. } | Operation::Blit { .. } => return Vec::new(),
        }]
    }

    fn encode_setting(&self, setting: Setting) -> Vec<Command> {
        let model = self.profile.model;
        // A brightness or a colour lights the backpack up.
        let stays_dark = model.has(BACKPACK) && self.backlight == Some(false);
        let unlit =
            |command| [command].into_iter().chain(stays_dark.then_some(Command::Backlight(false)));
        match setting {
            Setting::KeyReleases(true) => vec![Command::KeyMode(KeyMode::PressAndRelease)],
            Setting::KeyReleases(false) => vec![Command::KeyMode(KeyMode::PressOnly)],
            Setting::Debounce(steps) => vec![Command::Debounce(steps)],
            Setting::Cursor(style) => self.encode_cursor(style),
            Setting::Backlight(true) if model.has(RELIGHT) => {
                let brightness = self.profile.brightness(self.brightness.unwrap_or(BRIGHTEST));
                vec![Command::Backlight(true), brightness]
            }
            Setting::Backlight(on) => vec![Command::Backlight(on)],
            Setting::Brightness(level) => unlit(self.profile.brightness(level)).collect(),
            Setting::Contrast(level) => vec![Command::Contrast(level)],
            Setting::Led { .. } => Vec::new(),
            Setting::Color(color) => unlit(Command::Color(color)).collect(),
        }
    }

    /// "Off" goes first, since the backpack turns both cursors off at once.
    fn encode_cursor(&self, style: CursorStyle) -> Vec<Command> {
        let sent = self.cursor.filter(|_| !self.profile.model.has(BACKPACK));
        let mut cursors = [
            (style.underline, sent.map(|sent| sent.underline), Command::Underline(style.underline)),
            (style.block, sent.map(|sent| sent.block), Command::Block(style.block)),
        ];
        cursors.sort_by_key(|cursor| cursor.0);
        cursors.into_iter().filter(|(on, was, _)| *was != Some(*on)).map(|row| row.2).collect()
    }

    fn has_room(&self, wire: &mut Wire, len: usize) -> bool {
        if let Some(until) = self.stream.lock().noise.paused_until() {
            wire.wake_by(until);
            return false;
        }
        wire.has_room(len)
    }

    /// True once all have been sent.
    fn send_modes(&mut self, wire: &mut Wire) -> bool {
        self.finish_raw_command(wire);
        while self.modes.front().is_some_and(|mode| self.has_room(wire, mode.bytes().len())) {
            remote::send(wire, self.modes.pop_front().as_slice());
        }
        self.modes.is_empty()
    }

    fn finish_raw_command(&mut self, wire: &mut Wire) {
        let filler = self.raw_framing.finish(&self.profile);
        if !filler.is_empty() {
            remote::write(wire, &filler);
        }
    }

    fn watch_server(&mut self, wire: &mut Wire) {
        if let Some(watchdog) = &mut self.watchdog {
            watchdog.check(wire, &mut self.stream.lock().listener, &self.profile);
        }
    }

    fn is_babbling(&self) -> bool {
        self.stream.lock().noise.babbles_until().is_some()
    }

    fn remote(&self, wire: SharedWire) -> Remote {
        Remote::new(wire, self.stream.clone(), self.profile.transport)
    }

    fn remember_off(&self) -> Option<Command> {
        self.profile.has_remember().then_some(Command::Remember(false))
    }
}

impl Device for Display {
    fn capabilities(&self) -> &Capabilities {
        &self.capabilities
    }

    fn addressing(&self) -> &Addressing {
        &self.addressing
    }

    fn info(&self) -> DeviceInfo {
        let (profile, identity) = (&self.profile, self.stream.lock().identity.clone());
        let generation = Generation::NAMES.iter().find(|name| Some(name.1) == profile.generation);
        let identity = identity.unwrap_or_default();
        DeviceInfo {
            id: profile.id,
            // The manuals write the version's two hex digits with a point between.
            firmware: profile
                .version
                .map(|version| format!("{:x}.{:x}", version >> 4, version & 0xf)),
            serial_number: identity[..].try_into().ok().map(u16::from_be_bytes),
            customer_data: identity,
            is_babbling: self.is_babbling(),
            details: vec![("generation", generation.map_or("unknown", |name| name.0).to_owned())],
        }
    }

    fn send(&mut self, wire: &mut Wire, operations: &[Operation]) -> Option<usize> {
        let commands: Vec<Command> = operations.iter().flat_map(|step| self.encode(step)).collect();
        let bytes: Vec<u8> = commands.iter().flat_map(Command::bytes).collect();
        if let Some(watch) = &mut self.restart_watch {
            // Modes that wait go first, since the answer depends on them.
            if self.modes.is_empty() && watch.holds_back(wire) {
                return None;
            }
            watch.note_write(wire.now());
        }
        if !self.send_modes(wire) || !self.has_room(wire, bytes.len()) {
            return None;
        }
        remote::send(wire, &commands);
        match *operations {
            [Operation::Set(Setting::Cursor(style))] => self.cursor = Some(style),
            [Operation::Set(Setting::Backlight(on))] => self.backlight = Some(on),
            [Operation::Set(Setting::Brightness(level))] => self.brightness = Some(level),
            [Operation::Set(Setting::KeyReleases(on))] => self.stream.lock().reports_releases |= on,
            _ => {}
        }
        // A display that powers up in the middle of this command would take such an argument for
        // a prefix, and the text after it for a command. A goto comes between.
        if bytes.last() == Some(&PREFIX) {
            wire.report(Heard::CursorLost);
        }
        self.watch_server(wire);
        Some(bytes.len())
    }

    /// Remember leads, or the others would be saved.
    fn refresh(&mut self) {
        let profile = &self.profile;
        let is_i2c = profile.is_polled();
        let answer_route = if is_i2c { Command::AnswerOverI2c } else { Command::AnswerOverSerial };
        let modes = [
            self.remember_off(),
            (!profile.model.has(BACKPACK)).then_some(Command::Wrap(true)),
            profile.has_flow_control().then_some(FLOW_CONTROL),
            (profile.is_new() && profile.answers()).then_some(answer_route),
            profile.has_keys().then_some(Command::AutoTransmit(!(is_i2c && profile.answers()))),
        ];
        self.modes = modes.into_iter().flatten().collect();
        self.cursor = None;
    }

    fn listen(&mut self, wire: &mut Wire) {
        let shared = self.stream.clone();
        let mut stream = shared.lock();
        stream.hear_input(wire);
        if self.is_raw {
            return;
        }
        let signs = stream.listener.signs_of_life();
        let has_revived = stream.mute_since.take_if(|then| *then != signs).is_some();
        let has_keys_left = std::mem::take(&mut stream.listener.has_keys_left);
        // It was stalled, and may have held keys meanwhile.
        if has_revived || (has_keys_left && stream.noise.babbles_until().is_none()) {
            remote::send(wire, self.remember_off().as_slice());
            keypad::release(wire, &mut stream.listener, &self.profile);
        }
        if has_revived {
            // Its buffer may have dropped what was sent meanwhile.
            wire.report(Heard::Revived);
            wire.report(Heard::Disturbed);
        }
        let key_mode = Command::KeyMode(KeyMode::PressAndRelease);
        if std::mem::take(&mut stream.owes_key_mode) && !self.modes.contains(&key_mode) {
            self.modes.push_back(key_mode.clone());
        }
        drop(stream);
        if self.modes.contains(&key_mode) {
            self.send_modes(wire);
        }
        self.watch_server(wire);
    }

    /// Over I²C, keys are polled.
    fn poll(&mut self, wire: &SharedWire, poll: Poll) -> Option<Conversation<()>> {
        let remote = self.remote(wire.clone());
        let now = wire.now();
        let last = *self.keys_polled_at.get_or_insert(now);
        // However long a poll took, text gets its turn before the next.
        let due = *self.next_poll.get_or_insert((last + I2C_KEY_POLL).max(now + I2C_KEY_POLL / 2));
        // A new reader's first poll drops old keys, so nothing may put it off.
        let keys_go_first = poll == Poll::Keys && due <= now && self.profile.has_keys();
        let watch = self.restart_watch.as_mut().filter(|_| self.modes.is_empty() && !keys_go_first);
        if let Some(question) = watch.and_then(|watch| watch.ask_if_due(remote.clone(), poll)) {
            return Some(question);
        }
        if poll == Poll::Nothing || !(self.profile.is_polled() && self.profile.has_keys()) {
            return None;
        }
        if poll == Poll::Keys && now < due {
            wire.lock().wake_by(due);
            return None;
        }
        self.keys_polled_at = Some(now);
        self.next_poll = None;
        let since = (now <= last + I2C_KEY_LIFE).then_some(last);
        Some(Conversation::new(keypad::read_i2c(remote, self.profile.clone(), since)))
    }

    fn reconnect(&mut self, wire: SharedWire) -> Conversation<Result<(), NotFound>> {
        *self = Display::new(self.profile.clone(), self.stream.clone());
        self.stream.lock().restart();
        let (remote, profile) = (self.remote(wire), self.profile.clone());
        Conversation::new(async move { handshake::recognise(&remote, &profile).await })
    }

    /// The next program would take flow control and releases for keys.
    fn leave(&mut self, wire: &mut Wire) {
        self.finish_raw_command(wire);
        let profile = &self.profile;
        let modes = [
            self.remember_off(),
            profile.has_keys().then_some(Command::KeyMode(KeyMode::PressOnly)),
            profile.has_keys().then_some(Command::AutoTransmit(true)),
            profile.has_flow_control().then_some(Command::FlowControlOff),
        ];
        remote::send(wire, &modes.into_iter().flatten().collect::<Vec<Command>>());
        self.watchdog = None;
    }

    fn extras(&mut self) -> Option<&mut dyn Extras> {
        Some(self)
    }
}

impl Extras for Display {
    fn check(&self, job: &Job) -> Result<(), Failure> {
        jobs::check(&self.profile, &self.stream.lock(), job)?;
        // Junk would be taken for the answers that a job goes by.
        if self.is_babbling() { Err(Failure::Faulty(BABBLE.to_owned())) } else { Ok(()) }
    }

    fn run(&mut self, wire: SharedWire, job: Job) -> Conversation<JobResult> {
        self.finish_raw_command(&mut wire.lock());
        let (checked, modes) = (self.check(&job), Vec::from(std::mem::take(&mut self.modes)));
        let (remote, profile) = (self.remote(wire), self.profile.clone());
        Conversation::new(async move {
            remote.send(&modes).await;
            checked?;
            jobs::run(&remote, &profile, &job).await
        })
    }

    fn send_urgent(&mut self, wire: &mut Wire, operation: &Operation) -> bool {
        if !self.raw_framing.is_between_commands() {
            return false;
        }
        self.stream.lock().job_was_overtaken = true;
        remote::send(wire, self.remember_off().as_slice());
        remote::send(wire, &self.encode(operation));
        if self.raw_framing.remembers() && self.profile.has_remember() {
            remote::send(wire, &[Command::Remember(true)]);
        }
        true
    }

    fn send_raw(&mut self, wire: &mut Wire, bytes: &[u8]) -> bool {
        if !self.has_room(wire, bytes.len()) {
            return false;
        }
        remote::write(wire, bytes);
        self.is_raw = true;
        for &byte in bytes {
            if self.raw_framing.take(byte, &self.profile) && QUERIES.contains(&byte) {
                let listener = &mut self.stream.lock().listener;
                listener
                    .expect_raw_answer(wire.free_at() + ANSWER_TIME, SURE_QUERIES.contains(&byte));
            }
        }
        true
    }

    /// Raw bytes may turn Remember on for the next raw bytes, so it goes off only before our own.
    fn raw_ended(&mut self, was_read: bool) {
        self.is_raw = false;
        self.modes = self.remember_off().into_iter().collect();
        if was_read {
            self.stream.lock().listener.raw_answer_was_read();
        }
    }

    fn link_lost(&mut self, wire: &Wire) {
        let mut stream = self.stream.lock();
        let is_recent = |time: Instant| wire.now() < time + NOTICE_TIME;
        if stream.profile.take().is_some() {
            let has_cut_save = stream.zero_save_ended.take().is_some_and(is_recent);
            let unfinished = &mut stream.unfinished;
            unfinished.command = is_recent(wire.free_at());
            // A zero could also end a change of speed, with one that nobody can reach.
            unfinished.zero_save |= has_cut_save && unfinished.speed.is_none();
        }
    }
}
