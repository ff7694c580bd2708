//! The time of day. With musl on 32 bits, the C library's ends in 2038, and `SystemTime::now` then panics.

use std::ffi::CStr;
use std::time::{Duration, SystemTime};

use rustix::time::{ClockId, clock_gettime};
use tz::{TimeZone, UtcDateTime};

/// When summer time starts and ends in a `$TZ` that does not say, such as `CET-1CEST`. It is glibc's choice.
const USUAL_RULE: &str = ",M3.2.0,M11.1.0";

pub fn now() -> SystemTime {
    SystemTime::UNIX_EPOCH
        + Duration::try_from(clock_gettime(ClockId::Realtime)).unwrap_or_default()
}

/// The seconds by which a zone is ahead of UTC at `time`. `zone` is `$TZ`. The zone is read each time,
/// whereas the C library keeps it, and misses some changes even when it is asked to look.
fn offset(zone: Option<&str>, time: i64) -> Option<i32> {
    let zone = zone.map_or_else(TimeZone::local, |zone| {
        TimeZone::from_posix_tz(zone)
            .or_else(|error| TimeZone::from_posix_tz(&format!("{zone}{USUAL_RULE}")).or(Err(error)))
    });
    match zone {
        Ok(zone) => Some(zone.find_local_time_type(time).ok()?.ut_offset()),
        // Without its file, a zone is UTC.
        Err(tz::Error::Io(_)) => Some(0),
        Err(_) => None,
    }
}

/// The C library knows a few more forms of `$TZ`.
fn offset_by_libc(time: i64) -> Option<i32> {
    // SAFETY: all zeros is a valid `tm`, and both pointers are to values that outlive the call.
    unsafe {
        let mut fields: libc::tm = std::mem::zeroed();
        libc::localtime_r(&(time as _), &mut fields).as_ref()?.tm_gmtoff.try_into().ok()
    }
}

/// `format` may use what glibc and musl both have: C's conversions, and the flag `-`. It cannot name the zone.
fn formatted(time: i64, format: &CStr) -> Option<String> {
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
    let mut text = [0u8; 64];
    // SAFETY: `strftime` is told the size of its buffer.
    let length =
        unsafe { libc::strftime(text.as_mut_ptr().cast(), text.len(), format.as_ptr(), &fields) };
    Some(String::from_utf8_lossy(&text[..length]).into_owned())
}

/// The local time, in a format of `strftime`.
pub fn local_time(format: &CStr) -> Option<String> {
    let time = clock_gettime(ClockId::Realtime).tv_sec;
    let zone = std::env::var("TZ").ok();
    let offset = offset(zone.as_deref(), time).or_else(|| offset_by_libc(time))?;
    formatted(time + i64::from(offset), format)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Noon on 1 July 2040, in UTC.
    const SUMMER: i64 = 2_224_756_800;

    #[test]
    fn a_date_after_2038_is_written_out() {
        let text = formatted(SUMMER + 65, c"%A, %-d %B %Y %H:%M:%S, day %j");
        assert_eq!(text.unwrap(), "Sunday, 1 July 2040 12:01:05, day 183");
    }

    #[test]
    fn a_zone_is_a_name_a_path_or_a_rule() {
        for zone in [
            "Europe/Berlin",
            ":/usr/share/zoneinfo/Europe/Rome",
            "CET-1CEST,M3.5.0,M10.5.0/3",
            "CET-1CEST",
        ] {
            assert_eq!(offset(Some(zone), SUMMER), Some(7200), "{zone}");
            assert_eq!(offset(Some(zone), SUMMER + 180 * 86_400), Some(3600), "{zone}");
        }
    }
}
