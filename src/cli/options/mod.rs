//! What a user can say of a display and its mount, in flags, in fstab or in the config file.

pub mod device;
pub mod flags;
pub mod fstab;
pub mod i2c_address;
pub mod models;
pub mod table;
pub mod values;
