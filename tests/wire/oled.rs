//! The OLEDs: their time on the bus, their pixels, and how they heal.

use std::time::{Duration, Instant};

use support::sim::oled::{Oled, OledSpec, Status};
use support::sim::{self, Simulated, transaction_time};
use support::{Bench, Cable, fit, hints_for};

use support::workloads::{self, Dice};

const MODELS: [&str; 3] = ["ssd1306", "ssd1306-32", "sh1106"];
/// With each controller's own commands.
const ALL_MODELS: [&str; 7] =
    ["ssd1306", "ssd1306-32", "ssd1306:72x40", "ssd1309", "sh1106", "sh1107", "sh1107:128x128"];
const REFRESH: Duration = Duration::from_secs(60);
const SAMPLE: &str = "Grüße, 21°C ┌─┐██\nПривет ▁▃▅▇";

type Options = &'static [(&'static str, &'static str)];

fn cable(model: &'static str) -> Cable<Oled> {
    let now = Instant::now();
    let name = sim::find(model).unwrap().model;
    let mut oled = Oled::new(OledSpec::named(name).unwrap(), now);
    fit(&mut oled, &hints_for(&sim::find(model).unwrap()));
    Cable::to(Box::new(oled), now)
}

fn try_mount(cable: Cable<Oled>, model: &str, options: Options) -> Result<Bench<Oled>, String> {
    let mut variant = sim::find(model).unwrap();
    variant.options.extend(options);
    let mut lcd = cable.mount(&hints_for(&variant), REFRESH).map_err(|no| no.0.to_string())?;
    lcd.settle();
    Ok(lcd)
}

fn mount(model: &'static str, options: Options) -> Bench<Oled> {
    try_mount(cable(model), model, options).unwrap()
}

fn show(lcd: &mut Bench<Oled>, file: &str, value: &str) -> Vec<Vec<bool>> {
    lcd.write(file, value);
    lcd.settle();
    lcd.display().image()
}

fn await_refresh(lcd: &mut Bench<Oled>) {
    lcd.pass(REFRESH);
    lcd.settle();
}

/// Sends commands past lcdfs, as another program or noise would.
fn upset(cable: &mut Cable<Oled>, commands: &[u8]) {
    assert!(cable.display.i2c_write(cable.now, 0x3c, &[&[0], commands].concat()));
    cable.now += Duration::from_millis(500);
    cable.display.advance(cable.now);
}

fn lit_columns(row: &[bool]) -> Vec<usize> {
    (0..row.len()).filter(|&x| row[x]).collect()
}

#[test]
fn the_text_workloads_take_under_a_quarter_of_the_time_of_whole_frames() {
    let mean = |workload: &workloads::Workload| {
        let (mut lcd, frames) = (mount("ssd1306", &[]), workload.frames());
        let mut start = None;
        for frame in &frames {
            lcd.write("text", workloads::text(frame));
            let glass = lcd.glass();
            assert!(
                frame.iter().zip(&glass).all(|(row, shown)| shown.starts_with(row)),
                "{glass:?}"
            );
            start.get_or_insert(lcd.display().counters().bus_time);
        }
        (lcd.display().counters().bus_time - start.unwrap()) / (frames.len() as u32 - 1)
    };
    let means: Vec<Duration> = workloads::ALL[..6].iter().map(mean).collect();
    let micros: Vec<u128> = means.iter().map(Duration::as_micros).collect();
    assert_eq!(micros, [1209, 8884, 11_720, 11_092, 28_396, 41_043]);
    assert!(means.iter().sum::<Duration>() < 6 * transaction_time(100_000, 1 + 1024) / 4);
}

