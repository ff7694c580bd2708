//! The commands, and their replies. Clients count those, so their number is LCDd's.

use super::canvas::{CELL_HEIGHT, CELL_WIDTH};
use super::client::{Client, ClientId, Phase, Reservation};
use super::limits;
use super::outputs::parse_bits;
use super::screen::{Backlight, Screen};
use super::server::{Server, Setup};
use super::widget::KINDS;
use super::words::{Result, check_count, choice, option, options, quoted, unknown, usage};
use crate::clients::error::{BadInput, refuse};

/// The commands that make a client take more memory.
const GROWING: [&str; 6] =
    ["screen_add", "widget_add", "widget_set", "client_add_key", "menu_add_item", "menu_set_item"];

impl Server {
    pub(super) fn client(&mut self, id: ClientId) -> Result<&mut Client> {
        self.clients.get_mut(&id).ok_or_else(|| BadInput("this connection is over".into()))
    }

    /// Sends the reply, unless that is a refusal.
    pub(super) fn execute(&mut self, id: ClientId, words: &[String]) -> Result<()> {
        let Some((command, words)) = words.split_first() else { return Ok(()) };
        let command = command.to_ascii_lowercase();
        let words: &[&str] = &words.iter().map(String::as_str).collect::<Vec<_>>();
        let Setup { columns, rows, .. } = self.setup;
        let client = self.client(id)?;
        if GROWING.contains(&command.as_str()) {
            client.check_room_for(words)?;
        }
        let reply = match command.as_str() {
            "hello" => {
                client.phase = Phase::Greeted;
                // Clients parse this strictly, so it names the release whose behaviour we follow.
                format!(
                    "connect LCDproc 0.5.9 protocol 0.3 lcd wid {columns} hgt {rows} cellwid {CELL_WIDTH} cellhgt {CELL_HEIGHT}"
                )
            }
            "bye" => {
                client.phase = Phase::Over;
                return Ok(());
            }
            _ if client.phase == Phase::New => return refuse("say hello first"),
            "noop" => "noop complete".to_owned(),
            "info" => {
                format!("{}, lcdfs {}", self.setup.model, env!("CARGO_PKG_VERSION"))
            }
            "screen_set" => return set_screen(client, words, columns, rows),
            _ => self.change(id, &command, words).map(|()| "success".to_owned())?,
        };
        self.send(id, &reply);
        Ok(())
    }

    /// The commands that end in one `success`.
    fn change(&mut self, id: ClientId, command: &str, words: &[&str]) -> Result<()> {
        let (charset, font, clock) = (self.setup.charset, self.setup.font, self.clock);
        let client = self.client(id)?;
        match (command, words) {
            ("client_set", [name, value]) if option(name) == "name" => {
                client.name = (*value).to_owned()
            }
            ("client_set", _) => return usage("client_set -name \"NAME\""),
            ("screen_add", [screen]) => self.add_screen(id, screen)?,
            ("screen_del", [screen]) => {
                let serial = client.screen(screen)?.serial;
                self.remove_screen(serial);
            }
            ("screen_add" | "screen_del", _) => return usage(&format!("{command} SCREEN")),
            ("widget_add", _) => add_widget(client, words)?,
            ("widget_set", [screen, widget, rest @ ..]) => {
                let cells = |text: &str| charset.cells(text, font);
                client.screen(screen)?.widget(widget)?.set(rest, cells, clock)?
            }
            ("widget_set", _) => return usage("widget_set SCREEN WIDGET VALUE..."),
            ("widget_del", [screen, widget]) => client.screen(screen)?.remove_widget(widget)?,
            ("widget_del", _) => return usage("widget_del SCREEN WIDGET"),
            ("client_add_key", _) => self.add_keys(id, words)?,
            ("client_del_key", []) => return usage("client_del_key KEY..."),
            ("client_del_key", keys) => {
                client
                    .keys
                    .retain(|held| !keys.iter().any(|key| key.eq_ignore_ascii_case(&held.key)));
            }
            ("backlight", [state]) => client.backlight = Backlight::parse(state, client.backlight)?,
            ("backlight", _) => return usage("backlight on|off|toggle|blink|flash"),
            ("output", _) => self.set_outputs(words)?,
            ("sleep", _) => return refuse("the server never sleeps; wait in the client"),
            _ if command.starts_with("menu_") => {
                self.menu.execute(id, command, words, &mut self.clients)?
            }
            _ => return unknown(command),
        }
        Ok(())
    }

