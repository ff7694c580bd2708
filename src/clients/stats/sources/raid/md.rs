//! Linux's own arrays, from /proc/mdstat. Reading it sends nothing to a disk.

use std::path::Path;

use super::array::{Array, State, Task};
use crate::clients::stats::sources::sysfs;

/// `blocks` is /sys/block.
pub fn arrays(mdstat: &Path, blocks: &Path) -> Option<Vec<Array>> {
    Some(arrays_in(&String::from_utf8_lossy(&std::fs::read(mdstat).ok()?), blocks))
}

pub fn arrays_in(table: &str, blocks: &Path) -> Vec<Array> {
    // An array's further lines are indented.
    let lines: Vec<&str> = table.lines().collect();
    let entries = lines.chunk_by(|_, next| next.starts_with([' ', '\t']));
    entries.filter_map(|lines| array(&lines.join(" "), blocks)).collect()
}

fn array(entry: &str, blocks: &Path) -> Option<Array> {
    let (name, rest) = entry.split_once(" : ").filter(|(name, _)| name.starts_with("md"))?;
    let words: Vec<&str> = rest.split_whitespace().collect();
    let attribute = |file: &str| sysfs::text(&blocks.join(name).join("md").join(file));
    let mut array = Array {
        name: name.to_owned(),
        level: String::new(),
        state: State::Inactive,
        disks: None,
        task: None,
    };
    if *words.first()? == "inactive" {
        // A container of Intel's or DDF's only holds the disks of other arrays, and never runs.
        let metadata = words.iter().find_map(|word| word.strip_prefix("external:"));
        return metadata.is_none_or(|it| it.starts_with(['/', '-'])).then_some(array);
    }
    array.level = words[1..].iter().find(|word| !word.starts_with('('))?.to_string();
    let disks = words.windows(2).find_map(|pair| {
        let (wanted, working) = bracketed(pair[0])?.split_once('/')?;
        Some((working.parse().ok()?, wanted.parse().ok()?, bracketed(pair[1])?))
    });
    array.disks = disks.map(|(working, wanted, _)| (working, wanted));
    array.state = match disks {
        _ if words[0] == "broken" => State::Failed,
        Some((working, wanted, _)) if working >= wanted => State::Clean,
        // Older kernels say so only here.
        _ if attribute("array_state").as_deref() == Some("broken") => State::Failed,
        Some((_, _, slots)) if has_all_data(&array.level, slots.as_bytes(), &words) => {
            State::Degraded
        }
        Some(_) => State::Failed,
        // It has no disk to spare.
        None if rest.contains("(F)") => State::Failed,
        None => State::Clean,
    };
    array.task = running_task(rest).or_else(|| {
        let waiting = words.iter().filter_map(|word| word.split_once('='));
        let mut waiting = waiting.filter(|(_, why)| ["DELAYED", "PENDING", "REMOTE"].contains(why));
        let listed = task_name(waiting.next()?.0)?;
        // Whatever waits for its turn is listed as a resync.
        let name = attribute("sync_action").and_then(|it| task_name(&it)).unwrap_or(listed);
        Some(Task { name, progress: None, seconds_left: None })
    });
    Some(array)
}

fn bracketed(word: &str) -> Option<&str> {
    word.strip_prefix('[')?.strip_suffix(']')
}

/// `slots` has a `U` for each disk that works.
fn has_all_data(level: &str, slots: &[u8], words: &[&str]) -> bool {
    let missing = slots.iter().filter(|&&slot| slot != b'U').count();
    let copies = |kind: &str| {
        let count = words.windows(2).find(|pair| pair[1] == kind).and_then(|it| it[0].parse().ok());
        count.unwrap_or(1u8) as usize
    };
    match level {
        "raid4" | "raid5" => missing <= 1,
        "raid6" => missing <= 2,
        "raid10" => {
            // A chunk's copies are on neighbouring disks, and the next chunk's start `near` further.
            let near = copies("near-copies");
            let all = (near * copies("far-copies") * copies("offset-copies")).min(slots.len());
            let is_up = |slot: usize| slots[slot % slots.len()] == b'U';
            (0..slots.len()).all(|chunk| (chunk * near..chunk * near + all).any(is_up))
        }
        _ => missing < slots.len(),
    }
}

fn task_name(word: &str) -> Option<&'static str> {
    match word {
        "recover" | "recovery" => Some("rebuild"),
        "resync" | "repair" => Some("resync"),
        "check" => Some("check"),
        "reshape" => Some("reshape"),
        _ => None,
    }
}

/// As in `recovery = 12.6% (…) finish=127.5min`. At 100% no blank follows the sign.
fn running_task(text: &str) -> Option<Task> {
    let (before, after) = text.split_once(" =")?;
    let percent: f64 = after.split_once('%')?.0.trim().parse().ok()?;
    let minutes = || after.split_once("finish=")?.1.split_once("min")?.0.parse::<f64>().ok();
    Some(Task {
        name: task_name(before.rsplit(' ').next()?)?,
        progress: Some(percent / 100.0),
        seconds_left: minutes().map(|minutes| (minutes * 60.0).round() as u64),
    })
}
