//! What a shape shows, whatever its place.

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    pub figure: Figure,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Figure {
    /// Hides the text in its box.
    Blank,
}
