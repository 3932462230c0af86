//! Clauses that run in place, without a capture, behave like any other.

use lh_machine::{Engine, Monitor, Options, profile};

use crate::cases::with_case;
use crate::comparison::Engines;

const DECLARATIONS: &str = "
    effect Ask : Nat -> Nat  effect Flip : Unit -> Bool  effect Quit : Nat -> Nat  effect Tell : Nat -> Nat
    exception Oops : Nat
    def under n f = if n = 0 then f () else 1 + under (n - 1) f
    def pick () = if do Flip () then 1 else 10
    def both f = handle f () with { Flip () r -> r true + 100 * r false }
    def asking f g = handle under 2 f with { val x -> 2 * x | Ask x r -> let y = g x in r y }";

const PROGRAMS: [(&str, &str); 9] = [
    // What the clause performs goes past its own handler.
    ("asking (fun _ -> asking (fun _ -> do Ask 1) (fun x -> do Ask (x + 1))) (fun x -> x * 5)", "52"),
    // The clause is captured, with the frames that it hides, and resumed twice.
    ("both (fun _ -> asking (fun _ -> do Ask 1 + do Ask 2) (fun x -> x * under 1 pick))", "708616"),
    // So is a clause that answers a clause.
    (
        "both (fun _ -> asking (fun _ -> asking (fun _ -> do Ask 1) (fun x -> do Ask x)) (fun _ -> pick ()))",
        "5216",
    ),
    // Handlers with no frames between them.
    (
        "both (fun _ -> handle (handle (handle pick () with { Ask x r -> r x }) with { Tell x r -> r x }) with { Quit x _ -> x })",
        "1001",
    ),
    // The clause installs a handler of its own.
    ("both (fun _ -> asking (fun _ -> do Ask 1) (fun _ -> asking pick (fun x -> x)))", "5216"),
    // What the clause raises goes past a `try` in the handler's body.
    (
        "try x <- asking (fun _ -> try y <- do Ask 1 in y unless { Oops _ -> 0 }) (fun x -> raise Oops 7) in x unless { Oops x -> x }",
        "7",
    ),
    (
        "both (fun _ -> try x <- asking (fun _ -> do Ask 1) (fun _ -> raise Oops (pick ())) in x unless { Oops x -> x })",
        "1001",
    ),
    ("handle asking (fun _ -> do Ask 1) (fun x -> do Quit 3) with { Quit x _ -> x }", "3"),
    // Arms that several paths share, and a `try` in the clause.
    (
        "handle do Ask 1 + do Ask 0 with { Ask x r -> try y <- (if x = 1 then raise Oops 4 else x) in case (x, y) { (0, 1) -> r 0 | _ -> r 2 } unless { Oops z -> r z } }",
        "6",
    ),
];

#[test]
fn the_engines_agree_at_every_step_limit() {
    for (expression, value) in PROGRAMS {
        with_case(&format!("{DECLARATIONS}\n#run {expression}"), |case| {
            let engines = Engines::new(case.task, Options::default(), 40);
            let whole = engines.agree(None);
            assert_eq!(whole.result.unwrap().text, value, "{expression}");
            (0..whole.counts.steps()).for_each(|limit| _ = engines.agree(Some(limit)));
            engines.agree_on_the_profile();
        });
    }
}

/// A capture would copy the 30,000 frames to the heap, for which there is no room.
#[test]
fn a_clause_that_resumes_last_or_never_captures_nothing() {
    for clause in ["Ask x r -> r x", "Ask x r -> r (do Tell x)", "Ask x _ -> 30_000 + x"] {
        let inner = format!("handle under 30_000 (fun _ -> do Ask 1) with {{ {clause} }}");
        with_case(&format!("{DECLARATIONS}\n#run handle {inner} with {{ Tell x r -> r x }}"), |case| {
            let mut options = Options::default();
            options.limits.memory = 700_000;
            assert_eq!(case.run(Engine::Fast, options).result.unwrap().text, "30001");
        });
    }
}

#[test]
fn a_profile_counts_the_resumptions_that_were_never_made() {
    with_case(&format!("{DECLARATIONS}\n#run {}", PROGRAMS[1].0), |case| {
        let profile = profile(case.task, &Options::default(), &Monitor::default());
        let (_, ask) =
            profile.operations.iter().find(|&(&id, _)| case.task.program[id].name == "Ask").unwrap();
        assert_eq!((ask.performed, ask.resumed, ask.resumed_again), (3, 6, 3));
    });
}
