//! What text does to a screen, as plainly as it can be said.

#[derive(Clone, Debug)]
pub struct Grid {
    pub cells: Vec<Vec<char>>,
    /// The whole line of each row that scrolls sideways.
    pub long: Vec<Option<Vec<char>>>,
    /// Each counts from 0, and may stand one past the end.
    pub column: usize,
    pub row: usize,
}

/// What a writer can put into a stream.
#[derive(Clone, Copy, Debug)]
pub enum Token {
    Char(char),
    Colour,
    Home,
    EraseLine,
}

impl Token {
    pub fn bytes(self) -> Vec<u8> {
        match self {
            // As Latin-1, which is the byte that starts a command.
            Token::Char('þ') => vec![0xfe],
            Token::Char('\u{e000}') => vec![0],
            Token::Char(c) => c.to_string().into_bytes(),
            Token::Colour => b"\x1b[1;31m".to_vec(),
            Token::Home => b"\x1b[H".to_vec(),
            Token::EraseLine => b"\x1b[K".to_vec(),
        }
    }
}

pub fn trimmed(cells: &[char]) -> String {
    cells.iter().collect::<String>().trim_end_matches(' ').to_owned()
}

impl Grid {
    pub fn new(columns: usize, rows: usize) -> Grid {
        Grid { cells: vec![vec![' '; columns]; rows], long: vec![None; rows], column: 0, row: 0 }
    }

    pub fn columns(&self) -> usize {
        self.cells[0].len()
    }

    pub fn rows(&self) -> usize {
        self.cells.len()
    }

    pub fn clear(&mut self) {
        *self = Grid::new(self.columns(), self.rows());
    }

    pub fn is_blank(&self) -> bool {
        self.cells.concat().iter().all(|&c| c == ' ') && self.long.iter().all(Option::is_none)
    }

    pub fn text(&self) -> String {
        self.cells.iter().map(|row| trimmed(row) + "\n").collect()
    }

    /// Counts from 1.
    pub fn cursor(&self) -> (usize, usize) {
        ((self.column + 1).min(self.columns()), (self.row + 1).min(self.rows()))
    }

    /// What falls outside is clipped.
    pub fn paint(&mut self, column: usize, row: usize, cells: &[char]) {
        for (column, &c) in (column..self.columns()).zip(cells) {
            if row < self.rows() {
                (self.cells[row][column], self.long[row]) = (c, None);
            }
        }
    }

    pub fn set_row(&mut self, row: usize, line: &str) {
        let line: Vec<char> = line.trim_end_matches(' ').chars().collect();
        self.cells[row].fill(' ');
        self.long[row] = None;
        self.paint(0, row, &line);
        self.long[row] = (line.len() > self.columns()).then_some(line);
    }

    fn scroll_if_owed(&mut self, autoscroll: bool) {
        if self.row == self.rows() && autoscroll {
            self.cells.rotate_left(1);
            self.long.rotate_left(1);
            self.row -= 1;
            self.set_row(self.row, "");
        }
    }

    fn newline(&mut self, autoscroll: bool) {
        self.scroll_if_owed(autoscroll);
        (self.column, self.row) = (0, (self.row + 1).min(self.rows()));
    }

    pub fn take(&mut self, token: Token, wrap: bool, autoscroll: bool) {
        match token {
            Token::Colour => {}
            Token::Home => (self.column, self.row) = (0, 0),
            Token::EraseLine => self.paint(self.column, self.row, &[' '; 40]),
            Token::Char('\x0c') => self.clear(),
            Token::Char('\n') => self.newline(autoscroll),
            Token::Char('\r') => self.column = 0,
            Token::Char('\x08') => self.column = self.column.saturating_sub(1),
            Token::Char('\t') => {
                self.scroll_if_owed(autoscroll);
                self.column = (self.column / 8 * 8 + 8).min(self.columns());
            }
            Token::Char(_) if self.column == self.columns() && !wrap => {}
            Token::Char(c) => {
                if self.column == self.columns() {
                    self.newline(autoscroll);
                }
                self.scroll_if_owed(autoscroll);
                if self.row < self.rows() {
                    self.paint(self.column, self.row, &[c]);
                    self.column += 1;
                }
            }
        }
    }
}
