//! The kinds of thing that editors give an icon or a colour.

use lh_syntax::tree::ItemKind;
use lh_syntax::{Analysis, LocalKind, Symbol};

/// What a name, an entry of an outline or a completion is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Function,
    /// A `def` that is no function.
    Constant,
    Variable,
    Parameter,
    Resumption,
    /// A data type, or a built-in one.
    Type,
    Alias,
    TypeVariable,
    Constructor,
    Operation,
    Exception,
    /// A module of the library.
    Module,
    File,
    Folder,
    Directive,
    Keyword,
    /// Several lines of code with holes.
    Skeleton,
}

impl Kind {
    /// Every local is a `Variable` here; [`Kind::of_local`] tells more.
    pub(crate) fn of(analysis: &Analysis, symbol: Symbol) -> Kind {
        match symbol {
            Symbol::Def(id) if analysis.type_of_item(id).is_some_and(|ty| ty.as_function().is_some()) => {
                Kind::Function
            }
            Symbol::Def(_) => Kind::Constant,
            Symbol::Memoise => Kind::Function,
            Symbol::Type(id) if matches!(analysis.item(id).kind(), ItemKind::Alias { .. }) => Kind::Alias,
            Symbol::Type(_) | Symbol::BuiltinType(_) => Kind::Type,
            Symbol::TypeVariable(..) => Kind::TypeVariable,
            Symbol::Constructor(..) => Kind::Constructor,
            Symbol::Operation(_) => Kind::Operation,
            Symbol::Exception(_) => Kind::Exception,
            _ => Kind::Variable,
        }
    }

    pub(crate) fn of_local(kind: LocalKind) -> Kind {
        match kind {
            LocalKind::Parameter => Kind::Parameter,
            LocalKind::Resumption(_) => Kind::Resumption,
            _ => Kind::Variable,
        }
    }
}
