//! The order in which constants are evaluated: source order, with dependencies pulled forward.

use rustc_hash::FxHashSet;

use crate::model::World;
use crate::text::{ItemId, deeper};
use crate::tree::ItemKind;

/// The definitions other than functions that `mentioned` reaches, each after those that it needs.
pub(super) fn in_order(
    world: World,
    mentioned: &[ItemId],
    order: &impl Fn(&ItemId) -> (usize, u32),
) -> Vec<ItemId> {
    let mut needed = world.reachable(mentioned.iter().copied());
    needed
        .retain(|&id| matches!(world.item(id).kind(), ItemKind::Def { .. }) && !world.item(id).is_function());
    // Values cost nothing and cannot fail, so they come last unless a constant needs them.
    needed.sort_by_cached_key(|id| (!world.item(*id).is_constant(), order(id)));
    let mut setup = Setup { world, order, done: FxHashSet::default(), sequence: Vec::new() };
    needed.into_iter().for_each(|id| setup.evaluate(id));
    setup.sequence
}

struct Setup<'a, F> {
    world: World<'a>,
    order: &'a F,
    /// The definitions that are ready, with all that they reach.
    done: FxHashSet<ItemId>,
    sequence: Vec<ItemId>,
}

impl<F: Fn(&ItemId) -> (usize, u32)> Setup<'_, F> {
    fn evaluate(&mut self, id: ItemId) {
        if self.done.contains(&id) {
            return;
        }
        let (mut seen, mut pending, mut first) = (FxHashSet::default(), vec![id], Vec::new());
        while let Some(user) = pending.pop() {
            for &used in &self.world.facts(user).names.dependencies {
                let item = self.world.item(used);
                if !matches!(item.kind(), ItemKind::Def { .. })
                    || self.done.contains(&used)
                    || !seen.insert(used)
                {
                    continue;
                }
                let is_constant = item.is_constant();
                first.extend((!item.is_function()).then(|| (!is_constant, (self.order)(&used), used)));
                pending.extend((!is_constant).then_some(used));
            }
        }
        first.sort();
        first.into_iter().for_each(|(.., used)| deeper(|| self.evaluate(used)));
        self.done.extend(seen);
        self.done.insert(id);
        self.sequence.push(id);
    }
}
