//! Six simulated buttons, for a simulated display that has no keys. They count as an input device.

use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::net::UnixDatagram;
use std::time::Duration;

use crate::device::{InputEvent, Key};

const KEYS: [&str; 6] = ["up", "down", "left", "right", "enter", "escape"];
/// How long a tap waits behind others. They stay unread once the mount has ended.
const LONGEST_WAIT: Duration = Duration::from_secs(1);

#[derive(Debug)]
pub struct Buttons {
    /// Each tap is one byte: the button's place in `KEYS`.
    sender: UnixDatagram,
    receiver: UnixDatagram,
}

impl Buttons {
    /// In place of a device's path.
    pub(super) const NAME: &str = "simulated buttons";

    pub fn new() -> io::Result<Buttons> {
        let (sender, receiver) = UnixDatagram::pair()?;
        sender.set_write_timeout(Some(LONGEST_WAIT))?;
        receiver.set_nonblocking(true)?;
        Ok(Buttons { sender, receiver })
    }

    /// Taps up, down, left, right, enter or escape, by its place in that list.
    pub fn tap(&self, place: u8) -> io::Result<()> {
        if usize::from(place) < KEYS.len() {
            self.sender.send(&[place])?;
        }
        Ok(())
    }

    pub(super) fn arrival() -> InputEvent {
        InputEvent::Came(KEYS.map(Key::Named).into())
    }

    pub(super) fn descriptor(&self) -> BorrowedFd<'_> {
        self.receiver.as_fd()
    }

    /// The events of the next tap, if one waits.
    pub(super) fn read(&self) -> Option<Vec<InputEvent>> {
        let mut place = [0];
        self.receiver.recv(&mut place).ok()?;
        let key = Key::Named(KEYS.get(usize::from(place[0]))?);
        Some(vec![InputEvent::Press(key), InputEvent::Release(key)])
    }
}
