//! Values in the language's own syntax, for any engine's representation of them.
//!
//! Values describe themselves, except that only a type tells `true` from `inl ()`.

use std::fmt::Write;

use lh_syntax::core::{ConstructorId, Program};
use lh_syntax::{Head, Type};
use num_bigint::BigUint;

use crate::{Monitor, Stop};

/// The longest text of a result, in bytes. A value of shared parts can be exponentially longer.
pub(crate) const MAX_RESULT_BYTES: usize = 16 << 20;

/// The longest text of an uncaught exception's payload, which has to fit a lens.
pub(crate) const MAX_PAYLOAD_BYTES: usize = 60;

/// The text of a value.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Printed {
    /// The text. It ends in `…` if it is not whole.
    pub text: String,
    /// Whether all of the value is there.
    pub whole: bool,
}

/// The outermost part of a value.
pub(crate) enum Shape<V> {
    Nat(BigUint),
    Unit,
    Pair(V, V),
    Construct(ConstructorId, Vec<V>),
    /// What has no syntax, by its stand-in.
    Opaque(&'static str),
}

pub(crate) const FUNCTION: &str = "<fun>";
pub(crate) const REFERENCE: &str = "<ref>";

/// Writes about `room` bytes of a value. Without a type, `inl ()` and `inr ()` are taken for booleans.
pub(crate) fn print<'a, V>(
    program: &'a Program,
    shape: impl Fn(&V) -> Shape<V>,
    (value, ty): (V, Option<&'a Type>),
    room: usize,
    monitor: &Monitor,
) -> Result<Printed, Stop> {
    let root = Part::Value { value, ty: ty.map(|ty| (ty, 0..0)), place: Place::Free };
    let mut printer = Printer { program, text: String::new(), pending: vec![root], bindings: Vec::new() };
    while let Some(part) = printer.pending.pop() {
        match part {
            _ if monitor.is_cancelled() => return Err(Stop::Cancelled),
            Part::Text(text) => printer.text.push_str(text),
            Part::Value { value, ty, place } => match shape(&value) {
                Shape::Construct(side @ (ConstructorId::INL | ConstructorId::INR), fields)
                    if printer.may_be_bool(&ty) && matches!(shape(&fields[0]), Shape::Unit) =>
                {
                    printer.text.push_str(if side == ConstructorId::INL { "true" } else { "false" });
                }
                shape => printer.write(shape, ty, place, room),
            },
        }
        if printer.text.len() > room {
            let end = (0..=room).rfind(|&end| printer.text.is_char_boundary(end)).unwrap_or(0);
            printer.text.replace_range(end.., "…");
            return Ok(Printed { text: printer.text, whole: false });
        }
    }
    Ok(Printed { text: printer.text, whole: true })
}

/// A type, and the range of [`Printer::bindings`] that gives its variables.
type Scoped<'a> = Option<(&'a Type, std::ops::Range<usize>)>;

enum Part<'a, V> {
    Text(&'static str),
    Value { value: V, ty: Scoped<'a>, place: Place },
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Free,
    Argument,
    RestOfTuple,
    RestOfList,
}

struct Printer<'a, V> {
    program: &'a Program,
    text: String,
    /// What is left to write, last first. The host's stack would not hold a deep value.
    pending: Vec<Part<'a, V>>,
    bindings: Vec<(&'a Head, Scoped<'a>)>,
}

impl<'a, V> Printer<'a, V> {
    fn write(&mut self, shape: Shape<V>, ty: Scoped<'a>, place: Place, room: usize) {
        match shape {
            // Finding the digits of a large number takes far longer than a glance at it is worth.
            Shape::Nat(number) if room < 10_000 && number.bits() > 100_000 => {
                _ = write!(self.text, "<number of {} bits>", number.bits());
            }
            Shape::Nat(number) => _ = write!(self.text, "{number}"),
            Shape::Unit => self.text.push_str("()"),
            Shape::Opaque(text) => self.text.push_str(text),
            Shape::Pair(first, second) => {
                if place != Place::RestOfTuple {
                    self.text.push('(');
                    self.pending.push(Part::Text(")"));
                }
                self.push(second, self.argument(&ty, 1), Place::RestOfTuple);
                self.pending.push(Part::Text(", "));
                self.push(first, self.argument(&ty, 0), Place::Free);
            }
            Shape::Construct(ConstructorId::NIL, _) => {
                self.text.push_str(if place == Place::RestOfList { "]" } else { "[]" });
            }
            Shape::Construct(ConstructorId::CONS, fields) => {
                self.text.push_str(if place == Place::RestOfList { ", " } else { "[" });
                let roles = [(self.argument(&ty, 0), Place::Free), (ty, Place::RestOfList)];
                fields
                    .into_iter()
                    .zip(roles)
                    .rev()
                    .for_each(|(field, (ty, place))| self.push(field, ty, place));
            }
            Shape::Construct(constructor, fields) => self.construct(constructor, fields, ty, place),
        }
    }

    fn construct(&mut self, constructor: ConstructorId, fields: Vec<V>, ty: Scoped<'a>, place: Place) {
        let declared = &self.program[constructor];
        if place == Place::Argument && !fields.is_empty() {
            self.text.push('(');
            self.pending.push(Part::Text(")"));
        }
        self.text.push_str(&declared.name);
        let start = self.bindings.len();
        for (index, parameter) in declared.result.arguments().iter().enumerate() {
            self.bindings.push((parameter.head(), self.argument(&ty, index)));
        }
        for (field, ty) in fields.into_iter().zip(&declared.fields).rev() {
            self.push(field, self.resolve(ty, start..self.bindings.len()), Place::Argument);
            self.pending.push(Part::Text(" "));
        }
    }

    fn push(&mut self, value: V, ty: Scoped<'a>, place: Place) {
        self.pending.push(Part::Value { value, ty, place });
    }

    fn argument(&self, ty: &Scoped<'a>, index: usize) -> Scoped<'a> {
        let (ty, scope) = ty.as_ref()?;
        self.resolve(ty.expanded().arguments().get(index)?, scope.clone())
    }

    fn resolve(&self, ty: &'a Type, scope: std::ops::Range<usize>) -> Scoped<'a> {
        let bound =
            self.bindings[scope.clone()].iter().find(|(variable, _)| *variable == ty.expanded().head());
        bound.map_or(Some((ty, scope)), |(_, ty)| ty.clone())
    }

    fn may_be_bool(&self, ty: &Scoped<'a>) -> bool {
        let is_unit =
            |index| self.argument(ty, index).is_some_and(|(ty, _)| *ty.expanded().head() == Head::Unit);
        ty.is_none() || is_unit(0) && is_unit(1)
    }
}
