//! `saved/` and `baud`: all that writes the display's non-volatile memory.

use super::key_map;
use super::keypad::{debounce_steps, parse_debounce};
use super::text::{CURSOR_STYLES, parse_wrap};
use crate::device::{BootState, Code, Job, SLOTS, Saved, Transport};
use crate::driver;
use crate::files::refusal::{Refusal, Result, quoted};
use crate::files::request::{Document, Effect, Parsed, Progress, Request};
use crate::files::tree::node::Node;
use crate::files::values;
use crate::files::values::picture;
use crate::panel::{Panel, lay_out};
use crate::screen::{Glyphs, Picture, Wrap, decode, numbered, slot_number};

const KEYS: usize = 25;
const CUSTOMER_DATA: usize = 16;

fn start(panel: &mut Panel, job: Job) -> Result<Effect> {
    Ok(panel.save(job)?.map_or(Effect::Done, Effect::Awaits))
}

fn save(panel: &mut Panel, saved: Saved) -> Result<Effect> {
    start(panel, Job::Save(saved))
}

/// Saves a document once it is whole. Until then it only checks that a save could start, since a
/// write can report a failure and a close cannot.
fn save_document(panel: &mut Panel, saved: Option<Saved>) -> Result<Parsed> {
    panel.connection.free_session()?;
    let Some(saved) = saved else {
        panel.saves.check_quota(panel.now())?;
        return Ok(Parsed::NeedsMore);
    };
    save(panel, saved).map(Parsed::Used)
}

pub fn baud(panel: &Panel, _: Node) -> String {
    if panel.capabilities().transport == Transport::I2c {
        "0".to_owned()
    } else {
        panel.connection.driver().baud().to_string()
    }
}

pub fn set_baud(panel: &mut Panel, _: Request, value: &str) -> Result<Effect> {
    let baud = values::baud(value)?;
    let is_at_speed = panel.capabilities().transport != Transport::I2c
        && panel.connection.driver().is_surely_at(baud)
        && !panel.saves.has_saved_like(&Job::Speed(baud));
    if is_at_speed { Ok(Effect::Done) } else { start(panel, Job::Speed(baud)) }
}

// Saving the next four also sets the live value on the display. So the value that the live file
// reads is sent after the save, even if it is only the default.

pub fn contrast(panel: &mut Panel, _: Request, value: &str) -> Result<Effect> {
    let effect = save(panel, Saved::Contrast(values::level(value)?))?;
    panel.levels.enforce_contrast();
    Ok(effect)
}

pub fn brightness(panel: &mut Panel, _: Request, value: &str) -> Result<Effect> {
    let effect = save(panel, Saved::Brightness(values::level(value)?))?;
    panel.levels.enforce_brightness();
    Ok(effect)
}

pub fn backlight(panel: &mut Panel, _: Request, value: &str) -> Result<Effect> {
    let effect = save(panel, Saved::Backlight(values::switch(value)?))?;
    panel.levels.enforce_backlight();
    Ok(effect)
}

pub fn debounce(panel: &mut Panel, _: Request, value: &str) -> Result<Effect> {
    let effect = save(panel, Saved::Debounce(parse_debounce(panel, value)?))?;
    panel.keypad.set_debounce(debounce_steps(panel)?);
    Ok(effect)
}

pub fn cursor_style(panel: &mut Panel, _: Request, value: &str) -> Result<Effect> {
    save(panel, Saved::Cursor(values::word(value, &CURSOR_STYLES)?))
}

/// A display knows nothing of words, so `words` saves "on".
pub fn wrap(panel: &mut Panel, _: Request, value: &str) -> Result<Effect> {
    save(panel, Saved::Wrap(parse_wrap(value)? != Wrap::Off))
}

pub fn autoscroll(panel: &mut Panel, _: Request, value: &str) -> Result<Effect> {
    save(panel, Saved::Autoscroll(values::switch(value)?))
}

pub fn repeat(panel: &mut Panel, _: Request, value: &str) -> Result<Effect> {
    save(panel, Saved::KeyRepeat(values::switch(value)?))
}

pub fn auto_transmit(panel: &mut Panel, _: Request, value: &str) -> Result<Effect> {
    save(panel, Saved::AutoTransmit(values::switch(value)?))
}

pub fn output(panel: &mut Panel, request: Request, value: &str) -> Result<Effect> {
    save(panel, Saved::Output { number: request.node.index as u8, on: values::switch(value)? })
}

pub fn i2c_address(panel: &mut Panel, _: Request, value: &str) -> Result<Effect> {
    let address = values::whole(
        value,
        0x08..=0x77,
        "a 7-bit address from 0x08 to 0x77; the manuals' 0x50 is 0x28",
    )?;
    save(panel, Saved::I2cAddress(address as u8))
}

/// The value before the word `confirm`.
fn confirmed<'a>(value: &'a str, danger: &str) -> Result<&'a str> {
    match value.rsplit_once(char::is_whitespace) {
        Some((value, word)) if word.eq_ignore_ascii_case("confirm") => Ok(value),
        _ => Err(Refusal::invalid(format!(
            "{danger}; if you mean it, write the word confirm after the value"
        ))),
    }
}

