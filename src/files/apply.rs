//! Gives each change to the part of the panel that it names.

use super::change::{Change, Request, ScreenChange};
use super::groups::{draw, key_map, saved, screens, text};
use super::refusal::Result;
use crate::driver::JobId;
use crate::panel::{Panel, Requester, Screens};

impl Change {
    /// Gives the job that the write must wait for, if any.
    pub fn apply(self, panel: &mut Panel, request: Request) -> Result<Option<JobId>> {
        let Request { node, user, now, number, is_late } = request;
        let requester = Requester { user, can_wait: !is_late };
        match self {
            Change::Screen(change) => change.apply(&mut panel.screens, request)?,
            Change::NamedImage(image) => {
                if let Some(name) = panel.image_names.name(node.index) {
                    panel.screens.name_image(name, image, user);
                }
            }
            Change::Level(change) => panel.levels.change(change, &mut panel.saves, user, now)?,
            Change::Output(timed) => panel.outputs_mut().set(node.index as u8, timed, requester)?,
            Change::Pins(pins) => panel.outputs_mut().set_pins(pins, requester)?,
            Change::Led(percents) => panel.set_led(node.index as u8, percents, requester)?,
            Change::Repeat(on) => panel.keypad.set_repeats(on, user),
            Change::Paging(on) => panel.keypad.pages = on,
            Change::Debounce(steps) => panel.keypad.debounce = Some(steps),
            Change::ClearKeys(true) => panel.clear_keys(requester)?,
            Change::ClearKeys(false) => {}
            Change::Press(word) => panel.tap(key_map::key_to_press(panel, &word)?)?,
            Change::KeyNames { names, adds } => panel.key_names.change(user, |all| {
                if !adds {
                    all.clear(number);
                }
                names.iter().for_each(|(key, name)| all.set(*key, name.clone(), number));
            }),
            Change::Save(value) => return saved::save(panel, value),
            Change::SaveSplash(text) => return saved::save(panel, saved::splash(panel, &text)?),
            Change::Speed(baud) => return saved::change_speed(panel, baud),
        }
        Ok(None)
    }
}

impl ScreenChange {
    pub fn apply(self, screens: &mut Screens, request: Request) -> Result<()> {
        let Request { node, user, now, .. } = request;
        let (id, surface) = (node.screen_id(), node.surface());
        match self {
            ScreenChange::Row(line) => screens.edit(surface, |surface, glyphs| {
                text::set_row(surface, node, &line, glyphs, now);
            })?,
            ScreenChange::Draw { drawing, is_gapless } => {
                draw::check_room(screens.surface(surface)?.frame(), &drawing, now)?;
                screens.edit(surface, |surface, _| {
                    surface.edit(now, |frame| drawing.paint(frame, is_gapless, now));
                })?;
            }
            ScreenChange::Image(image) => screens.set_image(id, image, now)?,
            ScreenChange::Cursor(to) => screens.edit(surface, |it, _| text::move_cursor(it, to))?,
            ScreenChange::CursorStyle(style) => {
                screens.edit(surface, |it, _| it.cursor_style = style)?;
            }
            ScreenChange::Wrap(wrap) => screens.edit(surface, |it, _| it.wrap = wrap)?,
            ScreenChange::Autoscroll(on) => screens.edit(surface, |it, _| it.autoscroll = on)?,
            ScreenChange::Priority(priority) => screens.set_priority(id, priority, user)?,
            ScreenChange::Duration(time) => screens.get_mut(id)?.duration = time,
            ScreenChange::Expire(time) => screens.get_mut(id)?.expire = time,
            ScreenChange::Knob(names) => screens.get_mut(id)?.knob = names,
            ScreenChange::LongEnter(on) => screens.get_mut(id)?.long_enter = on,
            ScreenChange::Show(name) => screens::show(screens, &name, now)?,
            ScreenChange::AlertTime(time) => screens.set_alert_time(time),
            ScreenChange::MarqueeStep(step) => screens.set_marquee_step(step),
            ScreenChange::Define(picture) => screens.define(node.character(), picture, user)?,
            ScreenChange::Undefine => screens.undefine(node.character(), user),
            ScreenChange::Bank(bank) => screens.load_bank(bank, user),
        }
        Ok(())
    }
}
