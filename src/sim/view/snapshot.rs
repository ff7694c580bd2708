//! A simulated display, as the terminal draws it.

use super::keys;
use crate::screen::picture::Picture;
use crate::sim::simulated::{Connector, Description, Keypad, Simulated};
use crate::sim::thermometer::Thermometer;
use crate::view::{Colour, Glass, Palette, Snapshot};

pub fn snapshot(
    lcd: &dyn Simulated,
    keypad: &Keypad,
    thermometer: Option<&Thermometer>,
) -> Snapshot {
    let controls = lcd.controls();
    let connector = match lcd.connector() {
        Connector::Serial { baud } => format!("{baud} baud"),
        Connector::I2c { address, hertz } => format!("I²C {address:#04x}, {} kHz", hertz / 1000),
        Connector::Spi => "SPI".to_owned(),
        Connector::Gpio => "GPIO".to_owned(),
        Connector::Framebuffer => "framebuffer".to_owned(),
    };
    let light = if controls.backlight { "" } else { "   backlight off" };
    let temperature = thermometer.map(|probe| format!("   {}°C, + and - change it", probe.celsius));
    let glass = glass(lcd);
    Snapshot {
        name: lcd.description().name.to_owned(),
        palette: palette(lcd, &glass),
        glass,
        text: lcd.glass(),
        cursor: (controls.block || controls.underline).then(|| lcd.cursor()),
        outputs: controls.outputs,
        leds: controls.leds,
        state: format!("{connector}{}{light}", temperature.unwrap_or_default()),
        legend: keys::legend(keypad),
    }
}

fn mix(from: Colour, to: Colour, share: f32) -> Colour {
    let blend = |from: f32, to: f32| (from + (to - from) * share.clamp(0.0, 1.0)) as u8;
    std::array::from_fn(|channel| blend(from[channel].into(), to[channel].into()))
}

fn palette(lcd: &dyn Simulated, glass: &Glass) -> Palette {
    let controls = lcd.controls();
    let brightness = f32::from(controls.brightness.unwrap_or(255)) / 255.0;
    let light = if controls.backlight { brightness } else { 0.0 };
    let white = matches!(glass, Glass::Colours(_)).then_some([255; 3]);
    if let Some(glow) = lcd.description().glow.or(white) {
        let unlit = [18, 22, 22];
        return Palette { lit: mix(unlit, glow, light.sqrt()), unlit, ground: [0; 3] };
    }
    let ground = mix([78, 88, 60], controls.colour.unwrap_or([175, 215, 0]), light);
    let contrast = f32::from(controls.contrast.unwrap_or(128)) / 128.0;
    let ink = [8, 20, 0];
    let unlit = mix(ground, ink, 0.06 * contrast.powi(3));
    Palette { lit: mix(ground, ink, contrast), unlit, ground }
}

fn glass(lcd: &dyn Simulated) -> Glass {
    let Some(rows) = lcd.rgb() else { return Glass::Cells(pixels(lcd)) };
    if lcd.description().glow.is_none() {
        return Glass::Colours(rows);
    }
    Glass::Dots(rows.iter().map(|row| row.iter().map(|&it| it != [0; 3]).collect()).collect())
}

/// Cells that touch get no gap.
fn pixels(lcd: &dyn Simulated) -> Vec<Vec<Option<bool>>> {
    let (Description { columns, rows, cell_width, has_gaps, .. }, controls) =
        (lcd.description(), lcd.controls());
    let gap = usize::from(has_gaps);
    let (pitch_x, pitch_y) = (cell_width + gap, Picture::HEIGHT + gap);
    let mut pixels = vec![vec![None; columns * pitch_x - gap]; rows * pitch_y - gap];
    for (column, row) in (0..rows).flat_map(|row| (0..columns).map(move |x| (x, row))) {
        let cell = lcd.pixels(column, row);
        let at_cursor = lcd.cursor() == (column + 1, row + 1);
        for y in 0..Picture::HEIGHT {
            let underline = at_cursor && controls.underline && y + 1 == Picture::HEIGHT;
            for x in 0..cell_width {
                // The block is drawn steady and inverse, since blinking would need a tick.
                let lit = (cell.is_lit(x, y) != (at_cursor && controls.block)) || underline;
                pixels[row * pitch_y + y][column * pitch_x + x] = Some(lit);
            }
        }
    }
    pixels
}

#[test]
fn the_drawing_is_the_largest_that_fits() {
    let mut displays = crate::sim::variants()
        .into_iter()
        .map(|variant| variant.build(std::time::Instant::now(), None));
    let lcd = displays
        .find(|lcd| (lcd.description().columns, lcd.description().rows) == (20, 4))
        .unwrap();
    let drawn = |columns, rows| {
        let window = crate::view::Window { columns, rows, true_colour: false };
        crate::view::screen(&snapshot(&*lcd, &Keypad::default(), None), window, &["hint".into()], 6)
            .concat()
    };
    assert!(drawn(130, 40).contains('▀'));
    assert!(drawn(80, 24).contains(|c| ('\u{2801}'..='\u{28FF}').contains(&c)));
    assert!(drawn(80, 24).contains("hint"));
    assert!(lcd.glass().iter().all(|row| drawn(30, 8).contains(row)));
}

#[test]
fn a_colour_panel_keeps_its_colours() {
    let has_colours = |model: &str| {
        let variant = crate::sim::variants().into_iter().find(|it| it.model.starts_with(model));
        let lcd = variant.unwrap().build(std::time::Instant::now(), None);
        matches!(glass(&*lcd), Glass::Colours(_))
    };
    assert!(has_colours("st7789") && has_colours("turing") && has_colours("fb"));
    assert!(!has_colours("ssd1306"));
}
