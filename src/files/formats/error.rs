//! Why bytes give no picture.

pub const MAX_BYTES: usize = 16 << 20;
pub const MAX_PIXELS: u64 = 32_000_000;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("this is no picture; write the bytes of a PNG, JPEG or Netpbm file, as `cp` does")]
    NoPicture,
    #[error("this is {format}, and not PNG, JPEG or Netpbm; convert it with `{command}`")]
    OtherFormat { format: &'static str, command: &'static str },
    #[error("this {format} is damaged ({cause}); save or copy it again")]
    Damaged { format: &'static str, cause: String },
    #[error("the picture is cut short after {0} bytes; write all of it")]
    CutShort(usize),
    #[error("the picture is over 16 MiB; shrink it with `convert FILE -resize 1000x1000 png:-`")]
    TooManyBytes,
    #[error(
        "{0}x{1} is over 32 million pixels; shrink it with `convert FILE -resize 1000x1000 png:-`"
    )]
    TooManyPixels(u64, u64),
    #[error(
        "decoding it takes too much memory; shrink it with `convert FILE -resize 1000x1000 png:-`"
    )]
    TooMuchMemory,
    #[error("no thread could be started to decode it; try again")]
    NoThread,
}

impl Error {
    /// A decoder's words may quote the file, so only a line's worth of plain ASCII is kept.
    pub(super) fn damaged(format: &'static str, cause: impl ToString) -> Error {
        let cause = cause.to_string();
        let plain = cause.chars().filter(|c| matches!(c, ' '..='~') && *c != '"').take(120);
        Error::Damaged { format, cause: plain.collect::<String>().trim_end_matches('.').to_owned() }
    }
}
