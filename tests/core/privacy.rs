//! While a screen is `input`, only its own user and root can read it, change it, or change what a
//! key does in it.

use libc::{EACCES, EINVAL, O_RDONLY, O_TRUNC, O_WRONLY};
use support::{Bench, HandleId, User};

use crate::sight::ask;
use crate::{HEART, ms, shown};

const ANN: User = User::Member(1000);
const BOB: User = User::Member(1001);

fn by<T>(lcd: &mut Bench, user: User, act: impl FnOnce(&mut Bench) -> T) -> T {
    lcd.user = user;
    let result = act(lcd);
    lcd.user = User::Owner;
    result
}

fn with_question(model: &str, asker: User) -> (Bench, HandleId) {
    let mut lcd = Bench::new(model);
    let keys = by(&mut lcd, asker, |lcd| ask(lcd, "menu", "Erase?"));
    lcd.settle();
    (lcd, keys)
}

#[test]
fn no_file_of_a_question_opens_for_another_member_but_all_do_for_root() {
    let (mut lcd, _) = with_question("LK204-25", ANN);
    let mut files = lcd.list("screens/menu").unwrap();
    files.retain(|file| file != "rows");
    for file in files.iter().map(|file| format!("screens/menu/{file}")) {
        let [reading, writing] = [O_RDONLY, O_WRONLY].map(|flags| {
            assert_eq!(by(&mut lcd, BOB, |lcd| lcd.open(&file, flags)), Err(EACCES), "{file}");
            by(&mut lcd, User::Root, |lcd| lcd.open(&file, flags))
        });
        assert!(reading.is_ok() || writing.is_ok(), "{file}");
    }
    assert_eq!(by(&mut lcd, BOB, |lcd| lcd.remove("screens", "menu")), Err(EACCES));
    assert!(lcd.last_error().contains("another user's question"));
    assert_eq!(shown(&mut lcd), "Erase?");
}

#[test]
fn handles_from_before_it_was_a_question_are_of_no_use() {
    let mut lcd = Bench::new("LK204-25");
    by(&mut lcd, ANN, |lcd| lcd.mkdir("screens", "pin")).unwrap();
    let open = |lcd: &mut Bench, user, file: &str, flags| {
        by(lcd, user, |lcd| lcd.open(&format!("screens/pin/{file}"), flags).unwrap())
    };
    let [text, keys] = ["text", "keys"].map(|file| open(&mut lcd, BOB, file, O_RDONLY));
    let [row, _hold] = ["rows/1", "hold"].map(|file| open(&mut lcd, BOB, file, O_WRONLY | O_TRUNC));
    lcd.write_at(row, 0, "unfinished").unwrap();
    let hold = open(&mut lcd, ANN, "hold", O_WRONLY);
    by(&mut lcd, ANN, |lcd| lcd.write("screens/pin/priority", "input"));
    by(&mut lcd, ANN, |lcd| lcd.write("screens/pin/rows/2", "PIN?"));
    lcd.close(row);
    assert_eq!(shown(&mut lcd), "|PIN?");
    assert_eq!(lcd.wait(|core| core.read(text, 0, 100, false)), Err(EACCES));
    lcd.tap(b'B');

    // Its keys stay private when it is a question no more.
    by(&mut lcd, ANN, |lcd| lcd.write("screens/pin/priority", "normal"));
    assert_eq!(lcd.lines(keys), [""; 0]);
    by(&mut lcd, ANN, |lcd| lcd.write("screens/pin/priority", "input"));
    lcd.close(hold);
    assert_eq!(lcd.list("screens").unwrap(), ["main"]);
}

#[test]
fn only_a_holder_makes_a_screen_a_question() {
    let mut lcd = Bench::new("LK204-25");
    by(&mut lcd, ANN, |lcd| lcd.mkdir("screens", "page")).unwrap();
    by(&mut lcd, ANN, |lcd| lcd.open("screens/page/hold", O_WRONLY)).unwrap();
    assert_eq!(
        by(&mut lcd, BOB, |lcd| lcd.try_write("screens/page/priority", "input")),
        Err(EINVAL)
    );
    by(&mut lcd, User::Root, |lcd| lcd.write("screens/page/priority", "input"));
    assert_eq!(by(&mut lcd, ANN, |lcd| lcd.read("screens/page/priority")), "input\n");
}

