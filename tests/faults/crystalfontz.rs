//! CrystalFontz's displays: packets that are lost, late or damaged, and what their owners report.

use std::time::{Duration, Instant};

use support::sim::Simulated;
use support::sim::crystalfontz::{Mishap, Module, ModuleSpec, packet};
use support::{Bench, Cable, Fault, Hints, Server, UsbId, model_named};

use crate::{REFRESH, ms};

type Lcd = Bench<Module>;

const UP: u8 = 1;
const PROBE: [u8; 7] = [0x28, 0xa1, 0xb2, 0xc3, 0xd4, 0xe5, 0xf6];
const TEMPERATURE: &str = "onewire/28.A1B2C3D4E5F6/temperature";
const FOUR_ROWS: &str = "one\ntwo\nthree\nfour";

pub fn cable_to(spec: ModuleSpec) -> Cable<Module> {
    let now = Instant::now();
    let mut module = Module::new(spec, now);
    module.commands = Some(Vec::new());
    Cable::to(Box::new(module), now)
}

fn cable(model: &str) -> Cable<Module> {
    cable_to(ModuleSpec::named(model).unwrap())
}

fn named(model: &str) -> Hints {
    Hints { model: model_named(model), ..Hints::default() }
}

fn on_usb(mut cable: Cable<Module>, vendor: u16, product: u16) -> Cable<Module> {
    cable.usb_id = Some(UsbId { vendor, product });
    cable
}

#[track_caller]
fn mount_with(cable: Cable<Module>, hints: &Hints) -> Lcd {
    let mut lcd = cable.mount(hints, REFRESH).unwrap_or_else(|failure| panic!("{}", failure.0));
    lcd.settle();
    lcd
}

#[track_caller]
fn mount(model: &str) -> Lcd {
    mount_with(cable(model), &named(model.trim_end_matches(":old")))
}

fn refusal(cable: Cable<Module>, hints: &Hints) -> (String, Cable<Module>) {
    let failure = cable.mount(hints, REFRESH).err().expect("it was mounted");
    (failure.0.to_string(), failure.1)
}

/// The glass as it is now, without trailing blanks or blank rows.
fn shown(lcd: &Lcd) -> String {
    let rows: Vec<String> = lcd.display().glass().iter().map(|row| row.trim_end().into()).collect();
    rows.join("\n").trim_end().to_owned()
}

fn put(lcd: &mut Lcd, path: &str, value: &str) {
    lcd.write(path, value);
    lcd.settle();
}

fn take_commands(lcd: &mut Lcd) -> Vec<u8> {
    lcd.cable.display.commands.replace(Vec::new()).unwrap()
}