#[test]
fn only_the_columns_that_changed_are_sent() {
    for (model, column) in [("ssd1306", 0x0a), ("sh1106", 0x0c)] {
        let mut lcd = mount(model, &[]);
        show(&mut lcd, "draw", "hbar 1 2 4 9px\n");
        let before = lcd.display().counters().bytes;
        lcd.cable.writes.clear();
        show(&mut lcd, "draw", "hbar 1 2 4 10px\n");
        assert_eq!(lcd.cable.writes, [vec![0x00, 0xb1, column, 0x10], vec![0x40, 0x7f]]);
        show(&mut lcd, "draw", "hbar 1 2 4 10px\n");
        lcd.pass(REFRESH - Duration::from_secs(1));
        assert_eq!(lcd.display().counters().bytes, before + 6, "the same again, and idleness");
    }
}

/// Lets time pass until a refresh has begun.
fn begin_refresh(lcd: &mut Bench<Oled>) {
    let idle = lcd.display().counters().bytes;
    lcd.pass_until(|lcd| lcd.display().counters().bytes > idle);
}

#[test]
fn a_change_overtakes_the_refresh() {
    let mut lcd = mount("ssd1306", &[]);
    begin_refresh(&mut lcd);
    let start = lcd.now();
    lcd.write("text", "\n\n\n\n\n\na\nb");
    lcd.pass_until(|lcd| lcd.display().glass()[6..].concat().replace(' ', "") == "ab");
    // The modes and one page may be on the bus, of the eight that take 100 ms.
    assert!(lcd.now() - start < Duration::from_millis(25), "{:?}", lcd.now() - start);
}

#[test]
fn a_flood_starves_neither_a_row_nor_the_refresh() {
    let mut lcd = mount("ssd1306", &[]);
    upset(&mut lcd.cable, &[0xb4, 0x00, 0x10]);
    assert!(lcd.cable.display.i2c_write(lcd.cable.now, 0x3c, b"\x40rubbish"));
    lcd.pass(Duration::from_secs(1));
    begin_refresh(&mut lcd);
    for frame in 0..250 {
        let row = format!("{frame:03}").repeat(7);
        lcd.write("text", format!("{row}\n{row}\n\n\n\n\n\nlast"));
        lcd.pass(Duration::from_millis(1));
        if lcd.display().glass()[4].trim().is_empty()
            && lcd.display().glass()[7].starts_with("last")
        {
            assert!(frame > 0, "there was no rubbish");
            return;
        }
    }
    panic!("{:?}", lcd.display().glass());
}

#[test]
fn the_noise_in_the_ram_at_power_up_never_shows() {
    for model in ALL_MODELS {
        let hints = hints_for(&sim::find(model).unwrap());
        let mut lcd = cable(model).mount(&hints, REFRESH).ok().unwrap();
        lcd.write("backlight", "on");
        for _ in 0..2 {
            lcd.pass_until(|lcd| lcd.display().controls().backlight);
            assert!(!lcd.display().image().concat().contains(&true), "{model}");
            lcd.cable.display.power_cycle(lcd.cable.now);
        }
    }
}

/// What other programs leave behind. Each spoils the picture on the controllers that have it.
const STATES: &[&[u8]] = &[
    &[0xae],
    &[0xa7],
    &[0xa5],
    &[0x5b],
    &[0xd3, 9],
    &[0xa8, 15],
    &[0xda, 0x32],
    &[0xda, 0x02],
    &[0xa0, 0xc0],
    &[0x81, 0xff],
    &[0x8d, 0x10],
    &[0xad, 0x8a],
    &[0xe0],
    &[0xad, 0x00],
    &[0xfd, 0x16],
    &[0xdc, 5],
    &[0x21],
    &[0xd6, 1],
    &[0x23, 0x30],
    &[0x20, 1],
    &[0x20, 0, 0x21, 40, 50, 0x22, 2, 3],
    &[0x27, 0, 0, 7, 7, 0, 0xff, 0x2f],
    &[0xa3, 8, 24, 0x29, 0, 0, 7, 7, 1, 0x2f],
    // These are cut short.
    &[0x81],
    &[0x8d],
    &[0xad],
    &[0xa8],
    &[0x20, 0, 0x21],
    &[0x26],
];

