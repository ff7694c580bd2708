//! What each page shows, on a display of any size.

use std::ffi::CStr;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use super::figure::{self, Figure, Interface, UNKNOWN};
use super::layout::{self, Part, Part::Gap, Row, graph, room, text, text_in};
use super::readings::Readings;
use super::sources::machine::{self, Space};
use super::sources::thermometers::Thermometer;
use super::template::{Piece, Template};
use super::units;
use crate::clients::cells::DisplayFont;
use crate::clients::error::{BadInput, refuse};
use crate::clients::mount::Mount;

/// The columns of a big `12:34`.
const CLOCK_WIDTH: usize = 15;

#[derive(Clone, Debug)]
pub enum Page {
    Host,
    Load,
    Disk(PathBuf),
    Net(Interface),
    Temp,
    Clock,
    Own(Vec<Template>),
}

impl FromStr for Page {
    type Err = BadInput;

    fn from_str(text: &str) -> Result<Page, BadInput> {
        let (name, argument) = figure::split(text);
        match (name.as_str(), argument) {
            ("host", None) => Ok(Page::Host),
            ("load", None) => Ok(Page::Load),
            ("disk", _) => figure::path(argument).map(Page::Disk),
            ("net", _) => figure::interface(argument).map(Page::Net),
            ("temp", None) => Ok(Page::Temp),
            ("clock", None) => Ok(Page::Clock),
            _ => refuse(
                "there is no such page; take host, load, disk[:PATH], net[:INTERFACE], temp \
                      or clock, or make one with --row",
            ),
        }
    }
}

/// A page as lines of `draw`.
pub struct Drawing {
    /// Each paints rows of its own, so those that have not changed need not be written.
    pub scripts: Vec<String>,
    /// It may light no pixel, and a blank screen never comes on.
    pub may_be_blank: bool,
}

impl Page {
    pub(super) fn usual() -> Vec<Page> {
        vec![Page::Host, Page::Load, Page::Disk("/".into()), Page::Net(None), Page::Temp]
    }

    pub(super) fn screen_name(&self) -> &'static str {
        match self {
            Page::Host => "stats-host",
            Page::Load => "stats-load",
            Page::Disk(_) => "stats-disk",
            Page::Net(_) => "stats-net",
            Page::Temp => "stats-temp",
            Page::Clock => "stats-clock",
            Page::Own(_) => "stats",
        }
    }

    /// The figures that must be sampled even while it does not show.
    pub(super) fn recorded(&self) -> Vec<Figure> {
        let recorded = |piece: &Piece| {
            let figure = Some(piece.field()?.figure.clone());
            figure.filter(|figure| figure.is_rate() || matches!(piece, Piece::Graph(_)))
        };
        match self {
            Page::Load => vec![Figure::Cpu],
            Page::Net(name) => vec![Figure::Rx(name.clone()), Figure::Tx(name.clone())],
            Page::Own(rows) => rows.iter().flat_map(|row| &row.0).filter_map(recorded).collect(),
            _ => Vec::new(),
        }
    }

    pub(super) fn has_data(&self, readings: &mut Readings) -> bool {
        match self {
            Page::Load => machine::cpu_ticks().is_some(),
            Page::Disk(path) => readings.disk(path).is_some(),
            Page::Net(name) => readings.interface(name).is_some(),
            Page::Temp => !readings.thermometers().is_empty(),
            _ => true,
        }
    }

    /// What does not fit at once takes turns, by the count of `updates`.
    pub(super) fn draw(&self, readings: &mut Readings, mount: &Mount, updates: usize) -> Drawing {
        let Mount { columns, rows, font, .. } = *mount;
        let mut sheet = Sheet { readings, columns, rows, font, updates, digits: String::new() };
        let mut parts = match self {
            Page::Host => sheet.host(),
            Page::Load => sheet.load(),
            Page::Disk(path) => sheet.disk(path),
            Page::Net(name) => sheet.net(name),
            Page::Temp => sheet.temp(),
            Page::Clock => sheet.clock(),
            Page::Own(templates) => templates.iter().take(rows).map(|row| sheet.own(row)).collect(),
        };
        parts.resize(rows, Vec::new());
        let draw = |(number, row): (usize, &Row)| layout::draw(row, number, columns);
        let mut scripts: Vec<String> = (1..).zip(&parts).map(draw).collect();
        let may_be_blank = sheet.digits.is_empty() && parts.iter().flatten().all(Part::is_blank);
        if !sheet.digits.is_empty() {
            scripts = vec![scripts.concat() + &sheet.digits];
        }
        Drawing { scripts, may_be_blank }
    }
}

