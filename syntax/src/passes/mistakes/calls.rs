//! Arguments that are grouped, ordered or counted wrongly, and an annotation that counts the parameters.

use super::site::Site;
use crate::model::{Head, LocalKind, Symbol, Type};
use crate::problem::mistake::Mistake;
use crate::text::{Operator, Span, abbreviated, counted};
use crate::tree::{Expr, ItemKind, Node, NodeId, Pat, TypeExpr};

/// A call with more arguments than this is not looked into.
const MAX_ARGUMENTS: usize = 12;

/// A function or constructor with its arguments, in an expression or a pattern.
struct Call<'a> {
    node: NodeId,
    head: NodeId,
    arguments: &'a [NodeId],
    /// The type of each argument that the head can take.
    parameters: Vec<Type>,
}

impl<'a> Site<'a> {
    /// Guesses at the two calls nearest to the fault: a constructor that lacks its arguments is itself one.
    pub(super) fn calls(&mut self) {
        let calls: Vec<_> = self.path.iter().take(4).filter_map(|&node| self.call(node)).take(2).collect();
        for call in calls.iter().filter(|call| call.arguments.len() <= MAX_ARGUMENTS) {
            for index in 0..call.arguments.len() {
                self.pair_for_arguments(call, index);
                self.arguments_for_pair(call, index);
                self.unbracketed_call(call, index);
                self.parameters_of_argument(call, index);
            }
            let at_fault = call.arguments.iter().position(|argument| self.path.contains(argument));
            if let Some(index) = at_fault {
                self.not_delayed(call, index);
            }
            if let Some(index) =
                at_fault.filter(|&index| self.marked() == Some(self.item.bare(call.arguments[index])))
            {
                self.left_out(call, index);
                self.one_too_many(call, index);
                self.out_of_order(call, index);
            }
            self.unbracketed_operation(call);
        }
    }

