//! A pattern as a flat list of tests on the parts of a value, and what earlier tests have shown.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::{Symbol, World};
use crate::text::ItemId;
use crate::tree::{Node, NodeId, Pat, Side};

/// A part of the matched value, by the path that leads to it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Occurrence(u32);

impl Occurrence {
    pub(crate) const WHOLE: Occurrence = Occurrence(0);
}

#[derive(Default)]
pub(super) struct Occurrences {
    /// By parent, the parent's constructor or none for a pair, and field.
    parts: FxHashMap<(Occurrence, Option<Constructor>, usize), Occurrence>,
    booleans: FxHashSet<Occurrence>,
}

impl Occurrences {
    pub(super) fn part(
        &mut self,
        parent: Occurrence,
        constructor: Option<Constructor>,
        field: usize,
    ) -> Occurrence {
        let next = Occurrence(self.parts.len() as u32 + 1);
        *self.parts.entry((parent, constructor, field)).or_insert(next)
    }

    /// A part that some pattern looks at.
    pub(super) fn known_part(
        &self,
        parent: Occurrence,
        constructor: Option<Constructor>,
        field: usize,
    ) -> Option<Occurrence> {
        self.parts.get(&(parent, constructor, field)).copied()
    }

    /// Whether some pattern tests it with `true` or `false`.
    pub(super) fn is_bool(&self, occurrence: Occurrence) -> bool {
        self.booleans.contains(&occurrence)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Constructor {
    Inl,
    Inr,
    Nil,
    Cons,
    Declared(ItemId, u32),
}

impl Constructor {
    pub(crate) fn of_side(side: Side) -> Constructor {
        if side == Side::Left { Constructor::Inl } else { Constructor::Inr }
    }

    pub(super) fn arity(self, world: World) -> usize {
        match self {
            Constructor::Nil => 0,
            Constructor::Inl | Constructor::Inr => 1,
            Constructor::Cons => 2,
            Constructor::Declared(data, index) => {
                world.item(data).variant(index).map_or(0, |(_, fields)| fields.len())
            }
        }
    }

    /// All the constructors of its type.
    pub(super) fn siblings(self, world: World) -> Box<dyn Iterator<Item = Constructor>> {
        match self {
            Constructor::Inl | Constructor::Inr => Box::new([Constructor::Inl, Constructor::Inr].into_iter()),
            Constructor::Nil | Constructor::Cons => {
                Box::new([Constructor::Nil, Constructor::Cons].into_iter())
            }
            Constructor::Declared(data, _) => {
                let count = world.item(data).variants().len();
                Box::new((0..count as u32).map(move |index| Constructor::Declared(data, index)))
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Test<'a> {
    Pair,
    Is(Constructor),
    Equals(&'a str),
}

#[derive(Default)]
pub(super) struct Row<'a> {
    /// Left to right, depth first.
    pub(super) tests: Vec<(Occurrence, Test<'a>)>,
    pub(super) binders: Vec<(Occurrence, NodeId)>,
    constructors: FxHashMap<Occurrence, Constructor>,
}

/// What is still to be flattened: a pattern, or the rest of a tuple or list pattern.
enum Pending<'a> {
    Pattern(NodeId),
    Tuple(&'a [NodeId]),
    List(&'a [NodeId]),
}

impl<'a> Row<'a> {
    pub(super) fn of(
        world: World<'a>,
        item: ItemId,
        pattern: NodeId,
        occurrences: &mut Occurrences,
    ) -> Option<Row<'a>> {
        use Pending::*;
        let tree = world.item(item);
        let mut row = Row::default();
        let mut pending = vec![(Occurrence::WHOLE, Pattern(pattern))];
        while let Some((subject, next)) = pending.pop() {
            let (constructor, parts) = match next {
                Tuple([]) | List([]) => (Some(Constructor::Nil), vec![]),
                Tuple([first, last]) => (None, vec![Pattern(*first), Pattern(*last)]),
                Tuple([first, rest @ ..]) => (None, vec![Pattern(*first), Tuple(rest)]),
                List([first, rest @ ..]) => (Some(Constructor::Cons), vec![Pattern(*first), List(rest)]),
                Pattern(id) => {
                    let id = tree.bare(id);
                    let Node::Pat(pattern) = tree.node(id) else { return None };
                    match pattern {
                        Pat::Bool(value) => {
                            occurrences.booleans.insert(subject);
                            (Some(if *value { Constructor::Inl } else { Constructor::Inr }), vec![])
                        }
                        Pat::Inject(side, inner) => {
                            (Some(Constructor::of_side(*side)), vec![Pattern(*inner)])
                        }
                        Pat::Cons { head, tail } => {
                            (Some(Constructor::Cons), vec![Pattern(*head), Pattern(*tail)])
                        }
                        Pat::Construct { constructor, arguments } => {
                            let Symbol::Constructor(data, index) = world.meaning(item, *constructor)? else {
                                return None;
                            };
                            if world.facts(data).broken {
                                return None;
                            }
                            let fields = arguments.iter().map(|&part| Pattern(part)).collect();
                            (Some(Constructor::Declared(data, index)), fields)
                        }
                        _ => {
                            match pattern {
                                Pat::Var(_) => row.binders.push((subject, id)),
                                Pat::Numeral(digits) => row.tests.push((subject, Test::Equals(digits))),
                                Pat::Tuple(parts) => pending.push((subject, Tuple(parts))),
                                Pat::List(elements) => pending.push((subject, List(elements))),
                                _ => {}
                            }
                            continue;
                        }
                    }
                }
            };
            row.tests.push((subject, constructor.map_or(Test::Pair, Test::Is)));
            row.constructors.extend(constructor.map(|constructor| (subject, constructor)));
            let fields = parts.into_iter().enumerate().rev();
            pending.extend(fields.map(|(field, part)| (occurrences.part(subject, constructor, field), part)));
        }
        Some(row)
    }

    /// The constructor that it asks of a part.
    pub(super) fn asks(&self, subject: Occurrence) -> Option<Constructor> {
        self.constructors.get(&subject).copied()
    }
}

/// What the tests on the path to the current node have found.
#[derive(Default)]
pub(super) struct Knowledge<'a> {
    pub(super) outcomes: FxHashMap<Occurrence, Outcome<'a>>,
    pub(super) unequal: FxHashSet<(Occurrence, &'a str)>,
}

pub(super) enum Outcome<'a> {
    Passed(Test<'a>),
    /// A constructor other than these, which are all that any arm still asks for.
    NoneOf(Vec<Constructor>),
}

impl<'a> Knowledge<'a> {
    /// Whether the test would pass, if that is known.
    pub(super) fn verdict(&self, subject: Occurrence, test: Test<'a>) -> Option<bool> {
        match (self.outcomes.get(&subject), test) {
            (Some(Outcome::Passed(passed)), _) => Some(*passed == test),
            (Some(Outcome::NoneOf(_)), _) => Some(false),
            (None, Test::Equals(digits)) if self.unequal.contains(&(subject, digits)) => Some(false),
            (None, _) => None,
        }
    }
}
