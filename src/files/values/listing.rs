//! Finds a picture's numbers in source code of any language.
//!
//! Comments and strings do not count. The picture is the one list that has seven numbers or more,
//! where a list is what stands between a pair of brackets, or outside all of them. YAML's block
//! lists are of the second sort: a key starts a new list as `=` does, and the dashes do not count.

use super::document::Progress;
use crate::files::refusal::{Refusal, Result, quoted};
use crate::files::values;
use crate::screen::Picture;

/// Refuses a picture, in whichever form it came.
pub fn refuse(cause: &str) -> Refusal {
    let cure = "write eight rows of five `#` and `.`, or eight numbers from 0 to 31";
    Refusal::invalid(format!("{cause}; {cure}"))
}

/// A line of words alone is a mistake, unless one of these shows that code is to follow.
const OPENING_WORDS: &str = "byte char const constexpr export extern final from import int let \
    package private progmem pub public static unsigned var volatile";

/// The eighth row may be left out.
const FEWEST: usize = Picture::HEIGHT - 1;

#[derive(Clone, Copy)]
struct Token<'a> {
    text: &'a str,
    value: Option<f64>,
    starts_line: bool,
}

impl Token<'_> {
    fn opens(&self) -> bool {
        matches!(self.text, "(" | "[" | "{")
    }

    fn closes(&self) -> bool {
        matches!(self.text, ")" | "]" | "}")
    }

    fn is_name(&self) -> bool {
        self.text.starts_with(char::is_alphabetic)
    }

    fn shows_code(&self) -> bool {
        let is_it = |word: &str| word.eq_ignore_ascii_case(self.text);
        self.opens()
            || self.text == "="
            || self.text.ends_with("_t")
            || OPENING_WORDS.split(' ').any(is_it)
    }
}

/// Also binary and octal, with `_` among the digits, or with a type after them as in `4u8`.
fn number(word: &str) -> Option<f64> {
    let mut word = word.to_ascii_lowercase();
    if word.starts_with(|c: char| c.is_ascii_digit()) {
        word.retain(|c| c != '_');
        let typed = word.trim_end_matches(|c: char| c.is_ascii_digit()).strip_suffix(['u', 'i']);
        word.truncate(typed.unwrap_or(&word).len());
    }
    let in_base = |(prefix, base)| u32::from_str_radix(word.strip_prefix(prefix)?, base).ok();
    let other_base = [("0b", 2), ("b", 2), ("0o", 8)].into_iter().find_map(in_base);
    other_base.map(f64::from).or(values::number(&word)).filter(|number| number.fract() == 0.0)
}

/// The length of the string that `text` starts with. A lone apostrophe starts none.
fn string_length(text: &str, quote: char) -> usize {
    let line = text.lines().next().unwrap_or(text);
    let mut is_escaped = false;
    let end = line[1..].find(|c| {
        let ends = c == quote && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        ends
    });
    end.map_or(if quote == '"' { line.len() } else { 1 }, |end| end + 2)
}

/// What follows the dash of a YAML item, if `text` starts with one.
fn after_dash(text: &str) -> Option<&str> {
    text.strip_prefix('-').filter(|rest| rest.starts_with(char::is_whitespace))
}

/// What follows a YAML key with its anchor or tag, or the mark of a document's start or end. A
/// Markdown fence is such a mark.
fn after_key(text: &str) -> Option<&str> {
    let line = text.lines().next()?;
    if line.starts_with("%YAML") || line.starts_with("```") {
        return Some(&text[line.len()..]);
    }
    if let Some(marker @ ("---" | "...")) = line.split_whitespace().next() {
        return text.strip_prefix(marker);
    }
    let colon = line.find([':', '#', '=', ',', '(', '[', '{'])?;
    let mut rest = text[colon..].strip_prefix(':')?;
    if rest.starts_with(|c: char| !c.is_whitespace() && c != '[') {
        return None;
    }
    while let Some(name) = rest.trim_start_matches([' ', '\t']).strip_prefix(['&', '!']) {
        rest = name.trim_start_matches(|c: char| c.is_alphanumeric() || "!_-".contains(c));
    }
    Some(rest)
}

