//! All that lcdfs can say to a display, but through `raw`.
//!
//! These displays can reset their host, switch it off, and stop its fans. No `Command` does any of
//! that, and only a `Command` makes a `Request`.

use super::packet::{begins_with_packet, checksum};
use crate::device::{Code, Saved, Wire};
use crate::raster::Bitmap;

pub const PING: u8 = 0;
pub const STORE_BOOT_STATE: u8 = 4;
pub const CLEAR: u8 = 6;
pub const FIRST_ROW: u8 = 7;
pub const SECOND_ROW: u8 = 8;
pub const READ_CELLS: u8 = 10;
pub const POLL_KEYS: u8 = 24;
pub const TEXT: u8 = 31;

/// The commands that write flash, or reach the host, the fans, the speed, the controller or a pin.
const DANGEROUS: [u8; 11] = [2, 4, 5, 17, 22, 25, 26, 28, 29, 33, 34];

/// One of the pins 5 to 12. Those below them are the host's power and reset lines.
#[derive(Clone, Copy, Debug)]
pub struct LedPin(u8);

impl LedPin {
    /// The red and the green pin of an LED, which count from 1 at the top.
    pub fn pair(number: u8) -> Option<[LedPin; 2]> {
        (1..=4).contains(&number).then(|| [14, 13].map(|top| LedPin(top - 2 * number)))
    }
}

/// Proof that a user has asked for a save.
#[derive(Clone, Copy, Debug)]
pub struct AskedToSave(());

impl From<&Saved> for AskedToSave {
    fn from(_: &Saved) -> AskedToSave {
        AskedToSave(())
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Cursor {
    Hidden = 0,
    Block = 1,
    Underline = 2,
}

/// Columns and rows count from 0.
#[derive(Clone, Copy, Debug)]
pub enum Command<'a> {
    /// A ping of one byte, chosen so that other displays come to no harm by it at this speed.
    Probe {
        baud: u32,
    },
    /// A ping of full length, which also fills up a packet that was cut short.
    Ping(u32),
    Version,
    StoreBootState(AskedToSave),
    Clear,
    Text {
        column: u8,
        row: u8,
        codes: &'a [Code],
    },
    /// All 16 cells of the first or the second row.
    Row {
        is_second: bool,
        codes: &'a [Code],
    },
    Define {
        slot: u8,
        bitmap: Bitmap,
    },
    MoveCursor {
        column: u8,
        row: u8,
    },
    Cursor(Cursor),
    Contrast(u8),
    /// In percent.
    Light(u8),
    Led {
        pin: LedPin,
        percent: u8,
    },
    /// Has the presses and releases of the keys in this mask reported.
    ReportKeys(u8),
    /// Asks which keys are down.
    PollKeys,
    /// Asks for the eight codes from this address on.
    ReadCells(u8),
    ReadSensorId(u8),
    ReportTemperatures(u32),
    LiveReadingOff(u8),
    LegendsOff,
}

/// A whole packet for the display.
#[derive(Clone, Debug)]
pub struct Request(Vec<u8>);

impl Request {
    fn new(command: u8, data: &[u8]) -> Request {
        let mut bytes = [&[command, data.len() as u8], data].concat();
        bytes.extend(checksum(&bytes));
        Request(bytes)
    }

    pub fn bytes(&self) -> &[u8] {
        &self.0
    }

    pub fn send(&self, wire: &mut Wire) {
        log::trace!("write {:02x?}", self.0);
        wire.write(&self.0);
    }

    pub fn command(&self) -> u8 {
        self.0[0]
    }

    pub fn data(&self) -> &[u8] {
        &self.0[2..self.0.len() - 2]
    }

    /// Where a dangerous packet lies within this one. A display that has missed the first byte
    /// looks for a packet in the rest, so text or a picture could be made to spell one.
    fn hidden_packet(&self) -> Option<usize> {
        (2..self.0.len())
            .find(|&at| DANGEROUS.contains(&self.0[at]) && begins_with_packet(&self.0[at..]))
    }

    /// Spoils each hidden packet by changing its length.
    fn spoil_hidden_packets(mut self, change: impl Fn(u8) -> u8) -> Request {
        for _ in 0..self.0.len() {
            let Some(at) = self.hidden_packet() else { break };
            self.0[at + 1] = change(self.0[at + 1]);
            self = Request::new(self.command(), self.data());
        }
        self
    }
}

impl Command<'_> {
    /// One packet, but for text in which another would lie hidden.
    pub fn requests(self) -> Vec<Request> {
        let request = self.request();
        match self {
            Command::Text { column, row, codes } if codes.len() > 1 => {
                if request.hidden_packet().is_none() {
                    return vec![request];
                }
                let (left, right) = codes.split_at(codes.len() / 2);
                let halves = [(column, left), (column + left.len() as u8, right)];
                halves
                    .map(|(column, codes)| Command::Text { column, row, codes }.requests())
                    .concat()
            }
            // The codes 8 to 15 show the slots too.
            Command::Row { .. } => vec![request.spoil_hidden_packets(|slot| slot ^ 8)],
            // This costs a pixel, in about one picture of a million.
            Command::Define { .. } => vec![request.spoil_hidden_packets(|row| row ^ 1)],
            _ => vec![request],
        }
    }

