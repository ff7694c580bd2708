//! The cells that the display has acknowledged. No report announces a restart, so some of them are
//! read back to tell of one.

use super::command::{CLEAR, FIRST_ROW, Request, SECOND_ROW, TEXT};
use crate::device::Size;

/// How many cells one reading gives.
const WIDTH: usize = 8;

#[derive(Default)]
pub struct Mirror {
    columns: usize,
    /// None where the code is not known.
    cells: Vec<Option<u8>>,
    /// The last cell that was given more than a blank.
    newest: usize,
}

/// A place to read, and what it holds unless the display has restarted.
pub struct Sample {
    pub address: u8,
    codes: Vec<Option<u8>>,
}

impl Sample {
    /// Blanks prove little, since a start-up screen has many.
    pub fn has_text(&self) -> bool {
        self.codes.iter().any(is_text)
    }

    /// Old firmware leaves the address out of its reply.
    pub fn matches(&self, reply: &[u8]) -> bool {
        let agrees = |(read, known): (&u8, &Option<u8>)| known.is_none_or(|code| code == *read);
        reply.last_chunk::<WIDTH>().is_some_and(|read| read.iter().zip(&self.codes).all(agrees))
    }
}

fn is_text(code: &Option<u8>) -> bool {
    code.is_some_and(|code| code != b' ')
}

impl Mirror {
    pub fn new(size: Size) -> Mirror {
        Mirror { columns: size.columns.into(), cells: vec![None; size.cells()], newest: 0 }
    }

    pub fn forget_all(&mut self) {
        self.cells.fill(None);
    }

    /// The first cell that a request writes, and the codes.
    fn written_by(&self, request: &Request) -> (usize, Vec<u8>) {
        match (request.command(), request.data()) {
            (CLEAR, _) => (0, vec![b' '; self.cells.len()]),
            (FIRST_ROW, codes) => (0, codes.to_vec()),
            (SECOND_ROW, codes) => (self.columns, codes.to_vec()),
            (TEXT, [column, row, codes @ ..]) => {
                (usize::from(*row) * self.columns + usize::from(*column), codes.to_vec())
            }
            _ => (0, Vec::new()),
        }
    }

    /// The display has carried `request` out.
    pub fn note(&mut self, request: &Request) {
        let (first, codes) = self.written_by(request);
        for ((index, cell), code) in self.cells.iter_mut().enumerate().skip(first).zip(codes) {
            *cell = Some(code);
            if is_text(cell) {
                self.newest = index;
            }
        }
    }

    /// The display may or may not have carried `request` out.
    pub fn doubt(&mut self, request: &Request) {
        let (first, codes) = self.written_by(request);
        self.cells.iter_mut().skip(first).take(codes.len()).for_each(|cell| *cell = None);
    }

    /// The cells that are least likely to be the same on the start-up screen: the newest text, or
    /// else the most, or else the middle of the top row. None if no cell is known.
    pub fn sample(&self) -> Option<Sample> {
        let spare = self.columns.checked_sub(WIDTH)?;
        let rows = self.cells.len() / self.columns;
        let places = (0..rows).rev().flat_map(|row| [0, spare, spare / 2].map(|left| (row, left)));
        let samples = places.filter_map(|(row, left)| {
            let first = row * self.columns + left;
            let codes = self.cells.get(first..first + WIDTH)?.to_vec();
            let has_newest = codes.get(self.newest.wrapping_sub(first)).is_some_and(is_text);
            let rank = (has_newest, codes.iter().filter(|code| is_text(code)).count());
            // The rows share the addresses from 0x80 on evenly.
            let address = (0x80 + row * 0x80 / rows + left) as u8;
            codes.iter().any(Option::is_some).then_some((rank, Sample { address, codes }))
        });
        samples.max_by_key(|(rank, _)| *rank).map(|(_, sample)| sample)
    }
}
