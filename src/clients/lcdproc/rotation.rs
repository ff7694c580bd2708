//! Which of the clients' screens has its turn.

use std::time::Duration;

use super::client::ClientId;
use super::screen::{Priority, Screen};
use super::server::{Direction, Server};

impl Server {
    fn screens(&self) -> impl Iterator<Item = (ClientId, &Screen)> {
        let clients = self.clients.iter();
        clients.flat_map(|(&id, client)| client.screens.iter().map(move |screen| (id, screen)))
    }

    /// The screen that has been told `listen`, and whose it is.
    pub(super) fn front(&self) -> Option<(ClientId, &Screen)> {
        self.screens().find(|(_, screen)| Some(screen.serial) == self.current)
    }

    /// The screens of the highest priority, in the order of their turns. An open menu beats all.
    fn candidates(&self) -> Vec<u64> {
        let highest = self.screens().map(|(_, screen)| screen.priority).max();
        let highest =
            highest.filter(|&priority| priority > Priority::Hidden && !self.menu.is_open());
        let candidates = self.screens().filter(|(_, screen)| Some(screen.priority) == highest);
        let mut serials: Vec<u64> = candidates.map(|(_, screen)| screen.serial).collect();
        serials.sort_unstable();
        serials
    }

    pub(super) fn has_several_candidates(&self) -> bool {
        self.candidates().len() > 1
    }

    /// How much of the turn is left, if another screen waits for it.
    pub(super) fn turn_left(&self) -> Option<Duration> {
        let (_, screen) = self.front()?;
        let rotates =
            screen.priority < Priority::Alert && !self.is_held && self.has_several_candidates();
        rotates.then(|| screen.duration.saturating_sub(self.shown_for))
    }

    /// Counts time that the display has spent showing us.
    pub(super) fn spend(&mut self, time: Duration) {
        self.shown_for += time;
        self.clock += time;
        let mut screens = self.clients.values_mut().flat_map(|client| &mut client.screens);
        let Some(screen) = screens.find(|screen| Some(screen.serial) == self.current) else {
            return;
        };
        screen.time_left = screen.time_left.map(|left| left.saturating_sub(time));
        if screen.time_left == Some(Duration::ZERO) {
            let serial = screen.serial;
            self.remove_screen(serial);
        }
    }

    pub(super) fn remove_screen(&mut self, serial: u64) {
        if self.current == Some(serial) {
            self.tell_front("ignore");
        }
        for client in self.clients.values_mut() {
            client.screens.retain(|screen| screen.serial != serial);
        }
    }

    /// Call it after every change.
    pub(super) fn choose_screen(&mut self) {
        let candidates = self.candidates();
        // A hold must not outlast the screens that it was meant for.
        self.is_held &= candidates.len() > 1;
        let may_stay = self.current.is_some_and(|serial| candidates.contains(&serial));
        if !may_stay || self.turn_left() == Some(Duration::ZERO) {
            self.pass_turn(Direction::Forward);
        }
    }

    pub(super) fn pass_turn(&mut self, direction: Direction) {
        let candidates = self.candidates();
        let mut serials = candidates.iter().copied().map(Some);
        let next = match direction {
            Direction::Forward => {
                serials.find(|&next| next > self.current).flatten().or(candidates.first().copied())
            }
            Direction::Back => {
                serials.rfind(|&next| next < self.current).flatten().or(candidates.last().copied())
            }
        };
        if next != self.current {
            self.tell_front("ignore");
            self.current = next;
            self.shown_for = Duration::ZERO;
            self.note = None;
            self.tell_front("listen");
        }
    }

    fn tell_front(&mut self, word: &str) {
        if let Some((client, screen)) = self.front() {
            let line = format!("{word} {}", screen.id);
            self.send(client, &line);
        }
    }
}
