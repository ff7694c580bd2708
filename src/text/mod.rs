//! What the daemon and its clients must agree on about text: how bytes become characters, which
//! cells those take, and what bars and big digits are made of.

pub mod blocks;
mod cluster;
mod decode;
mod escapes;
mod gap;
mod kana;
mod spelling;

pub use cluster::{Cluster, Font};
pub use decode::{Decoder, decode, decode_file, plain_lines};
pub use escapes::Parser;
pub use kana::is_kana;
pub use spelling::{AnyFont, spelling};
