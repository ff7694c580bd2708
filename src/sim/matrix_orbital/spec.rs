//! Which display is simulated, and how it behaves where the manuals are silent.

use std::time::Duration;

/// Two generations of firmware share the same type ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Generation {
    Old,
    New,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Glass {
    Lcd,
    Vfd,
}

/// What sets a model's commands apart from the rest of its generation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Firmware {
    Common,
    /// Keypad and outputs share their pins.
    SharedPins,
    /// Old units lack Remember, and their brightness rises with the number.
    Vk202,
    /// Backlight off also zeroes the brightness.
    SevenKey,
    /// C0 and C1 drive fans, not character banks.
    Fans,
    /// On old units, 59 also saves the brightness.
    Vk204Usb,
    Adafruit,
}

/// Ways in which a unit misbehaves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Quirks {
    /// Sends nothing at all.
    pub mute: bool,
    /// Ignores 35.
    pub no_serial_answer: bool,
    /// Answers no query after 42 or 46, until the next power-up.
    pub deaf_after_backlight: bool,
    /// Answers no query after a save, until the next power-up.
    pub deaf_after_save: bool,
    /// Ignores 35, 36 and 37 from a 42 or 46 until the next 58, as an old LK202-24-USB does.
    pub nameless_until_clear: bool,
    /// Takes no byte for this long after each write to its memory.
    pub busy_after_save: Duration,
    /// Ignores 26 while it sends keys by itself.
    pub polls_only_when_holding: bool,
    /// Over I²C, the keys that it sends by itself go to the serial line, whatever A0 has chosen.
    pub sends_keys_only_by_serial: bool,
    /// Gives 0000 for a serial number that was never set, not FFFF.
    pub blank_serial_is_zero: bool,
    /// A jumper protects the memory, so no save sticks.
    pub memory_locked: bool,
    /// Never sets bit 7 of a polled key.
    pub no_more_bit: bool,
    pub ignores_speed_change: bool,
    /// Sends junk as fast as the wire carries it.
    pub babbles: bool,
}

/// One answer to each question that the manuals leave open.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Interpretation {
    /// Autoscroll waits for the character after the last cell.
    pub defers_scroll: bool,
    /// 0A moves down without returning to column 1.
    pub line_feed_keeps_column: bool,
    /// FE FE starts a command afresh, rather than being an unknown one.
    pub prefix_restarts: bool,
}

impl Interpretation {
    pub fn all() -> Vec<Interpretation> {
        (0..8)
            .map(|bits| Interpretation {
                defers_scroll: bits & 1 != 0,
                line_feed_keeps_column: bits & 2 != 0,
                prefix_restarts: bits & 4 != 0,
            })
            .collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timing {
    /// Whether a byte takes its ten bit times to cross the wire.
    pub paced: bool,
    /// Holds back serial answers, but not the parser.
    pub answer_delay: Duration,
    /// Processing, for each byte.
    pub byte_time: Duration,
    /// For each saved byte. Meanwhile input collects in the buffer.
    pub save_time: Duration,
}

impl Timing {
    pub const INSTANT: Timing = Timing {
        paced: false,
        answer_delay: Duration::ZERO,
        byte_time: Duration::ZERO,
        save_time: Duration::ZERO,
    };
}

impl Default for Timing {
    fn default() -> Timing {
        Timing {
            paced: true,
            answer_delay: Duration::from_millis(25),
            byte_time: Duration::from_micros(20),
            save_time: Duration::from_millis(10),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Spec {
    pub name: &'static str,
    pub id: u8,
    pub columns: usize,
    pub rows: usize,
    pub generation: Generation,
    /// The speed at the first power-up.
    pub baud: u32,
    pub glass: Glass,
    pub keys: usize,
    pub outputs: usize,
    pub firmware: Firmware,
    /// Wired for I²C instead of serial.
    pub i2c: bool,
    pub quirks: Quirks,
    pub interpretation: Interpretation,
    pub timing: Timing,
}

/// Name, id, columns and rows, glass, keys, outputs, usual generation, firmware.
type Model = (&'static str, u8, [usize; 2], Glass, usize, usize, Generation, Firmware);

#[rustfmt::skip]
const MODELS: [Model; 13] = {
    use {Firmware::*, Generation::*, Glass::*};
    [
        ("LK162-12",     0x34, [16, 2], Lcd, 12, 7, Old, SharedPins),
        ("VK202-25",     0x0E, [20, 2], Vfd, 25, 6, Old, Vk202),
        ("VK204-25",     0x0F, [20, 4], Vfd, 25, 6, New, Common),
        ("VK204-25-USB", 0x58, [20, 4], Vfd, 25, 6, New, Vk204Usb),
        ("LK204-25",     0x09, [20, 4], Lcd, 25, 6, New, Common),
        ("LK202-25",     0x08, [20, 2], Lcd, 25, 6, New, Common),
        ("LK404-25",     0x73, [40, 4], Lcd, 25, 6, New, Common),
        ("LCD2041",      0x05, [20, 4], Lcd,  0, 1, Old, Common),
        ("LK204-7T-1U",  0x2B, [20, 4], Lcd,  7, 6, New, SevenKey),
        ("LK204-24-USB", 0x38, [20, 4], Lcd, 24, 6, New, Fans),
        ("LK202-24-USB", 0x36, [20, 2], Lcd, 24, 6, Old, Fans),
        ("VK162-12",     0x3B, [16, 2], Vfd, 12, 7, Old, SharedPins),
        ("adafruit",     0x00, [16, 2], Lcd,  0, 4, New, Adafruit),
    ]
};

impl Spec {
    /// Finds a model by its name in any case, which may end in `:old` or `:new`.
    pub fn named(name: &str) -> Option<Spec> {
        let name = name.trim().to_ascii_lowercase();
        let (name, chosen) = match name.split_once(':') {
            None => (name.as_str(), None),
            Some((name, "old")) => (name, Some(Generation::Old)),
            Some((name, "new")) => (name, Some(Generation::New)),
            Some(_) => return None,
        };
        let (name, id, [columns, rows], glass, keys, outputs, usual, firmware) =
            MODELS.into_iter().find(|model| model.0.eq_ignore_ascii_case(name))?;
        let adafruit = firmware == Firmware::Adafruit;
        let generation = chosen.filter(|_| !adafruit).unwrap_or(usual);
        Some(Spec {
            name,
            id,
            columns,
            rows,
            generation,
            baud: if adafruit { 9600 } else { 19200 },
            glass,
            keys,
            // The single output of old units became three.
            outputs: if outputs == 1 && generation == Generation::New { 3 } else { outputs },
            firmware,
            i2c: false,
            quirks: Quirks {
                nameless_until_clear: name == "LK202-24-USB" && generation == Generation::Old,
                ..Quirks::default()
            },
            interpretation: Interpretation::default(),
            timing: Timing::default(),
        })
    }

    pub fn names() -> Vec<&'static str> {
        MODELS.iter().map(|model| model.0).collect()
    }

    pub(super) fn is_old(&self) -> bool {
        self.generation == Generation::Old
    }

    pub(super) fn is_adafruit(&self) -> bool {
        self.firmware == Firmware::Adafruit
    }

    pub(super) fn is_old_vk202(&self) -> bool {
        self.is_old() && self.firmware == Firmware::Vk202
    }
}
