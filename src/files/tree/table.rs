//! The tree. A new file is a row here, and the `Change` that it parses into.

use std::time::Duration;

use super::entry::{Access, Entry, Place, Read, Special, Write};
use super::node::Node;
use crate::device::{Saved, SavedKind, Wear};
use crate::files::change::{Change, Facts, ScreenChange};
use crate::files::groups::{
    chars, config, key_map, keypad, levels, outputs, report, saved, screens, text,
};
use crate::files::refusal::Result;
use crate::files::values::document::Document;
use crate::files::values::{
    baud, duration, level, show_duration, show_switch, show_word, switch, timed_switch, word,
};
use crate::panel::{LevelChange, Panel, SurfaceId};
use crate::screen::{Screen, ScreenId};

const fn file(path: &'static str, example: &'static str, help: &'static str) -> Entry {
    let (read, write) = (Read::No, Write::No);
    Entry {
        path,
        is_dir: false,
        place: Place::Top,
        access: Access::Group,
        needs: |_| true,
        saves: None,
        read,
        write,
        special: Special::No,
        empty: None,
        shapes_questions: false,
        setting: None,
        help,
        example,
    }
}

const fn dir(path: &'static str) -> Entry {
    Entry { is_dir: true, ..file(path, "", "") }
}

const fn info(path: &'static str, help: &'static str, get: fn(&Panel, Node) -> String) -> Entry {
    file(path, "cat {}", help).get(get)
}

const fn save(path: &'static str, example: &'static str, help: &'static str) -> Entry {
    file(path, example, help).access(Access::OwnerOnly)
}

impl Entry {
    const fn only(self, needs: fn(Facts) -> bool) -> Entry {
        Entry { needs, ..self }
    }
    /// There must be keys: the display's, or an input device's.
    const fn with_keys(self) -> Entry {
        self.only(|facts| facts.display.keypad.is_some() || facts.has_inputs)
    }
    const fn with_pixels(self) -> Entry {
        self.only(|facts| facts.matrix().is_some())
    }
    const fn saves(self, kind: SavedKind) -> Entry {
        Entry { saves: Some(kind), ..self }
    }
    const fn place(self, place: Place) -> Entry {
        Entry { place, ..self }
    }
    const fn access(self, access: Access) -> Entry {
        Entry { access, ..self }
    }
    const fn special(self, special: Special) -> Entry {
        Entry { special, ..self }
    }
    const fn reads(self, read: Read) -> Entry {
        Entry { read, ..self }
    }
    const fn writes(self, write: Write) -> Entry {
        Entry { write, ..self }
    }
    const fn get(self, get: fn(&Panel, Node) -> String) -> Entry {
        self.reads(Read::Value(get))
    }
    /// As `get`, for a value that `config.toml` has too.
    const fn setting(self, get: fn(&Panel, Node) -> String) -> Entry {
        Entry { setting: Some(Read::Value(get)), ..self.get(get) }
    }
    const fn screen_setting(self, get: fn(&Screen) -> String) -> Entry {
        Entry { setting: Some(Read::Screen(get)), ..self.reads(Read::Screen(get)) }
    }
    const fn parse(self, parse: fn(&str, Facts) -> Result<Change>) -> Entry {
        self.writes(Write::Value(parse))
    }
    const fn document(self, parse: fn(Document, Facts) -> Result<Option<Change>>) -> Entry {
        self.writes(Write::Document(parse))
    }
    const fn empties(self, empty: fn() -> Change) -> Entry {
        Entry { empty: Some(empty), ..self }
    }
    const fn shapes_questions(self) -> Entry {
        Entry { shapes_questions: true, ..self }
    }
}

