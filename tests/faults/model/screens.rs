//! The model's screens, alert and pictures.

use std::time::Instant;

use support::HandleId;

use super::grid::{Grid, Token, WRAPS};
use super::handles::Part;
use super::ops::{CHARACTERS, CURSOR_STYLES, Op, PRIORITIES, SCREENS, ScreenOp};
use super::{World, seconds};
use crate::ms;

const HIDDEN: usize = 0;
const NORMAL: usize = 2;
pub const INPUT: usize = 4;

pub struct Screen {
    /// A screen made again under the same name is another screen.
    pub serial: u64,
    pub grid: Grid,
    pub wrap: &'static str,
    pub autoscroll: bool,
    pub cursor_style: usize,
    pub priority: usize,
    became_input: u64,
    pub duration: u64,
    pub expire: u64,
    written: Instant,
    /// The kept handle whose frame this is.
    author: Option<HandleId>,
    pub holder: Option<HandleId>,
}

impl Screen {
    pub fn new(grid: Grid, serial: u64, now: Instant) -> Screen {
        Screen {
            serial,
            grid,
            wrap: "1",
            autoscroll: true,
            cursor_style: 0,
            priority: NORMAL,
            became_input: 0,
            duration: 4,
            expire: 0,
            written: now,
            author: None,
            holder: None,
        }
    }

    pub fn set_row(&mut self, row: usize, line: &str, now: Instant) {
        self.grid.set_row(row, line);
        self.written = now;
    }

    pub fn blank(&mut self) {
        self.grid.clear();
        self.author = None;
    }

    fn take(&mut self, tokens: &[Token], author: Option<HandleId>, now: Instant) {
        tokens.iter().for_each(|&token| self.grid.take(token, self.wrap, self.autoscroll));
        (self.author, self.written) = (author, now);
    }
}

/// A handle on `text` that stays open, and the frame that it is building.
pub struct Kept {
    id: HandleId,
    screen: u64,
    appends: bool,
    offset: u64,
    grid: Grid,
}

fn bytes(tokens: &[Token]) -> Vec<u8> {
    tokens.iter().flat_map(|token| token.bytes()).collect()
}

/// The top-level files are those of `main`.
pub fn path(screen: usize, file: &str) -> String {
    let is_at_top = !["priority", "duration", "expire", "hold", "visible"].contains(&file);
    if screen == 0 && is_at_top {
        file.to_owned()
    } else {
        format!("screens/{}/{file}", SCREENS[screen])
    }
}

impl World {
    pub fn age_screens(&mut self) {
        let now = self.lcd.now();
        let is_over = |screen: &Screen| {
            screen.expire > 0
                && screen.written + seconds(screen.expire) <= now
                && !screen.grid.is_blank()
        };
        for index in 0..SCREENS.len() {
            if self.screens[index].as_ref().is_some_and(is_over) {
                self.expire(index);
            }
        }
        let time = self.alert_time.max(self.page_time() * self.alert.pages().len() as u64);
        let is_over = !self.alert_awaits_key && self.alert_written + seconds(time) <= now;
        if is_over {
            self.alert.clear();
        }
    }

    /// In seconds.
    fn page_time(&self) -> u64 {
        let time = self.alert.rows().max(3) as u64;
        if self.alert_awaits_key { time } else { time.min(self.alert_time) }
    }

    /// The first row of the alert's page that shows.
    pub fn alert_page(&self) -> Option<usize> {
        let pages = Some(self.alert.pages()).filter(|pages| !pages.is_empty())?;
        let turns = (self.lcd.now() - self.alert_written).as_secs() / self.page_time();
        Some(pages[turns as usize % pages.len()])
    }

    /// The screen whose turn it is. Which of the rivals that is, is the product's to say.
    pub fn front(&mut self) -> Option<usize> {
        let (name, rivals) = (self.lcd.read("showing"), self.rivals());
        let front = rivals.iter().copied().find(|&index| name.trim_end() == SCREENS[index]);
        assert!(front.is_some() || (rivals.is_empty() && name == "\n"), "{name} of {rivals:?}");
        front
    }

