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

#[test]
fn inputs_that_share_a_label_get_names_of_their_own() {
    let chip = |number: u8, name: &str, device: &str, inputs: &[(Kind, &str, &str)]| {
        let input = |&(kind, channel, label): &(Kind, &str, &str)| Input {
            kind,
            channel: channel.to_owned(),
            label: Some(label.to_owned()).filter(|label| !label.is_empty()),
            items: Vec::new(),
        };
        Arc::new(Chip {
            name: name.to_owned(),
            device: Some(device.to_owned()),
            dir: format!("hwmon{number}").into(),
            files: Default::default(),
            inputs: inputs.iter().map(input).collect(),
        })
    };
    let (temp, fan) = (Kind::Temperature, Kind::Fan);
    let chips = [
        chip(0, "coretemp", "coretemp.0", &[(temp, "temp2", "Core 0")]),
        chip(1, "coretemp", "coretemp.1", &[(temp, "temp2", "Core 0")]),
        chip(2, "dell_smm", "smm", &[(temp, "temp1", "CPU"), (fan, "fan1", "CPU")]),
        chip(3, "drivetemp", "sda", &[(temp, "temp1", "")]),
    ];
    let names = of(&chips).into_iter().flatten();
    assert_eq!(
        Vec::from_iter(names.map(|it| format!("{}: {}", it.field, it.title))),
        [
            "coretemp.0/Core 0: coretemp.0 Core 0",
            "coretemp.1/Core 0: coretemp.1 Core 0",
            "dell_smm/CPU: CPU",
            "dell_smm/fan1: CPU",
            "drivetemp/temp1: sda",
        ]
    );
}
