//! Lines that are driven.

use std::io;

use gpiocdev::line::{Value, Values};
use gpiocdev::request::{Config, Request};

use super::chip::{self, io_error};
use super::name::ChipName;
use crate::link::errors::LinkError;

/// Dropping it gives the lines back. They may float from then on.
pub struct OutputLines(Request);

fn values(levels: impl IntoIterator<Item = (u32, bool)>) -> Values {
    levels.into_iter().map(|(line, is_high)| (line, Value::from(is_high))).collect()
}

impl OutputLines {
    /// Takes each line's number, and whether it starts high. If one is refused, none is driven.
    pub fn request(
        chip: &ChipName,
        levels: impl IntoIterator<Item = (u32, bool)>,
    ) -> Result<OutputLines, LinkError> {
        let mut config = Config::default();
        config.with_output_lines(&values(levels));
        chip::request(chip, config).map(OutputLines)
    }

    /// Sets one or more of the lines in one call. They may not change at the same instant.
    pub fn set(&self, levels: impl IntoIterator<Item = (u32, bool)>) -> io::Result<()> {
        self.0.set_values(&values(levels)).map_err(io_error)
    }
}
