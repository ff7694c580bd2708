//! The real program, through a real FUSE mount and a real pty, judged by the simulator's glass.

mod chardev;
mod config;
mod keys;
mod lifecycle;
mod menu;
mod rig;
mod shell;
mod simulator;
mod tcp;
