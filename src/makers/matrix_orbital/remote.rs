//! The display as a conversation reaches it, and how commands go onto each kind of link.

use std::ops::Deref;
use std::sync::MutexGuard;
use std::time::Duration;

use super::command::Command;
use super::listener::{ALMOST_EMPTY, ALMOST_FULL};
use super::stream::{SharedStream, Stream};
use crate::device::{Action, Pacing, SharedWire, Transport, Wire};

/// The display wants 625 µs between the bytes of a transaction, and Linux cannot pause inside one.
/// So each byte is a transaction of its own, followed by the 375 µs that those need between them.
const I2C_BYTE: Duration = Duration::from_millis(1);
const I2C_BEFORE_READ: Duration = Duration::from_millis(3);

pub fn write(wire: &mut Wire, bytes: &[u8]) {
    if let Pacing::I2c { .. } = wire.pacing() {
        bytes.iter().for_each(|&byte| wire.transact(Action::Write(vec![byte]), I2C_BYTE));
    } else {
        wire.write(bytes);
    }
}

pub fn send(wire: &mut Wire, commands: &[Command]) {
    for command in commands {
        let bytes = command.bytes();
        log::trace!("send {command:?} {bytes:02x?}");
        write(wire, &bytes);
    }
}

#[derive(Clone)]
pub struct Remote {
    wire: SharedWire,
    stream: SharedStream,
    pub transport: Transport,
}

impl Deref for Remote {
    type Target = SharedWire;

    fn deref(&self) -> &SharedWire {
        &self.wire
    }
}

impl Remote {
    pub fn new(wire: SharedWire, stream: SharedStream, transport: Transport) -> Remote {
        Remote { wire, stream, transport }
    }

    pub fn shared_stream(&self) -> SharedStream {
        self.stream.clone()
    }

    pub fn stream(&self) -> MutexGuard<'_, Stream> {
        self.stream.lock()
    }

    pub fn is_i2c(&self) -> bool {
        !self.transport.is_line()
    }

    pub async fn write(&self, bytes: &[u8]) {
        self.pause(Duration::ZERO).await;
        write(&mut self.lock(), bytes);
    }

    /// Sends commands in one write, once the wire is idle.
    pub async fn send(&self, commands: &[Command]) {
        self.pause(Duration::ZERO).await;
        send(&mut self.lock(), commands);
    }

    /// Reads over I²C, where a display with nothing to say gives zeros.
    pub async fn fetch(&self, count: usize) -> Vec<u8> {
        // An urgent "off" may be sent during the pause, which then starts again.
        let mut sent = None;
        while sent != Some(self.lock().bytes_sent()) {
            sent = Some(self.lock().bytes_sent());
            self.pause(I2C_BEFORE_READ).await;
        }
        self.read(count, I2C_BYTE * count as u32).await
    }

    /// The next byte that is not flow control, before the listener is in use. A command that was
    /// cut can leave a display sending flow control for every byte that it gets.
    pub async fn read_answer(&self, timeout: Duration) -> Option<u8> {
        let deadline = self.free_at() + self.byte_time() + timeout;
        while self.now() < deadline {
            let byte = if self.is_i2c() {
                self.fetch(1).await.pop().filter(|&byte| byte != 0)
            } else {
                self.take_input(1, deadline).await.pop()
            };
            if byte.is_some_and(|byte| !matches!(byte, ALMOST_FULL | ALMOST_EMPTY)) {
                return byte;
            }
        }
        None
    }
}
