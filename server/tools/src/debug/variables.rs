//! Scopes and values as a tree, of which only the opened parts are ever built.

use std::rc::Rc;

use lh_machine::Counts;
use lh_machine::reference::{Configuration, Control, Environment, Frame, Resumption, Value};
use lh_syntax::Type;
use lh_syntax::core::{Comp, ConstructorId};

use super::console::{Evaluation, Expression};
use super::debuggee::{Debuggee, Scope};
use super::debugger::{CONSOLE_WIDTH, Debugger};
use super::sites::Owner;
use super::stack::{Entry, entries};
use super::timeline::Moment;
use crate::run::{counted, grouped};

/// How much of a value or a term fits a row.
const WIDTH: usize = 200;

/// The most rows under one. A last row opens to show more.
const PAGE: usize = 100;

/// A row of the tree.
pub struct Variable {
    pub name: String,
    pub text: String,
    pub ty: Option<String>,
    pub children: Option<Branch>,
}

/// The rows under one, from some index on.
#[derive(Clone)]
pub struct Branch {
    view: Rc<View>,
    node: Node,
    start: usize,
}

/// The program and the store that values refer to. A value from the console has a program and a store of its own.
struct View {
    debuggee: Rc<Debuggee>,
    configuration: Configuration,
}

#[derive(Clone)]
enum Node {
    Text(String),
    Value(Value, Option<Type>),
    /// The variables of a scope, after the value that is leaving it by `return`, `do` or `raise`.
    Locals(Option<Scope>, Option<(&'static str, Value, Option<Type>)>),
    /// A frame or handler in a resumption, by its name.
    Captured(String, Option<Scope>),
    Machine(Rc<Moment>),
    Environment(Environment),
    Store,
    Rules(Rc<Counts>),
}

type Rows<'a> = Box<dyn Iterator<Item = (String, Node)> + 'a>;

impl Debugger {
    /// The variables of an entry of the call stack.
    pub fn locals(&self, entry: Entry) -> Branch {
        let leaving = if let Entry::Control(_) = entry { self.leaving() } else { None };
        self.branch(Node::Locals(entry.scope(), leaving))
    }

    fn leaving(&self) -> Option<(&'static str, Value, Option<Type>)> {
        let (program, configuration) = (&self.debuggee.program, &self.now().configuration);
        let (argument, ty) = match configuration.control() {
            Control::Return(value) => return Some(("return", value.clone(), None)),
            Control::Term(term) => match program[*term] {
                Comp::Do { operation, argument, .. } => {
                    (argument, program[operation].signature.as_function()?.0)
                }
                Comp::Raise { exception, argument } => (argument, &program[exception].payload),
                _ => return None,
            },
            _ => return None,
        };
        let payload = configuration.interpret(program, argument);
        (!matches!(payload, Value::Unit)).then(|| ("(payload)", payload, Some(ty.clone())))
    }

    /// The configuration as the paper has it, and the steps so far.
    pub fn machine(&self) -> Branch {
        self.branch(Node::Machine(Rc::new(self.now().clone())))
    }

    /// Evaluates an expression in the scope of an entry of the call stack, or else in that of the file.
    pub fn evaluate(
        &self,
        text: &str,
        entry: Option<Entry>,
        gives_up: &dyn Fn() -> bool,
    ) -> Result<Variable, String> {
        let scope = entry.and_then(Entry::scope);
        let expression = Expression::new(&self.debuggee, text, scope.as_ref().map(|scope| scope.place))?;
        let environment = scope.map(|scope| scope.environment).unwrap_or_default();
        let mut evaluation = Evaluation::new(&expression, &self.now().configuration, &environment)?;
        let node =
            Node::Value(evaluation.advance(gives_up).ok_or("cancelled")??, Some(expression.ty().clone()));
        let view = Rc::new(View { debuggee: expression.debuggee, configuration: evaluation.configuration });
        Ok(view.row(text.into(), node, CONSOLE_WIDTH))
    }

    fn branch(&self, node: Node) -> Branch {
        let view = View { debuggee: self.debuggee.clone(), configuration: self.now().configuration.clone() };
        Branch { view: Rc::new(view), node, start: 0 }
    }
}

impl Branch {
    pub fn open(&self) -> Vec<Variable> {
        let mut rows = self.view.rows(&self.node, self.start);
        let mut page: Vec<_> =
            rows.by_ref().take(PAGE).map(|(name, node)| self.view.row(name, node, WIDTH)).collect();
        if rows.next().is_some() {
            let children = Some(Branch { start: self.start + PAGE, ..self.clone() });
            page.push(Variable { name: "…".into(), text: "more".into(), ty: None, children });
        }
        page
    }
}

impl View {
    fn row(self: &Rc<View>, name: String, node: Node, width: usize) -> Variable {
        let text = match &node {
            Node::Text(text) | Node::Captured(text, _) => text.clone(),
            Node::Value(value, ty) => self.text(value, ty.as_ref(), width),
            Node::Environment(_) => counted(self.rows(&node, 0).count() as u64, "variable"),
            Node::Store => counted(self.configuration.store().len() as u64, "cell"),
            Node::Rules(counts) => counted(counts.steps(), "step"),
            Node::Locals(..) | Node::Machine(_) => String::new(),
        };
        let ty = if let Node::Value(_, Some(ty)) = &node { Some(ty.brief()) } else { None };
        let opens = self.rows(&node, 0).next().is_some();
        Variable { name, text, ty, children: opens.then(|| Branch { view: self.clone(), node, start: 0 }) }
    }

    fn text(&self, value: &Value, ty: Option<&Type>, width: usize) -> String {
        let program = &self.debuggee.program;
        match value {
            Value::Closure(closure) => match &self.debuggee.site(closure.function.body).owner {
                Owner { name, is_anonymous: true } => format!("<{name}>"),
                Owner { name, .. } => format!("<fun {name}>"),
            },
            Value::Resumption(captured) => {
                format!("<resumption of {}>", counted(captured.frames.len() as u64, "frame"))
            }
            Value::Memoised(memoised) => format!("<memoised #{}>", memoised.1),
            Value::Reference(place) => {
                let contents =
                    self.configuration.stored(*place).map(|it| it.text(program, argument(ty, 0), width));
                format!("<ref #{place}> {}", contents.unwrap_or_default())
            }
            _ => value.text(program, ty, width),
        }
    }

    fn rows<'a>(&'a self, node: &'a Node, start: usize) -> Rows<'a> {
        let program = &self.debuggee.program;
        let all: Rows = match node {
            Node::Value(list @ Value::Construct(ConstructorId::CONS, _), ty) => {
                let ty = argument(ty.as_ref(), 0);
                return numbered(elements(list), start, "", move |element| {
                    Node::Value(element.clone(), ty.cloned())
                });
            }
            Node::Value(Value::Resumption(resumption), _) => return self.captured(resumption, start),
            Node::Store => return numbered(self.configuration.store(), start, "#", cell),
            Node::Value(value, ty) => self.parts(value, ty.as_ref()),
            Node::Locals(scope, leaving) => {
                let leaving =
                    leaving.iter().cloned().map(|(name, value, ty)| (name.into(), Node::Value(value, ty)));
                Box::new(leaving.chain(scope.iter().flat_map(|scope| self.locals(scope))))
            }
            Node::Captured(_, scope) => Box::new(scope.iter().flat_map(|scope| self.locals(scope))),
            Node::Machine(moment) => self.machine(moment),
            Node::Environment(environment) => {
                let named = environment.iter().filter(|&(variable, _)| program[variable].name != "_");
                Box::new(named.map(|(variable, value)| (program[variable].name.to_string(), untyped(value))))
            }
            Node::Rules(counts) => {
                Box::new(counts.used().map(|(rule, count)| (rule.to_string(), Node::Text(grouped(count)))))
            }
            Node::Text(_) => Box::new([].into_iter()),
        };
        Box::new(all.skip(start))
    }

    fn locals(&self, scope: &Scope) -> Vec<(String, Node)> {
        self.debuggee
            .locals(scope)
            .map(|(name, value, ty)| (name.into(), Node::Value(value.clone(), ty)))
            .collect()
    }

    fn captured<'a>(&'a self, resumption: &'a Resumption, start: usize) -> Rows<'a> {
        numbered(entries(resumption), start, "", |entry| match entry {
            Entry::Frame(Frame::Store(place, _)) => Node::Text(format!("fills memo cell #{place}")),
            _ => Node::Captured(entry.name(&self.debuggee), entry.scope()),
        })
    }

    fn parts<'a>(&'a self, value: &'a Value, ty: Option<&'a Type>) -> Rows<'a> {
        let typed = |value: &Value, ty: Option<&Type>| Node::Value(value.clone(), ty.cloned());
        let rows = match value {
            Value::Pair(_) => {
                return numbered(components(value, ty), 0, "", move |(part, ty)| typed(part, ty));
            }
            // `true` and `false` have nothing to show.
            Value::Construct(ConstructorId::INL | ConstructorId::INR, fields)
                if matches!(fields[0], Value::Unit) =>
            {
                Vec::new()
            }
            Value::Construct(constructor, fields) => {
                let declared = &self.debuggee.program[*constructor];
                let arguments = ty.map_or(&[][..], |ty| ty.expanded().arguments());
                return numbered(fields.iter().zip(&declared.fields), 0, "", move |(field, ty)| {
                    Node::Value(field.clone(), Some(ty.substituted(declared.result.arguments(), arguments)))
                });
            }
            Value::Closure(closure) => {
                self.locals(&Scope { place: closure.function.body, environment: closure.environment.clone() })
            }
            Value::Reference(place) => Vec::from_iter(
                self.configuration.stored(*place).map(|it| ("contents".into(), typed(it, argument(ty, 0)))),
            ),
            Value::Memoised(memoised) => {
                let result =
                    self.configuration.stored(memoised.1).map_or(cell(None), |it| typed(it, argument(ty, 1)));
                vec![("thunk".into(), typed(&memoised.0, ty)), ("result".into(), result)]
            }
            _ => Vec::new(),
        };
        Box::new(rows.into_iter())
    }

