//! Faults that overlap: typing, a stalled display and a lost link, during any exchange and with
//! timed outputs running. Exact times cannot be foretold here, so the model holds the promises.

mod calls;
mod fates;
mod found;
mod pulses;
mod scenes;
mod sharing;
mod typing;

use std::collections::BTreeMap;
use std::ops::Range;
use std::time::{Duration, Instant};

use support::sim::Spec;
use support::{Bench, Cable, Fault};

use super::device::PROBE;
use super::{for_each_case, seconds};
use crate::{MODELS, REFRESH, mount, ms, scaled};
use fates::Fate;
use scenes::{Event, Exchange, Faults, Script};
use typing::Typing;

/// The model looks at the display this often.
const SLICE: Duration = Duration::from_millis(20);
/// A display that was left in order, and listens, is back in this time whoever types on it.
const GREETING_TIME: Duration = Duration::from_millis(2200);

struct Away {
    since: Instant,
    next_try: Instant,
    /// No exchange was cut short.
    is_clean: bool,
}

struct Run {
    lcd: Bench,
    typing: Typing,
    calls: Vec<calls::Call>,
    /// The values of saves that failed, with the link whole.
    refused: BTreeMap<Exchange, u32>,
    /// How many saves were asked for, and how many the display has counted.
    saves: u64,
    saves_seen: u64,
    ended_speed_changes: Vec<Range<Instant>>,
    pulses: Vec<pulses::Pulse>,
    row: String,

    stalls: Vec<Range<Instant>>,
    stall_at_save: Option<Duration>,
    /// A display that stalls outside any exchange drops bytes unseen. That heals with an exchange
    /// which meets the stall, or else at the next refresh.
    overflows: Vec<Range<Instant>>,
    dropped: u64,
    /// How long the link will be away, when the cable's fault strikes.
    cut: Option<Duration>,
    away: Option<Away>,
    absences: Vec<Range<Instant>>,
    /// When the display last held no keys back, and no caller waited.
    calm_at: Instant,
}

impl Run {
    fn new(spec: Spec) -> Run {
        let mut cable = Cable::new(spec);
        cable.display.attach_probe(PROBE, 21.5);
        let lcd = mount(cable, REFRESH);
        Run {
            typing: Typing::default(),
            calls: Vec::new(),
            refused: BTreeMap::new(),
            saves: 0,
            saves_seen: 0,
            ended_speed_changes: Vec::new(),
            pulses: Vec::new(),
            row: String::new(),
            stalls: Vec::new(),
            stall_at_save: None,
            overflows: Vec::new(),
            dropped: 0,
            cut: None,
            away: None,
            absences: Vec::new(),
            calm_at: lcd.now(),
            lcd,
        }
    }

    fn was_away_since(&self, time: Instant) -> bool {
        self.away.is_some() || self.absences.last().is_some_and(|absence| absence.end >= time)
    }

    fn is_stalled_since(&self, time: Instant) -> bool {
        self.stalls.last().is_some_and(|stall| stall.end >= time)
    }

    /// Stalls add up.
    fn note_stall(&mut self, length: Duration) {
        let now = self.lcd.now();
        let start = self.stalls.last().map_or(now, |last| last.end.max(now));
        self.stalls.push(now - SLICE..start + length + SLICE);
    }

    fn note_loss(&mut self, length: Duration) {
        let now = self.lcd.now();
        self.typing.excuse_since(self.calm_at - ms(100));
        self.refused.clear();
        let is_clean = self.away.is_none() && self.calm_at + SLICE >= now && self.calls.is_empty();
        let since = self.away.take().map_or(now - SLICE, |away| away.since);
        self.away = Some(Away { since, next_try: now + length, is_clean });
    }

    fn apply(&mut self, event: Event) {
        let now = self.lcd.now();
        // Together they would be longer than a display is ever waited for.
        let may_stall = !self.is_stalled_since(now) && self.stall_at_save.is_none();
        let display = &mut self.lcd.cable.display;
        match event {
            Event::Ask(exchange) => self.ask(exchange),
            Event::Pulse(length) => self.pulse(length),
            Event::Row => {
                self.row += "ab";
                self.lcd.write("rows/1", &self.row);
            }
            Event::Type { gap, keys } => self.typing.start(display, now, gap, keys),
            Event::Stall(length) if may_stall => {
                display.stall(now, length);
                let lets_go = |bytes: &Vec<u8>| bytes.windows(4).any(|it| it == b"\xfe&\xfeA");
                let is_letting_go = self.lcd.cable.writes.iter().rev().take(2).any(lets_go);
                if is_letting_go && self.lcd.display().backlog() > 0 {
                    self.typing.stalled_releases.push(now..now + length + SLICE * 2);
                }
                self.note_stall(length);
            }
            Event::StallAtNextSave(length) if may_stall => {
                display.stall_at_next_save(length);
                self.stall_at_save = Some(length);
            }
            Event::Stall(_) | Event::StallAtNextSave(_) => {}
            Event::Cut { bytes, away } => {
                self.lcd.cable.fault = Some((display.counters().bytes + bytes, Fault::Unplug));
                self.cut = Some(away);
            }
            Event::Replug => {
                self.lcd.unplug();
                // What the scene has for its first moments falls into the greeting.
                self.note_loss(ms(3));
            }
        }
    }

