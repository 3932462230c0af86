//! Writes the values that reach the end of a match as patterns.

use rustc_hash::FxHashSet;

use super::rows::{Constructor, Knowledge, Occurrence, Occurrences, Outcome, Test};
use crate::model::World;

/// The most examples of missing values that are collected.
pub(super) const MAX_WITNESSES: usize = 64;

/// The parts after which a pattern goes on as `_`, so that a message stays readable.
const MAX_PARTS: u32 = 200;

/// Patterns for what is known. There are several if the whole value is one of several constructors.
pub(super) fn patterns(world: World, occurrences: &Occurrences, known: &Knowledge) -> Vec<String> {
    let mut writer = Writer { world, occurrences, known, parts: MAX_PARTS };
    match known.outcomes.get(&Occurrence::WHOLE) {
        Some(Outcome::NoneOf(asked)) => (others(world, asked).take(MAX_WITNESSES))
            .map(|constructor| writer.constructed(Occurrence::WHOLE, constructor).0)
            .collect(),
        _ => vec![writer.pattern(Some(Occurrence::WHOLE)).0],
    }
}

fn others(world: World, asked: &[Constructor]) -> impl Iterator<Item = Constructor> {
    let excluded: FxHashSet<_> = asked.iter().copied().collect();
    asked[0].siblings(world).filter(move |constructor| !excluded.contains(constructor))
}

/// How tightly a written pattern binds.
#[derive(PartialEq, PartialOrd)]
enum Level {
    Cons,
    Applied,
    Atom,
    Tuple,
}

struct Writer<'a, 'b> {
    world: World<'a>,
    occurrences: &'b Occurrences,
    known: &'b Knowledge<'a>,
    parts: u32,
}

impl Writer<'_, '_> {
    fn pattern(&mut self, subject: Option<Occurrence>) -> (String, Level) {
        let Some(subject) = subject.filter(|_| self.parts > 0) else { return ("_".into(), Level::Atom) };
        self.parts -= 1;
        match self.known.outcomes.get(&subject) {
            Some(Outcome::Passed(Test::Pair)) => {
                let [first, second] =
                    [0, 1].map(|field| self.pattern(self.occurrences.known_part(subject, None, field)));
                let rest =
                    if second.1 == Level::Tuple { &second.0[1..second.0.len() - 1] } else { &second.0 };
                (format!("({}, {rest})", first.0), Level::Tuple)
            }
            Some(Outcome::Passed(Test::Equals(digits))) => (digits.to_string(), Level::Atom),
            Some(Outcome::Passed(Test::Is(constructor))) => self.constructed(subject, *constructor),
            Some(Outcome::NoneOf(asked)) => {
                self.constructed(subject, others(self.world, asked).next().unwrap_or(asked[0]))
            }
            None if self.known.unequal.iter().any(|&(compared, _)| compared == subject) => {
                let is_free = |digits: &String| !self.known.unequal.contains(&(subject, digits));
                ((0u64..).map(|number| number.to_string()).find(is_free).unwrap_or_default(), Level::Atom)
            }
            None => ("_".into(), Level::Atom),
        }
    }

    fn constructed(&mut self, subject: Occurrence, constructor: Constructor) -> (String, Level) {
        let world = self.world;
        let mut field = |index, least: Level| {
            let (text, level) = self.pattern(self.occurrences.known_part(subject, Some(constructor), index));
            if level < least { format!("({text})") } else { text }
        };
        let name = match constructor {
            Constructor::Nil => "[]",
            Constructor::Cons => {
                return (format!("{} :: {}", field(0, Level::Applied), field(1, Level::Cons)), Level::Cons);
            }
            Constructor::Inl => "inl",
            Constructor::Inr => "inr",
            Constructor::Declared(data, index) => {
                world.item(data).variant(index).map_or("", |(name, _)| world.text(data, name))
            }
        };
        let fields: Vec<_> = (0..constructor.arity(world)).map(|index| field(index, Level::Atom)).collect();
        match fields.is_empty() {
            _ if self.occurrences.is_bool(subject) => {
                ((constructor == Constructor::Inl).to_string(), Level::Atom)
            }
            true => (name.into(), Level::Atom),
            false => (format!("{name} {}", fields.join(" ")), Level::Applied),
        }
    }
}
