//! From the config file's bytes to options. Every error starts with the file and the line.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use super::contents::{Config, Section};
use crate::cli::error::{UsageError, refuse};
use crate::cli::options::i2c_address::Meaning;
use crate::cli::options::table::MountOptions;
use crate::cli::options::values::{flag_name, is_plain_name};
use crate::daemon::Preset;
use crate::device::GivenIn;
use crate::link::Location;
use crate::text::{decode_file, plain_lines};

type Key<'a> = Spanned<DeString<'a>>;
type Result<T> = std::result::Result<T, UsageError>;

pub fn parse(file: &str, bytes: &[u8]) -> Result<Config> {
    // No-break spaces count as blanks, since lines copied from a web page have them.
    let text = plain_lines(&decode_file(bytes).replace('\u{a0}', " "));
    let newlines = text.match_indices('\n').map(|(offset, _)| offset).collect();
    let mut reader = Reader { file, newlines, config: Config::default() };
    let top = DeTable::parse(&text).map_err(|error| {
        let origin = reader.origin(error.span().map_or(0, |span| span.start));
        let cure = match error.message() {
            message if message.contains("duplicate") => "keep one of the two",
            _ => "write name = \"value\", a line each, with straight quotes around all but a plain number, true or false",
        };
        UsageError::new(format!("{origin} {}; {cure}", error.message()))
    })?;
    reader.top(top.get_ref())?;
    Ok(reader.config)
}

fn in_order<'a>(table: &'a DeTable<'a>) -> Vec<(&'a Key<'a>, &'a DeValue<'a>)> {
    let mut entries: Vec<_> = table.iter().map(|(key, value)| (key, value.get_ref())).collect();
    entries.sort_by_key(|(key, _)| key.span().start);
    entries
}

/// A value as it would be typed after a flag or into a file. A list of texts is lines.
fn typed(value: &DeValue) -> Result<String> {
    match value {
        DeValue::String(text) => Ok(text.to_string()),
        DeValue::Integer(number) => Ok(i64::from_str_radix(number.as_str(), number.radix())
            .map_or_else(|_| number.to_string(), |number| number.to_string())),
        DeValue::Float(number) => Ok(number.as_str().to_owned()),
        DeValue::Boolean(on) => Ok(on.to_string()),
        DeValue::Array(items) => {
            let between = if items.iter().any(|item| item.get_ref().is_str()) { "\n" } else { " " };
            let items: Result<Vec<String>> =
                items.iter().map(|item| typed(item.get_ref())).collect();
            Ok(items?.join(between))
        }
        DeValue::Datetime(_) => refuse("this reads as a date or time; put quotes around it"),
        DeValue::Table(_) => refuse(
            "a section cannot stand here; the sections are [set], [display.NAME] and [display.NAME.set]",
        ),
    }
}

fn device(text: &str) -> Result<Location> {
    let device: Location = text.parse().map_err(UsageError::new)?;
    if device.path().is_some_and(|path| path.is_relative()) {
        return refuse("give the whole path, as in /dev/ttyS0 or i2c:/dev/i2c-1");
    }
    Ok(device)
}

struct Reader<'a> {
    file: &'a str,
    /// The offset of each newline.
    newlines: Vec<usize>,
    config: Config,
}

