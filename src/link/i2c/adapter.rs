//! An I²C adapter through Linux's `i2c-dev`: one transaction at a time, by whichever call it has.

use std::io;
use std::os::fd::{AsRawFd, BorrowedFd};
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use i2cdev::core::I2CDevice;
use i2cdev::linux::{LinuxI2CDevice, LinuxI2CError};
use nix::fcntl::{FcntlArg, fcntl};

use crate::link::access;
use crate::link::errors::{LinkError, describe};

// From <linux/i2c-dev.h> and <linux/i2c.h>.
nix::ioctl_read_bad!(get_functions, 0x0705, libc::c_ulong);
const PLAIN_I2C: libc::c_ulong = 0x0000_0001;
const SMBUS_WRITE_BYTE_DATA: libc::c_ulong = 0x0010_0000;
const SMBUS_WRITE_I2C_BLOCK: libc::c_ulong = 0x0800_0000;

/// What fits into one USB packet of a CH341. One of its drivers refuses more with `EIO`.
const LONGEST_FOR_CH341: usize = 26;

const IF_MISSING: &str = "run `sudo modprobe i2c-dev`, and find the bus with `i2cdetect -l`. \
                          On a Raspberry Pi, first run `sudo raspi-config nonint do_i2c 0`";

pub struct Adapter {
    device: LinuxI2CDevice,
    /// The address that the next transaction goes to.
    selected: u8,
    is_smbus_only: bool,
    /// The longest message that it has not refused.
    longest: usize,
    /// The longest that it has carried.
    longest_carried: usize,
    /// The bus as `i2cdetect` takes it.
    number: String,
    hertz: Option<u32>,
}

/// Why an adapter cannot be opened. Each sentence names the cause and the cure.
pub enum Unopened {
    /// A kernel driver or another lcdfs has the address.
    Taken(LinkError),
    Unusable(LinkError),
}

impl From<Unopened> for LinkError {
    fn from((Unopened::Taken(why) | Unopened::Unusable(why)): Unopened) -> LinkError {
        why
    }
}

impl Adapter {
    /// Sends nothing.
    pub fn open(bus: &Path, address: u8) -> Result<Adapter, Unopened> {
        let number = number(bus);
        let device = LinuxI2CDevice::new(bus, address.into()).map_err(|error| match error {
            LinuxI2CError::Errno(libc::EBUSY) => Unopened::Taken(has_driver(&number, address)),
            error => Unopened::Unusable(
                access::check_device(bus, IF_MISSING).err().unwrap_or_else(|| {
                    let why = describe(&error.into());
                    LinkError::new(format!(
                        "this does not work as an I2C bus ({why}); `i2cdetect -l` lists the buses"
                    ))
                }),
            ),
        })?;
        let mut functions = 0;
        // SAFETY: the descriptor is open, and the kernel writes one `unsigned long`.
        unsafe { get_functions(device.as_raw_fd(), &mut functions) }.map_err(|errno| {
            let why = errno.desc();
            Unopened::Unusable(LinkError::new(format!(
                "the adapter does not say what it can do ({why}); try another"
            )))
        })?;
        let longest = [(PLAIN_I2C, 8192), (SMBUS_WRITE_I2C_BLOCK, 33), (SMBUS_WRITE_BYTE_DATA, 2)]
            .into_iter()
            .find_map(|(function, longest)| (functions & function != 0).then_some(longest));
        let mut adapter = Adapter {
            device,
            selected: address,
            is_smbus_only: functions & PLAIN_I2C == 0,
            longest: longest.unwrap_or(1),
            longest_carried: 0,
            number,
            hertz: None,
        };
        adapter.hertz = adapter.read_hertz();
        adapter.claim(address).map_err(Unopened::Taken)?;
        Ok(adapter)
    }

    pub fn hertz(&self) -> Option<u32> {
        self.hertz
    }

    pub fn number(&self) -> &str {
        &self.number
    }

