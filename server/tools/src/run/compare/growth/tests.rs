use super::Growth;

fn growth(sizes: impl IntoIterator<Item = u64>, steps: impl Fn(u64) -> u64) -> Growth {
    Growth::of(sizes.into_iter().map(|n| (n, steps(n))), &|| false)
}

#[track_caller]
fn assert_class(sizes: impl IntoIterator<Item = u64>, steps: impl Fn(u64) -> u64, expected: &str) {
    let growth = growth(sizes, steps);
    assert_eq!(growth.class("n").as_deref().unwrap_or("none"), expected, "{}", growth.text("n"));
}

/// Up to `percent` more, by an amount that has no pattern.
fn noisy(steps: u64, n: u64, percent: u64) -> u64 {
    let scrambled = (n + 1).wrapping_pow(3).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40;
    steps + steps * (scrambled % (100 * percent)) / 10_000
}

fn fibonacci(n: u64) -> u64 {
    (0..n).fold((0, 1), |(this, next), _| (next, this + next)).0
}

#[test]
fn exact_formulas_are_recovered() {
    let text = |sizes, steps: fn(u64) -> u64| growth(sizes, steps).text("n");
    assert_eq!(text(0..=5, |_| 0), "grows as 1: exactly 0");
    assert_eq!(text(0..=9999, |n| 7 * n + 3), "grows as n: exactly 7·n + 3");
    assert_eq!(text(1..=9, |n| n * (n + 1) / 2), "grows as n²: exactly 0.5·n² + 0.5·n");
    assert_eq!(
        text(1..=9, |n| (1..=n).map(|k| k * k).sum()),
        "grows as n³: exactly (1/3)·n³ + 0.5·n² + (1/6)·n"
    );
    assert_eq!(text(1..=6, |n| n * n + 5000 * n), "grows as n²: exactly n² + 5,000·n");
    assert_eq!(text(1..=4, |n| (36 << n) - 19), "grows as 2^n: exactly 36·2^n − 19");
    assert_eq!(text(1..=30, |n| ((2 * n + 90) << n) + 4), "grows as n·2^n: exactly 2·n·2^n + 90·2^n + 4");
    assert_eq!(text(1..=9, |n| 5 * 3_u64.pow(n as u32) + 2), "grows as 3^n: exactly 5·3^n + 2");
    assert_eq!(text(0..=11, |n| if n < 2 { 1 } else { 9 * n }), "grows as n: exactly 9·n for n ≥ 2");
}

#[test]
fn inexact_steps_find_their_class() {
    assert_class(1..=20, |n| noisy(1000, n, 3), "1");
    assert_class(1..=500, |n| 10 * u64::from(n.ilog2()) + 5, "log n");
    assert_class(1..=50, |n| noisy(100 * n + 30, n, 3), "n");
    assert_class(1..=300, |n| (1..=n).map(|k| 9 * u64::from(k.ilog2()) + 20).sum(), "n log n");
    assert_class(1..=40, |n| noisy(50 * n * n + 9, n, 3), "n²");
    assert_class(1..=40, |n| noisy(50 * n * n * n, n, 2), "n³");
    assert_class(1..=12, |n| (30 << n) + 11 * n, "2^n");
    assert_class(1..=16, |n| noisy(300 << n, n, 3), "2^n");
    assert_class(1..=12, |n| ((30 * n + 20) << n) + 11 * n, "n·2^n");
    assert_class(1..=10, |n| (1..=n).fold(7, |below, k| k * below + 12), "n!");
    assert_class(1..=25, |n| 14 * fibonacci(n) + 3, "1.62^n");
    assert_class((1..=40).map(|k| 500 * k), |n| 12 * n.isqrt(), "√n");
    assert_class((0..12).map(|k| 1 << k), |n| 7 * 3_u64.pow(n.ilog2()), "n^1.58");
}

#[test]
fn a_polynomial_whose_terms_cancel_does_not_pass_for_an_exponential() {
    assert_class(4..=12, |n| (200 + 30 * u64::from(n.ilog2())) << n, "2^n");
    assert_class(1..=8, |n| noisy(200 << n, n, 5), "2^n");
}

#[test]
fn a_logarithmic_factor_on_an_exponential_is_found() {
    // The steps of `effcount_any n (odd n)`.
    let steps =
        [141, 481, 1161, 2961, 6561, 13761, 28161, 64001, 135681, 279041, 565761, 1139201, 2286081, 4579841];
    for last in [10, 12, 14] {
        assert_class(1..=last, |n| steps[n as usize - 1], "2^n log n");
    }
    // Those of `effectful_integral k square`, whose cost for a leaf only settles down.
    let steps = [471, 1104, 2589, 5717, 11867, 25128, 51029, 105134, 211923];
    assert_class(2..=10, |k| steps[k as usize - 2], "2^n");
    assert_class(1..=14, |n| noisy((300 << n) + 900 * n, n, 2), "2^n");
}

#[test]
fn erratic_or_falling_steps_have_no_class() {
    assert_class(1..=30, |n| noisy(100, n, 900), "none");
    assert_class(1..=12, |n| if n % 2 == 0 { 10 } else { 40 * n }, "none");
    assert_class(1..=10, |n| 1000 - 90 * n, "none");
}

#[test]
fn few_or_extreme_sizes_do_no_harm() {
    assert!(matches!(growth([1, 2, 3, 3, 3], |n| n), Growth::TooFewSizes));
    assert_class(u64::MAX - 5..=u64::MAX, |_| 4, "1");
    assert_class((0..64).map(|k| 1 << k), |n| 8 * u64::from(n.ilog2()) + 2, "log n");
}

#[test]
fn an_inexact_fit_on_few_sizes_is_tentative() {
    // The steps of `lazycount n (odd n)`, whose factor n shows only late.
    let steps = [327, 849, 2072, 4144, 8597, 16761, 34302, 69678, 146075, 307111, 653804, 1392324];
    let up_to = |last| growth(1..=last, |n| steps[n as usize - 1]);
    assert_eq!([8, 12].map(|last| up_to(last).summary("n")), ["2^n?", "n·2^n"]);
    assert!(up_to(8).text("n").starts_with("may grow as 2^n: about"));
    assert_eq!(growth(1..=4, |n| 3 << n).summary("n"), "2^n");
}

#[test]
fn a_fit_that_is_told_to_stop_tries_no_further_classes() {
    let questions = |patience: usize| {
        let asked = std::cell::Cell::new(0);
        let samples = (1..=50).map(|n| (n, noisy(n * n, n, 50)));
        let growth = Growth::of(samples, &|| asked.replace(asked.get() + 1) >= patience);
        (matches!(growth, Growth::Cancelled), asked.get())
    };
    let ((is_cancelled, few), (_, all)) = (questions(2), questions(usize::MAX));
    assert!(is_cancelled && few * 10 < all, "{few} of {all}");
}
