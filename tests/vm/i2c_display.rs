//! The simulator as an I²C slave, for the guest's emulated adapter. It answers each line with one:
//!
//! `write ADDRESS BYTE…` and `read ADDRESS COUNT` with `nak`, or `ack` and any bytes; `tap KEY` with
//! nothing; `glass` with the rows, between tabs. All numbers are decimal.

use std::time::Instant;

use lcdfs::bench::sim::{Display, Spec};

fn main() {
    let spec = Spec { i2c: true, ..Spec::named("VK204-25").unwrap() };
    let mut display = Display::new(spec, Instant::now());
    for line in std::io::stdin().lines().map(Result::unwrap) {
        let mut words = line.split_whitespace();
        let (verb, now) = (words.next().unwrap(), Instant::now());
        let numbers: Vec<u8> = words.map(|word| word.parse().unwrap()).collect();
        let acknowledge = |bytes: Option<Vec<u8>>| match bytes {
            Some(bytes) => bytes.iter().fold("ack".to_owned(), |all, byte| format!("{all} {byte}")),
            None => "nak".to_owned(),
        };
        display.advance(now);
        let answer = match (verb, &numbers[..]) {
            ("write", &[address, ref bytes @ ..]) => {
                acknowledge(display.i2c_write(now, address, bytes).then(Vec::new))
            }
            ("read", &[address, count]) => {
                acknowledge(display.i2c_read(now, address, count.into()))
            }
            ("tap", &[key]) => {
                display.tap(now, key);
                String::new()
            }
            ("glass", []) => display.glass().join("\t"),
            _ => panic!("not understood: {line}"),
        };
        println!("{answer}");
    }
}