    fn fd(&self) -> BorrowedFd<'_> {
        // SAFETY: the device owns the descriptor, and outlives the borrow.
        unsafe { BorrowedFd::borrow_raw(self.device.as_raw_fd()) }
    }

    /// Only the device tree has a bus's speed.
    fn read_hertz(&self) -> Option<u32> {
        let node =
            std::fs::File::from(self.fd().try_clone_to_owned().ok()?).metadata().ok()?.rdev();
        let (major, minor) = (libc::major(node), libc::minor(node));
        let path = format!("/sys/dev/char/{major}:{minor}/device/of_node/clock-frequency");
        Some(u32::from_be_bytes(std::fs::read(path).ok()?.try_into().ok()?)).filter(|&it| it > 0)
    }

    /// Locks the byte of the bus's node whose offset is the address. That holds between users and
    /// sandboxes, ends with the process, and leaves the other addresses free.
    fn lock(&self, address: u8, kind: libc::c_int) -> nix::Result<()> {
        // SAFETY: the structure has only integers.
        let mut range: libc::flock = unsafe { std::mem::zeroed() };
        range.l_type = kind as _;
        range.l_start = address.into();
        range.l_len = 1;
        fcntl(self.fd(), FcntlArg::F_OFD_SETLK(&range)).map(drop)
    }

    fn claim(&self, address: u8) -> Result<(), LinkError> {
        self.lock(address, libc::F_WRLCK)
            .map_err(|_| access::taken(&format!("the address 0x{address:02x}")))
    }

    /// Lets another lcdfs have the address.
    pub fn release(&self, address: u8) -> io::Result<()> {
        Ok(self.lock(address, libc::F_UNLCK)?)
    }

    /// Turns to an address, unless a kernel driver or another lcdfs has it.
    pub fn select(&mut self, address: u8) -> Result<(), LinkError> {
        if self.selected != address {
            self.claim(address)?;
            self.device.set_slave_address(address.into()).map_err(|error| match error {
                LinuxI2CError::Errno(libc::EBUSY) => has_driver(&self.number, address),
                error => io::Error::from(error).into(),
            })?;
            self.selected = address;
        }
        Ok(())
    }

    /// Writes the header, and as many of the bytes as one message takes. Gives how many those were.
    pub fn write(&mut self, header: Option<u8>, bytes: &[u8]) -> io::Result<usize> {
        loop {
            let count = bytes.len().min(self.longest.saturating_sub(header.iter().len()).max(1));
            let message = [header.as_slice(), &bytes[..count]].concat();
            let sent = match (self.is_smbus_only, &message[..]) {
                (true, &[only]) => self.device.smbus_write_byte(only),
                (true, &[first, second]) => self.device.smbus_write_byte_data(first, second),
                // Not SMBus's own block write, which puts a count on the wire.
                (true, [first, rest @ ..]) => self.device.smbus_write_i2c_block_data(*first, rest),
                _ => self.device.write(&message),
            };
            match sent.map_err(io::Error::from) {
                Err(error) if is_too_long(&error) && count > 1 => {
                    self.longest = message.len() * 3 / 4;
                }
                Err(error) => {
                    self.suspect_length(&error, message.len());
                    return Err(error);
                }
                Ok(()) => {
                    self.longest_carried = self.longest_carried.max(message.len());
                    return Ok(count);
                }
            }
        }
    }

    /// `EIO` means a message that is too long on some adapters, and a missing acknowledgement on
    /// others. So the write has failed, since a part may have arrived, and later ones are shorter.
    fn suspect_length(&mut self, error: &io::Error, length: usize) {
        if error.raw_os_error() == Some(libc::EIO) && length > self.longest_carried {
            let shorter = if length > LONGEST_FOR_CH341 { LONGEST_FOR_CH341 } else { length / 2 };
            self.longest = shorter.max(self.longest_carried);
        }
    }

    /// Reads as many bytes as one message takes, and gives how many those were.
    pub fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let (true, Some(first)) = (self.is_smbus_only, buffer.first_mut()) {
            *first = self.device.smbus_read_byte()?;
            return Ok(1);
        }
        match self.device.read(buffer).map_err(io::Error::from) {
            Err(error) if is_too_long(&error) && buffer.len() > 1 => self.read(&mut buffer[..1]),
            read => read.map(|()| buffer.len()),
        }
    }
}

/// An adapter tells its limit only by refusing a message, of which it then sends nothing.
fn is_too_long(error: &io::Error) -> bool {
    matches!(error.raw_os_error(), Some(libc::EOPNOTSUPP | libc::EINVAL))
}

fn number(bus: &Path) -> String {
    let node = bus.canonicalize().unwrap_or(bus.to_owned());
    let number = node.to_str().and_then(|node| node.strip_prefix("/dev/i2c-"));
    number.unwrap_or("BUS").to_owned()
}

fn has_driver(bus: &str, address: u8) -> LinkError {
    let device = format!("{bus}-{address:04x}");
    LinkError::new(format!(
        "a kernel driver has the address 0x{address:02x}; if that is the display, remove its \
         dtoverlay line from config.txt and reboot, or run \
         `echo {device} | sudo tee /sys/bus/i2c/devices/{device}/driver/unbind`"
    ))
}
