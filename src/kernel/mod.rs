//! Thin adapters between the kernel and `files`.

mod cuse;
pub mod cuse_wire;
mod decoders;
mod directory;
mod fuse;
mod inodes;
mod mount;
mod reply;
mod shared;

pub use cuse::Chardev;
pub use directory::DirectoryLock;
pub use mount::{
    Mount, MountError, MountPoint, Owner, detach_stale, is_mount_point, mount_for_another,
};
pub use shared::Shared;
