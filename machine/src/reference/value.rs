//! Machine values and environments.

use lh_syntax::Type;
use lh_syntax::core::{Constant, ConstructorId, Function, Program, VarId};
use num_bigint::BigUint;

use super::{Resumption, Shared, Tally};
use crate::print::{FUNCTION, REFERENCE, Shape, print};
use crate::{Monitor, Printed};

/// A machine value. A clone is cheap.
#[derive(Clone)]
#[non_exhaustive]
pub enum Value {
    /// `()`
    Unit,
    /// A number that fits 64 bits.
    Nat(u64),
    /// A number that does not.
    BigNat(Shared<BigUint>),
    /// One of the paper's constants `c`.
    Const(Constant),
    /// `(γ, fun …)` or `(γ, rec …)`
    Closure(Shared<Closure>),
    /// `(v, w)`
    Pair(Shared<(Value, Value)>),
    /// A constructor with its fields.
    Construct(ConstructorId, Shared<Box<[Value]>>),
    /// `(σ, χ)`
    Resumption(Shared<Resumption>),
    /// A place in the store.
    Reference(usize),
    /// What `memoise` gives: a thunk, and the place in the store for its result.
    Memoised(Shared<(Value, usize)>),
    /// The unknown point `q` of a decision tree. Applying it halts the machine.
    Point,
}

/// A function with the environment that it was made in.
#[non_exhaustive]
pub struct Closure {
    /// `γ`
    pub environment: Environment,
    /// The function.
    pub function: Function,
}

impl Value {
    pub(crate) fn from_nat(number: BigUint) -> Value {
        let bytes = number.bits() as usize / 8;
        u64::try_from(&number).map_or_else(|_| Value::BigNat(Shared::new(number, bytes)), Value::Nat)
    }

    pub(crate) fn from_bool(truth: bool) -> Value {
        Value::construct(if truth { ConstructorId::INL } else { ConstructorId::INR }, [Value::Unit].into())
    }

    pub(crate) fn construct(constructor: ConstructorId, fields: Box<[Value]>) -> Value {
        let bytes = size_of_val(&*fields) + 16;
        Value::Construct(constructor, Shared::cell_if(!fields.is_empty(), fields, bytes))
    }

    pub(crate) fn to_nat(&self) -> BigUint {
        match self {
            Value::Nat(number) => (*number).into(),
            Value::BigNat(number) => BigUint::clone(number),
            _ => unreachable!("the program is well typed"),
        }
    }

    /// About `width` bytes of its text. Without a type, `inl ()` and `inr ()` are taken for booleans.
    pub fn text(&self, program: &Program, ty: Option<&Type>, width: usize) -> String {
        let printed = print(program, Value::shape, (self.clone(), ty), width, &Monitor::default());
        printed.map(|Printed { text, .. }| text).unwrap_or_default()
    }

    pub(crate) fn shape(&self) -> Shape<Value> {
        match self {
            Value::Unit => Shape::Unit,
            Value::Nat(_) | Value::BigNat(_) => Shape::Nat(self.to_nat()),
            Value::Pair(pair) => Shape::Pair(pair.0.clone(), pair.1.clone()),
            Value::Construct(constructor, fields) => Shape::Construct(*constructor, fields.to_vec()),
            Value::Reference(_) => Shape::Opaque(REFERENCE),
            _ => Shape::Opaque(FUNCTION),
        }
    }
}

/// `γ`: a persistent map from variables to values, with logarithmic extension and lookup.
#[derive(Clone, Default)]
pub struct Environment {
    entries: im::GenericOrdMap<VarId, Value, im::shared_ptr::RcK>,
    tally: Tally,
}

impl Environment {
    /// `γ(x)`
    pub fn get(&self, variable: VarId) -> Option<&Value> {
        self.entries.get(&variable)
    }

    /// Its variables and their values.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (VarId, &Value)> {
        self.entries.iter().map(|(&variable, value)| (variable, value))
    }

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    /// `γ[x ↦ v]`
    pub(crate) fn with(mut self, variable: VarId, value: Value) -> Environment {
        if self.entries.insert(variable, value).is_none() {
            self.tally.add_one();
        }
        self
    }

    /// An estimate of what keeping it costs: one path of its tree, since the rest is usually shared.
    pub(crate) fn bytes(&self) -> usize {
        const NODE_BYTES: usize = 448;
        self.entries.len().checked_ilog(12).map_or(0, |branches| (branches as usize + 1) * NODE_BYTES)
    }
}
