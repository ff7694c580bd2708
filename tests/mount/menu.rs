//! `lcdfs menu`.

use std::io::Write;
use std::time::{Duration, Instant};

use nix::sys::signal::Signal;

use crate::lcdproc::{Client, serve};
use crate::rig::{LCDFS, Process, Rig, spec, wait_for};

fn menu(rig: &Rig, args: &[&str]) -> Process {
    rig.run(&[&[LCDFS, "menu"], args].concat())
}

fn piped(rig: &Rig, input: &[u8]) -> Process {
    let mut menu = menu(rig, &[]);
    // It may refuse the input before it has read it all.
    _ = menu.child.stdin.take().unwrap().write_all(input);
    menu
}

fn press(rig: &Rig, key: u8, rows: &[&str]) {
    rig.tap(key);
    rig.expect_glass(rows);
}

#[test]
fn the_choice_is_printed_and_its_keys_stay_private() {
    let rig = Rig::mount("VK204-25");
    rig.write("text", "before");
    let eavesdropper = rig.run(&["cat", "keys"]);
    let menu = menu(&rig, &["--prompt", "Power", "Reboot", "Halt"]);
    rig.expect_glass(&["Power", ">Reboot", " Halt"]);
    press(&rig, b'H', &["Power", " Reboot", ">Halt"]);
    rig.tap(b'E');
    assert_eq!(menu.finish(), "Halt\n");
    assert_eq!(rig.bash("ls screens"), "main\n");
    rig.expect_glass(&["before"]);
    rig.tap(b'Y');
    eavesdropper.wait_for_output("Y\n");
    assert_eq!(eavesdropper.stdout(), "Y\n");
}

#[test]
fn a_long_list_scrolls_and_says_where_the_user_is_on_the_twelve_key_pad() {
    let rig = Rig::mount("LK162-12");
    let menu = menu(&rig, &["one", "two", "three", "four", "five"]);
    rig.expect_glass(&[">one         1/5", " two"]);
    press(&rig, b'F', &[" four        5/5", ">five"]);
    press(&rig, b'B', &[">three       3/5", " four"]);
    press(&rig, b'H', &[" three       4/5", ">four"]);
    press(&rig, b'L', &[" four        5/5", ">five"]);
    press(&rig, b'H', &[">one         1/5", " two"]);
    rig.tap(b'G');
    assert_eq!(menu.finish(), "one\n");
}

#[test]
fn the_menu_starts_on_its_default() {
    let rig = Rig::mount("LK162-12");
    let refusal = menu(&rig, &["--default", "six", "one", "two"]).failure(2);
    assert!(refusal.contains("\"six\" is not among the items"));
    let menu = menu(&rig, &["--default", "Three ", "one", "two", "three", "four"]);
    rig.expect_glass(&[" two         3/4", ">three"]);
    rig.tap(b'G');
    assert_eq!(menu.finish(), "three\n");
}

#[test]
fn a_long_item_scrolls_to_its_end_while_it_is_chosen() {
    let rig = Rig::mount("LK162-12");
    let _menu = menu(&rig, &["0123456789abcdefg", "ABCDEFGHIJKLMNOPQ"]);
    rig.expect_glass(&[">23456789abcdefg", " ABCDEFGHIJKLMNO"]);
}

#[test]
fn lines_of_input_show_as_text_and_come_back_as_they_were() {
    let rig = Rig::mount("VK204-25");
    rig.write("keypad/map", "X Down\nY ENTER\nA help\n");
    let mut menu = piped(&rig, b"\xef\xbb\xbf\x1b[31mred\x1b[2J\r\n\r\nM\xfcller\r\n");
    rig.expect_glass(&[">red", " Müller"]);
    rig.tap(b'A');
    press(&rig, b'X', &[" red", ">Müller"]);
    rig.tap(b'Y');
    assert!(menu.wait().success());
    assert_eq!(menu.stdout(), "M\u{fffd}ller\n");
}

