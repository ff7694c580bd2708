//! The parser, and what each command does.

use super::{Display, nanos};
use crate::screen::picture::Picture;
use crate::sim::matrix_orbital::opcodes::{self, PREFIX};
use crate::sim::matrix_orbital::spec::{Firmware, Glass};
use crate::sim::matrix_orbital::state::{Memory, Repeat, State};
use crate::sim::matrix_orbital::{banks, graphics};
use crate::sim::uart::{SECOND, Time};

const LOCK_LINK: u8 = 1 << 3;
const LOCK_SETTINGS: u8 = 1 << 4;
const LOCK_COMMANDS: u8 = 1 << 6;
const LOCK_TEXT: u8 = 1 << 7;

const OLD_VERSION: u8 = 0x21;
const NEW_VERSION: u8 = 0x73;

/// Columns and rows count from 1 on the wire.
fn index(number: u8) -> usize {
    usize::from(number.saturating_sub(1))
}

fn picture(rows: &[u8]) -> Picture {
    Picture::new(rows.try_into().unwrap_or_default())
}

impl Display {
    pub(super) fn parse(&mut self, byte: u8) {
        let restarts = self.spec.interpretation.prefix_restarts && !self.spec.is_adafruit();
        let before = self.appearance();
        let mut command = std::mem::take(&mut self.volatile.command);
        command.push(byte);
        let complete = match command[..] {
            [PREFIX] => false,
            [PREFIX, PREFIX] if restarts => {
                command.pop();
                false
            }
            [PREFIX, opcode, ref arguments @ ..] => {
                match opcodes::argument_count(&self.spec, opcode, arguments) {
                    None => self.counters.lacking += 1,
                    Some(count) if arguments.len() >= count => self.execute(opcode, arguments),
                    Some(_) => {
                        self.volatile.command = command;
                        return;
                    }
                }
                true
            }
            _ => {
                self.text(byte);
                true
            }
        };
        if complete {
            self.cells.version += u64::from(self.appearance() != before);
            self.note(&command);
            command.clear();
        }
        self.volatile.command = command;
    }

    /// All that can be seen, besides the cells.
    fn appearance(&self) -> impl PartialEq + use<> {
        let State { contrast, brightness, backlight, underline, block, colour, .. } = self.state;
        let cursor = (underline || block).then(|| (self.cells.cursor(), underline, block));
        (contrast, brightness, backlight, colour, cursor, self.counters.output_changes, self.baud())
    }

    fn text(&mut self, code: u8) {
        let (spec, state) = (&self.spec, &self.state);
        match code {
            _ if state.lock & LOCK_TEXT != 0 => {}
            0x08 => self.cells.backspace(spec, state),
            0x0A if spec.is_adafruit() => {}
            0x0A => self.cells.line_feed(spec, state),
            0x0C if !spec.is_adafruit() => self.clear(),
            0x0D => self.cells.carriage_return(spec, state),
            _ => self.cells.print(code, spec, state),
        }
    }

    fn execute(&mut self, opcode: u8, arguments: &[u8]) {
        let locked_by = match opcode {
            0xCA | 0xCB => 0,
            0x33 | 0x39 | 0xA4 => LOCK_COMMANDS | LOCK_LINK,
            _ => LOCK_COMMANDS,
        };
        if self.state.lock & locked_by == 0
            && !(self.spec.is_adafruit() && self.adafruit_command(opcode, arguments))
        {
            // Each group ignores the opcodes of the others.
            self.glass_command(opcode, arguments);
            self.light_command(opcode, arguments);
            self.pin_command(opcode, arguments);
            self.link_command(opcode, arguments);
            self.memory_command(opcode, arguments);
        }
    }

