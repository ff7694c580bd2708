//! From a page's text to its lines. It is parsed once, so what a field gives is never parsed.

use std::str::FromStr;

use crate::clients::error::{BadInput, refuse};
use crate::clients::stats::field::Field;
use crate::clients::stats::figure::{self, Figure};
use crate::clients::stats::template::{self, Template, Token, tokens};
use crate::text::plain_lines;

/// How the words after a verb say where it paints.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    /// `COL ROW`, and as far as its text goes.
    Text,
    /// `COL ROW WIDTH`.
    Width,
    /// `COL ROW HEIGHT`, upwards, with a column for each value.
    Bars,
    /// `COL ROW HEIGHT`, downwards.
    Digits,
    Box,
    Nowhere,
}

/// What follows the place, which says what a field gives there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tail {
    Cells,
    Label,
    Code,
    Digits,
    Value,
    Values,
    Style,
    Picture,
    Fixed,
}

const VERBS: [(&str, Place, Tail); 16] = [
    ("text", Place::Text, Tail::Cells),
    ("field", Place::Width, Tail::Cells),
    ("scroll", Place::Width, Tail::Cells),
    ("blink", Place::Width, Tail::Cells),
    ("hbar", Place::Width, Tail::Value),
    ("vbar", Place::Bars, Tail::Values),
    ("digits", Place::Digits, Tail::Digits),
    ("label", Place::Box, Tail::Label),
    ("meter", Place::Box, Tail::Value),
    ("gauge", Place::Box, Tail::Value),
    ("graph", Place::Box, Tail::Values),
    ("box", Place::Box, Tail::Fixed),
    ("image", Place::Box, Tail::Picture),
    ("qr", Place::Box, Tail::Code),
    ("clear", Place::Box, Tail::Fixed),
    ("style", Place::Nowhere, Tail::Style),
];

#[derive(Clone, Debug, PartialEq)]
pub enum Piece {
    Text(String),
    Field(Field),
    History(Field),
    Color(Field),
}

/// A line of `draw`. Whether its own words are right is for `draw` to say.
#[derive(Clone, Debug, PartialEq)]
pub struct Command {
    pub verb: String,
    pub place: Place,
    /// The words that say where.
    pub numbers: Vec<String>,
    pub tail: Tail,
    pub pieces: Vec<Piece>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Line {
    /// Counts from 1.
    Row(usize, Template),
    Draw(Command),
}

/// Its lines, each with its number in the file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Script(pub(super) Vec<(usize, Line)>);

#[derive(Debug, PartialEq, thiserror::Error)]
#[error("{line}: {cause}")]
pub struct Mistake {
    pub line: usize,
    pub cause: BadInput,
}

impl FromStr for Script {
    type Err = Mistake;

    fn from_str(text: &str) -> Result<Script, Mistake> {
        let mut lines = Vec::new();
        for (number, text) in (1..).zip(plain_lines(text).lines().map(str::trim)) {
            if !text.is_empty() && !text.starts_with('#') {
                lines.push((number, line(text).map_err(|cause| Mistake { line: number, cause })?));
            }
        }
        Ok(Script(lines))
    }
}

/// Takes a word and one blank after it, as `draw` does.
fn take_word<'a>(rest: &mut &'a str) -> &'a str {
    let text = rest.trim_start();
    let (word, after) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    *rest = after;
    word
}

fn line(mut rest: &str) -> Result<Line, BadInput> {
    let verb = take_word(&mut rest).to_lowercase();
    if verb == "row" {
        return match take_word(&mut rest).parse() {
            Ok(number @ 1..=255) => Ok(Line::Row(number, rest.parse()?)),
            _ => refuse("ROW must be a whole number from 1; write `row ROW TEMPLATE`"),
        };
    }
    let Some(&(_, place, tail)) = VERBS.iter().find(|(name, ..)| *name == verb) else {
        let verbs = VERBS.map(|(name, ..)| name).join(", ");
        return refuse(format!("a line cannot start with {verb:?}; take {verbs} or row"));
    };
    let count = match place {
        Place::Nowhere => 0,
        Place::Text => 2,
        Place::Width | Place::Bars | Place::Digits => 3,
        Place::Box => 4,
    };
    let words = std::iter::repeat_with(|| take_word(&mut rest).to_owned());
    let numbers: Vec<String> = words.take(count).filter(|word| !word.is_empty()).collect();
    if numbers.iter().any(|word| word.contains('{')) {
        return refuse(format!(
            "a field cannot give a place or a size; write {count} numbers after `{verb}`"
        ));
    }
    let command = Command { verb, place, numbers, tail, pieces: pieces(rest)? };
    command.check_fields()?;
    Ok(Line::Draw(command))
}

pub fn pieces(words: &str) -> Result<Vec<Piece>, BadInput> {
    let piece = |token| match token {
        Token::Text(text) => Ok(Piece::Text(text)),
        Token::Field(text) => field(text),
    };
    tokens(words)?.into_iter().map(piece).collect()
}

