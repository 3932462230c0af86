//! Decision trees to core terms.

use rustc_hash::FxHashMap;

use super::Elaborator;
use super::terms::Chain;
use crate::core::*;
use crate::model::{Head, Type};
use crate::passes::coverage::is_free;
use crate::passes::matching::{Constructor as Matched, Decision, DecisionTree, Occurrence, decision_tree};
use crate::text::Primitive;
use crate::tree::{Node, NodeId};

/// The terms that stand for the parts of the matched value.
struct Parts {
    whole: ValueId,
    variables: FxHashMap<Occurrence, VarId>,
}

impl Elaborator<'_> {
    /// `z` and `case z { pattern -> body }`, or just the variable and `body` if the pattern inspects nothing.
    pub(super) fn abstraction(
        &mut self,
        pattern: NodeId,
        mut body: impl FnMut(&mut Self) -> CompId,
    ) -> (VarId, CompId) {
        if is_free(self.item, pattern) {
            return (self.binder(pattern), body(self));
        }
        let variable = self.temporary();
        let scrutinee = self.value(Value::Var(variable));
        (variable, self.matching(pattern, scrutinee, &[pattern], |elaborator, _| body(elaborator)))
    }

    pub(super) fn case(
        &mut self,
        id: NodeId,
        scrutinee: NodeId,
        arms: &[NodeId],
        chain: &mut Chain,
    ) -> CompId {
        let value = self.scrutinee(scrutinee, chain);
        let arm = |&arm| {
            if let Node::Arm { pattern, body } = *self.item.node(arm) { Some((pattern, body)) } else { None }
        };
        let (patterns, bodies): (Vec<_>, Vec<_>) = arms.iter().filter_map(arm).unzip();
        if patterns.is_empty() {
            let ty = self.world.type_of(self.id, scrutinee).unwrap_or_else(|| Type::new(Head::Unknown, []));
            return self.comp(id, Comp::Absurd { scrutinee: value, ty });
        }
        self.matching(id, value, &patterns, |elaborator, arm| elaborator.computation(bodies[arm]))
    }

    pub(super) fn constructor(&self, constructor: Matched) -> ConstructorId {
        match constructor {
            Matched::Inl => ConstructorId::INL,
            Matched::Inr => ConstructorId::INR,
            Matched::Nil => ConstructorId::NIL,
            Matched::Cons => ConstructorId::CONS,
            Matched::Declared(data, index) => ConstructorId(self.declared[&data] + index),
        }
    }

    /// Matches `scrutinee` against patterns, at the source `at`. `body` elaborates the arm with an index.
    pub(super) fn matching(
        &mut self,
        at: NodeId,
        scrutinee: ValueId,
        patterns: &[NodeId],
        mut body: impl FnMut(&mut Self, usize) -> CompId,
    ) -> CompId {
        let Ok(tree) = decision_tree(self.world, self.id, patterns) else { return self.comp(at, Comp::Hole) };
        // A compound value that is both inspected and named must be built once.
        let names_whole =
            tree.arms.iter().flat_map(|arm| &arm.binders).any(|&(part, _)| part == Occurrence::WHOLE);
        let is_atomic = matches!(self.program[scrutinee], Value::Var(_) | Value::Def(_));
        let copy = (names_whole && tree.nodes.len() > 1 && !is_atomic).then(|| self.temporary());
        let whole = copy.map_or(scrutinee, |variable| self.value(Value::Var(variable)));
        let mut parts = Parts { whole, variables: FxHashMap::default() };
        let (mut leaves, mut shared) = (Vec::with_capacity(patterns.len()), Vec::new());
        for (index, arm) in tree.arms.iter().enumerate() {
            leaves.push((arm.leaves > 0).then(|| {
                let bindings: Box<[_]> = (arm.binders.iter())
                    .filter_map(|&(part, binder)| self.bind_part(&mut parts, part, binder, arm.leaves > 1))
                    .collect();
                let body = body(self, index);
                shared.extend((arm.leaves > 1).then_some(body));
                if bindings.is_empty() && arm.leaves == 1 {
                    body
                } else {
                    self.comp(patterns[index], Comp::Bind { bindings, body })
                }
            }));
        }
        let mut root = self.decisions(at, &tree, &leaves, &mut parts);
        if !shared.is_empty() {
            root = self.comp(at, Comp::Match { shared: shared.into(), tree: root });
        }
        copy.map_or(root, |variable| {
            self.comp(at, Comp::Bind { bindings: [(variable, scrutinee)].into(), body: root })
        })
    }

    /// Gives a pattern's variable its value. That takes no binding if the part can itself go by that name.
    fn bind_part(
        &mut self,
        parts: &mut Parts,
        part: Occurrence,
        binder: NodeId,
        is_shared: bool,
    ) -> Option<(VarId, ValueId)> {
        if part != Occurrence::WHOLE && !is_shared {
            match parts.variables.get(&part) {
                None => {
                    parts.variables.insert(part, self.binder(binder));
                    return None;
                }
                Some(&named) if Some(&self.program[named].name) == self.item.name_of(binder) => {
                    self.program.binders.insert((self.id, binder), named);
                    return None;
                }
                Some(_) => {}
            }
        }
        Some((self.binder(binder), self.part(parts, part)))
    }

    fn part(&mut self, parts: &mut Parts, part: Occurrence) -> ValueId {
        if part == Occurrence::WHOLE {
            return parts.whole;
        }
        let variable = *parts.variables.entry(part).or_insert_with(|| self.temporary());
        self.value(Value::Var(variable))
    }

    /// Children come first, so a part that has no variable by the time it is bound is never used.
    fn decisions(
        &mut self,
        at: NodeId,
        tree: &DecisionTree,
        leaves: &[Option<CompId>],
        parts: &mut Parts,
    ) -> CompId {
        let mut done: Vec<CompId> = Vec::with_capacity(tree.nodes.len());
        let field = |elaborator: &mut Self, parts: &Parts, part| {
            parts.variables.get(&part).copied().unwrap_or_else(|| elaborator.ignored())
        };
        for decision in &tree.nodes {
            let comp = match decision {
                Decision::Arm(arm) => {
                    done.extend(leaves[*arm]);
                    continue;
                }
                Decision::NoArm => Comp::Hole,
                Decision::Split { pair, parts: halves, then } => {
                    let [first, second] = halves.map(|half| field(self, parts, half));
                    Comp::Split { pair: self.part(parts, *pair), first, second, body: done[*then] }
                }
                Decision::Switch { subject, branches, default, on_bool } => {
                    let arms = branches.iter().map(|branch| Arm {
                        constructor: self.constructor(branch.constructor),
                        fields: branch.fields.iter().map(|&part| field(self, parts, part)).collect(),
                        body: done[branch.then],
                    });
                    let (arms, default) = (arms.collect(), default.map(|node| done[node]));
                    Comp::Case { scrutinee: self.part(parts, *subject), arms, default, on_bool: *on_bool }
                }
                Decision::Compare { subject, digits, equal, different } => {
                    let operands = Value::Pair(
                        self.part(parts, *subject),
                        self.value(Value::Nat(super::numerals::parse(digits))),
                    );
                    let test = Comp::Apply(
                        self.value(Value::Const(Constant::Primitive(Primitive::Equal))),
                        self.value(operands),
                    );
                    let variable = self.single_use_temporary();
                    let outcome = self.value(Value::Var(variable));
                    let choice = self.conditional(outcome, [done[*equal], done[*different]]);
                    Comp::Let { variable, bound: self.comp(at, test), body: self.comp(at, choice) }
                }
            };
            done.push(self.comp(at, comp));
        }
        done[done.len() - 1]
    }
}
