//! The terms of the small-step semantics as the printer sees them, with `…` for what lies too deep.

use std::ops::Range;

use lh_machine::reduce::{Form, Part, Term};
use lh_syntax::core::print::{Clauses, Shape, Terms, on_one_line};
use lh_syntax::core::{Constant, ConstructorId, Program, VarId};
use unicode_width::UnicodeWidthStr;

use super::state::{memo_name, reference_name};
use crate::shorten::to_columns;

/// Deeper parts are never shown.
pub(super) const MOST_DEPTH: usize = 63;

/// How many elements of a list or tuple count as one level.
const ELEMENTS_PER_LEVEL: usize = 4;

/// `E[M]`, and how much of it to write.
#[derive(Clone, Copy)]
pub(super) struct InContext<'a> {
    pub(super) program: &'a Program,
    /// The frames outside `frames`, which are only counted.
    pub(super) hidden: usize,
    pub(super) frames: &'a [Term],
    pub(super) focus: &'a Term,
    pub(super) focus_depth: usize,
    /// The depth to which the other parts of the frames are written.
    pub(super) body_depth: usize,
}

pub(super) struct Written {
    pub(super) text: String,
    pub(super) is_whole: bool,
    /// The bytes of the text that are the focus.
    pub(super) focus: Range<usize>,
    /// The places of the store that the text mentions, with their names, those of the focus first.
    pub(super) places: Vec<(usize, String)>,
}

impl InContext<'_> {
    pub(super) fn write(self, width: usize) -> Written {
        let mut shapes = Shapes { whole: self, width, places: Default::default() };
        let line = on_one_line(&mut shapes, Node::Whole, width);
        let text = to_columns(&line.text, width);
        let within = |offset| if text.is_char_boundary(offset) { offset } else { text.len() };
        let focus = within(line.focus.start).min(within(line.focus.end))..within(line.focus.end);
        let [outside, mut places] = shapes.places;
        outside.into_iter().for_each(|place| add(&mut places, place));
        Written { is_whole: line.is_whole && line.text.width() <= width, text, focus, places }
    }
}

#[derive(Clone, Copy)]
enum Node<'a> {
    Whole,
    /// The frame with this index with all that is inside it, or after the last one the focus.
    Context {
        index: usize,
        is_bracketed: bool,
    },
    Term {
        term: &'a Term,
        depth: usize,
        is_in_focus: bool,
        is_bracketed: bool,
    },
}

struct Shapes<'a> {
    whole: InContext<'a>,
    width: usize,
    /// Those outside the focus, and those in it.
    places: [Vec<(usize, String)>; 2],
}

impl<'a> Terms for Shapes<'a> {
    type Term = Node<'a>;

    fn shape(&mut self, node: Node<'a>, _: usize) -> Option<Shape<Node<'a>>> {
        let InContext { hidden, frames, focus, focus_depth, body_depth, .. } = self.whole;
        let context = |index| Node::Context { index, is_bracketed: false };
        Some(match node {
            Node::Whole if hidden == 0 => return self.shape(context(0), 0),
            Node::Whole => Shape::Enclosed(format!("…+{hidden}["), context(0), "]".into()),
            Node::Context { index, is_bracketed: true } => Shape::bracketed(context(index)),
            Node::Context { index, .. } if index == frames.len() => {
                Shape::Focus(at(focus, focus_depth, true))
            }
            Node::Context { index, .. } => {
                let needs_brackets = binds(frames.get(index + 1).unwrap_or(focus));
                let is_bracketed = needs_brackets && !matches!(frames[index].form(), Form::Store(_));
                self.frame(
                    &frames[index],
                    Node::Context { index: index + 1, is_bracketed },
                    body_depth,
                    false,
                )
            }
            Node::Term { term, depth, is_in_focus, is_bracketed: true } => {
                Shape::bracketed(at(term, depth, is_in_focus))
            }
            Node::Term { term, depth, is_in_focus, .. } => match self.word(term, is_in_focus) {
                Some(word) => Shape::word(word),
                None if depth == 0 => Shape::word("…"),
                None => self.compound(term, depth, is_in_focus),
            },
        })
    }
}

impl<'a> Shapes<'a> {
    /// The text of a term that is one word.
    fn word(&mut self, term: &Term, is_in_focus: bool) -> Option<String> {
        let program = self.whole.program;
        Some(match term.form() {
            Form::Variable(variable) => program[*variable].name.to_string(),
            Form::Definition(definition) => program[*definition].name.to_string(),
            Form::Nat(number) if number.bits() > (3 * self.width as u64).max(128) => {
                format!("<number of {} bits>", number.bits())
            }
            Form::Nat(number) => number.to_string(),
            Form::Unit => "()".into(),
            Form::Hole => "?".into(),
            Form::Constant(constant) => constant.to_string(),
            Form::Construct(side @ (ConstructorId::INL | ConstructorId::INR))
                if *term.part(0).form() == Form::Unit =>
            {
                (*side == ConstructorId::INL).to_string()
            }
            Form::Construct(constructor) if term.parts().is_empty() => program[*constructor].name.to_string(),
            Form::Location(place) => self.mention(*place, reference_name(*place), is_in_focus),
            Form::Memoised(place) => self.mention(*place, memo_name(*place), is_in_focus),
            _ => return None,
        })
    }

