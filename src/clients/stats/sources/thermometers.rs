//! The processor's temperature, and the display's probes.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::sysfs::{self, Class, entries};

/// The drivers that read the processor itself.
const DRIVERS: &[&str] = &["coretemp", "k8temp", "k10temp", "zenpower", "via_cputemp"];
/// Parts of the names that boards give to the processor, its package or its cores.
const PROCESSOR: &[&str] = &[
    "cpu", "pkg", "package", "core", "cluster", "big", "little", "mpu", "peci", "a53", "a55",
    "a57", "a72", "a76",
];
/// Parts of the names of a whole chip, of which the processor is a part.
const CHIP: &[&str] = &[
    "soc", "armada", "bcm27", "bcm28", "dove", "exynos", "imx", "kirkwood", "meson", "rcar",
    "rockchip", "sfctemp", "sun4i", "sun8i", "sunxi", "tegra", "zynq",
];
/// Parts of the names of what is not the processor, even if it shares its chip.
const OTHERS: &[&str] = &[
    "gpu", "gfx", "nouveau", "radeon", "npu", "vpu", "video", "ddr", "dimm", "dram", "mem", "nvme",
    "drive", "disk", "wifi", "wlan", "phy", "modem", "batt", "charger", "pmic", "vr",
];
/// A sensor that is broken or not connected reads outside these degrees.
const PLAUSIBLE: Range<f64> = -55.0..127.0;
/// A probe's name has at least this many digits of its serial number.
const PROBE_DIGITS: usize = 4;

/// What a sensor measures. The nearest to the processor's temperature comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    Package,
    /// AMD's Tctl, which may have an offset for the fan's sake.
    Control,
    Core,
    ProcessorZone,
    Chip,
    /// A sensor of the board that is labelled as the processor's.
    Socket,
    Acpi,
}

/// `device` names a driver or a thermal zone, and `label` one of its inputs.
fn place(device: &str, label: &str) -> Option<Place> {
    let has = |name: &str, parts: &[&str]| parts.iter().any(|part| name.contains(part));
    Some(if DRIVERS.contains(&device) {
        match label {
            "tctl" => Place::Control,
            _ if has(label, &["tdie", "package", "physical"]) => Place::Package,
            _ => Place::Core,
        }
    } else if has(device, OTHERS) || has(label, OTHERS) {
        return None;
    } else if has(device, PROCESSOR) {
        Place::ProcessorZone
    } else if has(device, CHIP) || label.starts_with("soc") {
        Place::Chip
    } else if has(label, PROCESSOR) {
        Place::Socket
    } else if device == "acpitz" {
        Place::Acpi
    } else {
        return None;
    })
}

fn name_in(path: &Path) -> String {
    sysfs::text(path).unwrap_or_default().to_lowercase()
}

/// The files that may have the processor's temperature. No other is read, since that could wake
/// a disk or a graphics card.
fn inputs(classes: &Path) -> Vec<(Place, PathBuf)> {
    let mut inputs = Vec::new();
    for dir in entries(&classes.join("hwmon")) {
        let device = name_in(&dir.join("name"));
        inputs.extend(entries(&dir).into_iter().filter_map(|file| {
            let number =
                file.file_name()?.to_str()?.strip_prefix("temp")?.strip_suffix("_input")?;
            let label = name_in(&dir.join(format!("temp{number}_label")));
            Some((place(&device, &label)?, file))
        }));
    }
    for dir in entries(&classes.join("thermal")) {
        inputs.extend(place(&name_in(&dir.join("type")), "").map(|it| (it, dir.join("temp"))));
    }
    inputs
}

/// A question for its degrees Celsius, of the hottest where there are several alike. `classes` is
/// /sys/class. It may be slow.
pub fn processor(classes: PathBuf) -> impl FnMut() -> Option<f64> {
    let (mut class, mut found) = (Class::new(classes.join("hwmon")), Vec::new());
    move || {
        if class.needs_scan() {
            found = inputs(&classes);
            found.sort();
        }
        found.chunk_by(|a, b| a.0 == b.0).find_map(|alike| {
            let degrees = alike.iter().filter_map(|(_, file)| Some(sysfs::number(file)? / 1000.0));
            degrees.filter(|degrees| PLAUSIBLE.contains(degrees)).reduce(f64::max)
        })
    }
}

/// A thermometer's name, and its degrees Celsius.
pub type Thermometer = (String, Option<f64>);

