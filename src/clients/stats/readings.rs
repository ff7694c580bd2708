//! The figures as they are now, and their history.

use std::cell::OnceCell;
use std::collections::{BTreeMap, VecDeque};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::field::Field;
use super::figure::{Figure, Interface, SensorName};
use super::sources::background::{Background, Round, TIMEOUT};
use super::sources::hwmon::{Hwmon, Kind, Listed};
use super::sources::machine::{self, Space};
use super::sources::network::Network;
use super::sources::raid::{self, Array, Raid};
use super::sources::thermometers::{self, Thermometer};
use super::units;
use super::value::{Degrees, Measure, Reading, Severity, Unit, Value};

/// The shortest time over which a rate means something.
pub const SHORTEST_RATE: Duration = Duration::from_millis(100);
/// A full 1-Wire bus takes about half of this.
const PROBES_TIMEOUT: Duration = Duration::from_secs(60);
const CLASSES: &str = "/sys/class";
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
    measures: VecDeque<Option<Measure>>,
}

/// One input of a hwmon chip.
#[derive(Clone, Debug)]
pub struct Sensor {
    /// Short, and no other sensor's: `Package id 0`, `sda` or `CPU fan`.
    pub label: String,
    pub kind: Kind,
    /// None while it hangs, has a fault, or is on a disk that may be asleep.
    pub value: Option<Value>,
    pub figure: Figure,
}

/// What is read once in a round, however many fields ask.
#[derive(Default)]
struct Kept {
    host: OnceCell<Option<String>>,
    memory: OnceCell<[Option<Space>; 2]>,
    loads: OnceCell<Option<[f32; 3]>>,
    processors: OnceCell<Option<f64>>,
}

pub struct Readings {
    pub degrees: Degrees,
    started: Instant,
    round: Round,
    records: BTreeMap<Figure, Record>,
    network: OnceCell<Network>,
    kept: Kept,
    disks: BTreeMap<PathBuf, Background<Space>>,
    files: BTreeMap<PathBuf, Background<String>>,
    sensor: Option<Background<f64>>,
    probes: Option<Background<Vec<Thermometer>>>,
    hwmon: Option<Hwmon>,
    raid: Raid,
    onewire: PathBuf,
}

impl Readings {
    /// `recorded` are the figures that need a history.
    pub fn new(recorded: impl Iterator<Item = Figure>, dir: &Path) -> Readings {
        Readings {
            degrees: Degrees::Celsius,
            started: Instant::now(),
            round: Round::default(),
            records: recorded.map(|figure| (figure, Record::default())).collect(),
            network: OnceCell::new(),
            kept: Kept::default(),
            disks: BTreeMap::new(),
            files: BTreeMap::new(),
            sensor: None,
            probes: None,
            hwmon: None,
            raid: Raid::default(),
            onewire: dir.join("onewire"),
        }
    }

    /// Changes the figures that need a history. Those that had one keep it.
    pub fn record(&mut self, recorded: impl Iterator<Item = Figure>) {
        let mut old = std::mem::take(&mut self.records);
        for figure in recorded {
            let new = || Record { count: self.count(&figure), measures: VecDeque::new() };
            let record = old.remove(&figure).unwrap_or_else(new);
            self.records.entry(figure).or_insert(record);
        }
    }

    /// Ends the threads of all files and disks, since a page may no longer name them. One that
    /// hangs is kept, so that no second joins it.
    pub fn forget_paths(&mut self) {
        self.files.retain(|_, file| file.is_busy());
        self.disks.retain(|_, disk| disk.is_busy());
    }

    pub fn has_history(&self) -> bool {
        !self.records.is_empty()
    }

    /// Has the sources asked again when they are next wanted.
    pub fn renew(&mut self) {
        self.round.number += 1;
        self.kept = Kept::default();
        if self.network.get().is_some_and(|network| !network.is_current()) {
            self.network.take();
        }
    }

    /// Memory and swap.
    fn memory(&self) -> [Option<Space>; 2] {
        *self.kept.memory.get_or_init(machine::memory)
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
        std::mem::take(&mut self.round.is_awaiting)
    }

