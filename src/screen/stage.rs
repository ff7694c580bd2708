//! All the screens, and which of them the glass shows.

use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::image::Image;
use super::pager::Pager;
use super::shapes::Layer;
use super::{CursorStyle, Point, Surface};
use crate::text::Cell;

/// The rest of a longer alert is dropped.
const MAX_ALERT_PAGES: usize = 32;
/// How long a removed `input` screen stays on the glass: time for a script to start its next menu.
const LINGER: Duration = Duration::from_millis(300);

/// Never reused, so that a handle on a removed screen cannot reach its successor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ScreenId(pub u32);

impl ScreenId {
    pub const MAIN: ScreenId = ScreenId(1);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Priority {
    Hidden,
    Background,
    Normal,
    Foreground,
    Input,
}

/// Where a screen that becomes `input` goes among those that are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rank {
    First,
    Last,
}

/// A way through the screens that take turns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Previous,
    Next,
}

/// What a knob's steps are called in a screen's `keys`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KnobNames {
    /// `down` and `up`, like the keys.
    Arrows,
    /// `clockwise` and `anticlockwise`.
    Turns,
}

#[derive(Debug)]
pub struct Screen {
    pub id: ScreenId,
    pub name: String,
    pub surface: Surface,
    pub priority: Priority,
    /// Among `input` screens, the highest shows.
    seniority: i64,
    pub duration: Duration,
    /// Zero is never.
    pub expire: Duration,
    pub knob: KnobNames,
    /// In its question, a long press of enter may stand for escape.
    pub long_enter: bool,
    /// How often its `rows` directory has been removed.
    pub removals: u16,
}

impl Screen {
    fn new(id: ScreenId, name: &str, surface: Surface) -> Screen {
        Screen {
            id,
            name: name.to_owned(),
            priority: Priority::Normal,
            seniority: 0,
            duration: Duration::from_secs(4),
            expire: Duration::ZERO,
            knob: KnobNames::Arrows,
            long_enter: false,
            removals: 0,
            surface,
        }
    }
}

/// The cells of the glass, row after row. A clone is cheap, and so is comparing it with the original.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Cells(Arc<Vec<Cell>>);

impl std::ops::Deref for Cells {
    type Target = [Cell];

    fn deref(&self) -> &[Cell] {
        &self.0
    }
}

impl<C: Into<Cell>> FromIterator<C> for Cells {
    fn from_iter<I: IntoIterator<Item = C>>(cells: I) -> Cells {
        Cells(Arc::new(cells.into_iter().map(Into::into).collect()))
    }
}

/// What the glass should show.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct View {
    pub cells: Cells,
    /// An index into `cells`. It is 0 while the cursor is hidden, so that moving it is no change.
    pub cursor: usize,
    pub cursor_style: CursorStyle,
    /// The cells of each row or field that scrolls, and the whole line that passes through them.
    pub scrolling: Vec<(Range<usize>, Arc<[Cell]>)>,
    /// They lie over the cells. A display of characters has none.
    pub shapes: Layer,
    /// It lies under the cells, and has the size and the colours of the glass.
    pub image: Option<Arc<Image>>,
}

#[derive(Debug)]
pub struct Stage {
    /// In the order of their making, which is the order of their turns.
    screens: Vec<Screen>,
    last_id: u32,
    pub alert: Surface,
    pager: Pager,
    /// Zero keeps an alert until it is dismissed.
    alert_time: Duration,
    /// The version of an alert that was waiting for a key when `alert_time` changed.
    waiting_alert: Option<u64>,
    pub marquee_step: Duration,
    /// The screen whose turn it is, also while an alert covers it, and since when.
    turn: Option<(ScreenId, Instant)>,
    /// A removed `input` screen that still covers the others, and until when.
    lingering: Option<(Screen, Instant)>,
    /// What shows from the start until a screen has something to say.
    pub greeting: Option<Surface>,
    view: View,
    deadline: Option<Instant>,
}

impl Stage {
    pub fn new(columns: usize, rows: usize, now: Instant) -> Stage {
        let mut stage = Stage {
            screens: vec![Screen::new(ScreenId::MAIN, "main", Surface::new(columns, rows, now))],
            last_id: ScreenId::MAIN.0,
            alert: Surface::paged(columns, rows, MAX_ALERT_PAGES, now),
            pager: Pager::new(columns, rows, now),
            alert_time: Duration::from_secs(5),
            waiting_alert: None,
            marquee_step: Duration::from_millis(300),
            turn: None,
            lingering: None,
            greeting: None,
            view: View::default(),
            deadline: None,
        };
        stage.update(now);
        stage
    }

    pub fn screens(&self) -> &[Screen] {
        &self.screens
    }

    pub fn get(&self, id: ScreenId) -> Option<&Screen> {
        self.screens.iter().find(|screen| screen.id == id)
    }

    pub fn get_mut(&mut self, id: ScreenId) -> Option<&mut Screen> {
        self.screens.iter_mut().find(|screen| screen.id == id)
    }

