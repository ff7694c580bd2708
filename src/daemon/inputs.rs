//! The input devices of `--keys`. One that is open is waited on, and one that is away is looked for.

use std::os::fd::BorrowedFd;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::buttons::Buttons;
use super::error::Error;
use crate::device::InputEvent;
use crate::link::input::{KeySource, OpenKeys, Unavailable};

const RETRY_PAUSE: Duration = Duration::from_millis(250);

enum Presence {
    Open(OpenKeys),
    Simulated(Arc<Buttons>),
    Away { retry_at: Instant },
}

impl Presence {
    fn away() -> Presence {
        Presence::Away { retry_at: Instant::now() + RETRY_PAUSE }
    }
}

pub struct Inputs {
    devices: Vec<(KeySource, Presence)>,
    /// Not yet given to the core. Each has its device's place in the list.
    events: Vec<(usize, InputEvent)>,
}

impl Inputs {
    /// Grabs the devices that are there. Only one that is not plugged in is no failure.
    pub fn open(sources: &[KeySource], buttons: Option<Arc<Buttons>>) -> Result<Inputs, Error> {
        let mut inputs = Inputs { devices: Vec::new(), events: Vec::new() };
        for (index, source) in sources.iter().enumerate() {
            inputs.devices.push((source.clone(), Presence::away()));
            let about = |why| format!("--keys {source}: {why}");
            match inputs.try_to_open(index) {
                Ok(()) | Err(Unavailable::Absent) => {}
                Err(Unavailable::WrongPath(why)) => return Err(Error::WrongCall(about(why))),
                Err(Unavailable::Refused(why)) => return Err(Error::Failed(about(why))),
            }
        }
        if let Some(buttons) = buttons {
            inputs.events.push((sources.len(), Buttons::arrival()));
            let source = KeySource::Device(Buttons::NAME.into());
            inputs.devices.push((source, Presence::Simulated(buttons)));
        }
        Ok(inputs)
    }

    fn try_to_open(&mut self, index: usize) -> Result<(), Unavailable> {
        let (source, presence) = &mut self.devices[index];
        let (device, keys) = source.open().inspect_err(|why| {
            *presence = Presence::away();
            self.events.push((index, InputEvent::Went(why.to_string())));
        })?;
        *presence = Presence::Open(device);
        self.events.push((index, InputEvent::Came(keys)));
        Ok(())
    }

    /// Drops what was pressed so far, while there was nothing to see.
    pub fn discard_keys(&mut self) {
        while self.read() {}
        let is_key =
            |event: &InputEvent| !matches!(event, InputEvent::Came(_) | InputEvent::Went(_));
        self.events.retain(|(_, event)| !is_key(event));
    }

    pub fn descriptors(&self) -> impl Iterator<Item = BorrowedFd<'_>> {
        self.devices.iter().filter_map(|(_, presence)| match presence {
            Presence::Open(device) => Some(device.descriptor()),
            Presence::Simulated(buttons) => Some(buttons.descriptor()),
            Presence::Away { .. } => None,
        })
    }

    /// When `reconnect` is next needed.
    pub fn deadline(&self) -> Option<Instant> {
        self.devices.iter().filter_map(|(_, presence)| retry_time(presence)).min()
    }

    pub fn reconnect(&mut self) {
        for index in 0..self.devices.len() {
            if retry_time(&self.devices[index].1).is_some_and(|time| time <= Instant::now()) {
                // The reason is among the events.
                _ = self.try_to_open(index);
            }
        }
    }

    /// Reads each open device once, without blocking. Returns whether any had something.
    pub fn read(&mut self) -> bool {
        let mut has_read = false;
        for (index, (_, presence)) in self.devices.iter_mut().enumerate() {
            let events = match presence {
                Presence::Open(device) => device.read().unwrap_or_else(|why| {
                    *presence = Presence::away();
                    Some(vec![InputEvent::Went(why.to_string())])
                }),
                Presence::Simulated(buttons) => buttons.read(),
                Presence::Away { .. } => None,
            };
            has_read |= events.is_some();
            self.events.extend(events.into_iter().flatten().map(|event| (index, event)));
        }
        has_read
    }

    pub fn take_events(&mut self) -> Vec<(usize, InputEvent)> {
        std::mem::take(&mut self.events)
    }
}

fn retry_time(presence: &Presence) -> Option<Instant> {
    if let Presence::Away { retry_at } = presence { Some(*retry_at) } else { None }
}
