//! One input's reading and its limits, in the units of the kernel's `sysfs-interface`.

use std::ops::RangeInclusive;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::chip::{Chip, Kind};
use super::sleep;
use crate::clients::stats::sources::sysfs;
use crate::clients::stats::value::{Measure, Severity, Unit};

/// Limits seldom change, and reading one may take a command to the device.
const LIMITS_LAST: Duration = Duration::from_secs(60);
/// A limit outside these degrees has never been set.
const PLAUSIBLE_LIMIT: RangeInclusive<f64> = 1.0..=200.0;

#[derive(Clone, Copy, Default)]
struct Limits {
    min: Option<f64>,
    max: Option<f64>,
    critical: Option<f64>,
}

#[derive(Clone, Debug)]
pub struct Sample {
    /// None if it has a fault, is disabled, or has nothing connected.
    pub measure: Option<Measure>,
    pub limit: Option<f64>,
    /// It is disabled, or has nothing connected.
    pub is_unused: bool,
    pub at: Instant,
}

pub struct Reader {
    chip: Arc<Chip>,
    index: usize,
    limits: Option<(Instant, Limits)>,
    has_turned: bool,
}

impl Reader {
    pub fn new(chip: &Arc<Chip>, index: usize) -> Reader {
        Reader { chip: chip.clone(), index, limits: None, has_turned: false }
    }

    fn number(&self, item: &str) -> Option<f64> {
        sysfs::number(&self.chip.inputs[self.index].file(&self.chip.files, item)?)
    }

    /// In degrees, turns a minute, volts or watts.
    fn amount(&self, item: &str) -> Option<f64> {
        let parts = match self.chip.inputs[self.index].kind {
            Kind::Temperature | Kind::Voltage => 1e3,
            Kind::Fan => 1.0,
            Kind::Power => 1e6,
        };
        Some(self.number(item)? / parts)
    }

    fn limits(&mut self, kind: Kind) -> Limits {
        if let Some((_, limits)) = self.limits.filter(|(at, _)| at.elapsed() < LIMITS_LAST) {
            return limits;
        }
        let is_set = |limit: &f64| match kind {
            Kind::Temperature => PLAUSIBLE_LIMIT.contains(limit),
            _ => *limit > 0.0,
        };
        let limit = |item| self.amount(item).filter(is_set);
        let limits = Limits {
            min: if kind == Kind::Temperature { None } else { limit("min") },
            max: limit("max").or_else(|| limit("cap")),
            critical: limit("crit"),
        };
        self.limits = Some((Instant::now(), limits));
        limits
    }

    /// It may hang.
    pub fn read(&mut self) -> Sample {
        let mut sample =
            Sample { measure: None, limit: None, is_unused: false, at: Instant::now() };
        if sleep::is_suspended(&self.chip) {
            return sample;
        }
        sample.is_unused = self.number("enable") == Some(0.0);
        if sample.is_unused || self.number("fault") == Some(1.0) {
            return sample;
        }
        let input = &self.chip.inputs[self.index];
        let (kind, has_label) = (input.kind, input.label.is_some());
        let Some(amount) = input.item().and_then(|item| self.amount(item)) else { return sample };
        // An open or shorted input reads an end of its register's range.
        if kind == Kind::Temperature && (amount < -55.0 || (127.0..=128.0).contains(&amount)) {
            return Sample { is_unused: true, ..sample };
        }
        let Limits { min, max, critical } = self.limits(kind);
        let is_low = min.is_some_and(|min| amount < min);
        let is_high = max.is_some_and(|max| amount > max);
        let when = |is_so: bool, severity| if is_so { severity } else { Severity::Fine };
        sample.limit = if kind == Kind::Temperature { critical.or(max) } else { max.or(critical) };
        let (unit, full, severity) = match kind {
            Kind::Temperature => {
                let full = sample.limit.unwrap_or(if self.chip.is_disk() { 70.0 } else { 100.0 });
                let severity = Severity::at(amount / full).max(when(is_high, Severity::Warning));
                (Unit::Celsius, Some(full), severity)
            }
            Kind::Fan => {
                self.has_turned |= amount > 0.0;
                sample.is_unused = !self.has_turned && !has_label && min.is_none();
                (Unit::Rpm, sample.limit, when(is_low, Severity::Critical))
            }
            Kind::Voltage => {
                (Unit::Volts, sample.limit, when(is_low || is_high, Severity::Critical))
            }
            Kind::Power => {
                let severity = sample.limit.map_or(Severity::Fine, |it| Severity::at(amount / it));
                (Unit::Watts, sample.limit, severity)
            }
        };
        Sample { measure: Some(Measure { amount, unit, full, severity }), ..sample }
    }
}
