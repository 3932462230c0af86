//! Long chains of conditionals, written flat.
//!
//! Each link of `a && b && …`, of `else if` or of a `case` on numerals is a level of nesting in the core,
//! and a file may have only so many. These forms elaborate to the same core again.

use rustc_hash::FxHashSet;

use super::print::Shape;
use super::shapes::{Node, Shapes};
use super::*;
use crate::text::Primitive;

/// A longer condition keeps its `let`s, since each would become a pair of parentheses.
const MAX_INLINED: usize = 64;

/// `let`s that only compute a condition, and the `if` that follows them.
pub(super) struct Link {
    lets: Vec<(VarId, CompId)>,
    condition: ValueId,
    then: CompId,
    otherwise: CompId,
}

impl Shapes<'_> {
    pub(super) fn link(&self, mut id: CompId) -> Option<Link> {
        let mut lets = Vec::new();
        while let Comp::Let { variable, bound, body } = self.program[id]
            && self.program[variable].is_used_once
            && lets.len() < MAX_INLINED
        {
            lets.push((variable, bound));
            id = body;
        }
        let Comp::Case { scrutinee, arms, default, on_bool } = &self.program[id] else { return None };
        let (then, otherwise) = self.branches(arms, *default, *on_bool)?;
        Some(Link { lets, condition: *scrutinee, then, otherwise })
    }

    pub(super) fn chain(&mut self, link: Link) -> Shape<Node> {
        if let Some((operator, _)) = self.connective(&link) {
            return self.connectives(link, operator);
        }
        if let Some((subject, _)) = self.comparison(&link) {
            return self.numeral_arms(link, subject);
        }
        Shape::If(self.condition(&link), Node::Comp(link.then), Node::Comp(link.otherwise))
    }

    fn condition(&mut self, link: &Link) -> Node {
        self.inlined.extend(link.lets.iter().copied());
        Node::Value(link.condition)
    }

    /// The operator that a link stands for, and its right operand.
    fn connective(&self, link: &Link) -> Option<(&'static str, CompId)> {
        let returns = |id, wanted| {
            matches!(self.program[id], Comp::Return(value)
                if matches!(self.program[value], Value::Bool(actual) if actual == wanted))
        };
        let and = returns(link.otherwise, false).then_some(("&&", link.then));
        and.or(returns(link.then, true).then_some(("||", link.otherwise)))
    }

    fn connectives(&mut self, first: Link, operator: &'static str) -> Shape<Node> {
        let (mut rest, mut next, mut operands) = (first.then, Some(first), Vec::new());
        while let Some(link) = next {
            let Some((_, right)) = self.connective(&link).filter(|&(own, _)| own == operator) else { break };
            operands.push(self.condition(&link));
            (rest, next) = (right, self.link(right));
        }
        operands.push(Node::Bracketed(rest));
        Shape::Chain(operator, operands)
    }

    /// The two sides of a condition `x = numeral`.
    fn comparison(&self, link: &Link) -> Option<(ValueId, ValueId)> {
        let [(_, bound)] = link.lets[..] else { return None };
        let Comp::Apply(function, operands) = self.program[bound] else { return None };
        match (&self.program[function], &self.program[operands]) {
            (Value::Const(Constant::Primitive(Primitive::Equal)), &Value::Pair(left, right)) => {
                matches!(self.program[right], Value::Nat(_)).then_some((left, right))
            }
            _ => None,
        }
    }

    fn numeral_arms(&self, first: Link, subject: ValueId) -> Shape<Node> {
        let program = self.program;
        let is_subject = |other: ValueId| match (&program[subject], &program[other]) {
            (Value::Var(this), Value::Var(that)) => this == that,
            _ => subject == other,
        };
        let mut arms = Vec::new();
        let (mut rest, mut next, mut seen) = (first.otherwise, Some(first), FxHashSet::default());
        // A `case` would skip a repeated numeral for free.
        while let Some(link) = next
            && let Some((left, numeral)) = self.comparison(&link)
            && is_subject(left)
            && let Value::Nat(number) = &program[numeral]
            && seen.insert(number)
        {
            arms.push((number.to_string(), Node::Comp(link.then)));
            (rest, next) = (link.otherwise, self.link(link.otherwise));
        }
        arms.push(("_".into(), Node::Comp(rest)));
        Shape::Case(Node::Value(subject), Some(arms))
    }
}
