//! From the user's options to a display. All that the words alone decide comes first, with no I/O,
//! so `lcdfs check` and `lcdfs mount` refuse the same.

use super::families::{candidates, model_on, without_model};
use crate::device::{
    Attachment, Capabilities, Conversation, Device, Family, Finder, Hints, Model, NotFound,
    OptionError, SharedWire, USUAL_BAUD,
};

/// Options that suit their link, as parsed by each family that may be on it.
pub struct Lookup {
    hints: Hints,
    link: Attachment,
    /// In the order in which they are tried.
    finders: Vec<Box<dyn Finder>>,
    notes: Vec<String>,
}

struct Parsed {
    finder: Box<dyn Finder>,
    /// The notes on stored options that have no effect, unless the family has left an option over.
    verdict: Result<Vec<String>, OptionError>,
}

fn parse(family: &dyn Family, hints: &Hints, link: Attachment) -> Result<Parsed, OptionError> {
    let mut words = hints.words.clone();
    let finder = family.parse(hints.model, &mut words, link)?;
    let left_over = words.names().next();
    let verdict = match (left_over, hints.model) {
        (None, _) => Ok(words.into_notes()),
        (Some(name), Some(model)) => {
            Err(format!("--{name} is for other models than {}; leave out --{name}", model.name))
        }
        (Some(name), None) => Err(format!(
            "--{name} is for displays that must be named; add --model, or leave out --{name}"
        )),
    };
    Ok(Parsed { finder, verdict: verdict.map_err(OptionError) })
}

impl Lookup {
    /// Fails unless some family that may be on the link carries out every option.
    pub fn new(hints: &Hints, link: Attachment) -> Result<Lookup, OptionError> {
        let hints = &Hints { model: model_on(link.transport, hints.model)?, ..hints.clone() };
        if let (None, Some(address)) = (hints.model, link.i2c_address) {
            without_model(address)?;
        }
        let mut finders = Vec::new();
        let mut verdicts = Vec::new();
        for family in candidates(hints.model, link.usb_id) {
            // A family that leaves an option over is still looked for, so that `confirm` can name it.
            verdicts.push(parse(family, hints, link).and_then(|parsed| {
                finders.push(parsed.finder);
                parsed.verdict
            }));
        }
        let notes = verdicts.into_iter().min_by_key(Result::is_err).unwrap_or(Ok(Vec::new()))?;
        Ok(Lookup { hints: hints.clone(), link, finders, notes })
    }

    /// Holds the options against the model that has answered, and gives the notes for the log.
    pub fn confirm(&self, model: &'static Model) -> Result<Vec<String>, OptionError> {
        let hints = Hints { model: Some(model), ..self.hints.clone() };
        Lookup::new(&hints, self.link).map(|lookup| lookup.notes)
    }

    /// The GPIO lines that the display will be driven through.
    pub fn lines(&self) -> Vec<u32> {
        self.finders.iter().flat_map(|finder| finder.lines()).collect()
    }

    /// A line about each stored option that has no effect, as far as the words alone tell.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The most that the display can have, if its model is named.
    pub fn capabilities(&self) -> Option<Capabilities> {
        self.finders.first()?.capabilities()
    }

    /// The speed at which to open a serial port.
    pub fn first_baud(&self) -> u32 {
        self.finders.first().and_then(|finder| finder.first_baud()).unwrap_or(USUAL_BAUD)
    }

    /// Finds out who is on the wire. It moves no output and saves nothing.
    pub fn connect(&mut self, wire: SharedWire) -> Conversation<Result<Box<dyn Device>, NotFound>> {
        let finders = std::mem::take(&mut self.finders);
        Conversation::new(async move {
            for finder in finders {
                match finder.connect(wire.clone()).await {
                    Err(NotFound::Silent) => {}
                    result => {
                        // Only a transaction that has been carried out shows that a chip is there.
                        wire.flush().await;
                        return result;
                    }
                }
            }
            Err(NotFound::Silent)
        })
    }
}
