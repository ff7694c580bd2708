//! Thin adapters between the kernel and `files`.

mod cuse;
pub mod cuse_wire;
mod fuse;
mod mount;
mod shared;

pub use cuse::Chardev;
pub use mount::{Mount, MountPoint, Owner};
pub use shared::Shared;
