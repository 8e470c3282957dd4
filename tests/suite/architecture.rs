//! The source keeps to its layers, and a name means one thing.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::{Path, PathBuf},
};

/// Each file under `root`, by its path from there, without its comments.
fn sources(root: &str) -> BTreeMap<PathBuf, String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(root);
    let (mut found, mut pending) = (BTreeMap::new(), vec![root.clone()]);
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(fs::read_dir(&path).unwrap().map(|entry| entry.unwrap().path()));
            continue;
        }
        let text = fs::read_to_string(&path).unwrap();
        let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
        found.insert(path.strip_prefix(&root).unwrap().into(), code.collect::<Vec<_>>().join("\n"));
    }
    found
}

fn first_word(text: &str) -> &str {
    text.trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap()
}

/// The first segment of each path that starts with `prefix`, as in `crate::a` and `crate::{a::{x, y}, b}`.
fn heads<'a>(code: &'a str, prefix: &str) -> Vec<&'a str> {
    let mut found = Vec::new();
    for rest in code.split(prefix).skip(1) {
        let Some(group) = rest.strip_prefix('{') else {
            found.push(first_word(rest));
            continue;
        };
        found.push(first_word(group));
        let mut depth = 0;
        for (index, char) in group.char_indices() {
            match char {
                '{' => depth += 1,
                '}' if depth == 0 => break,
                '}' => depth -= 1,
                ',' if depth == 0 => found.push(first_word(&group[index + 1..])),
                _ => {}
            }
        }
    }
    found.retain(|head| !head.is_empty());
    found
}

/// The imports that are not from a module that `lib.rs` declares earlier. One from the root counts, since it hides
/// where the name is from. Without any, there can be no cycle.
fn upward_imports(sources: &BTreeMap<PathBuf, String>) -> BTreeSet<String> {
    let declared = sources[Path::new("lib.rs")].lines().filter(|line| line.ends_with(';'));
    let order: Vec<_> =
        declared.filter_map(|line| line.trim_start_matches("pub ").strip_prefix("mod ")).map(first_word).collect();
    let mut upward = BTreeSet::new();
    for (path, code) in sources.iter().filter(|(path, _)| *path != Path::new("lib.rs")) {
        let module = first_word(path.to_str().unwrap());
        let allowed = &order[..=order.iter().position(|known| *known == module).unwrap()];
        let depth = path.iter().count() - usize::from(path.ends_with("mod.rs"));
        let imports = [heads(code, "crate::"), heads(code, &"super::".repeat(depth))].concat();
        // Exported macros reach the library as generated code does.
        let wrong = imports.into_iter().filter(|head| !allowed.contains(head) && !head.starts_with("__"));
        upward.extend(wrong.map(|head| format!("{} imports {head}", path.display())));
    }
    upward
}

#[test]
fn imports_point_one_way() {
    for package in ["polytypic-core/src", "polytypic-derive/src"] {
        assert_eq!(upward_imports(&sources(package)), BTreeSet::new(), "in {package}");
    }
}

#[test]
fn a_cycle_would_be_found() {
    for import in ["use crate::high::X;", "use crate::{low::{a, b}, high};", "fn f() { super::high::f() }"] {
        let files = [("lib.rs", "mod low;\npub mod high;"), ("low/mod.rs", import), ("high.rs", "use crate::low::Y;")];
        let sources = files.map(|(path, code)| (path.into(), code.into())).into();
        assert_eq!(upward_imports(&sources), ["low/mod.rs imports high".into()].into(), "{import}");
    }
}

#[test]
fn no_two_types_in_core_share_a_name() {
    let mut files = BTreeMap::<String, BTreeSet<PathBuf>>::new();
    for (path, code) in sources("polytypic-core/src") {
        for line in code.lines().filter(|line| !line.starts_with([' ', '#'])) {
            let mut words = line.split(' ').skip_while(|word| word.starts_with("pub"));
            if let (Some("struct" | "enum" | "trait" | "type"), Some(name)) = (words.next(), words.next()) {
                files.entry(first_word(name).into()).or_default().insert(path.clone());
            }
        }
    }
    assert!(files.contains_key("View"));
    files.retain(|_, files| files.len() > 1);
    assert_eq!(files, BTreeMap::new());
}
