//! The parsers of the commands that use a mount.

use std::path::Path;
use std::time::{Duration, Instant};

use support::lcdproc::{Server, Setup, limits};
use support::menu::{Line, Tree};
use support::run::Sketch;
use support::stats::{Degrees, Field, Measure, Script, Template, draw_with, md, zfs};

use super::{bench, paint, pixel_bench, split};

/// What an LCDproc client has set up before the input begins.
fn lcdproc_greeting() -> String {
    let widgets = "string title hbar vbar pbar icon scroller frame num".split(' ');
    let items = "action checkbox ring slider numeric alpha ip menu".split(' ');
    let lines = widgets.map(|kind| format!("widget_add s {kind} {kind}\n"));
    let lines = lines.chain(items.map(|kind| format!("menu_add_item \"\" {kind} {kind}\n")));
    "hello\nscreen_add s\n".to_owned() + &lines.collect::<String>()
}

/// The server goes on answering, and its view is of the display's size and holds only text.
/// Random bytes seldom spell a command, so those from 0x80 up stand for its words; and those
/// below 8 for a key, the passing of time, and a change of client.
pub fn lcdproc(input: &[u8]) {
    const COMMANDS: &str = "widget_set s,widget_add s,widget_del s,screen_set s,screen_add,\
        screen_del,menu_add_item,menu_set_item \"\",menu_del_item,menu_goto,menu_set_main,\
        client_add_key,client_del_key,client_set,backlight,output,info,hello,bye";
    const ARGUMENTS: &str = "string title hbar vbar pbar icon scroller frame num action checkbox \
        ring slider numeric alpha ip menu s \"\" {a_long_text_that_must_scroll} h v m 0 1 2 4 -1 20 \
        2147483647 -2147483648 9223372036854775807 -in -priority -duration -timeout -cursor -wid \
        -hgt -heartbeat -backlight -text -value -strings -minvalue -maxvalue -stepsize -minlength \
        -maxlength -is_hidden -next -prev -v6 -allow_gray -allow_caps -allowed_extra \
        -password_char -exclusively true false on blink input hidden alert Enter HEART_OPEN";
    const KEYS: [&str; 6] = ["up", "down", "left", "right", "enter", "escape"];
    let commands = COMMANDS.split(',').map(|command| format!("\n{command} "));
    let words: Vec<String> =
        commands.chain(ARGUMENTS.split(' ').map(|word| format!("{word} "))).collect();
    let (model, _, bytes) = split(input);
    let (columns, rows) = [(16, 2), (20, 4), (8, 1)][model % 3];
    let mut now = Instant::now();
    let setup = Setup {
        columns,
        rows,
        model: "VK204-25".to_owned(),
        navigation: "B H D C E A".to_owned(),
        charset: ["", "rom", "sjis"][model / 3 % 3].parse().unwrap_or_default(),
        font: Default::default(),
        set_outputs: None,
    };
    let mut server = Server::new(setup, now);
    let mut clients = [(); 2].map(|()| server.connect().unwrap());
    clients.iter().for_each(|&client| server.receive(client, lcdproc_greeting().as_bytes()));
    for &byte in bytes.iter().chain(b"\n") {
        match (usize::from(byte), usize::from(byte).checked_sub(0x80).and_then(|n| words.get(n))) {
            (key @ 0..6, _) => server.press(KEYS[key], server.view().client),
            (6, _) => {
                now = server.view().deadline.unwrap_or(now) + Duration::from_millis(1);
                server.advance(now);
            }
            (7, _) => clients.reverse(),
            (_, Some(word)) => server.receive(clients[0], word.as_bytes()),
            (_, None) => server.receive(clients[0], &[byte]),
        }
        let view = server.view();
        assert!(view.rows.len() == rows && view.rows.iter().all(|row| row.len() == columns));
        assert!(!view.rows.concat().iter().any(|c| c.character.is_control()), "{view:?}");
        assert!(view.deadline.is_none_or(|deadline| deadline > now), "it would spin");
    }
    for client in clients {
        assert!(server.replies(client).len() <= limits::BACKLOG + limits::LINE);
        server.sent(client, usize::MAX);
        server.receive(client, b"\nnoop\n");
        assert!(server.is_over(client) || server.replies(client).ends_with(b"noop complete\n"));
        server.disconnect(client);
    }
}

