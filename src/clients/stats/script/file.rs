//! The file of `--page`.

use std::fs::File;
use std::io::Read;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use super::parse::Script;
use crate::clients::error::{BadInput, Result, refuse};
use crate::clients::mount::Mount;
use crate::clients::trial::{Trial, try_lines};
use crate::text::decode_file;

const LARGEST: usize = 64 * 1024;

/// Refuses a line of `draw` that no display takes.
pub type Check = fn(&str) -> Result<(), BadInput>;

#[derive(Clone, Debug)]
pub struct PageFile {
    /// A full path, since the working directory may go with a mount.
    path: PathBuf,
    check: Check,
    /// The last that had no mistake.
    script: Script,
    /// A pipe can be read only once.
    is_regular: bool,
}

impl PageFile {
    pub fn open(path: &Path, check: Check) -> Result<PageFile, BadInput> {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        let mut file =
            PageFile { is_regular: path.is_file(), path, check, script: Script::default() };
        file.script = file.read()?;
        Ok(file)
    }

    pub fn script(&self) -> &Script {
        &self.script
    }

    /// Its path, if it can be saved again.
    pub fn followed(&self) -> Option<&Path> {
        self.is_regular.then_some(&self.path)
    }

    /// A sentence about one of its lines.
    pub fn about(&self, line: usize, cause: impl std::fmt::Display) -> BadInput {
        BadInput(format!("{}:{line}: {cause}", self.path.display()))
    }

    fn read(&self) -> Result<Script, BadInput> {
        let (path, mut bytes) = (self.path.display(), Vec::new());
        // A pipe that takes the file's place must not hold up the pages.
        let flags = if self.is_regular { libc::O_NONBLOCK } else { 0 };
        let file = File::options().read(true).custom_flags(flags).open(&self.path);
        if let Err(error) = file.and_then(|it| it.take(LARGEST as u64 + 1).read_to_end(&mut bytes))
        {
            return refuse(format!("{path}: {error}; --page needs a file that this user can read"));
        }
        if bytes.len() > LARGEST {
            return refuse(format!("{path} has over {} KiB; shorten it", LARGEST / 1024));
        }
        let script = decode_file(&bytes).parse::<Script>();
        let script = script.map_err(|mistake| self.about(mistake.line, mistake.cause))?;
        for (number, line) in script.samples() {
            (self.check)(&line).map_err(|cause| self.about(number, cause))?;
        }
        if script.is_empty() {
            return refuse(format!(
                "{path} draws nothing; `lcdfs stats --print load` gives a start"
            ));
        }
        Ok(script)
    }

    /// The first line that this display refuses, such as a code whose box is too small.
    pub fn misfit(&self, mount: &Mount) -> Result<Option<BadInput>> {
        self.misfit_of(&self.script, mount)
    }

    fn misfit_of(&self, script: &Script, mount: &Mount) -> Result<Option<BadInput>> {
        // Without a trial, the printer finds such a line and leaves it out.
        let Some(mut trial) = Trial::open(mount) else { return Ok(None) };
        for (number, line) in script.samples() {
            if let Some(cause) = try_lines(&mut trial.draw, &line)? {
                return Ok(Some(self.about(number, cause)));
            }
        }
        Ok(None)
    }

    /// Takes what the file says now, or else gives the mistake that it has.
    pub fn reload(&mut self, mount: &Mount) -> Result<Option<BadInput>> {
        let script = match self.read() {
            Ok(script) if script == self.script => return Ok(None),
            Ok(script) => script,
            Err(mistake) => return Ok(Some(mistake)),
        };
        let misfit = self.misfit_of(&script, mount)?;
        if misfit.is_none() {
            self.script = script;
        }
        Ok(misfit)
    }
}
