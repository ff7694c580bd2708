//! Serial servers that greet, speak telnet or stop reading.

use std::time::Duration;

use support::{Banner, Bench, Cable, Hints, Server, model_named};

use crate::{
    MODELS, REFRESH, expect_only_real_keys, mount, ms, open_keys, pass_reconnecting, scaled, spec,
    top_row,
};

/// As long as ser2net's.
const LONG_BANNER: &str =
    "\r\nser2net port tcp,2000 device serialdev, /dev/ttyUSB0, 19200n81 [Linux]\r\n";

/// In one piece, at the line's speed and slower; at once, and a little late.
fn banners() -> Vec<Banner> {
    let mut banners = Vec::new();
    // The last has the type ids of two of the models.
    for text in ["READY\r\n", "E", LONG_BANNER, "Port 4 \x0F OK\r\n"] {
        for gap in scaled(vec![0, 520, 5000], vec![0, 100, 520, 1040, 2000, 5000, 10_000]) {
            for delay in scaled(vec![0, 40], vec![0, 1, 10, 25, 40, 100, 300]) {
                let gap = Duration::from_micros(gap);
                banners.push(Banner { text: text.into(), delay: ms(delay), gap });
            }
        }
    }
    banners
}

fn describe(model: &str, Banner { text, delay, gap }: &Banner) -> String {
    format!("{model}, {:?} after {delay:?}, a byte every {gap:?}", String::from_utf8_lossy(text))
}

fn server(lcd: &mut Bench) -> &mut Server {
    lcd.cable.server.as_mut().unwrap()
}

#[test]
fn a_banner_at_the_first_connection_is_neither_keys_nor_a_model() {
    for model in MODELS {
        for banner in banners() {
            let what = describe(model, &banner);
            let cable = Cable::behind(Server::with_banner(banner), spec(model));
            let mounted = cable.mount(&Hints::default(), Duration::ZERO);
            let mut lcd = mounted.unwrap_or_else(|failure| panic!("{what}: {}", failure.0));
            let keys = open_keys(&mut lcd);
            lcd.pass(ms(2000));
            assert_eq!(lcd.read("info/model").trim(), model, "{what}");
            expect_only_real_keys(&mut lcd, keys, &what);
        }
    }
}

#[test]
fn a_banner_at_a_later_connection_makes_no_key() {
    for model in MODELS {
        for banner in banners() {
            let what = describe(model, &banner);
            let mut lcd = mount(Cable::behind(Server::default(), spec(model)), Duration::ZERO);
            let keys = open_keys(&mut lcd);
            server(&mut lcd).banner = banner;
            lcd.unplug();
            lcd.write("text", "back");
            pass_reconnecting(&mut lcd, ms(5000));
            assert_eq!(top_row(lcd.display()), "back", "{what}");
            expect_only_real_keys(&mut lcd, keys, &what);
        }
    }
}

#[test]
fn a_one_way_link_has_no_keys_whatever_the_server_says() {
    let model = model_named("VK204-25");
    let hints = Hints { model, ..Hints::default() }.with("one-way", "on");
    for banner in banners() {
        let what = describe("one-way", &banner);
        let cable = Cable::behind(Server::with_banner(banner), spec("VK204-25"));
        let mut lcd = cable.mount(&hints, Duration::ZERO).ok().unwrap();
        lcd.pass(ms(2000));
        lcd.unplug();
        lcd.write("text", "back");
        pass_reconnecting(&mut lcd, ms(3000));
        assert_eq!(
            (lcd.status("keys"), top_row(lcd.display())),
            ("0".into(), "back".into()),
            "{what}"
        );
    }
}

