//! The display as lines of coloured text.

use super::shrink::shrink;
use super::snapshot::{Colour, Glass, Palette, Snapshot};

/// Dark pixels around the cells.
const MARGIN: usize = 2;
/// Lines besides the glass: the frame, the lamps, the legend and a gap.
const TRIM: usize = 5;
/// A glass of pixels leaves the caption no more lines than this, unless it then fits whole.
const SHORT_CAPTION: usize = 3;
/// In fewer lines or columns than this, a glass of pixels is shown as its text.
const SMALLEST: usize = 8;

const RESET: &str = "\x1b[0m";
const DIM: &str = "\x1b[2m";

#[derive(Clone, Copy, PartialEq)]
pub struct Window {
    pub columns: usize,
    pub rows: usize,
    pub true_colour: bool,
}

/// One character on the terminal, with its foreground and background.
type Tile = (char, Colour, Colour);

/// The rows with bare glass around them: `top` above and below, and `MARGIN` at the sides.
fn framed<'a>(
    rows: impl Iterator<Item = &'a Vec<Option<bool>>>,
    top: usize,
) -> Vec<Vec<Option<bool>>> {
    let side = [None; MARGIN];
    let rows: Vec<_> = rows.map(|row| [&side[..], row, &side].concat()).collect();
    let bare = vec![vec![None; rows.first().map_or(0, Vec::len)]; top];
    [&bare[..], &rows, &bare].concat()
}

fn half_blocks(rows: &[Vec<Colour>], ground: Colour) -> Vec<Vec<Tile>> {
    let line = |pair: &[Vec<Colour>]| {
        let lower = |x: usize| pair.get(1).map_or(ground, |row| row[x]);
        (0..pair[0].len()).map(|x| ('▀', pair[0][x], lower(x))).collect()
    };
    rows.chunks(2).map(line).collect()
}

fn large_dots(dots: &[Vec<Option<bool>>], palette: &Palette) -> Vec<Vec<Tile>> {
    let colour = |dot: &Option<bool>| match dot {
        Some(true) => palette.lit,
        Some(false) => palette.unlit,
        None => palette.ground,
    };
    half_blocks(&map(&framed(dots.iter(), MARGIN), colour), palette.ground)
}

fn map<T, U>(rows: &[Vec<T>], convert: impl Fn(&T) -> U) -> Vec<Vec<U>> {
    rows.iter().map(|row| row.iter().map(&convert).collect()).collect()
}

