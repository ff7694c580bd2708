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
const CONFIRMATIONS: usize = 2;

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
    let mut heard = line.take_input();
    // Twice, since the first may only complete what an earlier speed left in the display.
    line.send(&[Command::ReadType]).await;
    line.pause(line.byte_time() * 2).await;
    line.send(&[Command::ReadType]).await;
    let mut candidates = vec![line.read_answer(ANSWER_TIME).await?];

    let mut id = None;
    for _ in 0..CONFIRMATIONS {
        candidates.extend(line.take_input().into_iter().filter(|&byte| is_key(byte)));
        if candidates.len() > MAX_BYTES_A_ROUND * 2 {
            return None;
        }
        line.send(&[Command::ReadType]).await;
        id = Some(hear_again(line, &mut candidates).await?);
    }
    let id = id?;
    heard.extend(candidates);

    // Answers that are still on their way must not become keys.
    let mut owed =
        (2 + CONFIRMATIONS).saturating_sub(heard.iter().filter(|&&byte| byte == id).count());
    while owed > 0 && heard.len() < MAX_BYTES_A_ROUND * 8 {
        let Some(byte) = line.read_answer(ANSWER_TIME).await else { break };
        owed -= usize::from(byte == id);
        heard.push(byte);
    }
    heard
        .into_iter()
        .filter(|&byte| byte != id && is_key(byte))
        .for_each(|key| line.found_key(key));
    Some(id)
}

/// Reads until a byte comes that was heard before.
async fn hear_again(line: &Line, heard: &mut Vec<u8>) -> Option<u8> {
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