impl Node {
    pub fn entry(self) -> &'static Entry {
        &TABLE[usize::from(self.row)]
    }

    pub fn from_inode(inode: u64) -> Option<Node> {
        Node::unpack(inode).filter(|node| usize::from(node.row) < TABLE.len())
    }

    /// The one name for a top-level file and the same file in `screens/main`.
    pub(crate) fn canonical(self) -> Node {
        let is_in_both = self.entry().place == Place::Both;
        if is_in_both { Node { screen: self.screen_id().0, ..self } } else { self }
    }

    /// The surface that this file's text goes to.
    pub(crate) fn written_surface(self) -> SurfaceId {
        if self.entry().special == Special::Alerts { SurfaceId::Alert } else { self.surface() }
    }

    pub fn grows(self) -> bool {
        matches!(self.entry().read, Read::Errors)
    }

    /// Whether `poll` can tell more of it than that it has changed.
    pub fn can_block(self) -> bool {
        self.entry().waits() || self.entry().queues()
    }

    /// Whether it is there for as long as the mount is.
    pub fn is_permanent(self) -> bool {
        let entry = self.entry();
        self.screen <= ScreenId::MAIN.0
            && !entry.is_created()
            && !entry.path.starts_with("onewire/")
    }
}

/// Dimming comes and goes all day, so it must not write the display's memory.
fn can_dim(facts: Facts) -> bool {
    facts.display.brightness.is_some_and(|brightness| brightness.wear == Wear::Never)
}

