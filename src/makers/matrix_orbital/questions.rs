//! Asking a display whose speed and id are known, and waiting for its answer.

use std::time::{Duration, Instant};

use super::command::Command;
use super::listener::{ANSWER_TIME, Listener, Shape};
use super::remote::Remote;

/// How long a display may stall before a request fails.
pub const TIMEOUT: Duration = Duration::from_secs(5);

pub const END_MARK: [Command; 2] = [Command::ReadType, Command::ReadType];

/// How a display has shown that it has carried out all that it was sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Answer,
    /// Some old units ignore queries from a backlight command until the next clear.
    KeyPollOnly,
}

/// Sends `commands` with an end mark, and notes that an answer of this shape is awaited.
pub async fn send(remote: &Remote, commands: &[Command], shape: Shape) {
    remote.send(&[commands, &END_MARK].concat()).await;
    let listener = &mut remote.stream().listener;
    listener.expect_polls(commands.iter().filter(|&command| *command == Command::PollKey).count());
    listener.await_answer(shape);
}

/// The answer to the last question sent, once all that are awaited have come.
pub async fn receive(remote: &Remote, timeout: Duration) -> Option<Vec<u8>> {
    listen(remote, remote.free_at() + timeout, |listener| !listener.is_awaiting()).await;
    let listener = &mut remote.stream().listener;
    let answer = std::mem::take(&mut listener.answers).pop().filter(|_| !listener.is_awaiting());
    listener.stop_waiting();
    answer
}

pub async fn ask(remote: &Remote, question: Command, shape: Shape) -> Option<Vec<u8>> {
    if remote.is_i2c() && shape == Shape::Identity {
        // These 16 bytes fill the display's read buffer, which leaves no room for an end mark.
        remote.send(&[question]).await;
        remote.pause(ANSWER_TIME).await;
        return Some(remote.fetch(16).await);
    }
    send(remote, &[question], shape).await;
    // A search of a full 1-Wire bus is answered with about 450 bytes.
    receive(remote, TIMEOUT + remote.byte_time() * 450).await
}

/// Waits until the display has carried out all that it was sent, and listens again. `commands` go
/// before each try, since a display that is writing its memory may take no byte.
pub async fn confirm(remote: &Remote, commands: &[Command], timeout: Duration) -> Option<Sign> {
    let signs = |listener: &Listener| (listener.marks, listener.empty_polls);
    let at_start = signs(&remote.stream().listener);
    let polls = || remote.stream().listener.polls;
    let polls_at_start = polls();
    let mut polls_at_try = polls_at_start;
    let give_up = remote.free_at() + timeout;
    let mut pause = ANSWER_TIME;
    let mut seen = at_start;
    send(remote, commands, Shape::Empty).await;
    let sign = loop {
        let until = (remote.free_at() + remote.byte_time() * 3 + pause).min(give_up);
        listen(remote, until, |listener| signs(listener) != seen).await;
        let before = std::mem::replace(&mut seen, signs(&remote.stream().listener));
        // Polls that come together may be from before a stall. One more, after another try, shows
        // that it skipped the mark between.
        let skips_marks = polls_at_start < polls_at_try && polls_at_try < polls();
        if !remote.stream().listener.is_awaiting() {
            break Some(Sign::Answer);
        } else if remote.now() >= give_up {
            break (seen.0 > at_start.0).then_some(Sign::Answer);
        } else if seen != before {
            pause = ANSWER_TIME;
        } else if seen.0 > at_start.0 || (seen != at_start && skips_marks) {
            // It has spoken and fallen silent again, so the other tries never reached it.
            let now = remote.now();
            remote.stream().listener.presume_lost(now);
            break Some(if seen.0 > at_start.0 { Sign::Answer } else { Sign::KeyPollOnly });
        } else {
            pause = (pause * 2).min(ANSWER_TIME * 3);
            polls_at_try = polls();
            remote.stream().listener.expect_fragment(true);
            send(remote, commands, Shape::Empty).await;
        }
    };
    let listener = &mut remote.stream().listener;
    listener.stop_waiting();
    listener.answers.clear();
    listener.expect_fragment(false);
    sign
}

/// Has the listener sort what comes, until `is_over` or the deadline.
pub async fn listen(remote: &Remote, deadline: Instant, is_over: impl Fn(&Listener) -> bool) {
    remote.lock().job_is_waiting = true;
    if remote.is_i2c() {
        while remote.now() < deadline && !is_over(&remote.stream().listener) {
            let bytes = remote.fetch(1).await;
            let input = if bytes == [0] { &[] } else { &bytes[..] };
            remote.stream().hear(&mut remote.lock(), input, None);
        }
    } else {
        let has_heard = |wire: &mut _| {
            let mut stream = remote.stream();
            stream.hear_input(wire);
            is_over(&stream.listener)
        };
        remote.wait(deadline, has_heard).await;
    }
    remote.lock().job_is_waiting = false;
}
