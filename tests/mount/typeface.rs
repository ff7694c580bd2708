//! The clients and the options of type, on displays that are sent pixels.

use std::fs;

use support::sim::Simulated;

use crate::rig::{LCDFS, Process, Rig, wait_for};
use crate::run::{expect_text, script};

const SERIF: &str = "/usr/share/fonts/truetype/noto/NotoSerif-Regular.ttf";

/// The cells whose top left pixel is lit, which only an inverse one has. All are looked at, since a
/// few would also match the noise with which an OLED powers up.
fn inverse_cells(display: &(impl Simulated + ?Sized)) -> Vec<(usize, usize)> {
    let cells = (0..8).flat_map(|row| (0..21).map(move |column| (column, row)));
    cells.filter(|&(column, row)| display.pixels(column, row).is_lit(0, 0)).collect()
}

fn oled(args: &[&str]) -> Rig {
    let mut rig = Rig::unmounted(crate::rig::spec("VK202-25"));
    rig.start_on("sim:ssd1306", args);
    rig
}

#[test]
fn run_passes_on_styles() {
    let rig = Rig::mount_any("ssd1306");
    let _program = rig.run(&[
        LCDFS,
        "run",
        "--",
        "sh",
        "-c",
        r"printf 'a\033[7mb\033[0;30;42mc\033[md'; exec sleep 99",
    ]);
    rig.expect("styles", |display| inverse_cells(display) == [(1, 0), (2, 0)]);
}

#[test]
fn run_and_menu_count_cells_as_the_mount_does() {
    let rig = oled(&["--size", "16x4"]);
    let lines = r"printf '北京ที่\033[7G|\nשָׁלוֹם'; exec sleep 99";
    let _program = script(&rig, &["--screen", "a"], lines);
    expect_text(&rig, "a", "北京ที่ ||שָׁלוֹם");
    let _menu = rig.run(&[LCDFS, "menu", "서울", "น้ำ", "一二三四五六七八"]);
    wait_for("the menu", || rig.read("screenshot.txt").trim_end() == ">서울\n น้ำ\n 一二三四五六七");
}

#[test]
fn run_spells_what_the_mount_spells() {
    let rig = oled(&[]);
    let _program = script(&rig, &["--screen", "a"], "echo 北京; exec sleep 99");
    expect_text(&rig, "a", "Bei Jing");
}

#[test]
fn a_menus_choice_is_inverse() {
    // A menu needs keys, though they may be away.
    let rig = Rig::mount_any_with("ssd1306", &["--keys", "/dev/input/by-id/absent-event"]);
    let _menu = rig.run(&[LCDFS, "menu", "One", "Two"]);
    let top_row = Vec::from_iter((0..21).map(|column| (column, 0)));
    rig.expect("a choice", |display| inverse_cells(display) == top_row);
}

#[test]
fn a_font_of_ones_own_is_drawn_and_a_wrong_one_refused() {
    let look = |args: &[&str]| {
        let rig = oled(args);
        rig.write("text", "Serif");
        fs::read(rig.path("screenshot.png")).unwrap()
    };
    assert_ne!(look(&["--size", "16x4"]), look(&["--size", "16x4", "--font", SERIF]));
    for (device, font, cause) in [
        ("sim:ssd1306", "/etc/passwd", "is not a TrueType or OpenType font"),
        ("sim:ssd1306", "/absent.ttf", "cannot read the font"),
        ("sim:hd44780", SERIF, "--font"),
    ] {
        let dir = tempfile::tempdir().unwrap();
        let mut mount =
            Process::lcdfs(&["mount", device, dir.path().to_str().unwrap(), "--font", font]);
        assert!(!mount.wait().success() && mount.stderr().contains(cause), "{}", mount.stderr());
    }
}
