//! `lcdfs menu`.

use std::ffi::OsString;
use std::io::{IsTerminal, Read, Write};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::process::ExitCode;

use super::shared::Dialog;
use crate::cli::error::UsageError;
use crate::clients::Mount;
use crate::clients::menu::{self, Line, Tree};
use crate::daemon::Error;
use crate::text::{decode, decode_file};

const MAX_INPUT: usize = 1 << 20;
const NO_ITEMS: &str = "there is nothing to choose from; give items as arguments, or pipe them in";

#[derive(clap::Args)]
#[command(after_help = "Up and down move, left and right turn the page, enter chooses and escape \
    cancels, with exit status 1. Unless keypad/map names them, they are the keys that `status` \
    lists as navigation. Where no key is escape, hold enter for a second.\n\n\
    Example: case $(lcdfs menu --prompt Power Reboot Halt) in ...")]
pub struct Args {
    /// What to choose from [default: the lines of standard input]
    #[arg(value_name = "ITEM")]
    items: Vec<OsString>,
    /// A heading for the top row
    #[arg(short, long)]
    prompt: Option<OsString>,
    /// The item to start on [default: the first]
    #[arg(long, value_name = "ITEM", allow_hyphen_values = true)]
    default: Option<OsString>,
    /// Take an indented line as an item of the one above it, and print the path, with tabs between
    #[arg(long)]
    tree: bool,
    /// Print the number of the chosen line, from 1
    #[arg(long)]
    index: bool,
    #[command(flatten)]
    dialog: Dialog,
}

pub fn run(args: Args) -> Result<ExitCode, Error> {
    let mount = Mount::at(&args.dialog.mount.dir)?;
    let lines = if args.items.is_empty() {
        lines_of_input()?
    } else {
        let line = |(item, number): (OsString, usize)| Line { number, text: item.into_vec() };
        args.items.into_iter().zip(1..).map(line).collect()
    };
    let tree =
        if args.tree { Tree::indented(lines).map_err(UsageError::new)? } else { Tree::flat(lines) };
    if tree.is_empty() {
        return Err(Error::Failed(NO_ITEMS.to_owned()));
    }
    if !args.index {
        tree.check_paths().map_err(UsageError::new)?;
    }
    let start = args.default.map_or(Ok(0), |default| place_of(default.as_bytes(), &tree))?;
    let prompt = args.prompt.as_ref().map(|prompt| prompt.as_bytes());
    let Some(item) = menu::choose(&mount, prompt, &tree, start, args.dialog.timeout())? else {
        return Ok(ExitCode::FAILURE);
    };
    let choice = if args.index { tree.number(item).to_string().into() } else { tree.path(item) };
    std::io::stdout().write_all(&[&choice[..], b"\n"].concat())?;
    Ok(ExitCode::SUCCESS)
}

fn place_of(default: &[u8], tree: &Tree) -> Result<usize, Error> {
    tree.find(default).ok_or_else(|| {
        let (default, first) = (decode(default), decode(tree.text(0)));
        Error::WrongCall(format!(
            "--default {default:?} is not among the items; name one of them, such as {first:?}"
        ))
    })
}

/// The lines of standard input that are not blank. They stay bytes, so that a file's name comes
/// back as it went in.
fn lines_of_input() -> Result<Vec<Line>, Error> {
    if std::io::stdin().is_terminal() {
        return Err(Error::WrongCall(NO_ITEMS.to_owned()));
    }
    let mut input = Vec::new();
    std::io::stdin().take(MAX_INPUT as u64 + 1).read_to_end(&mut input)?;
    if input.len() > MAX_INPUT {
        return Err(Error::Failed("the items take more than 1 MiB; give fewer".to_owned()));
    }
    if matches!(input[..], [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) {
        input = decode_file(&input).into();
    }
    // Some editors end lines with a carriage return alone.
    let ending = if input.contains(&b'\n') { b'\n' } else { b'\r' };
    let line = |(mut text, number): (&[u8], usize)| {
        // Files that were joined may each have a byte-order mark.
        text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
        while let [rest @ .., b'\r'] = text {
            text = rest;
        }
        (!text.trim_ascii().is_empty()).then(|| Line { number, text: text.into() })
    };
    Ok(input.split(|&byte| byte == ending).zip(1..).filter_map(line).collect())
}
