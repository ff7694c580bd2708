//! A framebuffer that is in use. It heals because a refresh claims it again, and writes every pixel.

use std::time::Duration;

use super::layout::Layout;
use super::options::Options;
use crate::device::{
    Action, Capabilities, Conversation, Device, DeviceInfo, FramebufferCall as Call, Heard,
    NotFound, Operation, SCREEN_INFO_LENGTH, Setting, SharedCell, SharedWire, Wire,
};
use crate::raster::{Canvas, Rect};

/// After each piece. Many framebuffers take any number of frames, and no glass shows them.
const REST: Duration = Duration::from_millis(4);
/// The kernel sends every row from the first page that was written to the last, so changes that lie
/// further apart than this many bytes are synced apart.
const FAR: usize = 2 * 4096;

pub struct Display {
    capabilities: Capabilities,
    layout: SharedCell<Layout>,
    light: Option<String>,
    /// It has been claimed since the last refresh.
    is_claimed: bool,
    /// It has no light that could be turned off, so it is painted black.
    is_blacked_out: bool,
}

async fn prepare(wire: &SharedWire, light: Option<String>) -> Result<Layout, NotFound> {
    if let Some(name) = light {
        call(&mut wire.lock(), Call::OpenLight(name));
    }
    Layout::parse(&wire.read(SCREEN_INFO_LENGTH, Duration::ZERO).await)
}

fn call(wire: &mut Wire, call: Call) {
    wire.transact(Action::Framebuffer(call), Duration::ZERO);
}

impl Display {
    pub async fn connect(options: Options, wire: SharedWire) -> Result<Display, NotFound> {
        let layout = prepare(&wire, options.light.clone()).await?;
        Ok(Display {
            capabilities: options.describe(
                layout.glass,
                layout.colors(),
                layout.pixels_in_a_byte(),
            )?,
            layout: SharedCell::new(layout),
            light: options.light,
            is_claimed: false,
            is_blacked_out: false,
        })
    }

    fn set(&mut self, wire: &mut Wire, setting: Setting) {
        match setting {
            Setting::Backlight(on) if self.light.is_some() => call(wire, Call::SwitchLight(on)),
            Setting::Backlight(on) if on == self.is_blacked_out => {
                self.is_blacked_out = !on;
                wire.report(Heard::Stale);
            }
            Setting::Brightness(level) => call(wire, Call::DimLight(level)),
            _ => {}
        }
    }

    fn paint(&self, wire: &mut Wire, mut blits: Vec<(Rect, &Canvas)>) {
        let layout = self.layout.lock();
        blits.sort_by_key(|(area, _)| area.y);
        let mut written_to = None;
        for (area, pixels) in blits {
            if written_to.is_some_and(|end| layout.offset(0, area.y) > end + FAR) {
                call(wire, Call::Sync);
            }
            written_to = written_to.max(Some(layout.offset(0, area.bottom() - 1)));
            let black = self.is_blacked_out.then(|| vec![0; area.width]);
            for y in 0..area.height {
                let bytes = layout.pack(black.as_deref().unwrap_or(pixels.row(y)));
                call(wire, Call::Write { offset: layout.offset(area.x, area.y + y), bytes });
            }
        }
        if written_to.is_some() {
            wire.transact(Action::Framebuffer(Call::Sync), REST);
        }
    }
}

impl Device for Display {
    fn capabilities(&self) -> &Capabilities {
        &self.capabilities
    }

    fn send(&mut self, wire: &mut Wire, operations: &[Operation]) -> Option<usize> {
        if !wire.has_room(1) {
            return None;
        }
        if !std::mem::replace(&mut self.is_claimed, true) {
            call(wire, Call::Claim { palette: self.layout.lock().format.palette.clone() });
        }
        let mut blits = Vec::new();
        for operation in operations {
            log::trace!("send {operation:?}");
            match *operation {
                Operation::Blit { area, ref pixels } => blits.push((area, pixels)),
                Operation::Set(setting) => self.set(wire, setting),
                _ => {}
            }
        }
        self.paint(wire, blits);
        // Every call takes about as long, whatever it carries.
        Some(1)
    }

    /// Its depth and stride may have changed. Another name or size means another panel.
    fn reconnect(&mut self, wire: SharedWire) -> Conversation<Result<(), NotFound>> {
        let (known, light) = (self.layout.clone(), self.light.clone());
        Conversation::new(async move {
            let found = prepare(&wire, light).await?;
            let mut known = known.lock();
            let identity =
                |it: &Layout| (it.name.clone(), it.glass, it.colors(), it.pixels_in_a_byte());
            if identity(&found) != identity(&known) {
                return Err(NotFound::Unusable(format!(
                    "it is now {} with {} pixels of {} bits, and was {} with {} of {}; mount it again",
                    found.name, found.glass, found.depth, known.name, known.glass, known.depth
                )));
            }
            *known = found;
            Ok(())
        })
    }

    fn refresh(&mut self) {
        self.is_claimed = false;
    }

    fn info(&self) -> DeviceInfo {
        let Layout { name, glass, depth, stride, .. } = &*self.layout.lock();
        let line = format!("{name}, {glass} pixels of {depth} bits, {stride} bytes a row");
        DeviceInfo { details: vec![("framebuffer", line)], ..DeviceInfo::default() }
    }
}
