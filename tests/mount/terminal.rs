//! Programs that use the terminal of `lcdfs run`. tmux says what they should show.

use std::fs;

use nix::sys::signal::Signal;
use support::sim::Spec;

use crate::rig::{LCDFS, PATIENCE, Process, Rig, spec};
use crate::run::{expect_text, script};
use crate::tmux::Tmux;

/// One line of shell, run on a display and in a tmux of the same size.
struct Pair {
    program: Process,
    tmux: Tmux,
    rig: Rig,
}

impl Pair {
    fn start(rig: Rig, locale: &str, line: &str) -> Pair {
        let line = format!("cd {}; {line}", rig.scratch.path().display());
        let program = script(&rig, &[], &format!("export LC_ALL={locale}; {line}"));
        let [columns, rows] = ["info/columns", "info/rows"].map(|file| rig.read(file));
        // tmux would give the line-drawing set back as letters.
        let line = format!("export LC_ALL=C.UTF-8 NCURSES_NO_UTF8_ACS=1; {line}");
        let tmux = Tmux::of_size(columns.trim(), rows.trim(), &["sh", "-c", &line]);
        Pair { program, tmux, rig }
    }

    /// Presses a key on both, by its name in tmux.
    fn press(&self, key: &str) {
        let name = if key.len() == 1 { key.to_owned() } else { key.to_lowercase() };
        self.rig.write("keypad/press", name);
        self.tmux.run(&["send-keys", key]);
    }

    /// Waits until both show the same, with `sign` in it.
    #[track_caller]
    fn expect(&self, sign: &str) {
        self.expect_alike(sign, str::to_owned);
    }

    #[track_caller]
    fn expect_alike(&self, sign: &str, essence: fn(&str) -> String) {
        let start = std::time::Instant::now();
        loop {
            let ours = fs::read_to_string(self.rig.path("screens/run/text")).unwrap_or_default();
            let theirs = self.tmux.screen();
            if ours.contains(sign) && essence(&ours) == essence(&theirs) {
                return;
            }
            let errors = self.program.stderr();
            assert!(start.elapsed() < PATIENCE, "{sign}: ours\n{ours}tmux's\n{theirs}{errors}");
        }
    }
}

/// A keypad's display with more rows than any has, since `dialog` and `top` need them.
fn tall() -> Rig {
    Rig::mount_with(Spec { rows: 8, ..spec("VK204-25") }, &["--size", "20x8"])
}

#[test]
fn watch_shows_each_change() {
    let pair = Pair::start(Rig::mount("VK204-25"), "C.UTF-8", "exec watch -t -n 0.1 cat n");
    for text in [
        "load 10 of all disks",
        "load 9 of all disks",
        "load 10 of all disks",
        "first of the rows\nsecond among them\nthird, and long\nfourth at the end",
        "second among them\nthird, and long\nfourth at the end\nfifth",
        "none\nsecond among them\nthird, and long\nfourth at the end",
        "a line that is too long for a row\n2\n3\n4\n5",
        "Grüße 🔔 to all",
    ] {
        fs::write(pair.rig.scratch.path().join("n"), text).unwrap();
        // A wide character has a blank for its second cell.
        let sign: String = text.lines().next().unwrap().chars().take(18).collect();
        let sign = sign.replace('🔔', "🔔 ");
        pair.expect_alike(&sign, |text| text.replace("🔔  ", "🔔 "));
    }
}

#[test]
fn watch_lays_out_its_heading_for_the_display() {
    let rig = Rig::mount_with(Spec { columns: 40, ..spec("VK202-25") }, &["--size", "40x4"]);
    let pair = Pair::start(rig, "C.UTF-8", "exec watch -n 0.1 seq 9");
    pair.expect("\n\n1\n2\n");
}

#[test]
fn top_shows_its_table() {
    let pair = Pair::start(tall(), "C.UTF-8", "HOME=$PWD exec top -d 0.2 -p 1");
    pair.expect_alike("PID USER", |text| text.replace(|c| matches!(c, '0'..='9' | ' '), ""));
}

