//! lcdfs makes a Matrix Orbital character display a directory.

pub mod screen;
pub mod sim;
