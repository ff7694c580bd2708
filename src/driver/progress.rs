//! How far the sending has come, for those who wait for a `Mark`.

use super::events::Mark;

#[derive(Default)]
pub struct Progress {
    /// Where the sending was when the display had last acknowledged all of it.
    reached: Mark,
    /// Where the sending was when some of it may have been lost. `reached` waits until all has
    /// gone again.
    lost_at: Option<Mark>,
    /// The refresh that is still being sent.
    pub refreshing: Option<Mark>,
    /// The last turn left nothing to send.
    pub has_sent_all: bool,
}

/// Whether all text and settings that were wanted at `then` have been sent or overtaken by `now`.
fn has_lapped(now: Mark, then: Mark) -> bool {
    now.laps >= then.laps + 2 && now.laps_of_settings >= then.laps_of_settings + 2
}

impl Progress {
    pub fn has_passed(&self, mark: Mark) -> bool {
        has_lapped(self.reached, mark) && self.reached.queued >= mark.queued
    }

    /// All up to `sent` has gone out. It counts once it `is_confirmed`.
    pub fn note(&mut self, sent: Mark, is_confirmed: bool) {
        self.lost_at.take_if(|then| has_lapped(sent, *then));
        if is_confirmed && self.lost_at.is_none() {
            self.reached = sent;
        }
        self.has_sent_all &= is_confirmed;
    }

    pub fn note_loss(&mut self, mark: Mark) {
        self.lost_at = Some(mark);
    }

    /// A new painter counts its laps from 0.
    pub fn restart_laps(&mut self) {
        self.reached.laps = 0;
        self.lost_at = None;
        self.refreshing = None;
    }
}
