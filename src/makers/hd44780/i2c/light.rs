//! The chips that drive the light beside an AiP31068. Each has an address of its own.

use std::time::Duration;

use crate::device::{Burst, OptionError};
use crate::makers::hd44780::adapter::{Script, Start};
use crate::makers::hd44780::wiring::Wiring;

const AFTER_RESET: Duration = Duration::from_micros(200);

/// A register and its value.
type Write = (u8, u8);

struct Kind {
    name: &'static str,
    /// It puts the light out, so a refresh goes without it.
    reset: Option<Write>,
    set_up: &'static [Write],
    /// The registers of red, green and blue.
    levels: [u8; 3],
    /// The level that stands for 255.
    brightest: u8,
    /// Makes new levels take effect.
    latch: Option<Write>,
}

const PLAIN: Kind =
    Kind { name: "", reset: None, set_up: &[], levels: [1, 2, 3], brightest: 255, latch: None };

/// The values are those that the modules' makers write, but for the PCA9633's. There 08=AA takes the
/// LEDs out of the group, which another program may have left blinking or dimmed.
static KINDS: [Kind; 5] = [
    Kind {
        name: "pca9633",
        set_up: &[(0x00, 0x00), (0x08, 0xaa), (0x01, 0x00)],
        levels: [4, 3, 2],
        ..PLAIN
    },
    Kind {
        name: "grove-v5",
        reset: Some((0x00, 0x07)),
        set_up: &[(0x04, 0x15)],
        levels: [6, 7, 8],
        ..PLAIN
    },
    Kind {
        name: "dfrobot",
        set_up: &[(0x01, 0x00), (0x02, 0xff), (0x04, 0x15)],
        levels: [6, 7, 8],
        brightest: 192,
        ..PLAIN
    },
    Kind { name: "dfrobot-v2", ..PLAIN },
    Kind {
        name: "sn3193",
        reset: Some((0x2f, 0x00)),
        set_up: &[(0x00, 0x20), (0x01, 0x00), (0x02, 0x01), (0x03, 0x04)],
        levels: [6, 5, 4],
        latch: Some((0x07, 0xff)),
        ..PLAIN
    },
];

const CURE: &str = "name the light's chip and its own address, as in pca9633:0x62, pca9633:0x60, \
    grove-v5:0x30, dfrobot:0x30, dfrobot-v2:0x2d or sn3193:0x6b";

#[derive(Clone, Copy)]
pub struct LightChip {
    kind: &'static Kind,
    address: u8,
}

impl LightChip {
    /// Reads `CHIP:ADDRESS`. No address is ever assumed, since anything may be there.
    pub fn named(
        mut wiring: Wiring,
        display: Option<u8>,
    ) -> Result<Option<LightChip>, OptionError> {
        let light = wiring.take(|word| {
            let (name, address) = word.split_once([':', '@', '='])?;
            let kind = KINDS.iter().find(|kind| kind.name == name)?;
            let address = u8::from_str_radix(address.strip_prefix("0x")?, 16).ok()?;
            let is_free = (0x08..=0x77).contains(&address) && Some(address) != display;
            is_free.then_some(LightChip { kind, address })
        });
        wiring.finish(CURE).map(|()| light)
    }

    fn write(self, script: &mut Script, (register, value): Write) {
        script.push(Burst { chip: Some(self.address), header: Some(register), bytes: vec![value] });
    }

    pub fn set_up(self, script: &mut Script, start: Start) {
        if let (Some(reset), Start::Cold) = (self.kind.reset, start) {
            self.write(script, reset);
            script.rest(AFTER_RESET);
        }
        self.kind.set_up.iter().for_each(|&write| self.write(script, write));
    }

    pub fn set(self, script: &mut Script, color: [u8; 3]) {
        let scale = |level| (u16::from(level) * u16::from(self.kind.brightest)).div_ceil(255) as u8;
        for write in self.kind.levels.into_iter().zip(color.map(scale)).chain(self.kind.latch) {
            self.write(script, write);
        }
    }
}