fn field(text: &str) -> Result<Piece, BadInput> {
    let (kind, argument) = figure::split(text);
    match kind.as_str() {
        "history" => Field::parse_number(&kind, argument).map(Piece::History),
        "color" | "colour" => Field::parse_number(&kind, argument).map(Piece::Color),
        "bar" | "dots" | "graph" => refuse(format!(
            "{kind}: belongs in a `row`; for a shape, write `meter BOX {{cpu}}` or \
             `graph BOX {{history:cpu}}`"
        )),
        _ => Field::parse(text).map(Piece::Field),
    }
}

impl Command {
    fn check_fields(&self) -> Result<(), BadInput> {
        let verb = &self.verb;
        for (index, piece) in self.pieces.iter().enumerate() {
            let cause = match (piece, self.tail) {
                (Piece::Text(_), _)
                | (Piece::Field(_), Tail::Cells | Tail::Label | Tail::Code | Tail::Digits) => {
                    continue;
                }
                (Piece::Field(field), Tail::Value | Tail::Values) if !field.figure.is_number() => {
                    format!(
                        "`{verb}` needs a number; take a field such as {{cpu}} or {{disk:/srv}}"
                    )
                }
                (Piece::Field(_), Tail::Value | Tail::Values)
                | (Piece::History(_), Tail::Values)
                | (Piece::Color(_), Tail::Style) => {
                    if self.stands_alone(index) {
                        continue;
                    }
                    "this field is a whole word; put blanks around it, and give a bar its end \
                     with |max=15"
                        .to_owned()
                }
                (Piece::History(_), _) => {
                    "history: gives many values; put it in a `graph` or a `vbar`".to_owned()
                }
                (Piece::Color(_), _) => "color: gives a colour; put it in a `style`".to_owned(),
                (Piece::Field(_), Tail::Style) => {
                    "a field cannot give a style; for amber and red near a limit, write {color:cpu}"
                        .to_owned()
                }
                (Piece::Field(_), Tail::Picture | Tail::Fixed) => {
                    format!("`{verb}` takes no field; write its words out")
                }
            };
            return refuse(cause);
        }
        Ok(())
    }

    /// Whether nothing joins the piece. `draw` reads `3 / 8` and `17 px` as one value.
    fn stands_alone(&self, index: usize) -> bool {
        let is_apart = |neighbour: Option<&Piece>, is_blank: fn(&str) -> bool| match neighbour {
            Some(Piece::Text(text)) => is_blank(text),
            other => other.is_none(),
        };
        let before = |text: &str| text.trim_end() != text && !text.trim_end().ends_with('/');
        let after = |text: &str| {
            text.trim_start() != text && !text.trim_start().starts_with(['/', '%', 'p', 'P'])
        };
        is_apart(self.pieces[..index].last(), before) && is_apart(self.pieces.get(index + 1), after)
    }

    /// The verb and its place.
    pub fn head(&self) -> String {
        format!("{} {}", self.verb, self.numbers.join(" "))
    }

    fn sample(&self) -> String {
        let words = self.pieces.iter().map(|piece| match piece {
            Piece::Text(text) => text,
            Piece::Color(_) => "",
            Piece::Field(_) | Piece::History(_) => "0",
        });
        format!("{} {}\n", self.head(), words.collect::<String>())
    }
}

impl Script {
    pub fn of_rows(rows: Vec<Template>) -> Script {
        Script((1..).zip(rows).map(|(number, row)| (number, Line::Row(number, row))).collect())
    }

    /// Whether it has no line but styles.
    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|(_, line)| matches!(line, Line::Draw(it) if it.tail == Tail::Style))
    }

    /// The lowest that a `row` names.
    pub fn last_row(&self) -> usize {
        let row = |line: &Line| if let Line::Row(number, _) = line { *number } else { 0 };
        self.0.iter().map(|(_, line)| row(line)).max().unwrap_or(0)
    }

    /// Its lines of `draw` with their numbers, each with the least that its fields can give.
    pub fn samples(&self) -> impl Iterator<Item = (usize, String)> {
        self.0.iter().filter_map(|(number, line)| match line {
            Line::Draw(command) => Some((*number, command.sample())),
            Line::Row(..) => None,
        })
    }

    /// Each field, and whether its history shows.
    fn fields(&self) -> impl Iterator<Item = (&Field, bool)> {
        self.0.iter().flat_map(|(_, line)| -> Vec<(&Field, bool)> {
            match line {
                Line::Row(_, row) => (row.0.iter())
                    .filter_map(|it| Some((it.field()?, matches!(it, template::Piece::Graph(_)))))
                    .collect(),
                Line::Draw(command) => (command.pieces.iter())
                    .filter_map(|piece| match piece {
                        Piece::Text(_) => None,
                        Piece::Field(field) | Piece::Color(field) => Some((field, false)),
                        Piece::History(field) => Some((field, true)),
                    })
                    .collect(),
            }
        })
    }

    /// Whether it can ever look different.
    pub fn is_live(&self) -> bool {
        let is_picture = |line: &Line| matches!(line, Line::Draw(it) if it.tail == Tail::Picture);
        self.fields().next().is_some() || self.0.iter().any(|(_, line)| is_picture(line))
    }

    /// The figures that must be sampled even while it does not show.
    pub fn recorded(&self) -> Vec<Figure> {
        let fields = self.fields().filter(|(field, is_graph)| *is_graph || field.figure.is_rate());
        fields.map(|(field, _)| field.figure.clone()).collect()
    }
}
