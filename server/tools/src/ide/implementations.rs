//! From a `do` to the clauses that handle it, and back. Likewise between `raise` and `unless`.

use lh_syntax::tree::{Expr, Node, NodeId};
use lh_syntax::{Analysis, Location, Symbol};

use super::Project;
use super::helpers::cursor::Cursor;
use super::helpers::project::distinct_files;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Performs,
    Handles,
}

/// For a `do`, a `raise` or the declaration of either's name, the names in the project's clauses for it; for
/// a clause, those in the `do`s or `raise`s. Without effect types, any such pair may meet in a run.
pub fn implementations(analysis: &Analysis, offset: u32, project: &mut dyn Project) -> Vec<Location> {
    let Some((symbol, from)) = Cursor::at(analysis, offset).and_then(origin) else { return Vec::new() };
    let others = project.analyses();
    let mut found = Vec::new();
    for (analysis, file) in distinct_files([analysis].into_iter().chain(&others)) {
        let first = found.len();
        for (id, item) in file.items() {
            let sites = item.nodes().filter_map(|node| site(item.node(node)));
            let opposite =
                sites.filter(|&(name, role)| role != from && analysis.meaning(id, name) == Some(symbol));
            found.extend(opposite.map(|(name, _)| Location { file: id.file, span: item.span_of(name) }));
        }
        found[first..].sort();
    }
    found
}

/// The cursor's own operation or exception, or else that of the nearest `do`, `raise` or clause around it.
fn origin(cursor: Cursor) -> Option<(Symbol, Role)> {
    let Cursor { analysis, id, item, .. } = cursor;
    let around = cursor.node.into_iter().flat_map(|node| [node].into_iter().chain(item.ancestors(node)));
    let nearest = around.filter_map(|node| site(item.node(node))).next();
    let (name, role) = nearest.or(item.name_node().map(|name| (name, Role::Performs)))?;
    let symbol = analysis.meaning(id, name)?;
    matches!(symbol, Symbol::Operation(_) | Symbol::Exception(_)).then_some((symbol, role))
}

fn site(node: &Node) -> Option<(NodeId, Role)> {
    match *node {
        Node::Expr(Expr::Do { operation: name, .. } | Expr::Raise { exception: name, .. }) => {
            Some((name, Role::Performs))
        }
        Node::OpClause { operation: name, .. } | Node::UnlessClause { exception: name, .. } => {
            Some((name, Role::Handles))
        }
        _ => None,
    }
}
