//! Pictures through the kernel, and in a terminal.

use std::fs;

use crate::rig::{LCDFS, Rig, spec, wait_for};
use crate::tmux::Tmux;

fn mount(device: &str) -> Rig {
    let mut rig = Rig::unmounted(spec("VK202-25"));
    rig.start_on(device, &[]);
    rig
}

#[test]
fn real_programs_copy_pictures_in_and_out() {
    let rig = mount("sim:ssd1306");
    let script = r#"set -o pipefail
        pgmnoise -randomseed 1 128 64 | pgmtopbm -threshold | ppmtoppm > ../a.ppm
        pnminvert ../a.ppm > ../b.ppm
        pnmtopng ../a.ppm > ../a.png
        cp ../a.png image; cmp screenshot.ppm ../a.ppm
        cat ../a.ppm ../a.ppm ../b.ppm | dd bs=1000 status=none > image; cmp screenshot.ppm ../b.ppm
        cp screenshot.ppm ../copy.ppm; cmp ../copy.ppm ../b.ppm
        cp screenshot.png ../copy.png; pngtopnm ../copy.png > /dev/null
        if pamtogif -quiet ../a.ppm | cat > image; then exit 1; fi; cmp screenshot.ppm ../b.ppm
        for n in 1 2 3 4 5 6; do cp ../a.png image & done; wait; cmp screenshot.ppm ../a.ppm
        cp ../a.png images/; cp ../a.png images/; ls images; rm images/a.png; ls images
        cut -d ' ' -f 2-5 errors"#;
    assert_eq!(rig.bash(script), "a.png\nimage: this is GIF,\n");
}

#[test]
fn a_picture_can_be_saved_under_another_name_and_moved_into_place() {
    let rig = mount("sim:ssd1306");
    let script = r#"pgmnoise -randomseed 1 128 64 | pgmtopbm -threshold | ppmtoppm > ../a.ppm
        pnminvert ../a.ppm > ../b.ppm
        shows() { cmp screenshot.ppm ../$1.ppm; }
        install -m 644 ../a.ppm images/logo; echo 'image 0px 0px 128px 64px logo' > draw; shows a
        cp ../b.ppm images/logo.tmp; mv images/logo.tmp images/logo; shows b
        cp ../a.ppm ../c.ppm; mv ../c.ppm images/logo; shows a
        install ../b.ppm images/logo; shows b
        exec 3<> images/.open; cat ../b.ppm >&3; mv images/.open images/logo; cat ../a.ppm >&3; shows a
        cp ../b.ppm images/other; mv -n images/other images/logo || true; shows a
        mv images/other images/new; ls -A images
        if mv images/new 'images/a b' || mv images/new image || mv chars/0 chars/1; then exit 1; fi
        cut -d ' ' -f 2-6 errors | uniq"#;
    let errors = "images/a b: a picture's name\nimages/new: only a picture can\nchars/0: only a picture can\n";
    assert_eq!(rig.bash(script), format!("logo\nnew\n{errors}"));
}

#[test]
fn a_large_photo_holds_up_nobody_and_leaves_no_memory_behind() {
    let rig = mount("sim:fb");
    rig.bash("ppmmake red 40 30 | pamenlarge 100 | cjpeg -progressive > ../photo.jpg");
    let daemon = rig.daemon.as_ref().unwrap();
    let is_decoding = || {
        let tasks = fs::read_dir(format!("/proc/{}/task", daemon.child.id())).unwrap().flatten();
        tasks.filter_map(|it| fs::read(it.path().join("comm")).ok()).any(|it| it == b"decode\n")
    };
    rig.write("text", "before");
    rig.bash("sync text");
    let before = daemon.memory("RssAnon");
    let copy =
        rig.run(&["sh", "-c", "while cp ../photo.jpg image && ! [ -e ../stop ]; do :; done"]);
    wait_for("a call that ends while a photo is decoded", || {
        is_decoding() && rig.read("text").starts_with("before") && is_decoding()
    });
    fs::write(rig.dir.join("../stop"), "").unwrap();
    copy.finish();
    wait_for("the decoder's end", || !is_decoding());
    assert_eq!(
        rig.bash("pamcut 240 160 1 1 screenshot.ppm | pnmtoplainpnm | tail -n 1").trim(),
        "255 0 0"
    );
    // The picture itself takes 600 kB, and the simulator's glass is in the same process.
    wait_for("the memory to go back", || daemon.memory("RssAnon") < before + 2000);
}

#[test]
fn the_view_fits_a_glass_of_colours_into_its_window() {
    let rig = mount("sim:fb");
    let tmux = Tmux::start(&[
        "env",
        "COLORTERM=truecolor",
        LCDFS,
        "view",
        "--dir",
        rig.dir.to_str().unwrap(),
    ]);
    rig.write("image", "P3 3 2 1  1 0 0  0 1 0  0 0 1  1 0 0  0 1 0  0 0 1\n");
    for (columns, rows, size) in [("80", "24", (54, 18)), ("41", "30", (39, 13))] {
        tmux.run(&["resize-window", "-x", columns, "-y", rows]);
        wait_for("a glass that fits", || {
            let screen = tmux.screen();
            let lines: Vec<&str> = screen.lines().filter(|line| line.ends_with("▀│")).collect();
            lines.first().is_some_and(|line| (line.matches('▀').count(), lines.len()) == size)
        });
    }
    wait_for("the colours", || {
        let screen = tmux.run(&["capture-pane", "-p", "-e"]);
        ["2;255;0;0", "2;0;255;0", "2;0;0;255"].iter().all(|colour| screen.contains(colour))
    });
}

#[test]
fn a_long_damaged_picture_fails_with_its_cause() {
    let rig = mount("sim:ssd1306");
    let script = r#"pgmnoise -randomseed 1 600 600 | cjpeg -quality 95 | head -c 240000 > ../a.jpg
        printf '\377\331' >> ../a.jpg
        if cp ../a.jpg image || cat ../a.jpg > image; then exit 1; fi
        cut -d ' ' -f 2-6 errors | sort -u"#;
    assert_eq!(rig.bash(script), "image: this JPEG is damaged\n");
}
