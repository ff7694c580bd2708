//! What a screen makes of its bytes.

use crate::sim::simulated::Counters;

/// The glass, in portrait.
pub const WIDTH: usize = 320;
pub const HEIGHT: usize = 480;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edition {
    /// Revision A, which never answers.
    Turing,
    /// Revision A, which answers with the number of its size: 1 for 3.5 inches.
    UsbMonitor(u8),
    /// Revision B, with its version.
    XuanFang(u8),
}

impl Edition {
    pub fn model(self) -> &'static str {
        if self.is_b() { "turing-b" } else { "turing-a" }
    }

    fn is_b(self) -> bool {
        matches!(self, Edition::XuanFang(_))
    }
}

/// A rectangle that still waits for pixels.
struct Window {
    left: usize,
    top: usize,
    width: usize,
    pixels: usize,
    filled: usize,
    first_half: Option<u8>,
}

enum Parsed {
    Done,
    Incomplete,
    Unknown,
}

pub struct Firmware {
    pub edition: Edition,
    /// RGB565, row after row.
    pub memory: Vec<u16>,
    pub is_on: bool,
    pub brightness: u8,
    pub back_light: Option<[u8; 3]>,
    pub changes: u64,
    pub counters: Counters,
    pub answers: Vec<u8>,
    quarter_turns: u8,
    window: Option<Window>,
    command: Vec<u8>,
}

impl Firmware {
    /// It shows its maker's picture.
    pub fn new(edition: Edition) -> Firmware {
        Firmware {
            edition,
            memory: vec![0x4a69; WIDTH * HEIGHT],
            is_on: true,
            brightness: 200,
            back_light: matches!(edition, Edition::XuanFang(0x02 | 0x12)).then_some([0; 3]),
            changes: 0,
            counters: Counters::default(),
            answers: Vec::new(),
            quarter_turns: 0,
            window: None,
            command: Vec::new(),
        }
    }

    pub fn restart(&mut self) {
        let Firmware { edition, changes, counters, .. } = *self;
        *self = Firmware { changes: changes + 1, counters, ..Firmware::new(edition) };
    }

    pub fn is_in_rectangle(&self) -> bool {
        self.window.is_some()
    }

    /// Takes a packet of a USB transfer. False if the rest of that transfer is to be dropped, as it
    /// is after a command and after a rectangle's last pixel.
    pub fn take_packet(&mut self, packet: &[u8]) -> bool {
        if self.window.is_some() {
            let used = self.paint(packet);
            self.drop_bytes(&packet[used..]);
            return self.window.is_some();
        }
        for length in 1..=packet.len() {
            match self.parse(&packet[..length]) {
                Parsed::Incomplete => continue,
                Parsed::Done => self.drop_bytes(&packet[length..]),
                Parsed::Unknown => self.drop_bytes(packet),
            }
            break;
        }
        false
    }

    /// Takes bytes from a pty, which hides where the transfers begin. So a command may start at
    /// any byte.
    pub fn take_stream(&mut self, mut bytes: &[u8]) {
        while let Some((&byte, rest)) = bytes.split_first() {
            if self.window.is_some() {
                bytes = &bytes[self.paint(bytes)..];
                continue;
            }
            bytes = rest;
            let mut command = std::mem::take(&mut self.command);
            command.push(byte);
            match self.parse(&command) {
                Parsed::Incomplete => {}
                Parsed::Done => command.clear(),
                Parsed::Unknown => self.drop_bytes(&[command.remove(0)]),
            }
            self.command = command;
        }
    }

    /// Zeros mean nothing, so they are no loss.
    pub fn drop_bytes(&mut self, bytes: &[u8]) {
        self.counters.dropped += bytes.iter().filter(|&&byte| byte != 0).count() as u64;
    }

    fn parse(&mut self, bytes: &[u8]) -> Parsed {
        let before = (self.is_on, self.brightness, self.back_light);
        let parsed = match self.edition {
            Edition::XuanFang(version) => self.parse_b(bytes, version),
            _ => self.parse_a(bytes),
        };
        self.changes += u64::from(before != (self.is_on, self.brightness, self.back_light));
        parsed
    }

