//! An operator that is used on the wrong type, or in place of another.

use super::site::Site;
use crate::model::{Head, LocalKind};
use crate::problem::mistake::Mistake;
use crate::text::{Operator, Primitive, Span, TokenKind};
use crate::tree::{Expr, NodeId};

/// An operator with its operands, one of which is at fault.
#[derive(Clone, Copy)]
struct Infix {
    node: NodeId,
    left: NodeId,
    right: NodeId,
}

impl Site<'_> {
    pub(super) fn operators(&mut self) {
        let (Some(operand), Some(node)) = (self.marked(), self.user()) else { return };
        match self.expr(node) {
            Some(&Expr::Binary { operator, left, right }) => {
                let infix = Infix { node, left, right };
                match operator {
                    Operator::Primitive(Primitive::Equal) => self.equality(infix, operand, true),
                    Operator::Primitive(Primitive::NotEqual) => self.equality(infix, operand, false),
                    Operator::Primitive(primitive) => self.arithmetic(infix, operand, primitive),
                    Operator::Cons => self.cons(infix),
                    Operator::Append => self.append(infix),
                    Operator::Assign if self.path.contains(&left) => self.let_for_letref(operand),
                    _ => {}
                }
            }
            Some(Expr::Deref(inner)) if self.is_bool(operand) && self.has_from_prelude("not") => {
                let mistake = Mistake::named("`!` reads a reference, and does not negate");
                self.guess_call(mistake, node, format!("not {}", self.text(*inner)));
            }
            Some(Expr::Deref(_)) => self.let_for_letref(operand),
            _ => {}
        }
    }

    fn equality(&mut self, infix @ Infix { node, left, right }: Infix, operand: NodeId, is_equal: bool) {
        let Some(found) = self.type_of(operand) else { return };
        if self.is(operand, Head::Ref) {
            if is_equal && self.is_statement(node) {
                self.guess_operator(Mistake::named("`=` compares, and `:=` assigns"), infix, ":=");
            }
            return;
        }
        let sign = if is_equal { "=" } else { "!=" };
        let named =
            || Mistake::named(format!("`{sign}` compares only naturals, and this is `{}`", found.brief()));
        let literal = |node| {
            if let Some(&Expr::Bool(value)) = self.expr(self.item.bare(node)) { Some(value) } else { None }
        };
        let is_numeral = |node| matches!(self.expr(self.item.bare(node)), Some(Expr::Numeral(_)));
        let is_nil =
            |node| matches!(self.expr(self.item.bare(node)), Some(Expr::List(parts)) if parts.is_empty());
        // Beside a numeral it is the other side that is wrong, not the operator.
        if is_numeral(left) || is_numeral(right) || self.is(operand, Head::Function) {
            return;
        }
        let rule = match found.expanded().head() {
            _ if found.is_bool() => {
                "A `Bool` is a condition as it is. `not` negates one, and `xor` tells whether two differ."
            }
            Head::List if is_nil(left) || is_nil(right) => {
                "Ask whether a list is empty with `case xs { [] -> … | _ -> … }`."
            }
            Head::List => {
                "Take both lists apart, in a function with `case (xs, ys) { … }`, and compare their elements."
            }
            Head::Product => "Take both pairs apart, and join the comparisons of their parts with `&&`.",
            Head::Data(..) | Head::Sum => "Tell the constructors apart with `case`.",
            _ => "For another type, pass a function that compares two of its values.",
        };
        let test = match (literal(left), literal(right)) {
            (_, Some(value)) | (Some(value), _) => {
                let other = if literal(right).is_some() { left } else { right };
                Some(if value == is_equal {
                    self.text(other).into()
                } else {
                    format!("not {}", self.atom(other))
                })
            }
            _ if found.is_bool() => {
                let differ = format!("xor {} {}", self.atom(left), self.atom(right));
                Some(if is_equal { format!("not ({differ})") } else { differ })
            }
            _ => None,
        };
        let mistake = named().because(rule).sure();
        match test.filter(|_| self.has_from_prelude("not") && self.has_from_prelude("xor")) {
            Some(test) => self.guess(mistake, self.span(node), self.span(node), test),
            None => self.found.push(mistake),
        }
    }

    /// Whether the value of a node on the path is dropped by a `;`.
    pub(super) fn is_statement(&self, node: NodeId) -> bool {
        let parent = self.parent(node).and_then(|parent| self.expr(parent));
        matches!(parent, Some(Expr::Sequence { first, .. }) if *first == node)
    }

    fn arithmetic(
        &mut self,
        infix @ Infix { left, right, .. }: Infix,
        operand: NodeId,
        primitive: Primitive,
    ) {
        let gap = self.source(self.gap(left, right));
        let is_sign =
            primitive == Primitive::Subtract && gap.starts_with(' ') && !gap.ends_with(char::is_whitespace);
        if is_sign && self.path.contains(&left) && self.is(operand, Head::Function) {
            let mistake = Mistake::named("numbers are naturals: there are no negative ones");
            self.found
                .push(mistake.because(format!("This `-` subtracts from {}.", self.quoted(left))).sure());
        } else if primitive == Primitive::Add
            && self.is(operand, Head::List)
            && !self.is_recursive_call(operand)
        {
            self.guess_operator(Mistake::named("`+` adds numbers, and `++` joins lists"), infix, "++");
        } else if !primitive.is_comparison() && self.is_bool(operand) {
            self.found.push(
                Mistake::advice("A `Bool` is no number. To count it, write `if b then 1 else 0`.").sure(),
            );
        }
    }

    fn cons(&mut self, infix @ Infix { node, left, right }: Infix) {
        if self.is(left, Head::List) {
            let mistake = Mistake::named("`::` takes an element on its left, and this has a list there");
            let appended = format!("{} ++ [{}]", self.text(left), self.unwrapped(right));
            let rule = "To put an element at the end, append a list of one.";
            self.guess(mistake.because(rule), self.span(node), self.span(node), appended);
            let mistake = Mistake::named("`::` puts one element before a list, and `++` joins two lists");
            self.guess_operator(mistake, infix, "++");
        }
    }

    fn append(&mut self, infix @ Infix { node, left, right }: Infix) {
        let Some(single) = [left, right].into_iter().find(|side| self.path.contains(side)) else { return };
        let mistake = || Mistake::named("`++` joins two lists, and this is a single element");
        match single == left {
            true if self.is(left, Head::Nat) && self.is(right, Head::Nat) => {
                self.guess_operator(Mistake::named("`++` joins lists, and `+` adds numbers"), infix, "+");
            }
            true => self.guess_operator(mistake(), infix, "::"),
            false => self.guess(
                mistake(),
                self.span(node),
                self.span(right),
                format!("[{}]", self.unwrapped(right)),
            ),
        }
    }

    fn guess_operator(&mut self, mistake: Mistake, Infix { node, left, right }: Infix, meant: &str) {
        let mut between = self.world.current.syntax.tokens_in(self.gap(left, right)).iter();
        if let Some(sign) = between.find(|token| token.kind != TokenKind::Comment) {
            self.guess(mistake, self.span(node), sign.span, meant);
        }
    }

    /// `let c = 0 in c := 1`
    fn let_for_letref(&mut self, variable: NodeId) {
        let Some(local) = self.local(variable) else { return };
        let name = &local.name;
        let binding = self.path.iter().find_map(|&node| match self.expr(node)? {
            Expr::Let { pattern, bound, .. } if *pattern == local.binder => Some((node, *bound)),
            _ => None,
        });
        let mistake = Mistake::named(format!("`{name}` is not a reference, so it never changes"));
        match binding {
            Some((node, bound)) => {
                let start = self.span(node).start;
                let mistake = mistake.because(format!(
                    "`letref` makes a reference. `{name} := …` writes it, and `!{name}` reads it."
                ));
                self.guess(
                    mistake.sure(),
                    self.span(bound),
                    Span::new(start, start + "let".len() as u32),
                    "letref",
                );
            }
            None if local.kind != LocalKind::Let && !self.is(variable, Head::Ref) => {
                let rule =
                    "Pass the new value to a recursive call, or copy it into a reference with `letref`.";
                self.found.push(mistake.because(rule).sure());
            }
            None => {}
        }
    }
}
