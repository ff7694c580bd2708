//! The one ring of key events. Each reader is a cursor on it, and a filter.

use std::collections::{HashMap, VecDeque};
use std::time::{Duration, Instant};

use super::focus::Audience;
use crate::device::Key;
use crate::panel::users::{ClientId, User};
use crate::screen::ScreenId;

const MAX_BEHIND: usize = 1024;
/// How long a key that nobody has read waits for the next reader.
const KEY_LIFE: Duration = Duration::from_secs(5);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Press,
    Repeat,
    /// Enter has been held for so long that it stands for escape.
    LongPress,
    Release,
}

#[derive(Clone, Copy)]
pub struct Stroke {
    pub key: Key,
    pub motion: Motion,
    pub(crate) audience: Audience,
}

impl Stroke {
    /// Whose question it answers.
    pub fn asker(self) -> Option<User> {
        self.audience.asker()
    }
}

/// Which keys a reader gets.
#[derive(Clone, Copy)]
pub struct KeyFilter {
    /// Only those pressed while this screen shows.
    pub screen: Option<ScreenId>,
    pub wants_releases: bool,
    pub user: User,
}

/// A press that its readers do not get until it is known to be a short one.
#[derive(Clone, Copy)]
pub struct Withheld(u64);

struct KeyEvent {
    stroke: Stroke,
    time: Instant,
    /// How many readers had been opened when it was first read. Later ones do not get it.
    read_at: Option<u64>,
    is_cleared: bool,
    /// Its readers wait here, so that later keys do not overtake it.
    is_withheld: bool,
}

struct Reader {
    serial: u64,
    opened_at: Instant,
    filter: KeyFilter,
    /// The number of the next event to look at.
    next: u64,
    has_asked: bool,
    /// Its screen is gone, so no more keys will come.
    is_ended: bool,
}

impl Reader {
    fn gets(&self, event: &KeyEvent) -> bool {
        let KeyFilter { screen, wants_releases, user } = self.filter;
        let is_for_us = match event.stroke.audience {
            Audience::Public(showing) => screen.is_none() || screen == showing,
            Audience::Private(private, asker) => screen == Some(private) && user.may_act_for(asker),
        };
        is_for_us
            && !event.is_cleared
            && (wants_releases || event.stroke.motion != Motion::Release)
            && event.read_at.is_none_or(|readers| self.serial <= readers)
            && self.opened_at < event.time + KEY_LIFE
    }
}

#[derive(Default)]
pub struct Keys {
    ring: VecDeque<KeyEvent>,
    /// The number of the ring's first event.
    first: u64,
    /// The events in the ring that are not releases.
    presses: usize,
    readers: HashMap<ClientId, Reader>,
    last_serial: u64,
    last_closed_at: Option<Instant>,
    was_used: bool,
    is_ended: bool,
    /// How many screens have ended their readers.
    ended_screens: u64,
    /// How many presses are withheld no longer.
    decided: u64,
    total: u64,
    /// The presses among them that answered a question.
    private: u64,
    lost: u64,
}

impl Keys {
    /// A member is not told of the keys of questions, whose number and pace may give away a PIN.
    pub fn total(&self, user: User) -> u64 {
        if user.is_member() { self.total - self.private } else { self.total }
    }

    /// How many presses have left the ring before a reader got to them.
    pub fn lost(&self) -> u64 {
        self.lost
    }

    pub(crate) fn open(&mut self, client: ClientId, filter: KeyFilter, now: Instant) {
        self.last_serial += 1;
        let (serial, next) = (self.last_serial, self.first);
        let reader =
            Reader { serial, opened_at: now, filter, next, has_asked: false, is_ended: false };
        self.readers.insert(client, reader);
    }

    pub fn close(&mut self, client: ClientId, now: Instant) {
        self.readers.remove(&client);
        self.last_closed_at = Some(now);
    }

    /// Whether there is a reader, or one has left so lately that it may come back.
    pub(crate) fn is_wanted(&self, now: Instant) -> bool {
        !self.readers.is_empty() || self.last_closed_at.is_some_and(|then| now < then + KEY_LIFE)
    }

