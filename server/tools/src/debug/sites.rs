//! What the debugger needs to know of each computation, and that its core term does not tell.

use std::rc::Rc;

use lh_syntax::core::{Body, Comp, CompId, Program, Value, ValueId};
use lh_syntax::{Analysis, Location};

use crate::shorten::one_line;

/// How much of an item's name goes into the names of its parts.
const NAME_WIDTH: usize = 80;

/// The function or clause that a computation is in.
#[derive(Clone, Default)]
pub(super) struct Owner {
    /// Such as `go in odd`, or `fun in odd` if it is anonymous.
    pub(super) name: Rc<str>,
    pub(super) is_anonymous: bool,
}

#[derive(Clone, Default)]
pub(super) struct Site {
    pub(super) owner: Owner,
    pub(super) line: usize,
    /// Whether the user would call it code. Forwarding, a default `val` clause, currying and
    /// taking parameters apart are not.
    pub(super) is_visible: bool,
    /// Whether control arrives on its line here. To come back from a call is not to arrive.
    pub(super) starts_line: bool,
    /// How many frames its own function, clause or handled body has pushed by now.
    pub(super) own_frames: usize,
}

/// The site of each computation, by its index.
pub(super) fn sites(analysis: &Analysis, program: &Program, line: impl Fn(Location) -> usize) -> Vec<Site> {
    let mut survey = Survey { program, sites: vec![None; program.computations().len()], pending: Vec::new() };
    for entry in program.entries() {
        let (file, item) = (analysis.file(entry.item.file).syntax(), analysis.item(entry.item));
        let keyword =
            file.tokens_in(item.span()).first().map_or("", |token| &file.text()[token.span.range()]);
        let name =
            item.name().map_or(if keyword.starts_with('#') { keyword } else { "the console" }, |name| name);
        survey.pending.push(Part::Computation(entry.body, Context::of_item(name)));
    }
    for definition in program.definitions().map(|id| &program[id]) {
        let context = Context::of_item(&definition.name);
        survey.pending.push(match definition.body {
            Body::Function(value) => Part::Value(value, context),
            Body::Value(value) => Part::Value(value, context.anonymous()),
            Body::Constant(body) => Part::Computation(body, context),
        });
    }
    for operation in program.operations().map(|id| &program[id]) {
        let context = Context::of_item(&format!("forwarding of {}", operation.name));
        survey
            .pending
            .push(Part::Computation(operation.forward.body, Context { is_written: false, ..context }));
    }
    while let Some(part) = survey.pending.pop() {
        match part {
            Part::Computation(id, context) => survey.computation(id, line(program.location(id)), context),
            Part::Value(id, context) => survey.value(id, context),
        }
    }
    survey.sites.into_iter().map(Option::unwrap_or_default).collect()
}

/// A term to visit. The context of a value is that of the functions in it.
enum Part {
    Computation(CompId, Context),
    Value(ValueId, Context),
}

#[derive(Clone)]
struct Context {
    item: Rc<str>,
    owner: Owner,
    /// The line of the computation before, unless control comes from elsewhere.
    line: Option<usize>,
    own_frames: usize,
    is_written: bool,
    stage: Stage,
}

/// How far a function or clause has got.
#[derive(Clone, Copy, PartialEq)]
enum Stage {
    /// A function has done nothing yet but take its parameters.
    Parameters,
    /// A clause has done nothing yet but take its payload.
    Payload,
    Body,
}

impl Context {
    fn of_item(name: &str) -> Context {
        let item: Rc<str> = one_line(name, NAME_WIDTH).into();
        Context {
            item: item.clone(),
            owner: Owner { name: item, is_anonymous: false },
            line: None,
            own_frames: 0,
            is_written: true,
            stage: Stage::Body,
        }
    }

    /// That of a function or clause in the same item.
    fn inner(&self, name: &str) -> Context {
        self.entered(Owner { name: format!("{name} in {}", self.item).into(), is_anonymous: false })
    }

    fn anonymous(&self) -> Context {
        self.entered(Owner { is_anonymous: true, ..self.inner("fun").owner })
    }

    fn entered(&self, owner: Owner) -> Context {
        Context { owner, line: None, own_frames: 0, ..self.at(Stage::Body) }
    }

    fn at(&self, stage: Stage) -> Context {
        Context { stage, ..self.clone() }
    }
}

struct Survey<'a> {
    program: &'a Program,
    sites: Vec<Option<Site>>,
    /// Terms can be deeper than the host's stack.
    pending: Vec<Part>,
}

