//! Where the figures come from.

pub mod background;
pub mod hwmon;
pub mod machine;
pub mod mounts;
mod netlink;
pub mod network;
pub mod raid;
mod sysfs;
pub mod thermometers;
