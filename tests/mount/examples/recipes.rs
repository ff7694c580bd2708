//! The commands of `docs/recipes.md`, as that page gives them, with the real programs.

use std::fs;
use std::io::Write;
use std::os::unix::fs::symlink;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use nix::sys::signal::{Signal, killpg};
use nix::unistd::Pid;
use support::sim::Simulated;

use crate::rig::{LCDFS, Process, Rig, wait_for};

type AnyRig = Rig<dyn Simulated>;
type Rgb = [u8; 3];

const RED: Rgb = [255, 0, 0];
const BLUE: Rgb = [0, 0, 255];
const WHITE: Rgb = [255; 3];
const BLACK: Rgb = [0; 3];

/// The block of code on a page of the manual that has these words.
pub fn block(page: &str, words: &str) -> String {
    let text = fs::read_to_string(format!("{}/docs/{page}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let block = text.split("```").skip(1).step_by(2).find(|block| block.contains(words));
    block.unwrap().split_once('\n').unwrap().1.to_owned()
}

/// Where `scripts/test` puts the examples' Python libraries: `old` are Debian 12's, `new` the newest.
pub fn libraries(age: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("libraries").join(age)
}

/// Runs in the scratch directory, which is also the home and stands in for `/tmp` and the checkout.
fn shell(rig: &AnyRig, script: &str) -> Command {
    let home = rig.scratch.path();
    _ = symlink(concat!(env!("CARGO_MANIFEST_DIR"), "/scripts"), home.join("scripts"));
    _ = symlink(LCDFS, home.join("lcdfs"));
    let mut bash = Command::new("bash");
    bash.args(["-eo", "pipefail", "-c", &in_scratch(rig, script)]).current_dir(home);
    bash.env("PATH", format!("{}:{}", home.display(), std::env::var("PATH").unwrap()));
    bash.env("HOME", home).env("LCDFS_DIR", &rig.dir).env("LC_ALL", "C.UTF-8");
    bash.env("MPD_HOST", home.join("mpd.socket")).env("PYTHONPATH", libraries("new"));
    bash
}

fn in_scratch(rig: &AnyRig, text: &str) -> String {
    text.replace("/tmp/", &format!("{}/", rig.scratch.path().display()))
}

#[track_caller]
fn sh(rig: &AnyRig, script: &str) -> String {
    Process::spawn(&mut shell(rig, script)).finish()
}

fn recipe(rig: &AnyRig, words: &str) -> Command {
    shell(rig, &block("recipes.md", words))
}

/// A shell with its children, which all end when this is dropped.
struct Job(Process);

impl Job {
    fn start(command: &mut Command) -> Job {
        Job(Process::spawn(command.process_group(0)))
    }

    #[track_caller]
    fn finish(&mut self) {
        assert!(self.0.wait().success(), "{}", self.0.stderr());
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        _ = killpg(Pid::from_raw(self.0.child.id() as i32), Signal::SIGTERM);
    }
}

#[track_caller]
fn expect_text(rig: &AnyRig, text: &str) {
    rig.expect(text, |display| display.glass().iter().any(|row| row.contains(text)));
}

#[track_caller]
fn expect_pixels(rig: &AnyRig, wanted: &[(usize, usize, Rgb)]) {
    rig.expect(&format!("{wanted:?}"), |display| {
        let pixels = display.rgb().unwrap();
        // JPEG and 16 bits lose a little.
        let is_near = |a: Rgb, b: Rgb| a.iter().zip(b).all(|(a, b)| a.abs_diff(b) < 24);
        wanted.iter().all(|&(x, y, colour)| is_near(pixels[y][x], colour))
    });
}

/// MPD on a socket and no port, with each file of `music/` in its queue, sorted.
fn mpd(rig: &AnyRig, output: &str) -> Process {
    let config = "music_directory \"/tmp/music\"\ndb_file \"/tmp/mpd.db\"\n\
        bind_to_address \"/tmp/mpd.socket\"\nzeroconf_enabled \"no\"\n";
    let config = in_scratch(rig, &format!("{config}{output}"));
    fs::write(rig.scratch.path().join("mpd.conf"), config).unwrap();
    let mut mpd = Process::spawn(&mut shell(rig, "exec mpd --no-daemon --stderr mpd.conf"));
    wait_for("MPD", || {
        assert!(mpd.is_running(), "{}", mpd.stderr());
        Process::spawn(&mut shell(rig, "mpc update --wait")).wait().success()
    });
    sh(rig, "mpc listall | sort | mpc add");
    mpd
}

const NULL_OUTPUT: &str = "audio_output {\ntype \"null\"\nname \"null\"\n}\n";
const SILENCE: &str = "ffmpeg -v error -t 200 -f lavfi -i anullsrc=r=8000:cl=mono";

#[test]
fn mpd_shows_its_title_and_progress_and_a_tag_stays_text() {
    for age in ["old", "new"] {
        let rig = Rig::mount_any("VK204-25");
        let tags = r#"-metadata title=$'"A" $(b)\nclear' -metadata artist=$'It\'s\rtext 1 1 x'"#;
        sh(&rig, &format!("mkdir music; {SILENCE} {tags} music/1.flac music/untagged.flac"));
        let server = mpd(&rig, NULL_OUTPUT);
        rig.write("text", "before");
        let mut player = Job::start(recipe(&rig, "--mpd").env("PYTHONPATH", libraries(age)));
        let expect = |rows: [&str; 4]| {
            rig.expect(&format!("{rows:?}"), |display| {
                display.glass().iter().zip(rows).all(|(row, end)| row.trim_end().ends_with(end))
            });
        };
        sh(&rig, "mpc play 1; mpc pause; mpc seek 100");
        expect([" \"A\" $(b) clear", "It's text 1 1 x", "", "1:40  ███████"]);
        sh(&rig, "mpc play");
        rig.expect("the time to go on", |display| display.glass()[3].as_str() > "1:42");
        sh(&rig, "mpc next");
        expect_text(&rig, " untagged");
        rig.expect("no artist", |display| display.glass()[1].trim().is_empty());
        sh(&rig, "mpc stop");
        rig.expect_glass(&["before"]);
        assert_eq!(rig.read("errors"), "");
        drop(server);
        assert_eq!(player.0.wait().code(), Some(1));
        assert!(player.0.stderr().starts_with("MPD at "), "{}", player.0.stderr());
    }
}

#[test]
fn mpd_shows_each_songs_own_cover_or_none() {
    let mut rig = Rig::mount_any("turing-a");
    // Again, with the grid that a user gets.
    rig.stop(Signal::SIGTERM);
    rig.start(&["--model", "turing-a"]);
    let songs = format!(
        "mkdir -p music/{{1,2,3,4,5}}; {SILENCE} song.flac
        for n in 1 2 4 5; do cp song.flac music/$n; done
        ppmmake red 64 64 | cjpeg > music/1/cover.jpg
        ppmmake blue 64 64 | pnmtopng > blue.png
        ffmpeg -v error -i song.flac -i blue.png -c copy -disposition:v attached_pic music/3/song.flac
        echo 'no picture' > music/4/cover.jpg
        head -c 300 music/1/cover.jpg > music/5/cover.jpg"
    );
    sh(&rig, &songs);
    let _server = mpd(&rig, NULL_OUTPUT);
    let mut player = Job::start(&mut recipe(&rig, "--mpd"));
    let covers = [(1, RED), (2, BLACK), (3, BLUE), (4, BLACK), (1, RED), (5, BLACK), (3, BLUE)];
    for (song, cover) in covers {
        sh(&rig, &format!("mpc play {song}; mpc pause; mpc seek 100"));
        // The cover's corners, and the meter on each side of its middle.
        let meter = [(220, 272, [0, 255, 255]), (260, 272, [0, 51, 51])];
        expect_pixels(&rig, &[(30, 40, cover), (210, 215, cover), meter[0], meter[1]]);
    }
    assert!(player.0.is_running(), "{}", player.0.stderr());
}

#[test]
fn cavas_bars_follow_the_pitch_of_what_mpd_plays() {
    for model in ["VK204-25", "ssd1306"] {
        let rig = Rig::mount_any(model);
        sh(
            &rig,
            "mkdir music; ffmpeg -v error -f lavfi -i sine=100:d=5 -f lavfi -i sine=6000:d=5 \
                -map 0 music/1.wav -map 1 music/2.wav",
        );
        let _server = mpd(&rig, &block("recipes.md", "audio_output"));
        let mut spectrum = Job::start(&mut recipe(&rig, "spectrum.sh"));
        for (song, is_low) in [(1, true), (2, false)] {
            sh(&rig, &format!("mpc repeat on; mpc single on; mpc play {song}"));
            rig.expect("a peak at that end alone", |display| {
                let rows = display.glass();
                let upper: Vec<char> = rows[rows.len() / 2].chars().collect();
                let (low, high) = upper.split_at(upper.len() / 2);
                let (peak, rest) = if is_low { (low, high) } else { (high, low) };
                peak.iter().any(|&cell| cell != ' ') && rest.iter().all(|&cell| cell == ' ')
            });
        }
        assert!(spectrum.0.is_running(), "{}", spectrum.0.stderr());
        assert_eq!(rig.read("errors"), "");
    }
}

#[test]
fn pv_shows_its_progress_and_copies_whatever_becomes_of_the_display() {
    let mut rig = Rig::mount_any("VK202-25");
    rig.write("text", "before");
    // gzip waits for its output to be opened, which holds pv up.
    sh(&rig, "seq 200000 > disk.img; mkfifo disk.img.gz");
    let unpack = "gunzip < disk.img.gz | cmp - disk.img";
    let mut copy = Job::start(&mut recipe(&rig, "progress.bash"));
    rig.expect("some progress", |display| {
        let row = &display.glass()[0];
        row.starts_with("Backup ") && row.ends_with('%')
    });
    sh(&rig, unpack);
    copy.finish();
    rig.expect_glass(&["before"]);

    let missing = "scripts/examples/progress.bash Backup missing";
    let status = Process::spawn(&mut shell(&rig, "pv missing")).wait().code().unwrap();
    let message = Process::spawn(&mut shell(&rig, missing)).failure(status);
    assert!(message.contains("missing: No such file"), "{message}");

    let piped = r"scripts/examples/progress.bash $'A\nclear' --size 10 --interval 0.1";
    let mut copy = Job::start(&mut shell(&rig, piped));
    let mut input = copy.0.child.stdin.take().unwrap();
    write!(input, "12345").unwrap();
    rig.expect_glass(&["A clear          50%", "██████████"]);
    assert_eq!(rig.read("errors"), "");
    rig.stop(Signal::SIGTERM);
    write!(input, "67890").unwrap();
    drop(input);
    copy.finish();
    assert_eq!(copy.0.stdout(), "1234567890");
    assert_eq!(sh(&rig, &format!("echo data | {piped}")), "data\n");
}

/// What zbarimg reads on the glass, through a camera that has three pixels for each.
fn scan(rig: &AnyRig) -> String {
    let pixels = rig.display(|display| display.rgb().unwrap());
    let header = format!("P6 {} {} 255\n", pixels[0].len(), pixels.len());
    let photo = [header.into_bytes(), pixels.concat().concat()].concat();
    fs::write(rig.scratch.path().join("glass.ppm"), photo).unwrap();
    sh(
        rig,
        "pamenlarge 3 glass.ppm > photo.ppm; zbarimg -q --raw --oneshot --nodbus -Sbinary photo.ppm || :",
    )
}

#[test]
fn the_wifi_code_scans_with_its_signs_escaped() {
    for model in ["ssd1306", "sh1107:128x128", "turing-a"] {
        let rig = Rig::mount_any(model);
        let expect = |code: &str| wait_for(code, || scan(&rig) == code);
        let password = "\u{feff} a;b,c:d\"e\\f&$x \r\n";
        fs::write(rig.scratch.path().join("password.txt"), password).unwrap();
        Process::spawn(&mut recipe(&rig, "wifi.bash")).finish();
        expect(r#"WIFI:S:Café Guests;T:WPA;P: a\;b\,c\:d\"e\\f&$x ;;"#);
        sh(&rig, r#"echo | scripts/examples/wifi.bash '"A";P:\'"#);
        expect(r#"WIFI:S:\"A\"\;P\:\\;T:nopass;;"#);
        assert_eq!(rig.read("errors"), "");
    }
}

#[test]
fn the_wifi_password_is_text_where_no_code_fits_and_is_in_no_arguments() {
    for model in ["VK202-25", "ssd1306-32"] {
        let rig = Rig::mount_any(model);
        sh(&rig, "printf 'open;sesame' > password.txt");
        let command = block("recipes.md", "wifi.bash");
        sh(&rig, &format!("strace -f -v -s 999 -e trace=execve -o started {command}"));
        expect_text(&rig, " open;sesame");
        expect_text(&rig, " Guests");
        let started = sh(&rig, "cat started");
        assert!(started.contains("[\"sed\"") && !started.contains("sesame"), "{started}");
        assert!(!rig.read("errors").contains("sesame"));
    }
}

#[test]
fn a_film_plays_in_its_proportions_and_leaves_nothing() {
    let rig = Rig::mount_any("ssd1306");
    // Its pixels are twice as wide as high, so it is square. Its white half changes each second.
    let source = "nullsrc=32x64:r=2:d=90,geq='255*mod(trunc(Y/32)+trunc(T),2)':128,setsar=2";
    sh(&rig, &format!("ffmpeg -v error -f lavfi -i \"{source}\" film.mp4"));
    let mut film = Job::start(&mut recipe(&rig, "ffmpeg"));
    for (lit, dark) in [(2, 61), (61, 2)] {
        let sides = [(31, lit, BLACK), (32, lit, WHITE), (95, lit, WHITE), (96, lit, BLACK)];
        expect_pixels(&rig, &[&sides[..], &[(64, dark, BLACK)]].concat());
    }
    write!(film.0.child.stdin.as_ref().unwrap(), "q").unwrap();
    film.finish();
    rig.expect_glass(&[]);
    assert_eq!(rig.read("errors"), "");
}
