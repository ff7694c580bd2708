//! `lcdfs stats`.

use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::builder::{OsStringValueParser, TypedValueParser};

use super::shared::{DirArg, interval};
use crate::cli::output::print;
use crate::clients::stats::{self, Degrees, Page, PageFile, Source, Template};
use crate::clients::{self, BadInput};
use crate::daemon::{Error, Signals, widest_capabilities};
use crate::files::Rehearsal;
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
    /// overview[:PATH], host, load, disk[:PATH], net[:INTERFACE], temp, clock, raid or sensors [default:
    /// overview from 128x64 pixels up, and else host, load, disk, net and temp; raid if there is an array]
    #[arg(value_name = "PAGE")]
    pages: Vec<Page>,
    /// A row of a page of your own. Give it once for each row
    #[arg(long, value_name = "TEMPLATE", allow_hyphen_values = true)]
    #[arg(value_parser = OsStringValueParser::new().try_map(|text| decode(text.as_bytes()).parse::<Template>()))]
    row: Vec<Template>,
    /// A page of your own: lines of `draw` with fields in them. It follows the file
    #[arg(long, value_name = "FILE")]
    page: Vec<PathBuf>,
    /// Print a ready page for this display, as the start of a file for --page
    #[arg(long, value_name = "PAGE", conflicts_with_all = ["pages", "row", "page", "list"])]
    print: Option<Page>,
    /// The time between two updates
    #[arg(long, value_name = "TIME", value_parser = interval, default_value = "2s")]
    every: Duration,
    /// Show every temperature in °F
    #[arg(long)]
    fahrenheit: bool,
    /// Print the fields that this machine has, with their present values
    #[arg(long, conflicts_with_all = ["pages", "row", "page"])]
    list: bool,
    #[command(flatten)]
    mount: DirArg,
}

pub fn run(args: Args) -> Result<(), Error> {
    let degrees = if args.fahrenheit { Degrees::Fahrenheit } else { Degrees::Celsius };
    if args.list {
        return Ok(stats::list(degrees)?);
    }
    if let Some(page) = &args.print {
        return print(&stats::print(&args.mount.dir, page, degrees)?);
    }
    let mut pages: Vec<Source> = args.pages.into_iter().map(Source::Ready).collect();
    if !args.row.is_empty() {
        pages.push(Source::of_rows(args.row));
    }
    for path in &args.page {
        let file =
            PageFile::open(path, check_line).map_err(|mistake| Error::WrongCall(mistake.0))?;
        pages.push(Source::File(file));
    }
    let signals = Signals::block()?;
    match stats::serve(&args.mount.dir, pages, args.every, degrees, signals.descriptor()) {
        Err(clients::Error::BadPage(mistake)) => Err(Error::WrongCall(mistake.0)),
        end => Ok(end?),
    }
}

/// Tries a line of `draw` on a character display, which takes every line that any display does.
fn check_line(line: &str) -> Result<(), BadInput> {
    let display = widest_capabilities();
    let tried = Rehearsal::new(&display, false, Instant::now()).preset("draw", line.as_bytes());
    tried.map_err(|refusal| BadInput(refusal.sentence))
}
