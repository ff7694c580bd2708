//! LEDs of two colours. They are levels of their own, or another view of the outputs.

use super::error::Result;
use super::outputs::{Outputs, OutputsMut};
use super::users::Requester;
use crate::device::{Leds, MAX_LEDS};

/// Red and green, in percent.
pub type Percents = [u8; 2];

/// LEDs are numbered from 1.
pub struct LedLevels {
    kind: Option<Leds>,
    /// One that nobody has set is None, and is never sent.
    pub(super) levels: [Option<Percents>; MAX_LEDS],
}

/// The outputs that are wired to an LED's red and green.
fn outputs_of(number: u8) -> [u8; 2] {
    [2 * number, 2 * number - 1]
}

impl LedLevels {
    pub(super) fn new(kind: Option<Leds>) -> LedLevels {
        LedLevels { kind, levels: [None; MAX_LEDS] }
    }

    pub(super) fn get(&self, number: u8, outputs: &Outputs) -> Percents {
        if let Some(Leds::OnOutputs(_)) = self.kind {
            return outputs_of(number).map(|output| if outputs.is_on(output) { 0 } else { 100 });
        }
        self.levels.get(place(number)).copied().flatten().unwrap_or_default()
    }

    pub(super) fn set(
        &mut self,
        number: u8,
        percents: Percents,
        mut outputs: OutputsMut,
        requester: Requester,
    ) -> Result<()> {
        if let Some(Leds::OnOutputs(_)) = self.kind {
            let are_on = percents.map(|percent| percent == 0);
            return outputs.set_together(outputs_of(number).into_iter().zip(are_on), requester);
        }
        if let Some(level) = self.levels.get_mut(place(number)) {
            *level = Some(percents);
        }
        Ok(())
    }
}

fn place(number: u8) -> usize {
    usize::from(number).wrapping_sub(1)
}
