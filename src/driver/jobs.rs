//! Requests that take the wire for a conversation: saves, a change of speed, and 1-Wire.

use std::time::Duration;

use super::handshake::read_identity;
use super::line::{ANSWER_TIME, Line};
use super::wire::Action;
use super::{keypad, probe};
use crate::protocol::onewire::{DeviceId, Header, MAX_DEVICES};
use crate::protocol::{Command, Profile};

/// What users of these displays have found a save to need.
pub const SAVE_PAUSE: Duration = Duration::from_millis(200);
const SAVE_BYTE_TIME: Duration = Duration::from_millis(10);
/// The display's buffer, and the two bytes of a command that it takes out at once.
const LONGEST_BURST: usize = 82;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Job {
    /// A command that saves.
    Save(Command),
    /// Commands that save while Remember is on.
    Remember(Vec<Command>),
    Speed {
        baud: u32,
        command: Command,
    },
    Search,
    Convert(DeviceId),
    ReadScratchpad(DeviceId),
}

impl Job {
    pub fn saves(&self) -> bool {
        matches!(self, Job::Save(_) | Job::Remember(_) | Job::Speed { .. })
    }

    /// If one of these is cut short, the FE of the next query would end it: by setting every lock,
    /// or an output on at power-up. A zero unlocks, and leaves the output off.
    pub fn is_safest_ended_by_zero(&self) -> bool {
        matches!(self, Job::Save(Command::SaveLock(_) | Command::SaveOutput { .. }))
    }

    pub fn goes_in_pieces(&self) -> bool {
        matches!(self, Job::Save(command) if command.bytes().len() > LONGEST_BURST)
    }
}

