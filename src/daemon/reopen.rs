//! Opening the link again after the display has gone.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, TryRecvError, channel};
use std::time::{Duration, Instant};

use crate::kernel::Shared;
use crate::link::usb::UsbPort;
use crate::link::{self, Address, Link, LinkError, Responder};

const FIRST_PAUSE: Duration = Duration::from_millis(20);
/// The longest pause between looks for a missing port. A look costs next to nothing.
const LONGEST_PAUSE: Duration = Duration::from_millis(500);
/// The longest pause between probes of a port that is there. A probe takes seconds, and prints on
/// whatever display is on the port.
const LONGEST_PAUSE_AFTER_PROBING: Duration = Duration::from_secs(8);

type Opened = Result<(Box<dyn Link>, Address), LinkError>;

pub struct Reopener {
    address: Address,
    usb: Option<UsbPort>,
    responder: Responder,
    shared: Arc<Shared>,
    pause: Duration,
    try_at: Option<Instant>,
    /// A thread of its own does the opening, since a name lookup or a connect can take long.
    attempt: Option<Receiver<Opened>>,
}

impl Reopener {
    pub fn new(
        address: Address,
        usb: Option<UsbPort>,
        responder: Responder,
        shared: Arc<Shared>,
    ) -> Reopener {
        Reopener {
            address,
            usb,
            responder,
            shared,
            pause: FIRST_PAUSE,
            try_at: None,
            attempt: None,
        }
    }

    pub fn follow_i2c_address(&mut self, new: u8) {
        if let Address::I2c { address, .. } = &mut self.address {
            *address = Some(new);
        }
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.try_at
    }

    pub fn display_is_present(&mut self) {
        self.pause = FIRST_PAUSE;
    }

    /// An open link has failed, or had the wrong display on it.
    pub fn link_closed(&mut self) {
        // A chip that is away costs one transaction, which nothing acknowledges.
        let is_cheap = self.responder == Responder::Chip && !self.address.transport().is_line();
        self.try_later(if is_cheap { LONGEST_PAUSE } else { LONGEST_PAUSE_AFTER_PROBING });
    }

    fn try_later(&mut self, longest: Duration) {
        self.try_at = Some(Instant::now() + self.pause.min(longest));
        self.pause = (self.pause * 2).min(longest);
    }

    /// Starts an attempt when one is due, and gives its result when there is one.
    pub fn poll(&mut self, baud: u32) -> Option<Opened> {
        if self.try_at.take_if(|due| *due <= Instant::now()).is_some() {
            let (sender, receiver) = channel();
            let (address, usb, responder, shared) =
                (self.address.clone(), self.usb.clone(), self.responder, self.shared.clone());
            self.attempt = Some(receiver);
            _ = std::thread::Builder::new().name("reopen".to_owned()).spawn(move || {
                _ = sender.send(open(address, usb.as_ref(), baud, responder));
                shared.ring();
            });
        }
        let opened = match self.attempt.as_ref()?.try_recv() {
            Err(TryRecvError::Empty) => return None,
            Err(TryRecvError::Disconnected) => Err(LinkError::new("no thread could be started")),
            Ok(opened) => opened,
        };
        self.attempt = None;
        if opened.is_err() {
            self.try_later(LONGEST_PAUSE);
        }
        Some(opened)
    }
}

/// A USB display is looked for by what it is, since its port may have another number now, and its
/// old port another device.
fn open(address: Address, usb: Option<&UsbPort>, baud: u32, responder: Responder) -> Opened {
    let address = match usb {
        Some(usb) => Address::Serial(usb.find_again().ok_or(LinkError::new("it is unplugged"))?),
        None => address,
    };
    Ok((link::open(&address, baud, responder)?, address))
}
