//! The page of a program that prints lines of `draw`.

use std::time::{Duration, Instant};

use super::console::Layout;
use super::font::PageFont;
use super::grid::Size;
use super::page::{PACE, Page, ScreenFiles};
use super::sketch::{self, PLAIN, Sketch};
use crate::clients::error::Result;
use crate::text::decode;

/// The longest that `draw` takes.
const MAX_LINE: usize = 4096;
/// Lines that follow each other this closely show together, unless they go on for the longer time.
const PAUSE: Duration = Duration::from_millis(10);
const LONGEST_BURST: Duration = Duration::from_millis(100);
/// A `clear` waits this long for the lines that follow it, so that `clear; slow-command` does not flash.
const CLEAR_DELAY: Duration = Duration::from_secs(1);

/// Lines that the mount has not judged yet.
#[derive(Default)]
struct Batch {
    lines: Vec<String>,
    bytes: usize,
}

impl Batch {
    fn of(lines: Vec<String>) -> Batch {
        Batch { bytes: lines.iter().map(String::len).sum(), lines }
    }

    /// A wrong line covers nothing, so covered lines are dropped only where room runs out.
    fn push(&mut self, line: String) {
        self.bytes += line.len();
        self.lines.push(line);
        // A sketch may give a `style` line for each of its own.
        if self.lines.len() > 3 * sketch::MAX_LINES || self.bytes > 2 * sketch::MAX_BYTES {
            *self = Batch::of(Sketch::of(std::mem::take(&mut self.lines)).lines());
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Showing {
    /// Each line shows as it comes, and adds to the drawing.
    EachLine,
    /// A run's lines show when it has ended, in place of the last run's.
    EachRun,
}

pub struct Drawing {
    showing: Showing,
    /// The line that has not ended yet. Past `MAX_LINE`, only its start is kept.
    line: Vec<u8>,
    has_told_of_long_line: bool,
    /// The lines of a run that may not show yet.
    unfinished: Batch,
    waiting: Batch,
    /// When `waiting` is to be written, and when its burst began.
    due: Option<Instant>,
    burst_since: Option<Instant>,
    earliest: Instant,
    /// What the screen has.
    shown: Sketch,
}

impl Drawing {
    pub fn new(showing: Showing) -> Drawing {
        Drawing {
            showing,
            line: Vec::new(),
            has_told_of_long_line: false,
            unfinished: Batch::default(),
            waiting: Batch::default(),
            due: None,
            burst_since: None,
            earliest: Instant::now(),
            shown: Sketch::default(),
        }
    }

    fn end_line(&mut self) {
        let decoded = decode(&std::mem::take(&mut self.line));
        let line = decoded.trim_start_matches('\u{feff}').trim_start();
        if line.is_empty() || line.starts_with('#') {
            return;
        }
        if decoded.len() > MAX_LINE {
            if !std::mem::replace(&mut self.has_told_of_long_line, true) {
                log::warn!("a line is left out: it is longer than 4 KiB; shorten it");
            }
        } else if self.showing == Showing::EachRun {
            self.unfinished.push(line.to_owned());
        } else {
            let now = Instant::now();
            let latest = *self.burst_since.get_or_insert(now) + LONGEST_BURST;
            let is_first = self.waiting.lines.is_empty();
            self.due = Some(if is_first && sketch::clears_all(line) {
                self.burst_since = None;
                now + CLEAR_DELAY
            } else {
                (now + PAUSE).min(latest).max(self.earliest)
            });
            self.waiting.push(line.to_owned());
        }
    }

    /// What goes before `lines`, so that they find the screen as they expect it.
    fn preamble(&self, lines: &[String]) -> Vec<String> {
        if self.showing == Showing::EachLine {
            // After a refusal the lines are written again, and by then the style may be another.
            return vec![self.shown.style().to_owned()];
        }
        let mut preamble = self.shown.erasers(&Sketch::of(lines.iter().cloned()));
        preamble.push(PLAIN.to_owned());
        preamble
    }
}

impl Page for Drawing {
    fn take(&mut self, output: &[u8], _: Layout, _: &PageFont) -> String {
        for (index, piece) in output.split(|byte| matches!(byte, b'\n' | b'\r')).enumerate() {
            if index > 0 {
                self.end_line();
            }
            self.line.extend(piece);
            self.line.truncate(MAX_LINE + 1);
        }
        String::new()
    }

    fn end_run(&mut self, _: &PageFont) {
        self.end_line();
        if self.showing == Showing::EachRun {
            self.waiting = std::mem::take(&mut self.unfinished);
        }
        self.due = Some(Instant::now());
    }

    fn take_notice(&mut self, notice: &str, _: &PageFont) {
        self.unfinished.push(format!("scroll 1 1 255 {notice}"));
    }

    fn start_again(&mut self, _: Size, _: &PageFont) {
        let mut lines = std::mem::take(&mut self.shown).lines();
        if self.showing == Showing::EachRun && self.due.is_some() {
            lines.clear();
        }
        lines.append(&mut self.waiting.lines);
        self.due = (!lines.is_empty()).then(Instant::now);
        self.waiting = Batch::of(lines);
    }

    fn due(&self) -> Option<Instant> {
        self.due
    }

    fn update(&mut self, files: &mut ScreenFiles, _: &PageFont) -> Result<()> {
        if self.due.is_none_or(|due| Instant::now() < due) {
            return Ok(());
        }
        // The lines stay in `waiting` until the mount has judged them, since it may be ending.
        let lines = files.draw.write(&self.waiting.lines, |lines| self.preamble(lines))?;
        if self.showing == Showing::EachRun {
            self.shown = Sketch::default();
        }
        lines.into_iter().for_each(|line| self.shown.add(line));
        self.waiting = Batch::default();
        self.due = None;
        self.burst_since = None;
        self.earliest = Instant::now() + PACE;
        Ok(())
    }
}
