//! Writes the lines of a page of pixels: words on their baselines, and shapes in their boxes.

use std::fmt::Write;

use super::typeface::{Frame, Type};
use crate::clients::stats::area::Area;
use crate::clients::stats::glass::{Glass, Kind};
use crate::clients::stats::pages::words::{literal, shortened};
use crate::clients::stats::readings::Readings;
use crate::clients::stats::script::phrase;

/// The ground of a graph.
const PANEL: &str = "#101820";

/// A colour, and the field whose nearness to its limit turns it amber and red.
#[derive(Clone, Copy)]
pub struct Ink<'a> {
    pub color: &'a str,
    pub warns: Option<&'a str>,
}

impl<'a> Ink<'a> {
    pub const PLAIN: Ink<'static> = Ink::of("white");
    pub const DIM: Ink<'static> = Ink::of("#94a3b8");

    pub const fn of(color: &'a str) -> Ink<'a> {
        Ink { color, warns: None }
    }

    pub fn warning(self, field: &'a str) -> Ink<'a> {
        Ink { warns: Some(field), ..self }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Align {
    Left,
    Center,
    Right,
}

/// Words with fields in them, and how they look.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    pub words: &'a str,
    pub size: Type,
    pub ink: Ink<'a>,
    pub align: Align,
}

impl<'a> Text<'a> {
    pub fn new(words: &'a str, size: Type, ink: Ink<'a>) -> Text<'a> {
        Text { words, size, ink, align: Align::Left }
    }

    pub fn right(self) -> Text<'a> {
        Text { align: Align::Right, ..self }
    }

    pub fn centred(self) -> Text<'a> {
        Text { align: Align::Center, ..self }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Edge {
    Top,
    Bottom,
}

pub struct Sheet<'a> {
    pub readings: &'a mut Readings,
    pub glass: &'a Glass,
    /// Counts the times that a long list has moved on.
    pub turns: usize,
    /// The em of plain text, which is the measure of all else.
    pub em: i64,
    /// Between two things that belong apart.
    pub gap: i64,
    pub is_smooth: bool,
    pub body: Type,
    pub caption: Type,
    style: String,
    pub lines: String,
}

/// It grows with the glass. A small glass is dense, and so takes more than its share.
pub fn em_of(glass: &Glass) -> i64 {
    let (width, height) = (glass.whole.width as f64, glass.whole.height as f64);
    let side = (width * height).sqrt();
    let mut em = (side / 20.0).max((side / 13.0).min(16.0)).min(height / 6.0);
    // Only a tall glass can do without two columns.
    if height < 1.5 * width {
        em = em.min(width / 12.5);
    }
    (em.round() as i64).max(10)
}

impl<'a> Sheet<'a> {
    pub fn new(readings: &'a mut Readings, glass: &'a Glass, turns: usize) -> Sheet<'a> {
        let (em, is_smooth) = (em_of(glass), glass.kind == Kind::Colors);
        let (body, caption) = (Type::new(em, is_smooth), Type::new(em * 17 / 20, is_smooth));
        let gap = if em > 10 { em * 3 / 5 } else { 3 + i64::from(is_smooth) };
        let (style, lines) = Default::default();
        Sheet { readings, glass, turns, em, gap, is_smooth, body, caption, style, lines }
    }

    /// The glass less its margin. An OLED has a dark border of its own.
    pub fn page(&self) -> Area {
        let margin = if self.body == Type::Dots { 0 } else { self.gap * 5 / 4 };
        let Glass { whole: Area { width, height, .. }, cell, shifts, .. } = *self.glass;
        let side = if shifts { margin.max(cell.x) } else { margin };
        Area { x: side, y: margin, width: width - 2 * side, height: height - 2 * margin }
    }

    /// So many tenths of an em.
    pub fn ems(&self, tenths: i64) -> i64 {
        self.em * tenths / 10
    }

    pub fn size(&self, em: i64) -> Type {
        Type::new(em, self.is_smooth)
    }

    /// The largest size up to `em` that `fits`, or else the smallest.
    pub fn largest(&self, em: i64, fits: impl Fn(Type) -> bool) -> Type {
        let (mut low, mut high) = (1, em.max(1));
        while low < high {
            let middle = (low + high + 1) / 2;
            if fits(self.size(middle)) { low = middle } else { high = middle - 1 }
        }
        self.size(low)
    }

    pub fn says(&mut self, words: &str) -> String {
        phrase(words, self.readings)
    }

    pub fn width(&mut self, words: &str, size: Type) -> i64 {
        size.width(&self.says(words))
    }

