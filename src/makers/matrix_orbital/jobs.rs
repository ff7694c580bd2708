//! Requests that take the wire for a conversation: saves, a change of speed, and 1-Wire.

use std::time::Duration;

use super::command::{Command, KeyMode};
use super::handshake::{SAVE_PAUSE, read_identity};
use super::listener::{ANSWER_TIME, Shape};
use super::profile::Profile;
use super::questions::{self, Sign, TIMEOUT};
use super::remote::Remote;
use super::stream::{RELEASE, Stream};
use super::{keypad, onewire, probe, speed};
use crate::device::{Action, Answer, Failure, Heard, Job, JobResult, MAX_SENSORS, Saved, SensorId};

const KEYS: usize = 25;
/// What a serial number that has never been set may read as.
const BLANK_SERIAL_NUMBERS: [[u8; 2]; 2] = [[0xff; 2], [0; 2]];

const SAVE_BYTE_TIME: Duration = Duration::from_millis(10);
/// The display's buffer, and the two bytes of a command that it takes out at once.
const LONGEST_BURST: usize = 82;

/// How a value reaches the memory.
enum Save {
    Command(Command),
    /// Commands that are saved while Remember is on.
    Remembered(Vec<Command>),
}

fn encode(profile: &Profile, saved: &Saved) -> Option<Save> {
    let remembered = |command| Some(Save::Remembered(vec![command]));
    Some(Save::Command(match *saved {
        Saved::Backlight(on) => return remembered(Command::Backlight(on)),
        Saved::Wrap(on) => return remembered(Command::Wrap(on)),
        Saved::Autoscroll(on) => return remembered(Command::Autoscroll(on)),
        Saved::Debounce(steps) => return remembered(Command::Debounce(steps)),
        Saved::KeyRepeat(true) => return remembered(Command::KeyMode(KeyMode::Repeating)),
        Saved::KeyRepeat(false) => return remembered(Command::KeyMode(KeyMode::PressOnly)),
        Saved::AutoTransmit(on) => return remembered(Command::AutoTransmit(on)),
        Saved::Cursor(style) => {
            let both = vec![Command::Underline(style.underline), Command::Block(style.block)];
            return Some(Save::Remembered(both));
        }
        Saved::Splash(ref cells) => Command::SaveSplash(cells.clone()),
        Saved::BootState(_) => return None,
        Saved::Contrast(level) => Command::SaveLevel(level),
        Saved::Brightness(level) => profile.save_brightness(level)?,
        Saved::Output { number, on } => Command::SaveOutput { number, on },
        Saved::Picture { bank, slot, picture } => {
            Command::SavePicture { bank, slot, rows: picture.rows() }
        }
        Saved::KeyCodes(ref codes) => {
            let releases = codes.iter().map(|code| code.wrapping_add(RELEASE));
            Command::SaveKeyCodes(codes.iter().copied().chain(releases).take(KEYS * 2).collect())
        }
        Saved::I2cAddress(address) => Command::SaveI2cAddress(address),
        Saved::SerialNumber(number) => Command::SaveIdentity(number.to_be_bytes().to_vec()),
        Saved::CustomerData(ref data) => Command::SaveIdentity(data.clone()),
        Saved::Lock(level) => Command::SaveLock(level),
    }))
}

pub fn check(profile: &Profile, stream: &Stream, job: &Job) -> Result<(), Failure> {
    match *job {
        Job::Speed(baud) => speed_command(profile, baud).map(drop),
        Job::Save(Saved::SerialNumber(_)) if stream.has_serial_number => {
            Err(serial_number_is_set())
        }
        _ => Ok(()),
    }
}

fn serial_number_is_set() -> Failure {
    Failure::Invalid("the serial number has been set, and cannot be changed".to_owned())
}

fn speed_command(profile: &Profile, baud: u32) -> Result<Command, Failure> {
    let unsupported = |why: &str| Err(Failure::Unsupported(why.to_owned()));
    match profile.generation {
        _ if !profile.transport.sets_speed() => unsupported(
            "the speed can be changed only over a serial port; connect the display to one",
        ),
        _ if !profile.answers() => unsupported(
            "a new speed cannot be verified on a one-way link; connect the display's transmit line",
        ),
        None => unsupported(
            "old and new firmware have different speed codes, and this could be either; mount with --generation",
        ),
        Some(generation) => speed::command(generation, baud),
    }
}

/// Whether it fails on a display that answers only key polls.
fn needs_answers(job: &Job) -> bool {
    !matches!(job, Job::Save(_))
        || matches!(job, Job::Save(Saved::SerialNumber(_) | Saved::CustomerData(_)))
}

