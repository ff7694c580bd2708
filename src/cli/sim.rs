//! `lcdfs sim`.

use std::path::PathBuf;

use super::device::{DEFAULT_SIM, baud, simulated};
use crate::daemon::{Error, Signals};
use crate::sim::{Port, Spec, View};

#[derive(clap::Args)]
#[command(
    after_help = "In a terminal it draws the glass, and the keyboard is its keypad. Otherwise it prints each \
                        changed frame as text, and takes keys from standard input."
)]
pub struct Args {
    /// The model to simulate, with :old or :new for its firmware if you like
    #[arg(long, value_parser = simulated, default_value = DEFAULT_SIM)]
    model: Spec,
    /// Keep a symbolic link to the pseudo-terminal at this path
    #[arg(long, value_name = "PATH")]
    link: Option<PathBuf>,
    /// The speed that the display has been set to [default: the model's own]
    #[arg(long, value_parser = baud)]
    baud: Option<u32>,
}

pub fn run(args: Args) -> Result<(), Error> {
    let signals = Signals::block()?;
    let spec = Spec { baud: args.baud.unwrap_or(args.model.baud), ..args.model };
    let port = Port::open(spec, args.link.as_deref()).map_err(|error| match &args.link {
        Some(link) => format!("{}: {error}; choose another path for --link", link.display()),
        None => format!("no pseudo-terminal can be opened: {error}"),
    })?;
    let view = View::new()?;
    let path = port.path();
    view.set_caption(vec![
        format!("The display is on {}", path.display()),
        format!("Try: lcdfs mount {} /tmp/lcd", path.display()),
    ]);
    std::thread::scope(|scope| {
        scope.spawn(|| {
            signals.wait();
            view.stop();
        });
        let shown = view.show(&port);
        Signals::raise();
        Ok(shown?)
    })
}
