//! A display on another machine, behind ser2net or a server that misbehaves.

use std::io::{ErrorKind, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::Command;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use nix::sys::signal::Signal;
use support::sim::{Display, Spec};
use support::{TELNET_OPENING, Telnet};

use crate::rig::{LCDFS, Process, Rig, spec, wait_for};
use crate::simulator::free_port;

fn ser2net(rig: &Rig, port: u16) -> Process {
    let config = rig.scratch.path().join("ser2net.yaml");
    let text = format!(
        "connection: &lcd\n  accepter: tcp,127.0.0.1,{port}\n  connector: serialdev(nouucplock),{},19200n81,local\n",
        rig.device()
    );
    std::fs::write(&config, text).unwrap();
    let server = Process::spawn(Command::new("ser2net").args(["-n", "-c"]).arg(&config));
    // Connecting to find out would take the one connection that it allows.
    let listening = format!("0100007F:{port:04X} 00000000:0000 0A");
    wait_for("ser2net to listen", || {
        std::fs::read_to_string("/proc/net/tcp").unwrap().contains(&listening)
    });
    server
}

#[test]
fn text_and_keys_cross_ser2net_also_after_it_restarts() {
    let (mut rig, port) = (Rig::unmounted(spec("VK204-25")), free_port());
    let device = format!("tcp:127.0.0.1:{port}");
    let server = ser2net(&rig, port);
    rig.start_on(&device, &[]);
    let reader = rig.run(&["cat", "keys"]);
    assert_eq!(rig.bash("echo far away > text; cat info/model"), "VK204-25\n");
    rig.expect_glass(&["far away"]);
    assert_eq!(
        std::fs::write(rig.path("baud"), "9600").unwrap_err().raw_os_error(),
        Some(libc::ENOTSUP)
    );

    drop(server);
    wait_for("the display to be missed", || rig.read("info/connected") == "0\n");
    rig.write("text", "back again");
    let _server = ser2net(&rig, port);
    rig.expect_glass(&["back again"]);
    rig.tap(b'T');
    reader.wait_for_output("T\n");
}

/// A serial server with a display of its own.
struct Server {
    display: Display,
    listener: TcpListener,
    client: Option<TcpStream>,
    connections: usize,
    greeting: &'static [u8],
    telnet: Option<Telnet>,
    is_stuck: bool,
}

impl Server {
    fn turn(&mut self) {
        let (now, baud) = (Instant::now(), self.display.baud());
        self.display.advance(now);
        if self.is_stuck {
            return;
        }
        let output = self.display.take_output(baud);
        let output = if self.telnet.is_some() { Telnet::escape(&output) } else { output };
        let Some(client) = &mut self.client else { return self.accept() };
        let mut buffer = [0; 256];
        match client.write_all(&output).and_then(|()| client.read(&mut buffer)) {
            Err(error) if error.kind() == ErrorKind::WouldBlock => {}
            Ok(0) | Err(_) => self.client = None,
            Ok(count) => {
                let data = |&byte: &u8| self.telnet.as_mut().map_or(Some(byte), |t| t.filter(byte));
                let bytes: Vec<u8> = buffer[..count].iter().filter_map(data).collect();
                self.display.receive(now, baud, &bytes);
            }
        }
    }

    fn accept(&mut self) {
        if let Ok((mut client, _)) = self.listener.accept() {
            client.set_nonblocking(true).unwrap();
            client.set_nodelay(true).unwrap();
            self.client = client.write_all(self.greeting).is_ok().then_some(client);
            self.connections += 1;
        }
    }
}

/// A server on the loopback interface, which runs until this is dropped.
struct Remote(Arc<Mutex<Server>>);

impl Remote {
    fn start(spec: Spec) -> Remote {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        listener.set_nonblocking(true).unwrap();
        let server = Arc::new(Mutex::new(Server {
            display: Display::new(spec, Instant::now()),
            listener,
            client: None,
            connections: 0,
            greeting: b"",
            telnet: None,
            is_stuck: false,
        }));
        let weak = Arc::downgrade(&server);
        std::thread::spawn(move || {
            while let Some(server) = weak.upgrade() {
                server.lock().unwrap().turn();
                std::thread::sleep(Duration::from_millis(1));
            }
        });
        Remote(server)
    }

    fn mount(model: &str) -> (Remote, Rig) {
        let (remote, mut rig) = (Remote::start(spec(model)), Rig::unmounted(spec(model)));
        rig.start_on(&remote.device(), &[]);
        (remote, rig)
    }

    fn with<T>(&self, act: impl FnOnce(&mut Server) -> T) -> T {
        act(&mut self.0.lock().unwrap())
    }

    fn device(&self) -> String {
        format!("tcp:{}", self.with(|server| server.listener.local_addr().unwrap()))
    }

    fn tap(&self, key: u8) {
        self.with(|server| server.display.tap(Instant::now(), key));
    }

    #[track_caller]
    fn expect_row(&self, row: usize, text: &str) {
        wait_for(text, || self.with(|server| server.display.glass()[row].trim_end() == text));
    }

    #[track_caller]
    fn expect_output(&self, is_on: bool) {
        wait_for("the output", || self.with(|server| server.display.state().outputs[0] == is_on));
    }
}

#[test]
fn a_signal_during_a_save_under_typing_still_ends_a_timed_output() {
    let (remote, mut rig) = Remote::mount("VK204-25");
    rig.write("gpo/1", "1m");
    remote.expect_output(true);
    remote
        .with(|server| server.display.start_typing_at_next_hold(Duration::from_millis(150), b"AB"));
    let _saver = rig.run(&["bash", "-c", "echo 128 > saved/brightness"]);
    wait_for("some typing", || remote.with(|server| server.display.typed().len() > 3));
    assert!(rig.stop(Signal::SIGTERM).success());
    remote.expect_output(false);
}

#[test]
fn the_greeting_of_a_server_does_not_work_a_menu() {
    let (remote, rig) = Remote::mount("VK204-25");
    let mut menu = rig.run(&[LCDFS, "menu", "Reboot", "Halt"]);
    remote.expect_row(0, ">Reboot");
    remote.with(|server| {
        (server.greeting, server.client) = (b"READY\r\n", None);
        server.display.power_cycle(Instant::now());
    });
    wait_for("the menu to be back", || {
        assert!(menu.is_running(), "it chose {:?}", menu.stdout());
        remote.with(|server| server.display.glass()[0].trim_end() == ">Reboot")
    });
    assert_eq!(remote.with(|server| server.connections), 2);
    assert!(rig.read("status").contains("\nkeys: 0\n"));
    remote.tap(b'H');
    remote.expect_row(1, ">Halt");
    remote.tap(b'E');
    assert_eq!(menu.finish(), "Halt\n");
}

#[test]
fn a_telnet_port_is_refused_with_a_word_about_raw_mode_or_else_works() {
    let (remote, rig) = (Remote::start(spec("LK204-25")), Rig::unmounted(spec("LK204-25")));
    remote.with(|server| (server.greeting, server.telnet) = (TELNET_OPENING, Some(Telnet::Data)));
    let mut daemon = rig.spawn(&remote.device(), &[]);
    wait_for("a verdict", || !daemon.is_running() || daemon.stderr().contains("is mounted at"));
    if daemon.is_running() {
        rig.bash("echo 255 > contrast; echo whole > text");
        remote.expect_row(0, "whole");
        assert_eq!(remote.with(|server| server.display.state().contrast), 255);
    } else {
        let message = daemon.failure(1);
        assert!(message.contains("raw"), "{message}");
    }
}

#[test]
fn a_server_that_stops_reading_is_noticed_and_the_pulse_ends_when_it_recovers() {
    let (remote, rig) = Remote::mount("VK204-25");
    rig.write("gpo/1", "1s");
    remote.expect_output(true);
    remote.with(|server| server.is_stuck = true);
    let _clock = rig.run(&["bash", "-c", "while echo $SECONDS > rows/1; do sleep 1; done"]);
    wait_for("the state to change", || !rig.read("status").contains("state: connected"));
    remote.with(|server| server.is_stuck = false);
    remote.expect_output(false);
    wait_for("the display's return", || rig.read("status").contains("state: connected"));
    assert!(rig.read("status").contains("\nkeys: 0\n"));
}
