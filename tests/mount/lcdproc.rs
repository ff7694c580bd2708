//! `lcdfs lcdproc`, with real clients and beside the display's other users.

use std::collections::HashMap;
use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;
use std::path::Path;

use nix::sys::signal::Signal;
use support::font;
use support::sim::{Display, Simulated};

use crate::rig::{LCDFS, PATIENCE, Process, Rig, wait_for};

/// Gives the server and its port.
pub fn serve<D: Simulated + ?Sized>(rig: &Rig<D>, args: &[&str]) -> (Process, u16) {
    let mut server = rig.run(
        &[&["env", "RUST_LOG=debug", LCDFS, "lcdproc", "--listen", "127.0.0.1:0"], args].concat(),
    );
    wait_for("the server", || {
        assert!(server.is_running(), "{}", server.stderr());
        server.stderr().ends_with('\n')
    });
    let port = server.stderr().trim().rsplit_once("127.0.0.1:").unwrap().1.parse().unwrap();
    (server, port)
}

pub struct Client(BufReader<TcpStream>);

impl Client {
    pub fn connect(port: u16) -> Client {
        let mut stream = None;
        wait_for("a server to listen", || {
            stream = TcpStream::connect(("127.0.0.1", port)).ok();
            stream.is_some()
        });
        let stream = stream.unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        stream.set_write_timeout(Some(PATIENCE)).unwrap();
        Client(BufReader::new(stream))
    }

    fn greeted(port: u16) -> Client {
        let mut client = Client::connect(port);
        assert!(client.ask("hello").starts_with("connect "));
        client
    }

    /// With a screen `s` that has its turn, and a string `w` on it.
    fn showing(port: u16, text: &str) -> Client {
        let mut client = Client::greeted(port);
        client.tell("screen_add s");
        assert_eq!(client.reply(), "listen s");
        client.tell("widget_add s w string");
        client.tell(&format!("widget_set s w 1 1 {{{text}}}"));
        client
    }

    pub fn say(&mut self, line: impl AsRef<[u8]>) {
        self.0.get_mut().write_all(&[line.as_ref(), b"\n"].concat()).unwrap();
    }

    /// Empty once the server has closed the connection.
    #[track_caller]
    pub fn reply(&mut self) -> String {
        let mut line = String::new();
        self.0.read_line(&mut line).expect("a reply");
        line.trim_end().to_owned()
    }

    #[track_caller]
    pub fn ask(&mut self, line: impl AsRef<[u8]>) -> String {
        self.say(line);
        self.reply()
    }

    #[track_caller]
    fn tell(&mut self, line: &str) {
        assert_eq!(self.ask(line), "success", "{line}");
    }
}

#[test]
fn debians_lcdproc_shows_its_screens() {
    let rig = Rig::mount("LK204-25");
    let (server, port) = serve(&rig, &[]);
    let (config, port) = (rig.scratch.path().join("conf"), port.to_string());
    let defaults = ["CPU", "Iface", "Memory", "Load", "TimeDate", "About"];
    fs::write(&config, defaults.map(|name| format!("[{name}]\nActive=false\n")).concat()).unwrap();
    let config = config.to_str().unwrap();
    for (screen, word) in [("C", "Usr"), ("M", "Totl"), ("L", "LOAD"), ("D", "DISKS"), ("K", "▀")]
    {
        let _client =
            rig.run(&["lcdproc", "-c", config, "-f", "-s", "127.0.0.1", "-p", &port, screen]);
        rig.expect(word, |display| display.glass().concat().contains(word));
    }
    rig.expect_glass(&[]);
    assert_eq!(rig.read("errors"), "");
    assert!(!server.stderr().contains("huh?"), "{}", server.stderr());
}

