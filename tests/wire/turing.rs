//! The Turing screens: their bytes, their pace and their healing.

use std::time::{Duration, Instant};

use support::sim::Simulated;
use support::sim::turing::{Edition, Screen};
use support::workloads::{self, churn};
use support::{Bench, Cable, Hints, NotFound, UsbId, fit, model_named};

const FRAME: u64 = 480 * 320 * 2;
const REFRESH: Duration = Duration::from_secs(60);
const BOTH: [Edition; 2] = [Edition::Turing, Edition::XuanFang(0x12)];
/// The grid that the simulator can read.
const FINEST: &str = "80x40";

fn ms(count: u64) -> Duration {
    Duration::from_millis(count)
}

fn cable(edition: Edition) -> Cable<Screen> {
    let now = Instant::now();
    Cable::to(Box::new(Screen::new(edition, now)), now)
}

fn hints(edition: Edition) -> Hints {
    Hints { model: model_named(edition.model()), ..Hints::default() }
}

fn mount_on(mut cable: Cable<Screen>, hints: &Hints) -> Bench<Screen> {
    fit(cable.display.as_mut(), hints);
    let mut bench = cable.mount(hints, REFRESH).unwrap_or_else(|failure| panic!("{}", failure.0));
    bench.settle();
    bench
}

fn mount(edition: Edition) -> Bench<Screen> {
    mount_on(cable(edition), &hints(edition).with("size", FINEST))
}

fn refusal(cable: Cable<Screen>, hints: &Hints) -> (String, u64) {
    let (NotFound::Unusable(why), cable) = *cable.mount(hints, REFRESH).err().unwrap() else {
        panic!("no reason is given");
    };
    (why, cable.display.counters().bytes)
}

fn bytes_of(bench: &mut Bench<Screen>, act: impl FnOnce(&mut Bench<Screen>)) -> u64 {
    let before = bench.display().counters().bytes;
    act(bench);
    bench.settle();
    bench.display().counters().bytes - before
}

fn shown(bench: &mut Bench<Screen>) -> String {
    bench.glass().concat().trim_end().to_owned()
}

/// How long it takes until `text` begins the last row.
fn time_to_show(bench: &mut Bench<Screen>, text: &str) -> Duration {
    let start = bench.now();
    bench.write("rows/40", text);
    let shows = |screen: &Screen| {
        (0..).zip(text.chars()).all(|(x, c)| screen.pixels(x, 39).character() == c)
    };
    while !shows(bench.display()) {
        assert!(bench.now() - start < ms(5000));
        bench.pass(ms(1));
    }
    bench.now() - start
}

#[test]
fn a_digit_costs_less_than_its_cell() {
    for edition in BOTH {
        let mut bench = mount_on(cable(edition), &hints(edition).with("size", "40x13"));
        for digit in 0..10 {
            let bytes = bytes_of(&mut bench, |bench| bench.write("text", format!("12:3{digit}")));
            assert!(digit == 0 || (1..=12 * 24 * 2).contains(&bytes), "{digit}: {bytes}");
        }
    }
}

#[test]
fn a_dashboard_costs_less_than_its_changed_cells() {
    let (edition, frames) = (Edition::Turing, workloads::ALL[1].frames());
    let mut bench = mount_on(cable(edition), &hints(edition).with("size", "40x13"));
    bytes_of(&mut bench, |bench| bench.write("text", workloads::text(&frames[0])));
    for pair in frames.windows(2).take(20) {
        let (old, new) = (pair[0].concat(), pair[1].concat());
        let cells = old.chars().zip(new.chars()).filter(|(old, new)| old != new).count() as u64;
        let bytes = bytes_of(&mut bench, |bench| bench.write("text", workloads::text(&pair[1])));
        assert!(bytes <= cells * 12 * 24 * 2, "{bytes} for {cells} cells");
    }
}