    pub fn add(&mut self, name: &str, now: Instant) -> ScreenId {
        // The top bit is left for the kernel's adapter.
        self.last_id =
            if self.last_id < u32::MAX / 2 { self.last_id } else { ScreenId::MAIN.0 } + 1;
        let surface = Surface::new(self.alert.frame().columns(), self.alert.page_rows(), now);
        self.screens.push(Screen::new(ScreenId(self.last_id), name, surface));
        ScreenId(self.last_id)
    }

    pub fn set_priority(&mut self, id: ScreenId, priority: Priority, rank: Rank) {
        let others = self.screens.iter().chain(self.lingering()).map(|screen| screen.seniority);
        let seniority = match rank {
            Rank::First => others.max().unwrap_or(0) + 1,
            Rank::Last => others.min().unwrap_or(0) - 1,
        };
        if let Some(screen) = self.get_mut(id).filter(|screen| screen.priority != priority) {
            screen.priority = priority;
            screen.seniority = seniority;
        }
    }

    /// The `input` screen that shows, or will once it has text.
    pub fn top_input(&self) -> Option<ScreenId> {
        let inputs = self.screens.iter().filter(|screen| screen.priority == Priority::Input);
        inputs.max_by_key(|screen| screen.seniority).map(|screen| screen.id)
    }

    /// An `input` screen that shows stays on the glass for a moment, since another often follows.
    pub fn remove(&mut self, id: ScreenId, now: Instant) {
        let shows = !self.shows_alert() && self.front().is_some_and(|front| front.id == id);
        let removed = self.screens.extract_if(.., |screen| screen.id == id).last();
        if let Some(screen) = removed.filter(|screen| shows && screen.priority == Priority::Input) {
            self.lingering = Some((screen, now + LINGER));
        }
    }

    /// The removed screen that is still on the glass, if any.
    pub fn lingering(&self) -> Option<&Screen> {
        self.lingering.as_ref().map(|(screen, _)| screen)
    }

    pub fn stop_lingering(&mut self) {
        self.lingering = None;
    }

    /// The screen whose turn it is.
    pub fn in_turn(&self) -> Option<&Screen> {
        self.turn.and_then(|(id, _)| self.get(id))
    }

    /// The screen for the glass: one that lingers, or else `in_turn`. An alert may cover it.
    pub fn front(&self) -> Option<&Screen> {
        self.lingering().or_else(|| self.in_turn())
    }

    pub fn shows_alert(&self) -> bool {
        !self.alert.is_blank()
    }

    pub fn alert_awaits_key(&self) -> bool {
        self.shows_alert() && self.alert_lifetime().is_zero()
    }

    fn alert_lifetime(&self) -> Duration {
        let waits = self.waiting_alert == Some(self.alert.version());
        if waits { Duration::ZERO } else { self.alert_time }
    }

    pub fn alert_time(&self) -> Duration {
        self.alert_time
    }

    /// An alert that waits for a key goes on waiting.
    pub fn set_alert_time(&mut self, time: Duration) {
        self.waiting_alert = self.alert_awaits_key().then(|| self.alert.version());
        self.alert_time = time;
    }

    pub fn is_visible(&self, id: ScreenId) -> bool {
        !self.shows_alert() && self.turn.is_some_and(|(front, _)| front == id)
    }

    pub fn view(&self) -> &View {
        &self.view
    }

    /// The surface on the glass, if any.
    fn showing(&self) -> Option<&Surface> {
        if self.shows_alert() {
            Some(&self.alert)
        } else {
            self.greeting.as_ref().or(self.front().map(|screen| &screen.surface))
        }
    }

    /// When `update` is next needed, if nothing is written before.
    pub fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    /// Runs the timers, chooses the screen and renders it. Call it after every change.
    /// True if the view has changed.
    pub fn update(&mut self, now: Instant) -> bool {
        let old_view = std::mem::take(&mut self.view);
        let mut deadlines = vec![self.age_alert(now)];
        deadlines.extend(self.screens.iter_mut().map(|s| age(&mut s.surface, s.expire, now)));
        deadlines.push(self.take_turns(now));
        deadlines.push(self.linger(now));
        self.end_greeting();
        deadlines.push(self.render(now));
        self.deadline = deadlines.into_iter().flatten().min();
        if self.view != old_view {
            return true;
        }
        // The painter has a clone of the old one.
        self.view = old_view;
        false
    }

    /// Only `main` has a turn while it is blank, so a write that leaves it so ends the greeting too.
    fn end_greeting(&mut self) {
        let has_spoken =
            |screen: &Screen| screen.surface.version() > 0 || !screen.surface.is_blank();
        if self.greeting.is_some() && self.in_turn().is_some_and(has_spoken) {
            self.greeting = None;
        }
    }

    /// An alert of several pages outlives its time until the last of them has shown.
    fn age_alert(&mut self, now: Instant) -> Option<Instant> {
        // This ends a frame that has waited too long, which may take pages away.
        let frame_timeout = age(&mut self.alert, Duration::ZERO, now);
        if !self.shows_alert() {
            self.pager.forget();
            return frame_timeout;
        }
        let (mut lifetime, written_at) = (self.alert_lifetime(), self.alert.written_at());
        self.pager.follow(self.alert.shown(), lifetime, now);
        if let Some(end) = self.pager.end_of_round(written_at).filter(|_| !lifetime.is_zero()) {
            lifetime = lifetime.max(end - written_at);
        }
        let deadline = age(&mut self.alert, lifetime, now);
        if !self.shows_alert() {
            self.pager.forget();
        }
        deadline
    }

