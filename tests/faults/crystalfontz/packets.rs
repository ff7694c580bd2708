//! Packets that are lost, late or damaged.

use super::*;

#[test]
fn a_mishap_to_any_packet_is_survived_and_nothing_is_missing_when_fsync_returns() {
    use Mishap::*;
    for mishap in [CommandDamaged, AnswerLost, AnswerDamaged, AnswerLate(ms(400))] {
        for (place, then) in (0..8).flat_map(|place| [(place, None), (place, CommandDamaged)]) {
            let mut lcd = mount("CFA635");
            lcd.cable.display.mishaps.extend([None].repeat(place));
            lcd.cable.display.mishaps.extend([mishap, None, then]);
            let file = lcd.open("wrap", libc::O_WRONLY).unwrap();
            for (path, value) in
                [("text", FOUR_ROWS), ("contrast", "0"), ("brightness", "51"), ("leds/1", "green")]
            {
                lcd.write(path, value);
            }
            lcd.wait(|core| core.fsync(file)).unwrap();
            let (live, what) = (lcd.display().settings(), format!("{mishap:?} at {place}"));
            assert_eq!((live.contrast, live.light, live.pins[11]), (0, 20, 100), "{what}");
            assert_eq!(shown(&lcd), FOUR_ROWS, "{what}");
        }
    }
}

#[test]
fn fsync_fails_if_the_last_packet_is_never_answered() {
    for (path, value) in [("text", "lost"), ("contrast", "9")] {
        let mut lcd = mount("CFA635");
        lcd.cable.display.usual_mishap = Mishap::CommandDamaged;
        let file = lcd.open("wrap", libc::O_WRONLY).unwrap();
        lcd.write(path, value);
        assert_eq!(lcd.wait(|core| core.fsync(file)), Err(libc::EIO));
    }
}

#[test]
fn a_late_answer_does_not_pass_for_the_next_packets() {
    let mut lcd = mount("CFA635");
    take_commands(&mut lcd);
    let mishaps = [Mishap::AnswerLate(ms(350)), Mishap::None, Mishap::CommandDamaged];
    lcd.cable.display.mishaps.extend(mishaps);
    put(&mut lcd, "text", "one\ntwo");
    // After the packet that was really lost, cells are read back.
    assert_eq!(take_commands(&mut lcd), [31, 0, 31, 0, 10, 31]);
    assert_eq!(shown(&lcd), "one\ntwo");
}

#[test]
fn a_link_on_which_every_answer_is_late_still_works() {
    let mut lcd = mount("CFA635");
    lcd.cable.display.spec_mut().answer_delay = ms(600);
    put(&mut lcd, "text", FOUR_ROWS);
    assert_eq!((shown(&lcd), lcd.status("reconnects")), (FOUR_ROWS.into(), "0".into()));
}

#[test]
fn a_key_between_a_command_and_its_answer_is_kept_also_during_a_job() {
    let mut lcd = mount("CFA635");
    lcd.cable.display.spec_mut().answer_delay = ms(100);
    let events = lcd.open("keypad/events", libc::O_RDONLY).unwrap();
    lcd.write("text", FOUR_ROWS);
    lcd.tap(UP);
    assert_eq!(lcd.lines(events), ["press up", "release up"]);
    lcd.settle();
    lcd.cable
        .noise
        .push_back([packet(0x80, &[6]), packet(0x81, &[0, 9, 1, 2]), packet(0x80, &[12])].concat());
    lcd.list("onewire").unwrap();
    assert_eq!(lcd.lines(events), ["press escape", "release escape"]);
    assert_eq!(lcd.display().overlaps, 0);
}

#[test]
fn junk_is_no_key_and_a_false_header_holds_none_up_for_long() {
    let mut lcd = mount("CFA635");
    let keys = lcd.open("keys", libc::O_RDONLY).unwrap();
    let whole = packet(0x80, &[UP]);
    let mut junk: Vec<u8> = (0..=255).collect();
    for bit in 0..whole.len() * 8 {
        junk.extend(
            (0..).zip(&whole).map(|(at, byte)| byte ^ u8::from(at == bit / 8) << (bit % 8)),
        );
    }
    // Codes that this model has no key for, and a reply that promises 22 bytes.
    junk.extend([0, 13, 21, 255].iter().flat_map(|&code| packet(0x80, &[code])).chain([0x41, 22]));
    lcd.cable.display.emit(lcd.cable.now, &junk);
    lcd.tap(5);
    lcd.pass(ms(150));
    assert_eq!(lcd.lines(keys), ["enter"]);
}

