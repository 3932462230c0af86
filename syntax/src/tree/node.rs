//! The forms of nodes and items.

use smol_str::SmolStr;

use crate::text::{Measure, Operator, Primitive, Relation};

/// A node of one item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(pub(crate) u32);

impl NodeId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A list of nodes.
pub type Nodes = Box<[NodeId]>;

/// Any part of an item.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs, reason = "the fields are named for the grammar")]
#[non_exhaustive]
pub enum Node {
    /// Something that the grammar requires and the text lacks. Its span is the gap where it belongs.
    Missing,
    /// The name of an item, constructor, operation, exception or type.
    Name(SmolStr),
    Expr(Expr),
    Pat(Pat),
    Type(TypeExpr),
    /// `pattern -> body` in a `case`.
    Arm {
        pattern: NodeId,
        body: NodeId,
    },
    /// `val pattern -> body` in a handler.
    ValClause {
        pattern: NodeId,
        body: NodeId,
    },
    /// `Op payload resumption -> body` in a handler.
    OpClause {
        operation: NodeId,
        payload: NodeId,
        resumption: NodeId,
        body: NodeId,
    },
    /// `E payload -> body` after `unless`.
    UnlessClause {
        exception: NodeId,
        payload: NodeId,
        body: NodeId,
    },
    /// `C field…` in a `data` item.
    Variant {
        name: NodeId,
        fields: Nodes,
    },
    /// The name of a measure, in a bound or after `by`.
    Measure(Measure),
    /// `measure relation limit` in an `#expect`.
    Bound {
        measure: NodeId,
        relation: Relation,
        limit: NodeId,
    },
}

/// `inl` or `inr`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// `inl`
    Left,
    /// `inr`
    Right,
}

/// An expression. Every binder is a pattern node, even where the grammar allows only a variable.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs, reason = "the variants are named for the grammar")]
#[non_exhaustive]
pub enum Expr {
    Var(SmolStr),
    /// Decimal digits, without separators or leading zeros.
    Numeral(SmolStr),
    Bool(bool),
    Unit,
    /// `(+)` and the like.
    Primitive(Primitive),
    Hole,
    Bottom,
    Parens(NodeId),
    Annotated {
        inner: NodeId,
        annotation: NodeId,
    },
    /// Two or more parts.
    Tuple(Nodes),
    List(Nodes),
    Construct {
        constructor: NodeId,
        arguments: Nodes,
    },
    Inject(Side, NodeId),
    /// One or more arguments.
    Apply {
        function: NodeId,
        arguments: Nodes,
    },
    Binary {
        operator: Operator,
        left: NodeId,
        right: NodeId,
    },
    Deref(NodeId),
    Do {
        operation: NodeId,
        argument: NodeId,
    },
    Raise {
        exception: NodeId,
        argument: NodeId,
    },
    Return(NodeId),
    Sequence {
        first: NodeId,
        second: NodeId,
    },
    /// With parameters, it defines a local function, and `annotation` is the type of `bound`, its body.
    Let {
        recursive: bool,
        pattern: NodeId,
        parameters: Nodes,
        annotation: Option<NodeId>,
        bound: NodeId,
        body: NodeId,
    },
    LetRef {
        binder: NodeId,
        initial: NodeId,
        body: NodeId,
    },
    /// `fun`, or with a binder for itself `rec`.
    Fun {
        itself: Option<NodeId>,
        parameters: Nodes,
        body: NodeId,
    },
    If {
        condition: NodeId,
        then: NodeId,
        otherwise: NodeId,
    },
    Case {
        scrutinee: NodeId,
        arms: Nodes,
    },
    Handle {
        body: NodeId,
        clauses: Nodes,
    },
    Try {
        pattern: NodeId,
        bound: NodeId,
        body: NodeId,
        clauses: Nodes,
    },
}

/// A pattern.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs, reason = "the variants are named for the grammar")]
#[non_exhaustive]
pub enum Pat {
    Var(SmolStr),
    Wildcard,
    /// Decimal digits, without separators or leading zeros.
    Numeral(SmolStr),
    Bool(bool),
    Unit,
    Parens(NodeId),
    Annotated {
        inner: NodeId,
        annotation: NodeId,
    },
    /// Two or more parts.
    Tuple(Nodes),
    List(Nodes),
    Cons {
        head: NodeId,
        tail: NodeId,
    },
    Construct {
        constructor: NodeId,
        arguments: Nodes,
    },
    Inject(Side, NodeId),
}

/// A type as written.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs, reason = "the variants are named for the grammar")]
#[non_exhaustive]
pub enum TypeExpr {
    Var(SmolStr),
    Named { name: NodeId, arguments: Nodes },
    Parens(NodeId),
    Function(NodeId, NodeId),
    Sum(NodeId, NodeId),
    Product(NodeId, NodeId),
}

/// What an item declares or asks for.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs, reason = "the variants are named for the grammar")]
#[non_exhaustive]
pub enum ItemKind {
    /// `target` is the name after `std.`, or the path without its quotes.
    Import {
        library: bool,
        target: NodeId,
    },
    Alias {
        name: NodeId,
        parameters: Nodes,
        body: NodeId,
    },
    Data {
        name: NodeId,
        parameters: Nodes,
        variants: Nodes,
    },
    Effect {
        name: NodeId,
        signature: NodeId,
    },
    Exception {
        name: NodeId,
        payload: NodeId,
    },
    Def {
        name: NodeId,
        parameters: Nodes,
        annotation: Option<NodeId>,
        body: NodeId,
    },
    Run(NodeId),
    Tree(NodeId),
    /// Each size is a range of two numerals, which are one node for a single size.
    /// [`Item::measure`](super::Item::measure) gives what follows `by`.
    Compare {
        variable: NodeId,
        sizes: Box<[(NodeId, NodeId)]>,
        columns: Nodes,
    },
    /// Text that begins no item.
    Junk,
    /// `#expect body => pattern, bounds`
    Expect {
        body: NodeId,
        pattern: NodeId,
        bounds: Nodes,
    },
}