#[test]
fn a_telnet_port_is_refused_with_a_word_about_raw_mode_or_else_works() {
    let named = Hints { model: model_named("LK204-25"), ..Hints::default() };
    for hints in [Hints::default(), named] {
        for banner in [Banner::default()].into_iter().chain(banners()) {
            let what = describe("telnet", &banner);
            let mut server = Server::telnet();
            server.banner = banner;
            match Cable::behind(server, spec("LK204-25")).mount(&hints, Duration::ZERO) {
                Err(failure) => {
                    assert!(failure.0.to_string().contains("raw"), "{what}: {}", failure.0);
                    assert_eq!(failure.1.display.counters().saves, 0, "{what}");
                }
                Ok(mut lcd) => {
                    lcd.write("contrast", "255");
                    lcd.write("text", "whole");
                    lcd.settle();
                    let display = lcd.display();
                    let seen = (display.state().contrast, top_row(display));
                    assert_eq!(seen, (255, "whole".into()), "{what}");
                }
            }
        }
    }
}

#[test]
fn a_port_that_comes_back_speaking_telnet_garbles_nothing() {
    let mut lcd = mount(Cable::behind(Server::default(), spec("LK204-25")), Duration::ZERO);
    let keys = open_keys(&mut lcd);
    lcd.write("contrast", "255");
    lcd.write("text", "whole");
    lcd.settle();
    server(&mut lcd).speaks_telnet = true;
    lcd.unplug();
    pass_reconnecting(&mut lcd, ms(5000));
    assert_eq!((lcd.display().state().contrast, top_row(lcd.display())), (255, "whole".into()));
    let state = lcd.status("state");
    assert!(state == "connected" || state.contains("raw"), "{state}");

    server(&mut lcd).speaks_telnet = false;
    lcd.unplug();
    pass_reconnecting(&mut lcd, ms(5000));
    expect_only_real_keys(&mut lcd, keys, "in raw mode again");
}

#[test]
fn a_server_that_stops_reading_is_noticed_and_the_pulse_ends_when_it_recovers() {
    for model in ["VK204-25", "VK202-25"] {
        for (writes_rows, stuck_for) in [(true, 30), (false, 30), (true, 100)] {
            let what = format!("{model}, rows: {writes_rows}, {stuck_for} s");
            let mut lcd = mount(Cable::behind(Server::default(), spec(model)), REFRESH);
            let keys = open_keys(&mut lcd);
            lcd.write("gpo/1", "1s");
            lcd.settle();
            server(&mut lcd).is_stuck = true;
            for second in 0..stuck_for {
                if writes_rows {
                    lcd.write("rows/1", format!("{second}\n"));
                }
                lcd.pass(ms(1000));
            }
            assert!(lcd.display().state().outputs[0], "{what}");
            assert_ne!(lcd.status("state"), "connected", "{what}");

            lcd.write("rows/1", "recovered\n");
            server(&mut lcd).is_stuck = false;
            pass_reconnecting(&mut lcd, ms(30_000));
            let display = lcd.display();
            assert_eq!(
                (display.state().outputs[0], display.counters().saves),
                (false, 0),
                "{what}"
            );
            assert_eq!(top_row(display), "recovered", "{what}");
            assert_eq!(lcd.status("state"), "connected", "{what}");
            expect_only_real_keys(&mut lcd, keys, &what);
        }
    }
}

#[test]
fn a_healthy_server_stays_connected_under_typing_and_costs_nothing_when_idle() {
    let mut lcd = mount(Cable::behind(Server::default(), spec("VK204-25")), Duration::ZERO);
    let keys = open_keys(&mut lcd);
    lcd.cable.display.start_typing(lcd.cable.now, ms(173), b"ABCDEFG");
    for second in 0..60 {
        lcd.write("rows/1", format!("{second}\n"));
        lcd.pass(ms(1000));
        assert_eq!(lcd.status("state"), "connected");
    }
    let typed = lcd.cable.display.stop_typing(lcd.cable.now);
    lcd.pass(ms(60_000));
    assert_eq!(lcd.lines(keys).concat(), String::from_utf8(typed).unwrap());
    let turns = lcd.turns;
    lcd.pass(ms(3_600_000));
    assert_eq!(lcd.turns, turns);
}
