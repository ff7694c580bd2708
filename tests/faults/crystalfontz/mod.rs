//! CrystalFontz's displays: packets that are lost, late or damaged, and what their owners report.

mod finding;
mod jobs;
mod packets;
mod restarts;

use std::time::{Duration, Instant};

use support::sim::Simulated;
use support::sim::crystalfontz::{Mishap, Module, ModuleSpec, packet};
use support::{Bench, Cable, Fault, Hints, Server, UsbId, model_named};

use crate::{REFRESH, ms};

type Lcd = Bench<Module>;

const UP: u8 = 1;
const PROBE: [u8; 7] = [0x28, 0xa1, 0xb2, 0xc3, 0xd4, 0xe5, 0xf6];
const TEMPERATURE: &str = "onewire/28.A1B2C3D4E5F6/temperature";
const FOUR_ROWS: &str = "one\ntwo\nthree\nfour";

pub fn cable_to(spec: ModuleSpec) -> Cable<Module> {
    let now = Instant::now();
    let mut module = Module::new(spec, now);
    module.commands = Some(Vec::new());
    Cable::to(Box::new(module), now)
}

fn cable(model: &str) -> Cable<Module> {
    cable_to(ModuleSpec::named(model).unwrap())
}

fn named(model: &str) -> Hints {
    Hints { model: model_named(model), ..Hints::default() }
}

fn on_usb(mut cable: Cable<Module>, vendor: u16, product: u16) -> Cable<Module> {
    cable.usb_id = Some(UsbId { vendor, product });
    cable
}

#[track_caller]
fn mount_with(cable: Cable<Module>, hints: &Hints) -> Lcd {
    let mut lcd = cable.mount(hints, REFRESH).unwrap_or_else(|failure| panic!("{}", failure.0));
    lcd.settle();
    lcd
}

#[track_caller]
fn mount(model: &str) -> Lcd {
    mount_with(cable(model), &named(model.trim_end_matches(":old")))
}

fn refusal(cable: Cable<Module>, hints: &Hints) -> (String, Cable<Module>) {
    let failure = cable.mount(hints, REFRESH).err().expect("it was mounted");
    (failure.0.to_string(), failure.1)
}

/// The glass as it is now, without trailing blanks or blank rows.
fn shown(lcd: &Lcd) -> String {
    let rows: Vec<String> = lcd.display().glass().iter().map(|row| row.trim_end().into()).collect();
    rows.join("\n").trim_end().to_owned()
}

fn put(lcd: &mut Lcd, path: &str, value: &str) {
    lcd.write(path, value);
    lcd.settle();
}

fn take_commands(lcd: &mut Lcd) -> Vec<u8> {
    lcd.cable.display.commands.replace(Vec::new()).unwrap()
}

fn restart(lcd: &mut Lcd) {
    lcd.cable.display.power_cycle(lcd.cable.now);
}

fn boot_levels(lcd: &mut Lcd) -> (u8, u8, u8) {
    let boot = lcd.cable.display.boot_state();
    (boot.contrast, boot.light, boot.pins[12])
}
