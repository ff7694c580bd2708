//! Serial speeds, and the commands that set them.

use super::command::Command;
use super::models::quirks::BACKPACK;
use crate::device::{Failure, Generation, Model};

const DEFAULT: u32 = 19_200;
const BACKPACK_DEFAULT: u32 = 9600;

/// The speeds to try when the display's is not known, the likeliest first.
pub const SCAN: [u32; 9] = [DEFAULT, 9600, 115_200, 57_600, 38_400, 28_800, 4800, 2400, 1200];

pub const SLOWEST: u32 = 977;
pub const FASTEST: u32 = 153_800;

const OLD_CODES: [(u32, u8); 4] = [(1200, 0xff), (2400, 0x81), (9600, 0x20), (19_200, 0x0f)];

/// The manual's codes for 1200 and 2400 do not fit the formula behind the others, and a wrong code
/// takes a jumper to undo. Those two speeds go by divisor.
const NEW_CODES: [(u32, u8); 7] = [
    (4800, 0xcf),
    (9600, 0x67),
    (19_200, 0x33),
    (28_800, 0x22),
    (38_400, 0x19),
    (57_600, 0x10),
    (115_200, 0x08),
];

/// The 16 MHz crystal over the UART's eight samples a bit.
const CLOCK: u32 = 2_000_000;

/// The speed that a display comes with.
pub fn at_delivery(model: Option<&Model>) -> u32 {
    if model.is_some_and(|model| model.has(BACKPACK)) { BACKPACK_DEFAULT } else { DEFAULT }
}

/// The command that sets `baud`.
pub fn command(generation: Generation, baud: u32) -> Result<Command, Failure> {
    let invalid = |cure: &str| {
        Failure::Invalid(format!("this display cannot run at {baud} baud; write {cure}"))
    };
    let coded = |codes: &[(u32, u8)]| {
        codes.iter().find(|code| code.0 == baud).map(|code| Command::SpeedCode(code.1))
    };
    if generation == Generation::Old {
        return coded(&OLD_CODES).ok_or_else(|| invalid("1200, 2400, 9600 or 19200"));
    }
    if let Some(command) = coded(&NEW_CODES) {
        return Ok(command);
    }
    if !(SLOWEST..=FASTEST).contains(&baud) {
        return Err(invalid(&format!("{SLOWEST} to {FASTEST}, such as 9600, 19200 or 115200")));
    }
    let divisor = ((CLOCK + baud / 2) / baud).clamp(13, 2048);
    let actual = CLOCK / divisor;
    if actual.abs_diff(baud) * 100 < baud * 3 {
        Ok(Command::SpeedDivisor(divisor as u16 - 1))
    } else {
        Err(invalid(&format!(
            "one within 3% of a speed that it can make, such as {}",
            actual.min(FASTEST)
        )))
    }
}

/// A harmless byte that is also a valid speed code, should it complete a speed change that was cut.
pub fn lead_byte(generation: Option<Generation>) -> u8 {
    if generation == Some(Generation::New) { 0x22 } else { 0x20 }
}

/// Harmless bytes that complete the change to `baud` with a valid speed, wherever it was cut; and
/// the speed that they may set, if that is neither `baud` nor a standard one.
pub fn filler(generation: Option<Generation>, baud: u32) -> (Vec<u8>, Option<u32>) {
    match generation.map(|generation| command(generation, baud)) {
        // After the low byte, the first completes what was meant. Before it, both make a divisor.
        Some(Ok(Command::SpeedDivisor(divisor))) => {
            let bytes = [divisor.to_le_bytes()[1], 1];
            (bytes.to_vec(), Some(CLOCK / (u32::from(u16::from_le_bytes(bytes)) + 1)))
        }
        _ => (vec![lead_byte(generation)], None),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_generation_has_its_own_codes() {
        assert_eq!(command(Generation::Old, 9600), Ok(Command::SpeedCode(32)));
        assert_eq!(command(Generation::New, 9600), Ok(Command::SpeedCode(103)));
        assert!(command(Generation::Old, 4800).is_err());
    }

    #[test]
    fn other_speeds_go_by_the_manuals_formula() {
        assert_eq!(command(Generation::New, 1200), Ok(Command::SpeedDivisor(1666)));
        assert_eq!(command(Generation::New, 977), Ok(Command::SpeedDivisor(2046)));
        assert_eq!(command(Generation::New, 153_800), Ok(Command::SpeedDivisor(12)));
        for baud in [0, 976, 148_000, 153_801] {
            assert!(command(Generation::New, baud).is_err(), "{baud}");
        }
    }
}
