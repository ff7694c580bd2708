//! Where each cell of the glass lies in the controller's memory.

use crate::device::{OptionError, Size, Stretch};

/// In two-line mode the memory is two lines of this length, and each runs on into the other.
const LINE_LENGTH: u8 = 40;
const SECOND_LINE: u8 = 0x40;

/// The two rows of one controller, on a glass that has two. A single controller is the upper.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Half {
    Upper,
    Lower,
}

pub struct Layout {
    pub has_two_lines: bool,
    pub has_two_controllers: bool,
    /// The cells fall into parts of this length: rows, or the halves of a 16×1.
    part: u8,
    /// Each part's first address. A second controller has the same ones.
    starts: Vec<u8>,
}

impl Layout {
    pub fn new(size: Size, is_one_line: bool) -> Result<Layout, OptionError> {
        let Size { columns, rows } = size;
        let (part, starts) = match (columns, rows) {
            (16, 1) if !is_one_line => (8, vec![0, SECOND_LINE]),
            (_, 1) => (columns, vec![0]),
            _ if is_one_line => {
                return Err(OptionError(
                    "--wiring one-line is for a single row; add --size 16x1".to_owned(),
                ));
            }
            (_, 2) => (columns, vec![0, SECOND_LINE]),
            (..=20, 4) => (columns, vec![0, SECOND_LINE, columns, SECOND_LINE + columns]),
            _ => {
                return Err(OptionError(format!(
                    "one HD44780 cannot show {size}; give --size with 1 or 2 rows of up to 40 \
                     columns, or with 4 rows of up to 20. A 40x4 has two, and needs GPIO lines with \
                     --wiring e2=LINE"
                )));
            }
        };
        Ok(Layout { has_two_lines: starts.len() > 1, has_two_controllers: false, part, starts })
    }

    pub fn of_two_controllers(size: Size, is_one_line: bool) -> Result<Layout, OptionError> {
        if size.rows != 4 || is_one_line {
            return Err(OptionError(
                "--wiring e2 is for a display of four rows with two controllers; leave it out, or \
                 give --size 40x4"
                    .to_owned(),
            ));
        }
        Ok(Layout { has_two_controllers: true, ..Layout::new(Size { rows: 2, ..size }, false)? })
    }

    fn cells_of_a_controller(&self) -> usize {
        usize::from(self.part) * self.starts.len()
    }

    pub fn half(&self, cell: usize) -> Half {
        if cell < self.cells_of_a_controller() { Half::Upper } else { Half::Lower }
    }

    pub fn address(&self, cell: usize) -> u8 {
        let part = usize::from(self.part);
        self.starts[cell / part % self.starts.len()] + (cell % part) as u8
    }

    /// The parts, in the order in which the address counter passes them.
    pub fn path(&self) -> Vec<Stretch> {
        if !self.has_two_controllers {
            return self.path_of_a_controller();
        }
        let mut path = Vec::new();
        for offset in [0, self.cells_of_a_controller()] {
            for Stretch { cells, flows_on } in self.path_of_a_controller() {
                // No counter runs on into the other controller.
                let flows_on = flows_on && cells.end < self.cells_of_a_controller();
                path.push(Stretch { cells: offset + cells.start..offset + cells.end, flows_on });
            }
        }
        path
    }

    fn path_of_a_controller(&self) -> Vec<Stretch> {
        let mut parts: Vec<(usize, u8)> = self.starts.iter().copied().enumerate().collect();
        parts.sort_by_key(|part| part.1);
        let stretch = |(number, start): (usize, u8)| {
            let (length, end) = (usize::from(self.part), start + self.part);
            let ends_line = self.has_two_lines && end % SECOND_LINE == LINE_LENGTH;
            let flows_on = ends_line || self.starts.contains(&end);
            Stretch { cells: number * length..(number + 1) * length, flows_on }
        };
        parts.into_iter().map(stretch).collect()
    }
}
