//! What one display can do, as plain data. A file exists because of these, never because of a model.

use std::ops::Range;
use std::time::Duration;

use super::geometry::Rotation;
use super::job::SavedKind;
use super::model::{Model, Size};
use super::operation::Key;
use super::rom::Rom;
use super::transport::Transport;

#[derive(Clone, Debug)]
pub struct Capabilities {
    pub model: &'static Model,
    pub size: Size,
    pub transport: Transport,
    /// It could answer, but nothing comes back over this link.
    pub is_one_way: bool,
    pub kind: Kind,
    /// How many sets of pictures its memory holds.
    pub banks: u8,
    pub light: Option<Light>,
    pub contrast: Option<LevelRange>,
    pub brightness: Option<LevelRange>,
    pub color: Option<Wear>,
    pub keypad: Option<Keypad>,
    pub outputs: u8,
    /// The keypad and the outputs use the same pins.
    pub shares_pins: bool,
    pub leds: Option<Leds>,
    pub has_sensors: bool,
    pub saves: Vec<SavedKind>,
    /// It saves its start-up screen only together with all else, as a `BootState`.
    pub saves_whole_state: bool,
    /// It has a serial speed, whether or not that can be changed over this link.
    pub has_speed: bool,
    pub takes_raw_bytes: bool,
}

impl Capabilities {
    pub fn rom(&self) -> Option<&'static Rom> {
        if let Kind::Characters { rom, .. } = self.kind { Some(rom) } else { None }
    }

    /// Whether its cells are six pixels wide and touch each other.
    pub fn is_gapless(&self) -> bool {
        !matches!(self.kind, Kind::Characters { is_gapless: false, .. })
    }

    /// Whether it can show any number of katakana at once.
    pub fn has_kana(&self) -> bool {
        self.rom().is_none_or(|rom| rom.code('ｱ').is_some())
    }

    /// ASCII text and a backlight, and nothing else.
    pub fn plain(model: &'static Model, size: Size, transport: Transport) -> Capabilities {
        Capabilities {
            model,
            size,
            transport,
            is_one_way: false,
            kind: Kind::Characters { rom: &Rom::ASCII, is_gapless: false },
            banks: 0,
            light: Some(Light::AsFound),
            contrast: None,
            brightness: None,
            color: None,
            keypad: None,
            outputs: 0,
            shares_pins: false,
            leds: None,
            has_sensors: false,
            saves: Vec::new(),
            saves_whole_state: false,
            has_speed: false,
            takes_raw_bytes: false,
        }
    }

    /// How long a whole frame of colour may take: at 15 µs a pixel, as on the slowest such display,
    /// but no longer than on the largest of those. Other frames are quick.
    pub fn longest_frame(&self) -> Duration {
        match self.kind {
            Kind::Pixels(Matrix { colors: Colors::Rgb565, width, height, .. }) => {
                Duration::from_micros(15) * (width * height).min(480 * 320) as u32
            }
            _ => Duration::ZERO,
        }
    }

    pub fn debounce(&self) -> Option<Debounce> {
        self.keypad?.debounce
    }

    pub fn led_count(&self) -> u8 {
        self.leds.map_or(0, Leds::count)
    }

    pub fn can_save(&self, kind: SavedKind) -> bool {
        self.saves.contains(&kind)
    }
}

/// A backlight, or a glass that shines, and how it is until a user sets it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Light {
    /// It is left alone, so its switch, brightness and colour are only assumed.
    AsFound,
    /// Starting the display sets them to what their files read.
    SetAtStart,
}

