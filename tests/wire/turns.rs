//! A flood of one kind starves no other, and `fsync` still tells the truth.

use std::time::{Duration, Instant};

use support::sim::{self, Simulated};
use support::{Bench, Cable, Outcome, Ticket, hints_for};

const TICK: Duration = Duration::from_millis(1);

fn mount(model: &str) -> Bench<dyn Simulated> {
    let (now, variant) = (Instant::now(), sim::find(model).unwrap());
    let cable = Cable::to(variant.build(now, None), now);
    let mut lcd = cable.mount(&hints_for(&variant), Duration::ZERO).ok().unwrap();
    lcd.settle();
    lcd
}

fn ticket(outcome: Outcome) -> Ticket {
    let Outcome::Pending(ticket) = outcome else { panic!("it did not wait") };
    ticket
}

/// Starts a write that has to wait, and leaves it waiting.
fn begin(lcd: &mut Bench<dyn Simulated>, path: &str, lines: &str) -> Ticket {
    let id = lcd.open(path, libc::O_WRONLY).unwrap();
    ticket(lcd.call(|core| core.write(id, 0, lines.as_bytes())).unwrap().outcome())
}

/// Writes a line, and starts an `fsync`.
fn sync(lcd: &mut Bench<dyn Simulated>, path: &str, line: &str) -> Ticket {
    let id = lcd.open(path, libc::O_WRONLY).unwrap();
    lcd.write_at(id, 0, format!("{line}\n")).unwrap();
    ticket(lcd.call(|core| core.fsync(id)).unwrap())
}

/// Gives a row another letter at each tick, in every cell.
fn churn(lcd: &mut Bench<dyn Simulated>, row: usize, tick: usize) {
    let letter = char::from(b'a' + ((tick + tick / 23) % 23) as u8);
    let columns = lcd.read("info/columns").trim().parse().unwrap();
    lcd.try_write(&format!("rows/{row}"), letter.to_string().repeat(columns)).unwrap();
}

/// Calls `flood` at each tick, until `is_over`.
#[track_caller]
fn flood_until(
    lcd: &mut Bench<dyn Simulated>,
    mut flood: impl FnMut(&mut Bench<dyn Simulated>, usize),
    mut is_over: impl FnMut(&mut Bench<dyn Simulated>) -> bool,
) {
    let is_done = (0..2500).any(|tick| {
        flood(lcd, tick);
        lcd.pass(TICK);
        is_over(lcd)
    });
    assert!(is_done, "starved; the glass shows {:?}", lcd.display().glass());
}

#[track_caller]
fn succeeds(lcd: &mut Bench<dyn Simulated>, ticket: Ticket) -> bool {
    lcd.result(ticket).map(Result::unwrap).is_some()
}

#[test]
fn fsync_returns_once_its_row_shows_while_the_other_rows_are_flooded() {
    for model in ["VK204-25", "CFA635", "CFA633", "hd44780", "ssd1306-32"] {
        let mut lcd = mount(model);
        let rows = lcd.display().glass().len();
        for (round, own) in (1..=rows).rev().chain(1..=rows).enumerate() {
            let flood = |lcd: &mut Bench<dyn Simulated>, tick| {
                (1..=rows).filter(|&row| row != own).for_each(|row| churn(lcd, row, tick));
            };
            let start = lcd.now() + TICK * 7 * round as u32;
            flood_until(&mut lcd, flood, |lcd| lcd.now() > start);
            let line = round.to_string().repeat(16);
            let synced = sync(&mut lcd, &format!("rows/{own}"), &line);
            flood_until(&mut lcd, flood, |lcd| succeeds(lcd, synced));
            assert_eq!(lcd.display().glass()[own - 1].trim_end(), line, "{model}");
        }
    }
}

