//! Each group of files: what they read, and how their values are parsed.

pub(super) mod chars;
pub(super) mod config;
pub(super) mod draw;
pub(super) mod help;
pub(super) mod key_map;
pub(super) mod keypad;
pub(super) mod levels;
pub(super) mod outputs;
pub(super) mod report;
pub(super) mod saved;
pub(super) mod screens;
pub(super) mod screenshot;
pub(super) mod text;