    fn compound(&mut self, term: &'a Term, depth: usize, is_in_focus: bool) -> Shape<Node<'a>> {
        let (program, parts) = (self.whole.program, term.parts());
        let (level, below) = (|term| at(term, depth, is_in_focus), |term| at(term, depth - 1, is_in_focus));
        let head = |head: String| Shape::Head(head, vec![level(term.part(0))]);
        let binding = |head| Shape::Binding(head, level(term.part(0)), below(term.part(1)));
        match term.form() {
            form @ (Form::Let | Form::Try(_) | Form::Handle(_) | Form::Store(_)) => {
                let is_bracketed = depth > 1 && binds(term.part(0)) && !matches!(form, Form::Store(_));
                let hole = Node::Term { term: term.part(0), depth: depth - 1, is_in_focus, is_bracketed };
                self.frame(term, hole, depth - 1, is_in_focus)
            }
            Form::Fun | Form::Rec => {
                let keyword = if parts[0].binders().len() == 1 { "fun" } else { "rec" };
                Shape::Function(self.pattern(keyword, &parts[0]), below(term.part(0)))
            }
            form @ (Form::Pair | Form::Construct(ConstructorId::CONS)) => {
                let links: Vec<_> = links(term, depth).collect();
                let (mut all, rest) = (
                    Vec::from_iter(links.iter().map(|it| below(it.part(0)))),
                    links[links.len() - 1].part(1),
                );
                if *form == Form::Pair || *rest.form() != Form::Construct(ConstructorId::NIL) {
                    all.push(if rest.form() == form { at(rest, 0, is_in_focus) } else { below(rest) });
                }
                match (form, rest.form()) {
                    (Form::Pair, _) => Shape::Tuple(all),
                    (_, Form::Variable(_)) => Shape::Cons(all),
                    _ => Shape::List(all),
                }
            }
            Form::Construct(constructor) => {
                let fields = parts.iter().take(self.width).map(|part| below(part.term()));
                Shape::Head(program[*constructor].name.to_string(), fields.collect())
            }
            Form::Apply => match (term.part(0).form(), term.part(1)) {
                (Form::Constant(Constant::Primitive(primitive)), pair) if *pair.form() == Form::Pair => {
                    Shape::Infix(below(pair.part(0)), primitive.spelling(), below(pair.part(1)))
                }
                (_, argument) => Shape::Apply(level(term.part(0)), level(argument)),
            },
            Form::Split => binding(format!("let ({})", self.names(parts[1].binders(), ", "))),
            Form::LetRef => binding(self.pattern("letref", &parts[1])),
            Form::Case(constructors) => {
                let binds_nothing = |arm: &Part| arm.binders().iter().all(|&it| program[it].name == "_");
                if **constructors == [ConstructorId::INL, ConstructorId::INR]
                    && parts.iter().all(binds_nothing)
                {
                    return Shape::If(level(term.part(0)), below(term.part(1)), below(term.part(2)));
                }
                let heads = constructors.iter().map(|&id| program[id].name.as_str()).chain(["_"]);
                Shape::Case(level(term.part(0)), self.clauses(heads, &parts[1..], depth, is_in_focus))
            }
            Form::Bind => {
                let body = &parts[parts.len() - 1];
                let named = body.binders().iter().zip(parts).take(self.width);
                let named = named.map(|(&it, value)| (program[it].name.to_string(), below(value.term())));
                Shape::Naming(named.collect(), below(body.term()))
            }
            Form::Return => head("return".into()),
            Form::Do(operation) => head(format!("do {}", program[*operation].name)),
            Form::Raise(exception) => head(format!("raise {}", program[*exception].name)),
            Form::Deref => Shape::Deref(level(term.part(0))),
            Form::Assign => Shape::Infix(level(term.part(0)), ":=", level(term.part(1))),
            _ => Shape::word("…"),
        }
    }

    /// A `let`, `try`, `handle` or memo cell, with `hole` for its first part.
    fn frame(&mut self, frame: &'a Term, hole: Node<'a>, depth: usize, is_in_focus: bool) -> Shape<Node<'a>> {
        let (program, parts) = (self.whole.program, frame.parts());
        let body = || at(frame.part(1), depth, is_in_focus);
        match frame.form() {
            Form::Store(place) => {
                let name = self.mention(*place, memo_name(*place), is_in_focus);
                Shape::Enclosed(format!("store {name} ("), hole, ")".into())
            }
            Form::Handle(operations) => {
                let heads = ["val"].into_iter().chain(operations.iter().map(|&id| program[id].name.as_str()));
                Shape::Handle(hole, self.clauses(heads, &parts[1..], depth, is_in_focus))
            }
            Form::Try(exceptions) => {
                let heads = exceptions.iter().map(|&id| program[id].name.as_str());
                let clauses = self.clauses(heads, &parts[2..], depth, is_in_focus);
                Shape::Try(self.names(parts[1].binders(), ""), hole, body(), clauses)
            }
            _ => Shape::Let(self.names(parts[1].binders(), ""), hole, body()),
        }
    }