#[test]
fn dialog_draws_its_boxes_and_takes_the_keys() {
    let line = "dialog --no-shadow --yesno 'Erase the disk?' 6 20; no=$?
        word=$(dialog --stdout --no-shadow --no-cancel --inputbox Name 8 20 lcd)
        more=$(dialog --no-shadow --no-cancel --inputbox More 8 20 3>&1 1>&2 2>&3)
        clear; echo got $no $word $more; exec sleep 99";
    for locale in ["C", "C.UTF-8"] {
        let pair = Pair::start(tall(), locale, line);
        pair.expect("│ Erase the disk?  │");
        pair.press("Right");
        pair.press("Enter");
        pair.expect("lcd");
        pair.press("Left");
        pair.press("X");
        pair.expect("lcXd");
        pair.press("Enter");
        pair.expect("More");
        pair.press("Y");
        pair.press("Enter");
        pair.expect("got 1 lcXd Y");
    }
}

#[test]
fn a_curses_list_has_its_box_and_scrolls_both_ways() {
    let line =
        concat!("exec python3 ", env!("CARGO_MANIFEST_DIR"), "/tests/mount/terminal_list.py");
    for (rig, locale) in [(Rig::mount("VK204-25"), "C"), (tall(), "C.UTF-8")] {
        let pair = Pair::start(rig, locale, line);
        pair.expect("┌─ 0───────────────┐\n│>0 of the list    │");
        // The bell and the flash leave nothing behind.
        pair.press("Left");
        let steps = (1..10).map(|to| ("Down", to)).chain((0..9).rev().map(|to| ("Up", to)));
        for (key, chosen) in steps {
            pair.press(key);
            pair.expect(&format!("┌─{chosen:2}─"));
        }
    }
}

#[test]
fn each_capability_does_what_it_does_in_tmux() {
    for steps in [
        "tput cup 0 1; tput dch 2; tput cup 1 1; tput ich 2",
        "tput cup 0 1; tput smir; printf in; tput rmir; printf X",
        "tput cup 1 0; tput il1; tput cup 0 0; tput dl1",
        "tput csr 1 2; tput cup 2 0; tput ind",
        "tput csr 1 3; tput cup 1 0; tput ri",
        "tput csr 1 3; tput cup 3 0; echo log",
        "tput cup 1 2; tput el1; tput cup 2 1; tput ed",
        "tput tbc; tput cup 0 5; tput hts; tput home; tput ht; printf tab",
        "tput sc; tput cup 0 9; printf far; tput rc; printf near",
        "tput setaf 1; tput bold; printf red; tput sgr0; tput bel; tput flash; tput civis",
    ] {
        let line = format!(
            r"printf 'aaaa\nbbbb\ncccc\ndddd'; {steps}; tput cup 0 19; printf '$'; exec sleep 99"
        );
        Pair::start(Rig::mount("VK204-25"), "C", &line).expect("$");
    }
}

/// Each case is a script, and what it leaves on a display of 20×4.
fn expect_pages(options: &[&str], cases: &[(&str, &str)]) {
    let rig = Rig::mount("VK204-25");
    let rest = if options.is_empty() { "; exec sleep 99" } else { "" };
    for (line, page) in cases {
        let program = script(&rig, options, &format!("{line}{rest}"));
        expect_text(&rig, "run", page);
        assert_eq!(program.stderr(), "");
    }
}

