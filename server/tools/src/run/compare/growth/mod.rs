//! The growth class that fits a column's steps, or another of its measures.
//!
//! At the sizes that can be run, lower terms matter: `n·2^n + 5·2^n` is closer to `2^n` than to `n·2^n`.
//! So each class is fitted together with its lower terms, by least squares on the relative errors.

use std::collections::BTreeMap;
use std::f64::consts::{E, TAU};

use serde_json::{Value, json};

use super::least_squares::{dot, solve};
use super::rounded;
use Term::{Exponential, ExponentialLogarithm, Factorial, Logarithm, Power, SelfPower};

const FEWEST_SIZES: usize = 4;

/// An exact formula may leave out this many of the smallest sizes, if enough remain to rule out chance.
const MOST_BASE_CASES: usize = 2;

/// With this many sizes, an inexact fit leaves out the smallest quarter, which says least about growth.
const PLENTY_OF_SIZES: usize = 8;

/// With fewer sizes, an inexact fit often takes a class for its neighbour, and says that it may.
const CONVINCING_SIZES: usize = 12;

/// The greatest typical error of a class that fits.
const TOLERANCE: f64 = 0.1;

/// An inexact fit's leading term has to grow by this part of the steps, or it may just be fitting noise.
const LEAST_SHARE: f64 = 0.1;

/// The same for `2^n log n`, which is so like `2^n` that a little of it follows any drift.
const LEAST_LOGARITHMIC_SHARE: f64 = 0.5;

/// Terms that largely cancel can follow any curve. Without their signs they may add up to this many times the steps.
const MOST_BULK: f64 = 1.5;

/// By what factor the error must fall to justify a faster class, or a base or exponent that is fitted too.
const GAIN_FOR_A_FASTER_CLASS: f64 = 1.5;
const GAIN_FOR_A_FREE_SHAPE: f64 = 3.0;

const ONE: Term = Power(0.0);

/// From the slowest, each with its leading term first. Some come again later, with more lower terms.
const CLASSES: [&[Term]; 17] = [
    &[ONE],
    &[Logarithm(0.0), ONE],
    &[Power(0.5), ONE],
    &[Power(1.0), ONE],
    &[Logarithm(1.0), Power(1.0), ONE],
    &[Power(2.0), Power(1.0), ONE],
    &[Logarithm(2.0), Power(2.0), ONE],
    &[Power(3.0), Power(2.0), Power(1.0), ONE],
    &[Power(4.0), Power(3.0), Power(2.0), Power(1.0), ONE],
    &[Exponential(0.0, 2.0), ONE],
    &[ExponentialLogarithm, Exponential(0.0, 2.0), ONE],
    &[Exponential(0.0, 2.0), Power(1.0), ONE],
    &[Exponential(1.0, 2.0), Exponential(0.0, 2.0), ONE],
    &[Exponential(1.0, 2.0), Exponential(0.0, 2.0), Power(1.0), ONE],
    &[Exponential(2.0, 2.0), Exponential(1.0, 2.0), Exponential(0.0, 2.0), ONE],
    &[Factorial, ONE],
    &[SelfPower, ONE],
];

#[derive(Clone, Copy)]
enum Term {
    /// `n^p`
    Power(f64),
    /// `n^p log n`, to base 2
    Logarithm(f64),
    /// `n^p · b^n`
    Exponential(f64, f64),
    /// `2^n log n`, the cost of counting with a map of earlier answers
    ExponentialLogarithm,
    /// `n!`
    Factorial,
    /// `n^n`
    SelfPower,
}

impl Term {
    fn at(self, n: f64) -> f64 {
        match self {
            Power(power) => n.powf(power),
            Logarithm(power) => n.powf(power) * n.max(1.0).log2(),
            Exponential(power, base) => n.powf(power) * base.powf(n),
            ExponentialLogarithm => n.exp2() * Logarithm(0.0).at(n),
            Factorial if n <= 20.0 => (1..=n as u64).product::<u64>() as f64,
            Factorial => (TAU * n).sqrt() * (n / E).powf(n),
            SelfPower => n.powf(n),
        }
    }