/// The lines of `draw` for a template whose figures all give `words` and `share`. It is for fuzzing.
pub fn draw_with(template: &Template, words: &str, share: f64, columns: usize) -> String {
    let part = |piece: &Piece| match piece {
        Piece::Text(own) => text(own),
        Piece::Tab => Gap,
        Piece::Field(_) => text(words),
        Piece::Bar(_) => Part::Bar(Some(share), ' '),
        Piece::Dots(_) => Part::Bar(Some(share), '·'),
        Piece::Graph(_) => graph(&[share], 0, 1),
    };
    layout::draw(&template.0.iter().map(part).collect::<Row>(), 1, columns)
}

struct Sheet<'a> {
    readings: &'a mut Readings,
    columns: usize,
    rows: usize,
    font: DisplayFont,
    updates: usize,
    /// A line of `draw` that goes over the rows.
    digits: String,
}

fn or_unknown(text: Option<String>) -> String {
    text.unwrap_or_else(|| UNKNOWN.to_owned())
}

fn pair(left: impl AsRef<str>, right: impl AsRef<str>) -> Row {
    vec![text(left), Gap, text(right)]
}

fn centred(words: impl AsRef<str>) -> Row {
    vec![Gap, text(words), Gap]
}

fn gauge(label: &str, share: Option<f64>, figure: &str) -> Row {
    vec![text(label), Part::Bar(share.or(Some(0.0)), '·'), text(format!("{figure:>4}"))]
}

fn share_gauge(label: &str, share: Option<f64>) -> Row {
    gauge(label, share, &or_unknown(share.map(|share| format!("{:.0}%", share * 100.0))))
}

fn now(format: &CStr) -> String {
    or_unknown(machine::clock(format))
}

