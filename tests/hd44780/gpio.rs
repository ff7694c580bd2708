//! A module on bare GPIO lines.

use std::time::{Duration, Instant};

use support::sim::Simulated;
use support::sim::hd44780::Wired;
use support::{Bench, Cable, Hints, model_named};

use crate::rig::{REFRESH, ms};

const WIRING: &str = "rs=25,e=24,d4=23,d5=17,d6=18,d7=22";
const RS: u32 = 25;
const E: u32 = 24;
const DATA: [u32; 4] = [23, 17, 18, 22];

fn try_mount(columns: usize, model: &str, wiring: &str) -> Result<Bench<Wired>, String> {
    let hints = Hints { model: model_named(model), ..Hints::default() };
    let hints = hints.with("size", format!("{columns}x4")).with("wiring", wiring);
    let now = Instant::now();
    let mounted = Cable::to(Box::new(Wired::new(columns, 4, now)), now).mount(&hints, REFRESH);
    let mut lcd = mounted.map_err(|failure| failure.0.to_string())?;
    lcd.settle();
    Ok(lcd)
}

fn mount(columns: usize, more: &str) -> Bench<Wired> {
    try_mount(columns, "hd44780", &format!("{WIRING},{more}")).unwrap()
}

fn shown(lcd: &mut Bench<Wired>) -> String {
    lcd.glass().iter().map(|row| row.trim_end()).collect::<Vec<_>>().join("\n")
}

/// Microseconds from a write until its last byte has been executed.
fn time_for(lcd: &mut Bench<Wired>, text: &str) -> u128 {
    let start = lcd.now();
    lcd.write("text", text);
    lcd.pass_until(|lcd| lcd.display().glass().concat() == text);
    let time = lcd.now() - start;
    assert_eq!(lcd.display().counters().too_fast, 0);
    time.as_micros()
}

#[test]
fn the_wiring_is_taken_as_people_type_it() {
    let typed = " RS = GPIO25 + EN=24, db4=23 DB5=17,d6=18,d7=22,R/W=5,backlight=4\r";
    let mut lcd = try_mount(20, "hd44780", typed).unwrap();
    lcd.write("text", "1\n2\n3\n4");
    assert_eq!(shown(&mut lcd), "1\n2\n3\n4");
    assert!(lcd.display().controls().backlight);
}

#[test]
fn a_wrong_wiring_or_model_is_refused_with_its_cure() {
    let with = |more| format!("{WIRING},{more}");
    for (columns, model, wiring, wanted) in [
        (20, "hd44780", String::new(), "has no line for rs; give each pin's line"),
        (20, "hd44780", WIRING.replace(",d6=18", ""), "has no line for d6"),
        (20, "hd44780", with("light=24"), "gives line 24 two uses"),
        (20, "hd44780", with("e=3"), "cannot take e=3"),
        (20, "hd44780", with("light=4,light-low=3"), "cannot take light-low=3"),
        (20, "hd44780", with("d0=3"), "cannot take d0=3"),
        (20, "hd44780", with("slow=1s"), "from 100us to 10ms"),
        (20, "hd44780", with("mjkdz"), "cannot take mjkdz"),
        (40, "hd44780", with(""), "--wiring e2=LINE"),
        (40, "hd44780", with("e2=6,one-line"), "e2 is for a display of four rows"),
        (20, "", with(""), "give --model hd44780"),
        (20, "pi-plate", with(""), "give --model hd44780"),
        (20, "ssd1306", with(""), "give --model hd44780"),
        (20, "LK204-25", with(""), "give --model hd44780"),
    ] {
        let why = try_mount(columns, model, &wiring).err().expect(wanted);
        assert!(why.contains(wanted), "{why}");
    }
}

#[test]
fn a_light_is_switched_at_either_level_and_one_that_was_not_named_is_left_alone() {
    for (wiring, is_lit_high) in [("light=4", true), ("light-low=4", false)] {
        let mut lcd = mount(20, wiring);
        assert_eq!(lcd.display().controls().backlight, is_lit_high);
        lcd.write("backlight", "off");
        lcd.pass(REFRESH * 2);
        assert_eq!(lcd.display().controls().backlight, !is_lit_high);
    }
    let mut lcd = mount(20, "");
    assert!(!lcd.display().controls().backlight);
    assert_eq!(lcd.try_write("backlight", "on"), Err(libc::EOPNOTSUPP));
}

#[test]
fn a_frame_takes_the_data_sheets_time_unless_it_is_slowed() {
    let time = |columns: usize, more| time_for(&mut mount(columns, more), &"x".repeat(columns * 4));
    assert_eq!([time(20, ""), time(40, "e2=6")], [4961, 9985]);
    assert_eq!([time(20, "slow"), time(20, "slow=200us")], [88_540, 25_340]);
}

