//! Simulated displays on the guest's emulated I²C adapter. It answers each line with one:
//!
//! `write ADDRESS BYTE…` and `read ADDRESS COUNT` with `nak`, or `ack` and any bytes; `tap ADDRESS KEY`
//! with nothing; `glass ADDRESS` with the rows, between tabs. All numbers are decimal.

use std::time::Instant;

use support::sim::{self, Connector, Display, Simulated, Spec, transaction_time};

fn main() {
    let spec = Spec { i2c: true, ..Spec::named("VK204-25").unwrap() };
    let mut displays: Vec<Box<dyn Simulated>> = vec![Box::new(Display::new(spec, Instant::now()))];
    for model in ["hd44780", "ssd1306"] {
        displays.push(sim::find(model).unwrap().build(Instant::now(), None));
    }
    for line in std::io::stdin().lines().map(Result::unwrap) {
        let mut words = line.split_whitespace();
        let verb = words.next().unwrap();
        let numbers: Vec<u8> = words.map(|word| word.parse().unwrap()).collect();
        let display = displays.iter_mut().find(|it| it.connector().address() == Some(numbers[0]));
        println!(
            "{}",
            display.map_or("nak".to_owned(), |it| answer(&mut **it, verb, &numbers[1..]))
        );
    }
}

fn answer(display: &mut dyn Simulated, verb: &str, numbers: &[u8]) -> String {
    let Connector::I2c { address, hertz } = display.connector() else { unreachable!() };
    let acknowledge = |length: usize, bytes: Option<Vec<u8>>| {
        std::thread::sleep(transaction_time(hertz, length));
        match bytes {
            Some(bytes) => bytes.iter().fold("ack".to_owned(), |all, byte| format!("{all} {byte}")),
            None => "nak".to_owned(),
        }
    };
    let now = Instant::now();
    display.advance(now);
    match (verb, numbers) {
        ("write", bytes) => {
            acknowledge(bytes.len(), display.i2c_write(now, address, bytes).then(Vec::new))
        }
        ("read", &[count]) => {
            acknowledge(count.into(), display.i2c_read(now, address, count.into()))
        }
        ("tap", &[key]) => {
            display.tap(now, key);
            String::new()
        }
        ("glass", []) => display.glass().join("\t"),
        _ => panic!("not understood: {verb} {numbers:?}"),
    }
}
