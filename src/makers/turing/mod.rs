//! The 3.5-inch USB screens of Turing (revision A) and XuanFang (revision B).

mod command;
mod display;
mod handshake;
mod options;

use crate::device::{
    Alias, Attachment, Capabilities, Conversation, Device, Family, Finder, Glass, Model, NotFound,
    OptionError, SharedWire, UsbId, Words,
};
use command::{Firmware, Revision};
use display::Display;
use options::Options;

const fn model(name: &'static str) -> Model {
    Model { name, id: None, size: None, glass: Glass::Tft, keys: 0, outputs: 0, quirks: 0 }
}

static MODELS: [Model; 2] = [model("turing-a"), model("turing-b")];
static ALIASES: [Alias; 2] =
    [Alias::of("turing-a", &["usbmonitor"]), Alias::of("turing-b", &["xuanfang"])];
static USB_SERIALS: [(&str, &Model); 2] =
    [("USB35INCHIPSV2", &MODELS[0]), ("2017-2-25", &MODELS[1])];

pub struct Turing;

impl Family for Turing {
    fn maker(&self) -> &'static str {
        "Turing"
    }

    fn models(&self) -> &'static [Model] {
        &MODELS
    }

    fn aliases(&self) -> &'static [Alias] {
        &ALIASES
    }

    fn has_usb_id(&self, id: UsbId) -> bool {
        (id.vendor, id.product) == (0x1a86, 0x5722)
    }

    fn usb_serials(&self) -> &'static [(&'static str, &'static Model)] {
        &USB_SERIALS
    }

    fn parse(
        &self,
        model: Option<&'static Model>,
        words: &mut Words,
        link: Attachment,
    ) -> Result<Box<dyn Finder>, OptionError> {
        let model = model.ok_or(OptionError(
            "it has the USB id of a Turing screen but not the serial number of one, so nothing is \
             sent to it; if it is a 3.5-inch one, add --model turing-a or turing-b"
                .to_owned(),
        ))?;
        let revision = if *model == MODELS[0] { Revision::A } else { Revision::B };
        Ok(Box::new(Options::parse(model, revision, words, link.transport)?))
    }
}

impl Finder for Options {
    fn capabilities(&self) -> Option<Capabilities> {
        Some(self.describe(Firmware::best(self.revision)))
    }

    /// USB ignores it, but other drivers set this.
    fn first_baud(&self) -> Option<u32> {
        Some(115_200)
    }

    fn connect(
        self: Box<Self>,
        wire: SharedWire,
    ) -> Conversation<Result<Box<dyn Device>, NotFound>> {
        Conversation::new(async move {
            let firmware = handshake::greet(&wire, self.revision).await?;
            Ok(Box::new(Display::new(self.describe(firmware), firmware)) as Box<dyn Device>)
        })
    }
}
