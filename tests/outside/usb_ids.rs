//! The udev rule against `usb.ids`, the public list of USB devices. It lacks the vendors 1b3d and
//! 223b, so it judges only the ids under FTDI's.

use std::process::Command;

const RULES: &str = include_str!("../../udev/99-lcdfs.rules");
/// Debian's place, and that of the package `hwdata`.
const PLACES: [&str; 2] = ["/usr/share/misc/usb.ids", "/usr/share/hwdata/usb.ids"];

struct Product {
    vendor: String,
    id: String,
    name: String,
}

fn products() -> Vec<Product> {
    let list = PLACES.iter().find_map(|place| std::fs::read(place).ok());
    let list = list.expect("usb.ids is missing; scripts/test installs it");
    let mut vendor = String::new();
    let mut products = Vec::new();
    for line in String::from_utf8_lossy(&list).lines() {
        let Some((key, name)) = line.split_once("  ") else { continue };
        match key.strip_prefix('\t') {
            Some(id) => {
                products.push(Product { vendor: vendor.clone(), id: id.into(), name: name.into() })
            }
            None if key.starts_with('#') => {}
            None => vendor = key.to_owned(),
        }
    }
    products
}

/// udev's patterns are the shell's, so the shell matches them.
fn starts_a_mount(product: &Product) -> bool {
    let vendor = format!("ATTRS{{idVendor}}==\"{}\", ATTRS{{idProduct}}==\"", product.vendor);
    let patterns = RULES.lines().filter_map(|line| line.strip_prefix(&vendor)?.split_once('"'));
    patterns.filter(|(_, rest)| rest.contains("--display")).any(|(pattern, _)| {
        let script = "case $0 in $1) exit 0; esac; exit 1";
        Command::new("sh").args(["-c", script, &product.id, pattern]).status().unwrap().success()
    })
}

#[test]
fn the_rule_takes_every_listed_display_that_lcdfs_drives_and_no_other_device() {
    let is_driven = |name: &str| {
        let is_plain_stream = name.contains("CFA-632") || name.contains("CFA-634");
        name.starts_with("Matrix Orbital") || (name.starts_with("Crystalfontz") && !is_plain_stream)
    };
    let products = products();
    for product in &products {
        let Product { vendor, id, name } = product;
        assert_eq!(starts_a_mount(product), is_driven(name), "{vendor}:{id} {name}");
    }
    assert!(products.iter().filter(|product| is_driven(&product.name)).count() >= 9);
}
