//! The state of inference for one item, and the steps that all of its rules share.

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::reason::Reason;
use super::table::{Clash, Table};
use crate::model::{Diagnostic, Head, Symbol, Ty, Type, World};
use crate::problem::Problem;
use crate::text::ItemId;
use crate::tree::{Item, NodeId};

/// What the items of a recursive group share.
#[derive(Default)]
pub(super) struct GroupTypes {
    /// The one type that each member has inside the group.
    pub(super) members: FxHashMap<ItemId, Ty>,
    /// The names of type variables that annotations or generalisation have used.
    pub(super) variables: FxHashSet<SmolStr>,
}

impl GroupTypes {
    /// Names for type variables that are not yet in use: `a` to `z`, then `a1` and so on.
    pub(super) fn unused_names(&self) -> impl Iterator<Item = SmolStr> {
        let names = (0u32..).map(|index| {
            let letter = char::from(b'a' + (index % 26) as u8);
            if index < 26 {
                [letter].into_iter().collect()
            } else {
                smol_str::format_smolstr!("{letter}{}", index / 26)
            }
        });
        names.filter(|name: &SmolStr| !self.variables.contains(name))
    }
}

pub(super) struct Infer<'a> {
    pub(super) world: World<'a>,
    pub(super) table: &'a mut Table,
    pub(super) group: &'a mut GroupTypes,
    pub(super) id: ItemId,
    pub(super) item: &'a Item,
    pub(super) found: Found,
}

/// What inference learns of one item.
#[derive(Default)]
pub(super) struct Found {
    /// By node.
    pub(super) types: Box<[Option<Ty>]>,
    /// The first only: later ones tend to follow from it.
    pub(super) error: Option<Diagnostic>,
    /// Whether it uses something broken, so that its own type may be more general than meant.
    pub(super) tainted: bool,
}

impl<'a> Infer<'a> {
    pub(super) fn new(
        world: World<'a>,
        table: &'a mut Table,
        group: &'a mut GroupTypes,
        id: ItemId,
    ) -> Infer<'a> {
        let item = world.item(id);
        let found = Found { types: vec![None; item.parsed.nodes.len()].into(), ..Found::default() };
        Infer { world, table, group, id, item, found }
    }

    pub(super) fn record(&mut self, node: NodeId, ty: Ty) {
        self.found.types[node.index()] = Some(ty);
    }

    pub(super) fn meaning(&self, node: NodeId) -> Option<Symbol> {
        self.world.meaning(self.id, node)
    }

    pub(super) fn name(&self, node: NodeId) -> SmolStr {
        self.item.name_of(node).cloned().unwrap_or_default()
    }

    pub(super) fn report(&mut self, node: NodeId, problem: Problem) {
        self.found.error.get_or_insert_with(|| problem.at(self.world.location(self.id, node)));
    }

    /// A type for something that an error hides.
    pub(super) fn unknown(&mut self) -> Ty {
        self.found.tainted = true;
        self.table.fresh()
    }

    /// Requires that `node`, which has the type `found`, has the type `expected`.
    pub(super) fn expect(&mut self, node: NodeId, expected: Ty, found: Ty, reason: Reason) {
        self.record(node, found);
        if let Err(clash) = self.table.unify(expected, found)
            && self.found.error.is_none()
        {
            self.found.error = Some(self.explain(node, expected, found, clash, reason));
        }
    }

    /// The arguments of `expected` if it has this head, or else fresh ones; and the type that they make.
    pub(super) fn shaped<const N: usize>(&mut self, expected: Ty, head: Head) -> ([Ty; N], Ty) {
        let known = self.table.view(expected).filter(|(actual, _)| **actual == head);
        if let Some(arguments) = known.and_then(|(_, arguments)| arguments.try_into().ok()) {
            return (arguments, expected);
        }
        let arguments = std::array::from_fn(|_| self.table.fresh());
        (arguments, self.table.apply(head, &arguments))
    }

    pub(super) fn instantiate(
        &mut self,
        node: NodeId,
        ty: &Type,
        substitution: &mut FxHashMap<SmolStr, Ty>,
    ) -> Ty {
        let result = self.table.instantiate(ty, substitution);
        self.within_limits(node, result)
    }

    pub(super) fn within_limits(&mut self, node: NodeId, result: Result<Ty, Clash>) -> Ty {
        result.unwrap_or_else(|_| {
            self.report(node, Problem::TypeTooLarge);
            self.unknown()
        })
    }

    /// The type of a definition, operation, exception or alias, unless an error hides it.
    pub(super) fn declared(&mut self, item: ItemId) -> Option<&'a Type> {
        let facts = self.world.facts(item);
        self.found.tainted |= facts.typing.tainted;
        facts.typing.declared.as_ref().filter(|_| !facts.broken)
    }

    /// The type of what the name at `node` stands for.
    pub(super) fn type_of_name(&mut self, node: NodeId) -> Ty {
        let ty = match self.meaning(node) {
            Some(Symbol::Local(item, binder)) if item == self.id => self.found.types[binder.index()],
            Some(Symbol::Local(item, binder)) => self.world.type_of(item, binder).map(|ty| {
                let result = self.table.import(&ty);
                self.within_limits(node, result)
            }),
            // What a broken item does with the others of its group must not fix their types.
            Some(Symbol::Def(item)) if self.group.members.contains_key(&item) => {
                Some(self.group.members[&item]).filter(|_| !self.world.facts(self.id).broken)
            }
            Some(Symbol::Def(item) | Symbol::Operation(item) | Symbol::Exception(item)) => {
                self.declared(item).map(|ty| self.instantiate(node, ty, &mut FxHashMap::default()))
            }
            Some(Symbol::Memoise) => {
                let result = self.table.fresh();
                let thunk = self.table.function(Ty::UNIT, result);
                Some(self.table.function(thunk, thunk))
            }
            _ => None,
        };
        let ty = ty.unwrap_or_else(|| self.unknown());
        self.record(node, ty);
        ty
    }

    /// What the operation named at `node` takes and gives.
    pub(super) fn operation(&mut self, node: NodeId) -> [Ty; 2] {
        let signature = self.type_of_name(node);
        self.shaped(signature, Head::Function).0
    }

    /// The types of the `given` fields of the constructor named at `node`, and the type that it makes.
    pub(super) fn constructor(&mut self, node: NodeId, given: usize, expected: Ty) -> (Vec<Ty>, Ty) {
        let hidden = |infer: &mut Self| ((0..given).map(|_| infer.unknown()).collect(), infer.unknown());
        let Some(symbol @ Symbol::Constructor(data, index)) = self.meaning(node) else { return hidden(self) };
        let Some(made) = self.declared(data) else { return hidden(self) };
        let fields = &self.world.facts(data).typing.variants[index as usize];
        if fields.len() != given {
            let (name, declared) = (self.name(node), self.world.definition(symbol));
            self.report(node, Problem::ConstructorArity { name, takes: fields.len(), given, declared });
            return hidden(self);
        }
        // Taking the arguments from `expected` puts a mismatch at the field that causes it.
        let mut substitution = FxHashMap::default();
        if let Some((_, arguments)) = self.table.view(expected).filter(|(head, _)| *head == made.head()) {
            for (parameter, &argument) in made.arguments().iter().zip(arguments) {
                if let Head::Variable(name) = parameter.head() {
                    substitution.insert(name.clone(), argument);
                }
            }
        }
        let fields = fields.iter().map(|field| self.instantiate(node, field, &mut substitution)).collect();
        (fields, self.instantiate(node, made, &mut substitution))
    }
}
