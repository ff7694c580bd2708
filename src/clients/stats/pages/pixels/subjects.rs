//! The pages that have one subject each.

use std::path::Path;

use super::figures::{self, BLUE, BYTES, GREEN, VIOLET, amount};
use super::parts::Amount;
use super::sheet::{Edge, Ink, Sheet, Text};
use super::typeface::Type;
use crate::clients::stats::area::Area;
use crate::clients::stats::field::field_text;
use crate::clients::stats::figure::{Figure, Interface};
use crate::clients::stats::pages::words::{disk_field, literal};

pub fn host(sheet: &mut Sheet) {
    let mut area = sheet.page();
    let (gap, line) = (sheet.gap, sheet.body.cap() + sheet.gap);
    let pairs = [
        ("UP", &["{uptime}"][..]),
        ("LOAD", &["{load} {load:5} {load:15}", "{load}"]),
        ("TIME", &["{time:%a %-d %b} {time}", "{time}"]),
        ("VIA", &["{interface}"]),
    ];
    let name = sheet
        .size((area.height * 2 / 5).max(sheet.ems(15)).min(area.width / 4).min(sheet.ems(40)))
        .bold();
    let address = sheet.size((area.height / 4).min(sheet.ems(18)));
    // On two colours, the points of small outlines run into their digits.
    let is_clear =
        sheet.is_smooth || address.em() >= 15 && sheet.width("{ip}", address) <= area.width;
    let address = if is_clear { address } else { sheet.body };
    let gap = gap + (area.height - 8 * line).max(-24) / 24;
    if !wrap(sheet, &mut area, "{host}", gap) {
        sheet.line(
            &mut area,
            Edge::Top,
            Text::new("{host}", name, Ink::PLAIN),
            gap + name.em() / 16,
        );
    }
    sheet.line(&mut area, Edge::Top, Text::new("{ip}", address, Ink::of(BLUE)), gap);
    if area.height >= 2 * line + gap {
        area.take_top(gap / 3, 0);
        sheet.divide(&mut area);
    }
    let count = ((area.height + sheet.gap) / line).clamp(1, pairs.len() as i64);
    let pitch = (area.height + gap) / count;
    let is_stacked = pitch >= sheet.ems(33) || area.width < sheet.ems(70) && pitch >= 2 * line;
    let fits = |size: Type| size.em() * if is_stacked { 11 } else { 13 } <= area.width;
    let size = sheet.largest((pitch * 7 / 10).min(sheet.ems(15)), fits);
    let size = if size.em() < sheet.body.em() { sheet.body } else { size };
    for (mut row, (caption, values)) in area.rows(count, 0).zip(pairs) {
        let caption = Text::new(caption, sheet.caption, Ink::DIM);
        let mut baseline = row.middle(size.cap()).bottom().max(row.y + size.cap());
        if is_stacked {
            row = row.middle(caption.size.cap() + sheet.gap + size.cap());
            baseline = row.bottom();
            sheet.label(row, row.y + caption.size.cap(), caption);
        } else {
            let left = row.take_left(caption.size.width(caption.words), sheet.gap);
            sheet.label(left, baseline, caption);
        }
        let value = sheet.fitting(values, size, row.width).unwrap_or(values[values.len() - 1]);
        let value = Text::new(value, size, Ink::PLAIN);
        sheet.label(row, baseline, if is_stacked { value } else { value.right() });
    }
}

/// Spreads a name over lines if it is too long for one, and says whether it has. A field cannot be
/// parted, so its text stands for it.
fn wrap(sheet: &mut Sheet, area: &mut Area, words: &str, gap: i64) -> bool {
    let (says, size) = (sheet.says(words), sheet.heading());
    if sheet.em == 10
        || area.height < sheet.ems(120)
        || sheet.body.bold().width(&says) <= area.width
    {
        return false;
    }
    let fits = |size: Type| size.bold().width(&says) <= area.width * 24 / 10;
    let size = sheet.largest(size.em(), fits).bold();
    let parts = says.split_inclusive(['-', '.']).flat_map(|part| {
        let is_long = size.width(part) > area.width / 2;
        part.split_inclusive(move |_| is_long)
    });
    let mut lines = vec![String::new()];
    for part in parts {
        match lines.last_mut() {
            Some(line) if size.width(&format!("{line}{part}")) <= area.width => *line += part,
            _ => lines.push(part.to_owned()),
        }
    }
    for line in lines {
        sheet.line(area, Edge::Top, Text::new(&literal(&line), size, Ink::PLAIN), size.em() / 2);
    }
    area.take_top(gap / 2, 0);
    true
}

/// A large figure over its history.
pub fn trend(sheet: &mut Sheet, mut area: Area, amount: &Amount) {
    let height = area.height * if area.height < sheet.ems(56) { 12 } else { 10 } / 20;
    sheet.lead(&mut area, height, amount);
    area.take_top(sheet.gap / 3, 0);
    sheet.graph(area, &amount.field, amount.color);
}

