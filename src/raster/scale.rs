//! Fits a picture into a box, with its proportions kept.

use crate::screen::{Image, Rgba};

/// In pixels. Neither is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extent {
    pub width: usize,
    pub height: usize,
}

impl Extent {
    pub fn of(image: &Image) -> Extent {
        Extent { width: image.width(), height: image.height() }
    }

    pub fn transposed(self) -> Extent {
        Extent { width: self.height, height: self.width }
    }

    /// Itself if it fits into `room`, and otherwise the largest of its shape that does.
    pub fn shrunk_into(self, room: Extent) -> Extent {
        if self.width <= room.width && self.height <= room.height {
            return self;
        }
        let scaled = |length: usize, new: usize, old: usize| {
            ((length as u64 * new as u64 + old as u64 / 2) / old as u64).max(1)
        };
        let height = scaled(self.height, room.width, self.width);
        if height < room.height as u64 {
            return Extent { height: height as usize, ..room };
        }
        let width = scaled(self.width, room.height, self.height).min(room.width as u64);
        Extent { width: width as usize, ..room }
    }
}

/// A large picture shrinks until it fits, and a small one grows by whole steps.
pub fn fit(image: &Image, room: Extent) -> Image {
    let from = Extent::of(image);
    let steps = (room.width / from.width).min(room.height / from.height);
    if steps == 0 {
        return shrink(image, from.shrunk_into(room));
    }
    let mut pixels = Vec::with_capacity(image.pixels().len() * steps * steps);
    for y in 0..from.height * steps {
        for &pixel in image.row(y / steps) {
            pixels.extend(std::iter::repeat_n(pixel, steps));
        }
    }
    Image::new(from.width * steps, pixels)
}

/// The old pixels that the new one at `index` covers, each with its share.
fn shares(index: usize, old: usize, new: usize) -> impl Iterator<Item = (usize, f32)> {
    let (start, end) = (index * old, (index + 1) * old);
    (start / new..end.div_ceil(new)).map(move |at| {
        let covered = end.min((at + 1) * new) - start.max(at * new);
        (at, covered as f32 / old as f32)
    })
}

/// Gives what a `Shrinker` does, but faster, since whole rows are added up first. That
/// matters because a box is fitted under the lock.
fn shrink(image: &Image, to: Extent) -> Image {
    let from = Extent::of(image);
    let columns: Vec<Vec<(usize, f32)>> =
        (0..to.width).map(|x| shares(x, from.width, to.width).collect()).collect();
    let mut line = vec![[0.0f32; 4]; from.width];
    let mut pixels = Vec::with_capacity(to.width * to.height);
    for y in 0..to.height {
        line.fill([0.0; 4]);
        for (row, share) in shares(y, from.height, to.height) {
            let levels = image.row(row).as_flattened();
            for (sum, &level) in line.as_flattened_mut().iter_mut().zip(levels) {
                *sum += f32::from(level) * share;
            }
        }
        pixels.extend(columns.iter().map(|column| {
            let mut mean = [0.5; 4];
            for &(x, share) in column {
                mean.iter_mut().zip(line[x]).for_each(|(sum, level)| *sum += level * share);
            }
            mean.map(|level| level as u8)
        }));
    }
    Image::new(to.width, pixels)
}

/// Where some pixels of one row lie: in every `step`th column from `x` on.
#[derive(Clone, Copy)]
pub struct Run {
    pub x: usize,
    pub y: usize,
    pub step: usize,
}

impl Run {
    pub fn row(y: usize) -> Run {
        Run { x: 0, y, step: 1 }
    }
}

enum Target {
    Copy(Vec<Rgba>),
    /// Each new pixel is the mean of the area that it covers.
    Means {
        means: Vec<[f32; 4]>,
        row: Vec<[u64; 4]>,
    },
}

/// Takes a picture's pixels in any order, each once, and keeps only the smaller picture.
pub struct Shrinker {
    from: Extent,
    to: Extent,
    target: Target,
}

