//! Displays on SPI: their options, their bytes, their pace and their healing.

use std::time::{Duration, Instant};

use support::sim::tft::{Tft, TftSpec};
use support::sim::{Mounting, Simulated, SpiModule};
use support::{Bench, Cable, Hints, NotFound, fit, model_named};

const PINS: &str = "dc=25,reset=27,light=24";
const REFRESH: Duration = Duration::from_secs(60);
/// Two spans with their commands, and the command for pixels.
const WINDOW: u64 = 11;

type Image = Vec<Vec<[u8; 3]>>;

fn ms(count: u64) -> Duration {
    Duration::from_millis(count)
}

fn spec(model: &str) -> TftSpec {
    TftSpec::mounted(model, Mounting::default()).unwrap()
}

fn cable(spec: TftSpec) -> Cable<Tft> {
    Cable::to(Box::new(Tft::new(spec)), Instant::now())
}

fn hints(model: &str, wiring: &str) -> Hints {
    Hints { model: model_named(model), ..Hints::default() }.with("wiring", wiring)
}

fn mount_on(cable: Cable<Tft>, hints: &Hints) -> Bench<Tft> {
    let mut bench = cable.mount(hints, REFRESH).unwrap_or_else(|failure| panic!("{}", failure.0));
    bench.write("text", "\x1b[91mRed\x1b[0m top\n\x1b[44mblue\x1b[0m 1");
    bench.settle();
    bench
}

fn mount(model: &str, hints: &Hints) -> Bench<Tft> {
    let mut cable = cable(spec(model));
    fit(cable.display.as_mut(), hints);
    mount_on(cable, hints)
}

fn image(bench: &Bench<Tft>) -> Image {
    bench.display().rgb().unwrap()
}

fn bytes_of(bench: &mut Bench<Tft>, act: impl FnOnce(&mut Bench<Tft>)) -> u64 {
    let before = bench.display().counters().bytes;
    act(bench);
    bench.settle();
    bench.display().counters().bytes - before
}

fn refresh(bench: &mut Bench<Tft>) {
    bench.pass(REFRESH);
    bench.settle();
}

/// What a framebuffer shows under the same options.
fn wanted(width: usize, height: usize, degrees: u16) -> Image {
    let hints =
        Hints::default().with("pixels", format!("{width}x{height}")).with("rotate", degrees);
    let now = Instant::now();
    let mut cable = Cable::to(support::sim::find("fb").unwrap().build(now, None), now);
    fit(cable.display.as_mut(), &hints);
    let mut bench = cable.mount(&hints, REFRESH).unwrap_or_else(|failure| panic!("{}", failure.0));
    bench.write("text", "\x1b[91mRed\x1b[0m top\n\x1b[44mblue\x1b[0m 1");
    bench.settle();
    bench.display().rgb().unwrap()
}

/// But for the bits that a glass adds to RGB565.
fn is_same(seen: &Image, wanted: &Image) -> bool {
    let coarse = |image: &Image| -> Vec<[u8; 3]> {
        image.iter().flatten().map(|&[r, g, b]| [r >> 3, g >> 2, b >> 3]).collect()
    };
    seen.len() == wanted.len() && coarse(seen) == coarse(wanted)
}

#[test]
fn every_glass_shows_the_picture_either_way_up() {
    let glasses = [
        ("st7789", 240, 240),
        ("st7789", 240, 320),
        ("st7789", 240, 280),
        ("st7789", 172, 320),
        ("st7789", 170, 320),
        ("st7789", 135, 240),
        ("st7789", 76, 284),
        ("st7735", 128, 160),
        ("st7735", 128, 128),
        ("st7735", 80, 160),
        ("ili9341", 240, 320),
    ];
    for ((model, short, long), degrees) in glasses.into_iter().zip([0, 90, 180, 270].repeat(3)) {
        for (width, height) in [(short, long), (long, short)] {
            let hints = hints(model, PINS).with("pixels", format!("{width}x{height}"));
            let bench = mount(model, &hints.with("rotate", degrees));
            let what = format!("{model} {width}x{height}");
            assert!(is_same(&image(&bench), &wanted(width, height, degrees)), "{what}");
            let counters = bench.display().counters();
            let wrongs = (counters.lacking, counters.harmful, counters.dropped, counters.too_fast);
            assert_eq!(wrongs, (0, 0, 0, 0), "{what}");
        }
    }
}

#[test]
fn each_way_in_which_a_module_differs_has_its_cure() {
    let usual = spec("st7735");
    let changed = |change: fn(&mut TftSpec)| {
        let mut spec = usual;
        change(&mut spec);
        spec
    };
    let shifted = changed(|spec| {
        spec.glass.ram = (132, 162);
        spec.glass.origin = (2, 1);
    });
    let right = wanted(160, 128, 0);
    for (spec, cure) in [
        (changed(|spec| spec.glass.is_bgr = true), "order=BGR"),
        (changed(|spec| spec.glass.is_ips = true), "invert = on"),
        (changed(|spec| spec.pins.has_chip_select = false), "mode=3"),
        (shifted, "offset=1/2"),
        (shifted, "offset=1,2"),
    ] {
        let shows = |wiring: &str| {
            is_same(&image(&mount_on(cable(spec), &hints("st7735", wiring))), &right)
        };
        assert!(!shows(PINS) && shows(&format!("{PINS},{cure}")), "{cure}");
    }
    let typed = " DC = GPIO25 + RST=27 ,BLK=24, Speed=8 MHz\r";
    assert!(is_same(&image(&mount_on(cable(usual), &hints("st7735", typed))), &right));
    let bench = mount_on(cable(usual), &hints("st7735", "dc=25,light-low=24"));
    assert!(!bench.display().controls().backlight);
}

