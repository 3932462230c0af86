//! The place of a fault, and what every guess needs to look around it and to write code.

use crate::model::{Diagnostic, Fix, Head, Local, Namespace, Symbol, Type, World};
use crate::problem::mistake::{Mistake, Rewrite};
use crate::text::{ItemId, PRELUDE, Span, abbreviated};
use crate::tree::{Expr, Item, Node, NodeId, Pat};

pub(super) struct Site<'a> {
    pub(super) world: World<'a>,
    pub(super) id: ItemId,
    pub(super) item: &'a Item,
    pub(super) fault: &'a Diagnostic,
    /// The node that the fault marks, and those around it, innermost first.
    pub(super) path: Vec<NodeId>,
    pub(super) found: Vec<Mistake>,
}

impl<'a> Site<'a> {
    pub(super) fn new(world: World<'a>, id: ItemId, fault: &'a Diagnostic) -> Site<'a> {
        let item = world.item(id);
        // A constructor without fields has the span of its name, which only these two faults are about.
        let is_about_name = matches!(fault.code, "arity" | "unknown-name");
        let marked = (item.nodes().filter(|&node| item.span_of(node) == fault.location.span))
            .find(|&node| is_about_name || !matches!(item.node(node), Node::Name(_)));
        let path =
            marked.into_iter().flat_map(|node| [node].into_iter().chain(item.ancestors(node))).collect();
        Site { world, id, item, fault, path, found: Vec::new() }
    }

    pub(super) fn marked(&self) -> Option<NodeId> {
        self.path.first().copied()
    }

    /// The node around one on the path.
    pub(super) fn parent(&self, node: NodeId) -> Option<NodeId> {
        self.path.iter().copied().skip_while(|&inner| inner != node).nth(1)
    }

    /// The nearest node around the marked one that is not just its parentheses.
    pub(super) fn user(&self) -> Option<NodeId> {
        self.user_of(self.marked()?)
    }

    pub(super) fn user_of(&self, node: NodeId) -> Option<NodeId> {
        let mut around = self.path.iter().copied().skip_while(|&inner| inner != node).skip(1);
        around.find(|&outer| !matches!(self.expr(outer), Some(Expr::Parens(_))))
    }

    /// Whether a node is a call of the definition that it stands in.
    pub(super) fn is_recursive_call(&self, node: NodeId) -> bool {
        matches!(self.expr(node), Some(Expr::Apply { function, .. }) if self.meaning(*function) == Some(Symbol::Def(self.id)))
    }

    pub(super) fn expr(&self, node: NodeId) -> Option<&'a Expr> {
        if let Node::Expr(expr) = self.item.node(node) { Some(expr) } else { None }
    }

    pub(super) fn span(&self, node: NodeId) -> Span {
        self.item.span_of(node)
    }

    pub(super) fn source(&self, span: Span) -> &'a str {
        &self.world.current.syntax.text()[span.range()]
    }

    pub(super) fn text(&self, node: NodeId) -> &'a str {
        self.source(self.span(node))
    }

    pub(super) fn quoted(&self, node: NodeId) -> String {
        format!("`{}`", abbreviated(self.text(node), 40))
    }

    /// The text between two nodes.
    pub(super) fn gap(&self, first: NodeId, second: NodeId) -> Span {
        Span::new(self.span(first).end, self.span(second).start)
    }

    /// The type that a node was found to have.
    pub(super) fn type_of(&self, node: NodeId) -> Option<Type> {
        let mut node = node;
        while let Some(Expr::Parens(inner)) = self.expr(node) {
            node = *inner;
        }
        self.world.type_of(self.id, node)
    }

    pub(super) fn is(&self, node: NodeId, head: Head) -> bool {
        self.type_of(node).is_some_and(|ty| *ty.expanded().head() == head)
    }

    pub(super) fn is_bool(&self, node: NodeId) -> bool {
        self.type_of(node).is_some_and(|ty| ty.is_bool())
    }

    pub(super) fn meaning(&self, node: NodeId) -> Option<Symbol> {
        self.world.meaning(self.id, self.item.bare(node))
    }

    /// The variable of this item that a node names.
    pub(super) fn local(&self, node: NodeId) -> Option<&'a Local> {
        let meaning = self.meaning(node)?;
        self.locals().iter().find(|local| meaning == Symbol::Local(self.id, local.binder))
    }

    pub(super) fn locals(&self) -> &'a [Local] {
        self.world.facts(self.id).names.locals()
    }

    /// Whether a name that a rewrite would use still means the prelude's.
    pub(super) fn has_from_prelude(&self, name: &str) -> bool {
        let definition = self.world.current.lookup(Namespace::Variable, name).and_then(Symbol::item);
        definition.is_none_or(|item| &*self.world.file(item.file).key == PRELUDE)
            && self.locals().iter().all(|local| local.name != name)
    }

    /// A node's text as an argument.
    pub(super) fn atom(&self, node: NodeId) -> String {
        use Expr::*;
        let is_atom = match self.item.node(node) {
            Node::Expr(Construct { arguments, .. }) | Node::Pat(Pat::Construct { arguments, .. }) => {
                arguments.is_empty()
            }
            Node::Expr(expr) => matches!(
                expr,
                Var(_)
                    | Numeral(_)
                    | Bool(_)
                    | Unit
                    | Primitive(_)
                    | Hole
                    | Bottom
                    | Parens(_)
                    | Annotated { .. }
                    | Tuple(_)
                    | List(_)
                    | Deref(_)
            ),
            other => !matches!(other, Node::Pat(Pat::Cons { .. } | Pat::Inject(..))),
        };
        if is_atom { self.text(node).into() } else { format!("({})", self.text(node)) }
    }

    /// A node's text without the parentheses around it.
    pub(super) fn unwrapped(&self, node: NodeId) -> &'a str {
        match *self.item.node(node) {
            Node::Expr(Expr::Parens(inner)) | Node::Pat(Pat::Parens(inner)) => self.text(inner),
            _ => self.text(node),
        }
    }

    /// Guesses that `text` should stand in `span`.
    pub(super) fn guess(&mut self, mistake: Mistake, phrase: Span, span: Span, text: impl Into<String>) {
        // In `f(1, 2)`, only the brackets keep the neighbours apart.
        let whole = self.world.current.syntax.text();
        let joins = |c: char| c.is_alphanumeric() || "_')⟩]".contains(c);
        let mut text = text.into();
        if whole[..span.range().start].ends_with(joins)
            && text.starts_with(|c: char| joins(c) || "?(".contains(c))
        {
            text.insert(0, ' ');
        }
        if whole[span.range().end..].starts_with(char::is_alphanumeric)
            && text.ends_with(char::is_alphanumeric)
        {
            text.push(' ');
        }
        let rewrite = Rewrite {
            fix: Fix { span, text },
            phrase: Span::new(phrase.start.min(span.start), phrase.end.max(span.end)),
        };
        self.found.push(Mistake { rewrite: Some(rewrite), ..mistake });
    }

    /// Guesses that a call should stand in place of a node on the path.
    pub(super) fn guess_call(&mut self, mistake: Mistake, node: NodeId, call: String) {
        use Expr::*;
        let parent = self.parent(node).filter(|&parent| match self.item.node(parent) {
            Node::Expr(expr) => matches!(
                expr,
                Apply { .. } | Construct { .. } | Inject(..) | Do { .. } | Raise { .. } | Deref(_)
            ),
            other => matches!(other, Node::Pat(Pat::Construct { .. } | Pat::Inject(..))),
        });
        let text = if parent.is_some() { format!("({call})") } else { call };
        self.guess(mistake, self.span(parent.unwrap_or(node)), self.span(node), text);
    }
}