fn braille(dots: &[Vec<Option<bool>>], palette: &Palette) -> Vec<Vec<Tile>> {
    const DOTS: [[u32; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];
    let tile = |rows: &[Vec<Option<bool>>], left: usize| {
        let dots: u32 = (rows.iter().zip(DOTS))
            .flat_map(|(row, dots)| row[left..].iter().zip(dots))
            .filter_map(|(&pixel, dot)| (pixel == Some(true)).then_some(dot))
            .sum();
        let character = char::from_u32(0x2800 + dots).filter(|_| dots != 0).unwrap_or(' ');
        (character, palette.lit, palette.ground)
    };
    let line = |rows: &[Vec<Option<bool>>]| {
        (0..rows[0].len()).step_by(2).map(|left| tile(rows, left)).collect()
    };
    dots.chunks(4).map(line).collect()
}

/// The largest drawing that fits into this many characters. A glass of pixels shrinks until it does.
fn drawing(
    lcd: &Snapshot,
    columns: usize,
    lines: usize,
    caption_room: usize,
) -> Option<Vec<Vec<Tile>>> {
    let Snapshot { glass, palette, .. } = lcd;
    let fits = |tiles: &Vec<Vec<Tile>>| {
        tiles.first().is_some_and(|line| line.len() <= columns)
            && tiles.len() + caption_room <= lines
    };
    let spare = lines.saturating_sub(caption_room.min(SHORT_CAPTION));
    let has_room = columns.min(spare) >= SMALLEST;
    match glass {
        Glass::Cells(dots) => {
            // With no gap, each cell is exactly three characters by two, which reads best.
            let gapless = framed(dots.iter().filter(|row| row.iter().any(Option::is_some)), 4);
            [large_dots(dots, palette), braille(&gapless, palette)].into_iter().find(fits)
        }
        Glass::Dots(dots) => {
            let large = large_dots(&map(dots, |&is_lit| Some(is_lit)), palette);
            let small = || {
                let greys = map(dots, |&is_lit| [u8::from(is_lit) * 255; 3]);
                let greys = shrink(&greys, 2 * columns, 4 * spare);
                braille(&map(&greys, |grey| Some(grey[0] >= 112)), palette)
            };
            Some(large).filter(fits).or_else(|| has_room.then(small))
        }
        Glass::Colours(rows) => {
            has_room.then(|| half_blocks(&shrink(rows, columns, 2 * spare), [0; 3]))
        }
    }
}

fn plain_text(Snapshot { text, cursor, palette, .. }: &Snapshot) -> Vec<Vec<Tile>> {
    let tile = |character: char, place| {
        // Private and double-width characters would spoil the grid.
        let narrow = matches!(character, '\0'..='\u{2DFF}' | '\u{FF61}'..='\u{FF9F}');
        let character = if narrow { character } else { '▒' };
        if *cursor == Some(place) {
            (character, palette.ground, palette.lit)
        } else {
            (character, palette.lit, palette.ground)
        }
    };
    let line = |(y, row): (usize, &String)| {
        (1..).zip(row.chars()).map(|(x, character)| tile(character, (x, y))).collect()
    };
    (1..).zip(text).map(line).collect()
}

fn colour_code([red, green, blue]: Colour, window: Window) -> String {
    if window.true_colour {
        return format!("2;{red};{green};{blue}");
    }
    // The cube's levels are 0, 95, 135, 175, 215 and 255.
    let level = |value: u8| {
        if value < 48 { 0 } else { (value.max(75) - 35) / 40 }
    };
    format!("5;{}", 16 + 36 * level(red) + 6 * level(green) + level(blue))
}

fn coloured(tiles: &[Tile], window: Window) -> String {
    let mut line = String::new();
    for run in tiles.chunk_by(|a, b| (a.1, a.2) == (b.1, b.2)) {
        let (front, back) = (colour_code(run[0].1, window), colour_code(run[0].2, window));
        line += &format!("\x1b[38;{front};48;{back}m");
        line.extend(run.iter().map(|tile| tile.0));
    }
    line + RESET
}

fn lamps(lcd: &Snapshot) -> String {
    let lamp = |(number, &on): (usize, &bool)| {
        if on {
            format!(" {number}\x1b[1;31m●{RESET}")
        } else {
            format!(" {DIM}{number}○{RESET}")
        }
    };
    let led = |&[red, green]: &[u8; 2]| match u8::from(red > 0) + 2 * u8::from(green > 0) {
        0 => format!(" {DIM}○{RESET}"),
        // The terminal's colours 1, 2 and 3 are red, green and yellow.
        colour => format!(" \x1b[1;3{colour}m●{RESET}"),
    };
    let groups: [(&str, String); 2] = [
        ("outputs", (1..).zip(&lcd.outputs).map(lamp).collect()),
        ("LEDs", lcd.leds.iter().map(led).collect()),
    ];
    let groups = groups.iter().filter(|(_, lamps)| !lamps.is_empty());
    let lamps: String =
        groups.map(|(name, lamps)| format!("{DIM}{name}{RESET}{lamps}   ")).collect();
    format!(" {lamps}{DIM}{}{RESET}", lcd.state)
}

/// One line for each row of the window: the largest drawing that fits, then the caption.
/// `caption_room` lines are kept for that whatever its length, so that the display keeps its size.
pub fn screen(
    lcd: &Snapshot,
    window: Window,
    caption: &[String],
    caption_room: usize,
) -> Vec<String> {
    let columns = window.columns.saturating_sub(2);
    let glass = drawing(lcd, columns, window.rows.saturating_sub(TRIM), caption_room)
        .unwrap_or_else(|| plain_text(lcd));
    let width = glass.first().map_or(0, Vec::len);
    let name = format!(" {} ", lcd.name);
    let mut lines = vec![format!("{DIM}╭{name:─^width$.width$}╮{RESET}")];
    let side = format!("{DIM}│{RESET}");
    lines.extend(glass.iter().map(|tiles| format!("{side}{}{side}", coloured(tiles, window))));
    lines.push(format!("{DIM}╰{}╯{RESET}", "─".repeat(width)));
    lines.push(lamps(lcd));
    lines.push(format!(" {DIM}{}{RESET}", lcd.legend));
    lines.push(String::new());

    let caption: Vec<_> = caption.iter().flat_map(|line| fold(line, window.columns)).collect();
    let room = window.rows.saturating_sub(lines.len());
    lines.extend_from_slice(&caption[caption.len().saturating_sub(room)..]);
    lines.resize(window.rows, String::new());
    lines
}

fn fold(line: &str, width: usize) -> Vec<String> {
    let mut characters: Vec<char> = line.chars().filter(|c| !c.is_control()).collect();
    characters.resize(characters.len().max(1), ' ');
    characters.chunks(width.max(1)).map(String::from_iter).collect()
}

/// A frame for output that is not a terminal: each row between bars, then an empty line.
pub fn printed(rows: &[String]) -> String {
    rows.iter().map(|row| format!("|{row}|\n")).collect::<String>() + "\n"
}
