//! What an OLED's controller has been sent, and the commands and pixels that come next. It knows
//! no bus.

use super::command;
use super::panels::OledModule;
use crate::device::{Operation, Setting};
use crate::raster::{Canvas, Color, Rect};

/// A byte is a column of this many pixels, with bit 0 on top. A page is a row of such bytes.
pub const PAGE_HEIGHT: usize = 8;

/// A quarter of the full current, since lit pixels wear.
pub const DEFAULT_BRIGHTNESS: u8 = 64;

pub enum Transfer {
    Commands(Vec<u8>),
    Pixels(Vec<u8>),
}

#[derive(Clone)]
pub struct Controller {
    pub panel: OledModule,
    /// They have been sent since the last refresh.
    pub has_modes: bool,
    brightness: u8,
    backlight: bool,
    pub is_awake: bool,
    /// A command to sleep or wake has been sent since the last refresh.
    is_sleep_fresh: bool,
    /// For each page, whether all of it has been sent since the last refresh.
    is_painted: Vec<bool>,
}

impl Controller {
    pub fn new(panel: OledModule) -> Controller {
        Controller {
            panel,
            has_modes: false,
            brightness: DEFAULT_BRIGHTNESS,
            backlight: true,
            is_awake: false,
            is_sleep_fresh: false,
            is_painted: vec![false; panel.glass.height / PAGE_HEIGHT],
        }
    }

    /// Whether it should shine. The lowest brightness is still visible, so 0 is sleep too.
    pub fn is_lit(&self) -> bool {
        self.backlight && self.brightness > 0
    }

    pub fn is_set_up(&self) -> bool {
        self.is_awake && self.is_sleep_fresh
    }

    pub fn refresh(&mut self) {
        self.has_modes = false;
        self.is_sleep_fresh = false;
        self.is_painted.fill(false);
    }

    /// What carries out the operations, which then count as sent.
    pub fn encode(&mut self, operations: &[Operation]) -> Vec<Transfer> {
        let mut transfers = Vec::new();
        let mut commands = if self.has_modes { Vec::new() } else { self.set_up() };
        let was_lit = self.is_lit();
        let mut last_page = None;
        for operation in operations {
            match *operation {
                Operation::Blit { area, ref pixels } => {
                    let page = area.y / PAGE_HEIGHT;
                    if last_page.replace(page) != Some(page) {
                        commands.push(command::page(page));
                    }
                    commands.extend(command::column(&self.panel, area.x));
                    transfers.push(Transfer::Commands(std::mem::take(&mut commands)));
                    transfers.push(Transfer::Pixels(columns(area, pixels)));
                    self.is_painted[page] |= area.width == self.panel.glass.width;
                }
                Operation::Set(Setting::Backlight(on)) => self.backlight = on,
                Operation::Set(Setting::Brightness(level)) if level != self.brightness => {
                    commands.extend(command::brightness(level));
                    self.brightness = level;
                }
                _ => {}
            }
        }
        // A sleeping panel cannot tell of a power cut, so it is sent everything before it wakes.
        if self.is_lit() && !was_lit {
            self.is_painted.fill(false);
        }
        commands.extend(self.sleep_or_wake());
        if !commands.is_empty() {
            transfers.push(Transfer::Commands(commands));
        }
        transfers
    }

    fn set_up(&mut self) -> Vec<u8> {
        let mut commands = command::FILLER.to_vec();
        commands.extend(command::unlock(self.panel.chip));
        if !self.is_awake {
            // What the RAM holds stays hidden until it has been painted over.
            commands.push(command::SLEEP);
            commands.extend(command::modes_while_asleep(self.panel.chip));
            self.is_sleep_fresh = true;
        }
        commands.extend(command::brightness(self.brightness));
        commands.extend(command::modes(&self.panel));
        self.has_modes = true;
        commands
    }

    /// The panel wakes only once every page is known, since the RAM powers up full of noise.
    fn sleep_or_wake(&mut self) -> Option<u8> {
        let is_lit = self.is_lit();
        let is_due = self.is_awake != is_lit || !self.is_sleep_fresh;
        if !is_due || (is_lit && self.is_painted.contains(&false)) {
            return None;
        }
        self.is_awake = is_lit;
        self.is_sleep_fresh = true;
        Some(if is_lit { command::WAKE } else { command::SLEEP })
    }
}

/// The bytes for a part of one page.
fn columns(area: Rect, pixels: &Canvas) -> Vec<u8> {
    let mut bytes = vec![0; area.width];
    for y in 0..PAGE_HEIGHT {
        for (byte, &pixel) in bytes.iter_mut().zip(pixels.row(y)) {
            *byte |= u8::from(pixel != Color::BLACK.0) << y;
        }
    }
    bytes
}
