//! A question that may hang, asked on a thread of its own.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

/// After this long without an answer, a disk, a file or a sensor is unknown.
pub const TIMEOUT: Duration = Duration::from_secs(1);
/// How long a new question is waited for. A healthy disk answers within it.
const MOMENT: Duration = Duration::from_millis(20);
/// A machine of 32 bits would run out of addresses with a few hundred of the usual size.
const STACK: usize = 256 << 10;

/// One time that the figures are wanted afresh.
#[derive(Default)]
pub struct Round {
    pub number: u64,
    /// Whether an answer that was wanted is still on its way.
    pub is_awaiting: bool,
}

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
    pub fn new(timeout: Duration, mut ask: impl FnMut() -> Option<T> + Send + 'static) -> Self {
        let ((questions, asked), (answered, answers)) = (channel(), channel());
        // Without a thread no question can be sent, and the figure is unknown.
        _ = std::thread::Builder::new()
            .stack_size(STACK)
            .spawn(move || asked.iter().try_for_each(|()| answered.send(ask())));
        Background { questions, answers, timeout, open_since: None, round: None, answer: None }
    }

    /// Asks once in each round, and does not wait. Several that are asked first share their moment.
    pub fn ask(&mut self, round: &Round) {
        self.receive(Duration::ZERO);
        let is_new_round = self.round.replace(round.number) != Some(round.number);
        if is_new_round && self.open_since.is_none() && self.questions.send(()).is_ok() {
            self.open_since = Some(Instant::now());
        }
    }

    /// The latest answer.
    pub fn get(&mut self, round: &mut Round) -> Option<T> {
        self.ask(round);
        if let Some(since) = self.open_since {
            self.receive(MOMENT.saturating_sub(since.elapsed()));
        }
        if self.is_overdue() {
            self.answer = None;
        } else {
            round.is_awaiting |= self.open_since.is_some();
        }
        self.answer.clone()
    }

    /// Whether a question is open.
    pub fn is_busy(&mut self) -> bool {
        self.receive(Duration::ZERO);
        self.open_since.is_some()
    }

    /// Whether a question is open, and has been given up.
    pub fn is_overdue(&self) -> bool {
        self.open_since.is_some_and(|since| since.elapsed() >= self.timeout)
    }

    fn receive(&mut self, time: Duration) {
        if let Ok(answer) = self.answers.recv_timeout(time) {
            self.answer = answer;
            self.open_since = None;
        }
    }
}
