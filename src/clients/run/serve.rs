//! Between a program and its screen.

use std::ffi::OsString;
use std::io::{self, ErrorKind, IsTerminal, PipeReader, PipeWriter, Write};
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use nix::poll::{PollFd, PollFlags};
use nix::sys::signal::{SigSet, Signal};
use nix::sys::signalfd::{SfdFlags, SignalFd};

use super::console::Layout;
use super::drawing::{Drawing, Showing};
use super::font::PageFont;
use super::grid::Size;
use super::page::{PACE, Page, ScreenFiles};
use super::program::{CHUNK, PIPE_SIZE, Program, Setting};
use super::pty::{Pty, keystroke};
use super::report::Report;
use super::stderr::Stderr;
use super::terminal::Terminal;
use crate::clients::error::{Error, Result};
use crate::clients::follow::{Follower, Place, follow};
use crate::clients::mount::Mount;
use crate::clients::polling::{has_events, never_block, sleep};

pub struct Job {
    pub command: Vec<OsString>,
    pub every: Option<Duration>,
    /// How long the output stays after the program has ended.
    pub stay: Duration,
    /// The output is lines of `draw`.
    pub draws: bool,
    pub screen: String,
    pub priority: String,
    pub dir: PathBuf,
}

/// Gives the exit status. The signals that the caller has blocked are passed on to the program.
pub fn run(job: &Job) -> Result<u8> {
    let place = Place::new(&job.dir);
    let runner = Runner::new(job, place.dir());
    follow(&place, &mut runner.map_err(|error| Error::Io("cannot start".into(), error))?)
}

struct Runner<'a> {
    job: &'a Job,
    dir: &'a Path,
    signals: SignalFd,
    /// With `--every`, all runs share it, so a key that one leaves unread waits for the next.
    keys: (PipeReader, PipeWriter),
    size: Size,
    font: PageFont,
    program: Option<Program>,
    /// It is dropped after `program`, whose last words it passes on.
    stderr: Option<Stderr>,
    /// When the next run may start. None before the first mount, and after the last start.
    next_run: Option<Instant>,
    has_started: bool,
    is_ending: bool,
    /// Without `--every`, the status of the program once it has ended, and when lcdfs follows.
    end: Option<(u8, Instant)>,
    page: Box<dyn Page>,
}

