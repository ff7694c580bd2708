//! Mounts a simulated module, as its owner would.

use std::time::{Duration, Instant};

use support::sim::hd44780::{Board, Chip, Display, LightChip, Spec, Wires};
use support::sim::{Pixels, Simulated, Variant};
use support::{Bench, Cable, Hints, Picture, hints_for};

pub type Lcd = Bench<Display>;
pub type Options<'a> = &'a [(&'static str, &'static str)];

pub const REFRESH: Duration = Duration::from_secs(60);
pub const COMMON: Board = Board::Pcf8574(Wires::COMMON);
pub const ADAFRUIT: Board = Board::Mcp23008(Wires::ADAFRUIT);
pub const EXPANDERS: [Board; 3] = [COMMON, ADAFRUIT, Board::PiPlate];

/// Each board, with the options that it needs.
pub const BOARDS: [(Board, Options); 7] = [
    (COMMON, &[]),
    (ADAFRUIT, &[]),
    (Board::PiPlate, &[]),
    (Board::Aip31068(Some((LightChip::Pca9633, 0x60))), &[("wiring", "pca9633:0x60")]),
    (Board::Aip31068(Some((LightChip::GroveV5, 0x30))), &[("wiring", "grove-v5:0x30")]),
    (Board::Aip31068(Some((LightChip::DfrobotV2, 0x2d))), &[("wiring", "dfrobot-v2:0x2D")]),
    (Board::Aip31068(Some((LightChip::Sn3193, 0x6b))), &[("wiring", "SN3193@0x6b")]),
];

pub fn winstar() -> Spec {
    Spec { chip: Chip::Ws0010, ..Spec::on(COMMON) }
}

pub fn ms(count: u64) -> Duration {
    Duration::from_millis(count)
}

pub fn cable(spec: Spec) -> Cable<Display> {
    let now = Instant::now();
    Cable::to(Box::new(Display::new(spec, now)), now)
}

pub fn hints(spec: Spec, options: Options) -> Hints {
    let variant = support::sim::find(spec.model()).unwrap();
    let options = [&[("model", variant.model)], options].concat();
    hints_for(&Variant { options, ..variant })
}

#[track_caller]
pub fn mount_on(cable: Cable<Display>, hints: &Hints) -> Lcd {
    let mut lcd = cable.mount(hints, REFRESH).unwrap_or_else(|failure| panic!("{}", failure.0));
    lcd.settle();
    lcd
}

#[track_caller]
pub fn mount(spec: Spec, options: Options) -> Lcd {
    mount_on(cable(spec), &hints(spec, options))
}

pub fn put(lcd: &mut Lcd, path: &str, value: impl AsRef<[u8]>) {
    lcd.write(path, value);
    lcd.settle();
}

pub fn await_refresh(lcd: &mut Lcd) {
    lcd.pass(REFRESH);
    lcd.settle();
}

pub fn cells(lcd: &Lcd) -> Vec<Pixels> {
    let (display, glass) = (lcd.display(), lcd.display().description());
    let cell = |cell| display.pixels(cell % glass.columns, cell / glass.columns);
    (0..glass.columns * glass.rows).map(cell).collect()
}

/// Text with pictures in it: one of the user's, and three of the font's.
pub fn show_sample(lcd: &mut Lcd) {
    let picture = Picture::new([21, 1, 27, 2, 17, 14, 9, 22]);
    put(lcd, "chars/1", picture.to_string());
    put(lcd, "text", "\x01 Grüße é\nC:\\ 21°C");
    assert!(cells(lcd)[0].shows(picture));
    assert_eq!(lcd.glass()[1].trim_end(), "C:\\ 21°C");
}
