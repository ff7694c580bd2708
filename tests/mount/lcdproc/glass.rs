//! What clients put on the glass, and do to its lights and outputs.

use super::*;

#[test]
fn every_icon_a_progress_bar_and_big_digits_reach_the_glass() {
    let rig = Rig::mount("LK204-25");
    let (_server, port) = serve(&rig, &[]);
    let mut client = Client::showing(port, "");
    client.tell("widget_add s i icon");
    let names = "BLOCK_FILLED HEART_OPEN HEART_FILLED ARROW_UP ARROW_DOWN ARROW_LEFT ARROW_RIGHT \
        CHECKBOX_OFF CHECKBOX_ON CHECKBOX_GRAY SELECTOR_AT_LEFT SELECTOR_AT_RIGHT ELLIPSIS STOP \
        PAUSE PLAY PLAYR FF FR NEXT PREV REC";
    for (name, icon) in names.split(' ').zip("█♡♥↑↓←→☐☑▣><…■⏸▶◀⏩⏪⏭⏮●".chars())
    {
        client.tell(&format!("widget_set s i 1 1 {name}"));
        rig.expect(name, |display| Some(display.picture(0, 0)) == font::picture(icon));
    }
    for line in [
        "widget_del s i",
        "widget_add s n num",
        "widget_set s n 1 4",
        "widget_add s c num",
        "widget_set s c 4 10",
        "widget_add s p pbar",
        "widget_set s p 9 1 12 240",
        "widget_add s q pbar",
        "widget_set s q 9 2 12 1000 Vol %",
    ] {
        client.tell(line);
    }
    rig.expect_glass(&["▐ ▋     [██▍       ]", "▐▄▋▘    Vol████████%", "  ▋▖", "  ▋"]);
}

#[test]
fn big_digits_three_cells_apart_differ_and_do_not_touch() {
    for (model, height) in [("VK202-25", 2), ("VK204-25", 4), ("LK162-12", 2)] {
        let rig = Rig::mount(model);
        let (_server, port) = serve(&rig, &[]);
        let mut client = Client::showing(port, "");
        let columns = [1, 4, 7, 8, 11];
        columns.iter().for_each(|column| client.tell(&format!("widget_add s n{column} num")));
        let mut shapes = HashMap::new();
        for time in [[2, 0, 10, 4, 8], [1, 3, 10, 5, 6], [7, 9, 10, 2, 5]] {
            for (column, digit) in columns.into_iter().zip(time) {
                client.tell(&format!("widget_set s n{column} {column} {digit}"));
            }
            // Every piece has a slot, and none is shown by a stand-in.
            let text = rig.read("screens/lcdproc/text");
            rig.expect(&text, |display| {
                text.lines().enumerate().all(|(y, row)| {
                    (0..)
                        .zip(format!("{row:13}").chars())
                        .all(|(x, c)| Some(display.picture(x, y)) == font::picture(c))
                })
            });
            let cells =
                |x: usize| rig.display(|d| Vec::from_iter((0..height).map(|y| d.picture(x, y))));
            let is_dark =
                |x, pixel| cells(x).iter().all(|cell| (0..8).all(|y| !cell.is_lit(pixel, y)));
            for (column, digit) in columns.into_iter().zip(time).filter(|pair| pair.1 < 10) {
                assert!(is_dark(column - 1, 0) && is_dark(column + 1, 4), "{digit} on {model}");
                shapes.insert([column - 1, column, column + 1].map(cells), digit);
            }
        }
        assert_eq!(shapes.len(), 10);
    }
}

#[test]
fn a_vfd_dims_and_gets_its_brightness_back() {
    let rig = Rig::mount("VK202-25");
    rig.write("brightness", "191");
    let (mut server, port) = serve(&rig, &[]);
    let mut client = Client::showing(port, "12:00");
    let expect = |level| {
        rig.expect("lit glass", |d| d.state().backlight && d.state().brightness == level);
    };
    for (wish, level) in [("off", 64), ("on", 191), ("off", 64), ("open", 191), ("off", 64)] {
        client.tell(&format!("screen_set s -backlight {wish}"));
        expect(level);
    }
    rig.write("brightness", "128");
    client.tell("screen_set s -backlight on");
    assert_eq!(rig.read("brightness"), "128\n");
    client.tell("screen_set s -backlight off");
    expect(64);
    server.signal(Signal::SIGTERM);
    assert!(server.wait().success());
    expect(128);
}

