//! Drawing that is much work goes in turns, with other calls between them.

use libc::{EINVAL, O_WRONLY};
use support::sim::Simulated;
use support::{Bench, Outcome};

use crate::{mount, ms};

type Lcd = Bench<dyn Simulated>;

fn glass(lcd: &mut Lcd) -> Vec<Vec<[u8; 3]>> {
    lcd.settle();
    lcd.display().rgb().unwrap()
}

fn codes(count: usize) -> String {
    (0..count).map(|number| format!("qr 1 1 11 8 {number}\n")).collect()
}

#[test]
fn a_long_write_lets_others_in_and_ends_with_all_its_lines_drawn() {
    let mut lcd = mount("ssd1306");
    let id = lcd.open("draw", O_WRONLY).unwrap();
    let lines = codes(400) + "text 13 1 end\n";
    let written = lcd.call(|core| core.write(id, 0, lines.as_bytes())).unwrap();
    let Outcome::Pending(ticket) = written.outcome() else { panic!("it took one turn") };
    assert_eq!(written.count, lines.len());
    lcd.write("draw", "text 13 1 another\n");
    assert_eq!(lcd.result(ticket), None);
    lcd.pass(ms(200));
    assert_eq!(lcd.result(ticket), Some(Ok(Vec::new())));

    let mut expected = mount("ssd1306");
    expected.write("draw", "qr 1 1 11 8 399\ntext 13 1 endther\n");
    assert!(glass(&mut lcd) == glass(&mut expected));
}

#[test]
fn a_late_line_of_a_long_write_is_still_refused_and_a_preset_is_whole() {
    let mut lcd = mount("ssd1306");
    assert_eq!(lcd.try_write("draw", codes(200) + "nonsense\n"), Err(EINVAL));
    assert!(lcd.last_error().contains("nonsense"));
    lcd.call(|core| core.preset("draw", codes(200) + "text 13 1 end\n")).unwrap();
    assert!(lcd.read("text").contains("end"));
}

#[test]
fn many_large_pictures_are_drawn_again_over_several_turns_without_flicker_and_fsync_waits() {
    let mut lcd = mount("fb");
    let (red, blue) = ([255, 0, 0], [0, 0, 255]);
    lcd.write("images/a", "P3 1 1 1  1 0 0\n");
    let line = |step| format!("image 0px 0px {0}px {0}px a\n", 320 - 4 * step);
    lcd.write("draw", (0..20).map(line).collect::<String>());
    let square = |lcd: &Lcd| -> Vec<[u8; 3]> {
        lcd.display().rgb().unwrap().iter().flat_map(|row| row[..320].to_vec()).collect()
    };
    lcd.settle();
    assert!(square(&lcd).iter().all(|&pixel| pixel == red));

    // A framebuffer rests after a frame, and would miss the first turns.
    lcd.pass(ms(10));
    lcd.write("images/a", "P3 1 1 1  0 0 1\n");
    let id = lcd.open("draw", O_WRONLY).unwrap();
    let Outcome::Pending(sync) = lcd.call(|core| core.fsync(id)).unwrap() else { panic!() };
    let mut was_mixed = false;
    lcd.pass_until(|lcd| {
        let square = square(lcd);
        assert!(square.iter().all(|&pixel| pixel == red || pixel == blue));
        // The wire goes from the top down, so only drawing leaves a row half done.
        was_mixed |= square[..320].contains(&red) && square[..320].contains(&blue);
        lcd.result(sync).is_some_and(|result| result.is_ok())
    });
    assert!(was_mixed);
    assert!(square(&lcd).iter().all(|&pixel| pixel == blue));
}

#[test]
fn shapes_that_are_cleared_before_their_turn_leave_nothing() {
    let mut lcd = mount("fb");
    let blank = glass(&mut lcd);
    lcd.write("images/a", "P3 1 1 1  1 0 0\n");
    let line = |step| format!("image 0px 0px {0}px {0}px a\n", 320 - step);
    lcd.write("draw", (0..100).map(line).collect::<String>());
    lcd.pass_until(|lcd| lcd.display().rgb().unwrap() != blank);
    lcd.write("draw", "clear\n");
    assert!(glass(&mut lcd) == blank);
}