fn restart(lcd: &mut Lcd) {
    lcd.cable.display.power_cycle(lcd.cable.now);
}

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
fn a_display_that_is_still_starting_is_waited_for() {
    let mut cable = cable("CFA635");
    cable.display.power_cycle(cable.now);
    assert_eq!(shown(&mount_with(on_usb(cable, 0x0403, 0xfc0d), &Hints::default())), "");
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
fn silence_is_tried_at_both_speeds_and_logged_once() {
    let mut silent = cable("CFA635");
    silent.display.usual_mishap = Mishap::CommandDamaged;
    let start = silent.now;
    let (sentence, silent) = refusal(silent, &named("CFA635"));
    assert!(sentence.starts_with("nothing answers at 115200 or 19200 baud"), "{sentence}");
    assert!(silent.now - start < Duration::from_secs(5));

    let mut lcd = mount("CFA635");
    lcd.cable.display.usual_mishap = Mishap::CommandDamaged;
    put(&mut lcd, "text", "later");
    assert_eq!(lcd.read("info/connected"), "0\n");
    (0..5).for_each(|_| lcd.replug());
    assert_eq!(
        lcd.log,
        [
            "bench: the display is away: the display has stopped answering; check its power and cable",
            "bench: nothing answers"
        ]
    );
    lcd.cable.display.usual_mishap = Mishap::None;
    lcd.cable.display.spec_mut().baud = 19_200;
    lcd.replug();
    lcd.settle();
    assert_eq!((shown(&lcd), lcd.core.baud()), ("later".into(), 19_200));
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

#[test]
fn the_boot_state_is_stored_only_when_asked_and_never_twice() {
    let mut lcd = mount("CFA533");
    for (path, value) in [("text", "live"), ("backlight", "off"), ("cursor_style", "block")] {
        put(&mut lcd, path, value);
    }
    lcd.pass(REFRESH * 2 + ms(1000));
    take_commands(&mut lcd);
    assert_eq!(lcd.display().counters().saves, 0);
    for _ in 0..2 {
        put(&mut lcd, "saved/splash", "Starting");
    }
    let boot = lcd.cable.display.boot_state().clone();
    assert_eq!((&boot.codes[..9], boot.light, boot.cursor_style), (&b"Starting "[..], 100, 0));
    assert_eq!((shown(&lcd), lcd.display().settings().light), ("live".into(), 0));

    let before_store = take_commands(&mut lcd).iter().position(|&command| command == 4).unwrap();
    lcd.cable.display.mishaps.extend([Mishap::None].repeat(before_store));
    lcd.cable.display.mishaps.push_back(Mishap::AnswerLost);
    _ = lcd.try_write("saved/splash", "Another");
    lcd.settle();
    assert!(lcd.last_error().contains("did not confirm"), "{}", lcd.last_error());
    assert_eq!((lcd.display().counters().saves, shown(&lcd)), (2, "live".into()));
}

#[test]
fn a_restart_in_the_middle_of_a_splash_stores_no_half_of_it() {
    let mut lcd = mount("CFA635");
    lcd.cable.fault = Some((lcd.display().counters().bytes + 50, Fault::PowerCycle));
    put(&mut lcd, "saved/splash", FOUR_ROWS);
    assert_eq!((lcd.display().counters().saves, shown(&lcd)), (1, String::new()));
    restart(&mut lcd);
    assert_eq!(shown(&lcd), FOUR_ROWS);
}

#[test]
fn no_file_but_raw_reaches_the_pins_of_the_hosts_power() {
    let mut lcd = mount("CFA635");
    for name in ["gpo/1", "leds/0", "leds/5", "leds/6", "leds/7", "baud"] {
        assert!(lcd.call(|core| core.resolve(name)).is_err(), "{name}");
    }
    (1..=4).for_each(|number| put(&mut lcd, &format!("leds/{number}"), "amber"));
    assert_eq!(
        lcd.display().settings().pins,
        [0, 0, 0, 0, 0, 100, 100, 100, 100, 100, 100, 100, 100]
    );
    assert_eq!(lcd.display().counters().harmful, 0);
    lcd.write("raw", packet(34, &[2, 0]));
    lcd.settle();
    assert_eq!(lcd.display().counters().harmful, 1);
}

#[test]
fn raw_gets_its_own_answers_and_none_of_the_drivers() {
    let mut lcd = mount("CFA635");
    lcd.cable.display.spec_mut().answer_delay = ms(16);
    lcd.write("text", FOUR_ROWS);
    let raw = lcd.open("raw", libc::O_RDWR).unwrap();
    lcd.write_at(raw, 0, packet(0, b"mine")).unwrap();
    lcd.pass(ms(300));
    assert_eq!(lcd.wait(|core| core.read(raw, 0, 64, true)), Ok(packet(0x40, b"mine")));
    lcd.write_at(raw, 0, [31, 22, 0]).unwrap();
    lcd.close(raw);
    put(&mut lcd, "text", "back");
    assert_eq!(shown(&lcd), "back");
}

#[test]
fn a_thermometer_reports_only_while_it_is_read_and_text_goes_on_meanwhile() {
    let mut lcd = mount("CFA633");
    assert_eq!(lcd.try_read(TEMPERATURE), Err(libc::EIO));
    lcd.cable.display.attach_probe([0x22, 1, 2, 3, 4, 5, 6], f32::NAN);
    lcd.cable.display.attach_probe(PROBE, -10.125);
    assert_eq!(lcd.list("onewire").unwrap(), ["22.010203040506", "28.A1B2C3D4E5F6"]);
    for phase in 0..5 {
        lcd.pass(ms(phase * 230));
        assert_eq!(lcd.read(TEMPERATURE), "-10.125\n");
        assert_eq!(lcd.display().settings().temperature_mask, 0);
    }
    assert_eq!(lcd.try_read("onewire/22.010203040506/temperature"), Err(libc::EIO));
    assert!(lcd.last_error().contains("damaged"), "{}", lcd.last_error());
    lcd.cable.display.attach_probe([0x28, 1, 2, 3, 4, 5, 6], 85.0);
    assert_eq!(lcd.try_read("onewire/28.010203040506/temperature"), Err(libc::EIO));

    let file = lcd.open(TEMPERATURE, libc::O_RDONLY).unwrap();
    lcd.call(|core| core.read(file, 0, 64, false)).unwrap();
    lcd.pass(ms(100));
    lcd.write("text", "meanwhile");
    lcd.pass(ms(50));
    assert_eq!((shown(&lcd), lcd.display().settings().temperature_mask), ("meanwhile".into(), 2));
}

#[test]
fn a_display_that_is_known_by_its_usb_id_is_sent_nothing_but_packets() {
    for (model, vendor, product) in
        [("CFA533", 0x0403, 0xfc0e), ("CFA631", 0x223b, 0x0b), ("CFA635", 0x223b, 0x0b)]
    {
        let by_name = mount_with(cable(model), &named(model));
        let by_id = mount_with(on_usb(cable(model), vendor, product), &Hints::default());
        assert_eq!(by_id.cable.writes, by_name.cable.writes, "{model}");
    }
}

#[test]
fn the_stream_displays_are_refused_by_name_and_sent_nothing() {
    for (product, name) in [(0xfc08, "CFA632"), (0xfc09, "CFA634")] {
        for model in [None, model_named("CFA635")] {
            let (sentence, cable) = refusal(
                on_usb(cable("CFA635"), 0x0403, product),
                &Hints { model, ..Hints::default() },
            );
            assert!(sentence.contains(name) && cable.writes.is_empty(), "{sentence}");
        }
    }
}

#[test]
fn a_wrong_option_or_model_is_refused_with_its_cure() {
    for (hints, cure) in [
        (named("CFA635").with("baud", 9600), "leave out --baud"),
        (named("CFA635").with("one-way", "on"), "--one-way"),
        (named("CFA635").with("size", "16x2"), "--size"),
    ] {
        let (sentence, cable) = refusal(cable("CFA635"), &hints);
        assert!(sentence.contains(cure) && cable.writes.is_empty(), "{sentence}");
    }
    assert!(refusal(cable("CFA633"), &named("CFA635")).0.contains("it is a CFA633"));
    let unknown =
        ModuleSpec { version: "CFA835:h1.0,f0.6", ..ModuleSpec::named("CFA735").unwrap() };
    assert!(
        refusal(on_usb(cable_to(unknown), 0x223b, 5), &Hints::default())
            .0
            .contains("--model CFA735")
    );
    assert_eq!(
        mount_with(cable_to(unknown), &named("CFA735")).read("info/firmware"),
        "h1.0,f0.6\n"
    );
}

#[test]
fn another_model_on_the_same_port_is_turned_away() {
    let mut lcd = mount("CFA635");
    lcd.unplug();
    lcd.cable.display.spec_mut().version = "CFA631:h1.0,b1.0";
    lcd.replug();
    assert!(!lcd.core.is_connected() && lcd.log.concat().contains("another display answers"));
}

#[test]
fn one_behind_a_serial_server_is_found_by_itself() {
    let mut cable = cable("CFA635");
    cable.server = Some(Server::default());
    let mut lcd = mount_with(cable, &Hints::default());
    put(&mut lcd, "text", "far away");
    assert_eq!(shown(&lcd), "far away");
}

fn boot_levels(lcd: &mut Lcd) -> (u8, u8, u8) {
    let boot = lcd.cable.display.boot_state();
    (boot.contrast, boot.light, boot.pins[12])
}

#[test]
fn a_save_of_the_same_text_stores_the_levels_and_pictures_that_have_changed() {
    let mut lcd = mount("CFA635");
    put(&mut lcd, "saved/splash", "hello\x01");
    for (file, value) in [("contrast", "60"), ("leds/1", "red"), ("chars/1", "1 2 3 4 5 6 7 8")] {
        lcd.write(file, value);
    }
    for _ in 0..2 {
        put(&mut lcd, "saved/splash", "hello\x01");
    }
    assert_eq!(boot_levels(&mut lcd), (60, 100, 100));
    assert_eq!(lcd.cable.display.boot_state().glyphs[1], [1, 2, 3, 4, 5, 6, 7, 8]);
    assert_eq!(lcd.display().counters().saves, 2);
}

#[test]
fn a_save_stores_the_present_levels_or_says_that_it_failed_whenever_the_display_restarts() {
    let mut stored = 0;
    for byte in (0..200).step_by(7) {
        let mut lcd = mount("CFA635");
        lcd.cable.display.spec_mut().boot_time = ms(1000);
        let files = ["contrast", "leds/1", "brightness", "idle_brightness", "idle_timeout"];
        for (file, value) in files.into_iter().zip(["60", "red", "50%", "10%", "1s"]) {
            lcd.write(file, value);
        }
        lcd.pass(ms(1100));
        lcd.cable.fault = Some((lcd.display().counters().bytes + byte, Fault::PowerCycle));
        lcd.write("saved/splash", "hello");
        lcd.settle();
        if lcd.read("errors").is_empty() {
            assert_eq!(boot_levels(&mut lcd), (60, 50, 100), "{byte}");
            stored += 1;
        }
    }
    assert!(stored > 20, "{stored}");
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
