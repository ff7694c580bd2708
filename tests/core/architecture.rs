//! The source keeps the shape that docs/architecture.md describes.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// What each folder of `src/` may use. `*` is everything.
const MAY_USE: &[(&str, &str)] = &[
    ("system", ""),
    ("text", ""),
    ("fonts", "text"),
    ("screen", "text"),
    ("raster", "screen"),
    ("device", "raster screen"),
    ("driver", "device raster screen"),
    ("makers", "device raster screen"),
    ("panel", "driver device screen"),
    ("files", "panel driver device raster screen text"),
    ("link", "device system"),
    ("kernel", "files system"),
    ("view", ""),
    ("sim", "raster screen view"),
    ("daemon", "fonts device makers screen driver files link kernel system text"),
    ("clients", "fonts system text view"),
    ("cli", "*"),
    ("lib", "*"),
    ("main", "*"),
];

const MAX_FILES_OF_A_TYPE: usize = 4;
const MAX_METHODS_OF_DEVICE: usize = 11;
const MAX_FILES_THAT_NAME_A_TRANSPORT: usize = 4;
const MAX_ENTRIES_OF_A_FOLDER: usize = 22;

/// A module's path from the crate's root.
type Module = Vec<String>;

/// Each module's words and signs, without its comments and its tests.
fn sources() -> BTreeMap<Module, Vec<String>> {
    let top = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (mut paths, mut sources) = (vec![top.clone()], BTreeMap::new());
    while let Some(path) = paths.pop() {
        if path.is_dir() {
            paths.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let name = path.strip_prefix(&top).unwrap().with_extension("");
            let parts = name.iter().map(|part| part.to_str().unwrap().to_owned());
            let module: Module = parts.filter(|part| part != "mod").collect();
            if !module.iter().any(|part| part == "tests") {
                sources.insert(module, tokens(&fs::read_to_string(&path).unwrap()));
            }
        }
    }
    assert!(sources.len() > 100);
    sources
}

