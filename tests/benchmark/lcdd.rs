//! Debian's LCDd, and a client of it.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Mutex;
use std::sync::mpsc::Sender;
use std::time::Instant;

use crate::process::{Process, free_address};
use crate::scene::Widget;

/// Held until LCDd has its port, so that no two are given the same.
static STARTING: Mutex<()> = Mutex::new(());

pub struct Client {
    socket: TcpStream,
    sent: Vec<Widget>,
}

fn drivers() -> PathBuf {
    let multiarch = fs::read_dir("/usr/lib").unwrap().flatten().map(|entry| entry.path());
    let mut dirs = multiarch.chain(["/usr/lib".into()]).map(|dir| dir.join("lcdproc"));
    dirs.find(|dir| dir.join("MtxOrb.so").exists()).expect("LCDd's MtxOrb driver")
}

/// On a Matrix Orbital display. The time of each key goes to `keys`.
pub fn start(tty: &Path, scratch: &Path, tick: u32, keys: Sender<Instant>) -> (Process, Client) {
    let section =
        format!("Device={}\nSize=20x4\nType=lkd\nSpeed=19200\nKeyMap_A=Up", tty.display());
    start_with(Command::new("LCDd"), ("MtxOrb", &section), scratch, tick, keys)
}

/// With any driver, and its section of the config file.
pub fn start_with(
    mut lcdd: Command,
    (driver, section): (&str, &str),
    scratch: &Path,
    tick: u32,
    keys: Sender<Instant>,
) -> (Process, Client) {
    let _alone = STARTING.lock();
    let address = free_address();
    let (drivers, port, config) = (drivers(), address.port(), scratch.join("conf"));
    let settings = format!(
        "[server]\nDriverPath={}/\nDriver={driver}\nBind=127.0.0.1\nPort={port}\nReportLevel=0\n\
         ReportToSyslog=no\nHeartbeat=off\nServerScreen=no\nFrameInterval={tick}000\n\
         [{driver}]\n{section}\n",
        drivers.display()
    );
    fs::write(&config, settings).unwrap();
    let mut process = Process::spawn(lcdd.args(["-f", "-c"]).arg(config).stderr(Stdio::null()));
    let mut socket = process.wait_for("LCDd listens", || TcpStream::connect(address).ok());
    socket.set_nodelay(true).unwrap();
    let greeting = "hello\nscreen_add s\nscreen_set s -priority foreground\nclient_add_key Up\n";
    socket.write_all(greeting.as_bytes()).unwrap();
    let replies = BufReader::new(socket.try_clone().unwrap()).lines().map_while(Result::ok);
    std::thread::spawn(move || {
        for reply in replies {
            match reply.split(' ').next() {
                Some("key") => _ = keys.send(Instant::now()),
                Some("huh?") => eprintln!("LCDd: {reply}"),
                _ => {}
            }
        }
    });
    (process, Client { socket, sent: Vec::new() })
}

impl Client {
    /// Leaves LCDd to other clients, and gives its port.
    pub fn leave(self) -> u16 {
        let port = self.socket.peer_addr().unwrap().port();
        self.socket.shutdown(std::net::Shutdown::Both).unwrap();
        port
    }

    /// Sends the widgets that have changed, in one write.
    pub fn show(&mut self, widgets: Vec<Widget>) {
        let mut lines = String::new();
        for (id, widget) in widgets.iter().enumerate() {
            let (kind, values) = match widget {
                Widget::Text { row, text } => ("string", format!("1 {row} {{{text}}}")),
                Widget::RowBar { column, row, length, .. } => {
                    ("hbar", format!("{column} {row} {length}"))
                }
                Widget::ColumnBar { column, cells, length } => {
                    ("vbar", format!("{column} {cells} {length}"))
                }
            };
            if self.sent.is_empty() {
                lines += &format!("widget_add s w{id} {kind}\n");
            }
            if self.sent.get(id) != Some(widget) {
                lines += &format!("widget_set s w{id} {values}\n");
            }
        }
        self.socket.write_all(lines.as_bytes()).unwrap();
        self.sent = widgets;
    }
}
