//! Every way out of step ends at the next refresh or start, and a healthy display shows nothing of it.

use support::sim::Simulated;
use support::sim::hd44780::{Board, Spec};

use crate::rig::{
    BOARDS, COMMON, EXPANDERS, Lcd, await_refresh, cable, cells, hints, mount, mount_on, ms, put,
    show_sample,
};

/// Noise writes these nibbles, slowly enough for each to be taken.
pub fn disturb(lcd: &mut Lcd, nibbles: &[(bool, u8)]) {
    for &(is_data, nibble) in nibbles {
        lcd.pass(ms(3));
        lcd.cable.display.stray_nibble(lcd.cable.now, is_data, nibble);
    }
}

pub fn nibbles(is_data: bool, byte: u8) -> [(bool, u8); 2] {
    [(is_data, byte >> 4), (is_data, byte & 0xf)]
}

/// Breaks the display in each way in turn, and expects one refresh to mend it, in time with it.
pub fn heals<T: std::fmt::Debug>(
    lcd: &mut Lcd,
    ways: impl IntoIterator<Item = T>,
    damage: impl Fn(&mut Lcd, &T),
) {
    let look = |lcd: &Lcd| (cells(lcd), lcd.display().modes(), lcd.display().controls());
    let wanted = look(lcd);
    for way in ways {
        damage(lcd, &way);
        let lost = lcd.display().tally().too_soon;
        await_refresh(lcd);
        let name = lcd.display().description().name;
        assert!(look(lcd) == wanted, "{name} after {way:?}: {:?}", lcd.display().glass());
        assert_eq!(lcd.display().tally().too_soon, lost, "{name} after {way:?}");
    }
}

#[test]
fn any_half_of_a_byte_heals_without_a_clear() {
    for board in EXPANDERS {
        for (open_pins, hertz) in [(0x0, 100_000), (0xf, 400_000)] {
            let mut lcd = mount(Spec { open_pins, hertz, ..Spec::on(board) }, &[]);
            show_sample(&mut lcd);
            let clears = lcd.display().counters().clears;
            let halves = (0..32).map(|number| (number >= 16, number % 16));
            heals(&mut lcd, halves, |lcd, &half| disturb(lcd, &[half]));
            assert_eq!(lcd.display().counters().clears, clears);
        }
    }
}

#[test]
fn any_stray_instruction_heals_in_step_or_out_of_it() {
    let mut lcd = mount(Spec::on(COMMON), &[]);
    show_sample(&mut lcd);
    // All that are not addresses, and some that are. Data follows, which also spoils pictures.
    let instructions = (0..0x48).chain((0x48..=0xff).step_by(23));
    let ways = instructions.flat_map(|byte| [(byte, 2), (byte, 3)]);
    heals(&mut lcd, ways, |lcd, &(byte, data)| {
        disturb(lcd, &nibbles(false, byte));
        disturb(lcd, &[(true, 0x5); 3][..data]);
    });
}

#[test]
fn rubbish_from_a_lost_nibble_heals_with_its_pictures() {
    for board in EXPANDERS {
        let spec = Spec { columns: 20, rows: 4, ..Spec::on(board) };
        let mut lcd = mount(spec, &[("size", "20x4")]);
        show_sample(&mut lcd);
        let (good, text) = (cells(&lcd), lcd.read("text"));
        heals(&mut lcd, 0..12, |lcd, &round| {
            lcd.cable.display.lose_nibble();
            put(lcd, "text", format!("{:1$}Привет, мир {round}", "", round));
            put(lcd, "text", &text);
            assert!(cells(lcd) != good, "the nibble was not missed");
        });
    }
}

