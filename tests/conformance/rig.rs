//! Mounts each variant, and looks at it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use support::sim::{self, Controls, Description, Pixels, Simulated, Variant};
use support::{Bench, Cable, Hints, Picture, hints_for};

pub type Lcd = Bench<dyn Simulated>;

pub const REFRESH: Duration = Duration::from_secs(60);

pub fn ms(count: u64) -> Duration {
    Duration::from_millis(count)
}

pub fn is_long_form() -> bool {
    std::env::var_os("LCDFS_STRESS").is_some()
}

/// Runs `test` with each variant and its number, and names all that fail.
pub fn on_every_variant(test: impl Fn(&Variant, u64)) {
    let mut variants = sim::variants();
    if let Ok(model) = std::env::var("LCDFS_MODEL") {
        variants.retain(|variant| variant.is_called(&model));
    }
    assert!(!variants.is_empty(), "no such model");
    let mut failed = Vec::new();
    for (variant, number) in variants.iter().zip(0..) {
        if catch_unwind(AssertUnwindSafe(|| test(variant, number))).is_err() {
            let connector = cable(variant).display.connector();
            let name = format!("{} {:?} {connector:?}", variant.model, variant.suffixes);
            eprintln!("that was {name}");
            failed.push(name);
        }
    }
    assert!(failed.is_empty(), "{failed:#?}");
}

/// Runs `test` on a fresh mount of each variant.
pub fn on_every_mount(test: impl Fn(&mut Lcd)) {
    on_every_variant(|variant, _| {
        let mut lcd = mount(cable(variant), variant);
        let counters = lcd.display().counters();
        assert_eq!((counters.saves, counters.output_changes), (0, 0), "by the mount itself");
        assert_eq!(lcd.read("info/model").trim_end(), variant.model);
        test(&mut lcd);
        lcd.settle();
        let counters = lcd.display().counters();
        let wrongs = (counters.lacking, counters.harmful, counters.dropped, counters.too_fast);
        assert_eq!(wrongs, (0, 0, 0, 0), "lacking, harmful, dropped and too fast");
    });
}

pub fn cable(variant: &Variant) -> Cable<dyn Simulated> {
    let now = Instant::now();
    Cable::to(variant.build(now, None), now)
}

/// A simulator can read only the smallest font, so a display of pixels gets the grid that it reads.
pub fn hints(variant: &Variant) -> Hints {
    let Description { columns, rows, slots, .. } = cable(variant).display.description();
    let hints = hints_for(variant);
    if slots.is_none() { hints.with("size", format!("{columns}x{rows}")) } else { hints }
}

#[track_caller]
pub fn mount(cable: Cable<dyn Simulated>, variant: &Variant) -> Lcd {
    let mut lcd = match cable.mount(&hints(variant), REFRESH) {
        Ok(lcd) => lcd,
        Err(failure) => panic!("{}", failure.0),
    };
    lcd.settle();
    lcd
}

pub fn has(lcd: &mut Lcd, path: &str) -> bool {
    lcd.call(|core| core.resolve(path).is_ok())
}

/// How many files a directory has. One that is missing has none.
pub fn count(lcd: &mut Lcd, dir: &str) -> usize {
    if has(lcd, dir) { lcd.list(dir).unwrap().len() } else { 0 }
}

/// Whether the display cannot answer.
pub fn is_one_way(lcd: &mut Lcd) -> bool {
    lcd.status("link").contains("one-way")
}

/// Writes, and waits until the display has had it.
#[track_caller]
pub fn put(lcd: &mut Lcd, path: &str, value: impl AsRef<[u8]>) {
    lcd.write(path, value);
    lcd.settle();
}

/// Writes, and expects the file to read the same.
#[track_caller]
pub fn set(lcd: &mut Lcd, path: &str, value: &str) {
    put(lcd, path, value);
    assert_eq!(lcd.read(path).trim_end(), value.trim_end(), "{path}");
}

pub fn await_refresh(lcd: &mut Lcd) {
    lcd.pass(REFRESH + ms(1000));
    lcd.settle();
}

pub fn size(lcd: &Lcd) -> (usize, usize) {
    let Description { columns, rows, .. } = lcd.display().description();
    (columns, rows)
}

pub fn controls(lcd: &Lcd) -> Controls {
    lcd.display().controls()
}

/// The glass without trailing blanks or blank rows, its rows between `|`.
pub fn shown(lcd: &Lcd) -> String {
    let glass = lcd.display().glass();
    let rows: Vec<&str> = glass.iter().map(|row| row.trim_end()).collect();
    rows.join("|").trim_end_matches('|').to_owned()
}

/// The cells, row after row.
pub fn cells(lcd: &Lcd) -> Vec<Pixels> {
    let (columns, rows) = size(lcd);
    (0..columns * rows).map(|cell| lcd.display().pixels(cell % columns, cell / columns)).collect()
}

/// Whether the cursor shows in this style at this column and row, which count from 1. A display
/// that is handed pixels has no cursor of its own, so there it is what goes when it is turned off.
pub fn shows_cursor(lcd: &mut Lcd, file: &str, style: &str, place: (usize, usize)) -> bool {
    if lcd.display().description().slots.is_some() {
        let Controls { underline, block, .. } = controls(lcd);
        return (underline, block) == (style == "underline", style == "block")
            && (style == "none" || lcd.display().cursor() == place);
    }
    let with_cursor = cells(lcd);
    put(lcd, file, "none");
    let mut wanted = cells(lcd);
    put(lcd, file, style);
    let rows = &mut wanted[(place.1 - 1) * size(lcd).0 + place.0 - 1].rows;
    match style {
        "underline" => rows[7] |= 0x1f,
        "block" => *rows = rows.map(|row| row ^ 0x3f),
        _ => {}
    }
    with_cursor == wanted
}

/// A different picture for each number below 1,024. None looks like a character.
pub fn picture(number: usize) -> Picture {
    Picture::new([21, number as u8, 27, (number >> 5) as u8, 17, 14, 9, 22])
}

/// Whether a level is `wanted`, but for rounding to a scale of 50 steps.
pub fn is_near(level: Option<u8>, wanted: u8) -> bool {
    level.is_some_and(|level| level.abs_diff(wanted) <= 3)
}

/// The number at the end of a path.
pub fn number_in(path: &str) -> usize {
    path.rsplit('/').next().unwrap().parse().unwrap()
}
