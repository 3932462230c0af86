//! Reduction needs little of the host's stack, and keeps to its limits.

use lh_machine::reduce::Reducer;
use lh_machine::{Limits, Monitor, Stop};

use crate::cases::with_case;

fn assert_ends(source: String, limits: Limits, expected: Result<&'static str, Stop>) {
    let reduce = move || {
        with_case(&source, |case| {
            let mut reducer = Reducer::start(case.task, limits, &Monitor::default()).unwrap();
            let ending =
                std::iter::repeat_with(|| reducer.step()).find_map(|step| step.break_value()).unwrap();
            assert_eq!(ending.map(|value| value.text), expected.map(String::from));
        });
    };
    std::thread::Builder::new().stack_size(512 << 10).spawn(reduce).unwrap().join().unwrap();
}

#[test]
fn a_deep_context_is_captured_and_resumed() {
    let source = "effect Ask : Unit -> Nat
        def depth n = if n = 0 then do Ask () else 1 + depth (n - 1)
        #run handle depth 30000 with { Ask () r -> r 0 + r 1 }";
    assert_ends(source.into(), Limits::default(), Ok("60001"));
}

#[test]
fn a_variable_is_found_at_the_end_of_a_long_list() {
    let source = format!("#run let x <- 1 in length [{}x]", "0, ".repeat(30_000));
    assert_ends(source, Limits::default(), Ok("30001"));
}

#[test]
fn a_long_chain_of_lets_is_not_copied_at_each_step() {
    let source = format!("#run let x <- 0 in {}x", "let x <- x + 1 in ".repeat(20_000));
    assert_ends(source, Limits::default(), Ok("20000"));
}

#[test]
fn nested_matches_share_their_arms() {
    let (open, close) = ("case (x, x) { (0, 0) -> 0 | (x, _) -> ".repeat(60), " }".repeat(60));
    let source = format!("#run let y <- 7 in let x <- 1 in {open}x + y{close}");
    assert_ends(source, Limits::default(), Ok("8"));
}

#[test]
fn endless_growth_meets_the_memory_limit() {
    let mut limits = Limits::default();
    limits.memory = 1 << 20;
    for growing in ["1 + grow xs", "grow (0 :: xs)", "letref cell = 0 in grow xs"] {
        let source = format!("def grow xs : Nat = {growing}\n#run grow [1]");
        assert_ends(source, limits, Err(Stop::MemoryLimit(1 << 20)));
    }
}
