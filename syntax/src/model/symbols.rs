//! The names that a file defines, and those that it sees.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use crate::file::File;
use crate::problem::Problem;
use crate::tree::{Item, ItemKind, Node, NodeId};
use crate::{Diagnostic, FileId, ItemId, Location, Syntax};

/// The kinds of name. One spelling may mean something in each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    /// Definitions and local variables.
    Variable,
    /// Aliases and data types.
    Type,
    /// The constructors of data types.
    Constructor,
    /// What `effect` declares.
    Operation,
    /// What `exception` declares.
    Exception,
}

impl Namespace {
    pub(crate) const ALL: [Namespace; 5] = [
        Namespace::Variable,
        Namespace::Operation,
        Namespace::Exception,
        Namespace::Constructor,
        Namespace::Type,
    ];

    pub(crate) fn noun(self) -> &'static str {
        match self {
            Namespace::Variable => "name",
            Namespace::Type => "type",
            Namespace::Constructor => "constructor",
            Namespace::Operation => "operation",
            Namespace::Exception => "exception",
        }
    }
}

/// What a name means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Symbol {
    /// A variable, by its binder.
    Local(ItemId, NodeId),
    /// A `def`.
    Def(ItemId),
    /// An alias or a data type.
    Type(ItemId),
    /// A data type's constructor, by its place among the variants.
    Constructor(ItemId, u32),
    /// An operation.
    Operation(ItemId),
    /// An exception.
    Exception(ItemId),
    /// A type variable, by its first occurrence in the item.
    TypeVariable(ItemId, NodeId),
    /// A type that needs no declaration.
    BuiltinType(BuiltinType),
    /// The constant `memoise`.
    Memoise,
}

/// The types that need no declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "each is its own name")]
pub enum BuiltinType {
    Nat,
    Unit,
    Bool,
    List,
    Ref,
}

impl Symbol {
    /// The item that declares it, unless it is local or built in.
    pub fn item(self) -> Option<ItemId> {
        match self {
            Symbol::Def(item)
            | Symbol::Type(item)
            | Symbol::Constructor(item, _)
            | Symbol::Operation(item)
            | Symbol::Exception(item) => Some(item),
            _ => None,
        }
    }
}

const BUILTINS: [(Namespace, &str, Symbol); 6] = [
    (Namespace::Variable, "memoise", Symbol::Memoise),
    (Namespace::Type, "Nat", Symbol::BuiltinType(BuiltinType::Nat)),
    (Namespace::Type, "Unit", Symbol::BuiltinType(BuiltinType::Unit)),
    (Namespace::Type, "Bool", Symbol::BuiltinType(BuiltinType::Bool)),
    (Namespace::Type, "List", Symbol::BuiltinType(BuiltinType::List)),
    (Namespace::Type, "Ref", Symbol::BuiltinType(BuiltinType::Ref)),
];

/// The names that one file defines, each with its first definition.
#[derive(Clone, Debug, Default)]
pub(crate) struct Defined {
    names: Arc<[FxHashMap<SmolStr, Symbol>; 5]>,
    has_repeats: bool,
    /// Names that it would probably define, but for a syntax error.
    intended: FxHashSet<SmolStr>,
}

impl Defined {
    /// Collects a file's names, and for each item the fault of defining one again.
    pub(crate) fn collect(file: FileId, syntax: &Syntax) -> (Defined, Vec<(ItemId, Diagnostic)>) {
        let (mut names, mut faults) = (<[FxHashMap<SmolStr, Symbol>; 5]>::default(), Vec::new());
        let mut has_repeats = false;
        for (item, index) in syntax.items().iter().zip(0..) {
            let id = ItemId { file, index };
            for (node, namespace, symbol) in declared_by(id, item) {
                let Some(name) = item.name_of(node) else { continue };
                let first = *names[namespace as usize].entry(name.clone()).or_insert(symbol);
                has_repeats |= first != symbol;
                // A first definition that does not parse may be no definition, but a signature of this one.
                let is_sure = first.item().is_some_and(|first| syntax.items()[first.index as usize].parses());
                if let Some(first) = (first != symbol && is_sure).then(|| place_of(syntax, first)).flatten() {
                    let here = Location { file, span: item.span_of(node) };
                    faults.push((id, Problem::DefinedTwice { name: name.clone(), first }.at(here)));
                }
            }
        }
        (Defined { names: Arc::new(names), has_repeats, intended: intended(syntax) }, faults)
    }

    /// The names of a file's earlier version, if each item of the new one declares what it did there.
    pub(crate) fn kept_from(earlier: &File, syntax: &Syntax) -> Option<Defined> {
        let is_as_before = |((id, old), new): ((ItemId, &Item), &Item)| {
            let declared = |item| {
                declared_by(id, item).map(move |(node, _, symbol)| (Item::name_of(item, node), symbol))
            };
            Arc::ptr_eq(&old.parsed, &new.parsed) || declared(old).eq(declared(new))
        };
        let is_kept = !earlier.defined.has_repeats
            && earlier.syntax.items().len() == syntax.items().len()
            && earlier.items().zip(syntax.items()).all(is_as_before);
        is_kept.then(|| Defined {
            names: earlier.defined.names.clone(),
            has_repeats: false,
            intended: intended(syntax),
        })
    }

    /// Whether both give the same names the same meanings, wherever those stand in the text.
    pub(crate) fn means_the_same(&self, other: &Defined) -> bool {
        Arc::ptr_eq(&self.names, &other.names) || self.names == other.names
    }

