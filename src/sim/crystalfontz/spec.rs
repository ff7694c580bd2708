//! The models, by their data sheets and by what other drivers know of them.

use std::time::Duration;

#[derive(Clone, Copy, Debug)]
pub struct ModuleSpec {
    pub name: &'static str,
    pub version: &'static str,
    pub columns: usize,
    pub rows: usize,
    pub baud: u32,
    /// It is a USB device by itself, to which the host's speed means nothing.
    pub ignores_speed: bool,
    pub takes_only_rows: bool,
    pub has_leds: bool,
    /// Four keys at the corners, with legends, in place of six.
    pub has_legends: bool,
    pub live_readings: usize,
    /// From the end of a command to the start of its answer.
    pub answer_delay: Duration,
    /// How long it is deaf after a restart.
    pub boot_time: Duration,
    /// No source says what follows a bad CRC: all of the packet is dropped, or only its first byte.
    pub drops_whole_packet: bool,
}

impl ModuleSpec {
    pub fn all() -> [ModuleSpec; 6] {
        let large = ModuleSpec {
            name: "CFA635",
            version: "CFA635:h1.1,v1.6",
            columns: 20,
            rows: 4,
            baud: 115_200,
            ignores_speed: false,
            takes_only_rows: false,
            has_leds: true,
            has_legends: false,
            live_readings: 0,
            answer_delay: Duration::from_millis(1),
            boot_time: Duration::from_secs(3),
            drops_whole_packet: false,
        };
        let low = ModuleSpec { rows: 2, has_leds: false, live_readings: 4, ..large };
        let small = ModuleSpec { columns: 16, baud: 19_200, live_readings: 8, ..low };
        let fans = ModuleSpec { name: "CFA633", version: "CFA633:h1.4,k1.9", ..small };
        [
            ModuleSpec { name: "CFA533", version: "CFA533:h1.4,u1v2", ..small },
            ModuleSpec { name: "CFA631", version: "CFA631:h1.0,b1.0", has_legends: true, ..low },
            fans,
            ModuleSpec { version: "CFA633:h1.4,k1.5", takes_only_rows: true, ..fans },
            large,
            ModuleSpec {
                name: "CFA735",
                version: "CFA735:h1v1,f1v0",
                ignores_speed: true,
                ..large
            },
        ]
    }

    /// `CFA633:old` has the firmware that takes only whole rows.
    pub fn named(name: &str) -> Option<ModuleSpec> {
        let wanted = (name.trim_end_matches(":old"), name.ends_with(":old"));
        ModuleSpec::all().into_iter().find(|spec| (spec.name, spec.takes_only_rows) == wanted)
    }

    /// The wide models have another controller, with gapless cells and another ROM.
    pub fn is_gapless(&self) -> bool {
        self.columns == 20
    }

    pub(super) fn highest_contrast(&self) -> u8 {
        if self.is_gapless() { 255 } else { 50 }
    }

    /// Each key's name, the code of its press, and its bit in a mask.
    pub(super) fn keys(&self) -> &'static [(&'static str, u8, u8)] {
        if self.has_legends {
            &[("up", 13, 0x01), ("enter", 14, 0x02), ("down", 15, 0x04), ("escape", 16, 0x08)]
        } else {
            &[
                ("up", 1, 0x01),
                ("down", 2, 0x20),
                ("left", 3, 0x08),
                ("right", 4, 0x10),
                ("enter", 5, 0x02),
                ("escape", 6, 0x04),
            ]
        }
    }
}
