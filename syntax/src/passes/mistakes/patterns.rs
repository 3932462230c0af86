//! A pattern that is valid, and means something else than its author thinks.

use super::site::Site;
use crate::model::{File, Namespace};
use crate::problem::mistake::Mistake;
use crate::text::{Operator, Span, capitalised};
use crate::tree::{Expr, Node, NodeId, Pat};

/// The constructor that differs from a variable's name only by its capital.
pub(super) fn constructor_like(file: &File, name: &str) -> Option<String> {
    Some(capitalised(name)).filter(|name| file.lookup(Namespace::Constructor, name).is_some())
}

impl Site<'_> {
    /// `[x :: t]` for `(x :: t)`. Who writes it once writes it throughout, so all are mended at once.
    pub(super) fn brackets_for_parentheses(&mut self) {
        let is_cons = |node| {
            matches!(
                self.item.node(node),
                Node::Pat(Pat::Cons { .. }) | Node::Expr(Expr::Binary { operator: Operator::Cons, .. })
            )
        };
        let lists = self.item.nodes().filter(|&node| match self.item.node(node) {
            Node::Pat(Pat::List(parts)) | Node::Expr(Expr::List(parts)) => {
                matches!(parts[..], [only] if is_cons(only))
            }
            _ => false,
        });
        let lists: Vec<_> = lists.collect();
        let Some(&first) = lists.iter().min_by_key(|&&list| self.span(list)) else { return };
        let end = lists.iter().map(|&list| self.span(list).end).max().unwrap_or_default();
        let span = Span::new(self.span(first).start, end);
        let mut text = self.source(span).to_string();
        for list in lists.iter().map(|&list| self.span(list)) {
            for (offset, bracket) in [(list.start, "("), (list.end - 1, ")")] {
                let offset = (offset - span.start) as usize;
                text.replace_range(offset..=offset, bracket);
            }
        }
        let rule = format!("{} is a list with one element, which is itself a list.", self.quoted(first));
        let mistake = Mistake::named("these brackets should be parentheses").because(&rule);
        self.guess(Mistake { place: Some(self.span(first)), ..mistake }, span, span, text);
        if self.fault.code == "not-covered" && self.expr(first).is_none() {
            self.found
                .push(Mistake::advice(format!("{rule} A first element and the rest are `x :: xs`.")).sure());
        }
    }

    /// `case xs { [] -> … | [x] -> … }`, where `[x]` is meant to fit every other list.
    pub(super) fn list_of_one(&mut self) {
        let is_faulty = |&node: &NodeId| self.span(node).start == self.fault.location.span.start;
        let arms = self.item.nodes().filter(is_faulty).find_map(|node| match self.expr(node)? {
            Expr::Case { arms, .. } => Some(arms),
            _ => None,
        });
        let Some(&Node::Arm { pattern, .. }) =
            arms.and_then(|arms| arms.last()).map(|&arm| self.item.node(arm))
        else {
            return;
        };
        if matches!(self.item.node(pattern), Node::Pat(Pat::List(parts)) if parts.len() == 1) {
            let rule = format!(
                "{} fits only a list of one element. A first element and any rest are `x :: xs`.",
                self.quoted(pattern)
            );
            self.found.push(Mistake::advice(rule).sure());
        }
    }

    /// `case t { leaf -> … }`, where the variable is never used.
    pub(super) fn variable_for_constructor(&mut self) {
        let around = self.path.iter().find(|&&node| !matches!(self.item.node(node), Node::Pat(_)));
        if let (Some(variable), Some(Node::Arm { .. })) =
            (self.marked(), around.map(|&node| self.item.node(node)))
        {
            self.guess_constructor(variable, "");
        }
    }

    /// An arm is never reached, because a variable above it was meant to fit only one value.
    pub(super) fn arm_after_variable(&mut self) {
        let [_, arm, case, ..] = self.path[..] else { return };
        let Some(Expr::Case { arms, .. }) = self.expr(case) else { return };
        let variable = arms.iter().take_while(|&&earlier| earlier != arm).find_map(|&earlier| {
            let Node::Arm { pattern, .. } = *self.item.node(earlier) else { return None };
            Some((self.item.bare(pattern), self.item.name_of(self.item.bare(pattern))?))
        });
        let Some((variable, name)) = variable else { return };
        self.guess_constructor(variable, &format!("{}, because ", self.fault.headline()));
        let mut outside = self.world.facts(self.id).names.locals_at(self.span(case).start);
        let is_taken = outside.any(|local| local.name == *name)
            || self.world.current.lookup(Namespace::Variable, name).is_some();
        let rule = match is_taken {
            true => format!(
                "The pattern `{name}` makes a new variable, which fits every value. To compare with the old `{name}`, use `if`."
            ),
            false => format!("The pattern `{name}` is a variable, which fits every value."),
        };
        self.found.push(Mistake::advice(rule).sure());
    }

    fn guess_constructor(&mut self, variable: NodeId, lead: &str) {
        let (name, span) = (self.text(variable), self.span(variable));
        let Some(meant) = constructor_like(self.world.current, name) else { return };
        let headline =
            format!("{lead}`{name}` is a variable that fits every value, and not the constructor `{meant}`");
        let mistake = Mistake::named(headline).because("A constructor starts with a capital.");
        self.guess(mistake, span, span, meant);
    }
}
