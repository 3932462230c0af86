//! The reason that travels inwards with an expected type, for the message if it is not met.

use crate::model::Ty;
use crate::text::Operator;
use crate::tree::NodeId;

/// Why an expression or pattern must have the type that it is checked against.
#[derive(Clone, Copy)]
pub(super) enum Reason {
    None,
    Annotation(NodeId),
    /// It is an argument of a function or constructor.
    Argument {
        function: NodeId,
        index: u32,
        takes: Ty,
    },
    /// It is given to the operation or exception that this node names, which takes this type.
    Payload(NodeId, Ty),
    Operand(Operator),
    Condition,
    Reference,
    /// It is assigned to this reference.
    Assigned(NodeId),
    /// It is a pattern for the value of this expression.
    Scrutinee(NodeId),
    /// It is a branch beside this one.
    Branch(NodeId),
    /// It is an element of a list beside this one.
    Element(NodeId),
    /// It is an `unless` clause beside this `in` part.
    Unless(NodeId),
    /// It is the body of an operation clause, in a handler whose result comes from `source`.
    Clause {
        clause: NodeId,
        source: NodeId,
    },
    /// It is the body of the recursive function with this name and this result.
    Recursion(NodeId, Ty),
    Predicate,
}

impl Reason {
    /// The reason for a part of a tuple, list or function, where this is the reason for the whole.
    pub(super) fn for_part(self) -> Reason {
        match self {
            Reason::Condition | Reason::Reference => Reason::None,
            Reason::Clause { source, .. } => Reason::Branch(source),
            _ => self,
        }
    }

    /// The type that it gives a reason for. A mismatch may lie in a part of that.
    pub(super) fn whole(self) -> Option<Ty> {
        match self {
            Reason::Argument { takes: ty, .. } | Reason::Payload(_, ty) | Reason::Recursion(_, ty) => {
                Some(ty)
            }
            _ => None,
        }
    }

    pub(super) fn or(self, other: Option<Reason>) -> Reason {
        if let Reason::None = self { other.unwrap_or(self) } else { self }
    }
}
