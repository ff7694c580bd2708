//! The display drawn in a terminal.

use std::io;
use std::os::fd::AsFd;
use std::path::Path;
use std::time::{Duration, Instant};

use nix::poll::{PollFd, PollFlags};
use nix::sys::signal::{SigSet, Signal};
use nix::sys::signalfd::{SfdFlags, SignalFd};

use super::keyboard::Keyboard;
use super::screenshot;
use crate::clients::error::{Error, Result};
use crate::clients::follow::Follower;
use crate::clients::mount::{Mount, Watch};
use crate::view::{self, Input, Snapshot, Terminal, keys};

/// The least time between two pictures.
const FRAME_TIME: Duration = Duration::from_millis(25);

pub struct Live {
    terminal: Terminal,
    input: Input,
    /// A change of the window's size, or a request to end. Those wait until the terminal is restored.
    signals: SignalFd,
    /// What shows while there is no mount.
    notice: String,
    painted: Vec<String>,
}

fn failed(error: impl Into<io::Error>) -> Error {
    Error::Io("the terminal cannot be used".into(), error.into())
}

/// The red and green in a value of `leds/N`.
fn percents(led: &str) -> [u8; 2] {
    match (led, led.split_once(' ')) {
        (_, Some((red, green))) => [red, green].map(|percent| percent.parse().unwrap_or(0)),
        ("red", _) => [100, 0],
        ("green", _) => [0, 100],
        ("amber", _) => [100, 100],
        _ => [0, 0],
    }
}

impl Live {
    pub fn start(dir: &Path) -> Result<Live> {
        use Signal::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGWINCH};
        let set = SigSet::from_iter([SIGWINCH, SIGHUP, SIGINT, SIGQUIT, SIGTERM]);
        set.thread_block().map_err(failed)?;
        let signals = SignalFd::with_flags(&set, SfdFlags::SFD_NONBLOCK).map_err(failed)?;
        let notice = format!("Waiting for a display to be mounted at {dir:?}. Ctrl-C quits.");
        let terminal = Terminal::enter().map_err(failed)?;
        Ok(Live { terminal, input: Input::new(), signals, notice, painted: Vec::new() })
    }

    fn paint(&mut self, lines: Vec<String>) -> Result<()> {
        if lines != self.painted {
            self.terminal.paint(&lines).map_err(failed)?;
            self.painted = lines;
            std::thread::sleep(FRAME_TIME);
        }
        Ok(())
    }

    /// Sleeps until there is news, and gives what was typed. None means that it is time to end.
    fn listen(&mut self, files: &[Watch], until: Option<Instant>) -> Result<Option<Vec<u8>>> {
        let mut news = vec![PollFd::new(self.signals.as_fd(), PollFlags::POLLIN)];
        news.extend(files.iter().map(Watch::poll_fd));
        let timeout = until.map(|until| until.saturating_duration_since(Instant::now()));
        let input = self.input.wait(news, timeout).map_err(failed)?;
        while let Some(signal) = self.signals.read_signal().map_err(failed)? {
            if signal.ssi_signo != Signal::SIGWINCH as u32 {
                return Ok(None);
            }
            self.painted.clear();
        }
        Ok((!keys::quits(&input)).then_some(input))
    }
}

impl Follower for Live {
    type End = ();

    fn serve(&mut self, mount: &Mount) -> Result<()> {
        let series = |dir| -> Vec<String> {
            (1..).map(|number| format!("{dir}/{number}")).take_while(|n| mount.has(n)).collect()
        };
        let (outputs, leds) = (series("gpo"), series("leds"));
        let names = ["screenshot.txt", "info/connected"].map(String::from);
        let files = names.iter().chain(&outputs).chain(&leds).map(|name| mount.watch(name));
        let mut files = files.collect::<Result<Vec<_>>>()?;
        let (keyboard, mut refusal) = (Keyboard::of(mount), None);
        loop {
            let (glass, connected) = (&files[0], &files[1]);
            let (outputs, leds) = files[2..].split_at(outputs.len());
            let (pixels, palette) = screenshot::glass(mount)?;
            let snapshot = Snapshot {
                name: mount.model.clone(),
                glass: pixels,
                palette,
                text: screenshot::rows(mount, glass),
                cursor: None,
                outputs: outputs.iter().map(|output| output.value() == "1").collect(),
                leds: leds.iter().map(|led| percents(led.value())).collect(),
                state: if connected.value() == "1" { "" } else { "the display is away" }.to_owned(),
                legend: keyboard.legend().to_owned(),
            };
            self.paint(view::screen(&snapshot, self.terminal.window(), refusal.as_slice(), 1))?;
            let Some(input) = self.listen(&files, None)? else { return Ok(()) };
            for key in keys::typed(&input) {
                refusal = keyboard.press(mount, key).err().map(|error| error.to_string());
            }
            files.iter_mut().try_for_each(Watch::refresh)?;
        }
    }

    fn wait(&mut self, until: Instant) -> Result<Option<()>> {
        let mut lines = vec![self.notice.clone()];
        lines.resize(self.terminal.window().rows, String::new());
        self.paint(lines)?;
        Ok(self.listen(&[], Some(until))?.is_none().then_some(()))
    }
}