/// The states above, and then random bytes.
fn states() -> impl Iterator<Item = Vec<u8>> {
    let mut dice = Dice(7);
    let random = (0..20).map(move |_| (0..60).map(|_| dice.below(256) as u8).collect());
    STATES.iter().map(|state| state.to_vec()).chain(random)
}

#[test]
fn it_starts_from_any_state_of_the_controller() {
    for model in ALL_MODELS {
        let mut lcd = mount(model, &[]);
        let wanted = (show(&mut lcd, "text", SAMPLE), lcd.display().controls());
        for state in states() {
            upset(&mut lcd.cable, &state);
            lcd = try_mount(lcd.cable, model, &[]).unwrap();
            let found = (show(&mut lcd, "text", SAMPLE), lcd.display().controls());
            assert!(
                found == wanted && lcd.display().next_deadline().is_none(),
                "{model} {state:x?}"
            );
        }
    }
}

#[test]
fn rubbish_heals_unasked_by_the_next_refresh() {
    for model in ALL_MODELS {
        let mut lcd = mount(model, &[]);
        lcd.write("brightness", "99");
        let wanted = (show(&mut lcd, "text", SAMPLE), lcd.display().controls());
        for state in states() {
            upset(&mut lcd.cable, &state);
            assert!(lcd.cable.display.i2c_write(lcd.cable.now, 0x3c, b"\x40rubbish"));
            await_refresh(&mut lcd);
            let found = (lcd.display().image(), lcd.display().controls());
            assert!(found == wanted, "{model} {state:x?}");
        }
        let version = lcd.display().glass_version();
        lcd.unplug();
        lcd.replug();
        await_refresh(&mut lcd);
        assert_eq!(lcd.display().glass_version(), version, "a healthy {model} flickered");
    }
}

#[test]
fn an_sh1106_has_its_converter_set_only_while_it_sleeps() {
    let mut lcd = mount("sh1106", &[]);
    let wanted = show(&mut lcd, "text", SAMPLE);
    await_refresh(&mut lcd);
    upset(&mut lcd.cable, &[0xae, 0xad, 0x8a]);
    await_refresh(&mut lcd);
    assert!(lcd.display().image() == wanted);
    assert_eq!(lcd.display().counters().harmful, 0);
}

#[test]
fn a_clone_whose_status_is_of_no_use_is_soon_not_asked_and_still_heals() {
    for status in [Status::Unacknowledged, Status::Fixed(0xff)] {
        let mut cable = cable("ssd1306");
        cable.display.status = status;
        let mut lcd = try_mount(cable, "ssd1306", &[]).unwrap();
        let tick = |lcd: &mut Bench<Oled>, second: u32| {
            lcd.pass(Duration::from_secs(1));
            let before = lcd.display().counters().bus_time;
            show(lcd, "text", &second.to_string());
            assert_eq!(lcd.glass()[0].trim_end(), second.to_string());
            lcd.display().counters().bus_time - before
        };
        tick(&mut lcd, 0);
        let times = Vec::from_iter((1..9).map(|second| tick(&mut lcd, second)));
        assert!(times.iter().all(|time| time.as_millis() < 2), "{status:?} {times:?}");
        lcd.cable.display.power_cycle(lcd.cable.now);
        lcd.pass(Duration::from_secs(3));
        tick(&mut lcd, 9);
        assert!(lcd.display().controls().backlight && lcd.log.is_empty(), "{status:?}");
    }
}

#[test]
fn an_sh1106_taken_for_an_ssd1306_loses_two_columns_and_has_a_stripe() {
    let bar = |model| {
        let mut lcd = try_mount(cable("sh1106"), model, &[]).unwrap();
        show(&mut lcd, "draw", "hbar 1 1 21 10px\n")
    };
    let (right, wrong) = (bar("sh1106"), bar("ssd1306"));
    assert_eq!(lit_columns(&right[0]), Vec::from_iter(1..11));
    assert_eq!(lit_columns(&wrong[0][..126]), Vec::from_iter(0..9));
    let has_stripe = |image: &[Vec<bool>]| image.iter().any(|row| row[126] || row[127]);
    assert!(has_stripe(&wrong) && !has_stripe(&right));
}

