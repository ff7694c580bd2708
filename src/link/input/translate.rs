//! From the kernel's events to presses and releases.

use evdevil::AbsInfo;
use evdevil::event::{Abs, EventKind, InputEvent as KernelEvent, KeyState, Rel, Syn};

use crate::device::{InputEvent, Key, input_key};

const UP: &str = "up";
const DOWN: &str = "down";
/// No hand turns a knob further between two events.
const MOST_STEPS: u64 = 100;

/// A knob that reports its position.
struct Dial {
    axis: Abs,
    /// From its least position to its greatest.
    span: i64,
    /// None after events were dropped.
    position: Option<i32>,
}

impl Dial {
    fn turn_to(&mut self, position: i32) -> i64 {
        let before = self.position.replace(position).unwrap_or(position);
        let steps = i64::from(position) - i64::from(before);
        let has_rolled_over = steps.abs() > 1 && steps.abs() * 2 > self.span;
        if has_rolled_over { -steps.signum() * (self.span - steps.abs()).max(1) } else { steps }
    }
}

pub struct Translator {
    /// The axes of the knobs that report their steps.
    knobs: Vec<Rel>,
    dials: Vec<Dial>,
    /// After `SYN_DROPPED`, the events up to the next `SYN_REPORT` are the rest of a broken packet.
    is_skipping: bool,
}

impl Translator {
    /// Takes a device's axes. With both X and Y it is a mouse, a stick or a touch screen, and of
    /// its axes only a wheel or a dial counts as a knob.
    pub fn new(relative: &[Rel], absolute: &[(Abs, AbsInfo)]) -> Translator {
        let is_mouse = relative.contains(&Rel::X) && relative.contains(&Rel::Y);
        let is_knob = |axis: &Rel| match *axis {
            Rel::WHEEL | Rel::DIAL => true,
            // These repeat a wheel's turns in finer steps.
            Rel::WHEEL_HI_RES | Rel::HWHEEL_HI_RES => false,
            _ => !is_mouse,
        };
        let has = |wanted| absolute.iter().any(|(axis, _)| *axis == wanted);
        let is_pointer = has(Abs::X) && has(Abs::Y);
        let dial = |(axis, info): &(Abs, AbsInfo)| Dial {
            axis: *axis,
            span: i64::from(info.maximum()) - i64::from(info.minimum()),
            position: Some(info.raw_value()),
        };
        Translator {
            knobs: relative.iter().copied().filter(is_knob).collect(),
            dials: absolute.iter().filter(|_| !is_pointer).map(dial).collect(),
            is_skipping: false,
        }
    }

    /// The keys of a device that has these codes and this translator's knobs.
    pub fn keys(&self, codes: impl Iterator<Item = u16>) -> Vec<Key> {
        let has_knob = !self.knobs.is_empty() || !self.dials.is_empty();
        let arrows = [UP, DOWN].map(Key::Named).into_iter().filter(|_| has_knob);
        codes.filter_map(input_key).chain(arrows).collect()
    }

    pub fn translate(&mut self, events: &[KernelEvent]) -> Vec<InputEvent> {
        let mut heard = Vec::new();
        for event in events {
            match event.kind() {
                EventKind::Syn(event) if event.syn() == Syn::DROPPED => {
                    self.is_skipping = true;
                    self.dials.iter_mut().for_each(|dial| dial.position = None);
                    heard.push(InputEvent::Overrun);
                }
                EventKind::Syn(event) if event.syn() == Syn::REPORT => self.is_skipping = false,
                _ if self.is_skipping => {}
                EventKind::Key(event) => {
                    let key = input_key(event.key().raw());
                    heard.extend(match event.state() {
                        KeyState::PRESSED => key.map(InputEvent::Press),
                        KeyState::RELEASED => key.map(InputEvent::Release),
                        // The panel makes the repeats, so that all keys repeat alike.
                        _ => None,
                    });
                }
                EventKind::Rel(event) if self.knobs.contains(&event.rel()) => {
                    let steps = i64::from(event.value());
                    if event.rel() == Rel::WHEEL {
                        // A mouse's wheel counts upwards, and is rolled up to raise a value.
                        heard.extend(taps(-steps, Key::Named));
                    } else {
                        heard.extend(taps(steps, Key::Step));
                    }
                }
                EventKind::Abs(event) => {
                    let dial = self.dials.iter_mut().find(|dial| dial.axis == event.abs());
                    let steps = dial.map_or(0, |dial| dial.turn_to(event.value()));
                    heard.extend(taps(steps, Key::Step));
                }
                _ => {}
            }
        }
        heard
    }
}