    fn machine(&self, moment: &Moment) -> Rows<'static> {
        let configuration = &moment.configuration;
        let control = match configuration.control() {
            Control::Return(value) => format!("return {}", self.text(value, None, WIDTH)),
            Control::Apply(thunk, _) => format!("{} ()", self.text(thunk, None, WIDTH)),
            _ => self.debuggee.program.computation_text(configuration.place(), WIDTH),
        };
        let rows = [
            ("step", Node::Text(moment.step.to_string())),
            ("rule", Node::Text(moment.rule.map_or("none yet", |rule| rule.name()).into())),
            ("control", Node::Text(control)),
            ("environment", Node::Environment(configuration.environment().clone())),
            ("store", Node::Store),
            ("rules", Node::Rules(Rc::new(moment.counts.clone()))),
        ];
        Box::new(rows.into_iter().map(|(name, node)| (name.into(), node)))
    }
}

/// Rows named by their indices. Those before `start` are passed over without being built.
fn numbered<'a, T>(
    parts: impl Iterator<Item = T> + 'a,
    start: usize,
    prefix: &'a str,
    node: impl Fn(T) -> Node + 'a,
) -> Rows<'a> {
    Box::new(parts.enumerate().skip(start).map(move |(index, part)| (format!("{prefix}{index}"), node(part))))
}

fn untyped(value: &Value) -> Node {
    Node::Value(value.clone(), None)
}

fn cell(contents: Option<&Value>) -> Node {
    contents.map_or_else(|| Node::Text("empty".into()), untyped)
}

fn argument(ty: Option<&Type>, index: usize) -> Option<&Type> {
    ty?.expanded().arguments().get(index)
}

fn elements(mut list: &Value) -> impl Iterator<Item = &Value> {
    std::iter::from_fn(move || {
        let Value::Construct(ConstructorId::CONS, fields) = list else { return None };
        list = &fields[1];
        Some(&fields[0])
    })
}

/// The parts of a tuple, which nests to the right.
fn components<'a>(
    tuple: &'a Value,
    ty: Option<&'a Type>,
) -> impl Iterator<Item = (&'a Value, Option<&'a Type>)> {
    let mut rest = Some((tuple, ty));
    std::iter::from_fn(move || match rest.take()? {
        (Value::Pair(pair), ty) => {
            rest = Some((&pair.1, argument(ty, 1)));
            Some((&pair.0, argument(ty, 0)))
        }
        last => Some(last),
    })
}
