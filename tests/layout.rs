//! No folder of the source is a heap, and no files import each other in a circle. An import leads
//! to the file that defines the item, not to a `mod.rs` that only passes it on.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use syn::{Item, UseTree, Visibility};

/// A module or an item, by its path from the crate's root.
type Name = Vec<String>;

#[derive(Default)]
struct Crate {
    /// By module: what it imports for its own use.
    imports: BTreeMap<Name, Vec<Name>>,
    /// By the name that an import gives it: where an item comes from.
    aliases: BTreeMap<Name, Name>,
}

impl Crate {
    fn read(root: &Path) -> Crate {
        let mut found = Crate::default();
        let mut todo = vec![(Name::new(), root.to_owned())];
        while let Some((module, file)) = todo.pop() {
            let items = syn::parse_file(&std::fs::read_to_string(&file).unwrap()).unwrap().items;
            let imports = found.imports.entry(module.clone()).or_default();
            for item in items {
                match item {
                    Item::Mod(child) if child.content.is_none() => {
                        let name = child.ident.to_string();
                        todo.push((
                            [&module[..], std::slice::from_ref(&name)].concat(),
                            child_file(&file, &name),
                        ));
                    }
                    Item::Use(import) => {
                        for path in paths(&import.tree, module.clone()) {
                            found.aliases.insert(
                                [&module[..], &path[path.len() - 1..]].concat(),
                                path.clone(),
                            );
                            if matches!(import.vis, Visibility::Inherited) {
                                imports.push(path);
                            }
                        }
                    }
                    _ => {}
                }
            }
        }
        found
    }

    /// The module that defines an item; none if it is from another crate.
    fn home<'a>(&'a self, mut path: &'a Name) -> Option<&'a [String]> {
        while let Some(source) = self.aliases.get(path).filter(|&source| source != path) {
            path = source;
        }
        [&path[..], &path[..path.len() - 1]]
            .into_iter()
            .find(|&name| self.imports.contains_key(name))
    }

    fn modules_on_circles(&self) -> Vec<String> {
        let leads_back = |start: &&Name| {
            let (mut seen, mut todo) = (BTreeSet::new(), vec![&start[..]]);
            while let Some(module) = todo.pop() {
                let homes = self.imports[module].iter().filter_map(|path| self.home(path));
                todo.extend(homes.filter(|&home| home != module && seen.insert(home)));
            }
            seen.contains(&start[..])
        };
        self.imports.keys().filter(leads_back).map(|name| name.join("::")).collect()
    }
}

fn child_file(parent: &Path, name: &str) -> PathBuf {
    let folders = [parent.with_extension(""), parent.parent().unwrap().to_owned()];
    let files =
        folders.iter().flat_map(|f| [f.join(format!("{name}.rs")), f.join(name).join("mod.rs")]);
    files.into_iter().find(|file| file.exists()).unwrap()
}

/// The paths in a `use`, where `before` is the path so far.
fn paths(tree: &UseTree, mut before: Name) -> Vec<Name> {
    let (name, rest) = match tree {
        UseTree::Group(group) => {
            return group.items.iter().flat_map(|tree| paths(tree, before.clone())).collect();
        }
        UseTree::Path(path) => (&path.ident, Some(&path.tree)),
        UseTree::Name(last) => (&last.ident, None),
        UseTree::Rename(last) => (&last.ident, None),
        UseTree::Glob(_) => return vec![before],
    };
    match name.to_string().as_str() {
        "crate" => before.clear(),
        "super" => drop(before.pop()),
        "self" => {}
        other => before.push(other.to_owned()),
    }
    rest.map_or_else(|| vec![before.clone()], |rest| paths(rest, before.clone()))
}

/// The published crate leaves out the Python package.
fn in_this_copy<const N: usize>(paths: [&str; N]) -> impl Iterator<Item = PathBuf> {
    paths.into_iter().map(PathBuf::from).filter(|path| path.exists() || !path.starts_with("python"))
}

/// The folders in and below `top` that hold more than twelve source files.
fn heaps(top: &Path) -> Vec<PathBuf> {
    let mut found = Vec::new();
    let mut sources = 0;
    for entry in std::fs::read_dir(top).unwrap() {
        let path = entry.unwrap().path();
        if path.ends_with("node_modules") || path.ends_with("target") {
            continue;
        }
        if path.is_dir() {
            found.extend(heaps(&path));
        } else if path.extension().is_some_and(|it| ["rs", "py", "js"].iter().any(|&e| it == e)) {
            sources += 1;
        }
    }
    if sources > 12 {
        found.push(top.to_owned());
    }
    found
}

#[test]
fn no_folder_has_more_than_twelve_source_files() {
    let tops = [
        "src",
        "tests",
        "benches",
        "examples",
        "python/src",
        "python/package",
        "python/tests",
        "web",
    ];
    let found = Vec::from_iter(in_this_copy(tops).flat_map(|top| heaps(&top)));
    assert!(found.is_empty(), "{found:?}");
}

#[test]
fn a_thirteenth_source_file_makes_a_heap() {
    let top = tempfile::tempdir().unwrap();
    let folder = top.path().join("inner");
    std::fs::create_dir(&folder).unwrap();
    for number in 0..13 {
        assert!(heaps(top.path()).is_empty());
        std::fs::write(folder.join(format!("{number}.rs")), "").unwrap();
    }
    assert_eq!(heaps(top.path()), [folder]);
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    for root in
        in_this_copy(["src/lib.rs", "src/bin/cyk/main.rs", "python/src/lib.rs", "web/src/lib.rs"])
    {
        assert_eq!(Crate::read(&root).modules_on_circles(), [""; 0], "in {root:?}");
    }
}

#[test]
fn a_circle_is_found_through_a_re_export() {
    let mut library = Crate::read(Path::new("src/lib.rs"));
    let name = |path: &str| path.split("::").map(str::to_owned).collect::<Name>();
    library.imports.get_mut(&name("limits")).unwrap().push(name("Error"));
    assert_eq!(
        library.modules_on_circles(),
        ["error", "grammar::diagnostic", "limits", "limits::budget"]
    );
}
