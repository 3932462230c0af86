//! The words for an effect that escapes, and for a handler that has nothing to catch.

use crate::model::{Delay, Diagnostic, Fix, Head, Namespace, Severity, Symbol, World};
use crate::text::{ItemId, Location, Span, abbreviated};
use crate::tree::{Expr, ItemKind, Node, NodeId};

/// A longer trail shows this many steps from each of its ends.
const STEPS_AT_EACH_END: usize = 6;

/// The most names in one list.
const MAX_LISTED: usize = 5;

/// An operation or exception that a directive or constant may let out.
pub(crate) struct Escape {
    pub(crate) item: ItemId,
    pub(crate) effect: ItemId,
    /// The others of its kind that may escape too.
    pub(crate) others: Vec<ItemId>,
    /// From the item to the `do` or `raise`.
    pub(crate) steps: Vec<Step>,
    pub(crate) reason: Option<Reason>,
}

pub(crate) enum Step {
    Constant(ItemId),
    Call {
        item: ItemId,
        call: NodeId,
        function: NodeId,
    },
    /// The `do` or `raise`.
    Origin(Location),
}

/// Why a handler that seems to cover an effect does not catch it.
pub(crate) enum Reason {
    /// This constant runs in the set-up.
    Constant(ItemId),
    /// It happens in a clause of the handler that has this clause for it.
    OwnClause(Location),
    /// It happens in an argument of a function that has a handler for it.
    Argument { callee: ItemId, argument: Location, delay: Delay },
    /// It happens in a function that was made under the handler with this clause.
    Returned(Location),
    /// It happens in a function that was given to this one, which has a handler for it.
    CalledOutside(ItemId),
    /// It happens in a clause of a handler for other operations.
    OtherClause,
}

impl Reason {
    /// Of several reasons, the one with the lowest rank is the surest.
    pub(crate) fn rank(&self) -> u8 {
        match self {
            Reason::Constant(_) => 0,
            Reason::OwnClause(_) => 1,
            Reason::Argument { .. } => 2,
            Reason::Returned(_) => 3,
            Reason::CalledOutside(_) => 4,
            Reason::OtherClause => 5,
        }
    }
}

impl Escape {
    pub(crate) fn worded(mut self, world: World) -> Option<Diagnostic> {
        let (name, location) = (name_of(world, self.effect), head_of(world, self.item)?);
        let is_operation = world.is_operation(self.effect);
        let has_clause = world.facts(self.item).summary.handled.contains(&self.effect);
        let headline = match (is_operation, has_clause) {
            (true, false) => format!("this can perform `{name}`, but reaches no clause that handles it"),
            (true, true) => format!("this can perform `{name}` where no handler catches it"),
            (false, _) => format!("this can raise `{name}` where no `try` catches it"),
        };
        let mut fault = escaping(is_operation, location, headline);
        let count = self.steps.len();
        let is_shown =
            |&(index, _): &(usize, &Step)| index < STEPS_AT_EACH_END || index + STEPS_AT_EACH_END >= count;
        for (_, step) in self.steps.iter().enumerate().filter(is_shown) {
            fault = match *step {
                Step::Constant(id) => {
                    fault.see(head_of(world, id), format!("the set-up evaluates `{}`", name_of(world, id)))
                }
                Step::Call { item, call, function } => {
                    let function = abbreviated(world.text(item, function), 30);
                    fault.see(world.location(item, call), format!("through this call of `{function}`"))
                }
                Step::Origin(place) => fault.see(
                    place,
                    format!("`{name}` is {} here", if is_operation { "performed" } else { "raised" }),
                ),
            };
        }
        // Without a clause in reach, there is no other handler to speak of.
        self.reason.take_if(|reason| matches!(reason, Reason::OtherClause) && !has_clause);
        fault = self.with_naming(world, self.with_reason(world, fault));
        self.others.sort();
        self.others.dedup();
        self.others.retain(|&other| other != self.effect);
        Some(match self.others.is_empty() {
            true => fault,
            false => fault.help(format!("It can also let out {}.", listed(world, &self.others, "and"))),
        })
    }