    fn name(self, n: &str) -> String {
        match self {
            Power(0.0) => "1".into(),
            Power(0.5) => format!("√{n}"),
            Power(1.0) => n.into(),
            Power(2.0) => format!("{n}²"),
            Power(3.0) => format!("{n}³"),
            Power(4.0) => format!("{n}⁴"),
            Power(power) => format!("{n}^{}", coefficient(power)),
            Logarithm(0.0) => format!("log {n}"),
            Logarithm(power) => format!("{} log {n}", Power(power).name(n)),
            Exponential(0.0, base) => format!("{}^{n}", coefficient(base)),
            Exponential(power, base) => {
                format!("{}·{}", Power(power).name(n), Exponential(0.0, base).name(n))
            }
            ExponentialLogarithm => format!("2^{n} log {n}"),
            Factorial => format!("{n}!"),
            SelfPower => format!("{n}^{n}"),
        }
    }

    /// As mathematics, in which `n` is the variable.
    fn latex(self, n: &str) -> String {
        let number = |number| coefficient(number).replace(',', "{,}");
        match self {
            Power(0.0) => "1".into(),
            Power(0.5) => format!(r"\sqrt{{{n}}}"),
            Power(1.0) => n.into(),
            Power(power) => format!("{n}^{{{}}}", number(power)),
            Logarithm(0.0) => format!(r"\log {n}"),
            Logarithm(power) => format!(r"{} \log {n}", Power(power).latex(n)),
            Exponential(0.0, base) => format!("{}^{{{n}}}", number(base)),
            Exponential(power, base) => {
                format!(r"{} \cdot {}", Power(power).latex(n), Exponential(0.0, base).latex(n))
            }
            ExponentialLogarithm => format!(r"2^{{{n}}} \log {n}"),
            Factorial => format!("{n}!"),
            SelfPower => format!("{n}^{{{n}}}"),
        }
    }
}

pub(super) enum Growth {
    Fits(Fit),
    NoneFits,
    TooFewSizes,
    Cancelled,
}

pub(super) struct Fit {
    terms: Vec<(f64, Term)>,
    /// The root mean square of the relative errors, over the degrees of freedom.
    error: f64,
    is_exact: bool,
    is_tentative: bool,
    /// The smallest size that was fitted, if smaller ones were left out.
    from: Option<u64>,
}

/// A size and its steps.
type Sample = (f64, f64);

impl Growth {
    pub(super) fn of(
        steps_by_size: impl Iterator<Item = (u64, u64)>,
        must_stop: &dyn Fn() -> bool,
    ) -> Growth {
        let steps_by_size: BTreeMap<_, _> = steps_by_size.collect();
        let samples: Vec<_> =
            steps_by_size.iter().map(|(&size, &steps)| (size as f64, steps as f64)).collect();
        if samples.len() < FEWEST_SIZES {
            return Growth::TooFewSizes;
        }
        let without = |smallest: usize| {
            let from = steps_by_size.keys().nth(smallest).copied().filter(|_| smallest > 0);
            best_fit(&samples[smallest..], must_stop).map(|fit| Fit {
                from,
                is_tentative: !fit.is_exact && samples.len() < CONVINCING_SIZES,
                ..fit
            })
        };
        let base_cases = 0..=MOST_BASE_CASES.min(samples.len().saturating_sub(FEWEST_SIZES + 2));
        let exact = base_cases.filter_map(without).find(|fit| fit.is_exact);
        let fit =
            exact.or_else(|| without(if samples.len() < PLENTY_OF_SIZES { 0 } else { samples.len() / 4 }));
        if must_stop() {
            return Growth::Cancelled;
        }
        fit.filter(|fit| fit.error <= TOLERANCE).map_or(Growth::NoneFits, Growth::Fits)
    }

    /// `n·2^n`
    fn class(&self, variable: &str) -> Option<String> {
        if let Growth::Fits(fit) = self { Some(fit.terms[0].1.name(variable)) } else { None }
    }

    /// The class for a lens, with a `?` for what is in doubt.
    pub(super) fn summary(&self, variable: &str) -> String {
        let is_sure = matches!(self, Growth::Fits(fit) if !fit.is_tentative);
        self.class(variable).unwrap_or_default() + if is_sure { "" } else { "?" }
    }

