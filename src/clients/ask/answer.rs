//! The value that is being entered: what each key does to it, and how it looks.

use crate::clients::cells::DisplayFont;
use crate::clients::editor::{Cell, Editor, Format, shown};
use crate::clients::error::{BadInput, refuse};
use crate::clients::keys::Key;

const LONGEST_TEXT: usize = 256;
/// What left and right change a number by.
const LONG_STEP: i64 = 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    Text,
    Secret,
    Number { min: i64, max: i64 },
    Ip,
}

impl Wanted {
    fn format(self) -> Format {
        let letters = || ('a'..='z').chain('A'..='Z').chain(" .-_".chars());
        let signs = ('!'..='~').filter(char::is_ascii_punctuation);
        let letters = match self {
            Wanted::Number { min, max } => return Format::Number { min, max },
            Wanted::Ip => return Format::Ip { is_v6: false },
            // The digits come last, which makes them near when turning down.
            Wanted::Text => letters().chain(signs).chain('0'..='9').collect(),
            Wanted::Secret => ('0'..='9').chain(letters()).chain(signs).collect(),
        };
        Format::Text { letters, min_length: 0, max_length: LONGEST_TEXT, offers_erase: true }
    }

    /// The value to start from.
    fn start(self, default: Option<&str>) -> Result<String, BadInput> {
        let Some(default) = default else {
            return Ok(match self {
                Wanted::Number { min, max } => 0.min(max).max(min).to_string(),
                _ => String::new(),
            });
        };
        let checked = self.format().check(default.trim());
        match self {
            Wanted::Number { min, max } => checked.map_err(|_| {
                BadInput(format!("--default {default:?} is not in the range; give a whole number from {min} to {max}"))
            }),
            Wanted::Ip => checked.map_err(|_| {
                BadInput(format!("--default {default:?} is not an IPv4 address; give one like 192.168.1.10"))
            }),
            _ => match default.trim_end_matches(['\r', '\n']) {
                line if line.contains(char::is_control) || line.chars().count() > LONGEST_TEXT => {
                    refuse(format!(
                        "--default cannot be edited on a keypad; give one line of up to \
                         {LONGEST_TEXT} characters, with no control characters"
                    ))
                }
                line => Ok(line.to_owned()),
            },
        }
    }
}

pub struct Answer {
    wanted: Wanted,
    format: Format,
    editor: Editor,
    /// The last key turned the cell under the cursor, so even a secret shows that one.
    is_turning: bool,
}

impl Answer {
    pub fn new(wanted: Wanted, default: Option<&str>) -> Result<Answer, BadInput> {
        let format = wanted.format();
        let mut editor = Editor::new(&format, &wanted.start(default)?);
        if matches!(format, Format::Text { .. }) {
            editor.go_to_end();
        }
        Ok(Answer { wanted, format, editor, is_turning: false })
    }

    /// A number is changed as a whole.
    pub(super) fn has_cursor(&self) -> bool {
        !matches!(self.wanted, Wanted::Number { .. })
    }

    pub(super) fn complaint(&self) -> Option<&str> {
        self.editor.complaint.as_deref()
    }

    /// Gives the value once it has been accepted.
    pub(super) fn press(&mut self, key: Key) -> Option<String> {
        self.is_turning = matches!(key, Key::Up | Key::Down);
        let (has_cursor, editor, format) = (self.has_cursor(), &mut self.editor, &self.format);
        match key {
            Key::Enter if has_cursor && editor.move_on(format) => {}
            Key::Enter => {
                // A value that is refused is then corrected from its start.
                editor.position = 0;
                return editor.finish(format);
            }
            _ if has_cursor => editor.press(key, format),
            Key::Up => editor.count(1, format),
            Key::Down => editor.count(-1, format),
            Key::Right => editor.count(LONG_STEP, format),
            Key::Left => editor.count(-LONG_STEP, format),
            Key::Escape => {}
        }
        None
    }

