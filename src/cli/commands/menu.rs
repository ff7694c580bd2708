//! `lcdfs menu`.

use std::ffi::OsString;
use std::io::{IsTerminal, Read, Write};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::process::ExitCode;

use super::shared::Dialog;
use crate::clients::{Mount, menu};
use crate::daemon::Error;
use crate::text::decode;

const MAX_INPUT: usize = 1 << 20;

#[derive(clap::Args)]
#[command(after_help = "Up and down move, left and right turn the page, enter chooses and escape \
    cancels, with exit status 1. Unless keypad/map names them, they are the keys that `status` \
    lists as navigation.\n\n\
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
    #[command(flatten)]
    dialog: Dialog,
}

pub fn run(args: Args) -> Result<ExitCode, Error> {
    let mount = Mount::at(&args.dialog.mount.dir)?;
    let items = if args.items.is_empty() {
        lines_of_input()?
    } else {
        args.items.into_iter().map(OsString::into_vec).collect()
    };
    let start = args.default.map_or(Ok(0), |default| place_of(default.as_bytes(), &items))?;
    let prompt = args.prompt.as_ref().map(|prompt| prompt.as_bytes());
    let timeout = args.dialog.timeout();
    let Some(index) = menu::choose(&mount, prompt, &items, start, timeout)? else {
        return Ok(ExitCode::FAILURE);
    };
    std::io::stdout().write_all(&[&items[index][..], b"\n"].concat())?;
    Ok(ExitCode::SUCCESS)
}

/// Finds the item that is spelled exactly so, or else one that differs only in case and blanks.
fn place_of(default: &[u8], items: &[Vec<u8>]) -> Result<usize, Error> {
    let plain = |bytes: &[u8]| decode(bytes).trim().to_lowercase();
    let wanted = plain(default);
    let exact = items.iter().position(|item| item == default);
    exact.or_else(|| items.iter().position(|item| plain(item) == wanted)).ok_or_else(|| {
        let (default, first) = (decode(default), decode(&items[0]));
        Error::WrongCall(format!(
            "--default {default:?} is not among the items; name one of them, such as {first:?}"
        ))
    })
}

/// The items on standard input. They stay bytes, so that a file's name comes back as it went in.
fn lines_of_input() -> Result<Vec<Vec<u8>>, Error> {
    const NO_ITEMS: &str =
        "there is nothing to choose from; give items as arguments, or pipe them in";
    if std::io::stdin().is_terminal() {
        return Err(Error::WrongCall(NO_ITEMS.to_owned()));
    }
    let mut input = Vec::new();
    std::io::stdin().take(MAX_INPUT as u64 + 1).read_to_end(&mut input)?;
    if input.len() > MAX_INPUT {
        return Err(Error::Failed("the items take more than 1 MiB; give fewer".to_owned()));
    }
    let input = input.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&input);
    let lines = input.split(|&byte| byte == b'\n').filter(|line| !line.trim_ascii().is_empty());
    let items: Vec<_> = lines.map(|line| line.strip_suffix(b"\r").unwrap_or(line).into()).collect();
    if items.is_empty() { Err(Error::Failed(NO_ITEMS.to_owned())) } else { Ok(items) }
}
