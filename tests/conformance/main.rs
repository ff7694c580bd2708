//! What every display must do, tried on every variant of every simulated family in virtual time.
//!
//! The suite names no model: it asks the files and the simulator's trait what each one has.
//! `LCDFS_STRESS=1` gives the long form, and `LCDFS_MODEL=NAME` tries one model alone.

mod bus;
mod controls;
mod faults;
mod files;
mod glass;
mod glasses;
mod rig;
mod saved;
