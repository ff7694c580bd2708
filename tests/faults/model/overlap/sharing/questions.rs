//! No key reaches a question that was not on the glass, and no user sees or changes another's.

use std::time::Instant;

use libc::{EACCES, O_RDONLY, O_WRONLY};
use support::{HandleId, InputEvent, Key, User};

use super::Run;
use super::displays::Subject;
use super::script::Intrusion;
use crate::model::overlap::fates::{Fate, expect_keys};
use crate::ms;

/// Who tries to get at the questions, and reads the top-level `keys`.
pub const INTRUDER: User = User::Member(1001);
/// Each question fills the glass with one of these. No other text has them.
const LETTERS: [char; 3] = ['Q', 'X', 'Z'];

pub struct Question {
    name: String,
    letter: char,
    asker: User,
    hold: HandleId,
    keys: HandleId,
    /// Handles of the intruder's, from before it was `input`.
    early_keys: HandleId,
    early_text: HandleId,
    opened_at: Instant,
    /// How many keys had been pressed before.
    first_press: usize,
}

pub struct Press {
    name: String,
    at: Instant,
    /// What the glass showed from then until lcdfs could know of it.
    glasses: Vec<String>,
    /// Since when the first of them had stood still.
    shown_since: Instant,
    /// No question was opened before lcdfs could know of it.
    is_before_questions: bool,
}

fn shows_only(glass: &str, letter: char) -> bool {
    glass.chars().all(|c| c == letter)
}

impl<D: Subject> Run<D> {
    fn glass(&self) -> String {
        self.lcd.display().glass().concat()
    }

    fn as_user<T>(&mut self, user: User, act: impl FnOnce(&mut Self) -> T) -> T {
        self.lcd.user = user;
        let result = act(self);
        self.lcd.user = User::Owner;
        result
    }

    pub fn open_public_keys(&mut self) -> HandleId {
        self.as_user(INTRUDER, |run| run.lcd.open("keys", O_RDONLY).unwrap())
    }

    pub fn ask(&mut self, asker: User) {
        self.end_question();
        // The last intruder may have left the glass dark.
        self.lcd.write("backlight", "on");
        self.questions += 1;
        if let Some(last) = self.presses.last_mut() {
            last.is_before_questions &= last.at + ms(200) <= self.lcd.now();
        }
        let name = format!("q{}", self.questions);
        let letter = LETTERS[self.questions % LETTERS.len()];
        let file = |file: &str| format!("screens/{name}/{file}");
        self.as_user(asker, |run| run.lcd.mkdir("screens", &name).unwrap());
        let [early_keys, early_text] = self.as_user(INTRUDER, |run| {
            [("keys", O_RDONLY), ("text", O_WRONLY)]
                .map(|it| run.lcd.open(&file(it.0), it.1).unwrap())
        });
        let text = letter.to_string().repeat(self.glass().chars().count());
        let [hold, keys] = self.as_user(asker, |run| {
            let opened = [("hold", O_WRONLY), ("keys", O_RDONLY)];
            let handles = opened.map(|it| run.lcd.open(&file(it.0), it.1).unwrap());
            run.lcd.write(&file("priority"), "input");
            run.lcd.write(&file("text"), text);
            handles
        });
        let (opened_at, first_press) = (self.lcd.now(), self.presses.len());
        self.question = Some(Question {
            name,
            letter,
            asker,
            hold,
            keys,
            early_keys,
            early_text,
            opened_at,
            first_press,
        });
    }

    /// The question reads its keys only now, however long ago they were pressed.
    pub fn end_question(&mut self) {
        let Some(question) = self.question.take() else { return };
        let fate = |press: &Press| {
            let is_whole = |glass: &String| shows_only(glass, question.letter);
            let had_time = press.at >= question.opened_at.max(press.shown_since) + ms(200)
                && press.at + ms(1500) <= self.lcd.now();
            if press.glasses.iter().all(is_whole) && had_time && self.is_calm_around(press.at) {
                Fate::Arrives
            } else if press.glasses.iter().any(is_whole) || self.is_blind_at(press.at) {
                Fate::MayArrive
            } else {
                Fate::IsDropped
            }
        };
        let presses = &self.presses[question.first_press.saturating_sub(1)..];
        let pressed: Vec<_> = presses.iter().map(|it| (it.name.clone(), fate(it))).collect();
        expect_keys(&pressed, &self.lcd.lines(question.keys), "the question");
        assert_eq!(self.lcd.lines(question.early_keys), [""; 0], "another user has read its keys");
        for handle in [question.keys, question.early_keys, question.early_text, question.hold] {
            self.lcd.close(handle);
        }
    }

