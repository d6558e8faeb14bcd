//! The modules of the core import each other one way only.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

type Module = Vec<String>;

/// Every module under `folder` with its source, without tests.
fn modules(folder: &Path, parent: &Module, found: &mut BTreeMap<Module, String>) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let mut module = parent.clone();
        if name != "mod" && name != "lib" {
            module.push(name.clone());
        }
        if path.is_dir() {
            modules(&path, &module, found);
        } else if !name.ends_with("tests") && name != "plain" && name != "testing" {
            let source = fs::read_to_string(path).unwrap();
            let product = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
            found.insert(module, product.to_owned());
        }
    }
}

/// The paths from `crate` and `super` that a module names outside its comments.
fn imports(module: &Module, source: &str) -> Vec<Module> {
    let code = source
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"));
    let words = code.flat_map(|line| {
        line.split(|letter: char| !letter.is_alphanumeric() && !"_:".contains(letter))
    });
    let resolve = |word: &str| {
        let (start, rest) = word.split_once("::")?;
        let mut path = match start {
            "crate" => Vec::new(),
            "super" => module[..module.len() - 1].to_vec(),
            _ => return None,
        };
        path.extend(rest.split("::").map(str::to_owned));
        Some(path)
    };
    words.filter_map(resolve).collect()
}

#[test]
fn no_module_imports_one_that_imports_it() {
    for name in ["align", "pipeline"] {
        let mut sources = BTreeMap::new();
        let root = Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("crates")
            .join(name)
            .join("src");
        modules(&root, &Vec::new(), &mut sources);

        // An import is an edge between the two siblings at which the paths part.
        let mut edges = BTreeSet::new();
        for (module, source) in &sources {
            for import in imports(module, source) {
                let shared = module
                    .iter()
                    .zip(&import)
                    .take_while(|(a, b)| a == b)
                    .count();
                if shared < module.len() {
                    let sibling = import[..=shared].to_vec();
                    assert!(
                        sources.contains_key(&sibling),
                        "{name}: {module:?} imports {import:?} from a module that holds it"
                    );
                    edges.insert((module[..=shared].to_vec(), sibling));
                }
            }
        }
        assert!(edges.len() > 10);
        loop {
            let importers: BTreeSet<_> = edges.iter().map(|edge| edge.0.clone()).collect();
            let before = edges.len();
            edges.retain(|edge| importers.contains(&edge.1));
            if edges.len() == before {
                break;
            }
        }
        assert!(
            edges.is_empty(),
            "{name}: these imports lead to a circle: {edges:?}"
        );
    }
}
