//! Colours and emphasis, and ANSI's sequences for them.

use std::fmt;

use vte::Params;

/// Red, green and blue.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rgb(pub [u8; 3]);

impl Rgb {
    /// One of a terminal's 256 colours. The first eight are black, red, green, yellow, blue,
    /// magenta, cyan and white, and the next eight their bright forms.
    pub fn indexed(index: u8) -> Rgb {
        // The blues are lighter than xterm's, which cannot be read on black.
        const FIRST: [u32; 16] = [
            0x000000, 0xe00000, 0x00cd00, 0xcdcd00, 0x2050ff, 0xcd00cd, 0x00cdcd, 0xe5e5e5,
            0x7f7f7f, 0xff3030, 0x00ff00, 0xffff00, 0x5c70ff, 0xff00ff, 0x00ffff, 0xffffff,
        ];
        match index {
            0..16 => {
                let [_, levels @ ..] = FIRST[usize::from(index)].to_be_bytes();
                Rgb(levels)
            }
            16..232 => {
                let level = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
                Rgb([36, 6, 1].map(|place| level((index - 16) / place % 6)))
            }
            232.. => Rgb([8 + 10 * (index - 232); 3]),
        }
    }
}

/// The default is plain: white on whatever lies under the text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Style {
    pub foreground: Option<Rgb>,
    pub background: Option<Rgb>,
    pub bold: bool,
    pub underline: bool,
    pub inverse: bool,
    /// A block keeps its distance from the rows above and below, as the pieces of a bar do.
    pub framed: bool,
    /// A letter that runs from the right was given its column, and so keeps its row from turning.
    pub pinned: bool,
}

impl Style {
    pub const PLAIN: Style = Style {
        foreground: None,
        background: None,
        bold: false,
        underline: false,
        inverse: false,
        framed: false,
        pinned: false,
    };
    pub const BAR: Style = Style { framed: true, ..Style::PLAIN };

    /// Follows the parameters of `ESC [ … m`. Those that no display shows are skipped.
    pub fn select(&mut self, params: &Params) {
        let mut params = params.iter();
        while let Some(param) = params.next() {
            let Some((&code, parts)) = param.split_first() else { continue };
            let basic = |first: u16| Some(Rgb::indexed((code - first) as u8));
            match code {
                0 => *self = Style::PLAIN,
                1 | 22 => self.bold = code == 1,
                4 | 21 => self.underline = parts != [0],
                24 => self.underline = false,
                7 | 27 => self.inverse = code == 7,
                51 | 54 => self.framed = code == 51,
                30..=37 => self.foreground = basic(30),
                40..=47 => self.background = basic(40),
                90..=97 => self.foreground = basic(90 - 8),
                100..=107 => self.background = basic(100 - 8),
                39 => self.foreground = None,
                49 => self.background = None,
                38 | 48 | 58 => {
                    let color = match *parts {
                        [] => extended(params.by_ref().flatten().copied()),
                        // With colons, the number of a colour space may come first.
                        [2, _, red, green, blue] => extended([2, red, green, blue].into_iter()),
                        _ => extended(parts.iter().copied()),
                    };
                    if code == 38 {
                        self.foreground = color.or(self.foreground);
                    } else if code == 48 {
                        self.background = color.or(self.background);
                    }
                }
                _ => {}
            }
        }
    }
}

/// Reads `5;INDEX` or `2;RED;GREEN;BLUE`.
fn extended(mut numbers: impl Iterator<Item = u16>) -> Option<Rgb> {
    let mut next = || u8::try_from(numbers.next()?).ok();
    match next()? {
        5 => next().map(Rgb::indexed),
        2 => {
            let [red, green, blue] = [next(), next(), next()];
            Some(Rgb([red?, green?, blue?]))
        }
        _ => None,
    }
}

/// The sequence that selects it, whatever the style was before.
impl fmt::Display for Style {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("\x1b[0")?;
        for (is_set, code) in
            [(self.bold, 1), (self.underline, 4), (self.inverse, 7), (self.framed, 51)]
        {
            if is_set {
                write!(f, ";{code}")?;
            }
        }
        for (color, code) in [(self.foreground, 38), (self.background, 48)] {
            if let Some(Rgb([red, green, blue])) = color {
                write!(f, ";{code};2;{red};{green};{blue}")?;
            }
        }
        f.write_str("m")
    }
}