#[test]
fn a_wrong_option_is_refused_with_its_cure_before_anything_is_sent() {
    let st7789 = |wiring| hints("st7789", wiring);
    for (hints, cure) in [
        (Hints::default(), "nothing on SPI can say what it is; give --model one of ssd1306"),
        (hints("hd44780", PINS), "hd44780 is no SPI display"),
        (st7789("reset=27"), "needs its D/C pin"),
        (st7789("25"), "write NAME=VALUE"),
        (st7789("dc=x"), "cannot take dc=x"),
        (st7789("dc=25,a0=24"), "has dc twice"),
        (st7789("dc=25,light=25"), "line 25 for two pins"),
        (st7789("dc=25,cs=8"), "selects by CE0"),
        (st7789("dc=25,rest=27"), "no rest for this model; use light,"),
        (st7789("dc=25,mode=4"), "mode=0, 1, 2 or 3"),
        (st7789("dc=25,speed=0"), "from 0.5 to 125 MHz"),
        (st7789("dc=25,offset=0/81"), "from 0/0 to 0/80"),
        (st7789(PINS).with("pixels", "480x320"), "320x240 pixels at most"),
        (st7789(PINS).with("baud", "9600"), "speed=16MHz"),
        (hints("ssd1306", PINS), "no light for this model"),
        (hints("pirate-audio", "reset=5"), "line 5 is the up button"),
        (hints("mini-pitft", "").with("pixels", "240x240"), "has 240x135 pixels"),
    ] {
        let (why, cable) = *cable(spec("st7789")).mount(&hints, REFRESH).err().unwrap();
        assert!(matches!(&why, NotFound::Unusable(why) if why.contains(cure)), "{why}");
        assert_eq!(cable.display.counters().bytes, 0);
    }
}

#[test]
fn a_digit_costs_less_than_its_cell_and_a_refresh_one_frame() {
    let mut bench = mount("st7789", &hints("st7789", PINS));
    assert_eq!(bench.read("info/columns").trim(), "20");
    for digit in "2345678901".chars() {
        let bytes =
            bytes_of(&mut bench, |bench| bench.write("draw", format!("text 6 2 {digit}\n")));
        assert!((WINDOW + 2..=12 * 24 * 2).contains(&bytes), "{digit}: {bytes}");
    }
    let turns = bench.turns;
    assert_eq!(bytes_of(&mut bench, |bench| bench.pass(ms(50_000))), 0);
    assert!(bench.turns <= turns + 1);
    let version = bench.display().glass_version();
    // Three pieces, seven bytes of modes, and two that show and wake.
    assert_eq!(bytes_of(&mut bench, |bench| bench.pass(ms(20_000))), 115_200 + 3 * WINDOW + 7 + 2);
    assert_eq!(bench.display().glass_version(), version, "the refresh has flickered");
}

#[test]
fn a_change_overtakes_the_refresh_on_a_slow_bus() {
    let mut bench = mount("st7789", &hints("st7789", &format!("{PINS},speed=1")));
    let bytes = bench.display().counters().bytes;
    bench.pass_until(|bench| bench.display().counters().bytes > bytes);
    let (start, version) = (bench.now(), bench.display().glass_version());
    bench.write("rows/10", ".");
    bench.pass_until(|bench| bench.display().glass_version() > version);
    assert!(bench.now() - start < ms(30), "{:?}", bench.now() - start);
}

#[test]
fn the_refresh_heals_a_power_cut_and_any_stray_command() {
    for model in ["st7735", "ili9341"] {
        let mut bench = mount(model, &hints(model, PINS));
        let right = image(&bench);
        let strays: [&[u8]; 9] = [
            &[0x01],
            &[0x10],
            &[0x12],
            &[0x21],
            &[0x28],
            &[0x39],
            &[0x36, 0xc0],
            &[0x3a, 0x66],
            &[0x2c, 1, 2, 3],
        ];
        for stray in strays {
            let (module, now) = (&mut bench.cable.display, bench.cable.now);
            for (place, byte) in stray.iter().enumerate() {
                module.set_line(now, 25, place > 0);
                module.transfer(now, &[*byte]);
            }
            module.configure(1, 500_000);
            let resets = module.counters().clears;
            refresh(&mut bench);
            assert!(image(&bench) == right, "{model} {stray:02x?}");
            assert_eq!(bench.display().counters().clears, resets);
        }
        bench.cable.display.power_cycle(bench.cable.now);
        refresh(&mut bench);
        assert!(image(&bench) == right, "{model}");
    }
}

#[test]
fn neither_noise_nor_a_white_glass_shows_at_the_start() {
    let hints = hints("st7735", PINS);
    let mut bench = cable(spec("st7735")).mount(&hints, REFRESH).ok().unwrap();
    while !bench.display().controls().backlight {
        assert!(image(&bench).concat().iter().all(|&pixel| pixel == [0; 3]));
        assert!(bench.step(bench.now() + ms(1000)));
    }
    assert!(image(&bench).concat().iter().all(|&pixel| pixel == [0; 3]));
}

#[test]
fn without_a_line_for_its_light_a_panel_is_painted_black() {
    let mut bench = mount("st7735", &hints("st7735", "dc=25"));
    let lit = image(&bench);
    bytes_of(&mut bench, |bench| bench.write("backlight", "off"));
    assert!(image(&bench).concat().iter().all(|&pixel| pixel == [0; 3]));
    bytes_of(&mut bench, |bench| bench.write("backlight", "on"));
    assert!(image(&bench) == lit && is_same(&lit, &wanted(160, 128, 0)));
}
