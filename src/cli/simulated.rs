//! A simulated display as a device to mount: on a pty, or on an I²C bus inside this process.

use std::io;
use std::os::fd::BorrowedFd;
use std::sync::Arc;
use std::time::Instant;

use crate::daemon::Buttons;
use crate::device::{Burst, Pacing};
use crate::link::{Address, InnerBus, Link};
use crate::sim::{Connector, Port, Simulated, Thermometer, Variant, transaction_time};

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

    pub fn address(&self) -> Address {
        let Connector::I2c { address, hertz } = self.connector() else {
            return Address::Serial(self.port.path());
        };
        let bus = Bus { port: self.port.clone(), address, hertz };
        let open = Arc::new(move || Box::new(bus.clone()) as Box<dyn Link>);
        Address::Inner(InnerBus { name: format!("sim:{}", self.variant.model), address, open })
    }
}

#[derive(Clone)]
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
    fn descriptor(&self) -> Option<BorrowedFd<'_>> {
        None
    }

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
        let (address, bytes) = (burst.target.chip().unwrap_or(self.address), burst.message());
        self.transact(bytes.len(), |display, now| {
            display.i2c_write(now, address, &bytes).then_some(())
        })
    }

    fn pacing(&self, _: u32) -> Pacing {
        Pacing::I2c { hertz: Some(self.hertz) }
    }
}
