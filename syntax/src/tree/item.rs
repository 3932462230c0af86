//! An item's arena, and the questions that its syntax alone answers.

use std::sync::Arc;

use smol_str::SmolStr;

use super::node::{Expr, ItemKind, Node, NodeId, Pat, TypeExpr};
use crate::text::{Measure, Operator, Span};

#[derive(Debug)]
pub(crate) struct ParsedItem {
    pub(crate) kind: ItemKind,
    /// Children come before their parents.
    pub(crate) nodes: Box<[Node]>,
    pub(crate) spans: Box<[Span]>,
    /// The length up to the end of the last token.
    pub(crate) length: u32,
    /// A hash of the tokens, without comments or layout.
    pub(crate) fingerprint: u64,
    pub(crate) error: Option<SyntaxError>,
    /// Names that its text seems to declare, if it has an error.
    pub(crate) intended: Box<[SmolStr]>,
}

/// The one syntax error of an item. Its span is relative to the item.
#[derive(Clone, Debug)]
pub(crate) struct SyntaxError {
    pub(crate) span: Span,
    pub(crate) message: String,
    /// Text that would mend it, in place of the span.
    pub(crate) replacement: Option<String>,
}

impl SyntaxError {
    pub(crate) fn new(span: Span, message: impl Into<String>) -> SyntaxError {
        SyntaxError { span, message: message.into(), replacement: None }
    }

    pub(crate) fn mended_by(self, replacement: impl Into<String>) -> SyntaxError {
        SyntaxError { replacement: Some(replacement.into()), ..self }
    }
}

/// An item at its place in a file.
#[derive(Clone, Debug)]
pub struct Item {
    pub(crate) parsed: Arc<ParsedItem>,
    pub(crate) extent: Span,
}

impl Item {
    /// What it declares or asks for.
    pub fn kind(&self) -> &ItemKind {
        &self.parsed.kind
    }

    /// From its first token to its last.
    pub fn span(&self) -> Span {
        Span::new(0, self.parsed.length).shifted(self.extent.start)
    }

    /// From its first token to the next item's, or to the end of the file.
    pub fn extent(&self) -> Span {
        self.extent
    }

    /// Whether it is free of syntax errors.
    pub fn parses(&self) -> bool {
        self.parsed.error.is_none()
    }

    /// A hash of its tokens, which layout and comments do not change.
    pub fn fingerprint(&self) -> u64 {
        self.parsed.fingerprint
    }

