//! The chip itself: operations as its instructions, whatever carries them.

use std::time::Duration;

use super::adapter::{Adapter, BoardKeys, Byte, Script, Start, bytes_in};
use super::controller::{BUSY_STARTING, Controller};
use super::layout::{Half, Layout};
use crate::device::{
    Addressing, Capabilities, Conversation, CursorMoves, Device, Heard, NotFound, Operation, Poll,
    Setting, SharedWire, Wire,
};
use crate::makers::power::PowerWatch;
use crate::screen::{CursorStyle, Picture};

const CLEAR: u8 = 0x01;
/// It also undoes a shift of the whole display.
const HOME: u8 = 0x02;
const LEFT_TO_RIGHT: u8 = 0x06;
const DISPLAY_OFF: u8 = 0x08;
const DISPLAY_ON: u8 = 0x0c;
const UNDERLINE: u8 = 0x02;
const BLOCK: u8 = 0x01;
/// On a WS0010: characters rather than graphics, and its converter on.
const POWERED_CHARACTERS: u8 = 0x17;
/// Four bits and 5×8 pixels. On a WS0010 it also chooses the set that is like A00.
const FUNCTION_SET: u8 = 0x20;
const TWO_LINES: u8 = 0x08;
const PICTURE_ADDRESS: u8 = 0x40;
const CELL_ADDRESS: u8 = 0x80;

/// After `POWERED_CHARACTERS`, as LCDproc waits.
const BUSY_POWERING: Duration = Duration::from_micros(500);

pub struct Display {
    capabilities: Capabilities,
    addressing: Addressing,
    layout: Layout,
    controller: Controller,
    adapter: Box<dyn Adapter>,
    keys: Option<Box<dyn BoardKeys>>,
    cursor: CursorStyle,
    /// The controller that has the cursor.
    half: Half,
    is_lit: bool,
    color: [u8; 3],
    power: PowerWatch,
    /// The start that has to go before anything else.
    pending_start: Option<Start>,
}

impl Display {
    pub fn new(
        capabilities: Capabilities,
        layout: Layout,
        controller: Controller,
        adapter: Box<dyn Adapter>,
        keys: Option<Box<dyn BoardKeys>>,
    ) -> Display {
        let costs = adapter.costs();
        let clear_instructions = if controller == Controller::Ws0010 { 2 } else { 1 };
        let addressing = Addressing::Cursor(CursorMoves {
            path: layout.path(),
            print: costs.data,
            move_to: costs.instruction,
            home: costs.instruction,
            clear: clear_instructions * costs.instruction
                + bytes_in(adapter.clearing_time(controller.busy_clearing()), costs.byte_time),
            autoscroll: None,
        });
        Display {
            keys,
            capabilities,
            addressing,
            layout,
            controller,
            adapter,
            cursor: CursorStyle::default(),
            half: Half::Upper,
            is_lit: true,
            color: [255; 3],
            power: PowerWatch::default(),
            pending_start: None,
        }
    }

    fn instruct(&mut self, script: &mut Script, instruction: u8) {
        self.adapter.write(script, Byte::Instruction(instruction));
        if matches!(instruction, CLEAR | HOME) {
            script.rest(self.adapter.clearing_time(self.controller.busy_clearing()));
            self.give_cursor_to(script, Half::Upper);
        }
        if instruction == CLEAR && self.controller == Controller::Ws0010 {
            // Some of them keep their address through a clear.
            self.instruct(script, CELL_ADDRESS);
        }
    }

    /// Any other byte goes to both controllers.
    fn write_to(&mut self, script: &mut Script, half: Half, byte: Byte) {
        self.adapter.select(Some(half));
        self.adapter.write(script, byte);
        self.adapter.select(None);
    }

    fn give_cursor_to(&mut self, script: &mut Script, half: Half) {
        let has_moved = std::mem::replace(&mut self.half, half) != half;
        if has_moved && self.cursor != CursorStyle::default() {
            self.set_display_mode(script);
        }
    }

    /// An OLED has no backlight, so its glass goes off instead.
    fn set_display_mode(&mut self, script: &mut Script) {
        let CursorStyle { underline, block } = self.cursor;
        let style = (if underline { UNDERLINE } else { 0 }) | (if block { BLOCK } else { 0 });
        let is_dark = self.controller == Controller::Ws0010 && !self.is_lit;
        let mode = if is_dark { DISPLAY_OFF } else { DISPLAY_ON };
        if self.layout.has_two_controllers {
            let other = if self.half == Half::Upper { Half::Lower } else { Half::Upper };
            self.write_to(script, other, Byte::Instruction(mode));
        }
        self.write_to(script, self.half, Byte::Instruction(mode | style));
    }

    /// Sets every mode, from any state. Cells and pictures are left to the driver.
    fn start(&mut self, start: Start) -> Script {
        log::trace!("send Start({start:?})");
        let mut script = Script::default();
        self.adapter.start(&mut script, start);
        let function = FUNCTION_SET | if self.layout.has_two_lines { TWO_LINES } else { 0 };
        if start == Start::Cold && self.controller == Controller::Hd44780 {
            // The makers of the clones with I²C built in start them with this three times.
            for rest in BUSY_STARTING {
                self.instruct(&mut script, function);
                script.rest(rest);
            }
        }
        self.instruct(&mut script, function);
        if self.controller == Controller::Ws0010 {
            self.instruct(&mut script, POWERED_CHARACTERS);
            script.rest(BUSY_POWERING);
        }
        self.instruct(&mut script, LEFT_TO_RIGHT);
        self.instruct(&mut script, HOME);
        self.set_display_mode(&mut script);
        script
    }

