//! Counts, sizes and times, as people write and read them.

use std::time::Duration;

/// `36,845`
pub fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// `1 step`, `36,845 steps`
pub fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

/// `0.25 ms`, `12 ms`, `3.40 s`
pub fn duration(time: Duration) -> String {
    match time.as_secs_f64() {
        ..0.01 => format!("{:.2} ms", time.as_secs_f64() * 1e3),
        ..1.0 => format!("{} ms", time.as_millis()),
        seconds => format!("{seconds:.2} s"),
    }
}

/// Reads `1000000`, `1_000_000`, `1,000,000`, `1e6` or `10^6`.
pub fn parse_count(text: &str) -> Result<u64, String> {
    let plain = text.trim().replace(['_', ','], "");
    let power = |base: u64, exponent: &str| base.checked_pow(exponent.parse().ok()?);
    let count = match (plain.split_once(['e', 'E']), plain.split_once('^')) {
        (Some((factor, exponent)), _) => {
            factor.parse::<u64>().ok().and_then(|factor| factor.checked_mul(power(10, exponent)?))
        }
        (_, Some((base, exponent))) => base.parse().ok().and_then(|base| power(base, exponent)),
        _ => plain.parse().ok(),
    };
    count.ok_or_else(|| format!("`{text}` is not a whole number below 2^64, such as 5000, 1e9 or 2^20"))
}

/// Reads a number of bytes: `500MB` is decimal; `2GiB` and `64M` are binary.
pub fn parse_size(text: &str) -> Result<u64, String> {
    let lower = text.trim().to_lowercase().replace('_', "");
    let (number, unit) = lower.split_at(lower.find(char::is_alphabetic).unwrap_or(lower.len()));
    let unit = match unit.split_at_checked(1) {
        None | Some(("b", "")) if unit.is_ascii() => Some(1.0),
        Some((prefix, rest @ ("" | "b" | "ib"))) => {
            let base: f64 = if rest == "b" { 1000.0 } else { 1024.0 };
            "kmgt".find(prefix).map(|place| base.powi(place as i32 + 1))
        }
        _ => None,
    };
    match number.trim().parse::<f64>().ok().zip(unit) {
        Some((number, unit)) if number * unit >= 1.0 => Ok((number * unit) as u64),
        _ => Err(format!("`{text}` is not a size, such as 500MB or 2GiB")),
    }
}
