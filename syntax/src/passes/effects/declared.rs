//! The shapes that declarations give to operations, exceptions and constructors.

use rustc_hash::FxHashMap;

use super::rules::Rules;
use crate::model::{Former, Head, Set, Shape, Shared, Symbol, Type};
use crate::text::{ItemId, deeper};
use crate::tree::{ItemKind, NodeId};

/// Where the arrows and variables of a declared type get their sets and shapes.
enum Source<'a> {
    /// Each arrow has a shared set of this item. The number counts those so far.
    Shared(ItemId, u32),
    /// The type is a field's: its arrows have the set of the data type, whose parameters have these shapes.
    Field(Set, &'a FxHashMap<&'a str, Shape>),
}

impl Rules<'_> {
    pub(super) fn declaration(&self, name: NodeId) -> Option<ItemId> {
        self.world.meaning(self.id, name)?.item()
    }

    pub(super) fn payload(&mut self, exception: NodeId) -> Shape {
        self.declaration(exception).map(|declaration| self.signature(declaration)).unwrap_or_default()
    }

    /// What an operation takes and gives.
    pub(super) fn operation(&mut self, name: NodeId) -> [Shape; 2] {
        let signature = self.payload(name);
        self.graph().split(signature, Former::Covariant).parts
    }

    /// The shape of an item's type, with shared sets. That of an operation is the pair of its two sides.
    pub(super) fn signature(&mut self, declaration: ItemId) -> Shape {
        if let Some(&known) = self.signatures.get(&declaration) {
            return known;
        }
        let Some(ty) = &self.world.facts(declaration).typing.declared else { return Shape::PLAIN };
        let (source, done) = (&mut Source::Shared(declaration, 0), &mut FxHashMap::default());
        let shape = match (self.world.item(declaration).kind(), ty.as_function()) {
            (ItemKind::Effect { .. }, Some((takes, gives))) => {
                let [takes, gives] = [takes, gives].map(|side| self.shape_of(side, source, done));
                self.graph().pair(takes, gives)
            }
            _ => self.shape_of(ty, source, done),
        };
        *self.signatures.entry(declaration).or_insert(shape)
    }

    /// The shapes of a constructor's fields, and that of the value that it makes.
    pub(super) fn constructor(&mut self, name: NodeId) -> (Vec<Shape>, Shape) {
        let Some(Symbol::Constructor(data, index)) = self.world.meaning(self.id, name) else {
            return Default::default();
        };
        let facts = self.world.facts(data);
        let Some(made) = &facts.typing.declared else { return Default::default() };
        let parameters = made.arguments().iter().filter_map(|parameter| match parameter.head() {
            Head::Variable(name) => Some((name.as_str(), self.found.graph.fresh())),
            _ => None,
        });
        let parameters = parameters.collect();
        let set = if facts.summary.mentions_an_arrow { self.graph().fresh_set() } else { Set::NONE };
        let (source, done) = (&mut Source::Field(set, &parameters), &mut FxHashMap::default());
        let fields =
            facts.typing.variants[index as usize].iter().map(|field| self.shape_of(field, source, done));
        (fields.collect(), self.shape_of(made, source, done))
    }

    /// `done` keeps the shared parts of a large type shared.
    fn shape_of(&mut self, ty: &Type, source: &mut Source, done: &mut FxHashMap<usize, Shape>) -> Shape {
        let (ty, is_large) = (ty.expanded(), ty.size() > 32);
        if is_large && let Some(&known) = done.get(&ty.address()) {
            return known;
        }
        let (former, has_set) = match (ty.head(), &*source) {
            _ if !self.graph().afford(1) => return Shape::PLAIN,
            (Head::Variable(name), Source::Field(_, parameters)) => {
                return parameters.get(name.as_str()).copied().unwrap_or_default();
            }
            (Head::Function, _) => (Former::Arrow, true),
            (Head::Data(data, _), _) => {
                (Former::Invariant, self.world.facts(*data).summary.mentions_an_arrow)
            }
            (Head::Ref, _) => (Former::Invariant, false),
            (Head::List | Head::Sum | Head::Product, _) => (Former::Covariant, false),
            _ => return Shape::PLAIN,
        };
        let set = match source {
            _ if !has_set => Set::NONE,
            Source::Field(set, _) => *set,
            Source::Shared(item, count) => {
                *count += 1;
                self.graph().shared_set(Shared::Arrow(*item, *count))
            }
        };
        // A shape has two parts, so further arguments of a data type are nested to the right.
        let mut parts = [None; 2];
        for argument in ty.arguments().iter().rev() {
            let rest = match parts {
                [Some(first), Some(second)] => Some(self.graph().pair(first, second)),
                [only, _] => only,
            };
            parts = [Some(deeper(|| self.shape_of(argument, source, done))), rest];
        }
        let shape = self.graph().compound(former, set, parts.map(Option::unwrap_or_default));
        done.extend(is_large.then_some((ty.address(), shape)));
        shape
    }
}