pub async fn run(remote: &Remote, profile: &Profile, job: &Job) -> JobResult {
    // If one of these is cut short, the FE of the next query would end it: by setting every lock,
    // or an output on at power-up. A zero unlocks, and leaves the output off.
    let is_zero_save = matches!(job, Job::Save(Saved::Lock(_) | Saved::Output { .. }));
    remote.stream().unfinished.zero_save = is_zero_save;
    let result = match job {
        // A locked display may ignore every other command, queries too.
        Job::Save(Saved::Lock(level)) => {
            remote.send(&[Command::SaveLock(*level)]).await;
            remote.pause(SAVE_PAUSE).await;
            Ok(Answer::Done)
        }
        _ if profile.answers() => perform_with_keys_held(remote, profile, job).await,
        _ => perform(remote, profile, job).await,
    };
    let (now, mut stream) = (remote.now(), remote.stream());
    stream.unfinished.zero_save = false;
    stream.zero_save_ended = is_zero_save.then_some(now);
    stream.unfinished.new_speed = None;
    stream.listener.expect_fragment(false);
    if result == Err(Failure::NoAnswer) {
        stream.mute_since = Some(stream.listener.signs_of_life());
    }
    result
}

/// Holds the keys back, and has the display ready for the job's first byte. None if it is silent.
async fn prepare(remote: &Remote, profile: &Profile, job: &Job) -> Option<Sign> {
    let (began, was_mute) = (remote.free_at(), remote.stream().mute_since.take().is_some());
    remote.stream().job_was_overtaken = false;
    let mut sign = keypad::hold(remote, profile).await?;
    if sign == Sign::KeyPollOnly && needs_answers(job) {
        remote.send(&[Command::Clear]).await;
        remote.lock().report(Heard::Restarted);
        sign = keypad::hold(remote, profile).await.filter(|&sign| sign == Sign::Answer)?;
    }
    let is_late = remote.now() > began + ANSWER_TIME * 2;
    if sign == Sign::Answer && (was_mute || is_late || remote.stream().job_was_overtaken) {
        // It has stalled. That may have been an older answer, and its full buffer may have cut a
        // command short, which would swallow the start of the job. It may have dropped text too.
        questions::listen(remote, remote.free_at() + ANSWER_TIME, |_| false).await;
        sign = keypad::hold(remote, profile).await?;
        remote.lock().report(Heard::Disturbed);
    }
    Some(sign)
}

async fn perform_with_keys_held(remote: &Remote, profile: &Profile, job: &Job) -> JobResult {
    let result = match prepare(remote, profile, job).await {
        Some(_) => perform(remote, profile, job).await,
        None => Err(Failure::NoAnswer),
    };
    match result {
        Err(Failure::Lost(_)) => {}
        // Few bytes, since the display may be stalled with its buffer filling up.
        Err(Failure::NoAnswer) if profile.sends_keys_unasked() => {
            remote.send(&[Command::AutoTransmit(true)]).await
        }
        _ => keypad::release_and_collect(remote, profile).await,
    }
    result
}

async fn perform(remote: &Remote, profile: &Profile, job: &Job) -> JobResult {
    match *job {
        Job::Save(ref saved) => match encode(profile, saved) {
            Some(Save::Command(command)) => save(remote, profile, &command).await?,
            Some(Save::Remembered(settings)) => {
                for setting in &settings {
                    remember(remote, profile, setting).await?;
                }
            }
            None => return Err(Failure::Unsupported("this display cannot save that".to_owned())),
        },
        Job::Speed(baud) => change_speed(remote, profile, baud).await?,
        Job::FindSensors => return search(remote).await,
        // No source says whether a transaction that reads nothing is answered.
        Job::StartMeasuring(sensor) => drop(ask_bus(remote, onewire::convert(sensor)).await?),
        Job::ReadTemperature(sensor) => {
            let body = ask_bus(remote, onewire::read_scratchpad(sensor)).await?.pop();
            // With no probe there, the scratchpad is empty.
            let scratchpad = body.as_ref().and_then(|body| body.strip_prefix(&[0]));
            return onewire::temperature(sensor, scratchpad.unwrap_or_default())
                .map(Answer::Celsius)
                .map_err(|why| Failure::Faulty(format!("{why}; check its wiring and power")));
        }
    }
    Ok(Answer::Done)
}

async fn remember(remote: &Remote, profile: &Profile, setting: &Command) -> Result<(), Failure> {
    // One write, so that nothing can come between and leave Remember on.
    remote.send(&[Command::Remember(true), setting.clone(), Command::Remember(false)]).await;
    let result = await_ready(remote, profile, 1).await;
    // A display that takes no byte while it saves has missed the first.
    remote.send(&[Command::Remember(false)]).await;
    if *setting == Command::AutoTransmit(true) && remote.is_i2c() && profile.answers() {
        remote.send(&[Command::AutoTransmit(false)]).await;
    }
    result
}

async fn save(remote: &Remote, profile: &Profile, command: &Command) -> Result<(), Failure> {
    let bytes = command.bytes();
    log::trace!("send {command:?} {bytes:02x?}");
    // Only a large display's start-up screen would overflow the buffer.
    let (burst, rest) = bytes.split_at(bytes.len().min(LONGEST_BURST));
    remote.write(burst).await;
    for piece in rest.chunks(8) {
        remote.pause(SAVE_BYTE_TIME * 10).await;
        remote.write(piece).await;
    }
    match command {
        Command::SaveI2cAddress(address) if remote.is_i2c() => {
            remote.pause(SAVE_PAUSE).await;
            remote.lock().transact(Action::SetAddress(*address), Duration::ZERO);
        }
        // Old firmware echoes a serial number, before the next end mark.
        Command::SaveIdentity(_) if profile.is_old() && profile.answers() => {
            remote.pause(SAVE_PAUSE).await;
            questions::send(remote, &[], Shape::Identity).await;
            questions::receive(remote, TIMEOUT).await;
        }
        _ => {}
    }
    await_ready(remote, profile, burst.len()).await?;
    match command {
        Command::SaveIdentity(sent) if profile.answers() => read_back(remote, sent).await,
        _ => Ok(()),
    }
}