#[test]
fn every_client_shows_kana_as_a_write_to_text_does() {
    for (device, shown) in [("sim:CFA633", "ｶﾞｲﾄﾞ"), ("sim:ssd1306", "ｶﾞｲﾄﾞ"), ("sim:CFA635", "gaido")]
    {
        let mut rig = Rig::unmounted(spec("VK202-25"));
        let absent = rig.scratch.path().join("absent");
        rig.start_on(device, &["--keys", absent.to_str().unwrap()]);
        let expect = |shows: bool| {
            wait_for(device, || rig.read("screenshot.txt").contains(shown) == shows);
        };
        for command in [&["menu"][..], &["ask"], &["stats", "--row"]] {
            let client = rig.run(&[&[LCDFS], command, &["ガイド"]].concat());
            expect(true);
            drop(client);
            expect(false);
        }
        let (_server, port) = serve(&rig, &[]);
        let mut client = Client::connect(port);
        client.say("hello\nscreen_add s\nwidget_add s w string\nwidget_set s w 1 1 ガイド");
        expect(true);
        client.say("screen_del s");
        expect(false);
        client.say("menu_add_item {} a action ガイド\nmenu_goto a");
        expect(true);
    }
}

#[test]
fn the_display_comes_back_however_the_menu_ends() {
    let rig = Rig::mount("VK202-25");
    rig.write("text", "before");
    let cancelled = menu(&rig, &["a"]);
    rig.expect_glass(&[">a"]);
    press(&rig, b'A', &["before"]);
    assert_eq!((cancelled.stdout(), cancelled.failure(1)), (String::new(), String::new()));

    assert_eq!(menu(&rig, &["--timeout", "50ms", "a"]).failure(1), "");

    let mut first = menu(&rig, &["first"]);
    rig.expect_glass(&[">first"]);
    let mut second = menu(&rig, &["second"]);
    rig.expect_glass(&[">second"]);
    second.signal(Signal::SIGKILL);
    rig.expect_glass(&[">first"]);
    first.signal(Signal::SIGTERM);
    rig.expect_glass(&["before"]);
}

#[test]
fn a_menu_that_cannot_work_says_why() {
    let mut rig = Rig::mount("LK162-12");
    let elsewhere = rig.scratch.path().to_str().unwrap();
    assert!(menu(&rig, &["--dir", elsewhere, "a"]).failure(1).contains("no display is mounted"));
    assert!(piped(&rig, b"\n \n").failure(1).contains("nothing to choose from"));
    assert!(piped(&rig, &[b'x'; (1 << 20) + 1]).failure(1).contains("1 MiB"));
    rig.write("pins", "gpo");
    assert!(menu(&rig, &["a"]).failure(1).contains("write keypad to `pins`"));
    rig.write("pins", "keypad");

    let waiting = menu(&rig, &["a"]);
    rig.expect_glass(&[">a"]);
    rig.stop(Signal::SIGTERM);
    assert!(waiting.failure(1).contains("has been unmounted"));
}

#[test]
fn menus_and_questions_follow_each_other_without_the_page_between() {
    let rig = Rig::mount("VK204-25");
    rig.write("text", "@");
    rig.expect_glass(&["@"]);
    let script = format!("{LCDFS} menu a b; {LCDFS} ask --ok c; {LCDFS} menu d e");
    let follows_at_once = |rows| {
        rig.port.with(|display, _| display.record());
        let start = Instant::now();
        press(&rig, b'E', rows);
        let log = rig.port.with(|display, _| display.take_log());
        let page = log.iter().find(|logged| logged.bytes.contains(&b'@'));
        assert!(page.is_none_or(|page| page.at >= start + Duration::from_millis(300)));
        page.is_none()
    };
    // On a busy machine the next program may take over 0.3 s to start. Only then may the page show.
    wait_for("a round without the page", || {
        let shell = rig.run(&["bash", "-c", &script]);
        rig.expect_glass(&[">a", " b"]);
        let followed = [&["c"][..], &[">d", " e"]].map(follows_at_once);
        press(&rig, b'E', &["@"]);
        assert_eq!(shell.finish(), "a\nd\n");
        followed == [true; 2]
    });
}

