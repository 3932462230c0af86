//! Core terms as the printer sees them.

use std::iter::successors;

use super::print::{Shape, Terms, on_one_line};
use super::*;
use crate::model::Aliases;

impl Program {
    /// A computation on one line, cut with `…` after about `width` characters.
    pub fn computation_text(&self, id: CompId, width: usize) -> String {
        on_one_line(&mut Shapes::new(self, &Renaming::default(), false), Node::Comp(id), width).text
    }

    /// A value term on one line, cut with `…` after about `width` characters.
    pub fn value_text(&self, id: ValueId, width: usize) -> String {
        on_one_line(&mut Shapes::new(self, &Renaming::default(), false), Node::Value(id), width).text
    }
}

/// Other names for things whose own names would clash.
#[derive(Default)]
pub(super) struct Renaming {
    pub(super) variables: FxHashMap<VarId, SmolStr>,
    pub(super) definitions: FxHashMap<DefId, SmolStr>,
    pub(super) constructors: FxHashMap<ConstructorId, SmolStr>,
    pub(super) operations: FxHashMap<OperationId, SmolStr>,
    pub(super) exceptions: FxHashMap<ExceptionId, SmolStr>,
    pub(super) data_types: FxHashMap<ItemId, SmolStr>,
}

#[derive(Clone, Copy)]
pub(super) enum Node {
    Value(ValueId),
    Comp(CompId),
    Bracketed(CompId),
}

pub(super) struct Shapes<'a> {
    pub(super) program: &'a Program,
    renaming: &'a Renaming,
    /// Whether to use the surface syntax that keeps the text shallow and short.
    is_compact: bool,
    /// Computations to write in place of the variables that name them.
    pub(super) inlined: FxHashMap<VarId, CompId>,
}

impl Terms for Shapes<'_> {
    type Term = Node;

    fn shape(&mut self, node: Node, room: usize) -> Option<Shape<Node>> {
        match node {
            Node::Value(id) => self.value(id, room),
            Node::Comp(id) => match self.is_compact.then(|| self.link(id)).flatten() {
                Some(link) => Some(self.chain(link)),
                None => self.computation(id, room),
            },
            Node::Bracketed(id) => Some(Shape::bracketed(Node::Comp(id))),
        }
    }
}

macro_rules! names {
    ($($name:ident: $id:ident in $renamed:ident;)*) => {
        $(pub(super) fn $name(&self, id: $id) -> &'a str {
            self.renaming.$renamed.get(&id).unwrap_or(&self.program[id].name)
        })*
    };
}

