//! The pseudo-terminal that a program runs in: its size, its modes and its keyboard.

use std::fs::File;
use std::io::{self, Write};
use std::os::fd::OwnedFd;

use nix::fcntl::{FcntlArg, FdFlag, fcntl};
use rustix::termios::{
    LocalModes, OptionalActions, OutputModes, Winsize, tcgetattr, tcsetattr, tcsetwinsize,
};

use super::console::Layout;
use super::grid::Size;
use crate::clients::keys::Key;
use crate::clients::polling::never_block;

/// What the Linux console sends for the keys whose names are not their one character.
const SEQUENCES: &[(&str, &str)] = &[
    ("space", " "),
    ("tab", "\t"),
    ("backspace", "\x7f"),
    ("minus", "-"),
    ("dot", "."),
    ("comma", ","),
    ("slash", "/"),
    ("home", "\x1b[1~"),
    ("insert", "\x1b[2~"),
    ("delete", "\x1b[3~"),
    ("end", "\x1b[4~"),
    ("pageup", "\x1b[5~"),
    ("pagedown", "\x1b[6~"),
    ("f1", "\x1b[[A"),
    ("f2", "\x1b[[B"),
    ("f3", "\x1b[[C"),
    ("f4", "\x1b[[D"),
    ("f5", "\x1b[[E"),
    ("f6", "\x1b[17~"),
    ("f7", "\x1b[18~"),
    ("f8", "\x1b[19~"),
    ("f9", "\x1b[20~"),
    ("f10", "\x1b[21~"),
    ("f11", "\x1b[23~"),
    ("f12", "\x1b[24~"),
];

pub struct Pty {
    pub ours: File,
    /// The rest of a key for which there was room only in part.
    unsent: Vec<u8>,
}

impl Pty {
    /// Also gives the program's end. Its modes are the usual ones, except that keys do not echo.
    pub fn open(size: Size) -> io::Result<(Pty, OwnedFd)> {
        let ends = nix::pty::openpty(None, None).map_err(|error| {
            io::Error::other(format!("no pseudo-terminal can be opened ({error})"))
        })?;
        for end in [&ends.master, &ends.slave] {
            fcntl(end, FcntlArg::F_SETFD(FdFlag::FD_CLOEXEC))?;
        }
        let mut modes = tcgetattr(&ends.slave)?;
        modes.local_modes.remove(LocalModes::ECHO);
        tcsetattr(&ends.slave, OptionalActions::Now, &modes)?;
        never_block(&ends.master)?;
        let pty = Pty { ours: ends.master.into(), unsent: Vec::new() };
        pty.resize(size);
        Ok((pty, ends.slave))
    }

    pub fn resize(&self, (columns, rows): Size) {
        let (ws_col, ws_row) = (columns as u16, rows as u16);
        _ = tcsetwinsize(&self.ours, Winsize { ws_col, ws_row, ws_xpixel: 0, ws_ypixel: 0 });
    }

    /// curses turns off the return that the terminal adds to each line feed.
    pub fn layout(&self) -> Layout {
        let usual = OutputModes::OPOST | OutputModes::ONLCR;
        let is_usual = tcgetattr(&self.ours).is_ok_and(|modes| modes.output_modes.contains(usual));
        if is_usual { Layout::Lines } else { Layout::FullScreen }
    }

    /// Whether the program takes its input a line at a time, rather than key by key.
    pub fn reads_lines(&self) -> bool {
        tcgetattr(&self.ours).is_ok_and(|modes| modes.local_modes.contains(LocalModes::ICANON))
    }

    /// Gives the program all of `bytes`, or none if it has left too much unread.
    pub fn send(&mut self, bytes: &[u8]) {
        self.send_rest();
        if self.unsent.is_empty() {
            let count = self.ours.write(bytes).unwrap_or(bytes.len());
            self.unsent.extend(&bytes[count..]);
        }
    }

    /// The same for a terminal that waits for lines: each byte is quoted with Ctrl-V, and Ctrl-D
    /// hands them over.
    pub fn send_without_newline(&mut self, bytes: &[u8]) {
        if !bytes.is_empty() {
            let quoted = bytes.iter().flat_map(|&byte| [0x16, byte]);
            self.send(&quoted.chain([0x04]).collect::<Vec<u8>>());
        }
    }

    fn send_rest(&mut self) {
        let count = self.ours.write(&self.unsent).unwrap_or(0);
        self.unsent.drain(..count);
    }
}

/// What a keyboard sends for a line of `keys`. It is empty for a key that no keyboard has, since
/// the letters of its name would each count as a key.
pub fn keystroke<'a>(name: &'a str, navigation: &str) -> &'a str {
    match Key::of(name, navigation) {
        Some(Key::Up) => "\x1b[A",
        Some(Key::Down) => "\x1b[B",
        Some(Key::Right) => "\x1b[C",
        Some(Key::Left) => "\x1b[D",
        Some(Key::Enter) => "\r",
        Some(Key::Escape) => "\x1b",
        None if name.chars().count() == 1 => name,
        None => {
            let known = SEQUENCES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
            known.map_or("", |(_, sequence)| sequence)
        }
    }
}
