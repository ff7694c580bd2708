//! `lcdfs stats --list`.

use std::io::{ErrorKind, Write};
use std::path::Path;

use super::field::{Field, field_text};
use super::readings::{Readings, SHORTEST_RATE};
use super::sources::mounts;
use super::sources::network::Network;
use super::value::{Degrees, UNKNOWN};
use crate::clients::error::{Error, Result};

const GENERAL: &str = "host ip interface uptime time date cpu load load:5 load:15 mem mem-used \
                       mem-size swap swap-used swap-size temp rx tx";
/// A longer field does not move the other values.
const WIDEST: usize = 40;

/// Prints the fields that this machine has, with their present values.
pub fn list(degrees: Degrees) -> Result<()> {
    match std::io::stdout().write_all(listing(degrees).as_bytes()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::Io("standard output".to_owned(), error))
        }
        _ => Ok(()),
    }
}

fn listing(degrees: Degrees) -> String {
    let mut names = Vec::from_iter(GENERAL.split(' ').map(str::to_owned));
    let mut add = |kinds: &[&str], argument: &str| {
        names.extend(kinds.iter().map(|kind| field_text(kind, Some(argument))));
    };
    Network::read().cards_in_use().for_each(|card| add(&["ip", "rx", "tx"], card));
    mounts::disks().iter().for_each(|path| add(&["disk", "used", "free", "size"], path));
    let fields = parsed(names);

    // It needs no mount, so it has none of the display's probes.
    let mut readings = Readings::new(std::iter::empty(), Path::new("/"));
    readings.degrees = degrees;
    readings.record(fields.iter().map(|(_, it)| it.figure.clone()).filter(|it| it.is_rate()));
    std::thread::sleep(2 * SHORTEST_RATE);
    readings.sample();
    let lines = loop {
        let lines = lines(&mut readings, &fields);
        if !readings.take_awaiting() {
            break lines;
        }
        std::thread::sleep(SHORTEST_RATE / 2);
    };
    let widths = lines.iter().map(|(name, _)| name.chars().count() + 2);
    let width = widths.filter(|&width| width <= WIDEST).max().unwrap_or(0);
    let line = |(name, value): &(_, _)| format!("{:width$}  {value}\n", format!("{{{name}}}"));
    lines.iter().map(line).collect()
}

/// Those that can be typed between braces.
fn parsed(names: impl IntoIterator<Item = String>) -> Vec<(String, Field)> {
    let plain = names.into_iter().filter(|name| !name.contains(char::is_control));
    plain.filter_map(|name| Field::parse(&name).ok().map(|field| (name, field))).collect()
}

fn lines(readings: &mut Readings, fields: &[(String, Field)]) -> Vec<(String, String)> {
    let arrays = readings.arrays().into_iter().map(|array| array.name);
    let kinds = ["raid", "raid-disks", "raid-left"];
    let arrays = arrays.flat_map(|name| kinds.map(|kind| field_text(kind, Some(&name))));
    let arrays = parsed(["raid".to_owned()].into_iter().chain(arrays));
    let known =
        |(name, field): &(String, Field)| Some((name.clone(), readings.value(field)?.to_string()));
    let mut lines: Vec<_> = fields.iter().chain(&arrays).filter_map(known).collect();
    for input in readings.inputs() {
        let value = match input.sample.and_then(|sample| sample.measure) {
            Some(measure) => measure.plain(readings.degrees).to_string(),
            None if input.may_sleep => format!("{UNKNOWN} (read only while the disk is in use)"),
            None => UNKNOWN.to_owned(),
        };
        lines.push((format!("sensor:{}", input.field), value));
    }
    lines
}