    fn clauses(
        &self,
        heads: impl Iterator<Item = &'a str>,
        parts: &'a [Part],
        depth: usize,
        is_in_focus: bool,
    ) -> Clauses<Node<'a>> {
        let below = depth.checked_sub(1)?;
        let clause =
            |(head, part): (_, &'a Part)| (self.pattern(head, part), at(part.term(), below, is_in_focus));
        Some(heads.zip(parts).take(self.width).map(clause).collect())
    }

    /// `head x…`
    fn pattern(&self, head: &str, part: &Part) -> String {
        match part.binders() {
            [] => head.into(),
            binders if head == "::" => self.names(binders, " :: "),
            binders => format!("{head} {}", self.names(binders, " ")),
        }
    }

    fn names(&self, variables: &[VarId], separator: &str) -> String {
        let names = variables.iter().take(self.width).map(|&it| self.whole.program[it].name.as_str());
        names.collect::<Vec<_>>().join(separator)
    }

    fn mention(&mut self, place: usize, name: String, is_in_focus: bool) -> String {
        add(&mut self.places[usize::from(is_in_focus)], (place, name.clone()));
        name
    }
}

fn at(term: &Term, depth: usize, is_in_focus: bool) -> Node<'_> {
    Node::Term { term, depth, is_in_focus, is_bracketed: false }
}

fn add(places: &mut Vec<(usize, String)>, place: (usize, String)) {
    if !places.contains(&place) {
        places.push(place);
    }
}

/// Whether it has an `in`, which is easily taken for that of a frame around it.
fn binds(term: &Term) -> bool {
    matches!(term.form(), Form::Let | Form::Try(_) | Form::Split | Form::LetRef)
}

/// The pairs of a tuple or the cells of a list, as many as are written at this depth.
fn links(term: &Term, depth: usize) -> impl Iterator<Item = &Term> {
    let all = std::iter::successors(Some(term), |link| {
        Some(link.part(1)).filter(|next| next.form() == term.form())
    });
    all.take(depth * ELEMENTS_PER_LEVEL)
}
