//! Which files there are, and their names.

pub(super) mod content;
pub(super) mod entry;
pub(super) mod mtimes;
pub(super) mod names;
pub(super) mod node;
pub(super) mod table;

use self::entry::{Entry, Place, Read, Series};
use self::node::Node;
use self::table::TABLE;
use super::change::Facts;
use super::groups::chars;
use super::refusal::Refusal;
use crate::device::{Capabilities, Kind, SLOTS};
use crate::panel::Panel;
use crate::screen::{numbered, slot_number};

/// The rows of the table that may have files in `dir`, whatever the model.
pub fn entries_in(dir: Node) -> impl Iterator<Item = (Node, &'static Entry)> {
    let entry = dir.entry();
    let path = if entry.series() == Series::Screens { "" } else { entry.path };
    let elsewhere = if dir.screen == 0 { Place::Screen } else { Place::Top };
    let rows = TABLE.iter().enumerate().skip(1);
    rows.filter(move |(_, child)| entry.is_dir && child.dir() == path && child.place != elsewhere)
        .map(move |(row, child)| (Node { row: row as u8, ..dir }, child))
}

/// The files of one row in one directory. `like` has the directory's index and screen.
pub fn members(panel: &Panel, like: Node) -> Vec<Node> {
    let indexed = |index: u32| Node { index, ..like };
    match like.entry().series() {
        _ if !like.entry().exists_on(Facts::of(panel)) => Vec::new(),
        // A screen's `rows` gets a new inode after each `rmdir`, since the kernel takes the old one for dead.
        Series::Single if like.entry().is_dir && like.screen != 0 => Vec::from_iter(
            panel.screens.get(like.screen_id()).map(|screen| indexed(screen.removals.into())),
        ),
        Series::Single => Vec::from_iter(has_in_device(panel, like).then_some(like)),
        Series::Rows | Series::Outputs | Series::Leds | Series::Banks | Series::BankSlots => {
            numbered_members(panel.capabilities(), like)
        }
        Series::Characters => (0..SLOTS)
            .map(numbered)
            .chain(panel.screens.glyphs().named())
            .map(|c| indexed(c.into()))
            .collect(),
        Series::Images => (panel.screens.glyphs().images().keys())
            .filter_map(|name| panel.image_names.number(name))
            .map(indexed)
            .collect(),
        Series::Screens => panel
            .screens
            .stage()
            .screens()
            .iter()
            .map(|screen| Node { screen: screen.id.0, ..like })
            .collect(),
        Series::Devices => panel.thermometers.found().map(indexed).collect(),
    }
}

/// The same for a row whose files are named by number. Any other has none.
pub fn numbered_members(display: &Capabilities, like: Node) -> Vec<Node> {
    let (first, count) = match like.entry().series() {
        Series::Rows => (1, display.size.rows),
        Series::Outputs => (1, display.outputs),
        Series::Leds => (1, display.led_count()),
        Series::Banks => (0, display.banks),
        Series::BankSlots => (like.index * 8, 8),
        _ => (0, 0),
    };
    (first..first + u32::from(count)).map(|index| Node { index, ..like }).collect()
}

pub fn number(node: Node) -> u32 {
    if node.entry().series() == Series::BankSlots { node.index % 8 } else { node.index }
}

/// The file to make for a name that is not in `dir`. Only a character or a picture can be
/// made, and a picture has no number yet.
pub fn new_file(display: &Capabilities, dir: Node, name: &str) -> Result<Node, Refusal> {
    let is_number = name.bytes().all(|byte| byte.is_ascii_digit());
    let row = entries_in(dir).find(|(_, entry)| match entry.series() {
        Series::Single => entry.name() == name,
        Series::Rows | Series::Outputs | Series::Leds => is_number,
        _ => entry.is_created(),
    });
    let Some((like, entry)) = row else {
        let sentence = match display.kind {
            Kind::Characters { .. } => {
                "there is no such file, and only chars/ takes new ones; see `help`"
            }
            Kind::Pixels(_) => {
                "there is no such file, and only chars/ and images/ take new ones; see `help`"
            }
        };
        return Err(Refusal::new(libc::EACCES, sentence));
    };
    let model = display.model.name;
    let sentence = match entry.series() {
        Series::Characters => return Ok(Node { index: chars::named(name)?.into(), ..like }),
        Series::Images => return check_image_name(name).map(|()| like),
        Series::Rows => format!("the {model} has rows 1 to {}", display.size.rows),
        Series::Outputs => format!("the {model} has outputs 1 to {}", display.outputs),
        Series::Leds => format!("the {model} has LEDs 1 to {}", display.led_count()),
        _ => format!("this {model} has no such feature; `help` lists what it has"),
    };
    Err(Refusal::new(libc::ENOTSUP, sentence))
}

/// It must be one word of a line of `draw`.
fn check_image_name(name: &str) -> Result<(), Refusal> {
    if name.len() > 255 || name.contains(|c: char| c.is_control() || c.is_whitespace()) {
        return Err(Refusal::invalid(
            "a picture's name is one word of up to 255 bytes; leave out the blanks",
        ));
    }
    Ok(())
}

fn has_in_device(panel: &Panel, node: Node) -> bool {
    !matches!(node.entry().read, Read::Temperature)
        || panel.thermometers.device(node.index).is_some_and(|id| id.is_thermometer())
}

pub fn name(panel: &Panel, node: Node) -> String {
    match node.entry().series() {
        Series::Single => node.entry().name().to_owned(),
        Series::Rows | Series::Outputs | Series::Leds | Series::Banks | Series::BankSlots => {
            number(node).to_string()
        }
        Series::Characters => {
            slot_number(node.character()).map_or(node.character().to_string(), |n| n.to_string())
        }
        Series::Screens => panel
            .screens
            .stage()
            .get(node.screen_id())
            .map_or("?", |screen| &screen.name)
            .to_owned(),
        Series::Images => panel.image_names.name(node.index).map_or("?", |name| name).to_owned(),
        Series::Devices => {
            panel.thermometers.device(node.index).map_or("?".to_owned(), |id| id.to_string())
        }
    }
}

pub fn parent(node: Node) -> Node {
    let entry = node.entry();
    let is_in_screen = node.screen != 0 && entry.dir().is_empty();
    let path = if is_in_screen { "screens/NAME" } else { entry.dir() };
    Node {
        row: TABLE.iter().position(|entry| entry.path == path).unwrap_or(0) as u8,
        index: match entry.series() {
            Series::BankSlots => node.index / 8,
            Series::Single => node.index,
            _ => 0,
        },
        screen: if entry.series() == Series::Screens { 0 } else { node.screen },
    }
}

/// From the top of the mount.
pub fn path(panel: &Panel, node: Node) -> String {
    match parent(node) {
        Node::ROOT => name(panel, node),
        dir => format!("{}/{}", path(panel, dir), name(panel, node)),
    }
}

pub fn list(panel: &Panel, dir: Node) -> Vec<(String, Node)> {
    entries_in(dir)
        .flat_map(|(like, _)| members(panel, like))
        .map(|node| (name(panel, node), node))
        .collect()
}

/// Screens, created characters and pictures come and go.
pub fn exists(panel: &Panel, node: Node) -> bool {
    let glyphs = panel.screens.glyphs();
    let is_made = match node.entry().series() {
        Series::Characters => {
            slot_number(node.character()).is_some() || glyphs.has(node.character())
        }
        Series::Images => {
            panel.image_names.name(node.index).is_some_and(|it| glyphs.image(it).is_some())
        }
        _ => true,
    };
    is_made && panel.screens.get(node.screen_id()).is_ok()
}
