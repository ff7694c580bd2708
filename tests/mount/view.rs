//! `lcdfs view`, and the recipe for CI.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Command;

use nix::sys::signal::Signal;

use crate::rig::{LCDFS, Process, Rig, is_root, spec, wait_for};
use crate::tmux::Tmux;

/// The lines that hold the glass.
fn glass(tmux: &Tmux) -> Vec<String> {
    tmux.screen().lines().filter(|line| line.starts_with('│')).map(str::to_owned).collect()
}

#[test]
fn piped_it_prints_each_frame_of_each_mount() {
    let mut rig = Rig::unmounted(spec("LK162-12"));
    let view = Process::lcdfs(&["view", "--dir", rig.dir.to_str().unwrap()]);
    rig.start(&["--set", "text=one"]);
    view.wait_for_output("|one             |\n|                |\n\n");
    rig.write("alert", "\n  two");
    view.wait_for_output("|                |\n|  two           |\n\n");
    rig.stop(Signal::SIGTERM);
    rig.start(&["--set", "text=three"]);
    view.wait_for_output("|three           |\n");
    assert_eq!(rig.bash(&format!("set -o pipefail; {LCDFS} view | head -c 6")), "|three");
}

#[test]
fn piped_it_prints_all_rows_of_a_fine_grid() {
    let mut rig = Rig::unmounted(spec("VK202-25"));
    rig.start_on("sim:turing-a", &["--size", "80x40"]);
    let row = "Ж".repeat(80);
    rig.write("text", row.repeat(40));
    let view = Process::lcdfs(&["view", "--dir", rig.dir.to_str().unwrap()]);
    view.wait_for_output("\n\n");
    assert_eq!(view.stdout(), format!("|{row}|\n").repeat(40) + "\n");
}

#[test]
fn in_a_terminal_it_looks_as_the_simulator_does_and_the_keyboard_is_the_keypad() {
    let scratch = tempfile::tempdir().unwrap();
    let paths = ["tty", "lcd"].map(|name| scratch.path().join(name));
    let [link, dir] = paths.each_ref().map(|path| path.to_str().unwrap());
    let view = Tmux::start(&[LCDFS, "view", "--dir", dir]);
    view.expect("Waiting for a display");
    let sim = Tmux::start(&[LCDFS, "sim", "--link", link]);
    sim.expect("The display is on");
    let mut mount = Process::lcdfs(&["mount", link, dir, "--set", "text=I ♥ files"]);
    wait_for("the same picture in both", || {
        let seen = glass(&view);
        seen.concat().contains(|c| matches!(c, '⠁'..='⣿')) && seen == glass(&sim)
    });
    fs::write(paths[1].join("gpo/2"), "1").unwrap();
    view.expect("1○ 2● 3○");
    fs::write(paths[1].join("keypad/map"), "Y 7\n").unwrap();
    let reader = Process::spawn(Command::new("cat").arg(paths[1].join("keys")));
    view.run(&["send-keys", "k", "5", "7", "Up", "Enter"]);
    reader.wait_for_output("E\n");
    assert_eq!(reader.stdout(), "K\n7\nB\nE\n");
    view.run(&["resize-window", "-x", "30", "-y", "10"]);
    view.expect("│I ♥ files");
    mount.signal(Signal::SIGTERM);
    view.expect("Waiting for a display");
}

#[test]
fn a_display_without_keys_is_worked_through_an_absent_input_device() {
    let mut rig = Rig::unmounted(spec("VK202-25"));
    let absent = rig.scratch.path().join("absent");
    rig.start_on("sim:ssd1306", &["--keys", absent.to_str().unwrap()]);
    let tmux = Tmux::start(&[LCDFS, "view", "--dir", rig.dir.to_str().unwrap()]);
    tmux.expect("ssd1306");
    let question = rig.run(&[LCDFS, "ask", "Port", "--number", "1..65535"]);
    wait_for("the question", || rig.read("screenshot.txt").starts_with("Port\n1\n"));
    tmux.run(&["send-keys", "8", "0", "Up", "Enter"]);
    assert_eq!(question.finish(), "81\n");
}