#[test]
fn the_log_names_the_controller_that_a_panel_seems_to_have() {
    for real in MODELS {
        for named in ["ssd1306", "sh1106"] {
            let log = try_mount(cable(real), named, &[]).unwrap().log.concat();
            let own = real.trim_end_matches("-32");
            assert_eq!(log.is_empty(), own == named, "{log}");
            assert!(log.is_empty() || log.contains(&format!("--model {own}")), "{log}");
        }
    }
}

#[test]
fn it_is_dim_by_default_and_stays_asleep_through_refreshes() {
    for model in ALL_MODELS {
        let mut lcd = mount(model, &[]);
        assert_eq!(lcd.read("brightness"), "64\n");
        assert_eq!(lcd.display().controls().brightness, Some(64));
        let awake = show(&mut lcd, "text", SAMPLE);
        for (file, asleep, again) in
            [("idle_timeout", "1s", "0"), ("backlight", "off", "on"), ("brightness", "0", "9")]
        {
            lcd.write(file, asleep);
            lcd.pass(Duration::from_secs(2));
            let version = lcd.display().glass_version();
            await_refresh(&mut lcd);
            assert!(!lcd.display().controls().backlight, "{file}");
            assert_eq!(lcd.display().glass_version(), version, "{file}");
            assert!(show(&mut lcd, file, again) == awake, "{file}");
        }
    }
}

#[test]
fn without_keys_it_sleeps_after_the_last_write_and_wakes_for_the_next() {
    let minutes = |lcd: &mut Bench<Oled>, count: u64| {
        lcd.pass(Duration::from_secs(60 * count + 1));
        let controls = lcd.display().controls();
        controls.brightness.filter(|_| controls.backlight)
    };
    let mut lcd = mount("ssd1306", &[]);
    lcd.call(|core| core.panel.inputs.add("buttons".to_owned(), true));
    lcd.write("idle_timeout", "5m");
    assert_eq!(minutes(&mut lcd, 5), None);
    lcd.write("text", "news");
    assert_eq!((minutes(&mut lcd, 4), minutes(&mut lcd, 1)), (Some(64), None));

    lcd.write("idle_brightness", "1");
    lcd.write("text", "a clock");
    assert_eq!(minutes(&mut lcd, 0), Some(1));

    lcd.write("idle_brightness", "0");
    lcd.call(|core| core.panel.inputs.add("a knob".to_owned(), false));
    lcd.write("text", "waits for a key");
    assert_eq!(minutes(&mut lcd, 0), None);
}

#[test]
fn shifting_moves_the_text_a_pixel_at_each_refresh_and_cuts_nothing_off() {
    let walks: [(Options, usize, &[usize]); 2] = [
        (&[("shift", "on")], 126, &[1, 2, 1, 0, 1, 2]),
        (&[("shift", "on"), ("size", "10x4")], 120, &[4, 5, 6, 7, 8, 7, 6, 5, 4, 3, 2, 1, 0, 1]),
    ];
    for (options, width, lefts) in walks {
        let mut lcd = mount("ssd1306", options);
        show(&mut lcd, "text", &"█".repeat(21));
        for &left in lefts {
            assert_eq!(lit_columns(&lcd.display().image()[0]), Vec::from_iter(left..left + width));
            assert!(screenshot(&mut lcd) == lcd.display().image());
            await_refresh(&mut lcd);
        }
    }
}

#[test]
fn flip_turns_the_picture_upside_down() {
    for model in MODELS {
        let mut flipped = show(&mut mount(model, &[("flip", "on")]), "text", SAMPLE);
        flipped.reverse();
        flipped.iter_mut().for_each(|row| row.reverse());
        assert!(flipped == show(&mut mount(model, &[]), "text", SAMPLE), "{model}");
    }
}

