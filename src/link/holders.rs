//! Which other program has a serial port open.

use std::fs::{self, File};
use std::io::{ErrorKind, Read};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use super::errors::LinkError;

/// Fails if another process has the port open. Only root sees the files of other users'
/// processes, so those are judged by what they leave in sight.
pub fn check_unused(path: &Path) -> Result<(), LinkError> {
    let Ok(device) = fs::canonicalize(path) else { return Ok(()) };
    let own = std::process::id().to_string();
    let lockers = lockers(&[path, &device]);
    let processes = fs::read_dir("/proc").into_iter().flatten().flatten();
    for process in processes.filter(|entry| {
        entry.file_name().to_str().is_some_and(|pid| pid != own && pid.parse::<u32>().is_ok())
    }) {
        let holds = match open_files(&process.path()) {
            Some(files) => {
                // A simulator keeps both ends of its pseudo-terminal open.
                let is_far_end = is_pty(&device) && files.iter().any(|file| file.ends_with("ptmx"));
                files.contains(&device) && !is_far_end
            }
            None => {
                lockers.iter().any(|pid| process.file_name() == **pid)
                    || lcdd_devices(&process.path()).is_some_and(|all| all.contains(&device))
            }
        };
        if holds {
            let name = fs::read_to_string(process.path().join("comm")).unwrap_or_default();
            return Err(LinkError::new(format!(
                "the port is in use by {} (pid {}); stop that first",
                name.trim(),
                process.file_name().display()
            )));
        }
    }
    Ok(())
}

/// Looks through a process's open files. None if they are hidden from this user.
fn open_files(process: &Path) -> Option<Vec<PathBuf>> {
    let mut files = Vec::new();
    for descriptor in fs::read_dir(process.join("fd")).ok()?.flatten() {
        match fs::read_link(descriptor.path()) {
            Err(error) if error.kind() == ErrorKind::PermissionDenied => return None,
            file => files.extend(file),
        }
    }
    Some(files)
}

/// Reads a file with care. Another user chose it, so it may be huge, a pipe or a device.
fn read_text(path: &Path) -> Option<String> {
    path.is_file().then_some(())?;
    let file = File::options().read(true).custom_flags(libc::O_NONBLOCK).open(path).ok()?;
    let mut bytes = Vec::new();
    file.take(256 * 1024).read_to_end(&mut bytes).ok()?;
    Some(String::from_utf8_lossy(&bytes).into_owned())
}

/// The process ids in a port's UUCP lock files, such as `/var/lock/LCK..ttyUSB0`.
fn lockers(paths: &[&Path]) -> Vec<String> {
    let pid = |path: &&Path| {
        let name = path.strip_prefix("/dev").ok()?.to_str()?.replace('/', "_");
        let text = read_text(Path::new(&format!("/var/lock/LCK..{name}")))?;
        Some(text.split_whitespace().next()?.to_owned())
    };
    paths.iter().filter_map(pid).collect()
}

/// The devices that a process was told to drive, if it is LCDd. That takes no lock of any kind.
fn lcdd_devices(process: &Path) -> Option<Vec<PathBuf>> {
    (read_text(&process.join("comm"))? == "LCDd\n").then_some(())?;
    // A process that has ended has no command line.
    let command = read_text(&process.join("cmdline")).filter(|line| !line.is_empty())?;
    let options = lcdd_options(&command);
    let given = |letter| options.iter().filter(move |it| it.0 == letter).map(|it| it.1);
    let config = match given('c').next_back() {
        // Its working directory is hidden too.
        Some(path) => read_text(Some(Path::new(path)).filter(|path| path.is_absolute())?)?,
        None => ["/etc/LCDd.conf", "/usr/local/etc/LCDd.conf"]
            .iter()
            .find_map(|path| read_text(Path::new(path)))?,
    };
    let mut drivers: Vec<&str> = given('d').collect();
    if drivers.is_empty() {
        drivers = ini_values(&config, "server", "Driver");
    }
    let device = |driver: &&str| {
        let default = driver.eq_ignore_ascii_case("MtxOrb").then_some("/dev/lcd");
        fs::canonicalize(ini_values(&config, driver, "Device").first().copied().or(default)?).ok()
    };
    Some(drivers.iter().filter_map(device).collect())
}

/// Each option that has a value, as `getopt` finds them: `-c FILE`, `-cFILE` or `-fc FILE`.
fn lcdd_options(command: &str) -> Vec<(char, &str)> {
    let (mut words, mut options) = (command.split('\0').skip(1), Vec::new());
    while let Some(word) = words.next() {
        let mut letters = word.strip_prefix('-').unwrap_or("").trim_start_matches('f').chars();
        if let Some(letter) = letters.next() {
            let value = Some(letters.as_str()).filter(|rest| !rest.is_empty());
            options.extend(value.or_else(|| words.next()).map(|value| (letter, value)));
        }
    }
    options
}

fn ini_values<'a>(text: &'a str, section: &str, key: &str) -> Vec<&'a str> {
    let (mut is_inside, mut values) = (false, Vec::new());
    for line in text.lines().filter_map(|line| line.split(['#', ';']).next()) {
        if let Some(name) = line.trim().strip_prefix('[') {
            is_inside = name.trim_end_matches(']').trim().eq_ignore_ascii_case(section);
        } else if let Some((name, value)) = line.split_once('=')
            && is_inside
            && name.trim().eq_ignore_ascii_case(key)
        {
            values.push(value.trim().trim_matches('"'));
        }
    }
    values
}

pub fn is_pty(path: &Path) -> bool {
    fs::canonicalize(path).is_ok_and(|device| device.starts_with("/dev/pts"))
}
