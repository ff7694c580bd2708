//! What stands between braces: a figure, and the filters that its number goes through.

use super::figure::Figure;
use crate::clients::error::{BadInput, refuse};

const MOST_DIGITS: usize = 9;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Filters {
    pub scale: Option<f64>,
    /// After the point.
    pub digits: Option<usize>,
    /// The number that fills a bar, as it would show.
    pub max: Option<f64>,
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

impl Field {
    /// As in `file:/run/volts|scale=0.001|digits=1`. `||` is the sign itself.
    pub fn parse(text: &str) -> Result<Field, BadInput> {
        let lone_bar = text.match_indices('|').map(|(index, _)| index).find(|&index| {
            text[..index].matches('|').count() % 2 == 0 && !text[index + 1..].starts_with('|')
        });
        let (name, filters) = text.split_at(lone_bar.unwrap_or(text.len()));
        let mut field = Field::from(Figure::parse(&name.replace("||", "|"))?);
        if !filters.is_empty() && !field.figure.is_number() {
            let name = name.trim();
            return refuse(format!("{name:?} is not a number; leave {:?} out", filters.trim()));
        }
        filters.split('|').skip(1).try_for_each(|filter| field.filters.add(filter))?;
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
            _ => {
                return refuse(format!(
                    "there is no filter {:?}; take |scale=0.001, |digits=1 or |max=15, or write || \
                     for the sign itself",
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
