//! What lcdfs accepts, it does. The rest is refused, by `check` as by `mount`.

use std::fs;
use std::process::{Command, Output};

use nix::sys::signal::Signal;

use super::{check, config_file};
use crate::rig::{LCDFS, Process, Rig, is_mounted, spec, wait_for};

/// Runs lcdfs in a directory that has this config file, as `my.toml`.
fn run(config: &str, args: &[&str]) -> (Option<i32>, String) {
    let dir = tempfile::tempdir().unwrap();
    fs::write(dir.path().join("my.toml"), config).unwrap();
    let Output { status, stdout, stderr } =
        Command::new(LCDFS).args(args).current_dir(&dir).output().unwrap();
    (status.code(), String::from_utf8([stdout, stderr].concat()).unwrap())
}

/// A mount on either gets as far as opening it, and then fails with 1.
const NO_PORT: &str = "/dev/no-such-port";
const NO_BUS: &str = "i2c:/dev/no-such-bus:0x28";

#[test]
fn every_option_is_carried_out_or_refused_or_named_for_every_family_and_link() {
    let options = [
        ("baud", Some("19200")),
        ("rom", Some("a02")),
        ("wiring", Some("mjkdz")),
        ("flip", None),
        ("shift", None),
        ("font", Some("/usr/share/fonts/truetype/noto/NotoSerif-Regular.ttf")),
        ("generation", Some("old")),
        ("one-way", None),
        ("reverse-brightness", None),
        ("pixels", Some("128x64")),
        ("rotate", Some("90")),
    ];
    // For each option: it works (+), is refused (-), or is needless (o).
    for (model, device, verdicts) in [
        ("VK204-25", NO_PORT, "++----+++--"),
        ("VK204-25", NO_BUS, "o+----+++--"),
        ("LK204-25", NO_PORT, "++----++o--"),
        ("adafruit", NO_PORT, "++----o+o--"),
        ("CFA635", NO_PORT, "+----------"),
        ("CFA635", NO_BUS, "-----------"),
        ("hd44780", NO_BUS, "o++---ooo--"),
        ("hd44780", NO_PORT, "-----------"),
        ("pi-plate", NO_BUS, "o+----ooo--"),
        ("ssd1306", NO_BUS, "o--+++ooo++"),
        ("ssd1306", NO_PORT, "-----------"),
        ("fb", "fb:/dev/no-such-fb", "o--+++ooo++"),
        ("fb", NO_PORT, "-----------"),
    ] {
        for ((name, value), verdict) in options.into_iter().zip(verdicts.chars()) {
            let setting = format!("{name} = '{}'", value.unwrap_or("on"));
            let config = format!("[display.a]\ndevice = '{device}'\nmodel = '{model}'\n{setting}");
            let (checked, said) = run(&config, &["check", "my.toml"]);
            let (stored, _) = run(&config, &["mount", device, "lcd", "--config", "my.toml"]);
            let flag = format!("--{name}");
            let mut args = vec!["mount", device, "lcd", "--config", "my.toml", "--model", model];
            args.extend([&*flag].into_iter().chain(value));
            let (typed, _) = run("", &args);
            let is_named = said.contains(&format!("my.toml:4: {name} is ignored"));
            let wanted = match verdict {
                '+' => ([0, 1, 1], false),
                'o' => ([0, 1, 2], true),
                _ => ([2, 2, 2], false),
            };
            let statuses = [checked, stored, typed].map(Option::unwrap);
            assert_eq!((statuses, is_named), wanted, "{model} on {device}, {name}: {said}");
        }
    }
}

