//! The ready pages of `lcdfs stats`, on machines that are made up.

use std::fs::{self, File};
use std::io::Write;
use std::ops::Range;

use nix::sys::signal::Signal;
use nix::sys::stat::Mode;

use crate::rig::{LCDFS, Process, Rig, is_root, scaled, spec, wait_for};

const PAGES: [&str; 9] =
    ["overview", "host", "load", "disk:/srv", "net", "temp", "clock", "raid", "sensors"];
const MADE_UP: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/mount/made_up.sh");

fn mount(display: &str) -> Rig {
    let mut rig = Rig::unmounted(spec("VK204-25"));
    let words: Vec<&str> = display.split(' ').collect();
    rig.start_on(&format!("sim:{}", words[0]), &[&words[1..], &["--refresh=0"]].concat());
    rig
}

/// `script` ends in `exec lcdfs …`.
fn on_machine(rig: &Rig, kind: &str, script: &str) -> Process {
    let script = script.replace("lcdfs stats", &format!("{LCDFS} stats"));
    rig.run(&[MADE_UP, kind, "bash", "-ec", &script])
}

/// A line of a printed page that has a box in pixels.
#[derive(Clone, Debug, PartialEq)]
struct Shape {
    verb: String,
    columns: Range<usize>,
    rows: Range<usize>,
    words: String,
}

fn shapes(page: &str) -> Vec<Shape> {
    let shape = |line: &str| {
        let words: Vec<&str> = line.splitn(6, ' ').collect();
        let number = |index: usize| words.get(index)?.strip_suffix("px")?.parse::<i64>().ok();
        let span = |index| {
            let start = usize::try_from(number(index)?).expect(line);
            Some(start..start + number(index + 2)? as usize)
        };
        Some(Shape {
            verb: words[0].into(),
            columns: span(1)?,
            rows: span(2)?,
            words: words[5].into(),
        })
    };
    page.lines().filter_map(shape).collect()
}

#[derive(PartialEq)]
struct Glass(Vec<Vec<[u8; 3]>>);

impl Glass {
    fn of(rig: &Rig) -> Glass {
        let size = |file| rig.read(file).trim().parse::<usize>().unwrap();
        let (width, height) = (size("info/width"), size("info/height"));
        let file = fs::read(rig.path("screenshot.ppm")).unwrap();
        let rows = file[file.len() - 3 * width * height..].chunks(3 * width);
        Glass(rows.map(|row| row.chunks(3).map(|it| [it[0], it[1], it[2]]).collect()).collect())
    }

    /// The rows of a box that have ink.
    fn ink(&self, shape: &Shape) -> Option<Range<usize>> {
        let is_lit = |&y: &usize| self.0[y][shape.columns.clone()].iter().any(|it| *it != [0; 3]);
        Some(shape.rows.clone().find(is_lit)?..shape.rows.clone().rfind(is_lit)? + 1)
    }

    fn has(&self, is_it: impl Fn([u8; 3]) -> bool) -> bool {
        self.0.iter().flatten().copied().any(is_it)
    }
}

fn is_red([red, green, blue]: [u8; 3]) -> bool {
    red > 240 && green < 80 && blue < 80
}

fn is_amber([red, green, blue]: [u8; 3]) -> bool {
    red > 240 && (160..190).contains(&green) && blue < 20
}

/// Shows each ready page and what `--print` gives for it, on screens that are all in the foreground.
/// It gives each page's lines and its two screens.
fn show_twice(rig: &Rig, kind: &str, pages: &[&str]) -> (Process, Vec<(String, [String; 2])>) {
    let script = format!(
        "n=0; for page in {0}; do n=$((n + 1)); lcdfs stats --print $page > $SCRATCH/$n; \
         files+=(--page $SCRATCH/$n); done; exec lcdfs stats --every 1h {0} ${{files[@]}}",
        pages.join(" ")
    );
    let mut stats = on_machine(rig, kind, &script);
    let page = |(number, page): (usize, &&str)| {
        let own = if number == 1 { "stats".to_owned() } else { format!("stats-{number}") };
        let screens = [format!("stats-{}", page.split(':').next().unwrap()), own];
        for screen in &screens {
            wait_for(screen, || {
                assert!(stats.is_running(), "{}", stats.stderr());
                fs::write(rig.path(&format!("screens/{screen}/priority")), "foreground").is_ok()
            });
        }
        (fs::read_to_string(rig.scratch.path().join(number.to_string())).unwrap(), screens)
    };
    let pages = (1..).zip(pages).map(page).collect();
    (stats, pages)
}

