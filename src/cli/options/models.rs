//! The names that `--model` takes, and `lcdfs models`.

use crate::cli::error::UsageError;
use crate::device::{Alias, Glass, Model, Size};
use crate::makers::{self, letters};
use crate::sim::{self, Variant};

/// A model, with the size that its name has told.
#[derive(Clone, Copy, Debug)]
pub struct Named {
    pub model: &'static Model,
    pub size: Option<Size>,
}

fn by_any_name(name: &str) -> Option<Named> {
    let own = makers::model_named(name).map(|model| Named { model, size: None });
    own.or_else(|| {
        let has_it = |alias: &&Alias| alias.names.iter().any(|own| letters(own) == letters(name));
        let alias = makers::aliases().find(has_it)?;
        Some(Named { model: makers::model_named(alias.model)?, size: alias.size })
    })
}

/// Asks about the name that is a few slips away, or that stands inside what was typed.
fn suggestion(typed: &str, names: impl Iterator<Item = &'static str>) -> String {
    let typed = letters(typed);
    let slips = |name: &str| strsim::damerau_levenshtein(&letters(name), &typed);
    let is_near = |name: &&str| {
        slips(name) <= typed.len() / 3 || (name.len() > 3 && typed.contains(&letters(name)))
    };
    // Two signs that have changed places are the likeliest slip.
    let is_shuffled = |name: &str| typed.chars().all(|c| letters(name).contains(c));
    let nearest = names.filter(is_near).min_by_key(|name| (slips(name), !is_shuffled(name)));
    nearest.map(|name| format!("did you mean {name}? Otherwise, ")).unwrap_or_default()
}

fn all_names() -> impl Iterator<Item = &'static str> {
    let aliases = makers::aliases().flat_map(|alias| alias.names).copied();
    makers::models().map(|model| model.name).chain(aliases)
}

pub fn named(name: &str) -> Result<Named, UsageError> {
    let unknown = || {
        let suggestion = suggestion(name, all_names());
        format!("there is no such model; {suggestion}`lcdfs models` lists them")
    };
    by_any_name(name).ok_or_else(|| UsageError::new(makers::why_not(name).unwrap_or_else(unknown)))
}

/// A simulated display, by any name of its model, and with a suffix if one is given.
pub fn simulated(name: &str) -> Result<Variant, UsageError> {
    let (model, suffix) = name.split_once(':').unzip();
    let model = model.unwrap_or(name);
    let Some(named) = by_any_name(model) else {
        let is_simulated = |name: &&str| simulated(name).is_ok();
        let hint = |list| format!("{}{list}", suggestion(model, all_names().filter(is_simulated)));
        return sim::find(name).map_err(hint).map_err(UsageError::new);
    };
    let suffix = suffix.map(str::to_owned).or(named.size.map(|size| size.to_string()));
    let suffix = suffix.map(|suffix| format!(":{suffix}")).unwrap_or_default();
    sim::find(&format!("{}{suffix}", named.model.name)).map_err(UsageError::new)
}

pub fn table() -> String {
    let row = |cells: [&str; 7]| {
        let [name, id, size, glass, keys, outputs, note] = cells;
        format!("{name:<18} {id:<4} {size:<6} {glass:<5} {keys:>4} {outputs:>7}{note}\n")
    };
    let model_row = |model: &'static Model| {
        let id = model.id.map_or("-".to_owned(), |id| format!("0x{id:02x}"));
        // A colour display's grid follows from its pixels.
        let no_size = if model.glass == Glass::Tft { "auto" } else { "--size" };
        let size = model.size.map_or(no_size.to_owned(), |size| size.to_string());
        row([
            model.name,
            &id,
            &size,
            model.glass.name(),
            &model.keys.to_string(),
            &model.outputs.to_string(),
            match model.glass {
                _ if makers::is_known_by_serial(model) => "  on USB, found by itself",
                _ if makers::board_of(model).is_some() => "  as spi, with --model",
                Glass::Tft if makers::comes_on_spi(model) => "  on SPI, with --model",
                _ if makers::comes_on_spi(model) => "  on I2C or SPI, with --model",
                Glass::Tft => "  as fb:PATH, with no --model",
                _ if makers::must_be_named(model) => "  on I2C, with --model",
                _ => "",
            },
        ])
    };
    let alias_row = |alias: &Alias| {
        let size = alias.size.map(|size| format!(" --size {size}")).unwrap_or_default();
        format!("{:<22} {}\n", format!("{}{size}", alias.model), alias.names.join(", "))
    };
    row(["MODEL", "ID", "SIZE", "GLASS", "KEYS", "OUTPUTS", ""])
        + &makers::models().map(model_row).collect::<String>()
        + &format!("\n{:<22} ALSO CALLED\n", "MODEL")
        + &makers::aliases().map(alias_row).collect::<String>()
}