    /// The first that fits.
    pub fn fitting<'w>(&mut self, choices: &[&'w str], size: Type, width: i64) -> Option<&'w str> {
        choices.iter().copied().find(|words| self.width(words, size) <= width)
    }

    /// A name as words that fit.
    pub fn name(&self, name: &str, size: Type, width: i64) -> String {
        let mut forms = (1..=name.chars().count().min(80)).rev().map(|it| shortened(name, it));
        literal(&forms.find(|form| size.width(form) <= width).unwrap_or_default())
    }

    fn style(&mut self, ink: Ink, more: &[&str]) {
        let mut style = String::from("style");
        if self.is_smooth {
            _ = write!(style, " {}", ink.color);
            if let Some(field) = ink.warns {
                _ = write!(style, " {{color:{field}}}");
            }
        }
        more.iter().filter(|word| !word.is_empty()).for_each(|word| _ = write!(style, " {word}"));
        if style != self.style {
            _ = writeln!(self.lines, "{style}");
            self.style = style;
        }
    }

    fn shape(&mut self, verb: &str, area: Area, rest: std::fmt::Arguments) {
        let Area { x, y, width, height } = area;
        if width > 0 && height > 0 {
            _ = writeln!(self.lines, "{verb} {x}px {y}px {width}px {height}px {rest}");
        }
    }

    /// A label across `span` that keeps its size for any text as tall as `model`.
    pub fn label_like(&mut self, span: Area, baseline: i64, text: Text, model: &str) {
        let frame = text.size.frame(model);
        let align = match text.align {
            Align::Left => "",
            Align::Center => "center",
            Align::Right => "right",
        };
        self.style(text.ink, &[if text.size.is_bold() { "bold" } else { "" }, align]);
        // A label whose box leaves the glass would shrink.
        let y = (baseline - frame.above).min(self.glass.whole.height - frame.height()).max(0);
        self.shape(
            "label",
            Area { y, height: frame.height(), ..span },
            format_args!("{}", text.words),
        );
    }

    /// Text that is too wide gets smaller, and then a lone field is cut.
    pub fn label(&mut self, span: Area, baseline: i64, text: Text) {
        let says = self.says(text.words);
        let size = self.shrunk(text.size, &says, span.width);
        let is_lone_field = text.words.rfind('{') == Some(0) && text.words.ends_with('}');
        if size.width(&says) <= span.width || !is_lone_field {
            return self.label_like(span, baseline, Text { size, ..text }, &says);
        }
        let cut = |length: usize| says.chars().take(length - 1).chain(['…']).collect::<String>();
        let length =
            (1..says.chars().count().min(255)).rfind(|&it| size.width(&cut(it)) <= span.width);
        let length = length.unwrap_or(1);
        let words = format!("{}|width={length}}}", &text.words[..text.words.len() - 1]);
        self.label_like(span, baseline, Text { words: &words, size, ..text }, &cut(length));
    }

    /// It goes no lower than what still reads well.
    fn shrunk(&self, size: Type, says: &str, width: i64) -> Type {
        if size.width(says) <= width {
            return size;
        }
        let weighted = |it: Type| if size.is_bold() { it.bold() } else { it };
        let fitting = self.largest(size.em(), |it| weighted(it).width(says) <= width);
        // A name may be cut, but an address is of use only if it is whole.
        let least = if size.is_bold() { self.em } else { self.em * 3 / 5 };
        let least = self.size(least.min(size.em()));
        weighted(if fitting.em() < least.em() { least } else { fitting })
    }

    /// Takes a line from an edge of `area`. On a small glass, text that is too long scrolls.
    pub fn line(&mut self, area: &mut Area, edge: Edge, text: Text, gap: i64) {
        let says = self.says(text.words);
        let size = self.shrunk(text.size, &says, area.width);
        if size.width(&says) > area.width && self.scroll(area, edge, text, gap) {
            return;
        }
        let Frame { above, below } = size.frame(&says);
        let row = match edge {
            // Its box must stay on the glass.
            Edge::Top => area.take_top(size.cap().max(above - area.y), gap.max(below)),
            Edge::Bottom => {
                area.height -= i64::from(size == Type::Dots);
                area.take_bottom(size.cap(), gap)
            }
        };
        self.label(row, row.bottom(), Text { size, ..text });
    }

    /// Only cells can scroll, so it takes the nearest row of them, if that is low enough.
    fn scroll(&mut self, area: &mut Area, edge: Edge, text: Text, gap: i64) -> bool {
        let Glass { cell, columns, .. } = *self.glass;
        if self.em > 10 || cell.height > 2 * self.em {
            return false;
        }
        let gap = (gap - cell.height / 4).max(1);
        let row = match edge {
            Edge::Top => (area.y - cell.y + cell.height / 3).div_euclid(cell.height).max(0),
            Edge::Bottom => (area.bottom() - cell.y + cell.height / 3) / cell.height - 1,
        };
        // Under another line, it must not reach up into that.
        let row = row
            + i64::from(edge == Edge::Top && row > 0 && cell.y + row * cell.height < area.y - 1);
        let top = cell.y + row * cell.height;
        match edge {
            Edge::Top => area.take_top(top + cell.height - area.y, gap),
            Edge::Bottom => area.take_bottom(area.bottom() - top, gap),
        };
        self.style(text.ink, &[]);
        _ = writeln!(self.lines, "scroll 1 {} {columns} {}", row + 1, text.words);
        true
    }

    pub fn meter(&mut self, area: Area, field: &str, color: &str) {
        self.style(Ink::of(color).warning(field), &[]);
        self.shape("meter", area, format_args!("{{{field}}} round"));
    }

    pub fn gauge(&mut self, area: Area, field: &str, color: &str) {
        self.style(Ink::of(color).warning(field), &[]);
        self.shape("gauge", area, format_args!("{{{field}}}"));
    }

    /// It keeps its colour near a limit, since most of it is the past.
    pub fn graph(&mut self, area: Area, field: &str, color: &str) {
        self.style(Ink::of(color), if self.is_smooth { &["on", PANEL] } else { &[] });
        self.shape("graph", area, format_args!("{{history:{field}}}"));
    }

    pub fn rule(&mut self, area: Area) {
        self.style(Ink::of("#334155"), &[]);
        self.shape("box", area, format_args!("fill"));
    }
}
