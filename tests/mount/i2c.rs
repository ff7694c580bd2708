//! Displays on an I²C bus, through the real program and a stand-in for `i2c-dev`.

use std::collections::BTreeSet;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::Command;
use std::sync::Arc;
use std::time::{Duration, Instant};

use support::sim::{self, Display, Port, Simulated, Spec, hd44780};
use tempfile::TempDir;

use crate::fake_bus::{Adapter, Calls, FakeBus};
use crate::rig::{LCDFS, PATIENCE, Process, is_mounted, is_root, spec, wait_for};

type AnyPort = Arc<Port<dyn Simulated>>;

const BACKPACK: &str = "i2c:1:0x27 --model hd44780";
const OLED: &str = "i2c:1:0x3c --model ssd1306";
const NOBODY: u32 = 65534;

struct Mount {
    daemon: Process,
    dir: PathBuf,
    _scratch: TempDir,
}

impl Mount {
    /// Takes the arguments but for the directory.
    fn spawn(mut lcdfs: Command, args: &str) -> Mount {
        let scratch = tempfile::tempdir().unwrap();
        let dir = scratch.path().join("lcd");
        let daemon = Process::spawn(lcdfs.arg("mount").args(args.split(' ')).arg(&dir));
        Mount { daemon, dir, _scratch: scratch }
    }

    #[track_caller]
    fn on(bus: &FakeBus, args: &str) -> Mount {
        let mut mount = Mount::spawn(bus.command(LCDFS), args);
        wait_for("the mount", || {
            assert!(mount.daemon.is_running(), "{}", mount.daemon.stderr());
            mount.daemon.stderr().contains("is mounted at")
        });
        mount
    }

    fn read(&self, file: &str) -> String {
        fs::read_to_string(self.dir.join(file)).unwrap()
    }

    fn write(&self, file: &str, text: &str) {
        fs::write(self.dir.join(file), text).unwrap();
    }

    #[track_caller]
    fn shows(&self, port: &AnyPort, text: &str) {
        self.write("text", text);
        expect(port, text);
    }
}

#[track_caller]
fn expect(port: &AnyPort, text: &str) {
    let came = port.wait_until(PATIENCE, |display| display.glass().concat().trim_end() == text);
    assert!(came, "{text:?} is not {:?}", port.with(|display, _| display.glass()));
}

/// The message of a mount that must fail.
#[track_caller]
fn refusal(bus: &FakeBus, args: &str) -> String {
    failure(bus, args, 1)
}

/// The message of a mount that is wrong for its words alone.
#[track_caller]
fn mistake(bus: &FakeBus, args: &str) -> String {
    failure(bus, args, 2)
}

#[track_caller]
fn failure(bus: &FakeBus, args: &str, status: i32) -> String {
    let Mount { daemon, dir, _scratch } = Mount::spawn(bus.command(LCDFS), args);
    let message = daemon.failure(status);
    assert!(!is_mounted(&dir) && !dir.exists());
    message
}

#[track_caller]
fn assert_has(message: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| message.contains(part)), "{message}");
}

fn attach(bus: &FakeBus, model: &str) -> AnyPort {
    bus.attach(sim::find(model).unwrap().build(Instant::now(), None))
}

fn attach_vk204(bus: &FakeBus) -> AnyPort {
    let display = Display::new(Spec { i2c: true, ..spec("VK204-25") }, Instant::now());
    bus.attach(Box::new(display) as Box<dyn Simulated>)
}

#[test]
fn a_matrix_orbital_is_found_at_its_factory_address_and_gets_single_bytes() {
    for calls in [Calls::I2c, Calls::SmbusBytes] {
        let bus = FakeBus::new(Adapter { calls, ..Adapter::default() });
        let port = attach_vk204(&bus);
        let mount = Mount::on(&bus, "i2c:1");
        mount.shows(&port, "found");
        assert_has(&mount.read("status"), &["VK204-25", "i2c:/dev/i2c-1:0x28"]);

        // To the adapter, a busy display is one that does not acknowledge.
        bus.change(|adapter| adapter.is_loose = true);
        mount.write("text", "patient");
        wait_for("a refusal", || bus.transactions().iter().any(|it| !it.is_acknowledged));
        bus.change(|adapter| adapter.is_loose = false);
        expect(&port, "patient");
        assert_eq!(mount.read("errors"), "");
        let all = bus.transactions();
        assert!(all.iter().all(|it| it.address == 0x28 && (it.is_read || it.bytes.len() == 1)));
    }
}

