//! Reading many types cheaply, and telling whether one fits another.

use lh_syntax::tree::NodeId;
use lh_syntax::{Analysis, Head, ItemId, Type};

/// The parts after which a type counts as large, and a comparison gives up.
const MAX_PARTS: usize = 200;

/// Reading a node's type costs its size, and each of a run of `let`s may have a larger one than the last.
/// So a feature that reads a type for every variable does it through this, which gives up after a few large ones.
pub(super) struct TypeReader<'a> {
    analysis: &'a Analysis,
    large_types_left: u32,
}

impl<'a> TypeReader<'a> {
    pub(super) fn new(analysis: &'a Analysis) -> TypeReader<'a> {
        TypeReader { analysis, large_types_left: 32 }
    }

    pub(super) fn of(&mut self, item: ItemId, node: NodeId) -> Option<Type> {
        let ty = (self.large_types_left > 0).then(|| self.analysis.type_of(item, node))??;
        self.large_types_left -= u32::from(parts(&ty).nth(MAX_PARTS).is_some());
        Some(ty)
    }
}

/// A type and all under it, from the left, through aliases. Sharing can make them very many.
pub(super) fn parts(ty: &Type) -> impl Iterator<Item = &Type> {
    let mut pending = vec![ty];
    std::iter::from_fn(move || {
        let ty = pending.pop()?.expanded();
        pending.extend(ty.arguments().iter().rev());
        Some(ty)
    })
}

/// A type, and what it gives after each argument.
pub(super) fn results(ty: &Type) -> impl Iterator<Item = &Type> {
    std::iter::successors(Some(ty), |ty| Some(ty.as_function()?.1))
}

/// Whether a type is a variable or unknown, and so says nothing of its values.
pub(super) fn is_open(ty: &Type) -> bool {
    matches!(ty.expanded().head(), Head::Variable(_) | Head::Unknown)
}

/// Which type variables of a candidate may stand for any type.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Variables {
    /// None: it is a local, whose variables are those of the item.
    Fixed,
    /// All: it is a definition or a constructor.
    Free,
}

/// Whether something of type `found` can stand where `expected` is due. An unknown part fits anything.
pub(super) fn fits(expected: &Type, found: &Type, variables: Variables) -> bool {
    let mut chosen: Vec<(&str, &Type)> = Vec::new();
    let mut pending = vec![(expected, found, variables)];
    for _ in 0..MAX_PARTS {
        let Some((expected, found, variables)) = pending.pop() else { return true };
        let (expected, found) = (expected.expanded(), found.expanded());
        match (expected.head(), found.head()) {
            (Head::Unknown, _) | (_, Head::Unknown) => {}
            (_, Head::Variable(name)) if variables == Variables::Free => {
                match chosen.iter().find(|(known, _)| known == name) {
                    Some(&(_, earlier)) => pending.push((expected, earlier, Variables::Fixed)),
                    None => chosen.push((name, expected)),
                }
            }
            (one, other) if one != other => return false,
            _ => {
                let pairs = expected.arguments().iter().zip(found.arguments());
                pending.extend(pairs.map(|(expected, found)| (expected, found, variables)));
            }
        }
    }
    false
}
