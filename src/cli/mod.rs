//! The command line: arguments, and one small function for each subcommand.

mod commands;
mod config;
mod error;
mod options;
mod output;
mod simulated;

pub use config::parse as parse_config;

use std::backtrace::{Backtrace, BacktraceStatus};
use std::ffi::OsString;
use std::io::Write;
use std::process::{ExitCode, Termination};
use std::time::Instant;

use clap::error::ContextValue;
use clap::{CommandFactory, Parser, Subcommand};
use log::{Level, LevelFilter};

use crate::daemon::{Error, LogQueue};
use crate::device::Hints;
use crate::files::escaped;
use crate::sim::Variant;
use commands::{ask, demo, lcdproc, menu, mount, probe, run, service, sim, stats, view};
use options::table::MountOptions;
use options::{fstab, models};

/// Makes a small display a directory.
#[derive(Parser)]
#[command(
    name = "lcdfs",
    version,
    max_term_width = 100,
    after_help = "No display at hand? Try `lcdfs demo`."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

// Only the arguments of the command that is called are built, which keeps a mount small.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    /// Find a display's speed and model, and mount it
    Mount(mount::Args),
    /// Mount a simulated display, and show it in the terminal
    Demo(demo::Args),
    /// Run only the simulated display, on a pseudo-terminal, for any driver
    Sim(sim::Args),
    /// Say what is connected, or why nothing answers
    Probe(probe::Args),
    /// Show the machine's figures: address, load, disks, traffic and more
    Stats(stats::Args),
    /// Give any program a screen for its output, and the keys as its input
    Run(run::Args),
    /// Let the keypad choose among items, and print the choice
    Menu(menu::Args),
    /// Have a value entered on the keypad, and print it
    Ask(ask::Args),
    /// Show a mounted display live in the terminal, and work its keys
    View(view::Args),
    /// Serve programs that were written for LCDproc's LCDd
    Lcdproc(lcdproc::Args),
    /// List the models that --model takes
    Models,
    /// Find the mistakes in a config file, or show what it sets
    Check(config::check::Args),
    /// The steps that udev and systemd run
    #[command(subcommand)]
    Service(service::Duty),
}

/// Describes the command line, for the man pages and the completions.
pub fn command() -> clap::Command {
    Cli::command()
}

pub use simulated::{call_framebuffer, call_spi, fit, transport_of};

/// What a variant's options of `lcdfs mount` tell the driver.
pub fn hints_for(variant: &Variant) -> Hints {
    MountOptions::of_variant(variant).expect("the options of a variant").hints()
}

pub fn run() -> ExitCode {
    let args = fstab::translate(std::env::args_os().collect(), Command::has_subcommand);
    let cli = parse(args);
    start_log(matches!(&cli.command, Command::Probe(args) if args.report));
    let result = match cli.command {
        Command::Mount(args) => mount::run(args).map(Termination::report),
        Command::Demo(args) => demo::run(args).map(Termination::report),
        Command::Sim(args) => sim::run(args).map(Termination::report),
        Command::Probe(args) => probe::run(args).map(Termination::report),
        Command::Stats(args) => stats::run(args).map(Termination::report),
        Command::Run(args) => run::run(args).map(Termination::report),
        Command::Menu(args) => menu::run(args).map(Termination::report),
        Command::Ask(args) => ask::run(args).map(Termination::report),
        Command::View(args) => view::run(args).map(Termination::report),
        Command::Lcdproc(args) => lcdproc::run(args).map(Termination::report),
        Command::Check(args) => config::check::run(args).map(Termination::report),
        Command::Service(duty) => service::run(duty).map(Termination::report),
        Command::Models => output::print(&models::table()).map(Termination::report),
    };
    let (sentence, status) = match result {
        Ok(status) => return finish(status),
        Err(Error::Stopped) => return finish(ExitCode::SUCCESS),
        Err(Error::Failed(sentence)) => (sentence, 1),
        Err(Error::WrongCall(sentence)) => (sentence, 2),
    };
    LogQueue::last_line(&escaped(&sentence));
    ExitCode::from(status)
}

/// Exits on a mistake, as clap does. That would quote an argument as it is, whatever it holds.
fn parse(args: Vec<OsString>) -> Cli {
    let is_plain = |arg: &OsString| escaped(&arg.to_string_lossy()) == arg.to_string_lossy();
    let mut error = match Cli::try_parse_from(&args) {
        Ok(cli) => return cli,
        Err(error) if !error.use_stderr() || args.iter().all(is_plain) => error.exit(),
        Err(error) => error,
    };
    let quoted = error.context().filter_map(|(kind, value)| match value {
        ContextValue::String(text) => Some((kind, ContextValue::String(escaped(text)))),
        _ => None,
    });
    for (kind, value) in quoted.collect::<Vec<_>>() {
        error.insert(kind, value);
    }
    for line in error.to_string().lines() {
        _ = writeln!(std::io::stderr(), "{}", escaped(line));
    }
    std::process::exit(error.exit_code())
}

fn finish(status: ExitCode) -> ExitCode {
    LogQueue::drain();
    status
}

/// Starts the log. `RUST_LOG=trace` shows the wire, and a report has it in its output. FUSE's own chatter comes
/// only if it is named: `fuser=debug`.
fn start_log(is_report: bool) {
    let mut builder = env_logger::Builder::new();
    builder.filter_level(LevelFilter::Info).filter_module("fuser", LevelFilter::Error);
    builder.parse_default_env().target(env_logger::Target::Pipe(Box::new(LogQueue)));
    if is_report {
        builder.filter_level(LevelFilter::Trace).target(env_logger::Target::Stdout);
    }
    let start = Instant::now();
    builder.format(move |out, record| {
        let line = escaped(&record.args().to_string());
        match record.level() {
            Level::Trace => writeln!(out, "{:8.3} {line}", start.elapsed().as_secs_f64()),
            _ => writeln!(out, "lcdfs: {line}"),
        }
    });
    builder.init();
    // A panic is reported through the queue, since Rust's own report could block on standard error.
    std::panic::set_hook(Box::new(|panic| {
        let trace = Backtrace::capture();
        LogQueue::last_line(&match trace.status() {
            BacktraceStatus::Captured => format!("{panic}\n{trace}"),
            _ => panic.to_string(),
        });
    }));
}

#[test]
fn only_a_device_in_the_first_place_makes_a_call_a_mount() {
    let translated = |line: &str| {
        let args = line.split(' ').map(Into::into).collect();
        fstab::translate(args, Command::has_subcommand).join(" ".as_ref())
    };
    for call in ["run ps -o comm", "menu -- -o", "ask --default -o Flag", "mount lcd -o rw"] {
        assert_eq!(translated(&format!("lcdfs {call}")), *format!("lcdfs {call}"));
    }
    for call in ["sim lcd -o rw", "auto lcd -o rw", "/dev/ttyS0 lcd -o rw"] {
        assert_eq!(translated(&format!("lcdfs {call}")), *format!("lcdfs mount --fstab {call}"));
    }
}
