//! The constants on unbounded naturals.

use std::cmp::Ordering;

use lh_syntax::core::CompId;
use lh_syntax::{MAX_NAT_BITS, Primitive};
use num_bigint::BigUint;

use crate::Stop;

/// What a constant gives.
pub(crate) enum Answer<N> {
    Nat(N),
    Bool(bool),
}

/// Applies a constant, unless the result does not fit or does not exist.
#[inline]
pub(crate) fn apply_small(primitive: Primitive, left: u64, right: u64) -> Option<Answer<u64>> {
    Some(Answer::Nat(match primitive {
        Primitive::Add => left.checked_add(right)?,
        Primitive::Subtract => left.saturating_sub(right),
        Primitive::Multiply => left.checked_mul(right)?,
        Primitive::Divide => left.checked_div(right)?,
        Primitive::Remainder => left.checked_rem(right)?,
        Primitive::Power => left.checked_pow(right.try_into().ok()?)?,
        _ => return Some(Answer::Bool(holds(primitive, left.cmp(&right)))),
    }))
}

/// Applies a constant in the computation `at`.
pub(crate) fn apply(
    primitive: Primitive,
    left: &BigUint,
    right: &BigUint,
    at: CompId,
) -> Result<Answer<BigUint>, Stop> {
    let result = match primitive {
        Primitive::Divide | Primitive::Remainder if right.bits() == 0 => {
            return Err(Stop::DivisionByZero(at));
        }
        Primitive::Add => Some(left + right),
        Primitive::Subtract => Some(if left > right { left - right } else { BigUint::ZERO }),
        Primitive::Multiply => (left.bits() + right.bits() <= MAX_NAT_BITS + 1).then(|| left * right),
        Primitive::Divide => Some(left / right),
        Primitive::Remainder => Some(left % right),
        Primitive::Power => power(left, right),
        _ => return Ok(Answer::Bool(holds(primitive, left.cmp(right)))),
    };
    result.filter(|result| result.bits() <= MAX_NAT_BITS).map(Answer::Nat).ok_or(Stop::NumberTooLarge(at))
}

/// Whether a comparison is true of operands in this order.
#[inline]
pub(crate) fn holds(comparison: Primitive, order: Ordering) -> bool {
    match comparison {
        Primitive::Equal => order.is_eq(),
        Primitive::NotEqual => order.is_ne(),
        Primitive::Less => order.is_lt(),
        Primitive::LessOrEqual => order.is_le(),
        Primitive::Greater => order.is_gt(),
        _ => order.is_ge(),
    }
}

/// Refuses, before computing it, a power that is surely too large.
fn power(base: &BigUint, exponent: &BigUint) -> Option<BigUint> {
    match (base.bits(), exponent.bits()) {
        (_, 0) => Some(1u8.into()),
        (0 | 1, _) => Some(base.clone()),
        (bits, _) => {
            let exponent = u32::try_from(exponent).ok()?;
            let least_bits = (bits - 1) * u64::from(exponent);
            let is_power_of_two = base.count_ones() == 1;
            (least_bits < MAX_NAT_BITS)
                .then(|| if is_power_of_two { BigUint::from(1u8) << least_bits } else { base.pow(exponent) })
        }
    }
}