fn look<T>(rig: &Rig, screen: &str, at: impl Fn(&Rig) -> T) -> Option<T> {
    fs::write(rig.path("showing"), screen).ok()?;
    Some(at(rig)).filter(|_| rig.read("showing").trim() == screen)
}

fn end(rig: &Rig, mut stats: Process) {
    stats.signal(Signal::SIGTERM);
    assert_eq!(stats.finish(), "");
    // A screen that is still blank refuses its turn.
    assert!(rig.read("errors").lines().all(|line| line.contains(" showing: ")));
}

/// No box leaves the glass or lies on another, but for those within a gauge, and they fill the glass.
fn judge_boxes(lines: &str, glass: &Glass, about: &str) {
    let shapes = shapes(lines);
    let (width, height) = (glass.0[0].len(), glass.0.len());
    let shared =
        |a: &Range<usize>, b: &Range<usize>| a.end.min(b.end).saturating_sub(a.start.max(b.start));
    for (index, shape) in shapes.iter().enumerate() {
        assert!(shape.columns.end <= width && shape.rows.end <= height, "{about}: {shape:?}");
        for under in shapes[..index].iter().filter(|under| under.verb != "gauge") {
            // A label's box has a blank margin.
            let margin = 1 + shape.rows.len().max(under.rows.len()) / 16;
            assert!(
                shared(&shape.columns, &under.columns) == 0
                    || shared(&shape.rows, &under.rows) <= margin,
                "{about}: {shape:?} lies on {under:?}"
            );
        }
    }
    let top = shapes.iter().map(|it| it.rows.start).min().unwrap();
    let bottom = shapes.iter().map(|it| it.rows.end).max().unwrap();
    let scrolling = 8 * lines.matches("\nscroll ").count();
    assert!(2 * (bottom - top + scrolling) >= height.min(width), "{about} is empty");
}

fn judge_display(display: &str) {
    let rig = mount(display);
    let mut numbers: Vec<(Shape, Range<usize>)> = Vec::new();
    for kind in ["usual", "extreme"] {
        let (stats, pages) = show_twice(&rig, kind, &PAGES);
        for (lines, [ready, own]) in &pages {
            let (about, shapes) = (format!("{ready} of {kind} on {display}"), shapes(lines));
            // What moves by itself is left out: the traffic, the past, and a row that scrolls.
            let is_steady =
                |it: &&Shape| !["rx", "tx", "history"].iter().any(|word| it.words.contains(word));
            let labels =
                || shapes.iter().filter(|it| it.verb == "label" && !it.words.contains("|unit"));
            let mut glass = None;
            wait_for(&format!("ink in each label of {about}"), || {
                glass = look(&rig, ready, Glass::of);
                glass.as_ref().is_some_and(|glass| labels().all(|it| glass.ink(it).is_some()))
            });
            let glass = glass.unwrap();
            judge_boxes(lines, &glass, &about);
            for (index, number) in
                shapes.iter().enumerate().filter(|it| it.1.words.contains("|number"))
            {
                let ink = glass.ink(number).unwrap();
                let unit = shapes.get(index + 1).filter(|it| it.words.contains("|unit"));
                let unit = unit.map_or(0, |unit| unit.rows.len());
                assert!(unit < number.rows.len() || unit <= 10, "{about}: {number:?}");
                // Round digits pass the lines by a little.
                for (_, other) in numbers.iter().filter(|(other, _)| other == number) {
                    let jump = ink.start.abs_diff(other.start).max(ink.end.abs_diff(other.end));
                    assert!(jump <= 1 + ink.len() / 40 || ink.len() < 4, "{about}: {number:?}");
                }
                numbers.extend((ink.len() >= 4).then(|| (number.clone(), ink)));
            }
            if rig.read("info/colors") != "2\n" && ["stats-load", "stats-raid"].contains(&&**ready)
            {
                wait_for(&format!("the colours of {about}"), || {
                    look(&rig, ready, |rig| Glass::of(rig).has(is_red)) == Some(kind == "extreme")
                });
            }
            if kind == "extreme" {
                let steady = |rig: &Rig| -> Vec<Vec<[u8; 3]>> {
                    let glass = Glass::of(rig);
                    let rows = |it: &Shape| -> Vec<_> {
                        it.rows.clone().map(|y| glass.0[y][it.columns.clone()].to_vec()).collect()
                    };
                    shapes.iter().filter(is_steady).flat_map(rows).collect()
                };
                wait_for(&format!("--print to give {about}"), || {
                    look(&rig, ready, steady).is_some_and(|it| look(&rig, own, steady) == Some(it))
                });
            }
        }
        end(&rig, stats);
    }
}