    fn request(self) -> Request {
        let bytes = |codes: &[Code]| Vec::from_iter(codes.iter().map(|code| code.byte()));
        let (command, data) = match self {
            Command::Probe { baud } => (PING, vec![if baud == 115_200 { 0x6c } else { 0x4c }]),
            Command::Ping(number) => (PING, format!("{number:016}").into_bytes()),
            Command::Version => (1, vec![]),
            Command::StoreBootState(AskedToSave(())) => (STORE_BOOT_STATE, vec![]),
            Command::Clear => (CLEAR, vec![]),
            Command::Row { is_second, codes } => (FIRST_ROW + u8::from(is_second), bytes(codes)),
            Command::Define { slot, bitmap } => (9, [&[slot], &bitmap.0[..]].concat()),
            Command::MoveCursor { column, row } => (11, vec![column, row]),
            Command::Cursor(style) => (12, vec![style as u8]),
            Command::Contrast(level) => (13, vec![level]),
            Command::Light(percent) => (14, vec![percent]),
            Command::PollKeys => (POLL_KEYS, vec![]),
            Command::ReadCells(address) => (READ_CELLS, vec![address]),
            Command::ReadSensorId(index) => (18, vec![index]),
            Command::ReportTemperatures(mask) => (19, mask.to_le_bytes().to_vec()),
            Command::LiveReadingOff(slot) => (21, vec![slot, 0]),
            Command::ReportKeys(mask) => (23, vec![mask, mask]),
            Command::Text { column, row, codes } => {
                (TEXT, [vec![column, row], bytes(codes)].concat())
            }
            Command::LegendsOff => (32, vec![0]),
            Command::Led { pin, percent } => (34, vec![pin.0, percent]),
        };
        Request::new(command, &data)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::makers::roms::A00;

    #[test]
    fn packets_are_those_of_the_data_sheets() {
        let bytes = |command: Command| command.request().0;
        let codes = &['H', 'i'].map(|c| A00.code(c).unwrap());
        assert_eq!(bytes(Command::Text { column: 0, row: 1, codes }), b"\x1f\x04\0\x01Hi\x1b\x89");
        assert_eq!(bytes(Command::Clear), [0x06, 0x00, 0x97, 0x5b]);
        assert_eq!(bytes(Command::Probe { baud: 19_200 }), [0x00, 0x01, 0x4c, 0x7c, 0x57]);
        assert_eq!(bytes(Command::Probe { baud: 115_200 }), [0x00, 0x01, 0x6c, 0x7e, 0x76]);
    }

    #[test]
    fn no_number_of_an_led_reaches_the_hosts_pins() {
        let pins = (0..=u8::MAX).filter_map(LedPin::pair).flatten().map(|pin| pin.0);
        assert_eq!(Vec::from_iter(pins), [12, 11, 10, 9, 8, 7, 6, 5]);
    }

    /// One cell cannot be split.
    #[test]
    fn no_single_cell_hides_a_packet() {
        for (cell, code) in (0..80).flat_map(|cell| (0..=u8::MAX).map(move |code| (cell, code))) {
            assert_eq!(Request::new(TEXT, &[cell % 20, cell / 20, code]).hidden_packet(), None);
        }
    }

    #[test]
    fn a_picture_that_would_arm_the_watchdog_loses_one_pixel() {
        let watchdogs = (1..64).map(|seconds| Request::new(29, &[seconds]).0);
        let drawable: Vec<_> =
            watchdogs.filter(|bytes| bytes.iter().all(|&row| row < 64)).collect();
        assert!(!drawable.is_empty());
        for rows in drawable {
            let bitmap = Bitmap([&rows[..], &[0; 3]].concat().try_into().unwrap());
            let request = Command::Define { slot: 0, bitmap }.requests().remove(0);
            let changed =
                request.data()[1..].iter().zip(bitmap.0).map(|(a, b)| (a ^ b).count_ones());
            assert_eq!((request.hidden_packet(), changed.sum::<u32>()), (None, 1));
        }
    }
}