#[test]
fn a_whole_frame_is_its_pixels_at_the_speed_of_usb() {
    for (edition, wanted) in BOTH.into_iter().zip([FRAME + 69 * 6, FRAME + 69 * 10]) {
        let mut bench = mount(edition);
        let (start, turns) = (bench.now(), bench.turns);
        assert_eq!(bytes_of(&mut bench, |bench| bench.write("text", "█".repeat(80 * 40))), wanted);
        assert!(bench.now() - start < ms(1900), "{:?}", bench.now() - start);
        assert!(bench.turns - turns < 3 * 69, "{} turns", bench.turns - turns);
    }
}

#[test]
fn idle_costs_only_the_refresh() {
    // The filler, the orientation, the lights and 60 rectangles.
    for (edition, extra) in BOTH.into_iter().zip([5130 + 16 + 12 + 360, 5130 + 10 + 20 + 600]) {
        let mut bench = mount(edition);
        assert_eq!(bytes_of(&mut bench, |bench| bench.pass(REFRESH - ms(5000))), 0);
        assert_eq!(bytes_of(&mut bench, |bench| bench.pass(ms(10_000))), FRAME + extra);
    }
}

#[test]
fn a_change_overtakes_the_refresh() {
    let mut bench = mount(Edition::Turing);
    let before = bench.display().counters().bytes;
    bench.pass_until(|bench| bench.display().counters().bytes > before);
    for number in 0..20 {
        let time = time_to_show(&mut bench, &format!("now {number}"));
        assert!(time < ms(70), "{number}: {time:?}");
        bench.pass(ms(37));
    }
    assert!(bench.display().counters().bytes - before < FRAME, "the refresh was over");
}

#[test]
fn stale_frames_are_dropped() {
    let mut bench = mount(Edition::Turing);
    for number in 0..20 {
        bench.write("text", churn(number, 80, 40).concat());
        bench.pass(ms(20));
    }
    assert!(bytes_of(&mut bench, |_| ()) < FRAME * 101 / 100);
    assert_eq!(bench.glass(), churn(19, 80, 40));
}

#[test]
fn fsync_outlasts_a_whole_frame_in_the_middle_of_a_refresh() {
    let mut bench = mount(Edition::Turing);
    let before = bench.display().counters().bytes;
    bench.pass_until(|bench| bench.display().counters().bytes > before + 20_000);
    bench.write("text", "█".repeat(80 * 40));
    let text = bench.open("text", libc::O_RDONLY).unwrap();
    assert_eq!(bench.wait(|core| core.fsync(text)), Ok(Vec::new()));
    assert_eq!(bench.display().glass().concat(), "█".repeat(80 * 40));
}

#[test]
fn a_sprite_that_moves_in_whole_pictures_costs_its_two_places() {
    let mut bench = mount(Edition::Turing);
    let mut show = |left: usize| {
        let is_sprite = |x, y| (left..left + 40).contains(&x) && (100..140).contains(&y);
        let color = |x: usize, y: usize| [255 * u8::from(is_sprite(x, y)), x as u8, y as u8];
        let pixels = (0..480 * 320).flat_map(|at| color(at % 480, at / 480));
        let picture: Vec<u8> = b"P6 480 320 255\n".iter().copied().chain(pixels).collect();
        bytes_of(&mut bench, |bench| bench.write("image", picture))
    };
    show(0);
    // The jump is more than one piece, which cuts one of its rectangles in two.
    assert_eq!([show(8), show(300)], [2 * 8 * 40 * 2 + 2 * 6, 2 * 40 * 40 * 2 + 3 * 6]);
}

/// Opens a rectangle over all the glass, as another program might, and sends some of its pixels.
fn cut_short(cable: &mut Cable<Screen>, edition: Edition, bytes: usize) {
    let command: &[u8] = match edition {
        Edition::XuanFang(_) => &[0xcc, 0, 0, 0, 0, 1, 0x3f, 1, 0xdf, 0xcc],
        _ => &[0, 0, 4, 0xfd, 0xdf, 0xc5],
    };
    cable.display.receive(cable.now, 0, command);
    cable.display.receive(cable.now, 0, &vec![0xc5; bytes]);
    cable.now += ms(2000);
    cable.display.advance(cable.now);
    assert!(cable.display.is_in_rectangle());
}

