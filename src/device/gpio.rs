//! What a link of bare GPIO lines is asked to do.

use std::time::Duration;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum GpioCall {
    /// Takes the lines of this step as outputs, at its levels. No other is ever driven.
    Take(Step),
    Play(Vec<Step>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    /// They are set in one call, but not at one instant, and in any order.
    pub levels: Vec<(u32, bool)>,
    /// No line moves for at least this long afterwards. The link cannot sleep so briefly, and spins.
    pub hold: Duration,
}

impl GpioCall {
    pub fn steps(&self) -> &[Step] {
        match self {
            GpioCall::Take(step) => std::slice::from_ref(step),
            GpioCall::Play(steps) => steps,
        }
    }

    /// The least time that it takes.
    pub fn time(&self) -> Duration {
        self.steps().iter().map(|step| step.hold).sum()
    }
}