#[test]
fn a_wrong_address_fails_the_mount_at_its_first_transaction_whatever_the_errno() {
    for no_acknowledge in [libc::ENXIO, libc::EREMOTEIO, libc::EIO, libc::ETIMEDOUT, libc::EAGAIN] {
        let bus = FakeBus::new(Adapter { no_acknowledge, ..Adapter::default() });
        let _port = attach(&bus, "hd44780");
        let models = ["hd44780", "pi-plate", "aip31068", "ssd1306", "VK204-25 --one-way"];
        for model in models {
            let message = refusal(&bus, &format!("i2c:1:0x4e --model {model}"));
            assert_has(&message, &["nothing acknowledges", "0x4e", "`i2cdetect -y 1`", "0x27"]);
        }
        let addresses: Vec<u8> = bus.transactions().iter().map(|it| it.address).collect();
        assert_eq!(addresses, models.map(|_| 0x4e));
    }
}

#[test]
fn nothing_is_sent_until_the_user_has_named_both_the_model_and_the_address() {
    let bus = FakeBus::new(Adapter::default());
    let _ports = [attach(&bus, "hd44780"), attach(&bus, "ssd1306")];
    assert_has(&mistake(&bus, "i2c:1:0x27"), &["--model hd44780"]);
    assert_has(&mistake(&bus, "i2c:1:0x3c"), &["ssd1306", "sh1106"]);
    assert_has(&mistake(&bus, "i2c:1 --model hd44780"), &["needs its address", "i2cdetect"]);
    let probe = Process::spawn(bus.command(LCDFS).args(["probe", "i2c:1:0x27"]));
    assert_has(&probe.failure(2), &["--model hd44780"]);
    assert!(bus.transactions().is_empty(), "{:?}", bus.transactions());
}

#[test]
fn a_matrix_orbital_at_an_expanders_address_is_told_to_name_its_model() {
    let bus = FakeBus::new(Adapter::default());
    // Long enough ago for it to have saved the address.
    let now = Instant::now() - Duration::from_secs(5);
    let mut display = Display::new(Spec { i2c: true, ..spec("VK204-25") }, now);
    display.inject(now, &[0xfe, 0x33, 0x27 << 1]);
    let port = bus.attach(Box::new(display) as Box<dyn Simulated>);
    assert_has(&mistake(&bus, "i2c:1:0x27"), &["Matrix Orbital", "--model LK204-25"]);
    assert!(bus.transactions().is_empty());
    Mount::on(&bus, "i2c:1:0x27 --model VK204-25").shows(&port, "moved");
}

#[test]
fn a_kernel_drivers_address_is_left_alone() {
    let bus = FakeBus::new(Adapter { taken: vec![0x27], ..Adapter::default() });
    let _port = attach(&bus, "hd44780");
    assert_has(&refusal(&bus, BACKPACK), &["a kernel driver", "1-0027/driver/unbind"]);
    assert!(bus.transactions().is_empty() && !bus.was_forced());
}

#[test]
fn a_bus_that_cannot_be_opened_gets_its_cure() {
    let probe = |bus: &str| {
        let mut lcdfs = Command::new(LCDFS);
        lcdfs.args(["probe", &format!("i2c:{bus}:0x27"), "--model", "hd44780"]);
        lcdfs
    };
    let scratch = tempfile::tempdir().unwrap();
    let node = scratch.path().join("i2c-7");
    let node = node.to_str().unwrap();
    assert_has(&Process::spawn(&mut probe(node)).failure(1), &["modprobe i2c-dev", "raspi-config"]);
    let port = support::open_port(spec("VK204-25"), Some(node.as_ref())).unwrap();
    assert_has(&Process::spawn(&mut probe(node)).failure(1), &["does not work as an I2C bus"]);
    if is_root() {
        fs::set_permissions(&scratch, fs::Permissions::from_mode(0o755)).unwrap();
        fs::set_permissions(port.path(), fs::Permissions::from_mode(0o660)).unwrap();
        std::os::unix::fs::chown(port.path(), None, Some(NOBODY)).unwrap();
        let message = Process::spawn(probe(node).uid(NOBODY).gid(1)).failure(1);
        assert_has(&message, &["permission denied", "usermod -aG"]);
    }
}

