//! Learning what display is there, and knowing it again when it returns.

use std::time::Duration;

use super::command::Command;
use super::listener::{ANSWER_TIME, Listener, Shape};
use super::models::quirks::OLD_REMEMBER;
use super::options::Options;
use super::profile::Profile;
use super::remote::Remote;
use super::stream::Unfinished;
use super::{models, probe, questions, speed};
use crate::device::{Generation, Model, NotFound};

/// Users of these displays have found a save to need 200 ms.
pub const SAVE_PAUSE: Duration = Duration::from_millis(250);

/// How long a serial server gets to show that it speaks telnet, where nothing else is waited for.
const TELNET_TIME: Duration = Duration::from_millis(250);

/// The first meeting.
pub async fn identify(remote: &Remote, options: &Options) -> Result<Profile, NotFound> {
    let profile = interview(remote, options).await?;
    accept(remote, &profile).await;
    Ok(profile)
}

/// The display is known from now on. What came before is a server's greeting, or a key of unknown age.
async fn accept(remote: &Remote, profile: &Profile) {
    if profile.has_keys() && profile.answers() {
        let transmit = profile.sends_keys_unasked().then_some(Command::AutoTransmit(true));
        let remember = profile.has_remember().then_some(Command::Remember(false));
        // A key that falls before transmission is on would stay in the buffer until the next job.
        let clear_again = transmit.as_ref().map(|_| Command::ClearKeys);
        let commands = [remember, Some(Command::ClearKeys), transmit, clear_again];
        remote.send(&commands.into_iter().flatten().collect::<Vec<Command>>()).await;
        // Until those have arrived, a key would still be cleared.
        remote.pause(Duration::ZERO).await;
    }
    let mut stream = remote.stream();
    stream.hear_input(&mut remote.lock());
    stream.profile = Some(profile.clone());
    stream.unfinished = Unfinished::default();
}

/// For a display that is asked nothing.
async fn listen_to_server(remote: &Remote) {
    if remote.transport.is_relayed() {
        remote.pause(TELNET_TIME).await;
    }
}

async fn interview(remote: &Remote, options: &Options) -> Result<Profile, NotFound> {
    let id = if options.cannot_answer() { None } else { find(remote, options).await };
    let Some(id) = id else {
        let model = options.model.ok_or(NotFound::Silent)?;
        listen_to_server(remote).await;
        return Ok(options.profile(model, None, options.generation)?);
    };

    let model = choose_model(id, options)?;
    // Nothing may fail once the keys are held back.
    options.profile(model, None, None)?;
    let (version, identity) = match read_both_at_once(remote, id).await? {
        Some((version, identity)) => (Some(version), Some(identity)),
        None => read_each_in_turn(remote, id, model).await?,
    };
    let generation = options.generation.or(generation(version, identity.as_deref()));
    remote.stream().identity = identity;
    Ok(Profile { version, ..options.profile(model, Some(id), generation)? })
}

/// The version and the identity in one round trip. The keys are not held back, so this gives None
/// if anything else has come between. Over I²C, the two would overflow the display's read buffer.
async fn read_both_at_once(remote: &Remote, id: u8) -> Result<Option<(u8, Vec<u8>)>, NotFound> {
    if remote.is_i2c() {
        return Ok(None);
    }
    remote.stream().listener.set_id(id);
    questions::send(remote, &[Command::ReadVersion], Shape::Version).await;
    questions::send(remote, &[Command::ReadIdentity], Shape::Identity).await;
    let deadline = remote.free_at() + ANSWER_TIME * 2;
    questions::listen(remote, deadline, |listener| !listener.answers.is_empty()).await;
    let version = remote.stream().listener.answers.first().and_then(|bytes| bytes.first().copied());
    if version.is_some_and(|version| !is_new_version(version)) {
        remote.stream().listener.expect_old_identity();
    }
    let timeout = version.map_or(Duration::ZERO, |_| ANSWER_TIME);
    let identity = questions::receive(remote, timeout).await;
    // Late answers to the probe can pass for a version that equals the id.
    let is_clean = remote.stream().listener.strays == 0 && version != Some(id);
    if identity.is_none() || version == Some(id) {
        presume_lost(remote);
        questions::confirm(remote, &[], questions::TIMEOUT).await.ok_or(NotFound::Silent)?;
    }
    Ok(version.zip(identity).filter(|(_, identity)| is_clean && !identity.is_empty()))
}

