//! Inferred effects, and the edits that put off a computation until its handler is there.

use crate::model::{Analysis, Delay, Diagnostic, Fix, Symbol, World};
use crate::passes::effects::describe::{self, Effects};
use crate::text::{ItemId, Span, TokenKind};
use crate::tree::{Expr, ItemKind, Node, NodeId};

impl Analysis {
    /// The effects of a directive, a constant or a `def` that is a function. Nothing if it reaches an error.
    pub fn effects_of_item(&self, item: ItemId) -> Option<Effects> {
        match self.item(item).is_directive() {
            true => describe::directive(self.world(), item),
            false => self.effects_of(item, self.item(item).name_node()?),
        }
    }

    /// The effects of a `fun`, or of the function that a name stands for. It infers that item again.
    pub fn effects_of(&self, item: ItemId, node: NodeId) -> Option<Effects> {
        describe::function(self.world(), item, node)
    }

    /// The [`Effects::escaping`] of a `def`, without what the library raises. This takes no inference.
    pub fn escaping(&self, definition: ItemId) -> Vec<ItemId> {
        describe::escaping(self.world(), definition)
    }

    /// A title and edits to the root, in order, for a diagnostic about a computation that runs before its
    /// handler is there. They turn a constant or a parameter into a function, at all its uses in the file.
    pub fn delaying_edits(&self, diagnostic: &Diagnostic) -> Option<(String, Vec<Fix>)> {
        let (Delay::Constant(id) | Delay::Parameter(id, _)) = diagnostic.delay?;
        let (world, item) = (self.world(), self.item(id));
        let ItemKind::Def { name, parameters, .. } = item.kind() else { return None };
        (id.file == self.root.id).then_some(())?;
        let users =
            self.root.ids().filter(|&user| world.facts(user).names.dependencies.binary_search(&id).is_ok());
        let (title, mut edits) = match diagnostic.delay? {
            Delay::Constant(_) => {
                let calls = users.flat_map(|user| {
                    uses(world, user, Symbol::Def(id)).map(move |node| called(world, user, node))
                });
                let edits = calls.flatten().chain([insertion(item.span_of(*name).end, " ()")]).collect();
                (format!("Make `{}` a function, which runs at each use", item.name()?), edits)
            }
            Delay::Parameter(_, index) => {
                let parameter = *parameters.get(index)?;
                let mut edits: Vec<_> = called(world, id, handled_use(world, id, parameter)?).collect();
                for user in users {
                    edits.extend(delayed_arguments(world, user, id, index).filter(|_| user != id)?);
                }
                (format!("Pass `{}` to `{}` as `fun () -> …`", item.name_of(parameter)?, item.name()?), edits)
            }
        };
        edits.sort_by_key(|edit: &Fix| edit.span);
        Some((title, edits))
    }
}

fn insertion(offset: u32, text: &str) -> Fix {
    Fix { span: Span::new(offset, offset), text: text.into() }
}

fn uses(world: World, id: ItemId, symbol: Symbol) -> impl Iterator<Item = NodeId> {
    let is_use = move |&node: &NodeId| {
        matches!(world.item(id).node(node), Node::Expr(Expr::Var(_)))
            && world.meaning(id, node) == Some(symbol)
    };
    world.item(id).nodes().filter(is_use)
}

/// The only use of a parameter, if that is all that a `handle` or `try` covers.
fn handled_use(world: World, id: ItemId, parameter: NodeId) -> Option<NodeId> {
    let item = world.item(id);
    let [only] = uses(world, id, Symbol::Local(id, parameter)).collect::<Vec<_>>()[..] else { return None };
    let parent = item.ancestors(only).find(|&outer| item.bare(outer) != only)?;
    let Node::Expr(Expr::Handle { body, .. } | Expr::Try { bound: body, .. }) = *item.node(parent) else {
        return None;
    };
    (item.bare(body) == only).then_some(only)
}

/// Applies a variable to `()`, in parentheses unless the token before shows that it is no argument.
fn called(world: World, id: ItemId, variable: NodeId) -> impl Iterator<Item = Fix> {
    use TokenKind::*;
    let (item, span) = (world.item(id), world.item(id).span_of(variable));
    let before = world.file(id.file).syntax.tokens_in(Span::new(item.span().start, span.start)).last();
    let stands_alone = before.is_some_and(|token| {
        token.kind.starts_item()
            || matches!(
                token.kind,
                Operator(_)
                    | Open(_)
                    | Comma
                    | Semicolon
                    | Arrow
                    | LeftArrow
                    | Bar
                    | Handle
                    | Case
                    | If
                    | Then
                    | Else
                    | In
            )
    });
    let opening = (!stands_alone).then(|| insertion(span.start, "("));
    opening.into_iter().chain([insertion(span.end, if stands_alone { " ()" } else { " ())" })])
}

/// Puts one argument of each call of `callee` under `fun () ->`. Nothing if a use lacks that argument.
fn delayed_arguments(world: World, user: ItemId, callee: ItemId, index: usize) -> Option<Vec<Fix>> {
    let (item, callee) = (world.item(user), Symbol::Def(callee));
    let arguments = item.nodes().filter_map(|node| match item.node(node) {
        Node::Expr(Expr::Apply { function, arguments })
            if world.meaning(user, item.bare(*function)) == Some(callee) =>
        {
            arguments.get(index)
        }
        _ => None,
    });
    let arguments: Vec<_> = arguments.collect();
    (arguments.len() == uses(world, user, callee).count()).then_some(())?;
    let delayed = |&argument: &NodeId| match (item.node(argument), item.span_of(argument)) {
        (Node::Expr(Expr::Parens(inner)), _) => vec![insertion(item.span_of(*inner).start, "fun () -> ")],
        (_, span) => vec![insertion(span.start, "(fun () -> "), insertion(span.end, ")")],
    };
    Some(arguments.into_iter().flat_map(delayed).collect())
}
