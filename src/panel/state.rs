//! `Panel`, and the requests that take more than one of its parts.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::time::Instant;

use super::connection::{Connection, Setup};
use super::error::{Error, Result};
use super::image_names::ImageNames;
use super::keys::focus::Focus;
use super::keys::inputs::Inputs;
use super::keys::keypad::{KeypadState, Unjudged};
use super::keys::names::KeyNames;
use super::keys::ring::{KeyFilter, Keys};
use super::layered::Layered;
use super::leds::{LedLevels, Percents};
use super::levels::Levels;
use super::outputs::{Outputs, OutputsMut};
use super::raw::{Raw, RawMut};
use super::saves::Saves;
use super::screens::Screens;
use super::thermometers::{Temperature, Thermometers};
use super::users::{ClientId, Requester, User};
use crate::device::{Capabilities, Job, Operation, Pins, SensorId, Setting};
use crate::driver::{Driver, Found, JobEntry, JobId, Session, Settings};
use crate::screen::{Glyphs, ScreenId, View};

const PRIVATE: &str = "(private)";

/// Something that has happened outside any request.
pub enum Report {
    /// A save or a search is over.
    JobEnded(JobEntry, Result<()>),
    Measured(SensorId, Temperature),
    /// A sentence for the log, on the display, its link or an input device.
    News(String),
}

/// One display's state. The order of calls is:
///
/// 1. `set_time`.
/// 2. Any number of requests, to a part or to the panel; or `advance`, when bytes
///    have come or `deadline` has.
/// 3. `take_reports`.
/// 4. `settle`, which renders the changes and compares them with what the driver has seen.
/// 5. `deadline`.
///
/// No request reports a change: the parts note their own.
pub struct Panel {
    pub screens: Screens,
    pub image_names: ImageNames,
    pub levels: Levels,
    pub keypad: KeypadState,
    pub keys: Keys,
    pub key_names: Layered<KeyNames>,
    /// The settings that have been written during this mount, each by its file's path.
    pub chosen: BTreeSet<&'static str>,
    pub inputs: Inputs,
    pub outputs: Outputs,
    pub saves: Saves,
    pub thermometers: Thermometers,
    pub connection: Connection,
    pub(super) focus: Focus,
    pub(super) unjudged: Vec<Unjudged>,
    pub(super) reports: Vec<Report>,
    leds: LedLevels,
    raw: Raw,
    now: Instant,
}

impl Panel {
    /// Takes over a display that was found. Nothing is sent before `advance`.
    pub fn new(found: Found, setup: Setup, now: Instant) -> Panel {
        let connection = Connection::new(Driver::new(found), setup, now);
        let display = connection.capabilities();
        Panel {
            screens: Screens::new(display, now),
            image_names: ImageNames::default(),
            levels: Levels::new(display, now),
            keypad: KeypadState::default(),
            keys: Keys::default(),
            key_names: Layered::default(),
            chosen: BTreeSet::new(),
            inputs: Inputs::default(),
            outputs: Outputs::new(display.outputs),
            leds: LedLevels::new(display.leds),
            saves: Saves::new(now),
            thermometers: Thermometers::default(),
            connection,
            focus: Focus::new(now),
            unjudged: Vec::new(),
            reports: Vec::new(),
            raw: Raw::default(),
            now,
        }
    }

    pub fn now(&self) -> Instant {
        self.now
    }

    pub fn set_time(&mut self, now: Instant) {
        self.now = self.now.max(now);
    }

    pub fn take_reports(&mut self) -> Vec<Report> {
        std::mem::take(&mut self.reports)
    }

    pub fn capabilities(&self) -> &Capabilities {
        self.connection.capabilities()
    }

    pub fn has_keys(&self) -> bool {
        self.capabilities().keypad.is_some() || self.inputs.exist()
    }

    /// What is to be set on the display. A value that nobody has set is None.
    pub fn settings(&self) -> Settings {
        self.keypad.add_settings(Settings { leds: self.leds.levels, ..self.levels.settings() })
    }

    pub fn led(&self, number: u8) -> Percents {
        self.leds.get(number, &self.outputs)
    }

    pub fn set_led(&mut self, number: u8, percents: Percents, requester: Requester) -> Result<()> {
        let Panel { leds, outputs, connection, keys, .. } = self;
        leds.set(number, percents, OutputsMut { outputs, connection, keys }, requester)
    }

