//! `onewire/`.

use libc::{EIO, O_RDONLY};
use support::Bench;

use crate::{ms, shown, wire};

const ROM: [u8; 7] = [0x28, 0xa1, 0xb2, 0xc3, 0xd4, 0xe5, 0xf6];
const FILE: &str = "onewire/28.A1B2C3D4E5F6/temperature";

fn with_probe() -> Bench {
    let mut lcd = Bench::new("VK204-25");
    lcd.cable.display.attach_probe(ROM, 21.5);
    lcd
}

#[test]
fn listing_finds_up_to_32_devices_and_forgets_those_that_left() {
    let mut lcd = Bench::new("VK204-25");
    assert_eq!(lcd.list("onewire").unwrap(), [""; 0]);
    // Serial numbers with the bytes that mean something elsewhere.
    (0..32).for_each(|n| lcd.cable.display.attach_probe([0x28, n, 0xfe, 0xff, 0, b'A', 0x23], 0.0));
    assert_eq!(lcd.list("onewire").unwrap().len(), 32);
    (1..32).for_each(|n| lcd.cable.display.detach_probe([0x28, n, 0xfe, 0xff, 0, b'A', 0x23]));
    assert_eq!(lcd.list("onewire").unwrap(), ["28.00FEFF004123"]);
    assert_eq!(lcd.status("keys"), "0");
}

#[test]
fn three_kinds_of_thermometer_read_also_below_zero_and_without_a_listing() {
    let mut lcd = Bench::new("VK204-25");
    for (family, celsius, line) in
        [(0x28, -10.125, "-10.125\n"), (0x10, -0.5, "-0.5\n"), (0x22, 125.0, "125.0\n")]
    {
        lcd.cable.display.attach_probe([family, 1, 2, 3, 4, 5, 6], celsius);
        assert_eq!(lcd.read(&format!("onewire/{family:x}.010203040506/temperature")), line);
    }
    assert_eq!(lcd.list("onewire/01.010203040506").unwrap(), [""; 0]);
}

#[test]
fn readers_share_a_reading_while_text_keys_and_outputs_carry_on() {
    let mut lcd = with_probe();
    let keys = lcd.open("keys", O_RDONLY).unwrap();
    lcd.cable.writes.clear();
    let readers = [(); 3].map(|()| {
        let id = lcd.open(FILE, O_RDONLY).unwrap();
        lcd.call(|core| core.read(id, 0, 99, false))
    });
    lcd.pass(ms(250));
    lcd.write("text", "meanwhile");
    lcd.write("gpo/1", "1");
    lcd.tap(b'A');
    assert_eq!(
        (shown(&mut lcd), lcd.lines(keys), lcd.display().state().outputs[0]),
        ("meanwhile".into(), vec!["A".into()], true)
    );
    let transactions = |lcd: &Bench| {
        lcd.cable.writes.iter().filter(|write| write.starts_with(&[254, 200, 1])).count()
    };
    assert_eq!(transactions(&lcd), 1);
    for reader in readers {
        assert_eq!(lcd.wait(|_| reader), Ok(b"21.5\n".into()));
    }
    assert_eq!(transactions(&lcd), 2);
}

#[test]
fn a_doubtful_reading_is_an_error_and_never_the_last_one() {
    type Fault = fn(&mut Bench);
    let faults: [(Fault, &str); 3] = [
        (|lcd| lcd.cable.display.detach_probe(ROM), "did not answer"),
        (|lcd| lcd.cable.display.corrupt_probe(ROM), "CRC"),
        (|lcd| lcd.cable.display.set_temperature(ROM, 85.0), "power-on"),
    ];
    for (fault, cause) in faults {
        let mut lcd = with_probe();
        assert_eq!(lcd.read(FILE), "21.5\n");
        fault(&mut lcd);
        assert_eq!(lcd.try_read(FILE), Err(EIO));
        assert!(lcd.last_error().contains(cause), "{}", lcd.last_error());
    }
}

#[test]
fn stat_never_touches_the_wire() {
    let mut lcd = with_probe();
    assert_eq!(
        wire(&mut lcd, |lcd| assert!(
            lcd.call(|core| core.resolve(FILE).map(|node| core.stat(node))).is_ok()
        )),
        []
    );
}

#[test]
fn a_reading_that_an_unplug_cut_short_does_not_block_the_next() {
    let mut lcd = with_probe();
    let id = lcd.open(FILE, O_RDONLY).unwrap();
    let reading = lcd.call(|core| core.read(id, 0, 99, false));
    lcd.unplug();
    assert_eq!(lcd.wait(|_| reading), Err(libc::ENODEV));
    lcd.replug();
    assert_eq!(lcd.read(FILE), "21.5\n");
}

#[test]
fn made_up_names_do_not_push_out_a_probe_that_was_found() {
    let mut lcd = with_probe();
    assert_eq!(lcd.list("onewire").unwrap().len(), 1);
    let id = lcd.open(FILE, O_RDONLY).unwrap();
    for serial in 0..300 {
        lcd.call(|core| core.resolve(&format!("onewire/28.{serial:012X}"))).unwrap();
    }
    assert_eq!(lcd.wait(|core| core.read(id, 0, 99, false)), Ok(b"21.5\n".into()));
}
