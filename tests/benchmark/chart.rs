//! Groups of horizontal bars, as SVG.

use crate::report::figure;

const WIDTH: usize = 720;
const LEFT: usize = 130;
const LONGEST: f64 = 540.0;
const BAR: usize = 13;
const GAP: usize = 12;
const TOP: usize = 66;

/// From Okabe and Ito's palette, which survives colour blindness.
pub const BLUE: &str = "#0072b2";
pub const SKY: &str = "#56b4e9";
pub const RED: &str = "#d55e00";
pub const ORANGE: &str = "#e69f00";
pub const GREEN: &str = "#009e73";
pub const PINK: &str = "#cc79a7";
pub const GREY: &str = "#999999";

pub struct Series {
    pub name: String,
    pub colour: &'static str,
    /// One for each group.
    pub values: Vec<f64>,
}

fn text(x: usize, y: usize, style: &str, words: &str) -> String {
    format!("<text x='{x}' y='{y}' {style}>{words}</text>\n")
}

fn block(x: usize, y: usize, width: usize, colour: &str) -> String {
    format!("<rect x='{x}' y='{y}' width='{width}' height='{}' fill='{colour}'/>\n", BAR - 2)
}

pub fn bars(title: &str, groups: &[&str], series: &[Series]) -> String {
    let most = series.iter().flat_map(|series| &series.values).copied().fold(0.0, f64::max);
    let pitch = series.len() * BAR + GAP;
    let height = TOP + groups.len() * pitch;
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{WIDTH}' height='{height}' \
         viewBox='0 0 {WIDTH} {height}' font-family='sans-serif' font-size='12' fill='#222'>\n\
         <title>{title}</title>\n<rect width='100%' height='100%' fill='#fff'/>\n"
    );
    svg += &text(16, 24, "font-size='15' font-weight='bold'", title);
    let mut x = 16;
    for Series { name, colour, .. } in series {
        svg += &(block(x, 38, BAR - 2, colour) + &text(x + 16, 48, "", name));
        x += 32 + name.len() * 13 / 2;
    }
    for (group, label) in groups.iter().enumerate() {
        let top = TOP + group * pitch;
        svg += &text(LEFT - 8, top + (pitch - GAP) / 2 + 3, "text-anchor='end'", label);
        for (index, Series { colour, values, .. }) in series.iter().enumerate() {
            let (y, length) = (top + index * BAR, (values[group] / most * LONGEST).ceil() as usize);
            svg += &block(LEFT, y, length, colour);
            svg += &text(LEFT + length + 4, y + 9, "font-size='10'", &figure(values[group]));
        }
    }
    svg + "</svg>\n"
}
