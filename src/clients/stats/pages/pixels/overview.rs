//! The page with everything on it.

use std::path::Path;

use super::figures;
use super::parts::Amount;
use super::sheet::{Edge, Ink, Sheet, Text};
use crate::clients::stats::area::Area;
use crate::clients::stats::figure::Figure;

pub fn overview(sheet: &mut Sheet, path: &Path) {
    let has_temp = sheet.readings.value(Figure::Temp).is_some();
    let last = if has_temp { figures::temperature() } else { figures::load() };
    let facts = [figures::memory(), figures::disk("DISK", path), last];
    let (cpu, mut area) = (figures::cpu(), sheet.page());
    if area.height < sheet.ems(56) {
        return strip(sheet, area, &cpu, &facts);
    }
    heading(sheet, &mut area);
    let has_room = area.height >= sheet.ems(80) && area.width >= sheet.ems(100);
    // Without a dial, the figure that leads has the graph under it.
    let Places { mut lead, graph, list } = Some(Places::new(sheet, area, has_room))
        .filter(|places| sheet.has_room_for_dial(places.lead))
        .unwrap_or_else(|| Places::new(sheet, area, false));
    if let Some(graph) = graph {
        sheet.graph(graph, &cpu.field, cpu.color);
    }
    if sheet.has_room_for_dial(lead) {
        sheet.dial(lead, &cpu);
    } else {
        let height = lead.height * 3 / 4;
        sheet.lead(&mut lead, height, &cpu);
        sheet.graph(lead, &cpu.field, cpu.color);
    }
    sheet.facts(list, &facts, true);
}

struct Places {
    lead: Area,
    graph: Option<Area>,
    list: Area,
}

impl Places {
    fn new(sheet: &Sheet, mut area: Area, has_graph: bool) -> Places {
        let is_tall = area.height > area.width;
        // Each update moves all of a graph, so on a wide glass it takes only the width of its dial.
        let is_wide = !is_tall && area.width >= sheet.ems(200);
        let full_height = area.height;
        let mut graph = has_graph.then(|| {
            area.take_bottom(area.height * if is_tall { 12 } else { 19 } / 100, sheet.gap * 3 / 2)
        });
        let lead = if is_tall {
            area.take_top(area.height * 45 / 100, sheet.gap * 3 / 2)
        } else {
            let width = (area.width * 46 / 100).min(area.height * 8 / 7).max(area.width * 2 / 5);
            area.take_left(width, sheet.gap * if sheet.is_smooth && sheet.em == 10 { 1 } else { 2 })
        };
        if let Some(graph) = graph.as_mut().filter(|_| is_wide) {
            graph.width = lead.width;
            area.height = full_height;
        }
        Places { lead, graph, list: area }
    }
}

/// The name and the address, on one line if they fit.
fn heading(sheet: &mut Sheet, area: &mut Area) {
    let is_roomy = area.height >= sheet.ems(100) && area.width >= sheet.ems(100);
    let name = Text::new("{host}", sheet.heading(), Ink::PLAIN);
    let beside = area.width - sheet.width(name.words, name.size) - sheet.gap;
    let address = Text::new("{ip}", sheet.body, Ink::DIM);
    if sheet.width(address.words, address.size) <= beside {
        sheet.title(area, name, &[address.words]);
    } else {
        if sheet.width("{time}", sheet.body) <= beside {
            sheet.title(area, name, &["{time}"]);
        } else {
            sheet.line(area, Edge::Top, name, sheet.gap);
        }
        let edge = if is_roomy { Edge::Top } else { Edge::Bottom };
        sheet.line(area, edge, address, sheet.gap);
    }
    if is_roomy {
        sheet.divide(area);
    }
    if is_roomy || !sheet.is_smooth && area.height > sheet.ems(50) {
        area.take_top(sheet.gap / 2, 0);
    }
}

/// For a low glass: plain rows beside or under the large figure, as far as they fit.
fn strip(sheet: &mut Sheet, mut area: Area, lead: &Amount, facts: &[Amount]) {
    let name = Text::new("{host}", sheet.body, Ink::PLAIN);
    let top = area.y;
    if sheet.width("{host} {ip}", sheet.body) <= area.width {
        sheet.title(&mut area, name, &["{ip}"]);
    } else {
        sheet.line(&mut area, Edge::Top, Text { words: "{host} {ip}", ..name }, sheet.gap);
    }
    let pitch = sheet.body.cap() + 1;
    let rows = if area.width >= sheet.ems(110) {
        let rows = area.take_right(sheet.body.width("TEMP 100%"), 2 * sheet.gap);
        Area { y: top + pitch, height: rows.bottom() - top - pitch, ..rows }
    } else {
        let count = (area.height - sheet.ems(18)) / (pitch + 1);
        area.take_bottom(count * (pitch + 1), 1)
    };
    let count = (rows.height / pitch).min(facts.len() as i64);
    for (mut row, fact) in rows.rows(count, 0).zip(facts) {
        let baseline = row.bottom() - 1;
        let caption = row.take_left(sheet.caption.width(&fact.caption), 0);
        sheet.label(
            caption,
            baseline,
            Text::new(&fact.caption, sheet.caption, Ink::of(fact.color)),
        );
        let words = format!("{{{}}}", fact.field);
        let value = Text::new(&words, sheet.body, Ink::PLAIN.warning(&fact.field));
        sheet.label_like(row, baseline, value.right(), "0");
    }
    area.take_top((area.height - sheet.ems(18)).max(0) / 2, 0);
    sheet.lead(&mut { area }, area.height, lead);
}
