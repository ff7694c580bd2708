//! A question that may hang, asked on a thread of its own.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

/// How long a new question is waited for. A healthy disk answers within it.
const MOMENT: Duration = Duration::from_millis(20);

/// It has one thread and one open question at most, however long that hangs.
pub struct Background<T> {
    questions: Sender<()>,
    answers: Receiver<Option<T>>,
    /// The last answer stands for this long while the next is awaited.
    timeout: Duration,
    open_since: Option<Instant>,
    round: Option<u64>,
    answer: Option<T>,
}

impl<T: Clone + Send + 'static> Background<T> {
    pub fn new(timeout: Duration, ask: impl Fn() -> Option<T> + Send + 'static) -> Background<T> {
        let ((questions, asked), (answered, answers)) = (channel(), channel());
        // Without a thread no question can be sent, and the figure is unknown.
        _ = std::thread::Builder::new()
            .spawn(move || asked.iter().try_for_each(|()| answered.send(ask())));
        Background { questions, answers, timeout, open_since: None, round: None, answer: None }
    }

    /// The latest answer. It asks again once in each `round`.
    pub fn get(&mut self, round: u64) -> Option<T> {
        self.receive(Duration::ZERO);
        let is_new_round = self.round.replace(round) != Some(round);
        if is_new_round && self.open_since.is_none() && self.questions.send(()).is_ok() {
            self.open_since = Some(Instant::now());
            self.receive(MOMENT);
        }
        if self.open_since.is_some() && !self.is_awaited() {
            self.answer = None;
        }
        self.answer.clone()
    }

    /// Whether a question is open, and has not been given up.
    pub fn is_awaited(&self) -> bool {
        self.open_since.is_some_and(|since| since.elapsed() < self.timeout)
    }

    fn receive(&mut self, time: Duration) {
        if let Ok(answer) = self.answers.recv_timeout(time) {
            self.answer = answer;
            self.open_since = None;
        }
    }
}
