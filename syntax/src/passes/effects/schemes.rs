//! Reduces a group's constraints to a scheme for each definition, and copies a scheme at a use.
//!
//! A scheme has only the sets that users can see. Its size depends on the type and not on the body, so
//! a long chain of definitions takes linear time.

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Cause, Flow, Graph, Member};
use super::solve::Spread;
use crate::model::{Compound, Effect, Former, Scheme, Set, Shape, Shared};
use crate::text::{ItemId, deeper};

/// The sets in a shape, by who decides what is in them. One set may be of both kinds.
#[derive(Default)]
pub(super) struct Polarities {
    /// Those of the functions that the value gives to its user.
    pub(super) outputs: Vec<Set>,
    /// Those of the functions that the user gives to it.
    pub(super) inputs: Vec<Set>,
}

/// Numbers the parts of one scheme.
#[derive(Default)]
pub(super) struct Numbering {
    shapes: FxHashMap<Shape, Shape>,
    sets: FxHashMap<Set, Set>,
    /// The graph's set for each of the scheme's, from the first.
    pub(super) originals: Vec<Set>,
}

impl Numbering {
    fn set(&mut self, set: Set) -> Set {
        if set == Set::NONE {
            return set;
        }
        *self.sets.entry(set).or_insert_with(|| {
            self.originals.push(set);
            Set(self.originals.len() as u32)
        })
    }
}

impl Graph {
    pub(super) fn instantiate(&mut self, definition: ItemId, scheme: &Scheme) -> Shape {
        let Scheme { shapes, shared, members, flows, .. } = scheme;
        if !self.afford(shapes.len() + shared.len() + members.len() + flows.len()) {
            return Shape::PLAIN;
        }
        let offset = self.set_count() as u32 - 1;
        (0..scheme.set_count).for_each(|_| _ = self.fresh_set());
        let copy = |set: Set| if set == Set::NONE { set } else { Set(set.0 + offset) };
        for &(key, set) in shared {
            let own = self.shared_set(key);
            self.merge(own, copy(set));
        }
        let cause = |from, to| Cause::Scheme { definition, from, to };
        self.members.extend(members.iter().map(|&(effect, set)| Member {
            effect,
            set: copy(set),
            cause: cause(None, set),
        }));
        for &(from, ref caught, to) in flows {
            self.flows.push(Flow {
                from: copy(from),
                caught: caught.clone(),
                to: copy(to),
                cause: cause(Some(from), to),
            });
        }
        let mut copies = Vec::with_capacity(shapes.len() + 1);
        copies.push(Shape::PLAIN);
        for shape in shapes {
            copies.push(match *shape {
                None => self.fresh(),
                Some(Compound { former, set, parts }) => {
                    self.compound(former, copy(set), parts.map(|part| copies[part.0 as usize]))
                }
            });
        }
        copies[scheme.root.0 as usize]
    }

    /// A scheme with just the shape and the shared sets, and how it numbers them.
    pub(super) fn outline(&mut self, shape: Shape) -> (Scheme, Numbering) {
        let (mut scheme, mut numbering) = (Scheme::default(), Numbering::default());
        scheme.root = self.export(shape, &mut scheme, &mut numbering);
        for (key, set) in self.shared.clone() {
            scheme.shared.push((key, numbering.set(self.representative(set))));
        }
        scheme.set_count = numbering.originals.len() as u32;
        self.afford(scheme.shapes.len() + scheme.shared.len());
        (scheme, numbering)
    }

    fn export(&mut self, shape: Shape, scheme: &mut Scheme, numbering: &mut Numbering) -> Shape {
        let shape = self.find(shape);
        if shape == Shape::PLAIN {
            return shape;
        }
        if let Some(&known) = numbering.shapes.get(&shape) {
            return known;
        }
        let compound = self.view(shape).map(|Compound { former, set, parts }| {
            let parts = parts.map(|part| deeper(|| self.export(part, scheme, numbering)));
            Compound { former, set: numbering.set(set), parts }
        });
        scheme.shapes.push(compound);
        *numbering.shapes.entry(shape).or_insert(Shape(scheme.shapes.len() as u32))
    }

    /// The scheme of a definition with this shape. `spreads` is kept between the members of a group.
    pub(super) fn generalise(
        &mut self,
        shape: Shape,
        contents: &[Vec<Effect>],
        spreads: &mut FxHashMap<Set, Spread>,
    ) -> Scheme {
        let (mut scheme, mut numbering) = self.outline(shape);
        let Polarities { mut outputs, mut inputs } = self.polarities(shape);
        let (mut setup, mut shared_arrows) = (None, FxHashSet::default());
        for &(key, set) in &scheme.shared {
            let set = numbering.originals[set.0 as usize - 1];
            outputs.push(set);
            match key {
                Shared::Setup => setup = Some(set),
                Shared::Arrow(..) => inputs.extend(shared_arrows.insert(set).then_some(set)),
            }
        }
        for sets in [&mut outputs, &mut inputs] {
            sets.sort_by_key(|&set| numbering.set(set));
            sets.dedup();
        }
        for &output in &outputs {
            let effects = &contents[output.0 as usize];
            if self.afford(effects.len()) {
                scheme.members.extend(effects.iter().map(|&effect| (effect, numbering.set(output))));
            }
        }
        for input in inputs {
            if !self.afford(outputs.len()) {
                break;
            }
            let spread = spreads.entry(input).or_insert_with(|| self.spread(input));
            // The set-up is over before a user can pass anything in.
            let is_real = |&&output: &&Set| {
                output != input && (Some(output) != setup || shared_arrows.contains(&input))
            };
            for &output in outputs.iter().filter(is_real) {
                let flow = spread
                    .get(&output)
                    .map(|caught| (numbering.set(input), caught.clone(), numbering.set(output)));
                scheme.flows.extend(flow);
            }
        }
        scheme
    }

    pub(super) fn polarities(&mut self, shape: Shape) -> Polarities {
        let (mut found, mut seen) = (Polarities::default(), FxHashSet::default());
        let mut pending = vec![(shape, true)];
        while let Some((shape, is_output)) = pending.pop() {
            let Some(Compound { former, set, parts: [first, second] }) = self.view(shape) else { continue };
            if !seen.insert((self.find(shape), is_output)) {
                continue;
            }
            if is_output { &mut found.outputs } else { &mut found.inputs }
                .extend((set != Set::NONE).then_some(set));
            pending.extend([(first, is_output != (former == Former::Arrow)), (second, is_output)]);
            pending.extend((former == Former::Invariant).then_some((shape, !is_output)));
        }
        found
    }

    /// Whether values of these shapes surely hold no functions.
    pub(super) fn are_plain(&mut self, mut shapes: Vec<Shape>) -> bool {
        let mut seen = FxHashSet::default();
        while let Some(shape) = shapes.pop().map(|shape| self.find(shape)) {
            match self.view(shape) {
                _ if shape == Shape::PLAIN || !seen.insert(shape) => {}
                Some(Compound { set: Set::NONE, parts, .. }) => shapes.extend(parts),
                _ => return false,
            }
        }
        true
    }
}