#[test]
fn a_power_cut_heals_also_where_it_struck_the_controller_alone() {
    for (board, options) in BOARDS {
        let mut lcd = mount(Spec::on(board), options);
        show_sample(&mut lcd);
        put(&mut lcd, "cursor_style", "underline");
        if lcd.display().controls().colour.is_some() {
            put(&mut lcd, "color", "255 0 255");
        }
        let text = lcd.read("text");
        let ways = [(true, true), (true, false), (false, true), (false, false)];
        heals(&mut lcd, ways, |lcd, &(is_whole_board, is_written_to)| {
            if is_whole_board {
                lcd.cable.display.power_cycle(lcd.cable.now);
            } else {
                lcd.cable.display.reset_controller(lcd.cable.now);
            }
            lcd.pass(ms(50));
            if is_written_to {
                put(lcd, "text", "into the void\nÆØÅ æøå");
                put(lcd, "text", &text);
            }
        });
    }
}

#[test]
fn a_healthy_display_shows_nothing_of_a_refresh() {
    let one_line =
        (Spec { rows: 1, ..Spec::on(COMMON) }, [("size", "16x1"), ("wiring", "one-line")]);
    let others = BOARDS.map(|(board, options)| (Spec::on(board), options));
    for (spec, options) in others.into_iter().chain([(one_line.0, &one_line.1[..])]) {
        for backlight in ["1", "0"] {
            let mut lcd = mount(spec, options);
            put(&mut lcd, "text", "Grüße é");
            put(&mut lcd, "backlight", backlight);
            let (version, bytes) = (lcd.display().glass_version(), lcd.display().counters().bytes);
            await_refresh(&mut lcd);
            assert!(lcd.display().counters().bytes > bytes, "there was no refresh");
            assert_eq!(lcd.display().glass_version(), version, "{spec:?}");
        }
    }
}

#[test]
fn rubbish_does_not_outlast_a_restart() {
    for board in EXPANDERS {
        let spec = Spec::on(board);
        let mut lcd = mount(spec, &[]);
        show_sample(&mut lcd);
        let wanted = cells(&lcd);
        // Eight bits, one line, a shift, text from right to left, and a dark glass.
        for (byte, half) in [0x30, 0x20, 0x18, 0x05, 0x08].into_iter().cycle().zip(0..16) {
            disturb(&mut lcd, &nibbles(false, byte));
            disturb(&mut lcd, &[(false, half)]);
            let lost = lcd.display().tally().too_soon;
            lcd = mount_on(lcd.cable, &hints(spec, &[]));
            show_sample(&mut lcd);
            assert_eq!((cells(&lcd), lcd.display().tally().too_soon), (wanted.clone(), lost));
        }
    }
}

#[test]
fn a_loose_wire_heals_as_soon_as_it_holds_again() {
    for (board, options) in BOARDS {
        let mut lcd = mount(Spec::on(board), options);
        lcd.cable.is_loose = true;
        lcd.write("text", "Grüße");
        lcd.pass_until(|lcd| !lcd.cable.is_open());
        assert_eq!(lcd.read("info/connected"), "0\n");
        lcd.replug();
        assert_eq!(lcd.read("info/connected"), "0\n");
        lcd.cable.is_loose = false;
        lcd.cable.display.power_cycle(lcd.cable.now);
        lcd.replug();
        assert_eq!(lcd.glass()[0].trim_end(), "Grüße");
        assert_eq!(lcd.display().counters().too_fast, 0);
    }
}

#[test]
fn no_speed_of_the_bus_outruns_the_slowest_controller() {
    let told = [10_000, 100_000, 152_000, 153_000, 305_000, 320_000, 400_000, 1_000_000];
    let speeds = told.map(|hertz| (hertz, true)).into_iter();
    for (hertz, is_told) in speeds.chain([(100_000, false), (400_000, false)]) {
        for board in EXPANDERS.into_iter().chain([Board::Aip31068(None)]) {
            let spec = Spec { hertz, ..Spec::on(board) };
            let mut cable = cable(spec);
            cable.tells_speed = is_told;
            let mut lcd = mount_on(cable, &hints(spec, &[]));
            show_sample(&mut lcd);
            await_refresh(&mut lcd);
            assert_eq!(lcd.display().counters().too_fast, 0, "{spec:?}");
        }
    }
}
