//! A menu's items, and which belongs to which.

use crate::clients::error::{BadInput, refuse};
use crate::text::decode;

/// The item that goes back up.
pub const BACK: &[u8] = b"..";

/// Editors show a tab as either. An indent must mean the same with both.
const TAB_WIDTHS: [usize; 2] = [4, 8];
/// What else an indent is made of: a blank, a no-break space in UTF-8 and in Latin-1, and the
/// ideographic space, each with its width.
const BLANKS: [(&[u8], usize); 4] =
    [(b" ", 1), (b"\xc2\xa0", 1), (b"\xa0", 1), (b"\xe3\x80\x80", 2)];

/// A line of the input or an argument, with its number from 1.
pub struct Line {
    pub number: usize,
    pub text: Vec<u8>,
}

struct Item {
    line: Line,
    parent: Option<usize>,
}

/// An item is known by its place. Its own items follow it.
pub struct Tree {
    items: Vec<Item>,
    is_flat: bool,
}

impl Tree {
    /// Each line is an item as it stands.
    pub fn flat(lines: Vec<Line>) -> Tree {
        let items = lines.into_iter().map(|line| Item { line, parent: None }).collect();
        Tree { items, is_flat: true }
    }

    /// A line is an item of the nearest one above it that is indented less.
    pub fn indented(lines: Vec<Line>) -> Result<Tree, BadInput> {
        let mut items: Vec<Item> = Vec::new();
        // The last item and those that it belongs to, each with its indents.
        let mut open: Vec<(usize, [usize; 2])> = Vec::new();
        for Line { number, text } in lines {
            let (indents, text) = split_indent(&text);
            let text = text.trim_ascii_end().to_vec();
            if text.is_empty() {
                continue;
            }
            let refuse_line =
                |why: &str| refuse(format!("line {number}, {:?}, {why}", start(&text)));
            let depth = |way: usize| open.partition_point(|(_, above)| above[way] < indents[way]);
            let (depth, other_depth) = (depth(0), depth(1));
            if depth != other_depth {
                return refuse_line(
                    "could belong to either of two items, by the width of a tab; indent all lines with tabs, or all with blanks",
                );
            }
            if open.first().is_some_and(|(_, top)| (0..2).all(|way| indents[way] < top[way])) {
                return refuse_line(
                    "is indented less than the first line, which so belongs to nothing; take away the indent of the first line",
                );
            }
            open.truncate(depth);
            let parent = open.last().map(|&(parent, _)| parent);
            if parent.is_some_and(|parent| items[parent].line.text == BACK) {
                return refuse_line("is an item of `..`, which only goes back up; indent it less");
            }
            open.push((items.len(), indents));
            items.push(Item { line: Line { number, text }, parent });
        }
        Ok(Tree { items, is_flat: false })
    }

