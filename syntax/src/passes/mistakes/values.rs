//! A value that is used as another language would allow.

use super::site::Site;
use crate::model::{Head, Namespace, Type};
use crate::problem::mistake::Mistake;
use crate::text::{Operator, Primitive, Span};
use crate::tree::{Expr, ItemKind, Node, NodeId, Pat};

impl Site<'_> {
    pub(super) fn values(&mut self) {
        let Some(node) = self.marked() else { return };
        match self.fault.code {
            "not-a-function" => self.applied_value(node),
            "arity" => self.constructor_count(),
            _ => self.mismatched(node),
        }
    }

    fn mismatched(&mut self, node: NodeId) {
        let (Some(found), Some(expr)) = (self.type_of(node), self.expr(node)) else { return };
        let user = self.user();
        let phrase = self.span(
            user.filter(|&user| matches!(self.expr(user), Some(Expr::Apply { .. } | Expr::Binary { .. })))
                .unwrap_or(node),
        );
        match (expr, found.expanded().head()) {
            (Expr::Primitive(primitive), _) => {
                let mistake = Mistake::named(format!("{} takes one pair, and here it has to take two arguments", self.quoted(node)));
                self.guess(mistake, phrase, self.span(node), format!("(fun a b -> a {} b)", primitive.spelling()));
            }
            (Expr::Tuple(parts), _) if self.expects(node, Head::List) => {
                let elements = self.source(self.span(parts[0]).to(self.span(parts[parts.len() - 1])));
                let mistake = Mistake::named("a list stands in square brackets, and this is a tuple");
                self.guess(mistake, phrase, self.span(node), format!("[{elements}]"));
            }
            (_, Head::Ref) if !self.is_meant_to_assign() => {
                self.guess(Mistake::default(), phrase, self.span(node), format!("!{}", self.atom(node)));
            }
            (_, Head::Function) if found.as_function().is_some_and(|(takes, _)| *takes.expanded().head() == Head::Unit) => {
                let mistake = Mistake::named(format!("{} is a function that has not been called", self.quoted(node)))
                    .because("It takes `()`, and does nothing until it gets that.");
                if matches!(expr, Expr::Var(_) | Expr::Apply { .. }) {
                    self.guess_call(mistake, node, format!("{} ()", self.text(node)));
                }
            }
            (_, Head::Nat) if user.is_some_and(|user| matches!(self.expr(user), Some(Expr::If { condition, .. }) if self.path.contains(condition))) => {
                let mistake = Mistake::advice("A number is neither true nor false, so compare it.");
                self.guess(mistake, self.span(node), self.span(node), format!("{} != 0", self.text(node)));
            }
            (Expr::Var(_) | Expr::Apply { .. }, Head::Product) if self.may_be_rest_of_tuple(node) => {
                let rule = "A longer tuple is a pair of its first part and the rest: `(1, 2, 3)` is `(1, (2, 3))`.";
                self.found.push(Mistake::advice(rule).sure());
            }
            (Expr::Apply { function, .. }, _) => self.result_of_earlier_branch(*function, node, &found),
            _ => {}
        }
    }

    /// Whether a node is an argument, for a parameter of this kind.
    fn expects(&self, node: NodeId, head: Head) -> bool {
        let Some(Expr::Apply { function, arguments }) = self.user_of(node).and_then(|user| self.expr(user))
        else {
            return false;
        };
        let mut pairs = arguments.iter().zip(self.parameters(*function));
        pairs.any(|(&argument, ty)| self.item.bare(argument) == node && *ty.expanded().head() == head)
    }

    fn is_meant_to_assign(&self) -> bool {
        self.user().is_some_and(|user| {
            let equals = Operator::Primitive(Primitive::Equal);
            matches!(self.expr(user), Some(Expr::Binary { operator, .. }) if *operator == equals)
                && self.is_statement(user)
        })
    }

    /// Whether a node is `snd …`, or the last variable of a tuple's pattern.
    fn may_be_rest_of_tuple(&self, node: NodeId) -> bool {
        match (self.expr(node), self.local(node)) {
            (Some(Expr::Apply { function, .. }), _) => self.text(*function) == "snd",
            (_, Some(local)) => (self.item.ancestors(local.binder).next())
                .is_some_and(|parent| matches!(self.item.node(parent), Node::Pat(Pat::Tuple(parts)) if parts.last() == Some(&local.binder))),
            _ => false,
        }
    }

    /// `def sum xs = case xs { [] -> [] | x :: t -> x + sum t }`, where the first arm is the wrong one.
    fn result_of_earlier_branch(&mut self, function: NodeId, call: NodeId, found: &Type) {
        let ItemKind::Def { annotation: None, body, .. } = *self.item.kind() else { return };
        if !self.is_recursive_call(call) || found.as_function().is_some() {
            return;
        }
        let inner = |&node: &NodeId| match self.item.node(node) {
            Node::Expr(Expr::Case { arms, .. }) => arms.first().copied(),
            Node::Expr(
                Expr::If { then: inner, .. } | Expr::Let { body: inner, .. } | Expr::Parens(inner),
            )
            | Node::Arm { body: inner, .. } => Some(*inner),
            _ => None,
        };
        let Some(first) = std::iter::successors(Some(body), inner).last() else { return };
        if self.span(first).end <= self.span(call).start {
            let (name, branch) = (self.quoted(function), self.quoted(first));
            let rule = format!("{name} gives `{}` because its first branch, {branch}, does.", found.brief());
            self.found.push(Mistake::advice(rule).sure());
        }
    }

    /// `[1 2]`, `2 x`, `xs[0]` and `one ()`.
    fn applied_value(&mut self, head: NodeId) {
        let Some(call) = self.parent(head) else { return };
        let Some(Expr::Apply { function, arguments }) = self.expr(call) else { return };
        if *function != head {
            return;
        }
        let (span, name) = (self.span(call), self.quoted(head));
        let list = self.parent(call).filter(|&parent| matches!(self.expr(parent), Some(Expr::List(_))));
        if let Some(list) = list {
            let elements: Vec<_> =
                [head].iter().chain(arguments).map(|&element| self.text(element)).collect();
            let mistake = Mistake::named("the elements of a list are separated by `,`");
            self.guess(mistake, self.span(list), span, elements.join(", "));
        }
        let [argument] = arguments[..] else { return };
        match (self.expr(head), self.expr(argument)) {
            _ if self.source(self.gap(head, argument)).contains(['\n', '\r']) => {}
            (_, Some(Expr::Unit)) => {
                let mistake = Mistake::named(format!("{name} is a value, so it takes no `()`"))
                    .because("Only a function is called, such as one defined by `def f () = …`.");
                self.guess(mistake, span, span, self.text(head));
            }
            (_, Some(Expr::List(index)))
                if index.len() == 1 && self.is(head, Head::List) && self.has_from_prelude("nth") =>
            {
                let mistake = Mistake::named("brackets do not index a list")
                    .because("`nth` gives an element by its place, from 0.");
                self.guess(mistake, span, span, format!("nth {} {}", self.text(head), self.atom(index[0])));
            }
            (Some(Expr::Numeral(_)), Some(Expr::Var(_) | Expr::Parens(_))) => {
                let mistake = Mistake::named("a product needs its `*`")
                    .because("Two things side by side are a function and its argument.");
                self.guess(mistake, span, span, format!("{} * {}", self.text(head), self.text(argument)));
            }
            _ => {}
        }
    }

    /// `Leaf ()`, `map Box xs`, and the pattern `Node` without its fields.
    fn constructor_count(&mut self) {
        let [name, node, ..] = self.path[..] else { return };
        let (takes, text, span) = (self.parameters(name).len(), self.text(name), self.span(node));
        match self.item.node(node) {
            Node::Expr(Expr::Construct { arguments, .. }) | Node::Pat(Pat::Construct { arguments, .. })
                if takes == 0
                    && matches!(arguments[..], [only] if matches!(self.item.node(only), Node::Expr(Expr::Unit) | Node::Pat(Pat::Unit))) =>
            {
                self.guess(Mistake::advice("A constructor without fields stands alone."), span, span, text);
            }
            Node::Expr(Expr::Construct { arguments, .. }) if arguments.is_empty() => {
                let variables: String = ('a'..='z').take(takes).flat_map(|letter| [' ', letter]).collect();
                let mistake = Mistake::advice("It is not a function, so it cannot be passed as one.");
                if self.expects(node, Head::Function) {
                    self.guess_call(mistake, node, format!("fun{variables} -> {text}{variables}"));
                }
            }
            Node::Pat(Pat::Construct { arguments, .. }) if arguments.is_empty() => {
                let mistake = Mistake::advice("A pattern has a variable or a `_` for each field.");
                self.guess_call(mistake, node, format!("{text}{}", " _".repeat(takes)));
            }
            _ => {}
        }
        let is_parameter =
            matches!(self.item.kind(), ItemKind::Def { parameters, .. } if parameters.contains(&node));
        if is_parameter {
            let rule = "Each pattern after the name of a `def` is a parameter. Take one apart in the body, with `case`.";
            self.found.push(Mistake::advice(rule).sure());
        }
    }

    /// `Flip ()` or `raise Flip ()` for `do Flip ()`, and the same of an exception.
    pub(super) fn wrong_keyword(&mut self) {
        let [name, node, ..] = self.path[..] else { return };
        let Some(Expr::Construct { .. } | Expr::Do { .. } | Expr::Raise { .. }) = self.expr(node) else {
            return;
        };
        let Some(word) = self.item.name_of(name) else { return };
        for (namespace, keyword) in [(Namespace::Operation, "do"), (Namespace::Exception, "raise")] {
            if self.world.current.lookup(namespace, word).is_some() {
                let head = Span::new(self.span(node).start, self.span(name).end);
                self.guess(
                    Mistake::default(),
                    self.span(node),
                    head,
                    format!("{keyword} {}", self.text(name)),
                );
            }
        }
    }
}
