//! `lcdfs lcdproc`, with real clients and beside the display's other users.

mod clients;
mod glass;
mod keys;

use std::collections::HashMap;
use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;
use std::path::Path;

use nix::sys::signal::Signal;
use support::font;
use support::sim::{Display, Simulated};

use crate::rig::{LCDFS, PATIENCE, Process, Rig, wait_for};

/// Gives the server and its port.
pub fn serve<D: Simulated + ?Sized>(rig: &Rig<D>, args: &[&str]) -> (Process, u16) {
    let mut server = rig.run(
        &[&["env", "RUST_LOG=debug", LCDFS, "lcdproc", "--listen", "127.0.0.1:0"], args].concat(),
    );
    wait_for("the server", || {
        assert!(server.is_running(), "{}", server.stderr());
        server.stderr().ends_with('\n')
    });
    let port = server.stderr().trim().rsplit_once("127.0.0.1:").unwrap().1.parse().unwrap();
    (server, port)
}

pub struct Client(BufReader<TcpStream>);

impl Client {
    pub fn connect(port: u16) -> Client {
        let mut stream = None;
        wait_for("a server to listen", || {
            stream = TcpStream::connect(("127.0.0.1", port)).ok();
            stream.is_some()
        });
        let stream = stream.unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        stream.set_write_timeout(Some(PATIENCE)).unwrap();
        Client(BufReader::new(stream))
    }

    fn greeted(port: u16) -> Client {
        let mut client = Client::connect(port);
        assert!(client.ask("hello").starts_with("connect "));
        client
    }

    /// With a screen `s` that has its turn, and a string `w` on it.
    fn showing(port: u16, text: &str) -> Client {
        let mut client = Client::greeted(port);
        client.tell("screen_add s");
        assert_eq!(client.reply(), "listen s");
        client.tell("widget_add s w string");
        client.tell(&format!("widget_set s w 1 1 {{{text}}}"));
        client
    }

    pub fn say(&mut self, line: impl AsRef<[u8]>) {
        self.0.get_mut().write_all(&[line.as_ref(), b"\n"].concat()).unwrap();
    }

    /// Empty once the server has closed the connection.
    #[track_caller]
    pub fn reply(&mut self) -> String {
        let mut line = String::new();
        self.0.read_line(&mut line).expect("a reply");
        line.trim_end().to_owned()
    }

    #[track_caller]
    pub fn ask(&mut self, line: impl AsRef<[u8]>) -> String {
        self.say(line);
        self.reply()
    }

    #[track_caller]
    fn tell(&mut self, line: &str) {
        assert_eq!(self.ask(line), "success", "{line}");
    }
}

fn has_keys_open(server: &Process, rig: &Rig) -> bool {
    let mut files = fs::read_dir(format!("/proc/{}/fd", server.child.id())).unwrap().flatten();
    files.any(|fd| fs::read_link(fd.path()).is_ok_and(|file| file == rig.path("keys")))
}

/// Stops the server, presses keys and waits until the mount has them.
fn press_unread(rig: &Rig, server: &mut Process, keys: &str) {
    server.signal(Signal::SIGSTOP);
    let stat = format!("/proc/{}/stat", server.child.id());
    wait_for("the server to stop", || fs::read_to_string(&stat).unwrap().contains(") T "));
    rig.write("keypad/press", keys.replace(' ', "\n"));
}
