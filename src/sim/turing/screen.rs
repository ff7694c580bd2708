//! A screen behind Linux's `cdc-acm`: its transfers, their speed, and its glass.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::firmware::{Edition, Firmware, HEIGHT, WIDTH};
use crate::sim::mounting::{Mounting, Sight};
use crate::sim::pixels::Pixels;
use crate::sim::simulated::{Connector, Controls, Counters, Description, Simulated};

const PACKET: usize = 64;
/// `cdc-acm` cuts a longer write into transfers of this length.
const TRANSFER: usize = 20 * PACKET;
/// For 170 kB/s.
const PACKET_TIME: Duration = Duration::from_micros(376);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    StartOfTransfer,
    InTransfer,
    /// It came through a pty.
    Unknown,
}

struct Packet {
    due: Instant,
    place: Place,
    bytes: Vec<u8>,
}

pub struct Screen {
    firmware: Firmware,
    mounting: Mounting,
    packets: VecDeque<Packet>,
    /// The firmware still listens to the present transfer.
    is_listening: bool,
    now: Instant,
}

impl Screen {
    pub fn new(edition: Edition, now: Instant) -> Screen {
        Screen {
            firmware: Firmware::new(edition),
            mounting: Mounting::default(),
            packets: VecDeque::new(),
            is_listening: false,
            now,
        }
    }

    /// Whether it would take a command for pixels.
    pub fn is_in_rectangle(&self) -> bool {
        self.firmware.is_in_rectangle()
    }

    /// It lies on its side unless it is turned.
    fn sight(&self) -> Sight {
        let quarter_turns = self.mounting.quarter_turns + 1;
        Sight::new((WIDTH, HEIGHT), Mounting { quarter_turns, ..self.mounting })
    }

    fn pixel(&self, (x, y): (usize, usize)) -> u16 {
        self.firmware.memory[y * WIDTH + x]
    }

    fn queue(&mut self, place: Place, bytes: &[u8]) {
        let due = self.packets.back().map_or(self.now, |last| last.due) + PACKET_TIME;
        self.packets.push_back(Packet { due, place, bytes: bytes.to_vec() });
    }
}

/// A glass fills a level's low bits with its high ones.
fn rgb(pixel: u16) -> [u8; 3] {
    let [red, green, blue] = [pixel >> 11, pixel >> 5 & 63, pixel & 31].map(|level| level as u8);
    [red << 3 | red >> 2, green << 2 | green >> 4, blue << 3 | blue >> 2]
}

impl Simulated for Screen {
    fn description(&self) -> Description {
        let (Sight { columns, rows, .. }, name) = (self.sight(), self.firmware.edition.model());
        let glow = None;
        Description { name, columns, rows, cell_width: 6, has_gaps: false, slots: None, glow }
    }

    /// It takes any speed.
    fn connector(&self) -> Connector {
        Connector::Serial { baud: 115_200 }
    }

    fn read_as(&mut self, columns: usize, rows: usize) {
        self.mounting.grid = Some((columns, rows));
    }

    fn mount(&mut self, mounting: Mounting) {
        self.mounting = mounting;
    }

    fn advance(&mut self, now: Instant) {
        self.now = self.now.max(now);
        while self.next_deadline().is_some_and(|due| due <= now)
            && let Some(Packet { place, bytes, .. }) = self.packets.pop_front()
        {
            self.firmware.counters.bytes += bytes.len() as u64;
            match place {
                Place::Unknown => self.firmware.take_stream(&bytes),
                Place::InTransfer if !self.is_listening => self.firmware.drop_bytes(&bytes),
                _ => self.is_listening = self.firmware.take_packet(&bytes),
            }
        }
    }

    fn next_deadline(&self) -> Option<Instant> {
        self.packets.front().map(|next| next.due)
    }

    fn backlog(&self) -> usize {
        self.packets.len() * PACKET
    }

    fn power_cycle(&mut self, now: Instant) {
        self.advance(now);
        self.firmware.restart();
        self.is_listening = false;
    }

    fn cut_wire(&mut self, now: Instant) {
        self.advance(now);
        self.packets.clear();
        self.firmware.answers.clear();
    }

    fn receive(&mut self, now: Instant, _: u32, bytes: &[u8]) {
        self.advance(now);
        for transfer in bytes.chunks(TRANSFER) {
            for (number, packet) in transfer.chunks(PACKET).enumerate() {
                self.queue(
                    if number == 0 { Place::StartOfTransfer } else { Place::InTransfer },
                    packet,
                );
            }
        }
    }

    fn receive_joined(&mut self, now: Instant, _: u32, bytes: &[u8]) {
        self.advance(now);
        bytes.chunks(PACKET).for_each(|packet| self.queue(Place::Unknown, packet));
    }

    fn take_output(&mut self, _: u32) -> Vec<u8> {
        std::mem::take(&mut self.firmware.answers)
    }

    fn emit(&mut self, _: Instant, bytes: &[u8]) {
        self.firmware.answers.extend(bytes);
    }

    fn glass(&self) -> Vec<String> {
        self.sight().text(|place| self.pixel(place) != 0)
    }

    fn pixels(&self, column: usize, row: usize) -> Pixels {
        self.sight().cell(column, row, |place| self.pixel(place) != 0)
    }

    fn rgb(&self) -> Option<Vec<Vec<[u8; 3]>>> {
        let is_lit = self.controls().backlight;
        Some(self.sight().image(|place| if is_lit { rgb(self.pixel(place)) } else { [0; 3] }))
    }

    fn cursor(&self) -> (usize, usize) {
        (1, 1)
    }

    fn glass_version(&self) -> u64 {
        self.firmware.changes
    }

    fn controls(&self) -> Controls {
        let Firmware { is_on, brightness, back_light, .. } = self.firmware;
        Controls {
            backlight: is_on && brightness > 0,
            brightness: Some(brightness),
            colour: back_light,
            ..Controls::default()
        }
    }

    fn counters(&self) -> Counters {
        self.firmware.counters
    }
}
