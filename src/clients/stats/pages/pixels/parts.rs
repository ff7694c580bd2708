//! What the pages of pixels are made of.
//!
//! A number stands on the right of a box that its widest form fills, and its unit beside it, so
//! that neither moves as digits come and go.

use super::sheet::{Edge, Ink, Sheet, Text};
use super::typeface::Type;
use crate::clients::stats::area::Area;
use crate::clients::stats::pages::words::literal;

const WIDEST_DETAIL: &str = "999G of 999G";

/// A number of the machine's.
#[derive(Clone)]
pub struct Amount {
    pub caption: String,
    /// What goes between its braces.
    pub field: String,
    pub color: &'static str,
    /// The widest number and unit that it gives.
    pub widest: (&'static str, &'static str),
    /// Words that say more. The first that fits shows.
    pub details: Vec<String>,
}

/// The type of a number and of its unit, and their widths.
#[derive(Clone, Copy)]
pub struct Setting {
    number: Type,
    unit: Type,
    number_width: i64,
    unit_width: i64,
    /// How far their boxes go below the baseline.
    below: i64,
}

impl Setting {
    fn space(&self) -> i64 {
        (self.number.em() / 14).max((self.number != Type::Dots).into())
    }

    pub fn width(&self) -> i64 {
        self.number_width + self.space() + self.unit_width
    }

    pub fn below(&self) -> i64 {
        self.below
    }

    fn height(&self) -> i64 {
        self.number.frame("0").above + self.below
    }
}

