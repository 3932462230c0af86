//! One configuration as plain data. However large it is, only a bounded part is looked at.

use std::cmp::Reverse;
use std::collections::VecDeque;

use lh_machine::Rule;
use lh_machine::reference::{Control, Delimiter, Environment, Frame, Resumption, Value};
use lh_syntax::core::{Comp, CompId, Constant, Program, Variable};
use lh_syntax::{FileId, Location, Span};
use rustc_hash::FxHashSet;
use serde::Serialize;

use super::recording::{Moment, Name, Names, address};
use crate::debug::Debuggee;
use crate::run::SourceRange;
use crate::shorten::{one_line, to_columns};

const CONTROL_WIDTH: usize = 160;
const FRAME_WIDTH: usize = 44;
const VALUE_WIDTH: usize = 48;
/// How much of a line stands on either side of the control's source.
const CONTEXT_WIDTH: usize = 28;

const MOST_VARIABLES: usize = 24;
const MOST_VARIABLES_OF_A_FRAME: usize = 4;
const MOST_FRAMES: usize = 8;
const MOST_SEGMENTS: usize = 6;
const MOST_RESUMPTIONS: usize = 5;
const MOST_CELLS: usize = 12;
/// How many values are looked at in search of resumptions.
const MOST_SEARCHED: usize = 2_000;

#[derive(Serialize)]
pub struct Picture {
    step: u64,
    /// The rule of the last step, and what it does.
    rule: Option<(&'static str, &'static str)>,
    /// The resumption that the last step captured or resumed.
    moved: Option<String>,
    control: String,
    /// The function or clause that the control is in.
    owner: String,
    source: Excerpt,
    environment: Part<Binding>,
    /// From the top.
    continuation: Part<Segment>,
    /// Those that the machine can still reach, newest first.
    resumptions: Part<Captured>,
    store: Part<Binding>,
}

/// The first few of a list, and how many are left out.
#[derive(Serialize)]
struct Part<T> {
    shown: Vec<T>,
    more: usize,
}

#[derive(Serialize)]
struct Binding {
    name: String,
    value: String,
}

/// `(σ, χ)`
#[derive(Serialize)]
struct Segment {
    frames: Part<Row>,
    handler: Option<Row>,
}

/// A frame or a handler.
#[derive(Serialize)]
struct Row {
    text: String,
    variables: Vec<Binding>,
    /// Its source, if that is in the file that runs.
    range: Option<SourceRange>,
}

#[derive(Serialize)]
struct Captured {
    name: String,
    operation: Option<String>,
    segment: Segment,
}

/// The first line of a piece of source, with its surroundings.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Excerpt {
    before: String,
    focus: String,
    after: String,
    range: SourceRange,
    is_in_root: bool,
}

struct Painter<'a> {
    debuggee: &'a Debuggee,
    program: &'a Program,
    names: &'a Names,
}

impl Picture {
    pub(super) fn new(debuggee: &Debuggee, names: &Names, moment: &Moment) -> Picture {
        let (painter, configuration) =
            (Painter { debuggee, program: &debuggee.program, names }, &moment.configuration);
        let is_there =
            |part: &&Resumption| !part.frames.is_empty() || !matches!(part.delimiter, Delimiter::End);
        let segments = || configuration.continuation().filter(is_there);
        let variables = painter.variables(configuration.environment());
        let cells = configuration.store().enumerate().map(|(place, contents)| Binding {
            name: format!("#{place}"),
            value: contents.map_or("empty".into(), |value| painter.value(value)),
        });
        let mut reachable = reachable_resumptions(moment);
        let found = reachable.len();
        reachable.truncate(MOST_RESUMPTIONS);
        reachable.sort_by_key(|resumption| Reverse(names.of(resumption).map(|name| name.number)));
        Picture {
            step: moment.step,
            rule: moment.rule.map(|rule: Rule| (rule.name(), rule.meaning())),
            moved: moment.moved.map(|name| spelling(Some(name))),
            control: painter.control(configuration.control(), configuration.place()),
            owner: debuggee.site(configuration.place()).owner.name.to_string(),
            source: painter.excerpt(configuration.place()),
            environment: Part::new(
                variables.iter().map(|it| painter.binding(it)),
                variables.len(),
                MOST_VARIABLES,
            ),
            continuation: Part::new(
                segments().map(|it| painter.segment(it)),
                segments().count(),
                MOST_SEGMENTS,
            ),
            resumptions: Part::new(reachable.iter().map(|it| painter.captured(it)), found, MOST_RESUMPTIONS),
            store: Part::new(cells, configuration.store().len(), MOST_CELLS),
        }
    }
}

