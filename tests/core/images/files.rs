//! How the files fit in with screens, questions and options.

use lcdfs::internals::daemon::Preset;
use libc::{EACCES, O_RDONLY, O_WRONLY};
use support::{User, presets_in};

use super::*;
use crate::ms;

fn is_dark(lcd: &mut Lcd) -> bool {
    glass(lcd).concat().iter().all(|&pixel| pixel == BLACK)
}

#[test]
fn a_display_of_characters_has_none_of_the_files() {
    let mut lcd = mount("VK204-25");
    assert_eq!(lcd.try_write("image", "P1 1 1 0"), Err(libc::ENOTSUP));
    let files = [lcd.list("").unwrap(), lcd.list("info").unwrap()].concat();
    let added = ["image", "images", "screenshot.ppm", "width", "height", "colors"];
    assert!(files.iter().all(|file| !added.contains(&file.as_str())));
}

#[test]
fn the_picture_outlasts_the_text_and_goes_when_truncated() {
    let mut lcd = oled();
    let picture = draw(128, 64, |x, y| lit(y > 40 && x % 3 == 0));
    lcd.write("image", ppm(&picture));
    lcd.write("text", "words");
    let both = glass(&mut lcd);
    assert!(both[..8] != picture[..8] && both[8..] == picture[8..]);
    for (file, value) in [("draw", "clear\n"), ("text", "\n")] {
        lcd.write(file, value);
        assert!(glass(&mut lcd) == picture);
    }
    lcd.write("image", "");
    assert!(is_dark(&mut lcd));
}

#[test]
fn a_screen_with_a_picture_gets_its_turn_until_it_expires() {
    let mut lcd = oled();
    let picture = speckles(128, 64, 0);
    lcd.mkdir("screens", "art").unwrap();
    lcd.write("screens/art/expire", "3s");
    lcd.pass(ms(10_000));
    lcd.write("screens/art/image", ppm(&picture));
    lcd.pass(ms(2000));
    assert!(glass(&mut lcd) == picture && lcd.read("showing") == "art\n");
    lcd.pass(ms(1500));
    assert!(is_dark(&mut lcd));
}

#[test]
fn the_screenshots_have_the_size_that_stat_gives_and_show_the_glass() {
    for mut lcd in [oled(), panel()] {
        lcd.write("image", ppm(&draw(90, 50, |x, y| [2 * x as u8, 5 * y as u8, 99])));
        lcd.write("text", "Hello");
        for file in ["screenshot.png", "screenshot.ppm"] {
            let size = lcd.call(|core| core.resolve(file).map(|node| core.stat(node).0)).unwrap();
            assert_eq!(size, lcd.try_read(file).unwrap().len() as u64, "{file}");
        }
        let shown = glass(&mut lcd);
        let screenshot = lcd.try_read("screenshot.ppm").unwrap();
        let png = tool("pngtopnm", &lcd.try_read("screenshot.png").unwrap());
        assert_eq!(png == screenshot, lcd.read("info/colors") == "65536\n");
        lcd.write("text", "\n");
        lcd.write("image", screenshot);
        assert!(glass(&mut lcd) == shown);
    }
}

#[test]
fn poll_reports_a_new_picture_and_not_the_same_again() {
    let mut lcd = oled();
    let id = lcd.open("screenshot.ppm", O_RDONLY).unwrap();
    for (seed, is_news) in [(0, true), (0, false), (1, true)] {
        lcd.wait(|core| core.read(id, 0, 1, false)).unwrap();
        lcd.write("image", ppm(&speckles(128, 64, seed)));
        let events = lcd.call(|core| {
            let (node, user) = core.opening(id)?;
            core.poll(id, Some(core.fingerprint(node, user)))
        });
        assert_eq!(events.unwrap() & libc::POLLPRI != 0, is_news);
    }
}

