//! Japanese kana, as the half-width katakana of JIS X 0201 or in Hepburn spelling.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::compose;

const VOICED: char = '\u{3099}';
const SEMI_VOICED: char = '\u{309a}';

/// The full-width form of each half-width character, from `｡` on.
const JIS_ORDER: &str = "。「」、・ヲァィゥェォャュョッーアイウエオカキクケコサシスセソタチツテト\
    ナニヌネノハヒフヘホマミムメモヤユヨラリルレロワン\u{3099}\u{309a}";

/// The spelling of each katakana, from `ァ` on.
const SYLLABLES: &str = "a a i i u u e e o o ka ga ki gi ku gu ke ge ko go \
    sa za shi ji su zu se ze so zo ta da chi ji tsu tsu zu te de to do na ni nu ne no \
    ha ba pa hi bi pi fu bu pu he be pe ho bo po ma mi mu me mo ya ya yu yu yo yo \
    ra ri ru re ro wa wa wi we wo n vu ka ke va vi ve vo";

/// Whether `c` is a kana of either width, one of their marks, or their punctuation.
pub fn is_kana(c: char) -> bool {
    matches!(c, 'ぁ'..='ゖ' | VOICED..='ゞ' | 'ァ'..='ヾ' | '｡'..='ﾟ' | '、' | '。' | '「'..='』')
}

/// The combining form of a voicing mark, in whichever form it was typed.
pub fn voicing_mark(c: char) -> Option<char> {
    match c {
        VOICED | '゛' | 'ﾞ' => Some(VOICED),
        SEMI_VOICED | '゜' | 'ﾟ' => Some(SEMI_VOICED),
        _ => None,
    }
}

/// A full-width katakana or sign, and its voicing mark.
#[derive(Clone, Copy, Debug)]
pub struct Kana {
    base: char,
    mark: Option<char>,
}

impl Kana {
    /// Reads a character and the marks after it.
    pub fn new(first: char, rest: impl Iterator<Item = char>) -> Option<Kana> {
        let first = voicing_mark(first).or(is_kana(first).then_some(first))?;
        let mut parts = first.nfkd();
        let base = match parts.next()? {
            hiragana @ ('ぁ'..='ゖ' | 'ゝ') => char::from_u32(u32::from(hiragana) + 0x60)?,
            other => other,
        };
        Some(Kana { base, mark: parts.chain(rest).find_map(voicing_mark) })
    }

    /// One cell, and another for the mark.
    fn half_width(self) -> impl Iterator<Item = char> {
        let base = match self.base {
            'ヮ' => 'ワ',
            'ヰ' => 'イ',
            'ヱ' => 'エ',
            'ヵ' => 'カ',
            'ヶ' => 'ケ',
            'ヽ' => '、',
            '『' => '「',
            '』' => '」',
            other => other,
        };
        let narrow = |c| JIS_ORDER.chars().zip('｡'..).find(|pair| pair.0 == c).map(|pair| pair.1);
        [base].into_iter().chain(self.mark).filter_map(narrow)
    }

    /// As it is spelled alone. A mark that does not go with its base is not heard.
    fn spelling(self) -> &'static str {
        match self.mark.and_then(|mark| compose(self.base, mark)).unwrap_or(self.base) {
            c @ 'ァ'..='ヺ' => SYLLABLES.split(' ').nth(c as usize - 'ァ' as usize).unwrap_or(""),
            '。' => ". ",
            '、' => ", ",
            '・' => " ",
            '「'..='』' | VOICED => "\"",
            SEMI_VOICED => "°",
            _ => "-",
        }
    }
}

/// A run of kana, in which each may depend on its neighbours.
#[derive(Clone, Debug, Default)]
pub struct Run {
    previous: Option<char>,
    /// The last syllable's spelling, which a small kana may yet change.
    held: String,
    /// A small tsu waits for the consonant that it doubles.
    doubles: bool,
}

impl Run {
    pub fn draw(&mut self, kana: Kana, put: impl FnMut(char)) {
        self.repeated(kana).half_width().for_each(put);
    }

    pub fn spell(&mut self, kana: Kana, mut put: impl FnMut(char)) {
        let kana = self.repeated(kana);
        if let Some(syllable) = blend(&self.held, kana) {
            self.held = syllable;
            return;
        }
        let is_vowel = |c: char| "aiueo".contains(c);
        let next = match (kana.base, self.held.rfind(is_vowel)) {
            ('ッ', _) => "",
            ('ー', Some(vowel)) => &self.held[vowel..],
            _ => kana.spelling(),
        };
        self.held.chars().for_each(&mut put);
        match next.chars().next() {
            Some('c') if self.doubles => put('t'),
            Some(c @ 'a'..='z') if self.doubles && !is_vowel(c) => put(c),
            // Without it, kin'en would read as ki-ne-n.
            Some(c) if self.held == "n" && (is_vowel(c) || c == 'y') => put('\''),
            _ => {}
        }
        self.held = next.to_owned();
        self.doubles = kana.base == 'ッ';
    }

    /// A small tsu at the end is a catch of breath, and has no letter.
    pub fn end(&mut self, put: impl FnMut(char)) {
        if self.previous.is_some() {
            std::mem::take(self).held.chars().for_each(put);
        }
    }

    /// Puts the kana before it in the place of an iteration mark.
    fn repeated(&mut self, kana: Kana) -> Kana {
        let base = self.previous.filter(|_| kana.base == 'ヽ').unwrap_or(kana.base);
        self.previous = Some(base);
        Kana { base, ..kana }
    }
}

/// The one syllable that `syllable` and a small kana make, if they make one.
fn blend(syllable: &str, small: Kana) -> Option<String> {
    let (consonant, vowel) = syllable.split_at_checked(syllable.len().checked_sub(1)?)?;
    let glide = match (consonant, vowel, small.base) {
        ("sh" | "ch" | "j", "i", 'ャ' | 'ュ' | 'ョ' | 'ェ') => "",
        ("", "i", 'ャ' | 'ュ' | 'ョ') => return None,
        (_, "i", 'ャ' | 'ュ' | 'ョ' | 'ェ') => "y",
        ("t" | "d", "e", 'ャ' | 'ュ' | 'ョ') | ("f" | "v", "u", 'ャ' | 'ュ' | 'ョ') => "y",
        ("" | "k" | "g", "u", 'ァ' | 'ィ' | 'ェ' | 'ォ' | 'ヮ') => "w",
        ("f" | "v" | "ts", "u", 'ァ' | 'ィ' | 'ェ' | 'ォ') => "",
        ("s" | "z", "u", 'ィ') | ("t" | "d", "e", 'ィ') | ("t" | "d", "o", 'ゥ') => "",
        _ => return None,
    };
    Some([consonant, glide, small.spelling().trim_start_matches(['y', 'w'])].concat())
}
