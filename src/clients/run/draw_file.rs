//! A screen's `draw`, for lines of which some may be wrong.

use std::collections::VecDeque;

use crate::clients::error::Result;
use crate::clients::mount::{Mount, Output, Screen};
use crate::clients::trial::{Trial, try_lines};

/// A wrong line is not reported again while it is among so many of the last.
const REMEMBERED: usize = 64;
/// For one write.
const MAX_REPORTS: usize = 16;
/// Each refusal takes calls to the mount. Past the first number in one write, only lines that look
/// right are tried, and past the second none, so that a flood of other text holds nothing up.
const MANY_REFUSALS: usize = 32;
const MAX_REFUSALS: usize = 256;
/// How much of a wrong line is quoted, in characters.
const QUOTED: usize = 60;

pub struct DrawFile<'a> {
    mount: &'a Mount,
    file: Output<'a>,
    /// A write stops at a wrong line, and leaves half a drawing. So after the first, all lines are
    /// tried on a hidden screen.
    trial: Option<Trial<'a>>,
    reported: VecDeque<String>,
}

/// A line, and why the mount has refused it.
type Refusal = (String, String);

impl<'a> DrawFile<'a> {
    pub fn open(mount: &'a Mount, screen: &Screen<'a>) -> Result<DrawFile<'a>> {
        Ok(DrawFile { mount, file: screen.output("draw")?, trial: None, reported: VecDeque::new() })
    }

    /// Draws the right lines together, after their `preamble`, and gives them. It reports the others.
    pub fn write(
        &mut self,
        lines: &[String],
        preamble: impl Fn(&[String]) -> Vec<String>,
    ) -> Result<Vec<String>> {
        let mut lines = lines.to_vec();
        if self.trial.is_none() {
            if try_lines(&mut self.file, &joined(&preamble(&lines), &lines))?.is_none() {
                return Ok(lines);
            }
            self.trial = Trial::open(self.mount);
        }
        let mut refusals = Vec::new();
        if let Some(trial) = &mut self.trial {
            lines = sift(&mut trial.draw, |_| vec!["clear".to_owned()], lines, &mut refusals)?;
        }
        lines = sift(&mut self.file, preamble, lines, &mut refusals)?;
        self.report(refusals);
        Ok(lines)
    }

    fn report(&mut self, refusals: Vec<Refusal>) {
        let mut reports = 0;
        for (line, why) in refusals.into_iter().take(REMEMBERED) {
            if reports < MAX_REPORTS && !self.reported.contains(&line) {
                let start: String = line.chars().take(QUOTED).collect();
                log::warn!("the line {start:?} is left out: {why}");
                reports += 1;
                self.reported.push_front(line);
                self.reported.truncate(REMEMBERED);
            }
        }
    }
}

fn joined(preamble: &[String], lines: &[String]) -> String {
    preamble.iter().chain(lines).flat_map(|line| [line, "\n"]).collect()
}

/// Every line of `draw` but `style` and `clear` is a word and a place.
fn looks_right(line: &str) -> bool {
    let is_word = |word: &str| word.chars().all(|c| c.is_ascii_alphabetic());
    let has_digit = |word: &str| word.contains(|c: char| c.is_ascii_digit());
    match line.split_whitespace().take(3).collect::<Vec<_>>()[..] {
        [verb, ..] if ["style", "clear"].iter().any(|it| verb.eq_ignore_ascii_case(it)) => true,
        [verb, column, row] => is_word(verb) && has_digit(column) && has_digit(row),
        _ => false,
    }
}

/// Writes all the lines that the file takes, and gives them.
fn sift(
    file: &mut Output,
    preamble: impl Fn(&[String]) -> Vec<String>,
    lines: Vec<String>,
    refusals: &mut Vec<Refusal>,
) -> Result<Vec<String>> {
    if try_lines(file, &joined(&preamble(&lines), &lines))?.is_none() {
        return Ok(lines);
    }
    try_lines(file, &joined(&preamble(&[]), &[]))?;
    let mut taken = Vec::new();
    for line in lines {
        if refusals.len() >= MAX_REFUSALS {
            break;
        }
        if refusals.len() >= MANY_REFUSALS && !looks_right(&line) {
            continue;
        }
        match try_lines(file, &format!("{line}\n"))? {
            Some(why) => refusals.push((line, why)),
            None => taken.push(line),
        }
    }
    Ok(taken)
}
