//! The 256 braille patterns, of which spinners and graphs are made.

use crate::screen::picture::Picture;

const FIRST: u32 = 0x2800;
/// The bits of the left and the right dot in each row of a pattern, from the top.
const DOTS: [[u8; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];
/// A stand-in differs in this many dots at most.
const NEAR: u32 = 2;

fn dots(c: char) -> Option<u8> {
    u8::try_from(u32::from(c).checked_sub(FIRST)?).ok()
}

pub fn is_pattern(c: char) -> bool {
    dots(c).is_some()
}

/// A dot is two pixels wide. The last row stays dark, since some displays lack it.
pub fn picture(c: char) -> Option<Picture> {
    let dots = dots(c)?;
    let pixels = |dot: u8, lit: u8| if dots & dot == 0 { 0 } else { lit };
    let mut rows = [0; Picture::HEIGHT];
    for (row, [left, right]) in rows.iter_mut().step_by(2).zip(DOTS) {
        *row = pixels(left, 0b11000) | pixels(right, 0b00011);
    }
    Some(Picture::new(rows))
}

/// The patterns that are nearer to `c` than a blank is, nearest first, then a plain character.
pub fn fallbacks(c: char) -> Option<Vec<char>> {
    let own = dots(c)?;
    let distance = |other: &u8| (other ^ own).count_ones();
    let is_near = |other: &u8| (1..own.count_ones().min(NEAR + 1)).contains(&distance(other));
    let mut near: Vec<u8> = (0..=u8::MAX).filter(is_near).collect();
    near.sort_by_key(distance);
    let patterns = near.into_iter().filter_map(|dots| char::from_u32(FIRST + u32::from(dots)));
    Some(patterns.chain([plain(own)]).collect())
}

fn plain(dots: u8) -> char {
    let lie_in = |rows: &[[u8; 2]]| dots & !rows.as_flattened().iter().sum::<u8>() == 0;
    match dots.count_ones() {
        6.. => '#',
        _ if lie_in(&DOTS[..2]) => '\'',
        _ if lie_in(&DOTS[2..]) => '.',
        _ => ':',
    }
}
