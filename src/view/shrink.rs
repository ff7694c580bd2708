//! Makes a glass small enough for a window.

use super::snapshot::Colour;

/// It keeps its proportions and never grows. Each new pixel is the mean of those that it covers.
pub fn shrink(rows: &[Vec<Colour>], max_width: usize, max_height: usize) -> Vec<Vec<Colour>> {
    let old_height = rows.len();
    let old_width = rows.first().map_or(0, Vec::len);
    let width = old_width.min(max_width).min(old_width * max_height / old_height.max(1));
    let height = (old_height * width).div_ceil(old_width.max(1));
    let mean = |x: usize, y: usize| -> Colour {
        let columns = x * old_width / width..(x + 1) * old_width / width;
        let rows = &rows[y * old_height / height..(y + 1) * old_height / height];
        let covered = || rows.iter().flat_map(|row| &row[columns.clone()]);
        std::array::from_fn(|channel| {
            let sum: usize = covered().map(|pixel| usize::from(pixel[channel])).sum();
            (sum / (rows.len() * columns.len())) as u8
        })
    };
    (0..height).map(|y| (0..width).map(|x| mean(x, y)).collect()).collect()
}
