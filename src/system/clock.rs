//! The time of day. With musl on 32 bits, the C library's ends in 2038, and `SystemTime::now` then panics.

use std::ffi::CString;
use std::time::{Duration, SystemTime};

use rustix::time::{ClockId, clock_gettime};
use tz::{TimeZone, UtcDateTime};

/// When summer time starts and ends in a `$TZ` that does not say, such as `CET-1CEST`. It is glibc's choice.
const USUAL_RULE: &str = ",M3.2.0,M11.1.0";
/// What may stand between a `%` and its letter.
const FLAGS: [char; 7] = ['-', '_', '0', '^', ':', 'E', 'O'];

pub fn now() -> SystemTime {
    SystemTime::UNIX_EPOCH
        + Duration::try_from(clock_gettime(ClockId::Realtime)).unwrap_or_default()
}

/// A zone at one time.
#[derive(Debug, PartialEq)]
struct Zone {
    /// The seconds by which it is ahead of UTC.
    offset: i32,
    /// Such as `CEST`.
    name: String,
}

/// `variable` is `$TZ`. The zone is read each time, whereas the C library keeps it, and misses some
/// changes even when it is asked to look.
fn zone(variable: Option<&str>, time: i64) -> Option<Zone> {
    let rules = variable.map_or_else(TimeZone::local, |zone| {
        TimeZone::from_posix_tz(zone)
            .or_else(|error| TimeZone::from_posix_tz(&format!("{zone}{USUAL_RULE}")).or(Err(error)))
    });
    match rules {
        Ok(rules) => {
            let found = rules.find_local_time_type(time).ok()?;
            Some(Zone { offset: found.ut_offset(), name: found.time_zone_designation().into() })
        }
        // Without its file, a zone is UTC.
        Err(tz::Error::Io(_)) => Some(Zone { offset: 0, name: "UTC".into() }),
        Err(_) => None,
    }
}

/// The C library knows a few more forms of `$TZ`.
fn zone_by_libc(time: i64) -> Option<Zone> {
    // SAFETY: all zeros is a valid `tm`, and both pointers are to values that outlive the call.
    let fields = unsafe {
        let mut fields: libc::tm = std::mem::zeroed();
        *libc::localtime_r(&(time as _), &mut fields).as_ref()?
    };
    Some(Zone { offset: fields.tm_gmtoff as _, name: strftime(&fields, "%Z").unwrap_or_default() })
}

fn calendar_fields(time: i64) -> Option<libc::tm> {
    let date = UtcDateTime::from_timespec(time, 0).ok()?;
    // SAFETY: all zeros is a valid `tm`.
    let mut fields: libc::tm = unsafe { std::mem::zeroed() };
    fields.tm_year = date.year() - 1900;
    fields.tm_mon = i32::from(date.month()) - 1;
    fields.tm_mday = date.month_day().into();
    fields.tm_wday = date.week_day().into();
    fields.tm_yday = date.year_day().into();
    fields.tm_hour = date.hour().into();
    fields.tm_min = date.minute().into();
    fields.tm_sec = date.second().into();
    Some(fields)
}

/// None if the C library does not know the conversion.
fn strftime(fields: &libc::tm, conversion: &str) -> Option<String> {
    let (mut text, format) = ([0u8; 64], CString::new(conversion).ok()?);
    // SAFETY: `strftime` is told the size of its buffer.
    let length =
        unsafe { libc::strftime(text.as_mut_ptr().cast(), text.len(), format.as_ptr(), fields) };
    (length > 0).then(|| String::from_utf8_lossy(&text[..length]).into_owned())
}

/// The C library is left only C's own conversions, and none that needs the zone. musl lacks the others.
fn converted(time: i64, zone: &Zone, flags: &str, letter: char) -> Option<String> {
    let fields = calendar_fields(time + i64::from(zone.offset))?;
    let padding = flags.replace('^', "");
    let text = match letter {
        'Z' => zone.name.clone(),
        'z' => {
            let (sign, minutes) = (if zone.offset < 0 { '-' } else { '+' }, zone.offset.abs() / 60);
            let colon = if flags.contains(':') { ":" } else { "" };
            format!("{sign}{:02}{colon}{:02}", minutes / 60, minutes % 60)
        }
        's' => time.to_string(),
        'P' => strftime(&fields, "%p")?.to_lowercase(),
        'k' | 'l' => {
            let padding = if padding.is_empty() { "_" } else { &padding };
            strftime(&fields, &format!("%{padding}{}", if letter == 'k' { 'H' } else { 'I' }))?
        }
        _ => strftime(&fields, &format!("%{padding}{letter}"))?,
    };
    Some(if flags.contains('^') { text.to_uppercase() } else { text })
}

/// A conversion that is not known stays as it is written.
fn formatted(time: i64, zone: &Zone, mut format: &str) -> String {
    let mut text = String::new();
    while let Some((before, conversion)) = format.split_once('%') {
        let mut rest = conversion.trim_start_matches(FLAGS).chars();
        let flags = &conversion[..conversion.len() - rest.as_str().len()];
        let Some(letter) = rest.next() else { break };
        text += before;
        text += &converted(time, zone, flags, letter).unwrap_or(format!("%{flags}{letter}"));
        format = rest.as_str();
    }
    text + format
}

/// The local time, in a format of `date`.
pub fn local_time(format: &str) -> Option<String> {
    let time = clock_gettime(ClockId::Realtime).tv_sec;
    let variable = std::env::var("TZ").ok();
    let zone = zone(variable.as_deref(), time).or_else(|| zone_by_libc(time))?;
    Some(formatted(time, &zone, format))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Noon on 1 July 2040, in UTC.
    const SUMMER: i64 = 2_224_756_800;

    #[test]
    fn a_time_after_2038_is_written_as_date_writes_it() {
        let format =
            "%A, %-d %B %Y %H:%M:%S, day %j, %Z %z %:z %s, %l:%M %P, %k %-l %^a, 5%% %J é %";
        for name in ["Europe/Berlin", "America/St_Johns", "Asia/Kathmandu", "UTC"] {
            let mut date = std::process::Command::new("date");
            date.env("TZ", name).env("LC_ALL", "C");
            let wanted = date.args([format!("--date=@{SUMMER}"), format!("+{format}")]).output();
            let text = formatted(SUMMER, &zone(Some(name), SUMMER).unwrap(), format);
            assert_eq!(text + "\n", String::from_utf8_lossy(&wanted.unwrap().stdout));
        }
    }

    #[test]
    fn a_zone_is_a_name_a_path_or_a_rule() {
        for variable in [
            "Europe/Berlin",
            ":/usr/share/zoneinfo/Europe/Rome",
            "CET-1CEST,M3.5.0,M10.5.0/3",
            "CET-1CEST",
        ] {
            let at = |time| zone(Some(variable), time).unwrap();
            assert_eq!(at(SUMMER), Zone { offset: 7200, name: "CEST".into() }, "{variable}");
            assert_eq!(at(SUMMER + 180 * 86_400).offset, 3600, "{variable}");
        }
    }
}
