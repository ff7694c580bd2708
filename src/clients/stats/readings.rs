//! The figures as they are now, and their history.

use std::cell::OnceCell;
use std::collections::{BTreeMap, VecDeque};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::background::Background;
use super::figure::{Figure, Interface, UNKNOWN, Value};
use super::machine::{self, Space};
use super::network::Network;
use super::sensors::{self, Thermometer};
use super::units;

/// The shortest time over which a rate means something.
pub const SHORTEST_RATE: Duration = Duration::from_millis(100);
/// After this long without an answer, a disk, a file or a sensor is unknown.
const TIMEOUT: Duration = Duration::from_secs(1);
/// A full 1-Wire bus takes about half of this.
const PROBES_TIMEOUT: Duration = Duration::from_secs(60);
/// No display has more columns.
const HISTORY: usize = 255;
/// The least traffic that fills a graph, in bytes a second, so that a quiet line looks quiet.
const LEAST_PEAK: f64 = 10_240.0;

/// A counter, and the count of what it is measured against: ticks, or microseconds.
#[derive(Clone)]
struct Count {
    interface: Interface,
    amount: u64,
    per: u64,
    at: Instant,
}

#[derive(Default)]
struct Record {
    /// At the last sample, if the figure is a rate.
    count: Option<Count>,
    /// The latest comes first.
    levels: VecDeque<Option<f64>>,
}

pub struct Readings {
    started: Instant,
    /// Counts the times that the figures were wanted afresh.
    round: u64,
    records: BTreeMap<Figure, Record>,
    network: OnceCell<Network>,
    disks: BTreeMap<PathBuf, Background<Space>>,
    files: BTreeMap<PathBuf, Background<String>>,
    sensor: Option<Background<f64>>,
    probes: Option<Background<Vec<Thermometer>>>,
    onewire: PathBuf,
    is_awaiting: bool,
}

impl Readings {
    /// `recorded` are the figures that need a history.
    pub fn new(recorded: impl Iterator<Item = Figure>, dir: &Path) -> Readings {
        Readings {
            started: Instant::now(),
            round: 0,
            records: recorded.map(|figure| (figure, Record::default())).collect(),
            network: OnceCell::new(),
            disks: BTreeMap::new(),
            files: BTreeMap::new(),
            sensor: None,
            probes: None,
            onewire: dir.join("onewire"),
            is_awaiting: false,
        }
    }

    pub fn has_history(&self) -> bool {
        !self.records.is_empty()
    }

    /// Has the network, disks, files and sensors asked again when they are next wanted.
    pub fn renew(&mut self) {
        self.round += 1;
        self.network.take();
    }

    fn network(&self) -> &Network {
        self.network.get_or_init(Network::read)
    }

    /// The name of the interface, or else of the machine's uplink.
    pub fn interface(&self, named: &Interface) -> Option<String> {
        named.clone().or_else(|| self.network().uplink().map(str::to_owned))
    }

    /// Whether a figure that was wanted since the last call is still on its way.
    pub fn take_awaiting(&mut self) -> bool {
        std::mem::take(&mut self.is_awaiting)
    }

    /// Adds a step to each history.
    pub fn sample(&mut self) {
        for (figure, mut record) in std::mem::take(&mut self.records) {
            let count = self.count(&figure);
            let level = if figure.is_rate() {
                rate(record.count.as_ref(), count.as_ref())
            } else {
                self.value(&figure).and_then(|value| value.level)
            };
            record.count = count;
            record.levels.push_front(level);
            record.levels.truncate(HISTORY);
            self.records.insert(figure, record);
        }
    }

    fn count(&self, figure: &Figure) -> Option<Count> {
        let at = Instant::now();
        let (name, direction) = match figure {
            Figure::Cpu => {
                let (amount, per) = machine::cpu_ticks()?;
                return Some(Count { interface: None, amount, per, at });
            }
            Figure::Rx(name) => (name, 0),
            Figure::Tx(name) => (name, 1),
            _ => return None,
        };
        let name = self.interface(name)?;
        let amount = machine::traffic(&name)?[direction];
        Some(Count {
            interface: Some(name),
            amount,
            per: (at - self.started).as_micros() as u64,
            at,
        })
    }

    /// Since the last sample, or before it if that was only just taken.
    pub fn rate(&self, figure: &Figure) -> Option<f64> {
        let record = self.records.get(figure)?;
        match record.count.as_ref()? {
            last if last.at.elapsed() < 5 * SHORTEST_RATE => *record.levels.front()?,
            last => rate(Some(last), self.count(figure).as_ref()),
        }
    }