    /// The levels and LEDs for a display to start with. It starts lit, or it would seem dead.
    pub fn boot_settings(&self) -> Vec<Setting> {
        let Settings { contrast, brightness, backlight, .. } = self.levels.written_while_awake();
        let brightness = brightness.or(backlight.map(|_| self.levels.brightness()));
        let led = |(number, percents): (u8, Option<Percents>)| {
            Some(Setting::Led { number, percents: percents? })
        };
        let levels = [contrast.map(Setting::Contrast), brightness.map(Setting::Brightness)];
        levels.into_iter().chain((1..).zip(self.leds.levels).map(led)).flatten().collect()
    }

    /// What the glass shows, for `user`. Another user's question is a blank with a word on it.
    pub fn view_for(&self, user: User) -> (Cow<'_, View>, &Glyphs) {
        let view = self.screens.stage().view();
        if self.screens.hides_glass_from(user) {
            let cells = PRIVATE.chars().chain(std::iter::repeat(' ')).take(view.cells.len());
            (Cow::Owned(View { cells: cells.collect(), ..View::default() }), self.screens.glyphs())
        } else {
            (Cow::Borrowed(view), self.screens.shown_glyphs())
        }
    }

    pub fn outputs_mut(&mut self) -> OutputsMut<'_> {
        let Panel { outputs, connection, keys, .. } = self;
        OutputsMut { outputs, connection, keys }
    }

    pub fn raw_mut(&mut self) -> RawMut<'_> {
        let Panel { raw, connection, saves, outputs, .. } = self;
        RawMut { raw, connection, saves, outputs }
    }

    /// Says that `writer` has more of a frame to come, so that painting may wait a moment for it.
    pub fn gather(&mut self, writer: ClientId) {
        let is_idle = self.connection.session().is_ok_and(Session::is_in_step);
        self.screens.gather(writer, is_idle, self.now);
    }

    pub fn remove_screen(&mut self, id: ScreenId) {
        self.screens.remove(id, self.now);
        self.keys.end_readers_of(id);
    }

    /// Takes a removed screen off the glass now, for one who waits for what it covers.
    pub fn stop_lingering(&mut self) {
        if self.screens.stop_lingering() {
            self.settle();
        }
    }

    pub fn let_go_of_screen(&mut self, id: ScreenId, user: User) {
        if self.screens.let_go(id, user) {
            self.remove_screen(id);
        }
    }

    pub fn open_keys(&mut self, client: ClientId, filter: KeyFilter) -> Result<()> {
        if self.outputs.pins() == Some(Pins::Outputs) && !self.inputs.exist() {
            return Err(Error::PinsAreOutputs);
        }
        if filter.wants_releases {
            self.keypad.ask_for_releases();
        }
        self.keys.open(client, filter, self.now);
        Ok(())
    }

    /// Drops the keys that have not been read, here and in the display, but for those that answer
    /// another user's question.
    pub fn clear_keys(&mut self, requester: Requester) -> Result<()> {
        self.connection.check_queue(requester)?;
        self.keys.clear(requester.user);
        let is_alone = self.screens.check_no_question(requester.user).is_ok();
        if is_alone && self.capabilities().keypad.is_some() {
            self.connection.queue(Operation::ClearKeys, requester.user);
        }
        Ok(())
    }

    /// The job to wait for. None if this value has been saved already.
    pub fn save(&mut self, job: Job) -> Result<Option<JobId>> {
        self.saves.start(job, &mut self.connection, self.now)
    }

    /// Drops a job, unless it has begun.
    pub fn cancel_job(&mut self, id: JobId) {
        if let Ok(Some(job)) = self.connection.session_mut().map(|it| it.jobs_mut().cancel(id)) {
            self.saves.forget(&job);
        }
    }

    /// Starts a search of the 1-Wire bus, or joins the one under way.
    pub fn search_bus(&mut self) -> Result<JobId> {
        let connection = &mut self.connection;
        connection
            .find_job(&Job::FindSensors)
            .map_or_else(|| connection.start_job(Job::FindSensors), Ok)
    }

    /// Starts a reading, which ends with `Report::Measured`.
    pub fn measure(&mut self, device: SensorId, user: User) -> Result<()> {
        self.thermometers.measure(device, user, &mut self.connection)
    }

    /// Prepares for the exit: readers of keys end, timed outputs go off, and `goodbye` shows.
    pub fn shut_down(&mut self, goodbye: Option<&str>) {
        self.keys.end_all_readers();
        self.screens.stop_lingering();
        self.raw_mut().release();
        self.outputs_mut().end_timed();
        self.thermometers.abandon_readings();
        self.connection.stop();
        if let Some(text) = goodbye {
            self.screens.show_only(text, self.now);
            self.levels.wake(self.now);
        }
    }

    /// Gives up the saves that are left at exit, so that the display's modes can be put back.
    pub fn abandon_jobs(&mut self) {
        _ = self.connection.session_mut().map(Session::abandon_jobs);
    }
}
