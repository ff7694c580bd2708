//! Finding a display, and refusing what is not one.

use super::*;

#[test]
fn a_display_that_is_still_starting_is_waited_for() {
    let mut cable = cable("CFA635");
    cable.display.power_cycle(cable.now);
    assert_eq!(shown(&mount_with(on_usb(cable, 0x0403, 0xfc0d), &Hints::default())), "");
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
