//! The first contact with a display, before anything is mounted.

use std::time::Instant;

use super::channel::{self, Channel};
use super::error::Error;
use super::signals::Signals;
use crate::device::{Attachment, Hints, NotFound, OptionError, Transport, UsbId};
use crate::driver::{self, Found, Search};
use crate::link::{self, Address, LinkError, Responder, usb};
use crate::makers::{self, Lookup};

/// An open link, and the display that is on it.
pub struct Contact {
    pub found: Found,
    pub(super) channel: Channel,
}

fn usb_id(port: &usb::UsbPort) -> UsbId {
    UsbId { vendor: port.vendor, product: port.product }
}

/// Whether a port has a display's USB ids, and its serial number where those are a generic chip's.
/// Anything may be behind a generic adapter.
pub fn is_display(port: &usb::UsbPort) -> bool {
    makers::is_display(usb_id(port), port.serial.as_deref())
}

/// Adds the model that the USB serial number of a port tells.
pub(super) fn hints_at(address: &Address, hints: &Hints) -> Result<Hints, OptionError> {
    let port = address.port().and_then(usb::port_at);
    let told = port.and_then(|port| makers::model_on_usb(usb_id(&port), port.serial.as_deref()?));
    match (told, hints.model) {
        (Some(told), Some(named)) if told != named => Err(OptionError(format!(
            "its USB serial number is that of a {}; leave out --model {}",
            told.name, named.name
        ))),
        _ => Ok(Hints { model: hints.model.or(told), ..hints.clone() }),
    }
}

pub(super) fn responder(hints: &Hints) -> Responder {
    if makers::answers_over_i2c(hints.model) { Responder::Firmware } else { Responder::Chip }
}

/// What an address alone tells of its link.
pub(super) fn attachment(address: &Address) -> Attachment {
    Attachment { transport: address.transport(), i2c_address: address.i2c_address(), usb_id: None }
}

/// Opens the link and finds the speed and the model. It moves no output and saves nothing.
pub fn contact(address: &Address, hints: &Hints, signals: &Signals) -> Result<Contact, Error> {
    let failure = |why: LinkError| Error::Failed(format!("{address}: {why}"));
    let mistake = |why| Error::WrongCall(format!("{address}: {why}"));
    let port = address.port().and_then(usb::port_at);
    let attachment = Attachment { usb_id: port.as_ref().map(usb_id), ..attachment(address) };
    let hints = &hints_at(address, hints).map_err(mistake)?;
    let mut lookup = Lookup::new(hints, attachment).map_err(mistake)?;
    if let Some(path) = address.port() {
        link::check_unused(path).map_err(failure)?;
    }
    let (transport, baud) = (attachment.transport, lookup.first_baud());
    let named_baud = hints.words.has("baud").then_some(baud);
    let link = link::open(address, baud, responder(hints)).map_err(failure)?;
    let mut search = Search::new(link.pacing(baud), Instant::now(), |wire| lookup.connect(wire));
    let mut channel = Channel::new(link);
    let wire = search.wire().clone();
    match converse(&mut search, &mut channel, address, signals)? {
        Ok(device) => {
            let notes = lookup.confirm(device.capabilities().model).map_err(mistake)?;
            notes.iter().for_each(|note| log::warn!("{note}"));
            Ok(Contact { found: Found { device, wire }, channel })
        }
        Err(NotFound::Silent) => Err(failure(LinkError::new(silence(transport, named_baud)))),
        Err(not_found) => Err(failure(LinkError::new(not_found.to_string()))),
    }
}

impl Contact {
    /// Shows the test picture, and calls `shown` while the link is still open.
    pub fn show_pattern(
        self,
        address: &Address,
        signals: &Signals,
        shown: impl FnOnce() -> Result<(), Error>,
    ) -> Result<(), Error> {
        let Contact { found, mut channel } = self;
        let name = found.device.capabilities().model.name;
        let mut search = driver::show_pattern(found).ok_or(Error::WrongCall(format!(
            "--pattern is for displays of pixels, and {name} shows characters; leave out --pattern"
        )))?;
        converse(&mut search, &mut channel, address, signals)?
            .map_err(|why| Error::Failed(format!("{address}: {why}")))?;
        shown()
    }
}

/// Carries a conversation to its end, unless the link fails or a signal comes.
fn converse<T>(
    search: &mut Search<T>,
    channel: &mut Channel,
    address: &Address,
    signals: &Signals,
) -> Result<Result<T, NotFound>, Error> {
    let wire = search.wire().clone();
    let lost =
        |why: LinkError| Error::Failed(format!("{address}: {}", why.or_cure("check the cable")));
    loop {
        wire.lock().hear_link(channel.take_delivery());
        let (actions, result) = search.advance(Instant::now());
        let fetched = channel.carry_out(actions).map_err(lost)?;
        match result {
            Some(result) => return Ok(result),
            None if !fetched.is_empty() => wire.lock().receive(&fetched),
            None => {
                let deadline = wire.lock().deadline();
                channel::sleep(Some(channel), &[signals.descriptor()], deadline);
                wire.lock().receive(&channel.read().map_err(lost)?);
            }
        }
        if signals.have_come() {
            return Err(Error::Stopped);
        }
    }
}

fn silence(transport: Transport, named_baud: Option<u32>) -> String {
    let (cause, check) = if transport.is_relayed() {
        ("there".to_owned(), "check that the server is in raw mode, at the display's speed")
    } else if !transport.is_line() {
        ("a query".to_owned(), "some displays answer only over a serial line")
    } else if let Some(baud) = named_baud {
        (format!("at {baud} baud"), "leave out --baud to try every standard speed")
    } else {
        ("at any standard speed".to_owned(), "check the display's power and cable")
    };
    format!(
        "nothing answers {cause}; {check}. If the display cannot answer (a clone, or no receive wire), \
         name it with --model and it works one-way; `lcdfs models` lists the names"
    )
}
