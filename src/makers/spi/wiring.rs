//! `--wiring` for a display on SPI: a list of `NAME=VALUE`, from which its family takes what it knows.

use super::port::{LightLine, SpiPort};
use crate::device::{Model, OptionError, Words, line_number, repeated_line, wiring_words};
use crate::makers::rules;

const EXAMPLE: &str = "as in --wiring dc=25,reset=27";

/// The names that modules print beside their pins, and other drivers' words.
const SYNONYMS: &[(&str, &[&str])] = &[
    ("dc", &["d/c", "a0", "rs"]),
    ("reset", &["rst", "res"]),
    ("light", &["backlight", "bl", "blk", "led"]),
    ("light-low", &["light_low"]),
    ("speed", &["clock"]),
    ("invert", &["inversion", "inverted"]),
];

pub struct SpiWiring {
    /// Those that have not been taken.
    entries: Vec<(String, String)>,
    /// The names that have been asked for.
    known: Vec<&'static str>,
}

/// A word without `=` goes on the value before it, as in `offset=2,1` or `speed=16 MHz`.
fn entries(text: &str) -> Result<Vec<(String, String)>, OptionError> {
    let mut entries: Vec<(String, String)> = Vec::new();
    for word in wiring_words(text) {
        let Some((name, value)) = word.split_once('=') else {
            let stray = format!("--wiring cannot take {word}; write NAME=VALUE, {EXAMPLE}");
            entries.last_mut().ok_or(stray)?.1 += &format!(" {word}");
            continue;
        };
        let name = name.to_ascii_lowercase();
        let usual = SYNONYMS.iter().find(|(_, others)| others.contains(&name.as_str()));
        let name = usual.map_or(name, |(usual, _)| (*usual).to_owned());
        if entries.iter().any(|entry| entry.0 == name) {
            return Err(OptionError(format!("--wiring has {name} twice; leave one out")));
        }
        entries.push((name, value.to_owned()));
    }
    Ok(entries)
}

/// The GPIO chip that the options name, if they do.
pub fn chip_in(words: &Words) -> Option<String> {
    let wiring: String = words.clone().take("wiring").ok()??;
    entries(&wiring).ok()?.into_iter().find(|entry| entry.0 == "chip").map(|entry| entry.1)
}

fn or_none<T>(text: &str, read: impl FnOnce(&str) -> Option<T>) -> Option<Option<T>> {
    if text == "none" { Some(None) } else { read(text).map(Some) }
}

/// A bare number is in MHz if it is small, and else in Hz.
fn hertz(text: &str) -> Option<u32> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let number: f64 = number.trim().parse().ok()?;
    let scale = match unit {
        "mhz" | "m" => 1e6,
        "khz" | "k" => 1e3,
        "" if number < 1e3 => 1e6,
        "hz" | "" => 1.0,
        _ => return None,
    };
    Some((number * scale).round() as u32).filter(|hertz| (500_000..=125_000_000).contains(hertz))
}

impl SpiWiring {
    /// What the user has given, over what a board `brings`. It also takes the options that nothing
    /// on SPI has a use for.
    pub fn take(model: &Model, words: &mut Words, brings: &str) -> Result<SpiWiring, OptionError> {
        words.take_needless("baud", "the clock of an SPI bus is set by --wiring speed=16MHz")?;
        rules::take_firmware_options(model, words)?;
        let given = entries(&words.take::<String>("wiring")?.unwrap_or_default())?;
        let mut all = entries(brings)?;
        all.retain(|brought| {
            given.iter().all(|entry| entry.0.trim_end_matches("-low") != brought.0)
        });
        all.extend(given);
        Ok(SpiWiring { entries: all, known: Vec::new() })
    }

    fn remove(&mut self, name: &'static str) -> Option<String> {
        self.known.push(name);
        let place = self.entries.iter().position(|entry| entry.0 == name)?;
        Some(self.entries.remove(place).1)
    }

    /// `read` gets the value in lower case. `form` says how to write one.
    pub fn value<T>(
        &mut self,
        name: &'static str,
        form: &str,
        read: impl FnOnce(&str) -> Option<T>,
    ) -> Result<Option<T>, OptionError> {
        let Some(value) = self.remove(name) else { return Ok(None) };
        let wrong = || OptionError(format!("--wiring cannot take {name}={value}; write {form}"));
        read(&value.to_ascii_lowercase()).map(Some).ok_or_else(wrong)
    }

    pub fn light(&mut self) -> Result<Option<LightLine>, OptionError> {
        let form = "the number of a GPIO line, as in light=24";
        let high = self.value("light", form, |text| or_none(text, line_number))?;
        let low = self.value("light-low", form, line_number)?;
        if high.is_some() && low.is_some() {
            return Err(OptionError("--wiring has light and light-low; leave one out".to_owned()));
        }
        Ok(low.or(high.flatten()).map(|line| LightLine { line, is_active_low: low.is_some() }))
    }

    /// Takes the rest, and refuses whatever is left over then.
    pub fn into_port(
        mut self,
        light: Option<LightLine>,
        usual_hertz: u32,
    ) -> Result<SpiPort, OptionError> {
        let dc = self.value("dc", "dc=LINE with a GPIO line's number, as in dc=25", line_number)?;
        let form = "reset=LINE with a GPIO line's number, as in reset=27";
        let reset = self.value("reset", form, |text| or_none(text, line_number))?.flatten();
        let is_mode = |text: &str| text.parse().ok().filter(|&mode| mode <= 3);
        let mode = self.value("mode", "mode=0, 1, 2 or 3", is_mode)?.unwrap_or(0);
        let form = "a clock from 0.5 to 125 MHz, as in speed=16MHz";
        let hertz = self.value("speed", form, hertz)?.unwrap_or(usual_hertz);
        let chip = self.remove("chip").unwrap_or_default();
        if let Some((name, _)) = self.entries.first() {
            return Err(OptionError(match name.as_str() {
                "cs" | "ce" | "mosi" | "sda" | "din" | "sck" | "scl" | "sclk" | "clk" => format!(
                    "{name} belongs to the bus, so leave it out of --wiring; spi:/dev/spidev0.0 \
                     selects by CE0, and spi:/dev/spidev0.1 by CE1"
                ),
                _ => {
                    format!("--wiring has no {name} for this model; use {}", self.known.join(", "))
                }
            }));
        }
        let dc = dc.ok_or(format!(
            "a display on SPI needs its D/C pin; give that pin's GPIO line, {EXAMPLE}"
        ))?;
        let port = SpiPort { chip, dc, reset, light, mode, hertz };
        match repeated_line(port.lines()) {
            Some(line) => Err(OptionError(format!(
                "--wiring has line {line} for two pins; give each its own"
            ))),
            None => Ok(port),
        }
    }
}