    /// Adds a step to each history.
    pub fn sample(&mut self) {
        for (figure, mut record) in std::mem::take(&mut self.records) {
            let count = self.count(&figure);
            let measure = if figure.is_rate() {
                rate(record.count.as_ref(), count.as_ref())
            } else if let Some(Reading::Number(measure)) = self.read(&figure) {
                Some(measure)
            } else {
                None
            };
            record.count = count;
            record.measures.push_front(measure);
            record.measures.truncate(HISTORY);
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
    fn present_rate(&self, figure: &Figure) -> Option<Measure> {
        let record = self.records.get(figure)?;
        match record.count.as_ref()? {
            last if last.at.elapsed() < 5 * SHORTEST_RATE => record.measures.front()?.clone(),
            last => rate(Some(last), self.count(figure).as_ref()),
        }
    }

    fn read(&mut self, figure: &Figure) -> Option<Reading> {
        let words = |text: String| Some(Reading::Words(Value::words(text)));
        let share = |space: Space, unit| Measure::limited(space.percent_used(), unit, 100.0);
        let bytes = |amount: u64, space: Space| Measure {
            amount: amount as f64,
            full: Some(space.used as f64 + space.free as f64),
            ..share(space, Unit::Bytes)
        };
        let size = |space: Space| Measure {
            severity: Severity::Fine,
            ..Measure::limited(space.size as f64, Unit::Bytes, space.size as f64)
        };
        let load = |index: usize| {
            let load = self.kept.loads.get_or_init(machine::loads).as_ref()?[index].into();
            let processors = *self.kept.processors.get_or_init(machine::processors);
            Some(Measure::limited(load, Unit::Load, processors?))
        };
        Some(Reading::Number(match figure {
            Figure::Host => return words(self.kept.host.get_or_init(machine::host).clone()?),
            Figure::Ip(name) => return words(self.network().address(name.as_deref())?.to_string()),
            Figure::Uptime => return words(units::uptime(machine::uptime()?)),
            Figure::Time => return words(machine::clock("%H:%M")?),
            Figure::Date => return words(machine::clock("%Y-%m-%d")?),
            Figure::Clock(format) => return words(machine::clock(format)?),
            Figure::Interface => return words(self.interface(&None)?),
            Figure::Cpu | Figure::Rx(_) | Figure::Tx(_) => self.present_rate(figure)?,
            Figure::Load => load(0)?,
            Figure::Load5 => load(1)?,
            Figure::Load15 => load(2)?,
            Figure::Mem => share(self.memory()[0]?, Unit::Percent),
            Figure::MemUsed => self.memory()[0].map(|memory| bytes(memory.used, memory))?,
            Figure::MemSize => size(self.memory()[0]?),
            Figure::Swap => share(self.memory()[1]?, Unit::Percent),
            Figure::SwapUsed => self.memory()[1].map(|swap| bytes(swap.used, swap))?,
            Figure::SwapSize => size(self.memory()[1]?),
            Figure::Disk(path) => share(self.disk(path)?, Unit::DiskPercent),
            Figure::Used(path) => self.disk(path).map(|disk| bytes(disk.used, disk))?,
            Figure::Free(path) => self.disk(path).map(|disk| bytes(disk.free, disk))?,
            Figure::Size(path) => size(self.disk(path)?),
            Figure::Temp => Measure::limited(self.temperature()?, Unit::Celsius, 100.0),
            Figure::Sensor(name) => {
                self.hwmon.get_or_insert_with(hwmon).measure(name, &mut self.round)?
            }
            Figure::Probe(start) => {
                let is_it = |name: &str| name.starts_with(start) || start.starts_with(name);
                let degrees = self.probes().into_iter().find(|(name, _)| is_it(name))?.1?;
                Measure::limited(degrees, Unit::Celsius, 100.0)
            }
            Figure::Raid(name) => return Some(self.array(name)?.reading()),
            Figure::RaidState(name) => {
                let array = Array { task: None, ..self.array(name)? };
                return Some(Reading::Words(array.value()));
            }
            Figure::RaidDisks(name) => {
                let array = self.array(name)?;
                let (working, wanted) = array.disks?;
                return Some(Reading::Words(Value {
                    level: Some(f64::from(working) / f64::from(wanted.max(1))),
                    severity: array.value().severity,
                    ..Value::words(format!("{working}/{wanted}"))
                }));
            }
            Figure::RaidLeft(name) => {
                let seconds = self.array(name)?.task?.seconds_left?;
                return words(units::uptime(seconds.saturating_add(59)));
            }
            Figure::File(path) => {
                let file = self.files.entry(path.clone());
                let file = file.or_insert_with(|| about(path, TIMEOUT, machine::first_line));
                let line = file.get(&mut self.round)?;
                return Measure::written(&line).map(Reading::Number).or_else(|| words(line));
            }
        }))
    }

    /// Of a field, or of a figure without filters.
    pub fn value(&mut self, field: impl Into<Field>) -> Option<Value> {
        let Field { figure, filters } = field.into();
        Some(match self.read(&figure)? {
            Reading::Words(value) => value,
            Reading::Number(measure) => {
                let peak = self.peak(&figure, HISTORY).max(measure.amount);
                measure.value(filters, self.degrees, peak)
            }
        })
    }

    pub fn text(&mut self, field: impl Into<Field>) -> String {
        let field = field.into();
        field.show(self.value(&field).as_ref())
    }

    /// How much of a bar it fills.
    pub fn share(&mut self, field: impl Into<Field>) -> Option<f64> {
        self.value(field)?.level
    }

    /// The last `steps` shares at most, the latest first.
    pub fn history(&self, field: impl Into<Field>, steps: usize) -> Vec<f64> {
        let Field { figure, filters } = field.into();
        let peak = self.peak(&figure, steps);
        let level = |measure: &Measure| measure.level(filters, self.degrees, peak);
        self.measures(&figure).take(steps).map(|it| it.as_ref().map_or(0.0, level)).collect()
    }

    fn measures(&self, figure: &Figure) -> impl Iterator<Item = &Option<Measure>> {
        self.records.get(figure).into_iter().flat_map(|record| &record.measures)
    }

    fn peak(&self, figure: &Figure, steps: usize) -> f64 {
        let least = if matches!(figure, Figure::Rx(_) | Figure::Tx(_)) { LEAST_PEAK } else { 0.0 };
        self.measures(figure).take(steps).flatten().map(|it| it.amount).fold(least, f64::max)
    }

    /// The md arrays and then the ZFS pools, each by name.
    pub fn arrays(&mut self) -> Vec<Array> {
        self.raid.arrays(&mut self.round)
    }

    /// Without a name, the one that is worst off.
    fn array(&mut self, name: &Option<String>) -> Option<Array> {
        raid::choose(&self.arrays(), name.as_deref()).cloned()
    }

    /// The machine's temperatures and then its fans, without inputs that are not in use.
    pub fn sensors(&mut self) -> Vec<Sensor> {
        let mut inputs = self.hwmon.get_or_insert_with(hwmon).list(Kind::Fan, &mut self.round);
        inputs.retain(|input| input.sample.as_ref().is_none_or(|sample| !sample.is_unused));
        inputs.sort_by_key(|input| input.kind);
        let sensor = |input: Listed| {
            let value = input.sample.and_then(|it| it.measure).map(|it| it.plain(self.degrees));
            let figure = Figure::Sensor(SensorName::parse(Some(&input.field)).ok()?);
            Some(Sensor { label: input.title, kind: input.kind, value, figure })
        };
        let mut sensors: Vec<Sensor> = inputs.into_iter().filter_map(sensor).collect();
        // Some boards have only a thermal zone.
        let kind = Kind::Temperature;
        if sensors.iter().all(|sensor| sensor.kind != kind)
            && let value @ Some(_) = self.value(Figure::Temp)
        {
            let label = "CPU".to_owned();
            sensors.insert(0, Sensor { label, kind, value, figure: Figure::Temp });
        }
        sensors
    }

    /// Every input of hwmon. It cannot be mixed with `sensors`.
    pub fn inputs(&mut self) -> Vec<Listed> {
        self.hwmon.get_or_insert_with(hwmon).list(Kind::Power, &mut self.round)
    }

    pub fn disk(&mut self, path: &Path) -> Option<Space> {
        let disk = self.disks.entry(path.to_owned());
        let disk = disk.or_insert_with(|| about(path, TIMEOUT, machine::disk));
        disk.get(&mut self.round)
    }

    fn temperature(&mut self) -> Option<f64> {
        let start = || Background::new(TIMEOUT, thermometers::processor(CLASSES.into()));
        self.sensor.get_or_insert_with(start).get(&mut self.round)
    }

    /// The processor's, if it has one, and the display's.
    pub fn thermometers(&mut self) -> Vec<Thermometer> {
        let cpu = self.temperature().map(|degrees| ("CPU".to_owned(), Some(degrees)));
        cpu.into_iter().chain(self.probes()).collect()
    }

    fn probes(&mut self) -> Vec<Thermometer> {
        let start = || about(&self.onewire, PROBES_TIMEOUT, thermometers::probes);
        self.probes.get_or_insert_with(start).get(&mut self.round).unwrap_or_default()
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

fn hwmon() -> Hwmon {
    Hwmon::new(Path::new(CLASSES).join("hwmon"))
}

/// None if the counter has started again, or is another interface's.
fn rate(earlier: Option<&Count>, later: Option<&Count>) -> Option<Measure> {
    let (earlier, later) = earlier.zip(later).filter(|(a, b)| a.interface == b.interface)?;
    let amount = later.amount.checked_sub(earlier.amount)? as f64;
    let ratio = amount / later.per.saturating_sub(earlier.per).max(1) as f64;
    Some(if later.interface.is_some() {
        let unit = Unit::BytesPerSecond;
        Measure { amount: ratio * 1e6, unit, full: None, severity: Severity::Fine }
    } else {
        Measure::limited(ratio.min(1.0) * 100.0, Unit::Percent, 100.0)
    })
}
