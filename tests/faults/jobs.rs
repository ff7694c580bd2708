//! What a user can ask for that needs the display's answer, for tests that disturb the exchange.

use std::time::Duration;

use support::sim::{Memory, Spec};
use support::{Bench, Cable};

use crate::mount;

const PROBE: [u8; 7] = [0x28, b'A', b'B', 0xFE, 0xFF, 0x00, b'E'];
const PROBE_NAME: &str = "28.4142FEFF0045";
const LIKE_KEYS: &str = "ABCDEFGHIJKLMNOP";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Job {
    SaveBrightness,
    /// It needs Remember.
    SaveWrap,
    SaveAddress,
    SetSerialNumber,
    SaveCustomerData,
    ListProbes,
    ReadTemperature,
}

pub const JOBS: [(&str, Job); 9] = [
    ("VK204-25", Job::SaveBrightness),
    ("VK204-25", Job::SaveWrap),
    ("VK204-25", Job::SaveCustomerData),
    ("VK204-25", Job::ListProbes),
    ("VK204-25", Job::ReadTemperature),
    ("LK204-25", Job::SaveBrightness),
    ("LK162-12", Job::SaveWrap),
    ("VK202-25", Job::SaveAddress),
    ("VK202-25", Job::SetSerialNumber),
];

/// A mounted display with a thermometer.
pub fn prepared(spec: Spec) -> Bench {
    let mut cable = Cable::new(spec);
    cable.display.attach_probe(PROBE, 21.5);
    mount(cable, Duration::ZERO)
}

impl Job {
    pub fn is_save(self) -> bool {
        !matches!(self, Job::ListProbes | Job::ReadTemperature)
    }

    /// A job may fail, but it panics if it succeeds with a wrong result.
    #[track_caller]
    pub fn run(self, lcd: &mut Bench, what: &str) -> Result<(), i32> {
        let mut save = |path, value, is_saved: fn(&Memory) -> bool| {
            lcd.try_write(path, value)?;
            assert!(is_saved(lcd.display().memory()), "{what}: it is not saved");
            Ok(())
        };
        let (result, right) = match self {
            Job::SaveBrightness => {
                return save("saved/brightness", "128", |memory| memory.startup.brightness == 128);
            }
            Job::SaveWrap => return save("saved/wrap", "0", |memory| !memory.startup.wrap),
            Job::SaveAddress => {
                return save("saved/i2c_address", "0x29", |memory| memory.i2c_address == 0x52);
            }
            Job::SetSerialNumber => {
                let is_saved = |memory: &Memory| memory.serial_number == Some(*b"AB");
                return save("saved/serial_number", "0x4142 confirm", is_saved);
            }
            Job::SaveCustomerData => {
                save("saved/customer_data", LIKE_KEYS, |memory| memory.customer_data[0] == b'A')?;
                (lcd.try_read("saved/customer_data")?.trim_ascii_end().to_vec(), LIKE_KEYS)
            }
            Job::ListProbes => (lcd.list("onewire")?.concat().into_bytes(), PROBE_NAME),
            Job::ReadTemperature => {
                (lcd.try_read(&format!("onewire/{PROBE_NAME}/temperature"))?, "21.5\n")
            }
        };
        assert_eq!(String::from_utf8_lossy(&result), right, "{what}");
        Ok(())
    }
}
