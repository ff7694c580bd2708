//! A key belongs to what its presser could see.

use std::time::Instant;

use libc::{O_RDONLY, O_WRONLY};
use support::sim::Simulated;
use support::sim::crystalfontz::{Mishap, Module, ModuleSpec};
use support::sim::turing::{Edition, Screen};
use support::{Bench, Cable, HandleId, InputEvent, Key, Outcome};

use crate::{mount, ms, named, spec};

const UP: u8 = 1;
const ENTER: u8 = 5;

fn crystalfontz(model: &str, answer_delay: u64) -> Bench<Module> {
    let spec = ModuleSpec { answer_delay: ms(answer_delay), ..ModuleSpec::named(model).unwrap() };
    let now = Instant::now();
    let cable = Cable::to(Box::new(Module::new(spec, now)), now);
    let mut lcd = cable.mount(&named(model), ms(60_000)).ok().unwrap();
    lcd.write("text", "Weather");
    lcd.settle();
    lcd
}

/// Opens a question, and gives its keys.
pub fn ask<D: Simulated + ?Sized>(lcd: &mut Bench<D>, name: &str, text: &str) -> HandleId {
    lcd.mkdir("screens", name).unwrap();
    lcd.open(&format!("screens/{name}/hold"), O_WRONLY).unwrap();
    let keys = lcd.open(&format!("screens/{name}/keys"), O_RDONLY).unwrap();
    lcd.write(&format!("screens/{name}/priority"), "input");
    lcd.write(&format!("screens/{name}/text"), text);
    keys
}

fn top_row<D: Simulated + ?Sized>(lcd: &Bench<D>) -> String {
    lcd.display().glass()[0].trim_end().to_owned()
}

#[test]
fn a_question_gets_its_keys_once_it_shows_though_queries_never_stop() {
    let mut lcd = crystalfontz("CFA633", 16);
    let all = lcd.open("keys", O_RDONLY).unwrap();
    let search = |lcd: &mut Bench<Module>| {
        let outcome = lcd.call(|core| core.resolve("onewire").and_then(|dir| core.open_dir(dir)));
        assert!(matches!(outcome, Ok(Outcome::Pending(_))));
    };
    search(&mut lcd);
    lcd.pass(ms(100));
    lcd.tap(ENTER);
    let own = ask(&mut lcd, "pin", "PIN?");
    lcd.tap(ENTER);
    lcd.pass_until(|lcd| {
        search(lcd);
        top_row(lcd) == "PIN?"
    });
    for _ in 0..4 {
        search(&mut lcd);
        lcd.tap(UP);
    }
    lcd.settle();
    assert_eq!(lcd.lines(own), ["up"; 4]);
    assert_eq!(lcd.lines(all), ["enter"; 2]);
}

#[test]
fn a_key_does_not_work_a_menu_whose_packets_are_lost() {
    for is_from_afar in [false, true] {
        let mut lcd = crystalfontz("CFA635", 1);
        lcd.cable.display.mishaps = [Mishap::CommandDamaged; 8].into();
        let menu = ask(&mut lcd, "menu", ">Reboot");
        lcd.pass(ms(800));
        assert_eq!(top_row(&lcd), "Weather");
        if is_from_afar {
            lcd.write("keypad/press", "enter");
        } else {
            lcd.tap(ENTER);
        }
        lcd.settle();
        lcd.tap(UP);
        assert_eq!(lcd.lines(menu), ["up"]);
    }
}

#[test]
fn a_key_from_afar_counts_for_the_screenshot_if_the_glass_follows_soon() {
    for (baud, wanted) in [(9600, &["B", "E"][..]), (1200, &[])] {
        let spec = support::sim::Spec { baud, ..spec("VK204-25") };
        let mut lcd = Bench::with(spec, &Default::default());
        let menu = ask(&mut lcd, "menu", &"z".repeat(80));
        lcd.write("keypad/press", "up\nenter\n");
        lcd.pass(ms(2000));
        assert_eq!(lcd.lines(menu), wanted, "{baud}");
    }
}

