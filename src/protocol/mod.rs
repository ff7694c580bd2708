//! The Matrix Orbital protocol as typed values, and what each model has of it.

mod command;
pub mod models;
pub mod onewire;
mod profile;
mod rom;
pub mod speed;

pub use command::{Command, KeyMode, PREFIX, Pins};
pub use models::{Generation, Glass, Model};
pub use profile::{Profile, Size, Transport, nearest_vfd_level};
pub use rom::{Code, Rom, SLOTS};
