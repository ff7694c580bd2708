//! Finding the display's speed without harm.
//!
//! At a wrong speed, harmless commands arrive as saves and locks. The type query, with no gap
//! between its two bytes, is harmless at every pair of standard speeds, so nothing else is sent
//! until it has been answered again and again.

use std::time::Duration;

use super::keypad::is_key;
use super::line::{ANSWER_TIME, Line};
use crate::protocol::{Command, Profile, Transport, speed};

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

/// Tries `first`, then the standard speeds, and leaves the line at the one that answered.
pub async fn scan(line: &Line, first: &[u32]) -> Option<u8> {
    let mut speeds = first.to_vec();
    if line.wire().transport == Transport::Serial {
        speeds.extend(speed::SCAN.iter().filter(|baud| !first.contains(baud)));
    }
    // A command that was cut short swallows the first queries, so the likeliest gets another try.
    speeds.extend(first.first());
    for baud in speeds {
        line.set_speed(baud).await;
        if let Some(id) = ask_type(line).await {
            return Some(id);
        }
    }
    None
}

/// The display's id, if it answers at the line's present speed.
pub async fn ask_type(line: &Line) -> Option<u8> {
    let earlier = line.take_input();
    // Twice, since the first may only complete what an earlier speed left in the display.
    line.send(&[Command::ReadType]).await;
    line.pause(line.byte_time() * 2).await;
    line.send(&[Command::ReadType]).await;
    let mut heard = vec![line.read_answer(ANSWER_TIME).await?];

    ask_again(line, &mut heard).await?;
    line.pause(SLOWEST_BYTE).await;
    let asked_at = line.free_at();
    let mut id = ask_again(line, &mut heard).await?;
    let is_prompt = line.free_at() < asked_at + line.byte_time() * 3 + PROMPT;

    // Answers that are still on their way must not become keys.
    while count(&heard, id) < QUERIES && heard.len() < MAX_BYTES {
        let Some(byte) = line.read_answer(ANSWER_TIME).await else { break };
        heard.push(byte);
    }
    if !is_prompt || count(&heard, id) < ANSWERS {
        id = tell_from_keys(line, id, &mut heard).await?;
    }
    let keys = earlier.into_iter().chain(heard).filter(|&byte| byte != id && is_key(byte));
    keys.for_each(|key| line.found_key(key));
    Some(id)
}

fn count(heard: &[u8], byte: u8) -> usize {
    heard.iter().filter(|&&other| other == byte).count()
}

/// Asks once more, and reads until a byte comes that was heard before.
async fn ask_again(line: &Line, heard: &mut Vec<u8>) -> Option<u8> {
    heard.extend(line.take_input().into_iter().filter(|&byte| is_key(byte)));
    if heard.len() > MAX_BYTES_A_ROUND * 2 {
        return None;
    }
    line.send(&[Command::ReadType]).await;
    for _ in 0..MAX_BYTES_A_ROUND {
        let byte = line.read_answer(ANSWER_TIME).await?;
        let repeats = heard.contains(&byte);
        heard.push(byte);
        if repeats && is_key(byte) {
            return Some(byte);
        }
    }
    None
}

/// A held key looks like a slow display's answers, but it goes on when the questions stop.
async fn tell_from_keys(line: &Line, likeliest: u8, heard: &mut Vec<u8>) -> Option<u8> {
    heard.extend(listen(line).await);
    let unasked = listen(line).await;
    let is_answer =
        |&byte: &u8| is_key(byte) && count(heard, byte) >= ANSWERS && !unasked.contains(&byte);
    let id = [likeliest].into_iter().chain(heard.iter().copied()).find(is_answer)?;
    heard.extend(unasked);
    Some(id)
}

/// All that comes in the time that an answer may take.
async fn listen(line: &Line) -> Vec<u8> {
    let end = line.free_at() + ANSWER_TIME;
    let mut heard = Vec::new();
    while line.free_at() < end && heard.len() < MAX_BYTES {
        heard.extend(line.read_answer(end - line.free_at()).await);
    }
    heard
}

/// Brings the display to the end of whatever command it is in the middle of. This starts nothing
/// harmful and prints one character at most, but only at the right speed.
pub async fn resynchronise(line: &Line, profile: &Profile) {
    /// The filler may be completing a save, which takes 10 ms a byte.
    const STEP: Duration = Duration::from_millis(20);
    line.write(&[speed::lead_byte(profile.generation)]).await;
    for _ in 0..(profile.size.cells() / 2).max(25) {
        line.pause(STEP).await;
        line.send(&[Command::CursorLeft]).await;
    }
}