#[test]
fn a_key_does_not_work_a_menu_that_a_restart_or_a_splash_has_replaced() {
    let mut lcd = crystalfontz("CFA635", 16);
    let [all, menu] = [lcd.open("keys", O_RDONLY).unwrap(), ask(&mut lcd, "menu", ">Reboot")];
    lcd.settle();
    lcd.cable.display.power_cycle(lcd.cable.now);
    lcd.pass(ms(5000));
    lcd.tap(ENTER);
    assert_eq!(lcd.glass()[0].trim_end(), ">Reboot");

    lcd.write("saved/splash", "Starting");
    lcd.pass_until(|lcd| top_row(lcd) == "Starting");
    lcd.tap(ENTER);
    lcd.settle();
    lcd.tap(UP);
    assert_eq!(lcd.lines(menu), ["up"]);
    assert_eq!(lcd.lines(all), [""; 0]);
}

#[test]
fn a_menu_takes_the_glass_back_from_raw_and_no_key_works_it_meanwhile() {
    let mut lcd = Bench::new("VK204-25");
    let menu = ask(&mut lcd, "menu", ">Reboot");
    lcd.settle();
    let raw = lcd.open("raw", O_WRONLY).unwrap();
    lcd.write_at(raw, 0, b"\xfeXother").unwrap();
    lcd.pass(ms(100));
    lcd.tap(b'E');
    lcd.close(raw);
    assert_eq!(lcd.glass()[0].trim_end(), ">Reboot");
    lcd.tap(b'B');
    assert_eq!(lcd.lines(menu), ["B"]);
}

#[test]
fn no_key_works_a_question_on_a_dark_glass() {
    // An LCD can be read without its light, unless idleness has put that out.
    let cases = [("VK204-25", "backlight", "off", 0), ("LK204-25", "backlight", "off", 2)];
    for (model, file, value, count) in [cases[0], cases[1], ("LK204-25", "idle_timeout", "1s", 1)] {
        let mut lcd = Bench::new(model);
        let menu = ask(&mut lcd, "menu", ">Reboot");
        lcd.write(file, value);
        lcd.pass(ms(2000));
        lcd.tap(b'E');
        lcd.tap(b'E');
        assert_eq!(lcd.lines(menu).len(), count, "{model} {file}");
    }
}

#[test]
fn a_key_ends_only_the_alert_that_its_presser_has_read() {
    let spec = support::sim::Spec { baud: 1200, ..spec("VK204-25") };
    let mut lcd = Bench::with(spec, &Default::default());
    lcd.write("alert_time", "0");
    for text in ["The first disk has failed", "Now the other has too"] {
        lcd.write("alert", text);
        lcd.tap(b'A');
        assert!(lcd.read("alert").starts_with(&text[..9]));
        lcd.settle();
    }
    lcd.tap(b'A');
    assert_eq!(lcd.read("alert"), "");
}

#[test]
fn a_key_that_waited_in_a_polled_display_belongs_to_the_screen_of_its_time() {
    let i2c = |variant: &support::sim::Variant| {
        variant.model == "VK204-25"
            && variant.build(Instant::now(), None).connector().address().is_some()
    };
    let variant = support::sim::variants().into_iter().find(i2c).unwrap();
    for delay in (0..60).step_by(7) {
        let now = Instant::now();
        let cable = Cable::to(variant.build(now, None), now);
        let mut lcd = cable.mount(&named("VK204-25"), ms(60_000)).ok().unwrap();
        lcd.open("keys", O_RDONLY).unwrap();
        lcd.pass(ms(1000 + delay));
        lcd.cable.display.tap(lcd.cable.now, b'E');
        let menu = ask(&mut lcd, "menu", ">");
        lcd.settle();
        lcd.tap(b'B');
        lcd.pass(ms(200));
        assert_eq!(lcd.lines(menu), ["B"], "{delay}");
    }
}

#[test]
fn a_damaged_report_neither_makes_a_key_repeat_nor_loses_it() {
    for damaged in [[false, true], [true, false]] {
        let mut lcd = crystalfontz("CFA635", 1);
        let keys = lcd.open("keys", O_RDONLY).unwrap();
        lcd.write("keypad/repeat", "1");
        lcd.cable.display.damaged_reports = damaged.into();
        lcd.tap(UP);
        lcd.pass(ms(11_000));
        assert_eq!(lcd.lines(keys), ["up"], "{damaged:?}");
    }
}

