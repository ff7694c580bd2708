//! Contrast, brightness, colour, and the backlight with its timers.

use std::time::{Duration, Instant};

use super::error::Result;
use super::saves::Saves;
use super::timed::Timed;
use super::users::User;
use crate::device::{Capabilities, Glass, LevelRange, Wear};
use crate::driver::Settings;

/// As long as the kernel's `charlcd` flashes.
const FLASH_TIME: Duration = Duration::from_secs(4);

#[derive(Clone, Copy)]
pub enum LevelChange {
    Contrast(u8),
    Brightness(u8),
    Color([u8; 3]),
    Backlight(Timed),
    /// Turns the backlight on, at this brightness.
    LightAt(u8),
    IdleTimeout(Duration),
    IdleBrightness(u8),
}

/// The display cannot report these. One that nobody has set is None: it reads as the factory's
/// default, and is never sent.
pub struct Levels {
    contrast: Option<u8>,
    brightness: Option<u8>,
    backlight: Option<bool>,
    color: Option<[u8; 3]>,
    off_at: Option<Instant>,
    /// What the backlight was last set to.
    switched: Timed,
    idle_timeout: Duration,
    /// Zero turns the backlight off.
    idle_brightness: u8,
    active_at: Instant,
    is_idle: bool,
    contrast_range: Option<LevelRange>,
    brightness_range: Option<LevelRange>,
    color_wear: Option<Wear>,
    /// The glass shines by itself, so without its light it shows nothing.
    glows: bool,
    /// Whose question shows.
    asker: Option<User>,
    /// How the glass was before another user changed a level under that question.
    kept: Option<Settings>,
}

impl Levels {
    pub fn new(display: &Capabilities, now: Instant) -> Levels {
        Levels {
            contrast: None,
            brightness: None,
            backlight: None,
            color: None,
            off_at: None,
            switched: Timed::On,
            idle_timeout: Duration::ZERO,
            idle_brightness: 0,
            active_at: now,
            is_idle: false,
            contrast_range: display.contrast,
            brightness_range: display.brightness,
            color_wear: display.color,
            glows: display.model.glass != Glass::Lcd,
            asker: None,
            kept: None,
        }
    }

    pub fn contrast(&self) -> u8 {
        self.contrast.or(self.contrast_range.map(|range| range.default)).unwrap_or(0)
    }

    pub fn brightness(&self) -> u8 {
        self.brightness.or(self.brightness_range.map(|range| range.default)).unwrap_or(u8::MAX)
    }

    /// The brightness on the glass, which is less while it is dimmed.
    pub fn shown_brightness(&self) -> u8 {
        self.settings().brightness.or(self.brightness_range.map(|it| it.default)).unwrap_or(u8::MAX)
    }

    pub fn idle_brightness(&self) -> u8 {
        self.idle_brightness
    }

    fn is_dimmed(&self) -> bool {
        self.is_idle && self.idle_brightness > 0
    }

    pub fn color(&self) -> [u8; 3] {
        self.color.unwrap_or([u8::MAX; 3])
    }

    pub fn is_lit(&self) -> bool {
        self.written().backlight.unwrap_or(true)
    }

    /// Whether nothing can be read on the glass. An LCD that a user keeps unlit can be.
    pub(super) fn is_dark(&self) -> bool {
        let Settings { backlight, brightness, .. } = self.settings();
        if self.glows {
            backlight == Some(false) || brightness == Some(0)
        } else {
            backlight == Some(false) && self.backlight == Some(true)
        }
    }

    pub(super) fn follow_asker(&mut self, asker: Option<User>) {
        if std::mem::replace(&mut self.asker, asker) != asker {
            self.kept = None;
        }
    }

    /// Takes the nearest value that the display has, and ignores a level that it lacks. A change
    /// counts as a save on a display that writes each one to its memory.
    pub fn change(
        &mut self,
        change: LevelChange,
        saves: &mut Saves,
        user: User,
        now: Instant,
    ) -> Result<()> {
        if self.would_wear(change) {
            saves.spend(now)?;
        }
        // Another user's question stays as easy to read as it was.
        let is_foreign = self.asker.is_some_and(|asker| !user.may_act_for(asker));
        self.kept = is_foreign.then(|| self.kept.unwrap_or(self.written_while_awake()));
        let nearest = |range: Option<LevelRange>, value| Some(range?.nearest(value));
        match change {
            LevelChange::Contrast(value) => self.contrast = nearest(self.contrast_range, value),
            LevelChange::Brightness(value) => {
                self.brightness = nearest(self.brightness_range, value)
            }
            LevelChange::Color(value) => self.color = self.color_wear.and(Some(value)),
            LevelChange::Backlight(timed) => self.set_backlight(timed, now),
            LevelChange::LightAt(value) => {
                self.brightness = nearest(self.brightness_range, value);
                self.set_backlight(Timed::On, now);
            }
            LevelChange::IdleTimeout(timeout) => {
                self.idle_timeout = timeout;
                self.wake(now);
            }
            LevelChange::IdleBrightness(value) => {
                // 0 stays off.
                let range = self.brightness_range.filter(|_| value > 0);
                self.idle_brightness = nearest(range, value).unwrap_or(0);
                self.enforce_dimming();
            }
        }
        Ok(())
    }