async fn read_each_in_turn(
    remote: &Remote,
    id: u8,
    model: &Model,
) -> Result<(Option<u8>, Option<Vec<u8>>), NotFound> {
    let version = read_version(remote, id).await?;
    if model.has(OLD_REMEMBER) || version.is_some_and(is_new_version) {
        // With Remember left on, even holding the keys back would be saved.
        remote.send(&[Command::Remember(false)]).await;
    }
    let holds_keys = model.keys > 0;
    let mut identity = None;
    // One lost answer would leave the generation in doubt for as long as the mount lasts.
    for _ in 0..2 {
        let hold = holds_keys.then_some(Command::AutoTransmit(false));
        questions::send(remote, hold.as_slice(), Shape::Empty).await;
        if remote.is_i2c() {
            questions::receive(remote, questions::TIMEOUT).await;
        }
        identity = read_identity(remote).await;
        if identity.is_some() {
            break;
        }
        presume_lost(remote);
    }
    Ok((version, identity))
}

async fn find(remote: &Remote, options: &Options) -> Option<u8> {
    if remote.is_i2c() {
        remote.send(&[Command::AnswerOverI2c]).await;
    }
    let mut id = match options.baud {
        None => probe::scan(remote, &[options.likeliest_speed()]).await,
        // The first tries may be swallowed by a command that was cut short.
        Some(_) => match probe::ask_type(remote).await {
            None => probe::ask_type(remote).await,
            id => id,
        },
    };
    if id.is_none() {
        id = probe::wake(remote).await;
    }
    if id.is_none() && options.baud.is_none() {
        id = probe::wake_at_other_speeds(remote).await;
    }
    if id.is_none() {
        remote.set_speed(options.likeliest_speed()).await;
    }
    id
}

fn presume_lost(remote: &Remote) {
    let now = remote.now();
    remote.stream().listener.presume_lost(now);
}

/// Also confirms `id`, with which every answer ends. If it fails, what passed for the id was noise.
async fn read_version(remote: &Remote, id: u8) -> Result<Option<u8>, NotFound> {
    remote.stream().listener.set_id(id);
    let mut version = None;
    for is_first_try in [true, false] {
        let strays = remote.stream().listener.strays;
        let has_stray = |listener: &Listener| listener.strays > strays;
        questions::send(remote, &[Command::ReadVersion], Shape::Version).await;
        // A key inside the answer spoils it, so after one the rest is not waited for as long.
        let is_over = |listener: &Listener| !listener.is_awaiting() || has_stray(listener);
        questions::listen(remote, remote.free_at() + ANSWER_TIME * 2, is_over).await;
        let had_stray = has_stray(&remote.stream().listener);
        let timeout = if had_stray { ANSWER_TIME } else { Duration::ZERO };
        version = questions::receive(remote, timeout).await.and_then(|mut bytes| bytes.pop());
        if version == Some(id) {
            // Late answers to the probe can pass for a version that equals the id.
            remote.stream().listener.expect_answer(Shape::Version);
        } else if version.is_some() && is_first_try && has_stray(&remote.stream().listener) {
            // The key may have passed for the version.
            continue;
        } else if version.is_some() {
            break;
        }
        presume_lost(remote);
        if is_first_try {
            questions::confirm(remote, &[], questions::TIMEOUT).await.ok_or(NotFound::Silent)?;
        }
    }
    Ok(version)
}

