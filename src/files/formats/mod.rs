//! PNG, JPEG and Netpbm: where each picture in a stream of bytes ends, and its pixels.

mod encoded;
mod error;
mod exif;
mod header;
mod jpeg;
mod netpbm;
mod png;
mod samples;
mod signatures;
mod splitter;

pub use encoded::Encoded;
pub use error::{Error, MAX_BYTES};
pub use splitter::{Splitter, check};
