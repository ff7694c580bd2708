//! The devices on the 1-Wire bus. A measurement is two jobs with a timer between, so the wire is
//! free while the probe converts.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::connection::Connection;
use super::error::{Error, Result};
use super::users::User;
use crate::device::{Answer, Job, SensorId};

const CONVERSION_TIME: Duration = Duration::from_millis(750);
/// Devices that have an index: the bus's own, and those that scripts have asked for.
const MAX_KNOWN: usize = 256;
/// For each user.
const MAX_MEASUREMENTS: usize = 64;
const INDEX_MASK: u32 = 0xff_ffff;

/// Degrees Celsius.
pub type Temperature = Result<f32>;

struct Measurement {
    device: SensorId,
    user: User,
    /// Set while the probe converts.
    ready_at: Option<Instant>,
}

#[derive(Default)]
pub struct Thermometers {
    /// Each device with its index, the least recently named first.
    known: VecDeque<(u32, SensorId)>,
    last_index: u32,
    found: Vec<SensorId>,
    measurements: Vec<Measurement>,
}

impl Thermometers {
    pub fn device(&self, index: u32) -> Option<SensorId> {
        self.known.iter().find(|known| known.0 == index).map(|known| known.1)
    }

    /// The indices of the devices that the last search found.
    pub fn found(&self) -> impl Iterator<Item = u32> {
        let index = |id| self.known.iter().find(|known| known.1 == id).map(|known| known.0);
        self.found.iter().copied().filter_map(index)
    }

    /// A number of 24 bits that stands for a device, whether or not that is on the bus.
    pub fn index(&mut self, id: SensorId) -> u32 {
        let old =
            self.known.iter().position(|known| known.1 == id).and_then(|at| self.known.remove(at));
        let index = old.map_or_else(
            || {
                self.last_index = (self.last_index + 1) & INDEX_MASK;
                self.last_index
            },
            |known| known.0,
        );
        if self.known.len() == MAX_KNOWN {
            // Made-up names must not push out the devices that are there.
            let unfound = self.known.iter().position(|known| !self.found.contains(&known.1));
            self.known.remove(unfound.unwrap_or(0));
        }
        self.known.push_back((index, id));
        index
    }

    pub(super) fn end_search(&mut self, answer: Answer) {
        if let Answer::Sensors(devices) = answer {
            devices.iter().for_each(|&id| _ = self.index(id));
            self.found = devices;
        }
    }

    /// Starts a measurement, unless one is under way.
    pub(super) fn measure(
        &mut self,
        device: SensorId,
        user: User,
        connection: &mut Connection,
    ) -> Result<()> {
        if self.measurements.iter().any(|measurement| measurement.device == device) {
            return Ok(());
        }
        if !user.has_room(
            MAX_MEASUREMENTS,
            self.measurements.iter().map(|measurement| measurement.user),
        ) {
            return Err(Error::TooManyReadings(MAX_MEASUREMENTS));
        }
        connection.start_job(Job::StartMeasuring(device))?;
        self.measurements.push(Measurement { device, user, ready_at: None });
        Ok(())
    }

    /// Takes the answer to one of a measurement's jobs. None if the measurement goes on.
    pub(super) fn end_step(
        &mut self,
        device: SensorId,
        answer: Result<Answer>,
        now: Instant,
    ) -> Option<Temperature> {
        let temperature = match answer {
            Ok(Answer::Celsius(celsius)) => Ok(celsius),
            Ok(_) => {
                let measurement = self
                    .measurements
                    .iter_mut()
                    .find(|measurement| measurement.device == device)?;
                measurement.ready_at = Some(now + CONVERSION_TIME);
                return None;
            }
            Err(error) => Err(error),
        };
        self.measurements.retain(|measurement| measurement.device != device);
        Some(temperature)
    }

    /// Fetches the results that are ready. Returns the measurements that fail at this.
    pub(super) fn run_timers(
        &mut self,
        connection: &mut Connection,
        now: Instant,
    ) -> Vec<(SensorId, Error)> {
        let mut failed = Vec::new();
        self.measurements.retain_mut(|Measurement { device, ready_at, .. }| {
            if ready_at.take_if(|due| *due <= now).is_some()
                && let Err(error) = connection.start_job(Job::ReadTemperature(*device))
            {
                failed.push((*device, error));
                return false;
            }
            true
        });
        failed
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        self.measurements.iter().filter_map(|measurement| measurement.ready_at).min()
    }

    pub(super) fn abandon_readings(&mut self) {
        self.measurements.clear();
    }
}
