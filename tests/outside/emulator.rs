//! Builds one of the programs beside this file, and feeds it what lcdfs has written to the bus.
//!
//! Each takes a line of hex bytes for a transaction, and answers an empty line with a line of hex
//! bytes: what its chip holds.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

use support::sim::{self, Simulated};
use support::{Bench, Cable, hints_for};

pub const REFRESH: Duration = Duration::from_secs(60);

pub type Lcd = Bench<dyn Simulated>;

pub fn mount(model: &str) -> Lcd {
    let (variant, now) = (sim::find(model).unwrap(), Instant::now());
    let mounted = Cable::to(variant.build(now, None), now).mount(&hints_for(&variant), REFRESH);
    mounted.unwrap_or_else(|failure| panic!("{}", failure.0))
}

pub struct Emulator {
    child: Child,
    answers: BufReader<ChildStdout>,
}

impl Emulator {
    pub fn start(compiler: &str, source: &str, flags: &[&str]) -> Emulator {
        let folder = tempfile::tempdir().unwrap();
        let program = folder.path().join("emulator");
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/outside").join(source);
        let mut build = Command::new(compiler);
        build.args(["-Wall", "-Werror", "-o"]).arg(&program).arg(source).args(flags);
        assert!(build.status().unwrap().success(), "scripts/test installs what this needs");
        let mut command = Command::new(program);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        Emulator { answers: BufReader::new(child.stdout.take().unwrap()), child }
    }

    /// Passes on the writes since the last call, and gives what the chip then holds.
    pub fn follow(&mut self, lcd: &mut Lcd) -> Vec<u8> {
        lcd.settle();
        let input = self.child.stdin.as_mut().unwrap();
        for write in lcd.cable.writes.drain(..) {
            let hex: Vec<String> = write.iter().map(|byte| format!("{byte:02x}")).collect();
            writeln!(input, "{}", hex.join(" ")).unwrap();
        }
        writeln!(input).unwrap();
        // The libraries print remarks of their own.
        let mut lines = self.answers.by_ref().lines().map(Result::unwrap);
        let answer = lines.find_map(|line| Some(line.split_once("holds:")?.1.to_owned()));
        let byte = |hex| u8::from_str_radix(hex, 16).unwrap();
        answer.expect("the emulator has ended").split_whitespace().map(byte).collect()
    }
}

impl Drop for Emulator {
    fn drop(&mut self) {
        // This closes its input first.
        _ = self.child.wait();
    }
}