#[test]
fn named_pictures_are_made_by_writing_and_removed_by_rm() {
    let mut lcd = oled();
    lcd.write("images/Logo.png", "P1 1 1 0");
    assert_eq!(lcd.try_write("images/bad", "no picture"), Err(libc::EINVAL));
    assert_eq!(lcd.try_write("images/two words", "P1 1 1 0"), Err(libc::EINVAL));
    assert_eq!(lcd.try_write("images/Logo.png", "no picture"), Err(libc::EINVAL));
    assert!(lcd.last_error().starts_with("images/Logo.png: "));
    assert_eq!(lcd.list("images").unwrap(), ["Logo.png"]);
    assert_eq!(lcd.try_read("images/Logo.png"), Err(EACCES));
    lcd.remove("images", "Logo.png").unwrap();
    assert!(lcd.list("images").unwrap().is_empty() && is_dark(&mut lcd));
}

#[test]
fn a_named_picture_changes_wherever_it_is_drawn() {
    let mut lcd = oled();
    lcd.write("images/cover", "P1 1 1 0");
    lcd.write("draw", "image 0px 0px 128px 64px cover\n");
    let look = |lcd: &mut Lcd| {
        let node = lcd.core.resolve("screenshot.ppm").unwrap();
        lcd.core.fingerprint(node, User::Owner)
    };
    let before = look(&mut lcd);
    let picture = speckles(128, 64, 0);
    lcd.write("images/cover", ppm(&picture));
    assert!(glass(&mut lcd) == picture && look(&mut lcd) != before);
    lcd.remove("images", "cover").unwrap();
    assert!(is_dark(&mut lcd));
}

#[test]
fn another_member_neither_sees_nor_changes_a_question() {
    let mut lcd = oled();
    let (asker, other) = (User::Member(1001), User::Member(1002));
    let secret = speckles(128, 64, 0);
    lcd.user = asker;
    lcd.mkdir("screens", "pin").unwrap();
    lcd.user = other;
    let early = lcd.open("screens/pin/image", O_WRONLY).unwrap();
    lcd.user = asker;
    lcd.open("screens/pin/hold", O_WRONLY).unwrap();
    lcd.write("screens/pin/priority", "input");
    let mut seen = Vec::new();
    for picture in [speckles(128, 64, 1), secret.clone()] {
        lcd.user = asker;
        lcd.write("screens/pin/image", ppm(&picture));
        lcd.user = other;
        seen.push(["screenshot.ppm", "screenshot.png"].map(|file| lcd.try_read(file).unwrap()));
    }
    assert!(seen[0] == seen[1]);
    assert_eq!(lcd.write_at(early, 0, "P1 1 1 0"), Err(EACCES));
    assert_eq!(lcd.try_write("screens/pin/image", ""), Err(EACCES));
    assert!(glass(&mut lcd) == secret);

    lcd.user = asker;
    lcd.write("screens/pin/image", "");
    lcd.write("images/sign", ppm(&secret));
    lcd.write("screens/pin/draw", "image 0px 0px 128px 64px sign\n");
    lcd.user = other;
    lcd.write("images/sign", "P1 1 1 0");
    assert!(glass(&mut lcd) == secret);
    lcd.remove("images", "sign").unwrap();
    assert!(glass(&mut lcd) == secret);
}

#[test]
fn a_config_file_names_a_picture() {
    let dir = tempfile::tempdir().unwrap();
    let path = dir.path().join("logo.png");
    let picture = speckles(128, 64, 0);
    std::fs::write(&path, tool("pnmtopng", &ppm(&picture))).unwrap();
    let presets = presets_in(&format!("[set]\nimage = {path:?}\nimages.Logo = {path:?}")).unwrap();
    let mut lcd = oled();
    lcd.call(|core| Preset::apply_all(&presets, core)).unwrap();
    assert!(glass(&mut lcd) == picture && lcd.list("images").unwrap() == ["Logo"]);
    std::fs::remove_file(&path).unwrap();
    let misfit = lcd.call(|core| Preset::apply_all(&presets, core)).unwrap_err();
    assert!(misfit.to_string().contains("logo.png\" cannot be read"), "{misfit}");
}