    /// The backlight's setting, whatever idleness has made of it.
    pub fn switched(&self) -> Timed {
        self.switched
    }

    pub fn is_idle(&self) -> bool {
        self.is_idle
    }

    pub fn idle_timeout(&self) -> Duration {
        self.idle_timeout
    }

    /// What is to be sent.
    pub(super) fn settings(&self) -> Settings {
        let written = self.written();
        let Some(kept) = self.kept else { return written };
        Settings {
            brightness: kept.brightness.map(|level| written.brightness.unwrap_or(0).max(level)),
            backlight: if kept.backlight == Some(false) { written.backlight } else { Some(true) },
            ..kept
        }
    }

    /// What the files say, and what idleness has made of it.
    fn written(&self) -> Settings {
        let brightest = if self.is_dimmed() { self.idle_brightness } else { u8::MAX };
        Settings {
            brightness: self.brightness.map(|level| level.min(brightest)),
            backlight: self.backlight.map(|on| on && (!self.is_idle || self.is_dimmed())),
            ..self.written_while_awake()
        }
    }

    pub(super) fn written_while_awake(&self) -> Settings {
        let Levels { contrast, brightness, backlight, color, .. } = *self;
        Settings { contrast, brightness, backlight, color, ..Settings::default() }
    }

    /// Whether setting this would write the display's non-volatile memory.
    fn would_wear(&self, change: LevelChange) -> bool {
        let wear = |range: Option<LevelRange>| range.map(|range| range.wear);
        let (wear, is_set) = match change {
            LevelChange::Contrast(value) => {
                (wear(self.contrast_range), self.contrast == Some(value))
            }
            LevelChange::Brightness(value) | LevelChange::LightAt(value) => {
                (wear(self.brightness_range), self.brightness == Some(value))
            }
            LevelChange::Color(value) => (self.color_wear, self.color == Some(value)),
            _ => return false,
        };
        wear == Some(Wear::Always) && !is_set
    }

    /// From now on the contrast is sent, even if it is only the default.
    pub fn enforce_contrast(&mut self) {
        self.contrast = Some(self.contrast());
    }

    pub fn enforce_brightness(&mut self) {
        self.brightness = Some(self.brightness());
    }

    pub fn enforce_backlight(&mut self) {
        self.backlight.get_or_insert(true);
    }

    fn set_backlight(&mut self, timed: Timed, now: Instant) {
        self.backlight = Some(timed != Timed::Off);
        self.switched = timed;
        // "On" sends the brightness too, which an earlier program may have left at 0. That is
        // skipped where no brightness is dark, or where each one wears the memory.
        let may_be_dark = |range: LevelRange| range.steps.is_empty() && range.wear != Wear::Always;
        if timed != Timed::Off && self.brightness_range.is_some_and(may_be_dark) {
            self.enforce_brightness();
        }
        self.off_at = if let Timed::For(time) = timed { Some(now + time) } else { None };
        self.wake(now);
    }

    /// Lights a dark backlight for a while, and leaves one that is on for good alone.
    pub fn flash(&mut self, now: Instant) {
        if self.backlight == Some(false) || self.off_at.is_some() {
            let left = self.off_at.map_or(Duration::ZERO, |end| end.saturating_duration_since(now));
            self.set_backlight(Timed::For(left.max(FLASH_TIME)), now);
        }
        self.wake(now);
    }

    /// A brightness that was only assumed is sent once it has been dimmed, to undo that.
    fn enforce_dimming(&mut self) {
        if self.is_dimmed() {
            self.enforce_brightness();
        }
    }

    /// Ends idleness, and starts the idle timeout again.
    pub fn wake(&mut self, now: Instant) {
        self.active_at = now;
        self.is_idle = false;
    }

    fn idle_at(&self) -> Option<Instant> {
        (!self.idle_timeout.is_zero() && !self.is_idle).then(|| self.active_at + self.idle_timeout)
    }

    pub(super) fn deadline(&self) -> Option<Instant> {
        self.off_at.into_iter().chain(self.idle_at()).min()
    }

    pub(super) fn run_timers(&mut self, now: Instant) {
        if self.off_at.take_if(|due| *due <= now).is_some() {
            self.backlight = Some(false);
            self.switched = Timed::Off;
        }
        if self.idle_at().is_some_and(|due| due <= now) {
            self.is_idle = true;
            self.enforce_backlight();
            self.enforce_dimming();
        }
    }
}
