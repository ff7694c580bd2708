//! The simulator against the data sheets, in what RPLCD and LCDd never do.

use std::time::{Duration, Instant};

use support::sim::hd44780::{Board, Display, Spec};
use support::sim::{Connector, Simulated};

use crate::rig::{COMMON, ms};

const RS: u8 = 1;
const RW: u8 = 2;
const E: u8 = 4;

struct Host {
    display: Display,
    now: Instant,
}

impl Host {
    fn new(spec: Spec) -> Host {
        let now = Instant::now();
        Host { display: Display::new(spec, now), now: now + ms(50) }
    }

    /// A common backpack in 4-bit mode, with two lines, and on.
    fn started(hertz: u32) -> Host {
        let mut host = Host::new(Spec { hertz, ..Spec::on(COMMON) });
        host.write(&[!E, 0x20, 0x20 | E, 0x20]);
        [0x28, 0x0c].into_iter().for_each(|byte| host.send(0, byte));
        host
    }

    fn address(&self) -> u8 {
        Connector::address(self.display.connector()).unwrap()
    }

    fn pass(&mut self, time: Duration) {
        self.now += time;
        self.display.advance(self.now);
    }

    fn write(&mut self, bytes: &[u8]) {
        assert!(self.display.i2c_write(self.now, self.address(), bytes));
        self.pass(Duration::from_micros(110 + 90 * bytes.len() as u64));
    }

    fn read(&mut self) -> u8 {
        let byte = self.display.i2c_read(self.now, self.address(), 1).unwrap()[0];
        self.pass(Duration::from_micros(200));
        byte
    }

    fn send(&mut self, rs: u8, byte: u8) {
        let (high, low) = (byte & 0xf0 | rs, byte << 4 | rs);
        self.write(&[high, high | E, high, low | E, low]);
    }

    fn fetch(&mut self, rs: u8) -> u8 {
        let idle = 0xf0 | RW | rs;
        let [high, low] = [(); 2].map(|()| {
            self.write(&[idle, idle | E]);
            let port = self.read();
            self.write(&[idle]);
            port >> 4
        });
        high << 4 | low
    }
}

#[test]
fn the_busy_flag_the_address_and_both_memories_read_back() {
    let mut host = Host::started(100_000);
    host.send(0, 0x01);
    assert_eq!(host.fetch(0), 0x80);
    host.pass(ms(1));
    // The first line runs on into the second, and the last picture into the first.
    for (address, after) in [(0x80 | 0x27, 0x41), (0x80 | 0x67, 0x01), (0x40 | 0x3f, 0x01)] {
        host.send(0, address);
        [0x15, 0x0a].into_iter().for_each(|byte| host.send(RS, byte));
        assert_eq!(host.fetch(0), after);
        host.send(0, address);
        assert_eq!([host.fetch(RS), host.fetch(RS)], [0x15, 0x0a]);
    }
    assert_eq!(host.display.counters().too_fast, 0);
}

#[test]
fn a_byte_during_a_clear_is_lost_and_an_unsteady_pin_is_counted() {
    let mut host = Host::started(100_000);
    host.send(0, 0x01);
    host.pass(ms(1));
    host.send(RS, b'x');
    assert_eq!((host.display.tally().too_soon, host.display.glass()[0].trim()), (2, ""));
    host.pass(ms(1));
    // RS falls as E rises, and then the data moves as E falls.
    host.write(&[0x80 | E, 0x80, E, 0x10]);
    assert_eq!(host.display.tally().unsteady, 2);
}

#[test]
fn four_port_values_a_character_are_too_few_at_400_khz() {
    for (hertz, is_in_time) in [(100_000, true), (400_000, false)] {
        let mut host = Host::started(hertz);
        let three = [0x30 | RS | E, 0x30 | RS];
        host.write(&[&[RS], &three.repeat(8)[..]].concat());
        assert_eq!(host.display.glass()[0].trim() == "3333", is_in_time);
        assert_eq!(host.display.counters().too_fast == 0, is_in_time);
    }
}

#[test]
fn the_usual_start_takes_a_healthy_display_through_one_line_mode() {
    let mut host = Host::started(100_000);
    host.send(0, 0xc0);
    host.send(RS, b'x');
    assert_eq!(host.display.glass()[1].trim(), "x");
    host.send(0, 0x33);
    assert_eq!(host.display.glass()[1].trim(), "");
}

#[test]
fn a_power_cut_leaves_every_pin_high_and_the_glass_dark() {
    let mut host = Host::started(100_000);
    host.send(RS, b'x');
    assert_eq!(host.read() & E, 0);
    host.display.power_cycle(host.now);
    assert_eq!((host.read() & E, host.display.modes()), (E, Default::default()));
}

#[test]
fn an_mcp23017_alternates_between_its_ports_unless_they_are_banked() {
    let mut host = Host::new(Spec::on(Board::PiPlate));
    host.write(&[0x0a, 0x20]);
    host.write(&[0x14, 1, 2, 3]);
    host.write(&[0x14]);
    assert_eq!([host.read(), host.read(), host.read()], [3, 2, 3]);
    host.write(&[0x0a, 0xa0]);
    host.write(&[0x1a]);
    assert_eq!([host.read(), host.read()], [2, 2]);
}

#[test]
fn an_unknown_name_lists_the_models_variants_or_else_the_models() {
    let error = |name| support::sim::find(name).err().unwrap().to_string();
    assert!(error("HD44780:20x2").contains("hd44780:20x4, hd44780:16x4"));
    assert!(error("VK204-25:2").ends_with("as VK204-25, VK204-25:new, VK204-25:old"));
    assert!(error("hd4478").contains("hd44780, adafruit-i2c"));
}
