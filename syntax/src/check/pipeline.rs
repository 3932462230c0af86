//! Runs the passes over one file in their order, and records what each found.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::model::{
    Defined, Diagnostic, Earlier, Facts, File, Files, Group, Import, Inferred, Local, Severity, World,
};
use crate::passes::effects::EffectChecker;
use crate::passes::types::{self, TypeChecker};
use crate::passes::{coverage, fixes, groups, reach, resolve};
use crate::problem::Problem;
use crate::problem::continued_line;
use crate::text::{ItemId, Location, Span};
use crate::tree::ItemKind;

/// The scope of a lone expression: a file, and variables of one of its items.
pub(super) type Surrounding<'a> = (&'a File, &'a [(ItemId, &'a Local)]);

/// Checks no more of a file than what may differ from its `earlier` version.
pub(crate) fn run(
    mut file: File,
    earlier: Option<&File>,
    others: &Files,
    surrounding: Option<Surrounding>,
) -> File {
    let kept = earlier.and_then(|earlier| Defined::kept_from(earlier, &file.syntax));
    file.defined = kept.unwrap_or_else(|| Defined::collect(file.id, &file.syntax));
    let mut pipeline = Pipeline { earlier: Earlier::new(&file, earlier), file, others };
    pipeline.syntax_and_imports();
    pipeline.names(surrounding);
    let groups = pipeline.earlier.groups(&pipeline.file);
    let groups = groups.unwrap_or_else(|| groups::in_dependency_order(&pipeline.file, |_| true).into());
    pipeline.file.groups = Arc::clone(&groups);
    pipeline.types(&groups);
    pipeline.coverage();
    pipeline.summaries(&groups);
    pipeline.effects(&groups);
    pipeline.finish()
}

struct Pipeline<'a> {
    file: File,
    others: &'a Files,
    earlier: Earlier<'a>,
}

