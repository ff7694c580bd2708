//! Eight made-up but typical sequences of 120 frames for a 20×4 display, which the benchmark and
//! the tests of the wire share. In the files, a line that holds only a form feed ends a frame.

/// A line for each row, as long as the row.
pub type Frame = Vec<String>;

pub struct Workload {
    pub name: &'static str,
    /// Mean bytes a frame after the first, by the shortest path over goto, home, clear and
    /// characters, with all frames known in advance and the bars' pictures already in their slots.
    /// For `logtail`, by hardware scroll.
    pub least_known: f64,
    text: &'static str,
}

pub const ALL: [Workload; 8] = [
    Workload { name: "clock", least_known: 5.1, text: include_str!("clock.txt") },
    Workload { name: "dashboard", least_known: 35.2, text: include_str!("dashboard.txt") },
    Workload { name: "menu", least_known: 27.7, text: include_str!("menu.txt") },
    Workload { name: "marquee", least_known: 23.5, text: include_str!("marquee.txt") },
    Workload { name: "logtail", least_known: 19.3, text: include_str!("logtail.txt") },
    Workload { name: "pages", least_known: 72.2, text: include_str!("pages.txt") },
    Workload { name: "bars", least_known: 17.9, text: include_str!("bars.txt") },
    Workload { name: "spectrum", least_known: 53.7, text: include_str!("spectrum.txt") },
];

/// The most bytes that one frame of each workload may take in sum, on a VK204-25.
pub const SUM_TARGET: f64 = 270.0;

/// Within 5% and half a byte.
pub fn near(least: f64) -> f64 {
    least * 1.05 + 0.5
}

impl Workload {
    pub fn frames(&self) -> Vec<Frame> {
        self.text.split("\x0c\n").map(|frame| frame.lines().map(String::from).collect()).collect()
    }

    /// The most bytes that a frame may take on a VK204-25. The least known scroll is not right
    /// under every reading of the manual, so `logtail` has more room.
    pub fn target(&self) -> f64 {
        if self.name == "logtail" { 24.0 } else { near(self.least_known) }
    }
}

/// What a program writes to `text`.
pub fn text(frame: &Frame) -> String {
    frame.join("\n") + "\n"
}

/// The `n`th of frames that differ in every cell from the 22 before and after them.
pub fn churn(n: usize, columns: usize, rows: usize) -> Frame {
    let letter = |cell: usize| char::from(b'A' + ((n + cell * 7) % 23) as u8);
    (0..rows).map(|row| (row * columns..(row + 1) * columns).map(letter).collect()).collect()
}

/// A seeded source of numbers (SplitMix64).
pub struct Dice(pub u64);

impl Dice {
    pub fn below(&mut self, end: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % end as u64) as usize
    }
}

/// A frame as cells of six pixels read, where the thinnest and the thickest piece of a bar have the
/// same pixels as their neighbours.
pub fn in_six_pixels(frame: &Frame) -> Frame {
    frame.iter().map(|row| row.replace('▏', "▎").replace('▉', "▊")).collect()
}
