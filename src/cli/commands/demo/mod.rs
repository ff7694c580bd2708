//! `lcdfs demo`: a simulated display, really mounted, with real shell lines played against it.

mod sunset;

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use crate::cli::options::table::MountOptions;
use crate::cli::simulated::Simulator;
use crate::daemon::{self, Error, Place, Signals};
use crate::device::{Capabilities, Kind, Size};
use crate::sim::{self, Variant, View};
use sunset::Sunset;

/// Those lines of the tour that the display has the rows and the files for.
fn lines(display: &Capabilities, picture: Option<&Path>) -> Vec<String> {
    let Size { columns, rows } = display.size;
    let (last, left) = (rows.min(4), if columns >= 20 { 3 } else { 1 });
    let has_pixels = matches!(display.kind, Kind::Pixels(_));
    let (half, third) = (rows.div_ceil(2), (columns / 3).max(1));
    let lower = format!("{} {} {}", half + 1, columns - third, (rows - half).max(1));
    let quoted = picture.map(|path| path.display().to_string().replace('\'', r"'\''"));
    let lines = [
        (true, "echo 'Hello, world' > text"),
        (rows >= 2, "echo 'Grüße, 21°C' > rows/2"),
        (rows >= 3, r"printf 'CPU\t42%%\n' > rows/3"),
        (true, &format!("echo hbar 1 {last} {columns} 42% > draw")),
        (display.outputs >= 3 && !display.shares_pins, "echo 1 > gpo/3"),
        (rows >= 2, &format!("echo > text; echo digits {left} 1 {last} 12:30 > draw")),
        (quoted.is_some(), &format!("echo > text; cp '{}' image", quoted.unwrap_or_default())),
        (has_pixels, &format!(": > image; echo label 1 1 {columns} {half} 21.5°C > draw")),
        (has_pixels, &format!("echo graph 1 {lower} 10% 40% 25% 70% 55% 90% > draw")),
        (
            has_pixels,
            &format!(
                "echo gauge {} {} {third} {} 70% > draw",
                columns - third + 1,
                half + 1,
                (rows - half).max(1)
            ),
        ),
        (true, "echo 0 10 31 31 14 4 0 0 > chars/1"),
        (rows >= 4, r"printf 'I \1 files\n\nYour turn:\nsee below' > text"),
        (rows < 4, r"printf 'I \1 files' > text"),
    ];
    lines.into_iter().filter(|line| line.0).map(|line| line.1.to_owned()).collect()
}

const STEP: Duration = Duration::from_millis(1500);
/// The pace when the output is a pipe, which nobody watches.
const QUICK_STEP: Duration = Duration::from_millis(200);

#[derive(clap::Args)]
pub struct Args {
    /// Where the files appear [default: /tmp/lcd, or the like if that is taken]
    dir: Option<PathBuf>,
    /// The model to simulate
    #[arg(long, value_parser = crate::cli::options::models::simulated, default_value = sim::USUAL_MODEL)]
    model: Variant,
}

pub fn run(args: Args) -> Result<(), Error> {
    let signals = Signals::block_all()?;
    let simulator = Simulator::start(args.model)?;
    let options = MountOptions::of_simulator(Some(&simulator))?.for_serving(simulator.address());
    let dir = args.dir.unwrap_or_else(free_dir);
    let place = Place { dir, group: None, chardev: None, is_read_only: false };
    let mut view = View::new()?;
    if let Some(buttons) = simulator.buttons.clone() {
        view.add_buttons(move |place| _ = buttons.tap(place));
    }
    let (port, view, dir) = (&*simulator.port, &view, &place.dir);
    let thermometer = simulator.thermometer;
    std::thread::scope(|scope| {
        let (still_mounted, unmounted) = channel::<()>();
        let result = daemon::mount(&options, &place, &signals, |display, _| {
            if std::io::stdout().is_terminal() {
                // The log is silenced, since it would tear the picture. `errors` has its lines.
                log::set_max_level(log::LevelFilter::Off);
            }
            port.with(|lcd, _| lcd.read_as(display.size.columns.into(), display.size.rows.into()));
            let display = display.clone();
            scope.spawn(move || {
                // What pixels show at power-on cannot be printed as text.
                if display.rom().is_none() && !std::io::stdout().is_terminal() {
                    _ = std::fs::File::open(dir.join("text")).and_then(|text| text.sync_all());
                }
                scope.spawn(move || tour(&display, view, dir, &unmounted));
                _ = view.show(port, thermometer);
                Signals::raise();
            });
        });
        drop(still_mounted);
        view.stop();
        result
    })
}

fn free_dir() -> PathBuf {
    let short = std::env::temp_dir().join("lcd");
    let is_taken =
        !short.symlink_metadata().is_err_and(|error| error.kind() == std::io::ErrorKind::NotFound);
    if is_taken { short.with_file_name(format!("lcd-{}", std::process::id())) } else { short }
}

fn tour(display: &Capabilities, view: &View, dir: &Path, unmounted: &Receiver<()>) {
    let step = if std::io::stdout().is_terminal() { STEP } else { QUICK_STEP };
    let shown_dir = std::path::absolute(dir).unwrap_or(dir.to_owned());
    let mut caption = vec![format!("$ cd {}", shown_dir.display())];
    let sunset = match display.kind {
        Kind::Pixels(glass) => Sunset::create(glass.width, glass.height).ok(),
        Kind::Characters { .. } => None,
    };
    for line in lines(display, sunset.as_ref().map(|sunset| &*sunset.path)) {
        caption.push(format!("$ {line}"));
        view.set_caption(caption[caption.len().saturating_sub(5)..].to_vec());
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("cd \"$0\" && {{ {line}; }}")]).arg(dir).stdin(Stdio::null());
        match shell.output() {
            Ok(output) => {
                caption.extend(String::from_utf8_lossy(&output.stderr).lines().map(str::to_owned))
            }
            Err(error) => caption.push(format!("sh: {error}")),
        }
        if unmounted.recv_timeout(step) != Err(RecvTimeoutError::Timeout) {
            return;
        }
    }
    let dir = shown_dir.display();
    view.set_caption(vec![
        "Now try these in another terminal. Ctrl-C here ends the demo.".to_owned(),
        format!("  date > {dir}/text"),
        format!("  cat {dir}/keys      (then press keys in this terminal)"),
        format!("  cat {dir}/help"),
    ]);
}
