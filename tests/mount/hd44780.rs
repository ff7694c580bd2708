//! HD44780 modules on a fake bus: RPLCD and LCDd prove the simulator, and lcdfs drives it.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use nix::sys::signal::Signal;
use support::Picture;
use support::sim::hd44780::{Board, Display, LightChip, Rom, Spec, Wires};
use support::sim::{Port, Simulated};
use tempfile::TempDir;

use crate::fake_bus::{Adapter, BUS, Calls, FakeBus};
use crate::lcdproc::Client;
use crate::rig::{LCDFS, PATIENCE, Process, wait_for};
use crate::simulator::free_port;

const COMMON: Board = Board::Pcf8574(Wires::COMMON);

struct Module {
    spec: Spec,
    bus: FakeBus,
    port: Arc<Port<Display>>,
    scratch: TempDir,
}

impl Module {
    fn new(spec: Spec, adapter: Adapter) -> Module {
        let (bus, powered) = (FakeBus::new(adapter), Instant::now() - Duration::from_secs(1));
        let port = bus.attach(Box::new(Display::new(spec, powered)));
        Module { spec, bus, port, scratch: tempfile::tempdir().unwrap() }
    }

    fn path(&self, file: &str) -> PathBuf {
        self.scratch.path().join("lcd").join(file)
    }

    #[track_caller]
    fn expect(&self, is_so: impl Fn(&Display) -> bool) {
        let came = self.port.wait_until(PATIENCE, is_so);
        assert!(came, "{:?} shows {:?}", self.spec, self.port.with(|display, _| display.glass()));
    }

    #[track_caller]
    fn expect_rows(&self, rows: &[&str]) {
        self.expect(|display| rows.iter().zip(display.glass()).all(|(a, b)| *a == b.trim_end()));
    }

    fn spawn_lcdfs(&self, address: u8, options: &[&str]) -> Process {
        let mut command = self.bus.command(LCDFS);
        command.args(["mount", &format!("i2c:{BUS}:{address:#x}")]).arg(self.path(""));
        command.args(["--config", "/dev/null", "--model", self.spec.model()]);
        Process::spawn(command.args(options))
    }

    fn mount(&self, options: &[&str]) -> Process {
        let mut lcdfs = self.spawn_lcdfs(self.spec.address, options);
        wait_for("the mount", || {
            assert!(lcdfs.is_running(), "{}", lcdfs.stderr());
            lcdfs.stderr().contains("is mounted at")
        });
        lcdfs
    }

    fn show_with_rplcd(&self, expander: &str, rows: &[&str]) {
        let Spec { address, columns, rom, .. } = self.spec;
        let mut command = self.bus.python();
        command.args(["-c", include_str!("hd44780_rplcd.py"), expander]);
        command.args([address.into(), columns, rows.len()].map(|number| number.to_string()));
        let mut python = Process::spawn(command.arg(format!("{rom:?}")));
        python.child.stdin.take().unwrap().write_all(rows.join("\n").as_bytes()).unwrap();
        python.finish();
    }

    /// LCDd, and a client whose screen shows two rows of text.
    fn show_with_lcdd(&self, settings: &str) -> (Process, Client) {
        let Spec { address, columns, rows, .. } = self.spec;
        let (config, port) = (self.scratch.path().join("LCDd.conf"), free_port());
        let libraries = Process::spawn(self.bus.command("cc").arg("-print-multiarch")).finish();
        let user = nix::unistd::User::from_uid(nix::unistd::geteuid()).unwrap().unwrap().name;
        let text = format!(
            "[server]\nDriverPath=/usr/lib/{}/lcdproc/\nDriver=hd44780\nBind=127.0.0.1\n\
             Port={port}\nUser={user}\nHeartbeat=off\nServerScreen=blank\n[hd44780]\nDevice={BUS}\n\
             Port={address:#x}\nSize={columns}x{rows}\nBacklight=yes\n{}\n",
            libraries.trim(),
            settings.replace(' ', "\n"),
        );
        fs::write(&config, text).unwrap();
        let lcdd =
            Process::spawn(self.bus.command("LCDd").args(["-f", "-s", "0", "-c"]).arg(config));
        let mut client = Client::connect(port);
        client.ask("hello");
        client.say("client_add_key Up\nscreen_add s\nscreen_set s -priority foreground");
        client.say("widget_add s top string\nwidget_set s top 1 1 {From LCDd}");
        client.say(format!("widget_add s end string\nwidget_set s end 1 {rows} {{the end}}"));
        self.expect(|display| {
            let glass = display.glass();
            glass[0].trim_end() == "From LCDd" && glass[rows - 1].trim_end() == "the end"
        });
        (lcdd, client)
    }

