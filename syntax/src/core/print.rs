//! The printer of fine-grain terms, for core programs and for the terms of the small-step semantics alike.
//!
//! A term only tells its [`Shape`], and is asked only if the text gets that far. This module serves lh's own tools,
//! and is no part of the crate's API.

#![allow(missing_docs, reason = "each shape shows its syntax")]

use std::ops::Range;

use crate::text::deeper;

/// Deeper nesting is not indented further, so that the text stays linear in the term.
const MAX_INDENT: usize = 40;

/// A way to look at terms.
pub trait Terms {
    type Term: Copy;

    /// The outermost construct, or nothing if it cannot fit. More than `room` parts would not be shown.
    fn shape(&mut self, term: Self::Term, room: usize) -> Option<Shape<Self::Term>>;
}

/// `{ head -> M | … }`, or `{…}` if they are left out.
pub type Clauses<T> = Option<Vec<(String, T)>>;

pub enum Shape<T> {
    /// `head V…`, which without operands is one word.
    Head(String, Vec<T>),
    /// `V W`
    Apply(T, T),
    /// `V operator W`
    Infix(T, &'static str, T),
    /// `!V`
    Deref(T),
    /// `(V, …)`
    Tuple(Vec<T>),
    /// `[V, …]`
    List(Vec<T>),
    /// `V :: … :: W`
    Cons(Vec<T>),
    /// `head -> M`
    Function(String, T),
    /// `head = V in N`
    Binding(String, T, T),
    /// `let x <- M in N`
    Let(String, T, T),
    /// `try x <- M in N unless {…}`
    Try(String, T, T, Clauses<T>),
    /// `handle M with {…}`
    Handle(T, Clauses<T>),
    /// `case V {…}`
    Case(T, Clauses<T>),
    /// `if V then M else N`
    If(T, T, T),
    /// `case V { x -> M }`, once for each variable.
    Naming(Vec<(String, T)>, T),
    /// `V && W && …`, one operand a line.
    Chain(&'static str, Vec<T>),
    /// A term between two texts.
    Enclosed(String, T, String),
    /// A term whose place in the text is wanted.
    Focus(T),
}

impl<T> Shape<T> {
    pub fn word(word: impl ToString) -> Shape<T> {
        Shape::Head(word.to_string(), Vec::new())
    }

    pub fn bracketed(term: T) -> Shape<T> {
        Shape::Enclosed("(".into(), term, ")".into())
    }
}

/// A term on one line.
pub struct Line {
    /// It ends in `…` if it is not whole.
    pub text: String,
    pub is_whole: bool,
    /// The bytes of the [`Shape::Focus`]. An end that was not reached is `usize::MAX`.
    pub focus: Range<usize>,
}

/// Writes at most `room` characters of a term.
pub fn on_one_line<T: Terms>(terms: &mut T, term: T::Term, room: usize) -> Line {
    let mut printer = Printer::new(terms, room, Layout::OneLine);
    let is_whole = printer.term(term).is_ok();
    printer.text.extend((!is_whole).then_some('…'));
    Line { text: printer.text, is_whole, focus: printer.focus }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    OneLine,
    Indented,
    /// On many lines, all with the same indentation.
    Flat,
}

/// The text has reached its limit.
pub(super) struct Full;

pub(super) type Written = Result<(), Full>;

pub(super) struct Printer<'a, T> {
    pub(super) terms: &'a mut T,
    pub(super) text: String,
    /// The characters that may still be written.
    room: usize,
    layout: Layout,
    indent: usize,
    focus: Range<usize>,
}

impl<'a, T: Terms> Printer<'a, T> {
    pub(super) fn new(terms: &'a mut T, room: usize, layout: Layout) -> Self {
        Printer { terms, text: String::new(), room, layout, indent: 0, focus: usize::MAX..usize::MAX }
    }

    pub(super) fn put(&mut self, piece: &str) -> Written {
        for character in piece.chars() {
            self.room = self.room.checked_sub(1).ok_or(Full)?;
            self.text.push(character);
        }
        Ok(())
    }

    pub(super) fn line(&mut self) -> Written {
        match self.layout {
            Layout::OneLine => self.put(" "),
            Layout::Indented => self.put(&format!("\n{:1$}", "", 2 * self.indent.min(MAX_INDENT))),
            Layout::Flat => self.put("\n  "),
        }
    }

    pub(super) fn indented(&mut self, inside: impl FnOnce(&mut Self) -> Written) -> Written {
        self.indent += 1;
        inside(self)?;
        self.indent -= 1;
        Ok(())
    }

    pub(super) fn term(&mut self, term: T::Term) -> Written {
        let shape = self.shape(term)?;
        self.write(shape)
    }

    /// A computation after a keyword or arrow: on the same line if it is short, or else indented below.
    pub(super) fn block(&mut self, term: T::Term) -> Written {
        self.closed_by(term, "")
    }

    /// A block, and the keyword that closes it.
    fn closed_by(&mut self, term: T::Term, keyword: &str) -> Written {
        use Shape::*;
        let shape = self.shape(term)?;
        let is_short = matches!(
            shape,
            Head(..) | Apply(..) | Infix(..) | Deref(_) | Tuple(_) | List(_) | Cons(_) | Function(..)
        );
        match is_short {
            true => self.put(" ").and_then(|()| self.write(shape))?,
            false => self.indented(|printer| printer.line().and_then(|()| printer.write(shape)))?,
        }
        if !keyword.is_empty() {
            if is_short { self.put(" ") } else { self.line() }?;
        }
        self.put(keyword)
    }

