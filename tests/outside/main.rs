//! Our bytes and the udev rule, judged by code and data that others wrote.
//!
//! simavr and gpsim are under the GPL. Each runs in a small program of its own, and is never linked
//! into lcdfs or these tests.

mod emulator;
mod gpsim;
mod simavr;
mod usb_ids;