/// A press and a release for each step. Clockwise is positive, and goes down a list.
fn taps(steps: i64, kind: fn(&'static str) -> Key) -> impl Iterator<Item = InputEvent> {
    let key = kind(if steps > 0 { DOWN } else { UP });
    let tap = move |_| [InputEvent::Press(key), InputEvent::Release(key)];
    (0..steps.unsigned_abs().min(MOST_STEPS)).flat_map(tap)
}

#[cfg(test)]
mod tests {
    use evdevil::event::EventType;

    use super::*;

    /// Takes events as `evtest` shows them: type, code and value.
    fn hear(translator: &mut Translator, events: &[(u16, u16, i32)]) -> String {
        let event = |&(kind, code, value)| KernelEvent::new(EventType::from_raw(kind), code, value);
        let word = |event| match event {
            InputEvent::Press(Key::Named(name) | Key::Step(name)) => format!("+{name}"),
            InputEvent::Release(Key::Named(name) | Key::Step(name)) => format!("-{name}"),
            other => format!("{other:?}"),
        };
        let events: Vec<_> = events.iter().map(event).collect();
        translator.translate(&events).into_iter().map(word).collect::<Vec<_>>().join(" ")
    }

    fn dial_at(position: i32) -> Translator {
        Translator::new(&[], &[(Abs::X, AbsInfo::new(0, 24).with_raw_value(position))])
    }

    #[test]
    fn a_keyboards_scan_codes_lights_and_repeats_are_no_keys() {
        let events =
            [(4, 4, 0x70058), (1, 96, 1), (0, 0, 0), (1, 96, 2), (17, 0, 1), (1, 96, 0), (0, 0, 0)];
        assert_eq!(hear(&mut Translator::new(&[], &[]), &events), "+enter -enter");
    }

    #[test]
    fn a_knob_gives_a_tap_for_each_step_up_to_a_limit() {
        let mut knob = Translator::new(&[Rel::X], &[]);
        assert_eq!(hear(&mut knob, &[(2, 0, 1), (2, 0, -2)]), "+down -down +up -up +up -up");
        assert_eq!(hear(&mut knob, &[(2, 0, i32::MIN)]).matches("+up").count(), 100);
        assert_eq!(knob.keys([28].into_iter()), ["enter", UP, DOWN].map(Key::Named));
    }

    #[test]
    fn of_a_mouse_only_the_wheel_counts_and_of_a_touch_screen_no_axis() {
        let mut mouse = Translator::new(&[Rel::X, Rel::Y, Rel::WHEEL, Rel::WHEEL_HI_RES], &[]);
        assert_eq!(hear(&mut mouse, &[(2, 0, 9), (2, 1, -4), (2, 8, 1), (2, 11, 120)]), "+up -up");
        let range = AbsInfo::new(0, 4095);
        let mut screen = Translator::new(&[], &[(Abs::X, range), (Abs::Y, range)]);
        assert_eq!(hear(&mut screen, &[(3, 0, 700), (3, 1, 20)]), "");
    }

    #[test]
    fn a_knob_that_reports_its_position_counts_from_where_it_stood_and_rolls_over() {
        assert_eq!(hear(&mut dial_at(7), &[(3, 0, 8), (3, 0, 6)]), "+down -down +up -up +up -up");
        assert_eq!(hear(&mut dial_at(23), &[(3, 0, 0), (3, 0, 23)]), "+down -down +up -up");
        assert_eq!(hear(&mut dial_at(24), &[(3, 0, 0)]), "+down -down");
    }

    #[test]
    fn after_dropped_events_no_key_and_no_turn_is_invented() {
        let mut dial = dial_at(0);
        assert_eq!(hear(&mut dial, &[(1, 28, 1), (0, 3, 0), (1, 1, 1)]), "+enter Overrun");
        assert_eq!(hear(&mut dial, &[(3, 0, 4), (0, 0, 0), (3, 0, 9), (3, 0, 10)]), "+down -down");
    }
}