    fn add_screen(&mut self, id: ClientId, screen: &str) -> Result<()> {
        let serial = self.new_serial();
        let client = self.client(id)?;
        if client.screen(screen).is_ok() {
            return refuse(format!("the screen {} exists; choose another id", quoted(screen)));
        }
        check_count(client.screens.len(), limits::SCREENS, "screens")?;
        client.screens.push(Screen::new(screen, serial));
        Ok(())
    }

    /// A key that cannot be had gets a refusal of its own, and the others are reserved.
    fn add_keys(&mut self, id: ClientId, words: &[&str]) -> Result<()> {
        let (is_exclusive, keys) = match words
            .split_first()
            .map(|(first, rest)| (option(first), rest))
        {
            Some((mode, keys)) if matches!(mode.as_str(), "exclusively" | "exclusive" | "excl") => {
                (true, keys)
            }
            Some((mode, keys)) if mode == "shared" => (false, keys),
            _ => (false, words),
        };
        if keys.first().is_none_or(|key| key.len() > 1 && key.starts_with('-')) {
            return usage("client_add_key [-shared|-exclusively] KEY...");
        }
        for key in keys {
            if let Err(why) = self.add_key(id, key, is_exclusive) {
                self.client(id)?.outbox.refuse(&why);
            }
        }
        Ok(())
    }

    fn add_key(&mut self, id: ClientId, key: &str, is_exclusive: bool) -> Result<()> {
        let is_it = |held: &Reservation| held.key.eq_ignore_ascii_case(key);
        let mut others =
            self.clients.iter().filter(|other| *other.0 != id).flat_map(|other| &other.1.keys);
        if others.any(|held| is_it(held) && (held.is_exclusive || is_exclusive)) {
            return refuse(format!(
                "another client has the key {}; both must share it",
                quoted(key)
            ));
        }
        let keys = &mut self.client(id)?.keys;
        keys.retain(|held| !is_it(held));
        check_count(keys.len(), limits::KEYS, "keys")?;
        keys.push(Reservation { key: key.to_owned(), is_exclusive });
        Ok(())
    }

    fn set_outputs(&mut self, words: &[&str]) -> Result<()> {
        let Some(set_outputs) = &mut self.setup.set_outputs else {
            return refuse("outputs may drive relays; start lcdfs lcdproc with --allow-outputs");
        };
        let Some(bits) = parse_bits(&words.join(" ")) else { return usage("output on|off|BITS") };
        set_outputs(bits).or_else(|error| refuse(error.to_string()))
    }
}

/// Each attribute stands for itself, and gets a reply of its own.
fn set_screen(client: &mut Client, words: &[&str], columns: usize, rows: usize) -> Result<()> {
    let [screen, attributes @ ..] = words else { return usage("screen_set SCREEN -NAME VALUE...") };
    let screen = client.screen(screen)?;
    if attributes.is_empty() {
        return usage("screen_set SCREEN -NAME VALUE...");
    }
    let set = |pair: Result<(String, &str)>| {
        pair.and_then(|(name, value)| screen.set(&name, value, columns, rows))
    };
    let results: Vec<_> = options(attributes).map(set).collect();
    results.into_iter().for_each(|result| client.outbox.answer(result));
    Ok(())
}

fn add_widget(client: &mut Client, words: &[&str]) -> Result<()> {
    let (screen, widget, kind, frame) = match *words {
        [screen, widget, kind] => (screen, widget, kind, None),
        [screen, widget, kind, flag, frame] if option(flag) == "in" => {
            (screen, widget, kind, Some(frame))
        }
        _ => return usage("widget_add SCREEN WIDGET TYPE [-in FRAME]"),
    };
    check_count(client.screens.iter().map(Screen::widget_count).sum(), limits::WIDGETS, "widgets")?;
    client.screen(screen)?.add_widget(widget, choice(kind, &KINDS)?, frame)
}
