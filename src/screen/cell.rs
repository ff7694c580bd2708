//! What one place of the grid holds.

pub type Cell = char;
