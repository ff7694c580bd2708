//! `help`, which is made from the table.

use crate::files::change::Facts;
use crate::files::tree::entry::{Entry, Place, Series};
use crate::files::tree::table::TABLE;
use crate::panel::Panel;

pub fn help(panel: &Panel) -> String {
    let display = panel.capabilities();
    let describe = |entry: &Entry| {
        let path = if entry.place == Place::Screen {
            format!("screens/NAME/{}", entry.path)
        } else {
            entry.path.to_owned()
        };
        let range = match entry.series() {
            Series::Rows => format!(" (N is 1 to {})", display.size.rows),
            Series::Leds => format!(" (N is 1 to {})", display.led_count()),
            Series::Outputs => format!(" (N is 1 to {})", display.outputs),
            _ => String::new(),
        };
        let instance = path.replace("NAME", "music").replace(['N', 'C', 'B'], "1");
        format!(
            "{path}{range}\n    {}\n    $ {}\n",
            entry.help,
            entry.example.replace("{}", &instance)
        )
    };
    let entries =
        TABLE.iter().filter(|entry| !entry.help.is_empty() && entry.exists_on(Facts::of(panel)));
    let (name, size) = (display.model.name, display.size);
    format!("The files of this {name} ({size}). When a write fails, `errors` says why.\n\n")
        + &entries.map(describe).collect::<String>()
}
