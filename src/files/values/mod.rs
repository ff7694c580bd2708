//! Numbers, switches, durations and words, as people type them.

pub(super) mod document;
pub(super) mod escape;
pub(super) mod listing;
pub(super) mod picture;

use std::ops::RangeInclusive;
use std::time::Duration;

use super::refusal::{Refusal, Result, quoted};
use crate::panel::Timed;

const LONGEST: Duration = Duration::from_secs(366 * 24 * 3600);

/// Strips blanks, a byte-order mark, and the NUL that a C program may send along.
pub fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\0'))
}

/// Decimal, with a point or a comma, or `0x` hex.
pub fn number(text: &str) -> Option<f64> {
    let text = trim(text).to_ascii_lowercase();
    let (sign, digits) = match text.strip_prefix(['-', '−']) {
        Some(digits) => (-1.0, digits),
        None => (1.0, text.strip_prefix('+').unwrap_or(&text)),
    };
    let value = match digits.strip_prefix("0x") {
        Some("") => return None,
        Some(hex) => {
            hex.chars().try_fold(0.0, |sum, c| Some(sum * 16.0 + f64::from(c.to_digit(16)?)))?
        }
        // awk and Python print very small and very large numbers with an exponent.
        None if digits.starts_with(|c: char| c.is_ascii_digit() || matches!(c, '.' | ',')) => {
            digits.replace(',', ".").parse().ok()?
        }
        None => return None,
    };
    Some(sign * f64::min(value, f64::MAX))
}

/// A whole number in a range. `cure` says what the file takes.
pub fn whole(text: &str, range: RangeInclusive<i64>, cure: &str) -> Result<i64> {
    match number(text).filter(|value| value.fract() == 0.0) {
        Some(value) if range.contains(&(value as i64)) => Ok(value as i64),
        Some(_) => Err(out_of_range(text, cure)),
        None => {
            Err(Refusal::invalid(format!("{} is not a whole number; write {cure}", quoted(text))))
        }
    }
}

pub fn byte(text: &str) -> Result<u8> {
    whole(text, 0..=255, "0 to 255").map(|value| value as u8)
}

pub fn out_of_range(text: &str, cure: &str) -> Refusal {
    Refusal::invalid(format!("{} is out of range; write {cure}", quoted(text).trim_matches('"')))
}

pub fn not_understood(text: &str, cure: &str) -> Refusal {
    Refusal::invalid(format!("{} is not understood; write {cure}", quoted(text)))
}

/// 0 to 255, or a percentage of that.
pub fn level(text: &str) -> Result<u8> {
    const CURE: &str = "0 to 255, or 0% to 100%";
    let value = match text.strip_suffix('%') {
        Some(percent) => number(percent).map(|percent| percent * 255.0 / 100.0),
        None => number(text),
    };
    match value {
        Some(value) if (0.0..=255.0).contains(&value) => Ok(value.round() as u8),
        Some(_) => Err(out_of_range(text, CURE)),
        None => Err(Refusal::invalid(format!("{} is not a number; write {CURE}", quoted(text)))),
    }
}

pub fn switch(text: &str) -> Result<bool> {
    match (text.to_ascii_lowercase().as_str(), number(text)) {
        ("on" | "true" | "yes", _) | (_, Some(1.0)) => Ok(true),
        ("off" | "false" | "no", _) | (_, Some(0.0)) => Ok(false),
        _ => Err(not_understood(text, "1 or 0 (on or off, true or false, yes or no)")),
    }
}

pub fn show_switch(on: bool) -> String {
    u8::from(on).to_string()
}

pub fn timed_switch(text: &str) -> Result<Timed> {
    if let Ok(on) = switch(text) {
        return Ok(if on { Timed::On } else { Timed::Off });
    }
    if seconds(text).is_none() {
        return Err(not_understood(
            text,
            "1 or 0 (on or off), or how long to stay on, as in 200ms or 30s",
        ));
    }
    duration(text).map(|time| if time.is_zero() { Timed::Off } else { Timed::For(time) })
}