    /// Notes what the display and the cable have done by themselves.
    fn watch(&mut self, fate: Fate) {
        let now = self.lcd.now();
        self.typing.notice(&mut self.lcd.cable.display, now, fate);
        let saves = self.lcd.display().counters().saves;
        if std::mem::replace(&mut self.saves_seen, saves) < saves {
            self.stall_at_save.take().into_iter().for_each(|length| self.note_stall(length));
        }
        if let Some(length) = self.cut.take_if(|_| self.lcd.cable.fault.is_none()) {
            self.note_loss(length);
        }
        let dropped = std::mem::replace(&mut self.dropped, self.lcd.display().counters().dropped);
        if dropped < self.dropped && self.is_stalled_since(now) {
            let healing = if self.calls.is_empty() { REFRESH } else { seconds(3) };
            self.overflows.push(now - SLICE..now + healing);
        }
        self.watch_calls();
        self.watch_pulses();
        let is_sending = self.lcd.display().state().auto_transmit;
        if is_sending && self.calls.is_empty() && !self.is_stalled_since(now - seconds(1)) {
            self.calm_at = now;
        }
    }

    /// As the daemon does, it tries again and again.
    fn replug(&mut self, is_clean: bool) {
        let (began, had_cut) = (self.lcd.now(), self.cut.is_some());
        self.lcd.replug();
        let (now, is_back) = (self.lcd.now(), self.lcd.read("info/connected") == "1\n");
        let was_cut = had_cut && self.lcd.cable.fault.is_none();
        if is_clean && !was_cut && !self.is_stalled_since(began) {
            assert!(is_back && now <= began + GREETING_TIME, "greeted for {:?}", now - began);
        }
        let away = self.away.take().expect("it was away");
        assert!(now < away.since + seconds(60), "{}", self.lcd.status("state"));
        if is_back {
            self.absences.push(away.since..now);
        } else {
            self.away = Some(Away { next_try: now + ms(100), is_clean: false, ..away });
        }
        self.watch(Fate::MayArrive);
    }

    fn pass_until(&mut self, end: Instant) {
        while self.lcd.now() < end {
            let now = self.lcd.now();
            match self.away {
                Some(Away { next_try, is_clean, .. }) if next_try <= now => self.replug(is_clean),
                Some(Away { next_try, .. }) => {
                    self.lcd.pass(SLICE.min(end.min(next_try) - now));
                    // A key can still be on the wire when the link is opened.
                    let is_late = self.lcd.now() + SLICE * 2 >= next_try;
                    self.watch(if is_late { Fate::MayArrive } else { Fate::IsDropped });
                }
                None => {
                    self.lcd.pass(SLICE.min(end - now));
                    self.watch(Fate::Arrives);
                }
            }
        }
    }

    fn is_busy(&self) -> bool {
        let has_work = !self.calls.is_empty() || self.has_pulses() || self.typing.ends.is_some();
        let lately = self.lcd.now() - seconds(2);
        let is_healing = self.overflows.iter().any(|overflow| overflow.end >= lately);
        has_work || is_healing || self.was_away_since(lately) || self.is_stalled_since(lately)
    }

    fn play(mut self, script: &Script) {
        let keys = self.lcd.open("keys", libc::O_RDONLY).unwrap();
        let start = self.lcd.now();
        for &(at, event) in script {
            self.pass_until(start + at);
            self.apply(event);
        }
        loop {
            self.pass_until(self.lcd.now() + ms(500));
            if !self.is_busy() {
                break;
            }
        }
        (self.lcd.cable.fault, self.cut) = (None, None);
        self.pass_until(self.lcd.now() + ms(500));

        self.typing.check(&self.lcd.lines(keys));
        assert_eq!(self.lcd.status("keys_lost"), "0");
        assert_eq!(self.lcd.read("info/connected"), "1\n");
        let display = self.lcd.display();
        assert_eq!(display.glass().concat().trim_end(), self.row);
        let (state, counters) = (display.state(), display.counters());
        assert!(state.auto_transmit && !state.remember, "{state:?}");
        assert!(counters.output_changes <= self.pulses.len() as u64 * 2, "an output moved unasked");
        // What is left of a save that was cut short takes the bytes that follow.
        if self.absences.is_empty() {
            assert!(counters.saves <= self.saves, "something was saved unasked");
            assert_eq!(state.brightness, 255, "a save has changed the live value");
        }
    }
}

fn keeps_the_promises(faults: Faults) {
    for model in MODELS {
        let scripts = scenes::script(faults);
        for_each_case(model, scaled(2, 200), scripts, |spec, script| Run::new(spec).play(&script));
    }
}

#[test]
fn typing_during_any_exchange_breaks_no_promise() {
    keeps_the_promises(Faults { typing: true, stalls: false, cuts: false });
}

#[test]
fn a_stall_during_any_exchange_breaks_no_promise() {
    keeps_the_promises(Faults { typing: false, stalls: true, cuts: false });
}

#[test]
fn typing_and_lost_links_together_break_no_promise() {
    keeps_the_promises(Faults { typing: true, stalls: false, cuts: true });
}

#[test]
fn typing_stalls_and_lost_links_together_break_no_promise() {
    keeps_the_promises(Faults { typing: true, stalls: true, cuts: true });
}
