//! Comparing the product with the model.

use std::time::Duration;

use support::{Picture, font, presets_in};

use super::World;
use super::device::Output;
use super::grid::{Field, Grid, trimmed};
use super::ops::{CHARACTERS, CURSOR_STYLES, PRIORITIES, SCREENS};
use super::screens::path;
use crate::pixels;

fn switch(on: bool) -> String {
    u8::from(on).to_string()
}

impl World {
    /// Waits until the display has had everything, the work of timers that fall due included.
    pub fn settle(&mut self) {
        loop {
            self.lcd.settle();
            self.pass(Duration::ZERO);
            let settled = self.lcd.now();
            self.lcd.settle();
            if self.lcd.now() == settled {
                return;
            }
        }
    }

    /// The screen on the glass. Whose turn it is among equals is the product's to say.
    pub fn visible(&mut self) -> Option<usize> {
        let says_so = |index: &usize| {
            self.screens[*index].is_some() && self.lcd.read(&path(*index, "visible")) == "1\n"
        };
        let visible: Vec<usize> = (0..SCREENS.len()).filter(says_so).collect();
        let rivals = if self.alert.is_blank() { self.rivals() } else { Vec::new() };
        assert_eq!(visible.len(), rivals.len().min(1), "{visible:?} of {rivals:?}");
        assert!(visible.iter().all(|&index| self.front() == Some(index)));
        visible.first().copied().inspect(|index| assert!(rivals.contains(index)))
    }

    pub fn check(&mut self) {
        self.settle();
        for (file, value) in self.files() {
            assert_eq!(self.lcd.read(&file), value, "{file}");
        }
        let names = (0..SCREENS.len()).filter(|&index| self.screens[index].is_some());
        let mut listed = self.lcd.list("screens").unwrap();
        listed.sort_by_key(|name| SCREENS.iter().position(|known| known == name));
        assert_eq!(listed, names.map(|index| SCREENS[index]).collect::<Vec<&str>>());

        self.check_config();

        let counters = self.lcd.display().counters();
        assert!(counters.output_changes <= self.clicks, "an output moved unasked");
        assert!(counters.saves <= self.saves, "something was saved unasked");
        assert_eq!(*self.lcd.display().memory(), self.memory);
        if !self.is_away {
            self.check_glass();
            self.check_modes();
        }
    }

    /// Of the plain settings and the pictures, it has just those that were written.
    fn check_config(&mut self) {
        let presets = presets_in(&self.lcd.read("config.toml")).unwrap();
        let value = |file: &str| presets.iter().find(|set| set.file == file).map(|set| &set.value);
        let files = "contrast alert_time marquee_step idle_timeout idle_brightness keypad/repeat keypad/paging";
        files.split(' ').for_each(|file| assert_eq!(value(file), self.values.get(file), "{file}"));
        for (name, c) in CHARACTERS {
            assert_eq!(value(&format!("chars/{name}")).is_some(), self.pictures.contains_key(&c));
        }
        assert_eq!(value("keypad/map").is_some(), !self.names.is_empty());
        assert_eq!([value("text"), value("gpo/1"), value("baud")], [None; 3]);
    }