impl Shrinker {
    /// `to` is no larger than `from` either way.
    pub fn new(from: Extent, to: Extent) -> Shrinker {
        let count = to.width * to.height;
        let target = if from == to {
            Target::Copy(vec![[0; 4]; count])
        } else {
            Target::Means { means: vec![[0.0; 4]; count], row: vec![[0; 4]; to.width] }
        };
        Shrinker { from, to, target }
    }

    /// What lies outside the picture is dropped.
    pub fn add(&mut self, run: Run, pixels: &[Rgba]) {
        let Shrinker { from, to, target } = self;
        if run.y >= from.height || run.x >= from.width {
            return;
        }
        let pixels = &pixels[..pixels.len().min((from.width - run.x).div_ceil(run.step))];
        match target {
            Target::Copy(copy) if run.step == 1 => {
                copy[run.y * to.width + run.x..][..pixels.len()].copy_from_slice(pixels);
            }
            Target::Copy(copy) => {
                for (index, &pixel) in pixels.iter().enumerate() {
                    copy[run.y * to.width + run.x + index * run.step] = pixel;
                }
            }
            Target::Means { means, row } => {
                sum_row(run, pixels, from.width as u64, row);
                let (old, new) = (from.height as u64, to.height as u64);
                let top = run.y as u64 * new;
                let y = (top / old) as usize;
                let upper = new.min(old - top % old);
                for (y, share) in [(y, upper), (y + 1, new - upper)] {
                    let weight = share as f32 / (old * from.width as u64) as f32;
                    let line = means.get_mut(y * to.width..).filter(|_| share > 0);
                    for (mean, sum) in line.unwrap_or_default().iter_mut().zip(&*row) {
                        for channel in 0..4 {
                            mean[channel] += sum[channel] as f32 * weight;
                        }
                    }
                }
            }
        }
    }

    pub fn finish(self) -> Image {
        let pixels = match self.target {
            Target::Copy(pixels) => pixels,
            Target::Means { means, .. } => {
                means.iter().map(|mean| mean.map(|level| (level + 0.5) as u8)).collect()
            }
        };
        Image::new(self.to.width, pixels)
    }
}

/// Lengths are in units of which an old pixel has the new width, and a new pixel the old width. So an
/// old pixel falls into one new pixel, or two.
fn sum_row(run: Run, pixels: &[Rgba], old_width: u64, sums: &mut [[u64; 4]]) {
    let new_width = sums.len() as u64;
    sums.fill([0; 4]);
    let mut left = run.x as u64 * new_width;
    let mut x = 0;
    let mut edge = old_width;
    let add = |sum: &mut [u64; 4], pixel: &Rgba, share: u64| {
        sum[0] += u64::from(pixel[0]) * share;
        sum[1] += u64::from(pixel[1]) * share;
        sum[2] += u64::from(pixel[2]) * share;
        sum[3] += u64::from(pixel[3]) * share;
    };
    for pixel in pixels {
        while left >= edge {
            x += 1;
            edge += old_width;
        }
        let share = new_width.min(edge - left);
        add(&mut sums[x], pixel, share);
        if share < new_width {
            add(&mut sums[x + 1], pixel, new_width - share);
        }
        left += run.step as u64 * new_width;
    }
}

#[test]
fn a_whole_picture_shrinks_to_the_means_that_its_rows_give_one_by_one() {
    let pixels = (0..61 * 47u32).map(|index| index.wrapping_mul(2_654_435_761).to_be_bytes());
    let image = Image::new(61, pixels.collect());
    for (width, height) in [(60, 46), (61, 1), (1, 47), (20, 15), (7, 9), (1, 1)] {
        let to = Extent { width, height };
        let mut shrinker = Shrinker::new(Extent::of(&image), to);
        (0..47).for_each(|y| shrinker.add(Run::row(y), image.row(y)));
        let (slow, quick) = (shrinker.finish(), shrink(&image, to));
        assert_eq!(Extent::of(&quick), to);
        let mut levels = slow.pixels().as_flattened().iter().zip(quick.pixels().as_flattened());
        assert!(levels.all(|(slow, quick)| slow.abs_diff(*quick) <= 1), "{to:?}");
    }
}
