//! The chips in /sys/class/hwmon and their inputs, as far as they are known without a reading.

use std::fs;
use std::path::{Path, PathBuf};

use crate::clients::stats::figure::tidy;
use crate::clients::stats::sources::sysfs;
use crate::text::plain_lines;

/// Further inputs of a chip are left out.
const MOST_INPUTS: usize = 512;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Temperature,
    Fan,
    Voltage,
    Power,
}

impl Kind {
    const ALL: [Kind; 4] = [Kind::Temperature, Kind::Fan, Kind::Voltage, Kind::Power];

    /// How the names of its files start.
    fn prefix(self) -> &'static str {
        match self {
            Kind::Temperature => "temp",
            Kind::Fan => "fan",
            Kind::Voltage => "in",
            Kind::Power => "power",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Input {
    pub kind: Kind,
    /// Such as `temp1`.
    pub channel: String,
    pub label: Option<String>,
    /// What follows `temp1_` in the names of its files.
    pub items: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Chip {
    /// Its driver's, which other chips may share.
    pub name: String,
    /// Such as `sda`, `nvme0` or `0-0048`.
    pub device: Option<String>,
    /// Such as /sys/class/hwmon/hwmon3.
    pub dir: PathBuf,
    /// Where its inputs are. Old drivers have them in the device's directory.
    pub files: PathBuf,
    /// By kind, and then by number.
    pub inputs: Vec<Input>,
}

fn words(path: &Path) -> Option<String> {
    Some(tidy(&plain_lines(&sysfs::text(path)?))).filter(|words| !words.is_empty())
}

fn inputs(dir: &Path) -> Vec<Input> {
    let parse = |file: &PathBuf| {
        let name = sysfs::name(file);
        let (channel, item) = name.split_once('_')?;
        let number = |kind: Kind| channel.strip_prefix(kind.prefix())?.parse::<u32>().ok();
        let place = Kind::ALL.into_iter().find_map(|kind| Some((kind, number(kind)?)))?;
        Some((place, channel.to_owned(), item.to_owned()))
    };
    let mut files: Vec<_> = sysfs::entries(dir).iter().filter_map(parse).collect();
    files.sort();
    let input = |files: &[((Kind, u32), String, String)]| {
        let ((kind, _), channel, _) = files.first()?.clone();
        let items = files.iter().map(|(_, _, item)| item.clone()).collect();
        let mut input = Input { kind, channel, label: None, items };
        input.item()?;
        input.label = input.file(dir, "label").and_then(|file| words(&file));
        Some(input)
    };
    files.chunk_by(|a, b| a.0 == b.0).filter_map(input).take(MOST_INPUTS).collect()
}

impl Input {
    /// The item that has its reading. Some meters of power give only an average.
    pub fn item(&self) -> Option<&'static str> {
        ["input", "average"].into_iter().find(|item| self.has(item))
    }

    fn has(&self, item: &str) -> bool {
        self.items.iter().any(|it| it == item)
    }

    pub fn file(&self, dir: &Path, item: &str) -> Option<PathBuf> {
        self.has(item).then(|| dir.join(format!("{}_{item}", self.channel)))
    }
}

impl Chip {
    fn at(dir: PathBuf) -> Option<Chip> {
        let device = dir.join("device");
        let named = |files: &PathBuf| Some((words(&files.join("name"))?, files.clone()));
        let (name, files) = named(&dir).or_else(|| named(&device))?;
        let disk = sysfs::entries(&device.join("block")).pop();
        let device = disk.or_else(|| fs::read_link(device).ok()).map(|it| sysfs::name(&it));
        Some(Chip { name, device, dir, inputs: inputs(&files), files })
    }

    /// By name and device, since their numbers change from boot to boot.
    pub fn all(class: &Path) -> Vec<Chip> {
        let mut chips: Vec<Chip> = sysfs::entries(class).into_iter().filter_map(Chip::at).collect();
        let key =
            |it: &Chip| (it.name.clone(), it.device.as_ref().map(String::len), it.device.clone());
        chips.sort_by_cached_key(key);
        chips
    }

    /// What a field may call it, the most general first.
    pub fn names(&self) -> impl Iterator<Item = String> {
        [Some(self.name.clone()), self.device.clone(), Some(sysfs::name(&self.dir))]
            .into_iter()
            .flatten()
    }

    /// `name` is in lower case.
    pub fn is_called(&self, name: &str) -> bool {
        self.names().any(|it| it.to_lowercase() == name)
    }

    /// The input that a label or a channel in lower case stands for, or else the first.
    pub fn find(&self, label: Option<&str>) -> Option<usize> {
        let Some(label) = label else { return self.inputs.first().map(|_| 0) };
        let has_label = |it: &Input| it.label.as_ref().is_some_and(|it| it.to_lowercase() == label);
        let by_channel = self.inputs.iter().position(|input| input.channel == label);
        by_channel.or_else(|| self.inputs.iter().position(has_label))
    }

    pub fn is_sata_disk(&self) -> bool {
        self.name == "drivetemp"
    }

    pub fn is_disk(&self) -> bool {
        self.is_sata_disk() || self.name == "nvme"
    }
}
