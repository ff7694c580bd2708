//! A whole module: its serial line, its timing, its keys and its glass.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::firmware::{Firmware, Settings};
use super::packets::{packet, take_command};
use super::rom;
use super::spec::ModuleSpec;
use crate::screen::font;
use crate::screen::picture::Picture;
use crate::sim::pixels::{Pixels, slot_character};
use crate::sim::simulated::{Connector, Controls, Counters, Description, Keypad, Simulated};
use crate::sim::uart::{Line, SECOND, Time};

const MAX_PROBES: usize = 32;
/// With this many answers waiting, commands are dropped.
const MAX_ANSWERS: usize = 64;

/// What befalls one command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mishap {
    None,
    /// It is neither carried out nor answered, as after a bad CRC.
    CommandDamaged,
    AnswerLost,
    AnswerDamaged,
    AnswerLate(Duration),
}

pub struct Module {
    firmware: Firmware,
    /// One for each of the next commands.
    pub mishaps: VecDeque<Mishap>,
    /// For each command after those.
    pub usual_mishap: Mishap,
    /// Whether each of the next reports of a key is damaged.
    pub damaged_reports: VecDeque<bool>,
    /// The number of each command that has arrived whole, once this is Some.
    pub commands: Option<Vec<u8>>,
    /// Commands that came before the last one's answer was on its way.
    pub overlaps: u64,
    origin: Instant,
    now: Time,
    deaf_until: Time,
    from_host: Line,
    to_host: Line,
    buffer: Vec<u8>,
    answers: VecDeque<(Time, Vec<u8>)>,
    version: u64,
}

impl Module {
    pub fn new(spec: ModuleSpec, now: Instant) -> Module {
        Module {
            firmware: Firmware::new(spec),
            mishaps: VecDeque::new(),
            usual_mishap: Mishap::None,
            damaged_reports: VecDeque::new(),
            commands: None,
            overlaps: 0,
            origin: now,
            now: 0,
            deaf_until: 0,
            from_host: Line::default(),
            to_host: Line::default(),
            buffer: Vec::new(),
            answers: VecDeque::new(),
            version: 0,
        }
    }

    pub fn spec_mut(&mut self) -> &mut ModuleSpec {
        &mut self.firmware.spec
    }

    pub fn settings(&self) -> &Settings {
        &self.firmware.live
    }

    /// What the next restart brings.
    pub fn boot_state(&mut self) -> &mut Settings {
        &mut self.firmware.boot
    }

    fn baud_of_host(&self, host_baud: u32) -> u32 {
        if self.firmware.spec.ignores_speed { self.firmware.spec.baud } else { host_baud }
    }

