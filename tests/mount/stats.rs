//! `lcdfs stats`.

use std::fs;
use std::net::UdpSocket;
use std::process::Command;

use nix::sys::signal::Signal;

use crate::rig::{LCDFS, Process, Rig, spec, wait_for};

fn stats(rig: &Rig, args: &[&str]) -> Process {
    let mut command = Command::new(LCDFS);
    command.arg("stats").args(args).env("LCDFS_DIR", &rig.dir).current_dir(rig.scratch.path());
    Process::spawn(&mut command)
}

fn rows(rig: &Rig, templates: &[&str]) -> Process {
    let args = templates.iter().flat_map(|template| ["--row", template]);
    stats(rig, &args.chain(["--every", "100ms"]).collect::<Vec<_>>())
}

/// Replaces a file for `{file:NAME}` at one stroke.
fn put(rig: &Rig, name: &str, bytes: impl AsRef<[u8]>) {
    let next = rig.scratch.path().join("next");
    fs::write(&next, bytes).unwrap();
    fs::rename(next, rig.scratch.path().join(name)).unwrap();
}

fn text_of(rig: &Rig, screen: &str) -> String {
    fs::read_to_string(rig.path(&format!("screens/{screen}/text"))).unwrap_or_default()
}

#[test]
fn the_figures_agree_with_df_free_and_ip() {
    let rig = Rig::mount("VK204-25");
    let _stats = rows(&rig, &["{disk:/} {free:/}", "{mem} {ip:lo}", "{ip}", "{date} {time}"]);
    let script = r#"PATH=$PATH:/usr/sbin
        echo $(df -h --output=pcent,avail / | tail -n 1)
        echo $(free -b | awk '/^Mem/ { printf "%.0f%%", 100 * ($2 - $7) / $2 }') 127.0.0.1
        via=$(ip -4 route show default | grep -o 'dev [^ ]*' | head -n 1)
        ip -4 -o address show ${via:-scope global up} | awk -F '[ /]+' 'NR == 1 { print $4 } END { if (!NR) print "-" }'
        date '+%F %R'"#;
    wait_for("the figures to agree", || text_of(&rig, "stats") == rig.bash(script));
}

#[test]
fn traffic_shows_as_a_rate_and_in_the_graph() {
    let rig = Rig::mount("VK202-25");
    let _stats = rows(&rig, &["{rx:lo}", "{graph:tx:lo}"]);
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    wait_for("megabytes a second", || {
        socket.send_to(&[0; 60_000], socket.local_addr().unwrap()).unwrap();
        let text = text_of(&rig, "stats");
        text.contains("M/s") && text.contains('█')
    });
}

#[test]
fn bars_and_graphs_fill_the_room_that_is_left_and_tabs_spread_the_parts() {
    let rig = Rig::mount("VK204-25");
    put(&rig, "n", "50 %\n");
    let _stats = rows(
        &rig,
        &[
            "ab {bar:file:n} {file:n}.",
            "a\\tbb\\tc",
            "{{}}\\t{file:n}",
            "Level of the tank{graph:file:n}",
        ],
    );
    let wanted =
        "ab █████▋      50 %.\na        bb        c\n{}              50 %\nLevel of the tank▄▄▄\n";
    wait_for("the page", || text_of(&rig, "stats") == wanted);
}

#[test]
fn a_file_stays_text_however_it_was_saved() {
    let rig = Rig::mount("VK202-25");
    let _stats = rows(&rig, &["<{file:note}>", "below"]);
    let cases: [(&[u8], &str); 6] = [
        (b"{host}\\t{{", "<{host}\\t{{>"),
        (b"a\rclear\nclear", "<a>"),
        (b"\x1b[2;1Hb\x0cc\td\x1b]0;", "<b c d>"),
        (b"\xef\xbb\xbf\r\n e \r\n", "<e>"),
        (b"\xff\xfef\0\r\0\n\0", "<f>"),
        (b"caf\xe9", "<café>"),
    ];
    for (bytes, shown) in cases {
        put(&rig, "note", bytes);
        wait_for(shown, || text_of(&rig, "stats") == format!("{shown}\nbelow\n"));
    }
    assert_eq!(rig.read("errors"), "");
}