    pub fn value(&mut self, figure: &Figure) -> Option<Value> {
        let words = |text| Value { text, level: None };
        let number = |text, level| Value { text, level: Some(level) };
        let share = |share: f64| number(format!("{:.0}%", share * 100.0), share);
        Some(match figure {
            Figure::Host => words(machine::host()?),
            Figure::Ip(name) => words(self.network().address(name.as_deref())?.to_string()),
            Figure::Uptime => words(units::uptime(machine::uptime()?)),
            Figure::Time => words(machine::clock(c"%H:%M")?),
            Figure::Date => words(machine::clock(c"%Y-%m-%d")?),
            Figure::Cpu => share(self.rate(figure)?),
            Figure::Load => {
                let [load, ..] = machine::loads()?;
                number(units::load(load), f64::from(load) / machine::processors()?)
            }
            Figure::Mem => share(machine::memory()[0]?.share_used()),
            Figure::Swap => share(machine::memory()[1]?.share_used()),
            Figure::Disk(path) => {
                // `df` rounds up.
                let disk = self.disk(path)?;
                let (used, free) = (u128::from(disk.used), u128::from(disk.free));
                let percent = (used * 100).div_ceil((used + free).max(1));
                number(format!("{percent}%"), disk.share_used())
            }
            Figure::Free(path) => {
                let disk = self.disk(path)?;
                number(units::size(disk.free), 1.0 - disk.share_used())
            }
            Figure::Rx(_) | Figure::Tx(_) => {
                let rate = self.rate(figure)?;
                number(format!("{}/s", units::size(rate.round() as u64)), rate)
            }
            Figure::Temp => {
                let degrees = self.temperature()?;
                number(format!("{degrees:.0}°C"), degrees / 100.0)
            }
            Figure::File(path) => {
                let file = self.files.entry(path.clone());
                let file = file.or_insert_with(|| about(path, TIMEOUT, machine::first_line));
                let text = ask(file, self.round, &mut self.is_awaiting)?;
                let percent = text.trim_end_matches(['%', ' ']).replace(',', ".").parse::<f64>();
                Value { level: percent.ok().filter(|n| n.is_finite()).map(|n| n / 100.0), text }
            }
        })
    }

    pub fn text(&mut self, figure: &Figure) -> String {
        self.value(figure).map_or_else(|| UNKNOWN.to_owned(), |value| value.text)
    }

    /// How much of a bar it fills.
    pub fn share(&mut self, figure: &Figure) -> Option<f64> {
        Some(self.value(figure)?.level? / self.full_level(figure, HISTORY))
    }

    /// The last `steps` shares at most, the latest first.
    pub fn history(&self, figure: &Figure, steps: usize) -> Vec<f64> {
        let full = self.full_level(figure, steps);
        self.levels(figure).take(steps).map(|level| level / full).collect()
    }

    fn levels(&self, figure: &Figure) -> impl Iterator<Item = f64> {
        let levels = self.records.get(figure).into_iter().flat_map(|record| &record.levels);
        levels.map(|level| level.unwrap_or(0.0))
    }

    fn full_level(&self, figure: &Figure, steps: usize) -> f64 {
        match figure {
            Figure::Rx(_) | Figure::Tx(_) => {
                self.levels(figure).take(steps).fold(LEAST_PEAK, f64::max)
            }
            _ => 1.0,
        }
    }

    pub fn disk(&mut self, path: &Path) -> Option<Space> {
        let disk = self.disks.entry(path.to_owned());
        let disk = disk.or_insert_with(|| about(path, TIMEOUT, machine::disk));
        ask(disk, self.round, &mut self.is_awaiting)
    }

    fn temperature(&mut self) -> Option<f64> {
        let start = || about(Path::new("/sys/class"), TIMEOUT, sensors::processor);
        ask(self.sensor.get_or_insert_with(start), self.round, &mut self.is_awaiting)
    }

    /// The processor's, if it has one, and the display's.
    pub fn thermometers(&mut self) -> Vec<Thermometer> {
        let cpu = self.temperature().map(|degrees| ("CPU".to_owned(), Some(degrees)));
        let start = || about(&self.onewire, PROBES_TIMEOUT, sensors::probes);
        let probes = ask(self.probes.get_or_insert_with(start), self.round, &mut self.is_awaiting);
        cpu.into_iter().chain(probes.into_iter().flatten()).collect()
    }
}

fn about<T: Clone + Send + 'static>(
    path: &Path,
    timeout: Duration,
    read: fn(&Path) -> Option<T>,
) -> Background<T> {
    let path = path.to_owned();
    Background::new(timeout, move || read(&path))
}

fn ask<T: Clone + Send + 'static>(
    source: &mut Background<T>,
    round: u64,
    is_awaiting: &mut bool,
) -> Option<T> {
    let answer = source.get(round);
    *is_awaiting |= source.is_awaited();
    answer
}

/// None if the counter has started again, or is another interface's.
fn rate(earlier: Option<&Count>, later: Option<&Count>) -> Option<f64> {
    let (earlier, later) = earlier.zip(later).filter(|(a, b)| a.interface == b.interface)?;
    let amount = later.amount.checked_sub(earlier.amount)? as f64;
    let ratio = amount / later.per.saturating_sub(earlier.per).max(1) as f64;
    Some(if later.interface.is_some() { ratio * 1e6 } else { ratio.min(1.0) })
}
