//! The argument of `--row`.

use std::str::FromStr;

use super::figure::{self, Figure};
use crate::clients::error::{BadInput, refuse};

#[derive(Clone, Debug, PartialEq)]
pub enum Piece {
    Text(String),
    Tab,
    Field(Figure),
    Bar(Figure),
    Graph(Figure),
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
                    let name = rest[1..].split_once('}').map(|(name, _)| name);
                    let Some(name) = name.filter(|name| !name.contains('{')) else {
                        return refuse(
                            "a { is not closed; end the field with }, or write {{ for the sign itself",
                        );
                    };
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

fn field(text: &str) -> Result<Piece, BadInput> {
    let (kind, argument) = figure::split(text);
    let piece = match kind.as_str() {
        "bar" => Piece::Bar,
        "graph" => Piece::Graph,
        _ => return Figure::parse(text).map(Piece::Field),
    };
    let figure = argument.filter(|name| !name.is_empty()).map(Figure::parse).transpose()?;
    figure.filter(Figure::is_number).map(piece).ok_or_else(|| {
        BadInput(format!(
            "a {kind} needs a number; write {{{kind}:cpu}}, or take load, mem, swap, disk, free, \
             rx, tx, temp or file"
        ))
    })
}

#[test]
fn a_template_may_be_typed_in_any_case_with_blanks_and_saved_on_windows() {
    let pieces = vec![
        Piece::Text("{a}\\t".to_owned()),
        Piece::Tab,
        Piece::Bar(Figure::Disk("/My Disk:2".into())),
        Piece::Tab,
        Piece::Field(Figure::Cpu),
    ];
    let typed = "\u{feff}{{a}}\\\\t\\t{ Bar : DISK: /My Disk:2 }\t{CPU}\r\n";
    assert_eq!(typed.parse(), Ok(Template(pieces)));
}
