//! Requests that take the wire for a conversation, and their results.

use super::operation::Setting;
use super::rom::Code;
use super::sensor::SensorId;
use crate::raster::Bitmap;
use crate::screen::{CursorStyle, Picture};

/// All that a display shows at power-up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BootState {
    pub cells: Vec<Code>,
    /// The slots that those cells use.
    pub pictures: Vec<(u8, Bitmap)>,
    pub settings: Vec<Setting>,
}

/// A value for the display's non-volatile memory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Saved {
    /// Every cell of the start-up screen.
    Splash(Vec<Code>),
    BootState(BootState),
    Contrast(u8),
    Brightness(u8),
    Backlight(bool),
    Cursor(CursorStyle),
    Wrap(bool),
    Autoscroll(bool),
    Debounce(u8),
    KeyRepeat(bool),
    AutoTransmit(bool),
    Output {
        number: u8,
        on: bool,
    },
    Picture {
        bank: u8,
        slot: u8,
        picture: Picture,
    },
    /// A code for each key's press, and optionally then one for each release.
    KeyCodes(Vec<u8>),
    /// In Linux's 7-bit form.
    I2cAddress(u8),
    SerialNumber(u16),
    CustomerData(Vec<u8>),
    Lock(u8),
}

/// The kinds of `Saved`, for a display to list those that it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SavedKind {
    Splash,
    Contrast,
    Brightness,
    Backlight,
    Cursor,
    Wrap,
    Autoscroll,
    Debounce,
    KeyRepeat,
    AutoTransmit,
    Output,
    Picture,
    KeyCodes,
    I2cAddress,
    SerialNumber,
    CustomerData,
    Lock,
}

impl SavedKind {
    #[rustfmt::skip]
    pub const ALL: [SavedKind; 17] = {
        use SavedKind::*;
        [
            Splash, Contrast, Brightness, Backlight, Cursor, Wrap, Autoscroll, Debounce, KeyRepeat,
            AutoTransmit, Output, Picture, KeyCodes, I2cAddress, SerialNumber, CustomerData, Lock,
        ]
    };
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Job {
    Save(Saved),
    /// Changes the speed on both ends. The display saves it.
    Speed(u32),
    FindSensors,
    /// The wire is free again while the thermometer measures.
    StartMeasuring(SensorId),
    /// It gives `Answer::Done` if the result is still to come, and is then asked again.
    ReadTemperature(SensorId),
}

impl Job {
    pub fn saves(&self) -> bool {
        matches!(self, Job::Save(_) | Job::Speed(_))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Answer {
    Done,
    Sensors(Vec<SensorId>),
    Celsius(f32),
}

/// Each sentence names the cause and the cure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    /// This display cannot do that, or not over this link.
    Unsupported(String),
    /// It does not take this value.
    Invalid(String),
    NoAnswer,
    /// It answered, but not as it should.
    Faulty(String),
    /// It cannot be reached any more, so the link is to be closed.
    Lost(String),
}

pub type JobResult = Result<Answer, Failure>;

impl Failure {
    /// For a device without `Extras`.
    pub fn takes_no_jobs() -> Failure {
        Failure::Unsupported("this display cannot do that".to_owned())
    }
}
