//! A display that is wired straight to the lines. They are never read.

use std::io::{self, ErrorKind};
use std::time::Instant;

use super::name::ChipName;
use super::outputs::OutputLines;
use crate::device::{GpioCall, GpioStep, Pacing};
use crate::link::errors::LinkError;
use crate::link::interface::Link;

/// Finds the chip, and takes no line yet.
pub fn open(chip: &ChipName) -> Result<Box<dyn Link>, LinkError> {
    let chip = ChipName::Path(chip.node()?);
    Ok(Box::new(Gpio { chip, lines: None, holds_until: Instant::now() }))
}

struct Gpio {
    chip: ChipName,
    lines: Option<OutputLines>,
    holds_until: Instant,
}

impl Gpio {
    /// A hold is waited out only before the next step, so other work can use that time.
    fn play(&mut self, step: &GpioStep) -> io::Result<()> {
        let lines = self.lines.as_ref().ok_or(ErrorKind::NotConnected)?;
        while Instant::now() < self.holds_until {
            std::hint::spin_loop();
        }
        // If the whole call were tried again, its first steps would be played twice.
        lines
            .set(step.levels.iter().copied())
            .map_err(LinkError::from)
            .map_err(io::Error::other)?;
        self.holds_until = Instant::now() + step.hold;
        Ok(())
    }
}

impl Link for Gpio {
    fn pacing(&self, _: u32) -> Pacing {
        Pacing::Gpio
    }

    fn call_gpio(&mut self, call: &GpioCall) -> io::Result<()> {
        match call {
            GpioCall::Take(GpioStep { levels, hold }) => {
                self.lines = None;
                let lines = OutputLines::request(&self.chip, levels.iter().copied());
                self.lines = Some(lines.map_err(io::Error::other)?);
                self.holds_until = Instant::now() + *hold;
                Ok(())
            }
            GpioCall::Play(steps) => steps.iter().try_for_each(|step| self.play(step)),
        }
    }
}
