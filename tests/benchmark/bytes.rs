//! Bytes a frame, with each frame awaited on the glass.

use std::time::Duration;

use support::sim::{Spec, Timing};

use crate::at_once;
use crate::chart::{self, Series};
use crate::report::{Report, row};
use crate::scene::Layout;
use crate::subject::{self, PROGRAMS, Program, Subject};
use support::workloads::{self, Workload};

struct Costs {
    name: String,
    /// For each workload.
    means: Vec<f64>,
    again: f64,
}

impl Costs {
    fn sum(&self) -> f64 {
        self.means.iter().sum()
    }
}

/// The mean of the frames after the first, and of the last one written again and again.
fn play(program: Program, spec: &Spec, workload: &Workload) -> (f64, f64) {
    const REPEATS: u32 = 8;
    let frames = workload.frames();
    let mut subject = Subject::start(program, spec.clone(), Layout::of(workload.name), &frames[0]);
    let start = subject.bytes();
    frames[1..].iter().for_each(|frame| subject.show(frame));
    let end = subject.bytes();
    for _ in 0..REPEATS {
        subject.show(&frames[frames.len() - 1]);
        std::thread::sleep(Duration::from_millis(125));
    }
    ((end - start) / (frames.len() - 1) as f64, (subject.bytes() - end) / f64::from(REPEATS))
}

fn costs(name: String, program: Program, spec: &Spec) -> Costs {
    let played = at_once(&workloads::ALL, |workload| play(program, spec, workload));
    let (means, again): (Vec<f64>, Vec<f64>) = played.into_iter().unzip();
    Costs { name, means, again: again.iter().sum::<f64>() / again.len() as f64 }
}

pub fn measure(report: &mut Report) {
    let scrolling = Spec { timing: Timing::INSTANT, ..Spec::named("VK204-25").unwrap() };
    let least = workloads::ALL.map(|workload| workload.least_known).to_vec();
    let least = Costs { name: "Least known".to_owned(), means: least, again: 0.0 };
    let ours = costs("lcdfs, VK204-25".to_owned(), Program::Lcdfs, &scrolling);
    let bash = costs("The same from bash".to_owned(), Program::Bash, &scrolling);
    let mut others = PROGRAMS.map(|program| costs(program.name(), program, &subject::instant()));
    others[0].name += ", LK204-25";
    let [common, lcdd, _, lcd4linux, _] = &others;

    let all: Vec<&Costs> = [&least, &ours, &bash].into_iter().chain(&others).collect();
    let line = |label: &str, decimals: usize, value: &dyn Fn(&Costs) -> f64| {
        row(label, all.iter().map(|costs| format!("{:.decimals$}", value(costs))))
    };
    let names = workloads::ALL.map(|workload| workload.name);
    let each =
        names.iter().enumerate().map(|(index, name)| line(name, 1, &|costs| costs.means[index]));
    let totals = [
        line("**Sum**", 1, &Costs::sum),
        line("Sum ÷ lcdfs's on the LK204-25", 2, &|costs| costs.sum() / common.sum()),
        line("The same frame again", 1, &|costs| costs.again),
    ];
    let head = row("Bytes a frame", all.iter().map(|costs| costs.name.clone()));
    report.table(head, each.chain(totals).collect());

    let series = [
        (&least, chart::GREY),
        (&ours, chart::SKY),
        (common, chart::BLUE),
        (lcd4linux, chart::GREEN),
        (lcdd, chart::RED),
    ];
    let series = series.map(|(costs, colour)| Series {
        name: costs.name.clone(),
        colour,
        values: costs.means.clone(),
    });
    report.chart(chart::bars("Bytes a frame (fewer is better)", &names, &series));
}
