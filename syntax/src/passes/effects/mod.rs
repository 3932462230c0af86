//! Infers which operations and exceptions each function and directive may let out.
//!
//! Types stay the paper's, and this pass runs beside them on items that are well typed. Each arrow
//! carries a set variable. `rules` collects constraints on those sets, `solve` finds their least
//! solution, and `schemes` reduces it to what the users of a `def` need. `docs/effects.md` has examples.

mod declared;
pub(crate) mod describe;
mod graph;
mod rules;
mod schemes;
mod solve;
mod trail;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::model::{Diagnostic, Effect, Inferred, Scheme, Shared, World};
use crate::problem::effects::{self as wording, Escape};
use crate::text::{EFFECT_WORK, EFFECT_WORK_PER_NODE, ItemId};
use crate::tree::{Expr, Node};
use rules::Constraints;
use solve::{Spread, has};
use trail::Tracer;

/// Infers the effects of one file's groups, within one budget.
pub(crate) struct EffectChecker {
    pub(crate) budget: u64,
    tracer: Tracer,
}

impl EffectChecker {
    pub(crate) fn new(nodes: usize) -> EffectChecker {
        EffectChecker { budget: EFFECT_WORK + EFFECT_WORK_PER_NODE * nodes as u64, tracer: Tracer::default() }
    }

    /// The result for each item of a group that reaches no error, once the items that it uses have theirs.
    pub(crate) fn infer_group(&mut self, world: World, items: &[ItemId]) -> Vec<(Inferred, Vec<Diagnostic>)> {
        let mut used = items.iter().flat_map(|&id| &world.facts(id).names.dependencies);
        let results = match world.item(items[0]).is_directive() {
            _ if used.any(|&used| matches!(world.facts(used).effects, Inferred::TooLarge)) => None,
            true => self.directive(world, items[0]).map(|found| vec![(Scheme::default(), found)]),
            false => self.definitions(world, items),
        };
        match results {
            Some(results) => results
                .into_iter()
                .map(|(scheme, found)| (Inferred::Known(Arc::new(scheme)), found))
                .collect(),
            None => items.iter().map(|&id| (Inferred::TooLarge, wording::too_large(world, id))).collect(),
        }
    }

    fn definitions(&mut self, world: World, items: &[ItemId]) -> Option<Vec<(Scheme, Vec<Diagnostic>)>> {
        let mut found = Constraints::of_group(world, items, self.budget);
        let (contents, mut spreads) = (found.graph.solve(), FxHashMap::default());
        let may_fail = contents[found.run.0 as usize].iter().any(|effect| !effect.is_library_fault);
        let mut results = Vec::with_capacity(items.len());
        for &id in items {
            let shape = found.shapes[&(id, world.item(id).name_node()?)];
            let scheme = found.graph.generalise(shape, &contents, &mut spreads);
            results
                .push((Scheme { stores_functions: found.stores_functions, may_fail, ..scheme }, Vec::new()));
        }
        for (id, hint) in
            idle_handlers(world, &mut found, &contents, &spreads.into_values().collect::<Vec<_>>(), &[])
        {
            results[items.binary_search(&id).ok()?].1.push(hint);
        }
        self.budget = found.graph.budget;
        (self.budget > 0).then_some(results)
    }

    fn directive(&mut self, world: World, id: ItemId) -> Option<Vec<Diagnostic>> {
        let (calculus, mut diagnostics) = (world.facts(id).summary.calculus, Vec::new());
        // Each column of a `#compare` is a run of its own.
        for &body in world.item(id).runs().iter().filter(|_| calculus.handlers || calculus.exceptions) {
            let mut found = Constraints::of_run(world, id, body, self.budget);
            let contents = found.graph.solve();
            self.budget = found.graph.budget;
            (self.budget > 0).then_some(())?;
            let explained = self.escapes(world, id, &mut found, &contents, &mut diagnostics);
            diagnostics.extend(
                idle_handlers(world, &mut found, &contents, &[], &explained)
                    .into_iter()
                    .map(|(_, hint)| hint),
            );
        }
        Some(diagnostics)
    }

    /// The warning and hint for a constant that may fail, as if it were a directive.
    pub(crate) fn constant(&mut self, world: World, id: ItemId) -> Vec<Diagnostic> {
        let (mut found, mut diagnostics) = (Constraints::of_group(world, &[id], u64::MAX), Vec::new());
        let contents = found.graph.solve();
        // The constants that it uses have warnings of their own.
        found.graph.shared.remove(&Shared::Setup);
        self.escapes(world, id, &mut found, &contents, &mut diagnostics);
        diagnostics
    }

    /// Adds an `unhandled` warning and an `uncaught` hint, if they are due and the item has none yet.
    /// Gives the effects for which they say why a handler misses them.
    fn escapes(
        &mut self,
        world: World,
        id: ItemId,
        found: &mut Constraints,
        contents: &[Vec<Effect>],
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Vec<ItemId> {
        let setup =
            found.graph.shared.get(&Shared::Setup).copied().map(|set| found.graph.representative(set));
        let mut explained = Vec::new();
        for (code, of_operations) in [("unhandled", true), ("uncaught", false)] {
            let mut escaping = (setup.into_iter().chain([found.run]))
                .flat_map(|set| contents[set.0 as usize].iter().map(move |&effect| (effect, set)))
                .filter(|(effect, _)| {
                    !effect.is_library_fault && world.is_operation(effect.declaration) == of_operations
                });
            let is_new = !diagnostics.iter().any(|known| known.code == code);
            let Some((effect, set)) = escaping.next().filter(|_| is_new) else { continue };
            let trail = self.tracer.trail(world, id, &mut found.graph, effect, set);
            let reason = self.tracer.reason(world, &trail, effect.declaration);
            explained.extend(reason.is_some().then_some(effect.declaration));
            let steps = trail.into_iter().filter_map(|cause| trail::step(world, cause)).collect();
            let others = escaping.map(|(other, _)| other.declaration).collect();
            diagnostics
                .extend(Escape { item: id, effect: effect.declaration, others, steps, reason }.worded(world));
        }
        explained
    }
}

/// A hint for each `handle` whose body gets none of its operations, from the group itself or from a user.
fn idle_handlers(
    world: World,
    found: &mut Constraints,
    contents: &[Vec<Effect>],
    inputs: &[Spread],
    explained: &[ItemId],
) -> Vec<(ItemId, Diagnostic)> {
    let (mut hints, mut has_hole) = (Vec::new(), FxHashMap::default());
    for handler in &found.handlers {
        let (item, body) = (world.item(handler.item), found.graph.representative(handler.body));
        let passes = |caught: &[ItemId]| handler.caught.iter().any(|&name| !has(caught, name));
        let is_idle = !handler.caught.is_empty()
            && found.graph.afford(inputs.len())
            && !contents[body.0 as usize].iter().any(|effect| has(&handler.caught, effect.declaration))
            && !inputs.iter().any(|spread| spread.get(&body).is_some_and(|caught| passes(caught)))
            && !explained.iter().any(|&name| has(&handler.caught, name));
        // A hole may be about to perform one.
        let find_hole = || item.nodes().any(|node| matches!(item.node(node), Node::Expr(Expr::Hole)));
        if is_idle && !*has_hole.entry(handler.item).or_insert_with(find_hole) {
            let hint = wording::idle_handler(world, handler.item, handler.node, &handler.caught);
            hints.extend(hint.map(|hint| (handler.item, hint)));
        }
    }
    hints
}
