//! Names and figures as a page's lines spell them.

use std::cmp::Reverse;
use std::path::Path;

use crate::clients::cells::printable;
use crate::clients::stats::field::field_text;
use crate::clients::stats::figure::{Figure, SensorName};
use crate::clients::stats::readings::{Readings, Sensor};
use crate::clients::stats::sources::raid::Array;

/// Text that stays as it is in a line.
pub fn literal(text: &str) -> String {
    printable(text).replace('{', "{{").replace('}', "}}")
}

pub fn disk_field(name: &str, path: &Path) -> String {
    field_text(name, Some(&path.to_string_lossy()))
}

pub fn sensor_field(sensor: &Sensor) -> String {
    match &sensor.figure {
        Figure::Sensor(SensorName { chip, label: Some(label) }) => {
            field_text("sensor", Some(&format!("{chip}/{label}")))
        }
        Figure::Sensor(SensorName { chip, label: None }) => field_text("sensor", Some(chip)),
        _ => "temp".to_owned(),
    }
}

/// In `length` characters at most. It keeps both ends, since names that are alike differ there.
pub fn shortened(name: &str, length: usize) -> String {
    let letters: Vec<char> = name.chars().collect();
    if letters.len() <= length {
        return name.to_owned();
    }
    let end = length.saturating_sub(1) / 2;
    let start = length.saturating_sub(1) - end;
    letters[..start].iter().chain(&['…']).chain(&letters[letters.len() - end..]).collect()
}

/// The worst off first, and then those that are at work.
pub fn arrays_by_need(readings: &mut Readings) -> Vec<Array> {
    let mut arrays = readings.arrays();
    // The field `raid` does not name a task that leaves an array as bad as it is.
    for array in arrays.iter_mut().filter(|array| array.value().text == array.state.word()) {
        array.task = None;
    }
    arrays.sort_by_key(|array| Reverse((array.state, array.task.is_some())));
    arrays
}

/// Those of `all` whose turn it is, if `room` show at once.
pub fn turn<T>(all: &[T], room: usize, turns: usize) -> &[T] {
    let count = all.len().div_ceil(room.max(1)).max(1);
    let index = turns % count;
    // Each turn has about as many as the next.
    &all[(index * all.len()).div_ceil(count)..((index + 1) * all.len()).div_ceil(count)]
}
