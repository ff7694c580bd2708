//! Finding a display's speed and model without harm, and knowing it again when it returns.
//!
//! Most packets are commands to a display of another make, at its own speed or at another. So
//! nothing but the probe is sent until that has been echoed.

use std::time::Duration;

use super::command::{Command, PING};
use super::exchange::{
    ANSWER_TIME, Exchange, LONGEST_SILENCE, NO_PACKETS, Outcome, SharedExchange,
};
use super::models::{self, quirks::HD44780};
use super::options::{FAST, Options, SLOW};
use super::packet::{Packet, Parser};
use crate::device::{Failure, Model, NotFound, SharedWire, Transport, UsbId, Wire};

/// A packet that was cut short swallows up to five.
const PROBES: usize = 6;
/// Only the last probe gets longer than this, so that silence is reported soon.
const USUAL_ANSWER_TIME: Duration = Duration::from_millis(25);

/// The display that was found.
#[derive(Clone)]
pub struct Unit {
    pub model: &'static Model,
    pub version: String,
    /// The speed that the user has named.
    pub baud: Option<u32>,
    pub transport: Transport,
}

pub fn likeliest_speed(options: &Options) -> u32 {
    let is_fast = match (options.model, options.usb_id) {
        (Some(model), _) => !model.has(HD44780),
        (None, Some(UsbId { vendor, product })) => {
            vendor == 0x223b || matches!(product, 0xfc0c | 0xfc0d)
        }
        (None, None) => false,
    };
    if is_fast { FAST } else { SLOW }
}

fn unusable<T>(sentence: impl Into<String>) -> Result<T, NotFound> {
    Err(NotFound::Unusable(sentence.into()))
}

/// The first meeting. `is_expected` if the user or the port's ids say that it is of this family.
pub async fn identify(
    wire: &SharedWire,
    options: &Options,
    is_expected: bool,
) -> Result<(Unit, SharedExchange), NotFound> {
    let speeds = speeds(options.transport, options.baud, likeliest_speed(options));
    // A port on which nothing is expected has had a long scan already.
    let is_hasty = !is_expected && options.transport.sets_speed();
    let last_wait = if is_hasty { USUAL_ANSWER_TIME * 2 } else { ANSWER_TIME };
    // One that has just been plugged in may still be starting.
    let give_up = wire.now() + if is_expected { LONGEST_SILENCE } else { Duration::ZERO };
    let mut found = scan(wire, &speeds, last_wait).await;
    while found == Err(NotFound::Silent) && wire.now() < give_up {
        found = scan(wire, &speeds, last_wait).await;
    }
    if is_expected && found == Err(NotFound::Silent) {
        return unusable(match speeds[..] {
            [named] if options.transport.sets_speed() => {
                format!("nothing answers at {named} baud; leave out --baud to try both speeds")
            }
            [first, second] => format!(
                "nothing answers at {first} or {second} baud; check the display's power and cable"
            ),
            _ => "nothing answers there; check that the server is in raw mode, at the display's speed"
                .to_owned(),
        });
    }
    found?;

    let exchange = SharedExchange::default();
    let version = read_version(wire, &exchange).await?;
    let model = match (models::in_version(&version), options.model) {
        (Some(own), Some(named)) if own != named => {
            return unusable(format!(
                "the display says that it is a {}; leave out --model",
                own.name
            ));
        }
        (Some(model), _) | (None, Some(model)) => model,
        (None, None) => {
            return unusable(format!(
                "the display calls itself {version:?}, which lcdfs does not know; name a model \
                 like it, as in --model CFA735"
            ));
        }
    };
    exchange.lock().set_model(model);
    Ok((Unit { model, version, baud: options.baud, transport: options.transport }, exchange))
}

/// Checks that the display on a reopened link is of the model that left.
pub async fn recognise(
    wire: &SharedWire,
    unit: &Unit,
    exchange: &SharedExchange,
) -> Result<(), NotFound> {
    *exchange.lock() = Exchange::default();
    scan(wire, &speeds(unit.transport, unit.baud, wire.baud()), ANSWER_TIME).await?;
    let version = read_version(wire, exchange).await?;
    if version != unit.version && models::in_version(&version) != Some(unit.model) {
        return unusable(format!("another display answers ({version}); mount it anew to use it"));
    }
    exchange.lock().set_model(unit.model);
    Ok(())
}

fn speeds(transport: Transport, named: Option<u32>, first: u32) -> Vec<u32> {
    let mut speeds = if first == FAST { vec![FAST, SLOW] } else { vec![SLOW, FAST] };
    if transport.sets_speed() {
        speeds.retain(|&baud| named.is_none_or(|named| named == baud));
    } else {
        speeds.truncate(1);
    }
    speeds
}

/// Leaves the line at the speed at which the probe was echoed.
async fn scan(wire: &SharedWire, speeds: &[u32], last_wait: Duration) -> Result<(), NotFound> {
    let mut result = Err(NotFound::Silent);
    for &baud in speeds {
        wire.set_speed(baud).await;
        match probe(wire, baud, last_wait).await {
            Ok(()) => return Ok(()),
            Err(NotFound::Silent) => {}
            garbled => result = garbled,
        }
    }
    result
}

async fn probe(wire: &SharedWire, baud: u32, last_wait: Duration) -> Result<(), NotFound> {
    let probe = Command::Probe { baud }.requests().remove(0);
    let echo = Packet::Reply { command: PING, data: probe.data().to_vec() };
    let (mut parser, mut is_echoed) = (Parser::default(), false);
    wire.lock().take_all_input();
    for left in (0..PROBES).rev() {
        log::trace!("send Probe at {baud} baud");
        probe.send(&mut wire.lock());
        let listen = |wire: &mut Wire| {
            is_echoed |= parser.parse(&wire.take_all_input(), wire.now()).contains(&echo);
            is_echoed
        };
        let timeout = if left == 0 { last_wait } else { USUAL_ANSWER_TIME };
        wire.wait(wire.free_at() + timeout, listen).await;
        if is_echoed {
            return Ok(());
        }
    }
    // Fewer bytes than probes may be the keys of another display.
    if parser.junk >= PROBES { unusable(NO_PACKETS) } else { Err(NotFound::Silent) }
}

async fn read_version(wire: &SharedWire, exchange: &SharedExchange) -> Result<String, NotFound> {
    match exchange.ask(wire, Command::Version).await {
        Ok(Outcome::Reply(bytes)) => {
            Ok(bytes.into_iter().filter(u8::is_ascii_graphic).map(char::from).collect())
        }
        Err(Failure::Lost(why)) => unusable(why),
        _ => Ok(String::new()),
    }
}
