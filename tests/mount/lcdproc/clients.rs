//! Other people's clients, and how clients come and go.

use super::*;

#[test]
fn debians_lcdproc_shows_its_screens() {
    let rig = Rig::mount("LK204-25");
    let (server, port) = serve(&rig, &[]);
    let (config, port) = (rig.scratch.path().join("conf"), port.to_string());
    let defaults = ["CPU", "Iface", "Memory", "Load", "TimeDate", "About"];
    fs::write(&config, defaults.map(|name| format!("[{name}]\nActive=false\n")).concat()).unwrap();
    let config = config.to_str().unwrap();
    for (screen, word) in [("C", "Usr"), ("M", "Totl"), ("L", "LOAD"), ("D", "DISKS"), ("K", "▀")]
    {
        let _client =
            rig.run(&["lcdproc", "-c", config, "-f", "-s", "127.0.0.1", "-p", &port, screen]);
        rig.expect(word, |display| display.glass().concat().contains(word));
    }
    rig.expect_glass(&[]);
    assert_eq!(rig.read("errors"), "");
    assert!(!server.stderr().contains("huh?"), "{}", server.stderr());
}

/// Version 0.5.9 never runs a command that has parameters, under LCDd either, so those are only
/// edited here.
#[test]
fn debians_lcdexec_offers_its_menu_runs_a_command_and_reports() {
    let rig = Rig::mount("LK204-25");
    let (server, port) = serve(&rig, &[]);
    let (config, result) = (rig.scratch.path().join("conf"), rig.scratch.path().join("result"));
    let text = format!(
        "[lcdexec]\nShell=/bin/sh\nDisplayName=Jobs\n[MainMenu]\nEntry=Brew\nEntry=Ring\n\
         [Ring]\nDisplayName=Ring\nExec=\"echo rung > {}\"\nFeedback=yes\n\
         [Brew]\nDisplayName=Brew\nExec=true\nParameter=CUPS\nParameter=KIND\n\
         [CUPS]\nDisplayName=Cups\nType=Slider\nValue=2\nMinValue=1\nMaxValue=9\n\
         [KIND]\nDisplayName=Kind\nType=Ring\nValue=0\nString=tea\nString=coffee\n",
        result.display()
    );
    fs::write(&config, text).unwrap();
    let (config, port) = (config.to_str().unwrap(), port.to_string());
    let _client = rig.run(&["lcdexec", "-f", "-c", config, "-a", "127.0.0.1", "-p", &port]);
    let press = |keys: &[u8], shown: &str| {
        keys.iter().for_each(|&key| rig.tap(key));
        rig.expect(shown, |display| display.glass().concat().contains(shown));
    };
    // The keypad is read from when there is a menu.
    wait_for("the menu to be there", || has_keys_open(&server, &rig));
    press(b"A", ">Jobs >");
    press(b"E", " Ring");
    press(b"EEBEHE", " Cups             3 >Kind        coffee ");
    press(b"AHE", "successfully");
    assert_eq!(fs::read_to_string(&result).unwrap(), "rung\n");
    assert!(!server.stderr().contains("huh?"), "{}", server.stderr());
}

#[test]
fn the_python_library_pylcddc_works_unchanged() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let library = Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("pylcddc");
    assert!(library.exists(), "pylcddc is missing; scripts/test installs it");
    let rig = Rig::mount("LK204-25");
    let (_server, port) = serve(&rig, &[]);
    let path = format!("PYTHONPATH={}", library.display());
    let script = root.join("tests/mount/pylcddc_client.py");
    let mut client =
        rig.run(&["env", &path, "python3", script.to_str().unwrap(), &port.to_string()]);
    client.wait_for_output("20x4\n");
    rig.expect_glass(&["██ Python ██████████", "♥ \"new\"", "██▍", "in a frame"]);
    client.child.stdin.take();
    client.finish();
    rig.expect_glass(&[]);
}

#[test]
fn a_client_that_never_reads_holds_up_nobody_and_is_still_obeyed() {
    let rig = Rig::mount("LK204-25");
    let (_server, port) = serve(&rig, &[]);
    let mut deaf = Client::showing(port, "deaf");
    // Each refusal takes over 100 bytes, so these overfill every buffer on the way back.
    for _ in 0..30 {
        deaf.say(format!("screen_set s {}", "x x ".repeat(2000)));
    }
    deaf.say("widget_set s w 1 1 {still here}");
    rig.expect_glass(&["still here"]);
    assert_eq!(Client::greeted(port).ask("noop"), "noop complete");
}

#[test]
fn an_idle_server_never_wakes() {
    let rig = Rig::mount("LK204-25");
    let (server, port) = serve(&rig, &[]);
    let mut client = Client::showing(port, "still");
    client.tell("client_add_key Up");
    rig.expect_glass(&["still"]);
    // The third argument of ppoll is its time limit.
    wait_for("a sleep without a time limit", || {
        let call = fs::read_to_string(format!("/proc/{}/syscall", server.child.id())).unwrap();
        let words: Vec<&str> = call.split(' ').collect();
        words[0] == libc::SYS_ppoll.to_string() && words[3] == "0x0"
    });
}

#[test]
fn nothing_stays_on_the_glass_however_client_or_server_ends() {
    let mut rig = Rig::mount("VK202-25");
    let (mut server, port) = serve(&rig, &[]);
    let mut polite = Client::showing(port, "polite");
    rig.expect_glass(&["polite"]);
    assert_eq!(polite.ask("bye"), "");
    rig.expect_glass(&[]);

    let _orphan = Client::showing(port, "orphan");
    rig.expect_glass(&["orphan"]);
    let rival = rig.run(&[LCDFS, "lcdproc", "--listen", &format!("127.0.0.1:{port}")]);
    assert!(rival.failure(1).contains("stop LCDd"));
    server.signal(Signal::SIGKILL);
    rig.expect_glass(&[]);

    let (server, _) = serve(&rig, &[]);
    rig.stop(Signal::SIGTERM);
    assert!(server.failure(1).contains("has been unmounted"));
}
