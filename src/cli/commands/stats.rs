//! `lcdfs stats`.

use std::os::unix::ffi::OsStrExt;
use std::time::Duration;

use clap::builder::{OsStringValueParser, TypedValueParser};

use super::shared::{MountPoint, interval};
use crate::clients::stats::{self, Degrees, Page, Template};
use crate::daemon::{Error, Signals};
use crate::text::decode;

#[derive(clap::Args)]
#[command(
    after_help = "A template is text with fields in braces: host ip ip:INTERFACE uptime time \
    date cpu load mem mem-used mem-size swap disk:PATH used:PATH free:PATH size:PATH rx:INTERFACE \
    tx:INTERFACE temp sensor:CHIP/LABEL raid raid:NAME file:PATH. A number takes |scale=0.001, \
    |digits=1 and |max=15. With bar: or graph: before it, a field fills the room that its row has \
    left. \\t spreads the parts of a row.\n\n\
    Example: lcdfs stats --row '{host}\\t{time}' --row 'CPU {bar:cpu} {cpu}'"
)]
pub struct Args {
    /// host, load, disk[:PATH], net[:INTERFACE], temp or clock [default: those of the first five
    /// that have something to say]
    #[arg(value_name = "PAGE")]
    pages: Vec<Page>,
    /// A row of a page of your own. Give it once for each row
    #[arg(long, value_name = "TEMPLATE", allow_hyphen_values = true)]
    #[arg(value_parser = OsStringValueParser::new().try_map(|text| decode(text.as_bytes()).parse::<Template>()))]
    row: Vec<Template>,
    /// The time between two updates
    #[arg(long, value_name = "TIME", value_parser = interval, default_value = "2s")]
    every: Duration,
    /// Show every temperature in °F
    #[arg(long)]
    fahrenheit: bool,
    /// Print the fields that this machine has, with their present values
    #[arg(long, conflicts_with_all = ["pages", "row"])]
    list: bool,
    #[command(flatten)]
    mount: MountPoint,
}

pub fn run(mut args: Args) -> Result<(), Error> {
    let degrees = if args.fahrenheit { Degrees::Fahrenheit } else { Degrees::Celsius };
    if args.list {
        return Ok(stats::list(degrees)?);
    }
    let signals = Signals::block()?;
    if !args.row.is_empty() {
        args.pages.push(Page::Own(args.row));
    }
    Ok(stats::serve(&args.mount.dir, args.pages, args.every, degrees, signals.descriptor())?)
}
