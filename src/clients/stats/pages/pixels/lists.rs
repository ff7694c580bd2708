//! The pages that list what a machine has. The first leads, and the others take turns if they must.

use super::figures::{BLUE, DEGREES, GREEN, TEAL, amount};
use super::parts::Amount;
use super::sheet::{Edge, Ink, Sheet, Text};
use super::subjects::{alone, trend};
use crate::clients::stats::area::Area;
use crate::clients::stats::field::field_text;
use crate::clients::stats::pages::words::{arrays_by_need, literal, sensor_field, turn};
use crate::clients::stats::readings::Sensor;
use crate::clients::stats::sources::hwmon::Kind;
use crate::clients::stats::sources::raid::Array;

fn nothing(sheet: &mut Sheet, heading: &str, words: &str) {
    let large = sheet.size(sheet.ems(18));
    let mut area = sheet.page().middle(large.cap() + 2 * sheet.gap + sheet.body.cap());
    let gap = 2 * sheet.gap;
    sheet.line(&mut area, Edge::Top, Text::new(heading, large, Ink::PLAIN).centred(), gap);
    sheet.line(&mut area, Edge::Top, Text::new(words, sheet.body, Ink::DIM).centred(), 0);
}

/// A fan has no limit, so all share a scale: that of a desktop's fans, or of a server's.
fn readings(sensors: &[Sensor]) -> Vec<Amount> {
    let speed = |it: &Sensor| it.value.as_ref()?.text.parse::<u32>().ok();
    let fastest = if sensors.iter().any(|it| speed(it) > Some(4000)) { 20_000 } else { 3000 };
    let reading = |sensor: &Sensor| {
        let field = sensor_field(sensor);
        match sensor.kind {
            Kind::Fan => {
                amount(&sensor.label, &format!("{field}|max={fastest}"), BLUE, ("9999", "rpm"))
            }
            _ => amount(&sensor.label, &field, TEAL, DEGREES),
        }
    };
    sensors.iter().map(reading).collect()
}

pub fn sensors(sheet: &mut Sheet) {
    let all = readings(&sheet.readings.sensors());
    let Some((first, others)) = all.split_first() else {
        return nothing(sheet, "Sensors", "none found");
    };
    let mut area = sheet.page();
    if others.is_empty() || area.height < sheet.ems(56) || area.width < sheet.ems(100) {
        return alone(sheet, &turn(&all, 1, sheet.turns)[0]);
    }
    let has_meters = area.height >= sheet.ems(120) && area.width >= sheet.ems(100);
    let (least, gap) = sheet.fact_height(has_meters);
    let columns = if area.width >= sheet.ems(200) && others.len() > 3 { 2 } else { 1 };
    let wanted = (others.len() as i64 + columns - 1) / columns * (least + gap + sheet.em * 4 / 5);
    if area.height - wanted >= sheet.ems(70) {
        let list = area.take_bottom(wanted, gap);
        trend(sheet, area, first);
        area = list;
    } else {
        let height =
            (area.height - wanted).clamp(area.height / 5, area.height / 2).max(sheet.ems(19));
        sheet.lead(&mut area, height, first);
        area.take_top(gap / 2, 0);
        sheet.divide(&mut area);
    }
    let rows = ((area.height + gap) / (least + gap)).max(1) as usize;
    let shown = turn(others, rows * columns as usize, sheet.turns);
    // The rows keep their places from turn to turn.
    let rows = turn(others, rows * columns as usize, 0).len().div_ceil(columns as usize);
    let width = (area.width - (columns - 1) * 3 * sheet.gap) / columns;
    for part in shown.chunks(rows) {
        let column = area.take_left(width, 3 * sheet.gap);
        sheet.facts_of(column, rows, part, others, has_meters);
    }
}

