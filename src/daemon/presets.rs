//! Files that are written before the first paint.

use std::fs::File;
use std::io::Read;
use std::time::{Duration, Instant};

use super::error::Error;
use crate::device::{
    Capabilities, Debounce, Glass, Key, Keypad, Leds, LevelRange, MAX_LEDS, Model, SavedKind, Size,
    Transport, Wear,
};
use crate::files::{Core, MAX_PICTURE_BYTES, Refusal, Rehearsal, User};

#[derive(Clone, Debug)]
pub struct Preset {
    pub file: String,
    /// For a picture, this names the file that has it.
    pub value: String,
    /// What an error starts with: the flag, or a file and line.
    pub origin: String,
    /// It is meant for every display, so one that lacks the file, or a key, goes without.
    pub is_for_all: bool,
}

/// A preset that a display refuses. The greater one is of the display that came nearer to taking all.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, thiserror::Error)]
#[error("{sentence}")]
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

/// Writes a value to a file: as `>` would, or with true as `>>`.
type Write<'a> = dyn FnMut(&str, &[u8], bool) -> Result<(), Refusal> + 'a;

/// Tries the presets on such a display, with that many input devices and those buttons among them,
/// before the real one is touched.
pub fn rehearse(
    presets: &[Preset],
    display: Capabilities,
    inputs: usize,
    buttons: &[Key],
) -> Result<(), Misfit> {
    let mut rehearsal = Rehearsal::new(&display, inputs > 0, Instant::now()).with_buttons(buttons);
    write_all(presets, &mut |file, value, _| rehearsal.preset(file, value)).map(drop)
}

fn write_all(presets: &[Preset], write: &mut Write) -> Result<Vec<String>, Misfit> {
    let mut notes = Vec::new();
    for (index, preset) in presets.iter().enumerate() {
        let mut skip = |refusal: &Refusal| {
            notes.push(format!("{} (skipped)", preset.about(&refusal.sentence)));
            preset.is_for_all
        };
        let Err(refusal) = preset.write(write, &mut skip) else { continue };
        let has_file = !matches!(refusal.errno, libc::ENOTSUP | libc::ENOENT);
        if has_file || !skip(&refusal) {
            return Err(Misfit { index, has_file, sentence: preset.about(&refusal.sentence) });
        }
    }
    Ok(notes)
}

impl Preset {
    /// Gives a line for the log about whatever the display goes without. It is lcdfs that writes, so no
    /// user's share of a limit applies.
    pub fn apply_all(presets: &[Preset], core: &mut Core) -> Result<Vec<String>, Misfit> {
        core.set_caller(User::Daemon);
        write_all(presets, &mut |file, value, adds| {
            if adds { core.add_to_preset(file, value) } else { core.preset(file, value) }
        })
    }

    pub fn is_picture(&self) -> bool {
        let names: Vec<&str> = self.file.split('/').filter(|name| !name.is_empty()).collect();
        matches!(names[..], ["image"] | ["screens", "main", "image"] | ["images", _])
    }

    /// With no name, there is no picture.
    fn read_picture(&self) -> Result<Vec<u8>, Refusal> {
        let path = self.value.trim();
        if path.is_empty() {
            return Ok(Vec::new());
        }
        let refuse = |why: &str| {
            Refusal::invalid(format!("{path:?} {why}; name a PNG, JPEG or Netpbm file"))
        };
        let unreadable = |error| refuse(&format!("cannot be read ({error})"));
        let metadata = std::fs::metadata(path).map_err(unreadable)?;
        if !metadata.is_file() || metadata.len() == 0 {
            return Err(refuse("is empty, or no plain file"));
        }
        let mut bytes = Vec::new();
        let mut file = File::open(path).map_err(unreadable)?.take(MAX_PICTURE_BYTES as u64 + 1);
        file.read_to_end(&mut bytes).map_err(unreadable)?;
        Ok(bytes)
    }

    fn about(&self, sentence: &str) -> String {
        format!("{} {}: {sentence}", self.origin, self.file)
    }

    /// A key map goes a line at a time, as it may have been made, and `skip` says whether to go on
    /// past a key that is unknown.
    fn write(
        &self,
        write: &mut Write,
        mut skip: impl FnMut(&Refusal) -> bool,
    ) -> Result<(), Refusal> {
        if self.is_picture() {
            // A display that has no such file is not held up by a picture that is missing.
            write(&self.file, b"", false)?;
            return write(&self.file, &self.read_picture()?, false);
        }
        if self.file != "keypad/map" {
            return write(&self.file, self.value.as_bytes(), false);
        }
        write(&self.file, b"", false)?;
        for line in self.value.split_inclusive('\n') {
            match write(&self.file, line.as_bytes(), true) {
                Err(refusal) if refusal.errno == libc::EINVAL && skip(&refusal) => {}
                written => written?,
            }
        }
        Ok(())
    }

    /// Finds the mistakes that are wrong for any display.
    ///
    /// A line of the key map like `up B` counts as written the wrong way round, unless
    /// `may_have_named_keys`. The names of `buttons` pass, and Linux's, since a flag may yet add an input device.
    pub fn check(&self, may_have_named_keys: bool, buttons: &[Key]) -> Result<(), Misfit> {
        // A picture is read only for a display that can show it.
        if self.is_picture() {
            return Ok(());
        }
        let is_reversed = |line: &str| {
            let name = line.trim().split_once(' ').map(|(_, name)| name.trim().as_bytes());
            matches!(name, Some([b'A'..=b'Z']))
        };
        let has_inputs = may_have_named_keys || !self.value.lines().any(is_reversed);
        let display = widest_capabilities();
        let mut rehearsal =
            Rehearsal::new(&display, has_inputs, Instant::now()).with_buttons(buttons);
        let sentence = match self.write(&mut |file, value, _| rehearsal.preset(file, value), |_| false) {
            Ok(()) => return Ok(()),
            Err(refusal) if refusal.errno == libc::ENOTSUP => return Ok(()),
            Err(refusal) if matches!(refusal.errno, libc::ENOENT | libc::EACCES) => {
                "no display has such a file to write; `help` in a mount lists them, and options such as group go above [set]".to_owned()
            }
            Err(refusal) => refusal.sentence,
        };
        Err(Misfit { index: 0, has_file: false, sentence: self.about(&sentence) })
    }
}

/// Has every directory that some display has, since a path through a missing one counts as a
/// mistake. It lacks `color` and `pins`, so a wrong value for those stops only a display that has them.
pub fn widest_capabilities() -> Capabilities {
    static MODEL: Model = Model {
        name: "display",
        id: None,
        size: None,
        glass: Glass::Lcd,
        keys: 0,
        outputs: 0,
        quirks: 0,
    };
    let level = LevelRange { default: 0, steps: &[], wear: Wear::Never };
    let debounce = Debounce { step: Duration::from_micros(6554), default_steps: 0 };
    Capabilities {
        banks: 5,
        contrast: Some(level),
        brightness: Some(level),
        keypad: Some(Keypad { navigation: [Key::Code(0); 6], debounce: Some(debounce) }),
        outputs: 8,
        leds: Some(Leds::Dimmable(MAX_LEDS as u8)),
        has_sensors: true,
        saves: SavedKind::ALL.to_vec(),
        has_speed: true,
        takes_raw_bytes: true,
        ..Capabilities::plain(&MODEL, Size { columns: 40, rows: 8 }, Transport::Serial)
    }
}
