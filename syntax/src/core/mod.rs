//! The fine-grain call-by-value programs that the machines run: the paper's terms, with source locations.
//!
//! Terms live in the arenas of a [`Program`], which is indexed by their ids. A variable may have
//! several binders, but they all bind it to the same thing, so there is no shadowing to mind.

mod chains;
mod expectation;
#[doc(hidden)]
pub mod print;
mod shapes;
mod source;

use std::ops::Index;
use std::sync::Arc;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use crate::model::{Calculus, Type};
use crate::text::{FileId, ItemId, Location, Measure, Primitive};
use crate::tree::NodeId;
pub use expectation::{Bound, Expectation, Pattern};

macro_rules! arenas {
    ($($id:ident indexes $field:ident: $element:ident;)*) => {
        /// The directives that were asked for, and all that they reach.
        #[derive(Debug, Default)]
        pub struct Program {
            $(pub(crate) $field: Vec<$element>,)*
            pub(crate) locations: Vec<Location>,
            pub(crate) library_files: Vec<FileId>,
            pub(crate) entries: Vec<Entry>,
            pub(crate) data_types: Vec<DataType>,
            pub(crate) binders: FxHashMap<(ItemId, NodeId), VarId>,
        }
        $(
            #[doc = concat!("The id of a [`", stringify!($element), "`] in a [`Program`].")]
            #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
            pub struct $id(pub(crate) u32);

            impl $id {
                /// Its place among those of its kind, from 0.
                pub const fn index(self) -> usize {
                    self.0 as usize
                }
            }

            impl Index<$id> for Program {
                type Output = $element;

                fn index(&self, id: $id) -> &$element {
                    &self.$field[id.index()]
                }
            }

            impl Program {
                #[doc = concat!("The id of each [`", stringify!($element), "`], in order.")]
                pub fn $field(&self) -> impl ExactSizeIterator<Item = $id> + use<> {
                    (0..self.$field.len() as u32).map($id)
                }
            }
        )*
    };
}

arenas! {
    ValueId indexes values: Value;
    CompId indexes computations: Comp;
    VarId indexes variables: Variable;
    DefId indexes definitions: Definition;
    ConstructorId indexes constructors: Constructor;
    OperationId indexes operations: Operation;
    ExceptionId indexes exceptions: Exception;
}

impl Program {
    /// What can be run, in the order in which it was asked for.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The source that a computation comes from.
    pub fn location(&self, id: CompId) -> Location {
        self.locations[id.index()]
    }

    /// Whether a computation comes from the bundled library.
    pub fn is_in_library(&self, id: CompId) -> bool {
        self.library_files.contains(&self.location(id).file)
    }

    /// The variable that stands for one that the user bound.
    pub fn variable_of(&self, item: ItemId, binder: NodeId) -> Option<VarId> {
        self.binders.get(&(item, binder)).copied()
    }
}

/// A value term. Building one costs no step.
#[derive(Clone, Debug)]
pub enum Value {
    /// A local variable.
    Var(VarId),
    /// A `def`.
    Def(DefId),
    /// A numeral.
    Nat(BigUint),
    /// `()`
    Unit,
    /// `inl ()` or `inr ()`, at the type `Bool`.
    Bool(bool),
    /// One of the paper's constants `c`.
    Const(Constant),
    /// `fun` or `rec`.
    Fun(Function),
    /// `(V, W)`
    Pair(ValueId, ValueId),
    /// `inl`, `inr` or a declared constructor, with all its fields.
    Construct(ConstructorId, Box<[ValueId]>),
    /// Elements in front of another list, or of `[]`. It is flat so that a long list is not a deep term.
    List(Box<[ValueId]>, Option<ValueId>),
}

/// A function that the machines apply in one Const step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Constant {
    /// Arithmetic or comparison, on a pair.
    Primitive(Primitive),
    /// `memoise`
    Memoise,
}

impl std::fmt::Display for Constant {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Constant::Primitive(primitive) => write!(formatter, "({})", primitive.spelling()),
            Constant::Memoise => formatter.write_str("memoise"),
        }
    }
}

/// `fun parameter -> body`, or `rec itself parameter -> body`.
#[derive(Clone, Copy, Debug)]
pub struct Function {
    /// Its name in its own body.
    pub itself: Option<VarId>,
    /// Whether applying it is a Rec step. A recursive `def` is, though it needs no name for itself.
    pub recursive: bool,
    /// Its parameter.
    pub parameter: VarId,
    /// Its body.
    pub body: CompId,
}

