//! One item of a client's menu, and its options.

use crate::clients::error::refuse;
use crate::clients::lcdproc::words::{Result, choice, natural, number, quoted, switch};

pub const CHECKS: [&str; 3] = ["off", "on", "gray"];

/// The most characters that an `alpha` item can be given by keypad.
const LONGEST_INPUT: i64 = 256;

/// Where a key leads.
#[derive(Clone)]
pub enum Jump {
    Stay,
    /// One level up.
    Close,
    Quit,
    /// It need not exist yet.
    To(String),
}

impl Jump {
    fn parse(word: &str) -> Jump {
        match word {
            "_none_" => Jump::Stay,
            "_close_" => Jump::Close,
            "_quit_" => Jump::Quit,
            id => Jump::To(id.to_owned()),
        }
    }
}

/// A client sets the three in any order, so they are reconciled only when they are used.
#[derive(Clone, Copy)]
pub struct Range {
    value: i64,
    pub min: i64,
    pub max: i64,
}

impl Range {
    pub fn value(self) -> i64 {
        self.value.min(self.max).max(self.min)
    }

    pub fn set(&mut self, value: i64) {
        self.value = Range { value, ..*self }.value();
    }
}

#[derive(Clone, Default)]
pub struct Alpha {
    pub value: String,
    pub mask: Option<char>,
    pub min_length: usize,
    pub max_length: usize,
    pub caps: bool,
    pub noncaps: bool,
    pub numbers: bool,
    pub extra: String,
}

#[derive(Clone)]
pub enum Kind {
    Menu,
    Action,
    /// `state` is an index into `CHECKS`.
    Checkbox {
        state: usize,
        allows_gray: bool,
    },
    Ring {
        index: usize,
        strings: String,
    },
    Slider {
        range: Range,
        step: i64,
        labels: [String; 2],
    },
    Numeric(Range),
    Alpha(Alpha),
    Ip {
        value: String,
        is_v6: bool,
    },
}

impl Kind {
    pub fn named(word: &str) -> Result<Kind> {
        const RANGE: Range = Range { value: 0, min: 0, max: 100 };
        let kinds = [
            ("menu", Kind::Menu),
            ("action", Kind::Action),
            ("checkbox", Kind::Checkbox { state: 0, allows_gray: false }),
            ("ring", Kind::Ring { index: 0, strings: String::new() }),
            ("slider", Kind::Slider { range: RANGE, step: 1, labels: Default::default() }),
            ("numeric", Kind::Numeric(RANGE)),
            ("alpha", Kind::Alpha(Alpha { max_length: 10, caps: true, ..Alpha::default() })),
            ("ip", Kind::Ip { value: "192.168.1.245".to_owned(), is_v6: false }),
        ];
        choice(word, &kinds)
    }

    /// The others are worked in their row of the list.
    pub fn has_own_screen(&self) -> bool {
        !matches!(self, Kind::Action | Kind::Checkbox { .. } | Kind::Ring { .. })
    }

    /// Turns a checkbox or a ring by one, and gives the value for its event.
    pub fn turn(&mut self, is_forward: bool) -> Option<String> {
        let turn = |index: &mut usize, count: usize| {
            *index = (*index + if is_forward { 1 } else { count - 1 }) % count;
            *index
        };
        match self {
            Kind::Checkbox { state, allows_gray } => {
                Some(CHECKS[turn(state, 2 + usize::from(*allows_gray))].to_owned())
            }
            Kind::Ring { index, strings } => {
                Some(turn(index, strings.split('\t').count()).to_string())
            }
            _ => None,
        }
    }