impl<T> Part<T> {
    fn new(all: impl Iterator<Item = T>, length: usize, most: usize) -> Part<T> {
        Part { shown: all.take(most).collect(), more: length.saturating_sub(most) }
    }
}

impl Painter<'_> {
    fn control(&self, control: &Control, place: CompId) -> String {
        match control {
            Control::Return(value) => format!("return {}", self.value(value)),
            Control::Apply(function, argument) => {
                format!("{} {}", self.value(function), self.value(argument))
            }
            _ => self.program.computation_text(place, CONTROL_WIDTH),
        }
    }

    fn excerpt(&self, place: CompId) -> Excerpt {
        let location @ Location { file, span } = self.program.location(place);
        let end = span.end.min(self.line_at(file, span.start).end).max(span.start);
        let first_line = Location { file, span: Span::new(span.start, end) };
        let (before, after) = self.surroundings(first_line);
        let text = self.debuggee.analysis.file(file).syntax().text();
        Excerpt {
            before,
            focus: to_columns(&text[first_line.span.range()], CONTROL_WIDTH),
            after,
            range: self.debuggee.sources.range(&self.debuggee.analysis, location),
            is_in_root: file == self.debuggee.analysis.root().id(),
        }
    }

    /// What stands before a piece of source on its first line, and after it on its last.
    fn surroundings(&self, Location { file, span }: Location) -> (String, String) {
        let text = self.debuggee.analysis.file(file).syntax().text();
        let before = text[Span::new(self.line_at(file, span.start).start, span.start).range()].trim_start();
        let after = &text[Span::new(span.end, self.line_at(file, span.end).end.max(span.end)).range()];
        let cut = before.char_indices().nth_back(CONTEXT_WIDTH).filter(|&(index, _)| index > 0);
        let before = cut.map_or_else(|| before.into(), |(index, _)| format!("…{}", &before[index..]));
        (before, to_columns(after, CONTEXT_WIDTH))
    }

    fn line_at(&self, file: FileId, offset: u32) -> Span {
        let lines = self.debuggee.lines(file);
        lines.span(lines.line(offset)).unwrap_or(Span::new(offset, offset))
    }

    /// Roughly from the newest, and without those that a newer one hides.
    fn variables<'a>(&'a self, environment: &'a Environment) -> Vec<(&'a Variable, &'a Value)> {
        let mut seen = FxHashSet::default();
        let named = environment.iter().rev().map(|(variable, value)| (&self.program[variable], value));
        named.filter(|(variable, _)| variable.name != "_" && seen.insert(&variable.name)).collect()
    }

    fn binding(&self, &(variable, value): &(&Variable, &Value)) -> Binding {
        Binding { name: one_line(&variable.name, VALUE_WIDTH), value: self.value(value) }
    }

    fn value(&self, value: &Value) -> String {
        let text = match value {
            Value::Closure(closure) => format!("⟨{}⟩", self.debuggee.site(closure.function.body).owner.name),
            Value::Const(Constant::Primitive(primitive)) => format!("({})", primitive.spelling()),
            Value::Resumption(resumption) => spelling(self.names.of(resumption)),
            Value::Reference(place) => format!("ref #{place}"),
            Value::Memoised(memoised) => format!("memo #{}", memoised.1),
            _ => value.text(self.program, None, VALUE_WIDTH),
        };
        to_columns(&text, VALUE_WIDTH)
    }

    fn captured(&self, resumption: &Resumption) -> Captured {
        let name = self.names.of(resumption);
        let operation = name.map(|name| one_line(&self.program[name.operation].name, VALUE_WIDTH));
        Captured { name: spelling(name), operation, segment: self.segment(resumption) }
    }

    fn segment(&self, Resumption { frames, delimiter, .. }: &Resumption) -> Segment {
        let bare = |text: String| Row { text, variables: Vec::new(), range: None };
        let rows = frames.iter().filter_map(|frame| match frame {
            Frame::Let(environment, term) | Frame::Try(environment, term) => {
                Some(self.row(environment, *term))
            }
            Frame::Store(place, _) => Some(bare(format!("store □ in memo #{place}"))),
            _ => None,
        });
        let handler = match delimiter {
            Delimiter::Handler(environment, term) => Some(self.row(environment, *term)),
            Delimiter::Identity => Some(bare("initial handler".into())),
            _ => None,
        };
        Segment { frames: Part::new(rows, frames.len(), MOST_FRAMES), handler }
    }

    fn row(&self, environment: &Environment, term: CompId) -> Row {
        let program = self.program;
        let waiting = |keyword, name: &str, body| {
            format!(
                "{keyword} {} <- □ in {}",
                one_line(name, FRAME_WIDTH),
                program.computation_text(body, FRAME_WIDTH)
            )
        };
        let (text, hole) = match &program[term] {
            // The user wrote no `let` here, and knows the frame as the expression around the hole.
            Comp::Let { variable, bound, .. } if !program[*variable].written => {
                let (before, after) = self.surroundings(program.location(*bound));
                (format!("{before}□{after}"), *bound)
            }
            Comp::Let { variable, bound, body } => (waiting("let", &program[*variable].name, *body), *bound),
            Comp::Try { variable, bound, body, .. } => {
                (waiting("try", &program[*variable].name, *body), *bound)
            }
            Comp::Handle { handler, .. } => {
                let operations =
                    handler.clauses.iter().take(FRAME_WIDTH).map(|it| &*program[it.operation].name);
                let clauses: Vec<_> = ["val"].into_iter().chain(operations).collect();
                (format!("handle □ with {{ {} }}", to_columns(&clauses.join(" | "), FRAME_WIDTH)), term)
            }
            _ => unreachable!("only these computations push a frame or a handler"),
        };
        // Functions are the same in most frames. Data tells the frames apart.
        let variables = self.variables(environment);
        let data = variables.iter().filter(|(it, value)| it.written && !matches!(value, Value::Closure(_)));
        let location = program.location(hole);
        let is_in_root = location.file == self.debuggee.analysis.root().id();
        Row {
            text,
            variables: data.take(MOST_VARIABLES_OF_A_FRAME).map(|it| self.binding(it)).collect(),
            range: is_in_root.then(|| self.debuggee.sources.range(&self.debuggee.analysis, location)),
        }
    }
}

