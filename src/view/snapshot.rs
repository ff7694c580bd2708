//! What is drawn of a display.

pub type Colour = [u8; 3];

pub struct Palette {
    pub lit: Colour,
    pub unlit: Colour,
    /// Between the pixels.
    pub ground: Colour,
}

/// Row by row, from the top.
pub enum Glass {
    /// Whether each dot is lit. `None` is the bare glass between two cells.
    Cells(Vec<Vec<Option<bool>>>),
    /// A display of pixels with two colours.
    Dots(Vec<Vec<bool>>),
    Colours(Vec<Vec<Colour>>),
}

pub struct Snapshot {
    pub name: String,
    pub glass: Glass,
    pub palette: Palette,
    /// The rows as text, for a window that has no room for the pixels.
    pub text: Vec<String>,
    /// The column and row of a visible cursor in `text`, counting from 1.
    pub cursor: Option<(usize, usize)>,
    pub outputs: Vec<bool>,
    /// Red and green, in percent.
    pub leds: Vec<[u8; 2]>,
    /// A few words that stand beside the lamps.
    pub state: String,
    /// What the keyboard does.
    pub legend: String,
}
