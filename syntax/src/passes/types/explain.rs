//! Words for a mismatch of types: what differs, and why the two had to agree.

use rustc_hash::FxHashMap;

use super::infer::Infer;
use super::reason::Reason;
use super::table::Clash;
use crate::model::{Diagnostic, Head, Local, LocalKind, Severity, Symbol, Ty, Type};
use crate::problem::{Problem, foreign_type_word};
use crate::text::{Location, Operator, Primitive, abbreviated, counted};
use crate::tree::{Expr, Node, NodeId};

const MISSING_ARGUMENT: &str = "This is a function: is an argument missing?";

impl Infer<'_> {
    /// Types for a message. A free variable gets a letter, the same in all of them.
    fn shown<const N: usize>(&self, types: [Ty; N]) -> [Type; N] {
        let (mut done, mut names) = (FxHashMap::default(), self.group.unused_names());
        types.map(|ty| {
            self.table.export_with(ty, &mut done, &mut || names.next().map_or(Head::Unknown, Head::Variable))
        })
    }

    fn at(&self, node: NodeId) -> Location {
        self.world.location(self.id, node)
    }

    fn quoted(&self, node: NodeId) -> String {
        format!("`{}`", abbreviated(self.world.text(self.id, node), 40))
    }

    fn error(&self, code: &'static str, node: NodeId, message: String) -> Diagnostic {
        Diagnostic::new(Severity::Error, code, self.at(node), message)
    }

    fn local(&self, node: NodeId) -> Option<&Local> {
        let Symbol::Local(item, binder) = self.meaning(self.item.bare(node))? else { return None };
        self.world.facts(item).names.locals().iter().find(|local| item == self.id && local.binder == binder)
    }

    pub(super) fn explain(
        &mut self,
        node: NodeId,
        expected: Ty,
        found: Ty,
        clash: Clash,
        reason: Reason,
    ) -> Diagnostic {
        let parts = match clash {
            Clash::TooLarge => return Problem::TypeTooLarge.at(self.at(node)),
            Clash::Infinite(variable, whole) => {
                let result = match self.table.view(found) {
                    Some((Head::Function, &[_, result])) => Some(result),
                    _ => None,
                };
                let advice = match result
                    .map(|result| self.shown([expected, result]))
                    .is_some_and(|[a, b]| a.is_written_like(&b))
                {
                    true => MISSING_ARGUMENT,
                    false => "Only a `data` type may contain itself.",
                };
                let [variable, whole] = self.shown([variable, whole]).map(|ty| ty.brief());
                return (self.error(
                    "infinite-type",
                    node,
                    format!("the type of {} would be infinite", self.quoted(node)),
                ))
                .help(format!("`{variable}` would have to be `{whole}`, which contains it."))
                .help(advice);
            }
            Clash::Differ(expected_part, found_part) => [expected_part, found_part],
        };
        let [wanted, got, wanted_part, got_part, whole] =
            self.shown([expected, found, parts[0], parts[1], reason.whole().unwrap_or(expected)]);
        let headline = match self.item.node(node) {
            Node::Pat(_) => {
                format!("expected a pattern for `{}`, found one for `{}`", wanted.brief(), got.brief())
            }
            _ => format!("expected `{}`, found `{}`", wanted.brief(), got.brief()),
        };
        let forgot_to_resume = self.forgot_to_resume(node, found, reason);
        let unfinished = self.unfinished(expected, found);
        let mut fault = self.because(self.error("type-mismatch", node, headline), reason, &whole.brief());
        let rigid = |ty: Ty| matches!(self.table.view(ty), Some((Head::Variable(_), _)));
        let (wanted_part, got_part) = (wanted_part.brief(), got_part.brief());
        if rigid(parts[0]) || rigid(parts[1]) {
            let (variable, other) =
                if rigid(parts[0]) { (wanted_part, got_part) } else { (got_part, wanted_part) };
            fault = fault.help(format!("`{variable}` stands for any type, not `{other}` alone."));
            fault = foreign_type_word(&variable).into_iter().fold(fault, Diagnostic::help);
        } else if wanted_part == got_part {
            fault = fault.help(format!(
                "Two different types are called `{got_part}`: each declaration makes its own."
            ));
        } else if parts != [expected, found] && unfinished.is_none() {
            fault = fault.help(format!("They differ where `{wanted_part}` meets `{got_part}`."));
        }
        fault = self.because_of_handler(fault, node, &got, reason);
        if let Some(resumed) = forgot_to_resume {
            return fault.help(format!("Did you mean `{resumed}`?")).fixed_by(resumed);
        }
        unfinished.into_iter().fold(fault, Diagnostic::help)
    }

    /// Advice, if what was found would fit once it is applied or read.
    fn unfinished(&mut self, expected: Ty, found: Ty) -> Option<String> {
        let (inner, advice) = match self.table.view(found)? {
            (Head::Function, &[parameter, result]) => (
                result,
                format!("{MISSING_ARGUMENT} It still takes `{}`.", self.shown([found, parameter])[1].brief()),
            ),
            (Head::Ref, &[contents]) => (contents, "This is a reference: read it with `!`.".into()),
            _ => return None,
        };
        self.table.could_unify(expected, inner).then_some(advice)
    }

    /// If `node` calls a resumption, says where the type of its result comes from.
    fn because_of_handler(
        &self,
        fault: Diagnostic,
        node: NodeId,
        found: &Type,
        reason: Reason,
    ) -> Diagnostic {
        let Some((resumption, clauses)) = self.resumed_by(node) else { return fault };
        let resumption = self.quoted(resumption);
        let success =
            clauses.iter().find(|&&clause| matches!(self.item.node(clause), Node::ValClause { .. }));
        let Some(&success) = success else {
            return fault.help(format!(
                "This handler has no `val` clause, so {resumption} gives what the handled computation does."
            ));
        };
        let (symptom, clause) = (fault.headline().to_string(), self.quoted(success));
        let headline = format!("{resumption} gives `{}`, because the `val` clause does", found.brief());
        let is_list = *found.expanded().head() == Head::List;
        let advice = match reason {
            Reason::Operand(Operator::Primitive(Primitive::Add) | Operator::Cons) if is_list => {
                "Join the lists with `++`, or change what the `val` clause gives."
            }
            Reason::Operand(Operator::Append) => "To collect the results in a list, write `val x -> [x]`.",
            Reason::Operand(Operator::Primitive(Primitive::Add)) if found.is_bool() => {
                "To count the results, write `val x -> if x then 1 else 0`."
            }
            _ => "Use its result as that, or change what the `val` clause gives.",
        };
        (self.error(fault.code, node, headline))
            .help(format!("It runs the rest of the computation under this handler, so its result has been through {clause}."))
            .help(advice)
            .help(format!("As it stands: {symptom}."))
            .see(self.at(success), "the `val` clause")
    }

    /// The resumption that `node` calls, and the clauses of its handler.
    fn resumed_by(&self, node: NodeId) -> Option<(NodeId, &[NodeId])> {
        let Node::Expr(Expr::Apply { function, ref arguments }) = *self.item.node(node) else { return None };
        let binder = self.local(function).filter(|_| arguments.len() == 1)?.binder;
        let binds_it = |&clause: &NodeId| matches!(self.item.node(clause), Node::OpClause { resumption, .. } if *resumption == binder);
        self.item.nodes().find_map(|node| match self.item.node(node) {
            Node::Expr(Expr::Handle { clauses, .. }) if clauses.iter().any(binds_it) => {
                Some((function, &clauses[..]))
            }
            _ => None,
        })
    }

    /// The call of the resumption that a clause probably meant, when it gives the operation's result instead.
    fn forgot_to_resume(&mut self, node: NodeId, found: Ty, reason: Reason) -> Option<String> {
        let Reason::Clause { clause, .. } = reason else { return None };
        let Node::OpClause { resumption, .. } = *self.item.node(clause) else { return None };
        let (_, &[gives, _]) = self.table.view(self.found.types[resumption.index()]?)? else { return None };
        let (name, text) = (self.item.name_of(resumption)?, self.world.text(self.id, node));
        let mut visible = self.world.facts(self.id).names.locals_at(self.item.span_of(node).start);
        let is_atom = matches!(
            self.item.node(node),
            Node::Expr(
                Expr::Var(_) | Expr::Numeral(_) | Expr::Bool(_) | Expr::Unit | Expr::Tuple(_) | Expr::List(_)
            )
        ) || text.chars().all(char::is_alphanumeric);
        let fits = visible.any(|local| local.binder == resumption)
            && text.len() <= 60
            && !text.contains(['\n', '\r'])
            && self.table.could_unify(gives, found);
        fits.then(|| if is_atom { format!("{name} {text}") } else { format!("{name} ({text})") })
    }

    fn because(&self, fault: Diagnostic, reason: Reason, wanted: &str) -> Diagnostic {
        let beside = |fault: Diagnostic, other: NodeId, what: &str| match self.found.types[other.index()] {
            Some(ty) => fault.see(self.at(other), format!("{what} `{}`", self.shown([ty])[0].brief())),
            None => fault,
        };
        match reason {
            Reason::None => fault,
            Reason::Annotation(written) => fault
                .help(format!("The annotation says {}.", self.quoted(written)))
                .see(self.at(written), "the annotation"),
            Reason::Argument { function, index, .. } => self.because_of_call(fault, function, index, wanted),
            Reason::Payload(name, _) => {
                let declared = self.meaning(name).and_then(|symbol| self.world.definition(symbol));
                let name = self.quoted(name);
                fault
                    .help(format!("{name} takes `{wanted}`."))
                    .see(declared, format!("{name} is declared here"))
            }
            Reason::Operand(operator) => fault.help(match operator {
                Operator::Cons => "`::` puts an element before a list of such elements.".into(),
                Operator::Append => "`++` joins two lists of one type.".into(),
                Operator::And | Operator::Or => {
                    format!("`{}` takes a `Bool` on each side.", operator.spelling())
                }
                _ => format!("`{}` takes a `Nat` on each side.", operator.spelling()),
            }),
            Reason::Condition => fault.help("The condition of an `if` is a `Bool`."),
            Reason::Reference => fault.help("`!` and `:=` need a reference, which `letref` makes."),
            Reason::Assigned(reference) => {
                beside(fault.help("A reference keeps the type of its contents."), reference, "this is")
            }
            Reason::Scrutinee(value) => {
                beside(fault.help("A pattern has the type of the value that it matches."), value, "this is")
            }
            Reason::Branch(first) => {
                beside(fault.help("The branches differ, and must have one type."), first, "this branch is")
            }
            Reason::Element(first) => {
                beside(fault.help("The elements of a list have one type."), first, "this element is")
            }
            Reason::Unless(body) => {
                beside(fault.help("An `unless` clause gives the type of the `in` part."), body, "this is")
            }
            Reason::Clause { source, .. } => beside(
                fault.help(format!("A clause gives the result of the whole handler, `{wanted}`.")),
                source,
                "this gives",
            ),
            Reason::Recursion(name, _) => fault
                .help(format!("The recursive calls of {} use its result as `{wanted}`.", self.quoted(name))),
            Reason::Predicate => fault.help("`#tree` takes a predicate: `(Nat -> Bool) -> Bool`."),
        }
    }

    fn because_of_call(&self, fault: Diagnostic, function: NodeId, index: u32, wanted: &str) -> Diagnostic {
        let name = self.quoted(function);
        let meaning = self.meaning(self.item.bare(function));
        let takes = match index {
            0 => format!("{name} takes `{wanted}`."),
            _ => format!("{name} takes `{wanted}` as argument {}.", index + 1),
        };
        let Some(local) = self.local(function) else {
            return fault.help(takes).see(
                meaning.and_then(|symbol| self.world.definition(symbol)),
                format!("{name} is defined here"),
            );
        };
        if let (LocalKind::Resumption(operation), 0) = (local.kind, index) {
            let declared = self.meaning(operation).and_then(|symbol| self.world.definition(symbol));
            let operation = self.quoted(operation);
            return (fault.help(format!(
                "{name} resumes {operation}, so it takes that operation's result, `{wanted}`."
            )))
            .see(declared, format!("{operation} is declared here"));
        }
        let is_use = |&node: &NodeId| node != local.binder && self.meaning(node) == meaning;
        match self.item.nodes().find(is_use).filter(|&first| first != self.item.bare(function)) {
            Some(first) if local.kind == LocalKind::Let => (fault.help(takes))
                .help("A local `let` has one type for all its uses. Only a `def` can be used at several.")
                .see(self.at(first), "first used here"),
            Some(first) => fault.help(takes).see(self.at(first), "first used here"),
            None => fault.help(takes).see(self.at(local.binder), format!("{name} is bound here")),
        }
    }

    /// The fault of giving `argument` to a function that has had all of its `takes` arguments.
    pub(super) fn not_a_function(
        &self,
        function: NodeId,
        ty: Ty,
        takes: u32,
        argument: NodeId,
    ) -> Diagnostic {
        let (name, ty) = (self.quoted(function), self.shown([ty])[0].brief());
        if takes == 0 {
            return (self.error("not-a-function", function, format!("{name} is `{ty}`, not a function")))
                .help(format!(
                    "It is applied to {}. Is an operator or a `;` missing?",
                    self.quoted(argument)
                ));
        }
        let headline = format!("{name} takes {}, and this is one more", counted(takes as usize, "argument"));
        let fault = self.error("not-a-function", argument, headline);
        if self.local(function).is_some_and(|local| matches!(local.kind, LocalKind::Resumption(_))) {
            return fault
                .help(format!("Its type is `{ty}`: a resumption gives what the whole handler does."))
                .help(
                    "To pass a state along, make every clause a function of it, as in `val x -> fun s -> x`.",
                );
        }
        fault.help(format!("Its type is `{ty}`. Are parentheses, an operator or a `;` missing?"))
    }
}
