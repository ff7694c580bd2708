//! Which line goes to which pin. No wiring is usual, and a wrong one drives outputs into whatever is
//! there, so the user names each.

use std::ops::RangeInclusive;
use std::time::Duration;

use crate::device::{OptionError, line_number, repeated_line};
use crate::makers::hd44780::controller::BUSY;
use crate::makers::hd44780::wiring::Wiring;

/// The time for a byte that cures the clones of which owners report.
const SLOW: Duration = Duration::from_millis(1);
const SLOW_TIMES: RangeInclusive<Duration> = Duration::from_micros(100)..=Duration::from_millis(10);

const CURE: &str = "give each pin's line once, by its BCM number, as in \
    rs=25,e=24,d4=23,d5=17,d6=18,d7=22. You may add rw=, e2=, light= (light-low= if a low line \
    lights it), and slow or slow=TIME from 100us to 10ms";

#[derive(Clone, Copy, Debug)]
pub struct Lines {
    pub rs: u32,
    pub e: u32,
    /// That of the controller for the lower two rows.
    pub e2: Option<u32>,
    /// D4 to D7.
    pub data: [u32; 4],
    /// It is held low.
    pub rw: Option<u32>,
    /// With whether a high level lights it.
    pub light: Option<(u32, bool)>,
    /// How long the chip is given for an ordinary byte.
    pub busy: Duration,
}

/// Reads `NAME=17`.
fn line(word: &str, names: &[&str]) -> Option<u32> {
    let (_, number) = word.split_once('=').filter(|(name, _)| names.contains(name))?;
    line_number(number)
}

fn slowness(word: &str) -> Option<Duration> {
    if word == "slow" {
        return Some(SLOW);
    }
    let time = humantime::parse_duration(word.strip_prefix("slow=")?).ok();
    time.filter(|time| SLOW_TIMES.contains(time))
}

impl Lines {
    pub fn named(mut wiring: Wiring) -> Result<Lines, OptionError> {
        let mut take = |names: &[&str]| wiring.take(|word| line(word, names));
        let rs = take(&["rs"]);
        let e = take(&["e", "en", "e1"]);
        let e2 = take(&["e2", "en2"]);
        let rw = take(&["rw", "r/w"]);
        let [d4, d5, d6, d7] =
            [["d4", "db4"], ["d5", "db5"], ["d6", "db6"], ["d7", "db7"]].map(|names| take(&names));
        let light = take(&["light", "backlight", "bl"]).map(|line| (line, true));
        let light = light.or_else(|| Some((take(&["light-low"])?, false)));
        let busy = wiring.take(slowness).unwrap_or(BUSY);
        wiring.finish(CURE)?;

        let needed = |line: Option<u32>, name| {
            line.ok_or_else(|| OptionError(format!("--wiring has no line for {name}; {CURE}")))
        };
        let (rs, e) = (needed(rs, "rs")?, needed(e, "e")?);
        let data = [needed(d4, "d4")?, needed(d5, "d5")?, needed(d6, "d6")?, needed(d7, "d7")?];
        let lines = Lines { rs, e, e2, data, rw, light, busy };
        match repeated_line(lines.all()) {
            Some(line) => Err(OptionError(format!("--wiring gives line {line} two uses; {CURE}"))),
            None => Ok(lines),
        }
    }

    pub fn all(&self) -> Vec<u32> {
        let optional = [self.e2, self.rw, self.light.map(|(line, _)| line)].into_iter().flatten();
        [self.rs, self.e].into_iter().chain(self.data).chain(optional).collect()
    }
}