    /// `grows as 2^n: exactly 36·2^n − 19`
    pub(super) fn text(&self, variable: &str) -> String {
        let fit = match self {
            Growth::Fits(fit) => fit,
            Growth::NoneFits => return "no growth class fits".into(),
            Growth::Cancelled => return "cancelled before its growth was fitted".into(),
            Growth::TooFewSizes => {
                return format!(
                    "too few sizes to tell its growth, which takes values at {FEWEST_SIZES} different ones"
                );
            }
        };
        let (class, formula) = (fit.terms[0].1.name(variable), fit.formula(variable));
        let range = fit.from.map(|size| format!(" for {variable} ≥ {size}")).unwrap_or_default();
        let error = match fit.error * 100.0 {
            _ if fit.is_exact => return format!("grows as {class}: exactly {formula}{range}"),
            ..0.05 => "under 0.1".into(),
            percent => format!("{percent:.1}"),
        };
        let fitted = format!("{class}: about {formula}{range}, with a typical error of {error}%");
        match fit.is_tentative {
            true => format!("may grow as {fitted}; more sizes could show another class"),
            false => format!("grows as {fitted}"),
        }
    }

    /// Its formula for a table, with `variable` as mathematics.
    pub(super) fn latex(&self, variable: &str) -> Option<String> {
        let Growth::Fits(fit) = self else { return None };
        let formula =
            fit.sum(|term| term.latex(variable), |factor| factor.replace(',', "{,}"), (" - ", r" \cdot "));
        let relation = if fit.is_exact { "" } else { r"\approx " };
        let range = fit.from.map(|size| format!(r" for ${variable} \geq {size}$")).unwrap_or_default();
        Some(format!("${relation}{formula}${range}{}", if fit.is_tentative { " (?)" } else { "" }))
    }

    pub(super) fn json(&self, variable: &str) -> Option<Value> {
        let Growth::Fits(fit) = self else { return None };
        Some(json!({
            "class": self.class(variable),
            "formula": fit.formula(variable),
            "exact": fit.is_exact,
            "tentative": fit.is_tentative,
            "error": fit.error,
            "from": fit.from,
        }))
    }
}

fn best_fit(samples: &[Sample], must_stop: &dyn Fn() -> bool) -> Option<Fit> {
    let named = CLASSES.iter().map(|terms| (Fit::new(terms, samples, 0), GAIN_FOR_A_FASTER_CLASS));
    let free = std::iter::once_with(|| {
        let fits = [
            free_fit(Power, (0.2, 12.0), samples, must_stop),
            free_fit(|base| Exponential(0.0, base), (1.1, 20.0), samples, must_stop),
        ];
        (
            fits.into_iter().flatten().min_by(|first, second| first.error.total_cmp(&second.error)),
            GAIN_FOR_A_FREE_SHAPE,
        )
    });
    let mut best: Option<Fit> = None;
    for (fit, gain) in named.chain(free).take_while(|_| !must_stop()) {
        match fit.filter(|fit| fit.is_credible(samples)) {
            Some(fit) if fit.is_exact => return Some(fit),
            Some(fit) if best.as_ref().is_none_or(|best| fit.error * gain < best.error) => best = Some(fit),
            _ => {}
        }
    }
    best
}

/// Searches a range for the exponent or base of the leading term, in ever finer steps down to hundredths.
fn free_fit(
    term: fn(f64) -> Term,
    (least, most): (f64, f64),
    samples: &[Sample],
    must_stop: &dyn Fn() -> bool,
) -> Option<Fit> {
    let best_among = |hundredths: &mut dyn Iterator<Item = u32>| {
        let fit = |shape| Some((shape, Fit::new(&[term(f64::from(shape) / 100.0), ONE], samples, 1)?));
        hundredths
            .take_while(|_| !must_stop())
            .filter_map(fit)
            .min_by(|(_, first), (_, second)| first.error.total_cmp(&second.error))
    };
    let (least, most) = ((least * 100.0) as u32, (most * 100.0) as u32);
    let (near, _) = best_among(&mut (least..=most).step_by(10))?;
    let (shape, fit) = best_among(&mut (near - 9..=near + 9))?;
    // A best shape at the end of the range is one that lies beyond it.
    (least..=most).contains(&shape).then_some(fit)
}