    /// The rival that was made after or before this one, in a circle.
    pub fn neighbour(&self, index: usize, is_next: bool) -> usize {
        let mut rivals = self.rivals();
        rivals.sort_by_key(|&index| self.screens[index].as_ref().map(|screen| screen.serial));
        let place = rivals.iter().position(|&rival| rival == index).unwrap();
        rivals[(place + if is_next { 1 } else { rivals.len() - 1 }) % rivals.len()]
    }

    pub fn show(&mut self, index: usize) {
        let expected = if self.rivals().contains(&index) { Ok(()) } else { Err(libc::EINVAL) };
        let before = self.front();
        let is_taken = self.write("showing", SCREENS[index], expected);
        assert_eq!(self.front(), if is_taken { Some(index) } else { before });
    }

    /// The screens that take turns on the glass.
    pub fn rivals(&self) -> Vec<usize> {
        let rank = |index: usize| {
            let screen = self.screens[index].as_ref()?;
            let newness = if screen.priority == INPUT { screen.became_input } else { 0 };
            (screen.priority != HIDDEN && !screen.grid.is_blank())
                .then_some((screen.priority, newness))
        };
        match (0..SCREENS.len()).filter_map(rank).max() {
            Some(best) => (0..SCREENS.len()).filter(|&index| rank(index) == Some(best)).collect(),
            None => Vec::from_iter(
                self.screens[0].as_ref().filter(|main| main.priority != HIDDEN).map(|_| 0),
            ),
        }
    }

    /// Until an open frame has waited a second for its rest, the old one shows behind it.
    fn let_the_frame_end(&mut self) {
        self.pass(ms(1000));
    }

    fn remove_screen(&mut self, index: usize) {
        let Some(screen) = self.screens[index].take() else { return };
        self.close(screen.holder);
        if screen.priority == INPUT {
            // It stays on the glass for this long.
            self.pass(ms(300));
        }
    }

