//! A display that falls back to its boot state.

use super::*;

#[test]
fn nothing_of_the_boot_screen_stays_after_a_restart_at_any_byte_of_a_frame() {
    for byte in (1..40).step_by(3) {
        let mut lcd = mount("CFA635");
        lcd.cable.fault = Some((lcd.display().counters().bytes + byte, Fault::PowerCycle));
        put(&mut lcd, "text", FOUR_ROWS);
        assert_eq!((shown(&lcd), lcd.cable.fault), (FOUR_ROWS.into(), None), "byte {byte}");
        assert!(!take_commands(&mut lcd).contains(&5), "lcdfs restarted it");
    }
}

#[test]
fn a_refresh_restores_a_display_that_has_fallen_back_to_its_boot_state() {
    for model in ["CFA533", "CFA631", "CFA633", "CFA635"] {
        let mut lcd = mount(model);
        for (path, value) in
            [("text", "â ~"), ("contrast", "200"), ("brightness", "30"), ("cursor_style", "block")]
        {
            put(&mut lcd, path, value);
        }
        let look = |lcd: &Lcd| (shown(lcd), lcd.display().controls(), lcd.display().cursor());
        let (before, boot) = (look(&lcd), lcd.cable.display.boot_state());
        (boot.key_masks, boot.shows_legends) = ([0, 0], model == "CFA631");
        boot.live_readings = match model {
            "CFA631" => 0x0f,
            "CFA533" | "CFA633" => 0xff,
            _ => 0,
        };
        restart(&mut lcd);
        assert_ne!(look(&lcd), before);
        lcd.pass(REFRESH + ms(1000));
        assert_eq!(look(&lcd), before);
        let keys = lcd.open("keys", libc::O_RDONLY).unwrap();
        lcd.tap(lcd.display().keypad().code("escape").unwrap());
        assert_eq!(lcd.lines(keys), ["escape"]);
    }
}

#[test]
fn a_restart_is_noticed_with_the_next_change_whether_or_not_it_has_cost_a_packet() {
    for model in ["CFA635", "CFA631", "CFA633", "CFA633:old"] {
        for pause in [2500, 2900, 10_000] {
            let mut lcd = mount(model);
            put(&mut lcd, "contrast", "51");
            put(&mut lcd, "text", "clock 1");
            restart(&mut lcd);
            lcd.pass(ms(pause));
            put(&mut lcd, "text", "clock 2");
            assert_eq!(shown(&lcd), "clock 2", "{model} after {pause} ms");
            assert_eq!(lcd.display().controls().contrast, Some(51));
        }
    }
}

#[test]
fn a_change_after_a_quiet_or_a_lost_packet_costs_one_reading() {
    let mut lcd = mount("CFA635");
    put(&mut lcd, "text", "clock 1");
    for (pause, is_lost, commands) in
        [(1000, false, &[31][..]), (5000, false, &[10, 31]), (0, true, &[31, 0, 10, 31])]
    {
        lcd.pass(ms(pause));
        take_commands(&mut lcd);
        lcd.cable.display.mishaps.extend(is_lost.then_some(Mishap::AnswerLost));
        put(&mut lcd, "text", &format!("clock {}", commands.len() + 1));
        assert_eq!(take_commands(&mut lcd), commands);
    }
}
