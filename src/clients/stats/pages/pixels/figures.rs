//! The figures that several pages show. Each keeps its colour, and none is near amber or red.

use std::path::Path;

use super::parts::Amount;
use crate::clients::stats::pages::words::disk_field;

pub const BLUE: &str = "#38bdf8";
pub const VIOLET: &str = "#a78bfa";
pub const GREEN: &str = "#4ade80";
pub const TEAL: &str = "#5eead4";

pub const PERCENT: (&str, &str) = ("100", "%");
pub const DEGREES: (&str, &str) = ("100", "°C");
pub const BYTES: (&str, &str) = ("1023", "M");

pub fn amount(
    caption: &str,
    field: &str,
    color: &'static str,
    widest: (&'static str, &'static str),
) -> Amount {
    Amount { caption: caption.into(), field: field.into(), color, widest, details: Vec::new() }
}

fn share(caption: &str, field: &str, color: &'static str, used: &str, size: &str) -> Amount {
    let details = vec![format!("{{{used}}} of {{{size}}}")];
    Amount { details, ..amount(caption, field, color, PERCENT) }
}

pub fn cpu() -> Amount {
    amount("CPU", "cpu", BLUE, PERCENT)
}

pub fn load() -> Amount {
    amount("LOAD", "load", TEAL, ("0.00", ""))
}

pub fn memory() -> Amount {
    share("MEM", "mem", VIOLET, "mem-used", "mem-size")
}

pub fn swap() -> Amount {
    share("SWAP", "swap", VIOLET, "swap-used", "swap-size")
}

pub fn disk(caption: &str, path: &Path) -> Amount {
    let [disk, used, size] = ["disk", "used", "size"].map(|it| disk_field(it, path));
    share(caption, &disk, GREEN, &used, &size)
}

pub fn temperature() -> Amount {
    amount("TEMP", "temp", TEAL, DEGREES)
}