impl Sheet<'_> {
    /// The first that fits, or else the last.
    fn fitting<const N: usize>(&self, rows: [Row; N]) -> Row {
        let fits = rows.iter().position(|row| room(row, self.columns).is_some());
        rows.into_iter().nth(fits.unwrap_or(N - 1)).unwrap_or_default()
    }

    fn graph(&self, figure: &Figure, height: usize) -> Vec<Row> {
        let history = self.readings.history(figure, self.columns);
        (0..height).rev().map(|row| vec![graph(&history, row, height)]).collect()
    }

    fn own(&mut self, template: &Template) -> Row {
        let part = |piece: &Piece| match piece {
            Piece::Text(words) => text_in(words, self.font),
            Piece::Tab => Gap,
            Piece::Field(figure) => text_in(self.readings.text(figure), self.font),
            Piece::Bar(figure) => Part::Bar(self.readings.share(figure), ' '),
            Piece::Dots(field) => Part::Bar(self.readings.share(field).or(Some(0.0)), '·'),
            Piece::Graph(figure) => match self.readings.share(figure) {
                Some(_) => graph(&self.readings.history(figure, self.columns), 0, 1),
                None => Part::Bar(None, ' '),
            },
        };
        template.0.iter().map(part).collect()
    }

    fn host(&mut self) -> Vec<Row> {
        let [name, ip, uptime] =
            [Figure::Host, Figure::Ip(None), Figure::Uptime].map(|it| self.readings.text(&it));
        let address = self.fitting([pair("IP", &ip), vec![Gap, text(&ip)]]);
        let title = self.fitting([pair(&name, now(c"%H:%M")), vec![text(&name)]]);
        match self.rows {
            ..4 => {
                let up = format!("up {uptime}");
                vec![self.fitting([pair(&name, up), pair(&name, uptime)]), address]
            }
            4..8 => vec![title, vec![Part::Rule], address, pair("Up", uptime)],
            _ => vec![
                title,
                vec![Part::Rule],
                address,
                pair("Via", or_unknown(self.readings.interface(&None))),
                pair("Up", uptime),
                self.loads(),
                vec![Part::Rule],
                centred(now(c"%a %-d %b %Y")),
            ],
        }
    }

    fn loads(&self) -> Row {
        let loads = machine::loads().map(|loads| loads.map(units::load));
        let first = |count: usize| or_unknown(loads.as_ref().map(|loads| loads[..count].join(" ")));
        self.fitting([3, 2, 1].map(|count| pair("Load", first(count))))
    }

    fn load(&mut self) -> Vec<Row> {
        let [memory, swap] = machine::memory();
        let (cpu, mem) = (self.readings.rate(&Figure::Cpu), memory.map(Space::share_used));
        let used = |label: &str, space: Option<Space>| {
            let of = |it: Space| format!("{} of {}", units::size(it.used), units::size(it.size));
            let amount = or_unknown(space.map(of));
            self.fitting([pair(label, &amount), vec![Gap, text(&amount)]])
        };
        if self.rows < 8 {
            return vec![
                share_gauge("CPU ", cpu),
                share_gauge("Mem ", mem),
                used("Used", memory),
                self.loads(),
            ];
        }
        // Where cells touch, bars in neighbouring rows would run together.
        vec![
            share_gauge("CPU ", cpu),
            Vec::new(),
            self.loads(),
            vec![Part::Rule],
            share_gauge("Mem ", mem),
            Vec::new(),
            used("Used", memory),
            used("Swap", swap),
        ]
    }

    fn disk(&mut self, path: &Path) -> Vec<Row> {
        let disk = self.readings.disk(path);
        let size = |bytes: fn(Space) -> u64| or_unknown(disk.map(bytes).map(units::size));
        let (used, free, size) = (size(|it| it.used), size(|it| it.free), size(|it| it.size));
        let percent = self.readings.text(&Figure::Disk(path.to_owned()));
        let bar = |label: &str| gauge(label, disk.map(Space::share_used), &percent);
        let path = text_in(path.to_string_lossy(), self.font);
        let title = |right: &str| {
            let row = |label: &str| vec![text(label), path.clone(), Gap, text(right)];
            self.fitting([row("Disk "), row("")])
        };
        match self.rows {
            ..4 => vec![title(&format!("{free} free")), bar(&format!("{used} "))],
            4..8 => vec![title(&size), bar(""), pair("Used", used), pair("Free", free)],
            _ => vec![
                vec![text("Disk"), Gap, path.clone()],
                vec![Part::Rule],
                Vec::new(),
                bar(""),
                Vec::new(),
                pair("Used", used),
                pair("Free", free),
                pair("Size", size),
            ],
        }
    }

    fn net(&mut self, named: &Interface) -> Vec<Row> {
        let name = or_unknown(self.readings.interface(named));
        let ways =
            [("In", '↓', Figure::Rx(named.clone())), ("Out", '↑', Figure::Tx(named.clone()))];
        let mut rows = Vec::new();
        for (way, arrow, figure) in ways {
            let rate = self.readings.text(&figure);
            if self.rows >= 4 {
                let label = format!("{name} {}", way.to_lowercase());
                rows.push(self.fitting([pair(label, &rate), pair(way, &rate)]));
                rows.extend(self.graph(&figure, self.rows / 2 - 1));
                continue;
            }
            let short = format!("{:>5}", rate.trim_end_matches("/s"));
            let (label, rate) = match named {
                None if self.columns >= 20 => (format!("{way:4}"), format!("{rate:>7}")),
                None => (format!("{way:4}"), short),
                Some(_) => {
                    let name: String = name.chars().take(self.columns.saturating_sub(10)).collect();
                    let label = if rows.is_empty() { &name } else { "" };
                    (format!("{label:0$} ", name.chars().count()), format!("{short}{arrow}"))
                }
            };
            let (label, rate) = (text(label), text(rate));
            let steps = room(&[label.clone(), rate.clone()], self.columns).unwrap_or(0);
            let mut history = graph(&self.readings.history(&figure, steps), 0, 1);
            if let (Some(_), Part::Graph { pixels, .. }) = (named, &mut history) {
                // Two heights give up their slots to the arrows.
                pixels.iter_mut().filter(|lit| matches!(lit, 5 | 7)).for_each(|lit| *lit -= 1);
            }
            rows.push(vec![label, history, rate]);
        }
        rows
    }

    /// Counts from 0.
    fn big(&mut self, column: usize, row: usize, height: usize, digits: &str) {
        self.digits = format!("digits {} {} {height} {digits}\n", column + 1, row + 1);
    }

    fn temp(&mut self) -> Vec<Row> {
        let mut all = self.readings.thermometers();
        if let [(name, Some(degrees @ -9.9..=99.9))] = &all[..]
            && self.columns >= 16
            && self.rows >= 2
        {
            return self.big_temperature(name, *degrees);
        }
        if all.is_empty() {
            all.push(("CPU".to_owned(), None));
        }
        let row = |(name, degrees): &Thermometer| {
            let degrees = or_unknown(degrees.map(|degrees| format!("{degrees:.1}°C")));
            let long = if name == "CPU" { name.clone() } else { format!("Probe {name}") };
            self.fitting([pair(long, &degrees), pair(name, &degrees)])
        };
        let heading = [vec![text("Temperature")], vec![Part::Rule]];
        let heading = heading.into_iter().take(self.rows.saturating_sub(all.len()));
        let shown = all.chunks(self.rows).nth(self.updates % all.len().div_ceil(self.rows));
        heading.chain(shown.into_iter().flatten().map(row)).collect()
    }

    fn big_temperature(&mut self, name: &str, degrees: f64) -> Vec<Row> {
        let (digits, width) = (format!("{degrees:4.1}"), 11);
        let unit =
            |left: usize, words: &str| vec![text(format!("{:1$}{words}", "", left + width + 1))];
        if self.rows < 4 {
            let left = (self.columns - width - 1 - name.len()) / 2;
            self.big(left, 0, 2, &digits);
            return vec![unit(left, "°C"), unit(left, name)];
        }
        let (left, height) = ((self.columns - width - 3) / 2, if self.rows < 6 { 2 } else { 4 });
        let top = 2 + (self.rows - 2 - height) / 2;
        self.big(left, top, height, &digits);
        let mut rows = vec![pair("Temperature", name), vec![Part::Rule]];
        rows.resize(top, Vec::new());
        rows.push(unit(left, "°C"));
        rows
    }

    fn clock(&mut self) -> Vec<Row> {
        let time = now(c"%H:%M");
        let date = self.fitting(
            [c"%A, %-d %B %Y", c"%a %-d %b %Y", c"%a %-d %b"].map(|it| vec![text(now(it))]),
        );
        let date = [vec![Gap], date, vec![Gap]].concat();
        let spare = self.columns.saturating_sub(CLOCK_WIDTH);
        let beside: &[&CStr] = match (self.rows, spare) {
            // Where the date has no room beside the digits, it has every third turn.
            (rows, _)
                if rows < 2 || spare == 0 || rows == 2 && spare < 4 && self.updates % 3 == 2 =>
            {
                return vec![centred(time), date];
            }
            (2, 4..7) => &[c"%b", c"%-d"],
            (2, 7..) => &[c"%a", c"%-d %b"],
            (4, 5..) => &[c"%a", c"%-d", c"%b", c"%Y"],
            _ => &[],
        };
        if !beside.is_empty() {
            self.big(0, 0, self.rows, &time);
            return beside.iter().map(|format| vec![Gap, text(now(format))]).collect();
        }
        let height = if self.rows < 5 { 2 } else { 4 };
        let top = self.rows.saturating_sub(height + 2) / 2;
        self.big(spare / 2, top, height, &time);
        let mut rows = vec![Vec::new(); (top + height + 1).min(self.rows - 1).max(height)];
        rows.push(date);
        rows
    }
}
