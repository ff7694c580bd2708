//! Which I²C address bare digits mean. `i2cdetect` prints 0x27 as `27`, which is also a decimal number.

use std::path::PathBuf;

use crate::cli::error::{UsageError, refuse};
use crate::daemon::Error;
use crate::device::{GivenIn, Model};
use crate::link::{self, Address, Location};
use crate::makers;

/// What a location means for a model, as far as the words alone tell.
pub enum Meaning {
    Known(Address),
    /// Only the bus can tell.
    Open(Candidates),
}

pub struct Candidates {
    bus: PathBuf,
    hex: u8,
    decimal: u8,
    takes_decimal: TakesDecimal,
}

/// When the decimal reading is taken, given that a chip is there.
#[derive(PartialEq)]
enum TakesDecimal {
    Never,
    IfAlone,
    Always,
}

impl Meaning {
    /// A reading that is usual for the model beats one that is not. Where both are usual, stored
    /// digits are decimal, as they were when they were stored.
    pub fn of(
        location: &Location,
        model: Option<&Model>,
        source: &GivenIn,
    ) -> Result<Meaning, UsageError> {
        let (bus, hex, decimal) = match location.clone() {
            Location::Exact(address) => return whole(address, model).map(Meaning::Known),
            Location::Digits { bus, hex, decimal } => (bus, hex, decimal),
        };
        let is_usual = |address| makers::is_usual_address(model, address);
        let is_stored = *source != GivenIn::CommandLine;
        let known = |address| Address::I2c { bus: bus.clone(), address: Some(address) };
        if is_usual(decimal) && (is_stored || !is_usual(hex)) {
            return Ok(Meaning::Known(known(decimal)));
        }
        if is_usual(hex) && !is_usual(decimal) {
            return Ok(Meaning::Known(known(hex)));
        }
        if !link::I2C_ADDRESSES.contains(&hex) {
            if is_usual(hex / 2) {
                return refuse(link::in_eight_bits(hex));
            }
            return Ok(Meaning::Known(known(decimal)));
        }
        let takes_decimal = if is_stored {
            TakesDecimal::Always
        } else if is_usual(decimal) || makers::answers_over_i2c(model) {
            TakesDecimal::IfAlone
        } else {
            TakesDecimal::Never
        };
        Ok(Meaning::Open(Candidates { bus, hex, decimal, takes_decimal }))
    }

    /// Every address that may be meant.
    pub fn addresses(&self) -> Vec<Address> {
        match self {
            Meaning::Known(address) => vec![address.clone()],
            Meaning::Open(candidates) => {
                vec![candidates.at(candidates.decimal), candidates.at(candidates.hex)]
            }
        }
    }

    /// Where the words leave it open, this reads a byte from each address. It writes nothing.
    pub fn settle(self) -> Result<Address, Error> {
        match self {
            Meaning::Known(address) => Ok(address),
            Meaning::Open(candidates) => candidates.settle(),
        }
    }
}

/// Gives a bus that was named alone its display's factory address, and plain `spi` its board's bus.
fn whole(address: Address, model: Option<&Model>) -> Result<Address, UsageError> {
    match address.or_at(makers::factory_address(model)) {
        bus @ Address::I2c { address: None, .. } => refuse(format!(
            "this model needs its address; write {bus}:0xNN, where NN is the number that \
             `i2cdetect -y BUS` shows"
        )),
        Address::Spi(None) if model.is_some_and(makers::comes_on_spi) => {
            match model.and_then(makers::board_of) {
                Some(board) => Ok(Address::Spi(Some(board.bus.into()))),
                None => refuse(
                    "only a board brings its bus; write spi:/dev/spidev0.0 for a display on CE0, \
                     or spi:/dev/spidev0.1 for one on CE1",
                ),
            }
        }
        address => Ok(address),
    }
}

impl Candidates {
    fn at(&self, address: u8) -> Address {
        Address::I2c { bus: self.bus.clone(), address: Some(address) }
    }

    fn settle(self) -> Result<Address, Error> {
        let Candidates { hex, decimal, .. } = self;
        let failure =
            |why: String| Error::Failed(format!("i2c:{}:{decimal}: {why}", self.bus.display()));
        let has_chip =
            |address| link::has_chip(&self.bus, address).map_err(|why| failure(why.to_string()));
        match (has_chip(hex)?, has_chip(decimal)?) {
            (_, true) if self.takes_decimal == TakesDecimal::Always => Ok(self.at(decimal)),
            (false, true) if self.takes_decimal == TakesDecimal::IfAlone => Ok(self.at(decimal)),
            (true, false) => Ok(self.at(hex)),
            (true, true) => Err(failure(format!(
                "a chip is at 0x{hex:02x} and another at 0x{decimal:02x}, which is {decimal} in \
                 decimal, so nothing was written; write the display's address with its 0x"
            ))),
            (false, _) => Err(failure(format!(
                "nothing acknowledges 0x{hex:02x}; check the wiring, and write 0x and the number \
                 that `i2cdetect -y BUS` shows"
            ))),
        }
    }
}