#[test]
fn check_refuses_what_mount_would_refuse_for_the_words_alone() {
    for (device, rest, cure) in [
        ("i2c:9:0x27", "model = 'hd44780'\nwiring = 'comon'", "cannot take comon"),
        ("i2c:9:0x27", "model = 'hd44780'\nsize = '40x4'", "cannot show 40x4"),
        ("i2c:9:0x27", "", "--model hd44780"),
        ("i2c:9:27", "", "--model hd44780"),
        ("i2c:9", "model = 'hd44780'", "needs its address"),
        ("i2c:9:78", "model = 'ssd1306'", "write 0x3c"),
        ("i2c:9:0x3c", "model = 'ssd1306'\nsize = '40x4'", "give --size 21x8"),
        ("i2c:9:0x3c", "model = 'sh1107'\npixels = '72x40'", "give --pixels 128x64"),
        ("i2c:9:0x27", "model = 'hd44780'\nsize = '21x16'", "1 to 8 rows"),
        ("fb:/dev/no-such-fb", "pixels = '240x135'\nrotate = 90\nsize = '30x8'", "22x30"),
        ("fb:no such name", "wiring = 'light'", "write light=NAME"),
        ("fb:no such name", "set.brightness = 9", "no such feature"),
        ("i2c:9:0x3e", "model = 'aip31068'\nwiring = 'pca9633:0x3e'", "its own address"),
        ("i2c:9:0x3c", "model = 'ssd1306'\nset.contrast = 9", "no such feature"),
        ("i2c:9:0x27", "model = 'hd44780'\nset.rows.3 = 'x'", "rows 1 to 2"),
        ("i2c:9:0x27", "model = 'hd44780'\nset.keypad.repeat = 1", "keypad/repeat"),
        ("i2c:9:0x20", "model = 'pi-plate'\nset.color = 'mauve'", "mauve"),
        (NO_PORT, "model = 'MOS'", "several sizes"),
        (NO_PORT, "model = 'CFA635'\nbaud = 9600", "leave out --baud"),
        (NO_PORT, "model = 'CFA635'\nsize = '16x2'", "leave out --size"),
        (NO_PORT, "flip = true", "add --model"),
    ] {
        let config = format!("[display.a]\ndevice = '{device}'\n{rest}");
        let error = check(&config).unwrap_err();
        assert!(error.starts_with("lcdfs: my.toml:1: a: ") && error.contains(cure), "{error}");
        if device.contains(":0x") || device == NO_PORT || device.starts_with("fb:") {
            let (status, error) = run(&config, &["mount", device, "lcd", "--config", "my.toml"]);
            assert!(status == Some(2) && error.contains(cure), "{error}");
        }
    }
    for (config, cure) in [
        ("model = 'hd44780'\nwiring = 'comon'", "cannot take comon"),
        ("flip = true\n[display.a]\nmodel = 'LK204-25'", "leave out --flip"),
        ("[display.a]\nset.pins = 'both'", "keypad, gpo"),
        ("[display.a]\nset.keypad.map.playpause = 'x'", "is not a key"),
        ("[display.a]\ndevice = 'tcp:lan:1'\nmodel = 'sh1106'", "I²C"),
        ("[display.a]\ndevice = 'i2c:9'\n[display.b]\ndevice = 'i2c:9:28'", "join the two"),
    ] {
        let error = check(config).unwrap_err();
        assert!(error.contains(cure), "{error}");
    }
    check("model = 'hd44780'\nsize = '20x4'\nset.rows.4 = 'x'").unwrap();
    check("flip = true\n[display.a]\nflip = false\nset.gpo.6 = 1\nset.contrast = 9").unwrap();
}

#[test]
fn a_mistake_in_one_section_does_not_stop_another_display() {
    let mut rig = Rig::unmounted(spec("VK204-25"));
    let config = "[set]\ntext = 'fine'\n[display.b]\ndevice = 'i2c:9:0x27'";
    rig.start(&["--config", &config_file(&rig, config)]);
    rig.expect_glass(&["fine"]);
}

#[test]
fn an_option_is_judged_again_when_the_display_has_said_what_it_is() {
    let mut rig = Rig::unmounted(spec("LK204-25"));
    let error = rig.spawn(&rig.device(), &["--reverse-brightness"]).failure(2);
    assert!(error.contains("the LK204-25 is no VFD"), "{error}");
    let error = Process::lcdfs(&["probe", &rig.device(), "--reverse-brightness"]).failure(2);
    assert!(error.contains("the LK204-25 is no VFD"), "{error}");
    rig.start(&["--config", &config_file(&rig, "reverse-brightness = true")]);
    assert!(rig.daemon().stderr().contains("my.toml:1: reverse-brightness is ignored"));
}

