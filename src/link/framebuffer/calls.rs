//! The ioctls of `linux/fb.h`.

use std::ffi::c_ulong;
use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;

use crate::device::SCREEN_INFO_LENGTH;

#[repr(C)]
#[derive(Default)]
struct FixedInfo {
    id: [u8; 16],
    memory_start: c_ulong,
    memory_length: u32,
    kind: u32,
    kind_detail: u32,
    visual: u32,
    pan_steps: [u16; 3],
    line_length: u32,
    registers_start: c_ulong,
    registers_length: u32,
    acceleration: u32,
    capabilities: [u16; 3],
}

#[repr(C)]
struct ColorMap {
    start: u32,
    length: u32,
    channels: [*mut u16; 3],
    opacity: *mut u16,
}

nix::ioctl_read_bad!(get_variable_info, 0x4600, [u32; 40]);
nix::ioctl_read_bad!(get_fixed_info, 0x4602, FixedInfo);
nix::ioctl_readwrite_bad!(get_color_map, 0x4604, ColorMap);
nix::ioctl_readwrite_bad!(put_color_map, 0x4605, ColorMap);
nix::ioctl_readwrite_bad!(get_console_map, 0x460f, [u32; 2]);
nix::ioctl_write_int_bad!(blank, 0x4611);

#[derive(PartialEq, Eq)]
pub struct ScreenInfo {
    /// As `SCREEN_INFO_LENGTH` describes.
    pub bytes: Vec<u8>,
    /// A physical address.
    pub memory_start: usize,
    pub memory_length: usize,
}

pub fn screen_info(file: &File) -> io::Result<ScreenInfo> {
    let mut variable = [0; 40];
    let mut fixed = FixedInfo::default();
    // SAFETY: the descriptor is open, and both have the layout that the kernel writes.
    unsafe {
        get_variable_info(file.as_raw_fd(), &mut variable)?;
        get_fixed_info(file.as_raw_fd(), &mut fixed)?;
    }
    let more = [fixed.kind, fixed.visual, fixed.line_length, fixed.memory_length];
    let mut bytes = Vec::with_capacity(SCREEN_INFO_LENGTH);
    bytes.extend(variable[..20].iter().chain(&more).flat_map(|word| word.to_ne_bytes()));
    bytes.extend(fixed.id);
    let memory_start = fixed.memory_start as usize;
    Ok(ScreenInfo { bytes, memory_start, memory_length: fixed.memory_length as usize })
}

/// Wakes the panel. A DRM driver also sets its mode, if no console has.
pub fn unblank(file: &File) -> io::Result<()> {
    // SAFETY: the descriptor is open, and the argument is a plain number.
    unsafe { blank(file.as_raw_fd(), 0) }?;
    Ok(())
}

/// The number of the framebuffer that a virtual console draws on.
pub fn framebuffer_of_console(file: &File, console: u32) -> io::Result<u32> {
    let mut map = [console, u32::MAX];
    // SAFETY: the descriptor is open, and the kernel reads and writes two `u32`s.
    unsafe { get_console_map(file.as_raw_fd(), &mut map) }?;
    Ok(map[1])
}

/// Sets the first entries of the colour map, and gives what they were.
pub fn swap_palette(file: &File, palette: &[[u16; 3]]) -> io::Result<Vec<[u16; 3]>> {
    let mut new = [0, 1, 2].map(|index| Vec::from_iter(palette.iter().map(|color| color[index])));
    let mut old = new.clone();
    let map = |channels: &mut [Vec<u16>; 3]| ColorMap {
        start: 0,
        length: palette.len() as u32,
        channels: channels.each_mut().map(Vec::as_mut_ptr),
        opacity: std::ptr::null_mut(),
    };
    // SAFETY: the descriptor is open, and each channel has `length` entries and outlives the call.
    unsafe {
        _ = get_color_map(file.as_raw_fd(), &mut map(&mut old));
        put_color_map(file.as_raw_fd(), &mut map(&mut new))?;
    }
    Ok((0..palette.len()).map(|index| old.each_ref().map(|channel| channel[index])).collect())
}