/// What a display is sent.
#[derive(Clone, Copy, Debug)]
pub enum Kind {
    /// Codes, from its ROM and its eight slots.
    Characters { rom: &'static Rom, is_gapless: bool },
    /// Pixels, by `Operation::Blit`. It shows any number of pictures at once.
    Pixels(Matrix),
}

/// A glass that is one field of pixels.
#[derive(Clone, Copy, Debug)]
pub struct Matrix {
    /// As turned.
    pub width: usize,
    pub height: usize,
    pub colors: Colors,
    /// The driver turns the picture by this before it is sent.
    pub rotation: Rotation,
    /// Each refresh is to move the picture by a pixel.
    pub shifts: bool,
    pub costs: BlitCosts,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colors {
    /// Every pixel that is not black is lit.
    Two,
    Rgb565,
}

impl Colors {
    pub fn count(self) -> u32 {
        match self {
            Colors::Two => 2,
            Colors::Rgb565 => 65_536,
        }
    }
}

/// A pixel costs 1.
#[derive(Clone, Copy, Debug)]
pub struct BlitCosts {
    /// How many rows can only be sent together.
    pub page_height: usize,
    /// How many columns can only be sent together.
    pub column_step: usize,
    /// Each rectangle, besides its pixels.
    pub rectangle: usize,
    /// The most that is sent before a newer frame can overtake. If that is one page, no rectangle
    /// spans two.
    pub largest_piece: usize,
}

pub const MAX_LEDS: usize = 4;

/// LEDs with a red and a green half, and how many there are.
#[derive(Clone, Copy, Debug)]
pub enum Leds {
    /// They are set by `Setting::Led`.
    Dimmable(u8),
    /// The first outputs, in pairs of green and red. Each half shines while its output is off.
    OnOutputs(u8),
}

impl Leds {
    pub fn count(self) -> u8 {
        let (Leds::Dimmable(count) | Leds::OnOutputs(count)) = self;
        count
    }
}

/// Whether setting a level also writes non-volatile memory. Only `Never` is sent again at a refresh.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wear {
    Never,
    Perhaps,
    /// Each change counts against the quota of saves.
    Always,
}

/// What a display makes of a level, which is a setting from 0 to 255.
#[derive(Clone, Copy, Debug)]
pub struct LevelRange {
    /// What its file reads until it is written.
    pub default: u8,
    /// The only values that it has, if there are few. Then the lowest is still visible.
    pub steps: &'static [u8],
    pub wear: Wear,
}

impl LevelRange {
    pub fn nearest(&self, level: u8) -> u8 {
        self.steps.iter().copied().min_by_key(|step| step.abs_diff(level)).unwrap_or(level)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Keypad {
    /// The keys that are usually wired as up, down, left, right, enter and escape.
    pub navigation: [Key; 6],
    pub debounce: Option<Debounce>,
}

#[derive(Clone, Copy, Debug)]
pub struct Debounce {
    pub step: Duration,
    pub default_steps: u8,
}

/// How cells are reached, and what that costs. Costs are in bytes on the wire, or their like.
#[derive(Clone, Debug)]
pub enum Addressing {
    /// By `Operation::Print`, at a cursor that advances.
    Cursor(CursorMoves),
    /// By `Operation::Write`, each run with its own position.
    Runs(RunCosts),
    /// By `Operation::Write`, a whole row at a time.
    Rows,
}

impl Addressing {
    pub fn autoscroll(&self) -> Option<Autoscroll> {
        if let Addressing::Cursor(moves) = self { moves.autoscroll } else { None }
    }

    /// How many cells come before this one, in the order in which they are cheapest to write.
    pub fn place_of(&self, cell: usize) -> usize {
        match self {
            Addressing::Cursor(moves) => moves.place_of(cell),
            _ => cell,
        }
    }
}

#[derive(Clone, Debug)]
pub struct CursorMoves {
    /// All the cells, in the order in which the cursor passes them.
    pub path: Vec<Stretch>,
    pub print: usize,
    pub move_to: usize,
    /// Moving to the first cell.
    pub home: usize,
    pub clear: usize,
    pub autoscroll: Option<Autoscroll>,
}

impl CursorMoves {
    pub fn cells(&self) -> impl Iterator<Item = usize> + Clone {
        self.path.iter().flat_map(|stretch| stretch.cells.clone())
    }

    /// How many cells the cursor passes before this one.
    pub fn place_of(&self, cell: usize) -> usize {
        let mut place = 0;
        for Stretch { cells, .. } in &self.path {
            if cells.contains(&cell) {
                return place + cell - cells.start;
            }
            place += cells.len();
        }
        place
    }

    /// Where the cursor stands after `cell` has been written. None if that is off the glass.
    pub fn after(&self, cell: usize) -> Option<usize> {
        let index = self.path.iter().position(|stretch| stretch.cells.contains(&cell))?;
        let (stretch, next) = (&self.path[index], &self.path[(index + 1) % self.path.len()]);
        if stretch.cells.contains(&(cell + 1)) {
            return Some(cell + 1);
        }
        stretch.flows_on.then_some(next.cells.start)
    }
}

#[derive(Clone, Debug)]
pub struct Stretch {
    pub cells: Range<usize>,
    /// After its last cell the cursor stands on the next stretch's first, and not off the glass.
    pub flows_on: bool,
}

/// A mode in which writing the last cell moves all rows up.
#[derive(Clone, Copy, Debug)]
pub struct Autoscroll {
    /// Turning it on or off.
    pub switch: usize,
    /// It is known well enough to scroll with. Otherwise it is only kept off.
    pub is_usable: bool,
    pub wear: Wear,
}

/// A cell costs 1.
#[derive(Clone, Copy, Debug)]
pub struct RunCosts {
    /// Each run, besides its cells.
    pub run: usize,
    pub clear: usize,
}
