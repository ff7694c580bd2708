//! What must hold for any bytes at all. The fuzz targets call these, and so do the tests.

mod clients;

use std::time::{Duration, Instant};

use support::cuse_wire::{self, Call};
use support::sim::crystalfontz::{Module, ModuleSpec, packet};
use support::sim::{Simulated, Spec, Timing};
use support::{Bench, Cable, Hints, model_named, presets_in};

pub use clients::*;

const MODELS: [&str; 3] = ["LK162-12", "VK202-25", "VK204-25"];

/// The first two bytes of an input choose, and the rest is written.
fn split(input: &[u8]) -> (usize, usize, &[u8]) {
    let choice = |index| usize::from(input.get(index).copied().unwrap_or(0));
    (choice(0), choice(1), input.get(2..).unwrap_or_default())
}

fn bench(choice: usize) -> Bench {
    let spec = Spec::named(MODELS[choice % MODELS.len()]).unwrap();
    Bench::with(Spec { timing: Timing::INSTANT, baud: 19_200, ..spec }, &Hints::default())
}

fn pixel_bench(model: &str) -> Bench<dyn Simulated> {
    let now = Instant::now();
    let cable = Cable::to(support::sim::find(model).unwrap().build(now, None), now);
    let hints = Hints { model: model_named(model), ..Hints::default() };
    cable.mount(&hints, Duration::ZERO).ok().unwrap()
}

/// Does `work`, which may change the cells and nothing else.
fn paint(lcd: &mut Bench, work: impl FnOnce(&mut Bench)) {
    let modes = |lcd: &Bench| {
        let mut state = lcd.display().state().clone();
        state.autoscroll = false;
        state
    };
    let before = modes(lcd);
    work(lcd);
    lcd.settle();
    let counters = lcd.display().counters();
    assert_eq!((counters.saves, counters.output_commands, counters.lacking), (0, 0, 0));
    assert_eq!(modes(lcd), before);
}

/// Letters and digits are in every ROM, so they must stand where `text` says.
fn expect_text_on_glass(lcd: &mut Bench) {
    let text = lcd.read("text");
    for (line, row) in text.lines().zip(lcd.glass()) {
        for (wanted, shown) in line.chars().zip(row.chars()) {
            assert!(!wanted.is_ascii_alphanumeric() || wanted == shown, "{line:?} as {row:?}");
        }
    }
}

/// A refusal has its sentence, and one of a single line changes nothing.
fn write_or_refuse(lcd: &mut Bench, file: &str, witness: &str, bytes: &[u8]) -> bool {
    let before = lcd.try_read(witness);
    let Err(errno) = lcd.try_write(file, bytes) else { return true };
    let expected = [libc::EINVAL, libc::EFBIG, libc::ENOTSUP, libc::EAGAIN, libc::EDQUOT];
    assert!(expected.contains(&errno) || errno == libc::EBUSY, "{}", lcd.last_error());
    assert!(lcd.last_error().starts_with(file), "{}", lcd.last_error());
    let ends_a_line = |&byte: &u8| byte == b'\n' || (byte == b'\r' && file == "draw");
    if !bytes.trim_ascii_end().iter().any(ends_a_line) {
        assert_eq!(lcd.try_read(witness), before, "{}", lcd.last_error());
    }
    false
}

fn expect_to_take_back_what_it_gives(lcd: &mut Bench, file: &str) {
    if let Ok(value) = lcd.try_read(file) {
        assert_eq!(lcd.try_write(file, &value), Ok(()), "{}", lcd.last_error());
        assert_eq!(lcd.try_read(file), Ok(value));
    }
}

fn expect_config_to_bring_it_back(lcd: &mut Bench, model: usize) {
    let (config, mut other) = (lcd.read("config.toml"), bench(model));
    for preset in presets_in(&config).unwrap() {
        other.call(|core| core.preset(&preset.file, &preset.value)).unwrap();
    }
    assert_eq!(other.read("config.toml"), config);
}

