//! The names that a file defines, and those that it sees.

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use crate::file::File;
use crate::problem::Problem;
use crate::tree::{ItemKind, Node, NodeId};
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

/// The names that one file defines, each with the place of its first definition.
#[derive(Debug, Default)]
pub(crate) struct Defined {
    names: [FxHashMap<SmolStr, (Symbol, Location)>; 5],
    /// Names that it would probably define, but for a syntax error.
    intended: FxHashSet<SmolStr>,
}

impl Defined {
    /// Collects a file's names, and for each item the fault of defining one again.
    pub(crate) fn collect(file: FileId, syntax: &Syntax) -> (Defined, Vec<(ItemId, Diagnostic)>) {
        let (mut defined, mut faults) = (Defined::default(), Vec::new());
        for (item, index) in syntax.items().iter().zip(0..) {
            let id = ItemId { file, index };
            defined.intended.extend(item.parsed.intended.iter().cloned());
            for (node, namespace, symbol) in declared_by(id, item) {
                let Some(name) = item.name_of(node) else { continue };
                let here = Location { file, span: item.span_of(node) };
                let &mut (_, first) =
                    defined.names[namespace as usize].entry(name.clone()).or_insert((symbol, here));
                if first != here {
                    faults.push((id, Problem::DefinedTwice { name: name.clone(), first }.at(here)));
                }
            }
        }
        (defined, faults)
    }

    /// Whether both give the same names the same meanings, wherever those stand in the text.
    pub(crate) fn means_the_same(&self, other: &Defined) -> bool {
        self.names.iter().zip(&other.names).all(|(these, those)| {
            these.len() == those.len()
                && these.iter().all(|(name, this)| those.get(name).is_some_and(|that| that.0 == this.0))
        })
    }

    pub(crate) fn get(&self, namespace: Namespace, name: &str) -> Option<(Symbol, Location)> {
        self.names[namespace as usize].get(name).copied()
    }
}

/// The nodes of the names that an item declares.
pub(crate) fn declared_by(
    id: ItemId,
    item: &crate::tree::Item,
) -> impl Iterator<Item = (NodeId, Namespace, Symbol)> {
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

impl File {
    /// The definitions that the file sees, those that shadow first.
    fn layers(&self) -> impl Iterator<Item = &Defined> {
        let others = self.imported().rev().chain(self.prelude.as_deref());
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
        self.layers().find_map(|layer| layer.get(namespace, name)).map(|(symbol, _)| symbol).or_else(builtin)
    }

    /// The names that are visible at the top level of this file, in no particular order.
    pub fn visible(&self, namespace: Namespace) -> impl Iterator<Item = (&str, Symbol)> {
        let mut seen = FxHashSet::default();
        let declared = (self.layers().flat_map(move |layer| &layer.names[namespace as usize]))
            .map(|(name, &(symbol, _))| (name.as_str(), symbol));
        let builtins = BUILTINS
            .iter()
            .filter(move |builtin| builtin.0 == namespace)
            .map(|&(_, name, symbol)| (name, symbol));
        declared.chain(builtins).filter(move |&(name, _)| seen.insert(name))
    }

    /// Whether an error that has its own diagnostic may be why a name is unknown.
    pub(crate) fn may_hide(&self, name: &str) -> bool {
        self.imports.iter().any(|import| import.file.is_err())
            || self.layers().any(|layer| layer.intended.contains(name))
    }

    /// The warning for a name that comes from one written import and hides that of another.
    pub(crate) fn ambiguity(&self, namespace: Namespace, name: &SmolStr) -> Option<Problem> {
        if self.imports.len() < 2 || self.defined.get(namespace, name).is_some() {
            return None;
        }
        let mut places = self.imported().rev().filter_map(|file| Some(file.defined.get(namespace, name)?.1));
        let chosen = places.next()?;
        let hidden = places.find(|&place| place != chosen)?;
        Some(Problem::Ambiguous { name: name.clone(), chosen, hidden })
    }
}
