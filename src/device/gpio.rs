//! GPIO lines: how users write them, and what a link of bare lines is asked to do.

use std::collections::HashSet;
use std::time::Duration;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum GpioCall {
    /// Takes the lines of this step as outputs, at its levels. No other is ever driven.
    Take(GpioStep),
    Play(Vec<GpioStep>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GpioStep {
    /// They are set in one call, but not at one instant, and in any order.
    pub levels: Vec<(u32, bool)>,
    /// No line moves for at least this long afterwards. The link cannot sleep so briefly, and spins.
    pub hold: Duration,
}

impl GpioCall {
    pub fn steps(&self) -> &[GpioStep] {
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

/// The words of a list such as `rs=25, e = 24`. Plus signs part them too, since fstab splits at commas
/// and blanks.
pub fn wiring_words(list: &str) -> Vec<String> {
    let list = list.split('=').map(str::trim).collect::<Vec<&str>>().join("=");
    let words = list.split(|c: char| c.is_whitespace() || matches!(c, ',' | '+' | ';'));
    words.filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

/// Reads `17`, or `gpio17` or `bcm17` as pinouts have it.
pub fn line_number(text: &str) -> Option<u32> {
    let number = text.strip_prefix("gpio").or(text.strip_prefix("bcm")).unwrap_or(text);
    number.trim().parse::<u16>().ok().map(u32::from)
}

/// The first line that comes a second time.
pub fn repeated_line(lines: impl IntoIterator<Item = u32>) -> Option<u32> {
    let mut seen = HashSet::new();
    lines.into_iter().find(|&line| !seen.insert(line))
}