    /// All of its nodes, children before parents.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (0..self.parsed.nodes.len() as u32).map(NodeId)
    }

    /// One of its nodes.
    pub fn node(&self, id: NodeId) -> &Node {
        &self.parsed.nodes[id.index()]
    }

    /// Where a node is in the file.
    pub fn span_of(&self, id: NodeId) -> Span {
        self.parsed.spans[id.index()].shifted(self.extent.start)
    }

    /// The name that a node is, normalised, if it is one.
    pub fn name_of(&self, id: NodeId) -> Option<&SmolStr> {
        match self.node(id) {
            Node::Name(name)
            | Node::Expr(Expr::Var(name))
            | Node::Pat(Pat::Var(name))
            | Node::Type(TypeExpr::Var(name)) => Some(name),
            _ => None,
        }
    }

    /// The node of the name that it declares.
    pub fn name_node(&self) -> Option<NodeId> {
        match self.kind() {
            ItemKind::Alias { name, .. }
            | ItemKind::Data { name, .. }
            | ItemKind::Effect { name, .. }
            | ItemKind::Exception { name, .. }
            | ItemKind::Def { name, .. } => Some(*name),
            _ => None,
        }
    }

    /// The name that it declares.
    pub fn name(&self) -> Option<&SmolStr> {
        self.name_of(self.name_node()?)
    }

    /// The constructors of a `data` item.
    pub(crate) fn variants(&self) -> &[NodeId] {
        if let ItemKind::Data { variants, .. } = self.kind() { variants } else { &[] }
    }

    /// The name and the fields of a `data` item's constructor.
    pub fn variant(&self, index: u32) -> Option<(NodeId, &[NodeId])> {
        match self.node(*self.variants().get(index as usize)?) {
            Node::Variant { name, fields } => Some((*name, fields)),
            _ => None,
        }
    }

    /// One range of a `#compare`, if both of its ends fit 64 bits.
    pub(crate) fn size_range(&self, first: NodeId, last: NodeId) -> Option<std::ops::RangeInclusive<u64>> {
        Some(self.number(first)?..=self.number(last)?)
    }

    /// The value of a numeral, if it fits 64 bits.
    pub(crate) fn number(&self, id: NodeId) -> Option<u64> {
        if let Node::Expr(Expr::Numeral(digits)) = self.node(id) { digits.parse().ok() } else { None }
    }

    /// What follows `by`, if it is a `#compare` that has one.
    pub fn measure(&self) -> Option<Measure> {
        let ItemKind::Compare { sizes, .. } = self.kind() else { return None };
        match self.parsed.nodes.get(sizes.last()?.1.index() + 1)? {
            Node::Measure(measure) => Some(*measure),
            _ => None,
        }
    }

    /// The first and last node of each column of a `#compare`. An expression's nodes are consecutive.
    pub(crate) fn columns(&self) -> impl Iterator<Item = (NodeId, NodeId)> {
        let columns = if let ItemKind::Compare { columns, .. } = self.kind() { &columns[..] } else { &[] };
        let firsts = std::iter::once(NodeId(0)).chain(columns.iter().map(|last| NodeId(last.0 + 1)));
        firsts.zip(columns.iter().copied())
    }

    /// Whether it is a `#run`, `#tree`, `#compare` or `#expect`.
    pub fn is_directive(&self) -> bool {
        matches!(
            self.kind(),
            ItemKind::Run(_) | ItemKind::Tree(_) | ItemKind::Compare { .. } | ItemKind::Expect { .. }
        )
    }

    /// The expressions that a directive runs, each by itself.
    pub(crate) fn runs(&self) -> &[NodeId] {
        match self.kind() {
            ItemKind::Run(body) | ItemKind::Tree(body) | ItemKind::Expect { body, .. } => {
                std::slice::from_ref(body)
            }
            ItemKind::Compare { columns, .. } => columns,
            ItemKind::Import { .. } | ItemKind::Alias { .. } | ItemKind::Data { .. } | ItemKind::Junk => &[],
            ItemKind::Effect { .. } | ItemKind::Exception { .. } | ItemKind::Def { .. } => &[],
        }
    }

    /// Whether it is a `def` or a directive.
    pub(crate) fn has_code(&self) -> bool {
        self.is_directive() || matches!(self.kind(), ItemKind::Def { .. })
    }

    /// The innermost node that a cursor at `offset` touches. Between two, a name wins, and then the later.
    pub fn node_at(&self, offset: u32) -> Option<NodeId> {
        self.nodes().filter(|&id| self.span_of(id).touches(offset)).min_by_key(|&id| {
            let span = self.span_of(id);
            (self.name_of(id).is_none(), span.end == offset, span.end - span.start)
        })
    }

    /// Looks through parentheses and annotations.
    pub fn bare(&self, mut id: NodeId) -> NodeId {
        while let Node::Expr(Expr::Parens(inner) | Expr::Annotated { inner, .. })
        | Node::Pat(Pat::Parens(inner) | Pat::Annotated { inner, .. })
        | Node::Type(TypeExpr::Parens(inner)) = self.node(id)
        {
            id = *inner;
        }
        id
    }

    /// Whether an expression is a value in the paper's sense, which costs no step to build.
    pub(crate) fn is_value(&self, id: NodeId) -> bool {
        let mut pending = vec![id];
        while let Some(id) = pending.pop() {
            let Node::Expr(expr) = self.node(self.bare(id)) else { continue };
            match expr {
                Expr::Var(_) | Expr::Numeral(_) | Expr::Bool(_) | Expr::Unit => {}
                Expr::Primitive(_) | Expr::Fun { .. } => {}
                Expr::Tuple(parts) | Expr::List(parts) | Expr::Construct { arguments: parts, .. } => {
                    pending.extend(parts);
                }
                Expr::Inject(_, inner) => pending.push(*inner),
                Expr::Binary { operator: Operator::Cons, left, right } => pending.extend([right, left]),
                _ => return false,
            }
        }
        true
    }

    /// Whether it is a `def` with a parameter, or whose body is `fun` or `rec`.
    pub fn is_function(&self) -> bool {
        matches!(self.kind(), ItemKind::Def { parameters, body, .. }
            if !parameters.is_empty() || matches!(self.node(self.bare(*body)), Node::Expr(Expr::Fun { .. })))
    }

    /// Whether it is a `def` that is not a value, and so has to be run before its users.
    pub fn is_constant(&self) -> bool {
        matches!(self.kind(), ItemKind::Def { parameters, body, .. }
            if parameters.is_empty() && !self.is_value(*body))
    }
}
