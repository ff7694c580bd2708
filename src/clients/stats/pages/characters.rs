//! The ready pages in cells.

use std::fmt::Write;
use std::path::Path;

use super::page::Page;
use super::words::{self, arrays_by_need, disk_field, sensor_field, shortened, turn};
use crate::clients::stats::field::field_text;
use crate::clients::stats::figure::{Figure, Interface};
use crate::clients::stats::glass::Glass;
use crate::clients::stats::layout::{parts, room};
use crate::clients::stats::readings::Readings;
use crate::clients::stats::script::phrase;
use crate::clients::stats::sources::raid::Array;
use crate::clients::stats::template::Template;

/// The columns of a big `12:34`.
const CLOCK_WIDTH: usize = 15;
/// Those of a big `21.5`.
const DEGREES_WIDTH: usize = 11;

pub fn source(page: &Page, readings: &mut Readings, glass: &Glass, updates: usize) -> String {
    let Glass { columns, rows, .. } = *glass;
    let mut sheet = Sheet { readings, glass, columns, rows, updates, lines: String::new() };
    match page {
        Page::Overview(path) => sheet.overview(path),
        Page::Host => sheet.host(),
        Page::Load => sheet.load(),
        Page::Disk(path) => sheet.disk(path),
        Page::Net(name) => sheet.net(name),
        Page::Temp => sheet.temp(),
        Page::Clock => sheet.clock(),
        Page::Raid => sheet.raid(),
        Page::Sensors => sheet.sensors(),
    }
    sheet.lines
}

struct Sheet<'a> {
    readings: &'a mut Readings,
    glass: &'a Glass,
    columns: usize,
    rows: usize,
    updates: usize,
    lines: String,
}

/// Text that stays as it is in a row.
fn literal(text: &str) -> String {
    words::literal(text).replace('\\', r"\\")
}

fn gauge(label: &str, field: &str) -> String {
    format!("{label}{{dots:{field}}}{{{field}|width=4}}")
}

