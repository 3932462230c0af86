//! Long programs are no trouble, and each limit has its diagnostic. The test's thread has a small stack.

use lh_syntax::{MAX_FILE_BYTES, Syntax, format};

use crate::harness::{accepts, analyse, elaborate, faults};

#[path = "../../benches/programs.rs"]
mod programs;

#[test]
fn long_is_not_deep() {
    for (name, size, program) in programs::LONG {
        let text = program(size);
        let core = elaborate(&text).source().unwrap();
        assert!(core.len() < 20 * text.len(), "{name}");
        assert!(format(&Syntax::parse(text.as_str().into())).len() < 2 * text.len(), "{name}");
    }
}

#[track_caller]
fn exceeds(text: &str, message: &str) {
    let analysis = analyse(text);
    let found: Vec<_> = faults(&analysis).iter().map(|fault| fault.headline()).collect();
    assert!(matches!(found[..], [only] if only.contains(message)), "{found:?}");
}

#[test]
fn nesting() {
    let shapes = [
        ("#run ", "(", "1", ")"),
        ("#run ", "[", "1", "]"),
        ("#run ", "fun x -> ", "1", ""),
        ("#run ", "if true then 1 else ", "1", ""),
        ("#run ", "let x = ", "1", " in x"),
        ("#run ", "case 1 { _ -> ", "1", " }"),
        ("def f x = ", "!", "x", ""),
        ("def f x = let ", "(", "y", ")"),
        ("type T = ", "List (", "Nat", ")"),
    ];
    for (before, open, inside, close) in shapes {
        let after = if before.ends_with("let ") { " = x in y" } else { "" };
        let nested = |depth| [before, &open.repeat(depth), inside, &close.repeat(depth), after].concat();
        accepts(&nested(1_990));
        assert!(format(&Syntax::parse(nested(1_990).into())).len() < 2_000_000);
        exceeds(&nested(2_010), "nested more than 2000 levels deep");
    }
}

#[test]
fn unbalanced_brackets() {
    exceeds(&format!("#run {}", "(".repeat(100_000)), "nested more than 2000 levels deep");
    exceeds(&format!("#run {}", ")".repeat(100_000)), "closes nothing");
    exceeds(&format!("#run {}", "(* ".repeat(100_000)), "a comment starts with `--`");
}

#[test]
fn the_size_of_a_file() {
    let text = "#run  1".to_string() + &" ".repeat(MAX_FILE_BYTES);
    exceeds(&text, "larger than the limit of 16 MiB");
    assert!(format(analyse(&text).root().syntax()) == text);
}

#[test]
fn the_size_of_a_type() {
    let thirty = |line: fn(usize, usize) -> String| (0..30).map(|n| line(n + 1, n)).collect::<String>();
    for text in [
        "def d0 = 1\n".to_string() + &thirty(|new, old| format!("def d{new} = (d{old}, d{old})\n")),
        "def d0 x = (x, x)\n".to_string() + &thirty(|new, old| format!("def d{new} x = d{old} (d{old} x)\n")),
        "type T0 = Nat\n".to_string() + &thirty(|new, old| format!("type T{new} = T{old} * T{old}\n")),
        "def f x0 =\n".to_string() + &thirty(|new, old| format!("let x{new} = (x{old}, x{old}) in\n")) + "1",
    ] {
        exceeds(&text, "this type is too large");
    }
}

#[test]
fn a_chain_of_aliases_is_no_large_type() {
    let chain: String = (0..10_000).map(|n| format!("type T{} = T{n}\n", n + 1)).collect();
    accepts(&format!("type T0 = Nat\n{chain}def f (x : T10000) = x + 1"));
}

#[test]
fn the_expansion_of_a_match() {
    let arm = |pair| {
        (0..60).map(|place| if place / 2 == pair { "true" } else { "_" }).collect::<Vec<_>>().join(", ")
    };
    let arms: String = (0..30).map(|pair| format!("| ({}) -> 0", arm(pair))).collect();
    exceeds(&format!("def f x = case x {{ {arms} | _ -> 1 }}"), "this match is too large");
}

#[test]
fn the_size_of_a_numeral() {
    exceeds(&format!("#run {}", "9".repeat(1_262_612)), "more than 1262611 digits");
    accepts(&format!("#run {}1", "0".repeat(1_262_612)));
}

#[test]
fn the_sizes_of_a_comparison() {
    accepts("#compare n = 1..10000 { n }");
    exceeds("#compare n = 1..10000, 0 { n }", "at most 10000 sizes");
    exceeds("#compare n = 18446744073709551616 { n }", "each below 2^64");
}

#[test]
fn imports() {
    exceeds(&"import std.prelude\n".repeat(5_000), "too many imports: the limit is 1000");
    let chain: String = (0..300).map(|n| format!("import \"{n}.lh\"\n--- {n}.lh\n")).collect();
    exceeds(&chain, "the limit is 200 files");
}
