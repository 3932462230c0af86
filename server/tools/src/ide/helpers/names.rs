//! The names in an item, known or not.

use lh_syntax::tree::{Expr, Item, ItemKind, Node, NodeId, Pat, TypeExpr};
use lh_syntax::{Analysis, ItemId, Namespace, Symbol};

/// The names that an item uses, each with the namespace that its place calls for.
pub(crate) fn uses(item: &Item) -> impl Iterator<Item = (NodeId, Namespace)> {
    let places = item.nodes().filter_map(|node| {
        Some(match *item.node(node) {
            Node::Expr(Expr::Var(_)) => (node, Namespace::Variable),
            Node::Expr(Expr::Construct { constructor, .. })
            | Node::Pat(Pat::Construct { constructor, .. }) => (constructor, Namespace::Constructor),
            Node::Expr(Expr::Do { operation, .. }) | Node::OpClause { operation, .. } => {
                (operation, Namespace::Operation)
            }
            Node::Expr(Expr::Raise { exception, .. }) | Node::UnlessClause { exception, .. } => {
                (exception, Namespace::Exception)
            }
            Node::Type(TypeExpr::Named { name, .. }) => (name, Namespace::Type),
            _ => return None,
        })
    });
    places.filter(|&(name, _)| item.name_of(name).is_some())
}

/// The namespace of a symbol. Type variables have none.
pub(crate) fn namespace(symbol: Symbol) -> Option<Namespace> {
    Some(match symbol {
        Symbol::Local(..) | Symbol::Def(_) | Symbol::Memoise => Namespace::Variable,
        Symbol::Type(_) | Symbol::BuiltinType(_) => Namespace::Type,
        Symbol::Constructor(..) => Namespace::Constructor,
        Symbol::Operation(_) => Namespace::Operation,
        Symbol::Exception(_) => Namespace::Exception,
        _ => return None,
    })
}

/// The parameters of a `def`, or of the local function that `binder` names.
pub(crate) fn parameters_of(item: &Item, binder: NodeId) -> &[NodeId] {
    let (parameters, body) =
        match (item.kind(), item.ancestors(binder).next().map(|parent| item.node(parent))) {
            (ItemKind::Def { name, parameters, body, .. }, _) if *name == binder => (parameters, body),
            (_, Some(Node::Expr(Expr::Let { pattern, parameters, bound, .. }))) if *pattern == binder => {
                (parameters, bound)
            }
            (_, Some(Node::Expr(Expr::Fun { itself, parameters, .. }))) if *itself == Some(binder) => {
                return parameters;
            }
            _ => return &[],
        };
    match item.node(item.bare(*body)) {
        Node::Expr(Expr::Fun { parameters: inner, .. }) if parameters.is_empty() => inner,
        _ => parameters,
    }
}

/// The names that an item declares: its own, then its constructors'.
pub(crate) fn declared(analysis: &Analysis, id: ItemId) -> impl Iterator<Item = (NodeId, Symbol)> {
    let item = analysis.item(id);
    let variants = if let ItemKind::Data { variants, .. } = item.kind() { variants.len() as u32 } else { 0 };
    let names =
        item.name_node().into_iter().chain((0..variants).filter_map(|index| Some(item.variant(index)?.0)));
    let written = names.filter(|&node| item.name_of(node).is_some());
    written.filter_map(move |node| Some((node, analysis.meaning(id, node)?)))
}