    fn parse_a(&mut self, bytes: &[u8]) -> Parsed {
        let Some((head, tail)) = bytes.split_first_chunk::<6>() else { return Parsed::Incomplete };
        let [a, b, c, d, e, code] = head.map(usize::from);
        let x = a * 4 + b / 64;
        match (code, tail) {
            (69, _) if *head == [69; 6] => {
                if let Edition::UsbMonitor(size) = self.edition {
                    self.answers.extend([size; 6]);
                }
            }
            (101, _) => self.restart(),
            (102, _) => {
                self.memory.fill(0xffff);
                self.changes += 1;
                self.counters.clears += 1;
            }
            (108, _) => self.is_on = false,
            (109, _) => self.is_on = true,
            (110, _) => self.brightness = 255 - x.min(255) as u8,
            (121, _) if tail.len() < 10 => return Parsed::Incomplete,
            (121, &[way @ 100..=103, ..]) => {
                self.quarter_turns = [0, 2, 1, 3][usize::from(way - 100)]
            }
            (121, _) => self.counters.lacking += 1,
            (197, _) => self.open([x, b % 64 * 16 + c / 16, c % 16 * 64 + d / 4, d % 4 * 256 + e]),
            _ => return Parsed::Unknown,
        }
        Parsed::Done
    }

    fn parse_b(&mut self, bytes: &[u8], version: u8) -> Parsed {
        let Ok(&[code, ref data @ .., end]) = <&[u8; 10]>::try_from(bytes) else {
            return Parsed::Incomplete;
        };
        let word = |n: usize| usize::from(data[2 * n]) * 256 + usize::from(data[2 * n + 1]);
        match code {
            _ if code != end => return Parsed::Unknown,
            202 if data.starts_with(b"HELLO") => {
                self.answers.extend([&bytes[..6], &[10, version, 0, code]].concat());
            }
            203 => self.quarter_turns = data[0] % 2,
            204 => self.open([0, 1, 2, 3].map(word)),
            205 if self.back_light.is_some() => self.back_light = Some([data[0], data[1], data[2]]),
            205 => self.counters.lacking += 1,
            206 if version > 2 => self.brightness = data[0],
            206 if data[0] < 2 => self.brightness = 255 * (1 - data[0]),
            206 => self.counters.lacking += 1,
            _ => return Parsed::Unknown,
        }
        Parsed::Done
    }

    fn open(&mut self, [left, top, right, bottom]: [usize; 4]) {
        let (columns, rows) =
            if self.quarter_turns % 2 == 1 { (HEIGHT, WIDTH) } else { (WIDTH, HEIGHT) };
        if left > right || top > bottom || right >= columns || bottom >= rows {
            self.counters.harmful += 1;
            return;
        }
        let width = right - left + 1;
        let pixels = width * (bottom - top + 1);
        self.window = Some(Window { left, top, width, pixels, filled: 0, first_half: None });
    }

    /// Gives the number of bytes that the rectangle has taken.
    fn paint(&mut self, bytes: &[u8]) -> usize {
        let Some(window) = &mut self.window else { return 0 };
        for (index, &byte) in bytes.iter().enumerate() {
            let Some(first) = window.first_half.take() else {
                window.first_half = Some(byte);
                continue;
            };
            let (high, low) = if self.edition.is_b() { (first, byte) } else { (byte, first) };
            let (x, y) = (
                window.left + window.filled % window.width,
                window.top + window.filled / window.width,
            );
            let (x, y) = match self.quarter_turns {
                0 => (x, y),
                1 => (WIDTH - 1 - y, x),
                2 => (WIDTH - 1 - x, HEIGHT - 1 - y),
                _ => (y, HEIGHT - 1 - x),
            };
            let pixel = u16::from(high) << 8 | u16::from(low);
            self.changes +=
                u64::from(std::mem::replace(&mut self.memory[y * WIDTH + x], pixel) != pixel);
            window.filled += 1;
            if window.filled == window.pixels {
                self.window = None;
                return index + 1;
            }
        }
        bytes.len()
    }
}