#[test]
fn a_script_can_use_tput() {
    let cases = [
        ("printf 'Left: '; tput sc; for n in 3 2 1; do tput rc; printf $n; done", "Left: 1"),
        (r"printf 'Left: \033[s3\033[u2'", "Left: 2"),
        ("tput initc 1 0 0 0; tput oc; echo face", "face"),
        (r"tput smacs; printf lq0+; tput rmacs; printf 'l\033(0x\033(Bx'", "┌─█→l│x"),
        ("tput rmam; echo 0123456789abcdefghijkl; echo next", "0123456789abcdefghil|next"),
        (r#"echo "$(tput cols) by $(tput lines)""#, "20 by 4"),
        (r#"echo | echo "$(tput cols 2>/dev/null)""#, "20"),
    ];
    expect_pages(&[], &cases);
    expect_pages(&["--every", "1h"], &cases);
    let report = r#"bash -c 'stty -icanon; printf ab; tput u7; read -rd R at; echo "${at#??}"'"#;
    expect_pages(
        &[],
        &[
            ("echo old; tput reset; echo hello", "hello"),
            (r#"echo "$(stty size)""#, "4 20"),
            (r#"bash -c '/bin/true; echo $COLUMNS $LINES'"#, "20 4"),
            (report, "ab1;3"),
        ],
    );
}

#[test]
fn lines_are_laid_out_as_in_text() {
    let rig = Rig::mount("VK204-25");
    rig.write("chars/京", "1 2 3 4 5 6 7 8");
    for text in [
        &b"1\n2\n3\n4\n"[..],
        b"1\n2\n3\n4\n5\n\x1b[m",
        b"1\n2\n3\n4\n\x1b[2Ax\x1b[K",
        b"1\n2\n3\n4\n\x1b[J\x1b[Hx\n",
        b"0123456789abcdefghij\nnext\r\n0123456789abcdefghijk\n",
        b"old\nold\x0cnew\tab\x08c\x00\x06 caf\xe9\n",
        "🔔 Mu\u{308}ller 👨\u{200d}👩 ガス 北京 to the end\n".as_bytes(),
    ] {
        rig.write("text", text);
        fs::write(rig.scratch.path().join("text"), text).unwrap();
        let page = rig.read("text").trim_end().replace('\n', "|");
        // With --every, what has scrolled away shows first.
        let first_page = if page == "2|3|4|5" { "1|2|3|4" } else { &page };
        for (options, line, page) in [
            (&[][..], "cat text; exec sleep 99", &*page),
            (&["--every=1h"], "cat text", first_page),
        ] {
            let _program = script(&rig, options, line);
            expect_text(&rig, "run", page);
        }
    }
}

#[test]
fn after_a_clear_the_old_text_stays_until_the_new_has_come_or_a_second_has_passed() {
    let rig = Rig::mount("VK202-25");
    let line =
        r"echo old; echo below; read key; clear; while :; do printf 'new\r'; sleep 0.1; done";
    let _program = script(&rig, &[], line);
    rig.expect_glass(&["old", "below"]);
    rig.tap(b'A');
    rig.expect_glass(&["new", "below"]);
    rig.expect_glass(&["new"]);
}

#[test]
fn the_size_follows_the_display() {
    let mut rig = Rig::mount_with(spec("VK204-25"), &["--size", "16x2"]);
    let _curses = script(&rig, &[], "watch -t -n 0.1 seq 9");
    let line = r#"while :; do clear; echo "$(tput cols)"; sleep 0.1; done"#;
    let _script = script(&rig, &["--screen", "script"], line);
    expect_text(&rig, "run", "1|2");
    expect_text(&rig, "script", "16");
    rig.stop(Signal::SIGTERM);
    rig.start(&[]);
    expect_text(&rig, "run", "1|2|3|4");
    expect_text(&rig, "script", "20");
}

#[test]
fn the_terminal_that_lcdfs_runs_in_gets_the_errors_but_does_not_lend_its_size() {
    let rig = Rig::mount("VK204-25");
    let start = |options: &str, rest: &str| {
        let outer = format!(r#"{LCDFS} run --dir "$0" {options} bash -c "$1"; sleep 99"#);
        let inner = format!(r#"echo aside >&2; /bin/true; echo "$(tput cols)"; {rest}"#);
        let tmux = Tmux::start(&["sh", "-c", &outer, rig.dir.to_str().unwrap(), &inner]);
        tmux.expect("aside");
        tmux
    };
    let tmux = start("", "read key; echo last words >&2");
    rig.expect_glass(&["20"]);
    rig.tap(b'A');
    tmux.expect("last words");

    let _tmux = start("--every=1h --screen=again", "true");
    expect_text(&rig, "again", "20");
}
