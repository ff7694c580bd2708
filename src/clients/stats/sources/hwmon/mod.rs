//! The temperatures, fans, voltages and powers of hwmon.

mod chip;
mod input;
mod names;
mod sleep;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use chip::Chip;
pub use chip::Kind;
use input::Reader;
pub use input::Sample;

use super::background::{Background, Round, TIMEOUT};
use super::sysfs::Class;
use crate::clients::stats::figure::SensorName;
use crate::clients::stats::value::Measure;

/// A chip that takes longer for all of its inputs has each read apart from then on.
const TOGETHER: Duration = Duration::from_millis(300);
/// A SATA disk is asked no more often, since that stalls its queue.
const DISK_PACE: Duration = Duration::from_secs(30);
/// How long a SATA disk's last reading stands while it cannot be asked.
const DISK_READING_LASTS: Duration = Duration::from_secs(600);

/// An input, as the page `sensors` and `--list` have it.
pub struct Listed {
    /// What stands after `sensor:` in a field for it alone.
    pub field: String,
    pub title: String,
    pub kind: Kind,
    pub sample: Option<Sample>,
    pub may_sleep: bool,
}

/// A chip, and the threads that read it.
struct Source {
    chip: Arc<Chip>,
    /// One thread for this many of its first inputs, while none of them hangs.
    together: Option<(usize, Background<Arc<[Sample]>>)>,
    has_hung: bool,
    apart: BTreeMap<usize, Background<Sample>>,
    /// A SATA disk's last reading.
    held: Option<Sample>,
}

impl Source {
    fn new(chip: &Arc<Chip>) -> Source {
        let chip = chip.clone();
        Source { chip, together: None, has_hung: false, apart: BTreeMap::new(), held: None }
    }

    fn apart(&mut self, index: usize) -> &mut Background<Sample> {
        self.apart.entry(index).or_insert_with(|| {
            let mut reader = Reader::new(&self.chip, index);
            if !self.chip.is_sata_disk() {
                return Background::new(TIMEOUT, move || Some(reader.read()));
            }
            let (mut disk, mut last) = (sleep::Disk::of(&self.chip), None::<Sample>);
            Background::new(TIMEOUT, move || {
                let is_fresh = last.as_ref().is_some_and(|last| last.at.elapsed() < DISK_PACE);
                if !is_fresh && disk.wait_until_awake() {
                    last = Some(reader.read());
                }
                last.clone()
            })
        })
    }

    fn sample(&mut self, index: usize, round: &mut Round) -> Option<Sample> {
        if let Some((count, together)) = self.together.as_mut().filter(|it| index < it.0) {
            let (count, samples) = (*count, together.get(round));
            if !together.is_overdue() {
                return samples?.get(index).cloned();
            }
            self.together = None;
            self.has_hung = true;
            self.ask_first(count, round);
        }
        let sample = self.apart(index).get(round);
        if !self.chip.is_sata_disk() {
            return sample;
        }
        self.held = sample.or(self.held.take());
        self.held.clone().filter(|held| held.at.elapsed() < DISK_READING_LASTS)
    }

    /// Asks for the first `count` inputs, which must be the same each time.
    fn ask_first(&mut self, count: usize, round: &Round) {
        if self.has_hung || count < 2 || self.chip.is_sata_disk() {
            return (0..count).for_each(|index| self.apart(index).ask(round));
        }
        let start = || {
            let mut readers = Vec::from_iter((0..count).map(|it| Reader::new(&self.chip, it)));
            let read = move || Some(readers.iter_mut().map(Reader::read).collect());
            (count, Background::new(TOGETHER, read))
        };
        self.together.get_or_insert_with(start).1.ask(round);
    }

    fn ask(&mut self, index: usize, round: &Round) {
        match &mut self.together {
            Some((count, together)) if index < *count => together.ask(round),
            _ => self.apart(index).ask(round),
        }
    }
}

