//! The calls that name a file: finding, listing, making, renaming and removing it.

use std::collections::HashSet;
use std::sync::Arc;
use std::time::SystemTime;

use super::entry::{Series, Special};
use super::node::Node;
use crate::device::SensorId;
use crate::files::core::Core;
use crate::files::groups::{chars, screens};
use crate::files::handles::writing::Writing;
use crate::files::refusal::{Refusal, Result, quoted};
use crate::files::tree::{self, entries_in};
use crate::files::waits::{Outcome, Until};
use crate::panel::{Error, Panel};
use crate::screen::{ScreenId, decode};

impl Core {
    pub fn parent(&self, node: Node) -> Node {
        tree::parent(node)
    }

    pub fn list(&self, dir: Node) -> Vec<(String, Node)> {
        tree::list(&self.panel, dir)
    }

    /// A file's size, and the time of its last change.
    pub fn stat(&mut self, node: Node) -> (u64, SystemTime) {
        self.writes.mtimes.stat(&self.panel, &self.journal, node, self.caller)
    }

    /// Listing `onewire` searches the bus first.
    pub fn open_dir(&mut self, dir: Node) -> Result<Outcome> {
        self.check_exists(dir)?;
        if dir.entry().special != Special::Searches {
            return Ok(Outcome::Done(Vec::new()));
        }
        let result = self.panel.search_bus().map_err(Refusal::from).and_then(|job| {
            self.panel.connection.note_origin(job, dir.inode());
            self.wait(dir, self.caller, Until::Jobs(vec![job]))
        });
        self.record(dir, self.caller, result)
    }

    pub fn lookup(&mut self, dir: Node, name: &[u8]) -> Result<Node> {
        self.check_exists(dir)?;
        let name = decode(name);
        for (like, entry) in entries_in(dir) {
            let found = match entry.series() {
                Series::Single if entry.name() != name => None,
                Series::Characters => {
                    chars::named(&name).ok().map(|c| Node { index: c.into(), ..like })
                }
                Series::Images => {
                    self.panel.image_names.number(&name).map(|index| Node { index, ..like })
                }
                // A script may name a probe without listing the bus first.
                Series::Devices => SensorId::parse(&name)
                    .map(|id| Node { index: self.panel.thermometers.index(id), ..like }),
                _ => tree::members(&self.panel, like)
                    .into_iter()
                    .find(|&node| tree::name(&self.panel, node) == name),
            };
            if let Some(node) = found.filter(|&node| self.check_exists(node).is_ok()) {
                return Ok(node);
            }
        }
        Err(Refusal::quiet(libc::ENOENT))
    }

    /// A file that is being created exists as long as it is open.
    fn check_exists(&self, node: Node) -> Result<()> {
        let exists = tree::exists(&self.panel, node)
            || (node.entry().is_created() && self.handles.any_on(node));
        exists.then_some(()).ok_or(Refusal::quiet(libc::ENOENT))
    }

    /// The file to open for a name that is not there. Only characters and pictures can be created, and
    /// files that have stayed after their removal.
    pub fn create(&mut self, dir: Node, name: &[u8]) -> Result<Node> {
        if let Ok(node) = self.lookup(dir, name) {
            return Ok(node);
        }
        let name = decode(name);
        let result = tree::new_file(self.panel.capabilities(), dir, &name).and_then(|node| {
            if node.entry().series() == Series::Images {
                return Ok(Node { index: self.number_image(&name), ..node });
            }
            self.panel.screens.check_picture_room(node.character(), self.caller)?;
            Ok(node)
        });
        self.record_in(dir, &name, result)
    }

    /// Names that have no picture, and are getting none, lose their numbers now.
    fn number_image(&mut self, name: &str) -> u32 {
        let written = self.handles.files().chain(self.writes.decodings.files());
        let images = written.filter(|node| node.entry().series() == Series::Images);
        let numbers: HashSet<u32> = images.map(|node| node.index).collect();
        let Panel { screens, image_names, .. } = &mut self.panel;
        image_names.retain(|number, name| {
            numbers.contains(&number) || screens.glyphs().image(name).is_some()
        });
        image_names.add(name)
    }

    pub fn mkdir(&mut self, dir: Node, name: &[u8]) -> Result<Node> {
        let result = match entries_in(dir).find(|(_, entry)| entry.series() == Series::Screens) {
            Some((like, _)) => screens::parse_name(name).and_then(|name| {
                let id = self.panel.screens.add(name, self.caller, self.panel.now())?;
                Ok(Node { screen: id.0, ..like })
            }),
            None => Err(Refusal::new(libc::EPERM, "directories can be made only in screens/")),
        };
        self.record_in(dir, &decode(name), result)
    }

    /// Only a picture can be renamed. It replaces one that has the new name.
    pub fn rename(&mut self, dir: Node, name: &[u8], new_dir: Node, new_name: &[u8]) -> Result<()> {
        let node = self.lookup(dir, name)?;
        if node.entry().series() != Series::Images || new_dir != dir {
            let sentence = "only a picture can be renamed, and only within images/; write to the \
                            file itself, with `>` or cp";
            return self.record(node, self.caller, Err(Refusal::new(libc::EPERM, sentence)));
        }
        let new_name: Arc<str> = Arc::from(&*decode(new_name));
        self.record_in(dir, &new_name, tree::check_image_name(&new_name))?;
        self.panel.screens.rename_image(&decode(name), &new_name, self.caller);
        self.panel.image_names.rename(node.index, new_name);
        Ok(())
    }

    /// Both `unlink` and `rmdir`.
    pub fn remove(&mut self, dir: Node, name: &[u8]) -> Result<()> {
        let node = self.lookup(dir, name)?;
        let result = match node.entry().series() {
            _ if self.panel.screens.is_private(node.screen_id(), self.caller) => {
                Err(Error::ScreenIsPrivate.into())
            }
            Series::Characters | Series::Images => {
                Writing::new(&mut self.panel, &mut self.writes, node, self.caller).empty();
                Ok(())
            }
            _ if node.screen_id() == ScreenId::MAIN => Err(Refusal::new(
                libc::EPERM,
                "this cannot be removed or replaced; to empty it, truncate it with `>`",
            )),
            Series::Screens => {
                self.panel.remove_screen(node.screen_id());
                Ok(())
            }
            // `rm -r` wants the files gone before the screen. They go with it.
            _ if node.entry().is_dir => {
                let screen = self.panel.screens.get_mut(node.screen_id())?;
                screen.removals = screen.removals.wrapping_add(1);
                Ok(())
            }
            _ => Ok(()),
        };
        self.record(node, self.caller, result)
    }

    fn record_in<T>(&mut self, dir: Node, name: &str, result: Result<T>) -> Result<T> {
        if let Err(refusal) = &result {
            let (dir, name) = (tree::path(&self.panel, dir), quoted(name));
            let path = format!("{dir}/{}", name.trim_matches('"'));
            self.record_at(path.trim_start_matches('/'), self.caller, refusal);
        }
        result
    }

    /// Finds a file by its path, or prepares to create it.
    pub fn resolve(&mut self, path: &str) -> Result<Node> {
        let mut names = path.split('/').filter(|name| !name.is_empty()).peekable();
        let mut node = Node::ROOT;
        while let Some(name) = names.next() {
            node = match self.lookup(node, name.as_bytes()) {
                Err(_) if names.peek().is_none() => self.create(node, name.as_bytes())?,
                found => found?,
            };
        }
        Ok(node)
    }
}
