//! `lcdfs ask`.

use std::ffi::OsString;
use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::process::ExitCode;

use super::shared::Dialog;
use crate::cli::error::{UsageError, refuse};
use crate::clients::Mount;
use crate::clients::ask::{Answer, Wanted, ask, is_blank};
use crate::daemon::Error;
use crate::text::decode;

#[derive(clap::Args)]
#[command(after_help = "Up and down change a number, or the character under the cursor. Enter \
    moves on, and accepts at the end. Keys named 0 to 9 type digits. Escape cancels, with exit \
    status 1.\n\n\
    Example: volume=$(lcdfs ask Volume --number 0..100 --default 40)")]
pub struct Args {
    /// The question
    prompt: OsString,
    /// Ask for a whole number in this range, as in -10..40
    #[arg(long, group = "kind", value_name = "MIN..MAX", value_parser = range)]
    #[arg(allow_hyphen_values = true)]
    number: Option<Wanted>,
    /// Ask for an IPv4 address
    #[arg(long, group = "kind")]
    ip: bool,
    /// Ask for text that shows as stars
    #[arg(long, group = "kind")]
    secret: bool,
    /// Only show the prompt, until enter is pressed
    #[arg(long, group = "kind")]
    ok: bool,
    /// The value to start from
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    default: Option<OsString>,
    #[command(flatten)]
    dialog: Dialog,
}

fn range(text: &str) -> Result<Wanted, UsageError> {
    let end = |text: &str| text.trim().parse::<i64>().ok();
    match text.split_once("..").and_then(|(min, max)| end(min).zip(end(max))) {
        Some((min, max)) if min <= max => Ok(Wanted::Number { min, max }),
        Some((max, min)) => refuse(format!("the range runs backwards; write {min}..{max}")),
        None => refuse("that is not a range; write two whole numbers, as in 1..10 or -20..5"),
    }
}

pub fn run(args: Args) -> Result<ExitCode, Error> {
    let prompt = decode(args.prompt.as_bytes());
    let default = args.default.as_ref().map(|default| decode(default.as_bytes()));
    let wanted = match args {
        Args { ok: true, default: Some(_), .. } => {
            return Err(Error::WrongCall("--ok asks for no value; leave --default out".into()));
        }
        Args { ok: true, .. } => None,
        Args { ip: true, .. } => Some(Wanted::Ip),
        Args { secret: true, .. } => Some(Wanted::Secret),
        Args { number, .. } => number.or(Some(Wanted::Text)),
    };
    if args.ok && is_blank(&prompt) {
        return Err(Error::WrongCall(
            "the prompt is blank, so --ok would show nothing; give it a message".into(),
        ));
    }
    let answer = wanted.map(|wanted| Answer::new(wanted, default.as_deref()));
    let answer = answer.transpose().map_err(UsageError::new)?;
    let timeout = args.dialog.timeout();
    let Some(value) = ask(&Mount::at(&args.dialog.mount.dir)?, &prompt, answer, timeout)? else {
        return Ok(ExitCode::FAILURE);
    };
    if !args.ok {
        writeln!(std::io::stdout(), "{value}")?;
    }
    Ok(ExitCode::SUCCESS)
}
