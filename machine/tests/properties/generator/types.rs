//! The types of generated terms, and the signatures in `prelude.lh`.

use std::fmt;
use std::rc::Rc;

use Ty::*;

use super::Generator;

#[derive(Clone, PartialEq)]
pub(super) enum Ty {
    Nat,
    Unit,
    Shape,
    Stream,
    Empty,
    List(Rc<Ty>),
    Tree(Rc<Ty>),
    Ref(Rc<Ty>),
    Pair(Rc<Ty>, Rc<Ty>),
    Sum(Rc<Ty>, Rc<Ty>),
    Function(Rc<Ty>, Rc<Ty>),
}

pub(super) fn boolean() -> Ty {
    Sum(Unit.into(), Unit.into())
}

pub(super) fn pair(first: &Ty, second: &Ty) -> Ty {
    Pair(first.clone().into(), second.clone().into())
}

pub(super) fn list(element: &Ty) -> Ty {
    List(element.clone().into())
}

pub(super) fn arrow(parameter: &Ty, result: &Ty) -> Ty {
    Function(parameter.clone().into(), result.clone().into())
}

pub(super) fn curried(parameters: &[Ty], result: &Ty) -> Ty {
    parameters.iter().rfold(result.clone(), |result, parameter| arrow(parameter, &result))
}

pub(super) const OPERATIONS: [&str; 6] = ["Branch", "Ask", "Put", "Add", "Wrap", "Fail"];
pub(super) const EXCEPTIONS: [&str; 3] = ["Stop", "Other", "Both"];

/// What an operation or exception takes.
pub(super) fn payload(name: &str) -> Ty {
    match name {
        "Put" | "Stop" => Nat,
        "Add" => pair(&Nat, &Nat),
        "Wrap" => arrow(&Nat, &Nat),
        "Both" => pair(&Nat, &boolean()),
        _ => Unit,
    }
}

/// What an operation gives.
pub(super) fn reply(operation: &str) -> Ty {
    match operation {
        "Branch" => boolean(),
        "Put" => Unit,
        "Wrap" => arrow(&Nat, &Nat),
        "Fail" => Empty,
        _ => Nat,
    }
}

impl Ty {
    /// Each with its fields, the one that does not recur first.
    pub(super) fn constructors(&self) -> Vec<(&'static str, Vec<Ty>)> {
        match self {
            _ if *self == boolean() => vec![("true", vec![]), ("false", vec![])],
            Sum(left, right) => vec![("inl", vec![Ty::clone(left)]), ("inr", vec![Ty::clone(right)])],
            List(element) => vec![("[]", vec![]), ("::", vec![Ty::clone(element), self.clone()])],
            Tree(label) => {
                vec![("Leaf", vec![]), ("Node", vec![self.clone(), Ty::clone(label), self.clone()])]
            }
            Stream => vec![("Done", vec![]), ("More", vec![Nat, arrow(&Unit, &Stream)])],
            Shape => vec![
                ("Dot", vec![]),
                ("Line", vec![Nat]),
                ("Box", vec![Nat, Nat]),
                ("Flag", vec![boolean(), Shape]),
            ],
            _ => Vec::new(),
        }
    }

    /// How many arguments turn it into `result`.
    pub(super) fn arguments_to(&self, result: &Ty) -> Option<usize> {
        match self {
            _ if self == result => Some(0),
            Function(_, rest) => Some(1 + rest.arguments_to(result)?),
            _ => None,
        }
    }
}

/// A constructor with its fields, as an expression or a pattern.
pub(super) fn constructed(constructor: &str, fields: &[String]) -> String {
    match fields {
        [] => constructor.into(),
        [head, tail] if constructor == "::" => format!("({head} :: {tail})"),
        _ => format!("({constructor} {})", fields.join(" ")),
    }
}

impl fmt::Display for Ty {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            _ if *self == boolean() => write!(formatter, "Bool"),
            Nat => write!(formatter, "Nat"),
            Unit => write!(formatter, "Unit"),
            Shape => write!(formatter, "Shape"),
            Stream => write!(formatter, "Stream"),
            Empty => write!(formatter, "Empty"),
            List(element) => write!(formatter, "(List {element})"),
            Tree(label) => write!(formatter, "(Tree {label})"),
            Ref(contents) => write!(formatter, "(Ref {contents})"),
            Pair(first, second) => write!(formatter, "({first} * {second})"),
            Sum(left, right) => write!(formatter, "({left} + {right})"),
            Function(parameter, result) => write!(formatter, "({parameter} -> {result})"),
        }
    }
}

impl Generator {
    /// Mostly a simple type, so that the variables in scope fit where a term is wanted.
    pub(super) fn ty(&mut self) -> Ty {
        self.ty_within(2)
    }

    fn ty_within(&mut self, depth: u32) -> Ty {
        let choice = self.rng.u32(..if depth == 0 { 12 } else { 24 });
        let has_state = self.features.state;
        let mut part = || Rc::new(self.ty_within(depth - 1));
        match choice {
            0..8 => Nat,
            8..11 => boolean(),
            11 => Unit,
            12 => Shape,
            13 => Tree(part()),
            14 => Sum(part(), part()),
            15 | 16 => List(part()),
            17..20 => Pair(part(), part()),
            20 if has_state => Ref(part()),
            _ => Function(part(), part()),
        }
    }
}
