//! `output`: a pattern of bits for the display's outputs, or for the LEDs that it has instead.

use crate::clients::error::{Error, Result};
use crate::clients::mount::Mount;

/// The bit of the first red LED. The green ones come before it.
const FIRST_RED: u32 = 4;

/// Reads `on`, `off`, or a number as C writes it.
pub fn parse_bits(word: &str) -> Option<u32> {
    let word = word.to_ascii_lowercase();
    match (word.as_str(), word.strip_prefix("0x")) {
        ("on" | "-1", _) => Some(u32::MAX),
        ("off", _) => Some(0),
        (_, Some(hex)) => u32::from_str_radix(hex, 16).ok(),
        _ => u32::from_str_radix(&word, if word.starts_with('0') { 8 } else { 10 }).ok(),
    }
}

pub fn set_outputs(mount: &Mount, bits: u32) -> Result<()> {
    let is_set = |bit: u32| bits >> bit & 1;
    let writes: Vec<(String, String)> = if mount.has("gpo/1") {
        (0..u32::BITS).map(|bit| (format!("gpo/{}", bit + 1), is_set(bit).to_string())).collect()
    } else if mount.has("leds/1") {
        let colour = |bit| format!("{} {}", 100 * is_set(FIRST_RED + bit), 100 * is_set(bit));
        (0..FIRST_RED).map(|bit| (format!("leds/{}", bit + 1), colour(bit))).collect()
    } else {
        return Err(Error::NoOutputs(mount.model.clone()));
    };
    // Every output is tried, so that a refusal cannot keep a later one from being switched off.
    let writes = writes.iter().take_while(|(file, _)| mount.has(file));
    let results: Vec<_> = writes.map(|(file, value)| mount.write(file, value)).collect();
    results.into_iter().collect()
}

#[test]
fn bits_are_read_as_lcdd_reads_them() {
    let words = ["ON", "off", "0", "33", "0X21", "041", "09", "1 0"];
    let bits = [Some(u32::MAX), Some(0), Some(0), Some(33), Some(33), Some(33), None, None];
    assert_eq!(words.map(parse_bits), bits);
}
