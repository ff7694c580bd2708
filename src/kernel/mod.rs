//! Thin adapters between the kernel and `files`.

mod fuse;
mod mount;
mod shared;

pub use mount::{Mount, MountPoint};
pub use shared::Shared;
