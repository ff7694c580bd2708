//! Levels and modes: what is wanted against what was sent.

use crate::device::{Capabilities, MAX_LEDS, Setting, Wear};
use crate::screen::CursorStyle;

/// None is a value that nobody has written. It is never sent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    pub contrast: Option<u8>,
    pub brightness: Option<u8>,
    pub backlight: Option<bool>,
    pub color: Option<[u8; 3]>,
    pub debounce: Option<u8>,
    pub key_releases: bool,
    pub leds: [Option<[u8; 2]>; MAX_LEDS],
}

const KINDS: usize = 7 + MAX_LEDS;

/// Each kind of setting has its own place in this list.
pub type WantedSettings = [Option<Setting>; KINDS];

impl Settings {
    pub(super) fn list(&self, display: &Capabilities, cursor: CursorStyle) -> WantedSettings {
        let led = |number: u8| {
            self.leds[usize::from(number - 1)].map(|percents| Setting::Led { number, percents })
        };
        [
            display.keypad.map(|_| Setting::KeyReleases(self.key_releases)),
            self.debounce.map(Setting::Debounce),
            // Without a ROM, the cursor is drawn with the text.
            display.rom().map(|_| Setting::Cursor(cursor)),
            self.backlight.map(Setting::Backlight),
            self.brightness.map(Setting::Brightness),
            self.contrast.map(Setting::Contrast),
            self.color.map(Setting::Color),
            led(1),
            led(2),
            led(3),
            led(4),
        ]
    }
}

/// A setting that differs from what was sent.
#[derive(Clone, Copy)]
pub struct Change {
    place: usize,
    pub setting: Setting,
}

#[derive(Debug, Default)]
pub struct SentSettings {
    sent: WantedSettings,
    /// The search starts here, so that a flood of one setting starves no other.
    start: usize,
    /// Counts trips round the list. What was wanted two laps ago has been sent or overtaken.
    pub laps: u64,
}

impl SentSettings {
    pub fn next(&mut self, wanted: &WantedSettings) -> Option<Change> {
        let places = (self.start..KINDS).chain(0..self.start);
        let mut changed = places.filter(|&place| wanted[place] != self.sent[place]);
        let change = changed.find_map(|place| Some(Change { place, setting: wanted[place]? }));
        // With nothing to send, both laps are over.
        self.laps += if change.is_none() { 2 } else { 0 };
        change
    }

    pub fn record(&mut self, change: Change) {
        self.laps += u64::from(change.place < self.start);
        self.start = change.place + 1;
        self.sent[change.place] = Some(change.setting);
    }

    /// Has the settings that pass `test` sent again.
    pub fn forget(&mut self, test: impl Fn(Setting) -> bool) {
        self.sent.iter_mut().for_each(|sent| _ = sent.take_if(|setting| test(*setting)));
    }
}

pub fn wear(setting: Setting, display: &Capabilities) -> Wear {
    let wear = match setting {
        Setting::Brightness(_) => display.brightness.map(|level| level.wear),
        Setting::Contrast(_) => display.contrast.map(|level| level.wear),
        Setting::Color(_) => display.color,
        _ => None,
    };
    wear.unwrap_or(Wear::Never)
}

/// Whether it leaves alone what raw bytes have drawn, and the modes that they have set.
pub fn is_level(setting: Setting) -> bool {
    !matches!(setting, Setting::KeyReleases(_) | Setting::Cursor(_))
}
