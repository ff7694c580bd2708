//! The screens, the alert and the users' pictures.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use super::error::{Error, Result};
use super::tracked::Tracked;
use super::users::{ClientId, User};
use crate::screen::charlcd::{Edit, Page};
use crate::screen::{
    Direction, Glyphs, Picture, Priority, Screen, ScreenId, Stage, Surface, Terminal, slot_number,
};

/// For each user, with `main`.
const MAX_SCREENS: usize = 64;
/// For each user.
const MAX_NAMED_PICTURES: usize = 256;

/// An idle wire waits this long for the next line of a frame, and this long in all. Shells write a
/// frame a line at a time, and planning it whole is cheaper.
const GATHER_PAUSE: Duration = Duration::from_millis(2);
const GATHER_LIMIT: Duration = Duration::from_millis(10);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SurfaceId {
    Alert,
    Screen(ScreenId),
}

/// A frame whose rest is waited for.
struct Gathering {
    writer: ClientId,
    since: Instant,
    until: Instant,
}

pub struct Screens {
    stage: Tracked<Stage>,
    glyphs: Tracked<Glyphs>,
    /// The main screen as the character device addresses it.
    page: Page,
    screen_makers: HashMap<ScreenId, User>,
    picture_makers: HashMap<char, User>,
    gathering: Option<Gathering>,
    revision: u64,
    was_written: bool,
}

impl Screens {
    pub(super) fn new(columns: usize, rows: usize, has_kana: bool, now: Instant) -> Screens {
        Screens {
            stage: Tracked::new(Stage::new(columns, rows, now)),
            glyphs: Tracked::new(Glyphs::new(has_kana)),
            page: Page::default(),
            screen_makers: HashMap::new(),
            picture_makers: HashMap::new(),
            gathering: None,
            revision: 0,
            was_written: false,
        }
    }

    pub fn stage(&self) -> &Stage {
        &self.stage
    }

    pub fn glyphs(&self) -> &Glyphs {
        &self.glyphs
    }

    pub fn get(&self, id: ScreenId) -> Result<&Screen> {
        self.stage.get(id).ok_or(Error::ScreenGone)
    }

    pub fn get_mut(&mut self, id: ScreenId) -> Result<&mut Screen> {
        self.stage.get_mut(id).ok_or(Error::ScreenGone)
    }

    pub fn surface(&self, id: SurfaceId) -> Result<&Surface> {
        match id {
            SurfaceId::Alert => Ok(&self.stage.alert),
            SurfaceId::Screen(id) => Ok(&self.get(id)?.surface),
        }
    }

    /// Every change of a surface's content goes through here.
    pub fn edit(&mut self, id: SurfaceId, edit: impl FnOnce(&mut Surface, &Glyphs)) -> Result<()> {
        let surface = match id {
            SurfaceId::Alert => &mut self.stage.alert,
            SurfaceId::Screen(id) => &mut self.stage.get_mut(id).ok_or(Error::ScreenGone)?.surface,
        };
        let version = surface.version();
        edit(surface, &self.glyphs);
        self.was_written |= surface.version() != version;
        Ok(())
    }

    pub fn edit_page(&mut self, edit: Edit, now: Instant) -> Result<()> {
        let mut page = std::mem::take(&mut self.page);
        let result = self.edit(SurfaceId::Screen(ScreenId::MAIN), |surface, _| {
            surface.edit(now, |frame| page.edit(frame, edit))
        });
        self.page = page;
        result
    }

    pub fn add(&mut self, name: &str, user: User, now: Instant) -> Result<ScreenId> {
        if self.stage.screens().iter().any(|screen| screen.name == name) {
            return Err(Error::ScreenExists);
        }
        if !user.has_room(MAX_SCREENS - 1, self.screen_makers.values().copied()) {
            return Err(Error::TooManyScreens(MAX_SCREENS));
        }
        let id = self.stage.add(name, now);
        self.screen_makers.insert(id, user);
        Ok(id)
    }

    pub(super) fn remove(&mut self, id: ScreenId, now: Instant) {
        self.stage.remove(id, now);
        self.screen_makers.remove(&id);
    }

    /// False if no removed screen was on the glass.
    pub(super) fn stop_lingering(&mut self) -> bool {
        let lingers = self.stage.lingering().is_some();
        if lingers {
            self.stage.stop_lingering();
        }
        lingers
    }

    /// A screen that has been held is removed when its last holder lets go.
    pub fn hold(&mut self, id: ScreenId) -> Result<()> {
        if id == ScreenId::MAIN {
            return Err(Error::MainCannotBeHeld);
        }
        self.get_mut(id).map(|screen| screen.holders += 1)
    }

    /// True if that was the last holder.
    pub(super) fn let_go(&mut self, id: ScreenId) -> bool {
        self.get_mut(id).is_ok_and(|screen| {
            screen.holders = screen.holders.saturating_sub(1);
            screen.holders == 0
        })
    }