#[test]
fn two_displays_share_a_bus_but_two_programs_do_not_share_an_address() {
    let bus = FakeBus::new(Adapter::default());
    let (lcd, oled) = (attach(&bus, "hd44780"), attach(&bus, "ssd1306"));
    let (mut first, second) = (Mount::on(&bus, BACKPACK), Mount::on(&bus, OLED));
    first.shows(&lcd, "one");
    second.shows(&oled, "two");
    assert_has(&refusal(&bus, BACKPACK), &["another lcdfs", "0x27", "findmnt"]);
    if is_root() {
        let mut other_user = bus.command(LCDFS);
        other_user.arg("probe").args(OLED.split(' ')).uid(NOBODY).gid(NOBODY);
        assert_has(&Process::spawn(&mut other_user).failure(1), &["another lcdfs", "0x3c"]);
    }
    first.daemon.signal(nix::sys::signal::SIGTERM);
    assert!(first.daemon.wait().success());
    Mount::on(&bus, BACKPACK).shows(&lcd, "again");
}

#[test]
fn every_kind_of_adapter_works_and_no_transaction_holds_the_bus_long() {
    let usual = Adapter::default;
    let adapters = [
        usual(),
        Adapter { tells_speed: false, ..usual() },
        Adapter { longest_message: 7, ..usual() },
        Adapter { calls: Calls::SmbusBlocks, ..usual() },
        Adapter { calls: Calls::SmbusBytes, ..usual() },
    ];
    let models = ["hd44780", "adafruit-i2c", "pi-plate", "aip31068", "ssd1306"];
    let check = |adapter: &Adapter, model: &str| {
        let bus = FakeBus::new(adapter.clone());
        let port = attach(&bus, model);
        let address = port.with(|display, _| display.connector().address()).unwrap();
        let mount = Mount::on(&bus, &format!("i2c:1:{address:#x} --model {model}"));
        mount.shows(&port, "Grüße-über-den-ganzen-Bus");
        assert_eq!(mount.read("errors"), "");
        assert!(!bus.was_forced());
        for it in bus.transactions() {
            assert!(it.address == address && it.time <= Duration::from_millis(10), "{it:?}");
            assert!(!(it.is_read && model == "aip31068"), "a read can hang it");
        }
    };
    for adapter in &adapters {
        std::thread::scope(|scope| {
            models.map(|model| drop(scope.spawn(move || check(adapter, model))))
        });
    }
}

#[test]
fn transactions_are_shorter_on_a_bus_that_tells_of_a_low_speed() {
    let bus = FakeBus::new(Adapter { hertz: 50_000, ..Adapter::default() });
    let port = attach(&bus, "ssd1306");
    Mount::on(&bus, OLED).shows(&port, "slow");
    let longest = bus.transactions().iter().map(|it| it.time).max().unwrap();
    assert!((9000..=10_000).contains(&longest.as_micros()), "{longest:?}");
}

#[test]
fn the_mount_outlasts_a_loose_wire_and_a_power_cut_behind_it() {
    for (model, args) in [("hd44780", BACKPACK), ("ssd1306", OLED)] {
        let bus = FakeBus::new(Adapter::default());
        let port = attach(&bus, model);
        let mount = Mount::on(&bus, args);
        mount.shows(&port, "before");
        bus.change(|adapter| adapter.is_loose = true);
        mount.write("text", "meanwhile");
        wait_for("the loss", || mount.read("status").contains("nothing acknowledges"));
        wait_for("more tries", || {
            bus.transactions().iter().filter(|it| !it.is_acknowledged).count() > 3
        });
        wait_for("the log", || mount.daemon.stderr().contains("nothing acknowledges"));
        let log = mount.daemon.stderr();
        assert_eq!(log.matches("nothing acknowledges").count(), 1, "{log}");
        port.with(|display, now| display.power_cycle(now));
        bus.change(|adapter| adapter.is_loose = false);
        expect(&port, "meanwhile");
    }
}

