//! The argument of `--row`.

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

const ESCAPES: [(&str, char); 3] = [("{{", '{'), ("}}", '}'), ("\\\\", '\\')];

impl FromStr for Template {
    type Err = BadInput;

    fn from_str(template: &str) -> Result<Template, BadInput> {
        let mut rest = template.trim_start_matches('\u{feff}').trim_end_matches(['\r', '\n']);
        let mut pieces = Vec::new();
        while let Some(first) = rest.chars().next() {
            let (piece, length) = match ESCAPES.iter().find(|(text, _)| rest.starts_with(text)) {
                Some((text, meant)) => (Piece::Text(meant.to_string()), text.len()),
                None if rest.starts_with("\\t") => (Piece::Tab, 2),
                None if first == '\t' => (Piece::Tab, 1),
                None if first == '\n' || rest.starts_with("\\n") => {
                    return refuse("a template is one row; give --row once for each");
                }
                None if first == '}' => {
                    return refuse("a } closes no field; write }} for the sign itself");
                }
                None if first == '{' => {
                    let name = braced(rest)?;
                    (field(name)?, name.len() + 2)
                }
                None => (Piece::Text(first.to_string()), first.len_utf8()),
            };
            match (pieces.last_mut(), piece) {
                (Some(Piece::Text(text)), Piece::Text(more)) => text.push_str(&more),
                (_, piece) => pieces.push(piece),
            }
            rest = &rest[length..];
        }
        Ok(Template(pieces))
    }
}

/// What stands between the `{` that `text` starts with and its `}`.
pub fn braced(text: &str) -> Result<&str, BadInput> {
    match text.strip_prefix('{').and_then(|rest| rest.split_once('}')) {
        Some((name, _)) if !name.contains('{') => Ok(name),
        _ => refuse("a { is not closed; end the field with }, or write {{ for the sign itself"),
    }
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
