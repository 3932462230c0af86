//! The terms of the small-step semantics in source syntax, with `…` for what lies too deep.

use std::ops::Range;

use lh_machine::reduce::{Form, Part, Term};
use lh_syntax::core::{Constant, ConstructorId, Program, VarId};
use unicode_width::UnicodeWidthStr;

use super::configuration::constant_text;
use super::{memo_name, reference_name};
use crate::shorten::to_columns;

/// Deeper parts are never shown, which also bounds the recursion.
pub(super) const MOST_DEPTH: usize = 63;

/// How many elements of a list or tuple count as one level.
const ELEMENTS_PER_LEVEL: usize = 4;

/// How much of a term in a context to write.
#[derive(Clone, Copy)]
pub(super) struct Detail {
    /// The depth to which the focus is written.
    pub(super) focus: usize,
    /// The number of frames around it.
    pub(super) frames: usize,
    /// The depth to which their other parts are written.
    pub(super) bodies: usize,
}

pub(super) struct Writer<'a> {
    program: &'a Program,
    text: String,
    width: usize,
    /// The columns written. Once they pass `width`, it writes and visits no more.
    used: usize,
    focus: Range<usize>,
    /// The places of the store that the text mentions, with their names, those of the focus first.
    pub(super) places: Vec<(usize, String)>,
}

