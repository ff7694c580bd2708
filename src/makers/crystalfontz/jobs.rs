//! Saving the start-up screen, and reading thermometers.

use std::time::Duration;

use super::command::{AskedToSave, Command, Cursor, TEXT};
use super::exchange::{Outcome, SharedExchange};
use super::measurements::Measurement;
use super::settings::{self, LightLevel};
use crate::device::{
    Answer, BootState, Failure, Heard, Job, JobResult, MAX_SENSORS, Model, Saved, SensorId,
    SharedWire,
};

/// The family codes of the DS1822 and the DS18B20, which the firmware can read.
const THERMOMETERS: [u8; 2] = [0x22, 0x28];
const SPLASH_TRIES: usize = 3;
/// In sixteenths of a degree.
const POWER_ON_VALUE: i16 = 85 * 16;
/// A thermometer reports once a second.
const LONGEST_MEASUREMENT: Duration = Duration::from_millis(2900);

pub struct Jobs {
    pub wire: SharedWire,
    pub exchange: SharedExchange,
    pub columns: usize,
    pub model: &'static Model,
}

pub fn check(job: &Job) -> Result<(), Failure> {
    match job {
        Job::StartMeasuring(sensor) if !THERMOMETERS.contains(&sensor.bytes()[0]) => {
            Err(Failure::Unsupported("this display reads only the DS18B20 and the DS1822".into()))
        }
        _ => Ok(()),
    }
}

fn faulty<T>(sentence: &str) -> Result<T, Failure> {
    Err(Failure::Faulty(sentence.to_owned()))
}

impl Jobs {
    pub async fn run(self, job: Job) -> JobResult {
        // Packets are whole, so a job may be given up at any point.
        self.wire.lock().job_is_waiting = true;
        match &job {
            Job::Save(saved @ Saved::BootState(state)) => self.save(state, saved.into()).await,
            Job::FindSensors => {
                let mut found = Vec::new();
                for index in 0..MAX_SENSORS as u8 {
                    found.extend(self.sensor_at(index).await?);
                }
                Ok(Answer::Sensors(found))
            }
            Job::StartMeasuring(sensor) => self.start_measuring(*sensor).await,
            Job::ReadTemperature(sensor) => self.read_temperature(*sensor).await,
            Job::Save(_) | Job::Speed(_) => {
                Err(Failure::Unsupported("this display saves only its start-up screen".into()))
            }
        }
    }

    async fn ask(&self, command: Command<'_>) -> Result<Outcome, Failure> {
        self.exchange.ask(&self.wire, command).await
    }

    /// Sets all of `state`, without a cursor and without reports of temperatures. False if an answer
    /// was missed, since the display may then have restarted.
    async fn show(&self, state: &BootState) -> Result<bool, Failure> {
        let last_ping = self.exchange.lock().last_ping();
        let mut light = LightLevel::FULL;
        for mode in settings::modes(self.model, 0) {
            self.ask(mode).await?;
        }
        let mut commands = vec![Command::Cursor(Cursor::Hidden)];
        for &setting in &state.settings {
            commands.extend(settings::encode(setting, self.model, &mut light));
        }
        commands
            .extend(state.pictures.iter().map(|&(slot, bitmap)| Command::Define { slot, bitmap }));
        for command in commands {
            if self.ask(command).await? == Outcome::Refused {
                return faulty("the display refuses a setting, so nothing was saved");
            }
        }
        for (row, codes) in (0..).zip(state.cells.chunks(self.columns)) {
            let takes_only_rows = self.exchange.lock().has_refused(TEXT) && self.columns == 16;
            let text = Command::Text { column: 0, row, codes };
            if (takes_only_rows || self.ask(text).await? == Outcome::Refused)
                && self.ask(Command::Row { is_second: row > 0, codes }).await? == Outcome::Refused
            {
                return faulty("the display refuses the text, so nothing was saved");
            }
        }
        Ok(self.exchange.lock().last_ping() == last_ping)
    }

    /// The display stores whatever it shows. The driver then sends everything again.
    async fn save(&self, state: &BootState, asked: AskedToSave) -> JobResult {
        self.wire.lock().report(Heard::Disturbed);
        let mut tries = 1..SPLASH_TRIES;
        while !self.show(state).await? {
            if tries.next().is_none() {
                return faulty("packets keep getting lost, so nothing was saved; check the cable");
            }
        }
        match self.ask(Command::StoreBootState(asked)).await? {
            Outcome::Reply(_) => Ok(Answer::Done),
            Outcome::Refused => faulty("the display could not save it; check its supply voltage"),
            Outcome::Unconfirmed => {
                faulty("the display did not confirm the save, and it was not repeated; try again")
            }
        }
    }

    async fn sensor_at(&self, index: u8) -> Result<Option<SensorId>, Failure> {
        Ok(match self.ask(Command::ReadSensorId(index)).await? {
            Outcome::Reply(data) => data.strip_prefix(&[index]).and_then(SensorId::from_bytes),
            _ => None,
        })
    }

    /// The index is looked up each time, since the display numbers its sensors anew at each start.
    async fn start_measuring(&self, sensor: SensorId) -> JobResult {
        for index in 0..MAX_SENSORS as u8 {
            if self.sensor_at(index).await? == Some(sensor) {
                self.take_measurement(sensor);
                let measurement =
                    Measurement { sensor, index, since: self.wire.now(), report: None };
                self.exchange.lock().measurements.add(measurement);
                return self.choose_reports().await.map(|_| Answer::Done);
            }
        }
        faulty("the display knows no such probe; check its wiring, and restart the display")
    }

    /// `Answer::Done` while the report may still come, so that the wire is free meanwhile.
    async fn read_temperature(&self, sensor: SensorId) -> JobResult {
        let measurement = self.take_measurement(sensor);
        let now = self.wire.now();
        let report = match measurement {
            Some(it) if it.report.is_none() && now < it.since + LONGEST_MEASUREMENT => {
                self.exchange.lock().measurements.add(it);
                return Ok(Answer::Done);
            }
            _ => measurement.and_then(|it| it.report),
        };
        self.choose_reports().await?;
        match report {
            Some(Some(POWER_ON_VALUE)) => {
                faulty("the probe gives its power-on 85.0; check its supply")
            }
            Some(Some(sixteenths)) => Ok(Answer::Celsius(f32::from(sixteenths) / 16.0)),
            Some(None) => faulty("the probe's reading is damaged; check its wiring"),
            None => faulty("the display reports no temperature; check the probe's wiring"),
        }
    }

    fn take_measurement(&self, sensor: SensorId) -> Option<Measurement> {
        self.exchange.lock().measurements.take(sensor)
    }

    async fn choose_reports(&self) -> Result<Outcome, Failure> {
        let mask = self.exchange.lock().measurements.mask();
        self.ask(Command::ReportTemperatures(mask)).await
    }
}