pub fn raid(sheet: &mut Sheet) {
    let arrays = arrays_by_need(sheet.readings);
    let Some((first, others)) = arrays.split_first() else {
        return nothing(sheet, "RAID", "no arrays");
    };
    let mut area = sheet.page();
    let line = sheet.body.cap() + sheet.gap;
    let room = (area.height - sheet.ems(40).max(area.height * 11 / 20)) / line;
    if room < 1 || area.width < sheet.ems(100) {
        // One that needs care is not left for those that do not.
        let urgent = arrays.iter().filter(|array| array.is_degraded()).count();
        let shown = if urgent > 0 { &arrays[..urgent] } else { &arrays };
        return array(sheet, area, &turn(shown, 1, sheet.turns)[0]);
    }
    let count = turn(others, room as usize, 0).len() as i64;
    if count > 0 {
        let pitch = ((area.height / 2) / count).clamp(line, line + sheet.em / 2);
        let mut list = area.take_bottom(count * pitch + sheet.gap / 2, sheet.gap);
        let rule = list.take_top(1, 0);
        if area.height >= sheet.ems(50) {
            sheet.rule(rule);
        }
        list.height -= sheet.body.frame("g").below.min(1);
        for (mut row, other) in list.rows(count, 0).zip(turn(others, room as usize, sheet.turns)) {
            let raid = field_text("raid", Some(&other.name));
            let words = format!("{{{raid}}}");
            let model = if other.task.is_some() { "resilver 100%" } else { "suspended" };
            let right = row.take_right(sheet.body.width(model), sheet.gap);
            let name = sheet.name(&other.name, sheet.body, row.width);
            sheet.label(row, row.bottom(), Text::new(&name, sheet.body, Ink::PLAIN));
            let ink = Ink::of(GREEN).warning(&raid);
            sheet.label(right, row.bottom(), Text::new(&words, sheet.body, ink).right());
        }
    }
    array(sheet, area, first);
}

/// Its name, its state in large letters, and a bar for its task or else its disks.
fn array(sheet: &mut Sheet, mut area: Area, array: &Array) {
    let [raid, state, disks, left] = ["raid", "raid-state", "raid-disks", "raid-left"]
        .map(|it| field_text(it, Some(&array.name)));
    let is_low = area.height < sheet.ems(40);
    let size = if area.height >= sheet.ems(70) { sheet.heading() } else { sheet.body };
    let level = literal(&array.level.to_uppercase());
    let task = format!("{{{raid}}}");
    let about = match (array.task, array.disks) {
        (Some(_), _) if is_low => vec![task.clone()],
        (_, Some(_)) => vec![format!("{level} {{{disks}}}"), format!("{{{disks}}}")],
        (_, None) => vec![level],
    };
    let about: Vec<&str> = about.iter().map(String::as_str).collect();
    let name = sheet.name(&array.name, size, area.width * 2 / 3);
    sheet.title(&mut area, Text::new(&name, size, Ink::PLAIN), &about);
    let bar =
        if is_low { sheet.thin() } else { (area.height / 12).max(sheet.thin()).min(sheet.em) };
    if let Some(task) = array.task {
        if task.progress.is_some() {
            let meter = area.take_bottom(bar, sheet.gap * 2 / 3);
            sheet.meter(meter, &raid, BLUE);
        }
        if !is_low {
            let mut row = area.take_bottom(sheet.body.cap() + sheet.gap / 4, sheet.gap / 2);
            let baseline = row.y + sheet.body.cap();
            let span = row.take_left(sheet.body.width("resilver 100%").min(row.width), sheet.gap);
            sheet.label(span, baseline, Text::new(&format!("{{{raid}}}"), sheet.body, Ink::PLAIN));
            let times = [format!("{{{left}}} left"), format!("{{{left}}}")];
            let time = sheet.fitting(&[&times[0], &times[1]], sheet.body, row.width);
            if let Some(time) = time.filter(|_| task.seconds_left.is_some()) {
                sheet.label(row, baseline, Text::new(time, sheet.body, Ink::DIM).right());
            }
        }
    } else if array.disks.is_some() {
        let meter = area.take_bottom(bar, sheet.gap * 2 / 3);
        sheet.meter(meter, &disks, GREEN);
    }
    let word = array.state.word();
    let large = sheet.largest((2 * area.height).min(area.width * 2 / 7), |size| {
        size.bold().width(word) <= area.width && size.frame(word).height() <= area.height
    });
    let baseline = area.middle(large.frame(word).height()).y + large.frame(word).above;
    let words = format!("{{{state}}}");
    let text = Text::new(&words, large.bold(), Ink::of(GREEN).warning(&state));
    sheet.label(area, baseline, text.centred());
}
