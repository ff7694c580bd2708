//! How lists, sliders and typed values look.

use super::item::{Alpha, Kind, Range};
use super::location::{Clients, Location};
use super::navigation::{Menu, Page};
use crate::clients::cells::{DisplayFont, cells};
use crate::clients::editor::{Editor, shown};
use crate::clients::lcdproc::canvas::{Area, Canvas};
use crate::clients::lcdproc::screen::Cursor;
use crate::text::Cell;

impl Menu {
    pub fn paint(
        &self,
        clients: &Clients,
        font: DisplayFont,
        canvas: &mut Canvas,
    ) -> Option<Cursor> {
        let open = self.open.as_ref()?;
        let label = label(&open.place, clients, font);
        match (open.place.item(clients).map(|item| &item.kind), &open.editor) {
            (Some(Kind::Slider { range, labels, .. }), _) => {
                paint_slider(&label, *range, labels, font, canvas)
            }
            (Some(kind), Some(editor)) => {
                return Some(paint_editor(&label, kind, editor, font, canvas));
            }
            _ => paint_list(&label, open, clients, font, canvas),
        }
        None
    }
}

fn label(place: &Location, clients: &Clients, font: DisplayFont) -> Vec<Cell> {
    let text = match (place, place.item(clients)) {
        (Location::Item(client, _), Some(item))
            if item.container.is_none() && item.text.is_empty() =>
        {
            let name = clients.get(client).map(|client| client.name.as_str());
            name.filter(|name| !name.is_empty()).unwrap_or("Client")
        }
        (_, Some(item)) => &item.text,
        (_, None) => "Menu",
    };
    cells(text, font)
}

fn typed(text: &str, kind: &Kind, font: DisplayFont) -> Vec<Cell> {
    let mask = if let Kind::Alpha(Alpha { mask, .. }) = kind { *mask } else { None };
    shown(text, mask, font)
}

fn value(kind: &Kind, font: DisplayFont) -> Vec<Cell> {
    match kind {
        Kind::Menu | Kind::Action => Vec::new(),
        Kind::Checkbox { state, .. } => vec![['☐', '☑', '▣'][*state].into()],
        Kind::Ring { index, strings } => cells(strings.split('\t').nth(*index).unwrap_or(""), font),
        Kind::Slider { range, .. } | Kind::Numeric(range) => {
            cells(&range.value().to_string(), font)
        }
        Kind::Alpha(Alpha { value, .. }) | Kind::Ip { value, .. } => typed(value, kind, font),
    }
}

/// The title is the list's first line, and scrolls away with it.
fn paint_list(
    title: &[Cell],
    open: &Page,
    clients: &Clients,
    font: DisplayFont,
    canvas: &mut Canvas,
) {
    let entries = open.place.entries(clients);
    let (width, rows) = (canvas.width(), canvas.height() as usize);
    let selected = (open.selected + 1).min(entries.len());
    let first = if selected <= 1 { 0 } else { open.first_line.get() };
    let first = first.min((entries.len() + 1).saturating_sub(rows));
    let first = first.clamp((selected + 1).saturating_sub(rows), selected);
    open.first_line.set(first);
    for (line, y) in (first..=entries.len()).zip(1..=rows as i64) {
        match line.checked_sub(1).map(|index| &entries[index]) {
            None => canvas.title(title),
            Some(entry) => paint_entry(entry, line == selected, y, clients, font, canvas),
        }
    }
    if first > 0 {
        canvas.sign(width, 1, '↑');
    }
    if first + rows <= entries.len() {
        canvas.sign(width, rows as i64, '↓');
    }
}

/// Where label and value do not both fit, the value wins while the entry is selected.
fn paint_entry(
    entry: &Location,
    is_selected: bool,
    y: i64,
    clients: &Clients,
    font: DisplayFont,
    canvas: &mut Canvas,
) {
    let Some(item) = entry.item(clients) else { return };
    let (mut label, mut value) = (label(entry, clients, font), value(&item.kind, font));
    let room = (canvas.width() as usize).saturating_sub(2);
    if matches!(item.kind, Kind::Menu) {
        label.truncate(room.saturating_sub(2));
        label.extend([' ', '>'].map(Cell::new));
    }
    value.truncate(if is_selected { room } else { room.saturating_sub(label.len() + 1).max(1) });
    label.truncate(room.saturating_sub(value.len() + usize::from(!value.is_empty())));
    canvas.sign(1, y, if is_selected { '>' } else { ' ' });
    canvas.text(2, y, &label);
    canvas.text(canvas.width() - value.len() as i64, y, &value);
    if let Some(row) = canvas.rows.get_mut(y as usize - 1).filter(|_| is_selected) {
        font.highlight(row);
    }
}

/// Writes the label, if there is a row to spare, and gives the row for the value.
fn paint_label(label: &[Cell], canvas: &mut Canvas) -> i64 {
    if canvas.height() > 1 {
        canvas.text(1, 1, label);
    }
    canvas.height() / 2 + 1
}

fn paint_slider(
    label: &[Cell],
    range: Range,
    ends: &[String; 2],
    font: DisplayFont,
    canvas: &mut Canvas,
) {
    let (width, y) = (canvas.width(), paint_label(label, canvas));
    let promille = (range.value() - range.min) * 1000 / (range.max - range.min).max(1);
    let [min, max] = ends.each_ref().map(|end| cells(end, font));
    if y < canvas.height() {
        canvas.gauge(1, y, width, promille, [&[Cell::BLANK]; 2]);
        canvas.gauge(1, y + 1, width, 0, [&min, &max]);
    } else {
        canvas.gauge(1, y, width, promille, [&min, &max]);
    }
}

fn paint_editor(
    label: &[Cell],
    kind: &Kind,
    editor: &Editor,
    font: DisplayFont,
    canvas: &mut Canvas,
) -> Cursor {
    let complaint = editor.complaint.as_deref().map(|complaint| cells(complaint, font));
    let has_room = canvas.height() > 2;
    let y = paint_label(complaint.as_deref().filter(|_| !has_room).unwrap_or(label), canvas);
    if let Some(complaint) = complaint.filter(|_| has_room) {
        canvas.text(1, y + 1, &complaint);
    }
    let area = Area { left: canvas.width().min(2), top: y, right: canvas.width(), bottom: y };
    let position = editor.position as i64;
    let scroll = (position + 1 - area.width()).max(0);
    canvas.inside(area, (area.width(), 1), (scroll, 0), |canvas| {
        canvas.text(1, 1, &typed(&editor.text(), kind, font));
    });
    Cursor { column: (area.left + position - scroll) as usize, row: y as usize, style: "underline" }
}