/// A computation term.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "each variant shows its fields in its syntax")]
pub enum Comp {
    /// `V W`
    Apply(ValueId, ValueId),
    /// `let (first, second) = pair in body`
    Split { pair: ValueId, first: VarId, second: VarId, body: CompId },
    /// `case scrutinee { arms | _ -> default }`. With `on_bool` it was written with `true` and `false`, or `if`.
    Case { scrutinee: ValueId, arms: Box<[Arm]>, default: Option<CompId>, on_bool: bool },
    /// `case (scrutinee : ty) {}`, which no run reaches.
    Absurd { scrutinee: ValueId, ty: Type },
    /// `return V`
    Return(ValueId),
    /// `let variable <- bound in body`
    Let { variable: VarId, bound: CompId, body: CompId },
    /// Names values and goes on with `body`, at no step: what a variable pattern does.
    Bind { bindings: Box<[(VarId, ValueId)]>, body: CompId },
    /// Goes on with `tree`, at no step. Each of `shared` is the body of several `Bind`s in that tree,
    /// which bind all the variables that it needs from the tree, in the same order.
    Match { shared: Box<[CompId]>, tree: CompId },
    /// `do operation argument`. It is `forwarded` in the clause that a handler has for want of a written one.
    Do { operation: OperationId, argument: ValueId, forwarded: bool },
    /// `handle body with handler`
    Handle { body: CompId, handler: Handler },
    /// `letref variable = initial in body`
    LetRef { variable: VarId, initial: ValueId, body: CompId },
    /// `!V`
    Deref(ValueId),
    /// `V := W`
    Assign(ValueId, ValueId),
    /// `try variable <- bound in body unless { clauses }`
    Try { variable: VarId, bound: CompId, body: CompId, clauses: Box<[UnlessClause]> },
    /// `raise exception argument`
    Raise { exception: ExceptionId, argument: ValueId },
    /// `?`
    Hole,
}

/// `constructor fields -> body`
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "the syntax shows the fields")]
pub struct Arm {
    pub constructor: ConstructorId,
    pub fields: Box<[VarId]>,
    pub body: CompId,
}

/// `{ val returned -> success | clauses }`. For other operations it has their [`Operation::forward`].
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "the syntax shows the fields")]
pub struct Handler {
    pub returned: VarId,
    pub success: CompId,
    pub clauses: Box<[OpClause]>,
}

/// `operation payload resumption -> body`
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "the syntax shows the fields")]
pub struct OpClause {
    pub operation: OperationId,
    pub payload: VarId,
    pub resumption: VarId,
    pub body: CompId,
}

/// `exception payload -> body`
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "the syntax shows the fields")]
pub struct UnlessClause {
    pub exception: ExceptionId,
    pub payload: VarId,
    pub body: CompId,
}

/// A local variable.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Variable {
    /// The user's name; `_` if nothing refers to it; or `_1`, `_2`… for an intermediate result.
    pub name: SmolStr,
    /// Whether the user wrote it.
    pub written: bool,
    /// Whether it names an operand, whose computation could stand in its place.
    pub(crate) is_used_once: bool,
    pub(crate) item: ItemId,
}

/// A `def`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Definition {
    /// Its name.
    pub name: SmolStr,
    /// Its item.
    pub item: ItemId,
    /// What it is defined as.
    pub body: Body,
    pub(crate) ty: Type,
    /// Sorts definitions in source order.
    pub(crate) rank: (usize, u32),
}

/// What a `def` is defined as.
#[derive(Clone, Copy, Debug)]
pub enum Body {
    /// A [`Value::Fun`], which needs no set-up.
    Function(ValueId),
    /// Another value, built in the set-up at no step.
    Value(ValueId),
    /// A computation, run in the set-up.
    Constant(CompId),
}

/// A constructor. Those of one type have consecutive ids.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Constructor {
    /// Its name.
    pub name: SmolStr,
    /// The types of its fields, in the variables of `result`.
    pub fields: Box<[Type]>,
    /// Its type, applied to that type's parameters.
    pub result: Type,
}

#[allow(missing_docs, reason = "each is its own name")]
impl ConstructorId {
    pub const INL: ConstructorId = ConstructorId(0);
    pub const INR: ConstructorId = ConstructorId(1);
    pub const NIL: ConstructorId = ConstructorId(2);
    pub const CONS: ConstructorId = ConstructorId(3);
}

#[derive(Clone, Debug)]
pub(crate) struct DataType {
    pub(crate) ty: Type,
    pub(crate) constructors: std::ops::Range<u32>,
}

/// An operation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Operation {
    /// Its name.
    pub name: SmolStr,
    /// Its function type.
    pub signature: Type,
    /// `Op p r -> let x <- do Op p in r x`
    pub forward: OpClause,
}

/// An exception.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Exception {
    /// Its name.
    pub name: SmolStr,
    /// The type of its payload.
    pub payload: Type,
}

/// Something to run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// The item that it comes from.
    pub item: ItemId,
    /// What it is to that item.
    pub role: Role,
    /// The definitions to evaluate first, in order.
    pub setup: Box<[DefId]>,
    /// The computation.
    pub body: CompId,
    /// The source of the computation.
    pub location: Location,
    /// The type of its result.
    pub ty: Type,
    /// The features that it can reach.
    pub calculus: Calculus,
    /// For a column of a `#compare`, what follows `by`.
    pub measure: Option<Measure>,
}

/// What an [`Entry`] is to its item.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Role {
    /// The value of a `def`.
    Definition,
    /// The expression of a `#run`.
    Run,
    /// The predicate of a `#tree`.
    Tree,
    /// A column of a `#compare`.
    Column {
        /// The variable that is free in the body.
        variable: VarId,
        /// Its values.
        sizes: Arc<[u64]>,
    },
    /// The expression of an `#expect`.
    Expect(Arc<Expectation>),
}