#[test]
fn a_long_text_scrolls_while_the_rest_of_its_row_stands() {
    let rig = Rig::mount_with(spec("LK162-12"), &["--set", "marquee_step=20ms"]);
    put(&rig, "note", "the quick brown fox");
    let _stats = rows(&rig, &["Note: {file:note}"]);
    rig.expect_glass(&["Note:  brown fox"]);
}

#[test]
fn what_is_missing_or_hangs_is_a_dash_and_holds_up_nothing() {
    let rig = Rig::mount("VK204-25");
    rig.bash("mkfifo $SCRATCH/fifo");
    // A mount whose daemon is stopped is a disk that hangs.
    let mut frozen = Rig::mount("VK202-25");
    frozen.daemon().signal(Signal::SIGSTOP);
    let hanging = format!("{{file:fifo}} {{free:{}}}", frozen.path("rows").display());
    let stats =
        rows(&rig, &["{disk:/gone} {rx:gone0} {ip:gone0} {file:gone}", &hanging, "{file:count}"]);
    let threads = [1, 2, 3, 4, 5, 6].map(|count| {
        put(&rig, "count", count.to_string());
        rig.expect_glass(&["- - - -", "- -", &count.to_string()]);
        stats.memory("Threads")
    });
    assert_eq!(threads, [threads[0]; 6]);
    frozen.daemon().signal(Signal::SIGCONT);
}

#[test]
fn a_page_rests_while_it_is_covered_and_is_fresh_when_it_comes_on() {
    let rig = Rig::mount("VK202-25");
    put(&rig, "note", "old");
    let _seldom = stats(&rig, &["--every", "1h", "--row", "{file:note}"]);
    rig.expect_glass(&["old"]);
    rig.write("screens/stats/priority", "hidden");
    let _often = rows(&rig, &["often {file:note}"]);
    rig.expect_glass(&["often old"]);
    rig.write("screens/stats-2/priority", "hidden");
    let _witness = rows(&rig, &["witness {file:note}"]);
    rig.expect_glass(&["witness old"]);
    for note in ["newer", "newest"] {
        put(&rig, "note", note);
        rig.expect_glass(&[&format!("witness {note}")]);
    }
    assert_eq!(text_of(&rig, "stats-2"), "often old\n\n");
    rig.write("screens/stats/priority", "foreground");
    rig.expect_glass(&["newest"]);
}

#[test]
fn a_page_that_is_blank_comes_on_when_it_has_text() {
    let rig = Rig::mount("VK202-25");
    rig.write("text", "main");
    put(&rig, "note", "");
    let _stats = rows(&rig, &["{file:note}"]);
    wait_for("its screen", || rig.path("screens/stats").exists());
    put(&rig, "note", "news");
    rig.expect_glass(&["news"]);
}

#[test]
fn it_waits_for_the_mount_and_follows_it_through_a_crash_and_to_another_size() {
    let mut rig = Rig::unmounted(spec("VK204-25"));
    let mut stats = rows(&rig, &["a\\tb"]);
    wait_for("it to wait", || stats.stderr().contains("waiting for a display"));
    for (signal, size, row) in [
        (Signal::SIGKILL, "20x4", "a                  b"),
        (Signal::SIGTERM, "16x2", "a              b"),
        (Signal::SIGTERM, "18x2", "a                b"),
    ] {
        rig.start(&["--size", size]);
        wait_for(size, || text_of(&rig, "stats").lines().next() == Some(row));
        rig.stop(signal);
    }
    stats.signal(Signal::SIGTERM);
    stats.finish();
}

