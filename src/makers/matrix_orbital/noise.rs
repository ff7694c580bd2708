//! How far to believe what the display sends unasked. A floating or failing line sends junk without
//! end, which must neither become keys nor hold up the wire.

use std::time::{Duration, Instant};

use super::listener::{ALMOST_EMPTY, ALMOST_FULL, is_key};

/// Keypads send letters unless they were told otherwise. Other codes count as babble once they are
/// a burst ahead of forty a second, which no finger is.
const ODD_CODE_TIME: Duration = Duration::from_millis(25);
const ODD_BURST: u32 = 64;

/// A pause ends after this long, since noise can look like "almost full" with no "almost empty" after it.
const LONGEST_FLOW_PAUSE: Duration = Duration::from_secs(2);
/// More warnings than this are noise: a display sends one for each byte, and its buffer is smaller.
const MAX_WARNINGS: usize = 128;

#[derive(Debug, Default)]
pub struct Noise {
    /// When the odd codes so far will be forgotten.
    calm_at: Option<Instant>,
    is_babbling: bool,
    /// What the next `weigh` adds to the odd codes.
    flood: u32,
    paused_until: Option<Instant>,
    warnings: usize,
}

impl Noise {
    /// When the present babble will count as over, unless more comes.
    pub fn babbles_until(&self) -> Option<Instant> {
        self.calm_at.filter(|_| self.is_babbling)
    }

    /// More keys have come at once than a display can hold.
    pub fn flood(&mut self) {
        self.flood = ODD_BURST + 1;
    }

    /// Takes note of codes that may be keys. True if babble begins with them.
    pub fn weigh(&mut self, codes: &[u8], now: Instant) -> bool {
        let odd = codes.iter().filter(|&&code| is_key(code) && !code.is_ascii_alphabetic()).count();
        let odd = odd as u32 + std::mem::take(&mut self.flood);
        let was_babbling = self.babbles_until().is_some_and(|calm| now < calm);
        let limit = now + ODD_CODE_TIME * ODD_BURST;
        let calm_at = self.calm_at.map_or(now, |calm| calm.max(now)) + ODD_CODE_TIME * odd;
        self.calm_at = Some(calm_at.min(limit));
        self.is_babbling = was_babbling || calm_at > limit;
        self.is_babbling && !was_babbling
    }

    /// Follows the flow control among `input`.
    pub fn follow_flow(&mut self, input: &[u8], now: Instant) {
        for &byte in input {
            if byte == ALMOST_FULL {
                self.warnings = self.warnings.saturating_add(1);
                self.paused_until.get_or_insert(now + LONGEST_FLOW_PAUSE);
            } else if byte == ALMOST_EMPTY {
                self.paused_until = None;
                self.warnings = 0;
            }
        }
        if self.paused_until.take_if(|until| *until <= now).is_some() {
            self.warnings = 0;
        }
        if self.warnings > MAX_WARNINGS || self.is_babbling {
            self.paused_until = None;
        }
    }

    /// The display has asked us to wait, and we will until then.
    pub fn paused_until(&self) -> Option<Instant> {
        self.paused_until
    }
}