    fn lost_bytes(&self) -> u64 {
        self.port.with(|display, _| display.tally().too_soon)
    }
}

#[test]
fn rplcd_shows_its_text_and_its_picture_on_the_simulator() {
    let european = [
        "БДЖЗИЙЛПУЦЧШЩЪЫЭЮЯ\\~",
        "α♪ΓπΣστΩδ∞♥εω¡¢£¤¥¦§",
        "©ª«®±²³¶·¹º»¼½¾¿▶◀↑▼",
        "\x01ÀÖ×ÙßàöøýþÿΦ",
    ];
    let cases: [(Board, &str, usize, Rom, &[&str]); 4] = [
        (COMMON, "PCF8574", 20, Rom::A02, &european),
        (COMMON, "PCF8574", 16, Rom::A00, &["one", "¥→←°äöü█", "three", "\x01four"]),
        (COMMON, "PCF8574", 40, Rom::A00, &[&"0123456789".repeat(4), "\x01two"]),
        (Board::Mcp23008(Wires::ADAFRUIT), "MCP23008", 16, Rom::A00, &["one", "\x01two"]),
    ];
    for (board, expander, columns, rom, rows) in cases {
        let spec = Spec { columns, rows: rows.len(), rom, ..Spec::on(board) };
        let module = Module::new(spec, Adapter::default());
        module.show_with_rplcd(expander, rows);
        let wanted = rows.join("\n").replace('\x01', "\u{e001}");
        module.expect_rows(&Vec::from_iter(wanted.lines()));
        let picture = Picture::new([21, 1, 27, 2, 17, 14, 9, 22]);
        module.expect(|display| display.pixels(0, rows.len() - 1).shows(picture));
        module.expect(|display| display.controls().backlight);
        assert_eq!(module.lost_bytes(), 0);
    }
}

#[test]
fn lcdd_shows_its_text_and_its_bar_on_the_simulator() {
    let common = "ConnectionType=i2c i2c_line_RS=0x01 i2c_line_RW=0x02 i2c_line_EN=0x04 \
        i2c_line_BL=0x08 i2c_line_D4=0x10 i2c_line_D5=0x20 i2c_line_D6=0x40 i2c_line_D7=0x80 \
        BacklightInvert=yes";
    for (wires, settings) in [(Wires::COMMON, common), (Wires::LCDXIO, "ConnectionType=i2c")] {
        let spec = Spec { columns: 20, rows: 4, ..Spec::on(Board::Pcf8574(wires)) };
        let module = Module::new(spec, Adapter::default());
        let (_lcdd, mut client) = module.show_with_lcdd(settings);
        client.say("widget_add s bar vbar\nwidget_set s bar 20 4 11");
        module.expect(|display| {
            let is_lit = |y: usize| display.pixels(19, y / 8).is_lit(2, y % 8);
            display.controls().backlight && (0..32).all(|y| is_lit(y) == (y >= 32 - 11))
        });
        assert_eq!(module.lost_bytes(), 0);
    }
}

#[test]
fn lcdd_drives_a_pi_plate_and_reads_its_button_after_lcdfs_has_left_it() {
    let module = Module::new(Spec::on(Board::PiPlate), Adapter::default());
    let mut lcdfs = module.mount(&[]);
    fs::write(module.path("text"), "From lcdfs").unwrap();
    module.expect_rows(&["From lcdfs"]);
    lcdfs.signal(Signal::SIGTERM);
    lcdfs.finish();
    let (_lcdd, mut client) =
        module.show_with_lcdd("ConnectionType=piplate Keypad=yes KeyDirect_2=Up");
    module.expect(|display| display.controls().colour == Some([255; 3]));
    module.port.with(|display, now| display.press(now, display.keypad().code("up").unwrap()));
    while client.reply() != "key Up" {}
}

