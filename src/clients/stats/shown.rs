//! A page on its screen.

use std::os::fd::BorrowedFd;
use std::time::Instant;

use nix::poll::PollFd;

use super::figure::Figure;
use super::glass::Glass;
use super::pages::Page;
use super::readings::Readings;
use super::script::{FileWatch, PageFile, Printer, Script};
use super::sources::raid::Array;
use super::template::Template;
use crate::clients::error::{Error, Result};
use crate::clients::mount::{Mount, RemovalWatch, Screen, Watch};

/// Where a page's lines come from.
#[derive(Clone)]
pub enum Source {
    Ready(Page),
    Rows(Script),
    File(PageFile),
}

impl Source {
    pub fn of_rows(rows: Vec<Template>) -> Source {
        Source::Rows(Script::of_rows(rows))
    }

    /// The figures to sample before there is a display.
    pub(super) fn recorded(&self) -> Vec<Figure> {
        match self {
            Source::Ready(page) => page.rates(),
            Source::Rows(script) => script.recorded(),
            Source::File(file) => file.script().recorded(),
        }
    }
}

pub struct Shown<'a> {
    source: &'a mut Source,
    mount: &'a Mount,
    printer: Printer<'a>,
    visible: Watch<'a>,
    removal: RemovalWatch<'a>,
    screen: Screen<'a>,
    /// A ready page's lines as they were last laid out, and the same parsed.
    ready: (String, Script),
    file: Option<FileWatch>,
    /// Why the file was last refused, so that it is said once.
    complaint: Option<String>,
    /// The priority to go back to, while a degraded array has the foreground.
    priority: Option<String>,
    /// Whether its lines have changed since it was drawn.
    is_stale: bool,
    updates: usize,
}

impl<'a> Shown<'a> {
    pub fn new(source: &'a mut Source, mount: &'a Mount) -> Result<Shown<'a>> {
        if let Source::Rows(rows) = source
            && rows.last_row() > mount.rows
        {
            let (given, room) = (rows.last_row(), mount.rows);
            log::warn!(
                "the display has {room} rows, so it shows only {room} of the {given} given with --row"
            );
        }
        let (screen, file) = match source {
            Source::Ready(page) => (mount.screen(&format!("stats-{}", page.name()))?, None),
            Source::Rows(_) => (mount.screen("stats")?, None),
            Source::File(file) => (mount.screen("stats")?, file.followed().map(FileWatch::new)),
        };
        Ok(Shown {
            source,
            mount,
            printer: Printer::new(mount, screen.output("draw")?),
            visible: screen.watch("visible")?,
            removal: screen.watch_removal()?,
            screen,
            ready: Default::default(),
            file,
            complaint: None,
            priority: None,
            is_stale: true,
            updates: 0,
        })
    }

    /// Those of its screen, which have urgent news, and that of its file.
    pub fn descriptors(&self) -> ([PollFd<'_>; 2], Option<BorrowedFd<'_>>) {
        let file = self.file.as_ref().and_then(FileWatch::descriptor);
        ([self.visible.poll_fd(), self.removal.poll_fd()], file)
    }

    /// Takes the news of its screen.
    pub fn look(&mut self) -> Result<()> {
        self.removal.check()?;
        self.visible.refresh()
    }

    /// Takes the news of its file.
    pub fn listen(&mut self) {
        self.file.iter_mut().for_each(FileWatch::listen);
    }

    pub fn file_due(&self) -> Option<Instant> {
        self.file.as_ref()?.due()
    }

    fn script(&self) -> &Script {
        match &*self.source {
            Source::Ready(_) => &self.ready.1,
            Source::Rows(script) => script,
            Source::File(file) => file.script(),
        }
    }

    pub fn recorded(&self) -> Vec<Figure> {
        [self.source.recorded(), self.ready.1.recorded()].concat()
    }

    /// Reads its file if that has been saved, and says whether its lines are new.
    pub fn follow_file(&mut self) -> Result<bool> {
        let (Source::File(file), true) =
            (&mut *self.source, self.file.as_mut().is_some_and(FileWatch::take_due))
        else {
            return Ok(false);
        };
        let before = file.script().clone();
        let complaint = file.reload(self.mount)?.map(|mistake| mistake.0);
        if let Some(mistake) = complaint.as_ref().filter(|_| complaint != self.complaint) {
            log::warn!("{mistake} (the page stays as it was)");
        }
        self.complaint = complaint;
        let is_new = *file.script() != before;
        self.is_stale |= is_new;
        Ok(is_new)
    }

    /// Has a degraded array take the foreground, and give it back. It says whether this page does
    /// that, and so must be asked at each update.
    pub fn guard(&mut self, readings: &mut Readings) -> Result<bool> {
        if !matches!(self.source, Source::Ready(Page::Raid)) {
            return Ok(false);
        }
        let is_degraded = readings.arrays().iter().any(Array::is_degraded);
        if is_degraded == self.priority.is_some() {
            return Ok(true);
        }
        // What the user has set meanwhile stands, and so does a page that they have hidden.
        let now = self.screen.watch("priority")?.value().to_owned();
        match self.priority.take() {
            Some(before) if now == "foreground" => self.screen.set("priority", &before)?,
            Some(_) => {}
            None => {
                if matches!(&*now, "background" | "normal") {
                    self.screen.set("priority", "foreground")?;
                }
                self.priority = Some(now);
                self.is_stale = true;
            }
        }
        Ok(true)
    }

    /// Whether it has to be drawn at each update.
    pub fn is_active(&self) -> bool {
        let is_live = matches!(self.source, Source::Ready(_)) || self.script().is_live();
        is_live && (self.visible.value() == "1" || self.printer.may_be_blank())
    }

    /// Draws it if that is needed, and says whether its lines are new. `is_due` counts an update.
    pub fn update(&mut self, readings: &mut Readings, glass: &Glass, is_due: bool) -> Result<bool> {
        if !self.is_stale && !self.is_active() {
            return Ok(false);
        }
        self.updates += usize::from(is_due && !self.is_stale);
        self.is_stale = false;
        let mut is_new = false;
        let script = match &*self.source {
            Source::Ready(page) => {
                let lines = page.source(readings, glass, self.updates);
                is_new = lines != self.ready.0;
                if is_new {
                    let fault = |mistake| Error::Refused(format!("{}:{mistake}", page.name()));
                    self.ready.1 = lines.parse().map_err(fault)?;
                    self.ready.0 = lines;
                }
                &self.ready.1
            }
            Source::Rows(script) => script,
            Source::File(file) => file.script(),
        };
        for (line, cause) in self.printer.print(script, readings, glass)? {
            match &*self.source {
                Source::File(file) => {
                    log::warn!("{} (its box stays blank)", file.about(line, cause))
                }
                _ => log::warn!("a line is left out: {cause}"),
            }
        }
        Ok(is_new)
    }
}