impl Pipeline<'_> {
    fn world(&self) -> World<'_> {
        World { current: &self.file, others: self.others }
    }

    fn facts(&mut self, id: ItemId) -> &mut Facts {
        &mut self.file.facts[id.index as usize]
    }

    /// Records what one pass found in an item, unless an earlier pass found an error there.
    fn report(&mut self, id: ItemId, found: impl IntoIterator<Item = Diagnostic>) {
        if self.facts(id).broken {
            return;
        }
        for mut diagnostic in found {
            if diagnostic.severity == Severity::Error && !self.facts(id).broken {
                diagnostic =
                    continued_line::explain(diagnostic, self.world().item(id), self.file.syntax.text());
                self.facts(id).broken = true;
            }
            self.facts(id).has_diagnostic = true;
            self.file.diagnostics.push(diagnostic);
        }
    }

    fn syntax_and_imports(&mut self) {
        let (syntax, file) = (self.file.syntax.clone(), self.file.id);
        for (id, item) in self.file.ids().zip(syntax.items()) {
            if let Some(error) = &item.parsed.error {
                let span = error.span.shifted(item.extent().start);
                self.report(id, [Problem::Syntax(error.clone()).at(Location { file, span })]);
            }
        }
        for Import { item: index, file: target } in self.file.imports.clone() {
            let (id, item) = (ItemId { file, index }, &syntax.items()[index as usize]);
            let ItemKind::Import { target: node, .. } = *item.kind() else { continue };
            let name = item.name_of(node).cloned().unwrap_or_default();
            let problem = match target {
                Err(cause) => Some(Problem::Import { cause }),
                Ok(file) => file.first_error().cloned().map(|first| Problem::ImportHasErrors { name, first }),
            };
            self.report(id, problem.map(|problem| problem.at(Location { file, span: item.span_of(node) })));
        }
    }

    fn names(&mut self, surrounding: Option<Surrounding>) {
        let mut searches = 0;
        for id in self.file.ids() {
            if self.file.defined.has_repeats {
                match resolve::repeats(self.world(), id) {
                    Some(faults) => self.report(id, faults),
                    None => self.facts(id).broken = true,
                }
            }
            if let Some(names) = self.earlier.names(&self.file, id) {
                self.facts(id).names = names;
                continue;
            }
            let (scope, locals) = surrounding.unwrap_or((&self.file, &[]));
            let (names, faults) = resolve::resolve(self.world(), id, scope, locals, &mut searches);
            self.report(id, faults);
            self.facts(id).broken |= names.has_unknown;
            self.facts(id).names = names;
        }
    }

    /// Aliases come first, then the other declarations, and then each group after those that it uses.
    fn types(&mut self, groups: &[Group]) {
        let syntax = self.file.syntax.clone();
        let item = |id: ItemId| &syntax.items()[id.index as usize];
        let checker = &mut TypeChecker::new(self.node_count());
        for Group { items, recursive } in
            groups::in_dependency_order(&self.file, |kind| matches!(kind, ItemKind::Alias { .. }))
        {
            if recursive {
                self.report(items[0], types::alias_cycle(self.world(), items[0]));
            }
            self.type_group(checker, &items);
        }
        for id in self.file.ids() {
            if let ItemKind::Data { .. } | ItemKind::Effect { .. } | ItemKind::Exception { .. } =
                item(id).kind()
            {
                self.type_group(checker, &[id]);
            }
        }
        for Group { items, recursive } in groups.iter().filter(|group| item(group.items[0]).has_code()) {
            if let Some(&value) = items.iter().find(|&&id| *recursive && !item(id).is_function()) {
                self.report(value, types::value_cycle(self.world(), value, items));
            }
            items.iter().for_each(|&id| self.facts(id).recursive = *recursive);
            self.type_group(checker, items);
        }
    }

    fn type_group(&mut self, checker: &mut TypeChecker, items: &[ItemId]) {
        items.iter().for_each(|&id| self.facts(id).group_size = items.len());
        if let Some(typings) = self.earlier.typings(&self.file, items) {
            checker.charge(&typings[0]);
            return items.iter().zip(typings).for_each(|(&id, typing)| self.facts(id).typing = typing);
        }
        for (&id, (typing, faults)) in items.iter().zip(checker.infer_group(self.world(), items)) {
            self.report(id, faults);
            self.facts(id).broken |= typing.hidden;
            self.facts(id).typing = Arc::new(typing);
        }
    }

    fn coverage(&mut self) {
        for id in self.file.ids() {
            if !self.facts(id).broken && !self.earlier.has_kept_typing(&self.file, id) {
                self.report(id, coverage::check(self.world(), id));
            }
        }
    }

    fn summaries(&mut self, groups: &[Group]) {
        // For each item so far, whether its effects differ from those in the earlier version.
        let mut has_changed = vec![false; self.file.facts.len()];
        for Group { items, .. } in groups {
            let (world, earlier, first) = (self.world(), self.earlier, items[0]);
            let used = || items.iter().flat_map(|&id| &world.facts(id).names.dependencies);
            let kept = earlier.summary(first).filter(|_| {
                items.len() == 1
                    && earlier.was_alone(&self.file, first)
                    && !used().any(|used| used.file == first.file && has_changed[used.index as usize])
            });
            let mut summary = kept.cloned().unwrap_or_else(|| reach::of_group(world, items));
            summary.broken = (items.iter().copied().find(|&id| world.facts(id).broken))
                .or_else(|| used().find_map(|&used| world.facts(used).summary.broken));
            for (&id, summary) in items.iter().zip(std::iter::repeat_n(summary, items.len())) {
                has_changed[id.index as usize] =
                    kept.is_none() && !earlier.summary(id).is_some_and(|old| old.has_effects_of(&summary));
                self.facts(id).summary = summary;
            }
        }
    }

    fn effects(&mut self, groups: &[Group]) {
        let mut checker = EffectChecker::new(self.node_count());
        // For each item so far, whether its scheme differs from that in the earlier version.
        let mut has_changed = vec![false; self.file.facts.len()];
        for Group { items, .. } in groups {
            let (world, earlier) = (self.world(), self.earlier);
            if !world.item(items[0]).has_code() || world.facts(items[0]).summary.broken.is_some() {
                continue;
            }
            let is_new = |used: &ItemId| used.file == self.file.id && has_changed[used.index as usize];
            let is_kept = items.iter().all(|&id| {
                earlier.facts(id).is_some_and(|old| matches!(old.effects, Inferred::Known(_)))
                    && earlier.has_kept_typing(&self.file, id)
                    && !world.facts(id).names.dependencies.iter().any(is_new)
            });
            if is_kept {
                for (id, old) in items.iter().filter_map(|&id| Some((id, earlier.facts(id)?))) {
                    (self.facts(id).effects, self.facts(id).effects_cost) =
                        (old.effects.clone(), old.effects_cost);
                }
                checker.budget = checker.budget.saturating_sub(self.facts(items[0]).effects_cost);
                continue;
            }
            let budget = checker.budget;
            for (&id, (effects, found)) in items.iter().zip(checker.infer_group(world, items)) {
                has_changed[id.index as usize] = earlier.facts(id).is_none_or(|old| old.effects != effects);
                (self.facts(id).effects, self.facts(id).effects_cost) = (effects, budget - checker.budget);
                self.report(id, found);
            }
        }
        self.failing_constants(&mut checker);
    }

    /// What a constant lets out is reported on the directives that reach it, or else on the constant.
    fn failing_constants(&mut self, checker: &mut EffectChecker) {
        let world = self.world();
        let may_fail =
            |&id: &ItemId| matches!(&world.facts(id).effects, Inferred::Known(scheme) if scheme.may_fail);
        let failing: Vec<_> = self.file.ids().filter(may_fail).collect();
        if failing.is_empty() {
            return;
        }
        let mut reached = FxHashSet::default();
        world.newly_reachable(self.file.ids().filter(|&id| world.item(id).is_directive()), &mut reached);
        for id in failing.into_iter().filter(|id| !reached.contains(id)) {
            self.report(id, checker.constant(self.world(), id));
        }
    }

    fn node_count(&self) -> usize {
        self.file.syntax.items().iter().map(|item| item.parsed.nodes.len()).sum()
    }

    fn finish(mut self) -> File {
        let mut diagnostics = std::mem::take(&mut self.file.diagnostics);
        fixes::withdraw_wrong(&self.file, &mut diagnostics);
        // A variable that looks unused in a broken item is usually about to be used.
        let is_broken =
            |at: Span| self.file.item_at(at.start).is_some_and(|id| self.world().facts(id).broken);
        diagnostics.retain(|found| found.severity != Severity::Hint || !is_broken(found.location.span));
        diagnostics.sort_by_key(|diagnostic| diagnostic.location.span);
        File { diagnostics, ..self.file }
    }
}
