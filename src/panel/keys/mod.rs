//! A key's way from its press to its readers. `pressing` leads through the rest.

pub(super) mod focus;
pub(super) mod inputs;
pub(super) mod keypad;
pub(super) mod long_enter;
pub(super) mod names;
pub(super) mod pressing;
pub(super) mod ring;
pub(super) mod scene;
