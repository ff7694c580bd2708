//! When to turn the pages of a screen that is not always on the glass.

use std::time::{Duration, Instant};

#[derive(Default)]
pub struct Pager {
    count: usize,
    page: usize,
    page_time: Duration,
    /// Since when the page has been on the glass. None while it is covered.
    shown_since: Option<Instant>,
    /// How long it had shown before that.
    seen: Duration,
    /// The last page has been seen since the output last began at its first.
    has_gone_round: bool,
}

impl Pager {
    pub fn page(&self) -> usize {
        self.page
    }

    /// Takes a new output. It goes on from the present page until the round is complete, or
    /// quick runs would keep the later pages from ever showing.
    pub fn replace(&mut self, count: usize) {
        let starts_again = self.page >= count || self.has_gone_round && self.page > 0;
        if starts_again || count < 2 {
            *self = Pager::default();
        }
        self.has_gone_round = false;
        self.count = count;
    }

    pub fn due(&self) -> Option<Instant> {
        self.shown_since.map(|since| since + self.page_time)
    }

    /// Says whether it has turned the page. A page that is covered before half its time comes back
    /// for the whole of it. Otherwise the screen's next turn begins with the next page.
    pub fn advance(&mut self, is_visible: bool, page_time: Duration, now: Instant) -> bool {
        self.page_time = page_time;
        let shown = self.shown_since.map_or(Duration::ZERO, |since| now - since);
        let is_read =
            if is_visible { shown >= page_time } else { self.seen + shown >= page_time / 2 };
        if is_read {
            self.page = (self.page + 1) % self.count.max(1);
            self.has_gone_round |= self.page == 0;
            self.seen = Duration::ZERO;
        } else if !is_visible {
            self.seen += shown;
        }
        self.shown_since = is_visible.then(|| self.shown_since.filter(|_| !is_read).unwrap_or(now));
        is_read
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TICK: Duration = Duration::from_millis(100);

    /// The page in each tick of ten minutes, or None while covered. A page has 40 ticks.
    fn watch(turn: u32, covered: u32, every: u32) -> Vec<Option<usize>> {
        let (mut pager, start) = (Pager::default(), Instant::now());
        let tick = |tick: u32| {
            let is_visible = tick % (turn + covered) < turn;
            if tick.is_multiple_of(every) {
                pager.replace(3);
            }
            pager.advance(is_visible, TICK * 40, start + TICK * tick);
            assert_eq!(pager.due().is_some(), is_visible);
            is_visible.then_some(pager.page())
        };
        (0..6000).map(tick).collect()
    }

    #[test]
    fn every_page_is_seen_whatever_the_pace_of_turns_and_runs() {
        for (turn, covered) in [(40, 0), (40, 40), (40, 80), (3, 40), (41, 40), (100, 20)] {
            for every in [1, 7, 40, 80, 130, 600, 6000] {
                let seen: Vec<usize> = watch(turn, covered, every).into_iter().flatten().collect();
                let stays = || seen.chunk_by(|a, b| a == b).filter(|stay| stay.len() >= 20);
                assert_eq!(stays().take(3).map(|stay| stay[0]).collect::<Vec<_>>(), [0, 1, 2]);
                assert!(stays().filter(|stay| stay[0] == 2).count() >= 4, "{turn} {every}");
            }
        }
    }

    #[test]
    fn a_slow_run_shows_from_its_start() {
        assert_eq!(watch(40, 0, 170)[169..171], [Some(1), Some(0)]);
    }
}
