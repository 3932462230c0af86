//! Follows an escaping effect back through the calls to its `do`, and finds why no handler catches it.
//!
//! A scheme does not record where its constraints came from. The few definitions that a warning leads
//! through are inferred again instead.

use rustc_hash::FxHashMap;

use super::graph::{Cause, Graph};
use super::rules::{Constraints, caught_by};
use super::solve::has;
use crate::model::{Delay, Effect, Set, Symbol, World};
use crate::problem::effects::{Reason, Step};
use crate::text::ItemId;
use crate::tree::{Expr, Node, NodeId};

/// The nodes and constraints that the warnings of one file may visit. Later warnings show fewer calls.
const BUDGET: usize = 50_000;

/// How many warnings may search for a `do` when their trail is cut short.
const MAX_SEARCHES: usize = 32;

/// Explains the warnings of one file.
#[derive(Default)]
pub(super) struct Tracer {
    /// The solved constraints of recursive groups, by their first item.
    groups: FxHashMap<ItemId, Constraints>,
    work: usize,
    searches: usize,
}

impl Tracer {
    /// The causes by which an effect gets into a set, outermost first. The last is its `do` or `raise`.
    pub(super) fn trail(
        &mut self,
        world: World,
        id: ItemId,
        graph: &mut Graph,
        effect: Effect,
        set: Set,
    ) -> Vec<Cause> {
        let (mut pending, mut trail) = (graph.way(effect, None, set), Vec::new());
        while let Some(cause) = pending.pop() {
            match cause {
                Cause::Scheme { definition, from, to } => {
                    pending.extend(self.inside(world, definition, effect, from, to).unwrap_or_default())
                }
                Cause::Silent => {}
                _ => trail.extend((trail.last() != Some(&cause)).then_some(cause)),
            }
        }
        let is_origin = |cause: &Cause| match *cause {
            Cause::Node(item, node) => lets_out(world, item, node) == Some(effect.declaration),
            _ => false,
        };
        if !trail.last().is_some_and(is_origin) && self.searches < MAX_SEARCHES {
            self.searches += 1;
            let nodes = |item| world.item(item).nodes().map(move |node| Cause::Node(item, node));
            trail.extend(world.reachable([id]).into_iter().flat_map(nodes).find(is_origin));
        }
        trail
    }

    /// The way between two sets of a definition's scheme.
    fn inside(
        &mut self,
        world: World,
        definition: ItemId,
        effect: Effect,
        from: Option<Set>,
        to: Set,
    ) -> Option<Vec<Cause>> {
        (self.work < BUDGET).then_some(())?;
        let items = world.recursive_group(definition);
        let Constraints { graph, shapes, .. } = self.groups.entry(items[0]).or_insert_with(|| {
            self.work += items.iter().map(|&id| world.item(id).parsed.nodes.len()).sum::<usize>();
            let mut constraints = Constraints::of_group(world, &items, u64::MAX);
            constraints.graph.solve();
            constraints
        });
        self.work += items.len() + graph.flows.len() + graph.members.len();
        let (_, numbering) = graph.outline(*shapes.get(&(definition, world.item(definition).name_node()?))?);
        let original = |set: Set| numbering.originals[set.0 as usize - 1];
        Some(graph.way(effect, from.map(original), original(to)))
    }

    /// The most telling reason why the handlers along a trail miss an effect.
    pub(super) fn reason(&mut self, world: World, trail: &[Cause], effect: ItemId) -> Option<Reason> {
        let reasons = trail.iter().rev().filter_map(|&cause| match cause {
            Cause::Constant(constant) => Some(Reason::Constant(constant)),
            Cause::Node(item, node) if self.work < 2 * BUDGET => {
                self.work += world.item(item).parsed.nodes.len();
                reason_around(world, item, node, effect)
            }
            _ => None,
        });
        reasons.min_by_key(Reason::rank)
    }
}

pub(super) fn step(world: World, cause: Cause) -> Option<Step> {
    Some(match cause {
        Cause::Constant(constant) => Step::Constant(constant),
        Cause::Node(item, node) => match *world.item(item).node(node) {
            Node::Expr(Expr::Apply { function, .. }) => Step::Call { item, call: node, function },
            _ => Step::Origin(world.location(item, node)),
        },
        Cause::Silent | Cause::Scheme { .. } => return None,
    })
}

/// What a `do` or `raise` names.
fn lets_out(world: World, item: ItemId, node: NodeId) -> Option<ItemId> {
    match *world.item(item).node(node) {
        Node::Expr(Expr::Do { operation: name, .. } | Expr::Raise { exception: name, .. }) => {
            world.meaning(item, name)?.item()
        }
        _ => None,
    }
}

/// Looks outwards from a `do` or a call for a handler that seems to cover it.
fn reason_around(world: World, id: ItemId, node: NodeId, effect: ItemId) -> Option<Reason> {
    let item = world.item(id);
    let (mut inner, mut is_in_function, mut reasons) = (node, false, Vec::new());
    for outer in item.ancestors(node) {
        match item.node(outer) {
            Node::Expr(Expr::Fun { .. }) => is_in_function = true,
            Node::Expr(Expr::Let { parameters, bound, .. }) => {
                is_in_function |= *bound == inner && !parameters.is_empty()
            }
            Node::Expr(Expr::Handle { body, clauses } | Expr::Try { bound: body, clauses, .. }) => {
                let clause = clauses.iter().find(|&&clause| caught_by(world, id, clause) == Some(effect));
                reasons.extend(match (clause.map(|&clause| world.location(id, clause)), *body == inner) {
                    (Some(clause), true) => is_in_function.then_some(Reason::Returned(clause)),
                    (Some(clause), false) => Some(Reason::OwnClause(clause)),
                    (None, _) => (!is_in_function && matches!(item.node(inner), Node::OpClause { .. }))
                        .then_some(Reason::OtherClause),
                });
            }
            Node::Expr(Expr::Apply { function, arguments }) => {
                if let Some(index) = arguments.iter().position(|&argument| argument == inner)
                    && let Some(Symbol::Def(callee)) = world.meaning(id, item.bare(*function))
                    && reaches_a_clause(world, callee, effect)
                {
                    let argument = world.location(id, inner);
                    reasons.push(match is_in_function {
                        true => Reason::CalledOutside(callee),
                        false => {
                            Reason::Argument { callee, argument, delay: Delay::Parameter(callee, index) }
                        }
                    });
                }
            }
            _ => {}
        }
        inner = outer;
    }
    reasons.into_iter().min_by_key(Reason::rank)
}

fn reaches_a_clause(world: World, id: ItemId, effect: ItemId) -> bool {
    has(&world.facts(id).summary.handled, effect)
        || world.item(id).nodes().any(|node| caught_by(world, id, node) == Some(effect))
}