/// Keys must be held back.
pub async fn read_identity(remote: &Remote) -> Option<Vec<u8>> {
    let answer = questions::ask(remote, Command::ReadIdentity, Shape::Identity).await;
    answer.filter(|bytes| !bytes.is_empty())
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

fn choose_model(id: u8, options: &Options) -> Result<&'static Model, NotFound> {
    let mut models = models::with_id(id);
    let graphic = models::graphic_series(id);
    if let (Some(series), []) = (graphic, &models[..]) {
        return Err(NotFound::Unusable(format!(
            "this is a graphic module ({series}, id 0x{id:02x}), and lcdfs drives only character displays"
        )));
    }
    if let Some(model) = options.model {
        return Ok(model);
    }
    let fits = |model: &&Model| options.size.is_some() && model.size == options.size;
    if models.iter().any(fits) {
        models.retain(fits);
    }
    match models[..] {
        [] => options.size.and(models::generic()).ok_or_else(|| {
            NotFound::Unusable(format!(
                "the display has the unknown id 0x{id:02x}; give its size, as in --size 20x4, \
                 or a model like it with --model (`lcdfs models` lists them)"
            ))
        }),
        [model] if graphic.is_none() => Ok(model),
        _ => {
            let names: Vec<String> = models.iter().map(|m| format!("--model {}", m.name)).collect();
            let unless = graphic.map(|series| {
                format!(", unless it is a graphic {series}, which lcdfs cannot drive")
            });
            Err(NotFound::Unusable(format!(
                "more than one model has the id 0x{id:02x}; say which with {}{}",
                names.join(" or "),
                unless.unwrap_or_default()
            )))
        }
    }
}

/// Checks that the display on a reopened link is the one that left.
pub async fn recognise(remote: &Remote, profile: &Profile) -> Result<(), NotFound> {
    let unfinished = remote.stream().unfinished;
    // The link may fail again in the middle of this.
    remote.stream().unfinished.command = true;
    let result = find_again(remote, profile, unfinished).await;
    remote.stream().unfinished = unfinished;
    result?;
    accept(remote, profile).await;
    Ok(())
}

fn another(what: &str) -> NotFound {
    NotFound::Unusable(format!("another display answers ({what}); mount it anew to use it"))
}

async fn find_again(
    remote: &Remote,
    profile: &Profile,
    unfinished: Unfinished,
) -> Result<(), NotFound> {
    if let Some(baud) = unfinished.new_speed {
        remote.set_speed(baud).await;
    }
    let mut speeds = vec![remote.baud()];
    if unfinished.zero_save {
        remote.write(&[0]).await;
        remote.pause(SAVE_PAUSE).await;
    }
    if let Some(baud) = unfinished.speed {
        // A query would complete a cut speed change with a speed that nobody can reach.
        let (filler, made_by_filler) = speed::filler(profile.generation, baud);
        remote.write(&filler).await;
        remote.pause(SAVE_PAUSE).await;
        speeds.extend([baud].into_iter().chain(made_by_filler));
    }
    let Some(expected) = profile.id else {
        listen_to_server(remote).await;
        if unfinished.command {
            probe::resynchronise(remote, profile).await;
        }
        return Ok(());
    };
    if remote.is_i2c() {
        remote.send(&[Command::AnswerOverI2c]).await;
    }
    let mut id = probe::scan(remote, &speeds).await;
    if id.is_none() {
        // A command that was cut short swallows the first queries.
        id = probe::ask_type(remote).await;
    }
    // Filler is safe only at the right speed, so it waits until no other speed has answered,
    // and is left out where the speed may have changed.
    if id.is_none() && unfinished.speed.is_none() {
        if unfinished.command {
            probe::resynchronise(remote, profile).await;
        }
        id = probe::wake(remote).await;
    }
    match id {
        Some(id) if id == expected => {}
        Some(id) => {
            let name = models::with_id(id).first().map_or("unknown", |model| model.name);
            return Err(another(&format!("{name}, id 0x{id:02x}")));
        }
        None => return Err(NotFound::Silent),
    }

    // The generations share their ids, and one's speed codes would put the other out of reach.
    let present = read_version(remote, expected).await?;
    if present
        .zip(profile.version)
        .is_some_and(|(now, then)| is_new_version(now) != is_new_version(then))
    {
        return Err(another("this model, but other firmware"));
    }
    Ok(())
}
