//! The server without its sockets: bytes and keys in, replies and a view out.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use super::canvas::{Canvas, TICK};
use super::charset::Charset;
use super::client::{Client, ClientId, Phase};
use super::menu::Menu;
use super::screen::{Backlight, Priority};
use super::view::{Layer, View};
use super::{limits, words};
use crate::clients::cells::{DisplayFont, cells};
use crate::clients::error::Result;
use crate::clients::keys::Key;

/// For how many ticks the display says that rotation has stopped or resumed.
const NOTE_TICKS: i64 = 8;

pub struct Setup {
    pub columns: usize,
    pub rows: usize,
    /// With its maker.
    pub model: String,
    /// The keys for up, down, left, right, enter and escape, with blanks between.
    pub navigation: String,
    pub charset: Charset,
    pub font: DisplayFont,
    /// Sets the outputs to a pattern of bits. Without it, `output` is refused.
    pub set_outputs: Option<Box<dyn FnMut(u32) -> Result<()>>>,
}

/// Which way the screens turn.
#[derive(Clone, Copy)]
pub enum Direction {
    Forward,
    Back,
}

pub struct Server {
    pub setup: Setup,
    pub(super) clients: BTreeMap<ClientId, Client>,
    pub(super) menu: Menu,
    /// The serial of the screen whose turn it is.
    pub(super) current: Option<u64>,
    /// The clock of turns and animations. It stands while something else is on the display.
    pub(super) shown_for: Duration,
    /// The same, but it does not start again with each turn.
    pub(super) clock: Duration,
    /// The user has stopped the rotation.
    pub(super) is_held: bool,
    /// A word for the corner, and the tick at which it goes.
    pub(super) note: Option<(&'static str, i64)>,
    last_serial: u64,
    is_visible: bool,
    now: Instant,
}

impl Server {
    pub fn new(setup: Setup, now: Instant) -> Server {
        Server {
            setup,
            clients: BTreeMap::new(),
            menu: Menu::default(),
            current: None,
            shown_for: Duration::ZERO,
            clock: Duration::ZERO,
            is_held: false,
            note: None,
            last_serial: 0,
            is_visible: true,
            now,
        }
    }

    /// Sets the time, for itself and for the calls that follow.
    pub fn advance(&mut self, now: Instant) {
        if self.is_visible {
            self.spend(now.saturating_duration_since(self.now));
        }
        self.now = self.now.max(now);
        self.choose_screen();
    }

    /// Whether the display shows the view, and not some other screen or an alert.
    pub fn set_visible(&mut self, is_visible: bool) {
        self.is_visible = is_visible;
    }

    pub(super) fn new_serial(&mut self) -> u64 {
        self.last_serial += 1;
        self.last_serial
    }

    /// None if there are too many clients.
    pub fn connect(&mut self) -> Option<ClientId> {
        let id = (self.clients.len() < limits::CLIENTS).then(|| ClientId(self.new_serial()))?;
        self.clients.entry(id).or_default().outbox.charset = self.setup.charset;
        Some(id)
    }

    pub fn disconnect(&mut self, id: ClientId) {
        self.clients.remove(&id);
        self.menu.forget(id, &mut self.clients);
        self.choose_screen();
    }

    /// The client has said `bye`, and should be disconnected.
    pub fn is_over(&self, id: ClientId) -> bool {
        self.clients.get(&id).is_none_or(|client| client.phase == Phase::Over)
    }

    pub fn receive(&mut self, id: ClientId, mut bytes: &[u8]) {
        while let Some(client) = self.clients.get_mut(&id)
            && client.phase != Phase::Over
            && let Some(line) = client.lines.take(&mut bytes)
        {
            let charset = self.setup.charset;
            let words = line.and_then(|line| {
                client.outbox.charset = client.outbox.charset.after(&line);
                let words = words::split(&charset.decode(&line))?;
                Ok(words.into_iter().map(|word| charset.finish(word)).collect::<Vec<_>>())
            });
            if let Err(why) = words.and_then(|words| self.execute(id, &words))
                && let Some(client) = self.clients.get_mut(&id)
            {
                client.outbox.refuse(&why);
            }
            self.choose_screen();
        }
    }

    /// What waits to be sent to a client.
    pub fn replies(&self, id: ClientId) -> &[u8] {
        self.clients.get(&id).map_or(&[], |client| &client.outbox.bytes)
    }

    /// So many bytes of `replies` have been sent.
    pub fn sent(&mut self, id: ClientId, count: usize) {
        if let Some(Client { outbox, .. }) = self.clients.get_mut(&id) {
            outbox.bytes.drain(..count.min(outbox.bytes.len()));
        }
    }

