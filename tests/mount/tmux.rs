//! A terminal to run a program in.

use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use crate::rig::{Process, wait_for};

pub struct Tmux {
    _server: Process,
    socket: PathBuf,
    _scratch: TempDir,
}

fn spawn(socket: &Path, args: &[&str]) -> Process {
    Process::spawn(
        Command::new("tmux").args(["-u", "-f", "/dev/null", "-S"]).arg(socket).args(args),
    )
}

impl Tmux {
    pub fn start(program: &[&str]) -> Tmux {
        Tmux::of_size("80", "24", program)
    }

    pub fn of_size(columns: &str, rows: &str, program: &[&str]) -> Tmux {
        let scratch = tempfile::tempdir().unwrap();
        let socket = scratch.path().join("tmux");
        // In the foreground, so that it ends with the test.
        let server = spawn(&socket, &["-D"]);
        wait_for("tmux", || socket.exists());
        let tmux = Tmux { _server: server, socket, _scratch: scratch };
        tmux.run(&[&["new-session", "-d", "-x", columns, "-y", rows], program].concat());
        tmux
    }

    pub fn run(&self, args: &[&str]) -> String {
        spawn(&self.socket, args).finish()
    }

    pub fn screen(&self) -> String {
        self.run(&["capture-pane", "-p"])
    }

    #[track_caller]
    pub fn expect(&self, text: &str) {
        wait_for(&format!("{text:?} in the terminal"), || self.screen().contains(text));
    }
}
