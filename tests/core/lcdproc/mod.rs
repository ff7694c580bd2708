//! LCDproc's server in virtual time, for what takes too long or too many lines through a mount.

mod charsets;
mod limits;
mod menus;
mod timing;

use std::time::Instant;

use support::lcdproc::{ClientId, Layer, Server, Setup, TICK};

struct Rig {
    server: Server,
    client: ClientId,
    now: Instant,
}

impl Rig {
    fn new(columns: usize, rows: usize) -> Rig {
        let now = Instant::now();
        let setup = Setup {
            columns,
            rows,
            model: "Any display".to_owned(),
            navigation: "B H D C E A".to_owned(),
            charset: Default::default(),
            font: Default::default(),
            set_outputs: None,
        };
        let mut server = Server::new(setup, now);
        let mut rig = Rig { client: server.connect().unwrap(), server, now };
        rig.say("hello");
        rig
    }

    /// Goes on as a new client, and gives the old one.
    fn another(&mut self) -> ClientId {
        let old = std::mem::replace(&mut self.client, self.server.connect().unwrap());
        self.say("hello");
        old
    }

    fn heard(&mut self) -> String {
        let replies = String::from_utf8_lossy(self.server.replies(self.client)).into_owned();
        self.server.sent(self.client, usize::MAX);
        replies
    }

    fn say(&mut self, lines: &str) -> String {
        self.server.receive(self.client, format!("{lines}\n").as_bytes());
        self.heard()
    }

    #[track_caller]
    fn tell(&mut self, lines: &str) {
        let replies = self.say(lines);
        assert!(!replies.contains("huh?"), "{replies}");
    }

    /// Gives the events, without their first word.
    fn press(&mut self, keys: &str) -> Vec<String> {
        keys.split(' ').for_each(|key| self.server.press(key, self.server.view().client));
        self.heard().lines().map(|line| line.replace("menuevent ", "")).collect()
    }

    fn pass(&mut self, ticks: u32) {
        self.now += TICK * ticks;
        self.server.advance(self.now);
    }

    fn shows_menu(&self) -> bool {
        let view = self.server.view();
        view.layer == Layer::Input && view.client.is_none()
    }

    fn rows(&self) -> Vec<String> {
        let rows = self.server.view().rows;
        rows.iter().map(|row| support::text_of(row).trim_end().to_owned()).collect()
    }

    /// The top row after each of the server's next wake-ups, with the ticks until then.
    fn film(&mut self, wake_ups: usize) -> Vec<String> {
        let frame = |_| {
            let wait = self.server.view().deadline.unwrap() - self.now;
            let ticks = (wait.as_millis() / TICK.as_millis()) as u32;
            self.pass(ticks);
            format!("{ticks} {}", self.rows()[0])
        };
        (0..wake_ups).map(frame).collect()
    }
}
