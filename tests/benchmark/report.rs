//! A section's figures as Markdown, and their place in the manual.

use std::fs;
use std::path::Path;

pub struct Report {
    section: String,
    tables: Vec<String>,
    chart: Option<String>,
    machine: String,
}

/// To three significant digits, or whole.
pub fn figure(value: f64) -> String {
    let decimals = if value == 0.0 { 0.0 } else { (2.0 - value.log10().floor()).clamp(0.0, 3.0) };
    format!("{value:.*}", decimals as usize)
}

pub fn row(label: impl Into<String>, cells: impl IntoIterator<Item = String>) -> Vec<String> {
    std::iter::once(label.into()).chain(cells).collect()
}

fn table(head: &[String], rows: &[Vec<String>]) -> String {
    let rule = row("---", vec!["--:".to_owned(); head.len() - 1]);
    let lines = [head, &rule].into_iter().chain(rows.iter().map(Vec::as_slice));
    lines.map(|cells| format!("| {} |\n", cells.join(" | "))).collect()
}

fn machine() -> String {
    let read = |path| fs::read_to_string(path).unwrap_or_default();
    let (cpus, kernel) = (read("/proc/cpuinfo"), read("/proc/sys/kernel/osrelease"));
    let model = cpus.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    format!(
        "{} cores of {}{}, Linux {}{}",
        std::thread::available_parallelism().map_or(1, usize::from),
        model.map_or(std::env::consts::ARCH, |(_, name)| name),
        if cpus.contains(" hypervisor") { " in a virtual machine" } else { "" },
        kernel.split(['.', '-']).take(2).collect::<Vec<_>>().join("."),
        if cfg!(debug_assertions) { ", **in a debug build**" } else { "" },
    )
}

impl Report {
    pub fn new(section: &str) -> Report {
        Report { section: section.to_owned(), tables: Vec::new(), chart: None, machine: machine() }
    }

    pub fn table(&mut self, head: Vec<String>, rows: Vec<Vec<String>>) {
        self.tables.push(table(&head, &rows));
    }

    pub fn chart(&mut self, svg: String) {
        self.chart = Some(svg);
    }

    pub fn markdown(&self) -> String {
        let tables = self.tables.join("\n");
        format!("{tables}\nBy `scripts/bench {}` on {}.\n", self.section, self.machine)
    }

    /// Replaces what stands between the section's two marks, on whichever page, and its chart.
    pub fn write(&self) {
        let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs");
        let name = &self.section;
        let (start, end) = (format!("<!-- bench {name} -->\n"), "<!-- end -->");
        let pages = fs::read_dir(&docs).unwrap().map(|entry| entry.unwrap().path());
        let (page, old) = pages
            .filter(|page| page.extension().is_some_and(|extension| extension == "md"))
            .map(|page| (page.clone(), fs::read_to_string(page).unwrap()))
            .find(|(_, text)| text.contains(&start))
            .unwrap_or_else(|| panic!("no page in {docs:?} has {start:?}"));
        let parts =
            old.split_once(&start).and_then(|(head, rest)| Some((head, rest.split_once(end)?.1)));
        let (head, tail) = parts.unwrap_or_else(|| panic!("{page:?} lacks {end:?}"));
        fs::write(&page, format!("{head}{start}\n{}\n{end}{tail}", self.markdown())).unwrap();
        if let Some(svg) = &self.chart {
            fs::write(docs.join(format!("performance-{name}.svg")), svg).unwrap();
        }
    }
}
