//! Where the machine's disks are mounted.

use std::collections::BTreeSet;

/// Types that hold files without a device of their own.
const DEVICELESS: &[&str] =
    &["9p", "ceph", "cifs", "fuse.mergerfs", "nfs", "nfs4", "smb3", "virtiofs", "zfs"];
/// Types that are always full.
const IMAGES: &[&str] = &["erofs", "iso9660", "squashfs"];

/// The root, and one path for each other file system. None would set off an automount.
pub fn disks() -> Vec<String> {
    let table = std::fs::read("/proc/self/mountinfo").unwrap_or_default();
    let table = String::from_utf8_lossy(&table);
    let mut mounts: Vec<(String, &str)> = table.lines().filter_map(disk).collect();
    mounts.sort();
    let mut seen = BTreeSet::new();
    mounts.retain(|(path, device)| seen.insert(*device) && path != "/");
    let mut paths = vec!["/".to_owned()];
    paths.extend(mounts.into_iter().map(|(path, _)| path));
    paths.dedup();
    paths
}

/// Its path, and its device's number.
fn disk(line: &str) -> Option<(String, &str)> {
    let (mount, rest) = line.split_once(" - ")?;
    let (mount, rest) = (Vec::from_iter(mount.split(' ')), Vec::from_iter(rest.split(' ')));
    let (&[_, _, device, _, path, ..], &[kind, source, ..]) = (&mount[..], &rest[..]) else {
        return None;
    };
    let escapes = [(r"\040", " "), (r"\011", "\t"), (r"\012", "\n"), (r"\134", r"\")];
    let path = escapes.iter().fold(path.to_owned(), |path, (code, sign)| path.replace(code, sign));
    let has_device = source.starts_with("/dev/") && !kind.starts_with("fuse.");
    let is_disk = has_device && !IMAGES.contains(&kind) || DEVICELESS.contains(&kind);
    is_disk.then_some((path, device))
}
