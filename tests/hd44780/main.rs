//! What only an HD44780 has to do, in virtual time. The conformance suite has the rest.

mod buttons;
mod gpio;
mod healing;
mod lights;
mod options;
mod rig;
mod simulator;
mod ws0010;
