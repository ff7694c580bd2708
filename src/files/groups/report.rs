//! `info/` and `status`.

use super::key_map::navigation;
use crate::device::Light;
use crate::device::Matrix;
use crate::files::change::Facts;
use crate::files::tree::node::Node;
use crate::files::values::{show_duration, show_switch};
use crate::panel::{Panel, User};
use crate::screen::{Fonts, Glyphs};

const UNKNOWN: &str = "unknown";

pub fn firmware(panel: &Panel, _: Node) -> String {
    panel.connection.driver().info().firmware.unwrap_or(UNKNOWN.to_owned())
}

pub fn serial_number(panel: &Panel, _: Node) -> String {
    match panel.connection.driver().info().serial_number {
        Some(number) => format!("0x{number:04x}"),
        _ => panel.connection.setup().usb_serial.as_deref().unwrap_or(UNKNOWN).to_owned(),
    }
}

pub fn connected(panel: &Panel, _: Node) -> String {
    show_switch(panel.connection.session().is_ok())
}

/// The files that read a factory default, since the display cannot be asked.
fn assumed(panel: &Panel) -> String {
    let (display, settings) = (panel.capabilities(), panel.settings());
    let as_found = display.light == Some(Light::AsFound);
    let files = [
        ("contrast", display.contrast.is_some() && settings.contrast.is_none()),
        ("brightness", as_found && display.brightness.is_some() && settings.brightness.is_none()),
        ("backlight", as_found && settings.backlight.is_none()),
        ("color", as_found && display.color.is_some() && settings.color.is_none()),
        ("keypad/debounce", display.debounce().is_some() && settings.debounce.is_none()),
        ("pins", display.shares_pins && panel.outputs.pins().is_none()),
    ];
    let files = files.into_iter().filter(|file| file.1).map(|file| file.0.to_owned());
    let files: Vec<String> =
        files.chain(panel.outputs.assumed().iter().map(|number| format!("gpo/{number}"))).collect();
    if files.is_empty() { "nothing".to_owned() } else { files.join(" ") }
}

pub fn status(panel: &Panel, refusals: u64, user: User) -> String {
    let (display, connection, stage) =
        (panel.capabilities(), &panel.connection, panel.screens.stage());
    let (driver, counters) = (connection.driver(), connection.counters());
    let transport = display.transport.describe(driver.baud());
    let state = match connection.trouble() {
        Some(why) => format!("away ({why})"),
        None if connection.raw_holder().is_some() => "raw".to_owned(),
        None if driver.info().is_babbling => "babbling".to_owned(),
        None if driver.session().is_some_and(|it| it.is_mute) => "not answering".to_owned(),
        None => "connected".to_owned(),
    };
    let showing = if stage.shows_alert() {
        Some("alert")
    } else {
        stage.in_turn().map(|screen| screen.name.as_str())
    };
    let hidden_bytes = if user.is_member() { counters.private_bytes } else { 0 };
    let mut lines = vec![
        ("device", panel.connection.setup().device.clone()),
        ("link", transport + if display.is_one_way { ", one-way" } else { "" }),
        ("state", state),
        ("model", display.model.name.to_owned()),
        ("size", display.size.to_string()),
    ];
    lines.extend(driver.info().details);
    lines.extend(display.rom().map(|rom| ("rom", rom.name.to_owned())));
    lines.extend(fonts(panel.screens.glyphs()));
    lines.extend(Facts::of(panel).matrix().map(|matrix| ("shift", show_switch(matrix.shifts))));
    lines.extend([
        ("refresh", show_duration(panel.connection.setup().refresh)),
        ("assumed", assumed(panel)),
        ("showing", showing.unwrap_or("nothing").to_owned()),
        ("idle", show_switch(panel.levels.is_idle())),
        ("bytes_sent", (counters.bytes_sent - hidden_bytes).to_string()),
        ("keys", panel.keys.total(user).to_string()),
        ("keys_lost", panel.keys.lost().to_string()),
        ("reconnects", counters.reconnects.to_string()),
        ("refusals", refusals.to_string()),
        ("maker", connection.setup().maker.to_owned()),
        ("glass", display.model.glass.name().to_owned()),
    ]);
    lines.extend(panel.has_keys().then(|| ("navigation", navigation(panel, user))));
    lines.extend(panel.inputs.all().iter().map(|input| match &input.trouble {
        Some(why) => ("input", format!("{}, away ({why})", input.path)),
        None => ("input", format!("{}, connected", input.path)),
    }));
    lines.extend(driver.bus_hertz().map(|hertz| ("bus", format!("{} kHz", hertz / 1000))));
    lines.iter().map(|(name, value)| format!("{name}: {value}\n")).collect()
}

/// From these lines a client knows which cells a text takes.
fn fonts(glyphs: &Glyphs) -> impl Iterator<Item = (&'static str, String)> {
    let Fonts { own, system } = glyphs.fonts();
    let line = |paths: &std::ffi::OsStr| paths.to_string_lossy().replace(char::is_control, "?");
    let font = own.and_then(|own| own.path.as_ref()).map(|path| ("font", line(path.as_ref())));
    let directories = system.filter(|_| glyphs.draws_scripts()).map(|system| {
        let joined = std::env::join_paths(system.directories()).unwrap_or_default();
        ("font_directories", if joined.is_empty() { "none".to_owned() } else { line(&joined) })
    });
    font.into_iter().chain(directories)
}

pub fn of_pixels(panel: &Panel, figure: fn(Matrix) -> usize) -> String {
    Facts::of(panel).matrix().map_or(0, figure).to_string()
}
