//! The model's light, outputs, saves and faults.

use std::time::Instant;

use support::sim::{Firmware, Generation, Glass, Memory};

use super::keys::HELD_KEYS;
use super::ops::{Op, ScreenOp, Switch};
use super::{REFRESH, World, seconds};
use crate::{ms, reconnect};

pub const PROBE: [u8; 7] = [0x28, 0xa1, 0xb2, 0xc3, 0xd4, 0xe5, 0xf6];
pub const PROBE_NAME: &str = "28.A1B2C3D4E5F6";

pub struct Light {
    pub contrast: u8,
    pub brightness: u8,
    pub debounce: u8,
    is_on: bool,
    off_at: Option<Instant>,
    idle_timeout: u64,
    idle_brightness: u8,
    active: Instant,
}

impl Light {
    pub fn new(now: Instant, brightness: u8) -> Light {
        let (contrast, debounce) = (128, 8);
        Light {
            contrast,
            brightness,
            debounce,
            is_on: true,
            off_at: None,
            idle_timeout: 0,
            idle_brightness: 0,
            active: now,
        }
    }

    pub fn wake(&mut self, now: Instant) {
        self.active = now;
    }

    /// The brightness that idleness allows. None if it is not idle.
    fn dimmed(&self, now: Instant) -> Option<u8> {
        let is_idle = self.idle_timeout > 0 && self.active + seconds(self.idle_timeout) <= now;
        is_idle.then_some(self.idle_brightness)
    }

    pub fn is_lit(&self, now: Instant) -> bool {
        self.is_on && self.off_at.is_none_or(|off| now < off) && self.dimmed(now) != Some(0)
    }

    pub fn shown_brightness(&self, now: Instant) -> u8 {
        self.dimmed(now).filter(|&level| level > 0).unwrap_or(255).min(self.brightness)
    }
}