pub fn serial_number(panel: &mut Panel, _: Request, value: &str) -> Result<Effect> {
    let number = confirmed(value, "a serial number can be set only once")?;
    let number = values::whole(number, 0..=0xfffe, "0 to 0xfffe")? as u16;
    let is_set = panel.connection.driver().facts().serial_number == Some(number);
    if is_set { Ok(Effect::Done) } else { save(panel, Saved::SerialNumber(number)) }
}

pub fn lock(panel: &mut Panel, _: Request, value: &str) -> Result<Effect> {
    const BITS: u8 = 8 | 16 | 64 | 128;
    let level =
        values::byte(confirmed(value, "a lock can make the display ignore text and commands")?)?;
    if level & !BITS != 0 {
        return Err(values::out_of_range(
            &level.to_string(),
            "a sum of 8, 16, 64 and 128, or 0 to unlock",
        ));
    }
    save(panel, Saved::Lock(level))
}

pub fn customer_data(panel: &Panel, _: Node) -> String {
    let data = panel.connection.driver().facts().customer_data;
    let end =
        data.iter().rposition(|byte| !matches!(byte, 0 | b' ' | 0xff)).map_or(0, |last| last + 1);
    decode(&data[..end]).replace(char::is_control, "?")
}

pub fn set_customer_data(panel: &mut Panel, _: Request, value: &str) -> Result<Effect> {
    if value.len() > CUSTOMER_DATA || value.contains(char::is_control) {
        return Err(Refusal::invalid(format!(
            "{} does not fit; write up to {CUSTOMER_DATA} bytes of text",
            quoted(value)
        )));
    }
    let mut data = value.as_bytes().to_vec();
    data.resize(CUSTOMER_DATA, b' ');
    let is_known = panel.connection.driver().facts().customer_data == data;
    let job = Job::Save(Saved::CustomerData(data));
    if is_known && !panel.saves.has_saved_like(&job) { Ok(Effect::Done) } else { start(panel, job) }
}

pub fn splash(panel: &mut Panel, _: Request, document: Document) -> Result<Parsed> {
    let size = panel.capabilities().size;
    let rom = panel.capabilities().rom.ok_or(Refusal::quiet(libc::ENOTSUP))?;
    let text = document.lines();
    let surface = lay_out(
        text.as_bytes(),
        size.columns.into(),
        usize::from(size.rows) * 2,
        &Glyphs::new(panel.capabilities().has_kana()),
        panel.now(),
    );
    if surface.shown().skip(size.cells()).any(|c| c != ' ') {
        return Err(Refusal::invalid(format!(
            "this does not fit; write up to {} rows of {}",
            size.rows, size.columns
        )));
    }
    if document.progress == Progress::Open {
        return save_document(panel, None);
    }
    // At power-up there is only the ROM, and what has been saved in the slots.
    let text: Vec<char> = surface.shown().take(size.cells()).collect();
    let code = |&c: &char| slot_number(c).map_or_else(|| driver::plain(c, rom), Code::slot);
    let cells = text.iter().map(code).collect();
    if !panel.capabilities().saves_whole_state {
        return save_document(panel, Some(Saved::Splash(cells)));
    }
    let picture = |slot: usize| {
        let c = numbered(slot);
        let picture = panel.screens.glyphs().get(c).unwrap_or(Picture::BLANK);
        let bitmap = driver::bitmap(c, picture, panel.capabilities().is_gapless);
        text.contains(&c).then_some((slot as u8, bitmap))
    };
    let pictures = (0..SLOTS).filter_map(picture).collect();
    let state = BootState { cells, pictures, settings: panel.boot_settings() };
    save_document(panel, Some(Saved::BootState(state)))
}

pub fn picture(panel: &mut Panel, request: Request, document: Document) -> Result<Parsed> {
    let (bank, slot) = ((request.node.index / 8) as u8, (request.node.index % 8) as u8);
    let picture = picture::parse(document)?;
    save_document(panel, picture.map(|picture| Saved::Picture { bank, slot, picture }))
}

pub fn key_codes(panel: &mut Panel, _: Request, document: Document) -> Result<Parsed> {
    // Bit 7 says that more keys are waiting, and 0 that none is. Here `a` is not `A`.
    let code = |item: &str| match *item.as_bytes() {
        [letter] if letter.is_ascii_alphabetic() => Ok(letter),
        _ => Some(key_map::code(item)?)
            .filter(|code| (1..0x7e).contains(code))
            .ok_or_else(|| values::out_of_range(item, "0x01 to 0x7d")),
    };
    let codes = values::items(&document.lines()).map(code).collect::<Result<Vec<u8>>>()?;
    let is_closed = document.progress == Progress::Closed;
    if codes.len() > KEYS * 2 || (is_closed && ![KEYS, KEYS * 2].contains(&codes.len())) {
        return Err(Refusal::invalid(format!(
            "these are {} codes; write 25 for presses, and optionally 25 for releases",
            codes.len()
        )));
    }
    save_document(panel, is_closed.then_some(Saved::KeyCodes(codes)))
}