#[test]
fn it_follows_the_leds() {
    let mut rig = Rig::unmounted(spec("VK202-25"));
    rig.start_on("sim:CFA635", &[]);
    let tmux = Tmux::start(&[LCDFS, "view", "--dir", rig.dir.to_str().unwrap()]);
    tmux.expect("LEDs ○ ○ ○ ○");
    rig.bash("echo red > leds/2; echo 0 40 > leds/4");
    tmux.expect("LEDs ○ ● ○ ●");
}

#[test]
fn it_sleeps_while_idle_and_restores_the_terminal_however_it_ends() {
    let rig = Rig::mount("VK202-25");
    let pid_file = rig.scratch.path().join("pid");
    let script = r#"before=$(stty -g); sh -c 'echo $$ > "$2"; exec "$0" view --dir "$1"' "$0" "$@"
        echo "status $?"; [ "$(stty -g)" = "$before" ] && echo restored; read -r _"#;
    for signal in [None, Some(Signal::SIGTERM), Some(Signal::SIGHUP), Some(Signal::SIGQUIT)] {
        let paths = [&rig.dir, &pid_file].map(|path| path.to_str().unwrap());
        let tmux = Tmux::start(&["sh", "-c", script, LCDFS, paths[0], paths[1]]);
        tmux.expect("VK202-25");
        let pid: i32 = fs::read_to_string(&pid_file).unwrap().trim().parse().unwrap();
        // The third argument of `ppoll` is its timeout.
        wait_for("a sleep with no timeout", || {
            let call = fs::read_to_string(format!("/proc/{pid}/syscall")).unwrap();
            let words: Vec<&str> = call.split(' ').collect();
            words[0] == libc::SYS_ppoll.to_string() && words[3] == "0x0"
        });
        match signal {
            Some(signal) => {
                nix::sys::signal::kill(nix::unistd::Pid::from_raw(pid), signal).unwrap()
            }
            None => _ = tmux.run(&["send-keys", "C-c"]),
        }
        tmux.expect("status 0\nrestored");
        assert_eq!(tmux.run(&["display", "-p", "#{alternate_on} #{cursor_flag}"]), "0 1\n");
    }
}

#[test]
fn a_member_of_the_group_only_watches() {
    if !is_root() {
        return;
    }
    let rig = Rig::mount_with(spec("VK202-25"), &["--group", "dialout"]);
    fs::set_permissions(rig.scratch.path(), fs::Permissions::from_mode(0o755)).unwrap();
    rig.bash(&format!("cp {LCDFS} $SCRATCH/lcdfs"));
    let program = rig.scratch.path().join("lcdfs");
    let user = ["setpriv", "--reuid=65534", "--regid=65534", "--groups=dialout"];
    let view = [program.to_str().unwrap(), "view", "--dir", rig.dir.to_str().unwrap()];
    let tmux = Tmux::start(&[user, view].concat());
    tmux.expect("Only watching");
    tmux.run(&["send-keys", "Enter"]);
    rig.write("gpo/1", "1");
    tmux.expect("1●");
    assert!(rig.read("status").contains("\nkeys: 0\n"));
}

#[test]
fn the_recipe_for_ci_passes_a_right_script_and_fails_a_wrong_one() {
    let page = include_str!("../../docs/remote.md").split("## Testing a script").nth(1).unwrap();
    let recipe = page.split("```sh\n").nth(1).unwrap().split("```").next().unwrap();
    for (device, ending, passes) in
        [("sim", "", true), ("sim:ssd1306", "", true), ("sim", "; echo dB", false)]
    {
        let recipe = recipe.replace(" sim ", &format!(" {device} "));
        let scratch = tempfile::tempdir().unwrap();
        symlink(LCDFS, scratch.path().join("lcdfs")).unwrap();
        let script = format!(
            "echo 'lcdfs ask Volume --number 0..100 --default 40{ending}' > volume.sh
            chmod +x volume.sh; export PATH=$PWD:$PATH TMPDIR=$PWD\n{recipe}"
        );
        let mut shell =
            Process::spawn(Command::new("sh").args(["-c", &script]).current_dir(scratch.path()));
        assert_eq!(shell.wait().success(), passes, "{}", shell.stderr());
        assert!(fs::read_to_string(scratch.path().join("answer")).unwrap().starts_with("42\n"));
    }
}
