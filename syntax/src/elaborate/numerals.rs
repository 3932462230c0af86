//! Decimal digits to numbers.

use num_bigint::BigUint;

/// `BigUint`'s own parser is quadratic, so a long numeral is parsed by halves.
pub(super) fn parse(digits: &str) -> BigUint {
    if digits.len() <= 2_000 {
        return digits.parse().unwrap_or_default();
    }
    let (high, low) = digits.split_at(digits.len() / 2);
    parse(high) * BigUint::from(10u8).pow(low.len() as u32) + parse(low)
}
