//! `lcdfs sim`.

use std::path::PathBuf;
use std::time::Instant;

use crate::cli::options::device::baud;
use crate::daemon::{Error, Signals};
use crate::sim::{self, Connector, Port, Thermometer, Variant, View};

#[derive(clap::Args)]
#[command(
    after_help = "In a terminal it draws the glass, and the keyboard is its keypad. Otherwise it prints each \
                        changed frame as text, and takes keys from standard input, by letter or name. On a \
                        VK204-25, + and - change what its thermometer reads."
)]
pub struct Args {
    /// The model to simulate, with :old or :new for its firmware if you like
    #[arg(long, value_parser = crate::cli::options::models::simulated, default_value = sim::USUAL_MODEL)]
    model: Variant,
    /// Keep a symbolic link to the pseudo-terminal at this path
    #[arg(long, value_name = "PATH")]
    link: Option<PathBuf>,
    /// The speed that the display has been set to [default: the model's own]
    #[arg(long, value_parser = baud)]
    baud: Option<u32>,
}

pub fn run(args: Args) -> Result<(), Error> {
    let signals = Signals::block()?;
    let mut display = args.model.build(Instant::now(), args.baud);
    if display.connector().baud().is_none() {
        let model = args.model.model;
        let link = match display.connector() {
            Connector::Framebuffer => "a framebuffer",
            Connector::Gpio => "GPIO lines",
            Connector::Spi => "SPI",
            _ => "I2C",
        };
        return Err(Error::WrongCall(format!(
            "{model} has only {link}, which a pseudo-terminal cannot carry; run \
             `lcdfs demo --model {model}` to see it, or `lcdfs mount sim:{model} DIR`"
        )));
    }
    let thermometer = Thermometer::attach(&mut *display);
    let port = Port::new(display, args.link.as_deref()).map_err(|error| match &args.link {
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
        let shown = view.show(&port, thermometer);
        Signals::raise();
        Ok(shown?)
    })
}
