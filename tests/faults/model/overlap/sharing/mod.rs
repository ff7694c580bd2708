//! The same kind of faults on every family, with two users, questions and `raw`. Here the model
//! holds the rules themselves: a key reaches only what was on the glass, a question is its asker's
//! alone, and each owed "off" is sent.

mod displays;
mod questions;
mod relays;
mod script;

use std::ops::Range;
use std::time::{Duration, Instant};

use support::sim::crystalfontz::Module;
use support::sim::oled::Oled;
use support::sim::{Display, hd44780};
use support::{Bench, Cable, HandleId, Hints, User, model_named};

use crate::model::{run_seeded, seconds};
use crate::{REFRESH, ms, scaled};
use displays::Subject;
use questions::{Press, Question};
use relays::Relay;
use script::{Event, Script, Stress};

/// The model looks at the display this often while anything moves.
const SLICE: Duration = Duration::from_millis(2);

struct Raw {
    handle: HandleId,
    until: Instant,
    streams: bool,
}

struct Run<D: Subject> {
    model: &'static str,
    lcd: Bench<D>,
    glass_version: u64,
    glass_changed_at: Instant,

    public_keys: HandleId,
    presses: Vec<Press>,
    question: Option<Question>,
    questions: usize,
    keys_were_cleared: bool,

    relays: [Relay; 2],
    raw: Option<Raw>,
    has_queried: bool,
    /// When an unplugged link returns, and when the display last came.
    back_at: Option<Instant>,
    came_at: Instant,
    /// The times of faults, alerts and `raw`, in which a key may be dropped.
    troubles: Vec<Range<Instant>>,
    /// The times in which the display hid from lcdfs what it showed.
    blind_times: Vec<Range<Instant>>,
    dropped: u64,
}

impl<D: Subject> Run<D> {
    fn mount(model: &'static str, cable: Cable<D>) -> Run<D> {
        let hints = Hints { model: model_named(model), ..Hints::default() };
        let mut lcd = cable.mount(&hints, REFRESH).unwrap_or_else(|it| panic!("{}", it.0));
        if D::HAS_INPUT_DEVICE {
            lcd.call(|core| core.panel.inputs.add("buttons".to_owned(), false));
        }
        lcd.write("text", "weather");
        lcd.write("alert_time", "400ms");
        let now = lcd.now();
        let mut run = Run {
            model,
            lcd,
            glass_version: 0,
            glass_changed_at: now,
            public_keys: HandleId(0),
            presses: Vec::new(),
            question: None,
            questions: 0,
            keys_were_cleared: false,
            relays: Default::default(),
            raw: None,
            has_queried: false,
            back_at: None,
            came_at: now,
            troubles: vec![now..now + ms(500)],
            blind_times: Vec::new(),
            dropped: 0,
        };
        run.public_keys = run.open_public_keys();
        run
    }

    /// The next mount learns of the last one only what that has recorded for it.
    fn kill(mut self) -> Run<D> {
        self.note_trouble(Duration::ZERO);
        self.end_question();
        self.check_public_keys();
        let record = self.lcd.core.panel.outputs.at_risk();
        let Run { model, lcd: Bench { mut cable, .. }, relays, .. } = self;
        // What the kernel has been handed still arrives, and the service waits before it restarts.
        cable.now += seconds(4);
        cable.display.advance(cable.now);
        cable.display.clear_mishaps();
        let mut next = Run { relays, ..Run::mount(model, cable) };
        next.lcd.call(|core| core.panel.outputs_mut().inherit_offs(&record));
        next.lcd.settle();
        next
    }

    fn note_trouble(&mut self, length: Duration) {
        self.troubles.push(self.lcd.now()..self.lcd.now() + length);
    }

    fn is_calm_around(&self, time: Instant) -> bool {
        let is_near = |span: &Range<Instant>| span.start <= time + ms(1500) && time <= span.end;
        !self.troubles.iter().any(is_near)
    }

    fn is_blind_at(&self, time: Instant) -> bool {
        self.blind_times.iter().any(|span| span.contains(&time))
    }

    fn apply(&mut self, event: Event) {
        let now = self.lcd.now();
        match event {
            Event::Ask { by_root: true } => self.ask(User::Root),
            Event::Ask { by_root: false } => self.ask(User::Member(1000)),
            Event::EndQuestion => self.end_question(),
            Event::Press => self.press(),
            Event::Intrude(intrusion) => self.intrude(intrusion),
            Event::Alert => {
                self.lcd.write("alert", "alert");
                self.note_trouble(seconds(1));
            }
            Event::Query => {
                let search = |core: &mut support::Core| {
                    core.resolve("onewire").and_then(|dir| core.open_dir(dir))
                };
                self.has_queried |= self.lcd.call(search).is_ok();
            }
            Event::Raw { length, streams } if self.raw.is_none() => self.claim_raw(length, streams),
            Event::Raw { .. } => {}
            Event::Output(index, level) => self.switch(index, level),
            Event::Hinder(length) if !self.is_blind_at(now) => {
                let blind_until = self.lcd.cable.display.hinder(now, length);
                self.blind_times.extend(blind_until.map(|end| now..end));
                // Lost packets strike whenever the next ones are sent.
                self.note_trouble(if blind_until.is_some() { seconds(1) } else { seconds(3600) });
            }
            Event::Hinder(_) => {}
            Event::Unplug(length) => {
                self.lcd.unplug();
                self.back_at = Some(now + length);
                self.note_trouble(length + seconds(5));
            }
            Event::Kill => unreachable!("it ends the run"),
        }
    }

