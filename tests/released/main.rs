//! What worked with a release must work with this build.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

fn file(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released").join(name)
}

#[test]
fn the_script_and_config_of_0_1_0_still_work() {
    let mut script = Command::new("bash");
    script.arg(file("0.1.0/check")).arg(env!("CARGO_BIN_EXE_lcdfs"));
    assert!(script.status().unwrap().success());
}

#[test]
fn the_config_of_each_later_release_means_the_same() {
    for release in ["0.2.0", "0.3.0"] {
        let mut check = Command::new(env!("CARGO_BIN_EXE_lcdfs"));
        let output = check.arg("check").arg(file(release).join("lcdfs.toml")).output().unwrap();
        let meaning = fs::read_to_string(file(release).join("meaning")).unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stderr), "", "{release}");
        assert_eq!(String::from_utf8_lossy(&output.stdout), meaning, "{release}");
    }
}

/// A script and its checksum change only with a break that the changelog names.
#[test]
fn the_files_of_a_release_are_as_they_were() {
    for (name, checksum) in [
        ("0.1.0/check", 0xa6e3f280),
        ("0.1.0/lcdfs.toml", 0x298d2857),
        ("0.2.0/lcdfs.toml", 0xba3a86c3),
        ("0.2.0/meaning", 0x9f63cbd5),
        ("0.3.0/lcdfs.toml", 0x0f4767d7),
        ("0.3.0/meaning", 0x137c9d36),
    ] {
        let bytes = fs::read(file(name)).unwrap();
        let found = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(&bytes);
        assert_eq!(found, checksum, "{name} was edited; restore it, and mend the program");
    }
}
