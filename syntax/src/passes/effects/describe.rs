//! What a function may let out, what it handles, and whose effects it passes on.

use smol_str::SmolStr;

use super::graph::Graph;
use super::rules::Constraints;
use super::solve::intersection;
use crate::model::{Caught, Effect, Former, Inferred, LocalKind, Set, Shape, Shared, Symbol, World};
use crate::text::{EFFECT_WORK, ItemId, Span};
use crate::tree::{Expr, Item, ItemKind, Node, NodeId};

/// The inferred effects of a function that has all its arguments, or of a directive.
/// Operations and exceptions are given by their declarations, in the order of those.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Effects {
    /// The operations and exceptions that it may let out by itself.
    pub escaping: Vec<ItemId>,
    /// Those that the constants which it reaches may let out, before any run begins.
    pub in_setup: Vec<ItemId>,
    /// Those that it catches, in its own text or on the way from a function that it is given.
    pub handled: Vec<ItemId>,
    /// Where the functions come from that it calls, each with what it catches of their effects.
    pub passed_on: Vec<(Supplier, Vec<ItemId>)>,
}

/// What gives a function other functions to call.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Supplier {
    /// A parameter of its own, or of a function around it.
    Parameter(SmolStr),
    /// An argument that has no name, by its place from 0.
    Argument(usize),
    /// An operation or exception that carries functions, or a constant that stores them.
    Item(ItemId),
}

/// Those of a `fun`, of a variable or of the name of a `def`, if it is known to be a function.
pub(crate) fn function(world: World, id: ItemId, node: NodeId) -> Option<Effects> {
    let (id, node) = match world.meaning(id, node) {
        Some(symbol @ (Symbol::Def(_) | Symbol::Local(..))) => world.binder(symbol)?,
        _ => (id, node),
    };
    let item = world.item(id);
    let mut found = all_constraints(world, id).find(|found| found.shapes.contains_key(&(id, node)))?;
    let (contents, graph) = (found.graph.solve(), &mut found.graph);
    let (mut arrows, mut rest) = (Vec::new(), found.shapes[&(id, node)]);
    while let Some(arrow) = graph.view(rest).filter(|compound| compound.former == Former::Arrow) {
        arrows.push(arrow);
        rest = arrow.parts[1];
    }
    let outputs: Vec<_> = arrows.iter().map(|arrow| arrow.set).collect();
    let is_constant = item.is_constant() && item.name_node() == Some(node);
    (is_constant || !outputs.is_empty()).then_some(())?;
    let (named, body) = parameters_and_body(item, node);
    let mut suppliers = Vec::new();
    for local in world.facts(id).names.locals() {
        if let (LocalKind::Parameter, true) = (local.kind, local.scope.covers(body)) {
            let shape = found.shapes.get(&(id, local.binder));
            suppliers
                .extend(shape.map(|&shape| {
                    (Supplier::Parameter(local.name.clone()), graph.polarities(shape).outputs)
                }));
        }
    }
    for (index, arrow) in arrows.iter().enumerate().skip(named) {
        suppliers.push((Supplier::Argument(index), graph.polarities(arrow.parts[0]).outputs));
    }
    let shared: Vec<_> = graph
        .shared
        .clone()
        .into_iter()
        .filter_map(|(key, set)| match key {
            Shared::Arrow(item, _) => Some((item, graph.representative(set))),
            Shared::Setup => None,
        })
        .collect();
    for of_one_item in shared.chunk_by(|this, next| this.0 == next.0) {
        suppliers.push((Supplier::Item(of_one_item[0].0), of_one_item.iter().map(|&(_, set)| set).collect()));
    }
    let passed_on: Vec<_> = suppliers
        .into_iter()
        .filter_map(|(supplier, sets)| Some((supplier, caught_between(graph, &sets, &outputs)?.to_vec())))
        .collect();
    let own =
        found.handlers.iter().filter(|handler| handler.item == id && body.covers(item.span_of(handler.node)));
    let handled =
        own.flat_map(|handler| &handler.caught[..]).chain(passed_on.iter().flat_map(|(_, caught)| caught));
    let handled = sorted(handled.copied());
    Some(Effects {
        escaping: effects_in(&contents, outputs),
        in_setup: in_setup(graph, &contents),
        handled,
        passed_on,
    })
}

