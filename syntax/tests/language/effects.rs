//! Inferred effects: what escapes, why, and the edits that mend it.

use lh_syntax::{Analysis, Checker, Diagnostic, NoFiles, library};

use crate::harness::{analyse, edited, programs_in};
use lh_invariants::edit_holds;

const DECLARATIONS: &str = "effect Flip : Unit -> Bool\neffect Log : Nat -> Unit\nexception Stop : Nat\n\
    def heads m = handle m () with { Flip () r -> r true }\n";

fn remarks(analysis: &Analysis) -> Vec<&Diagnostic> {
    assert_eq!(analysis.root().first_error(), None);
    let all = analysis.root().diagnostics().iter();
    all.filter(|found| matches!(found.code, "unhandled" | "uncaught" | "idle-handler")).collect()
}

/// Each of `expected` is a part of the message of one diagnostic about effects.
#[track_caller]
fn check(program: &str, expected: &[&str]) {
    let analysis = analyse(&format!("{DECLARATIONS}{program}"));
    let said: Vec<_> = remarks(&analysis).iter().map(|found| &found.message).collect();
    let fits = said.iter().zip(expected).all(|(message, part)| message.contains(part));
    assert!(said.len() == expected.len() && fits, "{said:#?} for\n{program:.2000}");
}

/// Checks that just the marked lines have `unhandled` or `uncaught`, and counts them.
fn count_marks(text: &str) -> usize {
    let mark =
        |line: &str| ["unhandled", "uncaught"].into_iter().find(|code| line.ends_with(&format!("-- {code}")));
    let marked: Vec<_> =
        text.lines().enumerate().filter_map(|(index, line)| Some((index, mark(line)?))).collect();
    let analysis = analyse(text);
    let line = |found: &Diagnostic| text[..found.location.span.range().start].matches('\n').count();
    let escapes = remarks(&analysis).into_iter().filter(|found| found.code != "idle-handler");
    assert_eq!(escapes.map(|found| (line(found), found.code)).collect::<Vec<_>>(), marked);
    marked.len()
}

#[test]
fn the_cases_get_exactly_their_marks() {
    let text = programs_in("tests/cases").into_iter().find(|case| case.contains("-- uncaught")).unwrap();
    assert_eq!((count_marks(&text), remarks(&analyse(&text)).len()), (10, 10));
}

#[test]
fn the_examples_of_the_manual_get_their_marks() {
    let manual = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/effects.md")).unwrap();
    let blocks = manual.split("```lh\n").skip(1).map(|block| block.split("```").next().unwrap());
    let in_vain = manual.split("## Where it can warn").nth(1).unwrap().split("##").next().unwrap().lines();
    let in_vain = in_vain.filter_map(|row| row.split_once(" | `")?.1.strip_suffix("` |"));
    let runs = in_vain.map(|code| format!("#run {} -- unhandled\n", code.replace("\\|", "|")));
    assert_eq!(count_marks(&blocks.map(String::from).chain(runs).collect::<String>()), 9);
}

#[test]
fn the_library_has_nothing_to_remark_on() {
    let mut checker = Checker::default();
    for module in library() {
        assert_eq!(remarks(&checker.check(module, &mut NoFiles)), [] as [&Diagnostic; 0]);
    }
}

#[test]
fn a_warning_says_why_the_handler_in_sight_misses() {
    let early = "def yes m = handle m with { Flip () r -> r true }\n#run yes (do Flip ())";
    check(early, &["`m` is a value", "An argument runs before the call"]);
    check("def toss = do Flip ()\n#run handle toss with { Flip () r -> r true }", &["`toss` is a constant"]);
    check("#run handle do Flip () with { Flip () r -> r (do Flip ()) }", &["A clause runs outside its own"]);
    check(
        "#run (handle do Flip (); fun () -> do Flip () with { Flip () r -> r true }) ()",
        &["called after that has returned"],
    );
    check("#run heads (fun () -> fun () -> do Flip ()) ()", &["called outside the handler in `heads`"]);
    check(
        "#run handle heads (fun () -> do Log 1) with { Log _ r -> do Flip (); r () }",
        &["Put the handler for `Flip` around"],
    );
    check("#run try x <- 1 in raise Stop x unless { Stop n -> n }", &["not the `in` part"]);
    check(
        "def safe m = try x <- m in x unless { Stop n -> n }\n#run safe (raise Stop 1)",
        &["the `try` in `safe` is not there yet"],
    );
    check("#run do Flip (); do Log 1; raise Stop 1", &["also let out `Log`", "can raise `Stop`"]);
}

