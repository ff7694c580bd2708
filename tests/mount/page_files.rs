//! `lcdfs stats --page`.

use std::fs;

use nix::sys::signal::Signal;

use crate::rig::{LCDFS, Process, Rig, spec, wait_for};

/// Replaces a file at one stroke.
fn put(rig: &Rig, name: &str, bytes: impl AsRef<[u8]>) {
    let next = rig.scratch.path().join("next");
    fs::write(&next, bytes).unwrap();
    fs::rename(next, rig.scratch.path().join(name)).unwrap();
}

/// Shows the file `page`. Relative paths lead to its neighbours.
fn show(rig: &Rig, every: &str) -> Process {
    let script = format!("cd $SCRATCH; exec {LCDFS} stats --every {every} --page page");
    rig.run(&["bash", "-c", &script])
}

fn oled() -> Rig {
    let mut rig = Rig::unmounted(spec("VK204-25"));
    rig.start_on("sim:ssd1306", &[]);
    rig
}

/// Waits until the page looks like these plain lines.
#[track_caller]
fn expect_like(rig: &Rig, lines: &str) {
    rig.write("draw", format!("clear\n{lines}\n"));
    let glass_of = |screen: &str| {
        fs::write(rig.path("showing"), screen).ok()?;
        fs::read(rig.path("screenshot.ppm")).ok()
    };
    let wanted = glass_of("main").unwrap();
    wait_for(lines, || glass_of("stats").is_some_and(|glass| glass == wanted));
}

#[test]
fn fields_give_words_values_and_histories() {
    let rig = Rig::mount("VK204-25");
    put(&rig, "n", "50 %");
    put(
        &rig,
        "page",
        "field 1 1 9 {{{file:n}}}\ntext 10 1 {file:n|number}+{file:n|unit} {file:gone}\n\
         meter 1 2 8 1 {file:n}\nhbar 11 2 4 {file:gone}\ngraph 1 3 3 1 {history:file:n}\n\
         row 4 a\\t{file:n|width=6}{dots:file:n|max=200}",
    );
    let _stats = show(&rig, "20ms");
    let wanted = "{50 %}   50+% -\n████\n▄▄▄\na   50 %███·········\n";
    wait_for(wanted, || rig.read("screenshot.txt") == wanted);
}

#[test]
fn what_a_field_gives_stays_text() {
    let rig = oled();
    put(&rig, "n", "1");
    put(
        &rig,
        "page",
        "text 1 1 <{file:n}>\nlabel 1 2 21 1 {file:n}\nhbar 1 3 9 {file:n}\n\
         digits 1 4 2 {file:n}\nbox 1 8 21 1",
    );
    let mut stats = show(&rig, "20ms");
    for (bytes, text, share, digits) in [
        ("a long line first", "a long line first", 0, "-"),
        ("a\rclear", "a", 0, "-"),
        ("\x1b[7mb\x1b[2J\x0cc\x1b]0;", "b c", 0, "-"),
        ("{host} \\n", "{host} \\n", 0, "-"),
        ("40%", "40%", 40, "40"),
        ("", "", 0, "-"),
    ] {
        put(&rig, "n", bytes);
        let digits = if text.is_empty() { String::new() } else { format!("digits 1 4 2 {digits}") };
        let lines = format!("text 1 1 <{text}>\nlabel 1 2 21 1 {text}\nhbar 1 3 9 {share}");
        expect_like(&rig, &format!("{lines}\n{digits}\nbox 1 8 21 1"));
    }
    stats.signal(Signal::SIGTERM);
    assert_eq!(stats.finish(), "");
    assert!(!rig.read("errors").contains("draw: "));
}

#[test]
fn what_lies_on_a_shape_stays_on_top_and_a_code_that_is_wrong_goes() {
    let rig = oled();
    put(&rig, "n", "20");
    put(&rig, "url", "http://a/");
    let page = |value: &str, code: &str| {
        format!("gauge 1 1 10 8 {value}\nstyle bold\nlabel 4 4 4 2 CPU\nstyle\n{code}")
    };
    put(&rig, "page", page("{file:n}", "qr 13 1 6 4 {file:url}"));
    let stats = show(&rig, "20ms");
    expect_like(&rig, &page("20", "qr 13 1 6 4 http://a/"));
    put(&rig, "url", "http://a/name/that/is/far/too/long/for/this/box");
    put(&rig, "n", "70");
    expect_like(&rig, &page("70", ""));
    wait_for("the cause", || stats.stderr().contains("page:5: this QR code needs"));
    put(&rig, "url", "http://b/");
    expect_like(&rig, &page("70", "qr 13 1 6 4 http://b/"));
    fs::remove_file(rig.scratch.path().join("url")).unwrap();
    expect_like(&rig, &page("70", ""));
    assert_eq!(stats.stderr().lines().count(), 1);
}