    fn claim_raw(&mut self, length: Duration, streams: bool) {
        let Ok(handle) = self.lcd.open("raw", libc::O_WRONLY) else { return };
        if self.lcd.call(|core| core.write_with(handle, 0, D::CLEAR, true)).is_ok() {
            self.raw = Some(Raw { handle, until: self.lcd.now() + length, streams });
            self.note_trouble(length + seconds(2));
        } else {
            self.lcd.close(handle);
        }
    }

    /// Bytes were lost without a sign, and only the refresh will make up for them.
    fn await_refresh(&mut self, since: Instant) {
        self.blind_times.push(since..since + REFRESH);
        self.note_trouble(REFRESH);
    }

    fn pass(&mut self, time: Duration) {
        let end = self.lcd.now() + time;
        while self.lcd.now() < end {
            let now = self.lcd.now();
            if self.back_at.is_some_and(|time| time <= now)
                || !self.lcd.cable.is_open() && self.back_at.is_none()
            {
                self.lcd.replug();
                self.back_at = (!self.lcd.core.is_connected()).then(|| self.lcd.now() + ms(100));
                self.came_at = self.lcd.now();
            }
            if let Some(raw) = self.raw.take_if(|raw| raw.until <= now) {
                self.lcd.close(raw.handle);
            }
            if let Some(Raw { handle, streams: true, .. }) = self.raw {
                _ = self.lcd.call(|core| core.write_with(handle, 0, D::CLEAR, true));
            }
            let is_still = self.lcd.core.is_drained() && self.raw.is_none();
            self.lcd.pass((end - now).min(if is_still { SLICE * 10 } else { SLICE }));
            if D::OVERFLOWS_UNSEEN && self.lcd.display().counters().dropped > self.dropped {
                self.dropped = self.lcd.display().counters().dropped;
                self.await_refresh(now);
            }
            self.watch_glass(now);
            self.watch_relays();
        }
    }

    fn play(mut self, script: &Script) {
        self.lcd.settle();
        for &(pause, event) in script {
            self.pass(pause);
            match event {
                Event::Kill => self = self.kill(),
                event => self.apply(event),
            }
        }
        self.pass(seconds(6));
        if self.dropped > 0 {
            self.pass(REFRESH);
        }
        // This key reveals a restart that nothing else has met.
        self.lcd.cable.display.clear_mishaps();
        self.press();
        self.pass(seconds(6));
        self.check_question_shows();
        self.end_question();
        self.check_public_keys();
    }
}

fn keeps_the_rules<D: Subject>(model: &'static str, stresses: &[Stress]) {
    for &stress in stresses {
        run_seeded(0, scaled(16, 1500), &script::script(stress), |script| {
            let now = Instant::now();
            Run::mount(model, Cable::to(Box::new(D::build(model, now)), now)).play(&script);
        });
    }
}

#[test]
fn a_matrix_orbital_gives_keys_only_to_what_showed() {
    keeps_the_rules::<Display>("VK204-25", &[Stress::Keys]);
}

#[test]
fn a_matrix_orbital_keeps_users_apart() {
    keeps_the_rules::<Display>("VK204-25", &[Stress::Users]);
}

#[test]
fn a_matrix_orbital_is_sent_each_owed_off() {
    keeps_the_rules::<Display>("VK204-25", &[Stress::Outputs]);
    keeps_the_rules::<Display>("VK202-25", &[Stress::Outputs]);
}

#[test]
fn a_crystalfontz_gives_keys_only_to_what_showed() {
    keeps_the_rules::<Module>("CFA633", &[Stress::Keys]);
    keeps_the_rules::<Module>("CFA635", &[Stress::Keys]);
}

#[test]
fn a_crystalfontz_keeps_users_apart() {
    keeps_the_rules::<Module>("CFA635", &[Stress::Users]);
}

#[test]
fn a_pi_plate_keeps_the_rules() {
    keeps_the_rules::<hd44780::Display>("pi-plate", &[Stress::Keys, Stress::Users]);
}

#[test]
fn an_oled_with_buttons_keeps_the_rules() {
    keeps_the_rules::<Oled>("ssd1306-32", &[Stress::Keys, Stress::Users]);
}

#[test]
fn a_key_that_a_query_has_held_back_belongs_to_the_question_of_its_time() {
    let ask = [(0, Event::Ask { by_root: false }), (0, Event::EndQuestion)];
    let script = [&ask[..], &[(201, Event::Query), (74, Event::Press)]].concat();
    let cable = Cable::new(crate::spec("VK204-25"));
    Run::mount("VK204-25", cable)
        .play(&script.iter().map(|&(at, event)| (ms(at), event)).collect());
}