/// The related places of the only warning, with the text there.
fn trail(program: &str) -> Vec<String> {
    let analysis = analyse(program);
    let [warning] = remarks(&analysis)[..] else { panic!("{:#?}", remarks(&analysis)) };
    let shown = |(place, what): &(lh_syntax::Location, String)| {
        format!("{what}: {}", &analysis.file(place.file).syntax().text()[place.span.range()])
    };
    warning.related.iter().map(shown).collect()
}

#[test]
fn a_warning_leads_through_the_calls_that_no_handler_covers() {
    let program = "import \"lib.lh\"\ndef coin = both toss\n#run coin\n--- lib.lh\n".to_owned()
        + DECLARATIONS
        + "def toss () = do Flip ()\ndef both m = heads m && again m\ndef again m = m ()";
    assert_eq!(
        trail(&program),
        [
            "the set-up evaluates `coin`: coin",
            "through this call of `both`: both toss",
            "through this call of `again`: again m",
            "through this call of `m`: m ()",
            "`Flip` is performed here: do Flip ()",
        ]
    );
}

fn chain(length: usize, link: &str) -> String {
    let links = (1..=length)
        .map(|index| link.replace('@', &index.to_string()).replace('$', &(index - 1).to_string()) + "\n");
    links.collect()
}

#[test]
fn a_long_trail_keeps_its_ends() {
    let links = chain(10_000, "def f@ g = f$ (fun x -> g x) + f$ g");
    let found = trail(&format!("{DECLARATIONS}def f0 g = do Log 1; g 1\n{links}#run f10000 (fun x -> x)"));
    assert_eq!(found.len(), 12);
    assert!(found[0].contains("`f10000`") && found[11].ends_with("do Log 1"), "{found:?}");
}

#[test]
fn every_kind_of_directive_is_a_run_and_each_column_is_its_own() {
    check("#tree fun q -> q 0 && do Flip ()", &["`Flip`"]);
    check("#expect do Flip () => true", &["`Flip`"]);
    check("#tree do Log 1; fun q -> q 0", &["`Log`"]);
    check("#tree fun q -> heads (fun () -> q 0 && do Flip ())", &[]);
    let shared =
        "effect Run : (Unit -> Bool) -> Bool\ndef run m = handle do Run m with { Run t r -> r (t ()) }\n";
    check(
        &format!(
            "{shared}#compare n = 1 {{ heads (fun () -> run (fun () -> do Flip ())) | run (fun () -> n = 1) }}"
        ),
        &[],
    );
}

#[test]
fn a_constant_has_the_warning_while_no_directive_reaches_it() {
    check("def toss = do Flip ()\ndef other = not toss", &["`toss` is a constant"]);
    check("def toss = do Flip ()\ndef f () = toss\n#run f\n#run 1", &["`toss` is a constant"]);
}

#[test]
fn a_constant_is_polymorphic_unless_it_stores_functions() {
    let uses = "#run heads (fun () -> call (fun () -> do Flip ())); call (fun () -> true)";
    let call = "def call : (Unit -> Bool) -> Bool =";
    check(&format!("{call} letref n = 0 in fun m -> n := !n + 1; m ()\n{uses}"), &[]);
    check(
        &format!(
            "{call} letref last = fun () -> true in fun m -> let old = !last in last := m; old ()\n{uses}"
        ),
        &["`Flip`"],
    );
}

#[test]
fn a_function_keeps_its_effects_beside_one_with_more() {
    check("#run let pure () = true in heads (if true then pure else fun () -> do Flip ()) && pure ()", &[]);
}

#[test]
fn functions_carry_their_effects_through_data() {
    let flip = "(fun () -> do Flip ())";
    for body in [
        format!("case Box {flip} {{ Box m -> m () }}"),
        format!("case Outer (Box {flip}) {{ Outer (Box m) -> m () }}"),
        format!("case Three 1 true {flip} {{ Three _ _ m -> m () }}"),
        format!("case inr [{flip}] {{ inr (m :: _) -> m () | _ -> true }}"),
        format!("memoise {flip} ()"),
        format!("try _ <- raise Jump {flip} in true unless {{ Jump m -> m () }}"),
    ] {
        let types = "type Thunk = Unit -> Bool\ndata Box = Box Thunk\ndata Outer = Outer Box\n\
                     data Three a b c = Three a b c\nexception Jump : Thunk\n";
        check(&format!("{types}#run {body}"), &["`Flip`"]);
        check(&format!("{types}#run heads (fun () -> {body})"), &[]);
    }
}

