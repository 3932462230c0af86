//! The transitions of the reference machine, and its configurations in source syntax.

use std::ops::ControlFlow::{self, Break, Continue};
use std::rc::Rc;

use lh_machine::Outcome;
use lh_machine::reference::{Configuration, Control, Delimiter, Frame, Stepper, Value};
use lh_syntax::core::{self, Body, Comp, CompId, ConstructorId, DefId, Program, ValueId, VarId};
use rustc_hash::{FxHashMap, FxHashSet};
use unicode_width::UnicodeWidthStr;

use super::fit::{Listing, SEPARATOR_WIDTH, share};
use super::follow::Semantics;
use super::state::{EMPTY, Room, State, View, memo_name, reference_name};
use crate::shorten::to_columns;

/// The columns for a value or a frame where room is short.
const BRIEF_WIDTH: usize = 18;

/// The columns for a value or a frame at most.
const FULL_WIDTH: usize = 200;

/// With this much room, the components of consecutive lines stand under one another.
const LEAST_TABLE_WIDTH: usize = 72;

/// How many variables or subterms are looked at in search of something to show.
const MOST_SEARCHED: usize = 256;

pub struct Transitions<'a> {
    program: &'a Program,
    stepper: Stepper<'a>,
    /// The function `def`s, by their bodies.
    functions: Rc<FxHashMap<CompId, DefId>>,
}

impl<'a> Transitions<'a> {
    pub fn new(program: &'a Program, stepper: Stepper<'a>) -> Transitions<'a> {
        let by_body = |id: DefId| match program[id].body {
            Body::Function(term) => {
                if let core::Value::Fun(function) = program[term] {
                    Some((function.body, id))
                } else {
                    None
                }
            }
            _ => None,
        };
        Transitions {
            program,
            stepper,
            functions: Rc::new(program.definitions().filter_map(by_body).collect()),
        }
    }
}

impl<'a> Semantics for Transitions<'a> {
    type State = Snapshot<'a>;
    type Ending = Outcome;

    fn state(&self) -> Snapshot<'a> {
        let configuration = self.stepper.configuration().clone();
        Snapshot { program: self.program, functions: self.functions.clone(), configuration }
    }

    fn step(&mut self) -> ControlFlow<Outcome, &'static str> {
        self.stepper.step().map_or_else(|outcome| Break(*outcome), |rule| Continue(rule.name()))
    }
}

pub struct Snapshot<'a> {
    program: &'a Program,
    functions: Rc<FxHashMap<CompId, DefId>>,
    configuration: Configuration,
}

impl State for Snapshot<'_> {
    fn view(&self, room: Room) -> View {
        let (Room::Together(width) | Room::Each(width)) = room;
        let (control, bindings) = (self.control(width), self.bindings());
        let environment = bindings.iter().map(|&(name, value)| self.entry(name, Some(value), width));
        let environment = Listing::new(environment, None, width);
        let continuation = Listing::new(self.frames(width), Some(self.configuration.depth()), width);
        let store = Listing::new(self.cells(&bindings, width), None, width);
        let component = |index, width: usize| match index {
            0 => to_columns(&control, width),
            1 if environment.is_empty() => EMPTY.into(),
            1 => environment.text(width),
            2 => format!("[{}]", continuation.text(width.saturating_sub(2))),
            _ => store.text(width),
        };
        let [control, environment, continuation, cells] = match room {
            Room::Each(_) => [0, 1, 2, 3].map(|index| component(index, width)),
            Room::Together(_) => {
                let punctuation = "⟨⟩".width() + SEPARATOR_WIDTH * if store.is_empty() { 2 } else { 3 };
                let lists =
                    [environment.brief_width().max(1), continuation.brief_width() + 2, store.brief_width()];
                side_by_side(
                    width.saturating_sub(punctuation),
                    [control.width(), lists[0], lists[1], lists[2]],
                    component,
                )
            }
        };
        let (store, place) = ((!store.is_empty()).then_some(cells), self.configuration.place());
        View::Configuration { control, environment, continuation, store, place }
    }
}

