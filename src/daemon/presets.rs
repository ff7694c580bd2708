//! Files that are written before the first paint.

use super::error::Error;
use super::imaginary;
use crate::device::Capabilities;
use crate::files::{Core, Refusal, User};

#[derive(Clone, Debug)]
pub struct Preset {
    pub file: String,
    pub value: String,
    /// What an error starts with: the flag, or a file and line.
    pub origin: String,
    /// It is meant for every display, so one that lacks the file, or a key, goes without.
    pub is_for_all: bool,
}

/// A preset that a display refuses. The greater one is of the display that came nearer to taking all.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Misfit {
    index: usize,
    has_file: bool,
    sentence: String,
}

impl From<Misfit> for Error {
    fn from(misfit: Misfit) -> Error {
        Error::WrongCall(misfit.sentence)
    }
}

pub fn apply_all(presets: &[Preset], core: &mut Core) -> Result<Vec<String>, Misfit> {
    let mut notes = Vec::new();
    for (index, preset) in presets.iter().enumerate() {
        notes.extend(preset.apply(core).map_err(|misfit| Misfit { index, ..misfit })?);
    }
    Ok(notes)
}

/// Tries the presets on such a display, with that many input devices, before the real one is touched.
pub fn rehearse(presets: &[Preset], display: Capabilities, inputs: usize) -> Result<(), Misfit> {
    if presets.is_empty() {
        return Ok(());
    }
    let mut core = imaginary::core(display);
    (0..inputs).for_each(|_| core.add_input(String::new()));
    apply_all(presets, &mut core).map(drop)
}

impl Preset {
    /// Gives a line for the log about whatever the display goes without.
    pub fn apply(&self, core: &mut Core) -> Result<Vec<String>, Misfit> {
        let mut notes = Vec::new();
        let skip = |refusal: &Refusal| {
            notes.push(format!("{} (skipped)", self.about(&refusal.sentence)));
            self.is_for_all
        };
        let Err(refusal) = self.write(core, skip) else { return Ok(notes) };
        let sentence = self.about(&refusal.sentence);
        let has_file = !matches!(refusal.errno, libc::ENOTSUP | libc::ENOENT);
        if has_file || !self.is_for_all {
            return Err(Misfit { index: 0, has_file, sentence });
        }
        Ok(vec![format!("{sentence} (skipped)")])
    }

    fn about(&self, sentence: &str) -> String {
        format!("{} {}: {sentence}", self.origin, self.file)
    }

    /// It is lcdfs that writes, so no user's share of a limit applies. A key map goes a line at a
    /// time, as it may have been made, and `skip` says whether to go on past a key that is unknown.
    fn write(
        &self,
        core: &mut Core,
        mut skip: impl FnMut(&Refusal) -> bool,
    ) -> Result<(), Refusal> {
        core.set_caller(User::Daemon);
        if self.file != "keypad/map" {
            return core.preset(&self.file, &self.value);
        }
        core.preset(&self.file, "")?;
        let map = core.resolve(&self.file)?;
        for line in self.value.split_inclusive('\n') {
            let handle = core.open(map, libc::O_WRONLY | libc::O_APPEND)?;
            let written = core.write(handle, 0, line.as_bytes());
            match written.and(core.close(handle)) {
                Err(refusal) if refusal.errno == libc::EINVAL && skip(&refusal) => {}
                written => written?,
            }
        }
        Ok(())
    }

    /// Finds the mistakes that are wrong for any display, by trying it on a large imaginary one.
    ///
    /// A line of the key map like `up B` counts as written the wrong way round, unless
    /// `may_have_named_keys`. Other names pass, since a flag may yet add an input device.
    pub fn check(&self, may_have_named_keys: bool) -> Result<(), String> {
        let mut core = imaginary::core(imaginary::largest());
        let is_reversed = |line: &str| {
            let name = line.trim().split_once(' ').map(|(_, name)| name.trim().as_bytes());
            matches!(name, Some([b'A'..=b'Z']))
        };
        if may_have_named_keys || !self.value.lines().any(is_reversed) {
            core.add_input(String::new());
        }
        let sentence = match self.write(&mut core, |_| false) {
            Ok(()) => return Ok(()),
            Err(refusal) if refusal.errno == libc::ENOTSUP => return Ok(()),
            Err(refusal) if matches!(refusal.errno, libc::ENOENT | libc::EACCES) => {
                "no display has such a file to write; `help` in a mount lists them, and options such as group go above [set]".to_owned()
            }
            Err(refusal) => refusal.sentence,
        };
        Err(self.about(&sentence))
    }
}