#[test]
fn a_probe_says_that_a_chip_acknowledges_and_that_the_rest_is_as_given() {
    let bus = FakeBus::new(Adapter::default());
    let _port = attach(&bus, "hd44780");
    let probe =
        Process::spawn(bus.command(LCDFS).args(["probe", "--report"]).args(BACKPACK.split(' ')));
    assert_has(
        &probe.finish(),
        &[
            "model: hd44780",
            "size: 16x2",
            "bus: 100 kHz",
            "as given",
            "send Start(Cold)",
            "write [fb]",
        ],
    );
}

#[test]
fn every_model_for_i2c_alone_plays_the_demo_and_mounts_as_a_simulator() {
    let mut variants = sim::variants();
    variants.dedup_by_key(|variant| variant.model);
    variants.retain(|it| it.build(Instant::now(), None).connector().address().is_some());
    assert!(!variants.is_empty());
    let check = |model: &str| {
        let scratch = tempfile::tempdir().unwrap();
        let dir = scratch.path().join("lcd");
        let demo = Process::lcdfs(&["demo", "--model", model, dir.to_str().unwrap()]);
        demo.wait_for_output("another terminal");
        demo.wait_for_output("|I ♥ files ");
        assert_eq!(fs::read_to_string(dir.join("errors")).unwrap(), "");
        assert!(!demo.stdout().contains("sh:"), "{}", demo.stdout());

        let mount = Mount::spawn(Command::new(LCDFS), &format!("sim:{model}"));
        wait_for("the mount", || mount.daemon.stderr().contains("is mounted at"));
        assert_eq!(mount.read("info/model").trim_end(), model);
        let message = Process::lcdfs(&["sim", "--model", model]).failure(2);
        assert_has(&message, &[&format!("lcdfs demo --model {model}")]);
    };
    std::thread::scope(|scope| {
        variants.iter().for_each(|variant| drop(scope.spawn(|| check(variant.model))));
    });
}

#[test]
fn a_lights_chip_is_written_only_at_the_address_that_was_named() {
    let bus = FakeBus::new(Adapter { taken: vec![0x61], ..Adapter::default() });
    let port = attach(&bus, "aip31068");
    let addresses = || BTreeSet::from_iter(bus.transactions().iter().map(|it| it.address));
    let plain = "i2c:1:0x3e --model aip31068";
    Mount::on(&bus, plain).shows(&port, "plain");
    assert_has(
        &refusal(&bus, &format!("{plain} --wiring pca9633:0x61")),
        &["kernel driver", "0x61"],
    );
    assert_eq!(addresses(), [0x3e].into());
    assert_has(&refusal(&bus, &format!("{plain} --wiring pca9633:0x60")), &["--wiring", "0x60"]);

    let mount = Mount::on(&bus, &format!("{plain} -o wiring=pca9633:0x62"));
    mount.write("color", "255 0 0");
    assert!(port.wait_until(PATIENCE, |display| display.controls().colour == Some([255, 0, 0])));
    assert_eq!(addresses(), [0x3e, 0x60, 0x62].into());
    assert!(!bus.was_forced());
}

#[test]
fn a_section_of_the_config_file_describes_a_display_and_its_goodbye_arrives_whole() {
    let bus = FakeBus::new(Adapter::default());
    let port = attach(&bus, "ssd1306:flip");
    let scratch = tempfile::tempdir().unwrap();
    let config = scratch.path().join("lcdfs.toml");
    let section = |device: &str, rest: &str| {
        fs::write(
            &config,
            format!("[display.top]\ndevice = '{device}'\nmodel = 'ssd1306'\n{rest}"),
        )
        .unwrap();
    };
    section("i2c:1", "");
    assert_has(&Process::lcdfs(&["check", config.to_str().unwrap()]).failure(2), &["its address"]);

    let goodbye = "Bye!".repeat(40);
    section("i2c:1:0x3c", &format!("flip = true\ngoodbye = '{goodbye}'"));
    let mount = Mount::on(&bus, &format!("i2c:1:0x3c --config {}", config.display()));
    mount.shows(&port, "upside down");
    assert_has(&mount.read("status"), &["link: i2c\n", "bus: 100 kHz"]);
    drop(mount);
    expect(&port, &goodbye);
}