    pub(crate) fn get(&self, namespace: Namespace, name: &str) -> Option<Symbol> {
        self.names[namespace as usize].get(name).copied()
    }
}

fn intended(syntax: &Syntax) -> FxHashSet<SmolStr> {
    syntax.items().iter().flat_map(|item| &item.parsed.intended).cloned().collect()
}

/// Where a file names one of the symbols that it defines.
fn place_of(syntax: &Syntax, symbol: Symbol) -> Option<Location> {
    let id = symbol.item()?;
    let item = &syntax.items()[id.index as usize];
    let node =
        if let Symbol::Constructor(_, index) = symbol { item.variant(index)?.0 } else { item.name_node()? };
    Some(Location { file: id.file, span: item.span_of(node) })
}

/// The nodes of the names that an item declares.
pub(crate) fn declared_by(id: ItemId, item: &Item) -> impl Iterator<Item = (NodeId, Namespace, Symbol)> {
    let (own, variants) = match item.kind() {
        ItemKind::Def { name, .. } => (Some((*name, Namespace::Variable, Symbol::Def(id))), &[][..]),
        ItemKind::Alias { name, .. } => (Some((*name, Namespace::Type, Symbol::Type(id))), &[][..]),
        ItemKind::Data { name, variants, .. } => {
            (Some((*name, Namespace::Type, Symbol::Type(id))), &variants[..])
        }
        ItemKind::Effect { name, .. } => {
            (Some((*name, Namespace::Operation, Symbol::Operation(id))), &[][..])
        }
        ItemKind::Exception { name, .. } => {
            (Some((*name, Namespace::Exception, Symbol::Exception(id))), &[][..])
        }
        _ => (None, &[][..]),
    };
    own.into_iter().chain(variants.iter().zip(0..).filter_map(move |(&variant, index)| {
        match item.node(variant) {
            Node::Variant { name, .. } => {
                Some((*name, Namespace::Constructor, Symbol::Constructor(id, index)))
            }
            _ => None,
        }
    }))
}

/// For each name, the imports that define it or were meant to, by their place among a file's imports.
pub(crate) type ImportIndex = FxHashMap<SmolStr, Vec<u32>>;

/// With no more imports than this, asking each is cheaper than building an [`ImportIndex`].
const FEW_IMPORTS: [u32; 8] = [0, 1, 2, 3, 4, 5, 6, 7];

impl File {
    /// The imports that may have a name, the last first.
    fn imports_with(&self, name: &str) -> impl Iterator<Item = &File> {
        let places = FEW_IMPORTS.get(..self.imports.len()).unwrap_or_else(|| {
            self.import_index.get_or_init(|| self.index_imports()).get(name).map_or(&[], Vec::as_slice)
        });
        places.iter().rev().filter_map(|&place| self.imports[place as usize].file.as_deref().ok())
    }

    fn index_imports(&self) -> ImportIndex {
        let mut index = ImportIndex::default();
        for (import, place) in self.imports.iter().zip(0..) {
            let Ok(file) = &import.file else { continue };
            for name in file.defined.names.iter().flat_map(FxHashMap::keys).chain(&file.defined.intended) {
                index.entry(name.clone()).or_default().push(place);
            }
        }
        index
    }

    /// The definitions that the file sees, those that shadow first.
    fn layers<'a>(&'a self, imports: impl Iterator<Item = &'a File>) -> impl Iterator<Item = &'a Defined> {
        let others = imports.chain(self.prelude.as_deref());
        std::iter::once(&self.defined).chain(others.map(|file| &file.defined))
    }

    /// What a name means at the top level of this file.
    pub fn lookup(&self, namespace: Namespace, name: &str) -> Option<Symbol> {
        let builtin = || {
            BUILTINS
                .iter()
                .find(|builtin| (builtin.0, builtin.1) == (namespace, name))
                .map(|builtin| builtin.2)
        };
        self.layers(self.imports_with(name)).find_map(|layer| layer.get(namespace, name)).or_else(builtin)
    }

    /// The names that are visible at the top level of this file, in no particular order.
    pub fn visible(&self, namespace: Namespace) -> impl Iterator<Item = (&str, Symbol)> {
        let mut seen = FxHashSet::default();
        let declared =
            (self.layers(self.imported().rev()).flat_map(move |layer| &layer.names[namespace as usize]))
                .map(|(name, &symbol)| (name.as_str(), symbol));
        let builtins = BUILTINS
            .iter()
            .filter(move |builtin| builtin.0 == namespace)
            .map(|&(_, name, symbol)| (name, symbol));
        declared.chain(builtins).filter(move |&(name, _)| seen.insert(name))
    }

    /// Whether an error that has its own diagnostic may be why a name is unknown.
    pub(crate) fn may_hide(&self, name: &str) -> bool {
        self.imports.iter().any(|import| import.file.is_err())
            || self.layers(self.imports_with(name)).any(|layer| layer.intended.contains(name))
    }

    /// The warning for a name that comes from one written import and hides that of another.
    pub(crate) fn ambiguity(&self, namespace: Namespace, name: &SmolStr) -> Option<Problem> {
        if self.imports.len() < 2 || self.defined.get(namespace, name).is_some() {
            return None;
        }
        let mut places = self
            .imports_with(name)
            .filter_map(|file| place_of(&file.syntax, file.defined.get(namespace, name)?));
        let chosen = places.next()?;
        let hidden = places.find(|&place| place != chosen)?;
        Some(Problem::Ambiguous { name: name.clone(), chosen, hidden })
    }
}
