//! Shapes under unification, and the constraints on their sets.

use std::collections::BTreeMap;

use crate::model::{Caught, Compound, Effect, Former, Set, Shape, Shared};
use crate::text::ItemId;
use crate::tree::NodeId;

/// Where a constraint comes from, so that a warning can lead back to its `do`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cause {
    /// There is nothing to show for it.
    Silent,
    /// A `do`, a `raise` or a call.
    Node(ItemId, NodeId),
    /// This constant is evaluated in the set-up.
    Constant(ItemId),
    /// It was copied from a definition's scheme, where it has these sets. A member comes from no set.
    Scheme { definition: ItemId, from: Option<Set>, to: Set },
}

/// The effect is in the set.
pub(super) struct Member {
    pub(super) effect: Effect,
    pub(super) set: Set,
    pub(super) cause: Cause,
}

/// One set, less what is caught, is in another.
pub(super) struct Flow {
    pub(super) from: Set,
    pub(super) caught: Caught,
    pub(super) to: Set,
    pub(super) cause: Cause,
}

#[derive(Clone, Copy)]
enum Entry {
    Free,
    Link(Shape),
    Compound(Compound),
}

/// The constraints of one recursive group, or of one run.
pub(super) struct Graph {
    shapes: Vec<Entry>,
    /// For each set, the one that it has been merged into, or itself.
    parents: Vec<Set>,
    pub(super) shared: BTreeMap<Shared, Set>,
    pub(super) members: Vec<Member>,
    pub(super) flows: Vec<Flow>,
    /// The work that is still allowed. Results are worthless once it is 0.
    pub(super) budget: u64,
}

impl Graph {
    pub(super) fn new(budget: u64) -> Graph {
        let (shared, members, flows) = Default::default();
        Graph { shapes: vec![Entry::Free], parents: vec![Set::NONE], shared, members, flows, budget }
    }

    /// Takes from the budget, and tells whether any is left.
    pub(super) fn afford(&mut self, work: usize) -> bool {
        self.budget = self.budget.saturating_sub(work as u64);
        self.budget > 0
    }

    pub(super) fn set_count(&self) -> usize {
        self.parents.len()
    }

    pub(super) fn fresh_set(&mut self) -> Set {
        let set = Set(self.parents.len() as u32);
        self.parents.push(set);
        set
    }

    pub(super) fn shared_set(&mut self, key: Shared) -> Set {
        let set = self.shared.get(&key).copied().unwrap_or_else(|| self.fresh_set());
        *self.shared.entry(key).or_insert(set)
    }

    /// The set that stands for all that have been merged with this one.
    pub(super) fn representative(&mut self, mut set: Set) -> Set {
        while self.parents[set.0 as usize] != set {
            let grandparent = self.parents[self.parents[set.0 as usize].0 as usize];
            self.parents[set.0 as usize] = grandparent;
            set = grandparent;
        }
        set
    }

    pub(super) fn merge(&mut self, this: Set, that: Set) {
        let (this, that) = (self.representative(this), self.representative(that));
        self.parents[this.max(that).0 as usize] = this.min(that);
    }

    pub(super) fn flow(&mut self, from: Set, to: Set, cause: Cause) {
        self.flows.push(Flow { from, caught: Caught::default(), to, cause });
    }

    fn add(&mut self, entry: Entry) -> Shape {
        self.shapes.push(entry);
        Shape(self.shapes.len() as u32 - 1)
    }

    pub(super) fn fresh(&mut self) -> Shape {
        self.add(Entry::Free)
    }

    pub(super) fn compound(&mut self, former: Former, set: Set, parts: [Shape; 2]) -> Shape {
        match set == Set::NONE && parts.map(|part| self.find(part)) == [Shape::PLAIN; 2] {
            true => Shape::PLAIN,
            false => self.add(Entry::Compound(Compound { former, set, parts })),
        }
    }

    pub(super) fn pair(&mut self, first: Shape, second: Shape) -> Shape {
        self.compound(Former::Covariant, Set::NONE, [first, second])
    }

    pub(super) fn find(&mut self, mut shape: Shape) -> Shape {
        while let Entry::Link(parent) = self.shapes[shape.0 as usize] {
            if let link @ Entry::Link(_) = self.shapes[parent.0 as usize] {
                self.shapes[shape.0 as usize] = link;
            }
            shape = parent;
        }
        shape
    }

    /// Its parts, unless it is plain or not yet known.
    pub(super) fn view(&mut self, shape: Shape) -> Option<Compound> {
        let shape = self.find(shape);
        let Entry::Compound(compound) = self.shapes[shape.0 as usize] else { return None };
        Some(Compound { set: self.representative(compound.set), ..compound })
    }

    /// The parts of a shape whose type is known to have this former. Those of a plain one are plain.
    pub(super) fn split(&mut self, shape: Shape, former: Former) -> Compound {
        if let Some(compound) = self.view(shape) {
            return compound;
        }
        let (shape, mut compound) =
            (self.find(shape), Compound { former, set: Set::NONE, parts: [Shape::PLAIN; 2] });
        if shape != Shape::PLAIN {
            compound.parts = [self.fresh(), self.fresh()];
            compound.set = if former == Former::Arrow { self.fresh_set() } else { Set::NONE };
            self.shapes[shape.0 as usize] = Entry::Compound(compound);
        }
        compound
    }

    /// Makes two shapes one. The program is well typed, so this can neither fail nor make a cycle.
    pub(super) fn unify(&mut self, this: Shape, that: Shape) {
        let (mut next, mut pending) = (Some((this, that)), Vec::new());
        while let Some((this, that)) = next.take().or_else(|| pending.pop()) {
            let (this, that) = (self.find(this), self.find(that));
            match (self.shapes[this.0 as usize], self.shapes[that.0 as usize]) {
                _ if this == that => {}
                (Entry::Free, _) if this != Shape::PLAIN => self.shapes[this.0 as usize] = Entry::Link(that),
                (_, Entry::Free) if that != Shape::PLAIN => self.shapes[that.0 as usize] = Entry::Link(this),
                (Entry::Compound(one), Entry::Compound(other)) => {
                    self.shapes[that.0 as usize] = Entry::Link(this);
                    self.merge(one.set, other.set);
                    next = Some((one.parts[0], other.parts[0]));
                    pending.push((one.parts[1], other.parts[1]));
                }
                // One is plain, so the other holds no function either.
                _ => {}
            }
        }
    }
}
