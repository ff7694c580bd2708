//! Plays what another library does to an SPI bus and its lines on a simulated display.

use std::io::{BufRead, BufReader, Lines, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

use support::sim::Simulated;

pub struct SpiPeer {
    child: Child,
    events: Lines<BufReader<ChildStdout>>,
    now: Instant,
}

impl SpiPeer {
    /// With the arguments of `spi_client.py`.
    pub fn start(arguments: &str) -> SpiPeer {
        let libraries = Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("peers");
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/mount/spi_client.py");
        let mut python = Command::new("python3");
        python.env("PYTHONPATH", libraries).arg(script).args(arguments.split_whitespace());
        let mut child = python.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let events = BufReader::new(child.stdout.take().unwrap()).lines();
        SpiPeer { child, events, now: Instant::now() }
    }

    pub fn show(&mut self, picture: &[Vec<[u8; 3]>], display: &mut dyn Simulated) {
        let hex: String = picture.concat().concat().iter().map(|it| format!("{it:02x}")).collect();
        let (mut input, module) = (self.child.stdin.as_ref().unwrap(), display.spi().unwrap());
        // It prints while it starts, and reads only then.
        std::thread::scope(|scope| {
            scope.spawn(move || writeln!(input, "{hex}"));
            loop {
                let event = self.events.next().expect("the peer has ended").unwrap();
                match event.split(' ').collect::<Vec<&str>>()[..] {
                    ["line", line, level] => {
                        module.set_line(self.now, line.parse().unwrap(), level == "1");
                    }
                    ["write", hex] => {
                        let byte = |at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap();
                        let bytes: Vec<u8> = (0..hex.len()).step_by(2).map(byte).collect();
                        self.now += module.transfer(self.now, &bytes);
                    }
                    ["sleep", time] => self.now += Duration::from_secs_f64(time.parse().unwrap()),
                    ["done"] => return,
                    _ => panic!("{event}"),
                }
            }
        });
    }
}

impl Drop for SpiPeer {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
