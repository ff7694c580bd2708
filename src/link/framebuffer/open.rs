//! An open framebuffer, as a link.

use std::fs::File;
use std::io::{self, ErrorKind};

use nix::fcntl::Flock;

use super::backlight::Backlight;
use super::calls::{self, ScreenInfo};
use super::console::Console;
use super::mapping::Mapping;
use super::name::{FramebufferName, choices};
use crate::device::{FramebufferCall, Pacing};
use crate::link::access;
use crate::link::errors::{LinkError, describe};
use crate::link::interface::Link;

/// All that it has changed but the pixels is put back when it is dropped.
struct Framebuffer {
    mapping: Mapping,
    file: Flock<File>,
    info: ScreenInfo,
    /// Something has been written since the last sync.
    is_dirty: bool,
    found_palette: Option<Vec<[u16; 3]>>,
    light: Option<Backlight>,
    console: Option<Console>,
    has_warned: bool,
}

fn open_file(name: &FramebufferName) -> Result<(File, ScreenInfo), LinkError> {
    let file = access::open(&name.node()?, choices)?;
    let info = calls::screen_info(&file).map_err(|error| {
        LinkError::new(format!("this is no framebuffer ({}); {}", describe(&error), choices()))
    })?;
    Ok((file, info))
}

/// Changes nothing.
pub fn open(name: &FramebufferName) -> Result<Box<dyn Link>, LinkError> {
    let (file, info) = open_file(name)?;
    let file = access::lock(file, "this framebuffer")?;
    let mapping = Mapping::new(&file, &info).map_err(|error| {
        let why = describe(&error);
        LinkError::new(format!("its memory cannot be mapped ({why}); `dmesg` may tell why"))
    })?;
    Ok(Box::new(Framebuffer {
        mapping,
        file,
        info,
        is_dirty: false,
        found_palette: None,
        light: None,
        console: None,
        has_warned: false,
    }))
}

/// For a process that has the privilege which the mount lacks. None if the console is not on it.
pub fn take_console_off(name: &FramebufferName) -> Result<Option<Console>, LinkError> {
    Ok(Console::take_off(&open_file(name)?.0)?)
}

impl Framebuffer {
    /// Fails once the device is gone, whose memory must not be touched, or has another mode.
    fn check(&self) -> io::Result<()> {
        if calls::screen_info(&self.file)? == self.info {
            return Ok(());
        }
        Err(io::Error::other("another program has changed its mode"))
    }

    fn claim(&mut self, palette: &[[u16; 3]]) -> io::Result<()> {
        match Console::take_off(&self.file) {
            // Dropping the one from before would give the console back.
            Ok(Some(console)) => {
                if let Some(earlier) = self.console.replace(console) {
                    earlier.keep_off();
                }
            }
            Err(_) if !std::mem::replace(&mut self.has_warned, true) => log::warn!(
                "the console draws on this framebuffer too, and only root can stop that; mount it \
                 as root or from /etc/lcdfs.toml, or boot with fbcon=map:9"
            ),
            _ => {}
        }
        // Many drivers cannot blank, and refuse this too.
        _ = calls::unblank(&self.file);
        if !palette.is_empty() {
            let found = calls::swap_palette(&self.file, palette)?;
            self.found_palette.get_or_insert(found);
        }
        Ok(())
    }

    /// Sends at once what would wait for the driver's timer. A driver without one refuses.
    fn sync(&mut self) -> io::Result<()> {
        self.is_dirty = false;
        match self.file.sync_all() {
            Err(error) if error.kind() == ErrorKind::InvalidInput => Ok(()),
            result => result,
        }
    }
}

impl Link for Framebuffer {
    fn pacing(&self, _: u32) -> Pacing {
        Pacing::Blocking
    }

    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        io::Read::read(&mut &self.info.bytes[..], buffer)
    }

    fn call_framebuffer(&mut self, call: &FramebufferCall) -> io::Result<()> {
        match *call {
            FramebufferCall::Claim { ref palette } => self.claim(palette),
            FramebufferCall::Write { offset, ref bytes } => {
                if !std::mem::replace(&mut self.is_dirty, true) {
                    self.check()?;
                }
                self.mapping.write(offset, bytes)
            }
            FramebufferCall::Sync => self.sync(),
            FramebufferCall::OpenLight(ref name) => {
                self.light = Some(Backlight::open(name)?);
                Ok(())
            }
            FramebufferCall::SwitchLight(on) => {
                self.light.as_mut().map_or(Ok(()), |it| it.switch(on))
            }
            FramebufferCall::DimLight(level) => {
                self.light.as_mut().map_or(Ok(()), |it| it.dim(level))
            }
        }
    }
}

impl Drop for Framebuffer {
    fn drop(&mut self) {
        if let Some(palette) = &self.found_palette {
            _ = calls::swap_palette(&self.file, palette);
        }
    }
}
