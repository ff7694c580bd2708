//! Finding the display's speed without harm.
//!
//! At a wrong speed, harmless commands arrive as saves and locks. The type query, with no gap
//! between its two bytes, is harmless at every pair of standard speeds, so nothing else is sent
//! until it has been answered again and again.

use std::time::Duration;

use super::command::Command;
use super::listener::{ANSWER_TIME, is_key};
use super::profile::Profile;
use super::remote::Remote;
use super::speed;

/// More bytes than this in answer to one query are noise.
const MAX_BYTES_A_ROUND: usize = 6;
const MAX_BYTES: usize = MAX_BYTES_A_ROUND * 8;
const QUERIES: usize = 4;
/// The first query may be swallowed.
const ANSWERS: usize = QUERIES - 1;
/// One key from a slower display arrives as a burst of equal bytes, which at 1200 baud lasts this long.
const SLOWEST_BYTE: Duration = Duration::from_millis(9);
/// Half the time between the repeats of a held key.
const PROMPT: Duration = Duration::from_millis(100);

/// Most displays answer after 25 ms, and an adapter may keep the answer for 16 ms.
const USUAL_ANSWER_TIME: Duration = Duration::from_millis(50);
/// A serial server's greeting has no pause this long, and is waited out for `LONGEST_GREETING`.
const GREETING_GAP: Duration = Duration::from_millis(40);
const LONGEST_GREETING: Duration = Duration::from_secs(2);

/// The speeds in `first`, and then the other standard ones.
fn speeds(remote: &Remote, first: &[u32]) -> Vec<u32> {
    let is_ours_to_set = remote.transport.sets_speed();
    let others = speed::SCAN.into_iter().filter(|baud| is_ours_to_set && !first.contains(baud));
    first.iter().copied().chain(others).collect()
}

/// Tries every speed, and leaves the line at the one that answered, or else at the likeliest.
pub async fn scan(remote: &Remote, first: &[u32]) -> Option<u8> {
    for baud in speeds(remote, first) {
        remote.set_speed(baud).await;
        if let Some(id) = ask_type(remote).await {
            return Some(id);
        }
    }
    remote.set_speed(*first.first()?).await;
    None
}

/// Asks once more, after commands that give a mute display its voice back. They erase the glass, so
/// this is for when every speed has been silent.
pub async fn wake(remote: &Remote) -> Option<u8> {
    wake_within(remote, ANSWER_TIME).await
}

/// The same at the other speeds. It waits only briefly at each, so that silence is reported soon.
pub async fn wake_at_other_speeds(remote: &Remote) -> Option<u8> {
    for baud in speeds(remote, &[remote.baud()]).into_iter().skip(1) {
        remote.set_speed(baud).await;
        if let Some(id) = wake_within(remote, USUAL_ANSWER_TIME).await {
            return Some(id);
        }
    }
    None
}

async fn wake_within(remote: &Remote, timeout: Duration) -> Option<u8> {
    remote.send(if remote.is_i2c() { &[Command::AnswerOverI2c] } else { &WAKE_UP }).await;
    ask_type_within(remote, timeout).await
}

/// New firmware that was last used over I²C answers there until it is told otherwise, which
/// Remember must not save. Some old units answer nothing from a backlight command until a clear.
const WAKE_UP: [Command; 3] = [Command::Remember(false), Command::AnswerOverSerial, Command::Clear];

/// The display's id, if it answers at the line's present speed.
pub async fn ask_type(remote: &Remote) -> Option<u8> {
    ask_type_within(remote, ANSWER_TIME).await
}

async fn ask_type_within(remote: &Remote, timeout: Duration) -> Option<u8> {
    remote.lock().take_all_input();
    // Twice, since the first may only complete what an earlier speed left in the display.
    remote.send(&[Command::ReadType]).await;
    remote.pause(remote.byte_time() * 2).await;
    remote.send(&[Command::ReadType]).await;
    let mut heard = vec![remote.read_answer(timeout).await?];
    if remote.transport.is_relayed() {
        skip_greeting(remote, &mut heard).await;
    }

    ask_again(remote, &mut heard).await?;
    remote.pause(SLOWEST_BYTE).await;
    let asked_at = remote.free_at();
    let mut id = ask_again(remote, &mut heard).await?;
    let is_prompt = remote.free_at() < asked_at + remote.byte_time() * 3 + PROMPT;

    // Answers that are still on their way must not become keys.
    let end = remote.free_at() + ANSWER_TIME;
    while count(&heard, id) < QUERIES && heard.len() < MAX_BYTES {
        let left = end.saturating_duration_since(remote.free_at());
        let Some(byte) = remote.read_answer(left).await else { break };
        heard.push(byte);
    }
    if !is_prompt || count(&heard, id) < ANSWERS {
        id = tell_from_keys(remote, id, &mut heard).await?;
    }
    Some(id)
}

/// Reads until a pause, and keeps only the last bytes: a server speaks before the display does.
async fn skip_greeting(remote: &Remote, heard: &mut Vec<u8>) {
    let give_up = remote.now() + LONGEST_GREETING;
    while remote.now() < give_up
        && let Some(byte) = remote.read_answer(GREETING_GAP).await
    {
        heard.push(byte);
        heard.drain(..heard.len().saturating_sub(2));
    }
}

fn count(heard: &[u8], byte: u8) -> usize {
    heard.iter().filter(|&&other| other == byte).count()
}

/// Asks once more, and reads until a byte comes that was heard before.
async fn ask_again(remote: &Remote, heard: &mut Vec<u8>) -> Option<u8> {
    heard.extend(remote.lock().take_all_input().into_iter().filter(|&byte| is_key(byte)));
    if heard.len() > MAX_BYTES_A_ROUND * 2 {
        return None;
    }
    remote.send(&[Command::ReadType]).await;
    for _ in 0..MAX_BYTES_A_ROUND {
        let byte = remote.read_answer(ANSWER_TIME).await?;
        let repeats = heard.contains(&byte);
        heard.push(byte);
        if repeats && is_key(byte) {
            return Some(byte);
        }
    }
    None
}

/// A held key looks like a slow display's answers, but it goes on when the questions stop.
async fn tell_from_keys(remote: &Remote, likeliest: u8, heard: &mut Vec<u8>) -> Option<u8> {
    heard.extend(listen(remote).await);
    let unasked = listen(remote).await;
    let is_answer =
        |&byte: &u8| is_key(byte) && count(heard, byte) >= ANSWERS && !unasked.contains(&byte);
    let id = [likeliest].into_iter().chain(heard.iter().copied()).find(is_answer)?;
    heard.extend(unasked);
    Some(id)
}

/// All that comes in the time that an answer may take.
async fn listen(remote: &Remote) -> Vec<u8> {
    let end = remote.free_at() + ANSWER_TIME;
    let mut heard = Vec::new();
    while remote.free_at() < end && heard.len() < MAX_BYTES {
        heard.extend(remote.read_answer(end - remote.free_at()).await);
    }
    heard
}

/// Brings the display to the end of whatever command it is in the middle of. This starts nothing
/// harmful and prints one character at most, but only at the right speed.
pub async fn resynchronise(remote: &Remote, profile: &Profile) {
    /// The filler may be completing a save, which takes 10 ms a byte.
    const STEP: Duration = Duration::from_millis(20);
    remote.write(&[speed::lead_byte(profile.generation)]).await;
    for _ in 0..(profile.size.cells() / 2).max(25) {
        remote.pause(STEP).await;
        remote.send(&[Command::CursorLeft]).await;
    }
}
