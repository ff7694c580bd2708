//! What `config.toml` gives always mounts.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

use support::sim::{self, Variant};
use tempfile::TempDir;

use super::{check, config_file};
use crate::rig::{Process, Rig, spec, wait_for};

const KEYS: [&str; 2] = ["--keys", "/dev/input/by-path/absent"];

fn mount_with_config(config: &str) -> Rig {
    let mut rig = Rig::unmounted(spec("LK204-25"));
    rig.start(&["--config", &config_file(&rig, config), KEYS[0], KEYS[1]]);
    rig
}

fn pictures(count: usize) -> String {
    let picture = |c| format!("'chars/{c}' = [0, 10, 31, 31, 14, 4, 0, 0]\n");
    "[set]\n".to_owned() + &('\u{20000}'..).take(count).map(picture).collect::<String>()
}

#[test]
fn the_characters_of_all_users_together_come_back_and_use_up_nobodys_share() {
    // The owner, root, and the group's eight shares.
    let first = mount_with_config(&pictures(10 * 256));
    for c in ('一'..).take(256) {
        first.write(&format!("chars/{c}"), "1 2 3 4 5 6 7 8\n");
    }
    let config = first.read("config.toml");
    assert_eq!(config.matches("chars/").count(), 11 * 256);
    assert_eq!(mount_with_config(&config).read("config.toml"), config);
}

#[test]
fn the_largest_that_it_can_give_mounts() {
    let first = mount_with_config(&pictures(4096));
    first.write("chars/♥", "1 2 3 4 5 6 7 8\n");
    let codes = (0..=255).map(|code| format!("0x{code:02x}"));
    let keys: Vec<String> = codes.chain(('a'..='z').map(String::from)).collect();
    for key in &keys {
        let mut map = File::options().append(true).open(first.path("keypad/map")).unwrap();
        map.write_all(format!("{key} {}\n", "\"".repeat(48)).as_bytes()).unwrap();
    }
    wait_for("the whole map", || first.read("keypad/map").lines().count() == keys.len());
    let config = first.read("config.toml");
    assert!(config.len() > 256 * 1024 && config.ends_with("no room for 1 more characters.\n"));
    check(&config).unwrap();
    let second = mount_with_config(&config);
    assert_eq!(second.read("keypad/map"), first.read("keypad/map"));
    assert_eq!(fs::read_dir(second.path("chars")).unwrap().count(), 4096 + 8 + 1);
    assert!(
        check(pictures(4097) + "[display.a]\nmodel = 'LK204-25'").unwrap_err().contains("4096")
    );
}

fn mount_simulated(model: &str, config: &Path) -> (TempDir, Process) {
    let scratch = tempfile::tempdir().unwrap();
    let (dir, config) = (scratch.path().to_str().unwrap(), config.to_str().unwrap());
    let mut daemon = Process::lcdfs(&["mount", &format!("sim:{model}"), dir, "--config", config]);
    wait_for("the mount", || {
        assert!(daemon.is_running(), "{model}: {}", daemon.stderr());
        daemon.stderr().contains("is mounted at")
    });
    (scratch, daemon)
}

#[test]
fn every_model_takes_back_its_own_extremes() {
    let extremes = [
        ("pins", "gpo"),
        ("contrast", "0"),
        ("brightness", "1"),
        ("backlight", "8784h"),
        ("color", "#010203"),
        ("idle_timeout", "31622399.999s"),
        ("idle_brightness", "100%"),
        ("alert_time", "1ms"),
        ("marquee_step", "8784h"),
        ("cursor_style", "both"),
        ("screens/main/priority", "hidden"),
        ("screens/main/expire", "1ms"),
        ("keypad/repeat", "on"),
        ("keypad/debounce", "1671ms"),
        ("keypad/map", "A = B\n0xff #\n"),
        ("chars/.\u{fe0f}", "1 2 3 4 5 6 7 8"),
        ("chars/\u{2028}", "0 0 0 0 0 0 0 0"),
        ("chars/\u{feff}", "1 2 3 4 5 6 7 8"),
        ("chars/\u{202e}", "1 2 3 4 5 6 7 8"),
        ("chars/\u{338}", "1 2 3 4 5 6 7 8"),
        ("chars/bank", "4"),
    ];
    let mut variants: Vec<Variant> = sim::variants();
    variants.dedup_by_key(|variant| variant.model);
    for Variant { model, .. } in variants {
        let (dir, _daemon) = mount_simulated(model, "/dev/null".as_ref());
        // Each model has only some of the files.
        let is_taken = |(file, value): &&(&str, &str)| {
            fs::write(dir.path().join(file), format!("{value}\n")).is_ok()
        };
        assert!(extremes.iter().filter(is_taken).count() > 10, "{model}");
        let copy = tempfile::NamedTempFile::new().unwrap();
        let config = fs::read_to_string(dir.path().join("config.toml")).unwrap();
        fs::write(&copy, &config).unwrap();
        let (dir, _daemon) = mount_simulated(model, copy.path());
        assert_eq!(fs::read_to_string(dir.path().join("config.toml")).unwrap(), config, "{model}");
    }
}