#[derive(Debug, PartialEq, Eq)]
pub enum Answer {
    Done,
    Identity(Vec<u8>),
    Devices(Vec<DeviceId>),
    Scratchpad(Vec<u8>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    NoAnswer,
    /// The display was found again, but at this speed.
    WrongSpeed(u32),
    /// It answers at no speed.
    Lost,
    Bus,
    Babble,
}

pub async fn run(line: Line, profile: Profile, job: Job) -> Result<Answer, Failure> {
    if let Job::Save(command @ Command::SaveLock(_)) = job {
        // A locked display may ignore every other command, queries too.
        line.send(&[command]).await;
        line.pause(SAVE_PAUSE).await;
        return Ok(Answer::Done);
    }
    let holds_keys = profile.has_keys() && profile.answers();
    if holds_keys && !keypad::hold(&line).await {
        // Asking again would only keep text and outputs waiting.
        line.send(&[Command::AutoTransmit(true)]).await;
        return Err(Failure::NoAnswer);
    }
    let result = perform(&line, &profile, &job).await;
    match result {
        Err(Failure::Lost) => return result,
        Err(Failure::NoAnswer | Failure::Bus) => line.await_silence().await,
        _ => {}
    }
    if holds_keys {
        keypad::release(&line).await;
    }
    result
}

async fn perform(line: &Line, profile: &Profile, job: &Job) -> Result<Answer, Failure> {
    match job {
        Job::Save(command) => save(line, profile, command).await,
        Job::Remember(settings) => {
            // One write, so that nothing can come between and leave Remember on.
            let mut commands =
                [&[Command::Remember(true)], &settings[..], &[Command::Remember(false)]].concat();
            if settings.contains(&Command::AutoTransmit(true)) && profile.answers() {
                commands.push(Command::AutoTransmit(false));
            }
            line.send(&commands).await;
            await_ready(line, profile, 1).await.map(|()| Answer::Done)
        }
        Job::Speed { baud, command } => change_speed(line, profile, *baud, command).await,
        Job::Search => search(line).await,
        Job::Convert(device) => convert(line, profile, *device).await,
        Job::ReadScratchpad(device) => {
            line.send(&[device.read_scratchpad()]).await;
            let (_, body) = read_packet(line, Vec::new()).await?;
            // With no probe there, the scratchpad is empty.
            Ok(Answer::Scratchpad(body.strip_prefix(&[0]).unwrap_or_default().to_vec()))
        }
    }
}

async fn save(line: &Line, profile: &Profile, command: &Command) -> Result<Answer, Failure> {
    let bytes = command.bytes();
    log::trace!("send {command:?} {bytes:02x?}");
    // Only a large display's start-up screen would overflow the buffer.
    let (burst, rest) = bytes.split_at(bytes.len().min(LONGEST_BURST));
    line.write(burst).await;
    for piece in rest.chunks(8) {
        line.pause(SAVE_BYTE_TIME * 10).await;
        line.write(piece).await;
    }
    match command {
        Command::SaveI2cAddress(address) if line.is_i2c() => {
            line.pause(SAVE_PAUSE).await;
            line.wire().actions.push(Action::SetAddress(*address));
        }
        // Old firmware echoes a serial number.
        Command::SaveIdentity(_) if profile.is_old() && profile.answers() => {
            line.read(2, ANSWER_TIME * 2).await;
        }
        _ => {}
    }
    await_ready(line, profile, burst.len()).await?;
    match command {
        Command::SaveIdentity(_) if profile.answers() => {
            read_identity(line).await.map(Answer::Identity).ok_or(Failure::NoAnswer)
        }
        _ => Ok(Answer::Done),
    }
}

/// The display answers a query only when it has finished saving `bytes`.
async fn await_ready(line: &Line, profile: &Profile, bytes: usize) -> Result<(), Failure> {
    let saving = SAVE_BYTE_TIME * bytes as u32;
    if !profile.answers() {
        line.pause(saving + SAVE_PAUSE).await;
        return Ok(());
    }
    if bytes > LONGEST_BURST / 2 {
        // The query itself must not overflow the buffer.
        line.pause(SAVE_PAUSE).await;
    }
    line.send(&[Command::ReadVersion]).await;
    line.read_answer(saving + ANSWER_TIME * 2).await.map(drop).ok_or(Failure::NoAnswer)
}

/// The command is sent once, whatever happens: it is saved, and at a wrong speed it is garbage.
async fn change_speed(
    line: &Line,
    profile: &Profile,
    baud: u32,
    command: &Command,
) -> Result<Answer, Failure> {
    let old = line.baud();
    if baud == old {
        return Ok(Answer::Done);
    }
    // A display that has stopped answering could not be found again.
    await_ready(line, profile, 0).await?;
    line.send(std::slice::from_ref(command)).await;
    line.pause(SAVE_PAUSE).await;
    if probe::scan(line, &[baud, old]).await != profile.id {
        line.set_speed(old).await;
        return Err(Failure::Lost);
    }
    if line.baud() == baud { Ok(Answer::Done) } else { Err(Failure::WrongSpeed(line.baud())) }
}

/// Reads one of the 1-Wire bridge's replies, of which `start` has been read already.
async fn read_packet(line: &Line, mut start: Vec<u8>) -> Result<(Header, Vec<u8>), Failure> {
    start.extend(line.read(Header::LEN - start.len(), ANSWER_TIME * 2).await);
    let header = Header::parse(&start).ok_or(Failure::NoAnswer)?;
    let body = line.read(header.size, ANSWER_TIME).await;
    if body.len() == header.size { Ok((header, body)) } else { Err(Failure::NoAnswer) }
}

async fn search(line: &Line) -> Result<Answer, Failure> {
    const FOUND: u8 = 0;
    const NO_DEVICE: u8 = 2;
    line.send(&[Command::OneWireSearch]).await;
    let mut devices = Vec::new();
    for _ in 0..MAX_DEVICES {
        let (header, body) = read_packet(line, Vec::new()).await?;
        match body.split_first() {
            Some((&FOUND, rom)) => devices.extend(DeviceId::from_rom(rom)),
            Some((&NO_DEVICE, _)) => {}
            _ => return Err(Failure::Bus),
        }
        if !header.more_follow {
            return Ok(Answer::Devices(devices));
        }
    }
    line.await_silence().await;
    Ok(Answer::Devices(devices))
}

/// No source says whether a transaction that reads nothing is answered. A type query behind it
/// marks the end either way.
async fn convert(line: &Line, profile: &Profile, device: DeviceId) -> Result<Answer, Failure> {
    line.send(&[device.convert(), Command::ReadType]).await;
    let mut byte = line.read_byte(ANSWER_TIME * 2).await;
    if byte != profile.id {
        read_packet(line, Vec::from_iter(byte)).await?;
        byte = line.read_byte(ANSWER_TIME).await;
    }
    if byte == profile.id { Ok(Answer::Done) } else { Err(Failure::NoAnswer) }
}