const TREE: &str =
    "\u{feff}Power \r\n\tReboot\r\n\r\n\tSleep\r\n\t\t..\r\n\t\t1 h\r\nAbout\r\n..\r\n";

fn tree(rig: &Rig, args: &[&str]) -> Process {
    let mut menu = menu(rig, &[&["--tree"], args].concat());
    menu.child.stdin.take().unwrap().write_all(TREE.as_bytes()).unwrap();
    menu
}

#[test]
fn a_tree_is_walked_down_and_up_and_gives_the_path() {
    let rig = Rig::mount("VK204-25");
    let menu = tree(&rig, &["--prompt", "NAS"]);
    let top = ["NAS", ">Power →", " About", " .."];
    rig.expect_glass(&top);
    press(&rig, b'E', &["Power", ">Reboot", " Sleep →", " .."]);
    press(&rig, b'B', &["Power", " Reboot", " Sleep →", ">.."]);
    press(&rig, b'E', &top);
    press(&rig, b'E', &["Power", ">Reboot", " Sleep →", " .."]);
    rig.tap(b'H');
    for back in [b'A', b'E'] {
        press(&rig, b'E', &["Sleep", ">..", " 1 h"]);
        press(&rig, back, &["Power", " Reboot", ">Sleep →", " .."]);
    }
    press(&rig, b'E', &["Sleep", ">..", " 1 h"]);
    b"HE".iter().for_each(|&key| rig.tap(key));
    assert_eq!(menu.finish(), "Power\tSleep\t1 h\n");
}

#[test]
fn an_enter_from_before_a_submenu_showed_chooses_nothing_in_it() {
    let rig = Rig::mount("VK204-25");
    let menu = tree(&rig, &["--prompt", "NAS"]);
    rig.expect_glass(&["NAS", ">Power →", " About", " .."]);
    rig.write("keypad/press", "enter\nenter\n");
    rig.expect_glass(&["Power", ">Reboot", " Sleep →", " .."]);
    press(&rig, b'H', &["Power", " Reboot", ">Sleep →", " .."]);
    drop(menu);
}

#[test]
fn a_tree_starts_on_its_default_and_is_cancelled_at_its_top() {
    let rig = Rig::mount("LK162-12");
    for (levels_up, keys, printed) in [(0, "G", "6\n"), (2, "A", ""), (2, "FG", "")] {
        let mut menu = tree(&rig, &["--index", "--default", "power\tsleep\t1 h"]);
        rig.expect_glass(&[" ..", ">1 h"]);
        for above in
            &[[" Reboot      2/3", ">Sleep →"], [">Power →     1/3", " About"]][..levels_up]
        {
            press(&rig, b'A', above);
        }
        keys.bytes().for_each(|key| rig.tap(key));
        assert_eq!(menu.wait().code(), Some(printed.is_empty().into()));
        assert_eq!(menu.stdout(), printed);
        rig.expect_glass(&[]);
    }
    assert!(menu(&rig, &["--tree", " a", "b"]).failure(2).contains("line 2"));
}

#[test]
fn the_index_counts_every_line_and_tells_equal_items_apart() {
    let rig = Rig::mount("VK202-25");
    for input in [&b"a\n\na"[..], b"a\r\ra\r", b"\xff\xfea\0\n\0\n\0a\0"] {
        let mut menu = menu(&rig, &["--index"]);
        menu.child.stdin.take().unwrap().write_all(input).unwrap();
        rig.expect_glass(&[">a", " a"]);
        b"HE".iter().for_each(|&key| rig.tap(key));
        assert_eq!(menu.finish(), "3\n");
        rig.expect_glass(&[]);
    }
}
