//! `lcdfs view`.

use super::shared::DirArg;
use crate::clients::view;
use crate::daemon::Error;

#[derive(clap::Args)]
#[command(
    after_help = "In a terminal it draws the glass, and for the user who mounted the display \
    the keyboard is its keypad. Ctrl-C ends it. Otherwise it prints each changed frame as text.\n\n\
    Example: ssh -t server sudo lcdfs view"
)]
pub struct Args {
    #[command(flatten)]
    mount: DirArg,
}

pub fn run(args: Args) -> Result<(), Error> {
    Ok(view::show(&args.mount.dir)?)
}
