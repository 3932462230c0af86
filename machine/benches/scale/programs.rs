//! Programs of any size, in the shapes that are hardest to compile. Each gives its size as its value.

use lh_syntax::{Loader, Source};

/// A name, a size that is large for real use, and the program of any size.
pub(crate) type Shape = (&'static str, usize, fn(usize) -> String);

fn each(count: usize, piece: impl Fn(usize) -> String) -> String {
    (1..=count).map(piece).collect()
}

fn variables(count: usize) -> String {
    each(count, |i| format!("let v{i} = {i} + 0 in\n"))
}

pub(crate) const SHAPES: [Shape; 7] = [
    ("wide handler", 400, |n| {
        let effects = each(n, |i| format!("effect E{i} : Nat -> Nat\n"));
        let body = each(n, |i| format!("do E{i} 0; "));
        let clauses = each(n, |i| format!("| E{i} x r -> r (x + v{i})\n"));
        format!("{effects}#run {} handle {body} do E{n} 0 with {{ {clauses} }}", variables(n))
    }),
    ("wide recursive function", 400, |n| {
        let calls = each(n, |i| format!("f (v{i} - {i}); "));
        format!("#run {} let rec f x = if x = 0 then 0 else ({calls} x) in f {n}", variables(n))
    }),
    ("matches on a wide type", 200, |n| {
        let matches = each(n, |_| format!("case t {{ C1 -> 0 | C{n} -> 1 | _ -> 2 }} + "));
        format!("data T = {}\ndef t = fst (C{n}, 0)\n#run {matches} 0", each(n, |i| format!("| C{i} ")))
    }),
    ("chain of functions", 1_000, |n| {
        format!("def f0 x = x\n{}#run f{n} 0", each(n, |i| format!("def f{i} x = f{} x + 1\n", i - 1)))
    }),
    ("chain of higher-order functions", 300, |n| {
        let definition = |i| {
            let j = i - 1;
            format!("def f{i} g x = f{j} (fun (a, b) -> g a) (x, 1) + f{j} (fun y -> g y) x\n")
        };
        format!(
            "def f0 g x = g x + 0\n{}#run if 0 < 1 then {n} else f{n} (fun x -> x) 0",
            each(n, definition)
        )
    }),
    ("chain of constants", 1_000, |n| {
        format!("def c0 = 0\n{}#run c{n}", each(n, |i| format!("def c{i} = c{} + 1\n", i - 1)))
    }),
    ("imports", 99, |n| {
        format!("{}#run 0{}", each(n, |i| format!("import \"m{i}\"\n")), each(n, |i| format!(" + m{i}_10 0")))
    }),
];

/// Gives a module of ten definitions for any path.
pub(crate) struct Modules;

impl Loader for Modules {
    fn load(&mut self, _: &str, path: &str) -> Result<Source, String> {
        let chain = each(10, |i| format!("def {path}_{i} x = {path}_{} x\n", i - 1));
        Ok(Source { key: path.into(), text: format!("def {path}_0 x = x + 1\n{chain}").into() })
    }
}
