//! The least solution of the constraints, and the ways by which effects travel in it.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::graph::{Cause, Graph};
use crate::model::{Caught, Effect, Set};
use crate::text::ItemId;

/// For each set that one set flows into, what is caught on every way there.
pub(super) type Spread = FxHashMap<Set, Caught>;

impl Graph {
    /// The effects in each set, sorted, by the set's representative. No constraint may be added after this.
    pub(super) fn solve(&mut self) -> Vec<Vec<Effect>> {
        let (mut flows, mut members) = (std::mem::take(&mut self.flows), std::mem::take(&mut self.members));
        for flow in &mut flows {
            (flow.from, flow.to) = (self.representative(flow.from), self.representative(flow.to));
        }
        members.iter_mut().for_each(|member| member.set = self.representative(member.set));
        flows.sort_by_key(|flow| flow.from);
        members.sort_by_key(|member| member.effect);
        self.flows = flows;
        let (mut contents, mut pending) = (vec![Vec::new(); self.set_count()], Vec::new());
        for member in &members {
            pending.push(member.set);
            while let Some(set) = pending.pop() {
                // The members are sorted, so a set that has this effect has it last.
                let (known, out) = (&mut contents[set.0 as usize], self.flows_from(set));
                if known.last() != Some(&member.effect) && self.afford(1 + out.len()) {
                    known.push(member.effect);
                    let open =
                        self.flows[out].iter().filter(|flow| !has(&flow.caught, member.effect.declaration));
                    pending.extend(open.map(|flow| flow.to));
                }
            }
        }
        self.members = members;
        contents
    }

    fn flows_from(&self, set: Set) -> Range<usize> {
        self.flows.partition_point(|flow| flow.from < set)
            ..self.flows.partition_point(|flow| flow.from <= set)
    }

    /// Where effects would go that a user of the definition puts into `source`.
    pub(super) fn spread(&mut self, source: Set) -> Spread {
        let mut spread = Spread::from_iter([(source, Caught::default())]);
        let mut pending = VecDeque::from([source]);
        while let Some(set) = pending.pop_front() {
            let before = spread[&set].clone();
            for index in self.flows_from(set) {
                if !self.afford(1 + before.len() + self.flows[index].caught.len()) {
                    return spread;
                }
                let (to, caught) = (self.flows[index].to, union(&before, &self.flows[index].caught));
                match spread.entry(to) {
                    Entry::Vacant(entry) => _ = entry.insert(caught),
                    Entry::Occupied(entry) if entry.get().iter().all(|&name| has(&caught, name)) => continue,
                    Entry::Occupied(mut entry) => _ = entry.insert(intersection(entry.get(), &caught)),
                }
                pending.push_back(to);
            }
        }
        spread
    }

    /// The causes along a shortest way of an effect into `to`, from a set or else from a member.
    pub(super) fn way(&mut self, effect: Effect, from: Option<Set>, to: Set) -> Vec<Cause> {
        let mut pending: VecDeque<_> = match from {
            Some(set) => [(set, None, Cause::Silent)].into(),
            None => {
                let own = self.members.iter().filter(|member| member.effect == effect);
                own.map(|member| (member.set, None, member.cause)).collect()
            }
        };
        let mut arrivals = FxHashMap::default();
        while let Some((set, previous, cause)) = pending.pop_front() {
            let Entry::Vacant(entry) = arrivals.entry(set) else { continue };
            entry.insert((previous, cause));
            let open =
                self.flows[self.flows_from(set)].iter().filter(|flow| !has(&flow.caught, effect.declaration));
            pending.extend(open.map(|flow| (flow.to, Some(set), flow.cause)));
        }
        let backwards = std::iter::successors(arrivals.get(&to), |(previous, _)| arrivals.get(&(*previous)?));
        let mut causes: Vec<_> = backwards.map(|&(_, cause)| cause).collect();
        causes.reverse();
        causes
    }
}

pub(super) fn has(caught: &[ItemId], name: ItemId) -> bool {
    caught.binary_search(&name).is_ok()
}

fn union(these: &Caught, those: &Caught) -> Caught {
    if these.is_empty() || those.is_empty() {
        return if these.is_empty() { those } else { these }.clone();
    }
    let mut all = [&these[..], &those[..]].concat();
    all.sort();
    all.dedup();
    all.into()
}

pub(super) fn intersection(these: &[ItemId], those: &[ItemId]) -> Caught {
    these.iter().copied().filter(|&name| has(those, name)).collect()
}
