//! Filled and hollow shapes, and braille patterns: what gauges, graphs and spinners are made of.

use std::collections::HashSet;

use support::sim::Simulated;
use support::{Bench, Hints, ROMS, font};

use crate::{mount, shown, spec};

/// Each is a filled shape and its hollow form.
const PAIRS: &str = "■□ ▪▫ ▬▭ ▮▯ ▰▱ ▲△ ▴▵ ▶▷ ▸▹ ►▻ ▼▽ ▾▿ ◀◁ ◂◃ ◄◅ ◆◇ ◈◇ ●○ ●◌ ●◯ •◦ ◉○ ◉◎ ⦿⦾ ◢◿ ◣◺ ◤◸ ◥◹ \
    ◼◻ ◾◽ ▣□ ☑☐ ☒☐ ☀☼ ★☆ ⭐☆ ⭑⭒ ✦✧ ✿❀ ☎☏ ☗☖ ☚☜ ☛☞ ☻☺ ♚♔ ♛♕ ♜♖ ♝♗ ♞♘ ♟♙ ♠♤ ♣♧ ♥♡ ❤♡ ♦♢ ⧫◊ ⚑⚐ 🏴🏳 \
    ⚫⚪ ⛂⛀ ⛊⛉ ⧗⧖ ⬅⇦ ⬆⇧ ⬇⇩ ➡⇨ ⬈⬀ ⬉⬁ ⬊⬂ ⬋⬃ ⬌⬄ ⬍⇳ ⬛⬜ ⬝⬞ ⬟⬠ ⬢⬡ ⬤◯ ⬥⬦ ⬧⬨ ⬪⬫ ⬬⬭ ⬮⬯ ⭓⭔ 🔲🔳 🖤🤍 🧡🤍 \
    🟢⚪ 🔴⚪ 🔵⚪ 🟡⚪ 🟩⬜ 🟩⬛ 🌕🌑 🔋🪫 █░ ▓░ █▒ ━─ ⣿⣀ ◐○ ◐●";

/// Letters that outrank every shape, and that no ROM has.
const EIGHT_LETTERS: &str = "љњжлдыюя";

fn first_two_differ<D: Simulated + ?Sized>(lcd: &mut Bench<D>, text: &str) -> bool {
    lcd.write("text", text);
    lcd.settle();
    lcd.display().pixels(0, 0) != lcd.display().pixels(1, 0)
}

fn pairs_that_look_alike<D: Simulated + ?Sized>(lcd: &mut Bench<D>) -> Vec<String> {
    // With seven of the letters, only one of the pair gets a slot.
    let rivals = [0, 7, 8].map(|count| String::from_iter(EIGHT_LETTERS.chars().take(count)));
    let mut alike = Vec::new();
    for pair in PAIRS.split_whitespace() {
        for pair in [pair.to_owned(), pair.chars().rev().collect()] {
            let texts = rivals.iter().map(|letters| format!("{pair}{letters}"));
            alike.extend(texts.filter(|text| !first_two_differ(lcd, text)));
        }
    }
    alike
}

#[test]
fn filled_and_hollow_differ_on_every_rom_with_or_without_slots() {
    for rom in ROMS {
        let hints = Hints::default().with("rom", rom.name);
        let mut lcd = Bench::with(spec("VK202-25"), &hints);
        assert_eq!(pairs_that_look_alike(&mut lcd), [""; 0], "{}", rom.name);
    }
    for model in ["CFA635", "ssd1306"] {
        assert_eq!(pairs_that_look_alike(&mut mount(model)), [""; 0], "{model}");
    }
}

#[test]
fn filled_and_hollow_share_no_stand_in() {
    let looks = |c: char| [c].into_iter().chain(font::fallbacks(c)).filter_map(font::picture);
    let shares = |pair: &&str| {
        let [filled, hollow] = Vec::from_iter(pair.chars())[..] else { panic!("{pair}") };
        looks(filled).any(|look| looks(hollow).any(|other| other == look))
    };
    assert_eq!(Vec::from_iter(PAIRS.split_whitespace().filter(shares)), [""; 0]);
}

#[test]
fn a_gauge_is_drawn_and_stays_readable_without_slots() {
    let mut lcd = Bench::new("VK202-25");
    lcd.write("text", "▰▰▰▱▱");
    assert_eq!(shown(&mut lcd), "▰▰▰▱▱");
    lcd.write("rows/2", EIGHT_LETTERS);
    assert!(shown(&mut lcd).starts_with("###--|"));
}

#[test]
fn each_braille_pattern_shows_its_own_dots() {
    // Unicode numbers the dots down the left, down the right, and then along the bottom.
    let places = [(0, 0), (0, 2), (0, 4), (4, 0), (4, 2), (4, 4), (0, 6), (4, 6)];
    let mut lcd = Bench::new("VK202-25");
    let mut seen = HashSet::new();
    for (dots, pattern) in ('\u{2800}'..='\u{28ff}').enumerate() {
        lcd.write("text", format!("{pattern}|"));
        lcd.settle();
        let picture = lcd.display().picture(0, 0);
        for (bit, (x, y)) in places.into_iter().enumerate() {
            assert_eq!(picture.is_lit(x, y), dots >> bit & 1 == 1, "{pattern}");
        }
        assert!(seen.insert(picture));
        assert_eq!(lcd.read("rows/1"), format!("{pattern}|\n"));
    }
}

#[test]
fn a_braille_pattern_without_a_slot_is_the_nearest_that_has_one_or_a_plain_mark() {
    let mut lcd = Bench::new("VK202-25");
    lcd.write("text", "⣿љњжлдыю\n⣾⣀⠉⡇");
    assert!(shown(&mut lcd).ends_with("|⣿.':"), "{}", shown(&mut lcd));
}