    fn glass_command(&mut self, opcode: u8, arguments: &[u8]) {
        let cells = &mut self.cells;
        let banks = &self.memory.banks;
        match (opcode, arguments) {
            (0x43 | 0x44, _) => self.set(|state| state.wrap = opcode == 0x43),
            (0x51 | 0x52, _) => self.set(|state| state.autoscroll = opcode == 0x51),
            (0x4A | 0x4B, _) => self.set(|state| state.underline = opcode == 0x4A),
            (0x53 | 0x54, _) => self.set(|state| state.block = opcode == 0x53),
            (0x47, &[column, row]) => cells.go_to(index(column), index(row)),
            (0x48, _) => cells.go_to(0, 0),
            (0x4C, _) => cells.left(&self.spec, &self.state),
            (0x4D, _) => cells.right(&self.spec, &self.state),
            (0x58, _) => {
                self.volatile.nameless = false;
                self.clear();
            }
            (0x4E, [slot, rows @ ..]) => cells.define(*slot, picture(rows)),
            (0xC0, &[bank @ 0..5]) => cells.load(banks[usize::from(bank)]),
            (0x68, _) => cells.load(banks[banks::HORIZONTAL_BANK]),
            (0x76, _) => cells.load(banks[banks::VERTICAL_BANK]),
            (0x73, _) => cells.load(banks::vertical_bars(0x06)),
            (0x6D, _) => cells.load(banks[banks::MEDIUM_BANK]),
            (0x6E, _) => cells.load(banks[banks::LARGE_BANK]),
            (0x3D, &[column, height]) => graphics::vertical_bar(cells, index(column), height),
            (0x7C, &[column, row, direction, length]) => {
                graphics::horizontal_bar(cells, index(column), index(row), direction != 0, length);
            }
            (0x6F, &[row, column, digit]) => {
                graphics::medium_digit(cells, index(column), index(row), digit);
            }
            (0x23, &[column, digit]) => graphics::large_digit(cells, index(column), digit),
            _ => {}
        }
    }

    fn light_command(&mut self, opcode: u8, arguments: &[u8]) {
        match (opcode, arguments) {
            (0x42, &[minutes]) => self.switch_backlight(true, minutes),
            (0x46, _) => self.switch_backlight(false, 0),
            (0x59 | 0x91, &[step]) if self.spec.glass == Glass::Vfd => {
                let step = if self.spec.is_old_vk202() { step & 3 } else { 3 - (step & 3) };
                let level = [64, 128, 191, 255][usize::from(step)];
                let always_saves = self.spec.is_old() && self.spec.firmware == Firmware::Vk204Usb;
                self.set_saving(opcode == 0x91 || always_saves, |state| state.brightness = level);
            }
            (0x50 | 0x91, &[level]) => {
                self.set_saving(opcode == 0x91, |state| state.contrast = level);
            }
            (0x99 | 0x98, &[level]) => {
                self.set_saving(opcode == 0x98, |state| state.brightness = level);
            }
            _ => {}
        }
    }

    /// Outputs, the keypad and the 1-Wire bus.
    fn pin_command(&mut self, opcode: u8, arguments: &[u8]) {
        match (opcode, arguments) {
            (0x56 | 0x57, _) => {
                self.switch_output(arguments.first().copied().unwrap_or(1), opcode == 0x57);
            }
            (0x25, &[mode @ (0 | 1)]) => {
                if self.state.pins_are_outputs != (mode == 1) {
                    self.counters.output_changes += 1;
                    self.state.outputs.fill(false);
                }
                self.set(|state| state.pins_are_outputs = mode == 1);
            }
            (0x41 | 0x4F, _) => self.set_auto_transmit(opcode == 0x41),
            (0x45, _) => self.volatile.keys.clear(),
            (0x55, &[time]) => self.set(|state| state.debounce = time),
            (0x60, _) => self.set(|state| state.repeat = Repeat::Off),
            (0x7E, [0]) => self.set(|state| state.repeat = Repeat::Resend),
            (0x7E, [1]) => self.set(|state| state.repeat = Repeat::UpDown),
            (0x26, _) if self.spec.quirks.polls_only_when_holding && self.state.auto_transmit => {}
            (0x26, _) if self.answers_queries() => {
                let key = self.poll_key();
                self.answer(&[key]);
            }
            (0xC8, _) => {
                let reply = self.bus.run(self.now, arguments);
                self.answer(&reply);
            }
            _ => {}
        }
    }

