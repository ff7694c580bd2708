//! What each command does.

use super::packets::reflected_crc;
use super::spec::ModuleSpec;
use crate::sim::simulated::Counters;

/// All that command 4 stores as the boot state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    pub codes: Vec<u8>,
    pub glyphs: [[u8; 8]; 8],
    /// Column and row, from 0.
    pub cursor: (u8, u8),
    pub cursor_style: u8,
    pub contrast: u8,
    pub light: u8,
    /// The keys whose presses, and those whose releases, are reported.
    pub key_masks: [u8; 2],
    pub temperature_mask: u32,
    /// A bit for each live reading that is on. Each covers the cell with its own number.
    pub live_readings: u8,
    pub shows_legends: bool,
    /// 1 to 3 are wired to the host's power and reset, and 5 to 12 to the LEDs.
    pub pins: [u8; 13],
}

pub struct Firmware {
    pub spec: ModuleSpec,
    pub live: Settings,
    pub boot: Settings,
    /// Each thermometer's ROM without its CRC, and its temperature.
    pub probes: Vec<([u8; 7], f32)>,
    pub counters: Counters,
    /// Masks of the keys that are down, have gone down and have come up since the last poll.
    pub key_states: [u8; 3],
    /// A host can learn that command 31 is lacking only by trying it.
    has_refused_text: bool,
}

impl Firmware {
    pub fn new(spec: ModuleSpec) -> Firmware {
        let columns = spec.columns;
        let mut codes = format!("{:^columns$}{:^columns$}", "Crystalfontz", spec.name).into_bytes();
        codes.resize(columns * spec.rows, b' ');
        let boot = Settings {
            codes,
            glyphs: [[0x2A, 0x15, 0x2A, 0x15, 0x2A, 0x15, 0x2A, 0x15]; 8],
            cursor: (0, 0),
            cursor_style: 0,
            contrast: if spec.is_gapless() { 95 } else { 16 },
            light: 100,
            key_masks: [0x3F; 2],
            temperature_mask: 0,
            live_readings: 0,
            shows_legends: false,
            pins: [0; 13],
        };
        let (live, counters) = (boot.clone(), Counters::default());
        let (probes, key_states) = (Vec::new(), [0; 3]);
        Firmware { spec, live, boot, probes, counters, key_states, has_refused_text: false }
    }

    /// The reply's data. None is a refusal.
    pub fn execute(&mut self, command: u8, data: &[u8]) -> Option<Vec<u8>> {
        let (spec, live) = (self.spec, &mut self.live);
        let is_on_glass = |column: u8, row: u8, length: usize| {
            usize::from(column) + length <= spec.columns && usize::from(row) < spec.rows
        };
        match (command, data) {
            (0, _) if data.len() <= 16 => return Some(data.to_vec()),
            (1, []) => return Some(spec.version.into()),
            (2, _) => {
                self.counters.saves += 1;
                self.counters.harmful += 1;
            }
            (4, []) => {
                self.boot = live.clone();
                self.counters.saves += 1;
            }
            // The host's power and reset, the fans, the controller, the watchdog and the speed.
            (5 | 17 | 22 | 25 | 26 | 28 | 29 | 33, _) | (34, [0..=4, ..]) => {
                self.counters.harmful += 1
            }
            (6, []) => {
                live.codes.fill(b' ');
                live.cursor = (0, 0);
                self.counters.clears += 1;
            }
            (7 | 8, _) if data.len() == 16 && spec.columns == 16 => {
                live.codes[usize::from(command - 7) * 16..][..16].copy_from_slice(data);
            }
            (9, &[slot @ 0..8, ref rows @ ..]) if rows.len() == 8 => {
                live.glyphs[usize::from(slot)].copy_from_slice(rows);
            }
            (10, &[address @ 0x80..=0xFF]) => {
                let pitch = if spec.rows == 4 { 0x20 } else { 0x40 };
                let (row, left) =
                    (usize::from(address - 0x80) / pitch, usize::from(address) % pitch);
                let codes =
                    (left..left + 8).map(|column| self.code_at(column, row).unwrap_or(b' '));
                // The oldest firmware leaves the address out.
                let echo = (!spec.takes_only_rows).then_some(address);
                return Some(echo.into_iter().chain(codes).collect());
            }
            (11, &[column, row]) if is_on_glass(column, row, 1) => live.cursor = (column, row),
            (12, &[style @ 0..=4]) => live.cursor_style = style,
            (13, &[level]) if level <= spec.highest_contrast() => live.contrast = level,
            (14, &[percent @ 0..=100]) => live.light = percent,
            // No fan is attached, so none reports.
            (16, [0..16]) => {}
            (18, &[index @ 0..32]) => {
                let rom = self.probes.get(usize::from(index)).map_or([0; 7], |probe| probe.0);
                return Some([&[index], &rom[..], &[reflected_crc(&rom, 0x8C, 0) as u8]].concat());
            }
            (19, &[a, b, c, d])
                if u64::from(u32::from_le_bytes([a, b, c, d])) >> self.probes.len() == 0 =>
            {
                live.temperature_mask = u32::from_le_bytes([a, b, c, d]);
            }
            (21, &[slot, 0, ..]) if usize::from(slot) < spec.live_readings => {
                live.live_readings &= !(1 << slot);
            }
            (23, &[presses @ 0..64, releases @ 0..64]) => live.key_masks = [presses, releases],
            (24, []) => {
                let states = self.key_states;
                self.key_states[1..].fill(0);
                return Some(states.into());
            }
            (31, _) if spec.takes_only_rows => {
                self.counters.lacking +=
                    u64::from(std::mem::replace(&mut self.has_refused_text, true));
                return None;
            }
            (31, &[column, row, ref codes @ ..])
                if !codes.is_empty() && is_on_glass(column, row, codes.len()) =>
            {
                let cell = usize::from(row) * spec.columns + usize::from(column);
                live.codes[cell..][..codes.len()].copy_from_slice(codes);
            }
            (32, &[on, ..]) if spec.has_legends => live.shows_legends = on != 0,
            (34, &[pin @ 5..=12, percent @ 0..=100]) if spec.has_leds => {
                let old = std::mem::replace(&mut live.pins[usize::from(pin)], percent);
                self.counters.output_commands += 1;
                self.counters.output_changes += u64::from(old != percent);
            }
            _ => {
                self.counters.lacking += 1;
                return None;
            }
        }
        Some(Vec::new())
    }

    /// The data of each report that is due once a second.
    pub fn temperature_reports(&self) -> Vec<[u8; 4]> {
        let chosen = (0..)
            .zip(&self.probes)
            .filter(|(index, _)| self.live.temperature_mask >> index & 1 != 0);
        let report = |(index, &(_, celsius)): (u8, &([u8; 7], f32))| {
            let [low, high] = ((celsius * 16.0).round() as i16).to_le_bytes();
            [index, low, high, u8::from(celsius.is_finite())]
        };
        chosen.map(report).collect()
    }

    /// A cell's code, under whatever the firmware writes over it.
    pub fn code_at(&self, column: usize, row: usize) -> Option<u8> {
        let (columns, live) = (self.spec.columns, &self.live);
        let cell = (column < columns).then_some(row * columns + column)?;
        let is_covered = (cell < 8 && live.live_readings >> cell & 1 != 0)
            || (live.shows_legends && column + 3 >= columns);
        live.codes.get(cell).map(|&code| if is_covered { b'#' } else { code })
    }
}
