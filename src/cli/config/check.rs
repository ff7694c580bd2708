//! `lcdfs check`: it holds each section to the rules that `lcdfs mount` starts with.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::contents::{Config, Section};
use crate::cli::options::table::MountOptions;
use crate::cli::output::print;
use crate::daemon::Error;
use crate::files::escaped;
use crate::link::Address;
use crate::link::gpio::ChipName;
use crate::makers;

#[derive(clap::Args)]
pub struct Args {
    /// The config file
    #[arg(default_value = super::SYSTEM_FILE)]
    file: PathBuf,
}

pub fn run(args: Args) -> Result<(), Error> {
    let config = Config::load(&args.file)?;
    let notes = if config.displays.is_empty() {
        check_top(&config).map_err(|error| error.at(&format!("{}:", args.file.display())))?
    } else {
        check_sections(&config)?
    };
    notes.iter().for_each(|note| log::warn!("{note}"));
    if config.listing.is_empty() {
        return print("It sets nothing, so the defaults hold.\n");
    }
    print(&config.listing.iter().map(|line| escaped(line) + "\n").collect::<String>())
}

/// Stands for the port of a display that is named by its USB serial number.
fn any_port() -> Address {
    Address::Serial(PathBuf::new())
}

/// With no section, the options need only suit a display on some link.
fn check_top(config: &Config) -> Result<BTreeSet<String>, Error> {
    let options = &config.for_all;
    let is_for_i2c = options.model().is_some_and(makers::must_be_named);
    let any_bus = Address::I2c { bus: PathBuf::new(), address: None };
    let address = if is_for_i2c { any_bus } else { any_port() };
    let check = |address| options.clone().for_serving(address).check().map(BTreeSet::from_iter);
    if let Ok(notes) = check(Address::Gpio(ChipName::Header)) {
        return Ok(notes);
    }
    if !options.model().is_some_and(makers::comes_on_spi) {
        return check(address);
    }
    // An OLED may be on either bus.
    let on_spi = check(Address::Spi(None));
    if on_spi.is_err() && is_for_i2c { check(address) } else { on_spi }
}

fn check_sections(config: &Config) -> Result<BTreeSet<String>, Error> {
    let mut notes = BTreeSet::new();
    let mut taken: Vec<(Address, &str)> = Vec::new();
    let mut has_checked_top = false;
    for section in &config.displays {
        // All sections that describe nothing have the same verdict.
        if section.is_bare() && std::mem::replace(&mut has_checked_top, true) {
            continue;
        }
        let at_section = |error: Error| error.at(&format!("{} {}:", section.origin, section.name));
        let address = check_section(config.options_for(Some(section)), section, &mut notes);
        let Some(address) = address.map_err(at_section)? else { continue };
        // Links are not followed, or what is plugged in would decide whether the file is valid.
        if let Some((_, other)) = taken.iter().find(|other| other.0 == address) {
            let why = format!("[display.{other}] has this device already; join the two");
            return Err(at_section(Error::WrongCall(why)));
        }
        // Several displays can share a chip, each on its own lines.
        if !address.transport().is_gpio() {
            taken.push((address, &section.name));
        }
    }
    Ok(notes)
}

/// Gives the address of the section's device, if it names one.
fn check_section(
    options: MountOptions,
    section: &Section,
    notes: &mut BTreeSet<String>,
) -> Result<Option<Address>, Error> {
    let meaning = section.meaning(options.model()).transpose()?;
    let address = meaning.and_then(|meaning| meaning.addresses().into_iter().next());
    let mut serving = options.for_serving(address.clone().unwrap_or_else(any_port));
    if address.is_none() {
        serving.hints.model = serving.hints.model.or(makers::model_with_serial(&section.name));
    }
    notes.extend(serving.check()?);
    if serving.hints.model.is_none() && section.has_presets() {
        serving.check_on_every_model()?;
    }
    Ok(address)
}
