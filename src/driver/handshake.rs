//! Learning what display is there, and knowing it again when it returns.

use std::fmt;
use std::time::Duration;

use super::line::{ANSWER_TIME, Conversation, Line};
use super::{keypad, probe};
use crate::protocol::{Command, Generation, Glass, Model, Profile, Rom, Size, models, speed};

/// Ids that a key could have imitated.
const KEY_LETTERS: std::ops::RangeInclusive<u8> = b'A'..=b'Y';

/// What the user has said about the display. It overrides what the display says.
#[derive(Clone, Debug, Default)]
pub struct Hints {
    pub model: Option<&'static Model>,
    pub size: Option<Size>,
    pub baud: Option<u32>,
    pub generation: Option<Generation>,
    pub rom: Option<Rom>,
    pub one_way: bool,
    pub reverse_brightness: bool,
}

impl Hints {
    pub fn first_baud(&self) -> u32 {
        self.baud.or(self.model.map(Model::default_baud)).unwrap_or(speed::DEFAULT)
    }
}

#[derive(Clone, Debug)]
pub struct Found {
    pub profile: Profile,
    pub version: Option<u8>,
    /// Two bytes of serial number, or sixteen of customer data.
    pub identity: Option<Vec<u8>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NotFound {
    Silent,
    Graphic { id: u8, series: &'static str },
    Unknown { id: u8 },
    Ambiguous { id: u8, models: Vec<&'static Model> },
    NoSize { model: &'static Model },
    Another { id: u8 },
    OtherGeneration,
}

impl fmt::Display for NotFound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Silent => f.write_str("nothing answers"),
            Self::Graphic { id, series } => write!(
                f,
                "this is a graphic module ({series}, id 0x{id:02x}), and lcdfs drives only character displays"
            ),
            Self::Unknown { id } => write!(
                f,
                "the display has the unknown id 0x{id:02x}; give its size, as in --size 20x4, \
                 or a model like it with --model (`lcdfs models` lists them)"
            ),
            Self::Ambiguous { id, models } => {
                let names: Vec<String> =
                    models.iter().map(|m| format!("--model {}", m.name)).collect();
                write!(
                    f,
                    "more than one model has the id 0x{id:02x}; say which with {}",
                    names.join(" or ")
                )?;
                match models::graphic_series(*id) {
                    Some(series) => {
                        write!(f, ", unless it is a graphic {series}, which lcdfs cannot drive")
                    }
                    None => Ok(()),
                }
            }
            Self::NoSize { model } => {
                write!(f, "a {} comes in several sizes; give yours, as in --size 20x4", model.name)
            }
            Self::Another { id } => {
                let name = models::with_id(*id).first().map_or("unknown", |model| model.name);
                write!(
                    f,
                    "another display answers ({name}, id 0x{id:02x}); mount it anew to use it"
                )
            }
            Self::OtherGeneration => f.write_str(
                "another display answers (this model, but other firmware); mount it anew to use it",
            ),
        }
    }
}

/// The first meeting.
pub fn identify(line: &Line, hints: &Hints) -> Conversation<Result<Found, NotFound>> {
    let (line, hints) = (line.clone(), hints.clone());
    Conversation::new(async move {
        let found = interview(&line, &hints).await;
        // What was pressed before the mount is nobody's.
        line.wire().keys.clear();
        found
    })
}

async fn interview(line: &Line, hints: &Hints) -> Result<Found, NotFound> {
    let cannot_answer = hints.one_way
        || hints.model.is_some_and(Model::is_backpack)
        || (line.is_i2c() && hints.generation == Some(Generation::Old));
    let id = if cannot_answer { None } else { find(line, hints).await };
    let Some(id) = id else {
        let model = hints.model.ok_or(NotFound::Silent)?;
        let profile = profile(line, hints, model, None, hints.generation)?;
        return Ok(Found { profile, version: None, identity: None });
    };

    let guess = choose_model(id, hints);
    if let Err(graphic @ NotFound::Graphic { .. }) = guess {
        return Err(graphic);
    }
    let may_have_keys =
        KEY_LETTERS.contains(&id) || guess.as_ref().is_ok_and(|model| model.keys > 0);
    if may_have_keys {
        // With Remember left on, even holding the keys back would be saved.
        let version = ask_byte(line, Command::ReadVersion).await;
        if guess.is_ok_and(Model::always_remembers) || version.is_some_and(is_new_version) {
            line.send(&[Command::Remember(false)]).await;
        }
        keypad::hold(line).await;
    }
    let confirmed_id = ask_byte(line, Command::ReadType).await;
    let mut version = ask_byte(line, Command::ReadVersion).await;
    let mut identity = read_identity(line).await;
    // One lost answer would leave the generation in doubt for as long as the mount lasts.
    if version.is_none() {
        version = ask_byte(line, Command::ReadVersion).await;
    }
    if identity.is_none() {
        identity = read_identity(line).await;
    }
    if may_have_keys {
        keypad::release(line).await;
    }
    // Then what passed for answers was noise, and the speed may be wrong.
    if confirmed_id.is_none() && version.is_none() && identity.is_none() {
        return Err(NotFound::Silent);
    }

    let id = confirmed_id.unwrap_or(id);
    let generation = hints.generation.or(generation(version, identity.as_deref()));
    let profile = profile(line, hints, choose_model(id, hints)?, Some(id), generation)?;
    Ok(Found { profile, version, identity })
}

async fn find(line: &Line, hints: &Hints) -> Option<u8> {
    if line.is_i2c() {
        line.send(&[Command::AnswerOverI2c]).await;
    }
    if hints.baud.is_none() {
        return probe::scan(line, &[hints.first_baud()]).await;
    }
    // The first tries may be swallowed by a command that was cut short.
    for _ in 0..3 {
        if let Some(id) = probe::ask_type(line).await {
            return Some(id);
        }
    }
    None
}

async fn ask_byte(line: &Line, query: Command) -> Option<u8> {
    line.send(&[query]).await;
    let answer = line.read_answer(ANSWER_TIME).await;
    if answer.is_none() {
        line.await_silence().await;
    }
    answer
}

/// Keys must be held back.
pub async fn read_identity(line: &Line) -> Option<Vec<u8>> {
    /// An adapter may keep the rest of an answer for 16 ms.
    const REST_TIME: Duration = Duration::from_millis(40);
    line.send(&[Command::ReadIdentity]).await;
    let mut answer = line.read(if line.is_i2c() { 16 } else { 2 }, ANSWER_TIME).await;
    if answer.len() == 2 {
        answer.extend(line.read(14, REST_TIME).await);
    }
    if matches!(answer.len(), 2 | 16) {
        return Some(answer);
    }
    line.await_silence().await;
    None
}

/// The new generation of firmware begins with 5.0.
fn is_new_version(version: u8) -> bool {
    version >= 0x50
}

/// The length of the identity tells the generation, and the version must agree.
fn generation(version: Option<u8>, identity: Option<&[u8]>) -> Option<Generation> {
    let is_new = identity?.len() == 16;
    let agrees = version.is_none_or(|version| is_new_version(version) == is_new);
    agrees.then_some(if is_new { Generation::New } else { Generation::Old })
}

fn choose_model(id: u8, hints: &Hints) -> Result<&'static Model, NotFound> {
    let mut models = models::with_id(id);
    let graphic = models::graphic_series(id);
    if let (Some(series), []) = (graphic, &models[..]) {
        return Err(NotFound::Graphic { id, series });
    }
    if let Some(model) = hints.model {
        return Ok(model);
    }
    let fits = |model: &&Model| {
        hints.size.is_some_and(|size| model.size == Some((size.columns, size.rows)))
    };
    if models.iter().any(fits) {
        models.retain(fits);
    }
    match models[..] {
        [] => hints.size.map(|_| &models::GENERIC).ok_or(NotFound::Unknown { id }),
        [model] if graphic.is_none() => Ok(model),
        _ => Err(NotFound::Ambiguous { id, models }),
    }
}