/// `ρ₁₂`, or `ρ` for a resumption of the set-up.
fn spelling(name: Option<Name>) -> String {
    let digits = name.map(|name| name.number.to_string()).unwrap_or_default();
    let lowered = digits.chars().filter_map(|digit| char::from_u32(u32::from('₀') + digit.to_digit(10)?));
    ['ρ'].into_iter().chain(lowered).collect()
}

/// The resumptions that a bounded search finds, nearest to the control first.
fn reachable_resumptions(Moment { configuration, .. }: &Moment) -> Vec<&Resumption> {
    let in_control = match configuration.control() {
        Control::Return(value) => vec![value],
        Control::Apply(function, argument) => vec![function, argument],
        _ => Vec::new(),
    };
    let roots = (in_control.into_iter().chain(values_of(configuration.environment())))
        .chain(configuration.continuation().flat_map(values_under))
        .chain(configuration.store().flatten());
    let mut pending: VecDeque<_> = roots.take(MOST_SEARCHED).collect();
    let (mut room, mut seen, mut found) = (MOST_SEARCHED - pending.len(), FxHashSet::default(), Vec::new());
    while let Some(value) = pending.pop_front() {
        let parts: Box<dyn Iterator<Item = &Value>> = match value {
            Value::Resumption(resumption) if seen.insert(address::<Resumption>(resumption)) => {
                found.push(&**resumption);
                Box::new(values_under(resumption))
            }
            Value::Closure(closure) if seen.insert(address(&**closure)) => {
                Box::new(values_of(&closure.environment))
            }
            Value::Pair(pair) => Box::new([&pair.0, &pair.1].into_iter()),
            Value::Construct(_, fields) => Box::new(fields.iter()),
            _ => continue,
        };
        let length = pending.len();
        pending.extend(parts.take(room));
        room -= pending.len() - length;
    }
    found
}

fn values_of(environment: &Environment) -> impl Iterator<Item = &Value> {
    environment.iter().rev().map(|(_, value)| value)
}

/// Those of the frames and the handler.
fn values_under(Resumption { frames, delimiter, .. }: &Resumption) -> impl Iterator<Item = &Value> {
    let of_frames = frames.iter().take(MOST_SEARCHED).filter_map(|frame| match frame {
        Frame::Let(environment, _) | Frame::Try(environment, _) => Some(environment),
        _ => None,
    });
    let of_handler =
        if let Delimiter::Handler(environment, _) = delimiter { Some(environment) } else { None };
    of_frames.chain(of_handler).flat_map(values_of)
}