fn tokens(source: &str) -> Vec<String> {
    let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let mut spaced = String::new();
    for line in code.lines().filter(|line| !line.trim_start().starts_with("//")) {
        for c in line.replace("::", "∷").chars().chain(['\n']) {
            let is_in_word = c.is_alphanumeric() || c == '_';
            spaced.extend(if is_in_word { vec![c] } else { vec![' ', c, ' '] });
        }
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

/// The paths that `tokens` start with. `a::{b, c::d}` is two.
fn expand(tokens: &mut &[String], mut path: Module, paths: &mut Vec<Module>) {
    while let Some((word, rest)) = tokens.split_first() {
        *tokens = rest;
        if word == "{" {
            while tokens[0] != "}" {
                expand(tokens, path.clone(), paths);
                let end = tokens.iter().position(|token| token == "," || token == "}").unwrap();
                *tokens = &tokens[end + usize::from(tokens[end] == ",")..];
            }
            *tokens = &tokens[1..];
            return;
        }
        match word.as_str() {
            "crate" => path.clear(),
            "super" => drop(path.pop()),
            "self" => {}
            _ => path.push(word.clone()),
        }
        match tokens.split_first() {
            Some((sign, rest)) if sign == "∷" => *tokens = rest,
            _ => break,
        }
    }
    paths.push(path);
}

/// Every path in a module that starts at `crate`, `super`, `self` or a child, made absolute.
fn paths_in(module: &Module, sources: &BTreeMap<Module, Vec<String>>) -> Vec<Module> {
    let (mut tokens, mut paths) = (&sources[module][..], Vec::new());
    while let [before, word, sign, ..] = tokens {
        tokens = &tokens[1..];
        let is_child = || sources.contains_key(&[&module[..], std::slice::from_ref(word)].concat());
        if before != "∷"
            && sign == "∷"
            && (["crate", "super", "self"].contains(&&**word) || is_child())
        {
            expand(&mut tokens, module.clone(), &mut paths);
        }
    }
    paths
}

/// The module that defines what a path names, behind any `pub use`.
fn home(path: &Module, sources: &BTreeMap<Module, Vec<String>>) -> Option<Module> {
    let length = (1..=path.len()).rev().find(|&length| sources.contains_key(&path[..length]))?;
    let (module, name) = (path[..length].to_vec(), path.get(length));
    let is_in_child = |other: &Module| {
        other.starts_with(&module) && other.len() > length + 1 && other.last() == name
    };
    match paths_in(&module, sources).into_iter().find(is_in_child) {
        Some(exported) if exported != *path => home(&exported, sources),
        _ => Some(module),
    }
}

#[test]
fn each_folder_uses_only_what_the_architecture_allows() {
    let sources = sources();
    for module in sources.keys() {
        let allowed = MAY_USE.iter().find(|row| row.0 == module[0]).expect(&module[0]).1;
        for path in paths_in(module, &sources) {
            let is_allowed = path[0] == module[0]
                || allowed.split(' ').any(|folder| folder == "*" || folder == path[0]);
            assert!(is_allowed, "{} uses {}", module.join("/"), path.join("::"));
        }
    }
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let sources = sources();
    let imports = |module: &Module| -> BTreeSet<Module> {
        let paths = paths_in(module, &sources).into_iter().filter(|path| path[0] == module[0]);
        paths.filter_map(|path| home(&path, &sources)).filter(|other| other != module).collect()
    };
    let mut left: BTreeMap<&Module, _> = sources.keys().map(|file| (file, imports(file))).collect();
    // A file is in no circle if it imports none of those that are left, or none of them imports it.
    while let Some(&free) = left.keys().find(|&&file| {
        left[file].iter().all(|other| !left.contains_key(other))
            || left.values().all(|imported| !imported.contains(file))
    }) {
        left.remove(free);
    }
    let files: Vec<String> = left.keys().map(|file| file.join("/")).collect();
    assert!(files.is_empty(), "in circles: {files:?}");
}

#[test]
fn no_type_has_methods_in_more_than_four_files() {
    let sources = sources();
    let mut files: BTreeMap<(Module, &str), BTreeSet<String>> = BTreeMap::new();
    for (module, tokens) in &sources {
        let paths = paths_in(module, &sources);
        let starts_block =
            |&at: &usize| tokens[at] == "impl" && ["}", ";", "]"].contains(&&*tokens[at - 1]);
        for at in (1..tokens.len()).filter(starts_block) {
            // The type is the last name outside angle brackets.
            let head =
                tokens[at + 1..].iter().take_while(|token| *token != "{" && *token != "where");
            let mut depth = 0;
            let outside = head.filter(|token| {
                depth += i32::from(*token == "<") - i32::from(*token == ">");
                depth == 0 && token.starts_with(char::is_alphabetic)
            });
            let name = outside.last().unwrap();
            let import = paths.iter().find(|path| path.last() == Some(name));
            let defined_in = import.and_then(|path| home(path, &sources)).unwrap_or(module.clone());
            files.entry((defined_in, name)).or_default().insert(module.join("/"));
        }
    }
    assert!(files.values().any(|files| files.len() > 1));
    files.retain(|_, files| files.len() > MAX_FILES_OF_A_TYPE);
    assert!(files.is_empty(), "{files:#?}");
}

fn folders_in(dir: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(dir).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.is_dir()).collect()
}

/// The compiler cannot tell, since the tests reach these through `Core::panel`.
#[test]
fn every_public_function_of_the_core_is_called() {
    let sources = sources();
    let pairs = sources.values().flat_map(|tokens| tokens.windows(2));
    let used: BTreeSet<_> = pairs.filter(|pair| pair[0] != "fn").map(|pair| &pair[1]).collect();
    let in_core = |module: &Module| ["files", "panel", "driver"].contains(&&*module[0]);
    let core = sources.iter().filter(|(module, _)| in_core(module));
    let triples = core.flat_map(|(_, tokens)| tokens.windows(3));
    let defined = triples.filter(|words| words[..2] == ["pub", "fn"]).map(|words| &words[2]);
    let unused: Vec<_> = defined.filter(|name| !used.contains(name)).collect();
    assert!(unused.is_empty(), "{unused:?}");
}

#[test]
fn the_top_level_has_five_folders() {
    let folders = folders_in(Path::new(env!("CARGO_MANIFEST_DIR")));
    // Cargo tags its own folder, whatever that is called.
    let sources = folders.iter().filter(|path| !path.join("CACHEDIR.TAG").exists());
    let names = sources.map(|path| path.file_name().unwrap().to_str().unwrap());
    let shown = names.filter(|&name| !name.starts_with('.') && name != "target");
    assert_eq!(BTreeSet::from_iter(shown), ["docs", "scripts", "src", "tests", "udev"].into());
}

#[test]
fn no_folder_of_the_source_is_crowded() {
    let mut folders = vec![Path::new(env!("CARGO_MANIFEST_DIR")).join("src")];
    while let Some(folder) = folders.pop() {
        let entries = fs::read_dir(&folder).unwrap().count();
        assert!(entries <= MAX_ENTRIES_OF_A_FOLDER, "{folder:?} has {entries} entries");
        folders.extend(folders_in(&folder));
    }
}

#[test]
fn device_has_at_most_eleven_methods() {
    let tokens = sources().into_values().flatten().collect::<Vec<String>>();
    let start = tokens.windows(2).position(|pair| pair == ["trait", "Device"]).unwrap();
    let mut depth = 0;
    let body = tokens[start..].iter().skip_while(|token| *token != "{").take_while(|token| {
        depth += i32::from(*token == "{") - i32::from(*token == "}");
        depth > 0
    });
    let methods = body.filter(|token| *token == "fn").count();
    assert!((1..=MAX_METHODS_OF_DEVICE).contains(&methods), "{methods} methods");
}

#[test]
fn at_most_four_files_ask_which_kind_of_link_it_is() {
    let mut sources = sources();
    sources.retain(|_, tokens| tokens.windows(2).any(|pair| pair == ["Transport", "∷"]));
    let files: Vec<String> = sources.keys().map(|file| file.join("/")).collect();
    assert!((1..=MAX_FILES_THAT_NAME_A_TRANSPORT).contains(&files.len()), "{files:?}");
}
