//! When each page is drawn.

use std::os::fd::{AsFd, BorrowedFd};
use std::path::Path;
use std::time::{Duration, Instant, SystemTime};

use nix::poll::{PollFd, PollFlags};
use nix::sys::epoll::{Epoll, EpollCreateFlags, EpollEvent, EpollFlags, EpollTimeout};

use super::figure::Figure;
use super::glass::{Glass, Kind};
use super::pages::Page;
use super::readings::{Readings, SHORTEST_RATE};
use super::shown::{Shown, Source};
use super::value::Degrees;
use crate::clients::error::{Error, Result};
use crate::clients::follow::{Follower, Place, follow};
use crate::clients::mount::Mount;
use crate::clients::polling::{has_events, sleep};

/// How often a page that was left out is asked whether it now has something to say.
const RECONSIDER: Duration = Duration::from_secs(30);
/// How often a figure that is on its way is looked for.
const AWAIT: Duration = Duration::from_millis(100);
/// Added to a page's number in an event of its file.
const FILE_EVENT: u64 = 1 << 32;

/// Takes the first look at the rates, so that the first frame has them.
fn start(recorded: Vec<Figure>, dir: &Path, degrees: Degrees) -> Readings {
    let mut readings = Readings::new(recorded.into_iter(), dir);
    readings.degrees = degrees;
    readings.sample();
    if readings.has_history() {
        std::thread::sleep(SHORTEST_RATE);
    }
    readings
}

/// Shows the `chosen` pages, or else the usual ones, until `stop` can be read.
pub fn serve(
    dir: &Path,
    chosen: Vec<Source>,
    every: Duration,
    degrees: Degrees,
    stop: BorrowedFd,
) -> Result<()> {
    let place = Place::new(dir);
    let recorded = if chosen.is_empty() {
        [Page::Load.rates(), Page::Net(None).rates()].concat()
    } else {
        chosen.iter().flat_map(Source::recorded).collect()
    };
    let readings = start(recorded, place.dir(), degrees);
    let clock = Clock { readings, every, due: Instant::now() };
    follow(&place, &mut Stats { chosen, clock, stop, has_started: false })?
}

/// A ready page for the display at `dir`, as the text of a file for `--page`.
pub fn print(dir: &Path, page: &Page, degrees: Degrees) -> Result<String> {
    let mount = Mount::at(dir)?;
    let glass = Glass::of(&mount)?;
    let mut readings = start(page.rates(), dir, degrees);
    readings.renew();
    readings.sample();
    let mut lines = page.source(&mut readings, &glass, 0);
    while readings.take_awaiting() {
        std::thread::sleep(AWAIT);
        lines = page.source(&mut readings, &glass, 0);
    }
    let size = match glass.kind {
        Kind::Characters => format!("{}x{} characters", glass.columns, glass.rows),
        _ => format!("{}x{} pixels", glass.whole.width, glass.whole.height),
    };
    Ok(format!(
        "# The page {}, for {size}. Show it with: lcdfs stats --page FILE\n{lines}",
        page.name()
    ))
}

/// The figures, and when they are next sampled.
struct Clock {
    readings: Readings,
    every: Duration,
    due: Instant,
}

struct Stats<'a> {
    /// The pages that the user named. They show even with nothing to say.
    chosen: Vec<Source>,
    clock: Clock,
    stop: BorrowedFd<'a>,
    /// Whether a display has taken the pages. A later one that refuses a line ends nothing.
    has_started: bool,
}

