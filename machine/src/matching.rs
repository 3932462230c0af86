//! Whether a value matches the pattern of an `#expect`, for any engine's representation of it.

use lh_syntax::core::{ConstructorId, Pattern};

use crate::print::Shape;

/// Looks at no more of the value than the pattern does, so its text may well be too long to print.
pub(crate) fn matches<V>(pattern: &[Pattern], value: V, shape: impl Fn(&V) -> Shape<V>) -> bool {
    let mut pending = vec![value];
    pattern.iter().all(|part| {
        let Some(value) = pending.pop() else { return false };
        if *part == Pattern::Any {
            return true;
        }
        match (part, shape(&value)) {
            (Pattern::Nat(expected), Shape::Nat(found)) => *expected == found,
            (Pattern::Bool(expected), Shape::Construct(side, _)) => *expected == (side == ConstructorId::INL),
            (Pattern::Pair, Shape::Pair(first, second)) => {
                pending.extend([second, first]);
                true
            }
            (Pattern::Construct(expected), Shape::Construct(found, fields)) => {
                pending.extend(fields.into_iter().rev());
                *expected == found
            }
            _ => false,
        }
    })
}
