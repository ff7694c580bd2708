//! Writes the man pages and shell completions into a `share` directory, for `scripts/install`.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap_complete::Shell;

/// What the definitions of the command line cannot say, for the main page.
const MORE: &str = r#".SH FILES
.TP
.I /mnt/lcd
The first display that is plugged in, for the group dialout. Further ones are at
.IR /mnt/lcd\-SERIAL .
The file
.I help
in each lists the others.
.TP
.I /etc/lcdfs.toml
Options under the names of
.BR lcdfs\-mount (1),
for all displays or for one.
.TP
.I /usr/share/doc/lcdfs
The manual.
.SH EXIT STATUS
0 for success or a clean unmount, 1 for a failure, 2 for a wrong call or config file.
"#;

fn create(path: &Path) -> io::Result<File> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    File::create(path)
}

fn main() -> io::Result<()> {
    let share = std::env::args_os().nth(1).ok_or(io::Error::other("name a directory"))?;
    let share = PathBuf::from(share);
    for (shell, file) in [
        (Shell::Bash, "bash-completion/completions/lcdfs"),
        (Shell::Fish, "fish/vendor_completions.d/lcdfs.fish"),
        (Shell::Zsh, "zsh/site-functions/_lcdfs"),
    ] {
        let mut file = create(&share.join(file))?;
        clap_complete::generate(shell, &mut lcdfs::internals::cli::command(), "lcdfs", &mut file);
    }
    let pages = share.join("man/man1");
    fs::create_dir_all(&pages)?;
    clap_mangen::generate_to(lcdfs::internals::cli::command(), &pages)?;
    File::options().append(true).open(pages.join("lcdfs.1"))?.write_all(MORE.as_bytes())
}
