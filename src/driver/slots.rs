//! Sharing the eight slots among whatever pictures the glass needs.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::scrolling::{Budget, Demand, Places};
use crate::device::{Code, Operation, Rom, SLOTS};
use crate::raster::{Bitmap, bitmap};
use crate::screen::{Cell, Glyphs, Picture, View, font, slot_number};

/// Users' own pictures rank above the font's, whose `loss` is always lower than these.
const NUMBERED_RANK: u8 = 255;
const NAMED_RANK: u8 = 254;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Content {
    Picture(Bitmap),
    /// This slot's picture from one of the display's banks, which cannot be read.
    Bank(u8),
}

#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    holds: Option<Content>,
    wanted: Option<Content>,
    /// What it holds is to be sent again.
    is_stale: bool,
    /// The last frame that wanted it.
    last_used: u64,
}

/// What a cell is to show, and what it can show until its slot is ready.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Target {
    pub code: Code,
    pub stand_in: Code,
}

#[derive(Clone, Copy)]
enum Look {
    Ready(Code),
    Drawn { picture: Bitmap, rank: u8 },
    Missing,
}

struct Need {
    picture: Bitmap,
    rank: u8,
    places: Places,
}

fn in_rom(c: char, rom: &Rom) -> Option<Code> {
    rom.code(c).or_else(|| rom.code(font::twin(c)?))
}

/// The nearest that the ROM has.
pub fn plain(c: char, rom: &Rom) -> Code {
    if slot_number(c).is_some() {
        return Code::BLANK;
    }
    let nearest = || font::fallbacks(c).into_iter().find_map(|c| in_rom(c, rom));
    in_rom(c, rom).or_else(nearest).unwrap_or(Code::UNKNOWN)
}

fn look(c: char, glyphs: &Glyphs, rom: &Rom, is_gapless: bool) -> Look {
    let drawn = |picture, rank| match picture {
        Picture::BLANK => Look::Ready(Code::BLANK),
        picture => Look::Drawn { picture: bitmap(c, picture, is_gapless), rank },
    };
    match (glyphs.get(c), slot_number(c)) {
        (Some(picture), Some(_)) => drawn(picture, NUMBERED_RANK),
        (Some(picture), None) => drawn(picture, NAMED_RANK),
        (None, Some(slot)) => Look::Ready(glyphs.bank().map_or(Code::BLANK, |_| Code::slot(slot))),
        (None, None) => match in_rom(c, rom) {
            Some(code) => Look::Ready(code),
            None => font::picture(c).map_or(Look::Missing, |picture| drawn(picture, font::loss(c))),
        },
    }
}

#[derive(Clone, Debug)]
pub struct Slots {
    rom: &'static Rom,
    is_gapless: bool,
    slots: [Slot; SLOTS],
    frames: u64,
    /// While rows scroll, the pictures that get a slot whenever they show.
    admitted: Vec<Bitmap>,
}

impl Slots {
    pub fn new(rom: &'static Rom, is_gapless: bool) -> Slots {
        Slots { rom, is_gapless, slots: Default::default(), frames: 0, admitted: Vec::new() }
    }

    /// Chooses the pictures for a frame and a slot for each. `glass` is what the cells hold now.
    pub fn assign(&mut self, view: &View, glyphs: &Glyphs, glass: &[Code]) -> Vec<Target> {
        let (rom, cells) = (self.rom, &view.cells);
        let mut looks: Vec<Look> =
            cells.iter().map(|c| look(c.character, glyphs, rom, self.is_gapless)).collect();
        let lasting = self.hold_steady(view, glyphs, &mut looks);
        let lasts = |look: &Look| match (look, &lasting) {
            (Look::Drawn { picture, .. }, Some(lasting)) => lasting.contains(picture),
            _ => true,
        };
        self.frames += 1;
        match glyphs.bank() {
            Some(bank) => {
                self.slots.iter_mut().for_each(|slot| slot.wanted = Some(Content::Bank(bank)))
            }
            None => self.place(&self.choose(&looks), &looks, glass),
        }
        let available = |look: Look| match look {
            Look::Ready(code) => Some(code),
            Look::Drawn { picture, .. } => self.wanting(picture).map(Code::slot),
            Look::Missing => None,
        };
        let target = |(cell, &own): (&Cell, &Look)| {
            let nearest = || {
                font::fallbacks(cell.character)
                    .into_iter()
                    .map(|c| look(c, glyphs, rom, self.is_gapless))
                    .filter(lasts)
                    .find_map(available)
            };
            let code = available(own)
                .or_else(|| in_rom(cell.character, rom))
                .or_else(nearest)
                .unwrap_or(Code::UNKNOWN);
            Target {
                code,
                stand_in: if code.as_slot().is_some() { plain(cell.character, rom) } else { code },
            }
        };
        cells.iter().zip(&looks).map(target).collect()
    }

    /// Has each character keep one shape while rows scroll: a picture that would lose its slot
    /// somewhere on the way is never drawn. Returns the pictures that stay on the glass, since only
    /// they make steady stand-ins, or None if nothing scrolls.
    fn hold_steady(
        &mut self,
        view: &View,
        glyphs: &Glyphs,
        looks: &mut [Look],
    ) -> Option<Vec<Bitmap>> {
        if view.scrolling.is_empty() {
            self.admitted.clear();
            return None;
        }
        let mut needs = self.needs_on_the_way(view, glyphs, looks);
        let is_new = |picture| (!self.admitted.contains(&picture), self.wanting(picture).is_none());
        needs.sort_by_cached_key(|need| (Reverse(need.rank), is_new(need.picture)));
        let lines = view.scrolling.iter().map(|(row, line)| Demand::new(line.len(), row.len()));
        let mut budget = Budget::new(lines.collect());
        needs.retain(|need| budget.admit(&need.places));
        self.admitted = needs.iter().map(|need| need.picture).collect();
        for look in looks {
            if matches!(look, Look::Drawn { picture, .. } if !self.admitted.contains(picture)) {
                *look = Look::Missing;
            }
        }
        needs.retain(|need| matches!(need.places, Places::Still));
        Some(needs.iter().map(|need| need.picture).collect())
    }