#[test]
fn fstab_gets_a_line_in_the_log_where_the_command_line_is_refused() {
    let scratch = tempfile::tempdir().unwrap();
    let dir = scratch.path().join("lcd");
    let dir = dir.to_str().unwrap();
    for list in ["baud=400000", "one-way", "shift,refresh=0", "sync", "allow_other"] {
        let name = list.split([',', '=']).next().unwrap();
        let error = Process::lcdfs(&["mount", "sim:ssd1306", dir, "-o", list]).failure(2);
        assert!(error.contains("leave out") && error.contains(name), "{error}");

        let mut call = Process::lcdfs(&["sim:ssd1306", dir, "-o", list]);
        assert!(call.wait().success() && is_mounted(dir.as_ref()), "{}", call.stderr());
        Process::spawn(Command::new("fusermount3").args(["-uz", dir])).finish();
        assert!(call.stderr().contains(&format!("fstab: {name} is ignored")), "{}", call.stderr());
        wait_for("the directory to go", || !fs::exists(dir).unwrap());
    }
}

#[test]
fn pixels_and_rotate_are_flags_keys_and_options_of_fstab() {
    let scratch = tempfile::tempdir().unwrap();
    let (dir, config) = (scratch.path().join("lcd"), scratch.path().join("my.toml"));
    fs::write(&config, "flip = true\nPixels = '64 × 48'\nrotate = 270").unwrap();
    let ways: [&[&str]; 3] = [
        &["--pixels", "64x48", "--rotate", "90"],
        &["-o", "pixels=64X48,rotate=90"],
        &["--config", config.to_str().unwrap()],
    ];
    for model in ["sim:ssd1306", "sim:fb"] {
        for way in ways {
            let mut call =
                Process::lcdfs(&[&["mount", model, dir.to_str().unwrap()], way].concat());
            wait_for("the mount", || call.stderr().contains("is mounted at"));
            let status = fs::read_to_string(dir.join("status")).unwrap();
            assert!(status.contains("size: 8x8\n"), "{model} {way:?}: {status}");
            Process::spawn(Command::new("fusermount3").arg("-uz").arg(&dir)).finish();
            assert!(call.wait().success());
        }
    }
    assert!(
        check("rotate = 45").unwrap_err().contains("my.toml:1: rotate: give 0, 90, 180 or 270")
    );
}

#[test]
fn ro_is_obeyed_and_the_last_word_counts() {
    let mut rig = Rig::mount_with(spec("VK204-25"), &["-o", "rw,ro", "--set", "text=fixed"]);
    let errors = [
        fs::write(rig.path("text"), "changed"),
        fs::write(rig.path("gpo/1"), "1"),
        fs::create_dir(rig.path("screens/mine")),
    ];
    assert_eq!(errors.map(|it| it.unwrap_err().raw_os_error()), [Some(libc::EROFS); 3]);
    rig.expect_glass(&["fixed"]);
    rig.tap(b'B');
    assert_eq!(rig.bash("read -r key < keys; echo $key"), "B\n");
    rig.stop(Signal::SIGTERM);
    rig.start(&["-o", "ro,rw"]);
    rig.write("text", "changed");
    rig.expect_glass(&["changed"]);
}

