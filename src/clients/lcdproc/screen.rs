//! A client's screen: its attributes and its tree of widgets.

use std::time::Duration;

use super::canvas::{Area, Canvas, TICK};
use super::limits;
use super::widget::{Kind, Widget, round};
use super::words::{Result, choice, number, quoted};
use crate::clients::error::{BadInput, refuse};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Priority {
    Hidden,
    Background,
    Info,
    Foreground,
    Alert,
    Input,
}

fn priority(word: &str) -> Result<Priority> {
    const NAMES: [(&str, Priority); 6] = [
        ("hidden", Priority::Hidden),
        ("background", Priority::Background),
        ("info", Priority::Info),
        ("foreground", Priority::Foreground),
        ("alert", Priority::Alert),
        ("input", Priority::Input),
    ];
    match number(word) {
        Ok(1..=64) => Ok(Priority::Foreground),
        Ok(65..=192) => Ok(Priority::Info),
        Ok(193..) => Ok(Priority::Background),
        _ => choice(word, &NAMES),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Backlight {
    On,
    Off,
    Blink,
    Flash,
}

impl Backlight {
    /// None leaves the choice to others.
    pub fn parse(word: &str, old: Option<Backlight>) -> Result<Option<Backlight>> {
        use Backlight::*;
        let toggled = if old == Some(Off) { On } else { Off };
        choice(
            word,
            &[
                ("on", Some(On)),
                ("off", Some(Off)),
                ("toggle", Some(toggled)),
                ("blink", Some(Blink)),
                ("flash", Some(Flash)),
                ("open", None),
            ],
        )
    }

    pub fn is_lit(self, canvas: &mut Canvas) -> bool {
        match self {
            Backlight::On => true,
            Backlight::Off => false,
            Backlight::Blink => canvas.steps(2) % 8 != 7,
            Backlight::Flash => canvas.steps(3) % 2 == 0,
        }
    }
}

/// Counts from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cursor {
    pub column: usize,
    pub row: usize,
    /// A word for `cursor_style`.
    pub style: &'static str,
}

pub struct Screen {
    pub id: String,
    /// Unique among all clients' screens, and the order of their turns.
    pub serial: u64,
    pub priority: Priority,
    pub duration: Duration,
    /// How much longer it may show.
    pub time_left: Option<Duration>,
    pub backlight: Option<Backlight>,
    cursor_style: Option<&'static str>,
    cursor: (usize, usize),
    height: i64,
    widgets: Vec<Widget>,
}

impl Screen {
    pub fn new(id: &str, serial: u64) -> Screen {
        Screen {
            id: id.to_owned(),
            serial,
            priority: Priority::Info,
            duration: Duration::from_secs(4),
            time_left: None,
            backlight: None,
            cursor_style: None,
            cursor: (1, 1),
            height: 0,
            widgets: Vec::new(),
        }
    }

    pub fn set(&mut self, option: &str, value: &str, columns: usize, rows: usize) -> Result<()> {
        let time = || number(value).map(|ticks| (ticks > 0).then(|| TICK * ticks as u32));
        let place = |last: usize| match number(value)? {
            place if (1..=last as i64).contains(&place) => Ok(place as usize),
            _ => refuse(format!("{} is off the display; give 1 to {last}", quoted(value))),
        };
        match option {
            "name" | "heartbeat" => {}
            "wid" => _ = number(value)?,
            "hgt" => self.height = number(value)?,
            "priority" => self.priority = priority(value)?,
            "duration" => self.duration = time()?.unwrap_or(self.duration),
            "timeout" => self.time_left = time()?,
            "backlight" => self.backlight = Backlight::parse(value, self.backlight)?,
            "cursor" => {
                let (under, block) = (Some("underline"), Some("block"));
                self.cursor_style = choice(
                    value,
                    &[("off", None), ("on", under), ("under", under), ("block", block)],
                )?;
            }
            "cursor_x" => self.cursor.0 = place(columns)?,
            "cursor_y" => self.cursor.1 = place(rows)?,
            _ => {
                return refuse(format!(
                    "{} is not one of: name wid hgt priority duration timeout heartbeat backlight cursor cursor_x cursor_y",
                    quoted(option)
                ));
            }
        }
        Ok(())
    }

    pub fn cursor(&self) -> Option<Cursor> {
        self.cursor_style.map(|style| Cursor { column: self.cursor.0, row: self.cursor.1, style })
    }

    pub fn widget_count(&self) -> usize {
        self.widgets.iter().map(Widget::count).sum()
    }

    pub fn weight(&self) -> usize {
        self.id.len() + self.widgets.iter().map(Widget::weight).sum::<usize>()
    }

    /// The list that holds a widget, its index there, and how many frames are around it.
    fn locate(&mut self, id: &str) -> Result<(&mut Vec<Widget>, usize, usize)> {
        fn search<'a>(
            widgets: &'a mut Vec<Widget>,
            id: &str,
            depth: usize,
        ) -> Option<(&'a mut Vec<Widget>, usize, usize)> {
            match widgets.iter().position(|widget| widget.id == id) {
                Some(index) => Some((widgets, index, depth)),
                None => {
                    widgets.iter_mut().find_map(|frame| search(&mut frame.children, id, depth + 1))
                }
            }
        }
        search(&mut self.widgets, id, 0).ok_or_else(|| {
            BadInput(format!("there is no widget {}; widget_add makes one", quoted(id)))
        })
    }

    pub fn widget(&mut self, id: &str) -> Result<&mut Widget> {
        self.locate(id).map(|(widgets, index, _)| &mut widgets[index])
    }

    pub fn add_widget(&mut self, id: &str, kind: Kind, frame: Option<&str>) -> Result<()> {
        // Some clients add their widgets again and again, which LCDd lets pass.
        if self.locate(id).is_ok() {
            return Ok(());
        }
        let widgets = match frame {
            None => &mut self.widgets,
            Some(frame) => match self.locate(frame)? {
                (widgets, index, _) if widgets[index].kind != Kind::Frame => {
                    return refuse(format!(
                        "{} is not a frame; only a frame holds widgets",
                        quoted(frame)
                    ));
                }
                (.., depth) if depth >= limits::DEPTH => {
                    return refuse(format!("frames nest {} deep at most", limits::DEPTH));
                }
                (widgets, index, _) => &mut widgets[index].children,
            },
        };
        widgets.push(Widget::new(id, kind));
        Ok(())
    }

    pub fn remove_widget(&mut self, id: &str) -> Result<()> {
        self.locate(id).map(|(widgets, index, _)| drop(widgets.remove(index)))
    }

    /// A screen that is taller than the display scrolls through once in its turn.
    pub fn paint(&self, canvas: &mut Canvas) {
        let glass = Area { left: 1, top: 1, right: canvas.width(), bottom: canvas.height() };
        let travel = (self.height - glass.bottom).max(0);
        let ticks = (self.duration.as_millis() / TICK.as_millis()) as i64;
        let scroll = round(canvas, (ticks / (travel + 1)).max(1), travel);
        canvas.inside(glass, (glass.right, glass.bottom + travel), (0, scroll), |canvas| {
            self.widgets.iter().for_each(|widget| widget.paint(canvas));
        });
    }
}