    /// The screens that take turns, in their order.
    pub fn candidates(&self) -> Vec<&Screen> {
        let unhidden = || self.screens.iter().filter(|screen| screen.priority != Priority::Hidden);
        let mut candidates: Vec<&Screen> = unhidden().filter(|s| !s.surface.is_blank()).collect();
        match candidates.iter().copied().max_by_key(|s| (s.priority, s.seniority)) {
            Some(newest) if newest.priority == Priority::Input => candidates = vec![newest],
            Some(highest) => candidates.retain(|screen| screen.priority == highest.priority),
            // With all blank, main has the cursor and the keys.
            None => candidates.extend(unhidden().find(|screen| screen.id == ScreenId::MAIN)),
        }
        candidates
    }

    /// The candidate before or after the one whose turn it is.
    pub fn neighbour(&self, direction: Direction) -> Option<ScreenId> {
        let front = self.turn.map(|(id, _)| id);
        let ids: Vec<ScreenId> = self.candidates().iter().map(|screen| screen.id).collect();
        match direction {
            Direction::Next => ids.iter().find(|&&id| Some(id) > front).or(ids.first()),
            Direction::Previous => ids.iter().rfind(|&&id| Some(id) < front).or(ids.last()),
        }
        .copied()
    }

    /// Starts the turn of one of the `candidates`.
    pub fn turn_to(&mut self, id: ScreenId, now: Instant) {
        self.turn = Some((id, now));
        self.stop_lingering();
    }

    /// Returns the end of the turn, if another screen waits for it.
    fn take_turns(&mut self, now: Instant) -> Option<Instant> {
        let candidates = self.candidates();
        let current = self.turn.and_then(|(id, since)| {
            let screen = candidates.iter().find(|screen| screen.id == id)?;
            (candidates.len() == 1 || now < since + screen.duration).then_some((*screen, since))
        });
        let turn = current.or_else(|| Some((self.get(self.neighbour(Direction::Next)?)?, now)));
        let end =
            turn.filter(|_| candidates.len() > 1).map(|(screen, since)| since + screen.duration);
        self.turn = turn.map(|(screen, since)| (screen.id, since));
        end
    }

    /// A removed screen gives way when its time is up, or to a newer `input` screen.
    fn linger(&mut self, now: Instant) -> Option<Instant> {
        let (old, end) = self.lingering.as_ref()?;
        let follows =
            |new: &Screen| new.priority == Priority::Input && new.seniority > old.seniority;
        if *end <= now || self.in_turn().is_some_and(follows) {
            self.stop_lingering();
        }
        self.lingering.as_ref().map(|(_, end)| *end)
    }

    /// Returns when something on the glass next moves.
    fn render(&mut self, now: Instant) -> Option<Instant> {
        let Some(surface) = self.showing() else {
            let count = self.alert.frame().columns() * self.alert.page_rows();
            self.view =
                View { cells: Cells(Arc::new(vec![Cell::BLANK; count])), ..View::default() };
            return None;
        };
        let frame = surface.frame();
        let mut cells: Vec<Cell> = surface.shown().collect();
        let (mut moves, mut scrolling) = (Vec::new(), Vec::new());
        for field in frame.moving() {
            let next = field.show(&mut cells, now, self.marquee_step);
            moves.extend(next);
            scrolling
                .extend(next.and(field.line()).map(|line| (field.cells.clone(), line.clone())));
        }
        if self.shows_alert() {
            let (page, next) = self.pager.page(now);
            cells = page.map(|cell| cells.get(cell).copied().unwrap_or(Cell::BLANK)).collect();
            moves.extend(next);
        }
        let is_shown = surface.cursor_style.is_visible();
        let cursor = if is_shown { frame.cursor_on_glass() } else { Point::default() };
        let cursor = cursor.row % surface.page_rows() * frame.columns() + cursor.column;
        let shapes = surface.shown_shapes();
        let image = surface.image().cloned();
        self.view = View {
            cells: Cells(Arc::new(cells)),
            cursor,
            cursor_style: surface.cursor_style,
            scrolling,
            shapes,
            image,
        };
        moves.into_iter().min()
    }
}

/// Ends a frame that has waited too long, and blanks one that has lived too long.
fn age(surface: &mut Surface, lifetime: Duration, now: Instant) -> Option<Instant> {
    if surface.times_out_at().is_some_and(|end| end <= now) {
        surface.complete();
    }
    let expiry = (!lifetime.is_zero() && !surface.is_blank()).then(|| surface.used_at() + lifetime);
    if expiry.is_some_and(|expiry| expiry <= now) {
        surface.blank(now);
        return None;
    }
    surface.times_out_at().into_iter().chain(expiry).min()
}
