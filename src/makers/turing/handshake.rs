//! Getting a screen out of a rectangle that was cut short, and finding out which it is.

use std::time::Duration;

use super::command::{self, Firmware, GLASS, Revision};
use crate::device::{NotFound, SharedWire};

const ANSWER_TIME: Duration = Duration::from_millis(200);
/// A pty takes bytes long before they are read, so there the answer comes behind the filler's end.
const ANSWER_TIME_AFTER_FILLER: Duration = Duration::from_millis(500);
/// Keeps a command apart from the filler, on a link that joins writes.
const GAP: Duration = Duration::from_millis(150);
/// A screen that must answer is asked this often after the filler.
const TRIES: usize = 3;

/// A screen that answers is in no rectangle. One that does not may be, or may be a revision A that
/// never answers, so it gets the filler for a whole frame.
pub async fn greet(wire: &SharedWire, revision: Revision) -> Result<Firmware, NotFound> {
    wire.lock().let_link_pace();
    if let Some(verdict) = ask(wire, revision, ANSWER_TIME).await {
        return verdict;
    }
    wire.lock().write(&command::filler(GLASS.width * GLASS.height));
    wire.pause(GAP).await;
    if revision == Revision::A {
        return ask(wire, revision, ANSWER_TIME).await.unwrap_or(Ok(Firmware::A));
    }
    for _ in 0..TRIES {
        if let Some(verdict) = ask(wire, revision, ANSWER_TIME_AFTER_FILLER).await {
            return verdict;
        }
    }
    Err(NotFound::Unusable(
        "nothing answers as a turing-b does; replug the screen, or try --model turing-a".to_owned(),
    ))
}

/// None if no screen's answer has come.
async fn ask(
    wire: &SharedWire,
    revision: Revision,
    patience: Duration,
) -> Option<Result<Firmware, NotFound>> {
    let hello = revision.hello();
    wire.lock().take_all_input();
    wire.lock().write(&hello);
    wire.flush().await;
    let answer = wire.take_input(hello.len(), wire.now() + patience).await;
    let too_large = |inches: u8| {
        Some(Err(NotFound::Unusable(format!(
            "this is a UsbMonitor of {inches} inches; lcdfs drives only those of 3.5"
        ))))
    };
    match (revision, &answer[..]) {
        (Revision::A, [1, 1, 1, 1, 1, 1]) => Some(Ok(Firmware::A)),
        (Revision::A, [2, 2, 2, 2, 2, 2]) => too_large(5),
        (Revision::A, [3, 3, 3, 3, 3, 3]) => too_large(7),
        (Revision::B, &[ref start @ .., _, version, _, _]) if *start == hello[..6] => {
            Some(Ok(Firmware::B { version }))
        }
        _ => None,
    }
}
