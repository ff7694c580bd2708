//! The argument of `--row`, and the braces that it shares with `--page`.

use std::str::FromStr;

use super::field::Field;
use super::figure;
use crate::clients::error::{BadInput, refuse};

#[derive(Clone, Debug, PartialEq)]
pub enum Piece {
    Text(String),
    Tab,
    Field(Field),
    Bar(Field),
    /// A bar with dots in the cells beyond it.
    Dots(Field),
    Graph(Field),
}

impl Piece {
    pub fn field(&self) -> Option<&Field> {
        match self {
            Piece::Text(_) | Piece::Tab => None,
            Piece::Field(it) | Piece::Bar(it) | Piece::Dots(it) | Piece::Graph(it) => Some(it),
        }
    }
}

/// One row. It is parsed once, so nothing that a field gives can become a field.
#[derive(Clone, Debug, PartialEq)]
pub struct Template(pub(super) Vec<Piece>);

impl FromStr for Template {
    type Err = BadInput;

    fn from_str(template: &str) -> Result<Template, BadInput> {
        let template = template.trim_start_matches('\u{feff}').trim_end_matches(['\r', '\n']);
        let mut pieces = Vec::new();
        for token in tokens(template)? {
            match token {
                Token::Text(text) => pieces.extend(parted_at_tabs(&text)?),
                Token::Field(text) => pieces.push(field(text)?),
            }
        }
        Ok(Template(pieces))
    }
}

fn parted_at_tabs(text: &str) -> Result<Vec<Piece>, BadInput> {
    let unescape = |part: &str| part.replace(r"\t", "\t").replace(r"\n", "\n");
    let text = Vec::from_iter(text.split(r"\\").map(unescape)).join(r"\");
    if text.contains('\n') {
        return refuse("a template is one row; give --row once for each");
    }
    let mut pieces = Vec::new();
    for (index, part) in text.split('\t').enumerate() {
        pieces.extend((index > 0).then_some(Piece::Tab));
        pieces.extend((!part.is_empty()).then(|| Piece::Text(part.to_owned())));
    }
    Ok(pieces)
}

pub enum Token<'a> {
    Text(String),
    /// What stands between its braces.
    Field(&'a str),
}

/// Parts words into text and fields. A brace that is doubled is the sign itself.
pub fn tokens(words: &str) -> Result<Vec<Token<'_>>, BadInput> {
    let mut tokens = Vec::new();
    let mut chars = words.chars();
    while let Some(first) = chars.next() {
        let rest = chars.as_str();
        match first {
            '{' | '}' if rest.starts_with(first) => _ = chars.next(),
            '}' => return refuse("a } closes no field; write }} for the sign itself"),
            '{' => {
                let Some((name, after)) = rest.split_once('}').filter(|it| !it.0.contains('{'))
                else {
                    return refuse(
                        "a { is not closed; end the field with }, or write {{ for the sign itself",
                    );
                };
                tokens.push(Token::Field(name));
                chars = after.chars();
                continue;
            }
            _ => {}
        }
        match tokens.last_mut() {
            Some(Token::Text(text)) => text.push(first),
            _ => tokens.push(Token::Text(first.into())),
        }
    }
    Ok(tokens)
}

fn field(text: &str) -> Result<Piece, BadInput> {
    let (kind, argument) = figure::split(text);
    match kind.as_str() {
        "bar" => Field::parse_number(&kind, argument).map(Piece::Bar),
        "dots" => Field::parse_number(&kind, argument).map(Piece::Dots),
        "graph" => Field::parse_number(&kind, argument).map(Piece::Graph),
        _ => Field::parse(text).map(Piece::Field),
    }
}

#[test]
fn a_template_may_be_typed_in_any_case_with_blanks_and_saved_on_windows() {
    let pieces = vec![
        Piece::Text("{a}\\t".to_owned()),
        Piece::Tab,
        Piece::Bar(figure::Figure::Disk("/My Disk:2".into()).into()),
        Piece::Tab,
        Piece::Field(figure::Figure::Cpu.into()),
    ];
    let typed = "\u{feff}{{a}}\\\\t\\t{ Bar : DISK: /My Disk:2 }\t{CPU}\r\n";
    assert_eq!(typed.parse(), Ok(Template(pieces)));
}