    /// Takes a key that is not one of the six.
    pub(super) fn type_key(&mut self, name: &str) {
        self.is_turning = false;
        let (editor, format) = (&mut self.editor, &self.format);
        match name.to_ascii_lowercase().as_bytes() {
            &[digit @ b'0'..=b'9'] => editor.type_digit(digit.into(), format),
            b"-" | b"minus" | b"kpminus" => editor.type_minus(format),
            b"." | b"dot" | b"kpdot" if self.wanted == Wanted::Ip => {
                editor.press(Key::Right, format)
            }
            b"backspace" => editor.erase(format),
            _ => {}
        }
    }

    /// As much of the value as fits around the cursor, and the cursor's place in that.
    pub(super) fn cells(&self, width: usize, font: DisplayFont) -> (Vec<crate::text::Cell>, usize) {
        let (text, position) = (self.editor.text(), self.editor.position);
        if !self.has_cursor() {
            return (text.trim_start_matches('+').chars().map(Into::into).collect(), 0);
        }
        let mut cells = shown(&text, (self.wanted == Wanted::Secret).then_some('*'), font);
        match self.editor.cell() {
            Cell::End => cells.push('↩'.into()),
            Cell::Erase => cells.push('←'.into()),
            Cell::Letter(letter) if self.is_turning => {
                cells.splice(position..=position, shown(&letter.to_string(), None, font));
            }
            Cell::Letter(_) => {}
        }
        let scroll = (position + 1).saturating_sub(width);
        (cells.into_iter().skip(scroll).take(width).collect(), position - scroll)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// The keys are `^ v < >`, `!` for enter, `#` for backspace, and those that type themselves.
    fn play(answer: &mut Answer, keys: &str) -> Option<String> {
        keys.chars().find_map(|key| match "^v<>!".find(key) {
            Some(at) => answer.press([Key::Up, Key::Down, Key::Left, Key::Right, Key::Enter][at]),
            None => {
                answer.type_key(&key.to_string().replace('#', "backspace"));
                None
            }
        })
    }

    #[test]
    fn keys_give_the_value() {
        let number = |min, max| Wanted::Number { min, max };
        for (wanted, default, keys, value) in [
            (number(1, 3), None, "v^^^^!", "3"),
            (number(-20, -5), None, "17!", "-17"),
            (number(-20, 20), Some("5"), "-12!", "-12"),
            (number(-20, 20), Some("5"), "12--^!", "13"),
            (number(0, 100), Some("50"), "999!042#7!", "47"),
            (number(0, 100), Some(" 50\r"), ">><!", "60"),
            (
                number(i64::MIN, i64::MAX),
                Some("-9223372036854775808"),
                "v^!",
                "-9223372036854775807",
            ),
            (Wanted::Ip, None, "192168001010!", "192.168.1.10"),
            (Wanted::Ip, None, "192!168.1!10!", "192.168.1.10"),
            (Wanted::Ip, Some("10.0.0.1"), "v!!!!!!!!!!!!^!!!!!!!!!!!^!", "10.0.0.2"),
            (Wanted::Text, Some("Grüße"), "!", "Grüße"),
            (Wanted::Text, Some("ab"), "v!^^^!vv!!", "ac9"),
            (Wanted::Text, Some("abc"), "v<<#>>7!", "bc7"),
            (Wanted::Secret, None, "12^^!!", "121"),
        ] {
            let mut answer = Answer::new(wanted, default).unwrap();
            assert_eq!(play(&mut answer, keys).as_deref(), Some(value), "{keys}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn any_keys_give_a_valid_value_and_keep_a_secret(keys in "[-.#!<>v^0-9]{0,60}") {
            let number = Wanted::Number { min: -50, max: 999 };
            for wanted in [Wanted::Text, Wanted::Secret, Wanted::Ip, number] {
                let mut answer = Answer::new(wanted, None).unwrap();
                for key in keys.chars() {
                    if let Some(value) = play(&mut answer, &key.to_string()) {
                        prop_assert_eq!(wanted.format().check(&value), Ok(value));
                        break;
                    }
                    let (cells, cursor) = answer.cells(8, DisplayFont::default());
                    prop_assert!(cursor < cells.len());
                    let is_hidden = |(at, cell): (usize, &crate::text::Cell)| cell.character == '*' || at == cursor;
                    prop_assert!(wanted != Wanted::Secret || cells.iter().enumerate().all(is_hidden));
                }
            }
        }
    }
}