/// A template of `lcdfs stats` is refused with a cure, or paints its own row and no other, whatever
/// its fields give. 0xaa parts the template from their text.
pub fn templates(input: &[u8]) {
    let (model, level, bytes) = split(input);
    let mut parts = bytes.splitn(2, |&byte| byte == 0xaa).map(String::from_utf8_lossy);
    let template = match parts.next().unwrap_or_default().parse::<Template>() {
        Ok(template) => template,
        Err(sentence) => return assert!(sentence.to_string().contains("; "), "{sentence}"),
    };
    let mut lcd = bench(model);
    let columns = lcd.read("info/columns").trim().parse().unwrap();
    let words = parts.next().unwrap_or_default();
    let script = draw_with(&template, &words, level as f64 / 100.0 - 0.5, columns);
    paint(&mut lcd, |lcd| {
        lcd.write("text", format!("{}\nbelow", "\u{e0ff}".repeat(columns)));
        lcd.write("draw", &script);
        let text = lcd.read("text");
        assert_eq!(text.lines().nth(1), Some("below"), "{script}");
        assert!(!text.contains('\u{e0ff}') || script.contains('\u{e0ff}'), "{script}");
        // A row that scrolls would never settle.
        lcd.write("marquee_step", "0");
    });
}

/// A file of `--page` is refused with a cure, or each of its lines is at most one line of `draw`.
pub fn pages(input: &[u8]) {
    match String::from_utf8_lossy(input).parse::<Script>() {
        Ok(script) => {
            for (_, line) in script.samples() {
                assert_eq!(line.matches(['\n', '\r']).count(), 1, "{line:?}");
            }
        }
        Err(mistake) => assert!(mistake.to_string().contains("; "), "{mistake}"),
    }
}

/// A field is refused with a cure, or shows any number within its width. The first line is the
/// field, and the rest is what its file holds.
pub fn fields(input: &[u8]) {
    let text = String::from_utf8_lossy(input);
    let (field, line) = text.split_once('\n').unwrap_or((&text, ""));
    let field = match Field::parse(field) {
        Ok(field) => field,
        Err(sentence) => return assert!(sentence.to_string().contains("; "), "{sentence}"),
    };
    let value = Measure::written(line).map(|it| it.value(field.filters, Degrees::Celsius, 1.0));
    let shown = field.show(value.as_ref());
    let width = shown.chars().count();
    assert!(field.filters.width.is_none_or(|wanted| width == usize::from(wanted)), "{shown:?}");
}

/// The same bytes as /proc/mdstat and as the output of `zpool status`.
pub fn arrays(input: &[u8]) {
    let text = String::from_utf8_lossy(input);
    // No file can be found below this, whatever an array is called.
    for array in md::arrays_in(&text, Path::new("/dev/null")) {
        assert!(!array.value().to_string().is_empty());
    }
    let progress = zfs::running_task(&text).and_then(|task| task.progress);
    assert!(progress.is_none_or(|share| (0.0..=1.0).contains(&share)));
}

/// The lines of `menu --tree` are refused with a cure, or each is an item that its path finds.
pub fn menus(input: &[u8]) {
    let lines = || input.split(|&byte| byte == b'\n');
    let line = |(text, number): (&[u8], usize)| Line { number, text: text.to_vec() };
    let tree = Tree::indented(lines().zip(1..).map(line).collect());
    let tree = match tree.and_then(|tree| tree.check_paths().map(|()| tree)) {
        Ok(tree) => tree,
        Err(sentence) => return assert!(sentence.to_string().contains("; "), "{sentence}"),
    };
    let is_surely_an_item = |text: &[u8]| text.iter().any(u8::is_ascii_graphic);
    let mut item = 0;
    for (_, number) in lines().zip(1..).filter(|(text, _)| is_surely_an_item(text)) {
        item = (item..).find(|&item| tree.number(item) == number).unwrap();
        let path = tree.path(item);
        assert_eq!(tree.find(&path).map(|found| tree.path(found)), Some(path));
    }
}

/// What `run --draw` keeps of a program's lines draws the same as all of them.
pub fn sketches(input: &[u8]) {
    let (model, _, bytes) = split(input);
    let lines = String::from_utf8_lossy(bytes);
    let lines = lines.split(['\n', '\r']).map(str::trim_start);
    let lines = lines.filter(|line| !line.is_empty() && !line.starts_with(['#', '\u{feff}']));
    let [mut all, mut kept] = [(); 2].map(|()| pixel_bench(["ssd1306", "pi-plate"][model % 2]));
    let is_taken = |line: &&str| all.try_write("draw", format!("{line}\n")).is_ok();
    let lines: Vec<String> = lines.take(16).filter(is_taken).map(str::to_owned).collect();
    // A style lasts only as long as its handle.
    all.write("draw", format!("clear\n{}\n", lines.join("\n")));
    let sketch = Sketch::of(lines);
    kept.write("draw", sketch.lines().join("\n") + "\n");
    assert_eq!(kept.read("screenshot.txt"), all.read("screenshot.txt"), "{:?}", sketch.lines());
    assert!(kept.try_read("screenshot.ppm") == all.try_read("screenshot.ppm"));
}
