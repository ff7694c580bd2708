//! Why a client fails. Each sentence names the cause and the cure.

use std::io;
use std::path::PathBuf;

use nix::errno::Errno;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(
        "no display is mounted at {0}; run `lcdfs mount`, or name its directory with --dir or $LCDFS_DIR"
    )]
    NotMounted(PathBuf),
    #[error("you may not use {0}; join the group that it is mounted for, or mount it with --group")]
    Forbidden(PathBuf),
    #[error("too many files are open in {0}; `fuser -vm {0}` lists the programs that hold them")]
    MountOutOfFiles(PathBuf),
    #[error("too many files are open in this program; raise `ulimit -n`")]
    OutOfFiles,
    #[error("no client can be taken: {0}; raise `ulimit -n`")]
    OutOfSockets(io::Error),
    #[error("the display at {0} has been unmounted")]
    Unmounted(PathBuf),
    #[error("the display at {0} has been unmounted, or this program's screen removed")]
    KeysEnded(PathBuf),
    #[error("{0} has been removed; start this program again to get it back")]
    ScreenRemoved(PathBuf),
    #[error("the {model} has no keypad, and a {dialog} needs one; mount it with --keys DEVICE")]
    NoKeypad { model: String, dialog: &'static str },
    #[error("the {0} has no outputs and no LEDs")]
    NoOutputs(String),
    #[error("screenshot.png is not as expected; run the same version of lcdfs as the mount does")]
    BadScreenshot,
    #[error("{0}")]
    BadPage(BadInput),
    /// The mount's own sentence, from `errors`.
    #[error("{0}")]
    Refused(String),
    #[error("{0} failed: {1}")]
    SystemCall(&'static str, Errno),
    #[error("{0}: {1}")]
    Io(String, io::Error),
}

/// An argument, or a command of an LCDproc client, that cannot be right.
#[derive(Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct BadInput(pub String);

pub fn refuse<T>(why: impl Into<String>) -> Result<T, BadInput> {
    Err(BadInput(why.into()))
}