#[test]
fn a_mistake_is_refused_at_the_start_with_its_line() {
    let rig = Rig::unmounted(spec("VK204-25"));
    for (line, words) in [
        ("lable 1 1 4 1 x", "cannot start with \"lable\""),
        ("{host}", "cannot start with"),
        ("label 1 1 4 x", "HEIGHT must be a whole number"),
        ("label 1 1 {cpu} 1 x", "cannot give a place"),
        ("text 1 1 {cpus}", "the fields are"),
        ("text 1 1 {cpu", "end the field with }"),
        ("meter 1 1 4 1 {host}", "needs a number"),
        ("meter 1 1 4 1 {cpu}/8", "|max="),
        ("meter 1 1 4 1 {cpu} {mem}", "more than one VALUE"),
        ("meter 1 1 4 1 {history:cpu}", "put it in a `graph`"),
        ("style {file:x}", "{color:cpu}"),
        ("style purple", "is no style"),
        ("box 1 1 4 1 {file:x}", "takes no field"),
        ("image 1 1 4 1 {file:x}", "takes no field"),
        ("row 0 x", "ROW must be"),
    ] {
        put(&rig, "page", format!("# A page\r\n\r\n{line}\r\ntext 1 1 x\r\n"));
        let path = rig.scratch.path().join("page");
        let message = Process::lcdfs(&["stats", "--page", path.to_str().unwrap()]).failure(2);
        assert!(message.contains("/page:3: ") && message.contains(words), "{message}");
    }
    let rig = oled();
    assert!(show(&rig, "1h").failure(2).contains("page: No such file"));
    for (page, words) in [
        ("# nothing", "draws nothing"),
        ("style\nqr 1 1 2 2 {host}", "page:2: this QR code needs"),
        ("image 1 1 2 2 logo", "page:1: images/ has no"),
    ] {
        put(&rig, "page", page);
        let message = show(&rig, "1h").failure(2);
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn the_page_follows_its_file_however_that_is_saved() {
    let rig = Rig::mount("VK202-25");
    put(&rig, "page", "text 1 1 first\ntext 1 2 gone");
    let stats = show(&rig, "1h");
    rig.expect_glass(&["first", "gone"]);
    let saves = [
        "line > page",
        "line > new; mv new page",
        "mv page page~; line > page; rm page~",
        "rm page; line > page",
        "exec 3> page; line >&3",
        "mkdir a; line > a/real; ln -sf a/real page",
        "line > a/new; mv a/new a/real",
        "mv a old; mkdir a; line > a/real",
        "ln a/real other; line > other",
        r"{ printf '\xef\xbb\xbf# one\r\n\r\n  '; line | tr ' ' '\t' | sed 's/text/TEXT/; s/$/ \r/'; } > page",
        "line | iconv -t UTF-16 > page",
    ];
    for (number, save) in saves.iter().enumerate() {
        rig.bash(&format!("cd $SCRATCH; line() {{ echo text 1 1 save{number}; }}; {save}"));
        rig.expect_glass(&[&format!("save{number}")]);
    }
    put(&rig, "page", "text 1 1 half\nmeter 1 2 x");
    wait_for("the cause", || stats.stderr().contains("page:2: WIDTH must be"));
    rig.expect_glass(&["save10"]);
    put(&rig, "page", "text 1 1 mended");
    rig.expect_glass(&["mended"]);
}

#[test]
fn a_page_without_fields_never_wakes() {
    let rig = Rig::mount("VK202-25");
    put(&rig, "page", "text 1 1 still");
    let stats = show(&rig, "10ms");
    rig.expect_glass(&["still"]);
    let _clock = rig.run(&[
        LCDFS,
        "stats",
        "--every",
        "10ms",
        "--row",
        "{file:/proc/sys/kernel/random/uuid|width=9}",
    ]);
    rig.write("screens/stats/priority", "hidden");
    let wakes = || stats.memory("voluntary_ctxt_switches");
    let before = wakes();
    let mut seen = std::collections::BTreeSet::new();
    wait_for("thirty updates of another page", || {
        seen.extend(fs::read(rig.path("screens/stats-2/text")));
        seen.len() > 30
    });
    assert!(wakes() < before + 15, "{}", wakes() - before);
}

#[test]
fn saves_leave_no_threads_behind_and_need_no_spare_screen() {
    let rig = Rig::mount("VK204-25");
    let save = |number: usize| {
        put(&rig, &format!("n{number}"), format!("<{number}>"));
        put(&rig, "page", format!("text 1 1 {{file:n{number}}}"));
    };
    let expect = |number: usize| {
        wait_for("the page", || rig.read("screenshot.txt").starts_with(&format!("<{number}>")));
    };
    save(0);
    let stats = show(&rig, "20ms");
    expect(0);
    let threads = stats.memory("Threads");
    let make_screen =
        |number: &usize| fs::create_dir(rig.path(&format!("screens/{number}"))).is_ok();
    assert!((0..1000).take_while(make_screen).count() < 1000);
    for number in 1..4 {
        save(number);
        expect(number);
    }
    wait_for("the old threads to end", || stats.memory("Threads") <= threads);
}
