//! Who gets a key.

use super::*;

#[test]
fn under_another_screen_a_client_gets_only_its_exclusive_keys() {
    let rig = Rig::mount("LK162-12");
    rig.write("keypad/map", "Q F1\n");
    let (_server, port) = serve(&rig, &[]);
    let mut client = Client::showing(port, "client");
    client.tell("client_add_key Up R");
    client.tell("client_add_key -exclusively f1");
    rig.expect_glass(&["client"]);
    b"FR".iter().for_each(|&key| rig.tap(key));
    assert_eq!([client.reply(), client.reply()], ["key Up", "key R"]);

    rig.bash("mkdir screens/a; echo foreground > screens/a/priority; echo script > screens/a/text");
    rig.expect_glass(&["script"]);
    b"FQ".iter().for_each(|&key| rig.tap(key));
    assert_eq!(client.reply(), "key f1");
}

#[test]
fn a_shared_key_goes_by_what_showed_when_it_was_pressed_however_late_it_is_read() {
    let rig = Rig::mount("LK204-25");
    let (mut server, port) = serve(&rig, &[]);
    let mut client = Client::showing(port, "client");
    client.tell("client_add_key P Q");
    client.tell("client_add_key -exclusively X");
    rig.bash("mkdir screens/a; echo hidden > screens/a/priority; echo script > screens/a/text");
    let show = |priority, text| {
        rig.write("screens/a/priority", priority);
        rig.bash("sync text");
        rig.expect_glass(&[text]);
    };

    show("hidden", "client");
    press_unread(&rig, &mut server, "P");
    show("foreground", "script");
    press_unread(&rig, &mut server, "Q X");
    server.signal(Signal::SIGCONT);
    assert_eq!([client.reply(), client.reply()], ["key P", "key X"]);

    press_unread(&rig, &mut server, "P X");
    show("hidden", "client");
    press_unread(&rig, &mut server, "Q X");
    server.signal(Signal::SIGCONT);
    assert_eq!([(); 3].map(|()| client.reply()), ["key X", "key Q", "key X"]);
}

#[test]
fn a_late_key_goes_to_the_client_that_showed_and_not_to_the_next() {
    let rig = Rig::mount("LK204-25");
    let (mut server, port) = serve(&rig, &[]);
    let mut first = Client::showing(port, "first");
    first.tell("screen_set s -duration 8000");
    first.tell("client_add_key P");
    let mut second = Client::greeted(port);
    second.tell("client_add_key P");
    second.tell("screen_add t");
    rig.bash("sync text");
    rig.expect_glass(&["first"]);
    press_unread(&rig, &mut server, "right P");
    server.signal(Signal::SIGCONT);
    assert_eq!(second.reply(), "listen t");
    assert_eq!(second.ask("noop"), "noop complete");
    assert_eq!([first.reply(), first.reply()], ["ignore s", "key P"]);
}

#[test]
fn keys_in_a_clients_menu_reach_no_script() {
    let rig = Rig::mount("LK204-25");
    let (_server, port) = serve(&rig, &[]);
    let eavesdropper = rig.run(&["cat", "keys"]);
    let mut client = Client::greeted(port);
    client.tell("menu_add_item {} pin alpha PIN -password_char * -next _quit_");
    assert_eq!([client.ask("menu_goto pin"), client.reply()], ["menuevent enter pin", "success"]);
    rig.expect_glass(&["PIN"]);
    b"BB".iter().for_each(|&key| rig.tap(key));
    rig.expect_glass(&["PIN", "", " *"]);
    rig.tap(b'E');
    assert_eq!([client.reply(), client.reply()], ["menuevent update pin B", "menuevent leave pin"]);
    rig.expect_glass(&[]);
    rig.tap(b'Y');
    eavesdropper.wait_for_output("Y\n");
    assert_eq!(eavesdropper.stdout(), "Y\n");
}

#[test]
fn the_key_that_wakes_a_dark_menu_chooses_nothing() {
    let rig = Rig::mount("LK204-25");
    let (server, port) = serve(&rig, &[]);
    let mut client = Client::greeted(port);
    client.tell("menu_add_item {} reboot action Reboot");
    client.tell("menu_add_item {} stay action Stay");
    client.say("menu_goto \"\"");
    while client.reply() != "success" {}
    rig.expect("the menu", |display| display.glass().concat().contains(">Reboot"));
    rig.write("idle_timeout", "1s");
    rig.expect("darkness", |display| !display.state().backlight);
    rig.tap(b'E');
    rig.expect("the light", |display| display.state().backlight);
    b"HE".iter().for_each(|&key| rig.tap(key));
    assert_eq!(client.reply(), "menuevent select stay", "{}", server.stderr());
}
