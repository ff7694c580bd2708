//! `config.toml`: what has been set during this mount, as a config file.

use super::key_map;
use crate::device::SLOTS;
use crate::files::change::Facts;
use crate::files::tree::entry::{Entry, Place};
use crate::files::tree::node::Node;
use crate::panel::{Panel, Screens};
use crate::screen::{numbered, slot_number};

pub fn toml(panel: &Panel, table: &[Entry]) -> String {
    let lines = settings(panel, table).chain(key_names(panel)).chain(pictures(panel));
    let line = |(path, value): (String, String)| {
        let key = if path.contains('/') { string(&path) } else { path };
        format!("{key} = {value}\n")
    };
    let omitted = match panel.screens.glyphs().named().skip(Screens::MAX_PRESET_PICTURES).count() {
        0 => String::new(),
        count => format!("# A config file has no room for {count} more characters.\n"),
    };
    "[set]\n".to_owned() + &lines.map(line).collect::<String>() + &omitted
}

fn settings(panel: &Panel, table: &[Entry]) -> impl Iterator<Item = (String, String)> {
    let is_chosen =
        |entry: &&Entry| panel.chosen.contains(entry.path) && entry.exists_on(Facts::of(panel));
    table.iter().filter(is_chosen).filter_map(|entry| {
        let dir = if entry.place == Place::Screen { "screens/main/" } else { "" };
        let value = entry.setting?.value(panel, Node::ROOT)?;
        let value = if value.parse::<u8>().is_ok() { value } else { string(&value) };
        Some((format!("{dir}{}", entry.path), value))
    })
}

fn key_names(panel: &Panel) -> Option<(String, String)> {
    // A config file takes `up B` for a line that was written the wrong way round.
    let line = |(key, name): (_, &str)| {
        let between = if matches!(name.as_bytes(), [b'A'..=b'Z']) { " = " } else { " " };
        format!("    {},\n", string(&format!("{}{between}{name}", key_map::plain_name(key))))
    };
    let lines: String = panel.key_names.shared().all().map(line).collect();
    (!lines.is_empty()).then(|| ("keypad/map".to_owned(), format!("[\n{lines}]")))
}

fn pictures(panel: &Panel) -> impl Iterator<Item = (String, String)> {
    let glyphs = panel.screens.glyphs();
    let bank = glyphs.bank().map(|bank| ("chars/bank".to_owned(), bank.to_string()));
    let picture = |c: char| {
        let name = slot_number(c).map_or(c.to_string(), |number| number.to_string());
        Some((format!("chars/{name}"), format!("\"\"\"\n{}\"\"\"", glyphs.get(c)?)))
    };
    let named = glyphs.named().take(Screens::MAX_PRESET_PICTURES);
    bank.into_iter().chain((0..SLOTS).map(numbered).chain(named).filter_map(picture))
}

/// What cannot be seen is escaped too, since reading a config file tidies that away.
fn string(text: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        _ if c != ' ' && (c.is_control() || c.is_whitespace() || c == '\u{feff}') => {
            format!("\\u{:04x}", u32::from(c))
        }
        _ => c.to_string(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}
