//! A framebuffer's memory, the glass that shows it after each sync, and a light.

use std::time::Instant;

use crate::sim::mounting::{Mounting, Sight};
use crate::sim::pixels::Pixels;
use crate::sim::simulated::{Connector, Controls, Counters, Description, Simulated, VideoMemory};

#[derive(Clone, Copy, Debug)]
pub enum Visual {
    OneIsBlack,
    OneIsWhite,
    /// The offset and the length of red, green and blue.
    TrueColor([(usize, usize); 3]),
    Palette,
}

#[derive(Clone, Copy, Debug)]
pub struct FramebufferSpec {
    pub width: usize,
    pub height: usize,
    pub depth: usize,
    pub visual: Visual,
    /// The bytes after each row.
    pub padding: usize,
    /// The pixel of the memory that shows at the top left.
    pub pan: (usize, usize),
    pub mounting: Mounting,
}

impl FramebufferSpec {
    pub const USUAL: FramebufferSpec = FramebufferSpec {
        width: 480,
        height: 320,
        depth: 16,
        visual: Visual::TrueColor([(11, 5), (5, 6), (0, 5)]),
        padding: 0,
        pan: (0, 0),
        mounting: Mounting { pixels: None, quarter_turns: 0, grid: None },
    };

    fn row_length(&self) -> usize {
        ((self.pan.0 + self.width) * self.depth).div_ceil(8)
    }

    fn stride(&self) -> usize {
        self.row_length() + self.padding
    }
}

pub struct Framebuffer {
    spec: FramebufferSpec,
    /// The memory, as the last sync has sent it.
    shown: Vec<u8>,
    /// Each write since then, with its offset.
    unsynced: Vec<(usize, Vec<u8>)>,
    palette: Vec<[u16; 3]>,
    is_lit: bool,
    brightness: u8,
    changes: u64,
    counters: Counters,
    /// How many rows all syncs have sent.
    pub rows_sent: usize,
}

impl Framebuffer {
    /// With what another program has left in its memory.
    pub fn new(spec: FramebufferSpec) -> Framebuffer {
        Framebuffer {
            spec,
            shown: vec![0xa5; spec.stride() * (spec.pan.1 + spec.height)],
            unsynced: Vec::new(),
            palette: Vec::new(),
            is_lit: true,
            brightness: u8::MAX,
            changes: 0,
            counters: Counters::default(),
            rows_sent: 0,
        }
    }

    fn sight(&self) -> Sight {
        Sight::new((self.spec.width, self.spec.height), self.spec.mounting)
    }

    fn value(&self, (x, y): (usize, usize)) -> usize {
        let FramebufferSpec { depth, pan, .. } = self.spec;
        let bit = (pan.0 + x) * depth;
        let bytes = &self.shown[(pan.1 + y) * self.spec.stride() + bit / 8..];
        match depth {
            ..=8 => usize::from(bytes[0] >> (bit % 8)) % (1 << depth),
            16 => u16::from_ne_bytes([bytes[0], bytes[1]]).into(),
            24 => u32::from_le_bytes([bytes[0], bytes[1], bytes[2], 0]) as usize,
            _ => u32::from_ne_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]) as usize,
        }
    }

    fn color(&self, place: (usize, usize)) -> [u8; 3] {
        let value = self.value(place);
        match self.spec.visual {
            Visual::OneIsBlack => [u8::from(value == 0) * 255; 3],
            Visual::OneIsWhite => [u8::from(value != 0) * 255; 3],
            Visual::TrueColor(_) if value == 0 => [0; 3],
            // A glass fills a level's low bits with its high ones.
            Visual::TrueColor(channels) => channels.map(|(offset, length)| {
                let high = ((value >> offset) % (1 << length)) << (16 - length);
                ((high | high >> length) >> 8) as u8
            }),
            Visual::Palette => self
                .palette
                .get(value)
                .map_or([255, 0, 255], |it| it.map(|level| (level >> 8) as u8)),
        }
    }

    fn is_set(&self, place: (usize, usize)) -> bool {
        self.color(place) != [0; 3]
    }
}