/// Text is never a command, and reads the same wherever its writes are cut.
pub fn text(input: &[u8]) {
    let (model, cut, bytes) = split(input);
    let mut lcd = bench(model);
    paint(&mut lcd, |lcd| {
        lcd.write("wrap", ["1", "words", "0", "0"][model >> 5 & 3]);
        lcd.write("autoscroll", if model & 0x80 == 0 { "1" } else { "0" });
        lcd.write("text", bytes);
        let whole = lcd.read("text");
        expect_text_on_glass(lcd);
        let pieces: Vec<&[u8]> = bytes.chunks(cut + 1).collect();
        lcd.write_pieces("text", libc::O_TRUNC, &pieces).unwrap();
        assert_eq!(lcd.read("text"), whole);
        write_or_refuse(lcd, "rows/1", "text", bytes);
        // However long an alert is, the glass starts with its start, and it ends.
        lcd.write("text", "");
        lcd.write_pieces("alert", libc::O_TRUNC, &pieces).unwrap();
        let (alert, glass) = (lcd.read("alert"), lcd.read("screenshot.txt"));
        assert!(alert.trim_start().starts_with(glass.trim_start()), "{alert:?} as {glass:?}");
        lcd.pass(Duration::from_secs(300));
        assert_eq!(lcd.read("alert"), "");
    });
}

pub fn values(input: &[u8]) {
    #[rustfmt::skip]
    const FILES: [&str; 28] = [
        "contrast", "brightness", "backlight", "idle_timeout", "alert_time", "cursor",
        "cursor_style", "wrap", "marquee_step", "gpo/1", "pins", "chars/bank", "baud",
        "keypad/debounce", "keypad/repeat", "keypad/clear", "screens/main/priority",
        "screens/main/duration", "screens/main/expire", "saved/brightness", "saved/debounce",
        "saved/i2c_address", "saved/serial_number", "saved/customer_data",
        "showing", "idle_brightness", "keypad/paging", "keypad/press",
    ];
    let (model, file, bytes) = split(input);
    let (mut lcd, file) = (bench(model), FILES[file % FILES.len()]);
    let Ok(id) = lcd.open(file, libc::O_WRONLY) else { return };
    lcd.close(id);
    // A serial number is taken only with its `confirm`, and a full queue takes nothing.
    if write_or_refuse(&mut lcd, file, file, bytes) && file != "saved/serial_number" {
        lcd.settle();
        expect_to_take_back_what_it_gives(&mut lcd, file);
    }
    lcd.settle();
    let counters = lcd.display().counters();
    assert!(counters.saves == 0 || file.starts_with("saved/") || file == "baud");
    assert!(counters.output_changes == 0 || ["gpo/1", "pins"].contains(&file));
    assert_eq!(counters.lacking, 0);
    expect_config_to_bring_it_back(&mut lcd, model);
}

/// Pictures, and the other files that take a whole document.
pub fn pictures(input: &[u8]) {
    #[rustfmt::skip]
    const FILES: [&str; 8] = [
        "chars/0", "chars/7", "chars/♥", "chars/a", "keypad/map", "saved/splash",
        "saved/banks/1/0", "saved/key_codes",
    ];
    let (file, cut, bytes) = split(input);
    let (mut lcd, file) = (bench(2), FILES[file % FILES.len()]);
    let pieces: Vec<&[u8]> = bytes.chunks(cut + 1).collect();
    let write = |lcd: &mut Bench| {
        lcd.write("text", "\0\x07♥a");
        _ = lcd.write_pieces(file, libc::O_TRUNC, &pieces);
        write_or_refuse(lcd, file, file, bytes);
        expect_to_take_back_what_it_gives(lcd, file);
    };
    if file.starts_with("saved/") {
        write(&mut lcd);
        lcd.settle();
        let counters = lcd.display().counters();
        assert_eq!((counters.output_commands, counters.lacking, counters.dropped), (0, 0, 0));
    } else {
        paint(&mut lcd, write);
        expect_config_to_bring_it_back(&mut lcd, 2);
    }
}

/// A refusal has its cause, and where the writes are cut makes no difference to
/// a picture that is taken.
pub fn images(input: &[u8]) {
    let (_, cut, bytes) = split(input);
    let mut lcd = pixel_bench("ssd1306");
    let mut show = |pieces: &[&[u8]]| {
        lcd.write("image", "");
        let result = lcd.write_pieces("image", libc::O_TRUNC, pieces);
        if let Err(errno) = result {
            assert!([libc::EINVAL, libc::EFBIG].contains(&errno), "{}", lcd.last_error());
            assert!(lcd.last_error().starts_with("image: ") && lcd.last_error().contains("; "));
        }
        result.map(|()| lcd.try_read("screenshot.ppm").unwrap())
    };
    let pieces: Vec<&[u8]> = bytes.chunks(cut + 1).collect();
    if let (Ok(whole), Ok(in_pieces)) = (show(&[bytes]), show(&pieces)) {
        // A write that starts with Netpbm's sign may end what a camera has added.
        let has_second_netpbm = pieces.iter().skip(1).any(|piece| piece.starts_with(b"P"));
        assert!(whole == in_pieces || has_second_netpbm);
    }
}