    fn set(&mut self, option: &str, word: &str) -> Result<()> {
        let length = || natural(word).map(|length| length.min(LONGEST_INPUT) as usize);
        match (self, option) {
            (Kind::Checkbox { state, .. }, "value") => {
                *state = choice(word, &[0, 1, 2].map(|index| (CHECKS[index], index)))?
            }
            (Kind::Checkbox { allows_gray, .. }, "allow_gray") => *allows_gray = switch(word)?,
            (Kind::Ring { index, .. }, "value") => *index = natural(word)? as usize,
            (Kind::Ring { strings, .. }, "strings") => *strings = word.to_owned(),
            (Kind::Slider { range, .. } | Kind::Numeric(range), "value") => {
                range.value = number(word)?
            }
            (Kind::Slider { range, .. } | Kind::Numeric(range), "minvalue") => {
                range.min = number(word)?
            }
            (Kind::Slider { range, .. } | Kind::Numeric(range), "maxvalue") => {
                range.max = number(word)?
            }
            (Kind::Slider { step, .. }, "stepsize") => *step = number(word)?,
            (Kind::Slider { labels, .. }, "mintext") => labels[0] = word.to_owned(),
            (Kind::Slider { labels, .. }, "maxtext") => labels[1] = word.to_owned(),
            (Kind::Alpha(Alpha { value, .. }) | Kind::Ip { value, .. }, "value") => {
                *value = word.to_owned()
            }
            (Kind::Alpha(alpha), "password_char") => alpha.mask = word.chars().next(),
            (Kind::Alpha(alpha), "minlength") => alpha.min_length = length()?,
            (Kind::Alpha(alpha), "maxlength") => alpha.max_length = length()?,
            (Kind::Alpha(alpha), "allow_caps") => alpha.caps = switch(word)?,
            (Kind::Alpha(alpha), "allow_noncaps") => alpha.noncaps = switch(word)?,
            (Kind::Alpha(alpha), "allow_numbers") => alpha.numbers = switch(word)?,
            (Kind::Alpha(alpha), "allowed_extra") => alpha.extra = word.to_owned(),
            (Kind::Ip { is_v6, .. }, "v6") => *is_v6 = switch(word)?,
            _ => {
                return refuse(format!(
                    "{} is not an option for this type of item",
                    quoted(option)
                ));
            }
        }
        Ok(())
    }
}

pub struct Item {
    pub id: String,
    /// The menu that lists it. None for the client's own, whose id is empty.
    pub container: Option<String>,
    /// The menu that closing it leads to, if not its container.
    pub parent: Option<String>,
    pub text: String,
    pub is_hidden: bool,
    pub next: Option<Jump>,
    pub prev: Option<Jump>,
    pub kind: Kind,
}

impl Item {
    pub fn new(id: &str, container: Option<&str>, text: &str, kind: Kind) -> Item {
        Item {
            id: id.to_owned(),
            container: container.map(str::to_owned),
            parent: None,
            text: text.to_owned(),
            is_hidden: false,
            next: None,
            prev: None,
            kind,
        }
    }

    pub fn set(&mut self, option: &str, word: &str) -> Result<()> {
        match (option, &self.kind) {
            ("text", _) => self.text = word.to_owned(),
            ("is_hidden", _) => self.is_hidden = switch(word)?,
            ("next", _) => self.next = Some(Jump::parse(word)),
            ("prev", _) => self.prev = Some(Jump::parse(word)),
            ("parent", Kind::Menu) => self.parent = Some(word.to_owned()),
            ("menu_result", Kind::Action) => {
                let jumps = [("none", Jump::Stay), ("close", Jump::Close), ("quit", Jump::Quit)];
                self.next = Some(choice(word, &jumps)?);
            }
            _ => self.kind.set(option, word)?,
        }
        Ok(())
    }

    pub fn weight(&self) -> usize {
        let jump = |jump: &Option<Jump>| if let Some(Jump::To(id)) = jump { id.len() } else { 0 };
        let menus: usize = self.container.iter().chain(&self.parent).map(String::len).sum();
        let own = match &self.kind {
            Kind::Ring { strings: text, .. } | Kind::Ip { value: text, .. } => text.len(),
            Kind::Slider { labels: [min, max], .. } => min.len() + max.len(),
            Kind::Alpha(alpha) => alpha.value.len() + alpha.extra.len(),
            _ => 0,
        };
        self.id.len() + self.text.len() + menus + jump(&self.next) + jump(&self.prev) + own
    }
}
