//! Keeping keys apart from answers, with which they share one unframed stream.

use std::time::Duration;

use super::line::{ANSWER_TIME, Line};
use crate::protocol::Command;

/// On a polled key: more are waiting.
const MORE: u8 = 0x80;
pub const ALMOST_FULL: u8 = 0xfe;
pub const ALMOST_EMPTY: u8 = 0xff;

const BUFFERED_KEYS: usize = 10;
/// As many as a quick finger presses while a slow display answers.
const KEYS_IN_AN_ANSWER_TIME: usize = 3;
/// Far more keys than the display can buffer are babble.
const MAX_KEYS: usize = 64;

/// A poll may wait behind a whole buffer of text.
const POLL_TIME: Duration = Duration::from_secs(1);

pub fn is_key(byte: u8) -> bool {
    !matches!(byte, 0 | ALMOST_FULL | ALMOST_EMPTY)
}

/// After this, all that the display sends is an answer. False if it does not answer at all.
pub async fn hold(line: &Line) -> bool {
    line.send(&[Command::AutoTransmit(false)]).await;
    if line.is_i2c() {
        read_i2c(line).await.into_iter().for_each(|key| line.found_key(key));
        return true;
    }
    collect(line).await
}

/// Hands over what was pressed since `hold`, and lets keys come by themselves again.
pub async fn release(line: &Line) {
    // A key pressed while an answer is awaited would be stranded in the buffer, and overtaken by
    // the next. So the last polls go in one write with the command that ends the hold.
    let mut polls = BUFFERED_KEYS;
    if !line.is_i2c() {
        polls = KEYS_IN_AN_ANSWER_TIME;
        for _ in 0..MAX_KEYS {
            line.send(&[Command::PollKey]).await;
            if !take_answers(line, 1).await {
                break;
            }
        }
    }
    let last = [Command::AutoTransmit(true), Command::PollKey];
    line.send(&[&vec![Command::PollKey; polls][..], &last].concat()).await;
    take_answers(line, polls + 1).await;
}

/// Reads the answers to `count` polls. True if there was a key among them.
async fn take_answers(line: &Line, count: usize) -> bool {
    let mut answers = if line.is_i2c() { line.read(16, ANSWER_TIME).await } else { Vec::new() };
    for _ in 0..MAX_KEYS * 2 {
        if answers.len() >= count {
            break;
        }
        let Some(byte) = line.read_byte(POLL_TIME).await else { break };
        answers.extend((byte < ALMOST_FULL).then_some(byte));
    }
    answers.retain(|&byte| is_key(byte));
    answers.iter().for_each(|key| line.found_key(key & !MORE));
    !answers.is_empty()
}

/// Reads until 00, since some units never say that more are waiting.
pub async fn read_i2c(line: &Line) -> Vec<u8> {
    let mut keys = Vec::new();
    while keys.len() < MAX_KEYS {
        match line.fetch(1).await[..] {
            [key] if is_key(key) => keys.push(key & !MORE),
            _ => break,
        }
    }
    keys
}

/// Polls until the answer is 00. Everything before that is a key, whether polled or sent by itself.
async fn collect(line: &Line) -> bool {
    let mut poll_may_be_answered = false;
    line.send(&[Command::PollKey]).await;
    for _ in 0..MAX_KEYS * 2 {
        match line.read_byte(if poll_may_be_answered { ANSWER_TIME } else { POLL_TIME }).await {
            Some(0) => return true,
            Some(ALMOST_FULL | ALMOST_EMPTY) => continue,
            Some(key) if key & MORE != 0 => line.found_key(key & !MORE),
            // This may be the poll's answer or not. Polling again too soon would leave a stray
            // answer to be taken for the next query's, so only silence tells.
            Some(key) => {
                line.found_key(key);
                poll_may_be_answered = true;
                continue;
            }
            None if poll_may_be_answered => {}
            None => break,
        }
        poll_may_be_answered = false;
        line.send(&[Command::PollKey]).await;
    }
    line.await_silence().await;
    false
}
