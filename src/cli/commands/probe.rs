//! `lcdfs probe`.

use std::io::IsTerminal;

use crate::cli::options::device::{self, DEVICE_HELP, DeviceArg};
use crate::cli::options::flags::DisplayFlags;
use crate::cli::options::table::MountOptions;
use crate::cli::output::print;
use crate::daemon::{self, Error, Signals};
use crate::device::{Capabilities, Colors, GivenIn, Kind};
use crate::files::escaped;
use crate::link::usb::{self, UsbPort};
use crate::makers;

#[derive(clap::Args)]
pub struct Args {
    #[arg(help = DEVICE_HELP)]
    device: Option<DeviceArg>,
    /// Print all that a bug report needs, with every byte on the wire
    #[arg(long)]
    pub report: bool,
    /// Leave a test picture on a display of pixels, to check its offset, rotation and colours by
    #[arg(long)]
    pattern: bool,
    #[command(flatten)]
    flags: DisplayFlags,
}

/// The model, its size and its speed, for one line of the log.
pub fn summary(display: &Capabilities, baud: u32) -> String {
    let speed =
        if display.transport.sets_speed() { format!(", {baud} baud") } else { String::new() };
    format!(
        "{} ({}{speed}{})",
        display.model.name,
        display.size,
        if display.is_one_way { ", one-way" } else { "" }
    )
}

/// The versions, USB ports and I²C buses. A report starts with them, so it has them even if nothing answers.
fn system_report() -> String {
    let kernel = std::fs::read_to_string("/proc/sys/kernel/osrelease").unwrap_or_default();
    let (version, machine) = (env!("CARGO_PKG_VERSION"), std::env::consts::ARCH);
    let port = |port: &UsbPort| {
        format!("usb: {:04x}:{:04x} on {}\n", port.vendor, port.product, port.path.display())
    };
    let ports: String = usb::ports().iter().map(port).collect();
    let bus = |entry: std::fs::DirEntry| {
        let name = std::fs::read_to_string(entry.path().join("name")).unwrap_or_default();
        format!("i2c: {} on /dev/{}\n", name.trim(), entry.file_name().display())
    };
    let buses = std::fs::read_dir("/sys/class/i2c-dev").into_iter().flatten().flatten();
    let buses: String = buses.map(bus).collect();
    format!("version: {version}\nlinux: {} {machine}\n{ports}{buses}", kernel.trim())
}

pub fn run(args: Args) -> Result<(), Error> {
    let signals = Signals::block()?;
    if args.report {
        print(&system_report())?;
    }
    let (location, simulator) = device::locate(args.device)?;
    let simulated = MountOptions::of_simulator(simulator.as_ref())?;
    let options = simulated.then(args.flags.options()?);
    let address = options.locate(&location, &GivenIn::CommandLine)?;
    let hints = options.hints();
    if let Some(simulator) = &simulator {
        simulator.fit(&hints);
    }
    let contact = daemon::contact(&address, &hints, &signals)?;
    let (display, info) = (contact.found.device.capabilities(), contact.found.device.info());
    let is_mute = makers::must_be_named(display.model) || display.transport.is_spi();
    if display.is_one_way && !is_mute {
        return Err(Error::Failed(format!(
            "{address}: nothing answers; `lcdfs mount` with these options would work one-way"
        )));
    }

    let hertz = contact.found.wire.lock().pacing().hertz();
    let mut lines = vec![
            ("device", Some(address.to_string())),
            ("baud", display.transport.sets_speed().then(|| contact.found.wire.baud().to_string())),
            ("bus", hertz.map(|hertz| format!("{} kHz", hertz / 1000))),
            ("model", Some(display.model.name.to_owned())),
            ("id", info.id.map(|id| format!("0x{id:02x}"))),
            ("size", Some(display.size.to_string())),
            ("glass", Some(display.model.glass.name().to_owned())),
            ("keys", Some(display.model.keys.to_string())),
            ("outputs", Some(display.outputs.to_string())),
            (
                "firmware",
                info
                    .firmware
                    .or((!is_mute && !display.transport.is_framebuffer())
                        .then(|| "unknown".to_owned())),
            ),
        ];
    lines.extend(info.details.into_iter().map(|(name, value)| (name, Some(value))));
    lines.push(("rom", display.rom().map(|rom| rom.name.to_owned())));
    let note = if display.transport.is_spi() {
        "nothing on SPI answers, so all this is as given; --pattern shows whether it is right"
    } else {
        "a chip acknowledges; it cannot say what it is, so the rest is as given"
    };
    lines.push(("note", is_mute.then(|| note.to_owned())));
    print(
        &lines
            .iter()
            .filter_map(|(name, value)| Some(format!("{name}: {}\n", escaped(value.as_ref()?))))
            .collect::<String>(),
    )?;
    if !args.pattern {
        return Ok(());
    }
    // The kernel takes back a framebuffer and GPIO lines when they are closed.
    let may_fade = !display.transport.is_line() && address.i2c_address().is_none();
    let legend = legend(display);
    contact.show_pattern(&address, &signals, || {
        print(&legend)?;
        if may_fade && simulator.is_none() && std::io::stdin().is_terminal() {
            print("Ctrl-C ends this.\n")?;
            signals.wait();
        }
        Ok(())
    })
}

/// What the test picture looks like if the options are right.
fn legend(display: &Capabilities) -> String {
    let is_mono = matches!(display.kind, Kind::Pixels(matrix) if matrix.colors == Colors::Two);
    let bars = if is_mono { "" } else { ", and the bars R, G and B in red, green and blue" };
    format!(
        "pattern: on black, a thin frame on all four edges with a mark every 10 pixels, ↑TOP at the \
         top left{bars}\n"
    )
}