#[test]
fn the_charset_says_what_a_clients_bytes_are() {
    let rig = Rig::mount("LK162-12");
    for (name, bytes, text) in [
        ("cp1251", &b"\xcf\xf0\xe8\xe2\xe5\xf2"[..], "Привет"),
        ("rom", b"21\xdfC\xfeW\x01", "21°C W"),
    ] {
        let (_server, port) = serve(&rig, &["--charset", name]);
        let mut client = Client::showing(port, "");
        assert_eq!(client.ask([b"widget_set s w 1 1 ", bytes].concat()), "success");
        rig.expect(text, |display| {
            (0..).zip(text.chars()).all(|(x, c)| Some(display.picture(x, 0)) == font::picture(c))
        });
        drop(client);
        rig.expect_glass(&[]);
    }
    let (_server, port) = serve(&rig, &["--charset", "rom"]);
    let (mut client, kana) = (Client::showing(port, ""), b"\xb6\xde\xaf\xc4\xdf!");
    assert_eq!(client.ask([&b"widget_set s w 1 1 "[..], kana].concat()), "success");
    rig.expect("the ROM's kana", |display| display.codes().starts_with(kana));
    assert_eq!(rig.display(|display| display.counters().output_commands), 0);
    assert!(rig.run(&[LCDFS, "lcdproc", "--charset", "klingon"]).failure(2).contains("cp1251"));
}

#[test]
fn a_clients_text_stays_text_in_either_encoding() {
    let rig = Rig::mount("LK204-25");
    let (_server, port) = serve(&rig, &[]);
    let mut client = Client::showing(port, "x\\nclear\\n\x1b[2J\x0cy");
    client.tell("widget_add s l string");
    assert_eq!(client.ask(b"widget_set s l 1 2 \"21\xb0C \xfeW\x01\""), "success");
    client.tell("widget_add s u string");
    client.tell("widget_set s u 1 3 {Mu\u{308}ller さ 🇩🇪!}");
    rig.expect("all three", |display| {
        let glass = display.glass();
        glass[0].trim_end() == "x clear  y"
            && glass[1].trim_end() == "21°C þW"
            && glass[2].starts_with("Müller sa ")
            && glass[2].chars().nth(12) == Some('!')
    });
    assert!(rig.display(|display| !display.state().outputs.contains(&true)));
}

#[test]
fn outputs_move_only_where_that_is_allowed() {
    let rig = Rig::mount("LK204-25");
    let (guarded, port) = serve(&rig, &[]);
    assert!(Client::greeted(port).ask("output on").contains("--allow-outputs"));
    wait_for("the refusal in the log", || guarded.stderr().contains("huh? outputs"));
    assert!(rig.read("status").contains("gpo/1 gpo/2 gpo/3 gpo/4 gpo/5 gpo/6"));

    let (_server, port) = serve(&rig, &["--allow-outputs"]);
    let mut client = Client::greeted(port);
    client.tell("output 0x5");
    let wanted = [true, false, true, false, false, false];
    rig.expect("outputs 1 and 3", |display| display.state().outputs == wanted);
    assert!(client.ask("output 1 0").starts_with("huh?"));
    client.tell("output off");
    rig.expect("no output", |display| !display.state().outputs.contains(&true));
}

#[test]
fn output_sets_the_leds_of_a_display_that_has_no_outputs() {
    let rig = Rig::mount_any("CFA635");
    let (_server, port) = serve(&rig, &["--allow-outputs"]);
    let mut client = Client::greeted(port);
    let (off, red, green, amber) = ([0, 0], [100, 0], [0, 100], [100, 100]);
    for (bits, leds) in [
        ("33", [green, red, off, off]),
        ("on", [amber; 4]),
        ("0x18c", [off, off, green, amber]),
        ("off", [off; 4]),
    ] {
        client.tell(&format!("output {bits}"));
        rig.expect(bits, |display| display.controls().leds == leds);
    }
}

#[test]
fn a_backlight_that_somebody_has_switched_meanwhile_stays_so() {
    let rig = Rig::mount("LK204-25");
    let (_server, port) = serve(&rig, &[]);
    let mut client = Client::showing(port, "12:00");
    client.tell("screen_set s -backlight on");
    rig.write("backlight", "off");
    client.tell("screen_set s -backlight open");
    assert_eq!(rig.read("backlight"), "0\n");
}

#[test]
fn cursor_and_backlight_follow_the_screen_and_are_given_back() {
    let rig = Rig::mount("LK204-25");
    rig.write("text", "script");
    let (mut server, port) = serve(&rig, &[]);
    // It draws nothing, and still has the display.
    let mut client = Client::showing(port, "");
    client.tell("screen_set s -priority foreground");
    for option in ["cursor block", "cursor_x 5", "cursor_y 3", "backlight off"] {
        client.tell(&format!("screen_set s {option}"));
    }
    rig.expect_glass(&[]);
    let is_dark = |d: &Display| d.state().block && d.cursor() == (5, 3) && !d.state().backlight;
    rig.expect("the cursor, in the dark", is_dark);

    rig.write("alert_time", "0");
    rig.write("alert", "Fire");
    rig.expect("a lit alert", |display| display.state().backlight);
    rig.write("alert", "");
    rig.expect("the dark again", is_dark);

    server.signal(Signal::SIGTERM);
    assert!(server.wait().success());
    rig.expect_glass(&["script"]);
    rig.expect("light", |display| display.state().backlight && !display.state().block);
}
