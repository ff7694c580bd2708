//! A display's coming and going: the first search, a session while it is there, and its return.

use std::time::Instant;

use super::events::{Event, Wanted};
use super::painter::Preview;
use super::session::{Session, new_painter};
use crate::device::{
    Action, Capabilities, Conversation, Delivery, Device, DeviceInfo, Failure, Job, NotFound,
    Pacing, SharedWire, Wire,
};
use crate::screen::{Glyphs, View};

/// A conversation that finds out who is on a link that has just been opened.
pub struct Search<T> {
    wire: SharedWire,
    conversation: Conversation<Result<T, NotFound>>,
}

/// A display, and the wire on which it was found.
pub struct Found {
    pub device: Box<dyn Device>,
    pub wire: SharedWire,
}

impl<T> Search<T> {
    pub fn new(
        pacing: Pacing,
        now: Instant,
        start: impl FnOnce(SharedWire) -> Conversation<Result<T, NotFound>>,
    ) -> Search<T> {
        let wire = SharedWire::new(Wire::new(pacing, now));
        Search { conversation: start(wire.clone()), wire }
    }

    /// Another conversation with a display that has been found.
    pub(super) fn on(
        wire: SharedWire,
        conversation: Conversation<Result<T, NotFound>>,
    ) -> Search<T> {
        Search { wire, conversation }
    }

    pub fn wire(&self) -> &SharedWire {
        &self.wire
    }

    /// One turn: what to do to the link, and the result once there is one.
    pub fn advance(&mut self, now: Instant) -> (Vec<Action>, Option<Result<T, NotFound>>) {
        if let Some(why) = self.wire.lock().begin_turn(now) {
            return (Vec::new(), Some(Err(NotFound::Unusable(why))));
        }
        let result = self.conversation.advance();
        (self.wire.lock().end_turn(), result)
    }
}

enum State {
    Away,
    /// The link is open again, but who is on it is not known yet.
    Returning(Search<()>),
    Present(Box<Session>),
}

/// Call `advance` when `deadline` says so, and carry out its actions in order.
pub struct Driver {
    device: Box<dyn Device>,
    state: State,
    /// With the last speed that is known to be right. A search goes through mere guesses.
    pacing: Pacing,
    /// A change of speed is running, or was when the display left.
    is_changing_speed: bool,
}

impl Driver {
    /// Nothing is sent before `advance`.
    pub fn new(Found { device, wire }: Found) -> Driver {
        let pacing = wire.lock().pacing();
        let state = State::Present(Box::new(Session::new(device.capabilities(), wire)));
        Driver { device, state, pacing, is_changing_speed: false }
    }

    pub fn capabilities(&self) -> &Capabilities {
        self.device.capabilities()
    }

    pub fn info(&self) -> DeviceInfo {
        self.device.info()
    }

    /// The speed of the line, or the one at which to reopen it.
    pub fn baud(&self) -> u32 {
        self.pacing.baud()
    }

    pub fn is_surely_at(&self, baud: u32) -> bool {
        self.baud() == baud && !self.is_changing_speed
    }

    /// The speed of an I²C bus that tells it.
    pub fn bus_hertz(&self) -> Option<u32> {
        self.pacing.hertz()
    }

    /// Refuses at once a job that could not succeed.
    pub fn check(&mut self, job: &Job) -> Result<(), Failure> {
        self.device.extras().ok_or_else(Failure::takes_no_jobs)?.check(job)
    }

    /// None while the display is away.
    pub fn session(&self) -> Option<&Session> {
        if let State::Present(session) = &self.state { Some(session) } else { None }
    }

    pub fn session_mut(&mut self) -> Option<&mut Session> {
        if let State::Present(session) = &mut self.state { Some(session) } else { None }
    }

    fn wire(&self) -> Option<&SharedWire> {
        match &self.state {
            State::Away => None,
            State::Returning(search) => Some(search.wire()),
            State::Present(session) => Some(session.wire()),
        }
    }

    pub fn preview(&self, view: &View, glyphs: &Glyphs) -> Preview {
        match self.session() {
            Some(session) => session.preview(view, glyphs),
            None => new_painter(self.capabilities()).preview(view, glyphs),
        }
    }

    /// Takes what has become of the last turn's actions, and the display's bytes. A turn must follow.
    pub fn hear_link(&self, delivery: Delivery, received: &[u8]) {
        if let Some(wire) = self.wire() {
            wire.lock().hear_link(delivery);
            wire.lock().receive(received);
        }
    }

    pub fn link_opened(&mut self, now: Instant) {
        let search = Search::new(self.pacing, now, |wire| self.device.reconnect(wire));
        self.state = State::Returning(search);
    }

    pub fn link_lost(&mut self, now: Instant) {
        if let Some(wire) = self.wire().cloned()
            && let Some(extras) = self.device.extras()
        {
            let mut wire = wire.lock();
            wire.begin_turn(now);
            extras.link_lost(&wire);
        }
        self.state = State::Away;
    }

    pub fn deadline(&self, now: Instant) -> Option<Instant> {
        let wire = self.wire()?.lock();
        let has_work = self.session().is_some_and(Session::has_news);
        if has_work && !wire.is_congested() { Some(now) } else { wire.deadline() }
    }

    /// Does all that can be done now.
    pub fn advance(&mut self, now: Instant, wanted: &Wanted) -> (Vec<Action>, Vec<Event>) {
        let (mut actions, events) = match &mut self.state {
            State::Away => (Vec::new(), Vec::new()),
            State::Returning(search) => match search.advance(now) {
                (actions, None) => (actions, Vec::new()),
                (actions, Some(Err(why))) => (actions, vec![Event::Closed(why.to_string())]),
                (actions, Some(Ok(()))) => {
                    let session = Session::new(self.device.capabilities(), search.wire().clone());
                    let new_baud =
                        Some(search.wire().baud()).filter(|&it| it != self.pacing.baud());
                    self.state = State::Present(Box::new(session));
                    (actions, vec![Event::Returned(new_baud)])
                }
            },
            State::Present(session) => session.advance(self.device.as_mut(), now, wanted),
        };
        if events.iter().any(|event| matches!(event, Event::Closed(_))) {
            self.link_lost(now);
            actions.push(Action::Close);
        }
        let job_has_ended = events.iter().any(|event| matches!(event, Event::JobDone(..)));
        if let State::Present(session) = &self.state {
            self.is_changing_speed = session.jobs().is_running(|job| matches!(job, Job::Speed(_)));
            if job_has_ended || session.jobs().running().is_none() {
                self.pacing = session.wire().lock().pacing();
            }
        }
        (actions, events)
    }
}
