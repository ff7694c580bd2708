//! Conversations: exchanges of several steps, written as `async` functions so that they read from
//! top to bottom. There is no runtime. The driver polls the one conversation when bytes come or its
//! time is up, and all that it can await is the wire's clock and input.

use std::future::poll_fn;
use std::pin::Pin;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll, Waker};
use std::time::{Duration, Instant};

use super::wire::{Action, Wire};

/// The link answers a read at once, unless it has failed or the display is too busy to acknowledge.
const LONGEST_READ: Duration = Duration::from_secs(3);

pub struct Conversation<T>(Pin<Box<dyn Future<Output = T> + Send>>);

impl<T> Conversation<T> {
    pub fn new(steps: impl Future<Output = T> + Send + 'static) -> Self {
        Conversation(Box::pin(steps))
    }

    /// Goes on as far as it can. It gives the result once, and must then be dropped.
    pub fn advance(&mut self) -> Option<T> {
        match self.0.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(result) => Some(result),
            Poll::Pending => None,
        }
    }
}

/// One conversation can be a step of another.
impl<T> Future for Conversation<T> {
    type Output = T;

    fn poll(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<T> {
        self.0.as_mut().poll(context)
    }
}

/// A value that a conversation shares with whoever started it. They take turns, so the lock never
/// waits, but it must not be taken twice in one statement.
#[derive(Default)]
pub struct SharedCell<T>(Arc<Mutex<T>>);

impl<T> SharedCell<T> {
    pub fn new(value: T) -> Self {
        SharedCell(Arc::new(Mutex::new(value)))
    }

    pub fn lock(&self) -> MutexGuard<'_, T> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<T> Clone for SharedCell<T> {
    fn clone(&self) -> Self {
        SharedCell(self.0.clone())
    }
}

pub type SharedWire = SharedCell<Wire>;

impl SharedWire {
    pub fn now(&self) -> Instant {
        self.lock().now()
    }

    pub fn baud(&self) -> u32 {
        self.lock().pacing().baud()
    }

    pub fn byte_time(&self) -> Duration {
        self.lock().byte_time()
    }

    /// When all that was sent will have reached the display, and now at the earliest.
    pub fn free_at(&self) -> Instant {
        let wire = self.lock();
        wire.free_at().max(wire.now())
    }

    /// Waits until `is_over`, which is asked in every turn, or until the deadline.
    pub async fn wait(&self, deadline: Instant, mut is_over: impl FnMut(&mut Wire) -> bool) {
        poll_fn(|_| {
            let mut wire = self.lock();
            if is_over(&mut wire) || wire.now() >= deadline {
                return Poll::Ready(());
            }
            wire.wake_by(deadline);
            Poll::Pending
        })
        .await;
    }

    /// Waits until every transaction has been carried out.
    pub async fn flush(&self) {
        poll_fn(|_| if self.lock().is_flushed() { Poll::Ready(()) } else { Poll::Pending }).await;
    }

    /// Waits until all that was sent has arrived, and then for this long.
    pub async fn pause(&self, time: Duration) {
        self.flush().await;
        self.wait(self.free_at() + time, |_| false).await;
    }

    pub async fn set_speed(&self, baud: u32) {
        self.pause(Duration::ZERO).await;
        self.lock().set_speed(baud);
    }

    /// Up to `count` bytes: fewer if the rest has not come by the deadline.
    pub async fn take_input(&self, count: usize, deadline: Instant) -> Vec<u8> {
        self.wait(deadline, |wire| wire.input_len() >= count).await;
        self.lock().take_input(count)
    }

    /// Has `queue` queue transactions, again and again until all have been carried out. The
    /// wire gives up a bus on which they keep failing.
    pub async fn deliver(&self, mut queue: impl FnMut(&mut Wire)) {
        loop {
            let losses = self.lock().losses();
            queue(&mut self.lock());
            self.pause(Duration::ZERO).await;
            if self.lock().losses() == losses {
                return;
            }
        }
    }

    /// Reads from a bus, which then rests for this long. A read that fails gives nothing.
    pub async fn read(&self, count: usize, rest: Duration) -> Vec<u8> {
        let losses = self.lock().losses();
        self.lock().transact(Action::Read(count), rest);
        let is_over = |wire: &mut Wire| wire.input_len() >= count || wire.losses() != losses;
        self.wait(self.free_at() + LONGEST_READ, is_over).await;
        self.lock().take_input(count)
    }
}
