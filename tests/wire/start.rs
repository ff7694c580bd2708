//! How many round trips a start waits for, in virtual time.

use std::time::Duration;

use support::sim::Spec;
use support::{Cable, Hints};

fn time_to_mount(model: &str, answer_delay: Duration) -> Duration {
    let mut spec = Spec::named(model).unwrap();
    spec.timing.answer_delay = answer_delay;
    let cable = Cable::new(spec);
    let start = cable.now;
    let mounted = cable.mount(&Hints::default(), Duration::ZERO);
    mounted.unwrap_or_else(|failure| panic!("{model}: {}", failure.0)).now() - start
}

#[test]
fn a_start_takes_three_round_trips_on_old_firmware_and_on_new() {
    for model in ["LK204-25:old", "LK204-25:new", "VK202-25", "LK162-12"] {
        let [quick, slow] = [25, 35].map(|ms| time_to_mount(model, Duration::from_millis(ms)));
        assert_eq!((slow - quick).as_millis().div_ceil(10), 3, "{model}");
        assert!(quick < Duration::from_millis(120), "{model}: {quick:?}");
    }
}