    fn files(&self) -> Vec<(String, String)> {
        let mut lines = vec![
            ("info/connected".to_owned(), switch(!self.is_away)),
            ("backlight".to_owned(), switch(self.light.is_lit(self.lcd.now()))),
        ];
        lines.extend(self.values.iter().map(|(file, value)| (file.to_string(), value.clone())));
        for (number, &output) in (1..).zip(&self.outputs) {
            lines.push((format!("gpo/{number}"), switch(output != Output::Off)));
        }
        let alert = if self.alert.is_blank() { String::new() } else { self.alert.text() };
        let map = self.names.iter().map(|(&code, name)| format!("{} {name}\n", char::from(code)));
        let mut files = vec![("alert".to_owned(), alert), ("keypad/map".to_owned(), map.collect())];
        for (index, screen) in self.screens.iter().enumerate() {
            let Some(screen) = screen else { continue };
            let (grid, (column, row)) = (&screen.grid, screen.grid.cursor());
            files.push((path(index, "text"), grid.text()));
            for row in 0..grid.rows() {
                lines.push((path(index, &format!("rows/{}", row + 1)), trimmed(&grid.row(row))));
            }
            let values = [
                ("cursor", format!("{column} {row}")),
                ("cursor_style", CURSOR_STYLES[screen.cursor_style].to_owned()),
                ("wrap", screen.wrap.to_owned()),
                ("autoscroll", switch(screen.autoscroll)),
                ("priority", PRIORITIES[screen.priority].to_owned()),
                ("duration", format!("{}s", screen.duration)),
                ("expire", format!("{}s", screen.expire)),
                ("hold", switch(screen.holder.is_some())),
            ];
            lines.extend(values.map(|(file, value)| (path(index, file), value)));
        }
        for (name, c) in CHARACTERS {
            let pixels = |row| format!("{row:05b}\n").replace('0', ".").replace('1', "#");
            let picture = self.pictures.get(&c).map(|rows| rows.map(pixels).concat());
            let blank = ".....\n".repeat(8);
            let picture = picture.or((c != '♥' && self.bank.is_none()).then_some(blank));
            files.extend(picture.map(|picture| (format!("chars/{name}"), picture)));
        }
        files.extend(lines.into_iter().map(|(file, line)| (file, line + "\n")));
        files
    }

    /// None where a loaded bank leaves no slot, and the nearest letter shows.
    fn picture(&self, c: char) -> Option<Picture> {
        let slot = (c as usize).checked_sub(0xe000);
        match (self.bank, slot, self.pictures.get(&c)) {
            (Some(bank), Some(slot), _) => Some(self.memory.banks[bank][slot]),
            (Some(_), None, _) if !c.is_ascii() => None,
            (_, _, Some(&rows)) => Some(Picture::new(rows)),
            (_, Some(_), None) => Some(Picture::BLANK),
            _ => Some(font::picture(c).unwrap()),
        }
    }

    fn check_glass(&mut self) {
        let blank = Grid::new(self.alert.columns(), self.alert.rows());
        let screenshot = self.lcd.read("screenshot.txt");
        assert_eq!(screenshot.lines().count(), blank.rows());
        let screen = self.visible().and_then(|index| self.screens[index].as_ref());
        let alert = if self.alert.is_blank() { &blank } else { &self.alert };
        let grid = screen.map_or(alert, |screen| &screen.grid);
        let display = self.lcd.display();
        let (top, pixels) = (self.alert_page().unwrap_or(0), pixels(display));
        for ((row, shown), line) in
            (top..).zip(pixels.chunks(grid.columns())).zip(screenshot.lines())
        {
            let cells: Vec<char> = line.chars().chain([' '; 40]).take(grid.columns()).collect();
            assert_eq!(trimmed(&cells), line);
            for Field { span, looks, .. } in grid.fields(row) {
                assert!(looks.contains(&cells[span].to_vec()), "{line:?} for {looks:?}");
            }
            let shows = |(&c, &shown)| self.picture(c).is_none_or(|picture| picture == shown);
            assert!(cells.iter().zip(shown).all(shows), "{:?} for {line:?}", display.glass());
        }
        let style = screen.map_or(0, |screen| screen.cursor_style);
        let state = display.state();
        assert_eq!((state.underline, state.block), (style & 1 != 0, style & 2 != 0));
        if style != 0 {
            assert_eq!(display.cursor(), grid.cursor());
        }
    }

    fn check_modes(&self) {
        let (state, light) = (self.lcd.display().state(), &self.light);
        assert_eq!(
            (state.contrast, state.brightness, state.debounce, state.backlight),
            (
                light.contrast,
                light.shown_brightness(self.lcd.now()),
                light.debounce,
                light.is_lit(self.lcd.now())
            )
        );
        let outputs: Vec<bool> = self.outputs.iter().map(|&output| output != Output::Off).collect();
        assert_eq!(state.outputs, outputs);
        assert_eq!(state.pins_are_outputs, self.pins_are_outputs == Some(true));
        assert!(state.auto_transmit && !state.remember);
    }
}
