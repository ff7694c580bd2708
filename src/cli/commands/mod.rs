//! A file for each subcommand: its arguments, and the function that runs it.

pub mod ask;
pub mod demo;
pub mod lcdproc;
pub mod menu;
pub mod mount;
pub mod probe;
pub mod run;
pub mod service;
mod shared;
pub mod sim;
pub mod stats;
pub mod view;