#[test]
fn a_flag_and_fstab_write_a_newline_with_a_backslash_and_a_config_file_keeps_its_own() {
    let mut rig = Rig::unmounted(spec("VK204-25"));
    let config = config_file(&rig, r"goodbye = 'C:\new\\x'");
    let cases: [(&[&str], &[&str]); 4] = [
        (&["--goodbye", r"Bye\nnow"], &["Bye", "now"]),
        (&["-o", r"goodbye=See\nyou"], &["See", "you"]),
        (&["--goodbye", r"a\\nb\c\"], &[r"a\nb\c\"]),
        (&["--config", &config], &[r"C:\new\\x"]),
    ];
    for (args, rows) in cases {
        rig.start(&[args, &["--set", r"text=one\ntwo"]].concat());
        rig.expect_glass(&["one", "two"]);
        rig.stop(Signal::SIGTERM);
        rig.expect_glass(rows);
    }
}

#[test]
fn sellers_names_work_and_a_near_miss_names_the_nearest() {
    for (name, model, size) in [
        ("SSD1315", "ssd1306", "21x8"),
        ("lcd1602", "hd44780", "16x2"),
        ("2004A", "hd44780", "20x4"),
    ] {
        let simulated = format!("sim:{name}");
        let (_, said) = run("", &["probe", &simulated, "--model", name]);
        assert!(said.contains(&format!("model: {model}\nsize: {size}\n")), "{said}");
    }
    let section = "[display.a]\ndevice = 'i2c:9:27'\nset.rows.4 = 'x'\nmodel = 'lcd2004'\n";
    check(section).unwrap();
    check(format!("size = '20x2'\n{section}")).unwrap_err();
    for (typed, meant) in [
        ("hd4478", "hd44780"),
        ("ssd1360", "ssd1306"),
        ("CFA653", "CFA635"),
        ("LK240-25", "LK204-25"),
        ("I2C LCD1602", "lcd1602"),
    ] {
        for args in [["probe", "--model", typed], ["demo", "--model", typed]] {
            let (status, error) = run("", &args);
            assert!(status == Some(2) && error.contains(&format!("mean {meant}?")), "{error}");
        }
    }
    assert!(!run("", &["probe", "--model", "nonesuch"]).1.contains("mean"));
}

#[test]
fn every_message_escapes_the_text_that_it_quotes() {
    let hostile = "a\x1b[2J\u{9b}\u{202e}\nz";
    let is_escaped = |text: &str| {
        !text.contains(['\x1b', '\u{9b}', '\u{202e}']) && text.contains(r"\u{9b}\u{202e}\nz")
    };
    let toml = r#""a\u001b[2J\u009b\u202e\nz""#;
    for config in [
        format!("{toml} = 1"),
        format!("[set]\n{toml} = 1"),
        format!("[set.keypad.map]\nA = 'up'\n[display.{toml}]"),
        format!("goodbye = {toml}"),
        format!("[set]\ncontrast = 1\n[display.a]\nset.{toml}.b = 1"),
    ] {
        let (_, said) = run(&config, &["check", "my.toml"]);
        assert!(is_escaped(&said), "{said:?}");
    }
    let (preset, flag) = (format!("{hostile}=1"), format!("--{hostile}"));
    let calls: [&[&str]; 6] = [
        &["check", hostile],
        &["probe", hostile],
        &["probe", "--model", hostile],
        &["probe", &flag],
        &["mount", "sim", "lcd", "-o", hostile],
        &["mount", "sim", "lcd", "--set", &preset],
    ];
    for args in calls {
        let (_, said) = run("", args);
        assert!(is_escaped(&said), "{args:?}: {said:?}");
    }

    let mut rig = Rig::mount("VK204-25");
    fs::write(rig.path(hostile), "x").unwrap_err();
    assert!(is_escaped(&rig.read("errors")), "{:?}", rig.read("errors"));
    wait_for("the line in the log", || is_escaped(&rig.daemon().stderr()));
}

#[test]
fn memory_grows_with_the_sum_of_pictures_and_sections_and_not_with_their_product() {
    let picture = |c| format!("'chars/{c}' = [0, 10, 31, 31, 14, 4, 0, 0]\n");
    let pictures: String = ('一'..).take(256).map(picture).collect();
    let sections: String = (0..2300).map(|number| format!("[display.d{number}]\n")).collect();
    let peak = |config: String| {
        let mut rig = Rig::unmounted(spec("VK204-25"));
        rig.start(&["--config", &config_file(&rig, &config)]);
        rig.daemon().memory("VmHWM")
    };
    let (alone, both) =
        (peak(format!("[set]\n{pictures}")), peak(format!("[set]\n{pictures}{sections}")));
    assert!(both < alone + 8 * 1024, "{alone} KiB, and {both} KiB with the sections");
}
