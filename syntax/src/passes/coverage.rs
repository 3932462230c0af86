//! Checks that every `case` is exhaustive and every other pattern irrefutable.

use super::matching::{NoTree, decision_tree};
use crate::model::{Diagnostic, Head, Severity, World};
use crate::problem::Problem;
use crate::text::{ItemId, Location, Span};
use crate::tree::{Expr, Item, ItemKind, Node, NodeId, Pat};

/// The item's first error of coverage, or else its unreachable arms.
pub(crate) fn check(world: World, id: ItemId) -> Vec<Diagnostic> {
    let item = world.item(id);
    let mut found = Vec::new();
    if let ItemKind::Def { parameters, .. } = item.kind() {
        found.extend(parameters.iter().filter_map(|&parameter| irrefutable(world, id, parameter)));
    }
    for node in item.nodes() {
        let (one, more) = match item.node(node) {
            Node::Expr(Expr::Case { scrutinee, arms }) => {
                found.extend(exhaustive(world, id, node, *scrutinee, arms));
                continue;
            }
            Node::Expr(Expr::Let { pattern, parameters, .. }) => (Some(pattern), &parameters[..]),
            Node::Expr(Expr::Fun { parameters, .. }) => (None, &parameters[..]),
            Node::Expr(Expr::Try { pattern, .. })
            | Node::ValClause { pattern, .. }
            | Node::OpClause { payload: pattern, .. }
            | Node::UnlessClause { payload: pattern, .. } => (Some(pattern), &[][..]),
            _ => continue,
        };
        found.extend(one.into_iter().chain(more).filter_map(|&pattern| irrefutable(world, id, pattern)));
    }
    let errors = found.iter().filter(|diagnostic| diagnostic.severity == Severity::Error);
    errors.min_by_key(|error| error.location).cloned().map_or(found, |first| vec![first])
}

/// Whether a pattern inspects nothing.
pub(crate) fn is_free(item: &Item, pattern: NodeId) -> bool {
    matches!(item.node(item.bare(pattern)), Node::Pat(Pat::Var(_) | Pat::Wildcard | Pat::Unit))
}

fn irrefutable(world: World, id: ItemId, pattern: NodeId) -> Option<Diagnostic> {
    if is_free(world.item(id), pattern) {
        return None;
    }
    let problem = match decision_tree(world, id, &[pattern]) {
        Ok(tree) => Problem::Refutable { missing: tree.missing.into_iter().next()? },
        Err(NoTree::TooLarge) => Problem::MatchTooLarge,
        Err(NoTree::Broken) => return None,
    };
    Some(problem.at(world.location(id, pattern)))
}

fn patterns_of(item: &Item, arms: &[NodeId]) -> Vec<NodeId> {
    let pattern = |&arm| if let Node::Arm { pattern, .. } = *item.node(arm) { Some(pattern) } else { None };
    arms.iter().filter_map(pattern).collect()
}

fn exhaustive(world: World, id: ItemId, case: NodeId, scrutinee: NodeId, arms: &[NodeId]) -> Vec<Diagnostic> {
    let item = world.item(id);
    let head =
        Location { file: id.file, span: Span::new(item.span_of(case).start, item.span_of(scrutinee).end) };
    let patterns = patterns_of(item, arms);
    let (missing, leaves) = match decision_tree(world, id, &patterns) {
        _ if arms.is_empty() => (every_value(world, id, scrutinee), Vec::new()),
        Ok(tree) => (tree.missing, tree.arms.iter().map(|arm| arm.leaves).collect()),
        Err(NoTree::TooLarge) => return vec![Problem::MatchTooLarge.at(head)],
        Err(NoTree::Broken) => return Vec::new(),
    };
    if !missing.is_empty() {
        return vec![Problem::NotCovered { missing }.at(head)];
    }
    let unreachable = patterns.iter().zip(leaves).filter(|&(_, leaves)| leaves == 0);
    unreachable.map(|(&pattern, _)| Problem::UnreachableArm.at(world.location(id, pattern))).collect()
}

pub(crate) fn missing_arms(world: World, id: ItemId, case: NodeId) -> Vec<String> {
    let Node::Expr(Expr::Case { scrutinee, arms }) = world.item(id).node(case) else { return Vec::new() };
    match &patterns_of(world.item(id), arms)[..] {
        [] => every_value(world, id, *scrutinee),
        patterns => decision_tree(world, id, patterns).map(|tree| tree.missing).unwrap_or_default(),
    }
}

/// Patterns that together cover the type of `scrutinee`. There are none for an empty type.
fn every_value(world: World, id: ItemId, scrutinee: NodeId) -> Vec<String> {
    let Some(ty) = world.type_of(id, scrutinee) else { return Vec::new() };
    let patterns: &[&str] = match ty.expanded().head() {
        Head::Data(data, _) => {
            let variants = (0..).map_while(|index| world.item(*data).variant(index));
            return variants
                .map(|(name, fields)| format!("{}{}", world.text(*data, name), " _".repeat(fields.len())))
                .collect();
        }
        Head::Unknown | Head::Variable(_) if world.facts(id).typing.tainted => &[],
        Head::Sum if ty.is_bool() => &["true", "false"],
        Head::Sum => &["inl _", "inr _"],
        Head::List => &["[]", "_ :: _"],
        Head::Product => &["(_, _)"],
        _ => &["_"],
    };
    patterns.iter().map(|&pattern| pattern.into()).collect()
}
