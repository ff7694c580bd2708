//! What a program's output is made into, and the screen that shows it.

use std::time::{Duration, Instant};

use nix::poll::PollFd;

use super::console::Layout;
use super::draw_file::DrawFile;
use super::font::PageFont;
use super::grid::Size;
use crate::clients::error::Result;
use crate::clients::mount::{Mount, Output, Screen, Watch};

/// The least time between two writes to the screen, so that a flood does not occupy the mount.
pub const PACE: Duration = Duration::from_millis(20);

/// A way to show a program's output. It outlives the mount.
pub trait Page {
    /// Gives the answers to what the program has asked its terminal.
    fn take(&mut self, output: &[u8], layout: Layout, font: &PageFont) -> String;

    /// The program has ended, and all its output has been taken.
    fn end_run(&mut self, font: &PageFont);

    /// Takes a message in place of a run's output.
    fn take_notice(&mut self, notice: &str, font: &PageFont) {
        self.take(notice.as_bytes(), Layout::Lines, font);
    }

    /// There is a new screen, which is blank and may have another size.
    fn start_again(&mut self, size: Size, font: &PageFont);

    /// When `update` is next needed.
    fn due(&self) -> Option<Instant>;

    /// Whether `update` is also needed when the screen's `Turn` changes.
    fn follows_turn(&self) -> bool {
        false
    }

    /// Writes what is due, if anything is.
    fn update(&mut self, files: &mut ScreenFiles, font: &PageFont) -> Result<()>;
}

pub struct ScreenFiles<'a> {
    pub text: Output<'a>,
    pub draw: DrawFile<'a>,
    pub turn: Turn<'a>,
}

impl<'a> ScreenFiles<'a> {
    pub fn open(mount: &'a Mount, screen: &Screen<'a>) -> Result<ScreenFiles<'a>> {
        Ok(ScreenFiles {
            text: screen.output("text")?,
            draw: DrawFile::open(mount, screen)?,
            turn: Turn { visible: screen.watch("visible")?, duration: screen.watch("duration")? },
        })
    }
}

/// Whether the screen shows, and how long its turn is.
pub struct Turn<'a> {
    visible: Watch<'a>,
    duration: Watch<'a>,
}

impl Turn<'_> {
    pub fn poll_fds(&self) -> [PollFd<'_>; 2] {
        [self.visible.poll_fd(), self.duration.poll_fd()]
    }

    pub fn refresh(&mut self) -> Result<()> {
        self.visible.refresh()?;
        self.duration.refresh()
    }

    pub fn is_visible(&self) -> bool {
        self.visible.value() == "1"
    }

    pub fn duration(&self) -> Duration {
        humantime::parse_duration(self.duration.value()).unwrap_or(Duration::MAX)
    }
}
