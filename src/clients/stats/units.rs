//! Numbers as short text.

/// A size's number and its letter, as `df -h` prints them: in powers of 1,024, rounded up, with a
/// decimal below ten. With `digits` it is rounded to the nearest.
pub fn size_apart(bytes: u64, digits: Option<usize>) -> (String, char) {
    let (bytes, mut unit) = (u128::from(bytes), 1);
    for letter in "BKMGTPE".chars() {
        let (tenths, whole) = ((bytes * 10).div_ceil(unit), bytes.div_ceil(unit));
        match digits {
            _ if whole >= 1024 => unit *= 1024,
            Some(digits) => return (fixed(bytes as f64 / unit as f64, digits), letter),
            None if unit > 1 && tenths < 100 => {
                return (format!("{}.{}", tenths / 10, tenths % 10), letter);
            }
            None => return (whole.to_string(), letter),
        }
    }
    unreachable!("64 bits hold 16E at most")
}

/// With `digits` after the point. Zero has no sign.
pub fn fixed(number: f64, digits: usize) -> String {
    let text = format!("{number:.digits$}");
    match text.strip_prefix('-') {
        Some(zero) if zero.chars().all(|it| matches!(it, '0' | '.')) => zero.to_owned(),
        _ => text,
    }
}

/// With as many digits after the point as it needs, and six at most.
pub fn trimmed(number: f64) -> String {
    fixed(number, 6).trim_end_matches('0').trim_end_matches('.').to_owned()
}

/// The digits after the point that keep a number within four cells.
pub fn short_digits(number: f64) -> usize {
    usize::from(number.abs() < 9.995) + usize::from(number.abs() < 99.95)
}

/// Its two largest units.
pub fn uptime(seconds: u64) -> String {
    match (seconds / 86_400, seconds / 3600 % 24, seconds / 60 % 60) {
        (0, 0, minutes) => format!("{minutes}m"),
        (0, hours, minutes) => format!("{hours}h {minutes}m"),
        (days, hours, _) => format!("{days}d {hours}h"),
    }
}

#[test]
fn sizes_are_rounded_up_as_df_does() {
    let sizes = [0, 1023, 1024, 1025, 10_137, 10_138, 1_047_552, 1_047_553, u64::MAX];
    assert_eq!(
        sizes.map(|bytes| size_apart(bytes, None)).map(|(number, unit)| format!("{number}{unit}")),
        ["0B", "1023B", "1.0K", "1.1K", "9.9K", "10K", "1023K", "1.0M", "16E"]
    );
}

#[test]
fn uptimes_and_loads_are_short() {
    assert_eq!([59, 3660, 273_600].map(uptime), ["0m", "1h 1m", "3d 4h"]);
    assert_eq!(
        [0.5, 9.999, 123.4].map(|load| fixed(load, short_digits(load))),
        ["0.50", "10.0", "123"]
    );
}