impl VideoMemory for Framebuffer {
    fn screen_info(&self) -> Vec<u8> {
        let FramebufferSpec { width, height, depth, pan: (left, top), .. } = self.spec;
        let (visual, channels) = match self.spec.visual {
            Visual::OneIsBlack => (0, [(0, 1); 3]),
            Visual::OneIsWhite => (1, [(0, 1); 3]),
            Visual::TrueColor(channels) => (2, channels),
            Visual::Palette => (3, [(0, depth); 3]),
        };
        let mut words = vec![width, height, left + width, top + height, left, top, depth, 0];
        words.extend(channels.into_iter().flat_map(|(offset, length)| [offset, length, 0]));
        words.extend([0, 0, 0, 0, visual, self.spec.stride(), self.shown.len()]);
        let bytes = words.into_iter().flat_map(|word| (word as u32).to_ne_bytes());
        bytes.chain(*b"simulated\0\0\0\0\0\0\0").collect()
    }

    /// A write to anything but the rows that show is harmful.
    fn write(&mut self, offset: usize, bytes: &[u8]) {
        let spec = &self.spec;
        let (row, start) = (offset / spec.stride(), offset % spec.stride());
        self.counters.bytes += bytes.len() as u64;
        if (spec.pan.1..spec.pan.1 + spec.height).contains(&row)
            && start >= spec.pan.0 * spec.depth / 8
            && start + bytes.len() <= spec.row_length()
        {
            self.unsynced.push((offset, bytes.to_vec()));
        } else {
            self.counters.harmful += 1;
        }
    }

    /// Sends every row from the first that was written to the last.
    fn sync(&mut self) {
        let rows = self.unsynced.iter().map(|(offset, _)| offset / self.spec.stride());
        if let Some((first, last)) = rows.clone().min().zip(rows.max()) {
            self.rows_sent += last + 1 - first;
        }
        for (offset, bytes) in self.unsynced.drain(..) {
            let shown = &mut self.shown[offset..offset + bytes.len()];
            self.changes += u64::from(*shown != bytes);
            shown.copy_from_slice(&bytes);
        }
    }

    fn set_palette(&mut self, palette: &[[u16; 3]]) {
        self.changes += u64::from(self.palette != palette);
        self.palette = palette.to_vec();
    }

    fn switch_light(&mut self, on: bool) {
        self.changes += u64::from(std::mem::replace(&mut self.is_lit, on) != on);
    }

    fn dim_light(&mut self, level: u8) {
        self.changes += u64::from(std::mem::replace(&mut self.brightness, level) != level);
    }
}

impl Simulated for Framebuffer {
    fn description(&self) -> Description {
        let Sight { columns, rows, .. } = self.sight();
        let glow = None;
        Description { name: "fb", columns, rows, cell_width: 6, has_gaps: false, slots: None, glow }
    }

    fn connector(&self) -> Connector {
        Connector::Framebuffer
    }

    fn read_as(&mut self, columns: usize, rows: usize) {
        self.spec.mounting.grid = Some((columns, rows));
    }

    fn mount(&mut self, mounting: Mounting) {
        let (width, height) = mounting.pixels.unwrap_or((self.spec.width, self.spec.height));
        *self = Framebuffer::new(FramebufferSpec { width, height, mounting, ..self.spec });
    }

    fn advance(&mut self, _: Instant) {}

    fn next_deadline(&self) -> Option<Instant> {
        None
    }

    fn backlog(&self) -> usize {
        0
    }

    fn power_cycle(&mut self, _: Instant) {
        let Framebuffer { spec, changes, counters, .. } = *self;
        *self = Framebuffer { changes: changes + 1, counters, ..Framebuffer::new(spec) };
    }

    fn cut_wire(&mut self, _: Instant) {
        self.unsynced.clear();
    }

    fn framebuffer(&mut self) -> Option<&mut dyn VideoMemory> {
        Some(self)
    }

    fn glass(&self) -> Vec<String> {
        self.sight().text(|place| self.is_set(place))
    }

    fn pixels(&self, column: usize, row: usize) -> Pixels {
        self.sight().cell(column, row, |place| self.is_set(place))
    }

    fn rgb(&self) -> Option<Vec<Vec<[u8; 3]>>> {
        let is_lit = self.controls().backlight;
        Some(self.sight().image(|place| if is_lit { self.color(place) } else { [0; 3] }))
    }

    fn cursor(&self) -> (usize, usize) {
        (1, 1)
    }

    fn glass_version(&self) -> u64 {
        self.changes
    }

    fn controls(&self) -> Controls {
        let backlight = self.is_lit && self.brightness > 0;
        Controls { backlight, brightness: Some(self.brightness), ..Controls::default() }
    }

    fn counters(&self) -> Counters {
        self.counters
    }
}