impl<'a> Runner<'a> {
    fn new(job: &'a Job, dir: &'a Path) -> io::Result<Runner<'a>> {
        let mut set = SigSet::thread_get_mask()?;
        set.extend([Signal::SIGCHLD, Signal::SIGQUIT, Signal::SIGUSR1, Signal::SIGUSR2]);
        set.thread_block()?;
        let keys = io::pipe()?;
        never_block(&keys.1)?;
        // A run with `--every` has its size in the environment, unless a terminal overrules that.
        let needs_stderr = job.every.is_none() || io::stderr().is_terminal();
        Ok(Runner {
            job,
            dir,
            signals: SignalFd::with_flags(&set, SfdFlags::SFD_CLOEXEC | SfdFlags::SFD_NONBLOCK)?,
            keys,
            size: (1, 1),
            font: PageFont::default(),
            program: None,
            stderr: needs_stderr.then(|| Stderr::open((1, 1))).transpose()?,
            next_run: None,
            has_started: false,
            is_ending: false,
            end: None,
            page: match (job.draws, job.every) {
                (false, None) => Box::new(Terminal::new()),
                (false, Some(_)) => Box::new(Report::new()),
                (true, None) => Box::new(Drawing::new(Showing::EachLine)),
                (true, Some(_)) => Box::new(Drawing::new(Showing::EachRun)),
            },
        })
    }

    /// Gives an exit status if the very first run cannot start.
    fn start(&mut self) -> Option<u8> {
        let Job { command, every, .. } = self.job;
        self.next_run = every.map(|every| Instant::now() + every);
        let is_first = !std::mem::replace(&mut self.has_started, true);
        let setting = Setting {
            keys: every.and(Some(&self.keys.0)),
            stderr: self.stderr.as_ref().map(|stderr| &stderr.far_end),
            size: self.size,
            dir: self.dir,
        };
        let started = Program::start(command, setting);
        let error = started.map(|program| self.program = Some(program)).err()?;
        let (status, cure) = match error.kind() {
            ErrorKind::NotFound => {
                (127, "check its name and $PATH. For a line of shell, run sh -c 'LINE'")
            }
            _ => (126, "check that it is a program, and that you may execute it"),
        };
        let cause = format!("cannot run {:?}: {error}", command[0]);
        if is_first {
            log::error!("{cause}; {cure}");
            return Some(status);
        }
        let notice = format!("cannot run {:?}", command[0]);
        self.page.take_notice(&notice, &self.font);
        self.page.end_run(&self.font);
        None
    }

    fn pty(&mut self) -> Option<&mut Pty> {
        self.program.as_mut()?.pty.as_mut()
    }

    /// Some of what the program has printed, or nothing.
    fn read_output(&self) -> Vec<u8> {
        self.program.as_ref().map(Program::read).unwrap_or_default()
    }

    fn show_output(&mut self, bytes: &[u8]) {
        if bytes.is_empty() {
            return;
        }
        self.font.renew();
        let layout = self.pty().map_or(Layout::Lines, |pty| pty.layout());
        let replies = self.page.take(bytes, layout, &self.font);
        if let Some(pty) = self.pty().filter(|_| !replies.is_empty()) {
            pty.send(replies.as_bytes());
        }
    }

    /// Shows all that the program has printed so far.
    fn drain_output(&mut self) {
        for _ in 0..PIPE_SIZE / CHUNK {
            let bytes = self.read_output();
            if bytes.is_empty() {
                break;
            }
            self.show_output(&bytes);
        }
    }

    /// Where drawing moves between standard output and standard error, the one that it leaves must
    /// be shown first. That one is read last, so that none of it comes too late.
    fn take_output(&mut self) {
        let has_drawn = self.stderr.as_ref().is_some_and(Stderr::was_taken_over);
        let output = has_drawn.then(|| self.read_output());
        let drawing = self.stderr.as_mut().map(Stderr::pass_on).unwrap_or_default();
        if !drawing.is_empty() && self.job.every.is_none() && !self.job.draws {
            if !has_drawn {
                self.drain_output();
            }
            self.page.take(&drawing, Layout::FullScreen, &self.font);
        }
        let output = output.unwrap_or_else(|| self.read_output());
        self.show_output(&output);
    }

    /// A program that has left too many keys unread gets no more.
    fn press(&mut self, key: &str, mount: &Mount) -> Result<()> {
        let line = format!("{key}\n");
        let stroke = || mount.read_navigation().map(|navigation| keystroke(key, &navigation));
        let draws_on_stderr = self.stderr.as_ref().is_some_and(Stderr::is_taken_over);
        match self.pty() {
            Some(pty) if !pty.reads_lines() => pty.send(stroke()?.as_bytes()),
            Some(pty) if draws_on_stderr => pty.send_without_newline(stroke()?.as_bytes()),
            Some(pty) => pty.send(line.as_bytes()),
            None => _ = self.keys.1.write(line.as_bytes()),
        }
        Ok(())
    }

    /// Suits the terminal to a display, which may be another than the last.
    fn adapt(&mut self, mount: &Mount) {
        let size = (mount.columns, mount.rows);
        self.size = size;
        self.font = PageFont::of(mount);
        self.page.start_again(size, &self.font);
        // This comes first, since the other sends SIGWINCH.
        self.stderr.iter().for_each(|stderr| stderr.resize(size));
        if let Some(pty) = self.pty() {
            pty.resize(size);
        }
    }

    /// Gives an exit status if all is over.
    fn take_signals(&mut self) -> Option<u8> {
        while let Ok(Some(info)) = self.signals.read_signal() {
            let Ok(signal) = Signal::try_from(info.ssi_signo as i32) else { continue };
            let ends = matches!(
                signal,
                Signal::SIGINT | Signal::SIGTERM | Signal::SIGHUP | Signal::SIGQUIT
            );
            self.is_ending |= ends;
            match &self.program {
                Some(program) if signal != Signal::SIGCHLD => _ = program.signal(signal),
                None if ends && self.job.every.is_none() => {
                    return Some(self.end.map_or(128 + signal as u8, |(status, _)| status));
                }
                _ => {}
            }
        }
        if let Some(status) = self.program.as_mut().and_then(Program::status) {
            if self.job.every.is_none() {
                if self.is_ending || self.job.stay.is_zero() {
                    return Some(status);
                }
                self.end = Some((status, Instant::now() + self.job.stay));
            }
            self.drain_output();
            self.page.end_run(&self.font);
            self.program = None;
        }
        (self.is_ending && self.program.is_none()).then_some(0)
    }

    /// Sleeps until something happens, and attends to the program.
    fn step(&mut self, others: &[PollFd], until: Option<Instant>) -> Result<Step> {
        let mut descriptors = others.to_vec();
        descriptors.push(PollFd::new(self.signals.as_fd(), PollFlags::POLLIN));
        descriptors.extend(self.program.as_ref().map(Program::poll_fd));
        descriptors.extend(self.stderr.as_ref().map(Stderr::poll_fd));
        let next_run = self.next_run.filter(|_| self.program.is_none());
        let end = self.end.map(|(_, time)| time);
        sleep(&mut descriptors, [until, next_run, end].into_iter().flatten().min())?;
        let ready: Vec<bool> = descriptors.iter().map(has_events).collect();
        self.take_output();
        let mut status = if ready[others.len()] { self.take_signals() } else { None };
        if status.is_none() && next_run.is_some_and(|due| due <= Instant::now()) {
            status = self.start();
        }
        let has_stayed = self.end.filter(|&(_, time)| time <= Instant::now());
        let status = status.or(has_stayed.map(|(status, _)| status));
        Ok(status.map_or(Step::Woken(ready[..others.len()].contains(&true)), Step::Over))
    }
}