#[test]
fn a_packet_that_was_cut_short_is_outlasted_however_the_display_drops_it() {
    for (drops_whole_packet, length) in
        [false, true].into_iter().flat_map(|d| (1..26).map(move |n| (d, n)))
    {
        let mut cable =
            cable_to(ModuleSpec { drops_whole_packet, ..ModuleSpec::named("CFA635").unwrap() });
        cable.display.receive(cable.now, 115_200, &packet(31, &[0; 22])[..length]);
        let mut lcd = mount_with(cable, &Hints::default().with("baud", 115_200));
        lcd.cable.display.receive(lcd.cable.now, 115_200, &packet(31, &[0; 22])[..length]);
        put(&mut lcd, "text", "whole");
        assert_eq!(shown(&lcd), "whole", "after {length} bytes");
    }
}

#[test]
fn text_that_spells_a_packet_is_no_command_even_if_its_first_byte_is_lost() {
    // The watchdog's command is `^` and slot 1. Its argument and CRC can be letters.
    let mut watchdogs = (b'a'..=b'z').chain(b'A'..=b'Z').map(|seconds| packet(29, &[seconds]));
    let hidden = watchdogs.find(|it| it[3..].iter().all(u8::is_ascii_alphanumeric)).unwrap();
    let mut lcd = mount("CFA635");
    put(&mut lcd, "chars/0", "1 2 3 4 5 6 7 8");
    put(&mut lcd, "chars/1", "8 7 6 5 4 3 2 1");
    put(&mut lcd, "text", "\n\0\x01");
    lcd.cable.writes.clear();
    put(&mut lcd, "text", &format!("^\x01{}\n\0\x01", String::from_utf8_lossy(&hidden[2..])));
    assert_eq!(lcd.display().settings().codes[..5], hidden);
    for write in std::mem::take(&mut lcd.cable.writes) {
        lcd.cable.display.receive(lcd.cable.now, 115_200, &[&write[1..], &[0xff; 26]].concat());
    }
    lcd.settle();
    assert_eq!(lcd.display().counters().harmful, 0);
}

#[test]
fn firmware_that_refuses_placed_text_is_asked_once_and_then_gets_whole_rows() {
    let mut lcd = mount("CFA633:old");
    put(&mut lcd, "text", "salvaged\nunit");
    put(&mut lcd, "rows/2", "again");
    assert_eq!(shown(&lcd), "salvaged\nagain");
    assert_eq!(take_commands(&mut lcd).iter().filter(|&&command| command == 31).count(), 1);
}

#[test]
fn answers_that_form_no_packet_are_named_as_such_and_are_no_keys() {
    for hints in [named("CFA633"), Hints::default()] {
        let mut cable = cable("CFA633");
        cable.display.usual_mishap = Mishap::AnswerDamaged;
        assert!(refusal(cable, &hints).0.contains("they form no packet"));
    }
    let mut lcd = mount("CFA633");
    let keys = lcd.open("keys", libc::O_RDONLY).unwrap();
    lcd.cable.display.usual_mishap = Mishap::AnswerDamaged;
    put(&mut lcd, "text", "unheard");
    assert!(lcd.log.concat().contains("they form no packet"), "{:?}", lcd.log);
    assert_eq!(lcd.lines(keys), [""; 0]);
}

#[test]
fn the_commands_of_a_program_that_took_it_for_a_modem_do_no_harm() {
    let mut cable = cable("CFA735");
    cable.display.receive(cable.now, 9600, b"AT\r\nAT+GCAP\r\n\x00\x10");
    let mut lcd = mount_with(on_usb(cable, 0x223b, 4), &Hints::default());
    put(&mut lcd, "text", "no modem");
    assert_eq!((shown(&lcd), lcd.read("info/model")), ("no modem".into(), "CFA735\n".into()));
    assert!(!lcd.cable.writes.iter().any(|write| write.starts_with(&[0xfe])));
}
