//! `lcdfs probe`.

use super::device::{self, DEVICE_HELP, Device, HintArgs};
use crate::daemon::{self, Error, Signals};
use crate::driver::Found;
use crate::files::{show_version, values};
use crate::protocol::{Generation, Transport};

#[derive(clap::Args)]
pub struct Args {
    #[arg(help = DEVICE_HELP)]
    device: Option<Device>,
    #[command(flatten)]
    hints: HintArgs,
}

/// For one line of the log.
pub fn summary(found: &Found, baud: u32) -> String {
    let profile = &found.profile;
    let speed = if profile.transport == Transport::Serial {
        format!(", {baud} baud")
    } else {
        String::new()
    };
    format!(
        "{} ({}{speed}{})",
        profile.model.name,
        profile.size,
        if profile.answers() { "" } else { ", one-way" }
    )
}

pub fn run(args: Args) -> Result<(), Error> {
    let hints = args.hints.hints()?;
    let signals = Signals::block()?;
    let (address, _simulator) = device::locate(args.device)?;
    let contact = daemon::contact(&address, &hints, &signals)?;
    let profile = &contact.found.profile;
    let Some(id) = profile.id else {
        return Err(Error::Failed(format!(
            "{address}: nothing answers; `lcdfs mount` with these options would work one-way"
        )));
    };
    let generation = profile
        .generation
        .map_or("unknown".to_owned(), |known| values::show_word(known, &Generation::NAMES));
    let lines = [
        ("device", Some(address.to_string())),
        ("baud", (profile.transport == Transport::Serial).then(|| contact.line.baud().to_string())),
        ("model", Some(profile.model.name.to_owned())),
        ("id", Some(format!("0x{id:02x}"))),
        ("size", Some(profile.size.to_string())),
        ("glass", Some(profile.model.glass.name().to_owned())),
        ("keys", Some(profile.model.keys.to_string())),
        ("outputs", Some(profile.outputs().to_string())),
        ("firmware", Some(show_version(contact.found.version))),
        ("generation", Some(generation)),
        ("rom", Some(profile.rom.name().to_owned())),
    ];
    super::print(
        &lines
            .iter()
            .filter_map(|(name, value)| Some(format!("{name}: {}\n", value.as_ref()?)))
            .collect::<String>(),
    )
}
