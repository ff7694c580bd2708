//! The server's side of the mount: its screens, the keypad and the backlight.

use nix::poll::PollFd;

use super::backlight::Backlight;
use super::client::ClientId;
use super::keypad::{Keypad, Seen};
use super::server::Server;
use super::view::{Layer, View};
use crate::clients::cells::frame;
use crate::clients::error::Result;
use crate::clients::mount::{Mount, RemovalWatch, Screen, Watch};

/// One of the mount's screens, and what has been written to its settings.
struct HeldScreen<'a> {
    screen: Screen<'a>,
    visible: Watch<'a>,
    removal: RemovalWatch<'a>,
    layer: Layer,
    cursor_style: &'static str,
    /// Whose screen was last written to it.
    client: Option<ClientId>,
}

impl<'a> HeldScreen<'a> {
    fn new(mount: &'a Mount, name: &str) -> Result<HeldScreen<'a>> {
        let screen = mount.screen(name)?;
        screen.set("priority", "hidden")?;
        Ok(HeldScreen {
            visible: screen.watch("visible")?,
            removal: screen.watch_removal()?,
            screen,
            layer: Layer::Hidden,
            cursor_style: "none",
            client: None,
        })
    }

    fn show(&mut self, view: &View) -> Result<()> {
        let mut text = frame(view.rows.iter().map(Vec::as_slice));
        if text.trim_ascii().is_empty() {
            // A blank frame gets a no-break space, or the screen would lose its turn and its keys.
            text.replace_range(..1, "\u{a0}");
        }
        if let Some(cursor) = view.cursor {
            text += &format!("\x1b[{};{}H", cursor.row, cursor.column);
        }
        self.screen.show(text)?;
        self.client = view.client;
        let style = view.cursor.map_or("none", |cursor| cursor.style);
        if std::mem::replace(&mut self.cursor_style, style) != style {
            self.screen.set("cursor_style", style)?;
        }
        self.move_to(view.layer)
    }

    fn move_to(&mut self, layer: Layer) -> Result<()> {
        if std::mem::replace(&mut self.layer, layer) != layer {
            let names = ["hidden", "background", "normal", "foreground", "input"];
            self.screen.set("priority", names[layer as usize])?;
        }
        Ok(())
    }
}

pub struct Presenter<'a> {
    mount: &'a Mount,
    backlight: Backlight<'a>,
    /// Exclusive keys need the top-level `keys`, and private ones a screen's. With `input` on a
    /// screen of its own, no key comes through both.
    public: HeldScreen<'a>,
    input: HeldScreen<'a>,
    /// Open only while keys are wanted, since a reader has a cost: on I²C the keypad is polled.
    keypad: Option<Keypad<'a>>,
    pins: Option<Watch<'a>>,
    has_keypad: bool,
}

impl<'a> Presenter<'a> {
    pub fn new(mount: &'a Mount) -> Result<Presenter<'a>> {
        let public = HeldScreen::new(mount, "lcdproc")?;
        let input = HeldScreen::new(mount, "lcdproc-input")?;
        input.screen.tell_turns()?;
        Ok(Presenter {
            mount,
            public,
            input,
            keypad: None,
            pins: mount.has("pins").then(|| mount.watch("pins")).transpose()?,
            has_keypad: mount.has("keys"),
            backlight: Backlight::new(mount)?,
        })
    }

    pub fn poll_fds(&self) -> impl Iterator<Item = PollFd<'_>> {
        let watches = [&self.public.visible, &self.input.visible].into_iter().chain(&self.pins);
        let removals = [&self.public.removal, &self.input.removal].map(RemovalWatch::poll_fd);
        let keys = self.keypad.iter().flat_map(Keypad::poll_fds);
        keys.chain(watches.map(Watch::poll_fd)).chain(removals)
    }

    /// Tells the server what has happened at the display. Call it when a descriptor is ready.
    pub fn report(&mut self, server: &mut Server) -> Result<()> {
        self.public.removal.check()?;
        self.input.removal.check()?;
        let watches = [&mut self.public.visible, &mut self.input.visible];
        watches.into_iter().chain(&mut self.pins).try_for_each(Watch::refresh)?;
        self.report_visibility(server);
        let Some(keypad) = &self.keypad else { return Ok(()) };
        keypad.read(|line, seen| {
            // A key that was pressed on one of the two screens never acts on the other.
            if (seen == Seen::InputScreen) != (server.view().layer == Layer::Input) {
                return;
            }
            // With no descriptor to spare, the keys keep the meanings that they had.
            if let Ok(navigation) = self.mount.read_navigation() {
                server.setup.navigation = navigation;
            }
            let front = match seen {
                Seen::PublicScreen => self.public.client,
                Seen::InputScreen => self.input.client,
                Seen::SomethingElse => None,
            };
            server.press(line, front);
        })
    }

    fn report_visibility(&self, server: &mut Server) {
        let sheet = if self.input.layer == Layer::Input { &self.input } else { &self.public };
        server.set_visible(sheet.visible.value() == "1");
    }

    /// Brings the display up to date, and gives the view that it now has.
    pub fn show(&mut self, server: &mut Server) -> Result<View> {
        let mut view = server.view();
        let layers = (self.public.layer, self.input.layer);
        // The new one goes up before the old one comes down, so that nothing shows between them.
        match view.layer {
            Layer::Input => self.input.show(&view)?,
            Layer::Hidden => self.public.move_to(Layer::Hidden)?,
            _ => self.public.show(&view)?,
        }
        if view.layer != Layer::Input {
            self.input.move_to(Layer::Hidden)?;
        }
        if layers != (self.public.layer, self.input.layer) {
            self.public.visible.refresh()?;
            self.input.visible.refresh()?;
            self.report_visibility(server);
            view = server.view();
        }
        self.backlight.follow(view.backlight, view.blinks)?;
        self.listen(server.wants_keys());
        Ok(view)
    }

    fn listen(&mut self, is_wanted: bool) {
        let is_possible =
            self.has_keypad && self.pins.as_ref().is_none_or(|pins| pins.value() != "gpo");
        if !(is_wanted && is_possible) {
            self.keypad = None;
        } else if self.keypad.is_none() {
            let keypad = Keypad::open(self.mount, &self.public.screen, &self.input.screen);
            // An output may have taken the pins this very moment.
            self.keypad = keypad.inspect_err(|why| log::warn!("{why}")).ok();
        }
    }
}
