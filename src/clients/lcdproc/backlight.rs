//! The clients' wishes for the backlight, and giving it back.

use crate::clients::error::Result;
use crate::clients::mount::Mount;

/// The brightness of a VFD's lowest step.
const DIM: u8 = 64;

pub struct Backlight<'a> {
    mount: &'a Mount,
    /// The client's wish that is in force, and whether the backlight was on before.
    wish: Option<(bool, bool)>,
    /// Glass that glows by itself would go blank, so "off" dims it.
    dims: bool,
    is_dimmed: bool,
    /// The brightness before it was dimmed.
    undimmed: Option<String>,
}

impl<'a> Backlight<'a> {
    pub fn new(mount: &'a Mount) -> Result<Backlight<'a>> {
        let glows = matches!(mount.read_status("glass")?.as_str(), "VFD" | "OLED");
        Ok(Backlight {
            mount,
            wish: None,
            dims: glows && mount.has("brightness"),
            is_dimmed: false,
            undimmed: None,
        })
    }

    /// Writes only what changes, since every write also restarts `idle_timeout`.
    pub fn follow(&mut self, wish: Option<bool>, blinks: bool) -> Result<()> {
        // Blinking never dims, since some VFDs may store each brightness in their EEPROM.
        let is_dimmed = self.dims && wish == Some(false) && !blinks;
        let is_unchanged = (wish, is_dimmed) == (self.wish.map(|(wish, _)| wish), self.is_dimmed);
        if is_unchanged || !self.mount.has("backlight") {
            return Ok(());
        }
        let is_on = self.mount.read("backlight")? == "1" || self.mount.read_status("idle")? == "1";
        // What somebody else has switched in the meantime is what the light goes back to.
        let as_left =
            |&(wish, before): &(bool, bool)| is_on == if self.is_dimmed { before } else { wish };
        let before = self.wish.filter(as_left).map_or(is_on, |(_, before)| before);
        self.wish = wish.map(|wish| (wish, before));
        self.is_dimmed = is_dimmed;
        if is_dimmed { self.dim() } else { self.undim() }?;
        match wish.filter(|_| !is_dimmed).unwrap_or(before) {
            on if on == is_on => Ok(()),
            on => self.mount.write("backlight", if on { "on" } else { "off" }),
        }
    }

    fn dim(&mut self) -> Result<()> {
        let brightness = self.mount.read("brightness")?;
        if brightness.parse().is_ok_and(|level: u8| level > DIM) {
            self.mount.write("brightness", &DIM.to_string())?;
            self.undimmed = Some(brightness);
        }
        Ok(())
    }

    /// A brightness that somebody has set in the meantime stays.
    fn undim(&mut self) -> Result<()> {
        match self.undimmed.take() {
            Some(brightness) if self.mount.read("brightness")? == DIM.to_string() => {
                self.mount.write("brightness", &brightness)
            }
            _ => Ok(()),
        }
    }
}

impl Drop for Backlight<'_> {
    fn drop(&mut self) {
        _ = self.follow(None, false);
    }
}