    fn send(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.to_host.send(self.now, self.firmware.spec.baud, byte);
        }
    }

    fn next_report(&self) -> Option<Time> {
        (self.settings().temperature_mask != 0).then_some((self.now / SECOND + 1) * SECOND)
    }

    fn next_event(&self) -> Option<Time> {
        let byte = self.from_host.peek(self.firmware.spec.baud).map(|byte| byte.at);
        let answer = self.answers.front().map(|answer| answer.0);
        [byte, answer, self.next_report()].into_iter().flatten().min()
    }

    fn take_byte(&mut self, byte: u8) {
        self.firmware.counters.bytes += 1;
        if self.now < self.deaf_until || self.answers.len() >= MAX_ANSWERS {
            self.firmware.counters.dropped += 1;
            return;
        }
        self.buffer.push(byte);
        let ModuleSpec { columns, drops_whole_packet, .. } = self.firmware.spec;
        while let Some((command, data)) =
            take_command(&mut self.buffer, columns + 2, drops_whole_packet)
        {
            self.obey(command, &data);
        }
    }

    fn obey(&mut self, command: u8, data: &[u8]) {
        self.overlaps += u64::from(!self.answers.is_empty());
        self.commands.iter_mut().for_each(|commands| commands.push(command));
        let mishap = self.mishaps.pop_front().unwrap_or(self.usual_mishap);
        if mishap == Mishap::CommandDamaged {
            return;
        }
        let before = self.settings().clone();
        let mut answer = match self.firmware.execute(command, data) {
            Some(data) => packet(0x40 | command, &data),
            None => packet(0xC0 | command, &[]),
        };
        self.version += u64::from(before != *self.settings());
        let mut delay = self.firmware.spec.answer_delay;
        match mishap {
            Mishap::AnswerLost => return,
            Mishap::AnswerDamaged => answer.iter_mut().for_each(|byte| *byte ^= 0x21),
            Mishap::AnswerLate(late) => delay = late,
            Mishap::None | Mishap::CommandDamaged => {}
        }
        // Answers keep their order.
        let earliest = self.answers.back().map_or(0, |answer| answer.0);
        self.answers.push_back((earliest.max(self.now + delay.as_nanos() as Time), answer));
    }

    /// `motion` is 0 for a press, and 1 for a release.
    fn report_key(&mut self, now: Instant, code: u8, motion: usize) {
        self.advance(now);
        let (keys, mask) = (self.firmware.spec.keys(), self.settings().key_masks[motion]);
        let Some(&(_, _, bit)) = keys.iter().find(|key| key.1 == code) else { return };
        let states = &mut self.firmware.key_states;
        states[0] = if motion == 0 { states[0] | bit } else { states[0] & !bit };
        states[1 + motion] |= bit;
        if self.now >= self.deaf_until && bit & mask != 0 {
            let mut report = packet(0x80, &[code + (motion * keys.len()) as u8]);
            if self.damaged_reports.pop_front() == Some(true) {
                report[2] ^= 0x21;
            }
            self.send(&report);
        }
    }

    fn character(&self, column: usize, row: usize) -> char {
        let (is_gapless, pixels) = (self.firmware.spec.is_gapless(), self.pixels(column, row));
        match self.firmware.code_at(column, row) {
            Some(0..16) if is_gapless => pixels.character(),
            Some(code @ 0..16) => slot_character(code % 8, Picture::new(pixels.rows)),
            code => rom::character(is_gapless, code.unwrap_or(b' ')),
        }
    }
}

impl Simulated for Module {
    fn description(&self) -> Description {
        let ModuleSpec { name, columns, rows, .. } = self.firmware.spec;
        let has_gaps = !self.firmware.spec.is_gapless();
        let cell_width = if has_gaps { 5 } else { 6 };
        Description { name, columns, rows, cell_width, has_gaps, slots: Some(8), glow: None }
    }

    fn connector(&self) -> Connector {
        Connector::Serial { baud: self.firmware.spec.baud }
    }

    fn advance(&mut self, now: Instant) {
        let end = (now.saturating_duration_since(self.origin).as_nanos() as Time).max(self.now);
        loop {
            let next = self.next_event().filter(|&next| next <= end);
            let is_report_due = next.is_some() && next == self.next_report();
            self.now = next.unwrap_or(end).max(self.now);
            if let Some(received) = self.from_host.take(self.firmware.spec.baud, self.now) {
                self.take_byte(received.byte);
            }
            while self.answers.front().is_some_and(|answer| answer.0 <= self.now) {
                if let Some((_, answer)) = self.answers.pop_front() {
                    self.send(&answer);
                }
            }
            if is_report_due && self.now >= self.deaf_until {
                for report in self.firmware.temperature_reports() {
                    self.send(&packet(0x82, &report));
                }
            }
            if next.is_none() {
                return;
            }
        }
    }

    fn next_deadline(&self) -> Option<Instant> {
        let ends = [&self.from_host, &self.to_host].map(|line| line.next_end(self.now));
        let next = ends.into_iter().chain([self.next_event()]).flatten().min()?;
        Some(self.origin + Duration::from_nanos(next))
    }

    fn backlog(&self) -> usize {
        self.from_host.backlog()
    }

