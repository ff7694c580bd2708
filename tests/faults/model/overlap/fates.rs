//! Holds what a reader has got against what was pressed.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Arrives,
    MayArrive,
    IsDropped,
}

/// Whether `lines` are the keys that arrive and some of those that may, in their order.
pub fn accounts_for(pressed: &[(String, Fate)], lines: &[String]) -> bool {
    // How many lines the keys so far can account for.
    let mut counts = vec![0];
    for (key, fate) in pressed {
        let is_next = |count: &&usize| lines.get(**count) == Some(key);
        let with = counts.iter().filter(is_next).filter(|_| *fate != Fate::IsDropped);
        let without = counts.iter().copied().filter(|_| *fate != Fate::Arrives);
        counts = with.map(|count| count + 1).chain(without).collect();
        counts.sort_unstable();
        counts.dedup();
    }
    counts.contains(&lines.len())
}

#[track_caller]
pub fn expect_keys(pressed: &[(String, Fate)], lines: &[String], reader: &str) {
    let show = |(key, fate): &(String, Fate)| match fate {
        Fate::Arrives => key.clone(),
        Fate::MayArrive => format!("{key}?"),
        Fate::IsDropped => format!("({key})"),
    };
    assert!(
        accounts_for(pressed, lines),
        "pressed [{}], and {reader} read [{}]",
        pressed.iter().map(show).collect::<Vec<String>>().join(" "),
        lines.join(" ")
    );
}
