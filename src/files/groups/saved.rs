//! `saved/` and `baud`: all that writes the display's non-volatile memory.

use super::key_map;
use super::keypad::debounce_steps;
use super::text;
use crate::device::{BootState, Code, Job, SLOTS, Saved};
use crate::driver::{self, JobId};
use crate::files::change::{Change, Facts};
use crate::files::refusal::{Refusal, Result, quoted};
use crate::files::tree::node::Node;
use crate::files::values;
use crate::files::values::document::{Document, Progress};
use crate::files::values::picture;
use crate::panel::{Panel, lay_out};
use crate::raster;
use crate::screen::{Glyphs, Picture, Wrap, decode, numbered, slot_number};

const KEYS: usize = 25;
const CUSTOMER_DATA: usize = 16;

/// Gives the job to wait for, unless the display has this value already.
pub fn save(panel: &mut Panel, saved: Saved) -> Result<Option<JobId>> {
    let (job, info) = (Job::Save(saved.clone()), panel.connection.driver().info());
    let is_there = match &saved {
        Saved::SerialNumber(number) => info.serial_number == Some(*number),
        Saved::CustomerData(data) => {
            info.customer_data == *data && !panel.saves.has_saved_like(&job)
        }
        _ => false,
    };
    if is_there {
        return Ok(None);
    }
    let job = panel.save(job)?;
    // Saving these also sets the live value on the display. So the value that the live file reads
    // is sent after the save, even if it is only the default.
    match saved {
        Saved::Contrast(_) => panel.levels.enforce_contrast(),
        Saved::Brightness(_) => panel.levels.enforce_brightness(),
        Saved::Backlight(_) => panel.levels.enforce_backlight(),
        Saved::Debounce(_) => panel.keypad.debounce = Some(debounce_steps(panel)?),
        _ => {}
    }
    Ok(job)
}

pub fn baud(panel: &Panel, _: Node) -> String {
    if !panel.capabilities().transport.is_line() {
        "0".to_owned()
    } else {
        panel.connection.driver().baud().to_string()
    }
}

pub fn change_speed(panel: &mut Panel, baud: u32) -> Result<Option<JobId>> {
    let is_at_speed = panel.capabilities().transport.is_line()
        && panel.connection.driver().is_surely_at(baud)
        && !panel.saves.has_saved_like(&Job::Speed(baud));
    if is_at_speed { Ok(None) } else { Ok(panel.save(Job::Speed(baud))?) }
}

/// A display knows nothing of words, so `words` saves "on".
pub fn parse_wrap(value: &str) -> Result<Saved> {
    Ok(Saved::Wrap(text::parse_wrap(value)? != Wrap::Off))
}

pub fn parse_i2c_address(value: &str) -> Result<Saved> {
    let address = values::whole(
        value,
        0x08..=0x77,
        "a 7-bit address from 0x08 to 0x77; the manuals' 0x50 is 0x28",
    )?;
    Ok(Saved::I2cAddress(address as u8))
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

pub fn parse_serial_number(value: &str) -> Result<Saved> {
    let number = confirmed(value, "a serial number can be set only once")?;
    Ok(Saved::SerialNumber(values::whole(number, 0..=0xfffe, "0 to 0xfffe")? as u16))
}

pub fn parse_lock(value: &str) -> Result<Saved> {
    const BITS: u8 = 8 | 16 | 64 | 128;
    let level =
        values::byte(confirmed(value, "a lock can make the display ignore text and commands")?)?;
    if level & !BITS != 0 {
        return Err(values::out_of_range(
            &level.to_string(),
            "a sum of 8, 16, 64 and 128, or 0 to unlock",
        ));
    }
    Ok(Saved::Lock(level))
}

pub fn customer_data(panel: &Panel, _: Node) -> String {
    let data = panel.connection.driver().info().customer_data;
    let end =
        data.iter().rposition(|byte| !matches!(byte, 0 | b' ' | 0xff)).map_or(0, |last| last + 1);
    decode(&data[..end]).replace(char::is_control, "?")
}

pub fn parse_customer_data(value: &str) -> Result<Saved> {
    if value.len() > CUSTOMER_DATA || value.contains(char::is_control) {
        return Err(Refusal::invalid(format!(
            "{} does not fit; write up to {CUSTOMER_DATA} bytes of text",
            quoted(value)
        )));
    }
    let mut data = value.as_bytes().to_vec();
    data.resize(CUSTOMER_DATA, b' ');
    Ok(Saved::CustomerData(data))
}

pub fn parse_splash(document: Document, facts: Facts) -> Result<Option<Change>> {
    let size = facts.display.size;
    let text = document.lines();
    let surface = lay_out(
        text.as_bytes(),
        size.columns.into(),
        usize::from(size.rows) * 2,
        &Glyphs::new(facts.display.has_kana()),
        facts.now,
    );
    if surface.shown().skip(size.cells()).any(|c| c != ' ') {
        return Err(Refusal::invalid(format!(
            "this does not fit; write up to {} rows of {}",
            size.rows, size.columns
        )));
    }
    let text = surface.shown().take(size.cells()).collect();
    Ok((document.progress == Progress::Closed).then_some(Change::SaveSplash(text)))
}

/// At power-up there is only the ROM, and what has been saved in the slots.
pub fn splash(panel: &Panel, text: &[char]) -> Result<Saved> {
    let rom = panel.capabilities().rom().ok_or(Refusal::quiet(libc::ENOTSUP))?;
    let code = |&c: &char| slot_number(c).map_or_else(|| driver::plain(c, rom), Code::slot);
    let cells = text.iter().map(code).collect();
    if !panel.capabilities().saves_whole_state {
        return Ok(Saved::Splash(cells));
    }
    let picture = |slot: usize| {
        let c = numbered(slot);
        let picture = panel.screens.glyphs().get(c).unwrap_or(Picture::BLANK);
        let bitmap = raster::bitmap(c, picture, panel.capabilities().is_gapless());
        text.contains(&c).then_some((slot as u8, bitmap))
    };
    let pictures = (0..SLOTS).filter_map(picture).collect();
    Ok(Saved::BootState(BootState { cells, pictures, settings: panel.boot_settings() }))
}

pub fn parse_picture(document: Document, facts: Facts) -> Result<Option<Change>> {
    let (bank, slot) = ((facts.index / 8) as u8, (facts.index % 8) as u8);
    let picture = picture::parse(document)?;
    Ok(picture.map(|picture| Change::Save(Saved::Picture { bank, slot, picture })))
}

pub fn parse_key_codes(document: Document, _: Facts) -> Result<Option<Change>> {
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
    Ok(is_closed.then_some(Change::Save(Saved::KeyCodes(codes))))
}