#[test]
fn fsync_returns_once_its_level_is_set_while_the_others_are_flooded() {
    let mut lcd = mount("LK204-25");
    lcd.write("gpo/1", "1\n0\n");
    for level in 1..6 {
        let flood = |lcd: &mut Bench<dyn Simulated>, tick: usize| {
            lcd.try_write("brightness", (tick % 200).to_string()).unwrap();
            lcd.try_write("keypad/debounce", format!("{}ms", tick % 100 * 10 + 10)).unwrap();
            churn(lcd, 1, tick);
        };
        let synced = sync(&mut lcd, "contrast", &level.to_string());
        flood_until(&mut lcd, flood, |lcd| succeeds(lcd, synced));
        assert_eq!(lcd.display().controls().contrast, Some(level));
    }
}

#[test]
fn fsync_returns_once_its_output_has_moved_while_text_is_flooded() {
    let mut lcd = mount("VK204-25");
    let synced = sync(&mut lcd, "gpo/1", &"1\n0\n".repeat(30));
    let flood = |lcd: &mut Bench<dyn Simulated>, tick: usize| {
        lcd.try_write("rows/1", (tick % 7).to_string()).unwrap();
        lcd.try_write("rows/2", (tick % 7).to_string()).unwrap();
    };
    flood_until(&mut lcd, flood, |lcd| succeeds(lcd, synced));
    assert_eq!(lcd.display().counters().output_changes, 60);
}

#[test]
fn text_keeps_a_quarter_of_the_wire_under_a_flood_of_outputs() {
    let mut lcd = mount("VK204-25");
    let before = lcd.display().counters().bytes;
    let written = begin(&mut lcd, "gpo/1", &"1\n0\n".repeat(200));
    flood_until(&mut lcd, |lcd, tick| churn(lcd, 1, tick), |lcd| succeeds(lcd, written));
    let counters = lcd.display().counters();
    let share = (counters.output_commands * 3) as f64 / (counters.bytes - before) as f64;
    assert!((0.73..0.77).contains(&share), "outputs have {share}");
}

#[test]
fn outputs_and_levels_take_turns() {
    let mut lcd = mount("LK204-25");
    let written = begin(&mut lcd, "gpo/1", &"1\n0\n".repeat(100));
    lcd.pass(TICK * 20);
    lcd.write("contrast", "7");
    lcd.pass(TICK * 20);
    assert_eq!(lcd.display().controls().contrast, Some(7));
    let fade = |lcd: &mut Bench<dyn Simulated>, tick: usize| {
        lcd.try_write("brightness", (tick % 200).to_string()).unwrap();
    };
    flood_until(&mut lcd, fade, |lcd| succeeds(lcd, written));
}

#[test]
fn a_save_waits_for_a_few_outputs_but_not_for_a_flood_of_them() {
    let mut lcd = mount("VK204-25");
    lcd.write("gpo/2", "1\n0\n".repeat(55));
    lcd.settle();
    lcd.write("gpo/1", "1\n0\n".repeat(5));
    lcd.write("saved/brightness", "128");
    assert_eq!(lcd.display().counters().output_changes, 120);

    let written = begin(&mut lcd, "gpo/1", &"1\n0\n".repeat(200));
    lcd.write("saved/brightness", "64");
    assert_eq!(lcd.result(written), None);
}

#[test]
fn text_shows_between_one_save_and_the_next() {
    let mut lcd = mount("LK204-25");
    begin(&mut lcd, "saved/contrast", "1\n2\n3\n4\n5\n6\n");
    lcd.pass(TICK * 10);
    lcd.write("text", "meanwhile");
    lcd.pass_until(|lcd| lcd.display().glass()[0].trim_end() == "meanwhile");
    assert_eq!(lcd.display().counters().saves, 1);
}

#[test]
fn a_frame_is_painted_as_soon_as_its_file_is_closed() {
    let mut lcd = mount("VK204-25");
    let id = lcd.open("text", libc::O_WRONLY | libc::O_TRUNC).unwrap();
    lcd.cable.writes.clear();
    lcd.write_at(id, 0, "a\n").unwrap();
    lcd.pass(Duration::ZERO);
    assert_eq!(lcd.cable.writes.concat(), b"");
    lcd.close(id);
    lcd.pass(Duration::ZERO);
    assert_eq!(lcd.cable.writes.concat(), b"a");
}