pub fn load(sheet: &mut Sheet) {
    let mut area = sheet.page();
    let details = vec!["load {load}".to_owned()];
    let cpu = Amount { details, ..figures::cpu() };
    let mut facts = vec![figures::memory()];
    let (least, gap) = sheet.fact_height(true);
    if area.height < sheet.ems(56) {
        if area.width < sheet.ems(110) {
            let row = area.take_bottom(least, sheet.gap / 2);
            sheet.lead(&mut { area }, area.height, &cpu);
            return sheet.facts(row, &facts, true);
        }
        let mut right = area.take_right(area.width * 2 / 5 + gap, 2 * gap);
        sheet.lead(&mut { area }, area.height, &cpu);
        let row = right.take_bottom(least + 2, gap);
        sheet.graph(right, &cpu.field, cpu.color);
        return sheet.facts(row, &facts, true);
    }
    let is_roomy = area.height >= sheet.ems(110);
    if is_roomy && sheet.readings.value(Figure::SwapSize).is_some_and(|it| it.text != "0") {
        facts.push(figures::swap());
    }
    let row = if is_roomy { least + sheet.ems(9) } else { least + sheet.ems(2) };
    let is_wide = area.width >= sheet.ems(200);
    let count = if is_wide { 1 } else { facts.len() as i64 };
    let mut bottom =
        area.take_bottom(count * (row + gap) - gap, gap + i64::from(is_roomy) * gap / 2);
    trend(sheet, area, &cpu);
    if is_wide && facts.len() > 1 {
        let left = bottom.take_left(bottom.width / 2 - gap, 2 * gap);
        sheet.facts_of(left, 1, &facts[..1], &facts, true);
        return sheet.facts_of(bottom, 1, &facts[1..], &facts, true);
    }
    sheet.facts(bottom, &facts, true);
}

pub fn temp(sheet: &mut Sheet) {
    let details = vec!["processor".to_owned(), "CPU".to_owned()];
    alone(sheet, &Amount { details, ..figures::temperature() });
}

/// A page for one figure that moves slowly.
pub fn alone(sheet: &mut Sheet, amount: &Amount) {
    let mut area = sheet.page();
    let is_roomy = area.height >= sheet.ems(110) && amount.caption.len() <= 4;
    // On two colours, a steady figure's graph is a solid block.
    let has_graph = sheet.is_smooth && area.height >= sheet.ems(56);
    match (is_roomy, has_graph) {
        (false, false) => sheet.lead_over_meter(area, amount),
        (false, true) => trend(sheet, area, amount),
        (true, false) => sheet.dial(area, amount),
        (true, true) => {
            let graph = area.take_bottom(area.height / 4, sheet.gap * 3 / 2);
            sheet.dial(area, amount);
            sheet.graph(graph, &amount.field, amount.color);
        }
    }
}

/// Takes a line that names a page and its subject.
fn title(sheet: &mut Sheet, area: &mut Area, heading: &str, color: &str, subject: &str) {
    let size = sheet.heading();
    let subject = sheet.name(subject, sheet.body, area.width - size.width(heading) - sheet.gap);
    sheet.title(area, Text::new(heading, size, Ink::of(color)), &[&subject]);
    if area.height >= sheet.ems(50) {
        sheet.divide(area);
    }
}

pub fn disk(sheet: &mut Sheet, path: &Path) {
    let mut area = sheet.page();
    let size = |caption, name| amount(caption, &disk_field(name, path), GREEN, BYTES);
    let facts = [size("USED", "used"), size("FREE", "free"), size("SIZE", "size")];
    let mut full = figures::disk("FULL", path);
    if area.height < sheet.ems(80) || area.width < sheet.ems(100) {
        let path = path.to_string_lossy();
        full.caption = if path.len() <= 4 { format!("DISK {path}") } else { path.into_owned() };
        let free = format!("{{{}}} free", facts[1].field);
        if area.height >= sheet.ems(100) {
            let rows = area.take_bottom(area.height / 2, 2 * sheet.gap);
            sheet.facts(rows, &facts, false);
        } else if area.height >= sheet.ems(56) {
            let mut row = area.take_bottom(sheet.body.cap() + 1, sheet.gap + 1);
            let used = [&*full.details[0], &format!("{{{}}} used", facts[0].field)];
            let room = row.width - sheet.width(&free, sheet.body) - sheet.gap;
            let used = sheet.fitting(&used, sheet.body, room).unwrap_or(used[1]);
            sheet.title(&mut row, Text::new(used, sheet.body, Ink::PLAIN), &[&free]);
        }
        full.details = if sheet.page().height < sheet.ems(56) { vec![free] } else { Vec::new() };
        return sheet.lead_over_meter(area, &full);
    }
    title(sheet, &mut area, "DISK", GREEN, &path.to_string_lossy());
    let lead = if area.height > area.width * 3 / 4 {
        area.take_top(area.height * 56 / 100, sheet.gap)
    } else {
        area.take_left((area.width / 2).min(area.height * 8 / 7), sheet.gap * 2)
    };
    sheet.dial(lead, &full);
    sheet.facts(area, &facts, false);
}

