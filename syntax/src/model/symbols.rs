//! What a name can mean, and the names that one file defines.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use crate::parse::Syntax;
use crate::text::{FileId, ItemId};
use crate::tree::{Item, ItemKind, NodeId};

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

pub(super) const BUILTINS: [(Namespace, &str, Symbol); 6] = [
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
    pub(crate) names: Arc<[FxHashMap<SmolStr, Symbol>; 5]>,
    pub(crate) has_repeats: bool,
    /// Names that it would probably define, but for a syntax error.
    pub(crate) intended: FxHashSet<SmolStr>,
}

impl Defined {
    pub(crate) fn collect(file: FileId, syntax: &Syntax) -> Defined {
        let (mut names, mut has_repeats) = (<[FxHashMap<SmolStr, Symbol>; 5]>::default(), false);
        for (item, index) in syntax.items().iter().zip(0..) {
            for (node, namespace, symbol) in declared_by(ItemId { file, index }, item) {
                let Some(name) = item.name_of(node) else { continue };
                has_repeats |= *names[namespace as usize].entry(name.clone()).or_insert(symbol) != symbol;
            }
        }
        Defined { names: Arc::new(names), has_repeats, intended: intended(syntax) }
    }

    /// Whether both give the same names the same meanings, wherever those stand in the text.
    pub(crate) fn means_the_same(&self, other: &Defined) -> bool {
        Arc::ptr_eq(&self.names, &other.names) || self.names == other.names
    }

    pub(crate) fn get(&self, namespace: Namespace, name: &str) -> Option<Symbol> {
        self.names[namespace as usize].get(name).copied()
    }
}

pub(super) fn intended(syntax: &Syntax) -> FxHashSet<SmolStr> {
    syntax.items().iter().flat_map(|item| &item.parsed.intended).cloned().collect()
}

/// The nodes of the names that an item declares.
pub(crate) fn declared_by(id: ItemId, item: &Item) -> impl Iterator<Item = (NodeId, Namespace, Symbol)> {
    let own = match item.kind() {
        ItemKind::Def { name, .. } => Some((*name, Namespace::Variable, Symbol::Def(id))),
        ItemKind::Alias { name, .. } | ItemKind::Data { name, .. } => {
            Some((*name, Namespace::Type, Symbol::Type(id)))
        }
        ItemKind::Effect { name, .. } => Some((*name, Namespace::Operation, Symbol::Operation(id))),
        ItemKind::Exception { name, .. } => Some((*name, Namespace::Exception, Symbol::Exception(id))),
        _ => None,
    };
    own.into_iter().chain((0..item.variants().len() as u32).filter_map(move |index| {
        Some((item.variant(index)?.0, Namespace::Constructor, Symbol::Constructor(id, index)))
    }))
}