    pub fn apply_to_screen(&mut self, index: usize, op: &ScreenOp) {
        let (now, name) = (self.lcd.now(), SCREENS[index]);
        let (columns, rows) = (self.alert.columns(), self.alert.rows());
        let Some(screen) = &mut self.screens[index] else {
            assert_eq!(self.lcd.try_write(&path(index, "text"), "x"), Err(libc::ENOENT));
            assert_eq!(self.lcd.mkdir("screens", name), Ok(()));
            self.screens[index] = Some(Screen::new(Grid::new(columns, rows), self.serial, now));
            return self.apply_to_screen(index, op);
        };
        let part = match *op {
            ScreenOp::Row(row, _) => Part::Row(screen.serial, row % rows),
            _ => Part::Screen(screen.serial),
        };
        if op.writes_cells() {
            self.written.insert(part, self.serial);
        }
        let lcd = &mut self.lcd;
        let mut write = |file: &str, value: String| lcd.try_write(&path(index, file), value + "\n");
        let mut draw = |screen: &mut Screen, line: String| {
            write("draw", line).unwrap();
            screen.written = now;
        };
        match *op {
            ScreenOp::Make => assert_eq!(lcd.mkdir("screens", name), Err(libc::EEXIST)),
            ScreenOp::Remove if index == 0 => {
                assert_eq!(lcd.remove("screens", name), Err(libc::EPERM))
            }
            ScreenOp::Remove => {
                lcd.remove("screens", name).unwrap();
                self.remove_screen(index);
            }
            ScreenOp::RemoveFiles => self.remove_all_in(&format!("screens/{name}")),
            ScreenOp::Hold => {
                let opened = lcd.open(&path(index, "hold"), libc::O_WRONLY | libc::O_TRUNC);
                assert_eq!(opened.err(), (index == 0).then_some(libc::EINVAL));
                let old = std::mem::replace(&mut screen.holder, opened.ok());
                self.close(old);
            }
            ScreenOp::LetGo if screen.holder.is_some() => self.remove_screen(index),
            ScreenOp::LetGo => {}
            ScreenOp::Text { appends, cut, ref tokens } => {
                let (bytes, flag) =
                    (bytes(tokens), if appends { libc::O_APPEND } else { libc::O_TRUNC });
                let pieces: Vec<&[u8]> = bytes.chunks(cut).collect();
                lcd.write_pieces(&path(index, "text"), flag, &pieces).unwrap();
                if !appends {
                    screen.grid.clear();
                }
                if !appends || !tokens.is_empty() {
                    screen.take(tokens, None, now);
                }
            }
            ScreenOp::OpenKept { handle, appends } => {
                let flag = if appends { libc::O_APPEND } else { libc::O_TRUNC };
                let id = lcd.open(&path(index, "text"), libc::O_WRONLY | flag).unwrap();
                if !appends {
                    screen.take(&[Token::Char('\x0c')], Some(id), now);
                }
                let grid = screen.grid.clone();
                let kept = Kept { id, screen: screen.serial, appends, offset: 0, grid };
                let old = self.kept[handle].replace(kept);
                self.close(old.map(|old| old.id));
                self.let_the_frame_end();
            }
            ScreenOp::Row(row, ref line) => {
                write(&format!("rows/{}", row % rows + 1), line.clone()).unwrap();
                screen.set_row(row % rows, line, now);
            }
            ScreenOp::Place(x, y, ref line) => {
                draw(screen, format!("text {} {} {line}", x + 1, y + 1));
                screen.grid.paint(x, y, &line.chars().collect::<Vec<char>>());
            }
            ScreenOp::Bar(x, y, width, lit) => {
                draw(screen, format!("hbar {} {} {width} {}px", x + 1, y + 1, lit * 5));
                let cell = |column| if column < lit { '█' } else { ' ' };
                screen.grid.paint(x, y, &(0..width).map(cell).collect::<Vec<char>>());
            }
            ScreenOp::Clear(x, y, width, height) => {
                draw(screen, format!("clear {} {} {width} {height}", x + 1, y + 1));
                (y..y + height).for_each(|y| screen.grid.paint(x, y, &vec![' '; width]));
            }
            ScreenOp::Cursor(x, y) => {
                write("cursor", format!("{} {}", x % columns + 1, y % rows + 1)).unwrap();
                screen.grid.go_to(x % columns, y % rows);
            }
            ScreenOp::CursorStyle(style) => {
                write("cursor_style", CURSOR_STYLES[style].to_owned()).unwrap();
                screen.cursor_style = style;
            }
            ScreenOp::Wrap(wrap) => {
                write("wrap", WRAPS[wrap].to_owned()).unwrap();
                screen.wrap = WRAPS[wrap];
            }
            ScreenOp::Show => self.show(index),
            ScreenOp::Field(x, y, width, ref line, scrolls) => {
                let verb = if scrolls { "scroll" } else { "blink" };
                draw(screen, format!("{verb} {} {} {width} {line}", x + 1, y + 1));
                screen.grid.paint_field(x, y, width, line, scrolls);
            }
            ScreenOp::Autoscroll(on) => {
                write("autoscroll", on.to_string()).unwrap();
                screen.autoscroll = on;
            }
            ScreenOp::Priority(priority) => {
                let is_refused = priority == INPUT && screen.holder.is_none();
                let result = write("priority", PRIORITIES[priority].to_owned());
                assert_eq!(result.err(), is_refused.then_some(libc::EINVAL));
                if !is_refused && screen.priority != priority {
                    (screen.priority, screen.became_input) = (priority, self.serial);
                }
            }
            ScreenOp::Duration(time) => {
                write("duration", format!("{time}s")).unwrap();
                screen.duration = time;
            }
            ScreenOp::Expire(time) => {
                write("expire", format!("{time}s")).unwrap();
                screen.expire = time;
            }
            ScreenOp::OpenKeys(reader) => self.open_reader(reader, index),
        }
    }

