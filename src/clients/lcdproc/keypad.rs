//! The keys, each with where it was pressed.

use nix::poll::PollFd;

use crate::clients::error::Result;
use crate::clients::mount::{KeyFile, Mount, Screen};

/// What the presser of a key could see.
#[derive(Clone, Copy, PartialEq)]
pub enum Seen {
    PublicScreen,
    InputScreen,
    SomethingElse,
}

pub struct Keypad<'a> {
    /// The top-level `keys`, which has all but those of an `input` screen.
    all: KeyFile<'a>,
    /// Those of `all` that were pressed while the public screen showed.
    public: KeyFile<'a>,
    input: KeyFile<'a>,
}

impl<'a> Keypad<'a> {
    pub fn open(mount: &'a Mount, public: &Screen<'a>, input: &Screen<'a>) -> Result<Keypad<'a>> {
        Ok(Keypad { all: mount.keys("keys")?, public: public.keys()?, input: input.keys()? })
    }

    pub fn poll_fds(&self) -> [PollFd<'_>; 2] {
        [self.all.poll_fd(), self.input.poll_fd()]
    }

    /// Calls `press` for each key that waits.
    pub fn read(&self, mut press: impl FnMut(&str, Seen)) -> Result<()> {
        let mut next_public = None;
        while let Some(line) = self.all.take()? {
            if next_public.is_none() {
                next_public = self.public.take()?;
            }
            let is_public = next_public.take_if(|next| *next == line).is_some();
            press(&line, if is_public { Seen::PublicScreen } else { Seen::SomethingElse });
        }
        // A key that was renamed between its two reads would leave the two files out of step.
        while next_public.is_some() {
            next_public = self.public.take()?;
        }
        while let Some(line) = self.input.take()? {
            press(&line, Seen::InputScreen);
        }
        Ok(())
    }
}