/// Those in a mount's `onewire`, each named by as much of its serial number as tells it from the
/// others. Each takes a second.
pub fn probes(onewire: &Path) -> Option<Vec<Thermometer>> {
    let probe = |dir: PathBuf| {
        let file = Some(dir.join("temperature")).filter(|file| file.exists())?;
        Some((dir.extension()?.to_str()?.to_owned(), file))
    };
    let probes: Vec<(String, PathBuf)> = entries(onewire).into_iter().filter_map(probe).collect();
    let is_unique =
        |start: &&str| probes.iter().filter(|(serial, _)| serial.starts_with(start)).count() == 1;
    let read = |(serial, file): &(String, PathBuf)| {
        let mut starts = (PROBE_DIGITS..serial.len()).filter_map(|digits| serial.get(..digits));
        (starts.find(is_unique).unwrap_or(serial).to_owned(), sysfs::number(file))
    };
    Some(probes.iter().map(read).collect())
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    /// Each device is a thermal zone, as in `soc=40`, or a driver with its inputs, as in
    /// `k10temp 1:Tctl=58 2=38`.
    fn degrees(devices: &[&str]) -> Option<f64> {
        let classes = tempfile::tempdir().unwrap();
        for (index, device) in devices.iter().enumerate() {
            let put = |class: &str, file: &str, text: &str| {
                let dir = classes.path().join(format!("{class}/{index}"));
                fs::create_dir_all(&dir).unwrap();
                fs::write(dir.join(file), format!("{text}\n")).unwrap();
            };
            let Some((driver, inputs)) = device.split_once(' ') else {
                let (zone, degrees) = device.split_once('=').unwrap();
                put("thermal", "type", zone);
                put("thermal", "temp", &format!("{degrees}000"));
                continue;
            };
            put("hwmon", "name", driver);
            for (input, degrees) in inputs.split(' ').map(|it| it.split_once('=').unwrap()) {
                let (number, label) = input.split_once(':').unzip();
                let number = number.unwrap_or(input);
                put("hwmon", &format!("temp{number}_input"), &format!("{degrees}000"));
                label.inspect(|label| put("hwmon", &format!("temp{number}_label"), label));
            }
        }
        processor(classes.path().to_owned())()
    }

    #[test]
    fn the_label_decides_and_not_the_number() {
        assert_eq!(degrees(&["k10temp 1:Tctl=58 2:Tdie=38"]), Some(38.0));
        assert_eq!(degrees(&["zenpower 1:Tdie=38 2:Tctl=58"]), Some(38.0));
        assert_eq!(degrees(&["k10temp 1:Tctl=58 3:Tccd1=61"]), Some(58.0));
        assert_eq!(degrees(&["coretemp 2:Core0=51 9:Package=50"]), Some(50.0));
        assert_eq!(degrees(&["acpitz=27", "dell_smm 1:GPU=70 2:CPU=44 3:Ambient=30"]), Some(44.0));
    }

    #[test]
    fn of_several_cores_or_packages_the_hottest_counts() {
        assert_eq!(degrees(&["acpitz 1=27", "coretemp 2=51 3=53"]), Some(53.0));
        assert_eq!(degrees(&["coretemp 1:Package=40", "coretemp 1:Package=66"]), Some(66.0));
        assert_eq!(degrees(&["bigcore0-thermal=52", "littlecore-thermal=47"]), Some(52.0));
    }

    #[test]
    fn a_boards_zone_is_known_by_its_chip_package_or_cores() {
        for zone in ["bcm2835_thermal", "imx_thermal_zone", "package-thermal", "CPU-therm", "soc"] {
            assert_eq!(degrees(&["gpu-thermal=70", &format!("{zone}=49")]), Some(49.0), "{zone}");
        }
    }

    #[test]
    fn no_other_part_stands_in_for_the_processor() {
        let others = ["nvme 1=30", "amdgpu 1:core=70", "iwlwifi_1=40", "gpu_core=55", "soc_ddr=50"];
        assert_eq!(degrees(&others), None);
    }

    #[test]
    fn a_sensor_that_fails_gives_way_to_the_next() {
        assert_eq!(degrees(&["k10temp 1:Tdie=x", "cpu-thermal=-273", "soc=47"]), Some(47.0));
    }

    #[test]
    fn probes_whose_numbers_start_alike_get_longer_names() {
        let onewire = tempfile::tempdir().unwrap();
        for name in ["28.A1B203040506", "28.A1B213040506", "28.C3B203040506"] {
            fs::create_dir(onewire.path().join(name)).unwrap();
            fs::write(onewire.path().join(name).join("temperature"), "20").unwrap();
        }
        let names: Vec<_> = probes(onewire.path()).unwrap().into_iter().map(|it| it.0).collect();
        assert_eq!(names, ["A1B20", "A1B21", "C3B2"]);
    }
}