    /// Whether a key was ever read or waited for, or an open reader has looked for one.
    pub(crate) fn is_in_use(&self) -> bool {
        self.was_used || self.readers.values().any(|reader| reader.has_asked)
    }

    /// Somebody waits for a key.
    pub fn note_use(&mut self) {
        self.was_used = true;
    }

    /// Moves a reader up to its next event, and gives that event's place in the ring.
    fn seek(&mut self, client: ClientId) -> Option<usize> {
        let reader = self.readers.get_mut(&client)?;
        let skip = reader.next.saturating_sub(self.first) as usize;
        let index = (skip..self.ring.len()).find(|&index| reader.gets(&self.ring[index]));
        reader.next = self.first + index.unwrap_or(self.ring.len()) as u64;
        reader.has_asked = true;
        index.filter(|&index| !self.ring[index].is_withheld)
    }

    /// Whether a reader has a key, or will never get another.
    pub fn is_ready(&mut self, client: ClientId) -> bool {
        self.seek(client).is_some()
            || self.is_ended
            || self.readers.get(&client).is_none_or(|reader| reader.is_ended)
    }

    pub fn read(&mut self, client: ClientId) -> Option<Stroke> {
        let index = self.seek(client)?;
        self.readers.get_mut(&client)?.next += 1;
        self.was_used = true;
        let event = self.ring.get_mut(index)?;
        event.read_at.get_or_insert(self.last_serial);
        Some(event.stroke)
    }

    /// Grows whenever a reader may have become ready.
    pub fn revision(&self) -> u64 {
        self.end() + self.decided + self.ended_screens + u64::from(self.is_ended)
    }

    /// The number that the next event gets.
    fn end(&self) -> u64 {
        self.first + self.ring.len() as u64
    }

    /// Has the readers of the last event wait for `decide`.
    pub(crate) fn withhold_last(&mut self) -> Option<Withheld> {
        self.ring.back_mut()?.is_withheld = true;
        Some(Withheld(self.end() - 1))
    }

    /// Lets a press through to its readers, or takes it back.
    pub(crate) fn decide(&mut self, Withheld(number): Withheld, counts: bool) {
        let index = number.checked_sub(self.first);
        if let Some(event) = index.and_then(|index| self.ring.get_mut(index as usize)) {
            event.is_withheld = false;
            event.is_cleared |= !counts;
        }
        self.decided += 1;
    }

    pub(crate) fn publish(&mut self, stroke: Stroke, now: Instant) {
        self.ring.push_back(KeyEvent {
            stroke,
            time: now,
            read_at: None,
            is_cleared: false,
            is_withheld: false,
        });
        self.presses += usize::from(stroke.motion != Motion::Release);
        self.total += u64::from(stroke.motion == Motion::Press);
        self.private += u64::from(stroke.motion == Motion::Press && stroke.asker().is_some());
        while self.presses > MAX_BEHIND || self.ring.len() > MAX_BEHIND * 3 {
            let Some(oldest) = self.ring.pop_front() else { break };
            if oldest.stroke.motion != Motion::Release {
                let misses = |reader: &&Reader| reader.next <= self.first && reader.gets(&oldest);
                self.lost += self.readers.values().filter(misses).count() as u64;
                self.presses -= 1;
            }
            self.first += 1;
        }
    }

    /// Drops the keys that `user` could read.
    pub(crate) fn clear(&mut self, user: User) {
        for event in &mut self.ring {
            event.is_cleared |= event.stroke.asker().is_none_or(|asker| user.may_act_for(asker));
        }
    }

    pub(crate) fn end_readers_of(&mut self, screen: ScreenId) {
        let readers = self.readers.values_mut();
        readers.for_each(|reader| reader.is_ended |= reader.filter.screen == Some(screen));
        self.ended_screens += 1;
    }

    pub(crate) fn end_all_readers(&mut self) {
        self.is_ended = true;
    }
}
