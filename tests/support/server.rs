//! A serial server between the host and the display, such as ser2net.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

const IAC: u8 = 0xFF;

/// The options that an RFC 2217 port offers when a client connects.
pub const TELNET_OPENING: &[u8] = b"\xFF\xFB\x03\xFF\xFB\x01\xFF\xFE\x01\xFF\xFD\x00\xFF\xFB\x00";

/// What a server says by itself on each connection. The display's bytes come after it.
#[derive(Clone, Debug, Default)]
pub struct Banner {
    pub text: Vec<u8>,
    /// From the connection to the first byte.
    pub delay: Duration,
    /// Between two bytes. With zero it comes in one piece.
    pub gap: Duration,
}

/// Takes the telnet commands out of what a client sends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Telnet {
    #[default]
    Data,
    Command,
    Option,
    Parameters,
    ParametersCommand,
}

impl Telnet {
    /// The byte, if it is data.
    pub fn filter(&mut self, byte: u8) -> Option<u8> {
        let (next, is_data) = match (*self, byte) {
            (Telnet::Data, IAC) => (Telnet::Command, false),
            (Telnet::Data, _) | (Telnet::Command, IAC) => (Telnet::Data, true),
            (Telnet::Command, 0xFB..=0xFE) => (Telnet::Option, false),
            (Telnet::Command, 0xFA) => (Telnet::Parameters, false),
            (Telnet::Command | Telnet::Option, _) | (Telnet::ParametersCommand, 0xF0) => {
                (Telnet::Data, false)
            }
            (Telnet::Parameters, IAC) => (Telnet::ParametersCommand, false),
            (Telnet::Parameters | Telnet::ParametersCommand, _) => (Telnet::Parameters, false),
        };
        *self = next;
        is_data.then_some(byte)
    }

    /// Data as a telnet server sends it.
    pub fn escape(bytes: &[u8]) -> Vec<u8> {
        let escaped = |&byte: &u8| std::iter::repeat_n(byte, if byte == IAC { 2 } else { 1 });
        bytes.iter().flat_map(escaped).collect()
    }
}

#[derive(Default)]
pub struct Server {
    pub banner: Banner,
    pub speaks_telnet: bool,
    /// It passes nothing on, either way, while its kernel still takes bytes and connections.
    pub is_stuck: bool,
    telnet: Telnet,
    to_display: Vec<u8>,
    /// Each byte leaves at its time, and never ahead of an earlier one.
    to_host: VecDeque<(Instant, u8)>,
}

impl Server {
    pub fn with_banner(banner: Banner) -> Server {
        Server { banner, ..Server::default() }
    }

    pub fn telnet() -> Server {
        Server { speaks_telnet: true, ..Server::default() }
    }

    pub(super) fn accept(&mut self, now: Instant) {
        let Banner { text, delay, gap } = &self.banner;
        let opening = if self.speaks_telnet { TELNET_OPENING } else { &[] };
        let times = (0..).map(|index| now + *delay + *gap * index);
        self.to_host = times.zip(opening.iter().chain(text).copied()).collect();
        self.telnet = Telnet::Data;
    }

    pub(super) fn hear_host(&mut self, bytes: &[u8]) {
        let data =
            |&byte: &u8| if self.speaks_telnet { self.telnet.filter(byte) } else { Some(byte) };
        self.to_display.extend(bytes.iter().filter_map(data));
    }

    pub(super) fn take_for_display(&mut self) -> Vec<u8> {
        if self.is_stuck { Vec::new() } else { std::mem::take(&mut self.to_display) }
    }

    /// Takes what the display has sent, and gives what reaches the host now.
    pub(super) fn pass_to_host(&mut self, now: Instant, bytes: Vec<u8>) -> Vec<u8> {
        let bytes = if self.speaks_telnet { Telnet::escape(&bytes) } else { bytes };
        self.to_host.extend(bytes.into_iter().map(|byte| (now, byte)));
        let due = self.to_host.iter().take_while(|(at, _)| *at <= now && !self.is_stuck).count();
        self.to_host.drain(..due).map(|(_, byte)| byte).collect()
    }

    pub(super) fn next_deadline(&self) -> Option<Instant> {
        self.to_host.front().filter(|_| !self.is_stuck).map(|&(at, _)| at)
    }
}