    pub(super) fn send(&mut self, id: ClientId, line: &str) {
        if let Some(client) = self.clients.get_mut(&id) {
            client.outbox.send(line);
        }
    }

    /// Whether any key could have an effect.
    pub fn wants_keys(&self) -> bool {
        let listens = |client: &Client| !client.keys.is_empty() || client.items.exist();
        self.clients.values().any(listens) || self.has_several_candidates()
    }

    /// Takes a line of `keys`. `front` is the client whose screen its presser could see.
    pub fn press(&mut self, line: &str, front: Option<ClientId>) {
        let key = Key::of(line, &self.setup.navigation);
        let has_menus = self.clients.values().any(|client| client.items.exist());
        match (key, self.claim(line, key, front)) {
            (Some(Key::Escape), _) if has_menus => self.press_in_menu(Key::Escape, line),
            (_, Some((id, name))) => self.send(id, &format!("key {name}")),
            (Some(key), _) if self.menu.is_open() => self.press_in_menu(key, line),
            (Some(Key::Enter), _)
                if has_menus && Key::Escape.is_missing(&self.setup.navigation) =>
            {
                self.press_in_menu(Key::Escape, line)
            }
            _ if front.is_none() || !self.has_several_candidates() => {}
            (Some(Key::Left), _) => self.pass_turn(Direction::Back),
            (Some(Key::Right), _) => self.pass_turn(Direction::Forward),
            (Some(Key::Enter), _) => {
                self.is_held = !self.is_held;
                self.shown_for = Duration::ZERO;
                self.note = Some((if self.is_held { " Hold" } else { " Rotate" }, NOTE_TICKS));
            }
            _ => {}
        }
        self.choose_screen();
    }

    fn press_in_menu(&mut self, key: Key, line: &str) {
        self.menu.press(key, line, &self.setup.navigation, &mut self.clients);
    }

    /// The client that gets a key, and its name for it.
    fn claim(
        &self,
        line: &str,
        key: Option<Key>,
        front: Option<ClientId>,
    ) -> Option<(ClientId, String)> {
        let is_it = |name: &str| {
            name.eq_ignore_ascii_case(line)
                || key.is_some_and(|key| name.eq_ignore_ascii_case(key.name()))
        };
        self.clients.iter().find_map(|(&id, client)| {
            let mut keys = client.keys.iter().filter(|held| held.is_exclusive || Some(id) == front);
            keys.find(|held| is_it(&held.key)).map(|held| (id, held.key.clone()))
        })
    }

    pub fn view(&self) -> View {
        let tick = (self.shown_for.as_millis() / TICK.as_millis()) as i64;
        let turn_start = self.clock.saturating_sub(self.shown_for);
        let mut canvas = Canvas::new(self.setup.columns, self.setup.rows, tick, turn_start);
        let mut blinks = false;
        let (mut layer, mut cursor, mut backlight, mut time_left) =
            (Layer::Hidden, None, None, None);
        if self.menu.is_open() {
            layer = Layer::Input;
            cursor = self.menu.paint(&self.clients, self.setup.font, &mut canvas);
            backlight = Some(true);
        } else if let Some((id, screen)) = self.front() {
            screen.paint(&mut canvas);
            if let Some((note, end)) = self.note.filter(|&(_, end)| tick < end) {
                let note = cells(note, self.setup.font);
                canvas.text(canvas.width() + 1 - note.len() as i64, canvas.height(), &note);
                canvas.moves_in(end - tick);
            }
            let wish =
                screen.backlight.or(self.clients.get(&id).and_then(|client| client.backlight));
            blinks = matches!(wish, Some(Backlight::Blink | Backlight::Flash));
            backlight = wish.map(|wish| wish.is_lit(&mut canvas));
            cursor = screen.cursor();
            time_left = screen.time_left;
            layer = match screen.priority {
                Priority::Hidden => Layer::Hidden,
                Priority::Background => Layer::Background,
                Priority::Info => Layer::Normal,
                Priority::Foreground | Priority::Alert => Layer::Foreground,
                Priority::Input => Layer::Input,
            };
        }
        let next_move =
            canvas.next_move.map(|tick| TICK.mul_f64(tick as f64).saturating_sub(self.shown_for));
        let wait = [next_move, time_left, self.turn_left()].into_iter().flatten().min();
        View {
            layer,
            client: self.front().map(|(id, _)| id),
            rows: canvas.rows,
            cursor,
            backlight: backlight.filter(|_| self.is_visible),
            blinks,
            deadline: wait.filter(|_| self.is_visible).and_then(|wait| self.now.checked_add(wait)),
        }
    }
}