    fn link_command(&mut self, opcode: u8, arguments: &[u8]) {
        match (opcode, arguments) {
            (0x33, &[address]) if address % 2 == 0 => {
                self.write_memory(1, |memory| memory.i2c_address = address);
            }
            (0x39, &[code]) => self.change_speed(opcodes::speed(&self.spec, code)),
            (0xA4, &[low, high]) => {
                self.change_speed(opcodes::divided_speed(u16::from_le_bytes([low, high])));
            }
            (0xA0, &[protocol]) => self.set(|state| state.replies_by_i2c = protocol == 0),
            (0x3A, &[full, empty]) => self.state.flow_control = Some((full, empty)),
            (0x3B, _) => self.state.flow_control = None,
            (0x36 | 0x37, _) if self.volatile.nameless => {}
            (0x36, _) => self.answer(&[if self.spec.is_old() { OLD_VERSION } else { NEW_VERSION }]),
            (0x37, _) => self.answer(&[self.spec.id]),
            _ => {}
        }
    }

    fn memory_command(&mut self, opcode: u8, arguments: &[u8]) {
        match (opcode, arguments) {
            (0x93, &[on @ (0 | 1)]) => self.state.remember = on == 1,
            (0x40, _) => self.save(arguments.len(), |memory| memory.splash = arguments.to_vec()),
            (0xC1, &[bank @ 0..5, slot @ 0..8, ref rows @ ..]) => {
                self.save_character(bank, slot, rows);
            }
            (0xC2, &[slot @ 0..8, ref rows @ ..]) => self.save_character(0, slot, rows),
            (0xC3, &[number @ 1..=255, on]) if index(number) < self.spec.outputs => {
                self.save(1, |memory| memory.startup.outputs[index(number)] = on != 0);
            }
            (0xD5, _) => self.save(50, |memory| {
                let tables = memory.key_down.iter_mut().chain(&mut memory.key_up);
                tables.zip(arguments).for_each(|(entry, &code)| *entry = code);
            }),
            (0x34, &[first, second]) => {
                if self.memory.serial_number.is_none() {
                    self.save(2, |memory| memory.serial_number = Some([first, second]));
                }
                self.answer_serial_number();
            }
            (0x34, _) => self.save(16, |memory| {
                memory.customer_data = arguments.try_into().unwrap_or_default();
            }),
            (0x35, _) if self.spec.quirks.no_serial_answer || self.volatile.nameless => {}
            (0x35, _) if self.spec.is_old() => self.answer_serial_number(),
            (0x35, _) => self.answer(&{ self.memory.customer_data }),
            (0xCA | 0xCB, &[0xF5, 0xA0, level]) => {
                self.state.lock = level;
                if opcode == 0xCB {
                    self.write_memory(1, |memory| memory.startup.lock = level);
                }
            }
            _ => {}
        }
    }

