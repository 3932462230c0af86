//! Types under inference, and their unification.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use crate::model::{Head, Term, Terms, Ty, Type};
use crate::text::{MAX_TYPE_SIZE, deeper};

/// What the occurs check remembers of a term, so that it need not walk a large type again.
#[derive(Clone, Copy, Debug)]
struct Bounds {
    /// No part of a term has a higher level than the term. A new variable's is above all others.
    level: u32,
    /// It has at least this many parts, written out.
    size: u32,
}

/// Why two types do not unify.
pub(super) enum Clash {
    /// These parts differ: the expected one, and the one found.
    Differ(Ty, Ty),
    /// The variable would have to contain itself, as part of this type.
    Infinite(Ty, Ty),
    TooLarge,
}

/// The terms of one recursive group, with what unification needs beside them.
#[derive(Debug, Default)]
pub(super) struct Table {
    pub(super) store: Terms,
    bounds: Vec<Bounds>,
    /// The bounds that the current unification has changed, to be put back if it fails.
    old_bounds: Vec<(Ty, Bounds)>,
    /// The variables that the current unification has bound, to be freed if it fails.
    trail: Vec<Ty>,
    /// The parts that the current unification may still visit.
    fuel: u32,
    /// The work that the whole file may still cause. It keeps many large types from adding up.
    pub(super) budget: u64,
}

impl std::ops::Deref for Table {
    type Target = Terms;

    fn deref(&self) -> &Terms {
        &self.store
    }
}

/// What a new term takes from the budget: it costs memory, where a visit costs only time.
const TERM_COST: u64 = 50;

impl Table {
    /// The budget of a file with this many nodes.
    pub(super) fn budget_for(nodes: usize) -> u64 {
        200_000_000 + 500 * nodes as u64
    }

    pub(super) fn new(nodes: usize, budget: u64) -> Table {
        let mut table = Table { budget, ..Table::default() };
        table.store.terms.reserve(nodes + 3);
        table.store.arguments.reserve(nodes);
        table.apply(Head::Nat, &[]);
        table.apply(Head::Unit, &[]);
        table.apply(Head::Sum, &[Ty::UNIT, Ty::UNIT]);
        table
    }

    fn add(&mut self, term: Term) -> Ty {
        self.bounds.push(Bounds { level: self.store.terms.len() as u32, size: 1 });
        self.store.terms.push(term);
        Ty::at(self.store.terms.len() - 1)
    }

    pub(super) fn fresh(&mut self) -> Ty {
        self.add(Term::Free)
    }

    pub(super) fn apply(&mut self, head: Head, arguments: &[Ty]) -> Ty {
        let start = self.store.arguments.len() as u32;
        self.store.arguments.extend(arguments);
        let ty = self.add(Term::Apply(head, start..self.store.arguments.len() as u32));
        self.bounds[ty.index()] = self.bounds_over(arguments);
        ty
    }

    fn bounds_over(&self, arguments: &[Ty]) -> Bounds {
        let parts = arguments.iter().map(|&argument| self.bounds[self.expand(argument).index()]);
        parts.fold(Bounds { level: 0, size: 1 }, |whole, part| Bounds {
            level: whole.level.max(part.level),
            size: whole.size.saturating_add(part.size),
        })
    }

    pub(super) fn function(&mut self, parameter: Ty, result: Ty) -> Ty {
        self.apply(Head::Function, &[parameter, result])
    }

    /// Makes two types equal, or leaves both as they were.
    pub(super) fn unify(&mut self, expected: Ty, found: Ty) -> Result<(), Clash> {
        let result = self.attempt(expected, found);
        if result.is_err() {
            self.undo();
        }
        result
    }

    /// Whether two types could be made equal. They stay as they were.
    pub(super) fn could_unify(&mut self, expected: Ty, found: Ty) -> bool {
        let result = self.attempt(expected, found);
        self.undo();
        result.is_ok()
    }

    fn attempt(&mut self, expected: Ty, found: Ty) -> Result<(), Clash> {
        for ty in [expected, found] {
            self.shorten_links(ty);
        }
        self.trail.clear();
        self.old_bounds.clear();
        let allowance = self.budget.min(2 * u64::from(MAX_TYPE_SIZE)) as u32;
        self.fuel = allowance;
        let result = self.equate(expected, found);
        self.budget -= u64::from(allowance - self.fuel);
        result
    }

    fn shorten_links(&mut self, mut ty: Ty) {
        let root = self.find(ty);
        while let Term::Link(next) = &mut self.store.terms[ty.index()] {
            ty = std::mem::replace(next, root);
        }
    }

    fn undo(&mut self) {
        for (ty, bounds) in self.old_bounds.drain(..).rev() {
            self.bounds[ty.index()] = bounds;
        }
        for variable in self.trail.drain(..) {
            self.store.terms[variable.index()] = Term::Free;
        }
    }

    fn burn(&mut self) -> Result<(), Clash> {
        self.fuel = self.fuel.checked_sub(1).ok_or(Clash::TooLarge)?;
        Ok(())
    }