#[test]
fn lcdfs_drives_each_board_on_each_kind_of_adapter_and_writes_nowhere_else() {
    let grove = Board::Aip31068(Some((LightChip::Pca9633, 0x62)));
    let boards: [(Board, &[&str]); 4] = [
        (COMMON, &[]),
        (Board::Mcp23008(Wires::ADAFRUIT), &[]),
        (Board::PiPlate, &[]),
        (grove, &["--wiring", "pca9633:0x62"]),
    ];
    for (board, options) in boards {
        for adapter in [
            Adapter::default(),
            Adapter {
                hertz: 400_000,
                tells_speed: false,
                longest_message: 7,
                ..Adapter::default()
            },
            Adapter { calls: Calls::SmbusBytes, ..Adapter::default() },
            Adapter { longest_message: 26, too_long: libc::EIO, ..Adapter::default() },
        ] {
            let module = Module::new(Spec { hertz: adapter.hertz, ..Spec::on(board) }, adapter);
            let _lcdfs = module.mount(options);
            fs::write(module.path("text"), "Grüße, 21°C\nC:\\ é").unwrap();
            module.expect_rows(&["Grüße, 21°C", "C:\\ é"]);
            module
                .expect(|display| display.controls().backlight && display.counters().too_fast == 0);
            for transaction in module.bus.transactions() {
                assert!(transaction.is_acknowledged, "{transaction:?}");
                assert!(!(transaction.is_read && board == grove), "a read can hang it");
                assert!(transaction.time <= Duration::from_millis(10), "{transaction:?}");
            }
        }
    }
}

#[test]
fn a_lost_poll_costs_a_plate_no_key_and_a_pulled_one_fails_fsync() {
    let module = Module::new(Spec::on(Board::PiPlate), Adapter::default());
    let lcdfs = module.mount(&[]);
    let mut text = fs::File::create(module.path("text")).unwrap();
    text.write_all(b"stays").unwrap();
    text.sync_all().unwrap();
    let reader = Process::spawn(module.bus.command("cat").arg(module.path("keys")));
    wait_for("polls", || module.bus.transactions().iter().filter(|it| it.is_read).count() > 3);
    let version = module.port.with(|display, _| display.glass_version());
    module.bus.change(|adapter| adapter.losses = 1);
    wait_for("the loss", || module.bus.transactions().iter().any(|it| !it.is_acknowledged));
    module.port.with(|display, now| display.press(now, display.keypad().code("up").unwrap()));
    reader.wait_for_output("up\n");
    assert_eq!(module.port.with(|display, _| display.glass_version()), version);
    assert!(!lcdfs.stderr().contains("away"), "{}", lcdfs.stderr());

    module.bus.change(|adapter| adapter.is_loose = true);
    text.write_all(b"!").unwrap();
    assert_eq!(text.sync_all().unwrap_err().raw_os_error(), Some(libc::ENODEV));
}

#[test]
fn a_wrong_address_is_named_with_the_way_to_the_right_one() {
    let module = Module::new(Spec { address: 0x3f, ..Spec::on(COMMON) }, Adapter::default());
    let message = module.spawn_lcdfs(0x27, &[]).failure(1);
    assert!(message.contains("0x27") && message.contains("i2cdetect"), "{message}");
    assert!(module.bus.transactions().iter().all(|transaction| transaction.address == 0x27));
}

#[test]
fn a_light_that_is_not_where_it_was_said_to_be_is_named() {
    let board = Board::Aip31068(Some((LightChip::Pca9633, 0x60)));
    let module = Module::new(Spec::on(board), Adapter::default());
    let message = module.spawn_lcdfs(0x3e, &["--wiring", "pca9633:0x62"]).failure(1);
    assert!(message.contains("0x62") && message.contains("i2cdetect"), "{message}");
}

#[test]
fn a_reader_of_a_plates_buttons_outlives_a_loose_wire() {
    let module = Module::new(Spec::on(Board::PiPlate), Adapter::default());
    let _lcdfs = module.mount(&[]);
    fs::write(module.path("text"), "Grüße").unwrap();
    let reader = Process::spawn(module.bus.command("cat").arg(module.path("keys")));
    let polls = || module.bus.transactions().iter().filter(|it| it.is_read).count();
    wait_for("a poll", || polls() > 0);
    module.bus.change(|adapter| adapter.is_loose = true);
    wait_for("the loss", || fs::read(module.path("info/connected")).unwrap() == b"0\n");
    module.port.with(|display, now| display.power_cycle(now));
    let before = polls();
    module.bus.change(|adapter| adapter.is_loose = false);
    module.expect_rows(&["Grüße"]);
    wait_for("more polls", || polls() > before + 2);
    module.port.with(|display, now| display.press(now, display.keypad().code("left").unwrap()));
    reader.wait_for_output("left\n");
    assert_eq!(reader.stdout(), "left\n");
}