/// The words, numbers, strings and signs, and whether the text ends inside a comment.
fn tokens(mut text: &str, progress: Progress) -> (Vec<Token<'_>>, bool) {
    const BLOCK_COMMENTS: [(&str, &str); 3] = [("/*", "*/"), ("\"\"\"", "\"\"\""), ("'''", "'''")];
    let is_in_word = |c: char| c.is_alphanumeric() || "_.+-−".contains(c);
    let (mut tokens, mut starts_line) = (Vec::new(), true);
    while let Some(c) = text.chars().next() {
        if let Some((start, end)) = BLOCK_COMMENTS.iter().find(|pair| text.starts_with(pair.0)) {
            let Some((_, rest)) = text[start.len()..].split_once(end) else {
                return (tokens, true);
            };
            text = rest;
        } else if c == '#' || text.starts_with("//") {
            text = text.trim_start_matches(|c| c != '\n');
        } else if c.is_whitespace() || ",;\\\0".contains(c) {
            starts_line |= c == '\n';
            text = &text[c.len_utf8()..];
        } else if let Some(rest) = starts_line.then(|| after_dash(text)).flatten() {
            text = rest;
        } else if let Some(rest) = starts_line.then(|| after_key(text)).flatten() {
            tokens.push(Token { text: "=", value: None, starts_line });
            text = rest;
            starts_line = false;
        } else {
            let length = match c {
                '"' | '\'' => string_length(text, c),
                _ if is_in_word(c) => text.find(|c| !is_in_word(c)).unwrap_or(text.len()),
                _ => c.len_utf8(),
            };
            let (word, rest) = text.split_at(length);
            text = rest;
            let token = Token { text: word, value: number(word), starts_line };
            // The next write may make a number or a comment of it.
            let is_cut = text.is_empty() && progress == Progress::Open && token.value.is_none();
            if !is_cut || token.opens() || token.closes() {
                tokens.push(token);
            }
            starts_line = false;
        }
    }
    (tokens, false)
}

#[derive(Default)]
struct List<'a> {
    /// A list inside this one is a single item, and no number.
    items: Vec<Token<'a>>,
    /// These are the arguments of a call.
    follows_name: bool,
    /// Its closing bracket has come.
    is_closed: bool,
}

impl List<'_> {
    fn numbers(&self) -> usize {
        self.items.iter().filter(|item| item.value.is_some()).count()
    }

    fn is_all_numbers(&self) -> bool {
        self.numbers() == self.items.len()
    }

    /// A stray word does not hide a list, except among arguments, where pins are often listed.
    fn is_meant_as_picture(&self) -> bool {
        let is_mostly_numbers = self.numbers() * 2 > self.items.len() && !self.follows_name;
        self.items.len() >= FEWEST && (self.is_all_numbers() || is_mostly_numbers)
    }

    fn rows(&self) -> Result<Vec<u8>> {
        let row = |item: &Token| match item.value {
            Some(row) if (0.0..=31.0).contains(&row) => Ok(row as u8),
            Some(_) => Err(refuse(&format!("{} is out of range", quoted(item.text)))),
            None => Err(refuse(&format!("{} is not a number", quoted(item.text)))),
        };
        self.items.iter().map(row).collect()
    }
}

