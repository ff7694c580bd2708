//! Has the mount judge lines of `draw`, since only it knows which of them a display takes.

use super::error::{Error, Result};
use super::mount::{Mount, Output, Screen};

/// A hidden screen, on which a wrong line spoils nothing.
pub(super) struct Trial<'a> {
    _screen: Screen<'a>,
    pub draw: Output<'a>,
}

impl Trial<'_> {
    /// None if the mount has no screen to spare.
    pub fn open(mount: &Mount) -> Option<Trial<'_>> {
        let screen = mount.screen("draw-trial").ok()?;
        screen.set("priority", "hidden").ok()?;
        Some(Trial { draw: screen.output("draw").ok()?, _screen: screen })
    }
}

/// Draws `lines` up to the first that is refused, and gives the cause of that.
pub(super) fn try_lines(draw: &mut Output, lines: &str) -> Result<Option<String>> {
    match draw.write(lines.as_bytes()) {
        Ok(()) => Ok(None),
        // The mount's sentence starts with the file's path.
        Err(Error::Refused(sentence)) => {
            Ok(Some(sentence.split_once("/draw: ").map_or(&*sentence, |(_, why)| why).to_owned()))
        }
        Err(error) => Err(error),
    }
}