    /// The pictures of the rows that stand still, and then those of the whole lines that scroll.
    fn needs_on_the_way(&self, view: &View, glyphs: &Glyphs, looks: &[Look]) -> Vec<Need> {
        let mut needs: Vec<Need> = Vec::new();
        let mut note = |look, places| {
            let Look::Drawn { picture, rank } = look else { return None };
            let index =
                needs.iter().position(|need| need.picture == picture).unwrap_or_else(|| {
                    needs.push(Need { picture, rank, places });
                    needs.len() - 1
                });
            needs[index].rank = needs[index].rank.max(rank);
            Some(index)
        };
        for (cell, &look) in looks.iter().enumerate() {
            if !view.scrolling.iter().any(|(row, _)| row.contains(&cell)) {
                note(look, Places::Still);
            }
        }
        let (mut known, mut found) = (BTreeMap::new(), Vec::new());
        for (line, (_, text)) in view.scrolling.iter().enumerate() {
            for (place, c) in text.iter().map(|cell| cell.character).enumerate() {
                let index = *known.entry(c).or_insert_with(|| {
                    let nowhere = Places::Scrolling(vec![Vec::new(); view.scrolling.len()]);
                    note(look(c, glyphs, self.rom, self.is_gapless), nowhere)
                });
                found.extend(index.map(|index| (index, line, place)));
            }
        }
        for (index, line, place) in found {
            if let Places::Scrolling(lines) = &mut needs[index].places {
                lines[line].push(place);
            }
        }
        needs
    }

    fn wanting(&self, picture: Bitmap) -> Option<usize> {
        self.slots.iter().position(|slot| slot.wanted == Some(Content::Picture(picture)))
    }

    /// The eight that would be missed most. Among equals, those of the last frame stay, and then
    /// the first in reading order.
    fn choose(&self, looks: &[Look]) -> Vec<Bitmap> {
        let mut needs: Vec<(Bitmap, u8)> = Vec::new();
        for look in looks {
            if let Look::Drawn { picture, rank } = *look {
                match needs.iter_mut().find(|need| need.0 == picture) {
                    Some(need) => need.1 = need.1.max(rank),
                    None => needs.push((picture, rank)),
                }
            }
        }
        needs.sort_by_key(|&(picture, rank)| (Reverse(rank), self.wanting(picture).is_none()));
        needs.iter().take(SLOTS).map(|need| need.0).collect()
    }

    fn place(&mut self, pictures: &[Bitmap], looks: &[Look], glass: &[Code]) {
        for slot in &mut self.slots {
            slot.wanted =
                slot.holds.filter(|held| pictures.iter().any(|&p| *held == Content::Picture(p)));
        }
        for &picture in pictures {
            if self.wanting(picture).is_some() {
                continue;
            }
            // A slot that shows nowhere is taken first, and of those the longest unused.
            let trouble = |&slot: &usize| {
                let mut showing =
                    glass.iter().zip(looks).filter(|(code, _)| code.as_slot() == Some(slot));
                let shows = showing.clone().next().is_some();
                let in_the_way = showing.any(
                    |(_, look)| !matches!(look, Look::Drawn { picture: p, .. } if *p == picture),
                );
                (in_the_way, shows, self.slots[slot].last_used)
            };
            if let Some(free) =
                (0..SLOTS).filter(|&slot| self.slots[slot].wanted.is_none()).min_by_key(trouble)
            {
                self.slots[free].wanted = Some(Content::Picture(picture));
            }
        }
        for slot in self.slots.iter_mut().filter(|slot| slot.wanted.is_some()) {
            slot.last_used = self.frames;
        }
    }

    /// Whether this code is of a slot that is about to hold something else.
    pub fn is_changing(&self, code: Code) -> bool {
        code.as_slot()
            .map(|slot| self.slots[slot])
            .is_some_and(|slot| slot.wanted.is_some() && slot.wanted != slot.holds)
    }

    /// The operations still to be sent, each with the slots that it redefines.
    pub fn pending(&self) -> impl Iterator<Item = (Operation, std::ops::Range<usize>)> {
        self.slots
            .iter()
            .enumerate()
            .filter(|(_, slot)| slot.is_stale || slot.wanted != slot.holds)
            .filter_map(|(index, slot)| match slot.wanted? {
                Content::Picture(picture) => Some((
                    Operation::Define { slot: index as u8, bitmap: picture },
                    index..index + 1,
                )),
                Content::Bank(bank) => Some((Operation::LoadBank(bank), 0..SLOTS)),
            })
    }

    pub fn record(&mut self, slots: std::ops::Range<usize>) {
        for slot in self.slots.iter_mut().take(slots.end).skip(slots.start) {
            slot.holds = slot.wanted;
            slot.is_stale = false;
        }
    }

    /// Has every picture sent again before it is relied on.
    pub fn send_again(&mut self) {
        self.slots.iter_mut().for_each(|slot| slot.is_stale = true);
    }

    /// The pixels that a code will show. None for a bank's picture.
    pub fn picture(&self, code: Code) -> Option<Bitmap> {
        match code.as_slot().map(|slot| self.slots[slot].wanted) {
            Some(Some(Content::Picture(picture))) => Some(picture),
            Some(_) => None,
            None => font::picture(self.rom.character(code)).map(Bitmap::apart),
        }
    }
}