fn profile(
    line: &Line,
    hints: &Hints,
    model: &'static Model,
    id: Option<u8>,
    generation: Option<Generation>,
) -> Result<Profile, NotFound> {
    let size = hints.size.or(model.size.map(|(columns, rows)| Size { columns, rows }));
    let is_old_lcd =
        model.id.is_some() && model.glass == Glass::Lcd && generation == Some(Generation::Old);
    Ok(Profile {
        model,
        size: size.ok_or(NotFound::NoSize { model })?,
        generation,
        rom: hints.rom.unwrap_or(if is_old_lcd { Rom::A00 } else { Rom::Basic }),
        transport: line.wire().transport,
        id,
        reverse_brightness: hints.reverse_brightness,
    })
}

/// How a connection ended, which decides how it is safe to start the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parting {
    pub baud: u32,
    /// The speed that it was changing to.
    pub changing_to: Option<u32>,
    /// A command may have been cut short.
    pub mid_command: bool,
    /// It may have been a save that is safest ended by a zero.
    pub needs_zero: bool,
}

impl Parting {
    /// With nothing left unfinished.
    pub fn clean(baud: u32) -> Parting {
        Parting { baud, changing_to: None, mid_command: false, needs_zero: false }
    }
}

/// Checks that the display on a reopened link is the one that left.
pub fn greet(
    line: &Line,
    profile: &Profile,
    version: Option<u8>,
    parting: Parting,
) -> Conversation<Result<(), NotFound>> {
    let (line, profile) = (line.clone(), profile.clone());
    Conversation::new(async move {
        let mut speeds = vec![parting.baud];
        if parting.needs_zero {
            line.write(&[0]).await;
            line.pause(super::jobs::SAVE_PAUSE).await;
        }
        if let Some(baud) = parting.changing_to {
            // A query would complete a cut speed change with a speed that nobody can reach.
            let (filler, made_by_filler) = speed::filler(profile.generation, baud);
            line.write(&filler).await;
            line.pause(super::jobs::SAVE_PAUSE).await;
            speeds.extend([baud].into_iter().chain(made_by_filler));
        }
        let Some(expected) = profile.id else {
            if parting.mid_command {
                probe::resynchronise(&line, &profile).await;
            }
            return Ok(());
        };
        if line.is_i2c() {
            line.send(&[Command::AnswerOverI2c]).await;
        }
        let mut id = probe::scan(&line, &speeds).await;
        // Filler is safe only at the right speed, so it waits until no other speed has answered,
        // and is left out where the speed may have changed.
        if id.is_none() && parting.mid_command && parting.changing_to.is_none() {
            probe::resynchronise(&line, &profile).await;
            id = probe::ask_type(&line).await;
        }
        match id {
            Some(id) if id == expected => check_generation(&line, &profile, version).await,
            Some(id) => Err(NotFound::Another { id }),
            None => Err(NotFound::Silent),
        }
    })
}

/// The generations share their ids, and one's speed codes would put the other out of reach.
async fn check_generation(
    line: &Line,
    profile: &Profile,
    known: Option<u8>,
) -> Result<(), NotFound> {
    if profile.has_remember() {
        line.send(&[Command::Remember(false)]).await;
    }
    if profile.has_keys() {
        // Keys that were being held back when the link failed may be days old.
        line.send(&[Command::ClearKeys]).await;
        keypad::hold(line).await;
    }
    let version = if known.is_some() { ask_byte(line, Command::ReadVersion).await } else { None };
    if profile.has_keys() {
        keypad::release(line).await;
    }
    let differs =
        version.zip(known).is_some_and(|(now, then)| is_new_version(now) != is_new_version(then));
    if differs { Err(NotFound::OtherGeneration) } else { Ok(()) }
}