    fn power_cycle(&mut self, now: Instant) {
        self.advance(now);
        self.firmware.live = self.firmware.boot.clone();
        self.deaf_until = self.now + self.firmware.spec.boot_time.as_nanos() as Time;
        self.buffer.clear();
        self.answers.clear();
        self.to_host.cut(self.now);
        self.version += 1;
    }

    fn cut_wire(&mut self, now: Instant) {
        self.advance(now);
        self.from_host.clear();
        self.to_host.clear();
    }

    fn receive(&mut self, now: Instant, host_baud: u32, bytes: &[u8]) {
        self.advance(now);
        for &byte in bytes {
            self.from_host.send(self.now, self.baud_of_host(host_baud), byte);
        }
    }

    fn take_output(&mut self, host_baud: u32) -> Vec<u8> {
        let baud = self.baud_of_host(host_baud);
        let received = std::iter::from_fn(|| self.to_host.take(baud, self.now));
        received.filter(|received| received.framed).map(|received| received.byte).collect()
    }

    fn emit(&mut self, now: Instant, bytes: &[u8]) {
        self.advance(now);
        self.send(bytes);
    }

    fn keypad(&self) -> Keypad {
        let keys = self.firmware.spec.keys();
        let code = |name| keys.iter().find(|key| key.0 == name).map_or(0, |key| key.1);
        Keypad {
            keys: keys.iter().map(|key| (key.1, key.0.to_owned())).collect(),
            navigation: ["up", "down", "left", "right", "enter", "escape"].map(code),
        }
    }

    fn press(&mut self, now: Instant, code: u8) {
        self.report_key(now, code, 0);
    }

    fn release(&mut self, now: Instant, code: u8) {
        self.report_key(now, code, 1);
    }

    /// A temperature that is not a number gives bad readings.
    fn attach_probe(&mut self, rom_without_crc: [u8; 7], celsius: f32) {
        self.firmware.probes.push((rom_without_crc, celsius));
        self.firmware.probes.truncate(MAX_PROBES);
    }

    fn glass(&self) -> Vec<String> {
        let ModuleSpec { columns, rows, .. } = self.firmware.spec;
        (0..rows)
            .map(|row| (0..columns).map(|column| self.character(column, row)).collect())
            .collect()
    }

    fn pixels(&self, column: usize, row: usize) -> Pixels {
        let width = self.description().cell_width;
        let rows = match self.firmware.code_at(column, row).unwrap_or(b' ') {
            code @ 0..16 => self.settings().glyphs[usize::from(code % 8)],
            code => font::picture(rom::character(self.firmware.spec.is_gapless(), code))
                .map_or([0x15, 0x0A, 0x15, 0x0A, 0x15, 0x0A, 0x15, 0], Picture::rows),
        };
        Pixels { width, rows: rows.map(|row| row & ((1 << width) - 1)) }
    }

    fn cursor(&self) -> (usize, usize) {
        let (column, row) = self.settings().cursor;
        (usize::from(column) + 1, usize::from(row) + 1)
    }

    fn glass_version(&self) -> u64 {
        self.version
    }

    fn controls(&self) -> Controls {
        let (spec, live) = (self.firmware.spec, self.settings());
        let scaled = |level: u8, highest: u8| {
            Some((f32::from(level) * 255.0 / f32::from(highest)).round() as u8)
        };
        let leds = [(12, 11), (10, 9), (8, 7), (6, 5)]
            .map(|(red, green)| [live.pins[red], live.pins[green]]);
        Controls {
            backlight: live.light > 0,
            brightness: scaled(live.light, 100),
            contrast: scaled(live.contrast, spec.highest_contrast()),
            underline: matches!(live.cursor_style, 2 | 3),
            block: matches!(live.cursor_style, 1 | 3 | 4),
            leds: if spec.has_leds { leds.into() } else { Vec::new() },
            ..Controls::default()
        }
    }

    fn counters(&self) -> Counters {
        self.firmware.counters
    }
}