#[rustfmt::skip]
pub static TABLE: &[Entry] = &[
    dir(""),
    file("text", "echo Hello > {}", "The whole screen. > replaces it, >> adds to it.")
        .place(Place::Both).reads(Read::Lines(text::text)).writes(Write::Text),
    dir("rows").place(Place::Both),
    file("rows/N", "printf 'CPU\\t42%%\\n' > {}", "One row. Tabs spread its parts, and too long a line scrolls.")
        .place(Place::Both).get(text::row).writes(Write::Row).empties(|| ScreenChange::Row(String::new()).into()),
    file("draw", "echo hbar 1 1 8 42% > {}", "A command a line: text, field, scroll, blink, hbar, vbar, digits, label, meter, gauge, graph, box, image, qr, style, clear.")
        .place(Place::Both).writes(Write::Draw),
    file("image", "cp cover.jpg {}", "The picture under the text: PNG, JPEG or Netpbm, or a stream of them. Truncating removes it.")
        .place(Place::Both).with_pixels().writes(Write::Picture).empties(|| ScreenChange::Image(None).into()),
    dir("images").with_pixels(),
    file("images/NAME", "cp cover.jpg {}", "A picture for the line `image` of draw. rm removes it.")
        .with_pixels().writes(Write::Picture).empties(|| Change::NamedImage(None)),
    file("alert", "echo 'Disk full' > {}", "Text shown over everything for a while.")
        .reads(Read::Lines(text::alert)).writes(Write::Text).special(Special::Alerts),
    file("alert_time", "echo 10s > {}", "That while. With 0, an alert stays until a key is pressed.")
        .setting(|panel, _| show_duration(panel.screens.stage().alert_time()))
        .parse(|value, _| Ok(ScreenChange::AlertTime(duration(value)?).into())),
    file("showing", "echo next > {}", "The screen whose turn it is. Takes a name, next or previous.")
        .get(screens::showing)
        .parse(|value, _| Ok(ScreenChange::Show(value.to_owned()).into())),
    file("keys", "read -r key < {}", "Waits for the keypad: a line for each press.")
        .place(Place::Both).with_keys().reads(Read::Keys),
    file("next_key", "key=$(cat {})", "Waits up to 1 s, and gives one key or nothing.")
        .place(Place::Both).with_keys().reads(Read::NextKey),
    file("contrast", "echo 140 > {}", "0 to 255, or 0% to 100%.")
        .only(|it| it.display.contrast.is_some()).setting(|panel, _| panel.levels.contrast().to_string())
        .parse(|value, _| Ok(LevelChange::Contrast(level(value)?).into())),
    file("brightness", "echo 50% > {}", "0 to 255, or 0% to 100%.")
        .only(|it| it.display.brightness.is_some()).setting(|panel, _| panel.levels.brightness().to_string())
        .parse(|value, _| Ok(LevelChange::Brightness(level(value)?).into())),
    file("backlight", "echo 30s > {}", "on, off, a time to stay on, or a brightness.")
        .only(|it| it.display.light.is_some()).setting(levels::backlight_setting).get(|panel, _| show_switch(panel.levels.is_lit()))
        .parse(|value, _| levels::parse_backlight(value).map(Change::Level)),
    file("color", "echo 255 128 0 > {}", "The backlight's red, green and blue, or #rrggbb.")
        .only(|it| it.display.color.is_some()).setting(levels::color)
        .parse(|value, _| Ok(LevelChange::Color(levels::parse_color(value)?).into())),
    file("idle_timeout", "echo 10m > {}", "Backlight off after this long without a key. 0 is never.")
        .only(|it| it.display.light.is_some()).setting(|panel, _| show_duration(panel.levels.idle_timeout()))
        .parse(|value, _| Ok(LevelChange::IdleTimeout(duration(value)?).into())),
    file("idle_brightness", "echo 10% > {}", "What idle_timeout dims to. 0 is off.")
        .only(can_dim).setting(|panel, _| panel.levels.idle_brightness().to_string())
        .parse(|value, _| Ok(LevelChange::IdleBrightness(levels::parse_idle_brightness(value)?).into())),
    file("cursor", "echo 5 1 > {}", "COLUMN ROW, left, right or home: where >> goes on.")
        .place(Place::Both).reads(Read::Screen(text::cursor))
        .parse(|value, facts| Ok(ScreenChange::Cursor(text::parse_cursor(value, facts)?).into())),
    file("cursor_style", "echo block > {}", "none, underline, block or both.")
        .place(Place::Both).screen_setting(|screen| show_word(screen.surface.cursor_style, &text::CURSOR_STYLES))
        .parse(|value, _| Ok(ScreenChange::CursorStyle(word(value, &text::CURSOR_STYLES)?).into())),
    file("wrap", "echo off > {}", "Whether a long line of text goes on in the next row. With words, it breaks at a blank.")
        .place(Place::Both).screen_setting(text::wrap)
        .parse(|value, _| Ok(ScreenChange::Wrap(text::parse_wrap(value)?).into())),
    file("autoscroll", "echo off > {}", "Whether text past the last row pushes the screen up.")
        .place(Place::Both).screen_setting(|screen| show_switch(screen.surface.autoscroll))
        .parse(|value, _| Ok(ScreenChange::Autoscroll(switch(value)?).into())),
    file("marquee_step", "echo 200ms > {}", "Time per step of a scrolling row. With 0, long rows are cut.")
        .setting(|panel, _| show_duration(panel.screens.stage().marquee_step)).shapes_questions()
        .parse(|value, _| Ok(ScreenChange::MarqueeStep(screens::parse_marquee_step(value)?).into())),
    dir("gpo").only(|it| it.display.outputs > 0),
    file("gpo/N", "echo 200ms > {}", "An output: on, off, or a time to stay on.")
        .only(|it| it.display.outputs > 0).get(|panel, node| show_switch(panel.outputs.is_on(node.index as u8))).special(Special::Queues)
        .parse(|value, _| timed_switch(value).map(Change::Output)),
    file("pins", "echo gpo > {}", "What the shared pins are for: keypad or gpo.")
        .only(|it| it.display.shares_pins).setting(outputs::pins).shapes_questions().special(Special::Queues)
        .parse(|value, _| word(value, &outputs::PINS).map(Change::Pins)),
    dir("leds").only(|it| it.display.leds.is_some()),
    file("leds/N", "echo green > {}", "An LED: off, red, green, amber, or a percentage for each of red and green.")
        .only(|it| it.display.leds.is_some()).get(outputs::led).special(Special::Queues)
        .parse(|value, _| outputs::parse_led(value).map(Change::Led)),
    dir("chars"),
    file("chars/bank", "echo 1 > {}", "Loads a saved bank, 0 to 4, as chars/0 to chars/7.")
        .only(|it| it.display.banks > 0).parse(chars::parse_bank),
    file("chars/C", "echo 0 10 31 31 14 4 0 0 > {}", "A picture: 0 to 7 (the bytes 0 to 7 in text), or named by its character.")
        .reads(Read::Lines(chars::picture)).document(chars::parse_picture).empties(|| ScreenChange::Undefine.into()),
    file("baud", "echo 9600 > {}", "The speed of the line, on both ends. The display keeps it.")
        .only(|it| it.display.has_speed).access(Access::OwnerWrites).get(saved::baud)
        .parse(|value, _| baud(value).map(Change::Speed)),

    dir("keypad").with_keys(),
    file("keypad/events", "read -r what key < {}", "Like keys, with releases: press A, repeat A, release A.")
        .with_keys().reads(Read::KeyEvents),
    file("keypad/map", "echo A up > {}", "Names for keys, a line each.")
        .with_keys().reads(Read::Lines(key_map::map)).document(key_map::parse_map)
        .empties(|| Change::KeyNames { names: Vec::new(), adds: false }),
    file("keypad/repeat", "echo on > {}", "Whether a held key repeats.")
        .with_keys().setting(|panel, _| show_switch(panel.keypad.repeats()))
        .parse(|value, _| switch(value).map(Change::Repeat)),
    file("keypad/paging", "echo on > {}", "Whether left and right turn the screens.")
        .with_keys().setting(|panel, _| show_switch(panel.keypad.pages))
        .parse(|value, _| switch(value).map(Change::Paging)),
    file("keypad/press", "echo enter > {}", "Taps a key: its name, letter or code, a line each.")
        .with_keys().access(Access::OwnerOnly).special(Special::Presses)
        .parse(|value, _| Ok(Change::Press(value.to_owned()))),
    file("keypad/turn", "flock {} true", "Empty. Your own questions and menus lock it, to take turns.")
        .with_keys().reads(Read::Lines(|_, _| String::new())).special(Special::PerUser),
    file("keypad/debounce", "echo 80ms > {}", "How long a contact must settle.")
        .only(|it| it.display.debounce().is_some()).setting(keypad::debounce).shapes_questions()
        .parse(|value, facts| keypad::parse_debounce(value, facts).map(Change::Debounce)),
    file("keypad/clear", "echo 1 > {}", "Drops the keys that have not been read.")
        .with_keys().special(Special::Queues)
        .parse(|value, _| switch(value).map(Change::ClearKeys)),

    dir("onewire").only(|it| it.display.has_sensors).special(Special::Searches),
    dir("onewire/ID").only(|it| it.display.has_sensors),
    file("onewire/ID/temperature", "cat onewire/*/temperature", "Degrees Celsius. Listing onewire searches the bus.")
        .only(|it| it.display.has_sensors).reads(Read::Temperature),

    dir("screens"),
    Entry { help: "A screen with its own text, rows, draw, cursor and keys, and these:", example: "mkdir screens/music", ..dir("screens/NAME") },
    file("priority", "echo foreground > {}", "hidden, background, normal, foreground or input. The highest shows.")
        .place(Place::Screen).screen_setting(|screen| show_word(screen.priority, &screens::PRIORITIES))
        .parse(|value, _| Ok(ScreenChange::Priority(word(value, &screens::PRIORITIES)?).into())),
    file("duration", "echo 10s > {}", "Its turn among screens of equal priority.")
        .place(Place::Screen).screen_setting(|screen| show_duration(screen.duration))
        .parse(|value, _| Ok(ScreenChange::Duration(screens::pace(value, Duration::from_millis(50))?).into())),
    file("expire", "echo 1m > {}", "Blanks the screen this long after its last write. 0 is never.")
        .place(Place::Screen).screen_setting(|screen| show_duration(screen.expire))
        .parse(|value, _| Ok(ScreenChange::Expire(duration(value)?).into())),
    file("hold", "exec 3> {}", "The screen is removed when the last writer closes this.")
        .place(Place::Screen).get(screens::is_held).writes(Write::Hold),
    info("visible", "Whether the screen is on the glass.", screens::visible).place(Place::Screen),
    file("knob", "echo turns > {}", "A knob's steps in this screen's keys: arrows (down, up) or turns (clockwise, anticlockwise).")
        .place(Place::Screen).only(|it| it.has_inputs).reads(Read::Screen(|screen| show_word(screen.knob, &screens::KNOB_NAMES)))
        .parse(|value, _| Ok(ScreenChange::Knob(word(value, &screens::KNOB_NAMES)?).into())),
    file("long_enter", "echo on > {}", "At priority input, where no key is escape: whether enter is that when held for a second.")
        .place(Place::Screen).with_keys().reads(Read::Screen(|screen| show_switch(screen.long_enter)))
        .parse(|value, _| Ok(ScreenChange::LongEnter(switch(value)?).into())),

    dir("saved").access(Access::OwnerOnly).only(|it| !it.display.saves.is_empty()),
    save("saved/splash", "echo 'Starting up' > {}", "The screen at power-up.")
        .saves(SavedKind::Splash).document(saved::parse_splash),
    save("saved/contrast", "echo 140 > {}", "The contrast at power-up.")
        .saves(SavedKind::Contrast)
        .parse(|value, _| Ok(Change::Save(Saved::Contrast(level(value)?)))),
    save("saved/brightness", "echo 50% > {}", "The brightness at power-up.")
        .saves(SavedKind::Brightness)
        .parse(|value, _| Ok(Change::Save(Saved::Brightness(level(value)?)))),
    save("saved/backlight", "echo off > {}", "The backlight at power-up.")
        .saves(SavedKind::Backlight)
        .parse(|value, _| Ok(Change::Save(Saved::Backlight(switch(value)?)))),
    save("saved/cursor_style", "echo none > {}", "The cursor at power-up.")
        .saves(SavedKind::Cursor)
        .parse(|value, _| Ok(Change::Save(Saved::Cursor(word(value, &text::CURSOR_STYLES)?)))),
    save("saved/wrap", "echo on > {}", "The display's own wrap at power-up.")
        .saves(SavedKind::Wrap)
        .parse(|value, _| saved::parse_wrap(value).map(Change::Save)),
    save("saved/autoscroll", "echo on > {}", "The display's own autoscroll at power-up.")
        .saves(SavedKind::Autoscroll)
        .parse(|value, _| Ok(Change::Save(Saved::Autoscroll(switch(value)?)))),
    save("saved/debounce", "echo 80ms > {}", "The keypad's debounce at power-up.")
        .saves(SavedKind::Debounce)
        .parse(|value, facts| Ok(Change::Save(Saved::Debounce(keypad::parse_debounce(value, facts)?)))),
    save("saved/repeat", "echo off > {}", "The keypad's own repeat at power-up.")
        .saves(SavedKind::KeyRepeat)
        .parse(|value, _| Ok(Change::Save(Saved::KeyRepeat(switch(value)?)))),
    save("saved/auto_transmit", "echo on > {}", "Whether keys are sent unasked at power-up.")
        .saves(SavedKind::AutoTransmit)
        .parse(|value, _| Ok(Change::Save(Saved::AutoTransmit(switch(value)?)))),
    dir("saved/gpo").access(Access::OwnerOnly).saves(SavedKind::Output),
    save("saved/gpo/N", "echo off > {}", "An output at power-up.").saves(SavedKind::Output)
        .parse(|value, facts| Ok(Change::Save(Saved::Output { number: facts.index as u8, on: switch(value)? }))),
    dir("saved/banks").access(Access::OwnerOnly).saves(SavedKind::Picture),
    dir("saved/banks/B").access(Access::OwnerOnly).saves(SavedKind::Picture),
    save("saved/banks/B/N", "cp chars/0 {}", "A picture in a bank, 0 to 4. Bank 0 serves the splash.")
        .saves(SavedKind::Picture).document(saved::parse_picture),
    save("saved/key_codes", "echo {A..Y} > {}", "The 25 codes for presses, and optionally 25 for releases.")
        .saves(SavedKind::KeyCodes).document(saved::parse_key_codes),
    save("saved/i2c_address", "echo 0x28 > {}", "The 7-bit address on an I2C bus.")
        .saves(SavedKind::I2cAddress)
        .parse(|value, _| saved::parse_i2c_address(value).map(Change::Save)),
    save("saved/serial_number", "echo 0x1234 confirm > {}", "0 to 0xfffe. It can be set only once, ever.")
        .saves(SavedKind::SerialNumber).get(report::serial_number)
        .parse(|value, _| saved::parse_serial_number(value).map(Change::Save)),
    save("saved/customer_data", "echo 'rack 4' > {}", "Up to 16 bytes of your own.")
        .saves(SavedKind::CustomerData).get(saved::customer_data)
        .parse(|value, _| saved::parse_customer_data(value).map(Change::Save)),
    save("saved/lock", "echo 0 confirm > {}", "The data lock's bits: 8 speed, 16 settings, 64 commands, 128 text.")
        .saves(SavedKind::Lock)
        .parse(|value, _| saved::parse_lock(value).map(Change::Save)),
    save("raw", "printf '\\376X' > {}", "Bytes straight to and from the display.")
        .only(|it| it.display.takes_raw_bytes).reads(Read::Raw).writes(Write::Raw),

    dir("info"),
    info("info/model", "The model's name.", |panel, _| panel.capabilities().model.name.to_owned()),
    info("info/columns", "The width in characters.", |panel, _| panel.capabilities().size.columns.to_string()),
    info("info/rows", "The height in characters.", |panel, _| panel.capabilities().size.rows.to_string()),
    info("info/width", "The width in pixels.", |panel, _| report::of_pixels(panel, |it| it.width)).with_pixels(),
    info("info/height", "The height in pixels.", |panel, _| report::of_pixels(panel, |it| it.height)).with_pixels(),
    info("info/colors", "How many colours a pixel has.", |panel, _| report::of_pixels(panel, |it| it.colors.count() as usize)).with_pixels(),
    info("info/firmware", "The firmware's version.", report::firmware),
    info("info/serial_number", "The display's serial number, or its USB adapter's.", report::serial_number),
    info("info/connected", "Whether the display is there.", report::connected),
    file("status", "cat {}", "The link, what is assumed, and counters.").reads(Read::Status),
    file("errors", "tail -n 1 {}", "Each user's last 16 refusals, with their causes.").reads(Read::Errors),
    file("config.toml", "cat {}", "The settings, key names and pictures written so far, as a config file.")
        .reads(Read::Lines(|panel, _| config::toml(panel, TABLE))),
    file("help", "cat {}", "This list.").reads(Read::Help),
    file("screenshot.png", "cat {} > /tmp/lcd.png", "A picture of the glass.")
        .reads(Read::Screenshot),
    file("screenshot.ppm", "cat {} > /tmp/lcd.ppm", "The glass, a pixel for each. Written to image, it gives the same glass.")
        .with_pixels().reads(Read::ScreenshotPixels),
    file("screenshot.txt", "cat {}", "The glass as text, whichever screen or alert shows.")
        .reads(Read::ScreenshotText),
];
