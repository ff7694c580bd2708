//! The picture that the tour shows on a display of pixels.

use std::fs::File;
use std::io::{self, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::PathBuf;

type Colour = [f32; 3];

/// The sea starts this far down.
const HORIZON: f32 = 0.7;

/// A file that is removed with this.
pub struct Sunset {
    pub path: PathBuf,
}

impl Sunset {
    pub fn create(width: usize, height: usize) -> io::Result<Sunset> {
        let path = std::env::temp_dir().join(format!("sunset-{}.ppm", std::process::id()));
        let mut file = File::options().write(true).create_new(true).mode(0o600).open(&path)?;
        let sunset = Sunset { path };
        let mut bytes = format!("P6\n{width} {height}\n255\n").into_bytes();
        for y in 0..height {
            for x in 0..width {
                let across = (x as f32 - width as f32 / 2.0) / height as f32;
                bytes.extend(colour(across, y as f32 / height as f32).map(|level| level as u8));
            }
        }
        file.write_all(&bytes)?;
        Ok(sunset)
    }
}

impl Drop for Sunset {
    fn drop(&mut self) {
        _ = std::fs::remove_file(&self.path);
    }
}

fn mix(from: Colour, to: Colour, share: f32) -> Colour {
    std::array::from_fn(|channel| from[channel] + (to[channel] - from[channel]) * share)
}

/// `x` counts from the middle and `y` from the top, both in heights of the picture.
fn colour(x: f32, y: f32) -> Colour {
    if y > HORIZON {
        let depth = y - HORIZON;
        let mirrored = colour(x + (depth * 90.0).sin() * depth / 5.0, HORIZON - depth * 1.3);
        return mix(mirrored, [0.0, 20.0, 60.0], 0.3 + depth);
    }
    let hills = (x.abs() - 0.25) * 0.4 + (x * 13.0).sin() * 0.03;
    if HORIZON - y < hills {
        [12.0, 6.0, 24.0]
    } else if x.hypot(y - 0.48) < 0.19 {
        [255.0, 250.0, 210.0]
    } else {
        mix([10.0, 10.0, 80.0], [255.0, 110.0, 50.0], y / HORIZON)
    }
}
