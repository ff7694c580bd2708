//! A display of each family, and its own way of falling behind.

use std::time::{Duration, Instant};

use support::sim::crystalfontz::{Mishap, Module, ModuleSpec};
use support::sim::oled::{Oled, OledSpec};
use support::sim::{Display, Simulated, hd44780};

use crate::{ms, spec};

pub trait Subject: Simulated + Sized {
    /// From a press until lcdfs can know of it.
    const KEY_DELAY: Duration;
    /// Its keys are an input device's.
    const HAS_INPUT_DEVICE: bool = false;
    /// It can drop bytes without a sign.
    const OVERFLOWS_UNSEEN: bool = false;
    /// A command for `raw` that blanks the glass.
    const CLEAR: &[u8] = &[];

    fn build(model: &'static str, now: Instant) -> Self;

    /// Gives until when lcdfs cannot know what the glass shows, if there is such a time.
    fn hinder(&mut self, _now: Instant, _length: Duration) -> Option<Instant> {
        None
    }

    /// Ends the hindrances that wait for their packets.
    fn clear_mishaps(&mut self) {}
}

impl Subject for Display {
    const KEY_DELAY: Duration = ms(10);
    const OVERFLOWS_UNSEEN: bool = true;
    const CLEAR: &[u8] = b"\xfeX";

    fn build(model: &'static str, now: Instant) -> Display {
        Display::new(spec(model), now)
    }

    /// It acknowledges nothing, so what the wire has carried counts as shown.
    fn hinder(&mut self, now: Instant, length: Duration) -> Option<Instant> {
        let length = length / 10;
        self.stall(now, length);
        Some(now + length + ms(100))
    }
}

impl Subject for Module {
    const KEY_DELAY: Duration = ms(15);
    const CLEAR: &[u8] = &[0x06, 0x00, 0x97, 0x5b];

    fn build(model: &'static str, now: Instant) -> Module {
        Module::new(ModuleSpec { answer_delay: ms(16), ..ModuleSpec::named(model).unwrap() }, now)
    }

    fn hinder(&mut self, now: Instant, length: Duration) -> Option<Instant> {
        match length.as_millis() % 4 {
            0 => self.power_cycle(now),
            1 => self.mishaps = [Mishap::None, Mishap::AnswerLost].into(),
            _ => {
                self.mishaps =
                    vec![Mishap::CommandDamaged; length.as_millis() as usize / 300].into()
            }
        }
        None
    }

    fn clear_mishaps(&mut self) {
        self.mishaps.clear();
    }
}

impl Subject for hd44780::Display {
    const KEY_DELAY: Duration = ms(60);

    fn build(_: &str, now: Instant) -> hd44780::Display {
        hd44780::Display::new(hd44780::Spec::on(hd44780::Board::PiPlate), now)
    }
}

impl Subject for Oled {
    const KEY_DELAY: Duration = ms(1);
    const HAS_INPUT_DEVICE: bool = true;

    fn build(model: &'static str, now: Instant) -> Oled {
        Oled::new(OledSpec::named(model).unwrap(), now)
    }
}
