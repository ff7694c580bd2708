//! What should be shown, as characters and pictures.

pub mod font;
pub mod picture;
