//! Where the figures come from.

pub mod background;
pub mod hwmon;
pub mod machine;
mod netlink;
pub mod network;
pub mod raid;
pub mod thermometers;
