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
    let mut printer = Printer { program, text: String::new(), pending: Vec::new(), bindings: Vec::new() };
    printer.push(value, ty.map(|ty| (ty, Scope::default())), Place::Free);
    while let Some(part) = printer.pending.pop() {
        printer.make_room()?;
        match part {
            _ if monitor.is_cancelled() => return Err(Stop::Cancelled),
            Part::Parentheses(count) => printer.text.extend(std::iter::repeat_n(')', count)),
            Part::Value { value, ty, place, bindings } => {
                printer.bindings.truncate(bindings as usize);
                printer.text.push_str(place.separator());
                match shape(&value) {
                    Shape::Construct(side @ (ConstructorId::INL | ConstructorId::INR), fields)
                        if printer.may_be_bool(ty) && matches!(shape(&fields[0]), Shape::Unit) =>
                    {
                        printer.text.push_str(if side == ConstructorId::INL { "true" } else { "false" });
                    }
                    shape => printer.write(shape, ty, place, room),
                }
            }
        }
        if printer.text.len() > room {
            let end = (0..=room).rfind(|&end| printer.text.is_char_boundary(end)).unwrap_or(0);
            printer.text.replace_range(end.., "…");
            return Ok(Printed { text: printer.text, whole: false });
        }
    }
    Ok(Printed { text: printer.text, whole: true })
}

/// The stretch of [`Printer::bindings`] that gives a type's variables.
#[derive(Clone, Copy, Default, PartialEq)]
struct Scope {
    start: u32,
    end: u32,
}

type Scoped<'a> = Option<(&'a Type, Scope)>;

enum Part<'a, V> {
    /// So many closing ones.
    Parentheses(usize),
    /// `bindings` is how many of those it and the parts after it need.
    Value { value: V, ty: Scoped<'a>, place: Place, bindings: u32 },
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Free,
    Argument,
    RestOfTuple,
    RestOfList,
}

impl Place {
    fn separator(self) -> &'static str {
        match self {
            Place::Argument => " ",
            Place::RestOfTuple => ", ",
            Place::Free | Place::RestOfList => "",
        }
    }
}

/// Apart from the text, it holds only what belongs to the path from the root to the current part.
struct Printer<'a, V> {
    program: &'a Program,
    text: String,
    /// What is left to write, last first. The host's stack would not hold a deep value.
    pending: Vec<Part<'a, V>>,
    bindings: Vec<(&'a Head, Scoped<'a>)>,
}

impl<'a, V> Printer<'a, V> {
    /// Grows the tables ahead of need, where a refusal does not abort the process.
    fn make_room(&mut self) -> Result<(), Stop> {
        let reserved = [self.text.try_reserve(64), self.pending.try_reserve(8), self.bindings.try_reserve(8)];
        if reserved.iter().all(Result::is_ok) { Ok(()) } else { Err(Stop::OutOfMemory) }
    }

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
                    self.open_parenthesis();
                }
                self.push(second, self.argument(ty, 1), Place::RestOfTuple);
                self.push(first, self.argument(ty, 0), Place::Free);
            }
            Shape::Construct(ConstructorId::NIL, _) => {
                self.text.push_str(if place == Place::RestOfList { "]" } else { "[]" });
            }
            Shape::Construct(ConstructorId::CONS, fields) => {
                self.text.push_str(if place == Place::RestOfList { ", " } else { "[" });
                let roles = [(self.argument(ty, 0), Place::Free), (ty, Place::RestOfList)];
                for (field, (ty, place)) in fields.into_iter().zip(roles).rev() {
                    self.push(field, ty, place);
                }
            }
            Shape::Construct(constructor, fields) => self.construct(constructor, fields, ty, place),
        }
    }

    fn construct(&mut self, constructor: ConstructorId, fields: Vec<V>, ty: Scoped<'a>, place: Place) {
        let declared = &self.program[constructor];
        if place == Place::Argument && !fields.is_empty() {
            self.open_parenthesis();
        }
        self.text.push_str(&declared.name);
        let scope = self.bind(declared.result.arguments(), ty);
        for (field, ty) in fields.into_iter().zip(&declared.fields).rev() {
            self.push(field, self.resolve(ty, scope), Place::Argument);
        }
    }

    /// Binds a data type's parameters to the arguments of `ty`. Along a recursive type they stay the
    /// same, and then so does the scope.
    fn bind(&mut self, parameters: &'a [Type], ty: Scoped<'a>) -> Scope {
        let (start, outer) = (self.bindings.len(), ty.map(|(_, scope)| scope).unwrap_or_default());
        for (index, parameter) in parameters.iter().enumerate() {
            self.bindings.push((parameter.head(), self.argument(ty, index)));
        }
        let identity = |&(head, ty): &(&'a Head, Scoped<'a>)| {
            (head, ty.map(|(ty, scope)| (std::ptr::from_ref(ty), scope)))
        };
        if self.bindings[start..].iter().map(identity).eq(self.bound_in(outer).iter().map(identity)) {
            self.bindings.truncate(start);
            return outer;
        }
        Scope { start: start as u32, end: self.bindings.len() as u32 }
    }

    fn bound_in(&self, scope: Scope) -> &[(&'a Head, Scoped<'a>)] {
        &self.bindings[scope.start as usize..scope.end as usize]
    }

    fn open_parenthesis(&mut self) {
        self.text.push('(');
        match self.pending.last_mut() {
            Some(Part::Parentheses(count)) => *count += 1,
            _ => self.pending.push(Part::Parentheses(1)),
        }
    }

    fn push(&mut self, value: V, ty: Scoped<'a>, place: Place) {
        self.pending.push(Part::Value { value, ty, place, bindings: self.bindings.len() as u32 });
    }

    fn argument(&self, ty: Scoped<'a>, index: usize) -> Scoped<'a> {
        let (ty, scope) = ty?;
        self.resolve(ty.expanded().arguments().get(index)?, scope)
    }

    fn resolve(&self, ty: &'a Type, scope: Scope) -> Scoped<'a> {
        let bound = self.bound_in(scope).iter().find(|(variable, _)| *variable == ty.expanded().head());
        bound.map_or(Some((ty, scope)), |&(_, ty)| ty)
    }

    fn may_be_bool(&self, ty: Scoped<'a>) -> bool {
        let is_unit =
            |index| self.argument(ty, index).is_some_and(|(ty, _)| *ty.expanded().head() == Head::Unit);
        ty.is_none() || is_unit(0) && is_unit(1)
    }
}