impl<'a> Writer<'a> {
    pub(super) fn new(program: &'a Program, width: usize) -> Writer<'a> {
        Writer { program, text: String::new(), width, used: 0, focus: 0..0, places: Vec::new() }
    }

    pub(super) fn is_whole(&self) -> bool {
        self.used <= self.width
    }

    /// The text, and the bytes of it that are the focus.
    pub(super) fn finish(self) -> (String, Range<usize>) {
        let text = to_columns(&self.text, self.width);
        let within = |offset| if text.is_char_boundary(offset) { offset } else { text.len() };
        let end = within(self.focus.end);
        let focus = within(self.focus.start).min(end)..end;
        (text, focus)
    }

    /// `E[M]`. The `hidden` frames outside the others are only counted.
    pub(super) fn in_context(&mut self, (hidden, frames): (usize, &[Term]), focus: &Term, detail: Detail) {
        if hidden > 0 {
            self.put(&format!("…+{hidden}["));
            self.in_context((0, frames), focus, detail);
            return self.put("]");
        }
        match frames.split_first() {
            Some((frame, inner)) => {
                self.frame(frame, binds(inner.first().unwrap_or(focus)), detail.bodies, |writer| {
                    writer.in_context((0, inner), focus, detail);
                })
            }
            None => {
                let (start, outer_places) = (self.text.len(), std::mem::take(&mut self.places));
                self.term(focus, detail.focus);
                self.focus = start..self.text.len();
                outer_places.into_iter().for_each(|(place, name)| _ = self.mention(place, name));
            }
        }
    }

    pub(super) fn term(&mut self, term: &Term, depth: usize) {
        if !self.is_whole() {
            return;
        }
        if let Some(word) = self.word(term) {
            return self.put(&word);
        }
        let Some(below) = depth.checked_sub(1) else { return self.put("…") };
        let (program, parts) = (self.program, term.parts());
        match term.form() {
            Form::Let | Form::Try(_) | Form::Handle(_) | Form::Store(_) => {
                let is_bracketed = below > 0 && binds(term.part(0));
                self.frame(term, is_bracketed, below, |writer| writer.term(term.part(0), below));
            }
            Form::Fun | Form::Rec => {
                self.clause(if parts[0].binders().len() == 1 { "fun" } else { "rec" }, &parts[0], below)
            }
            Form::Pair | Form::Construct(ConstructorId::CONS) => self.sequence(term, depth),
            Form::Construct(constructor) => self.applied(&program[*constructor].name, parts, below),
            Form::Apply => match (term.part(0).form(), term.part(1)) {
                (Form::Constant(Constant::Primitive(primitive)), pair) if *pair.form() == Form::Pair => {
                    self.atom(pair.part(0), below);
                    self.applied(&format!(" {}", primitive.spelling()), &pair.parts()[1..], below);
                }
                _ => {
                    self.atom(term.part(0), depth);
                    self.applied("", &parts[1..], depth);
                }
            },
            Form::Split => {
                let pattern = self.names(parts[1].binders(), ", ");
                self.binding(&format!("let ({pattern}) = "), term, depth);
            }
            Form::LetRef => {
                self.binding(&format!("letref {} = ", self.names(parts[1].binders(), "")), term, depth)
            }
            Form::Case(constructors) => self.case(term, constructors, depth),
            Form::Bind => self.naming(parts, depth),
            Form::Return => self.applied("return", parts, depth),
            Form::Do(operation) => self.applied(&format!("do {}", program[*operation].name), parts, depth),
            Form::Raise(exception) => {
                self.applied(&format!("raise {}", program[*exception].name), parts, depth)
            }
            Form::Deref => {
                self.put("!");
                self.atom(term.part(0), depth);
            }
            Form::Assign => {
                self.atom(term.part(0), depth);
                self.applied(" :=", &parts[1..], depth);
            }
            _ => self.put("…"),
        }
    }

    fn put(&mut self, piece: &str) {
        if self.is_whole() {
            self.used += piece.width();
            self.text.push_str(piece);
        }
    }

    fn names(&self, variables: &[VarId], separator: &str) -> String {
        let names = variables.iter().take(self.width).map(|&variable| self.program[variable].name.as_str());
        names.collect::<Vec<_>>().join(separator)
    }

    /// The text of a term that is one word.
    fn word(&mut self, term: &Term) -> Option<String> {
        Some(match term.form() {
            Form::Variable(variable) => self.program[*variable].name.to_string(),
            Form::Definition(definition) => self.program[*definition].name.to_string(),
            Form::Nat(number) if number.bits() > (3 * self.width as u64).max(128) => {
                format!("<number of {} bits>", number.bits())
            }
            Form::Nat(number) => number.to_string(),
            Form::Unit => "()".into(),
            Form::Hole => "?".into(),
            Form::Constant(constant) => constant_text(*constant),
            Form::Construct(ConstructorId::NIL) => "[]".into(),
            Form::Construct(side) if is_boolean(term) => (*side == ConstructorId::INL).to_string(),
            Form::Construct(constructor) if term.parts().is_empty() => {
                self.program[*constructor].name.to_string()
            }
            Form::Location(place) => self.mention(*place, reference_name(*place)),
            Form::Memoised(place) => self.mention(*place, memo_name(*place)),
            _ => return None,
        })
    }

    fn mention(&mut self, place: usize, name: String) -> String {
        if self.places.iter().all(|(other, _)| *other != place) {
            self.places.push((place, name.clone()));
        }
        name
    }

    fn atom(&mut self, term: &Term, depth: usize) {
        let is_compound = match term.form() {
            Form::Construct(ConstructorId::CONS) => is_open_list(term, depth),
            Form::Construct(_) => !term.parts().is_empty() && !is_boolean(term),
            form => matches!(form, Form::Fun | Form::Rec),
        };
        self.bracketed(is_compound && depth > 0, |writer| writer.term(term, depth));
    }

    fn bracketed(&mut self, is_needed: bool, inside: impl FnOnce(&mut Self)) {
        self.put(if is_needed { "(" } else { "" });
        inside(self);
        self.put(if is_needed { ")" } else { "" });
    }

    fn applied(&mut self, head: &str, arguments: &[Part], depth: usize) {
        self.put(head);
        for argument in arguments.iter().take(self.width) {
            self.put(" ");
            self.atom(argument.term(), depth);
        }
    }

    /// A tuple or a list.
    fn sequence(&mut self, term: &Term, depth: usize) {
        let is_open = is_open_list(term, depth);
        let (open, separator, close) = match term.form() {
            Form::Pair => ("(", ", ", ")"),
            _ if is_open => ("", " :: ", ""),
            _ => ("[", ", ", "]"),
        };
        let mut rest = term;
        for (index, link) in links(term, depth).enumerate() {
            self.put(if index == 0 { open } else { separator });
            if is_open {
                self.atom(link.part(0), depth - 1)
            } else {
                self.term(link.part(0), depth - 1)
            }
            rest = link.part(1);
        }
        if *rest.form() != Form::Construct(ConstructorId::NIL) || *term.form() == Form::Pair {
            self.put(separator);
            self.term(rest, if rest.form() == term.form() { 0 } else { depth - 1 });
        }
        self.put(close);
    }

    /// `head V in N`
    fn binding(&mut self, head: &str, term: &Term, depth: usize) {
        self.put(head);
        self.term(term.part(0), depth);
        self.put(" in ");
        self.term(term.part(1), depth - 1);
    }

    /// `head x… -> M`
    fn clause(&mut self, head: &str, part: &Part, depth: usize) {
        let pattern = match part.binders() {
            [] => head.into(),
            binders if head == "::" => self.names(binders, " :: "),
            binders => format!("{head} {}", self.names(binders, " ")),
        };
        self.put(&format!("{pattern} -> "));
        self.term(part.term(), depth);
    }

    fn clauses<'h>(&mut self, heads: impl Iterator<Item = &'h str>, parts: &[Part], depth: usize) {
        if depth == 0 {
            return self.put(" {…}");
        }
        self.put(" {");
        for (index, (head, part)) in heads.zip(parts).take(self.width).enumerate() {
            self.put(if index == 0 { " " } else { " | " });
            self.clause(head, part, depth - 1);
        }
        self.put(" }");
    }