#[test]
fn on_pixels_no_page_is_crowded_or_empty_nothing_jumps_and_print_gives_the_same() {
    if !is_root() {
        return;
    }
    let displays = [
        "ssd1306",
        "ssd1306-32",
        "pirate-audio",
        "fb",
        "waveshare-1.44",
        "fb --rotate=90",
        "sh1107 --pixels=128x128",
        "ssd1306 --pixels=72x40",
        "ssd1306 --rotate=90",
        "st7735 --pixels=160x80",
        "mini-pitft",
        "display-hat-mini",
    ];
    std::thread::scope(|scope| {
        for display in &displays[..scaled(4, displays.len())] {
            scope.spawn(|| judge_display(display));
        }
    });
}

#[test]
fn on_characters_each_page_is_as_laid_out_and_print_gives_the_same() {
    if !is_root() {
        return;
    }
    let pages = ["host", "disk:/srv", "net:gone0", "temp", "raid", "sensors", "clock"];
    let small = [
        "attic   up 3d 4h\nIP  192.168.1.20\n",
        "/srv   8.0T free\n0B ·········  0%\n",
        "gone0 ▁▁▁▁   - ↓\n      ▁▁▁▁   - ↑\n",
        "°C\n",
        "RAID\nmd0 2/2    clean\n",
        " 47°C\n",
    ];
    let large = [
        "────────────────────\nIP      192.168.1.20\nUp             3d 4h\n",
        "Disk /srv       8.0T\n················  0%\nUsed              0B\nFree            8.0T\n",
        "gone0 in           -\n▁▁▁▁▁▁▁▁▁▁▁▁▁▁▁▁▁▁▁▁\ngone0 out          -\n",
        "CPU           47.0°C\nProbe A1B2    21.5°C\n",
        "md0 raid1 2/2  clean\n",
        "CPU fan      1180rpm\n",
    ];
    for (model, wanted) in [("LK162-12", small), ("VK204-25", large)] {
        let rig = mount(model);
        let (stats, pages) = show_twice(&rig, "usual", &pages);
        let text = |screen| look(&rig, screen, |rig| rig.read("screenshot.txt"));
        for ((_, [ready, own]), wanted) in pages.iter().zip(wanted.into_iter().chain([""])) {
            wait_for(&format!("{ready} to have {wanted}"), || {
                text(ready).is_some_and(|it| it.contains(wanted) && text(own) == Some(it))
            });
        }
        end(&rig, stats);
    }
}

#[test]
fn the_overview_has_whole_captions_and_one_graph_at_most_on_each_glass() {
    if !is_root() {
        return;
    }
    let glasses = [
        "ssd1306",
        "sh1107 --pixels=128x128",
        "st7735 --pixels=128x128",
        "st7735 --pixels=128x160",
        "st7735 --pixels=80x160",
        "mini-pitft",
        "pirate-audio",
        "ili9341",
    ];
    for (glass, rotation) in glasses.into_iter().flat_map(|glass| [(glass, 0), (glass, 90)]) {
        let rig = mount(&format!("{glass} --rotate={rotation}"));
        for kind in ["usual", "extreme"] {
            let page = on_machine(&rig, kind, "exec lcdfs stats --print overview").finish();
            let (about, shapes) = (format!("{kind} on {glass} at {rotation}"), shapes(&page));
            for caption in ["CPU", "MEM", "DISK", "TEMP"] {
                assert!(shapes.iter().any(|it| it.words == caption), "{about}: {page}");
            }
            assert!(shapes.iter().filter(|it| it.verb == "graph").count() <= 1, "{about}: {page}");
        }
    }
}

#[test]
fn a_page_loses_no_pixel_to_the_shift_against_burn_in() {
    if !is_root() {
        return;
    }
    let mut rig = Rig::unmounted(spec("VK204-25"));
    rig.start_on("sim:ssd1306", &["--shift", "--refresh=200ms"]);
    let _stats = on_machine(&rig, "usual", "exec lcdfs stats disk:/srv --every 1h");
    wait_for("the figures", || rig.read("screenshot.txt").contains("8.0T"));
    let mut places: Vec<Glass> = Vec::new();
    wait_for("the page in each of its three places", || {
        let glass = Glass::of(&rig);
        places.extend((!places.contains(&glass)).then_some(glass));
        places.len() == 3
    });
    let lit = |glass: &Glass| glass.0.concat().iter().filter(|it| **it != [0; 3]).count();
    let counts: Vec<usize> = places.iter().map(lit).collect();
    assert_eq!(counts, [counts[0]; 3]);
}