impl Sheet<'_> {
    fn line(&mut self, line: impl AsRef<str>) {
        _ = writeln!(self.lines, "{}", line.as_ref());
    }

    /// Counts from 1.
    fn row(&mut self, number: usize, template: impl AsRef<str>) {
        if number <= self.rows {
            self.line(format!("row {number} {}", template.as_ref()));
        }
    }

    fn rule(&mut self, number: usize) {
        self.line(format!("box 1 {number} {} 1", self.columns));
    }

    /// The cells that a row leaves free. None if it is too long.
    fn room(&mut self, template: &str) -> Option<usize> {
        let template = template.parse::<Template>().ok()?;
        room(&parts(&template, self.readings, self.columns, self.glass.font), self.columns)
    }

    /// The first that fits, or else the last.
    fn fitting<T: AsRef<str>>(&mut self, templates: &[T]) -> String {
        let templates = || templates.iter().map(AsRef::as_ref);
        let fits = templates().find(|template| self.room(template).is_some());
        fits.or(templates().next_back()).unwrap_or_default().to_owned()
    }

    fn fitting_row<T: AsRef<str>>(&mut self, number: usize, templates: &[T]) {
        let template = self.fitting(templates);
        self.row(number, template);
    }

    /// Rows under a heading, if that has room. Too many take turns.
    fn list(&mut self, heading: &str, all: &[String]) {
        let spare = self.rows.saturating_sub(all.len()).min(2);
        if spare > 0 {
            self.row(1, heading);
        }
        if spare > 1 {
            self.rule(2);
        }
        let shown = all.chunks(self.rows).nth(self.updates % all.len().div_ceil(self.rows).max(1));
        for (number, row) in (spare + 1..).zip(shown.into_iter().flatten()) {
            self.row(number, row);
        }
    }

    fn overview(&mut self, path: &Path) {
        let disk = disk_field("disk", path);
        let has_temp = self.readings.value(Figure::Temp).is_some();
        let last = if has_temp { "{temp}" } else { "{time}" };
        let pair = [r"CPU {cpu|width=4}\tMem {mem|width=4}", r"CPU{cpu|width=4}\tMem{mem|width=4}"];
        if self.rows >= 4 {
            self.row(1, format!(r"{{host}}\t{last}"));
            self.fitting_row(2, &[r"IP\t{ip}", r"\t{ip}"]);
            self.fitting_row(3, &pair);
            return self.row(4, gauge("Disk ", &disk));
        }
        let names = [format!(r"{{host}}\t{{ip}}\t{last}"), r"{host}\t{ip}".to_owned()];
        let in_turn = [format!(r"{{host}}\t{last}"), r"\t{ip}".to_owned()];
        let name = [&names[0], &names[1], &in_turn[self.updates / 2 % 2]];
        if self.rows > 1 {
            self.fitting_row(1, &name);
        }
        let figures = [
            r"CPU {cpu|width=4}\tMem {mem|width=4}\tDisk ",
            r"CPU{cpu|width=4}\tMem{mem|width=4}\tDisk",
            r"C{cpu|width=4}\tM{mem|width=4}\tD",
        ];
        let figures = figures.map(|start| format!("{start}{{{disk}|width=4}}"));
        self.fitting_row(self.rows.min(2), &[&figures[0], &figures[1], &figures[2], pair[1]]);
    }

    fn host(&mut self) {
        let address = [r"IP\t{ip}", r"\t{ip}"];
        if self.rows < 4 {
            self.fitting_row(1, &[r"{host}\tup {uptime}", r"{host}\t{uptime}"]);
            return self.fitting_row(2, &address);
        }
        self.fitting_row(1, &[r"{host}\t{time}", "{host}"]);
        self.rule(2);
        self.fitting_row(3, &address);
        self.row(4, r"Up\t{uptime}");
    }

    fn load(&mut self) {
        self.row(1, gauge("CPU ", "cpu"));
        self.row(2, gauge("Mem ", "mem"));
        self.fitting_row(3, &[r"Used\t{mem-used} of {mem-size}", r"\t{mem-used} of {mem-size}"]);
        let loads = [r"Load\t{load} {load:5} {load:15}", r"Load\t{load} {load:5}", r"Load\t{load}"];
        self.fitting_row(4, &loads);
    }

    fn disk(&mut self, path: &Path) {
        let [disk, used, free, size] =
            ["disk", "used", "free", "size"].map(|it| disk_field(it, path));
        let path = literal(&path.to_string_lossy());
        let title = |right: &str| ["Disk ", ""].map(|label| format!(r"{label}{path}\t{right}"));
        if self.rows < 4 {
            self.fitting_row(1, &title(&format!("{{{free}}} free")));
            return self.row(2, gauge(&format!("{{{used}}} "), &disk));
        }
        self.fitting_row(1, &title(&format!("{{{size}}}")));
        self.row(2, gauge("", &disk));
        self.row(3, format!(r"Used\t{{{used}}}"));
        self.row(4, format!(r"Free\t{{{free}}}"));
    }

    fn net(&mut self, named: &Interface) {
        let name = named.as_deref().map_or("{interface}".to_owned(), literal);
        let columns = self.columns;
        for (index, (way, arrow, rate)) in
            [("In", '↓', "rx"), ("Out", '↑', "tx")].iter().enumerate()
        {
            let rate = field_text(rate, named.as_deref());
            if self.rows >= 4 {
                let (top, height) = (index * (self.rows / 2) + 1, self.rows / 2 - 1);
                let labels = [format!("{name} {}", way.to_lowercase()), way.to_string()];
                self.fitting_row(top, &labels.map(|label| format!(r"{label}\t{{{rate}}}")));
                self.line(format!("graph 1 {} {columns} {height} {{history:{rate}}}", top + 1));
                continue;
            }
            let row = index + 1;
            if columns < 10 {
                self.row(row, format!(r"{way}\t{{{rate}}}"));
                continue;
            }
            let (label, start, unit) = match named {
                None => (way.to_string(), 4, if columns >= 20 { 3 } else { 1 }),
                Some(name) => {
                    let name: String = name.chars().take(columns - 10).collect();
                    let label = if index == 0 { words::literal(&name) } else { String::new() };
                    self.line(format!("text {columns} {row} {arrow}"));
                    (label, name.chars().count() + 1, 1)
                }
            };
            let steps = columns - start - 4 - unit - usize::from(named.is_some());
            self.line(format!("field 1 {row} {start} {label}"));
            self.line(format!("graph {} {row} {steps} 1 {{history:{rate}}}", start + 1));
            self.line(format!("field {} {row} 4 {{{rate}|number|width=4}}", start + steps + 1));
            self.line(format!("field {} {row} {unit} {{{rate}|unit}}", start + steps + 5));
        }
    }

    fn temp(&mut self) {
        let mut all = self.readings.thermometers();
        if all.is_empty() {
            all.push(("CPU".to_owned(), None));
        }
        let degrees = |name: &str| match name {
            "CPU" => "temp|digits=1".to_owned(),
            serial => field_text("probe", Some(serial)) + "|digits=1",
        };
        if let [(name, Some(_))] = &all[..]
            && self.columns >= 16
            && self.rows >= 2
            && phrase(&format!("{{{}|number}}", degrees(name)), self.readings).len() <= 4
        {
            return self.big_temperature(name, &degrees(name));
        }
        let row = |(name, _): &(String, _)| {
            let long = if name == "CPU" { name.clone() } else { format!("Probe {name}") };
            self.fitting(&[&long, name].map(|label| format!(r"{label}\t{{{}}}", degrees(name))))
        };
        let rows: Vec<String> = all.iter().map(row).collect();
        self.list("Temperature", &rows);
    }

    fn big_temperature(&mut self, name: &str, degrees: &str) {
        let beside = if self.rows < 4 { 1 + name.len() } else { 3 };
        let left = self.columns.saturating_sub(DEGREES_WIDTH + beside) / 2 + 1;
        let right = left + DEGREES_WIDTH + 1;
        let top = if self.rows < 4 { 1 } else { 3 };
        self.line(format!("digits {left} {top} 2 {{{degrees}|number|width=4}}"));
        self.line(format!("text {right} {top} {{{degrees}|unit}}"));
        if self.rows < 4 {
            return self.line(format!("text {right} 2 {name}"));
        }
        self.row(1, format!(r"Temperature\t{name}"));
        self.rule(2);
    }

    fn clock(&mut self) {
        let date =
            self.fitting(&["{time:%A, %-d %B %Y}", "{time:%a %-d %b %Y}", "{time:%a %-d %b}"]);
        let date = format!(r"\t{date}\t");
        let spare = self.columns.saturating_sub(CLOCK_WIDTH);
        let beside: &[&str] = match (self.rows, spare) {
            // Where the date has no room beside the digits, it has every third turn.
            (rows, _)
                if rows < 2 || spare == 0 || rows == 2 && spare < 4 && self.updates % 3 == 2 =>
            {
                self.row(1, r"\t{time}\t");
                return self.row(2, date);
            }
            (2, 4..7) => &["%b", "%-d"],
            (2, 7..) => &["%a", "%-d %b"],
            (4, 5..) => &["%a", "%-d", "%b", "%Y"],
            _ => &[],
        };
        if beside.is_empty() {
            self.row(self.rows.clamp(3, 4), date);
            return self.line(format!("digits {} 1 2 {{time}}", spare / 2 + 1));
        }
        for (number, format) in (1..).zip(beside) {
            self.row(number, format!(r"\t{{time:{format}}}"));
        }
        self.line(format!("digits 1 1 {} {{time}}", self.rows));
    }

    /// Its state, and its task if it has one.
    fn array(&mut self, array: &Array) -> Vec<String> {
        let [raid, state, disks] =
            ["raid", "raid-state", "raid-disks"].map(|it| field_text(it, Some(&array.name)));
        let (name, level) = (literal(&array.name), literal(&array.level));
        let disks = if array.disks.is_some() { format!(" {{{disks}}}") } else { String::new() };
        let labels = [format!("{name} {level}{disks}"), format!("{name}{disks}"), name];
        let mut rows = vec![self.fitting(&labels.map(|label| format!(r"{label}\t{{{state}}}")))];
        if array.task.is_some() {
            rows.push(
                self.fitting(&[format!("{{{raid}}} {{dots:{raid}}}"), format!("{{{raid}}}")]),
            );
        }
        rows
    }

    fn raid(&mut self) {
        let arrays = arrays_by_need(self.readings);
        let mut rows: Vec<String> = arrays.iter().flat_map(|array| self.array(array)).collect();
        if rows.is_empty() {
            rows.push("No arrays".to_owned());
        }
        if rows.len() <= self.rows || self.rows < 2 {
            return self.list("RAID", &rows);
        }
        // The first never leaves, and no array is parted from its task.
        let first = if self.rows >= 4 { self.array(&arrays[0]) } else { Vec::new() };
        let mut sheets = vec![first.clone()];
        for array in &arrays[usize::from(!first.is_empty())..] {
            let rows = self.array(array);
            match sheets.last_mut() {
                Some(sheet) if sheet.len() + rows.len() <= self.rows => sheet.extend(rows),
                _ => sheets.push([&first[..], &rows].concat()),
            }
        }
        for (number, row) in (1..).zip(&sheets[self.updates % sheets.len()]) {
            self.row(number, row);
        }
    }

    fn sensors(&mut self) {
        let sensors = self.readings.sensors();
        let shown = turn(&sensors, self.rows, self.updates);
        let row = |sensor| {
            let value = format!(r"\t{{{}}}", sensor_field(sensor));
            // It would not scroll to its end within one turn.
            let length = self.room(&value).unwrap_or(0).max(1);
            literal(&shortened(&sensor.label, length)) + &value
        };
        let rows: Vec<String> = shown.iter().map(row).collect();
        match sensors.len() {
            0 => self.list("Sensors", &["None found".to_owned()]),
            count if count <= self.rows => self.list("Sensors", &rows),
            _ => (1..).zip(rows).for_each(|(number, row)| self.row(number, row)),
        }
    }
}
