//! A simulated display as a device to mount: on a pty, or on a bus or a framebuffer inside this process.

use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::daemon::Buttons;
use crate::device::{Burst, FramebufferCall, GpioCall, Hints, Pacing, SpiCall, Transport};
use crate::link::{Address, Link, SimulatedLink};
use crate::makers::Look;
use crate::sim::{
    Connector, Mounting, Port, Simulated, SpiModule, Thermometer, Variant, VideoMemory,
    transaction_time,
};

pub struct Simulator {
    pub variant: Variant,
    pub port: Arc<Port>,
    pub thermometer: Option<Thermometer>,
    /// For a display that has no keys of its own.
    pub buttons: Option<Arc<Buttons>>,
}

impl Simulator {
    pub fn start(variant: Variant) -> io::Result<Simulator> {
        let port = Arc::new(Port::new(variant.build(Instant::now(), None), None)?);
        let thermometer = port.with(|display, _| Thermometer::attach(display));
        let has_no_keys = port.with(|display, _| display.keypad().keys.is_empty());
        let buttons = has_no_keys.then(Buttons::new).transpose()?.map(Arc::new);
        Ok(Simulator { variant, port, thermometer, buttons })
    }

    fn connector(&self) -> Connector {
        self.port.with(|display, _| display.connector())
    }

    /// Gives the display the glass and the position that the options say. The mount refuses bad ones.
    pub fn fit(&self, hints: &Hints) {
        self.port.with(|display, _| fit(display, hints));
    }

    pub fn address(&self) -> Address {
        let (port, connector) = (self.port.clone(), self.connector());
        let open: Arc<dyn Fn() -> Box<dyn Link> + Send + Sync> = match connector {
            Connector::Serial { .. } => return Address::Serial(port.path()),
            Connector::I2c { address, hertz } => {
                Arc::new(move || Box::new(Bus { port: port.clone(), address, hertz }))
            }
            Connector::Gpio => Arc::new(move || Box::new(Lines(port.clone()))),
            Connector::Framebuffer => Arc::new(move || Box::new(Framebuffer(port.clone()))),
            Connector::Spi => Arc::new(move || Box::new(Spi(port.clone()))),
        };
        let name = format!("sim:{}", self.variant.model);
        let transport = transport_of(connector);
        Address::Simulated(SimulatedLink { name, transport, address: connector.address(), open })
    }
}

pub fn transport_of(connector: Connector) -> Transport {
    match connector {
        Connector::Serial { .. } => Transport::Serial,
        Connector::I2c { .. } => Transport::I2c,
        Connector::Framebuffer => Transport::Framebuffer,
        Connector::Spi => Transport::Spi,
        Connector::Gpio => Transport::Gpio,
    }
}

pub fn fit(display: &mut dyn Simulated, hints: &Hints) {
    if let Ok(Look { pixels, rotation, size, .. }) = Look::take(&mut hints.words.clone()) {
        display.mount(Mounting {
            pixels: pixels.map(|pixels| (pixels.width, pixels.height)),
            quarter_turns: usize::from(rotation.degrees() / 90),
            grid: size.map(|size| (size.columns.into(), size.rows.into())),
        });
    }
}

/// Does to a simulated framebuffer what the link does to a real one.
pub fn call_framebuffer(memory: &mut dyn VideoMemory, call: &FramebufferCall) {
    match *call {
        FramebufferCall::Claim { ref palette } => memory.set_palette(palette),
        FramebufferCall::Write { offset, ref bytes } => memory.write(offset, bytes),
        FramebufferCall::Sync => memory.sync(),
        FramebufferCall::OpenLight(_) => {}
        FramebufferCall::SwitchLight(on) => memory.switch_light(on),
        FramebufferCall::DimLight(level) => memory.dim_light(level),
    }
}

/// Does to a simulated module what the link does to a real one, and gives the time that it takes.
pub fn call_spi(module: &mut dyn SpiModule, now: Instant, call: &SpiCall) -> Duration {
    match *call {
        SpiCall::TakeLines { ref levels, .. } => {
            levels.iter().for_each(|&(line, is_high)| module.set_line(now, line, is_high));
        }
        SpiCall::Configure { mode, hertz } => module.configure(mode, hertz),
        SpiCall::SetLine { line, is_high } => module.set_line(now, line, is_high),
        SpiCall::Write(ref bytes) => return module.transfer(now, bytes),
    }
    Duration::ZERO
}

struct Spi(Arc<Port>);

impl Link for Spi {
    fn pacing(&self, _: u32) -> Pacing {
        Pacing::Blocking
    }

    fn call_spi(&mut self, call: &SpiCall) -> io::Result<()> {
        let time = self.0.with(|display, now| Some(call_spi(display.spi()?, now, call)));
        time.map(std::thread::sleep).ok_or(io::ErrorKind::Unsupported.into())
    }
}

struct Framebuffer(Arc<Port>);

impl Framebuffer {
    fn with<T>(&self, act: impl FnOnce(&mut dyn VideoMemory) -> T) -> io::Result<T> {
        let result = self.0.with(|display, _| Some(act(display.framebuffer()?)));
        result.ok_or(io::ErrorKind::Unsupported.into())
    }
}

impl Link for Framebuffer {
    fn pacing(&self, _: u32) -> Pacing {
        Pacing::Blocking
    }

    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        io::Read::read(&mut &self.with(|memory| memory.screen_info())?[..], buffer)
    }

    fn call_framebuffer(&mut self, call: &FramebufferCall) -> io::Result<()> {
        self.with(|memory| call_framebuffer(memory, call))
    }
}

struct Bus {
    port: Arc<Port>,
    address: u8,
    hertz: u32,
}

impl Bus {
    /// Takes as long as it would on a wire, since drivers count on that time.
    fn transact<T>(
        &self,
        length: usize,
        transaction: impl FnOnce(&mut dyn Simulated, Instant) -> Option<T>,
    ) -> io::Result<T> {
        let result = self.port.with(|display, now| transaction(display, now));
        std::thread::sleep(transaction_time(self.hertz, length));
        result.ok_or(io::Error::other("the simulated display has no such chip; check the options"))
    }
}

impl Link for Bus {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = buffer.len();
        let bytes =
            self.transact(count, |display, now| display.i2c_read(now, self.address, count))?;
        io::Read::read(&mut &bytes[..], buffer)
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.burst(&Burst::i2c(None, bytes)).map(|()| bytes.len())
    }

    fn burst(&mut self, burst: &Burst) -> io::Result<()> {
        let (address, bytes) = (burst.chip.unwrap_or(self.address), burst.message());
        self.transact(bytes.len(), |display, now| {
            display.i2c_write(now, address, &bytes).then_some(())
        })
    }

    fn pacing(&self, _: u32) -> Pacing {
        Pacing::I2c { hertz: Some(self.hertz) }
    }
}

struct Lines(Arc<Port>);

impl Link for Lines {
    fn pacing(&self, _: u32) -> Pacing {
        Pacing::Gpio
    }

    fn call_gpio(&mut self, call: &GpioCall) -> io::Result<()> {
        for step in call.steps() {
            self.0.with(|display, now| display.set_lines(now, &step.levels));
            std::thread::sleep(step.hold);
        }
        Ok(())
    }
}
