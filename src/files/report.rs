//! `info/`, `status` and `help`.

use super::Core;
use super::node::{Entry, Family, Node, Place};
use super::table::TABLE;
use super::values::{show_duration, show_switch, show_word};
use crate::protocol::{Generation, Rom, Transport};

const UNKNOWN: &str = "unknown";

/// The manuals write the version's two hex digits with a point between.
pub fn show_version(version: Option<u8>) -> String {
    version.map_or(UNKNOWN.to_owned(), |version| format!("{:x}.{:x}", version >> 4, version & 0xf))
}

pub fn show_generation(generation: Option<Generation>) -> String {
    generation.map_or(UNKNOWN.to_owned(), |known| show_word(known, &Generation::NAMES))
}

pub fn firmware(core: &Core, _: Node) -> String {
    show_version(core.version)
}

pub fn serial_number(core: &Core, _: Node) -> String {
    match core.identity.as_deref() {
        Some(&[high, low]) => format!("0x{high:02x}{low:02x}"),
        _ => core.setup.usb_serial.as_deref().unwrap_or(UNKNOWN).to_owned(),
    }
}

pub fn connected(core: &Core, _: Node) -> String {
    show_switch(core.is_connected())
}

/// The files that read a factory default, since the display cannot be asked.
fn assumed(core: &Core) -> String {
    let (profile, levels) = (&core.profile, &core.levels);
    let files = [
        ("contrast", profile.has_contrast() && levels.contrast.is_none()),
        ("brightness", levels.brightness.is_none()),
        ("backlight", levels.backlight.is_none()),
        ("color", profile.model.is_backpack() && levels.color.is_none()),
        ("keypad/debounce", profile.has_keys() && core.keypad.debounce.is_none()),
        ("pins", profile.shares_pins() && core.outputs.pins.is_none()),
    ];
    let files = files.into_iter().filter(|file| file.1).map(|file| file.0.to_owned());
    let files: Vec<String> =
        files.chain(core.outputs.assumed().iter().map(|number| format!("gpo/{number}"))).collect();
    if files.is_empty() { "nothing".to_owned() } else { files.join(" ") }
}

pub fn status(core: &Core, _: Node) -> String {
    let (profile, link) = (&core.profile, &core.link);
    let transport = match profile.transport {
        Transport::Serial => format!("serial, {} baud", core.baud()),
        Transport::Tcp => format!("tcp, paced for {} baud", core.baud()),
        Transport::I2c => "i2c".to_owned(),
    };
    let state = match &link.trouble {
        Some(why) => format!("away ({why})"),
        None if core.raw.is_held() => "raw".to_owned(),
        None if link.driver().is_some_and(|driver| driver.is_babbling(core.now)) => {
            "babbling".to_owned()
        }
        None if link.unanswered > 0 => "not answering".to_owned(),
        None => "connected".to_owned(),
    };
    let showing = if core.stage.shows_alert() {
        Some("alert")
    } else {
        core.stage.front().map(|screen| screen.name.as_str())
    };
    let lines = [
        ("device", core.setup.device.clone()),
        ("link", transport + if profile.answers() { "" } else { ", one-way" }),
        ("state", state),
        ("model", profile.model.name.to_owned()),
        ("size", profile.size.to_string()),
        ("generation", show_generation(profile.generation)),
        ("rom", show_word(profile.rom, &Rom::NAMES)),
        ("refresh", show_duration(core.setup.refresh)),
        ("assumed", assumed(core)),
        ("showing", showing.unwrap_or("nothing").to_owned()),
        ("idle", show_switch(core.levels.is_idle)),
        ("bytes_sent", link.bytes_sent.to_string()),
        ("keys", core.keys.total.to_string()),
        ("keys_lost", core.keys.lost.to_string()),
        ("reconnects", link.returns.to_string()),
        ("refusals", core.journal.total.to_string()),
    ];
    lines.iter().map(|(name, value)| format!("{name}: {value}\n")).collect()
}

pub fn help(core: &Core, _: Node) -> String {
    let describe = |entry: &Entry| {
        let path = if entry.place == Place::Screen {
            format!("screens/NAME/{}", entry.path)
        } else {
            entry.path.to_owned()
        };
        let range = match entry.family() {
            Family::Rows => format!(" (N is 1 to {})", core.profile.size.rows),
            Family::Outputs => format!(" (N is 1 to {})", core.profile.outputs()),
            _ => String::new(),
        };
        let instance = path.replace("NAME", "music").replace(['N', 'C', 'B'], "1");
        format!(
            "{path}{range}\n    {}\n    $ {}\n",
            entry.help,
            entry.example.replace("{}", &instance)
        )
    };
    let entries =
        TABLE.iter().filter(|entry| !entry.help.is_empty() && (entry.exists)(&core.profile));
    let (name, size) = (core.profile.model.name, core.profile.size);
    format!("The files of this {name} ({size}). When a write fails, `errors` says why.\n\n")
        + &entries.map(describe).collect::<String>()
}