impl Clock {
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

impl Stats<'_> {
    fn show(&mut self, mount: &Mount) -> Result<()> {
        let Stats { chosen, clock, stop, .. } = self;
        let glass = Glass::of(mount)?;
        let is_chosen = !chosen.is_empty();
        let mut usual: Vec<Source> = Page::usual(&glass).into_iter().map(Source::Ready).collect();
        let mut left_out = Vec::from_iter(if is_chosen { chosen } else { &mut usual });
        let mut shown = Vec::<Shown>::new();
        // `poll` would call the mount twice for each screen and each update.
        let failure = |error| Error::SystemCall("epoll", error);
        let watched = Epoll::new(EpollCreateFlags::EPOLL_CLOEXEC).map_err(failure)?;
        let mut reconsider = Instant::now();
        clock.readings.renew();
        loop {
            let is_due = clock.tick();
            let readings = &mut clock.readings;
            if Instant::now() >= reconsider {
                readings.take_awaiting();
                let is_worth_showing = |source: &mut &mut Source| match source {
                    Source::Ready(page) => is_chosen || page.has_data(readings),
                    _ => true,
                };
                for source in left_out.extract_if(.., is_worth_showing) {
                    let page = Shown::new(source, mount)?;
                    watch(&watched, &page, shown.len()).map_err(failure)?;
                    shown.push(page);
                }
                let pause = if readings.take_awaiting() { AWAIT } else { RECONSIDER };
                reconsider = Instant::now() + pause;
            }
            let record = |shown: &[Shown], readings: &mut Readings| {
                let waiting = left_out.iter().flat_map(|source| source.recorded());
                readings.record(shown.iter().flat_map(Shown::recorded).chain(waiting));
            };
            let mut deadlines = Vec::from_iter((!left_out.is_empty()).then_some(reconsider));
            for index in 0..shown.len() {
                if shown[index].follow_file()? {
                    record(&shown, readings);
                    readings.forget_paths();
                    readings.renew();
                }
                let page = &mut shown[index];
                deadlines.extend(page.file_due());
                deadlines.extend(page.guard(readings)?.then_some(clock.due));
                let is_new = page.update(readings, &glass, is_due)?;
                if page.is_active() {
                    deadlines.extend([clock.due, next_minute()]);
                }
                if is_new {
                    record(&shown, readings);
                }
            }
            deadlines.extend(readings.has_history().then_some(clock.due));
            deadlines.extend(readings.take_awaiting().then(|| Instant::now() + AWAIT));

            if !wait(&watched, *stop, deadlines.into_iter().min(), &mut shown, readings)? {
                return Ok(());
            }
        }
    }
}

fn watch(watched: &Epoll, page: &Shown, index: usize) -> nix::Result<()> {
    let (screen, file) = page.descriptors();
    for descriptor in screen {
        watched.add(descriptor, EpollEvent::new(EpollFlags::EPOLLPRI, index as u64))?;
    }
    let saved = EpollEvent::new(EpollFlags::EPOLLIN, FILE_EVENT + index as u64);
    file.map_or(Ok(()), |file| watched.add(file, saved))
}

/// Sleeps until the deadline, or until a screen has news. It says whether to go on.
fn wait(
    watched: &Epoll,
    stop: BorrowedFd,
    mut deadline: Option<Instant>,
    shown: &mut [Shown],
    readings: &mut Readings,
) -> Result<bool> {
    loop {
        let mut ready = [stop, watched.0.as_fd()].map(|it| PollFd::new(it, PollFlags::POLLIN));
        sleep(&mut ready, deadline)?;
        if has_events(&ready[0]) {
            return Ok(false);
        }
        let mut has_news = !has_events(&ready[1]);
        let mut event = [EpollEvent::empty()];
        while has_events(&ready[1]) && watched.wait(&mut event, EpollTimeout::ZERO) == Ok(1) {
            let page = &mut shown[(event[0].data() % FILE_EVENT) as usize];
            if event[0].data() >= FILE_EVENT {
                // Most of these are about the file's neighbours.
                page.listen();
                deadline = deadline.into_iter().chain(page.file_due()).min();
                break;
            }
            page.look()?;
            readings.renew();
            has_news = true;
        }
        if has_news || deadline.is_some_and(|due| due <= Instant::now()) {
            return Ok(true);
        }
    }
}

impl Follower for Stats<'_> {
    /// A mistake in a page is no failure of the mount.
    type End = Result<()>;

    fn serve(&mut self, mount: &Mount) -> Result<Result<()>> {
        for source in self.chosen.iter().filter(|_| !self.has_started) {
            if let Source::File(file) = source
                && let Some(mistake) = file.misfit(mount)?
            {
                return Ok(Err(Error::BadPage(mistake)));
            }
        }
        self.has_started = true;
        self.show(mount).map(Ok)
    }

    fn wait(&mut self, until: Instant) -> Result<Option<Result<()>>> {
        self.clock.tick();
        let mut stop = [PollFd::new(self.stop, PollFlags::POLLIN)];
        sleep(&mut stop, Some(until))?;
        Ok(has_events(&stop[0]).then_some(Ok(())))
    }
}
