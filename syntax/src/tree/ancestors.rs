//! The way from a node up to its item.

use super::item::Item;
use super::node::{Expr, Node, NodeId, Pat, TypeExpr};

impl Item {
    /// The nodes around a node, innermost first. All of them cost one pass over the item.
    pub fn ancestors(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let mut inner = node;
        (node.0 + 1..self.parsed.nodes.len() as u32).map(NodeId).filter(move |&outer| {
            let is_parent = has_child(self.node(outer), inner);
            if is_parent {
                inner = outer;
            }
            is_parent
        })
    }
}

fn has_child(parent: &Node, child: NodeId) -> bool {
    let among = |few: &[&NodeId], many: &[NodeId]| few.contains(&&child) || many.contains(&child);
    match parent {
        Node::Expr(Expr::Parens(only) | Expr::Inject(_, only) | Expr::Deref(only) | Expr::Return(only))
        | Node::Pat(Pat::Parens(only) | Pat::Inject(_, only))
        | Node::Type(TypeExpr::Parens(only)) => *only == child,
        Node::Arm { pattern: a, body: b }
        | Node::ValClause { pattern: a, body: b }
        | Node::Bound { measure: a, limit: b, .. }
        | Node::Expr(
            Expr::Annotated { inner: a, annotation: b }
            | Expr::Binary { left: a, right: b, .. }
            | Expr::Do { operation: a, argument: b }
            | Expr::Raise { exception: a, argument: b }
            | Expr::Sequence { first: a, second: b },
        )
        | Node::Pat(Pat::Annotated { inner: a, annotation: b } | Pat::Cons { head: a, tail: b })
        | Node::Type(TypeExpr::Function(a, b) | TypeExpr::Sum(a, b) | TypeExpr::Product(a, b)) => {
            among(&[a, b], &[])
        }
        Node::UnlessClause { exception: a, payload: b, body: c }
        | Node::Expr(
            Expr::LetRef { binder: a, initial: b, body: c }
            | Expr::If { condition: a, then: b, otherwise: c },
        ) => among(&[a, b, c], &[]),
        Node::OpClause { operation, payload, resumption, body } => {
            among(&[operation, payload, resumption, body], &[])
        }
        Node::Expr(Expr::Tuple(parts) | Expr::List(parts))
        | Node::Pat(Pat::Tuple(parts) | Pat::List(parts)) => among(&[], parts),
        Node::Variant { name: first, fields: rest }
        | Node::Expr(
            Expr::Construct { constructor: first, arguments: rest }
            | Expr::Apply { function: first, arguments: rest }
            | Expr::Case { scrutinee: first, arms: rest }
            | Expr::Handle { body: first, clauses: rest },
        )
        | Node::Pat(Pat::Construct { constructor: first, arguments: rest })
        | Node::Type(TypeExpr::Named { name: first, arguments: rest }) => among(&[first], rest),
        Node::Expr(Expr::Let { pattern, parameters, annotation, bound, body, .. }) => {
            *annotation == Some(child) || among(&[pattern, bound, body], parameters)
        }
        Node::Expr(Expr::Fun { itself, parameters, body }) => {
            *itself == Some(child) || among(&[body], parameters)
        }
        Node::Expr(Expr::Try { pattern, bound, body, clauses }) => among(&[pattern, bound, body], clauses),
        Node::Missing
        | Node::Name(_)
        | Node::Measure(_)
        | Node::Expr(Expr::Var(_) | Expr::Numeral(_) | Expr::Bool(_) | Expr::Unit)
        | Node::Expr(Expr::Primitive(_) | Expr::Hole | Expr::Bottom)
        | Node::Pat(Pat::Var(_) | Pat::Wildcard | Pat::Numeral(_) | Pat::Bool(_) | Pat::Unit)
        | Node::Type(TypeExpr::Var(_)) => false,
    }
}
