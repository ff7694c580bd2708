//! Operations that are events and not state, such as an output's change. Each is sent once, in order.

use std::collections::VecDeque;

use super::events::QueuedId;
use crate::device::{Device, Operation, Wire};

struct Queued {
    operation: Operation,
    /// It has also been sent out of its turn, past a job or raw bytes.
    went_early: bool,
}

#[derive(Default)]
pub struct Queue {
    waiting: VecDeque<Queued>,
    sent: u64,
}

impl Queue {
    pub fn push(&mut self, operation: Operation) -> QueuedId {
        self.waiting.push_back(Queued { operation, went_early: false });
        QueuedId(self.pushed())
    }

    pub fn front(&self) -> Option<&Operation> {
        self.waiting.front().map(|queued| &queued.operation)
    }

    /// The front has been sent.
    pub fn pop(&mut self) -> QueuedId {
        self.sent += u64::from(self.waiting.pop_front().is_some());
        QueuedId(self.sent)
    }

    pub fn len(&self) -> usize {
        self.waiting.len()
    }

    pub fn pushed(&self) -> u64 {
        self.sent + self.waiting.len() as u64
    }

    pub fn sent(&self) -> u64 {
        self.sent
    }

    pub fn has_off(&self) -> bool {
        let is_off =
            |queued: &Queued| matches!(queued.operation, Operation::Output { on: false, .. });
        self.waiting.iter().any(is_off)
    }

    /// Whether an "off" could go out of its turn: no "on" for that output waits before it.
    pub fn has_early_off(&self) -> bool {
        self.next_early_off().is_some()
    }

    fn next_early_off(&self) -> Option<usize> {
        let mut going_on = Vec::new();
        self.waiting.iter().position(|queued| match queued.operation {
            Operation::Output { number, on: true } => {
                going_on.push(number);
                false
            }
            Operation::Output { number, .. } => !queued.went_early && !going_on.contains(&number),
            _ => false,
        })
    }

    /// Sends each such "off", until the device refuses one. They stay in the queue and are sent again
    /// in their turn, since a busy display may miss them.
    pub fn send_offs_early(&mut self, device: &mut dyn Device, wire: &mut Wire) {
        while let Some(queued) = self.next_early_off().and_then(|at| self.waiting.get_mut(at))
            && device.extras().is_some_and(|extras| extras.send_urgent(wire, &queued.operation))
        {
            queued.went_early = true;
        }
    }
}