fn seconds(text: &str) -> Option<f64> {
    let amount = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let unit = match text[amount.len()..].to_ascii_lowercase().as_str() {
        "ms" | "msec" | "millisecond" | "milliseconds" => 0.001,
        "s" | "sec" | "secs" | "second" | "seconds" => 1.0,
        "m" | "min" | "mins" | "minute" | "minutes" => 60.0,
        "h" | "hr" | "hour" | "hours" => 3600.0,
        "" => return number(amount).filter(|&amount| amount == 0.0),
        _ => return None,
    };
    Some(number(amount)? * unit)
}

/// To the millisecond. A positive time never rounds to zero, which would mean "never" or "off".
pub fn duration(text: &str) -> Result<Duration> {
    match seconds(trim(text)) {
        Some(seconds) if (0.0..=LONGEST.as_secs_f64()).contains(&seconds) => {
            Ok(Duration::from_millis(
                ((seconds * 1000.0).round() as u64).max(u64::from(seconds > 0.0)),
            ))
        }
        Some(_) => Err(out_of_range(text, "a time from 0 to a year")),
        None => Err(Refusal::invalid(format!(
            "{} is not a duration; write one with its unit, as in 200ms, 30s, 5m or 1h, or 0",
            quoted(text)
        ))),
    }
}

pub fn show_duration(time: Duration) -> String {
    match time.as_millis() {
        0 => "0s".to_owned(),
        ms if ms % 3_600_000 == 0 => format!("{}h", ms / 3_600_000),
        ms if ms % 60_000 == 0 => format!("{}m", ms / 60_000),
        ms if ms < 1000 => format!("{ms}ms"),
        ms => format!("{}s", ms as f64 / 1000.0),
    }
}

/// Whether a user's name for something is `word`, but for its case and the blanks around it.
pub fn is_same_word(name: &str, word: &str) -> bool {
    trim(name).to_lowercase() == word.to_lowercase()
}

/// One of a few words.
pub fn word<T: Copy>(text: &str, words: &[(&str, T)]) -> Result<T> {
    let found = words.iter().find(|word| word.0.eq_ignore_ascii_case(trim(text)));
    found.map(|word| word.1).ok_or_else(|| {
        let names: Vec<&str> = words.iter().map(|word| word.0).collect();
        not_understood(text, &format!("one of {}", names.join(", ")))
    })
}

pub fn show_word<T: PartialEq>(value: T, words: &[(&str, T)]) -> String {
    words.iter().find(|word| word.1 == value).map_or_else(String::new, |word| word.0.to_owned())
}

/// The items of a list, between blanks, commas or semicolons.
pub fn items(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_whitespace() || matches!(c, ',' | ';'))
        .filter(|item| !item.is_empty())
}

/// A speed, also with its thousands set off or its unit.
pub fn baud(text: &str) -> Result<u32> {
    let lower = trim(text).to_ascii_lowercase();
    let digits = trim(lower.trim_end_matches("baud").trim_end_matches("bps"));
    let digits = match digits.rsplit_once([',', '.', ' ']) {
        Some((thousands, rest)) if rest.len() == 3 => format!("{thousands}{rest}"),
        _ => digits.to_owned(),
    };
    whole(&digits, 50..=4_000_000, "a speed such as 9600 or 19200").map(|baud| baud as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn levels_mean_what_they_say() {
        for (text, value) in [
            ("010", 10),
            ("0x8C", 140),
            ("128.0", 128),
            ("50 %", 128),
            ("42,5%", 108),
            ("100%", 255),
            ("+7", 7),
        ] {
            assert_eq!(level(text), Ok(value), "{text}");
        }
        for text in ["256", "-1", "101%", "nan", "inf", "0x", "1e999", "%", "1 2", "0x-1"] {
            assert!(level(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_duration_reads_back_as_one_that_it_takes() {
        for (text, shown) in [
            ("200MS", "200ms"),
            ("1,5 s", "1.5s"),
            ("5m", "5m"),
            ("60 min", "1h"),
            ("0", "0s"),
            ("0.0001s", "1ms"),
        ] {
            assert_eq!(show_duration(duration(text).unwrap()), shown);
            assert_eq!(duration(shown), duration(text));
        }
        for text in ["5", "-1s", "s", "1e99h", "1 week"] {
            assert!(duration(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_speed_may_have_its_thousands_set_off() {
        for text in ["19200", "19,200", "19.200", "19 200 baud", "19200.0"] {
            assert_eq!(baud(text), Ok(19_200), "{text}");
        }
    }
}
