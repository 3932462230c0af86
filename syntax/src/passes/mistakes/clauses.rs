//! A function that is defined by clauses, as in Haskell: `def f 0 = 1`, and then `def f n = …`.

use super::site::Site;
use crate::format::format;
use crate::model::{Namespace, Symbol, World};
use crate::parse::Syntax;
use crate::problem::mistake::Mistake;
use crate::text::{ItemId, Span};
use crate::tree::{Expr, Item, ItemKind, Node, NodeId, Pat};

/// More clauses than this are not merged.
const MAX_CLAUSES: usize = 64;

/// Each later clause asks about the first, so only this much of the first's parameters is read.
const MAX_PATTERN_NODES: usize = 256;

/// The clause after a definition: the next item, if it has the same name and as many parameters.
pub(crate) fn next(world: World, id: ItemId) -> Option<ItemId> {
    let (this, after) = (world.item(id), world.file(id.file).syntax.items().get(id.index as usize + 1)?);
    let is_clause = this.name() == after.name()
        && (this.parses() && after.parses())
        && !parameters(this).is_empty()
        && parameters(this).len() == parameters(after).len();
    is_clause.then_some(ItemId { index: id.index + 1, ..id })
}

/// Whether a definition is the first of several clauses. It could not stand alone, since a parameter can fail.
pub(crate) fn is_first(world: World, id: ItemId) -> bool {
    let item = world.item(id);
    let has_siblings = |name: NodeId| {
        let meaning = item.name_of(name).and_then(|name| world.current.lookup(Namespace::Constructor, name));
        meaning.and_then(Symbol::item).is_some_and(|data| world.item(data).variants().len() > 1)
    };
    let can_fail = |node| match item.node(node) {
        Node::Pat(Pat::Construct { constructor, .. }) => has_siblings(*constructor),
        other => matches!(
            other,
            Node::Pat(Pat::Numeral(_) | Pat::Bool(_) | Pat::List(_) | Pat::Cons { .. } | Pat::Inject(..))
        ),
    };
    // The nodes of the parameters come first, and end with the last one's own.
    next(world, id).is_some()
        && item.name().and_then(|name| world.current.defined.get(Namespace::Variable, name))
            == Some(Symbol::Def(id))
        && parameters(item)
            .last()
            .is_some_and(|last| (0..=last.0).take(MAX_PATTERN_NODES).map(NodeId).any(can_fail))
}

fn parameters(item: &Item) -> &[NodeId] {
    if let ItemKind::Def { parameters, .. } = item.kind() { parameters } else { &[] }
}

impl Site<'_> {
    /// The clauses as one definition, with a `case` on the parameters in which they differ.
    pub(super) fn merged_clauses(&mut self) {
        let (world, ItemKind::Def { name, annotation, .. }) = (self.world, self.item.kind()) else { return };
        let clauses: Vec<_> =
            std::iter::successors(Some(self.id), |&id| next(world, id)).take(MAX_CLAUSES + 1).collect();
        if !is_first(world, self.id) || clauses.len() > MAX_CLAUSES {
            return;
        }
        let pattern = |id: ItemId, column: usize| parameters(world.item(id))[column];
        let is_shared = |column: usize| {
            let first = pattern(self.id, column);
            self.item.name_of(self.item.bare(first)).is_some()
                && clauses.iter().all(|&id| world.text(id, pattern(id, column)) == self.text(first))
        };
        // A new parameter must not capture a name that a clause uses.
        let is_free = |name: &String| {
            let uses = |item: &Item| {
                item.nodes()
                    .any(|node| matches!(item.node(node), Node::Expr(Expr::Var(used)) if used == name))
            };
            let is_parameter = |item: &Item| {
                parameters(item)
                    .iter()
                    .any(|&node| item.name_of(item.bare(node)).is_some_and(|own| own == name))
            };
            !clauses.iter().any(|&id| uses(world.item(id)) || is_parameter(world.item(id)))
        };
        let mut fresh = ["x", "y", "z"]
            .into_iter()
            .map(String::from)
            .chain((1..).map(|number| format!("x{number}")))
            .filter(is_free);
        let (mut head, mut inspected, mut columns) = (self.text(*name).to_string(), Vec::new(), Vec::new());
        for column in 0..parameters(self.item).len() {
            head.push(' ');
            if is_shared(column) {
                head.push_str(self.text(pattern(self.id, column)));
            } else {
                let variable = fresh.next().unwrap_or_default();
                head.push_str(&variable);
                inspected.push(variable);
                columns.push(column);
            }
        }
        head.extend(annotation.map(|written| format!(" : {}", self.text(written))));
        let line_end = ["\r\n", "\r"]
            .into_iter()
            .find(|end| self.source(self.item.extent()).contains(end))
            .unwrap_or("\n");
        let mut text = format!("def {head} = case {} {{{line_end}", tuple(&inspected));
        for &id in &clauses {
            let (item, ItemKind::Def { body, .. }) = (world.item(id), world.item(id).kind()) else {
                continue;
            };
            let unwrapped = |&column: &usize| match *item.node(pattern(id, column)) {
                Node::Pat(Pat::Parens(inner)) => world.text(id, inner).to_string(),
                _ => world.text(id, pattern(id, column)).to_string(),
            };
            let patterns: Vec<_> = columns.iter().map(unwrapped).collect();
            text.push_str(&format!("| {} -> {}{line_end}", tuple(&patterns), world.text(id, *body)));
        }
        text.push('}');
        let span = Span::new(self.item.span().start, world.item(clauses[clauses.len() - 1]).span().end);
        self.guess(Mistake::default(), span, span, format(&Syntax::parse(text.into())).trim_end());
    }
}

fn tuple(parts: &[String]) -> String {
    if let [only] = parts { only.clone() } else { format!("({})", parts.join(", ")) }
}
