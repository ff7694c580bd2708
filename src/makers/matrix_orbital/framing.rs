//! Follows a user's raw bytes, to know where their commands end.

use super::command::PREFIX;
use super::profile::Profile;

const REMEMBER: u8 = 0x93;
const CURSOR_LEFT: u8 = 0x4c;

#[derive(Default)]
pub struct Framing {
    /// What has come of an unfinished command, after its prefix.
    command: Option<Vec<u8>>,
    /// The user has turned Remember on.
    remembers: bool,
}

/// The least length of a command that starts so, without its prefix. An unknown one has no arguments.
fn length(command: &[u8], profile: &Profile) -> usize {
    let arguments = match *command {
        [0x56 | 0x57, ..] => profile.output(1, false).bytes().len() - 2,
        [0x25 | 0x33 | 0x39 | 0x42 | 0x50 | 0x55 | 0x59 | 0x7e, ..] => 1,
        [0x91 | REMEMBER | 0x98 | 0x99 | 0xa0 | 0xc0, ..] => 1,
        [0x34, ..] if profile.is_old() => 2,
        [0x23 | 0x3a | 0x3d | 0x47 | 0xa4 | 0xc3 | 0xd1, ..] => 2,
        [0x6f | 0xca | 0xcb | 0xd0, ..] => 3,
        [0xc8, 1, _, bits, ..] => 4 + usize::from(bits).div_ceil(8),
        [0x7c, ..] | [0xc8, 1, ..] => 4,
        [0xc8, ..] => 1,
        [0x4e | 0xc2, ..] => 9,
        [0xc1, ..] => 10,
        [0x34, ..] => 16,
        [0xd5, ..] => 50,
        [0x40, ..] => profile.size.cells(),
        _ => 0,
    };
    1 + arguments
}

impl Framing {
    pub fn is_between_commands(&self) -> bool {
        self.command.is_none()
    }

    pub fn remembers(&self) -> bool {
        self.remembers
    }

    /// Takes the next byte, and says whether it names a command.
    pub fn take(&mut self, byte: u8, profile: &Profile) -> bool {
        let Some(command) = &mut self.command else {
            self.command = (byte == PREFIX).then(Vec::new);
            return false;
        };
        command.push(byte);
        let is_opcode = command.len() == 1;
        if let [REMEMBER, on] = command[..] {
            self.remembers = on != 0;
        }
        self.command.take_if(|command| command.len() >= length(command, profile));
        is_opcode
    }

    /// The bytes that end an unfinished command, which would otherwise swallow lcdfs's next one.
    /// They are no output's number, and a valid code for a speed.
    pub fn finish(&mut self, profile: &Profile) -> Vec<u8> {
        let mut filler = Vec::new();
        while let Some(command) = &self.command {
            let byte = match command[..] {
                [] => CURSOR_LEFT,
                [REMEMBER] => 0,
                _ if profile.is_old() => 0x20,
                _ => 0x22,
            };
            self.take(byte, profile);
            filler.push(byte);
        }
        // Remember goes off before lcdfs's own commands.
        self.remembers = false;
        filler
    }
}
