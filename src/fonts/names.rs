//! What a font's file name tells of it. Most characters are found by that, with one file opened.

use std::path::Path;

const PIXELATED: [&str; 2] = ["unifont.", "unifont-"];

/// How the names of the fonts begin that are likely to have `c`, best first.
pub fn likely(c: char, prefers_pixels: bool) -> impl Iterator<Item = &'static str> {
    let names = match c {
        '\u{590}'..='\u{5ff}' => "notosanshebrew",
        '\u{600}'..='\u{6ff}' | '\u{fb50}'..='\u{fdff}' | '\u{fe70}'..='\u{feff}' => {
            "notosansarabic notonaskharabic"
        }
        '\u{e00}'..='\u{e7f}' => "notoloopedthai notosansthai loma waree garuda",
        '\u{1200}'..='\u{139f}' => "notosansethiopic",
        '\u{1100}'..='\u{11ff}'
        | '\u{2e80}'..='\u{d7ff}'
        | '\u{f900}'..='\u{faff}'
        | '\u{fe30}'..='\u{ffef}' => {
            "notosanscjk sourcehansans wqy-microhei wqy-zenhei droidsansfallback nanumgothic ipag"
        }
        _ => "notosans- notosanssymbols2 notoemoji symbola unifont_upper.",
    };
    let first = PIXELATED.into_iter().filter(move |_| prefers_pixels);
    first.chain(names.split(' '))
}

/// In lower case, if it is that of a font.
pub fn of(path: &Path) -> Option<String> {
    let name = path.file_name()?.to_string_lossy().to_ascii_lowercase();
    let is_font = [".ttf", ".otf", ".ttc", ".otc"].iter().any(|end| name.ends_with(end));
    // These have a box with a number, or a dotted circle, where others have a letter.
    let is_sample = ["lastresort", "unifont_sample", "_sample."].iter().any(|n| name.contains(n));
    (is_font && !is_sample).then_some(name)
}

/// Plain, upright fonts sort first.
pub fn oddness(name: &str) -> usize {
    let words =
        ["bold", "italic", "oblique", "light", "thin", "black", "medium", "serif", "unifont"];
    words.iter().filter(|word| name.contains(*word)).count()
}