impl Sheet<'_> {
    /// The largest up to `em` in which each of the amounts fits a box.
    pub fn setting(&mut self, amounts: &[Amount], width: i64, height: i64, em: i64) -> Setting {
        let mut numbers: Vec<String> = amounts.iter().map(|it| it.widest.0.to_owned()).collect();
        numbers.extend(amounts.iter().map(|it| self.says(&format!("{{{}|number}}", it.field))));
        // The longest is the widest, since all digits are alike.
        let digits = |text: &&String| 2 * text.len() - text.matches(['.', '-']).count();
        let number = numbers.iter().max_by_key(digits).map_or("", String::as_str);
        let set = |size: Type| {
            let size = if self.is_smooth || size.em() < 18 { size } else { size.bold() };
            let least = self.body.em().min(size.em() * 3 / 5).max(self.ems(7).min(size.em() - 1));
            let unit = self.size((size.em() * 2 / 5).max(least));
            let units = || amounts.iter().map(|it| it.widest.1);
            let below =
                units().map(|it| unit.frame(it).below).fold(size.frame("0").below, i64::max);
            let unit_width = units().map(|it| unit.width(it)).max().unwrap_or(0);
            Setting { number: size, unit, number_width: size.width(number), unit_width, below }
        };
        set(self.largest(em, |size| {
            let setting = set(size);
            setting.width() <= width && setting.height() <= height
        }))
    }

    /// Takes the right of `span` for a number and its unit.
    pub fn amount(&mut self, span: &mut Area, baseline: i64, amount: &Amount, setting: Setting) {
        let field = &*amount.field;
        let unit = span.take_right(setting.unit_width, setting.space());
        let number = span.take_right(setting.number_width, self.gap / 2);
        let words = format!("{{{field}|number}}");
        let text = Text::new(&words, setting.number, Ink::PLAIN.warning(field));
        self.label_like(number, baseline, text.right(), "0");
        if !amount.widest.1.is_empty() {
            let words = format!("{{{field}|unit}}");
            self.label_like(
                unit,
                baseline,
                Text::new(&words, setting.unit, Ink::DIM),
                amount.widest.1,
            );
        }
    }

    /// The size of a page's heading.
    pub fn heading(&self) -> Type {
        let page = self.page();
        let is_roomy = page.width.min(page.height) >= self.ems(100);
        let size = if is_roomy { self.size(self.ems(13)) } else { self.body };
        if self.is_smooth { size.bold() } else { size }
    }

    /// The caption, with the details under it or beside it if `area` has room for them.
    fn captions(&mut self, mut area: Area, amount: &Amount, size: Type, edge: Edge) {
        let choices: Vec<&str> = amount.details.iter().map(String::as_str).collect();
        let step = self.caption.cap() + (size.em() * 2 / 5).max(3);
        let has_room = area.height >= size.cap() + step;
        let under = self.fitting(&choices, self.caption, area.width).filter(|_| has_room);
        let baseline = match (edge, under) {
            (Edge::Top, _) => area.y + size.cap(),
            (Edge::Bottom, None) => area.bottom(),
            (Edge::Bottom, Some(_)) => area.bottom() - step,
        };
        // A short word is better narrow than cut.
        let is_short = amount.caption.chars().count() <= 4;
        let room = if is_short { size.width(&amount.caption) } else { area.width };
        let caption = self.name(&amount.caption, size, room);
        let caption = Text::new(&caption, size, Ink::of(amount.color));
        let detail = |words| Text::new(words, self.caption, Ink::DIM);
        if let Some(under) = under.map(detail) {
            self.label(area, baseline, caption);
            return self.label(area, baseline + step, under);
        }
        let left = area.take_left(self.width(caption.words, size).min(area.width), self.ems(6));
        self.label(left, baseline, caption);
        let beside = self.fitting(&choices, self.caption, area.width - self.gap);
        if let Some(beside) = beside.filter(|_| edge == Edge::Bottom) {
            self.label(area, baseline, Text::new(beside, self.caption, Ink::DIM));
        }
    }

    /// Takes the top of `area`, up to `height`, for a page's large figure. Its caption stands
    /// beside it, or above it if that leaves it much larger.
    pub fn lead(&mut self, area: &mut Area, height: i64, amount: &Amount) {
        let one = std::slice::from_ref(amount);
        let fits = |size: &Type| size.width(&amount.caption) <= area.width / 2;
        let size = Some(self.heading()).filter(fits).unwrap_or(self.body);
        let has_details = !amount.details.is_empty() && area.width >= self.ems(120);
        let least = if has_details { self.caption.width("load 0.00") } else { 0 };
        let caption = size.width(&amount.caption).min(area.width * 3 / 5).max(least) + self.gap / 2;
        let beside = self.setting(one, area.width - caption, height, 2 * height);
        let over = size.cap() + self.gap * 2 / 3;
        let under = self.setting(one, area.width, height - over, 2 * height);
        let is_cut = size.width(&amount.caption) > area.width - beside.width() - self.gap / 2;
        if under.number.em() * 10 > beside.number.em() * if is_cut { 6 } else { 13 } {
            let top = area.take_top(size.cap(), over - size.cap());
            self.captions(top, amount, size, Edge::Top);
            let mut row = area.take_top(under.height(), self.gap * 2 / 3);
            let baseline = row.bottom() - under.below;
            return self.amount(&mut row, baseline, amount, under);
        }
        // Its box is higher than its digits, whose top should be level with the caption's.
        let rise = (beside.number.frame("0").above - beside.number.cap()).min(area.y);
        let mut row = area.take_top(beside.height() - rise, self.gap * 2 / 3);
        let baseline = row.bottom() - beside.below;
        self.amount(&mut row, baseline, amount, beside);
        let top = baseline - beside.number.cap();
        self.captions(Area { y: top, height: baseline - top, ..row }, amount, size, Edge::Top);
    }

    /// A large figure over its meter, which takes up some of the room that is left.
    pub fn lead_over_meter(&mut self, area: Area, amount: &Amount) {
        let mut area = area.middle(area.width * 3 / 4);
        let least = self.thin() * 3 / 2;
        let height = area.height - least - self.gap;
        self.lead(&mut area, height, amount);
        let meter = area.take_bottom((area.height - 1).clamp(least, self.em), 0);
        self.meter(meter, &amount.field, amount.color);
    }

    /// Whether a gauge in `area` would leave its number large enough.
    pub fn has_room_for_dial(&self, area: Area) -> bool {
        area.width.min(area.height * 8 / 7) >= self.ems(if self.is_smooth { 48 } else { 70 })
    }

    /// A gauge with the caption, the number and the unit inside, as large as fits.
    pub fn dial(&mut self, area: Area, amount: &Amount) {
        let side = area.width.min(area.height * 8 / 7);
        let across = |percent: i64| {
            let width = side * percent / 100;
            Area { x: area.x + (area.width - width) / 2, width, ..area.middle((side * 7 + 7) / 8) }
        };
        let (dial, field) = (across(100), &*amount.field);
        self.gauge(dial, field, amount.color);
        let size = self.largest(side, |size| size.width(amount.widest.0) <= across(66).width);
        let top = dial.y + side * 53 / 100 - size.cap() / 2;
        let small = self.size((side / 10).max(self.caption.em()));
        let caption = literal(&amount.caption);
        let caption = Text::new(&caption, small, Ink::of(amount.color));
        self.label(across(46), top - (side / 14).max(3), caption.centred());
        let words = format!("{{{field}|number}}");
        let number = Text::new(&words, size, Ink::PLAIN.warning(field));
        self.label_like(across(66), top + size.cap(), number.centred(), "0");
        let words = format!("{{{field}|unit}}");
        let unit = Text::new(&words, self.size(side / 8), Ink::DIM);
        let baseline = top + size.cap() + (side / 14).max(3) + unit.size.cap();
        self.label_like(across(36), baseline, unit.centred(), "%");
    }

    /// The height of a meter under a line of text.
    pub fn thin(&self) -> i64 {
        (self.em * 2 / 5).max(3) - i64::from(self.is_smooth && self.em == 10)
    }

    /// The least height of a row of `facts`, and the gap between two.
    pub fn fact_height(&self, has_meters: bool) -> (i64, i64) {
        let text = self.body.cap() + 1;
        if has_meters { (text + self.gap / 2 + self.thin(), self.gap) } else { (text, self.gap) }
    }

    /// A row for each, with the caption on the left and the number on the right.
    pub fn facts(&mut self, area: Area, amounts: &[Amount], has_meters: bool) {
        self.facts_of(area, amounts.len(), amounts, amounts, has_meters);
    }

    /// Some of `all`, in the first of so many rows. Any others would line up with them.
    pub fn facts_of(
        &mut self,
        area: Area,
        rows: usize,
        amounts: &[Amount],
        all: &[Amount],
        has_meters: bool,
    ) {
        let count = rows as i64;
        let (least, gap) = self.fact_height(has_meters);
        let spare = (area.height + gap) / count.max(1) - least - gap;
        let gap = gap + spare.max(0) / 4;
        let under = least - self.fact_height(false).0;
        let height = (area.height + gap) / count.max(1) - gap - under;
        let captions = all.iter().map(|it| self.caption.width(&it.caption)).max().unwrap_or(0);
        let width = area.width - captions.min(area.width * 2 / 3) - self.gap / 2;
        // A long caption is cut before the numbers get smaller than text.
        let width = width.max(self.setting(all, area.width, area.height, self.em).width());
        let mut setting = self.setting(all, width, height + self.gap / 3, self.ems(21));
        // Numbers that are a little smaller are worth the room for the details.
        if all.iter().any(|it| !it.details.is_empty()) {
            let width = area.width - self.caption.width(WIDEST_DETAIL) - self.gap / 2;
            let smaller = self.setting(all, width, height + self.gap / 3, setting.number.em());
            if smaller.width() <= width && smaller.number.em() * 3 >= setting.number.em() * 2 {
                setting = smaller;
            }
        }
        let gap = gap + height - setting.number.cap() - setting.below;
        let gap = gap.min(self.ems(20));
        let used = count * (setting.number.cap() + setting.below + under + gap) - gap;
        for (mut row, amount) in area.middle(used).rows(count, gap).zip(amounts) {
            if has_meters {
                let meter = row.take_bottom(self.thin(), under - self.thin());
                self.meter(meter, &amount.field, amount.color);
            }
            row.height -= setting.below;
            let baseline = row.bottom();
            self.amount(&mut row, baseline, amount, setting);
            // Two lines may rise a little above the number.
            row.take_top(-gap / 3, 0);
            self.captions(row, amount, self.caption, Edge::Bottom);
        }
    }

    /// Takes a line with a heading on the left and the first of `details` that fits on the right.
    pub fn title(&mut self, area: &mut Area, heading: Text, details: &[&str]) {
        let mut row = area.take_top(heading.size.cap(), self.gap);
        let width = self.width(heading.words, heading.size).min(row.width);
        let baseline = row.bottom();
        let left = row.take_left(width, self.gap);
        self.label(left, baseline, heading);
        if let Some(detail) = self.fitting(details, self.body, row.width) {
            self.label(row, baseline, Text::new(detail, self.body, Ink::DIM).right());
        }
    }

    /// Takes a line between two parts of a page.
    pub fn divide(&mut self, area: &mut Area) {
        let rule = area.take_top(1, self.gap);
        self.rule(rule);
    }
}