/// Version 0.5.9 never runs a command that has parameters, under LCDd either, so those are only
/// edited here.
#[test]
fn debians_lcdexec_offers_its_menu_runs_a_command_and_reports() {
    let rig = Rig::mount("LK204-25");
    let (server, port) = serve(&rig, &[]);
    let (config, result) = (rig.scratch.path().join("conf"), rig.scratch.path().join("result"));
    let text = format!(
        "[lcdexec]\nShell=/bin/sh\nDisplayName=Jobs\n[MainMenu]\nEntry=Brew\nEntry=Ring\n\
         [Ring]\nDisplayName=Ring\nExec=\"echo rung > {}\"\nFeedback=yes\n\
         [Brew]\nDisplayName=Brew\nExec=true\nParameter=CUPS\nParameter=KIND\n\
         [CUPS]\nDisplayName=Cups\nType=Slider\nValue=2\nMinValue=1\nMaxValue=9\n\
         [KIND]\nDisplayName=Kind\nType=Ring\nValue=0\nString=tea\nString=coffee\n",
        result.display()
    );
    fs::write(&config, text).unwrap();
    let (config, port) = (config.to_str().unwrap(), port.to_string());
    let _client = rig.run(&["lcdexec", "-f", "-c", config, "-a", "127.0.0.1", "-p", &port]);
    let press = |keys: &[u8], shown: &str| {
        keys.iter().for_each(|&key| rig.tap(key));
        rig.expect(shown, |display| display.glass().concat().contains(shown));
    };
    // The keypad is read from when there is a menu.
    wait_for("the menu to be there", || has_keys_open(&server, &rig));
    press(b"A", ">Jobs >");
    press(b"E", " Ring");
    press(b"EEBEHE", " Cups             3 >Kind        coffee ");
    press(b"AHE", "successfully");
    assert_eq!(fs::read_to_string(&result).unwrap(), "rung\n");
    assert!(!server.stderr().contains("huh?"), "{}", server.stderr());
}

fn has_keys_open(server: &Process, rig: &Rig) -> bool {
    let mut files = fs::read_dir(format!("/proc/{}/fd", server.child.id())).unwrap().flatten();
    files.any(|fd| fs::read_link(fd.path()).is_ok_and(|file| file == rig.path("keys")))
}

#[test]
fn the_python_library_pylcddc_works_unchanged() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let library = Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("pylcddc");
    assert!(library.exists(), "pylcddc is missing; scripts/test installs it");
    let rig = Rig::mount("LK204-25");
    let (_server, port) = serve(&rig, &[]);
    let path = format!("PYTHONPATH={}", library.display());
    let script = root.join("tests/mount/pylcddc_client.py");
    let mut client =
        rig.run(&["env", &path, "python3", script.to_str().unwrap(), &port.to_string()]);
    client.wait_for_output("20x4\n");
    rig.expect_glass(&["██ Python ██████████", "♥ \"new\"", "██▍", "in a frame"]);
    client.child.stdin.take();
    client.finish();
    rig.expect_glass(&[]);
}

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

/// Stops the server, presses keys and waits until the mount has them.
fn press_unread(rig: &Rig, server: &mut Process, keys: &str) {
    server.signal(Signal::SIGSTOP);
    let stat = format!("/proc/{}/stat", server.child.id());
    wait_for("the server to stop", || fs::read_to_string(&stat).unwrap().contains(") T "));
    rig.write("keypad/press", keys.replace(' ', "\n"));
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

#[test]
fn a_client_that_never_reads_holds_up_nobody_and_is_still_obeyed() {
    let rig = Rig::mount("LK204-25");
    let (_server, port) = serve(&rig, &[]);
    let mut deaf = Client::showing(port, "deaf");
    // Each refusal takes over 100 bytes, so these overfill every buffer on the way back.
    for _ in 0..30 {
        deaf.say(format!("screen_set s {}", "x x ".repeat(2000)));
    }
    deaf.say("widget_set s w 1 1 {still here}");
    rig.expect_glass(&["still here"]);
    assert_eq!(Client::greeted(port).ask("noop"), "noop complete");
}

#[test]
fn an_idle_server_never_wakes() {
    let rig = Rig::mount("LK204-25");
    let (server, port) = serve(&rig, &[]);
    let mut client = Client::showing(port, "still");
    client.tell("client_add_key Up");
    rig.expect_glass(&["still"]);
    // The third argument of ppoll is its time limit.
    wait_for("a sleep without a time limit", || {
        let call = fs::read_to_string(format!("/proc/{}/syscall", server.child.id())).unwrap();
        let words: Vec<&str> = call.split(' ').collect();
        words[0] == libc::SYS_ppoll.to_string() && words[3] == "0x0"
    });
}

#[test]
fn nothing_stays_on_the_glass_however_client_or_server_ends() {
    let mut rig = Rig::mount("VK202-25");
    let (mut server, port) = serve(&rig, &[]);
    let mut polite = Client::showing(port, "polite");
    rig.expect_glass(&["polite"]);
    assert_eq!(polite.ask("bye"), "");
    rig.expect_glass(&[]);

    let _orphan = Client::showing(port, "orphan");
    rig.expect_glass(&["orphan"]);
    let rival = rig.run(&[LCDFS, "lcdproc", "--listen", &format!("127.0.0.1:{port}")]);
    assert!(rival.failure(1).contains("stop LCDd"));
    server.signal(Signal::SIGKILL);
    rig.expect_glass(&[]);

    let (server, _) = serve(&rig, &[]);
    rig.stop(Signal::SIGTERM);
    assert!(server.failure(1).contains("has been unmounted"));
}