    fn write_kept(&mut self, handle: usize, rewinds: bool, tokens: &[Token]) {
        let Some(kept) = self.kept[handle].as_mut().filter(|_| !tokens.is_empty()) else { return };
        let (offset, bytes) = (if rewinds { 0 } else { kept.offset }, bytes(tokens));
        let result = self.lcd.write_at(kept.id, offset, &bytes);
        let Some(screen) = self.screens.iter_mut().flatten().find(|s| s.serial == kept.screen)
        else {
            return assert_eq!(result, Err(libc::ENOENT));
        };
        assert_eq!(result, Ok(()));
        self.written.insert(Part::Screen(screen.serial), self.serial);
        if !kept.appends && offset == 0 {
            screen.grid.clear();
        } else if !kept.appends && screen.author != Some(kept.id) {
            screen.grid = kept.grid.clone();
        }
        screen.take(tokens, Some(kept.id), self.lcd.now());
        (kept.grid, kept.offset) = (screen.grid.clone(), offset + bytes.len() as u64);
        self.let_the_frame_end();
    }

    pub fn define(&mut self, index: usize, rows: Option<[u8; 8]>) {
        let c = CHARACTERS[index].1;
        self.pictures.remove(&c);
        self.pictures.extend(rows.map(|rows| (c, rows)));
        self.bank = self.bank.filter(|_| c == '♥');
    }

    pub fn apply_to_stage(&mut self, op: &Op) {
        match *op {
            Op::WriteKept { handle, rewinds, ref tokens } => {
                self.write_kept(handle, rewinds, tokens)
            }
            Op::CloseKept(handle) => {
                let kept = self.kept[handle].take();
                self.close(kept.map(|kept| kept.id));
            }
            Op::Alert(ref tokens) => {
                self.write("alert", bytes(tokens), Ok(()));
                self.alert.clear();
                tokens.iter().for_each(|&token| self.alert.take(token, "1", false));
                (self.alert_written, self.alert_awaits_key) =
                    (self.lcd.now(), self.alert_time == 0);
                if !tokens.is_empty() {
                    self.light.wake(self.lcd.now());
                }
            }
            Op::AlertTime(time) => {
                self.set("alert_time", format!("{time}s"));
                self.alert_time = time;
                self.alert_awaits_key |= time == 0;
            }
            Op::Turn(is_next) => {
                let expected = self.front().map(|front| self.neighbour(front, is_next));
                self.write("showing", if is_next { "next" } else { "previous" }, Ok(()));
                assert_eq!(self.front(), expected);
            }
            Op::MarqueeStep(0) => self.set("marquee_step", "0s".to_owned()),
            Op::MarqueeStep(time) => self.set("marquee_step", format!("{time}ms")),
            Op::Define(index, rows) => {
                let name = CHARACTERS[index].0;
                let numbers = rows.iter().flatten().map(|row| format!("{row}, "));
                self.write(&format!("chars/{name}"), numbers.collect::<String>(), Ok(()));
                self.define(index, rows);
                self.wrote(Part::Picture(index));
            }
            Op::Bank(bank) => {
                let expected = if self.is_new() { Ok(()) } else { Err(libc::ENOTSUP) };
                if self.write("chars/bank", bank.to_string(), expected) {
                    self.pictures.retain(|&c, _| c == '♥');
                    self.bank = Some(bank);
                    let numbered =
                        (0..CHARACTERS.len()).filter(|&index| CHARACTERS[index].1 != '♥');
                    numbered.for_each(|index| self.wrote(Part::Picture(index)));
                }
            }
            _ => {}
        }
    }
}
