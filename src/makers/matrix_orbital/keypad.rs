//! Holding keys back while the display is asked something, and fetching them over I²C.

use std::time::{Duration, Instant};

use super::command::Command;
use super::listener::{ANSWER_TIME, Listener, is_key};
use super::profile::Profile;
use super::questions::{self, Sign, TIMEOUT};
use super::remote::{self, Remote};
use crate::device::Wire;

const BUFFERED_KEYS: usize = 10;
pub const I2C_READ_BUFFER: usize = 16;
/// Far more keys than the display can buffer are babble.
const MAX_KEYS: usize = 32;
/// How long a display may take to show that it is there, before anything is saved.
const HOLD_TIMEOUT: Duration = Duration::from_secs(3);

/// A poll where the display has a keypad and sends its answers by itself.
pub fn poll(profile: &Profile) -> Option<Command> {
    profile.sends_keys_unasked().then_some(Command::PollKey)
}

/// After this, all that the display sends is an answer. None if it does not answer at all.
pub async fn hold(remote: &Remote, profile: &Profile) -> Option<Sign> {
    let hold = profile.sends_keys_unasked().then_some(Command::AutoTransmit(false));
    let commands: Vec<Command> = hold.into_iter().chain(poll(profile)).collect();
    questions::confirm(remote, &commands, HOLD_TIMEOUT).await
}

/// Asks for what was pressed since `hold`, and lets keys come by themselves again. It is all one
/// write, and ends with polls for a press and a release that fall in between, or those would be
/// stranded in the buffer.
pub fn release(wire: &mut Wire, listener: &mut Listener, profile: &Profile) {
    if profile.sends_keys_unasked() {
        let last = [Command::AutoTransmit(true), Command::PollKey, Command::PollKey];
        remote::send(wire, &[&vec![Command::PollKey; BUFFERED_KEYS][..], &last].concat());
        listener.expect_polls(BUFFERED_KEYS + 2);
        listener.released_at = Some(wire.now());
    }
}

/// The same, and waits for those keys. Some displays do not answer the last two polls.
pub async fn release_and_collect(remote: &Remote, profile: &Profile) {
    if profile.sends_keys_unasked() {
        let before = remote.stream().listener.polls;
        let all = before + BUFFERED_KEYS as u64;
        release(&mut remote.lock(), &mut remote.stream().listener, profile);
        // What follows would overflow a stalled display's buffer. One without a keypad may ignore polls.
        let answers_polls = before > 0;
        let deadline = remote.free_at() + if answers_polls { TIMEOUT } else { ANSWER_TIME };
        questions::listen(remote, deadline, |listener| listener.polls >= all).await;
        let mut stream = remote.stream();
        let has_stalled = answers_polls && stream.listener.polls < all;
        stream.mute_since = has_stalled.then(|| stream.listener.signs_of_life());
    }
}

/// Reads until 00, since some units never say that more are waiting. Old firmware gives a key to a
/// bare read, and new firmware is polled first. The keys are from after `since`. Without that they
/// may be from yesterday, and are dropped.
pub async fn read_i2c(remote: Remote, profile: Profile, since: Option<Instant>) {
    let mut keys = Vec::new();
    while keys.len() < MAX_KEYS {
        if profile.answers() {
            remote.send(&[Command::PollKey]).await;
        }
        match remote.fetch(1).await[..] {
            [key] if is_key(key) => keys.push(key),
            _ => break,
        }
    }
    if !keys.is_empty() && profile.answers() {
        // Anything left in the read buffer would delay the answer to every later poll.
        keys.extend(remote.fetch(I2C_READ_BUFFER).await.into_iter().filter(|&key| is_key(key)));
    }
    let mut stream = remote.stream();
    if keys.len() >= MAX_KEYS {
        stream.noise.flood();
    }
    keys.retain(|_| since.is_some());
    stream.listener.expect_polls(keys.len());
    stream.hear(&mut remote.lock(), &keys, since);
}