enum Step {
    /// Whether any of the caller's descriptors is ready.
    Woken(bool),
    /// The exit status.
    Over(u8),
}

impl Follower for Runner<'_> {
    type End = u8;

    fn serve(&mut self, mount: &Mount) -> Result<u8> {
        let screen = mount.screen(&self.job.screen)?;
        screen.set("priority", &self.job.priority)?;
        // Only a keypad has keys, and shared pins may be in use as outputs.
        let keys = mount.has("keys").then(|| screen.keys());
        let keys = keys.and_then(|keys| keys.inspect_err(|why| log::warn!("{why}")).ok());
        let mut removal = screen.watch_removal()?;
        let mut files = ScreenFiles::open(mount, &screen)?;

        self.adapt(mount);
        if !self.has_started {
            self.next_run = Some(Instant::now());
        }
        let mut was_due = false;
        loop {
            let due = self.page.due();
            let mut descriptors = vec![removal.poll_fd()];
            descriptors.extend(keys.as_ref().map(|keys| keys.poll_fd()));
            if self.page.follows_turn() {
                descriptors.extend(files.turn.poll_fds());
            }
            // Each poll of a mounted file is a call to the mount, so a flood goes without.
            if !was_due && due.is_some_and(|due| due <= Instant::now() + PACE) {
                descriptors.clear();
            }
            let is_ready = match self.step(&descriptors, due)? {
                Step::Over(status) => return Ok(status),
                Step::Woken(is_ready) => is_ready,
            };
            if is_ready {
                removal.check()?;
                while let Some(key) = keys.as_ref().map_or(Ok(None), |keys| keys.take())? {
                    self.press(&key, mount)?;
                }
            }
            was_due = self.page.due().is_some_and(|due| due <= Instant::now());
            if was_due || is_ready {
                self.page.update(&mut files, &self.font)?;
            }
        }
    }

    fn wait(&mut self, until: Instant) -> Result<Option<u8>> {
        while Instant::now() < until {
            if let Step::Over(status) = self.step(&[], Some(until))? {
                return Ok(Some(status));
            }
        }
        Ok(None)
    }
}