    fn case(&mut self, term: &Term, constructors: &[ConstructorId], depth: usize) {
        let (program, (subject, arms)) = (self.program, term.parts().split_at(1));
        let binds_nothing = |arm: &Part| arm.binders().iter().all(|&variable| program[variable].name == "_");
        if constructors == [ConstructorId::INL, ConstructorId::INR] && arms.iter().all(binds_nothing) {
            self.applied("if", subject, depth);
            for (keyword, arm) in [" then ", " else "].into_iter().zip(arms) {
                self.put(keyword);
                self.term(arm.term(), depth - 1);
            }
            return;
        }
        self.applied("case", subject, depth);
        let heads =
            constructors.iter().map(|&id| if id == ConstructorId::CONS { "::" } else { &program[id].name });
        self.clauses(heads.chain(["_"]), arms, depth);
    }

    /// `case V { x -> M }`, once for each variable.
    fn naming(&mut self, parts: &[Part], depth: usize) {
        let Some((body, values)) = parts.split_last() else { return };
        for (&variable, value) in body.binders().iter().zip(values).take(self.width) {
            self.applied("case", std::slice::from_ref(value), depth - 1);
            self.put(&format!(" {{ {} -> ", self.program[variable].name));
        }
        self.term(body.term(), depth - 1);
        self.put(&" }".repeat(values.len().min(self.width)));
    }

    /// A `let`, `try`, `handle` or memo cell, whose first part `hole` writes.
    fn frame(&mut self, frame: &Term, is_bracketed: bool, depth: usize, hole: impl FnOnce(&mut Self)) {
        let (program, parts) = (self.program, frame.parts());
        let head = match frame.form() {
            Form::Handle(_) => "handle ".into(),
            Form::Store(place) => format!("store {} ", self.mention(*place, memo_name(*place))),
            form => format!(
                "{} {} <- ",
                if *form == Form::Let { "let" } else { "try" },
                self.names(parts[1].binders(), "")
            ),
        };
        self.put(&head);
        self.bracketed(is_bracketed || matches!(frame.form(), Form::Store(_)), hole);
        if let Form::Let | Form::Try(_) = frame.form() {
            self.put(" in ");
            self.term(frame.part(1), depth);
        }
        match frame.form() {
            Form::Handle(operations) => {
                self.put(" with");
                let heads = operations.iter().map(|&operation| program[operation].name.as_str());
                self.clauses(["val"].into_iter().chain(heads), &parts[1..], depth);
            }
            Form::Try(exceptions) => {
                self.put(" unless");
                self.clauses(
                    exceptions.iter().map(|&exception| program[exception].name.as_str()),
                    &parts[2..],
                    depth,
                );
            }
            _ => {}
        }
    }
}

/// Whether it has an `in`, which is easily taken for that of a frame around it.
fn binds(term: &Term) -> bool {
    matches!(term.form(), Form::Let | Form::Try(_) | Form::Split | Form::LetRef)
}

fn is_boolean(term: &Term) -> bool {
    matches!(term.form(), Form::Construct(ConstructorId::INL | ConstructorId::INR))
        && *term.part(0).form() == Form::Unit
}

/// The pairs of a tuple or the cells of a list, as many as are written at this depth.
fn links(term: &Term, depth: usize) -> impl Iterator<Item = &Term> {
    let all = std::iter::successors(Some(term), |link| {
        Some(link.part(1)).filter(|next| next.form() == term.form())
    });
    all.take(depth * ELEMENTS_PER_LEVEL)
}

/// Whether it is a list that ends in a variable.
fn is_open_list(term: &Term, depth: usize) -> bool {
    let ends_in_variable = |last: &Term| matches!(last.part(1).form(), Form::Variable(_));
    *term.form() != Form::Pair && links(term, depth).last().is_some_and(ends_in_variable)
}