impl Reader<'_> {
    fn origin(&self, offset: usize) -> String {
        let line = self.newlines.partition_point(|&newline| newline < offset) + 1;
        format!("{}:{line}:", self.file)
    }

    fn mistake(&self, key: &Key, why: impl Display) -> UsageError {
        UsageError::new(format!("{} {}: {why}", self.origin(key.span().start), key.get_ref()))
    }

    fn section<'a>(
        &self,
        key: &Key,
        value: &'a DeValue<'a>,
        form: &str,
    ) -> Result<&'a DeTable<'a>> {
        value.as_table().ok_or_else(|| self.mistake(key, format!("write a section, as in {form}")))
    }

    fn top(&mut self, table: &DeTable) -> Result<()> {
        let (displays, for_all): (Vec<_>, Vec<_>) =
            in_order(table).into_iter().partition(|(key, _)| flag_name(key.get_ref()) == "display");
        let mut options = MountOptions::default();
        for (key, value) in for_all {
            if matches!(&*flag_name(key.get_ref()), "device" | "dir") {
                let why = "this belongs to one display; put a line like [display.front] above it";
                return Err(self.mistake(key, why));
            }
            self.option(&mut options, key, value, &[])?;
        }
        options.presets.iter_mut().for_each(|preset| preset.is_for_all = true);
        self.config.for_all = options;
        for (key, value) in displays {
            for (name, value) in in_order(self.section(key, value, "[display.NAME]")?) {
                let display = self.display(name, value)?;
                self.config.displays.push(display);
            }
        }
        Ok(())
    }

    fn display(&mut self, name: &Key, value: &DeValue) -> Result<Section> {
        let table = self.section(name, value, "[display.NAME]")?;
        let mut display = Section {
            name: name.get_ref().trim().to_owned(),
            origin: self.origin(name.span().start),
            device: None,
            dir: None,
            options: MountOptions::default(),
        };
        if !is_plain_name(&display.name) {
            let why = "name a display with letters, digits, - and _; in a serial number, write _ for any other sign";
            return Err(self.mistake(name, why));
        }
        if self.config.display_named(&display.name).is_some() {
            return Err(self.mistake(name, "this display has a section already; join the two"));
        }
        self.config.listing.push(format!("[display.{}]", display.name));
        let mut device_line = 0;
        for (key, value) in in_order(table) {
            let text = typed(value).map(|text| text.trim().to_owned());
            let taken = match &*flag_name(key.get_ref()) {
                "device" => text.and_then(|text| device(&text)).map(|device| {
                    device_line = self.config.listing.len();
                    self.config.listing.push(String::new());
                    display.device = Some(device);
                }),
                "dir" => text.and_then(|text| self.dir(&text)).map(|dir| {
                    self.config.listing.push(format!("dir = {dir:?}"));
                    display.dir = Some(dir);
                }),
                _ => Ok(self.option(&mut display.options, key, value, &["device", "dir"])?),
            };
            taken.map_err(|why| self.mistake(key, why))?;
        }
        // Which address a bus alone or bare digits mean depends on the model, which may come after it.
        let model = display.options.model().or(self.config.for_all.model());
        if let Some(device) = &display.device {
            let meant = match display.meaning(model) {
                Some(Ok(Meaning::Known(address))) => address.to_string(),
                _ => device.to_string(),
            };
            self.config.listing[device_line] = format!("device = {meant:?}");
        }
        Ok(display)
    }

    fn dir(&self, text: &str) -> Result<PathBuf> {
        let dir: PathBuf = PathBuf::from(text).components().collect();
        if dir.is_relative() || dir.file_name().is_none() {
            return refuse("give a whole path, as in /mnt/front");
        }
        match self.config.displays.iter().find(|other| other.dir.as_ref() == Some(&dir)) {
            Some(other) => {
                refuse(format!("[display.{}] has it already; choose another", other.name))
            }
            None => Ok(dir),
        }
    }

    fn option(
        &mut self,
        options: &mut MountOptions,
        key: &Key,
        value: &DeValue,
        others: &[&str],
    ) -> Result<()> {
        let name = flag_name(key.get_ref());
        if name == "set" {
            return self.presets(options, "", self.section(key, value, "[set]")?);
        }
        let text = typed(value).map_err(|why| self.mistake(key, why))?;
        let source = GivenIn::Stored(self.origin(key.span().start));
        options.set(&name, &text, &source, others).map_err(|why| self.mistake(key, why))?;
        self.config.listing.push(format!("{name} = {text:?}"));
        Ok(())
    }

    /// A table is a directory, except that the key map may be one too.
    fn presets(&mut self, options: &mut MountOptions, dir: &str, table: &DeTable) -> Result<()> {
        for (key, value) in in_order(table) {
            // A picture may be that of a blank, such as the no-break space.
            let name = key.get_ref().trim_ascii().trim_matches('/');
            let is_picture = name.strip_prefix("chars/").is_some_and(|c| c.chars().count() == 1);
            let name = if is_picture { name } else { key.get_ref().trim().trim_matches('/') };
            let mut file = format!("{dir}{name}");
            // Only the name of a character or a picture has a case.
            let parent = ["chars/", "images/"]
                .into_iter()
                .find(|dir| file.to_ascii_lowercase().starts_with(dir));
            let cased = parent.map(|dir| file.split_off(dir.len()));
            let file = file.to_lowercase() + &cased.unwrap_or_default();
            let preset = |key: &Key, value: Result<String>| -> Result<Preset> {
                let (file, origin) = (file.clone(), self.origin(key.span().start));
                let value = value.map_err(|why| self.mistake(key, why))?;
                let mut preset = Preset { file, value, origin, is_for_all: false };
                if preset.is_picture() && !preset.value.trim().is_empty() {
                    let beside = Path::new(self.file).with_file_name(preset.value.trim());
                    preset.value = beside.display().to_string();
                }
                let has_names =
                    options.may_have_named_keys() || self.config.for_all.may_have_named_keys();
                let buttons: Vec<_> =
                    options.buttons().chain(self.config.for_all.buttons()).collect();
                preset.check(has_names, &buttons).map(|()| preset).map_err(UsageError::new)
            };
            let preset = match value {
                DeValue::Table(names) if file == "keypad/map" => {
                    let line = |(key, name): (&Key, &DeValue)| {
                        let line = typed(name).map(|name| format!("{} {name}\n", key.get_ref()));
                        preset(key, line).map(|line| line.value)
                    };
                    let lines: Result<String> = in_order(names).into_iter().map(line).collect();
                    preset(key, Ok(lines?))?
                }
                DeValue::Table(files) => {
                    self.presets(options, &format!("{file}/"), files)?;
                    continue;
                }
                _ => preset(key, typed(value))?,
            };
            self.config.listing.push(format!("set.{file:?} = {:?}", preset.value));
            options.presets.push(preset);
        }
        Ok(())
    }
}
