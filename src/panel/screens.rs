//! The screens, the alert and the users' pictures.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::error::{Error, Result};
use super::layered::Layered;
use super::tracked::Tracked;
use super::users::{ClientId, User};
use crate::device::{Capabilities, Kind};
use crate::screen::charlcd::{Edit, Page};
use crate::screen::{
    Direction, Fonts, Glyphs, Image, Picture, Priority, Rank, Screen, ScreenId, Stage, Surface,
    Terminal, slot_number,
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

/// The users of a screen other than `main`.
struct Tenancy {
    maker: User,
    /// One for each handle that holds it.
    holders: Vec<User>,
    /// Whose question it is, while it is `input`.
    asker: Option<User>,
}

pub struct Screens {
    stage: Tracked<Stage>,
    glyphs: Tracked<Layered<Glyphs>>,
    /// The main screen as the character device addresses it.
    page: Page,
    tenancies: HashMap<ScreenId, Tenancy>,
    /// Whose question it was that lingers on the glass.
    last_asker: Option<User>,
    picture_makers: HashMap<char, User>,
    gathering: Option<Gathering>,
    revision: u64,
    was_written: bool,
}

impl Screens {
    /// How many characters a mount's options may create. It is more than all users have between them.
    pub const MAX_PRESET_PICTURES: usize = 4096;

    pub fn new(display: &Capabilities, now: Instant) -> Screens {
        let (columns, rows) = (display.size.columns.into(), display.size.rows.into());
        let glyphs = match display.kind {
            Kind::Pixels(matrix) => Glyphs::of_pixels(Fonts::default(), matrix.height / rows),
            Kind::Characters { .. } => Glyphs::new(display.has_kana()),
        };
        Screens {
            stage: Tracked::new(Stage::new(columns, rows, now)),
            glyphs: Tracked::new(Layered::new(glyphs)),
            page: Page::default(),
            tenancies: HashMap::new(),
            last_asker: None,
            picture_makers: HashMap::new(),
            gathering: None,
            revision: 0,
            was_written: false,
        }
    }

    /// For the start of a mount, before anything is written.
    pub fn use_fonts(&mut self, fonts: Fonts) {
        self.glyphs = Tracked::new(Layered::new(self.glyphs().with_fonts(fonts)));
    }

    pub fn stage(&self) -> &Stage {
        &self.stage
    }

    /// What `chars/` holds.
    pub fn glyphs(&self) -> &Glyphs {
        self.glyphs.shared()
    }

    /// The pictures of a screen. A question has none of another member's.
    pub fn glyphs_of(&self, id: ScreenId) -> &Glyphs {
        self.glyphs.for_asker(self.asker(id))
    }

    /// The pictures of what shows.
    pub fn shown_glyphs(&self) -> &Glyphs {
        self.glyphs.for_asker(self.front_asker().filter(|_| !self.stage.shows_alert()))
    }

    fn asker(&self, id: ScreenId) -> Option<User> {
        self.tenancies.get(&id)?.asker
    }

    /// Whose question is in front. An alert may cover it.
    pub fn front_asker(&self) -> Option<User> {
        if self.stage.lingering().is_some() {
            return self.last_asker;
        }
        self.asker(self.stage.front()?.id)
    }

    /// Whether the glass shows a question that is none of `user`'s business.
    pub fn hides_glass_from(&self, user: User) -> bool {
        !self.stage.shows_alert() && self.front_asker().is_some_and(|it| !user.may_act_for(it))
    }

    /// Refuses the files of another user's question, and those of a screen that is gone.
    pub fn check_access(&self, id: ScreenId, user: User) -> Result<()> {
        self.get(id)?;
        self.check_privacy(id, user)
    }

    pub fn check_privacy(&self, id: ScreenId, user: User) -> Result<()> {
        if self.is_private(id, user) { Err(Error::ScreenIsPrivate) } else { Ok(()) }
    }

    pub fn is_private(&self, id: ScreenId, to: User) -> bool {
        self.asker(id).is_some_and(|asker| !to.may_act_for(asker))
    }

    /// Refuses while any screen is another user's question.
    pub fn check_no_question(&self, user: User) -> Result<()> {
        let is_open = self.tenancies.keys().any(|&id| self.is_private(id, user));
        if is_open { Err(Error::QuestionIsOpen) } else { Ok(()) }
    }

    pub fn is_held(&self, id: ScreenId) -> bool {
        self.tenancies.get(&id).is_some_and(|tenancy| !tenancy.holders.is_empty())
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
        let (asker, surface) = match id {
            SurfaceId::Alert => (None, &mut self.stage.alert),
            SurfaceId::Screen(id) => {
                (self.asker(id), &mut self.stage.get_mut(id).ok_or(Error::ScreenGone)?.surface)
            }
        };
        let version = surface.version();
        edit(surface, self.glyphs.for_asker(asker));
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
        if !user.has_room(MAX_SCREENS - 1, self.tenancies.values().map(|tenancy| tenancy.maker)) {
            return Err(Error::TooManyScreens(MAX_SCREENS));
        }
        let id = self.stage.add(name, now);
        self.tenancies.insert(id, Tenancy { maker: user, holders: Vec::new(), asker: None });
        Ok(id)
    }

    pub(super) fn remove(&mut self, id: ScreenId, now: Instant) {
        self.stage.remove(id, now);
        let asker = self.tenancies.remove(&id).and_then(|tenancy| tenancy.asker);
        if self.stage.lingering().is_some_and(|screen| screen.id == id) {
            self.last_asker = asker;
        }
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
    pub fn hold(&mut self, id: ScreenId, user: User) -> Result<()> {
        self.tenancies.get_mut(&id).ok_or(Error::MainCannotBeHeld)?.holders.push(user);
        Ok(())
    }

    /// True if that was the last holder. A question goes with its asker, whoever else holds it.
    pub(super) fn let_go(&mut self, id: ScreenId, user: User) -> bool {
        let Some(Tenancy { holders, asker, .. }) = self.tenancies.get_mut(&id) else {
            return false;
        };
        if let Some(place) = holders.iter().position(|&holder| holder == user) {
            holders.swap_remove(place);
        }
        !holders.iter().any(|&holder| asker.is_none_or(|asker| holder.may_act_for(asker)))
    }

    /// At `input`, the screen becomes the question of `user`, or of a holder for whom `user` may act.
    /// It covers the question that shows only if its asker may act for that one's.
    pub fn set_priority(&mut self, id: ScreenId, priority: Priority, user: User) -> Result<()> {
        let is_input = priority == Priority::Input;
        let holders = self.tenancies.get(&id).map_or(&[][..], |tenancy| &tenancy.holders);
        let own = holders.iter().copied().filter(|&holder| user.may_act_for(holder));
        let asker = own.max_by_key(|&holder| holder == user).filter(|_| is_input);
        if is_input && asker.is_none() {
            return Err(Error::InputNeedsHolder);
        }
        let top = self.stage.top_input().and_then(|top| self.asker(top));
        let must_wait = asker.zip(top).is_some_and(|(asker, top)| !asker.may_act_for(top));
        self.stage.set_priority(id, priority, if must_wait { Rank::Last } else { Rank::First });
        if let Some(tenancy) = self.tenancies.get_mut(&id) {
            tenancy.asker = asker;
        }
        Ok(())
    }

    /// Starts a screen's turn, if it is one of those that take turns.
    pub fn turn_to(&mut self, id: ScreenId, now: Instant) -> Result<()> {
        let screen = self.get(id)?;
        if self.stage.candidates().iter().any(|candidate| candidate.id == id) {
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

    /// Shows `text` until a screen has something to say.
    pub fn greet(&mut self, text: &str, now: Instant) {
        let (columns, rows) = (self.stage.alert.frame().columns(), self.stage.alert.page_rows());
        self.stage.greeting =
            Some(lay_out(text.as_bytes(), columns, rows, self.glyphs.shared(), now));
    }

    pub(super) fn dismiss_alert(&mut self, now: Instant) {
        self.stage.alert.blank(now);
    }

    /// Replaces all screens by one text. It is an alert, which covers what may still be written.
    pub(super) fn show_only(&mut self, text: &str, now: Instant) {
        let (columns, rows) = (self.stage.alert.frame().columns(), self.stage.alert.page_rows());
        *self.stage = Stage::new(columns, rows, now);
        self.stage.set_alert_time(Duration::from_secs(60));
        self.stage.alert = lay_out(text.as_bytes(), columns, rows, self.glyphs.shared(), now);
        self.tenancies.clear();
        self.was_written = true;
    }

    pub fn check_picture_room(&self, c: char, user: User) -> Result<()> {
        let is_new = slot_number(c).is_none() && !self.glyphs().has(c);
        let share =
            if user == User::Daemon { Screens::MAX_PRESET_PICTURES } else { MAX_NAMED_PICTURES };
        if is_new && !user.has_room(share, self.picture_makers.values().copied()) {
            return Err(Error::TooManyPictures(share));
        }
        Ok(())
    }

    pub fn define(&mut self, c: char, picture: Picture, user: User) -> Result<()> {
        self.check_picture_room(c, user)?;
        if slot_number(c).is_none() {
            self.picture_makers.entry(c).or_insert(user);
        }
        self.glyphs.change(user, |glyphs| glyphs.set(c, Some(picture)));
        Ok(())
    }

    pub fn undefine(&mut self, c: char, user: User) {
        self.picture_makers.remove(&c);
        self.glyphs.change(user, |glyphs| glyphs.set(c, None));
    }

    pub fn set_image(
        &mut self,
        id: ScreenId,
        image: Option<Arc<Image>>,
        now: Instant,
    ) -> Result<()> {
        self.get_mut(id)?.surface.set_image(image, now);
        self.was_written = true;
        Ok(())
    }

    /// Sets or removes a picture of `images/`.
    pub fn name_image(&mut self, name: &Arc<str>, image: Option<Arc<Image>>, user: User) {
        self.glyphs.change(user, |glyphs| match &image {
            Some(image) => drop(glyphs.images_mut().insert(name.clone(), image.clone())),
            None => drop(glyphs.images_mut().remove(name)),
        });
    }

    /// Each asker's layer moves the picture that it has itself, so none gets another user's.
    pub fn rename_image(&mut self, old: &str, new: &Arc<str>, user: User) {
        self.glyphs.change(user, |glyphs| {
            let images = glyphs.images_mut();
            match images.remove(old) {
                Some(image) => drop(images.insert(new.clone(), image)),
                None => drop(images.remove(new)),
            }
        });
    }

    /// Drops those of a user's pictures that others have replaced or removed. They are kept only for
    /// questions, and no `rm` reaches them.
    pub fn drop_hidden_images(&mut self, user: User, is_own: impl Fn(&Arc<Image>) -> bool) {
        let shared = self.glyphs().clone();
        let stays = |name: &str, image: &Arc<Image>| {
            shared.image(name).is_some_and(|it| Arc::ptr_eq(it, image)) || !is_own(image)
        };
        self.glyphs.change(user, |glyphs| {
            if !glyphs.images().iter().all(|(name, image)| stays(name, image)) {
                glyphs.images_mut().retain(|name, image| stays(name, image));
            }
        });
    }

    pub fn load_bank(&mut self, bank: u8, user: User) {
        self.glyphs.change(user, |glyphs| glyphs.load_bank(bank));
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
