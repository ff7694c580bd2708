//! Pictures that come in pieces, and one after another.

use std::time::Duration;

use libc::{O_TRUNC, O_WRONLY};
use support::{HandleId, Outcome};

use super::*;
use crate::ms;

struct Stream {
    id: HandleId,
    offset: u64,
}

impl Stream {
    fn open(lcd: &mut Lcd) -> Stream {
        Stream { id: lcd.open("image", O_WRONLY | O_TRUNC).unwrap(), offset: 0 }
    }

    fn write(&mut self, lcd: &mut Lcd, bytes: &[u8]) -> Result<(), i32> {
        lcd.write_at(self.id, self.offset, bytes)?;
        self.offset += bytes.len() as u64;
        Ok(())
    }
}

fn jpeg(picture: &Pixels) -> Vec<u8> {
    tool("cjpeg -quality 100 -grayscale", &ppm(picture))
}

#[test]
fn a_picture_shows_with_its_last_byte_and_the_old_one_until_then() {
    let mut lcd = oled();
    let mut old = speckles(128, 64, 9);
    lcd.write("image", ppm(&old));
    let mut stream = Stream::open(&mut lcd);
    let forms = ["pnmtopng", "ppmtopgm | pgmtopbm -threshold", "cat", "camera", "pnmtopng"];
    for ((seed, form), cut) in forms.into_iter().enumerate().zip([1, 1, 4099, 3, 50]) {
        let new = speckles(128, 64, seed);
        let file =
            if form == "camera" { with_exif(&jpeg(&new), 1) } else { tool(form, &ppm(&new)) };
        let (last, start) = file.split_last().unwrap();
        start.chunks(cut).for_each(|piece| stream.write(&mut lcd, piece).unwrap());
        assert!(glass(&mut lcd) == old, "{form}");
        stream.write(&mut lcd, &[*last]).unwrap();
        assert!(glass(&mut lcd) == new, "{form}");
        old = new;
    }
    lcd.close(stream.id);
    assert!(glass(&mut lcd) == old && lcd.read("errors").is_empty());
}

#[test]
fn what_a_camera_adds_after_a_photo_is_passed_over() {
    let mut lcd = oled();
    let [first, depth, second] = [0, 1, 2].map(|seed| speckles(128, 64, seed));
    let depth = jpeg(&depth);
    let mut list = b"MPF\0MM\0\x2a\0\0\0\x08\0\x01\xb0\x02\0\x07\0\0\0\x20\0\0\0\x1a".to_vec();
    list.extend(
        [0; 4 + 16 + 4].into_iter().chain((depth.len() as u32).to_be_bytes()).chain([0; 8]),
    );
    let video = b"\0\0\0\x18ftypmp42 \xff\xd8\xff\x01 P6 1 1 \xff\xd9 SEFT";
    let photo = [&with_segment(&jpeg(&first), 0xe2, &list)[..], &depth, video].concat();
    for cut in [1, 7, photo.len()] {
        let mut stream = Stream::open(&mut lcd);
        photo.chunks(cut).for_each(|piece| stream.write(&mut lcd, piece).unwrap());
        assert!(glass(&mut lcd) == first, "in pieces of {cut}");
        stream.write(&mut lcd, &jpeg(&second)).unwrap();
        assert!(glass(&mut lcd) == second, "in pieces of {cut}");
        lcd.close(stream.id);
    }
    assert_eq!(lcd.read("errors"), "");
}

#[test]
fn a_stream_goes_on_after_a_refusal() {
    let mut lcd = oled();
    let frames = [0, 1, 2].map(|seed| speckles(128, 64, seed));
    let mut stream = Stream::open(&mut lcd);
    stream.write(&mut lcd, &[ppm(&frames[0]), ppm(&frames[1])].concat()).unwrap();
    assert_eq!(stream.write(&mut lcd, b"no picture at all"), Err(libc::EINVAL));
    assert!(glass(&mut lcd) == frames[1]);
    stream.write(&mut lcd, &ppm(&frames[2])).unwrap();
    assert!(glass(&mut lcd) == frames[2]);
}

#[test]
fn a_film_faster_than_the_wire_never_waits_and_is_at_most_two_frames_behind() {
    let mut lcd = oled();
    let noise = |seed: usize| {
        draw(128, 64, |x, y| {
            lit(((x + 131 * y + 9001 * seed).pow(2) / 97).count_ones().is_multiple_of(2))
        })
    };
    lcd.settle();
    let time_to_show = |lcd: &mut Lcd, frame: &Pixels| -> Duration {
        let start = lcd.now();
        lcd.write("image", ppm(frame));
        assert_eq!(lcd.now(), start);
        lcd.pass_until(|lcd| lcd.display().rgb().as_ref() == Some(frame));
        lcd.now() - start
    };
    let one_frame = time_to_show(&mut lcd, &noise(100));
    let mut stream = Stream::open(&mut lcd);
    for seed in 0..30 {
        let start = lcd.now();
        stream.write(&mut lcd, &ppm(&noise(seed))).unwrap();
        assert_eq!(lcd.now(), start);
        lcd.pass(ms(2));
    }
    assert!(time_to_show(&mut lcd, &noise(99)) <= 2 * one_frame);
}

/// Starts a write, and leaves its decoding to the caller.
fn begin(lcd: &mut Lcd, file: &[u8]) -> (support::Ticket, impl FnOnce(&mut Lcd) + use<>) {
    let id = lcd.open("image", O_WRONLY).unwrap();
    let (ticket, decoding) = lcd.call(|core| match core.write(id, 0, file).unwrap().outcome() {
        Outcome::Pending(ticket) => (ticket, core.take_decodings().pop().unwrap()),
        Outcome::Done(_) => panic!("it did not wait"),
    });
    (ticket, |lcd: &mut Lcd| lcd.call(|core| core.end_decoding(decoding.run())).unwrap())
}

#[test]
fn a_slow_photo_holds_up_nobody_and_undoes_no_later_write() {
    let mut lcd = oled();
    let photo = tool("pbmmake -white 2000 1100", b"");
    let later = speckles(128, 64, 0);
    for (file, wanted) in [(ppm(&later), later), (Vec::new(), draw(128, 64, |_, _| BLACK))] {
        let (ticket, decode) = begin(&mut lcd, &photo);
        lcd.write("image", file);
        assert!(glass(&mut lcd) == wanted && lcd.result(ticket).is_none());
        decode(&mut lcd);
        assert!(glass(&mut lcd) == wanted && lcd.result(ticket) == Some(Ok(Vec::new())));
    }
}

#[test]
fn a_signal_ends_the_wait_but_not_the_picture() {
    let mut lcd = oled();
    let picture = speckles(128, 64, 0);
    let (ticket, decode) = begin(&mut lcd, &ppm(&picture));
    lcd.call(|core| core.interrupt(ticket));
    assert_eq!(lcd.result(ticket), Some(Ok(Vec::new())));
    decode(&mut lcd);
    assert!(glass(&mut lcd) == picture);
}