    fn equate(&mut self, expected: Ty, found: Ty) -> Result<(), Clash> {
        let (left, right) = (self.expand(expected), self.expand(found));
        if left == right {
            return Ok(());
        }
        match (&self.store.terms[left.index()], &self.store.terms[right.index()]) {
            (Term::Apply(head, these), Term::Apply(other, those)) => {
                if head != other {
                    return Err(Clash::Differ(expected, found));
                }
                let pairs = these.clone().zip(those.clone());
                self.burn()?;
                deeper(|| {
                    pairs.into_iter().try_for_each(|(this, that)| {
                        self.equate(self.store.arguments[this as usize], self.store.arguments[that as usize])
                    })
                })
            }
            (Term::Free, Term::Free) => self.bind(left.max(right), left.min(right)),
            // The variable gets the type with its aliases, so that messages can use them.
            (Term::Free, _) => self.bind(left, self.find(found)),
            _ => self.bind(right, self.find(expected)),
        }
    }

    fn bind(&mut self, variable: Ty, ty: Ty) -> Result<(), Clash> {
        if ty > Ty::BOOL && self.occurs(variable, ty)? {
            return Err(Clash::Infinite(variable, ty));
        }
        if self.bounds[self.expand(ty).index()].size > 2 * MAX_TYPE_SIZE {
            return Err(Clash::TooLarge);
        }
        self.store.terms[variable.index()] = Term::Link(ty);
        self.trail.push(variable);
        Ok(())
    }

    /// Also lowers the levels in `ty` to the variable's, since `ty` is about to take its place.
    fn occurs(&mut self, variable: Ty, ty: Ty) -> Result<bool, Clash> {
        self.burn()?;
        let (ty, level) = (self.expand(ty), self.bounds[variable.index()].level);
        if ty == variable || self.bounds[ty.index()].level < level {
            return Ok(ty == variable);
        }
        let mut bounds = Bounds { level, size: 1 };
        if let Term::Apply(_, range) = &self.store.terms[ty.index()] {
            let range = range.start as usize..range.end as usize;
            for argument in range.clone() {
                if deeper(|| self.occurs(variable, self.store.arguments[argument]))? {
                    return Ok(true);
                }
            }
            bounds = self.bounds_over(&self.store.arguments[range]);
        }
        self.old_bounds.push((ty, std::mem::replace(&mut self.bounds[ty.index()], bounds)));
        Ok(false)
    }

    /// Copies a type in. A variable becomes what `substitution` has for it, or else a fresh one that is added there.
    pub(super) fn instantiate(
        &mut self,
        ty: &Type,
        substitution: &mut FxHashMap<SmolStr, Ty>,
    ) -> Result<Ty, Clash> {
        self.copy(ty, &mut FxHashMap::default(), &mut |table, name| match name {
            Some(name) => *substitution.entry(name.clone()).or_insert_with(|| table.fresh()),
            None => table.fresh(),
        })
    }

    /// Copies a type in, with its variables rigid. So are its unknown parts, which must not differ between uses.
    pub(super) fn import(&mut self, ty: &Type) -> Result<Ty, Clash> {
        self.copy(ty, &mut FxHashMap::default(), &mut |table, name| {
            table.apply(Head::Variable(name.map_or("_".into(), SmolStr::clone)), &[])
        })
    }

    fn copy(
        &mut self,
        ty: &Type,
        copied: &mut FxHashMap<usize, Ty>,
        variable: &mut dyn FnMut(&mut Table, Option<&SmolStr>) -> Ty,
    ) -> Result<Ty, Clash> {
        // An alias shares its arguments with its expansion. Small shared parts are not worth a lookup.
        let worth_sharing = ty.size() > 8;
        if worth_sharing && let Some(&known) = copied.get(&ty.address()) {
            return Ok(known);
        }
        let mut copy = |table: &mut Table, part| deeper(|| table.copy(part, copied, variable));
        let result = match (ty.head(), ty.arguments()) {
            (Head::Nat, _) => return Ok(Ty::NAT),
            (Head::Unit, _) => return Ok(Ty::UNIT),
            (Head::Unknown, _) => variable(self, None),
            (Head::Variable(name), _) => variable(self, Some(name)),
            (head, [left, right]) => match [copy(self, left)?, copy(self, right)?] {
                [Ty::UNIT, Ty::UNIT] if *head == Head::Sum => return Ok(Ty::BOOL),
                arguments => self.apply(head.clone(), &arguments),
            },
            (head, parts) => {
                let arguments = parts.iter().map(|part| copy(self, part)).collect::<Result<Vec<_>, _>>()?;
                self.apply(head.clone(), &arguments)
            }
        };
        self.budget = self.budget.checked_sub(TERM_COST).ok_or(Clash::TooLarge)?;
        if worth_sharing {
            copied.insert(ty.address(), result);
        }
        Ok(result)
    }

    /// Turns the free variables of a type into named ones, from left to right.
    pub(super) fn generalise(&mut self, ty: Ty, next_name: &mut dyn FnMut() -> SmolStr) {
        let mut pending = vec![ty];
        for _ in 0..=MAX_TYPE_SIZE {
            let Some(ty) = pending.pop().map(|ty| self.expand(ty)) else { break };
            match self.parts(ty) {
                Some((_, arguments)) => pending.extend(arguments.iter().rev()),
                None => self.store.terms[ty.index()] = Term::Apply(Head::Variable(next_name()), 0..0),
            }
        }
    }
}
