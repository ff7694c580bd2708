//! What two users do to one display, and what befalls it meanwhile.

use std::time::Duration;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::ms;

/// What a member tries against another user's question.
#[derive(Clone, Copy, Debug)]
pub enum Intrusion {
    Read,
    Write,
    Hide,
    Remove,
    SwapKeys,
    ClearKeys,
    Redraw,
    Darken,
}

#[derive(Clone, Copy, Debug)]
pub enum Event {
    /// Opens a question, in place of the one that is open.
    Ask {
        by_root: bool,
    },
    EndQuestion,
    Press,
    Intrude(Intrusion),
    Alert,
    /// Takes the wire for a query, on a display that has one.
    Query,
    /// Holds `raw` for this long, and writes one command at the start or a stream of them.
    Raw {
        length: Duration,
        streams: bool,
    },
    /// Output 1 or 2: off, on, or on for this long.
    Output(usize, Option<Duration>),
    /// The display takes nothing in for this long, in its family's way.
    Hinder(Duration),
    /// The link is away for this long, and the display keeps its power.
    Unplug(Duration),
    /// lcdfs is killed, and mounts again.
    Kill,
}

/// The rule that a test puts under stress.
#[derive(Clone, Copy)]
pub enum Stress {
    Keys,
    Users,
    Outputs,
}

/// Events, each with the pause before it.
pub type Script = Vec<(Duration, Event)>;

pub fn script(stress: Stress) -> impl Strategy<Value = Script> {
    use Intrusion::*;
    let [keys, users, outputs] = match stress {
        Stress::Keys => [4, 1, 1],
        Stress::Users => [2, 8, 1],
        Stress::Outputs => [1, 1, 12],
    };
    let length = || (100..2500u64).prop_map(ms);
    let intrusions = vec![Read, Write, Hide, Remove, SwapKeys, ClearKeys, Redraw, Darken];
    let level = prop_oneof![Just(Some(Duration::ZERO)), Just(None), length().prop_map(Some)];
    let event = prop_oneof![
        2 * keys => any::<bool>().prop_map(|by_root| Event::Ask { by_root }),
        keys => Just(Event::EndQuestion),
        8 * keys => Just(Event::Press),
        keys => Just(Event::Query),
        keys => length().prop_map(Event::Hinder),
        2 * users => select(intrusions).prop_map(Event::Intrude),
        1 => Just(Event::Alert),
        outputs => (0..2usize, level).prop_map(|(index, level)| Event::Output(index, level)),
        1 + outputs / 3 => (length(), any::<bool>())
            .prop_map(|(length, streams)| Event::Raw { length: length * 2, streams }),
        1 + outputs / 6 => length().prop_map(Event::Unplug),
        1 + outputs / 6 => Just(Event::Kill),
    ];
    let pause = prop_oneof![3 => 0..30u64, 3 => 0..300u64, 1 => 0..2000u64].prop_map(ms);
    vec((pause, event), 1..40)
}