pub(crate) fn directive(world: World, id: ItemId) -> Option<Effects> {
    let (mut escaping, mut setup) = (Vec::new(), Vec::new());
    for mut found in all_constraints(world, id) {
        let contents = found.graph.solve();
        escaping.extend(effects_in(&contents, [found.run]));
        setup.extend(in_setup(&mut found.graph, &contents));
    }
    let is_known = matches!(world.facts(id).effects, Inferred::Known(_));
    is_known.then(|| Effects { escaping: sorted(escaping), in_setup: sorted(setup), ..Effects::default() })
}

/// What a `def` may let out by itself when it is called, read from its scheme.
pub(crate) fn escaping(world: World, definition: ItemId) -> Vec<ItemId> {
    let Inferred::Known(scheme) = &world.facts(definition).effects else { return Vec::new() };
    let arrow = |shape: Shape| {
        scheme.shapes[(shape.0 as usize).checked_sub(1)?].filter(|compound| compound.former == Former::Arrow)
    };
    let arrows = std::iter::successors(arrow(scheme.root), |outer| arrow(outer.parts[1]));
    let sets = sorted(arrows.map(|arrow| arrow.set));
    let own = scheme
        .members
        .iter()
        .filter(|(effect, set)| !effect.is_library_fault && sets.binary_search(set).is_ok());
    sorted(own.map(|(effect, _)| effect.declaration))
}

/// Those of an item's group, or of each of its runs. There are none if its effects are not known.
fn all_constraints(world: World, id: ItemId) -> impl Iterator<Item = Constraints> {
    let (item, is_known) = (world.item(id), matches!(world.facts(id).effects, Inferred::Known(_)));
    let budget = EFFECT_WORK.saturating_add(world.facts(id).effects_cost);
    let group = (is_known && !item.is_directive())
        .then(|| Constraints::of_group(world, &world.recursive_group(id), budget));
    let runs = item.runs().iter().filter(move |_| is_known);
    group.into_iter().chain(runs.map(move |&body| Constraints::of_run(world, id, body, budget)))
}

/// How many parameters the function at a binder or `fun` has in the text, and its body after them all.
fn parameters_and_body(item: &Item, node: NodeId) -> (usize, Span) {
    let defines = |outer| match item.node(outer) {
        Node::Expr(Expr::Let { pattern, parameters, bound, .. }) if item.bare(*pattern) == node => {
            Some((parameters.len(), *bound))
        }
        Node::Expr(Expr::Fun { itself: Some(binder), .. }) if item.bare(*binder) == node => Some((0, outer)),
        _ => None,
    };
    let (mut count, mut body) = match item.kind() {
        ItemKind::Def { name, parameters, body, .. } if *name == node => (parameters.len(), *body),
        _ => item.nodes().find_map(defines).unwrap_or((0, node)),
    };
    while let Node::Expr(Expr::Fun { parameters, body: inner, .. }) = item.node(item.bare(body)) {
        (count, body) = (count + parameters.len(), *inner);
    }
    (count, item.span_of(body))
}

/// What is caught on every way from one of `inputs` to one of `outputs`, if there is such a way.
fn caught_between(graph: &mut Graph, inputs: &[Set], outputs: &[Set]) -> Option<Caught> {
    let ways = inputs.iter().flat_map(|&input| {
        let mut spread = graph.spread(input);
        outputs.iter().filter_map(move |output| spread.remove(output))
    });
    ways.reduce(|these, those| intersection(&these, &those))
}

fn in_setup(graph: &mut Graph, contents: &[Vec<Effect>]) -> Vec<ItemId> {
    effects_in(contents, graph.shared.get(&Shared::Setup).copied().map(|set| graph.representative(set)))
}

fn effects_in(contents: &[Vec<Effect>], sets: impl IntoIterator<Item = Set>) -> Vec<ItemId> {
    sorted(sets.into_iter().flat_map(|set| &contents[set.0 as usize]).map(|effect| effect.declaration))
}

fn sorted<T: Ord>(all: impl IntoIterator<Item = T>) -> Vec<T> {
    all.into_iter().collect::<std::collections::BTreeSet<_>>().into_iter().collect()
}
