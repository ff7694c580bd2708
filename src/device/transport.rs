//! The kinds of link, and what others may need to know of each.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transport {
    Serial,
    Tcp,
    I2c,
    Framebuffer,
    Gpio,
    Spi,
}

impl Transport {
    /// Whether it ends in a serial line, which has a speed, and on which a display speaks unasked.
    pub fn is_line(self) -> bool {
        matches!(self, Transport::Serial | Transport::Tcp)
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
        self == Transport::Serial
    }

    /// Whether a server passes the bytes on. It may greet, and may hold them for long.
    pub fn is_relayed(self) -> bool {
        self == Transport::Tcp
    }

    /// For `status`.
    pub fn describe(self, baud: u32) -> String {
        match self {
            Transport::Serial => format!("serial, {baud} baud"),
            Transport::Tcp => format!("tcp, paced for {baud} baud"),
            Transport::I2c => "i2c".to_owned(),
            Transport::Framebuffer => "framebuffer".to_owned(),
            Transport::Gpio => "gpio".to_owned(),
            Transport::Spi => "spi".to_owned(),
        }
    }
}