    pub fn set_priority(&mut self, id: ScreenId, priority: Priority) -> Result<()> {
        if priority == Priority::Input && self.get(id)?.holders == 0 {
            return Err(Error::InputNeedsHolder);
        }
        self.stage.set_priority(id, priority);
        Ok(())
    }

    /// Starts a screen's turn, if it is one of those that take turns.
    pub fn turn_to(&mut self, id: ScreenId, now: Instant) -> Result<()> {
        let screen = self.get(id)?;
        if self.stage.rivals().iter().any(|rival| rival.id == id) {
            self.stage.turn_to(id, now);
            return Ok(());
        }
        Err(if screen.surface.is_blank() { Error::ScreenIsBlank } else { Error::ScreenIsOutranked })
    }

    pub fn turn(&mut self, direction: Direction, now: Instant) {
        if let Some(id) = self.stage.neighbour(direction) {
            self.stage.turn_to(id, now);
        }
    }

    pub fn set_alert_time(&mut self, time: Duration) {
        self.stage.set_alert_time(time);
    }

    pub fn set_marquee_step(&mut self, step: Duration) {
        self.stage.marquee_step = step;
    }

    pub(super) fn dismiss_alert(&mut self, now: Instant) {
        self.stage.alert.blank(now);
    }

    /// Replaces all screens by one text. It is an alert, which covers what may still be written.
    pub(super) fn show_only(&mut self, text: &str, now: Instant) {
        let (columns, rows) = (self.stage.alert.frame().columns(), self.stage.alert.page_rows());
        *self.stage = Stage::new(columns, rows, now);
        self.stage.set_alert_time(Duration::from_secs(60));
        self.stage.alert = lay_out(text.as_bytes(), columns, rows, &self.glyphs, now);
        self.was_written = true;
    }

    pub fn check_picture_room(&self, c: char, user: User) -> Result<()> {
        let is_new = slot_number(c).is_none() && !self.glyphs.has(c);
        if is_new && !user.has_room(MAX_NAMED_PICTURES, self.picture_makers.values().copied()) {
            return Err(Error::TooManyPictures(MAX_NAMED_PICTURES));
        }
        Ok(())
    }

    pub fn define(&mut self, c: char, picture: Picture, user: User) -> Result<()> {
        self.check_picture_room(c, user)?;
        if slot_number(c).is_none() {
            self.picture_makers.entry(c).or_insert(user);
        }
        self.glyphs.set(c, Some(picture));
        Ok(())
    }

    pub fn undefine(&mut self, c: char) {
        self.picture_makers.remove(&c);
        self.glyphs.set(c, None);
    }

    pub fn load_bank(&mut self, bank: u8) {
        self.glyphs.load_bank(bank);
    }

    /// Starts a wait for the rest of a frame if the wire is idle, or extends the one that runs.
    pub(super) fn gather(&mut self, writer: ClientId, is_wire_idle: bool, now: Instant) {
        let since = self.gathering.as_ref().filter(|old| now < old.until).map(|old| old.since);
        if let Some(since) = since.or(is_wire_idle.then_some(now)) {
            let until = (now + GATHER_PAUSE).min(since + GATHER_LIMIT);
            self.gathering = Some(Gathering { writer, since, until });
        }
    }

    pub fn stop_gathering(&mut self, writer: ClientId) {
        self.gathering.take_if(|gathering| gathering.writer == writer);
    }

    pub(super) fn paint_from(&self) -> Option<Instant> {
        self.gathering.as_ref().map(|gathering| gathering.until)
    }

    /// Renders the view again, if something was changed or a timer is due.
    pub(super) fn update(&mut self, now: Instant) {
        let is_due = self.stage.is_changed() || self.deadline().is_some_and(|due| due <= now);
        let has_new_view = is_due && self.stage.catch_up(|stage| stage.update(now));
        self.revision += u64::from(has_new_view || self.glyphs.is_changed());
        self.glyphs.catch_up(|_| ());
    }

    /// Grows with each `update` that finds the view or the pictures changed.
    pub(super) fn revision(&self) -> u64 {
        self.revision
    }

    /// Whether a surface has been written since the last call, even with the text that it had.
    pub(super) fn take_was_written(&mut self) -> bool {
        std::mem::take(&mut self.was_written)
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        self.stage.deadline()
    }
}

/// Lays out a whole text. What does not fit is dropped.
pub fn lay_out(text: &[u8], columns: usize, rows: usize, glyphs: &Glyphs, now: Instant) -> Surface {
    let mut surface = Surface::new(columns, rows, now);
    surface.autoscroll = false;
    let mut terminal = Terminal::new(0, true, &surface);
    terminal.write(text, &mut surface, glyphs, now);
    terminal.finish(&mut surface, glyphs, now);
    surface
}
