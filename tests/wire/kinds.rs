//! Seeded workloads of the same eight kinds, for any size, on which nothing was tuned by name.

use support::workloads::{Dice, Frame};

const FRAMES: usize = 120;

pub struct Maker {
    dice: Dice,
    columns: usize,
    rows: usize,
}

pub type Kind = fn(&mut Maker) -> Vec<Frame>;

pub const ALL: [(&str, Kind); 8] = [
    ("clock", Maker::clock),
    ("dashboard", Maker::dashboard),
    ("menu", Maker::menu),
    ("marquee", Maker::marquee),
    ("logtail", Maker::logtail),
    ("pages", Maker::pages),
    ("bars", Maker::bars),
    ("spectrum", Maker::spectrum),
];

impl Maker {
    pub fn new(seed: u64, columns: usize, rows: usize) -> Maker {
        Maker { dice: Dice(seed), columns, rows }
    }

    fn words(&mut self, length: usize) -> String {
        const WORDS: &str = "up disk job link backup of sensor 42 Queue 7% mail ok 1080 restart";
        let words: Vec<&str> = WORDS.split(' ').collect();
        let mut text = String::new();
        while text.len() < length {
            text = text + words[self.dice.below(words.len())] + " ";
        }
        text[..length].to_owned()
    }

    /// Fills from half a row to all of it.
    fn line(&mut self) -> String {
        let length = self.columns - self.dice.below(self.columns / 2);
        self.words(length)
    }

    fn lines(&mut self, count: usize) -> Vec<String> {
        (0..count).map(|_| self.line()).collect()
    }

    /// Moves a value by up to `step` either way, within 0 and `most`.
    fn wander(&mut self, value: &mut usize, step: usize, most: usize) -> usize {
        *value = (*value + self.dice.below(2 * step + 1)).saturating_sub(step).min(most);
        *value
    }

    fn frames(&mut self, mut frame: impl FnMut(&mut Maker, usize) -> Frame) -> Vec<Frame> {
        let width = self.columns;
        let fit = |frame: Frame| frame.iter().map(|row| format!("{row:width$.width$}")).collect();
        (0..FRAMES).map(|n| fit(frame(self, n))).collect()
    }

    /// Fixed text, but for one row.
    fn one_row(&mut self, row: impl Fn(usize) -> String) -> Vec<Frame> {
        let (mut frame, moving) = (self.lines(self.rows), self.dice.below(self.rows));
        self.frames(|_, n| {
            frame[moving] = row(n);
            frame.clone()
        })
    }

    fn clock(&mut self) -> Vec<Frame> {
        let (start, width) = (self.dice.below(80_000), 8 + self.dice.below(self.columns - 7));
        self.one_row(|n| {
            let time = start + n;
            let time = format!("{:02}:{:02}:{:02}", time / 3600, time / 60 % 60, time % 60);
            format!("{time:>width$}")
        })
    }

    fn dashboard(&mut self) -> Vec<Frame> {
        let (across, rows) = (self.columns / 8, self.rows);
        let field = |_| (self.words(3), self.dice.below(1000), 1 << self.dice.below(7));
        let mut fields: Vec<(String, usize, usize)> = (0..across * rows).map(field).collect();
        self.frames(|maker, _| {
            let mut show = |(label, value, step): &mut (String, usize, usize)| {
                format!("{label}{:4} ", maker.wander(value, *step, 9999))
            };
            fields.chunks_mut(across).map(|row| row.iter_mut().map(&mut show).collect()).collect()
        })
    }

    fn menu(&mut self) -> Vec<Frame> {
        let items = self.lines(9);
        let (mut chosen, mut top) = (0, 0);
        self.frames(|maker, _| {
            maker.wander(&mut chosen, 1, items.len() - 1);
            top = top.clamp((chosen + 1).saturating_sub(maker.rows), chosen);
            let show = |item| format!("{} {}", if item == chosen { '>' } else { ' ' }, items[item]);
            (top..top + maker.rows).map(show).collect()
        })
    }

    fn marquee(&mut self) -> Vec<Frame> {
        let text = self.words(FRAMES + self.columns);
        self.one_row(|n| text[n..].to_owned())
    }

    fn logtail(&mut self) -> Vec<Frame> {
        let stamp =
            |(n, line): (usize, &String)| format!("{:02}:{:02} {}", 9 + n / 60, n % 60, &line[6..]);
        let log: Frame = self.lines(FRAMES + self.rows).iter().enumerate().map(stamp).collect();
        self.frames(|maker, n| log[n..n + maker.rows].to_vec())
    }

    fn pages(&mut self) -> Vec<Frame> {
        let pages: Vec<Frame> = (0..5).map(|_| self.lines(self.rows)).collect();
        self.frames(|_, n| pages[n % pages.len()].clone())
    }

    fn bars(&mut self) -> Vec<Frame> {
        let most = (self.columns - 5) * 8;
        let mut bars: Vec<_> =
            (0..self.rows).map(|_| (self.words(4), self.dice.below(most))).collect();
        self.frames(|maker, _| {
            let show = |(label, eighths): &mut (String, usize)| {
                let eighths = maker.wander(eighths, 10, most);
                let tip = " ▏▎▍▌▋▊▉".chars().nth(eighths % 8).unwrap();
                format!("{label} {}{tip}", "█".repeat(eighths / 8))
            };
            bars.iter_mut().map(show).collect()
        })
    }

    fn spectrum(&mut self) -> Vec<Frame> {
        let most = self.rows * 8;
        let mut heights: Vec<usize> = (0..self.columns).map(|_| self.dice.below(most)).collect();
        self.frames(|maker, _| {
            heights.iter_mut().for_each(|height| _ = maker.wander(height, 5, most));
            let piece = |height: usize| " ▁▂▃▄▅▆▇█".chars().nth(height.min(8)).unwrap();
            let row =
                |row: usize| heights.iter().map(|h| piece(h.saturating_sub(row * 8))).collect();
            (0..maker.rows).rev().map(row).collect()
        })
    }
}
