//! A figure as it is measured, and as it shows.

use std::fmt;

use super::field::{Field, Filters, Part};
use super::units;

/// What stands for a figure that cannot be had.
pub const UNKNOWN: &str = "-";

/// How near a figure is to its limit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    #[default]
    Fine,
    Warning,
    Critical,
}

impl Severity {
    /// Of a figure that has reached this share of its limit.
    pub fn at(share: f64) -> Severity {
        match share {
            0.9.. => Severity::Critical,
            0.8.. => Severity::Warning,
            _ => Severity::Fine,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Value {
    /// The number without its unit, or words.
    pub text: String,
    pub unit: String,
    /// The share of a bar that it fills. It may lie outside 0 to 1.
    pub level: Option<f64>,
    pub severity: Severity,
}

impl Value {
    pub fn words(text: impl Into<String>) -> Value {
        Value { text: text.into(), unit: String::new(), level: None, severity: Severity::Fine }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(&format!("{}{}", self.text, self.unit))
    }
}

impl Field {
    /// Its text, if this is its value.
    pub fn show(&self, value: Option<&Value>) -> String {
        let text = match (value, self.filters.part) {
            (None, Some(Part::Unit)) => String::new(),
            (None, _) => UNKNOWN.to_owned(),
            (Some(value), None) => value.to_string(),
            (Some(value), Some(Part::Number)) => value.text.clone(),
            (Some(value), Some(Part::Unit)) => value.unit.trim().to_owned(),
        };
        match self.filters.width.map(usize::from) {
            Some(width) if text.chars().count() > width => {
                text.chars().take(width - 1).chain(['…']).collect()
            }
            width => format!("{text:>0$}", width.unwrap_or(0)),
        }
    }
}

/// How temperatures show.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Degrees {
    #[default]
    Celsius,
    Fahrenheit,
}

impl Degrees {
    pub fn of(self, celsius: f64) -> f64 {
        match self {
            Degrees::Celsius => celsius,
            Degrees::Fahrenheit => celsius * 1.8 + 32.0,
        }
    }

    pub fn unit(self) -> &'static str {
        match self {
            Degrees::Celsius => "°C",
            Degrees::Fahrenheit => "°F",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Unit {
    Percent,
    /// Rounded up, as by `df`.
    DiskPercent,
    Load,
    Bytes,
    BytesPerSecond,
    Celsius,
    Rpm,
    Volts,
    Watts,
    /// The percentage of a task of this name.
    Progress(&'static str),
    /// A file's line: its number as it is written, and what follows.
    Written(String, String),
}

pub enum Reading {
    Words(Value),
    Number(Measure),
}

/// A number before any filter.
#[derive(Clone, Debug, PartialEq)]
pub struct Measure {
    pub amount: f64,
    pub unit: Unit,
    /// The amount that fills a bar. None if it has no end, so that its recent peak does.
    pub full: Option<f64>,
    pub severity: Severity,
}

impl Measure {
    /// One whose bar is full at its limit.
    pub fn limited(amount: f64, unit: Unit, limit: f64) -> Measure {
        Measure { amount, unit, full: Some(limit), severity: Severity::at(amount / limit) }
    }

    /// A line such as `42`, `0,5%` or `12.1 V`.
    pub fn written(line: &str) -> Option<Measure> {
        let (number, unit) = line.split_at(line.rfind(|it: char| it.is_ascii_digit())? + 1);
        let amount = number.replace(',', ".").parse().ok().filter(|it: &f64| it.is_finite())?;
        let unit = Unit::Written(number.to_owned(), unit.to_owned());
        Some(Measure { amount, unit, full: Some(100.0), severity: Severity::Fine })
    }

    fn shown(&self, filters: Filters, degrees: Degrees) -> f64 {
        let amount = if self.unit == Unit::Celsius { degrees.of(self.amount) } else { self.amount };
        amount * filters.scale.unwrap_or(1.0)
    }

    /// The share of a bar. `peak` fills it if nothing else does.
    pub fn level(&self, filters: Filters, degrees: Degrees, peak: f64) -> f64 {
        // Only its scale says what a file's number means.
        let is_written = matches!(self.unit, Unit::Written(..));
        match filters.max.or(self.full.filter(|_| is_written)) {
            Some(max) => self.shown(filters, degrees) / max,
            None => self.amount / self.full.unwrap_or(peak).max(f64::MIN_POSITIVE),
        }
    }

    /// Without filters or a history.
    pub fn plain(&self, degrees: Degrees) -> Value {
        self.value(Filters::default(), degrees, self.amount)
    }

    pub fn value(&self, filters: Filters, degrees: Degrees, peak: f64) -> Value {
        let number = self.shown(filters, degrees);
        let fixed = |digits| units::fixed(number, filters.digits.unwrap_or(digits));
        let free = || filters.digits.map_or_else(|| units::trimmed(number), fixed);
        let (text, unit) = match &self.unit {
            _ if !number.is_finite() => return Value::words(UNKNOWN),
            Unit::DiskPercent if filters.digits.is_none() => {
                (units::fixed(number.ceil(), 0), "%".into())
            }
            Unit::Percent | Unit::DiskPercent => (fixed(0), "%".into()),
            Unit::Progress(task) => {
                // Rounded down, so that 100% is done. The addend makes up for binary fractions.
                let digits = filters.digits.unwrap_or(0);
                let step = 10f64.powi(digits as i32);
                let done = units::fixed((number * step + 1e-6).floor() / step, digits);
                (format!("{task} {done}"), "%".into())
            }
            Unit::Load => (fixed(units::short_digits(number)), String::new()),
            // They are scaled to get another unit, which the user then writes.
            Unit::Bytes | Unit::BytesPerSecond if filters.scale.is_some() => {
                (fixed(units::short_digits(number)), String::new())
            }
            Unit::Bytes | Unit::BytesPerSecond => {
                let (text, letter) = units::size_apart(number.round() as u64, filters.digits);
                let per = if self.unit == Unit::Bytes { "" } else { "/s" };
                (text, format!("{letter}{per}"))
            }
            Unit::Celsius => (fixed(0), degrees.unit().into()),
            Unit::Rpm => (fixed(0), "rpm".into()),
            Unit::Volts => (fixed(2), "V".into()),
            Unit::Watts => (fixed(1), "W".into()),
            Unit::Written(text, unit) if filters.scale.is_none() && filters.digits.is_none() => {
                (text.clone(), unit.clone())
            }
            Unit::Written(_, unit) => (free(), unit.clone()),
        };
        let level = Some(self.level(filters, degrees, peak));
        Value { text, unit, level, severity: self.severity }
    }
}

#[test]
fn filters_change_the_number_and_only_max_or_a_files_scale_changes_the_bar() {
    let shown = |measure: &Measure, filters: &str, degrees| {
        let filters = super::field::Field::parse(&format!("cpu{filters}")).unwrap().filters;
        let value = measure.value(filters, degrees, 0.0);
        format!("{value} {:.2}", value.level.unwrap())
    };
    let written = |line| Measure::written(line).unwrap();
    let warm = Measure::limited(50.0, Unit::Celsius, 100.0);
    let disk = Measure::limited(20.54 * 2f64.powi(40), Unit::Bytes, 40.0 * 2f64.powi(40));
    for (measure, filters, wanted) in [
        (&written("12345"), "|scale=0.001|digits=1|max=15", "12.3 0.82"),
        (&written("47500"), "|scale=0.001", "47.5 0.47"),
        (&written("0,50 %"), "", "0,50 % 0.01"),
        (&written("-0.04 V"), "|digits=1", "0.0 V -0.00"),
        (&warm, "|digits=1|max=80", "50.0°C 0.62"),
        (&disk, "", "21T 0.51"),
        (&disk, "|digits=2|max=100T", "20.54T 0.21"),
        (&disk, "|scale=1e-12", "22.6 0.51"),
    ] {
        assert_eq!(shown(measure, filters, Degrees::Celsius), wanted, "{filters}");
    }
    assert_eq!(shown(&warm, "", Degrees::Fahrenheit), "122°F 0.50");
    assert_eq!(
        ["inf", "1e999", "2026-03-14", "up"].map(Measure::written),
        [None, None, None, None]
    );
}
