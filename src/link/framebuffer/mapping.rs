//! A framebuffer's memory. `write` is of no use: DRM drops some, and other drivers repaint all.

use std::ffi::c_void;
use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;

use super::calls::ScreenInfo;

pub struct Mapping {
    address: *mut c_void,
    /// The bytes between the start of a page and that of the memory.
    lead: usize,
    length: usize,
}

// SAFETY: it owns the mapping, which belongs to no thread.
unsafe impl Send for Mapping {}

impl Mapping {
    pub fn new(file: &File, info: &ScreenInfo) -> io::Result<Mapping> {
        // SAFETY: the call has no preconditions.
        let page = unsafe { libc::sysconf(libc::_SC_PAGESIZE) };
        let lead = info.memory_start % page as usize;
        let length = info.memory_length.saturating_add(lead);
        let access = libc::PROT_READ | libc::PROT_WRITE;
        // SAFETY: the kernel chooses the address, so nothing that exists is replaced.
        let address = unsafe {
            libc::mmap(std::ptr::null_mut(), length, access, libc::MAP_SHARED, file.as_raw_fd(), 0)
        };
        if address == libc::MAP_FAILED {
            return Err(io::Error::last_os_error());
        }
        Ok(Mapping { address, lead, length })
    }

    pub fn write(&mut self, offset: usize, bytes: &[u8]) -> io::Result<()> {
        let start = offset.saturating_add(self.lead);
        if start.saturating_add(bytes.len()) > self.length {
            return Err(io::Error::other("the picture lies outside the framebuffer's memory"));
        }
        // SAFETY: the range is inside the mapping, and no reference to that exists.
        unsafe {
            self.address
                .cast::<u8>()
                .add(start)
                .copy_from_nonoverlapping(bytes.as_ptr(), bytes.len())
        };
        Ok(())
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: this is the whole mapping, and it is not used again.
        unsafe { libc::munmap(self.address, self.length) };
    }
}
