//! The kinds of link, and what others may need to know of each. They ask these facts, and not the kind.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transport {
    Serial,
    Tcp,
    I2c,
    Framebuffer,
    Gpio,
    Spi,
}

/// Who sets the speed of the display's serial line.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Line {
    Ours,
    Servers,
}

struct Row {
    name: &'static str,
    line: Option<Line>,
}

impl Transport {
    fn row(self) -> Row {
        match self {
            Transport::Serial => Row { name: "serial", line: Some(Line::Ours) },
            Transport::Tcp => Row { name: "tcp", line: Some(Line::Servers) },
            Transport::I2c => Row { name: "i2c", line: None },
            Transport::Gpio => Row { name: "gpio", line: None },
            Transport::Framebuffer => Row { name: "framebuffer", line: None },
            Transport::Spi => Row { name: "spi", line: None },
        }
    }

    /// Whether it ends in a serial line, which has a speed, and on which a display speaks unasked.
    pub fn is_line(self) -> bool {
        self.row().line.is_some()
    }

    pub fn is_framebuffer(self) -> bool {
        self == Transport::Framebuffer
    }

    pub fn is_i2c(self) -> bool {
        self == Transport::I2c
    }

    pub fn is_spi(self) -> bool {
        self == Transport::Spi
    }

    pub fn is_gpio(self) -> bool {
        self == Transport::Gpio
    }

    pub fn sets_speed(self) -> bool {
        self.row().line == Some(Line::Ours)
    }

    /// Whether a server passes the bytes on. It may greet, and may hold them for long.
    pub fn is_relayed(self) -> bool {
        self.row().line == Some(Line::Servers)
    }

    /// For `status`.
    pub fn describe(self, baud: u32) -> String {
        let Row { name, line } = self.row();
        match line {
            Some(Line::Ours) => format!("{name}, {baud} baud"),
            Some(Line::Servers) => format!("{name}, paced for {baud} baud"),
            None => name.to_owned(),
        }
    }
}
