//! The chip wired straight to GPIO lines, in four bits.

mod lines;
mod strobes;

pub use lines::Lines;
pub use strobes::Strobes;