#[test]
fn a_frame_after_a_pause_is_as_quick_and_an_idle_display_is_sent_only_the_refresh() {
    let mut lcd = mount(20, "");
    lcd.pass(Duration::from_secs(10));
    // The turn that ends the frame has the first two nibbles of the healing too.
    assert_eq!(time_for(&mut lcd, &"x".repeat(80)), 4961 + 122);
    lcd.settle();
    let (calls, version) = (lcd.display().counters().bytes, lcd.display().glass_version());
    lcd.pass(Duration::from_secs(40));
    assert_eq!(lcd.display().counters().bytes, calls);
    lcd.pass(REFRESH);
    assert!(lcd.display().counters().bytes > calls);
    assert_eq!(lcd.display().glass_version(), version);
}

#[test]
fn of_two_controllers_only_one_shows_a_cursor_and_both_have_the_pictures() {
    let mut lcd = mount(40, "e2=6");
    lcd.write("cursor_style", "block");
    for (text, cursor) in [("é\n\n\nCafé", (5, 4)), ("é", (2, 1)), ("\n\nü", (2, 3)), ("", (1, 1))]
    {
        lcd.write("text", text);
        assert_eq!(shown(&mut lcd).trim_end(), text);
        assert_eq!((lcd.display().cursor(), lcd.display().controls().block), (cursor, true));
    }
}

/// Each step comes with the nanoseconds until the next.
fn play(display: &mut Wired, now: &mut Instant, steps: &[(&[(u32, bool)], u64)]) {
    for (levels, nanos) in steps {
        display.set_lines(*now, levels);
        *now += Duration::from_nanos(*nanos);
    }
}

/// The low four bits are the data, and the fifth is RS.
fn strobe_astray(lcd: &mut Bench<Wired>, bits: u8) {
    let lines = DATA.into_iter().chain([RS]).zip(0..);
    let levels: Vec<_> = lines.map(|(line, bit)| (line, bits >> bit & 1 != 0)).collect();
    let steps = [(&levels[..], 1000), (&[(E, true)], 1000), (&[(E, false)], 1000)];
    play(&mut lcd.cable.display, &mut lcd.cable.now, &steps);
}

#[test]
fn any_stray_nibble_is_healed_by_the_refresh() {
    for stray in 0..32 {
        let mut lcd = mount(40, "e2=6");
        lcd.write("text", "one\ntwo\nthrée\nfour");
        lcd.settle();
        strobe_astray(&mut lcd, stray);
        lcd.pass(REFRESH + ms(100));
        assert_eq!(shown(&mut lcd), "one\ntwo\nthrée\nfour", "{stray:#x}");
    }
}

/// Half a byte out, the ends of these read as a clear, a move home, a shift and other modes.
#[test]
fn a_change_after_a_pause_heals_any_stray_nibble_and_a_power_cut() {
    for (stray, end) in
        (0..=32).flat_map(|stray| ["0", "1", "2!", "3é", "\n "].map(|it| (stray, it)))
    {
        let mut lcd = mount(20, "");
        lcd.write("text", "one\ntwo\nthrée\nfour");
        lcd.settle();
        if stray == 32 {
            lcd.cable.display.power_cycle(lcd.cable.now);
        } else {
            strobe_astray(&mut lcd, stray);
        }
        lcd.pass(Duration::from_secs(4));
        let text = format!("one\ntwo\nthrée{end}");
        lcd.write("text", &text);
        lcd.pass(ms(30));
        assert_eq!(shown(&mut lcd).trim_end(), text.trim_end(), "{stray:#x}");
    }
}

#[test]
fn a_flood_after_a_pause_does_not_put_the_healing_off() {
    let mut lcd = mount(20, "");
    lcd.cable.display.power_cycle(lcd.cable.now);
    lcd.pass(Duration::from_secs(4));
    for frame in 0..60 {
        lcd.write("text", format!("still{}", ["a", "b", "c"][frame % 3].repeat(75)));
        lcd.pass(ms(1));
    }
    assert!(lcd.display().glass()[0].starts_with("still"));
}

#[test]
fn the_simulator_counts_each_breach_of_the_timing_and_each_line_that_is_not_its_own() {
    let (up, down, rs, data) = (&[(E, true)], &[(E, false)], &[(RS, true)], &[(DATA[0], true)]);
    let wrongs = |steps: &[(&[(u32, bool)], u64)]| {
        let mut display = Wired::new(20, 4, Instant::now());
        play(&mut display, &mut (Instant::now() + ms(50)), steps);
        (display.counters().too_fast, display.counters().harmful)
    };
    assert_eq!(wrongs(&[(rs, 60), (up, 255), (data, 195), (down, 0)]), (0, 0));
    assert_eq!(wrongs(&[(rs, 59), (up, 450), (down, 0)]), (1, 0));
    assert_eq!(wrongs(&[(up, 449), (down, 0)]), (1, 0));
    assert_eq!(wrongs(&[(up, 450), (data, 194), (down, 0)]), (1, 0));
    assert_eq!(wrongs(&[(up, 450), (down, 0), (data, 0)]), (1, 0));
    assert_eq!(wrongs(&[(up, 450), (down, 549), (up, 0)]), (1, 0));
    assert_eq!(wrongs(&[(up, 450), (down, 50_000), (up, 450), (down, 0)]), (1, 0));
    assert_eq!(wrongs(&[(&[(5, true), (6, false), (40, true)], 0)]), (0, 3));
}
