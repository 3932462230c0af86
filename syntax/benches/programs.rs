//! Programs that are long without being deep.

/// A name, a size that is long for real use, and the program of any size.
pub(crate) type Shape = (&'static str, usize, fn(usize) -> String);

fn each(count: usize, piece: impl Fn(usize) -> String) -> String {
    (1..count).map(piece).collect()
}

pub(crate) const LONG: [Shape; 8] = [
    ("list", 100_000, |n| format!("#run [0{}]", each(n, |i| format!(", {i}")))),
    ("cons", 10_000, |n| format!("#run {}[]", each(n, |i| format!("{i} :: ")))),
    ("sum", 50_000, |n| format!("#run 0{}", each(n, |i| format!(" + {i}")))),
    ("conjunction", 10_000, |n| format!("#run true{}", each(n, |i| format!(" && 0 < {i} + 1000000")))),
    ("lets", 20_000, |n| {
        format!("#run let x0 = 0 in\n{}0", each(n, |i| format!("let x{i} = x{} + 1 in\n", i - 1)))
    }),
    ("wrapping", 1_500, |n| {
        format!("#run let x0 = 0 in\n{}0", each(n, |i| format!("let x{i} = [x{}] in\n", i - 1)))
    }),
    ("statements", 10_000, |n| {
        format!("#run letref c = 0 in\n{}!c", each(n, |i| format!("c := !c + {i};\n")))
    }),
    ("definitions", 10_000, |n| {
        format!("def f0 x = x\n{}#run f{} 0", each(n, |i| format!("def f{i} x = f{} x\n", i - 1)), n - 1)
    }),
];