/// Not every manual says what an unset serial number reads, so what the display keeps decides.
async fn read_back(remote: &Remote, sent: &[u8]) -> Result<(), Failure> {
    let kept = read_identity(remote).await.ok_or(Failure::NoAnswer)?;
    let mut stream = remote.stream();
    let is_blank = BLANK_SERIAL_NUMBERS.iter().any(|blank| *blank == *kept);
    stream.has_serial_number |= kept.len() == 2 && !is_blank;
    if *stream.identity.insert(kept) == sent {
        Ok(())
    } else if stream.has_serial_number {
        Err(serial_number_is_set())
    } else {
        Err(Failure::Faulty("the display kept its old value; is it locked?".to_owned()))
    }
}

/// Waits until the display has finished saving `bytes`, and listens again.
async fn await_ready(remote: &Remote, profile: &Profile, bytes: usize) -> Result<(), Failure> {
    let saving = SAVE_BYTE_TIME * bytes as u32;
    if !profile.answers() {
        remote.pause(saving + SAVE_PAUSE).await;
        return Ok(());
    }
    if bytes > LONGEST_BURST / 2 {
        // The question itself must not overflow the buffer.
        remote.pause(SAVE_PAUSE).await;
    }
    let poll = keypad::poll(profile);
    let sign = questions::confirm(remote, poll.as_slice(), saving + TIMEOUT).await;
    sign.map(drop).ok_or(Failure::NoAnswer)
}

/// The command is sent once, whatever happens: it is saved, and at a wrong speed it is garbage.
async fn change_speed(remote: &Remote, profile: &Profile, baud: u32) -> Result<(), Failure> {
    let old = remote.baud();
    if baud == old {
        return Ok(());
    }
    remote.stream().unfinished.speed = Some(baud);
    remote.send(&[speed_command(profile, baud)?]).await;
    remote.pause(SAVE_PAUSE).await;
    // A late poll may have brought a key, which the scan would drop.
    remote.stream().hear_input(&mut remote.lock());
    let began = remote.now();
    // It may be busy saving, so the new speed is tried again before the others, and after them.
    let mut id = probe::scan(remote, &[baud, old, baud]).await;
    let give_up = remote.now() + TIMEOUT;
    // Late answers that are heard at a wrong speed can pass for another id.
    while id != profile.id && remote.now() < give_up {
        remote.set_speed(baud).await;
        id = probe::ask_type(remote).await;
    }
    if id != profile.id {
        remote.set_speed(old).await;
        let why = "the display answers at no speed now; its override jumper resets it to 19200";
        return Err(Failure::Lost(why.to_owned()));
    }
    // Answers to the scan that are still on their way must not become keys.
    remote.stream().listener.expect_fragment(true);
    let has_stalled = remote.now() > began + ANSWER_TIME;
    if has_stalled {
        // A display that has stalled answers all that it was asked meanwhile.
        questions::listen(remote, remote.free_at() + ANSWER_TIME, |_| false).await;
    }
    questions::confirm(remote, &[], TIMEOUT).await;
    // One such answer and half of the end mark pass for a whole mark.
    remote.stream().listener.expect_fragment(has_stalled);
    let found = remote.baud();
    let unfinished = &mut remote.stream().unfinished;
    unfinished.speed = None;
    unfinished.new_speed = Some(found);
    match found {
        found if found == baud => Ok(()),
        found => Err(Failure::Faulty(format!(
            "the display answers at {found} baud instead; check its override jumper and its data lock"
        ))),
    }
}

/// The bodies of the packets with which the 1-Wire bridge answers.
async fn ask_bus(remote: &Remote, command: Command) -> Result<Vec<Vec<u8>>, Failure> {
    let answer = questions::ask(remote, command, Shape::Packets).await.ok_or(Failure::NoAnswer)?;
    Ok(onewire::packet_bodies(&answer))
}

async fn search(remote: &Remote) -> JobResult {
    const FOUND: u8 = 0;
    const NO_DEVICE: u8 = 2;
    let mut devices = Vec::new();
    for body in ask_bus(remote, Command::OneWireSearch).await?.iter().take(MAX_SENSORS) {
        match body.split_first() {
            Some((&FOUND, rom)) => devices.extend(SensorId::from_bytes(rom)),
            Some((&NO_DEVICE, _)) => {}
            _ => {
                let why = "the search of the 1-Wire bus failed; check the probes' wiring";
                return Err(Failure::Faulty(why.to_owned()));
            }
        }
    }
    Ok(Answer::Sensors(devices))
}
