//! Native code is indistinguishable from the interpreter and the reference, and keeps their guarantees.

use std::time::Duration;

use lh_machine::{Engine, Monitor, Options, Stop, run};

use crate::cases::{MOST_STEPS, for_each_case, limited_to, with_case};
use crate::comparison::Engines;

fn native() -> Options {
    let mut options = Options::default();
    options.engine = Engine::Native;
    options
}

#[test]
fn the_engines_agree_at_any_step_limit_and_in_little_memory() {
    let mut ended = 0;
    for_each_case(30, |case| {
        let mut options = limited_to(MOST_STEPS);
        options.always_handler_machine = case.rng.bool();
        let steps = case.run(Engine::Interpreter, options).counts.steps();
        let midway = if case.rng.bool() { 0 } else { case.rng.u64(..=steps / 2) };
        let engines = Engines::new(case.task, options, midway);
        let whole = engines.agree(Some(MOST_STEPS));
        engines.agree_at_each_step(steps, 150, &mut case.rng);
        ended += engines.agree_in_little_memory(&whole, &mut case.rng);
    });
    assert!(ended > 0);
}

#[test]
fn the_engines_agree_on_profiles() {
    for_each_case(12, |case| Engines::new(case.task, limited_to(MOST_STEPS), 20).agree_on_the_profile());
}

/// These loop, so that native code meets the destinations that a sample has seen, and others too.
#[test]
fn the_engines_agree_on_each_style_of_handler() {
    let expressions = [
        "fib 12",
        "effcount (odd 6)",
        "queens 5",
        "state_by_handler 60",
        "state_in_place 60",
        "state_by_reference 60",
        "logged 40",
        "generator 5",
        "aborts 2",
        "nested 20 10",
        "resume_and_abort 10 30",
        "resume_and_raise 10 30",
        "cycles 100",
        "let m = memoise (fun _ -> fib 3) in repeat (40, 0) (fun i -> m () + memoise (fun _ -> i) ())",
    ];
    for expression in expressions {
        with_case(
            &format!("{}\n#run {expression}", include_str!("../../benches/engine/programs.lh")),
            |case| {
                let (engines, mut rng) = (Engines::new(case.task, Options::default(), 300), case.rng.clone());
                let whole = engines.agree(None);
                assert!(whole.result.is_ok() && whole.counts.steps() > 300, "{expression}");
                engines.agree_at_each_step(whole.counts.steps(), 30, &mut rng);
                assert!(engines.agree_in_little_memory(&whole, &mut rng) > 0, "{expression}");
                engines.agree_on_the_profile();
            },
        );
    }
}

/// Native code checks for overflow only where it knows no bounds, and divides by multiplying.
#[test]
fn the_engines_agree_at_the_edges_of_small_numbers() {
    let largest = u128::from(u64::MAX >> 1);
    let constants = [0, 1, 2, 3, 7, 1009, 1_000_003, 1 << 32, (1 << 62) + 1, largest];
    for constant in constants {
        let around =
            [1, constant, largest / constant.max(1), largest - largest % constant.max(1), largest, 1 << 64];
        let numbers: Vec<_> = around.iter().flat_map(|n| [n.saturating_sub(1), *n, n + 1]).collect();
        let text = format!(
            "def with_constant x = let k = {constant} in
               [x + k, x - k, k - x, x * k, if x < k then x * x else x - k, if x = k then x + x else x - 1]
                 ++ (if k = 0 then [] else [x / k, x % k, x % k * 3 + x / k])
             def with_any (x, y) =
               let below = [x < y, x = y, x >= y] in
               (below, [x + y, x - y, x * y] ++ (if y = 0 then [] else [x / y, x % y]))
             def numbers = {numbers:?}
             #run (map with_constant numbers, map (fun x -> map (fun y -> with_any (x, y)) numbers) numbers)"
        );
        with_case(&text, |case| {
            assert!(Engines::new(case.task, Options::default(), u64::MAX).agree(None).result.is_ok());
        });
    }
}

#[test]
fn a_program_of_many_regions_runs() {
    let chain: String =
        (1..=150).map(|i| format!("def f{i} x = if x = 0 then f{i} 1 else f{} x + 1\n", i - 1)).collect();
    with_case(&format!("def f0 x = x\n{chain}#run f150 0"), |case| {
        // A lower memory limit makes regions smaller.
        let mut options = Options::default();
        options.limits.memory = 1 << 20;
        assert_eq!(Engines::new(case.task, options, 500).agree(None).result.unwrap().text, "151");
    });
}

#[test]
fn recursion_is_bounded_only_by_the_memory_limit() {
    with_case("def depth n = if n = 0 then 0 else 1 + depth (n - 1)\n#run depth 10_000_000", |case| {
        let mut options = native();
        assert_eq!(case.run(Engine::Native, options).result.unwrap().text, "10000000");
        options.limits.memory = 20_000_000;
        assert_eq!(case.run(Engine::Native, options).result, Err(Stop::MemoryLimit(20_000_000)));
    });
}

#[test]
fn an_endless_loop_is_cancelled() {
    with_case("def spin n = spin (n + 1)\n#run spin 0", |case| {
        let monitor = Monitor::default();
        std::thread::scope(|scope| {
            let running = scope.spawn(|| run(case.task, &native(), &monitor));
            while monitor.steps() == 0 && !running.is_finished() {
                std::thread::sleep(Duration::from_millis(1));
            }
            monitor.cancel();
            assert_eq!(running.join().unwrap().result, Err(Stop::Cancelled));
        });
    });
}

#[test]
fn an_entry_from_outside_the_program_is_not_compiled() {
    with_case("#run 1 + 1", |case| {
        let entry = case.task.entry.clone();
        let outcome = run(lh_machine::Task::new(case.task.program, &entry), &native(), &Monitor::default());
        let message = outcome.message(case.task.program).unwrap();
        assert_eq!(message, "cannot run native code: the entry is not the program's own");
    });
}
