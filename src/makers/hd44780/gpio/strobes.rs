//! Bytes as levels on the lines, each held for the time that the data sheet asks.

use std::time::Duration;

use super::lines::Lines;
use crate::device::{Action, GpioCall, GpioStep};
use crate::makers::hd44780::adapter::{Adapter, Byte, Costs, Script, Start};
use crate::makers::hd44780::controller::{BUSY, Controller};
use crate::makers::hd44780::layout::Half;
use crate::makers::power::Witness;

/// Enough for RS before E rises, for E high, and for E low between two nibbles.
const PULSE: Duration = Duration::from_micros(1);
/// For a chip that was slowed, whose wires may be long too.
const SLOW_PULSE: Duration = Duration::from_micros(20);

pub struct Strobes {
    lines: Lines,
    controller: Controller,
    /// None while both controllers take each byte.
    half: Option<Half>,
    /// None where its level is not known.
    rs: Option<bool>,
    is_lit: bool,
}

impl Strobes {
    pub fn new(lines: Lines, controller: Controller) -> Strobes {
        Strobes { lines, controller, half: None, rs: None, is_lit: true }
    }

    fn is_slowed(&self) -> bool {
        self.lines.busy > BUSY
    }

    fn enables(&self, is_high: bool) -> impl Iterator<Item = (u32, bool)> {
        let upper = (self.half != Some(Half::Lower)).then_some(self.lines.e);
        let lower = self.lines.e2.filter(|_| self.half != Some(Half::Upper));
        upper.into_iter().chain(lower).map(move |line| (line, is_high))
    }

    fn light(&self) -> Option<(u32, bool)> {
        self.lines.light.map(|(line, is_lit_high)| (line, self.is_lit == is_lit_high))
    }

    /// RS must be steady before E rises. The data may move with that edge, but never with its fall.
    fn strobe(&mut self, script: &mut Script, rs: bool, nibbles: &[u8]) {
        let hold = if self.is_slowed() { SLOW_PULSE } else { PULSE };
        let mut steps = Vec::new();
        if self.rs.replace(rs) != Some(rs) {
            steps.push(GpioStep { levels: vec![(self.lines.rs, rs)], hold });
        }
        for nibble in nibbles {
            let data = (0..).zip(self.lines.data).map(|(bit, line)| (line, nibble >> bit & 1 != 0));
            steps.push(GpioStep { levels: data.chain(self.enables(true)).collect(), hold });
            steps.push(GpioStep { levels: self.enables(false).collect(), hold });
        }
        if let Some(last) = steps.last_mut() {
            last.hold = BUSY;
        }
        script.act(Action::Gpio(GpioCall::Play(steps)));
        if self.is_slowed() {
            script.rest(self.lines.busy);
        }
    }
}

impl Adapter for Strobes {
    fn costs(&self) -> Costs {
        Costs { data: 1, instruction: 1, byte_time: self.lines.busy }
    }

    /// A slowed clone gets four times as long for a clear, and more if its bytes need more.
    fn clearing_time(&self, usual: Duration) -> Duration {
        if self.is_slowed() { usual.max(self.lines.busy) * 4 } else { usual }
    }

    fn start(&mut self, script: &mut Script, start: Start) {
        self.half = None;
        self.rs = None;
        if start == Start::Cold {
            let level =
                |line| self.light().filter(|light| light.0 == line).unwrap_or((line, false));
            let levels = self.lines.all().into_iter().map(level).collect();
            script.act(Action::Gpio(GpioCall::Take(GpioStep { levels, hold: PULSE })));
            // If E was high, its fall may have completed a clear.
            script.rest(self.clearing_time(self.controller.busy_clearing()));
        } else {
            // Nothing else would mend a line that another program has set through /dev/gpiomem.
            let low =
                self.lines.rw.map(|line| (line, false)).into_iter().chain(self.enables(false));
            let levels = low.chain(self.light()).collect();
            script.act(Action::Gpio(GpioCall::Play(vec![GpioStep { levels, hold: PULSE }])));
        }
        for (nibble, rest) in start.nibbles(self.controller) {
            self.strobe(script, false, &[nibble]);
            script.rest(rest);
        }
    }

    fn select(&mut self, half: Option<Half>) {
        self.half = half;
    }

    fn write(&mut self, script: &mut Script, byte: Byte) {
        let (Byte::Instruction(value) | Byte::Data(value)) = byte;
        self.strobe(script, matches!(byte, Byte::Data(_)), &[value >> 4, value & 0xf]);
    }

    fn set_light(&mut self, script: &mut Script, color: [u8; 3]) {
        self.is_lit = color != [0; 3];
        if let Some(light) = self.light() {
            let step = GpioStep { levels: vec![light], hold: PULSE };
            script.act(Action::Gpio(GpioCall::Play(vec![step])));
        }
    }

    /// A display at 5 V would put that on the lines, so it is never read.
    fn witness(&self) -> Option<Witness> {
        None
    }

    /// A start takes longer than a whole frame.
    fn heals_afterwards(&self) -> bool {
        true
    }
}
