//! When each page is drawn.

use std::os::fd::{AsFd, BorrowedFd};
use std::path::Path;
use std::time::{Duration, Instant, SystemTime};

use nix::poll::{PollFd, PollFlags};
use nix::sys::epoll::{Epoll, EpollCreateFlags, EpollEvent, EpollFlags, EpollTimeout};

use super::pages::Page;
use super::readings::{Readings, SHORTEST_RATE};
use super::value::Degrees;
use crate::clients::error::{Error, Result};
use crate::clients::follow::{Follower, Place, follow};
use crate::clients::mount::{Mount, Output, RemovalWatch, Screen, Watch};
use crate::clients::system::{has_events, sleep};

/// How often a page that was left out is asked whether it now has something to say.
const RECONSIDER: Duration = Duration::from_secs(30);
/// How often a figure that is on its way is looked for.
const AWAIT: Duration = Duration::from_millis(100);

/// Shows `pages`, or else the usual ones, until `stop` can be read.
pub fn serve(
    dir: &Path,
    pages: Vec<Page>,
    every: Duration,
    degrees: Degrees,
    stop: BorrowedFd,
) -> Result<()> {
    let is_chosen = !pages.is_empty();
    let pages = if is_chosen { pages } else { Page::usual() };
    let place = Place::new(dir);
    let mut readings = Readings::new(pages.iter().flat_map(Page::recorded), place.dir());
    readings.degrees = degrees;
    // A rate takes two samples, and the first frame should have it.
    readings.sample();
    if readings.has_history() {
        std::thread::sleep(SHORTEST_RATE);
    }
    follow(
        &place,
        &mut Stats { pages: &pages, is_chosen, readings, every, due: Instant::now(), stop },
    )
}

struct Stats<'a> {
    pages: &'a [Page],
    /// Whether the user named the pages. They then show even with nothing to say.
    is_chosen: bool,
    readings: Readings,
    every: Duration,
    /// The time of the next update.
    due: Instant,
    stop: BorrowedFd<'a>,
}

/// A page on its screen.
struct Shown<'a> {
    page: &'a Page,
    draw: Output<'a>,
    visible: Watch<'a>,
    removal: RemovalWatch<'a>,
    _screen: Screen<'a>,
    scripts: Vec<String>,
    may_be_blank: bool,
    updates: usize,
}

impl<'a> Shown<'a> {
    fn new(page: &'a Page, mount: &'a Mount) -> Result<Shown<'a>> {
        if let Page::Own(rows) = page
            && rows.len() > mount.rows
        {
            let (given, room) = (rows.len(), mount.rows);
            log::warn!(
                "the display has {room} rows, so it shows only {room} of the {given} given with --row"
            );
        }
        let screen = mount.screen(page.screen_name())?;
        let (draw, visible) = (screen.output("draw")?, screen.watch("visible")?);
        Ok(Shown {
            page,
            draw,
            visible,
            removal: screen.watch_removal()?,
            _screen: screen,
            scripts: Vec::new(),
            may_be_blank: true,
            updates: 0,
        })
    }

    fn needs_updates(&self) -> bool {
        self.visible.value() == "1" || self.may_be_blank
    }

    fn update(&mut self, readings: &mut Readings, mount: &Mount) -> Result<()> {
        let drawing = self.page.draw(readings, mount, self.updates);
        let changed = drawing.scripts.iter().filter(|script| !self.scripts.contains(script));
        self.draw.write(changed.map(String::as_str).collect::<String>().as_bytes())?;
        self.scripts = drawing.scripts;
        self.may_be_blank = drawing.may_be_blank;
        Ok(())
    }
}

impl Stats<'_> {
    /// Samples the figures if an update is due, and says whether it was.
    fn tick(&mut self) -> bool {
        let now = Instant::now();
        let is_due = now >= self.due;
        if is_due {
            self.due = now + self.every;
            self.readings.renew();
            self.readings.sample();
        }
        is_due
    }
}

fn next_minute() -> Instant {
    let time = crate::system::now().duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default();
    Instant::now() + (Duration::from_secs((time.as_secs() / 60 + 1) * 60) - time)
}

impl Follower for Stats<'_> {
    type End = ();

    fn serve(&mut self, mount: &Mount) -> Result<()> {
        let (mut left_out, mut shown) = (Vec::from_iter(self.pages), Vec::<Shown>::new());
        // `poll` would call the mount twice for each screen and each update.
        let failure = |error| Error::SystemCall("epoll", error);
        let watched = Epoll::new(EpollCreateFlags::EPOLL_CLOEXEC).map_err(failure)?;
        let mut reconsider = Instant::now();
        self.readings.renew();
        loop {
            let is_due = self.tick();
            if Instant::now() >= reconsider {
                self.readings.take_awaiting();
                let is_worth_showing =
                    |page: &mut &Page| self.is_chosen || page.has_data(&mut self.readings);
                for page in left_out.extract_if(.., is_worth_showing) {
                    let page = Shown::new(page, mount)?;
                    let change = EpollEvent::new(EpollFlags::EPOLLPRI, shown.len() as u64);
                    watched.add(page.visible.poll_fd(), change).map_err(failure)?;
                    watched.add(page.removal.poll_fd(), change).map_err(failure)?;
                    shown.push(page);
                }
                let pause = if self.readings.take_awaiting() { AWAIT } else { RECONSIDER };
                reconsider = Instant::now() + pause;
            }
            let mut deadlines = Vec::from_iter(self.readings.has_history().then_some(self.due));
            deadlines.extend((!left_out.is_empty()).then_some(reconsider));
            for page in shown.iter_mut().filter(|page| page.needs_updates()) {
                page.updates += usize::from(is_due && !page.scripts.is_empty());
                deadlines.extend([self.due, next_minute()]);
                page.update(&mut self.readings, mount)?;
            }
            deadlines.extend(self.readings.take_awaiting().then(|| Instant::now() + AWAIT));

            let mut ready =
                [self.stop, watched.0.as_fd()].map(|it| PollFd::new(it, PollFlags::POLLIN));
            sleep(&mut ready, deadlines.into_iter().min())?;
            if has_events(&ready[0]) {
                return Ok(());
            }
            let mut event = [EpollEvent::empty()];
            while has_events(&ready[1]) && watched.wait(&mut event, EpollTimeout::ZERO) == Ok(1) {
                let page = &mut shown[event[0].data() as usize];
                page.removal.check()?;
                page.visible.refresh()?;
                self.readings.renew();
            }
        }
    }

    fn wait(&mut self, until: Instant) -> Result<Option<()>> {
        self.tick();
        let mut stop = [PollFd::new(self.stop, PollFlags::POLLIN)];
        sleep(&mut stop, Some(until))?;
        Ok(has_events(&stop[0]).then_some(()))
    }
}
