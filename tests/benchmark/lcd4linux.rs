//! Debian's lcd4linux, whose widgets poll the lines of a file.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::{Command, Stdio};

use crate::process::Process;
use crate::scene::Widget;

pub const MATRIX_ORBITAL: &str = "Driver 'MatrixOrbital'\nModel 'LK204-25'\nSpeed 19200";

pub fn start(tty: &Path, scratch: &Path, tick: u32, widgets: &[Widget]) -> Process {
    start_with(MATRIX_ORBITAL, tty, scratch, tick, widgets)
}

/// With the lines of the config file that choose the display.
pub fn start_with(
    driver: &str,
    tty: &Path,
    scratch: &Path,
    tick: u32,
    widgets: &[Widget],
) -> Process {
    let frame = scratch.join("frame");
    let (mut settings, mut places) = (String::new(), String::new());
    for (line, widget) in (1..).zip(widgets) {
        let bar = |direction: char, cells: usize, pixels: usize| {
            let most = cells * pixels;
            format!("class 'Bar'\ndirection '{direction}'\nlength {cells}\nmin 0\nmax {most}")
        };
        let (column, row, kind) = match *widget {
            Widget::Text { row, ref text } => {
                (1, row, format!("class 'Text'\nalign 'L'\nwidth {}", text.len()))
            }
            Widget::RowBar { column, row, cells, .. } => (column, row, bar('E', cells, 5)),
            Widget::ColumnBar { column, cells, .. } => (column, 1, bar('N', cells, 8)),
        };
        let source = format!("file::readline('{}', {line})", frame.display());
        settings += &format!("Widget W{line} {{\n{kind}\nexpression {source}\nupdate {tick}\n}}\n");
        places += &format!("Row{row}.Col{column} 'W{line}'\n");
    }
    show(scratch, widgets);
    spawn(driver, tty, scratch, &settings, &places)
}

/// With any widgets, and their places in the layout.
pub fn spawn(driver: &str, tty: &Path, scratch: &Path, widgets: &str, places: &str) -> Process {
    let config = scratch.join("conf");
    let settings = format!(
        "Display Glass {{\n{driver}\nPort '{}'\n}}\nDisplay 'Glass'\nLayout 'Frame'\n\
         {widgets}Layout Frame {{\n{places}}}\n",
        tty.display()
    );
    fs::write(&config, settings).unwrap();
    // It refuses a file that others can read.
    fs::set_permissions(&config, fs::Permissions::from_mode(0o600)).unwrap();
    let mut command = Command::new("lcd4linux");
    // A plug-in would join the machine's message buses, and complains when it cannot.
    command.envs(
        ["DBUS_SESSION_BUS_ADDRESS", "DBUS_SYSTEM_BUS_ADDRESS"].map(|bus| (bus, "disabled:")),
    );
    Process::spawn(command.args(["-F", "-q", "-f"]).arg(config).stderr(Stdio::null()))
}

/// Replaces the file at one stroke.
pub fn show(scratch: &Path, widgets: &[Widget]) {
    let line = |widget: &Widget| match widget {
        Widget::Text { text, .. } => format!("{text}\n"),
        // It rounds down.
        Widget::RowBar { length, .. } | Widget::ColumnBar { length, .. } => {
            format!("{length}.25\n")
        }
    };
    fs::write(scratch.join("next"), widgets.iter().map(line).collect::<String>()).unwrap();
    fs::rename(scratch.join("next"), scratch.join("frame")).unwrap();
}
