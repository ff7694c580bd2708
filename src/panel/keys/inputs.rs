//! What is known of the input devices whose keys join the display's.

use crate::device::Key;

pub struct Input {
    pub path: String,
    /// Why it is away. None while it is there.
    pub trouble: Option<String>,
    /// The keys that it had when it was last there.
    keys: Vec<Key>,
    /// A simulator has lent them to a display that has no keys.
    is_simulated: bool,
}

#[derive(Default)]
pub struct Inputs {
    devices: Vec<Input>,
    /// Those that the options have named. They are known while their lines are away too.
    pub buttons: Vec<Key>,
}

impl Inputs {
    pub fn all(&self) -> &[Input] {
        &self.devices
    }

    pub fn exist(&self) -> bool {
        !self.devices.is_empty()
    }

    pub fn has_real_one(&self) -> bool {
        self.devices.iter().any(|input| !input.is_simulated)
    }

    pub fn keys(&self) -> impl Iterator<Item = Key> {
        self.devices.iter().flat_map(|input| input.keys.iter().copied())
    }

    /// The keys of the devices that are there now.
    pub(crate) fn present_keys(&self) -> impl Iterator<Item = Key> {
        let present = self.devices.iter().filter(|input| input.trouble.is_none());
        present.flat_map(|input| input.keys.iter().copied())
    }

    /// Call it before any file is looked at, since the key files come with the first device.
    pub fn add(&mut self, path: String, is_simulated: bool) {
        self.devices.push(Input { path, trouble: None, keys: Vec::new(), is_simulated });
    }

    /// Gives a sentence for the log, if it was away.
    pub(crate) fn note_arrival(&mut self, index: usize, keys: Vec<Key>) -> Option<String> {
        let input = self.devices.get_mut(index)?;
        input.keys = keys;
        input.trouble.take().map(|_| format!("the keys of {} are there", input.path))
    }

    /// Gives a sentence for the log, if the reason is new.
    pub(crate) fn note_absence(&mut self, index: usize, why: String) -> Option<String> {
        let input =
            self.devices.get_mut(index).filter(|input| input.trouble.as_ref() != Some(&why))?;
        let sentence = format!("waiting for the keys of {}: {why}", input.path);
        input.trouble = Some(why);
        Some(sentence)
    }
}