#[test]
fn a_mount_ends_a_rectangle_that_was_cut_anywhere() {
    for edition in [Edition::Turing, Edition::UsbMonitor(1), Edition::XuanFang(0x12)] {
        for bytes in [0, 1001, FRAME as usize - 3] {
            let mut cable = cable(edition);
            cut_short(&mut cable, edition, bytes);
            let mut bench = mount_on(cable, &hints(edition).with("size", FINEST));
            bench.write("text", "whole");
            assert_eq!(shown(&mut bench), "whole", "{edition:?} after {bytes}");
        }
    }
}

#[test]
fn the_refresh_heals_lost_bytes_at_once_and_any_rubbish_the_second_time() {
    for edition in BOTH {
        for (bytes, refreshes) in [(FRAME as usize - 4001, 1), (7, 2)] {
            let mut bench = mount(edition);
            bench.write("text", "whole");
            bench.settle();
            cut_short(&mut bench.cable, edition, bytes);
            bench.pass(REFRESH * refreshes);
            assert_eq!(shown(&mut bench), "whole", "{edition:?} after {bytes}");
        }
    }
}

#[test]
fn a_screen_that_answers_is_spared_the_filler() {
    for edition in [Edition::UsbMonitor(1), Edition::XuanFang(0x11)] {
        assert!(mount(edition).display().counters().bytes < FRAME * 102 / 100);
    }
}

#[test]
fn each_version_of_b_gets_only_what_it_has() {
    for (version, has_color, dimmed) in
        [(1, false, 255), (2, true, 255), (0x11, false, 9), (0x12, true, 9)]
    {
        let mut bench = mount(Edition::XuanFang(version));
        assert_eq!(bench.try_write("color", "1 2 3").is_ok(), has_color);
        for (level, wanted) in [("9", dimmed), ("0", 0)] {
            bytes_of(&mut bench, |bench| bench.write("brightness", level));
            assert_eq!(bench.display().controls().brightness, Some(wanted));
        }
        assert_eq!(bench.display().counters().lacking, 0);
    }
}

#[test]
fn it_is_upright_however_it_is_turned() {
    for (degrees, size) in [(90, "53x60"), (180, FINEST), (270, "53x60")] {
        let hints = hints(Edition::Turing).with("size", size).with("rotate", degrees);
        let mut bench = mount_on(cable(Edition::Turing), &hints);
        bench.write("text", "up");
        assert_eq!(shown(&mut bench), "up");
    }
}

#[test]
fn other_screens_are_refused() {
    let mut look_alike = cable(Edition::Turing);
    look_alike.usb_id = Some(UsbId { vendor: 0x1a86, product: 0x5722 });
    let (why, bytes) = refusal(look_alike, &Hints::default());
    assert!(why.contains("--model turing-a") && bytes == 0, "{why}");

    let (why, bytes) = refusal(cable(Edition::UsbMonitor(2)), &hints(Edition::Turing));
    assert!(why.contains("5 inches") && bytes == 6, "{why}");

    let (why, _) = refusal(cable(Edition::Turing), &hints(Edition::XuanFang(1)));
    assert!(why.contains("try --model turing-a"), "{why}");
}

#[test]
fn the_simulator_drops_what_follows_a_command_in_its_transfer() {
    let Cable { mut display, now, .. } = cable(Edition::Turing);
    display.receive(now, 0, &[0, 0, 0, 0, 0, 0x6c, 0, 0, 0, 0, 0, 0x6d]);
    display.advance(now + ms(1));
    assert_eq!((display.controls().backlight, display.counters().dropped), (false, 1));
}