pub fn draw(input: &[u8]) {
    let (model, choice, bytes) = split(input);
    let mut lcd = bench(model);
    paint(&mut lcd, |lcd| {
        lcd.write("text", "what was there before it");
        write_or_refuse(lcd, "draw", "text", bytes);
        expect_text_on_glass(lcd);
        // Whatever has begun to move ends when it is drawn over.
        lcd.pass(Duration::from_secs(2));
        lcd.write("draw", "clear\n");
        assert_eq!(lcd.read("screenshot.txt").trim(), "");
    });
    draw_pixels(["ssd1306", "ssd1306-32", "fb"][choice % 3], bytes);
}

/// Drawing a line at a time gives the same glass as drawing all at once, and `clear` leaves nothing.
fn draw_pixels(model: &str, bytes: &[u8]) {
    let [mut stepwise, mut at_once] = [(); 2].map(|()| {
        let mut lcd = pixel_bench(model);
        lcd.write("marquee_step", "0");
        lcd
    });
    stepwise.settle();
    let mut is_still = true;
    for line in bytes.split_inclusive(|&byte| byte == b'\n').take(16) {
        is_still &= !line.to_ascii_lowercase().windows(5).any(|word| word == b"blink");
        assert_eq!(stepwise.try_write("draw", line), at_once.try_write("draw", line));
        stepwise.settle();
    }
    at_once.settle();
    assert!(!is_still || stepwise.display().rgb() == at_once.display().rgb());
    stepwise.read("screenshot.txt");
    stepwise.write("draw", "clear\n");
    stepwise.settle();
    assert!(stepwise.display().rgb().unwrap().concat().iter().all(|&pixel| pixel == [0; 3]));
}

/// The same bytes as a message from CUSE, and as what a program writes to the character device.
pub fn device(input: &[u8]) {
    let (model, cut, bytes) = split(input);
    if let Some(request) = cuse_wire::parse(bytes) {
        assert_eq!(cuse_wire::reply(request.id, Err(libc::EINVAL))[8..], bytes[8..16]);
        if let Call::Write { bytes: written, .. } = request.call {
            assert!(bytes[80..].starts_with(written));
        }
    }
    let mut lcd = bench(model);
    let mut file = lcd.call(|core| core.open_device(libc::O_WRONLY)).unwrap();
    for piece in bytes.chunks(cut + 1) {
        lcd.call(|core| core.write_device(&mut file, piece)).unwrap();
    }
    let id = lcd.call(|core| core.finish_device(file));
    lcd.close(id);
    lcd.settle();
    let counters = lcd.display().counters();
    assert_eq!((counters.saves, counters.output_commands, counters.lacking), (0, 0, 0));
}

/// Whatever the display says, every call ends, no output moves, and only what was asked is saved.
/// 0xaa parts what is heard after one write from what is heard after the next.
pub fn replies(input: &[u8]) {
    let (model, mode, bytes) = split(input);
    let mut spec = Spec::named(MODELS[model % MODELS.len()]).unwrap();
    (spec.timing, spec.i2c) = (Timing::INSTANT, mode & 0x0c == 0x0c);
    let mut cable = Cable::new(spec);
    let noise = bytes.split(|&byte| byte == 0xaa).map(<[u8]>::to_vec).collect();
    let (at_start, is_mute) = (mode & 1 != 0, mode & 2 != 0);
    let mut noise = Some(noise);
    let mut garble = |cable: &mut Cable| {
        cable.noise.extend(noise.take().unwrap_or(Vec::new()));
        cable.display.quirks_mut().mute = is_mute;
    };
    if at_start {
        garble(&mut cable);
    }
    let mut lcd = match cable.mount(&Hints::default(), Duration::ZERO) {
        Ok(lcd) => lcd,
        Err(failure) => return expect_no_harm(&failure.1, 0),
    };
    lcd.settle();
    garble(&mut lcd.cable);
    let keys = lcd.open("keypad/events", libc::O_RDONLY);
    match mode >> 4 & 7 {
        0 => drop(lcd.list("onewire")),
        1 => drop(lcd.try_read("onewire/28.A1B2C3D4E5F6/temperature")),
        2 => drop(lcd.try_write("saved/customer_data", "data")),
        3 => drop(lcd.try_write("saved/wrap", "0")),
        4 => drop(lcd.try_write("baud", "9600")),
        5 => {
            lcd.unplug();
            lcd.replug();
        }
        _ => lcd.write("text", "some text, while the display talks"),
    }
    lcd.settle();
    keys.into_iter().for_each(|keys| drop(lcd.lines(keys)));
    expect_no_harm(&lcd.cable, u64::from((2..=4).contains(&(mode >> 4 & 7))));
}