    /// Refuses an item whose path could not be told from that of a deeper one.
    pub fn check_paths(&self) -> Result<(), BadInput> {
        let mut lines = self.items.iter().map(|item| &item.line);
        match lines.find(|line| !self.is_flat && line.text.contains(&b'\t')) {
            Some(Line { number, text }) => refuse(format!(
                "line {number}, {:?}, has a tab, and tabs part the path that is printed; use blanks, or give --index",
                start(text)
            )),
            None => Ok(()),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    pub fn text(&self, item: usize) -> &[u8] {
        &self.items[item].line.text
    }

    pub fn number(&self, item: usize) -> usize {
        self.items[item].line.number
    }

    pub(super) fn parent(&self, item: usize) -> Option<usize> {
        self.items[item].parent
    }

    /// With None, the top level.
    pub(super) fn children(&self, parent: Option<usize>) -> impl Iterator<Item = usize> {
        let later = parent.map_or(0, |parent| parent + 1)..self.items.len();
        let below = later.take_while(move |&item| self.parent(item) >= parent);
        below.filter(move |&item| self.parent(item) == parent)
    }

    pub(super) fn leads_on(&self, item: usize) -> bool {
        self.items.get(item + 1).is_some_and(|next| next.parent == Some(item))
    }

    pub(super) fn leads_back(&self, item: usize) -> bool {
        !self.is_flat && self.text(item) == BACK
    }

    /// The item and those that it belongs to, from it upwards.
    fn ancestry(&self, item: usize) -> impl Iterator<Item = &[u8]> {
        std::iter::successors(Some(item), |&item| self.parent(item)).map(|item| self.text(item))
    }

    /// From the top level down, with tabs between.
    pub fn path(&self, item: usize) -> Vec<u8> {
        let mut names: Vec<&[u8]> = self.ancestry(item).collect();
        names.reverse();
        names.join(&b'\t')
    }

    /// Finds an item by its whole path, or else by the end of that. One that is spelled exactly so
    /// goes before one that differs in case and blanks.
    pub fn find(&self, path: &[u8]) -> Option<usize> {
        let names: Vec<&[u8]> = path.rsplit(|&byte| byte == b'\t' && !self.is_flat).collect();
        let plain = |name: &[u8]| decode(name).trim().to_lowercase();
        let plain_names: Vec<String> = names.iter().copied().map(plain).collect();
        let by_depth = |depth: usize| {
            let ancestry = |item| self.ancestry(item).take(depth);
            let all = || 0..self.items.len();
            let is_alike = |&item: &usize| {
                ancestry(item).map(plain).eq(plain_names.iter().map(String::as_str))
            };
            all()
                .find(|&item| ancestry(item).eq(names.iter().copied()))
                .or_else(|| all().find(is_alike))
        };
        by_depth(names.len() + 1).or_else(|| by_depth(names.len()))
    }
}

/// The indent's width with each of `TAB_WIDTHS`, and the rest.
fn split_indent(mut line: &[u8]) -> ([usize; 2], &[u8]) {
    let mut widths = [0_usize; 2];
    loop {
        if let Some(rest) = line.strip_prefix(b"\t") {
            widths = [0, 1].map(|way| (widths[way] + 1).next_multiple_of(TAB_WIDTHS[way]));
            line = rest;
        } else if let Some((blank, more)) = BLANKS.iter().find(|(blank, _)| line.starts_with(blank))
        {
            widths = widths.map(|width| width + more);
            line = &line[blank.len()..];
        } else {
            return (widths, line);
        }
    }
}

/// Enough of a line to know it by.
fn start(text: &[u8]) -> String {
    decode(text).chars().take(40).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tree(text: &str) -> Result<Tree, BadInput> {
        let line = |(text, number): (&str, usize)| Line { number, text: text.into() };
        Tree::indented(text.split('|').zip(1..).map(line).collect())
    }

    #[test]
    fn any_indent_that_reads_one_way_is_taken() {
        for text in [
            "a|\tb|\t\tc|\td|e",
            "a| b|  c| d|e",
            "    a|      b  |        c\t|| \t|      d|    e",
            "a|    b|       c|  d|e",
            "a|    b|\t    c|    d|e",
            "a|\tb|\t\tc|    d|e",
            "a|\u{a0} b|\u{3000}\u{3000}c|  d|e",
        ] {
            let tree = tree(text).unwrap();
            let paths: Vec<String> = (0..5).map(|item| decode(&tree.path(item))).collect();
            assert_eq!(paths, ["a", "a\tb", "a\tb\tc", "a\td", "e"], "{text}");
            assert_eq!(tree.children(Some(0)).collect::<Vec<_>>(), [1, 3]);
            assert_eq!(tree.children(None).collect::<Vec<_>>(), [0, 4]);
        }
    }

    #[test]
    fn what_makes_no_sense_is_refused_with_its_line() {
        for (text, why) in [
            ("a|    b||\tc", "line 4, \"c\", could belong to either"),
            ("  a|b", "line 2, \"b\", is indented less than the first"),
            ("a| ..|  b", "line 3, \"b\", is an item of `..`"),
            ("a| b\tc", "line 2, \"b\\tc\", has a tab"),
        ] {
            let error = tree(text).and_then(|tree| tree.check_paths()).unwrap_err();
            assert!(error.0.starts_with(why), "{error}");
        }
    }

    #[test]
    fn an_item_is_found_by_its_path_or_its_name() {
        let tree = tree("Fan| On| Off|Light| On|Off").unwrap();
        let found = ["Light\tOn", "light\t on", "On", "Off", "Fan\tUp"]
            .map(|path| tree.find(path.as_bytes()));
        assert_eq!(found, [Some(4), Some(4), Some(1), Some(5), None]);
    }
}