fn nearest(glass: Glass, level: u8) -> u8 {
    match (glass, level) {
        (Glass::Lcd, _) => level,
        (_, 0..=96) => 64,
        (_, 97..=159) => 128,
        (_, 160..=223) => 191,
        _ => 255,
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Output {
    Off,
    On,
    Until(Instant),
}

impl Switch {
    fn word(self) -> String {
        match self {
            Switch::Off => "off".to_owned(),
            Switch::On => "on".to_owned(),
            Switch::Seconds(time) => format!("{time}s"),
        }
    }
}

impl World {
    pub fn is_new(&self) -> bool {
        self.lcd.display().spec().generation == Generation::New
    }

    fn shares_pins(&self) -> bool {
        self.lcd.display().spec().firmware == Firmware::SharedPins
    }

    /// Writes a value that the file must read back.
    pub fn set(&mut self, file: &'static str, value: String) {
        self.write(file, &value, Ok(()));
        self.values.insert(file, value);
    }

    pub fn age_device(&mut self) {
        // Dimming ends at what `brightness` reads, whatever an earlier program has left.
        if self.light.dimmed(self.lcd.now()) > Some(0) && !self.values.contains_key("brightness") {
            self.light.brightness = 255;
        }
        for index in 0..self.outputs.len() {
            if matches!(self.outputs[index], Output::Until(end) if end <= self.lcd.now()) {
                self.move_output(index, Output::Off);
            }
        }
    }

    fn move_output(&mut self, index: usize, to: Output) {
        let from = std::mem::replace(&mut self.outputs[index], to);
        self.clicks += u64::from((from == Output::Off) != (to == Output::Off));
    }

    fn move_pins(&mut self, to_outputs: bool) {
        let were_outputs = self.pins_are_outputs.replace(to_outputs) == Some(true);
        self.clicks += u64::from(were_outputs != to_outputs);
    }

    fn switch_output(&mut self, index: usize, switch: Switch) {
        // On an idle wire, a timer starts with the write.
        if matches!(switch, Switch::Seconds(_)) {
            self.settle();
        }
        let sent = self.lcd.display().counters().output_commands;
        let is_keypad = self.shares_pins()
            && self.pins_are_outputs.map_or(self.uses_keypad(), |outputs| !outputs);
        let expected = match switch {
            Switch::Off => Ok(()),
            _ if is_keypad => Err(libc::EBUSY),
            _ if self.is_away => Err(libc::ENODEV),
            _ => Ok(()),
        };
        if !self.write(&format!("gpo/{}", index + 1), switch.word(), expected) || is_keypad {
            return;
        }
        if self.shares_pins() {
            self.move_pins(true);
        }
        let output = match switch {
            Switch::Off => Output::Off,
            Switch::On => Output::On,
            Switch::Seconds(time) => {
                self.lcd.pass_until(|lcd| lcd.display().counters().output_commands > sent);
                Output::Until(self.lcd.now() + seconds(time))
            }
        };
        self.move_output(index, output);
    }

    /// What a request gives that needs a feature, and the display.
    fn needs(&self, has_feature: bool) -> Result<(), i32> {
        if !has_feature {
            return Err(libc::ENOTSUP);
        }
        if self.is_away { Err(libc::ENODEV) } else { Ok(()) }
    }

    fn save(&mut self, file: &str, value: String, exists: bool, effect: impl FnOnce(&mut Memory)) {
        if self.write(file, value, self.needs(exists)) {
            self.saves += 1;
            effect(&mut self.memory);
        }
        // A document is saved after its close.
        self.settle();
        self.job_ended = self.lcd.now();
    }

    fn cut_power(&mut self) {
        let now = self.lcd.now();
        self.lcd.cable.display.power_cycle(now);
        if !self.values.contains_key("brightness") {
            self.light.brightness = self.memory.startup.brightness;
        }
        let on = self.outputs.iter().filter(|&&output| output != Output::Off).count();
        self.clicks += on as u64 + u64::from(self.pins_are_outputs == Some(true));
    }

    pub fn apply_to_device(&mut self, op: &Op) {
        let (now, spec) = (self.lcd.now(), self.lcd.display().spec().clone());
        match *op {
            Op::Contrast(level) if spec.glass == Glass::Lcd => {
                self.set("contrast", level.to_string());
                self.light.contrast = level;
            }
            Op::Contrast(_) => drop(self.write("contrast", "1", Err(libc::ENOTSUP))),
            Op::Brightness(level) => {
                self.write("brightness", level.to_string(), Ok(()));
                self.light.brightness = nearest(spec.glass, level);
                self.values.insert("brightness", self.light.brightness.to_string());
            }
            Op::Backlight(switch) => {
                self.write("backlight", switch.word(), Ok(()));
                self.light.is_on = switch != Switch::Off;
                // On means lit, unless a user wrote the 0. How brightly is the product's to say.
                let is_written = self.values.contains_key("brightness");
                if self.light.is_on && self.light.brightness == 0 && !is_written {
                    self.light.brightness = self.lcd.read("brightness").trim().parse().unwrap();
                    assert_ne!(self.light.brightness, 0);
                    self.values.insert("brightness", self.light.brightness.to_string());
                }
                self.light.off_at = if let Switch::Seconds(time) = switch {
                    Some(now + seconds(time))
                } else {
                    None
                };
                self.light.wake(now);
            }
            Op::IdleTimeout(time) => {
                self.set("idle_timeout", format!("{time}s"));
                self.light.idle_timeout = time;
                self.light.wake(now);
            }
            Op::IdleBrightness(level) => {
                self.write("idle_brightness", level.to_string(), Ok(()));
                let level = if level == 0 { 0 } else { nearest(spec.glass, level) };
                self.light.idle_brightness = level;
                self.values.insert("idle_brightness", level.to_string());
            }
            Op::Debounce(steps) => {
                let time = (f64::from(steps) * 6.554).round();
                self.write("keypad/debounce", format!("{time}ms"), Ok(()));
                self.light.debounce = steps;
            }
            Op::Output(index, switch) => self.switch_output(index % spec.outputs, switch),
            Op::PinsAreOutputs(to_outputs) if self.shares_pins() => {
                self.write("pins", if to_outputs { "gpo" } else { "keypad" }, Ok(()));
                self.move_pins(to_outputs);
                if !to_outputs {
                    (0..spec.outputs).for_each(|index| self.move_output(index, Output::Off));
                }
            }
            Op::SaveWrap(on) => {
                let exists = spec.name != "VK202-25";
                self.save("saved/wrap", on.to_string(), exists, |memory| memory.startup.wrap = on);
            }
            Op::SaveAddress(address) => {
                let effect = |memory: &mut Memory| memory.i2c_address = address * 2;
                self.save("saved/i2c_address", address.to_string(), true, effect);
            }
            Op::SaveSplash(ref text) => {
                let cells = format!("{text:0$}", spec.columns * spec.rows).into_bytes();
                self.save("saved/splash", text.clone(), true, |memory| memory.splash = cells);
            }
            Op::Baud(baud) if baud == self.memory.baud => self.set("baud", baud.to_string()),
            Op::Baud(baud) => {
                self.save("baud", baud.to_string(), true, |memory| memory.baud = baud);
                self.values.insert("baud", self.memory.baud.to_string());
            }
            Op::Raw => {
                let is_timed = self.outputs.iter().any(|output| matches!(output, Output::Until(_)));
                let busy = if is_timed { Err(libc::EBUSY) } else { Ok(()) };
                self.write("raw", b"\xfeXraw\xfeh\xfeS", self.needs(true).and(busy));
                self.apply_to_screen(0, &ScreenOp::Row(0, "after raw".to_owned()));
            }
            Op::Temperature if self.is_new() => {
                let reading = self.lcd.try_read(&format!("onewire/{PROBE_NAME}/temperature"));
                assert_eq!(reading, self.needs(true).map(|()| b"21.5\n".to_vec()));
                // The polls for keys follow the reading, and take this long at 9600 baud.
                self.job_ended = self.lcd.now() + ms(60);
            }
            Op::Unplug if !self.is_away => {
                self.lcd.unplug();
                self.is_away = true;
            }
            Op::Replug { lost_power } if self.is_away => {
                if lost_power {
                    self.cut_power();
                }
                assert!(reconnect(&mut self.lcd), "{}", self.lcd.status("state"));
                self.is_away = false;
                self.job_ended = self.lcd.now();
            }
            Op::PowerCycle => {
                self.has_lost_polls |= now < self.job_ended + HELD_KEYS;
                self.cut_power();
                self.pass(REFRESH + ms(500));
            }
            Op::Noise(bytes) => {
                // Amid a command, it could make any other command of it.
                self.settle();
                let now = self.lcd.now();
                self.lcd.cable.display.inject(now, bytes);
                self.pass(REFRESH + ms(500));
            }
            _ => {}
        }
    }
}
