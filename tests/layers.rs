//! Holds the code to its layers: a module imports only from those listed before it.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use syn::visit::{self, Visit};

/// A folder of source, and its modules from the first layer to the last. Its own `mod.rs` stands above them all.
const LAYERS: &[(&str, &str)] = &[
    ("syntax/src", "text tree parse format model problem passes check core elaborate analysis"),
    ("machine/src/fast", "code compile runtime interpreter native"),
    ("machine/src/fast/native", "state sample region translate executable backend tiers absent"),
    ("server/tools/src", "shorten typeset host files ide run trace debug"),
    ("server/tools/src/trace", "state fit follow configuration term reduction text json latex"),
    (
        "server/tools/src/debug",
        "sites debuggee timeline motion setup console places breakpoints expectation debugger stack variables launch diagram",
    ),
    ("server/protocol/src", "frames uris lsp dap"),
    ("server/protocol/src/dap", "arguments wire sources breakpoints inspection launching session"),
    (
        "server/protocol/src/lsp",
        "client workspace project runs view features state worker expectations commands capabilities handlers tolerance transport",
    ),
    ("server/src", "desktop serve cli"),
    ("server/src/cli/repl", "commands inputs session completion highlight history pipe terminal interpreter"),
    ("server/web/src", "messages files browser instance abi tests"),
];

/// Folders in which only the first layer is fixed. It holds what the others share.
const FIRST_LAYERS: &[(&str, &str)] = &[("server/tools/src/ide", "helpers")];

/// The names from the root of a crate.
type ModulePath = Vec<String>;

#[derive(Default)]
struct Module {
    /// Every path that the module mentions, as it is written.
    paths: Vec<ModulePath>,
    /// The path behind each name that a `use` brings in.
    aliases: BTreeMap<String, ModulePath>,
}

impl Module {
    fn parse(source: &str) -> Module {
        let mut module = Module::default();
        module.visit_file(&syn::parse_file(source).unwrap());
        module
    }

    fn add_use(&mut self, prefix: &[String], tree: &syn::UseTree) {
        let with = |name: &syn::Ident| [prefix, &[name.to_string()]].concat();
        let (path, alias) = match tree {
            syn::UseTree::Path(path) => return self.add_use(&with(&path.ident), &path.tree),
            syn::UseTree::Group(group) => {
                return group.items.iter().for_each(|tree| self.add_use(prefix, tree));
            }
            syn::UseTree::Glob(_) => return self.paths.push(prefix.to_vec()),
            syn::UseTree::Name(name) => (with(&name.ident), &name.ident),
            syn::UseTree::Rename(rename) => (with(&rename.ident), &rename.rename),
        };
        self.aliases.insert(alias.to_string(), path.clone());
        self.paths.push(path);
    }
}

impl Visit<'_> for Module {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.add_use(&[], &item.tree);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.paths.push(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        visit::visit_path(self, path);
    }

    /// The only inline modules are tests, which may use anything.
    fn visit_item_mod(&mut self, _: &syn::ItemMod) {}

    fn visit_visibility(&mut self, _: &syn::Visibility) {}
}

struct Crate(BTreeMap<ModulePath, Module>);

impl Crate {
    fn read(source_folder: &Path) -> Crate {
        let (mut modules, mut pending) = (BTreeMap::new(), vec![(source_folder.to_owned(), Vec::new())]);
        while let Some((folder, parent)) = pending.pop() {
            for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
                let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
                let module = match &*name {
                    "tests" => continue,
                    "mod" | "lib" | "main" => parent.clone(),
                    _ => [&parent[..], &[name]].concat(),
                };
                if path.is_dir() {
                    pending.push((path, module));
                } else if path.extension().is_some_and(|extension| extension == "rs") {
                    modules.insert(module, Module::parse(&fs::read_to_string(path).unwrap()));
                }
            }
        }
        Crate(modules)
    }

    /// The module that defines what a path names, through any re-exports. Nothing if it is another crate's.
    fn home(&self, from: &[String], path: &[String]) -> Option<ModulePath> {
        let mut module = from.to_vec();
        for (index, name) in path.iter().enumerate() {
            let child = [&module[..], std::slice::from_ref(name)].concat();
            match name.as_str() {
                "crate" => module.clear(),
                "super" => _ = module.pop(),
                "self" => {}
                _ if self.0.contains_key(&child) => module = child,
                _ if index == 0 => return None,
                _ => match self.0[&module].aliases.get(name) {
                    Some(target) => return self.home(&module, target),
                    None => break,
                },
            }
        }
        Some(module)
    }

    /// The imports inside the module `folder` that go against these layers. What is not listed comes last.
    fn imports_from_later_layers(&self, folder: &[String], layers: &[&str]) -> Vec<String> {
        let rank = |module: &[String]| {
            let child = module.strip_prefix(folder)?.first();
            Some(
                layers
                    .iter()
                    .position(|layer| Some(*layer) == child.map(String::as_str))
                    .unwrap_or(usize::MAX),
            )
        };
        let imports =
            self.0.iter().flat_map(|(from, module)| module.paths.iter().map(move |path| (from, path)));
        let wrong = imports.filter_map(|(from, path)| {
            let is_wrong = rank(from)? < rank(&self.home(from, path)?)?;
            is_wrong.then(|| format!("{} imports {}", from.join("::"), path.join("::")))
        });
        wrong.collect()
    }
}

fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

#[test]
fn no_module_imports_from_a_later_layer() {
    let mut faults = Vec::new();
    for entry @ (folder, layers) in LAYERS.iter().chain(FIRST_LAYERS) {
        let (source_folder, inside) = folder.split_at(folder.find("src").unwrap() + "src".len());
        let inside: ModulePath = inside.split('/').skip(1).map(String::from).collect();
        let (code, layers) = (Crate::read(&project(source_folder)), Vec::from_iter(layers.split(' ')));
        let children = code.0.keys().filter_map(|module| module.strip_prefix(&inside[..])?.first());
        for child in children.filter(|child| LAYERS.contains(entry) && !layers.contains(&child.as_str())) {
            faults.push(format!("{folder}: {child} is in no layer"));
        }
        faults.extend(
            code.imports_from_later_layers(&inside, &layers).iter().map(|it| format!("{folder}: {it}")),
        );
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_later_layer_is_found_however_it_is_named() {
    for (source, is_wrong) in [
        ("use crate::late::Thing;", true),
        ("use super::{late::{self}};", true),
        ("use crate::Thing;", true),
        ("use crate::InTheRoot;", true),
        ("fn f() { crate::late::Thing::new() }", true),
        ("use crate::First; use std::late::Thing;", false),
    ] {
        let root = "pub use late::Thing; pub use first::First; struct InTheRoot;";
        let files =
            [(&[][..], root), (&["first"], ""), (&["early"], source), (&["late"], "use crate::early;")];
        let code = files
            .map(|(path, text)| (path.iter().map(|name| name.to_string()).collect(), Module::parse(text)));
        let found = Crate(code.into()).imports_from_later_layers(&[], &["first", "early", "late"]);
        assert_eq!(found.len(), usize::from(is_wrong), "{source}: {found:?}");
    }
}
