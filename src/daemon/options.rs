//! What the daemon is told to serve, and where.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use nix::unistd::Gid;

use super::buttons::Buttons;
use super::contact::{attachment, hints_at};
use super::error::Error;
use super::presets::{self, Preset};
use crate::device::{Hints, Key};
use crate::link::Address;
use crate::link::gpio::ChipName;
use crate::link::input::KeySource;
use crate::makers::{self, Lookup};

#[derive(Clone, Debug)]
pub struct Options {
    pub address: Address,
    pub hints: Hints,
    /// How often everything is sent again. Zero is never.
    pub refresh: Duration,
    /// Unmount once the display has been away this long.
    pub linger: Option<Duration>,
    pub hello: Option<String>,
    pub goodbye: Option<String>,
    pub presets: Vec<Preset>,
    /// The input devices and lines whose keys join the display's.
    pub keys: Vec<KeySource>,
    pub buttons: Option<Arc<Buttons>>,
}

/// Where the files appear, and for whom.
pub struct Place {
    pub dir: PathBuf,
    pub group: Option<Gid>,
    /// The name of a character device to make in `/dev`.
    pub chardev: Option<String>,
    pub is_read_only: bool,
}

/// The GPIO chip whose lines a display is driven through, if any are.
pub fn gpio_chip(address: &Address, hints: &Hints) -> Option<ChipName> {
    match address {
        Address::Gpio(chip) => Some(chip.clone()),
        Address::Spi(_) => Some(ChipName::new(&makers::chip_in(&hints.words).unwrap_or_default())),
        _ => None,
    }
}

impl Options {
    pub const DEFAULT_REFRESH: Duration = Duration::from_secs(60);

    pub fn new(address: Address) -> Options {
        let (hints, refresh) = (Hints::default(), Options::DEFAULT_REFRESH);
        Options {
            address,
            hints,
            refresh,
            linger: None,
            hello: None,
            goodbye: None,
            presets: Vec::new(),
            keys: Vec::new(),
            buttons: None,
        }
    }

    pub(super) fn named_buttons(&self) -> Vec<Key> {
        self.keys.iter().flat_map(KeySource::buttons).collect()
    }

    fn input_count(&self) -> usize {
        self.keys.len() + self.buttons.iter().len()
    }

    /// The hints, less what the other options leave without effect.
    pub(super) fn effective_hints(&self) -> Result<Hints, Error> {
        let mut hints = self.hints.clone();
        if self.refresh.is_zero() {
            hints
                .words
                .take_needless("shift", "the text moves at each refresh, and refresh is 0")?;
        }
        Ok(hints)
    }

    /// Refuses all that is wrong for the words alone, and opens no link. It gives a line about each stored
    /// option that has no effect.
    pub fn check(&self) -> Result<Vec<String>, Error> {
        let hints = hints_at(&self.address, &self.effective_hints()?)?;
        let lookup = Lookup::new(&hints, attachment(&self.address))?;
        if let Some(display) = lookup.capabilities() {
            presets::rehearse(&self.presets, display, self.input_count(), &self.named_buttons())?;
        }
        self.check_lines(lookup.lines())?;
        Ok(lookup.notes().to_vec())
    }

    /// Refuses a key on a line that the display or another key has.
    fn check_lines(&self, driven: Vec<u32>) -> Result<(), Error> {
        let chip = gpio_chip(&self.address, &self.hints).unwrap_or_default();
        let mut taken: Vec<_> = driven.into_iter().map(|line| (chip.clone(), line)).collect();
        for keys in self.keys.iter().filter_map(KeySource::lines) {
            for line in keys.lines() {
                let place = (keys.chip.clone().unwrap_or_default(), line);
                if taken.contains(&place) {
                    return Err(Error::WrongCall(format!(
                        "--keys {keys}: line {line} is named twice; give each button a line of its own"
                    )));
                }
                taken.push(place);
            }
        }
        Ok(())
    }

    /// Refuses presets that no model would take, whichever answers.
    pub fn check_on_every_model(&self) -> Result<(), Error> {
        let mut hints = self.effective_hints()?;
        let mut misfits = Vec::new();
        for model in makers::models().filter(|model| !makers::must_be_named(model)) {
            hints.model = Some(model);
            let lookup = Lookup::new(&hints, attachment(&self.address)).ok();
            let Some(display) = lookup.and_then(|lookup| lookup.capabilities()) else { continue };
            match presets::rehearse(
                &self.presets,
                display,
                self.input_count(),
                &self.named_buttons(),
            ) {
                Ok(()) => return Ok(()),
                Err(misfit) => misfits.push(misfit),
            }
        }
        misfits.into_iter().max().map_or(Ok(()), |nearest| Err(nearest.into()))
    }
}