pub struct Hwmon {
    class: Class,
    /// The round in which `class` was last looked at.
    looked: Option<u64>,
    scans: Round,
    scanner: Background<Arc<[Arc<Chip>]>>,
    /// What `sources` was made from.
    chips: Option<Arc<[Arc<Chip>]>>,
    sources: Vec<Source>,
    warned: BTreeSet<SensorName>,
}

impl Hwmon {
    /// `dir` is /sys/class/hwmon.
    pub fn new(dir: PathBuf) -> Hwmon {
        let class = Class::new(dir.clone());
        let scan = move || Some(Chip::all(&dir).into_iter().map(Arc::new).collect());
        Hwmon {
            class,
            looked: None,
            scans: Round::default(),
            scanner: Background::new(TIMEOUT, scan),
            chips: None,
            sources: Vec::new(),
            warned: BTreeSet::new(),
        }
    }

    /// Follows the chips as they come and go. One that stays keeps its threads.
    fn refresh(&mut self, round: &mut Round) {
        if self.looked.replace(round.number) != Some(round.number) && self.class.needs_scan() {
            self.scans.number += 1;
        }
        let chips = self.scanner.get(&mut self.scans);
        round.is_awaiting |= std::mem::take(&mut self.scans.is_awaiting);
        let is_new = |chips: &_| self.chips.as_ref().is_none_or(|old| !Arc::ptr_eq(old, chips));
        let Some(chips) = chips.filter(is_new) else { return };
        let mut old = std::mem::take(&mut self.sources);
        for chip in chips.iter() {
            let kept = old.iter().position(|source| source.chip == *chip);
            self.sources.push(kept.map_or_else(|| Source::new(chip), |it| old.swap_remove(it)));
        }
        self.chips = Some(chips);
    }

    /// The highest, if several chips have the name.
    pub fn measure(&mut self, name: &SensorName, round: &mut Round) -> Option<Measure> {
        self.refresh(round);
        let called = self.sources.iter_mut().filter(|source| source.chip.is_called(&name.chip));
        let mut inputs: Vec<(usize, &mut Source)> =
            called.filter_map(|it| Some((it.chip.find(name.label.as_deref())?, it))).collect();
        if inputs.is_empty() && self.chips.is_some() && self.warned.insert(name.clone()) {
            log::warn!(
                "there is no sensor {:?} now; `lcdfs stats --list` has those that there are",
                name.to_string()
            );
        }
        let kind_of = |(index, source): &(usize, &mut Source)| source.chip.inputs[*index].kind;
        let kind = inputs.iter().map(kind_of).min()?;
        inputs.retain(|input| kind_of(input) == kind);
        inputs.iter_mut().for_each(|(index, source)| source.ask(*index, round));
        let measures =
            inputs.into_iter().filter_map(|(index, it)| it.sample(index, round)?.measure);
        measures.max_by(|a, b| a.amount.total_cmp(&b.amount))
    }

    /// The inputs of each chip up to the kind `last`, which must be the same each time.
    pub fn list(&mut self, last: Kind, round: &mut Round) -> Vec<Listed> {
        self.refresh(round);
        let count = |source: &Source| source.chip.inputs.partition_point(|it| it.kind <= last);
        self.sources.iter_mut().for_each(|source| source.ask_first(count(source), round));
        let names = names::of(self.chips.as_deref().unwrap_or_default());
        let mut listed = Vec::new();
        for (source, names) in self.sources.iter_mut().zip(names) {
            let samples = Vec::from_iter((0..count(source)).map(|it| source.sample(it, round)));
            for ((sample, input), names) in samples.into_iter().zip(&source.chip.inputs).zip(names)
            {
                let names::Names { field, title } = names;
                let may_sleep = source.chip.is_sata_disk();
                listed.push(Listed { field, title, kind: input.kind, sample, may_sleep });
            }
        }
        listed
    }
}