#[test]
fn boxes_big_digits_and_half_blocks_have_no_gaps() {
    let mut lcd = mount("ssd1306", &[]);
    let image = show(&mut lcd, "text", "┌──┐\n│  │\n└──┘");
    let top = image.iter().position(|row| row.contains(&true)).unwrap();
    assert_eq!(lit_columns(&image[top]), Vec::from_iter(4..=22));
    assert!(image[top..=top + 16].iter().all(|row| row[4] && row[22]));
    let image = show(&mut lcd, "draw", "clear\ndigits 1 1 4 0\n");
    assert_eq!(lit_columns(&image[0]), Vec::from_iter(1..=18));
    assert!(image[..32].iter().all(|row| row[1] && row[18]));
    let image = show(&mut lcd, "text", "▐▌▝▘▒▒");
    let shade = (26..37).step_by(2);
    assert_eq!(lit_columns(&image[0]), Vec::from_iter((4..10).chain(16..22).chain(shade)));
}

/// Whether each dot of `screenshot.png` is lit. A dot is five of its pixels, inside a margin of 20.
fn screenshot(lcd: &mut Bench<Oled>) -> Vec<Vec<bool>> {
    let file = std::io::Cursor::new(lcd.try_read("screenshot.png").unwrap());
    let mut decoder = png::Decoder::new(file).read_info().unwrap();
    let mut inks = vec![0; decoder.output_buffer_size().unwrap()];
    let width = decoder.next_frame(&mut inks).unwrap().width as usize;
    let row = |inks: &[u8]| inks[20..width - 20].iter().step_by(5).map(|&ink| ink == 3).collect();
    inks[20 * width..inks.len() - 20 * width].chunks(width).step_by(5).map(row).collect()
}

#[test]
fn the_screenshot_is_true_to_the_pixel() {
    let large: [(&str, Options); 2] =
        [("sh1106", &[("size", "10x4")]), ("ssd1306-32", &[("size", "10x2")])];
    for (model, options) in MODELS.map(|model| (model, &[] as Options)).into_iter().chain(large) {
        let mut lcd = mount(model, options);
        lcd.write("text", SAMPLE);
        lcd.write("cursor", "2 1");
        for style in ["none", "underline", "block"] {
            let image = show(&mut lcd, "cursor_style", style);
            assert!(screenshot(&mut lcd) == image, "{model} {options:?} {style}");
        }
    }
}

#[test]
fn an_option_that_does_not_suit_is_refused_with_the_cure() {
    let refused: [(Options, &str); 4] = [
        (&[("size", "128x64")], "not in pixels, or name the glass with --pixels"),
        (&[("size", "22x2")], "give --size 21x8 or less"),
        (&[("rom", "a00")], "leave out --rom"),
        (&[("wiring", "mjkdz")], "leave out --wiring"),
    ];
    for (options, cure) in refused {
        let refusal = try_mount(cable("ssd1306"), "ssd1306", options).err().unwrap();
        assert!(refusal.contains(cure), "{refusal}");
    }
    let other = &[("model", "LK204-25"), ("shift", "on")];
    let refusal = try_mount(cable("ssd1306"), "ssd1306", other).err().unwrap();
    assert!(refusal.contains("leave out --shift"), "{refusal}");
}

#[test]
fn nothing_is_assumed_since_the_start_sets_the_light() {
    for model in MODELS {
        let mut lcd = mount(model, &[]);
        let controls = lcd.display().controls();
        assert!(controls.backlight && controls.brightness == Some(64), "{model}");
        assert_eq!([lcd.read("brightness"), lcd.status("assumed")], ["64\n", "nothing"]);
    }
}

#[test]
fn a_shade_keeps_its_pattern_from_cell_to_cell() {
    let mut lcd = mount("ssd1306", &[]);
    for shade in ["░", "▒", "▓"] {
        show(&mut lcd, "text", shade);
        let cell = lcd.display().pixels(0, 0);
        let repeats = |y| (0..4).all(|x| cell.is_lit(x, y) == cell.is_lit(x + 2, y));
        assert!((0..8).all(repeats), "{shade}: {:?}", cell.rows);
    }
}
