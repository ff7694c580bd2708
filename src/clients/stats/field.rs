//! What stands between braces: a figure, and the filters that its number goes through.

use super::figure::Figure;
use crate::clients::error::{BadInput, refuse};

const MOST_DIGITS: usize = 9;
/// The signs that would end a field or its line, as they are written in a name.
const ESCAPES: [(&str, &str); 4] =
    [("{", "\\x7b"), ("}", "\\x7d"), ("\n", "\\x0a"), ("\r", "\\x0d")];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    Number,
    Unit,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Filters {
    pub scale: Option<f64>,
    /// After the point.
    pub digits: Option<usize>,
    /// The number that fills a bar, as it would show.
    pub max: Option<f64>,
    /// All that shows of it.
    pub part: Option<Part>,
    /// In characters.
    pub width: Option<u8>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    pub figure: Figure,
    pub filters: Filters,
}

impl From<Figure> for Field {
    fn from(figure: Figure) -> Field {
        Field { figure, filters: Filters::default() }
    }
}

impl From<&Figure> for Field {
    fn from(figure: &Figure) -> Field {
        figure.clone().into()
    }
}

impl From<&Field> for Field {
    fn from(field: &Field) -> Field {
        field.clone()
    }
}

/// What goes between the braces of a field, such as `disk:/srv`, whatever signs `argument` has.
pub fn field_text(name: &str, argument: Option<&str>) -> String {
    let Some(argument) = argument else { return name.to_owned() };
    let argument = argument.replace('|', "||");
    format!("{name}:{}", ESCAPES.iter().fold(argument, |it, (from, to)| it.replace(from, to)))
}

impl Field {
    /// As in `file:/run/volts|scale=0.001|digits=1`. `||` is the sign itself.
    pub fn parse(text: &str) -> Result<Field, BadInput> {
        let lone_bar = text.match_indices('|').map(|(index, _)| index).find(|&index| {
            text[..index].matches('|').count().is_multiple_of(2)
                && !text[index + 1..].starts_with('|')
        });
        let (name, filters) = text.split_at(lone_bar.unwrap_or(text.len()));
        let plain =
            ESCAPES.iter().fold(name.replace("||", "|"), |it, (to, from)| it.replace(from, to));
        let mut field = Field::from(Figure::parse(&plain)?);
        filters.split('|').skip(1).try_for_each(|filter| field.filters.add(filter))?;
        let for_words = Filters { width: field.filters.width, ..Filters::default() };
        if field.filters != for_words && !field.figure.is_number() {
            let name = name.trim();
            return refuse(format!("{name:?} is not a number; leave {:?} out", filters.trim()));
        }
        Ok(field)
    }

    /// What follows a `prefix` such as `bar`, which needs a number.
    pub fn parse_number(prefix: &str, text: Option<&str>) -> Result<Field, BadInput> {
        let field = text.filter(|text| !text.is_empty()).map(Field::parse).transpose()?;
        field.filter(|field| field.figure.is_number()).ok_or_else(|| {
            BadInput(format!(
                "a {prefix} needs a number; write {{{prefix}:cpu}}, or take load, mem, swap, disk, \
                 used, free, rx, tx, temp, sensor, raid or file"
            ))
        })
    }
}

impl Filters {
    fn add(&mut self, filter: &str) -> Result<(), BadInput> {
        let (name, argument) = filter.split_once('=').unwrap_or((filter, ""));
        let (name, argument) = (name.trim().to_lowercase(), argument.trim());
        let needs = |what: &str| BadInput(format!("{name} cannot be {argument:?}; give it {what}"));
        let is_repeated = match name.as_str() {
            "scale" => {
                let scale = number(argument).filter(|&scale| scale != 0.0);
                let scale = scale.ok_or_else(|| needs("a factor, as in |scale=0.001"))?;
                self.scale.replace(scale).is_some()
            }
            "digits" => {
                let digits = argument.parse().ok().filter(|&digits| digits <= MOST_DIGITS);
                let digits = digits.ok_or_else(|| needs("0 to 9, as in |digits=1"))?;
                self.digits.replace(digits).is_some()
            }
            "max" => {
                let max = size(argument).filter(|&max| max > 0.0);
                let max =
                    max.ok_or_else(|| needs("a number above 0, as in |max=15 or |max=12M"))?;
                self.max.replace(max).is_some()
            }
            "number" | "unit" if argument.is_empty() => {
                let part = if name == "unit" { Part::Unit } else { Part::Number };
                if self.part.replace(part).is_some() {
                    return refuse("a field gives its number or its unit; write it once for each");
                }
                false
            }
            "width" => {
                let width = argument.parse().ok().filter(|&width| width > 0);
                let width = width.ok_or_else(|| needs("1 to 255, as in |width=4"))?;
                self.width.replace(width).is_some()
            }
            _ => {
                return refuse(format!(
                    "there is no filter {:?}; take |scale=0.001, |digits=1, |max=15, |number, |unit \
                     or |width=4, or write || for the sign itself",
                    filter.trim()
                ));
            }
        };
        if is_repeated { refuse(format!("{name} is given twice; keep one")) } else { Ok(()) }
    }
}

fn number(text: &str) -> Option<f64> {
    // 1,000 may be one or a thousand.
    let is_unclear = |(whole, rest): (&str, &str)| rest.len() == 3 && !whole.starts_with('0');
    if text.split_once(',').is_some_and(is_unclear) {
        return None;
    }
    text.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite())
}

/// A number, which may end in a power of 1,024 as a size does.
fn size(text: &str) -> Option<f64> {
    let text = text.to_uppercase();
    let power = (1..).zip("KMGTP".chars()).find(|(_, letter)| text.ends_with(*letter));
    match power {
        Some((power, _)) => Some(number(text[..text.len() - 1].trim())? * 1024f64.powi(power)),
        None => number(&text),
    }
}

#[test]
fn a_wrong_filter_is_refused_with_its_cure() {
    for (field, cause) in [
        ("load|scal=2", "no filter"),
        ("load|", "no filter"),
        ("load|scale", "a factor"),
        ("load|scale=nan", "a factor"),
        ("load|max=1,000", "above 0"),
        ("load|max=0", "above 0"),
        ("load|digits=10", "0 to 9"),
        ("load|max=1|MAX=2", "twice"),
        ("host|digits=1", "not a number"),
        ("sensor:nvme/", "--list"),
    ] {
        let sentence = Field::parse(field).unwrap_err().0;
        assert!(sentence.contains(cause) && sentence.contains("; "), "{field}: {sentence}");
    }
    let field = Field::parse("file:/a||b | Scale = 0,001 |max=2k").unwrap();
    assert_eq!(field.figure, Figure::File("/a|b".into()));
    assert_eq!((field.filters.scale, field.filters.max), (Some(0.001), Some(2048.0)));
}

#[test]
fn any_argument_can_be_written_in_a_field() {
    for path in ["/a|", "/||b", "/{a}", "/a\r\nb"] {
        let field = Field::parse(&(field_text("disk", Some(path)) + "|width=4")).unwrap();
        assert_eq!((field.figure, field.filters.width), (Figure::Disk(path.into()), Some(4)));
    }
}
