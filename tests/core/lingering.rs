//! What the glass shows between one `input` screen and the next.

use libc::{O_RDONLY, O_WRONLY};
use support::Bench;

use crate::{ms, shown};

/// A display whose page is `page`, on which a question has just ended.
fn after_a_question() -> Bench {
    let mut lcd = Bench::new("VK204-25");
    lcd.write("text", "page");
    ask(&mut lcd, "first");
    assert_eq!(shown(&mut lcd), "first");
    lcd.remove("screens", "first").unwrap();
    lcd
}

fn ask(lcd: &mut Bench, name: &str) {
    lcd.mkdir("screens", name).unwrap();
    lcd.open(&format!("screens/{name}/hold"), O_WRONLY).unwrap();
    lcd.write(&format!("screens/{name}/priority"), "input");
    lcd.write(&format!("screens/{name}/text"), name);
}

/// The first row, after so many milliseconds.
fn after(lcd: &mut Bench, millis: u64) -> String {
    lcd.pass(ms(millis));
    lcd.display().glass()[0].trim_end().to_owned()
}

#[test]
fn one_question_follows_another_while_the_page_behind_changes() {
    let mut lcd = after_a_question();
    for tick in 0..4 {
        lcd.write("text", format!("page {tick}"));
        assert_eq!(after(&mut lcd, 50), "first");
    }
    ask(&mut lcd, "second");
    assert_eq!(after(&mut lcd, 50), "second");
}

#[test]
fn the_page_comes_back_by_itself_and_gets_no_key_from_before() {
    let mut lcd = after_a_question();
    let keys = lcd.open("keys", O_RDONLY).unwrap();
    assert_eq!(lcd.read("showing"), "main\n");
    lcd.tap(b'A');
    assert_eq!(after(&mut lcd, 350), "page");
    lcd.tap(b'B');
    assert_eq!(lcd.lines(keys), ["B"]);
}

#[test]
fn a_turn_a_sync_or_the_exit_brings_the_page_back_at_once() {
    let mut lcd = after_a_question();
    lcd.write("showing", "main");
    assert_eq!(after(&mut lcd, 50), "page");

    let mut lcd = after_a_question();
    let text = lcd.open("text", O_WRONLY).unwrap();
    lcd.wait(|core| core.fsync(text)).unwrap();
    assert_eq!(after(&mut lcd, 5), "page");

    let mut lcd = after_a_question();
    lcd.call(|core| core.panel.shut_down(None));
    assert_eq!(after(&mut lcd, 50), "page");
}
