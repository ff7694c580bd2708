//! Knows a format by its first bytes.

use super::error::Error;
use super::{jpeg, png};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Png,
    Jpeg,
    Netpbm,
}

pub enum Guess {
    Is(Format),
    /// More bytes will tell.
    Unsure,
    Refused(Error),
}

/// Stands for any byte.
const ANY: u8 = b'_';

const CONVERT: &str = "convert FILE png:-";
const FIRST_FRAME: &str = "convert 'FILE[0]' png:-";
const FFMPEG: &str = "ffmpeg -re -i FILE -f image2pipe -c:v ppm -";
const RSVG: &str = "rsvg-convert FILE";

/// The first that fits counts.
const OTHERS: &[(&[u8], &str, &str)] = &[
    (b"GIF8", "GIF", FIRST_FRAME),
    (b"BM____\0\0\0\0", "BMP", CONVERT),
    (b"RIFF____WEBP", "WebP", FIRST_FRAME),
    (b"II\x2a\0", "TIFF", FIRST_FRAME),
    (b"MM\0\x2a", "TIFF", FIRST_FRAME),
    (b"____ftypavi", "AVIF", CONVERT),
    (b"____ftyphe", "HEIC", CONVERT),
    (b"____ftypmif1", "HEIF", CONVERT),
    (b"____ftyp", "an MP4 video", FFMPEG),
    (b"\x1a\x45\xdf\xa3", "a Matroska or WebM video", FFMPEG),
    (b"RIFF____AVI ", "an AVI video", FFMPEG),
    (b"\xff\x0a", "JPEG XL", CONVERT),
    (b"\0\0\0\x0cJXL ", "JPEG XL", CONVERT),
    (b"\0\0\0\x0cjP  ", "JPEG 2000", CONVERT),
    (b"\0\0\x01\0", "an ICO icon", FIRST_FRAME),
    (b"qoif", "QOI", CONVERT),
    (b"8BPS", "Photoshop's PSD", FIRST_FRAME),
    (b"gimp xcf", "GIMP's XCF", "convert FILE -flatten png:-"),
    (b"%PDF", "PDF", "pdftoppm -singlefile FILE"),
    (b"<svg", "SVG", RSVG),
    (b"<?xml", "SVG or other XML", RSVG),
    (b"<!DOCTYPE svg", "SVG", RSVG),
    (b"/* XPM", "XPM", CONVERT),
    (b"#define", "XBM", CONVERT),
];

/// None if the bytes end before that is known.
fn starts_with(bytes: &[u8], pattern: &[u8]) -> Option<bool> {
    let fits = bytes.iter().zip(pattern).all(|(byte, wanted)| byte == wanted || *wanted == ANY);
    (!fits || bytes.len() >= pattern.len()).then_some(fits)
}

pub fn guess(bytes: &[u8]) -> Guess {
    match bytes {
        _ if bytes.starts_with(png::SIGNATURE) => return Guess::Is(Format::Png),
        _ if bytes.starts_with(jpeg::SIGNATURE) => return Guess::Is(Format::Jpeg),
        [b'P', b'1'..=b'7', b' ' | b'\t' | b'\r' | b'\n' | b'#', ..] => {
            return Guess::Is(Format::Netpbm);
        }
        [b'P'] | [b'P', b'1'..=b'7'] => return Guess::Unsure,
        _ if png::SIGNATURE.starts_with(bytes) || jpeg::SIGNATURE.starts_with(bytes) => {
            return Guess::Unsure;
        }
        _ => {}
    }
    let other = OTHERS.iter().find(|other| starts_with(bytes, other.0) == Some(true));
    // A few bytes of text are refused at once, though nearly any could start a video.
    let may_come = |other: &(&[u8], _, _)| {
        starts_with(bytes, other.0).is_none() && (other.0[0] != ANY || bytes[0] == 0)
    };
    match other {
        Some(&(_, format, command)) => Guess::Refused(Error::OtherFormat { format, command }),
        None if OTHERS.iter().any(may_come) => Guess::Unsure,
        None => Guess::Refused(Error::NoPicture),
    }
}

/// Whether a picture starts here, by signs that other data is most unlikely to have. None if more
/// bytes will tell.
pub fn surely_starts(bytes: &[u8]) -> Option<bool> {
    const SURE: [&[u8]; 7] = [
        png::SIGNATURE,
        b"\xff\xd8\xff\xe0__JF",
        b"\xff\xd8\xff\xe0__AVI1",
        b"\xff\xd8\xff\xe1__Exif",
        b"\xff\xd8\xff\xdb\0\x43",
        b"\xff\xd8\xff\xdb\0\x84",
        b"\xff\xd8\xff\xfe__Lavc",
    ];
    let mut answer = Some(false);
    for pattern in SURE {
        match starts_with(bytes, pattern) {
            Some(true) => return Some(true),
            None => answer = None,
            Some(false) => {}
        }
    }
    answer
}
