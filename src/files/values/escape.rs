//! Users' text in a message.

/// Whether a terminal or a log would act on the character, or hide it: controls, line and paragraph
/// separators, and what steers the direction of text.
fn is_unsafe(c: char) -> bool {
    c.is_control()
        || matches!(
            c,
            '\u{61c}'
                | '\u{200b}'
                | '\u{200e}'..='\u{200f}'
                | '\u{2028}'..='\u{202e}'
                | '\u{2060}'..='\u{206f}'
                | '\u{feff}'
                | '\u{fff9}'..='\u{fffb}'
        )
}

/// The text as one line that shows what it holds: `\n`, `\u{1b}`. Escaping it again changes nothing,
/// so every place that a message leaves by does it, whoever has built the message.
pub fn escaped(text: &str) -> String {
    let mut line = String::with_capacity(text.len());
    for c in text.chars() {
        if is_unsafe(c) {
            line.extend(c.escape_default());
        } else {
            line.push(c);
        }
    }
    line
}

#[test]
fn what_a_terminal_would_act_on_is_spelled_out_once() {
    let shown = escaped("a\x1b[2J\u{9b}\u{202e}\u{2066}\r\n\x7f");
    assert_eq!(shown, r"a\u{1b}[2J\u{9b}\u{202e}\u{2066}\r\n\u{7f}");
    assert_eq!(escaped(&shown), shown);
    assert_eq!(escaped("Grüße \"שלום\" 👨‍👩‍👧"), "Grüße \"שלום\" 👨‍👩‍👧");
}
