//! What the device and its conversations share: all that comes from the display, and what it means.

use std::time::{Duration, Instant};

use super::listener::{Listener, is_key};
use super::noise::Noise;
use super::profile::Profile;
use crate::device::{Heard, Key, SharedCell, Wire};

/// The longest pause inside one answer: an adapter may keep the rest for 16 ms.
const ANSWER_GAP: Duration = Duration::from_millis(40);

/// A release is the key's code plus this.
pub const RELEASE: u8 = 0x20;

pub const BABBLE: &str =
    "the display sends junk, so keys and answers are ignored; check its cable and ground";

/// What may be unfinished in the display, which decides how it is safe to start the next connection.
#[derive(Clone, Copy, Debug, Default)]
pub struct Unfinished {
    /// Any command may have been cut short.
    pub command: bool,
    /// A change to this speed.
    pub speed: Option<u32>,
    /// The display has answered at this speed, and the driver learns of it only when the job ends.
    pub new_speed: Option<u32>,
    /// A save that is safest ended by a zero.
    pub zero_save: bool,
}

#[derive(Default)]
pub struct Stream {
    pub listener: Listener,
    pub noise: Noise,
    /// None while the display is not known.
    pub profile: Option<Profile>,
    /// Two bytes of serial number, or sixteen of customer data.
    pub identity: Option<Vec<u8>>,
    /// The display has shown that its serial number is set.
    pub has_serial_number: bool,
    /// The end of the last job went unanswered, with the listener's signs of life at this count.
    pub mute_since: Option<u64>,
    /// An urgent command has been sent while the running job waited.
    pub job_was_overtaken: bool,
    pub unfinished: Unfinished,
    /// When the last save that is safest ended by a zero was over.
    pub zero_save_ended: Option<Instant>,
    /// Releases stay on once asked for, so a code that follows a press by 0x20 is its release.
    pub reports_releases: bool,
    /// A key has gone down. A display that has lost power unseen would not report its release.
    pub owes_key_mode: bool,
    down: Vec<u8>,
}

pub type SharedStream = SharedCell<Stream>;

impl Stream {
    /// Forgets all that belonged to the last connection.
    pub fn restart(&mut self) {
        self.listener = Listener::default();
        self.noise = Noise::default();
        self.down.clear();
        self.profile = None;
        self.mute_since = None;
    }

    pub fn hear_input(&mut self, wire: &mut Wire) {
        let input = wire.take_all_input();
        self.hear(wire, &input, None);
    }

    /// Has the listener sort `input`, and reports the keys among it. Those that were polled have
    /// waited in the display, perhaps `since` the poll before.
    pub fn hear(&mut self, wire: &mut Wire, input: &[u8], since: Option<Instant>) {
        let now = wire.now();
        let gap = ANSWER_GAP + wire.byte_time() * 2;
        let since = since.or(self.listener.keys_since(now, gap));
        let decide_at = self.listener.hear(input, now, gap);
        let codes = std::mem::take(&mut self.listener.unasked);
        if self.noise.weigh(&codes, now) {
            wire.report(Heard::Notice(BABBLE.to_owned()));
        }
        decide_at.into_iter().chain(self.noise.babbles_until()).for_each(|at| wire.wake_by(at));
        let Some(profile) = &self.profile else { return };
        if profile.has_flow_control() {
            self.noise.follow_flow(&codes, now);
        }
        if profile.hears_keys && profile.has_keys() && self.noise.babbles_until().is_none() {
            let has_only_capitals = profile.model.keys <= 25;
            for code in codes.into_iter().filter(|&code| is_key(code)) {
                wire.report(self.key(code, has_only_capitals, since.unwrap_or(now)));
            }
        }
    }

    fn key(&mut self, code: u8, has_only_capitals: bool, earliest: Instant) -> Heard {
        if !self.reports_releases {
            return Heard::Press(Key::Code(code), earliest);
        }
        let pressed = code.wrapping_sub(RELEASE);
        if self.down.contains(&pressed) || (has_only_capitals && matches!(code, b'a'..=b'y')) {
            self.down.retain(|&other| other != pressed);
            return Heard::Release(Key::Code(pressed));
        }
        self.down.retain(|&other| other != code);
        self.down.push(code);
        self.owes_key_mode = true;
        Heard::Press(Key::Code(code), earliest)
    }
}