    fn with_reason(&self, world: World, fault: Diagnostic) -> Diagnostic {
        let (name, is_operation) = (name_of(world, self.effect), world.is_operation(self.effect));
        let (handler, clause_label) =
            (if is_operation { "handler" } else { "`try`" }, "this clause does not catch it");
        let own_constant = world.item(self.item).is_constant().then_some(Reason::Constant(self.item));
        match self.reason.as_ref().or(own_constant.as_ref()) {
            Some(&Reason::Constant(id)) => {
                let constant = name_of(world, id);
                let fault = fault
                    .help(format!("`{constant}` is a constant, so it runs once before the run, outside every {handler}."))
                    .help(format!("To run it at each use, define `def {constant} () = …` and call `{constant} ()`."));
                Diagnostic { delay: Some(Delay::Constant(id)), ..fault }
            }
            Some(&Reason::OwnClause(clause)) => fault.see(clause, clause_label).help(match is_operation {
                true => "A clause runs outside its own handler, so it needs another handler around that one.",
                false => "`unless` covers only what stands between `<-` and `in`: not the `in` part, nor its own clauses.",
            }),
            Some(&Reason::Argument { callee, argument, delay }) => {
                let callee = name_of(world, callee);
                let fault = fault
                    .help(format!("An argument runs before the call, so the {handler} in `{callee}` is not there yet."))
                    .help(format!("Pass `fun () -> …`, and let `{callee}` call that under its {handler}."))
                    .see(argument, format!("this runs before `{callee}` is called"));
                Diagnostic { delay: Some(delay), ..fault }
            }
            Some(&Reason::Returned(clause)) => fault
                .help(format!("The function is made under a {handler}, but called after that has returned."))
                .help(format!("What counts is the {handler} around the call, not the one around the `fun`."))
                .see(clause, clause_label),
            Some(&Reason::CalledOutside(callee)) => fault
                .help(format!("The function is called outside the {handler} in `{}`: after that has returned, or before it begins.", name_of(world, callee)))
                .help(format!("What counts is the {handler} around the call, not the one around the `fun`.")),
            Some(Reason::OtherClause) => fault
                .help("A clause runs outside its own handler, and so outside the handlers within the computation that it handles.")
                .help(format!("Put the handler for `{name}` around the other one.")),
            None if is_operation => fault.help(format!("Put it under a handler: `handle … with {{ {name} p r -> … }}`.")),
            None => fault.help(format!("To catch it, write `try x <- … in x unless {{ {name} p -> … }}`.")),
        }
    }

    /// Says so if the file cannot name the effect, or if a handler is for another of that name.
    fn with_naming(&self, world: World, fault: Diagnostic) -> Diagnostic {
        let (file, name) = (world.file(self.item.file), name_of(world, self.effect));
        let is_operation = world.is_operation(self.effect);
        let namespace = if is_operation { Namespace::Operation } else { Namespace::Exception };
        let mut handled = world.facts(self.item).summary.handled.iter().copied();
        let namesake =
            handled.find(|&other| is_operation && other != self.effect && name_of(world, other) == name);
        match (file.lookup(namespace, name), namesake) {
            (Some(other), _) if other.item() != Some(self.effect) => fault
                .help(format!(
                    "In this file `{name}` names another {}: each declaration makes its own.",
                    namespace.noun()
                ))
                .see(world.definition(other), format!("the other `{name}`")),
            (Some(_), Some(other)) => fault
                .help(format!(
                    "The clause that it reaches is for another `{name}`: each declaration makes its own."
                ))
                .see(head_of(world, other), format!("the other `{name}`")),
            // A lone expression has no prelude, since it has the scope of another file.
            (None, _) if file.prelude.is_some() => {
                let import = file.import_name(world.file(self.effect.file));
                fault.help(format!("To name `{name}` here, add `import {import}`."))
            }
            _ => fault,
        }
    }
}

/// What a directive gets whose effects could not be inferred, so that silence always means safety.
pub(crate) fn too_large(world: World, id: ItemId) -> Vec<Diagnostic> {
    let summary = &world.facts(id).summary;
    let Some(location) = head_of(world, id).filter(|_| world.item(id).is_directive()) else {
        return Vec::new();
    };
    let kinds = [
        (true, !summary.performed.is_empty(), "an operation"),
        (false, summary.calculus.exceptions, "an exception"),
    ];
    let worded = kinds.into_iter().filter(|kind| kind.1).map(|(is_operation, _, what)| {
        escaping(
            is_operation,
            location,
            format!("{what} may escape from this: its effects are past the limit of what is inferred"),
        )
        .help("Too many operations pass through too many definitions. The run is not affected.")
    });
    worded.collect()
}