/// Fits the four components, which need these widths at least, into `total` columns.
fn side_by_side(total: usize, needs: [usize; 4], component: impl Fn(usize, usize) -> String) -> [String; 4] {
    if total < LEAST_TABLE_WIDTH {
        // What one leaves unused goes to the next.
        let (widths, mut texts) = (share(total, needs), <[String; 4]>::default());
        let mut spare = total - widths.iter().sum::<usize>();
        for index in [3, 1, 2, 0] {
            texts[index] = component(index, widths[index] + spare);
            spare = (widths[index] + spare).saturating_sub(texts[index].width());
        }
        return texts;
    }
    let mut first = total * 2 / 5;
    let store = component(3, (total - first) / 3);
    let total = total - store.width();
    let mut second = (total - first) / 2;
    // The columns give way if that is all it takes to show everything.
    if needs[0] + needs[1] + needs[2] <= total {
        let stop = first + second;
        first = first.clamp(needs[0], total - needs[1] - needs[2]);
        second = stop.saturating_sub(first).clamp(needs[1], total - first - needs[2]);
    }
    let padded = |index, width: usize| {
        let text = component(index, width);
        format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
    };
    [padded(0, first), padded(1, second), component(2, total - first - second), store]
}

impl Snapshot<'_> {
    fn control(&self, width: usize) -> String {
        let atom = |value| match self.value(value, width) {
            text if self.is_compound(value) => format!("({text})"),
            text => text,
        };
        match self.configuration.control() {
            Control::Return(value) => format!("return {}", atom(value)),
            Control::Apply(function, argument) => format!("{} {}", atom(function), atom(argument)),
            _ => self.program.computation_text(self.configuration.place(), width),
        }
    }

    /// Whether a value needs brackets as an argument.
    fn is_compound(&self, value: &Value) -> bool {
        match value {
            Value::Closure(closure) => self.function_head(closure.function).is_some(),
            Value::Construct(ConstructorId::CONS, _) => false,
            Value::Construct(ConstructorId::INL | ConstructorId::INR, fields) => {
                !matches!(fields[0], Value::Unit)
            }
            Value::Construct(_, fields) => !fields.is_empty(),
            _ => false,
        }
    }

    /// `fun x` or `rec f x`. Nothing for a `def`, which is shown by its name.
    fn function_head(
        &self,
        core::Function { itself, parameter, body, .. }: core::Function,
    ) -> Option<String> {
        let name = |variable: VarId| &self.program[variable].name;
        let keyword = itself.map_or("fun".into(), |itself| format!("rec {}", name(itself)));
        (!self.functions.contains_key(&body)).then(|| format!("{keyword} {}", name(parameter)))
    }

    fn value(&self, value: &Value, width: usize) -> String {
        let text = match value {
            Value::Closure(closure) => match (self.function_head(closure.function), closure.function.body) {
                (Some(head), body) => format!("{head} -> {}", self.program.computation_text(body, width)),
                (None, body) => self.program[self.functions[&body]].name.to_string(),
            },
            Value::Const(constant) => constant.to_string(),
            Value::Resumption(_) => "<resumption>".into(),
            Value::Reference(place) => reference_name(*place),
            Value::Memoised(memoised) => memo_name(memoised.1),
            _ => value.text(self.program, None, width),
        };
        to_columns(&text, width)
    }

    /// `x ↦ v`, in brief and in full.
    fn entry(&self, name: &str, value: Option<&Value>, width: usize) -> [String; 2] {
        let full = value.map_or(EMPTY.into(), |value| self.value(value, width.min(FULL_WIDTH)));
        let head = if let Some(Value::Closure(closure)) = value {
            self.function_head(closure.function)
        } else {
            None
        };
        let brief = match head {
            Some(head) if full.width() > BRIEF_WIDTH.max(head.width() + " ->".len()) => {
                format!("{head} -> …")
            }
            _ => to_columns(&full, BRIEF_WIDTH),
        };
        [brief, full].map(|value| format!("{name} ↦ {value}"))
    }

    /// The variables that are about to be read, and then the others, roughly from the newest.
    fn bindings(&self) -> Vec<(&str, &Value)> {
        let (environment, mut names) = (self.configuration.environment(), FxHashSet::default());
        let read =
            self.operands().into_iter().filter_map(|variable| Some((variable, environment.get(variable)?)));
        (read.chain(environment.iter().rev().take(MOST_SEARCHED)))
            .map(|(variable, value)| (self.program[variable].name.as_str(), value))
            .filter(|&(name, _)| name != "_" && names.insert(name))
            .collect()
    }

    /// The variables in the values that the leftmost computation works on.
    fn operands(&self) -> Vec<VarId> {
        let Control::Term(term) = *self.configuration.control() else { return Vec::new() };
        let inner = |&term: &CompId| match self.program[term] {
            Comp::Let { bound, .. } | Comp::Try { bound, .. } | Comp::Handle { body: bound, .. } => {
                Some(bound)
            }
            _ => None,
        };
        let leftmost = std::iter::successors(Some(term), inner).take(MOST_SEARCHED).last().unwrap_or(term);
        let mut pending: Vec<ValueId> = match self.program[leftmost] {
            Comp::Apply(first, second) | Comp::Assign(first, second) => vec![second, first],
            Comp::Return(only) | Comp::Deref(only) | Comp::LetRef { initial: only, .. } => vec![only],
            Comp::Split { pair: only, .. } | Comp::Case { scrutinee: only, .. } => vec![only],
            Comp::Do { argument, .. } | Comp::Raise { argument, .. } => vec![argument],
            _ => Vec::new(),
        };
        let mut variables = Vec::new();
        for _ in 0..MOST_SEARCHED {
            match pending.pop().map(|term| &self.program[term]) {
                None => break,
                Some(core::Value::Var(variable)) => variables.push(*variable),
                Some(core::Value::Pair(first, second)) => pending.extend([second, first]),
                Some(core::Value::Construct(_, fields)) => {
                    pending.extend(fields.iter().take(MOST_SEARCHED).rev())
                }
                Some(core::Value::List(elements, tail)) => {
                    pending.extend(tail.iter().chain(elements.iter().take(MOST_SEARCHED).rev()));
                }
                Some(_) => {}
            }
        }
        variables
    }

    /// The places of the store that the control and these variables hold.
    fn cells<'s>(
        &'s self,
        bindings: &[(&'s str, &'s Value)],
        width: usize,
    ) -> impl Iterator<Item = [String; 2]> {
        let returned =
            if let Control::Return(value) = self.configuration.control() { Some(value) } else { None };
        let mut places = FxHashSet::default();
        returned.into_iter().chain(bindings.iter().map(|&(_, value)| value)).filter_map(move |value| {
            let (place, name) = match value {
                Value::Reference(place) => (*place, reference_name(*place)),
                Value::Memoised(memoised) => (memoised.1, memo_name(memoised.1)),
                _ => return None,
            };
            places.insert(place).then(|| self.entry(&name, self.configuration.stored(place), width))
        })
    }

    /// The frames and handlers of the continuation, from the top.
    fn frames(&self, width: usize) -> impl Iterator<Item = [String; 2]> {
        self.configuration.continuation().flat_map(move |resumption| {
            let frames = resumption.frames.iter().filter_map(move |frame| match frame {
                Frame::Let(_, term) | Frame::Try(_, term) => self.frame(*term, width),
                Frame::Store(place, _) => Some([(); 2].map(|()| format!("store {}", memo_name(*place)))),
                _ => None,
            });
            frames.chain(std::iter::once_with(move || self.delimiter(&resumption.delimiter, width)).flatten())
        })
    }

    fn delimiter(&self, delimiter: &Delimiter, width: usize) -> Option<[String; 2]> {
        match delimiter {
            Delimiter::Handler(_, term) => self.frame(*term, width),
            Delimiter::Identity => Some(["id".into(), "id".into()]),
            _ => None,
        }
    }

    fn frame(&self, term: CompId, width: usize) -> Option<[String; 2]> {
        let (program, width) = (self.program, width.min(FULL_WIDTH));
        let with_hole = |head: String, body| {
            let full = format!("{head} <- □ in {}", program.computation_text(body, width));
            [head, to_columns(&full, width)]
        };
        match &program[term] {
            Comp::Let { variable, body, .. } => {
                Some(with_hole(format!("let {}", program[*variable].name), *body))
            }
            Comp::Try { variable, body, .. } => {
                Some(with_hole(format!("try {}", program[*variable].name), *body))
            }
            Comp::Handle { handler, .. } => {
                let clauses = handler.clauses.iter().take(width);
                let operations: Vec<_> =
                    clauses.map(|clause| program[clause.operation].name.as_str()).collect();
                let operations = if operations.is_empty() { "val".into() } else { operations.join(" ") };
                Some([BRIEF_WIDTH, width].map(|width| format!("handle {}", to_columns(&operations, width))))
            }
            _ => None,
        }
    }
}
