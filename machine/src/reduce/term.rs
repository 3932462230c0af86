//! Terms as trees with binders, and substitution.

use lh_syntax::core::{CompId, Constant, ConstructorId, DefId, ExceptionId, OperationId, VarId};
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::deeper;
use crate::reference::Shared;

/// A value or a computation: a [`Form`] with its [`Part`]s. A clone is cheap.
#[derive(Clone)]
pub struct Term(Shared<Node>);

struct Node {
    form: Form,
    parts: Box<[Part]>,
    /// The computation of the program that it descends from. For a function, that is its body.
    origin: Option<CompId>,
    /// The level of its outermost free variable. With it a substitution skips what it cannot change.
    outermost: Level,
}

/// The number of variables that are bound outside a binder.
pub(super) type Level = u32;

const CLOSED: Level = Level::MAX;

/// The outermost construct of a [`Term`]. Its parts are the capitals, from left to right.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// `x`
    Variable(VarId),
    /// The name of a function that is a `def`. It stands for that function until it is applied.
    Definition(DefId),
    /// `k`
    Nat(BigUint),
    /// `()`
    Unit,
    /// `c`
    Constant(Constant),
    /// `fun x -> M`
    Fun,
    /// `rec f x -> M`. That of a recursive `def` binds only `x`.
    Rec,
    /// `(V, W)`
    Pair,
    /// `C V…`
    Construct(ConstructorId),
    /// A reference to this place of the store.
    Location(usize),
    /// What `memoise V` gives, with the place of its cell.
    Memoised(usize),
    /// `V W`
    Apply,
    /// `let (x, y) = V in N`
    Split,
    /// `case V { C x… -> M | … }`, with an arm for each of these and perhaps one more for the rest.
    Case(Box<[ConstructorId]>),
    /// `case V… { x… -> M }`, which only names values. It gives way to `M` without a reduction.
    Bind,
    /// `return V`
    Return,
    /// `let x <- M in N`
    Let,
    /// `do Op V`
    Do(OperationId),
    /// `handle M with { val x -> N | Op p r -> N | … }`, with a clause for each of these.
    Handle(Box<[OperationId]>),
    /// `letref x = V in N`
    LetRef,
    /// `!V`
    Deref,
    /// `V := W`
    Assign,
    /// Runs `M`, and keeps its result in the memo cell at this place.
    Store(usize),
    /// `try x <- M in N unless { E p -> N | … }`, with a clause for each of these.
    Try(Box<[ExceptionId]>),
    /// `raise E V`
    Raise(ExceptionId),
    /// `?`
    Hole,
}

/// A subterm, with the variables that are bound in it.
#[derive(Clone)]
pub struct Part {
    binders: Box<[VarId]>,
    /// That of the first binder.
    level: Level,
    term: Term,
}

impl Term {
    /// Its outermost construct.
    pub fn form(&self) -> &Form {
        &self.0.form
    }

    /// Its immediate subterms.
    pub fn parts(&self) -> &[Part] {
        &self.0.parts
    }

    /// The term of one of its parts.
    pub fn part(&self, index: usize) -> &Term {
        &self.0.parts[index].term
    }

    pub(super) fn origin(&self) -> CompId {
        self.0.origin.expect("whatever can fail comes from the program")
    }

    pub(super) fn source(&self) -> Option<CompId> {
        self.0.origin
    }

    pub(super) fn new(form: Form, parts: Vec<Part>, origin: Option<CompId>) -> Term {
        let outermost = parts.iter().map(Part::outermost).min().unwrap_or(CLOSED);
        let digits = if let Form::Nat(number) = &form { number.bits() as usize / 8 } else { 0 };
        let bytes = digits + size_of_val(&*parts);
        Term(Shared::new(Node { form, parts: parts.into(), origin, outermost }, bytes))
    }

    /// A term that binds nothing and cannot fail.
    pub(super) fn of(form: Form, parts: impl IntoIterator<Item = Term>) -> Term {
        Term::new(form, parts.into_iter().map(Part::from).collect(), None)
    }

    pub(super) fn variable(name: VarId, level: Level) -> Term {
        let node = Node { form: Form::Variable(name), parts: [].into(), origin: None, outermost: level };
        Term(Shared::new(node, 0))
    }

    pub(super) fn boolean(truth: bool) -> Term {
        let side = if truth { ConstructorId::INL } else { ConstructorId::INR };
        Term::of(Form::Construct(side), [Term::of(Form::Unit, [])])
    }

    /// `E[M]`, for the frames of `E` from the outside in. The hole of a frame is its first part.
    pub(super) fn plug(frames: &[Term], inner: Term) -> Term {
        frames.iter().rfold(inner, |inner, frame| {
            let parts = std::iter::once(inner.into()).chain(frame.parts()[1..].iter().cloned());
            Term::new(frame.form().clone(), parts.collect(), frame.0.origin)
        })
    }
}

impl Part {
    /// The variables that are bound in it.
    pub fn binders(&self) -> &[VarId] {
        &self.binders
    }

    /// The subterm.
    pub fn term(&self) -> &Term {
        &self.term
    }

    pub(super) fn new(binders: &[VarId], level: Level, term: Term) -> Part {
        Part { binders: binders.into(), level, term }
    }

    fn outermost(&self) -> Level {
        Some(self.term.0.outermost).filter(|&level| level < self.level).unwrap_or(CLOSED)
    }

    /// `M[V…/x…]`. The part and the values are closed, so no variable can be captured.
    pub(super) fn substitute(&self, values: &[Term]) -> Term {
        Substitution { first: self.level, values, shared_arms: FxHashMap::default() }.term(&self.term)
    }
}

impl From<Term> for Part {
    fn from(term: Term) -> Part {
        Part::new(&[], CLOSED, term)
    }
}

/// Values for the variables of consecutive levels.
struct Substitution<'a> {
    first: Level,
    values: &'a [Term],
    /// An arm that a match reaches in several ways is copied once, or nested matches would explode.
    shared_arms: FxHashMap<*const Node, Term>,
}

impl Substitution<'_> {
    fn value_at(&self, level: Level) -> Option<&Term> {
        self.values.get(level.checked_sub(self.first)? as usize)
    }

    fn term(&mut self, term: &Term) -> Term {
        match (self.value_at(term.0.outermost), term.form()) {
            (None, _) => term.clone(),
            (Some(value), Form::Variable(_)) => value.clone(),
            (Some(_), form) => {
                let parts = term.parts().iter().map(|part| deeper(|| self.part(part, *form == Form::Bind)));
                Term::new(form.clone(), parts.collect(), term.0.origin)
            }
        }
    }

    fn part(&mut self, part: &Part, may_be_shared: bool) -> Part {
        if self.value_at(part.outermost()).is_none() {
            return part.clone();
        }
        let address = std::ptr::from_ref::<Node>(&part.term.0);
        let term = self.shared_arms.get(&address).cloned().unwrap_or_else(|| self.term(&part.term));
        if may_be_shared {
            self.shared_arms.insert(address, term.clone());
        }
        Part::new(&part.binders, part.level, term)
    }
}