/// Every list, and whether a bracket is still open. `=` starts a new list.
fn lists<'a>(tokens: &[Token<'a>], progress: Progress) -> (Vec<List<'a>>, bool) {
    let (mut ended, mut outer, mut list) = (Vec::new(), Vec::new(), List::default());
    for &token in tokens {
        let is_next_statement = outer.is_empty()
            && token.starts_line
            && token.value.is_none()
            && list.numbers() == Picture::HEIGHT;
        if token.text == "=" || is_next_statement {
            let next = List { follows_name: list.follows_name, ..List::default() };
            ended.push(std::mem::replace(&mut list, next));
        }
        if token.opens() {
            let follows_name = token.text == "(" && list.items.last().is_some_and(Token::is_name);
            list.items.push(token);
            outer.push(std::mem::replace(&mut list, List { follows_name, ..List::default() }));
        } else if token.closes() {
            list.is_closed = !outer.is_empty();
            ended.extend(outer.pop().map(|outer| std::mem::replace(&mut list, outer)));
        } else if token.text != "=" {
            list.items.push(token);
        }
    }
    let is_open = !outer.is_empty();
    // Arguments cannot be judged until all of them are there.
    let open = outer.into_iter().chain([list]);
    ended.extend(open.filter(|list| progress == Progress::Closed || !list.follows_name));
    (ended, is_open)
}

/// What a text holds so far.
pub enum Found {
    /// Code or comments, and no list that is long enough.
    Nothing { longest: usize },
    /// If it `is_ended`, no bracket, comment or line is left open, and no number can follow.
    Rows { rows: Vec<u8>, is_ended: bool },
}

/// Whether there is more to the text than numbers and comments.
pub fn is_code(text: &str) -> bool {
    tokens(text, Progress::Closed).0.iter().any(Token::shows_code)
}

/// Fails with the cause as soon as nothing could mend the text. `continues_code` says that it
/// comes after code that held a picture.
pub fn find(text: &str, progress: Progress, continues_code: bool) -> Result<Found> {
    let (tokens, is_in_comment) = tokens(text, progress);
    let (lists, is_in_brackets) = lists(&tokens, progress);
    let ends_line = text.rsplit_once('\n').is_some_and(|(_, rest)| values::trim(rest).is_empty());
    let has_code = tokens.iter().any(Token::shows_code);
    let found = |list: &List| {
        let rows = list.rows()?;
        let is_whole = rows.len() == Picture::HEIGHT || (rows.len() == FEWEST && list.is_closed);
        let is_ended = is_whole && ends_line && !is_in_comment && !is_in_brackets;
        Ok(Found::Rows { rows, is_ended })
    };

    // Where nothing but numbers is assigned, it does not matter how brackets group them.
    let value = tokens.rsplit(|token| token.text == "=").next().unwrap_or_default();
    let items = value.iter().filter(|token| !token.opens() && !token.closes()).copied().collect();
    let ungrouped = List { items, follows_name: false, is_closed: value.iter().any(Token::closes) };
    let is_plain = ungrouped.is_all_numbers()
        && (ungrouped.items.len() >= Picture::HEIGHT || value.len() == tokens.len());

    let starts_with_number = tokens.first().is_some_and(|token| token.value.is_some());
    let may_become_code = !starts_with_number && (continues_code || !ends_line);
    // No statement starts like `{4, 14, x}`, so no picture can follow it.
    let is_bare_list = ungrouped.items.first().is_some_and(|item| item.value.is_some())
        && value.len() == tokens.len()
        && tokens.last().is_some_and(Token::closes)
        && ungrouped.items.len() > 1
        && ends_line
        && !is_in_brackets
        && !continues_code;
    let candidates: Vec<&List> = lists.iter().filter(|list| list.is_meant_as_picture()).collect();
    match candidates[..] {
        [_, _, ..] => Err(refuse(&format!("this has {} lists of numbers", candidates.len()))),
        _ if is_plain && !ungrouped.items.is_empty() => found(&ungrouped),
        [list] => found(list),
        [] if is_bare_list => found(&ungrouped),
        [] if !tokens.is_empty() && !has_code && !may_become_code => found(&ungrouped),
        [] => {
            let lists = lists.iter().filter(|list| list.is_all_numbers());
            Ok(Found::Nothing { longest: lists.map(List::numbers).max().unwrap_or(0) })
        }
    }
}
