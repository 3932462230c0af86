//! `⌜c⌝`: what the constants mean.

use lh_syntax::core::CompId;
use lh_syntax::{MAX_NAT_BITS, Primitive};
use num_bigint::BigUint;

use super::{Form, Term, ill_typed};
use crate::Stop;

/// Applies a constant to a pair of numerals, in the computation `at`.
pub(super) fn interpret(primitive: Primitive, operands: &Term, at: CompId) -> Result<Term, Stop> {
    let (Form::Nat(m), Form::Nat(n)) = (operands.part(0).form(), operands.part(1).form()) else {
        ill_typed()
    };
    let number = match primitive {
        Primitive::Equal => return Ok(Term::boolean(m == n)),
        Primitive::NotEqual => return Ok(Term::boolean(m != n)),
        Primitive::Less => return Ok(Term::boolean(m < n)),
        Primitive::LessOrEqual => return Ok(Term::boolean(m <= n)),
        Primitive::Greater => return Ok(Term::boolean(m > n)),
        Primitive::GreaterOrEqual => return Ok(Term::boolean(m >= n)),
        Primitive::Divide | Primitive::Remainder if *n == BigUint::ZERO => {
            return Err(Stop::DivisionByZero(at));
        }
        Primitive::Add => m + n,
        Primitive::Subtract => m.max(n) - n,
        Primitive::Multiply => m * n,
        Primitive::Divide => m / n,
        Primitive::Remainder => m % n,
        Primitive::Power if *n == BigUint::ZERO => 1u8.into(),
        Primitive::Power if m.bits() <= 1 => m.clone(),
        Primitive::Power => match u32::try_from(n) {
            Ok(n) if (m.bits() - 1) * u64::from(n) < MAX_NAT_BITS => m.pow(n),
            _ => return Err(Stop::NumberTooLarge(at)),
        },
    };
    if number.bits() > MAX_NAT_BITS {
        Err(Stop::NumberTooLarge(at))
    } else {
        Ok(Term::of(Form::Nat(number), []))
    }
}