#[track_caller]
fn expect_no_harm(cable: &Cable, saves_asked: u64) {
    // Nothing tells a display from noise that answers three queries alike.
    let is_imitated = cable.misheard.values().any(|&count| count >= 3);
    let counters = cable.display.counters();
    let is_unharmed = counters.output_commands == 0 && counters.saves <= saves_asked;
    assert!(is_unharmed || is_imitated, "{counters:?}");
}

/// Whatever a CrystalFontz display says, every call ends, only a whole report is a key, nothing
/// dangerous is sent, and the glass comes right. 0xaa parts what is heard after one write from what
/// is heard after the next. A part that starts with 0xab is framed as a packet, CRC and all.
pub fn packets(input: &[u8]) {
    let (model, mode, bytes) = split(input);
    let (spec, now) = (ModuleSpec::all()[model % ModuleSpec::all().len()], Instant::now());
    let frame = |part: &[u8]| match part {
        [0xab, kind, data @ ..] => packet(*kind, &data[..data.len().min(24)]),
        _ => part.to_vec(),
    };
    let noise: Vec<Vec<u8>> = bytes.split(|&byte| byte == 0xaa).map(frame).collect();
    let is_key = |bytes: &&[u8]| bytes[..2] == [0x80, 1] && *bytes == packet(0x80, &bytes[2..3]);
    let reports = noise.concat().windows(5).filter(is_key).count();
    let expect_no_harm = |module: &Module, saves_asked: bool| {
        let counters = module.counters();
        assert_eq!((counters.harmful, counters.output_commands), (0, 0));
        assert!(counters.saves <= saves_asked.into());
    };
    let mut cable = Cable::to(Box::new(Module::new(spec, now)), now);
    cable.display.attach_probe([0x28, 0xa1, 0xb2, 0xc3, 0xd4, 0xe5, 0xf6], 21.5);
    let (early, late) = noise.split_at(if mode & 1 == 0 { 0 } else { noise.len() });
    cable.noise.extend(early.iter().cloned());
    let hints = Hints { model: model_named(spec.name), ..Hints::default() };
    let mut lcd = match cable.mount(&hints, Duration::from_secs(60)) {
        Ok(lcd) => lcd,
        Err(failure) => return expect_no_harm(&failure.1.display, false),
    };
    let keys = lcd.open("keys", libc::O_RDONLY).unwrap();
    lcd.settle();
    lcd.cable.noise.extend(late.iter().cloned());
    let action = mode >> 4 & 7;
    match action {
        0 => drop(lcd.list("onewire")),
        1 => drop(lcd.try_read("onewire/28.A1B2C3D4E5F6/temperature")),
        2 => drop(lcd.try_write("saved/splash", "splash")),
        3 => {
            lcd.unplug();
            lcd.replug();
        }
        _ => lcd.write("text", "some text, while the display talks"),
    }
    lcd.settle();
    lcd.cable.noise.clear();
    lcd.pass(Duration::from_secs(5));
    assert!(lcd.lines(keys).len() <= reports);
    if !lcd.cable.is_open() {
        lcd.replug();
    }
    lcd.write("text", "intact");
    lcd.pass(Duration::from_secs(61));
    assert_eq!(lcd.glass().concat().trim_end(), "intact");
    expect_no_harm(lcd.display(), action == 2);
}
