//! Long programs are no trouble, and each limit has its diagnostic. The test's thread has a small stack.

use std::collections::HashMap;
use std::mem::discriminant;

use lh_syntax::core::Program;
use lh_syntax::{MAX_FILE_BYTES, Syntax, format};

use crate::harness::{accepts, analyse, check, elaborate, faults};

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

#[test]
fn many_imports_shadow_as_few_do() {
    let imports: String = (0..20).map(|n| format!("import \"{n}.lh\"\n")).collect();
    let files: String = (0..20).map(|n| format!("\n--- {n}.lh\ndef own{n} = {n}")).collect();
    let files =
        files.replace("def own3", "def x = 1\ndef own3").replace("def own12", "def x = true\ndef own12");
    check(&format!("{imports}#run «x» && own0 < own19{files}"), &["ambiguous-name"]);
}

#[test]
fn a_type_that_grows_with_each_let() {
    let chain = |length| (0..length).map(|n| format!("let x{} = [x{n}] in\n", n + 1)).collect::<String>();
    accepts(&format!("def f x0 =\n{}0", chain(19_000)));
    exceeds(&format!("def f x0 =\n{}0", chain(21_000)), "this type is too large");
    exceeds(&format!("def f x0 =\n{}[x0, x50]", chain(50)), "would be infinite");
}

#[test]
fn the_core_of_a_long_chain_reads_back_as_the_same_core() {
    let each = |count, piece: fn(usize) -> String| (0..count).map(piece).collect::<String>();
    for body in [
        each(2_100, |n| format!("g (g x) < {n} && ")) + "x = 0",
        each(2_100, |_| "b || ".into()) + "case g x { 0 -> b | y -> g y = 1 && b }",
        each(1_500, |n| format!("if g x < {n} then g {n} else ")) + "0",
        each(1_500, |n| format!("if x = {} then {n} else ", n % 7)) + "0",
        format!("case g x {{ {} _ -> 0 }}", each(2_100, |n| format!("{n} -> g {n} | "))),
        format!("fun {}-> x", each(1_000, |n| format!("_p{n} "))),
    ] {
        let core = elaborate(&format!("def f g x b = {body}"));
        let again = elaborate(&core.source().unwrap());
        let kinds =
            |core: &Program| core.computations().map(|id| discriminant(&core[id])).collect::<Vec<_>>();
        let counts = |core| {
            kinds(core).into_iter().fold(HashMap::new(), |mut counts, kind| {
                *counts.entry(kind).or_insert(0) += 1;
                counts
            })
        };
        assert_eq!(counts(&core), counts(&again), "{}", &body[..40]);
    }
}

#[test]
fn a_core_that_could_not_be_read_back_is_not_written() {
    let pattern = vec!["_"; 2_100].join(", ");
    assert_eq!(elaborate(&format!("def f xs = case xs {{ [{pattern}] -> 1 | _ -> 0 }}")).source(), None);
}