impl Survey<'_> {
    fn computation(&mut self, id: CompId, line: usize, context: Context) {
        if self.sites[id.index()].is_some() {
            return;
        }
        let computation = &self.program[id];
        let only_binds = match *computation {
            Comp::Bind { .. } | Comp::Match { .. } => true,
            // A parameter that is written as a pattern has a variable of the elaborator's.
            Comp::Split { pair: subject, .. } | Comp::Case { scrutinee: subject, .. } => {
                context.stage != Stage::Body
                    && matches!(self.program[subject], Value::Var(variable) if !self.program[variable].written)
            }
            _ => false,
        };
        let curried = self.returned_function(id).filter(|_| context.stage == Stage::Parameters);
        let is_visible = context.is_written && !only_binds && curried.is_none();
        self.sites[id.index()] = Some(Site {
            owner: context.owner.clone(),
            line,
            is_visible,
            starts_line: is_visible && context.line != Some(line),
            own_frames: context.own_frames,
        });
        match curried {
            Some(function) => {
                self.pending.push(Part::Value(function, context.entered(context.owner.clone())))
            }
            None if only_binds => self.parts(id, context),
            None => {
                let stage = if let Comp::Split { .. } = computation { context.stage } else { Stage::Body };
                self.parts(id, Context { line: Some(line), stage, ..context });
            }
        }
    }

    fn returned_function(&self, id: CompId) -> Option<ValueId> {
        match self.program[id] {
            Comp::Return(value) if matches!(self.program[value], Value::Fun(_)) => Some(value),
            _ => None,
        }
    }

    fn parts(&mut self, id: CompId, next: Context) {
        let program = self.program;
        let under_a_frame = Context { own_frames: next.own_frames + 1, ..next.clone() };
        match &program[id] {
            Comp::Return(value) | Comp::Deref(value) | Comp::Absurd { scrutinee: value, .. } => {
                self.values([*value], &next)
            }
            Comp::Do { argument, .. } | Comp::Raise { argument, .. } => self.values([*argument], &next),
            Comp::Apply(first, second) | Comp::Assign(first, second) => self.values([*first, *second], &next),
            Comp::Split { pair: value, body, .. } | Comp::LetRef { initial: value, body, .. } => {
                self.values([*value], &next);
                self.computations([*body], &next);
            }
            Comp::Case { scrutinee, arms, default, .. } => {
                self.values([*scrutinee], &next);
                self.computations(arms.iter().map(|arm| arm.body).chain(*default), &next);
            }
            Comp::Bind { bindings, body } => {
                self.values(bindings.iter().map(|&(_, value)| value), &next);
                self.computations([*body], &next);
            }
            Comp::Match { tree, .. } => self.computations([*tree], &next),
            Comp::Let { variable, bound, body } => {
                self.computations([*bound], &under_a_frame);
                self.computations([*body], &next);
                // This comes off the stack first, so the function has its name before `bound` offers another.
                let named = self.returned_function(*bound).filter(|_| program[*variable].written);
                self.pending
                    .extend(named.map(|value| Part::Value(value, next.inner(&program[*variable].name))));
            }
            Comp::Try { bound, body, clauses, .. } => {
                self.computations([*bound], &under_a_frame);
                self.computations([*body], &next);
                self.computations(
                    clauses.iter().map(|clause| clause.body),
                    &Context { line: None, stage: Stage::Payload, ..next },
                );
            }
            Comp::Handle { body, handler } => {
                // The default clause has no source of its own.
                let is_written = program.location(handler.success) != program.location(id);
                self.computations(
                    [handler.success],
                    &Context { is_written, ..next.inner("val clause").at(Stage::Payload) },
                );
                for clause in &handler.clauses {
                    let name = format!("{} clause", program[clause.operation].name);
                    self.computations([clause.body], &next.inner(&name).at(Stage::Payload));
                }
                self.computations([*body], &Context { own_frames: 0, ..next });
            }
            Comp::Hole => {}
        }
    }

    fn computations(&mut self, ids: impl IntoIterator<Item = CompId>, context: &Context) {
        self.pending.extend(ids.into_iter().map(|id| Part::Computation(id, context.clone())));
    }

    fn values(&mut self, ids: impl IntoIterator<Item = ValueId>, context: &Context) {
        let context = context.anonymous();
        self.pending.extend(ids.into_iter().map(|id| Part::Value(id, context.clone())));
    }

    fn value(&mut self, id: ValueId, context: Context) {
        let parts = match &self.program[id] {
            Value::Fun(function) => {
                return self.computations([function.body], &context.at(Stage::Parameters));
            }
            Value::Pair(first, second) => vec![*first, *second],
            Value::Construct(_, fields) => fields.to_vec(),
            Value::List(elements, tail) => elements.iter().chain(tail).copied().collect(),
            _ => return,
        };
        self.pending.extend(parts.into_iter().map(|part| Part::Value(part, context.clone())));
    }
}
