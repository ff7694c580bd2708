//! Keeps a screen equal to a page, by writing only the lines that have changed.

use std::fmt::Write;

use super::marks::{Mark, Marker, clear};
use super::parse::Script;
use crate::clients::error::Result;
use crate::clients::mount::{Mount, Output};
use crate::clients::stats::glass::{Glass, Kind};
use crate::clients::stats::readings::Readings;
use crate::clients::trial::try_lines;

pub struct Printer<'a> {
    mount: &'a Mount,
    draw: Output<'a>,
    /// What the screen shows.
    marks: Vec<Mark>,
    /// Those of them that the display refuses, and whose boxes are blank.
    refused: Vec<Mark>,
}

impl<'a> Printer<'a> {
    pub fn new(mount: &'a Mount, draw: Output<'a>) -> Printer<'a> {
        Printer { mount, draw, marks: Vec::new(), refused: Vec::new() }
    }

    /// A blank screen never comes on, so it must be updated unseen.
    pub fn may_be_blank(&self) -> bool {
        let is_sure = |(index, mark): (usize, &Mark)| {
            let is_covered = self.marks[index + 1..].iter().any(|it| it.area.overlaps(mark.area));
            mark.shows && !is_covered && !self.refused.contains(mark)
        };
        !self.marks.iter().enumerate().any(is_sure)
    }

    /// Gives each line that the display has begun to refuse, by its number, and why.
    pub fn print(
        &mut self,
        script: &Script,
        readings: &mut Readings,
        glass: &Glass,
    ) -> Result<Vec<(usize, String)>> {
        let has_picture = |name: &str| {
            glass.kind == Kind::Characters || self.mount.has(&format!("images/{name}"))
        };
        let marks = Marker { readings, glass, has_picture: &has_picture }.marks(script);
        let known: Vec<usize> = self.refused.iter().map(|mark| mark.number).collect();
        self.refused.retain(|mark| marks.contains(mark));
        let (wipe, strokes) = changes(&self.marks, &marks);
        let mut news = Vec::new();
        let lines = wipe.clone() + &self.lines(&strokes);
        // A write does not tell which of its lines was refused.
        if try_lines(&mut self.draw, &lines)?.is_some() {
            self.draw.write(wipe.as_bytes())?;
            for mark in strokes {
                let cause = self.print_alone(mark)?.filter(|_| !known.contains(&mark.number));
                news.extend(cause.map(|cause| (mark.number, cause)));
            }
        }
        self.marks = marks;
        Ok(news)
    }

    fn print_alone(&mut self, mark: &Mark) -> Result<Option<String>> {
        let lines = self.lines(&[mark]);
        let cause = try_lines(&mut self.draw, &lines)?;
        if cause.is_some() {
            self.refused.push(mark.clone());
            self.draw.write(clear(mark.area).as_bytes())?;
        }
        Ok(cause)
    }

    fn lines(&self, marks: &[&Mark]) -> String {
        let (mut lines, mut style) = (String::new(), None);
        for &mark in marks {
            if self.refused.contains(mark) {
                lines += &clear(mark.area);
                continue;
            }
            if style.replace(&mark.style) != Some(&mark.style) {
                _ = writeln!(lines, "style {}", mark.style);
            }
            lines += &mark.lines;
        }
        lines
    }
}

/// The lines that blank what no mark covers any longer, and the marks to draw after them. What lies
/// on something that is drawn again is drawn again too.
fn changes<'a>(old: &[Mark], new: &'a [Mark]) -> (String, Vec<&'a Mark>) {
    if old.len() != new.len() {
        return ("clear\n".to_owned(), new.iter().collect());
    }
    let is_left = |(old, new): &(&Mark, &Mark)| old.area != new.area || old.start != new.start;
    let mut painted: Vec<_> = old.iter().zip(new).filter(is_left).map(|it| it.0.area).collect();
    let wipe = painted.iter().map(|&area| clear(area)).collect();
    let mut strokes = Vec::new();
    for (old, new) in old.iter().zip(new) {
        if old != new || painted.iter().any(|area| area.overlaps(new.area)) {
            painted.push(new.area);
            strokes.push(new);
        }
    }
    (wipe, strokes)
}
