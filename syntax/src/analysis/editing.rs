//! Further questions, for tools that change a program or help to write one.

use std::sync::Arc;

use crate::file::{File, Files, Import};
use crate::limits::{MAX_TYPE_SIZE, deeper};
use crate::tree::{Expr, Item, Node, NodeId, Pat, TypeExpr};
use crate::{Analysis, FileId, Head, ItemId, Namespace, Symbol, Syntax, Type, groups};

impl Analysis {
    /// Checks `text` as items that see all that the root sees, and hide the root's own of the same name.
    /// They are the new analysis's root. This tries out an edit at the cost of the edited items alone,
    /// so its diagnostics suggest no spellings.
    pub fn with_items(&self, text: &str) -> Analysis {
        let files = self.world().others;
        let (root, syntax) = (self.root(), Arc::new(Syntax::parse(text.into())));
        let seen = root.imports.iter().map(|import| import.file.clone()).chain([Ok(files[&root.id].clone())]);
        // No item of the text is one of these imports, but each must name an item.
        let imports = seen.filter(|_| !syntax.items().is_empty()).map(|file| Import { item: 0, file });
        let id = FileId(self.files().map(|file| file.id.0).max().unwrap_or(0) + 1);
        let draft = File::new(id, root.key.clone(), syntax.clone(), root.prelude.clone(), imports.collect());
        let draft = Arc::new(File { is_draft: true, ..draft }.check(files, None));
        let mut files = Files::clone(files);
        files.insert(id, draft.clone());
        Analysis::new(draft, files, self.files().map(File::id).chain([id]).collect())
    }

    /// The item and those that are mutually recursive with it. They share their type variables.
    pub fn recursive_group(&self, item: ItemId) -> Vec<ItemId> {
        let groups = match self.world().facts(item).recursive {
            true => groups::in_dependency_order(self.file(item.file), |_| true),
            false => Vec::new(),
        };
        let group = groups.into_iter().find(|group| group.items.contains(&item));
        group.map_or(vec![item], |group| group.items.to_vec())
    }

    /// Whether no error, in the item or in what it uses, may have made its types more general than meant.
    pub fn has_settled_types(&self, item: ItemId) -> bool {
        let facts = self.world().facts(item);
        !facts.broken && !facts.typing.tainted
    }

    /// A type as the root can write it: with the aliases that it does not see expanded, and with `Unit`
    /// for unknown parts and for the variables that `keeps` rejects. Nothing if it has no name for a part.
    pub fn type_as_source(&self, ty: &Type, keeps: impl Fn(&str) -> bool) -> Option<String> {
        (ty.size() <= MAX_TYPE_SIZE).then(|| self.writable(ty, &keeps))?.map(|ty| ty.to_string())
    }

    fn writable(&self, ty: &Type, keeps: &dyn Fn(&str) -> bool) -> Option<Type> {
        let sees = |item, name| self.root().lookup(Namespace::Type, name) == Some(Symbol::Type(item));
        let all = |parts: &[Type]| -> Option<Vec<Type>> {
            parts.iter().map(|part| deeper(|| self.writable(part, keeps))).collect()
        };
        let arguments = match (ty.head(), ty.arguments()) {
            (Head::Alias(item, name), [arguments @ .., expansion]) => match sees(*item, name) {
                true => [all(arguments)?, vec![expansion.clone()]].concat(),
                false => return deeper(|| self.writable(expansion, keeps)),
            },
            (Head::Data(item, name), _) if !sees(*item, name) => return None,
            (Head::Variable(name), _) if keeps(name) => Vec::new(),
            (Head::Variable(_) | Head::Unknown, _) => return Some(Type::new(Head::Unit, [])),
            (_, arguments) => all(arguments)?,
        };
        Some(Type::new(ty.head().clone(), arguments))
    }
}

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
        | Node::Expr(Expr::Var(_) | Expr::Numeral(_) | Expr::Bool(_) | Expr::Unit)
        | Node::Expr(Expr::Primitive(_) | Expr::Hole | Expr::Bottom)
        | Node::Pat(Pat::Var(_) | Pat::Wildcard | Pat::Numeral(_) | Pat::Bool(_) | Pat::Unit)
        | Node::Type(TypeExpr::Var(_)) => false,
    }
}
