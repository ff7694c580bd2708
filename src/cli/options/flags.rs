//! Makes command-line flags of the table of options.

use clap::{Arg, ArgAction, ArgMatches, Command};

use super::table::{DISPLAY, MOUNT, MountOptions, Row, Takes};
use crate::cli::error::UsageError;
use crate::daemon::Error;
use crate::device::GivenIn;

pub type MountFlags = Flags<true>;
/// Only the flags that describe the display.
pub type DisplayFlags = Flags<false>;

fn set(options: &mut MountOptions, row: &Row, text: &str) -> Result<(), UsageError> {
    options.set_typed(row.name, text, &GivenIn::CommandLine, &[])
}

fn flag(row: &'static Row) -> Arg {
    // The value is tried out at once, so that clap reports a bad one like any other mistake.
    let check = |text: &str| set(&mut MountOptions::default(), row, text).map(|()| text.to_owned());
    let flag = Arg::new(row.name).long(row.name).help(row.help).value_parser(check);
    match row.takes {
        Takes::Nothing => flag.action(ArgAction::Set).num_args(0).default_missing_value("on"),
        Takes::One(value) => flag.value_name(value),
        Takes::Many(value) => flag.value_name(value).action(ArgAction::Append),
    }
}

/// The flags that were given, with their values.
pub struct Flags<const IS_MOUNT: bool>(Vec<(&'static Row, String)>);

impl<const IS_MOUNT: bool> Flags<IS_MOUNT> {
    pub fn options(&self) -> Result<MountOptions, Error> {
        let mut options = MountOptions::default();
        for (row, text) in &self.0 {
            set(&mut options, row, text)?;
        }
        Ok(options)
    }
}

impl<const IS_MOUNT: bool> clap::FromArgMatches for Flags<IS_MOUNT> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |row: &'static Row| {
            let texts = matches.get_many::<String>(row.name);
            texts.into_iter().flatten().map(move |text| (row, text.clone()))
        };
        Ok(Flags(MOUNT.iter().filter(|_| IS_MOUNT).chain(DISPLAY).flat_map(given).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| self.0.extend(flags.0))
    }
}

impl<const IS_MOUNT: bool> clap::Args for Flags<IS_MOUNT> {
    fn augment_args(command: Command) -> Command {
        let display = DISPLAY.iter().map(|row| flag(row).help_heading("The display"));
        command.args(MOUNT.iter().filter(|_| IS_MOUNT).map(flag)).args(display)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}