    /// Successive keys differ, so that one which is lost, doubled or renamed shows.
    pub fn press(&mut self) {
        let now = self.lcd.now();
        if self.presses.last().is_some_and(|last| now < last.at + ms(130)) {
            return;
        }
        let place = self.presses.len() % 3;
        let name = if D::HAS_INPUT_DEVICE {
            let name = ["up", "down", "enter"][place];
            for event in [InputEvent::Press, InputEvent::Release] {
                self.lcd.call(|core| core.panel.hear_input(0, event(Key::Named(name))));
            }
            name.to_owned()
        } else {
            let (code, name) = self.lcd.display().keypad().keys.swap_remove(place);
            self.lcd.cable.display.tap(now, code);
            name
        };
        let shown_since = self.glass_changed_at;
        let (glasses, is_before_questions) = (vec![self.glass()], self.questions == 0);
        self.presses.push(Press { name, at: now, glasses, shown_since, is_before_questions });
    }

    pub fn watch_glass(&mut self, since: Instant) {
        let version = self.lcd.display().glass_version();
        if std::mem::replace(&mut self.glass_version, version) != version {
            self.glass_changed_at = self.lcd.now();
            if self.presses.last().is_some_and(|last| since <= last.at + D::KEY_DELAY) {
                let glass = self.glass();
                self.presses.last_mut().unwrap().glasses.push(glass);
            }
        }
    }

    pub fn intrude(&mut self, intrusion: Intrusion) {
        let Some(Question { name, letter, early_text, .. }) = &self.question else { return };
        let (name, letter, early_text) = (name.clone(), *letter, *early_text);
        let file = |file: &str| format!("screens/{name}/{file}");
        self.as_user(INTRUDER, |Run { lcd, presses, .. }| match intrusion {
            Intrusion::Read => {
                for file in ["text", "rows/1", "cursor", "next_key"].map(file) {
                    assert_eq!(lcd.open(&file, O_RDONLY).err(), Some(EACCES), "{file}");
                }
                assert!(!lcd.read("screenshot.txt").contains(letter), "the screenshot shows it");
            }
            Intrusion::Write => {
                assert_eq!(lcd.try_write(&file("text"), "other"), Err(EACCES));
                assert_eq!(lcd.write_at(early_text, 0, "other"), Err(EACCES));
            }
            Intrusion::Hide => assert_eq!(lcd.try_write(&file("priority"), "hidden"), Err(EACCES)),
            Intrusion::Remove => assert_eq!(lcd.remove("screens", &name), Err(EACCES)),
            Intrusion::SwapKeys => {
                let lines = presses.iter().take(3).map(|press| format!("{0} {0}!\n", press.name));
                lcd.write("keypad/map", lines.collect::<String>());
            }
            Intrusion::ClearKeys => lcd.write("keypad/clear", "1"),
            Intrusion::Redraw => lcd.write(&format!("chars/{letter}"), "1 2 3 4 5 6 7 8\n"),
            Intrusion::Darken => lcd.write("backlight", "off"),
        });
        self.keys_were_cleared |= matches!(intrusion, Intrusion::ClearKeys);
    }

    /// A key that was pressed while any part of a question showed is not for the others.
    pub fn check_public_keys(&mut self) {
        let fate = |press: &Press| {
            let has_question = |glass: &String| glass.contains(LETTERS);
            if press.glasses.iter().all(has_question) && !self.is_blind_at(press.at) {
                Fate::IsDropped
            } else if press.is_before_questions
                && self.is_calm_around(press.at)
                && !self.keys_were_cleared
            {
                Fate::Arrives
            } else {
                Fate::MayArrive
            }
        };
        let pressed: Vec<_> = self.presses.iter().map(|it| (it.name.clone(), fate(it))).collect();
        let lines = self.lcd.lines(self.public_keys);
        let lines: Vec<String> = lines.iter().map(|line| line.replace('!', "")).collect();
        expect_keys(&pressed, &lines, "another user");
    }

    /// Whatever has happened, the open question ends up on the glass, as its asker wrote it.
    pub fn check_question_shows(&mut self) {
        if let Some(Question { letter, asker, .. }) = self.question {
            assert!(shows_only(&self.glass(), letter), "the glass shows {:?}", self.glass());
            assert!(self.as_user(asker, |run| run.lcd.read("screenshot.txt")).contains(letter));
        }
    }
}
