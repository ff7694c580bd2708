//! One direction of an 8N1 serial line, bit by bit where the two speeds differ.

use std::collections::VecDeque;

/// Nanoseconds since the display was made.
pub type Time = u64;

pub const SECOND: Time = 1_000_000_000;

const MAX_FRAMES: usize = 1 << 16;

/// A sample that falls exactly on an edge reads the earlier bit, whatever the rounding.
const SAMPLE_LEAD: Time = 20;

fn half_bits(count: u64, baud: u32) -> Time {
    count * SECOND / (2 * u64::from(baud.max(1)))
}

pub fn frame_time(baud: u32) -> Time {
    half_bits(20, baud)
}

#[derive(Clone, Copy)]
struct Frame {
    start: Time,
    baud: u32,
    byte: u8,
}

impl Frame {
    fn bit_start(self, bit: u64) -> Time {
        self.start + half_bits(2 * bit, self.baud)
    }

    fn end(self) -> Time {
        self.bit_start(10)
    }

    /// Bit 0 is the start bit, and bit 9 the stop bit.
    fn is_high(self, bit: u64) -> bool {
        bit > 8 || (bit > 0 && self.byte >> (bit - 1) & 1 != 0)
    }

    fn falling_edge(self, from: Time) -> Option<Time> {
        (0..9)
            .filter(|&bit| !self.is_high(bit) && (bit == 0 || self.is_high(bit - 1)))
            .map(|bit| self.bit_start(bit))
            .find(|&edge| edge >= from)
    }
}

/// What a receiver makes of the line.
#[derive(Clone, Copy)]
pub struct Received {
    pub at: Time,
    pub byte: u8,
    /// Whether the stop bit was there.
    pub framed: bool,
}

#[derive(Default)]
pub struct Line {
    frames: VecDeque<Frame>,
    /// The receiver looks for a start bit from here on.
    listening_from: Time,
}

impl Line {
    /// Queues a byte behind those on their way. False if there are too many.
    pub fn send(&mut self, at: Time, baud: u32, byte: u8) -> bool {
        let fits = self.frames.len() < MAX_FRAMES;
        if fits && baud != 0 {
            let start = at.max(self.free_at());
            self.frames.push_back(Frame { start, baud, byte });
        }
        fits
    }

    pub fn free_at(&self) -> Time {
        self.frames.back().map_or(0, |frame| frame.end())
    }

    pub fn backlog(&self) -> usize {
        self.frames.len()
    }

    /// When the first byte that is unfinished at `now` ends.
    pub fn next_end(&self, now: Time) -> Option<Time> {
        self.unfinished(now).map(Frame::end)
    }

    pub fn clear(&mut self) {
        *self = Line::default();
    }

    /// Drops what has not been sent in full by `now`.
    pub fn cut(&mut self, now: Time) {
        self.frames.truncate(self.frames.partition_point(|frame| frame.end() <= now));
    }

    /// The next byte at this speed, provided that nothing more is sent before its time.
    pub fn peek(&self, baud: u32) -> Option<Received> {
        if baud == 0 {
            return None;
        }
        let mut from = self.listening_from;
        for frame in &self.frames {
            while let Some(edge) = frame.falling_edge(from) {
                if edge == frame.start && frame.baud.abs_diff(baud) <= baud / 28 {
                    return Some(Received { at: frame.end(), byte: frame.byte, framed: true });
                }
                let middle = |bit: u64| edge + half_bits(2 * bit + 1, baud);
                let is_high = |bit| self.is_high(middle(bit).saturating_sub(SAMPLE_LEAD).max(edge));
                if !is_high(0) {
                    return Some(Received {
                        at: middle(9).max(edge + 1),
                        byte: (0..8).map(|bit| u8::from(is_high(bit + 1)) << bit).sum(),
                        framed: is_high(9),
                    });
                }
                // Too short for a start bit.
                from = middle(0).max(edge + 1);
            }
        }
        None
    }

    /// Takes the next byte, if it is complete by `now`.
    pub fn take(&mut self, baud: u32, now: Time) -> Option<Received> {
        let next = self.peek(baud);
        let due = next.filter(|next| next.at <= now);
        match next {
            Some(next) if next.at <= now => self.forget(next.at),
            Some(_) => {}
            None => self.forget(now),
        }
        due
    }

    fn forget(&mut self, until: Time) {
        self.listening_from = self.listening_from.max(until);
        while self.frames.front().is_some_and(|frame| frame.end() <= until) {
            self.frames.pop_front();
        }
    }

    fn unfinished(&self, at: Time) -> Option<Frame> {
        let index = self.frames.partition_point(|frame| frame.end() <= at);
        self.frames.get(index).copied()
    }

    fn is_high(&self, at: Time) -> bool {
        match self.unfinished(at) {
            Some(frame) if frame.start <= at => {
                frame.is_high((at - frame.start) * u64::from(frame.baud) / SECOND)
            }
            _ => true,
        }
    }
}