#[test]
fn a_raise_in_the_library_gets_no_hint() {
    check("#run nth [1] 3", &[]);
    check("#run raise OutOfRange 3", &["can raise `OutOfRange`"]);
}

#[test]
fn a_handler_with_nothing_to_catch_gets_a_hint() {
    let clause = "with { Flip () r -> r true }";
    check(&format!("def toss () = do Flip ()\n#run handle toss {clause}"), &["Write `toss ()`"]);
    check(&format!("#run handle fun () -> do Flip () {clause}"), &["only makes a function"]);
    check(&format!("def f m = handle heads m {clause}"), &["cannot perform `Flip`"]);
    check(&format!("def f m = handle m () {clause}"), &[]);
    check(&format!("def f () = handle ? {clause}"), &[]);
    check("#run handle 1 with { val x -> x }", &[]);
    crate::harness::accepts(&format!("{DECLARATIONS}#run handle 1 {clause}"));
}

#[track_caller]
fn check_delay(before: &str, after: Option<&str>) {
    let text = format!("{DECLARATIONS}{before}");
    let analysis = analyse(&text);
    let edits = analysis.delaying_edits(remarks(&analysis).last().unwrap());
    let mended = edits.map(|(_, edits)| edited(&text, edits.into_iter().map(|fix| (fix.span, fix.text))));
    assert_eq!(mended.as_ref().map(|text| &text[DECLARATIONS.len()..]), after);
    after.inspect(|after| check(after, &[]));
}

#[test]
fn a_computation_that_runs_too_early_can_be_delayed() {
    check_delay(
        "def toss = do Flip ()\n#run handle toss && not toss with { Flip () r -> r true }",
        Some("def toss () = do Flip ()\n#run handle toss () && not (toss ()) with { Flip () r -> r true }"),
    );
    let yes = |body| format!("def yes n m = handle {body} with {{ Flip () r -> r (n = 0) }}\n");
    check_delay(
        &(yes("m") + "#run yes 1 true\n#run yes 0 (yes 1 (do Flip ()))"),
        Some(
            &(yes("m ()")
                + "#run yes 1 (fun () -> true)\n#run yes 0 (fun () -> yes 1 (fun () -> do Flip ()))"),
        ),
    );
    check_delay(&(yes("m") + "def partly () = yes 1\n#run yes 0 (do Flip ())"), None);
}

#[test]
fn an_edit_reaches_the_directives_whose_effects_it_changes() {
    let program = |body: &str| {
        format!(
            "{DECLARATIONS}def f m : Bool = {body}\ndef g m = f m\ndef c = g (fun () -> true)\n#run g (fun () -> do Flip ())"
        )
    };
    let bodies = [
        "heads m",
        "m ()",
        "heads m && do Flip ()",
        "do Log 1; heads m",
        "raise Stop 1; heads m",
        "heads m &&",
    ];
    let mut checker = Checker::default();
    for (index, before) in bodies.iter().enumerate() {
        bodies[..index].iter().for_each(|after| edit_holds(&mut checker, &program(before), &program(after)));
    }
}

#[test]
fn large_programs_are_inferred_or_meet_a_limit_that_keeps_the_promise() {
    let operations = |count| chain(count, "effect E@ : Unit -> Unit");
    let (performed, clauses) = (chain(4_000, "do E@ ();"), chain(4_000, "| E@ () r -> r ()"));
    check(
        &format!("{}def f () = {performed} 0\n#run handle f () with {{ {clauses} }}", operations(4_000)),
        &[],
    );
    let cycle = chain(5_000, "def f@ g = g (); f$ g");
    check(&format!("def f0 g = f5000 g\n{cycle}#run heads (fun () -> f7 (fun () -> do Flip ()))"), &[]);
    let growing = chain(4_000, "def f@ () = do E@ (); f$ ()");
    check(&format!("{}def f0 () = 0\n{growing}#run f4000 ()", operations(4_000)), &["past the limit"]);
}