#[test]
fn a_client_whose_screen_is_removed_says_so_and_ends() {
    // This display has no keys, whose end would tell.
    let mut rig = Rig::unmounted(spec("VK204-25"));
    rig.start_on("sim:ssd1306", &[]);
    let clients = [
        ("stats", rows(&rig, &["still"])),
        ("run", rig.run(&[LCDFS, "run", "sh", "-c", "echo still; sleep 99"])),
        ("lcdproc", crate::lcdproc::serve(&rig, &[]).0),
    ];
    for screen in ["stats", "run"] {
        wait_for(screen, || text_of(&rig, screen).starts_with("still"));
    }
    rig.bash("rmdir screens/{stats,run,lcdproc}");
    for (screen, client) in clients {
        let message = client.failure(1);
        assert!(message.contains(&format!("screens/{screen} has been removed")), "{message}");
    }
}

#[test]
fn every_page_is_drawn_at_every_size_without_a_refusal() {
    let pages = ["host", "load", "disk", "net", "temp", "clock"];
    for size in ["8x1", "16x2", "20x2", "40x2", "16x4", "20x4"] {
        let rig = Rig::mount_with(spec("VK204-25"), &["--size", size]);
        let mut stats = stats(&rig, &[&pages[..], &["net:lo", "disk:/gone"]].concat());
        for page in pages.into_iter().chain(["net-2", "disk-2"]) {
            wait_for(page, || !text_of(&rig, &format!("stats-{page}")).trim().is_empty());
        }
        stats.signal(Signal::SIGTERM);
        assert_eq!(stats.finish() + &rig.read("errors"), "", "{size}");
        assert_eq!(rig.bash("ls screens"), "main\n");
    }
}

#[test]
fn the_usual_pages_include_the_displays_probes() {
    let rig = Rig::mount("VK204-25");
    for (serial, degrees) in [(0xa1, 21.5), (0xc3, -3.0)] {
        rig.port.with(|display, _| display.attach_probe([0x28, serial, 0xb2, 3, 4, 5, 6], degrees));
    }
    let _stats = stats(&rig, &[]);
    let both = ["Probe A1B2    21.5°C\n", "Probe C3B2    -3.0°C\n"];
    wait_for("the probes", || both.iter().all(|row| text_of(&rig, "stats-temp").contains(row)));
    let screens = rig.bash("ls screens");
    assert!(["host", "load", "disk"].iter().all(|page| screens.contains(page)), "{screens}");
    assert!(!screens.contains("clock"));
}

#[test]
fn a_bad_page_or_template_is_refused_before_any_mount() {
    let rig = Rig::unmounted(spec("VK204-25"));
    for (args, words) in [
        (&["weather"][..], "take host, load"),
        (&["disk:"], "as in disk:/srv"),
        (&["--row", "{cpus}"], "the fields are host ip"),
        (&["--row", "{cpu"], "end the field with }"),
        (&["--row", "cpu}"], "write }}"),
        (&["--row", "{bar:host}"], "needs a number"),
        (&["--row", "{file}"], "needs a path"),
        (&["--row", "a\\nb"], "once for each"),
        (&["--every", "0"], "10ms or more"),
    ] {
        let message = stats(&rig, args).failure(2);
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn the_manuals_greeting_gives_way_to_the_first_page_for_good() {
    let mut lines = include_str!("../../docs/install.md").lines();
    let example = lines.find(|line| line.contains("\"starting\"")).unwrap();
    let mut rig = Rig::unmounted(spec("VK202-25"));
    put(&rig, "config", example);
    let config = rig.scratch.path().join("config");
    rig.start(&["--config", config.to_str().unwrap()]);
    rig.bash(
        "mkdir screens/draft; echo hidden > screens/draft/priority; echo x > screens/draft/text",
    );
    rig.expect_glass(&["Front panel", "starting"]);
    let stats = rows(&rig, &["page"]);
    rig.expect_glass(&["page"]);
    rig.write("showing", "next");
    assert_eq!(rig.read("showing"), "stats\n");
    drop(stats);
    rig.expect_glass(&[]);

    for (line, glass) in [("echo below > rows/2", &["", "below"][..]), (": > text", &[])] {
        rig.stop(Signal::SIGTERM);
        rig.start(&["--hello", r"Good\nday"]);
        rig.expect_glass(&["Good", "day"]);
        rig.bash(line);
        rig.expect_glass(glass);
    }
}