/// A bus with a backpack at each of these addresses.
fn backpacks(addresses: &[u8]) -> (FakeBus, Vec<AnyPort>) {
    let bus = FakeBus::new(Adapter::default());
    let usual = hd44780::Spec::on(hd44780::Board::Pcf8574(hd44780::Wires::COMMON));
    let at = |&address| {
        let display = hd44780::Display::new(hd44780::Spec { address, ..usual }, Instant::now());
        bus.attach(Box::new(display) as Box<dyn Simulated>)
    };
    let ports = addresses.iter().map(at).collect();
    (bus, ports)
}

fn written_to(bus: &FakeBus) -> BTreeSet<u8> {
    bus.transactions().iter().filter(|it| !it.is_read).map(|it| it.address).collect()
}

#[test]
fn bare_digits_mean_the_usual_address_or_else_the_only_one_that_has_a_chip() {
    // The display is the first chip.
    let cases: [(&str, &[u8]); 6] = [
        ("27", &[0x27, 0x1b]),
        ("32", &[0x20, 0x32]),
        ("63", &[0x3f, 0x63]),
        ("38", &[0x38]),
        ("38", &[0x26]),
        ("48", &[0x48]),
    ];
    for (digits, chips) in cases {
        let (bus, ports) = backpacks(chips);
        Mount::on(&bus, &format!("i2c:1:{digits} --model hd44780")).shows(&ports[0], digits);
        assert_eq!(written_to(&bus), [chips[0]].into());
    }
    let bus = FakeBus::new(Adapter::default());
    let (orbital, oled) = (attach_vk204(&bus), attach(&bus, "ssd1306"));
    for (args, port) in
        [("i2c:1:28", &orbital), ("i2c:1:40", &orbital), ("i2c:1:60 --model ssd1306", &oled)]
    {
        Mount::on(&bus, args).shows(port, &args[..8]);
    }
}

#[test]
fn nothing_is_written_while_bare_digits_are_in_doubt() {
    let cases: [(&str, &[u8], &str); 4] = [
        ("38", &[0x38, 0x26], "a chip is at 0x38 and another at 0x26"),
        ("48", &[0x48, 0x30], "a chip is at 0x48 and another at 0x30"),
        ("48", &[0x30], "nothing acknowledges 0x48"),
        ("39", &[], "nothing acknowledges 0x39"),
    ];
    for (digits, chips, cause) in cases {
        let (bus, _ports) = backpacks(chips);
        assert_has(&refusal(&bus, &format!("i2c:1:{digits} --model hd44780")), &[cause]);
        assert_eq!(written_to(&bus), [].into());
    }
    let (bus, _ports) = backpacks(&[0x27, 0x1b, 0x39, 0x4e]);
    assert_has(&mistake(&bus, "i2c:1:27"), &["0x27", "--model hd44780"]);
    assert_has(&mistake(&bus, "i2c:1:39"), &["--model hd44780"]);
    assert_has(&mistake(&bus, "i2c:1:78 --model ssd1306"), &["write 0x3c"]);
    assert!(bus.transactions().is_empty());
}

#[test]
fn stored_decimal_digits_mean_what_they_meant() {
    let (bus, ports) = backpacks(&[0x27, 0x39]);
    let scratch = tempfile::tempdir().unwrap();
    let (config, dir) = (scratch.path().join("lcdfs.toml"), scratch.path().join("lcd"));
    fs::write(&config, "[display.a]\ndevice = 'i2c:1:39'\nmodel = 'hd44780'").unwrap();
    let listing = Process::lcdfs(&["check", config.to_str().unwrap()]).finish();
    assert_has(&listing, &["i2c:/dev/i2c-1:0x27"]);
    Mount::on(&bus, &format!("i2c:1:27 --config {}", config.display())).shows(&ports[0], "file");

    let mut fstab = bus.command(LCDFS);
    fstab.arg("i2c:1:39").arg(&dir).args(["-o", "rw,model=hd44780,set=text=fstab"]);
    Process::spawn(&mut fstab).finish();
    expect(&ports[0], "fstab");
    Process::spawn(Command::new("fusermount3").arg("-uz").arg(&dir)).finish();
    assert_eq!(written_to(&bus), [0x27].into());
}