    fn call(&self, node: NodeId) -> Option<Call<'a>> {
        let (Node::Expr(
            Expr::Apply { function: head, arguments } | Expr::Construct { constructor: head, arguments },
        )
        | Node::Pat(Pat::Construct { constructor: head, arguments })) = self.item.node(node)
        else {
            return None;
        };
        Some(Call { node, head: *head, arguments, parameters: self.parameters(*head) })
    }

    /// What a function, or the name of a constructor, takes.
    pub(super) fn parameters(&self, head: NodeId) -> Vec<Type> {
        if let Some(Symbol::Constructor(data, index)) = self.meaning(head) {
            return self
                .world
                .facts(data)
                .typing
                .variants
                .get(index as usize)
                .map_or(Vec::new(), |all| all.to_vec());
        }
        let (mut parameters, mut rest) = (Vec::new(), self.type_of(head));
        while let Some((parameter, result)) = rest.as_ref().and_then(Type::as_function) {
            parameters.push(parameter.clone());
            rest = Some(result.clone());
        }
        parameters
    }

    /// `f (1, 2)` for `f 1 2`.
    fn pair_for_arguments(&mut self, call: &Call, index: usize) {
        let argument = call.arguments[index];
        let (Node::Expr(Expr::Tuple(parts)) | Node::Pat(Pat::Tuple(parts))) = self.item.node(argument) else {
            return;
        };
        if call.arguments.len() + parts.len() - 1 > call.parameters.len() {
            return;
        }
        let (name, given) = (self.quoted(call.head), tuple_noun(parts.len()));
        let mistake = Mistake::named(format!("{name} takes its arguments one by one, not as a {given}"))
            .because(format!("Spaces separate arguments. {} is a single one.", self.quoted(argument)));
        let atoms: Vec<_> = parts.iter().map(|&part| self.atom(part)).collect();
        self.guess(mistake, self.span(call.node), self.span(argument), atoms.join(" "));
    }

    /// `f 1 2` for `f (1, 2)`.
    fn arguments_for_pair(&mut self, call: &Call, index: usize) {
        let Some(mut rest) = call.parameters.get(index) else { return };
        if self.is(call.arguments[index], Head::Product) && call.arguments.len() <= call.parameters.len() {
            return;
        }
        for last in index + 1..call.arguments.len() {
            let (Head::Product, [_, second]) = (rest.expanded().head(), rest.expanded().arguments()) else {
                return;
            };
            rest = second;
            let parts: Vec<_> =
                call.arguments[index..=last].iter().map(|&part| self.unwrapped(part)).collect();
            let (name, wanted, given) =
                (self.quoted(call.head), tuple_noun(parts.len()), counted(parts.len(), "argument"));
            let mistake = Mistake::named(format!("{name} takes one {wanted} here, not {given}"))
                .because(format!("The parts of a {wanted} stand in parentheses, with commas between."));
            let span = self.span(call.arguments[index]).to(self.span(call.arguments[last]));
            self.guess(mistake, self.span(call.node), span, format!("({})", parts.join(", ")));
        }
    }

    /// `fold (fun (a, x) -> …)` for `fold (fun a x -> …)`, and the other way round.
    fn parameters_of_argument(&mut self, call: &Call, index: usize) {
        let Some(Expr::Fun { parameters, .. }) = self.expr(self.item.bare(call.arguments[index])) else {
            return;
        };
        let name = self.quoted(call.head);
        let (headline, span, text) = match parameters[..] {
            [only] => {
                let Node::Pat(Pat::Tuple(parts)) = self.item.node(only) else { return };
                let atoms: Vec<_> = parts.iter().map(|&part| self.atom(part)).collect();
                let noun = tuple_noun(parts.len());
                let headline =
                    format!("{name} gives this function its arguments one by one, not as a {noun}");
                (headline, self.span(only), atoms.join(" "))
            }
            [first, .., last] => {
                let parts: Vec<_> = parameters.iter().map(|&part| self.unwrapped(part)).collect();
                let (noun, count) = (tuple_noun(parts.len()), counted(parts.len(), "argument"));
                let headline = format!("{name} gives this function one {noun}, not {count}");
                (headline, self.span(first).to(self.span(last)), format!("({})", parts.join(", ")))
            }
            [] => return,
        };
        let mistake = Mistake { place: Some(span), ..Mistake::named(headline) };
        self.guess(mistake, self.span(call.arguments[index]), span, text);
    }

    /// `f g 1` for `f (g 1)`.
    fn unbracketed_call(&mut self, call: &Call, index: usize) {
        let inner = call.arguments[index];
        let (takes, takes_all) = match self.call(inner) {
            Some(constructor) if constructor.arguments.is_empty() => (constructor.parameters.len(), true),
            _ => (self.parameters(inner).len(), false),
        };
        let following = call.arguments[index + 1..].iter().take(takes);
        for &last in following.skip(if takes_all { takes.saturating_sub(1) } else { 0 }) {
            let span = self.span(inner).to(self.span(last));
            let (outer, first, next) =
                (self.quoted(call.head), self.quoted(inner), self.quoted(call.arguments[index + 1]));
            let mistake = Mistake::named(format!("{first} and its arguments need parentheses"))
                .because(format!("Without them, {first} and {next} are each an argument of {outer}."));
            self.guess(mistake, self.span(call.node), span, format!("({})", self.source(span)));
        }
    }

    /// `f n - 1` for `f (n - 1)`.
    fn unbracketed_operation(&mut self, call: &Call) {
        let (Some(&last), Some(whole)) = (call.arguments.last(), self.parent(call.node)) else { return };
        let Some(&Expr::Binary { operator, left, .. }) = self.expr(whole) else { return };
        let is_at_fault = self.marked() == Some(call.node) || self.path.contains(&last);
        if left != call.node || !is_at_fault || operator == Operator::Assign {
            return;
        }
        let (span, operator) = (Span::new(self.span(last).start, self.span(whole).end), operator.spelling());
        let mistake = Mistake::named(format!("an argument with `{operator}` in it needs parentheses"))
            .because(format!(
                "A call binds tighter than `{operator}`, so {} gets only {}.",
                self.quoted(call.head),
                self.quoted(last)
            ));
        self.guess(mistake, self.span(whole), span, format!("({})", self.source(span)));
    }

    /// `yes (do Flip ())` for `yes (fun () -> do Flip ())`.
    fn not_delayed(&mut self, call: &Call, index: usize) {
        let argument = call.arguments[index];
        let takes = call.parameters.get(index).and_then(Type::as_function);
        let is_thunk = takes.is_some_and(|(parameter, _)| *parameter.expanded().head() == Head::Unit);
        if !is_thunk || self.is(argument, Head::Function) || self.expr(argument).is_none() {
            return;
        }
        let name = self.quoted(call.head);
        let mistake = Mistake::named(format!(
            "this computation has to be delayed, so that {name} can run it"
        ))
        .because(format!(
            "An argument is evaluated before the call. `fun () -> …` hands it to {name} unevaluated."
        ));
        let delayed = format!("(fun () -> {})", self.unwrapped(argument));
        self.guess(mistake, self.span(call.node), self.span(argument), delayed);
    }

    /// `naivecount (odd 3)` for `naivecount 3 (odd 3)`.
    fn left_out(&mut self, call: &Call, index: usize) {
        let written =
            match self.meaning(call.head).and_then(Symbol::item).map(|id| (id, self.world.item(id).kind())) {
                Some((id, ItemKind::Def { parameters, .. })) if !parameters.is_empty() => {
                    parameters.iter().map(|&parameter| self.world.text(id, parameter).to_string()).collect()
                }
                _ => call.parameters.iter().map(Type::brief).collect::<Vec<_>>(),
            };
        let argument = call.arguments[index];
        // Where anything would fit next, that the argument does is no evidence.
        let is_evidence = (call.parameters.get(index + 1))
            .is_some_and(|next| !matches!(next.expanded().head(), Head::Variable(_) | Head::Unknown));
        if call.arguments.len() + 1 != written.len() || !is_evidence || self.expr(argument).is_none() {
            return;
        }
        let (name, missing) = (self.quoted(call.head), abbreviated(&written[index], 40));
        let place = ["first", "second", "third"].get(index).map_or("an".into(), |nth| format!("the {nth}"));
        let mistake = Mistake::named(format!("{place} argument of {name} was left out")).because(format!(
            "It takes `{missing}` before {}. The hole `?` marks the place to fill.",
            self.quoted(argument)
        ));
        self.guess(mistake, self.span(call.node), self.span(argument), format!("? {}", self.text(argument)));
    }

    /// `effcount 3 (odd 3)` for `effcount (odd 3)`.
    fn one_too_many(&mut self, call: &Call, index: usize) {
        let argument = call.arguments[index];
        let (Some(&next), Some(wanted)) = (call.arguments.get(index + 1), call.parameters.get(index)) else {
            return;
        };
        // A function or a part of a pair belongs with what follows it, and only lacks its parentheses.
        let belongs_with_next = *wanted.expanded().head() == Head::Product
            || !self.parameters(argument).is_empty()
            || self.call(argument).is_some_and(|constructor| !constructor.parameters.is_empty());
        if call.arguments.len() != call.parameters.len() + 1 || belongs_with_next {
            return;
        }
        let (name, takes) = (self.quoted(call.head), counted(call.parameters.len(), "argument"));
        let mistake =
            Mistake::named(format!("{name} takes {takes}, and {} is one too many", self.quoted(argument)));
        self.guess(mistake, self.span(call.node), self.span(argument).to(self.span(next)), self.text(next));
    }

    /// `map xs f` for `map f xs`.
    fn out_of_order(&mut self, call: &Call, index: usize) {
        for other in (0..call.arguments.len().min(call.parameters.len())).filter(|&other| other != index) {
            let [first, second] = [index.min(other), index.max(other)].map(|index| call.arguments[index]);
            let mistake =
                Mistake::named(format!("the arguments of {} are in the wrong order", self.quoted(call.head)));
            let swapped =
                [self.text(second), self.source(self.gap(first, second)), self.text(first)].concat();
            self.guess(mistake, self.span(call.node), self.span(first).to(self.span(second)), swapped);
        }
    }

    /// `def f (n : Nat) : Nat -> Nat = …` for `def f (n : Nat) : Nat = …`.
    pub(super) fn annotation_of_the_whole(&mut self) {
        let local = self.path.iter().filter_map(|&node| match self.expr(node)? {
            Expr::Let { pattern, parameters, annotation, bound, .. } if self.path.contains(bound) => {
                Some((*pattern, parameters.len(), (*annotation)?))
            }
            _ => None,
        });
        let own = match self.item.kind() {
            ItemKind::Def { name, parameters, annotation: Some(written), .. } => {
                Some((*name, parameters.len(), *written))
            }
            _ => None,
        };
        let Some((name, count, written)) = local.chain(own).find(|&(_, count, _)| count > 0) else { return };
        let result = (0..count).try_fold(written, |ty, _| match self.item.node(self.item.bare(ty)) {
            Node::Type(TypeExpr::Function(_, result)) => Some(*result),
            _ => None,
        });
        let Some(result) = result else { return };
        let mistake = Mistake::named(format!("this annotation is for the result of {}, not for the whole function", self.quoted(name)))
            .because("After the parameters, `:` gives the type of the body. A parameter has its own, as in `(n : Nat)`.");
        let mistake = Mistake { place: Some(self.span(written)), ..mistake };
        self.guess(mistake, self.span(name), self.span(written), self.text(result));
    }

    /// Whether the fault is that a resumption gives the wrong type.
    pub(super) fn is_result_of_resuming(&self) -> bool {
        let Some(Expr::Apply { function, .. }) = self.marked().and_then(|node| self.expr(node)) else {
            return false;
        };
        self.local(*function).is_some_and(|local| matches!(local.kind, LocalKind::Resumption(_)))
    }
}

fn tuple_noun(parts: usize) -> &'static str {
    if parts == 2 { "pair" } else { "tuple" }
}
