//! JPEG.

use std::borrow::Cow;

use zune_jpeg::errors::DecodeErrors;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;
use zune_jpeg::{JpegDecoder, JpegScale};

use super::error::{Error, Result};
use super::exif::{self, Orientation};
use super::header::Header;
use super::samples;
use crate::raster::{Extent, Run, Shrinker};
use crate::screen::Image;

pub const SIGNATURE: &[u8] = b"\xff\xd8\xff";
const NAME: &str = "JPEG";

const START_OF_IMAGE: u8 = 0xd8;
const END_OF_IMAGE: u8 = 0xd9;
const START_OF_SCAN: u8 = 0xda;
const APP1: u8 = 0xe1;
const APP2: u8 = 0xe2;
const APP14: u8 = 0xee;
const ADOBE_LENGTH: usize = 14;

/// Walks from marker to marker. A segment is passed by its length, since it may hold a thumbnail
/// with an end of its own.
#[derive(Default)]
pub struct Scanner {
    /// How many bytes after the first marker are behind it.
    passed: usize,
    has_scan: bool,
}

impl Scanner {
    pub fn scan(&mut self, bytes: &[u8], header: &mut Header) -> Result<Option<usize>> {
        loop {
            self.passed +=
                bytes[2 + self.passed..].iter().take_while(|&&byte| byte != 0xff).count();
            let at = 2 + self.passed;
            let [_, marker, rest @ ..] = &bytes[at..] else { return Ok(None) };
            self.passed += match *marker {
                0xff => 1,
                // Within a scan, this is a byte 0xff. Before one, it is padding.
                0 => 2,
                // The restart markers.
                0xd0..=0xd7 if self.has_scan => 2,
                END_OF_IMAGE if self.has_scan => return Ok(Some(at + 2)),
                START_OF_IMAGE => return Err(Error::CutShort(at)),
                1..0xc0 | 0xd0..=END_OF_IMAGE => {
                    return Err(Error::damaged(
                        NAME,
                        format!("byte {at} starts no fitting marker"),
                    ));
                }
                marker => {
                    let Some(&length) = rest.first_chunk() else { return Ok(None) };
                    let length = usize::from(u16::from_be_bytes(length)).max(2);
                    let Some(segment) = rest.get(2..length) else { return Ok(None) };
                    read_segment(marker, segment, header)?;
                    self.has_scan |= marker == START_OF_SCAN;
                    2 + length
                }
            };
        }
    }
}

fn read_segment(marker: u8, segment: &[u8], header: &mut Header) -> Result<()> {
    match (marker, segment) {
        // These lie among the markers that start a frame.
        (0xc4 | 0xc8 | 0xcc, _) => {}
        (0xc0..=0xcf, &[_, height_high, height_low, width_high, width_low, ..]) => {
            if header.pixels > 0 {
                return Err(Error::damaged(NAME, "it has two frames"));
            }
            let width = u16::from_be_bytes([width_high, width_low]);
            let height = u16::from_be_bytes([height_high, height_low]);
            header.set_size(NAME, width.into(), height.into())?;
        }
        (APP1, [b'E', b'x', b'i', b'f', 0, _, tiff @ ..]) => {
            header.orientation = Orientation::parse(tiff).unwrap_or(header.orientation);
        }
        (APP2, [b'M', b'P', b'F', 0, tiff @ ..]) => {
            header.companions = exif::companions(tiff).unwrap_or_default();
        }
        _ => {}
    }
    Ok(())
}

/// The file without what other decoders pass over before the first scan: bytes between segments, and
/// an Adobe segment that is too short to say anything.
fn without_stray_bytes(bytes: &[u8]) -> Cow<'_, [u8]> {
    let (mut head, mut rest) =
        bytes.split_at_checked(2).map_or((vec![], bytes), |(head, rest)| (head.to_vec(), rest));
    loop {
        rest = match *rest {
            [] | [0xff, START_OF_SCAN, ..] => break,
            [0xff, marker @ 1..=0xfe, high, low, ..] => {
                let length = usize::from(u16::from_be_bytes([high, low])).max(2);
                let Some((segment, after)) = rest.split_at_checked(2 + length) else { break };
                if marker != APP14 || length >= ADOBE_LENGTH {
                    head.extend_from_slice(segment);
                }
                after
            }
            _ => &rest[1..],
        };
    }
    if head.len() + rest.len() == bytes.len() {
        bytes.into()
    } else {
        [&head, rest].concat().into()
    }
}

/// A large photo is decoded at a half, a quarter or an eighth of its size.
pub fn decode(bytes: &[u8], room: Extent) -> Result<Image> {
    let options = DecoderOptions::default()
        .set_strict_mode(true)
        .set_max_width(u16::MAX.into())
        .set_max_height(u16::MAX.into())
        .jpeg_set_out_colorspace(ColorSpace::RGB);
    let bytes = without_stray_bytes(bytes);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(&*bytes), options);
    decoder.decode_headers().map_err(failed)?;
    let extent = |(width, height)| Extent { width, height };
    let no_size = || Error::damaged(NAME, "it has no size");
    let size = decoder.dimensions().map(extent).ok_or_else(no_size)?;
    let wanted = size.shrunk_into(room);
    let is_enough = |size: Extent| size.width >= wanted.width && size.height >= wanted.height;
    let scale = [JpegScale::Eighth, JpegScale::Quarter, JpegScale::Half]
        .into_iter()
        .find(|&scale| decoder.scaled_dimensions(scale).map(extent).is_some_and(is_enough));
    decoder.set_options(options.jpeg_set_scale(scale));
    let size = decoder.output_dimensions().map(extent).ok_or_else(no_size)?;
    let pixels = decoder.decode().map_err(failed)?;
    let channels = pixels.len() / (size.width * size.height);
    if !(1..=4).contains(&channels) {
        return Err(no_size());
    }
    let mut shrinker = Shrinker::new(size, wanted);
    for (y, row) in pixels.chunks(size.width * channels).enumerate() {
        samples::add(&mut shrinker, Run::row(y), row, channels);
    }
    Ok(shrinker.finish())
}

fn failed(error: DecodeErrors) -> Error {
    match error {
        DecodeErrors::Unsupported(_) => {
            Error::OtherFormat { format: "a rare kind of JPEG", command: "convert FILE png:-" }
        }
        DecodeErrors::FormatStatic(cause) if cause.contains("allocate") => Error::TooMuchMemory,
        error => Error::damaged(NAME, error),
    }
}