    fn shape(&mut self, term: T::Term) -> Result<Shape<T::Term>, Full> {
        self.terms.shape(term, self.room.saturating_add(1)).ok_or(Full)
    }

    fn atom(&mut self, term: T::Term) -> Written {
        let shape = self.shape(term)?;
        let is_compound = match &shape {
            Shape::Head(_, operands) => !operands.is_empty(),
            shape => matches!(shape, Shape::Function(..) | Shape::Cons(_)),
        };
        self.put(if is_compound { "(" } else { "" })?;
        self.write(shape)?;
        self.put(if is_compound { ")" } else { "" })
    }

    fn applied(&mut self, head: &str, operands: &[T::Term]) -> Written {
        self.put(head)?;
        operands.iter().try_for_each(|&operand| self.put(" ").and_then(|()| self.atom(operand)))
    }

    fn separated(
        &mut self,
        parts: Vec<T::Term>,
        [open, between, close]: [&str; 3],
        each: fn(&mut Self, T::Term) -> Written,
    ) -> Written {
        self.put(open)?;
        for (index, part) in parts.into_iter().enumerate() {
            self.put(if index == 0 { "" } else { between })?;
            each(self, part)?;
        }
        self.put(close)
    }

    fn clause(&mut self, head: &str, body: T::Term) -> Written {
        self.put(head)?;
        self.put(" ->")?;
        self.block(body)
    }

    fn clauses(&mut self, clauses: Clauses<T::Term>) -> Written {
        let Some(clauses) = clauses else { return self.put(" {…}") };
        self.put(" {")?;
        self.indented(|printer| {
            clauses.iter().enumerate().try_for_each(|(index, (head, body))| {
                printer.line()?;
                printer.put(if index == 0 && printer.layout == Layout::OneLine { "" } else { "| " })?;
                printer.indented(|printer| printer.clause(head, *body))
            })
        })?;
        self.line()?;
        self.put("}")
    }

    /// A chain of bindings takes a loop, and no stack.
    fn write(&mut self, mut shape: Shape<T::Term>) -> Written {
        loop {
            let body = match shape {
                Shape::Let(name, bound, body) => {
                    self.put(&format!("let {name} <-"))?;
                    deeper(|| self.closed_by(bound, "in"))?;
                    body
                }
                Shape::Binding(head, value, body) => {
                    self.put(&format!("{head} = "))?;
                    deeper(|| self.term(value))?;
                    self.put(" in")?;
                    body
                }
                _ => return deeper(|| self.without_body(shape)),
            };
            self.line()?;
            shape = self.shape(body)?;
        }
    }

    fn without_body(&mut self, shape: Shape<T::Term>) -> Written {
        match shape {
            Shape::Head(head, operands) => self.applied(&head, &operands),
            Shape::Apply(function, argument) => {
                self.atom(function).and_then(|()| self.applied("", &[argument]))
            }
            Shape::Infix(left, operator, right) => {
                self.atom(left).and_then(|()| self.applied(&format!(" {operator}"), &[right]))
            }
            Shape::Deref(reference) => self.put("!").and_then(|()| self.atom(reference)),
            Shape::Tuple(parts) => self.separated(parts, ["(", ", ", ")"], Self::term),
            Shape::List(parts) => self.separated(parts, ["[", ", ", "]"], Self::term),
            Shape::Cons(parts) => self.separated(parts, ["", " :: ", ""], Self::atom),
            Shape::Chain(operator, parts) => {
                self.separated(parts, ["", &format!(" {operator}\n  "), ""], Self::atom)
            }
            Shape::Function(head, body) => self.clause(&head, body),
            Shape::Try(name, bound, body, clauses) => {
                self.put(&format!("try {name} <-"))?;
                self.closed_by(bound, "in")?;
                self.closed_by(body, "unless")?;
                self.clauses(clauses)
            }
            Shape::Handle(body, clauses) => {
                self.put("handle")?;
                self.closed_by(body, "with")?;
                self.clauses(clauses)
            }
            Shape::Case(scrutinee, arms) => {
                self.applied("case", &[scrutinee]).and_then(|()| self.clauses(arms))
            }
            Shape::If(condition, then, otherwise) => {
                self.applied("if", &[condition])?;
                self.put(" then")?;
                self.closed_by(then, "else")?;
                self.block(otherwise)
            }
            Shape::Naming(bindings, body) if bindings.is_empty() => self.term(body),
            Shape::Naming(bindings, body) => {
                for (index, (name, value)) in bindings.iter().enumerate() {
                    self.applied(if index == 0 { "case" } else { " case" }, &[*value])?;
                    self.put(&format!(" {{ {name} ->"))?;
                }
                self.block(body)?;
                self.put(&" }".repeat(bindings.len()))
            }
            Shape::Enclosed(open, term, close) => self.separated(vec![term], [&open, "", &close], Self::term),
            Shape::Focus(term) => {
                self.focus.start = self.text.len();
                self.term(term).map(|()| self.focus.end = self.text.len())
            }
            Shape::Let(..) | Shape::Binding(..) => self.write(shape),
        }
    }
}