impl Fit {
    /// `shapes` is the number of exponents and bases that were chosen to suit the samples.
    fn new(terms: &[Term], samples: &[Sample], shapes: usize) -> Option<Fit> {
        let freedom = samples.len().checked_sub(terms.len() + shapes).filter(|&freedom| freedom > 0)?;
        let relative = |amount: &dyn Fn(Sample) -> f64| -> Vec<_> {
            samples.iter().map(|&sample| amount(sample) / sample.1.max(1.0)).collect()
        };
        let columns = terms.iter().map(|term| relative(&|(size, _)| term.at(size))).collect();
        let coefficients = solve(columns, relative(&|(_, steps)| steps))?;
        let terms: Vec<_> = coefficients.into_iter().zip(terms.iter().copied()).collect();
        let miss =
            |(size, steps): Sample| terms.iter().map(|(a, term)| a * term.at(size)).sum::<f64>() - steps;
        let is_exact = samples.iter().all(|&sample| miss(sample).abs() < 1e-4 + 1e-13 * sample.1);
        let errors = relative(&miss);
        let error = if is_exact { 0.0 } else { (dot(&errors, &errors) / freedom as f64).sqrt() };
        error.is_finite().then_some(Fit { terms, error, is_exact, is_tentative: false, from: None })
    }

    fn is_credible(&self, samples: &[Sample]) -> bool {
        let ((factor, leading), first, last) = (self.terms[0], samples[0], samples[samples.len() - 1]);
        let rise = factor * (leading.at(last.0) - leading.at(first.0));
        let bulk: f64 = self.terms.iter().map(|(factor, term)| (factor * term.at(last.0)).abs()).sum();
        let least_share =
            if let ExponentialLogarithm = leading { LEAST_LOGARITHMIC_SHARE } else { LEAST_SHARE };
        match self.terms.len() {
            1 => true,
            _ if self.is_exact => last.1 > first.1 && rise > 0.5,
            _ => rise > least_share * last.1 && bulk < MOST_BULK * last.1,
        }
    }

    /// `36·2^n − 19`
    fn formula(&self, variable: &str) -> String {
        self.sum(|term| term.name(variable), |factor| factor, (" − ", "·"))
    }

    /// Its formula in any notation.
    fn sum(
        &self,
        name: impl Fn(Term) -> String,
        numeral: fn(String) -> String,
        (minus, times): (&str, &str),
    ) -> String {
        let mut formula = String::new();
        for (index, &(factor, term)) in self.terms.iter().enumerate() {
            if index > 0 && factor.abs() < 5e-4 {
                continue;
            }
            formula += match index {
                0 => "",
                _ if factor < 0.0 => minus,
                _ => " + ",
            };
            let factor = numeral(if self.is_exact {
                exact_coefficient(factor.abs())
            } else {
                coefficient(factor.abs())
            });
            formula += &match (factor.as_str(), term) {
                (_, Power(0.0)) => factor,
                ("1", _) => name(term),
                _ => format!("{factor}{times}{}", name(term)),
            };
        }
        formula
    }
}

/// Rounded, without the zeros that end a fraction.
fn coefficient(number: f64) -> String {
    let text = rounded(number);
    if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').into() } else { text }
}

/// Not rounded, if it is a short decimal or a fraction, as in the sum of the first n squares.
fn exact_coefficient(number: f64) -> String {
    let is_whole = |multiple: f64| (multiple - multiple.round()).abs() < 1e-4 && multiple.round() >= 1.0;
    match (1..=1024).map(f64::from).find(|denominator| is_whole(number * denominator)) {
        Some(1.0) => crate::run::grouped(number.round() as u64),
        Some(denominator) if 1000.0 % denominator == 0.0 => ((number * 1000.0).round() / 1000.0).to_string(),
        Some(denominator) => format!("({}/{denominator})", (number * denominator).round()),
        None => coefficient(number),
    }
}

#[cfg(test)]
mod tests;