#[test]
fn a_figure_turns_amber_and_then_red_near_its_limit() {
    if !is_root() {
        return;
    }
    let rig = mount("waveshare-1.44");
    let info = rig.scratch.path().join("meminfo");
    let _stats = on_machine(
        &rig,
        "bare",
        "ln -s $SCRATCH/meminfo /proc; exec lcdfs stats load --every 20ms",
    );
    for (free, wanted) in [(15, [true, false]), (5, [false, true]), (50, [false, false])] {
        fs::write(&info, format!("MemTotal: 100 kB\nMemAvailable: {free} kB\n")).unwrap();
        wait_for(&format!("{free}% free"), || {
            [is_amber, is_red].map(|it| Glass::of(&rig).has(it)) == wanted
        });
    }
}

#[test]
fn the_overview_shows_alone_where_it_has_room_and_a_degraded_array_comes_first() {
    if !is_root() {
        return;
    }
    let screens = |rig: &Rig| rig.bash("cd screens; echo stats*").replace("stats-", "");
    let rig = mount("ssd1306-32");
    let _stats = on_machine(&rig, "usual", "exec lcdfs stats");
    wait_for("the pages in turn", || screens(&rig) == "disk host load net raid temp\n");
    let rig = mount("ssd1306");
    let stats = on_machine(&rig, "bare", "exec lcdfs stats");
    wait_for("the overview", || rig.read("showing") == "stats-overview\n");
    assert_eq!(screens(&rig), "overview\n");
    end(&rig, stats);

    let script =
        "cp /proc/mdstat $SCRATCH; ln -sf $SCRATCH/mdstat /proc; exec lcdfs stats --every 20ms";
    let _stats = on_machine(&rig, "usual", script);
    wait_for("the array", || screens(&rig) == "overview raid\n");
    rig.write("screens/stats-raid/priority", "background");
    wait_for("the overview", || rig.read("showing") == "stats-overview\n");
    rig.bash(r"sed -i 's|2/2] \[UU|2/1] [U_|' $SCRATCH/mdstat");
    wait_for("the alarm", || rig.read("screenshot.txt").contains("degraded"));
    rig.bash(r"sed -i 's|2/1] \[U_|2/2] [UU|' $SCRATCH/mdstat");
    wait_for("its end", || rig.read("showing") == "stats-overview\n");
    assert_eq!(rig.read("screens/stats-raid/priority"), "background\n");
}

#[test]
fn the_overview_sends_a_twentieth_of_a_frame_at_most_and_nothing_while_covered() {
    if !is_root() {
        return;
    }
    let rig = mount("turing-a");
    let path = |name| rig.scratch.path().join(name);
    nix::unistd::mkfifo(&path("stat"), Mode::S_IRWXU).unwrap();
    let script = "ln -sf $SCRATCH/stat /proc; exec lcdfs stats overview --every 10ms";
    let mut stats = on_machine(&rig, "usual", script);
    // Each update waits for its sample, so the one before has been written by then.
    let (mut step, mut busy) = (0.0_f64, 0);
    let mut update = |meanwhile: &mut dyn FnMut()| {
        let mut stat = File::options().write(true).open(path("stat")).unwrap();
        nix::unistd::mkfifo(&path("next"), Mode::S_IRWXU).unwrap();
        fs::rename(path("next"), path("stat")).unwrap();
        meanwhile();
        step += 1.0;
        busy += (40.0 + 20.0 * (step / 5.0).sin() + 12.0 * (step * 1.3).sin()) as u32;
        writeln!(stat, "cpu {busy} 0 0 {}", 100 * step as u32 - busy).unwrap();
    };
    let mut sent = |updates: usize| {
        let mut counts = Vec::new();
        for _ in 0..=updates {
            update(&mut || {
                let count = rig.bash("sync text; sed -n 's/^bytes_sent: //p' status");
                counts.push(count.trim().parse::<usize>().unwrap());
            });
        }
        counts[updates] - counts[0]
    };
    rig.write("screens/main/priority", "foreground");
    rig.write("text", "Covered");
    // This also fills the graph.
    assert_eq!(sent(64), 0);
    rig.write("text", "");
    sent(3);
    let mean = sent(10) / 10;
    stats.signal(Signal::SIGKILL);
    assert!((1000..=480 * 320 * 2 / 20).contains(&mean), "{mean} bytes");
}
