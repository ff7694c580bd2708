//! The thermometers that are being read. The display reports each once a second.

use std::time::Instant;

use crate::device::SensorId;

pub struct Measurement {
    pub sensor: SensorId,
    /// The display's number for the sensor, below 32.
    pub index: u8,
    pub since: Instant,
    /// The latest report. That holds None if the reading was bad.
    pub report: Option<Option<i16>>,
}

#[derive(Default)]
pub struct Measurements(Vec<Measurement>);

impl Measurements {
    pub fn add(&mut self, measurement: Measurement) {
        self.0.push(measurement);
    }

    pub fn take(&mut self, sensor: SensorId) -> Option<Measurement> {
        self.0.extract_if(.., |it| it.sensor == sensor).last()
    }

    pub fn hear_report(&mut self, index: u8, sixteenths: Option<i16>) {
        for measurement in self.0.iter_mut().filter(|it| it.index == index) {
            measurement.report = Some(sixteenths);
        }
    }

    /// The thermometers that are to report.
    pub fn mask(&self) -> u32 {
        self.0.iter().fold(0, |mask, measurement| mask | 1 << measurement.index)
    }
}