    fn set(&mut self, script: &mut Script, setting: Setting) {
        match setting {
            Setting::Cursor(style) => {
                self.cursor = style;
                return self.set_display_mode(script);
            }
            Setting::KeyReleases(on) => {
                if let Some(keys) = &self.keys {
                    keys.send_releases(on);
                }
                return;
            }
            Setting::Backlight(on) => self.is_lit = on,
            Setting::Color(color) => self.color = color,
            _ => return,
        }
        self.adapter.set_light(script, if self.is_lit { self.color } else { [0; 3] });
        if self.controller == Controller::Ws0010 {
            self.set_display_mode(script);
        }
    }

    fn perform(&mut self, script: &mut Script, operation: &Operation) {
        log::trace!("send {operation:?}");
        match *operation {
            Operation::Clear => self.instruct(script, CLEAR),
            Operation::MoveTo(cell) => {
                let (half, address) = (self.layout.half(cell), self.layout.address(cell));
                self.write_to(script, half, Byte::Instruction(CELL_ADDRESS | address));
                self.give_cursor_to(script, half);
            }
            Operation::Print(code) => self.write_to(script, self.half, Byte::Data(code.byte())),
            Operation::Define { slot, bitmap } => {
                self.instruct(script, PICTURE_ADDRESS | (slot << 3));
                bitmap.0.into_iter().for_each(|row| self.adapter.write(script, Byte::Data(row)));
            }
            Operation::Set(setting) => self.set(script, setting),
            _ => {}
        }
    }
}

impl Device for Display {
    fn capabilities(&self) -> &Capabilities {
        &self.capabilities
    }

    fn addressing(&self) -> &Addressing {
        &self.addressing
    }

    fn send(&mut self, wire: &mut Wire, operations: &[Operation]) -> Option<usize> {
        if self.pending_start.is_none() && self.adapter.heals_afterwards() {
            self.power.put_off_healing(wire);
        }
        if self.pending_start.is_some() || !self.power.may_send(wire, self.adapter.witness()) {
            return None;
        }
        let costs = self.adapter.costs();
        let cost = |operation: &Operation| match operation {
            Operation::Print(_) => costs.data,
            Operation::Define { .. } => costs.instruction + Picture::HEIGHT * costs.data,
            _ => costs.instruction,
        };
        let cost = operations.iter().map(cost).sum();
        wire.has_room(cost).then(|| {
            let mut script = Script::default();
            operations.iter().for_each(|operation| self.perform(&mut script, operation));
            script.queue(wire);
            cost
        })
    }

    fn reconnect(&mut self, wire: SharedWire) -> Conversation<Result<(), NotFound>> {
        if let Some(keys) = &self.keys {
            keys.reset();
        }
        self.power = PowerWatch::default();
        self.pending_start = None;
        let mut script = self.start(Start::Cold);
        // No mount may follow, as after `lcdfs probe`.
        self.adapter.leave(&mut script);
        let power_up = self.controller.power_up();
        Conversation::new(async move {
            wire.pause(power_up).await;
            wire.deliver(|wire| script.clone().queue(wire)).await;
            Ok(())
        })
    }

    fn refresh(&mut self) {
        if self.pending_start.is_none() {
            self.pending_start = Some(Start::Unseen);
            // A controller that has only just got its power would miss the start.
            self.power.want_check();
        }
    }

    fn listen(&mut self, wire: &mut Wire) {
        let witness = self.adapter.witness().filter(|_| self.pending_start.is_none());
        let Some(finding) = self.power.listen(wire, witness) else { return };
        wire.report(finding);
        self.pending_start = Some(Start::AfterPowerUp);
    }

    fn awaits_acknowledgement(&self) -> bool {
        self.power.is_asking()
    }

    fn poll(&mut self, wire: &SharedWire, poll: Poll) -> Option<Conversation<()>> {
        // The poll of a board's buttons shows a power cut by itself.
        if poll == Poll::Now
            && self.keys.is_none()
            && self.power.ask_if_due(&mut wire.lock(), self.adapter.witness())
        {
            return None;
        }
        let Some(start) = self.pending_start else {
            return self.keys.as_ref()?.poll_if_due(wire, poll);
        };
        let mut locked = wire.lock();
        if !self.power.may_send(&mut locked, self.adapter.witness()) {
            return None;
        }
        self.pending_start = None;
        self.start(start).queue(&mut locked);
        locked.report(Heard::CursorLost);
        let wire = wire.clone();
        Some(Conversation::new(async move { wire.pause(Duration::ZERO).await }))
    }

    fn leave(&mut self, wire: &mut Wire) {
        let mut script = Script::default();
        self.adapter.leave(&mut script);
        script.queue(wire);
    }
}
