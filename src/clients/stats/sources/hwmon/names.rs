//! What each input is called, so that no two are confused.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::chip::{Chip, Input, Kind};

pub struct Names {
    /// What stands after `sensor:` in a field.
    pub field: String,
    /// What a page shows.
    pub title: String,
}

/// Whether a field would take it as it is.
fn can_be_typed(name: &str) -> bool {
    !name.contains(['{', '}', '|'])
}

/// The first of its names that no other chip has.
fn own_name(chip: &Chip, chips: &[Arc<Chip>]) -> String {
    let is_own = |name: &String| {
        let sharing = chips.iter().filter(|chip| chip.is_called(&name.to_lowercase()));
        sharing.count() == 1 && can_be_typed(name) && !name.contains('/')
    };
    chip.names().find(is_own).unwrap_or_else(|| chip.name.clone())
}

/// Its label, unless that would lead to another input.
fn own_label(chip: &Chip, index: usize) -> &str {
    let input = &chip.inputs[index];
    let is_own = |it: &&str| can_be_typed(it) && chip.find(Some(&it.to_lowercase())) == Some(index);
    input.label.as_deref().filter(is_own).unwrap_or(&input.channel)
}

fn short_title(chip: &Chip, name: &str, input: &Input) -> String {
    // A disk's labels do not say that it is one.
    let name = chip.device.as_deref().filter(|_| chip.is_sata_disk()).unwrap_or(name);
    let is_alone = chip.inputs.iter().filter(|it| it.kind == input.kind).count() == 1;
    match &input.label {
        Some(label) if chip.is_disk() => format!("{name} {label}"),
        Some(label) => label.clone(),
        None if input.kind == Kind::Fan => input.channel.clone(),
        None if is_alone => name.to_owned(),
        None => format!("{name} {}", input.channel),
    }
}

/// For each input of each chip.
pub fn of(chips: &[Arc<Chip>]) -> Vec<Vec<Names>> {
    let named: Vec<_> = chips.iter().map(|chip| (chip, own_name(chip, chips))).collect();
    let mut uses = BTreeMap::<_, usize>::new();
    for (chip, name) in &named {
        for input in &chip.inputs {
            *uses.entry((input.kind, short_title(chip, name, input))).or_default() += 1;
        }
    }
    let names = |chip: &Chip, name: &str, index: usize| {
        let (input, label) = (&chip.inputs[index], own_label(chip, index));
        let short = (input.kind, short_title(chip, name, input));
        let title = if uses[&short] == 1 { short.1 } else { format!("{name} {label}") };
        Names { field: format!("{name}/{label}"), title }
    };
    let of_chip = |(chip, name): &(&Arc<Chip>, String)| {
        (0..chip.inputs.len()).map(|index| names(chip, name, index)).collect()
    };
    named.iter().map(of_chip).collect()
}
