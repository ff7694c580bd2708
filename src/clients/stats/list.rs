//! `lcdfs stats --list`.

use std::path::Path;

use super::figure::Figure;
use super::readings::Readings;
use super::value::Degrees;
use crate::clients::error::Result;

/// Prints the fields that this machine has, with their present values.
pub fn list(degrees: Degrees) -> Result<()> {
    let mut readings = Readings::new(std::iter::empty(), Path::new("/"));
    readings.degrees = degrees;
    for name in ["host", "ip", "uptime", "load", "mem", "mem-used", "mem-size", "disk", "temp"] {
        if let Some(value) = Figure::parse(name).ok().and_then(|figure| readings.value(figure)) {
            println!("{{{name}}} {value}");
        }
    }
    Ok(())
}