    /// Where Adafruit's firmware differs. False if it does not.
    fn adafruit_command(&mut self, opcode: u8, arguments: &[u8]) -> bool {
        match (opcode, arguments) {
            (0x43 | 0x44, _) => {}
            (0x39, &[code]) if opcodes::speed(&self.spec, code).is_none() => {}
            (0x4B | 0x54, _) => {
                self.state.underline = false;
                self.state.block = false;
            }
            (0x51 | 0x52, _) => self.set_saving(true, |state| state.autoscroll = opcode == 0x51),
            (0x42, _) => self.switch_backlight(true, 0),
            (0x50 | 0x91, &[level]) => {
                self.set_saving(level != self.state.contrast, |state| state.contrast = level);
            }
            (0x98 | 0x99, &[level]) => {
                self.set_saving(level != self.state.brightness, |state| state.brightness = level);
                self.state.backlight = true;
            }
            (0xD0, &[red, green, blue]) => {
                let colour = [red, green, blue];
                self.set_saving(colour != self.state.colour, |state| state.colour = colour);
                self.state.backlight = true;
            }
            (0xD1, &[columns, rows]) => {
                let size = (usize::from(columns.clamp(1, 20)), usize::from(rows.clamp(1, 4)));
                if size != (self.spec.columns, self.spec.rows) {
                    self.spec.columns = size.0;
                    self.spec.rows = size.1;
                    self.cells.resize(size.0, size.1);
                    self.save(2, |memory| memory.splash.resize(size.0 * size.1, b' '));
                }
            }
            _ => return false,
        }
        true
    }

    fn clear(&mut self) {
        self.counters.clears += 1;
        self.cells.fill(&[]);
    }

    fn switch_backlight(&mut self, on: bool, minutes: u8) {
        self.set(|state| state.backlight = on);
        let end = self.now + Time::from(minutes) * 60 * SECOND;
        self.volatile.backlight_ends = (minutes > 0).then_some(end);
        self.volatile.deafened |= self.spec.quirks.deaf_after_backlight;
        self.volatile.nameless |= self.spec.quirks.nameless_until_clear;
        if !on && self.spec.firmware == Firmware::SevenKey {
            self.state.brightness = 0;
        }
    }

    fn switch_output(&mut self, number: u8, on: bool) {
        self.counters.output_commands += 1;
        let connected = self.spec.firmware != Firmware::SharedPins || self.state.pins_are_outputs;
        let output = self.state.outputs.get_mut(index(number));
        if let Some(output) = output.filter(|_| connected && number > 0) {
            self.counters.output_changes += u64::from(*output != on);
            *output = on;
        }
    }

    fn change_speed(&mut self, baud: Option<u32>) {
        if !self.spec.i2c && !self.spec.quirks.ignores_speed_change {
            self.counters.harmful += u64::from(baud.is_none());
            self.write_memory(1, |memory| memory.baud = baud.unwrap_or(0));
        }
    }

    fn answer_serial_number(&mut self) {
        let blank = if self.spec.quirks.blank_serial_is_zero { 0x00 } else { 0xFF };
        self.answer(&self.memory.serial_number.unwrap_or([blank; 2]));
    }

    fn save_character(&mut self, bank: u8, slot: u8, rows: &[u8]) {
        self.save(8, |memory| memory.banks[usize::from(bank)][usize::from(slot)] = picture(rows));
    }

    /// Changes a setting, which Remember saves.
    pub(super) fn set(&mut self, change: impl Fn(&mut State)) {
        self.set_saving(false, change);
    }

    fn set_saving(&mut self, save: bool, change: impl Fn(&mut State)) {
        change(&mut self.state);
        if save || self.state.remember {
            self.save(1, |memory| change(&mut memory.startup));
        }
    }

    /// A write that the settings lock prevents.
    fn save(&mut self, length: usize, change: impl FnOnce(&mut Memory)) {
        if self.state.lock & LOCK_SETTINGS == 0 {
            self.write_memory(length, change);
        }
    }

    fn write_memory(&mut self, length: usize, change: impl FnOnce(&mut Memory)) {
        if self.spec.quirks.memory_locked {
            return;
        }
        change(&mut self.memory);
        self.counters.saves += 1;
        self.volatile.deafened |= self.spec.quirks.deaf_after_save;
        let time = nanos(self.spec.timing.save_time).saturating_mul(length as Time);
        let stall = std::mem::take(&mut self.save_stall);
        self.stay_busy(time.saturating_add(stall));
        self.volatile.listens_from = self.now + nanos(self.spec.quirks.busy_after_save);
    }
}
