//! Keeping keys apart from answers, with which they share one unframed stream.

use std::time::Duration;

use super::line::{ANSWER_TIME, Line};
use crate::protocol::Command;

/// On a polled key: more are waiting.
const MORE: u8 = 0x80;
pub const ALMOST_FULL: u8 = 0xfe;
pub const ALMOST_EMPTY: u8 = 0xff;

/// The display buffers ten keys. Far more than that is babble.
const MAX_KEYS: usize = 64;

/// A poll may wait behind a whole buffer of text.
const POLL_TIME: Duration = Duration::from_secs(1);
/// Over I²C, no key and no answer yet look the same. A later answer is found by the next read.
const I2C_POLL_TIME: Duration = Duration::from_millis(100);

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
    if line.is_i2c() {
        for _ in 0..MAX_KEYS {
            line.send(&[Command::PollKey]).await;
            let Some(key) = line.read_byte(I2C_POLL_TIME).await else { break };
            line.found_key(key & !MORE);
        }
        return line.send(&[Command::AutoTransmit(true)]).await;
    }
    let answers = collect(line).await;
    line.send(&[Command::AutoTransmit(true)]).await;
    if answers {
        // A key pressed just before that would stay in the buffer.
        collect(line).await;
    }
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
