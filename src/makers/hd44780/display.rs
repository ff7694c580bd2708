//! The chip itself: operations as its instructions, whatever carries them.

use std::time::Duration;

use super::adapter::{
    Adapter, BUSY_CLEARING, BUSY_STARTING, Byte, POWER_UP, Script, Start, bytes_in,
};
use super::buttons::Buttons;
use super::layout::Layout;
use crate::device::{
    Addressing, Capabilities, Conversation, CursorMoves, Device, Heard, NotFound, Operation, Poll,
    Setting, SharedWire, Wire,
};
use crate::screen::{CursorStyle, Picture};

const CLEAR: u8 = 0x01;
/// It also undoes a shift of the whole display.
const HOME: u8 = 0x02;
const LEFT_TO_RIGHT: u8 = 0x06;
const DISPLAY_ON: u8 = 0x0c;
const UNDERLINE: u8 = 0x02;
const BLOCK: u8 = 0x01;
/// Four bits, and 5×8 pixels.
const FUNCTION_SET: u8 = 0x20;
const TWO_LINES: u8 = 0x08;
const PICTURE_ADDRESS: u8 = 0x40;
const CELL_ADDRESS: u8 = 0x80;

pub struct Display {
    capabilities: Capabilities,
    addressing: Addressing,
    layout: Layout,
    adapter: Box<dyn Adapter>,
    buttons: Option<Buttons>,
    cursor: CursorStyle,
    is_lit: bool,
    color: [u8; 3],
    must_heal: bool,
}

impl Display {
    pub fn new(
        capabilities: Capabilities,
        layout: Layout,
        adapter: Box<dyn Adapter>,
        byte_time: Duration,
    ) -> Display {
        let costs = adapter.costs();
        let addressing = Addressing::Cursor(CursorMoves {
            path: layout.path(),
            print: costs.data,
            move_to: costs.instruction,
            home: costs.instruction,
            clear: costs.instruction + bytes_in(BUSY_CLEARING, byte_time),
            autoscroll: None,
        });
        Display {
            buttons: capabilities.keypad.map(|_| Buttons::default()),
            capabilities,
            addressing,
            layout,
            adapter,
            cursor: CursorStyle::default(),
            is_lit: true,
            color: [255; 3],
            must_heal: false,
        }
    }

    fn instruct(&mut self, script: &mut Script, instruction: u8) {
        self.adapter.write(script, Byte::Instruction(instruction));
        if matches!(instruction, CLEAR | HOME) {
            script.rest(BUSY_CLEARING);
        }
    }

    fn set_cursor(&mut self, script: &mut Script) {
        let CursorStyle { underline, block } = self.cursor;
        let style = (if underline { UNDERLINE } else { 0 }) | (if block { BLOCK } else { 0 });
        self.instruct(script, DISPLAY_ON | style);
    }

    /// Sets every mode, from any state. Cells and pictures are left to the driver.
    fn start(&mut self, start: Start) -> Script {
        log::trace!("send Start({start:?})");
        let mut script = Script::default();
        self.adapter.start(&mut script, start);
        let function = FUNCTION_SET | if self.layout.has_two_lines { TWO_LINES } else { 0 };
        if start == Start::Cold {
            // The makers of the clones with I²C built in start them with this three times.
            for rest in BUSY_STARTING {
                self.instruct(&mut script, function);
                script.rest(rest);
            }
        }
        for instruction in [function, LEFT_TO_RIGHT, HOME] {
            self.instruct(&mut script, instruction);
        }
        self.set_cursor(&mut script);
        script
    }

    fn set(&mut self, script: &mut Script, setting: Setting) {
        match setting {
            Setting::Cursor(style) => {
                self.cursor = style;
                return self.set_cursor(script);
            }
            Setting::KeyReleases(on) => {
                return self.buttons.iter().for_each(|buttons| buttons.send_releases(on));
            }
            Setting::Backlight(on) => self.is_lit = on,
            Setting::Color(color) => self.color = color,
            _ => return,
        }
        self.adapter.set_light(script, if self.is_lit { self.color } else { [0; 3] });
    }

    fn perform(&mut self, script: &mut Script, operation: &Operation) {
        log::trace!("send {operation:?}");
        match *operation {
            Operation::Clear => self.instruct(script, CLEAR),
            Operation::MoveTo(cell) => {
                self.instruct(script, CELL_ADDRESS | self.layout.address(cell))
            }
            Operation::Print(code) => self.adapter.write(script, Byte::Data(code.byte())),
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
        let costs = self.adapter.costs();
        let cost = |operation: &Operation| match operation {
            Operation::Print(_) => costs.data,
            Operation::Define { .. } => costs.instruction + Picture::HEIGHT * costs.data,
            _ => costs.instruction,
        };
        let cost = operations.iter().map(cost).sum();
        wire.has_burst_room(cost).then(|| {
            let mut script = Script::default();
            operations.iter().for_each(|operation| self.perform(&mut script, operation));
            script.queue(wire);
            cost
        })
    }

    fn reconnect(&mut self, wire: SharedWire) -> Conversation<Result<(), NotFound>> {
        self.buttons.iter().for_each(Buttons::reset);
        let mut script = self.start(Start::Cold);
        // No mount may follow, as after `lcdfs probe`.
        self.adapter.leave(&mut script);
        Conversation::new(async move {
            wire.pause(POWER_UP).await;
            script.queue(&mut wire.lock());
            wire.pause(Duration::ZERO).await;
            Ok(())
        })
    }

    fn refresh(&mut self) {
        self.must_heal = true;
    }

    fn chore(&mut self, wire: &SharedWire, poll: Poll) -> Option<Conversation<()>> {
        if !std::mem::take(&mut self.must_heal) {
            return self.buttons.as_ref()?.poll_if_due(wire, poll != Poll::Nothing);
        }
        self.start(Start::Unseen).queue(&mut wire.lock());
        wire.lock().report(Heard::CursorLost);
        let wire = wire.clone();
        Some(Conversation::new(async move { wire.pause(Duration::ZERO).await }))
    }

    fn leave(&mut self, wire: &mut Wire) {
        let mut script = Script::default();
        self.adapter.leave(&mut script);
        script.queue(wire);
    }
}
