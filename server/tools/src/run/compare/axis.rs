//! The scales of a plot, with round numbers to mark.

use crate::run::grouped;

const MOST_TICKS: f64 = 8.0;

pub(super) struct Axis {
    /// Its ends; on a logarithmic axis, their logarithms.
    pub(super) ends: (f64, f64),
    pub(super) is_logarithmic: bool,
    /// The values to mark, and their labels.
    pub(super) ticks: Vec<(f64, String)>,
}

impl Axis {
    /// Between the powers of ten around these positive numbers.
    pub(super) fn logarithmic(least: f64, most: f64) -> Axis {
        let low = least.log10().floor();
        let high = most.log10().ceil().max(low + 1.0);
        let stride = ((high - low) / MOST_TICKS).ceil() as usize;
        let ticks = (low as i32..=high as i32).step_by(stride).map(|exponent| {
            (
                10_f64.powi(exponent),
                if (-2..=3).contains(&exponent) { decimal(1, exponent) } else { power(exponent) },
            )
        });
        Axis { ends: (low, high), is_logarithmic: true, ticks: ticks.collect() }
    }

    /// From 0 to a round number that is at least `most`.
    pub(super) fn from_zero(most: f64) -> Axis {
        let (digit, exponent) = round_step(most / 5.0);
        let step = digit as f64 * 10_f64.powi(exponent);
        let count = (most / step).ceil() as u64;
        let ticks = (0..=count).map(|index| (index as f64 * step, decimal(index * digit, exponent)));
        Axis { ends: (0.0, count as f64 * step), is_logarithmic: false, ticks: ticks.collect() }
    }

    /// For these sizes, in order: logarithmic if most of them would crowd at one end.
    pub(super) fn of_sizes(sizes: &[u64]) -> Axis {
        let (least, median, most) = (sizes[0], sizes[sizes.len() / 2], sizes[sizes.len() - 1]);
        if least > 0 && most / least >= 100 && median <= most / 8 {
            return Axis::logarithmic(least as f64, most as f64);
        }
        let room = if most < 100 { 16.0 } else { (60.0 / grouped(most).len() as f64).min(10.0) };
        let (digit, exponent) = round_step(((most - least) as f64 / room).max(1.0));
        let step = 10_u64.saturating_pow(exponent as u32).saturating_mul(digit);
        let marked =
            std::iter::successors(least.checked_next_multiple_of(step), |size| size.checked_add(step));
        let ticks = marked.take_while(|&size| size <= most).map(|size| (size as f64, grouped(size)));
        let margin = 0.03 * (most - least) as f64;
        let ends = (least as f64 - margin, most as f64 + margin);
        Axis { ends, is_logarithmic: false, ticks: ticks.collect() }
    }

    /// Where a value lies, from 0 at one end to 1 at the other. What is beyond an end lies on it.
    pub(super) fn place(&self, value: f64) -> f64 {
        let (value, (low, high)) = (if self.is_logarithmic { value.log10() } else { value }, self.ends);
        if low < high { ((value - low) / (high - low)).clamp(0.0, 1.0) } else { 0.5 }
    }
}

/// The least of 1, 2 and 5 times a power of ten that is at least `step`: that digit, and the exponent.
fn round_step(step: f64) -> (u64, i32) {
    let exponent = step.log10().floor() as i32;
    let digit = [1, 2, 5].into_iter().find(|&digit| digit as f64 * 10_f64.powi(exponent) >= step);
    digit.map_or((1, exponent + 1), |digit| (digit, exponent))
}

/// `digits · 10^exponent`, written out.
fn decimal(digits: u64, exponent: i32) -> String {
    match u32::try_from(exponent) {
        Ok(exponent) => grouped(digits * 10_u64.pow(exponent)),
        Err(_) => format!("{:.*}", exponent.unsigned_abs() as usize, digits as f64 * 10_f64.powi(exponent)),
    }
}

/// `10⁶`
fn power(exponent: i32) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raise = |c: char| c.to_digit(10).map_or('⁻', |digit| RAISED[digit as usize]);
    format!("10{}", exponent.to_string().chars().map(raise).collect::<String>())
}
