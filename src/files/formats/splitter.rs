//! Cuts a stream of bytes into pictures. It looks at each byte about once, and decodes nothing.

use super::encoded::Encoded;
use super::error::{Error, MAX_BYTES, Result};
use super::header::Header;
use super::signatures::{Format, Guess, guess, surely_starts};
use super::{jpeg, netpbm, png};
use crate::raster::Extent;
use crate::screen::Image;

const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

enum Scanner {
    Png(png::Scanner),
    Jpeg(jpeg::Scanner),
    Netpbm(netpbm::Scanner),
}

impl Scanner {
    fn new(format: Format) -> Scanner {
        match format {
            Format::Png => Scanner::Png(png::Scanner::default()),
            Format::Jpeg => Scanner::Jpeg(jpeg::Scanner::default()),
            Format::Netpbm => Scanner::Netpbm(netpbm::Scanner::default()),
        }
    }

    /// The picture's length, once all of it is there. `bytes` start with it, and grow between calls.
    fn scan(&mut self, bytes: &[u8], header: &mut Header) -> Result<Option<usize>> {
        let length = match self {
            Scanner::Png(scanner) => scanner.scan(bytes, header),
            Scanner::Jpeg(scanner) => scanner.scan(bytes, header),
            Scanner::Netpbm(scanner) => scanner.scan(bytes, header),
        }?;
        if length.unwrap_or(bytes.len()) > MAX_BYTES {
            Err(Error::TooManyBytes)
        } else {
            Ok(length)
        }
    }
}

#[derive(Default)]
enum State {
    /// A picture must come.
    #[default]
    Start,
    Within(Format, Scanner, Header),
    /// Another picture may come, or what a camera or an editor has added to the last.
    After,
    /// Within such an addition.
    Trailer,
}

#[derive(Default)]
pub struct Splitter {
    state: State,
    pending: Vec<u8>,
    was_jpeg: bool,
    companions: Vec<usize>,
}

impl Splitter {
    /// The bytes that it holds.
    pub fn pending(&self) -> usize {
        self.pending.len()
    }

    /// Gives the pictures that end in `bytes`, and the fault after them, if any. A fault drops the
    /// rest, and the next write must start a picture.
    pub fn write(&mut self, bytes: &[u8]) -> (Vec<Encoded>, Option<Error>) {
        if self.is_meant_as_picture(bytes) {
            self.state = State::Start;
            self.pending.clear();
        }
        let mut pending = std::mem::take(&mut self.pending);
        pending.extend_from_slice(bytes);
        let mut pictures = Vec::new();
        match self.split(&mut pending, &mut pictures) {
            Ok(0) => self.pending = pending,
            Ok(used) => self.pending = pending[used..].to_vec(),
            Err(error) => {
                *self = Splitter::default();
                return (pictures, Some(error));
            }
        }
        (pictures, None)
    }

    /// Whether a write after a picture starts another, and is no addition to that one. Cameras add
    /// anything to a JPEG. Netpbm's sign is too short to be looked for within such bytes.
    fn is_meant_as_picture(&self, bytes: &[u8]) -> bool {
        let is_padding = bytes.iter().all(|&byte| byte == 0 || byte.is_ascii_whitespace());
        match self.state {
            State::Start | State::Within(..) => false,
            State::After if self.pending.is_empty() && !self.was_jpeg => !is_padding,
            State::After | State::Trailer => matches!(guess(bytes), Guess::Is(Format::Netpbm)),
        }
    }

    /// The end of the file, which ends the last number of a plain Netpbm picture.
    pub fn finish(mut self) -> Result<Option<Encoded>> {
        let length = self.pending.len();
        match &self.state {
            State::Within(_, Scanner::Netpbm(scanner), _) if scanner.is_in_text() => {
                let (mut pictures, fault) = self.write(b"\n");
                pictures.pop().ok_or(fault.unwrap_or(Error::CutShort(length))).map(Some)
            }
            State::Within(..) => Err(Error::CutShort(length)),
            State::Start if length > 0 => Err(Error::NoPicture),
            _ => Ok(None),
        }
    }

    /// Says how many bytes it is done with. If all are one picture, it takes them without a copy.
    fn split(&mut self, bytes: &mut Vec<u8>, pictures: &mut Vec<Encoded>) -> Result<usize> {
        let mut used = 0;
        while used < bytes.len() {
            let rest = &bytes[used..];
            match &mut self.state {
                State::Within(format, scanner, header) => {
                    let Some(length) = scanner.scan(rest, header)? else { break };
                    let header = std::mem::take(header);
                    let bytes = if length == bytes.len() {
                        bytes.shrink_to_fit();
                        std::mem::take(bytes)
                    } else {
                        used += length;
                        rest[..length].to_vec()
                    };
                    let picture = Encoded { format: *format, header, bytes };
                    self.was_jpeg = *format == Format::Jpeg;
                    pictures.extend(self.unless_companion(picture));
                    self.state = State::After;
                }
                State::Trailer => match surely_starts(rest) {
                    Some(true) => self.state = State::After,
                    Some(false) => {
                        let may_start = |byte: &u8| matches!(byte, 0x89 | 0xff);
                        used += 1 + rest[1..].iter().take_while(|byte| !may_start(byte)).count();
                    }
                    None => break,
                },
                State::Start | State::After => {
                    let Some(blank) = blanks_before(rest) else { break };
                    let is_start = matches!(self.state, State::Start);
                    match guess(&rest[blank..]) {
                        Guess::Is(format) => {
                            self.state =
                                State::Within(format, Scanner::new(format), Header::default());
                            used += blank;
                        }
                        Guess::Unsure if is_start && rest.trim_ascii().is_empty() => {
                            return Err(Error::NoPicture);
                        }
                        Guess::Unsure => return Ok(used + blank),
                        Guess::Refused(error) if is_start => return Err(error),
                        Guess::Refused(_) => self.state = State::Trailer,
                    }
                }
            }
        }
        Ok(used)
    }

    fn unless_companion(&mut self, picture: Encoded) -> Option<Encoded> {
        if let Some(place) = self.companions.iter().position(|&length| length == picture.length()) {
            self.companions.swap_remove(place);
            return None;
        }
        self.companions.clone_from(&picture.header.companions);
        Some(picture)
    }
}

/// Refuses what a write of this whole file would. Its last picture comes as one pixel.
pub fn check(file: &[u8]) -> Result<Option<Image>> {
    let mut splitter = Splitter::default();
    let (mut pictures, fault) = splitter.write(file);
    fault.map_or(Ok(()), Err)?;
    pictures.extend(splitter.finish()?);
    pictures.last().map(|last| last.decode(Extent { width: 1, height: 1 })).transpose()
}

/// The length of what an editor puts before a text. None within a byte order mark.
fn blanks_before(bytes: &[u8]) -> Option<usize> {
    if bytes.len() < BYTE_ORDER_MARK.len() && BYTE_ORDER_MARK.starts_with(bytes) {
        return None;
    }
    let text = bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(bytes);
    Some(bytes.len() - text.trim_ascii_start().len())
}