#[test]
fn a_key_that_is_really_held_repeats_until_the_display_falls_silent() {
    let mut lcd = crystalfontz("CFA635", 16);
    let keys = lcd.open("keys", O_RDONLY).unwrap();
    lcd.write("keypad/repeat", "1");
    lcd.cable.display.press(lcd.cable.now, UP);
    lcd.pass(ms(1550));
    assert_eq!(lcd.lines(keys).len(), 7);
    lcd.cable.display.power_cycle(lcd.cable.now);
    lcd.pass(ms(8000));
    assert!(lcd.lines(keys).len() <= 2);
}

#[test]
fn buttons_do_not_work_a_menu_on_a_display_that_has_lost_its_power() {
    use support::{InputEvent, Key};
    for model in ["ssd1306", "hd44780"] {
        let mut lcd = mount(model);
        lcd.call(|core| core.panel.inputs.add("buttons".to_owned(), false));
        let menu = ask(&mut lcd, "menu", ">Reboot");
        lcd.settle();
        lcd.cable.display.power_cycle(lcd.cable.now);
        for name in ["enter", "down"] {
            lcd.pass(ms(5000));
            lcd.call(|core| core.panel.hear_input(0, InputEvent::Press(Key::Named(name))));
        }
        assert_eq!(lcd.glass()[0].trim_end(), ">Reboot", "{model}");
        assert_eq!(lcd.lines(menu), ["down"], "{model}");
    }
}

#[test]
fn a_key_that_is_pressed_just_after_a_polled_display_gets_a_reader_is_no_old_key() {
    let spec = support::sim::Spec { i2c: true, ..spec("VK204-25") };
    let mut lcd = Bench::with(spec, &named("VK204-25"));
    lcd.pass(ms(10_000));
    let keys = lcd.open("keys", O_RDONLY).unwrap();
    lcd.pass(ms(10));
    lcd.tap(b'B');
    lcd.pass(ms(200));
    assert_eq!(lcd.lines(keys), ["B"]);
}

/// A colour display whose frame takes seconds, with keys from an input device.
fn turing(shift: &str) -> Bench<Screen> {
    let now = Instant::now();
    let mut cable = Cable::to(Box::new(Screen::new(Edition::Turing, now)), now);
    let hints = named("turing-a").with("size", "80x40").with("shift", shift);
    support::fit(cable.display.as_mut(), &hints);
    let mut lcd = cable.mount(&hints, ms(60_000)).ok().unwrap();
    lcd.call(|core| core.panel.inputs.add("/dev/input/a".to_owned(), false));
    lcd.settle();
    lcd
}

fn press(lcd: &mut Bench<Screen>, name: &'static str) {
    for event in [InputEvent::Press, InputEvent::Release] {
        lcd.call(|core| core.panel.hear_input(0, event(Key::Named(name))));
    }
}

#[test]
fn a_question_that_opens_during_the_refresh_gets_its_keys_as_soon_as_it_shows() {
    for (shift, is_flooded) in [("off", false), ("on", false), ("off", true)] {
        let mut lcd = turing(shift);
        let sent = lcd.display().counters().bytes;
        lcd.pass(ms(57_000));
        lcd.pass_until(|lcd| lcd.display().counters().bytes > sent + 10_000);
        let menu = ask(&mut lcd, "menu", ">Reboot");
        press(&mut lcd, "down");
        for frame in 0..300 {
            if is_flooded {
                lcd.write("screens/menu/rows/9", format!("{frame:03}").repeat(9));
            }
            lcd.pass(ms(1));
        }
        press(&mut lcd, "enter");
        assert!(lcd.display().counters().bytes < sent + 200_000, "the refresh is over");
        lcd.settle();
        assert!(lcd.display().counters().bytes > sent + 480 * 320 * 2);
        assert_eq!(lcd.lines(menu), ["enter"], "{shift} {is_flooded}");
    }
}

#[test]
fn a_question_gets_no_keys_while_a_glass_that_may_be_lost_is_repainted() {
    let mut lcd = turing("off");
    lcd.call(|core| core.panel.refresh_after_sleep());
    let menu = ask(&mut lcd, "menu", ">Reboot");
    lcd.pass(ms(300));
    press(&mut lcd, "enter");
    lcd.settle();
    press(&mut lcd, "up");
    lcd.settle();
    assert_eq!(lcd.lines(menu), ["up"]);
}