impl<'a> Shapes<'a> {
    pub(super) fn new(program: &'a Program, renaming: &'a Renaming, is_compact: bool) -> Shapes<'a> {
        Shapes { program, renaming, is_compact, inlined: FxHashMap::default() }
    }

    names! {
        variable: VarId in variables;
        definition: DefId in definitions;
        constructor: ConstructorId in constructors;
        operation: OperationId in operations;
        exception: ExceptionId in exceptions;
    }

    pub(super) fn type_text(&self, ty: &Type) -> String {
        ty.text(u32::MAX, Aliases::Expand(&|data| self.renaming.data_types.get(&data).cloned()))
    }

    /// `head x y…`
    fn binding(&self, head: &str, variables: impl IntoIterator<Item = VarId>) -> String {
        variables.into_iter().fold(head.into(), |text, variable| text + " " + self.variable(variable))
    }

    fn value(&self, id: ValueId, room: usize) -> Option<Shape<Node>> {
        let program = self.program;
        let nodes =
            |ids: &[ValueId], last| ids.iter().chain(last).take(room).copied().map(Node::Value).collect();
        Some(match &program[id] {
            Value::Var(variable) => match self.inlined.get(variable) {
                Some(&bound) => Shape::bracketed(Node::Comp(bound)),
                None => Shape::word(self.variable(*variable)),
            },
            Value::Def(definition) => Shape::word(self.definition(*definition)),
            Value::Nat(number) if number.bits() / 4 > (room as u64).saturating_add(20) => return None,
            Value::Nat(number) => Shape::word(number),
            Value::Unit => Shape::word("()"),
            Value::Bool(value) => Shape::word(value),
            Value::Const(constant) => Shape::word(constant),
            Value::Fun(function) => {
                let curried = |outer: &Function| match program[outer.body] {
                    Comp::Return(value) if self.is_compact => match program[value] {
                        Value::Fun(inner @ Function { itself: None, .. }) => Some(inner),
                        _ => None,
                    },
                    _ => None,
                };
                let all: Vec<_> = successors(Some(*function), curried).collect();
                let names = function.itself.into_iter().chain(all.iter().map(|function| function.parameter));
                let head = self.binding(if function.itself.is_some() { "rec" } else { "fun" }, names);
                Shape::Function(head, Node::Comp(all.last()?.body))
            }
            Value::Pair(..) => {
                let halves = |id| {
                    if let Value::Pair(first, second) = program[id] { Some((first, second)) } else { None }
                };
                let tails = successors(Some(id), |&id| Some(halves(id)?.1)).take(room);
                Shape::Tuple(tails.map(|id| Node::Value(halves(id).map_or(id, |(first, _)| first))).collect())
            }
            Value::Construct(constructor, fields) => {
                Shape::Head(self.constructor(*constructor).into(), nodes(fields, None))
            }
            Value::List(elements, Some(tail)) => Shape::Cons(nodes(elements, Some(tail))),
            Value::List(elements, None) => Shape::List(nodes(elements, None)),
        })
    }

    fn computation(&self, id: CompId, room: usize) -> Option<Shape<Node>> {
        let (program, value, comp) =
            (self.program, |&id: &ValueId| Node::Value(id), |&id: &CompId| Node::Comp(id));
        let name = |variable: &VarId| self.variable(*variable).to_owned();
        Some(match &program[id] {
            Comp::Apply(function, argument) => match (&program[*function], &program[*argument]) {
                (Value::Const(Constant::Primitive(primitive)), Value::Pair(left, right)) => {
                    Shape::Infix(value(left), primitive.spelling(), value(right))
                }
                _ => Shape::Apply(value(function), value(argument)),
            },
            Comp::Return(result) if self.is_compact => return self.value(*result, room),
            Comp::Return(result) => Shape::Head("return".into(), vec![value(result)]),
            Comp::Let { variable, bound, body } => Shape::Let(name(variable), comp(bound), comp(body)),
            Comp::Split { pair, first, second, body } => {
                Shape::Binding(format!("let ({}, {})", name(first), name(second)), value(pair), comp(body))
            }
            Comp::LetRef { variable, initial, body } => {
                Shape::Binding(self.binding("letref", [*variable]), value(initial), comp(body))
            }
            Comp::Match { tree, .. } => Shape::Naming(Vec::new(), comp(tree)),
            Comp::Bind { bindings, body } => Shape::Naming(
                bindings.iter().take(room).map(|(it, term)| (name(it), value(term))).collect(),
                comp(body),
            ),
            Comp::Case { scrutinee, arms, default, on_bool } => {
                if let Some((then, otherwise)) = self.branches(arms, *default, *on_bool) {
                    return Some(Shape::If(value(scrutinee), comp(&then), comp(&otherwise)));
                }
                let pattern = |Arm { constructor, fields, .. }: &Arm| match *constructor {
                    ConstructorId::CONS => format!("{} :: {}", name(&fields[0]), name(&fields[1])),
                    other => self.binding(self.constructor(other), fields.iter().copied().take(room)),
                };
                let arms = arms.iter().take(room).map(|arm| (pattern(arm), comp(&arm.body)));
                Shape::Case(
                    value(scrutinee),
                    Some(arms.chain(default.map(|it| ("_".into(), comp(&it)))).collect()),
                )
            }
            Comp::Absurd { scrutinee, ty } => {
                Shape::Enclosed("case (".into(), value(scrutinee), format!(" : {}) {{}}", self.type_text(ty)))
            }
            Comp::Do { operation, argument, .. } => {
                Shape::Head(format!("do {}", self.operation(*operation)), vec![value(argument)])
            }
            Comp::Handle { body, handler } => {
                let success = (self.binding("val", [handler.returned]), comp(&handler.success));
                let clauses = handler.clauses.iter().take(room).map(|it| {
                    (self.binding(self.operation(it.operation), [it.payload, it.resumption]), comp(&it.body))
                });
                Shape::Handle(comp(body), Some([success].into_iter().chain(clauses).collect()))
            }
            Comp::Deref(reference) => Shape::Deref(value(reference)),
            Comp::Assign(reference, contents) => Shape::Infix(value(reference), ":=", value(contents)),
            Comp::Try { variable, bound, body, clauses } => {
                let clause = |it: &UnlessClause| {
                    (self.binding(self.exception(it.exception), [it.payload]), comp(&it.body))
                };
                Shape::Try(
                    name(variable),
                    comp(bound),
                    comp(body),
                    Some(clauses.iter().take(room).map(clause).collect()),
                )
            }
            Comp::Raise { exception, argument } => {
                Shape::Head(format!("raise {}", self.exception(*exception)), vec![value(argument)])
            }
            Comp::Hole => Shape::word("?"),
        })
    }

    /// The two branches of a `case` that can be written as an `if`.
    pub(super) fn branches(
        &self,
        arms: &[Arm],
        default: Option<CompId>,
        on_bool: bool,
    ) -> Option<(CompId, CompId)> {
        let is_plain = |arm: &Arm| on_bool && arm.fields.iter().all(|&field| self.program[field].name == "_");
        let branch = |constructor| {
            arms.iter().find(|arm| arm.constructor == constructor).map(|arm| arm.body).or(default)
        };
        arms.iter().all(is_plain).then(|| branch(ConstructorId::INL).zip(branch(ConstructorId::INR)))?
    }
}
