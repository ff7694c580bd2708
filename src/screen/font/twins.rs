//! Characters that need no picture of their own.

/// The ASCII character that `c` is, looks the same as, or is a typographic form of.
pub fn twin(c: char) -> Option<char> {
    // The letters on the left are Cyrillic and Greek.
    Some(match c {
        ' '..='~' => c,
        'А' | 'Α' => 'A',
        'В' | 'Β' => 'B',
        'С' | 'Ϲ' => 'C',
        'Е' | 'Ε' => 'E',
        'Н' | 'Η' => 'H',
        'І' | 'Ӏ' | 'Ι' => 'I',
        'Ј' => 'J',
        'К' | 'Κ' | '\u{212a}' => 'K',
        'М' | 'Μ' => 'M',
        'Ν' => 'N',
        'О' | 'Ο' => 'O',
        'Р' | 'Ρ' => 'P',
        'Ѕ' => 'S',
        'Т' | 'Τ' => 'T',
        'Х' | 'Χ' => 'X',
        'Ү' | 'Υ' => 'Y',
        'Ζ' => 'Z',
        'а' => 'a',
        'с' | 'ϲ' => 'c',
        'е' => 'e',
        'һ' => 'h',
        'і' => 'i',
        'ј' => 'j',
        'о' | 'ο' => 'o',
        'р' => 'p',
        'ѕ' => 's',
        'ν' => 'v',
        'х' => 'x',
        'у' => 'y',
        '\u{a0}' | '\u{1680}' | '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{205f}' => ' ',
        '\u{2800}' | '\u{3000}' => ' ',
        '\u{ad}' | '\u{2010}'..='\u{2015}' | '⁃' | '−' => '-',
        '‘' | '’' | '‛' | '′' | 'ʹ' | 'ʻ' | 'ʼ' | '´' | '΄' | '\u{374}' => '\'',
        '“' | '”' | '„' | '‟' | '″' | 'ʺ' => '"',
        '‚' => ',',
        '‹' | '⟨' => '<',
        '›' | '⟩' => '>',
        '⁄' | '∕' => '/',
        '∖' => '\\',
        '∗' | '⁎' => '*',
        '∣' => '|',
        '∶' => ':',
        '\u{37e}' => ';',
        '․' => '.',
        'ˆ' => '^',
        '˜' | '∼' | '〜' => '~',
        '！'..='～' => char::from_u32(u32::from(c) - u32::from('！') + u32::from('!'))?,
        _ => return None,
    })
}

/// The drawn character whose picture and fallbacks `c` shares; for most, `c` itself.
pub fn usual_form(c: char) -> char {
    match c {
        '▎' => '▏',
        '▋' => '▌',
        '▉' => '▊',
        '\u{1fb87}' => '▕',
        '\u{1fb89}' => '▐',
        '\u{1fb8b}' => '\u{1fb8a}',
        _ => c,
    }
}