/// The hint for a `handle` whose body can perform none of its operations. A `try` gets none.
pub(crate) fn idle_handler(
    world: World,
    id: ItemId,
    handler: NodeId,
    operations: &[ItemId],
) -> Option<Diagnostic> {
    let item = world.item(id);
    let Node::Expr(Expr::Handle { body, .. }) = *item.node(handler) else { return None };
    let (start, value) = (item.span_of(handler).start, item.bare(body));
    let name = item.name_of(value);
    let end = if name.is_some() { item.span_of(body).end } else { start + "handle".len() as u32 };
    let headline = format!(
        "this handler has nothing to catch: its body cannot perform {}",
        listed(world, operations, "or")
    );
    let hint = Diagnostic::new(
        Severity::Hint,
        "idle-handler",
        Location { file: id.file, span: Span::new(start, end) },
        headline,
    );
    if let Node::Expr(Expr::Fun { .. }) = item.node(value) {
        return Some(hint.help("The body only makes a function, and does not call it."));
    }
    let Some(name) = name else { return Some(hint) };
    let ty = world.type_of(id, value)?;
    Some(match (ty.as_function(), world.meaning(id, value)?) {
        (Some((parameter, _)), _) if *parameter.expanded().head() == Head::Unit => {
            let fix = Fix { span: item.span_of(value), text: format!("{} ()", world.text(id, value)) };
            let hint =
                hint.help(format!("`{name}` is a function, and is not called here. Write `{name} ()`."));
            Diagnostic { fix: (value == body).then_some(fix), ..hint }
        }
        (Some(_), _) => {
            hint.help(format!("`{name}` is a function, and is not called here. Give it its arguments."))
        }
        (None, Symbol::Def(constant)) if world.item(constant).is_constant() => {
            let hint =
                hint.help(format!("`{name}` is a constant, so it has run before the handler is there."));
            Diagnostic { delay: Some(Delay::Constant(constant)), ..hint }
        }
        (None, symbol) => {
            let parameters =
                if let ItemKind::Def { parameters, .. } = item.kind() { &parameters[..] } else { &[] };
            let place =
                parameters.iter().position(|&parameter| symbol == Symbol::Local(id, item.bare(parameter)));
            let hint = hint
                .help(format!(
                    "`{name}` is a value: whatever computed it has run before the handler is there."
                ))
                .help(format!("Make it a function, `fun () -> …`, and write `handle {name} () with`."));
            Diagnostic { delay: place.map(|index| Delay::Parameter(id, index)), ..hint }
        }
    })
}

fn escaping(is_operation: bool, location: Location, headline: String) -> Diagnostic {
    let (severity, code) =
        if is_operation { (Severity::Warning, "unhandled") } else { (Severity::Hint, "uncaught") };
    Diagnostic::new(severity, code, location, headline)
}

/// The name of a constant, or the keyword of a directive.
fn head_of(world: World, id: ItemId) -> Option<Location> {
    let item = world.item(id);
    let keyword = || Some(world.file(id.file).syntax.tokens_in(item.span()).first()?.span);
    Some(Location { file: id.file, span: item.name_node().map(|name| item.span_of(name)).or_else(keyword)? })
}

fn name_of<'a>(world: World<'a>, id: ItemId) -> &'a str {
    world.item(id).name().map_or("", |name| name)
}

fn listed(world: World, items: &[ItemId], conjunction: &str) -> String {
    let mut names: Vec<_> =
        items.iter().take(MAX_LISTED).map(|&id| format!("`{}`", name_of(world, id))).collect();
    names.extend((items.len() > MAX_LISTED).then(|| format!("{} more", items.len() - MAX_LISTED)));
    let last = names.pop().unwrap_or_default();
    if names.is_empty() { last } else { format!("{} {conjunction} {last}", names.join(", ")) }
}
