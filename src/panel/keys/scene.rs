//! What somebody in front of the glass can see, as far as it matters to a key.

use std::hash::{DefaultHasher, Hash, Hasher};

use crate::panel::screens::Screens;
use crate::panel::users::User;
use crate::screen::ScreenId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alert {
    Timed,
    /// With a hash of its text, since a key ends only the words that its presser has read.
    AwaitsKey(u64),
}

/// The text of a screen may change within one scene.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Scene {
    /// An alert may cover it.
    pub screen: Option<ScreenId>,
    /// Whose question that screen is, if it is `input`.
    pub asker: Option<User>,
    pub alert: Option<Alert>,
    pub is_dark: bool,
}

impl Scene {
    pub fn of(screens: &Screens, is_dark: bool) -> Scene {
        let stage = screens.stage();
        let alert = if stage.alert_awaits_key() {
            let mut hasher = DefaultHasher::new();
            stage.alert.shown().for_each(|c| c.hash(&mut hasher));
            Some(Alert::AwaitsKey(hasher.finish()))
        } else {
            stage.shows_alert().then_some(Alert::Timed)
        };
        let screen = stage.front().map(|screen| screen.id);
        Scene { screen, asker: screens.front_asker(), alert, is_dark }
    }

    /// Whether it waits for a key, which must then have been meant for it.
    pub fn awaits_key(self) -> bool {
        self.asker.is_some() || matches!(self.alert, Some(Alert::AwaitsKey(_)))
    }
}
