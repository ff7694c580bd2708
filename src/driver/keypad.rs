//! Keeping keys apart from answers, with which they share one unframed stream.

use std::time::Duration;

use super::line::{ANSWER_TIME, Line};
use crate::protocol::Command;

/// On a polled key: more are waiting.
const MORE: u8 = 0x80;
pub const ALMOST_FULL: u8 = 0xfe;
pub const ALMOST_EMPTY: u8 = 0xff;

const BUFFERED_KEYS: usize = 10;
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
    // In one write. Waiting for each answer would leave time for a key to be stranded in the
    // buffer, and overtaken by the next.
    let mut commands = vec![Command::PollKey; BUFFERED_KEYS];
    commands.extend([Command::AutoTransmit(true), Command::PollKey]);
    line.send(&commands).await;
    let mut answers = Vec::new();
    if line.is_i2c() {
        answers = line.read(16, ANSWER_TIME).await;
    }
    for _ in 0..MAX_KEYS * 2 {
        if answers.len() > BUFFERED_KEYS {
            break;
        }
        let Some(byte) = line.read_byte(POLL_TIME).await else { break };
        answers.extend((byte < ALMOST_FULL).then_some(byte));
    }
    answers.into_iter().filter(|&byte| is_key(byte)).for_each(|key| line.found_key(key & !MORE));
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
