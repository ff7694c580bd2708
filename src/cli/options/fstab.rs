//! Being called by `mount -t fuse.lcdfs`, as `lcdfs DEVICE DIR -o OPTIONS`.

use std::ffi::OsString;
use std::path::PathBuf;

use super::table::MountOptions;
use crate::cli::error::UsageError;
use crate::daemon::Error;
use crate::device::GivenIn;

/// The generic options that ask nothing of lcdfs: `mount` and systemd carry them out, or they are
/// about what the tree does not have, such as programs, devices, links and times of access.
#[rustfmt::skip]
const SATISFIED: &[&str] = &[
    "defaults", "auto", "noauto", "nofail", "_netdev", "user", "nouser", "users", "owner",
    "noowner", "nogroup", "dev", "nodev", "suid", "nosuid", "exec", "noexec", "async", "dirsync",
    "atime", "noatime", "diratime", "nodiratime", "relatime", "norelatime", "strictatime",
    "nostrictatime", "lazytime", "nolazytime", "iversion", "noiversion", "nomand", "silent", "loud",
    "nosymfollow", "comment", "default_permissions", "nonempty",
];

/// The generic options that lcdfs cannot carry out, and why.
const NEEDLESS: &[(&[&str], &str)] = &[
    (&["sync"], "a write never waits for the glass, and only fsync does"),
    (&["mand"], "locks are advisory"),
    (&["allow_other", "allow_root"], "group=NAME says who may use the files"),
    (&["context", "fscontext", "defcontext", "rootcontext"], "lcdfs sets no SELinux labels"),
];

/// Turns a call by `mount` into a `mount --fstab`, and leaves any other as it is, such as
/// `lcdfs run ps -o comm`.
pub fn translate(mut args: Vec<OsString>, is_subcommand: fn(&str) -> bool) -> Vec<OsString> {
    if let [_, device, _, flag, ..] = &args[..]
        && flag == "-o"
        // `sim` is also a device, and as a subcommand it takes no directory.
        && (device == "sim" || !device.to_str().is_some_and(is_subcommand))
    {
        args.splice(1..1, ["mount".into(), "--fstab".into()]);
    }
    args
}

/// The options after `-o`.
#[derive(Default)]
pub struct List {
    /// Those that the flags have too.
    pub options: MountOptions,
    pub config: Option<PathBuf>,
    pub is_read_only: bool,
    pub background: bool,
}

impl List {
    /// Reads lists like `noauto,group=dialout,goodbye="Bye, now"`. The last word on an option counts.
    pub fn parse(lists: &[String], source: &GivenIn) -> Result<List, Error> {
        let mut list = List::default();
        for item in lists.iter().flat_map(|text| items(text)) {
            let (name, value) = item.split_once('=').unzip();
            let name = name.unwrap_or(&item).trim().to_lowercase();
            let taken = list.take(&name, value, source);
            taken.map_err(|why| Error::WrongCall(format!("-o {name}: {why}")))?;
        }
        Ok(list)
    }

    fn take(
        &mut self,
        name: &str,
        value: Option<&str>,
        source: &GivenIn,
    ) -> Result<(), UsageError> {
        let needless = NEEDLESS.iter().find(|(names, _)| names.contains(&name));
        match (name, value, needless) {
            ("ro" | "rw", None, _) => self.is_read_only = name == "ro",
            ("background", None, _) => self.background = true,
            ("config", Some(path), _) => self.config = Some(path.into()),
            // Without a value, `group` is mount's own.
            ("group", None, _) => {}
            _ if SATISFIED.contains(&name) || name.starts_with("x-") => {}
            (_, _, Some((_, why))) => self.options.add_needless(name, why, source)?,
            _ => self.options.set_typed(name, value.unwrap_or("on"), source, &["config", "ro"])?,
        }
        Ok(())
    }
}

fn items(list: &str) -> impl Iterator<Item = String> {
    let mut is_quoted = false;
    let items = list.split(move |c| {
        is_quoted ^= c == '"';
        c == ',' && !is_quoted
    });
    items.map(|item| item.trim().replace('"', "")).filter(|item| !item.is_empty())
}