#[test]
fn nothing_that_another_member_reads_tells_of_the_question_or_its_keys() {
    let (mut lcd, _) = with_question("LK204-25", User::Root);
    let look = |lcd: &mut Bench| {
        let files = ["screenshot.txt", "screenshot.png", "status"];
        by(lcd, BOB, |lcd| files.map(|file| lcd.try_read(file).unwrap()))
    };
    let before = look(&mut lcd);
    assert_eq!(before[0], b"(private)\n\n\n\n");
    lcd.tap(b'B');
    lcd.write("screens/menu/text", "PIN 7");
    lcd.settle();
    assert!(look(&mut lcd) == before);
    assert!(lcd.read("screenshot.txt").starts_with("PIN 7"));

    lcd.remove("screens", "menu").unwrap();
    assert!(look(&mut lcd)[0] == before[0], "while it lingers");
    lcd.write("alert", "For all");
    assert!(look(&mut lcd)[0].starts_with(b"For all"));
}

#[test]
fn a_members_names_pictures_and_repeats_count_everywhere_but_in_the_questions_of_others() {
    for (asker, name, is_redrawn, count) in
        [(User::Root, "escape", false, 1), (BOB, "enter", true, 2)]
    {
        let mut lcd = Bench::new("LK204-25");
        lcd.write("keypad/map", "A escape\n");
        by(&mut lcd, BOB, |lcd| {
            lcd.write("keypad/map", "A enter\n");
            lcd.write("chars/E", HEART);
            lcd.write("keypad/repeat", "on");
        });
        let keys = by(&mut lcd, asker, |lcd| ask(lcd, "menu", "Erase?"));
        assert_eq!(shown(&mut lcd) != "Erase?", is_redrawn);
        lcd.cable.display.press(lcd.cable.now, b'A');
        lcd.pass(ms(600));
        assert_eq!(lcd.lines(keys), vec![name; count]);
        assert_eq!(lcd.read("keypad/map"), "A enter\n");
    }
}

#[test]
fn another_member_can_neither_take_its_keys_away_nor_darken_it() {
    let (mut lcd, keys) = with_question("LK162-12", ANN);
    lcd.tap(b'B');
    by(&mut lcd, BOB, |lcd| {
        lcd.write("keypad/clear", "1");
        for (file, value) in [("pins", "gpo"), ("keypad/debounce", "1s"), ("marquee_step", "0")] {
            assert_eq!(lcd.try_write(file, value), Err(EACCES), "{file}");
        }
        for (file, value) in [("contrast", "0"), ("brightness", "0"), ("backlight", "off")] {
            lcd.write(file, value);
        }
    });
    let levels = |lcd: &mut Bench| {
        lcd.pass(ms(500));
        let state = lcd.display().state();
        (state.contrast, state.brightness, state.backlight)
    };
    assert_eq!(levels(&mut lcd), (128, 255, true));
    assert_eq!(lcd.lines(keys), ["B"]);
    lcd.remove("screens", "menu").unwrap();
    assert_eq!(levels(&mut lcd), (0, 0, false));
}

#[test]
fn a_members_question_waits_for_another_users_and_roots_covers_any() {
    let (mut lcd, _) = with_question("LK204-25", ANN);
    by(&mut lcd, BOB, |lcd| ask(lcd, "spoof", "PIN?"));
    assert_eq!(shown(&mut lcd), "Erase?");
    by(&mut lcd, User::Root, |lcd| ask(lcd, "halt", "Halt?"));
    for (name, text) in [("halt", "Halt?"), ("menu", "Erase?"), ("spoof", "PIN?")] {
        lcd.pass(ms(500));
        assert_eq!(shown(&mut lcd), text);
        lcd.remove("screens", name).unwrap();
    }
}
