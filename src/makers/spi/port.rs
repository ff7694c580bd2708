//! What every display on SPI has: a line that tells commands from data, and perhaps a reset and a light.

use std::time::Duration;

use crate::device::{Action, SharedWire, SpiCall, Wire};

const RESET_PULSE: Duration = Duration::from_millis(1);
const AFTER_RESET: Duration = Duration::from_millis(120);

/// The line that switches a light.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LightLine {
    pub line: u32,
    pub is_active_low: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SpiPort {
    /// The GPIO chip, as the user has named it. Empty for a Raspberry Pi's header.
    pub chip: String,
    /// Low for commands.
    pub dc: u32,
    pub reset: Option<u32>,
    pub light: Option<LightLine>,
    pub mode: u8,
    pub hertz: u32,
}

fn call(wire: &mut Wire, call: SpiCall, rest: Duration) {
    wire.transact(Action::Spi(call), rest);
}

fn set_line(wire: &mut Wire, line: u32, is_high: bool) {
    call(wire, SpiCall::SetLine { line, is_high }, Duration::ZERO);
}

impl SpiPort {
    /// Each line that is driven, and whether it starts high. The light starts dark.
    fn levels(&self) -> Vec<(u32, bool)> {
        let reset = self.reset.map(|line| (line, true));
        let light = self.light.map(|light| (light.line, light.is_active_low));
        [Some((self.dc, false)), reset, light].into_iter().flatten().collect()
    }

    pub fn lines(&self) -> Vec<u32> {
        self.levels().into_iter().map(|(line, _)| line).collect()
    }

    /// Takes the lines, and resets the controller if it has a line for that.
    pub async fn open(&self, wire: &SharedWire, no_op: u8) {
        let lines = SpiCall::TakeLines { chip: self.chip.clone(), levels: self.levels() };
        call(&mut wire.lock(), lines, Duration::ZERO);
        self.configure(&mut wire.lock());
        // The clock may reach its idle level only with the first transfer. A module without a chip
        // select would count that edge as a bit, so it must come before the reset.
        self.send_commands(&mut wire.lock(), vec![no_op], Duration::ZERO);
        if let Some(line) = self.reset {
            set_line(&mut wire.lock(), line, false);
            wire.pause(RESET_PULSE).await;
            set_line(&mut wire.lock(), line, true);
            wire.pause(AFTER_RESET).await;
        }
        wire.flush().await;
    }

    /// Any program that opens the bus can change these, so a refresh sets them again.
    pub fn configure(&self, wire: &mut Wire) {
        call(wire, SpiCall::Configure { mode: self.mode, hertz: self.hertz }, Duration::ZERO);
    }

    /// The bus then rests for this long.
    pub fn send_commands(&self, wire: &mut Wire, bytes: Vec<u8>, rest: Duration) {
        set_line(wire, self.dc, false);
        call(wire, SpiCall::Write(bytes), rest);
    }

    pub fn send_data(&self, wire: &mut Wire, bytes: Vec<u8>) {
        set_line(wire, self.dc, true);
        call(wire, SpiCall::Write(bytes), Duration::ZERO);
    }

    pub fn switch_light(&self, wire: &mut Wire, on: bool) {
        if let Some(LightLine { line, is_active_low }) = self.light {
            set_line(wire, line, on != is_active_low);
        }
    }

    /// As `--wiring` takes it.
    pub fn describe(&self) -> String {
        let chip = (!self.chip.is_empty()).then(|| format!("chip={}", self.chip));
        let reset = self.reset.map(|line| format!("reset={line}"));
        let light = self.light.map(|LightLine { line, is_active_low }| {
            format!("light{}={line}", if is_active_low { "-low" } else { "" })
        });
        let bus = format!("mode={},speed={}MHz", self.mode, f64::from(self.hertz) / 1e6);
        let parts = [chip, Some(format!("dc={}", self.dc)), reset, light, Some(bus)];
        parts.into_iter().flatten().collect::<Vec<String>>().join(",")
    }
}