pub fn net(sheet: &mut Sheet, named: &Interface) {
    let mut area = sheet.page();
    let rate = |caption, name, color| {
        amount(caption, &field_text(name, named.as_deref()), color, ("1023", "M/s"))
    };
    let ways = [rate("IN", "rx", BLUE), rate("OUT", "tx", VIOLET)];
    if area.height >= sheet.ems(40) {
        let name = named.as_deref().map_or("{interface}".to_owned(), literal);
        let size = sheet.heading();
        sheet.line(&mut area, Edge::Top, Text::new(&name, size, Ink::PLAIN), sheet.gap);
        if area.height >= sheet.ems(50) {
            sheet.divide(&mut area);
        }
    }
    for (row, way) in area.rows(2, sheet.gap + sheet.gap / 3).zip(&ways) {
        if row.height >= sheet.ems(40) {
            trend(sheet, row, way);
        } else {
            low_trend(sheet, row, way);
        }
    }
}

/// A figure with its history beside it.
fn low_trend(sheet: &mut Sheet, mut area: Area, amount: &Amount) {
    let caption = sheet.caption.width("OUT");
    let width =
        if area.width >= sheet.ems(110) { area.width * 3 / 5 } else { area.width - caption };
    let setting = sheet.setting(std::slice::from_ref(amount), width, area.height, 2 * area.height);
    let baseline = area.bottom() - setting.below();
    sheet.amount(&mut area, baseline, amount, setting);
    area.height = baseline - area.y;
    let text = Text::new(&amount.caption, sheet.caption, Ink::of(amount.color));
    if area.height >= sheet.ems(18) {
        sheet.line(&mut area, Edge::Top, text, sheet.gap / 2);
    } else {
        let left = area.take_left(caption, sheet.gap);
        sheet.label(left, baseline, text);
    }
    if area.width >= sheet.ems(15) {
        sheet.graph(area, &amount.field, amount.color);
    }
}

pub fn clock(sheet: &mut Sheet) {
    let mut area = sheet.page();
    let is_tall = area.height > area.width * 5 / 4;
    let (times, model): (&[&str], _) =
        if is_tall { (&["{time:%H}", "{time:%M}"], "00") } else { (&["{time}"], "00:00") };
    let is_roomy = area.height >= sheet.ems(90);
    let small = if is_roomy { sheet.ems(15) } else { sheet.em };
    // Each has the widest that it gets, so that the type is the same all year.
    let with_day = [("{time:%A %-d %b}", "Wednesday 30 May"), ("{time:%a %-d %b}", "Wed 30 May")];
    let with_year =
        [("{time:%-d %B %Y}", "30 September 2000"), ("{time:%-d %b %Y}", "30 May 2000")];
    let mut dates = if is_roomy { with_year } else { with_day }.into_iter();
    let date = dates.find(|(_, widest)| sheet.body.width(widest) <= area.width);
    let (date, widest) = date.unwrap_or(("{time:%-d %b}", "Wednesday"));
    let small = sheet.largest(small, |size| size.width(widest) <= area.width);
    let gap = if area.height < sheet.ems(56) { sheet.gap } else { 2 * sheet.gap };
    // On a square glass the width limits the digits, so the lines move apart.
    let gap = if is_roomy && !is_tall { gap.max(area.height / 10) } else { gap };
    let (count, lines) = (times.len() as i64, 1 + i64::from(is_roomy));
    let beside = lines * (small.cap() + gap) + (count - 1) * gap + small.frame("y").below;
    let weighted = |size: Type| if sheet.is_smooth { size } else { size.bold() };
    let size = weighted(sheet.largest(2 * area.height, |size| {
        weighted(size).width(model) <= area.width
            && count * size.frame("0").above <= area.height - beside
    }));
    area = area.middle(count * size.cap() + beside);
    if is_roomy {
        let day = Text::new("{time:%A}", small, Ink::of(BLUE));
        sheet.line(&mut area, Edge::Top, day.centred(), gap);
    }
    for time in times {
        let row = area.take_top(size.cap(), gap);
        sheet.label_like(row, row.bottom(), Text::new(time, size, Ink::PLAIN).centred(), "0");
    }
    sheet.line(&mut area, Edge::Top, Text::new(date, small, Ink::DIM).centred(), 0);
}
