use lh_machine::{Monitor, Options, Task};
use lh_syntax::tree::ItemKind;
use lh_syntax::{Severity, lex};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::fixture::{Fixture, assert_checks, examples, seeded};
use crate::ide;

/// The titles that are offered, each with the program that its action gives.
fn offered(marked: &str) -> Vec<(String, String)> {
    let at = Fixture::new(marked);
    at.actions().into_iter().map(|action| (action.title, at.after_in_root(&action.edits))).collect()
}

#[track_caller]
fn only(marked: &str, verb: &str) -> Option<(String, String)> {
    let mut found: Vec<_> =
        offered(marked).into_iter().filter(|(title, _)| title.starts_with(verb)).collect();
    assert!(found.len() <= 1, "{found:?}");
    found.pop()
}

/// For each `#run`, its value if it has one within a few steps.
fn values(at: &Fixture) -> Vec<Option<String>> {
    let mut options = Options::default();
    options.limits.steps = Some(5_000);
    let runs = at.analysis.root().items().filter(|(_, item)| matches!(item.kind(), ItemKind::Run(_)));
    let value = |id| {
        let program = at.analysis.elaborate(&[id]).ok()?;
        let outcome =
            lh_machine::run(Task::new(&program, &program.entries()[0]), &options, &Monitor::default());
        outcome.result.ok().map(|value| value.text)
    };
    runs.map(|(id, _)| value(id)).collect()
}

#[test]
fn a_fix_captures_no_name() {
    let marked = "def _n = 5\ndef f $n = _n\n#run f 1";
    assert_eq!(values(&Fixture::new(&only(marked, "Change").unwrap().1)), [Some("5".into())]);
    let mut at = Fixture::new(marked);
    let careless = ide::Action { edits: vec![ide::Edit::insert(at.cursor, "_")], ..at.actions().remove(0) };
    let refusal = careless.guarded(&at.analysis, &mut at.project).unwrap_err();
    assert_eq!(refusal, "The `_n` on line 2 of `main.lh` would change its meaning.");
}

#[test]
fn a_fix_may_rewrite_a_pattern_whose_variables_are_used() {
    for marked in [
        "def f xs = case xs { [] -> 0 | $[x :: t] -> x + f t }",
        "data T = Leaf | Node T T\ndef f t = case t { Leaf -> Leaf | $Node (a, b) -> a }",
        "data T = Leaf | Node (T * T)\ndef f t = case t { Leaf -> Leaf | $Node a b -> a }",
    ] {
        assert_checks(&only(marked, "Change").unwrap_or_else(|| panic!("none for {marked}")).1);
        assert_eq!(only(marked, "Add the 2 missing"), None);
    }
}

#[test]
fn a_name_of_the_other_kind_is_not_declared_again() {
    assert_eq!(only("exception E : Nat\n#run handle raise E 1 with { $E n r -> n }", "Declare"), None);
    assert_eq!(only("effect Flip : Unit -> Bool\n#run raise $Flip ()", "Declare"), None);
}

#[test]
fn a_declaration_has_the_types_that_all_uses_call_for() {
    for (marked, declaration) in [
        ("def toss () = do $Flip ()\ndef both () = toss () && toss ()", "effect Flip : Unit -> Bool"),
        ("def ask x = do $Ask x\ndef via y = ask y\ndef f () = via true + 1", "effect Ask : Bool -> Nat"),
        ("def fail x = raise $Oops x\ndef f () = 1 + fail [true]", "exception Oops : List Bool"),
    ] {
        let (title, program) = only(marked, "Declare").unwrap_or_else(|| panic!("none for {marked}"));
        assert_eq!(title, format!("Declare `{declaration}`"));
        assert_checks(&program);
    }
    assert_eq!(
        only("def f () = 1 + do $Ask ()\ndef g () = not (do Ask ())", "Declare")
            .map(|it| it.0.contains("leaves an error")),
        Some(true)
    );
}

#[test]
fn a_title_announces_what_its_action_uncovers() {
    let clash = "import \"lib.lh\"\n#run add 1\ndef f () = $empty\n==> lib.lh\ndef add x = x + 1";
    let (title, program) = only(clash, "Import `std.map`").unwrap();
    assert!(title.contains("(leaves a warning: ") && title.contains("add"), "{title}");
    assert_eq!(values(&Fixture::new(&program)), [Some("2".into())]);
    let (title, _) = only("#run $lenght [1] + true", "Change").unwrap();
    assert!(title.starts_with("Change `lenght` to `length` (leaves an error: "), "{title}");
    assert_eq!(only("#run [1$; 2]", "Change").unwrap().0, "Change `;` to `,` (changes the value)");
}

#[test]
fn a_new_clause_keeps_the_values() {
    let marked = "effect Ask : Unit -> Nat\ndef inner m = $handle m () with { Tell _ r -> r () }\n\
        effect Tell : Nat -> Unit\n#run handle inner (fun () -> do Ask ()) with { Ask () r -> r 7 }";
    for clause in ["Add a clause for `Ask`", "Add a clause for `val`"] {
        assert_eq!(values(&Fixture::new(&only(marked, clause).unwrap().1)), [Some("7".into())]);
    }
}

#[test]
fn a_handler_is_not_offered_for_what_a_constant_performs() {
    assert_eq!(only("effect Ask : Unit -> Nat\ndef k : Nat = do Ask ()\n$#run k + 1", "Handle"), None);
}

/// What a slip may put in place of a token.
const SLIPS: &[&str] = &[
    "?", "", "==", ";", ",", "//", "mod", "lenght", "Flp", "odd", "_x", "x", "n", "r", "return", "let",
    "empty", "}",
];

/// Programs with many names alike, so that an edit can easily capture one.
fn generated() -> impl Strategy<Value = String> {
    let name = || select(&["x", "_x", "n", "_n", "r", "p"][..]);
    let leaf = prop_oneof![name().prop_map(String::from), Just("1".into()), Just("(do Ask ())".into())];
    let expression = leaf.prop_recursive(3, 12, 2, move |inner| {
        (0..5, name(), inner.clone(), inner).prop_map(|(form, name, first, second)| match form {
            0 => format!("({first} + {second})"),
            1 => format!("(let {name} = {first} in {second})"),
            2 => format!("(case {first} {{ 0 -> 2 | {name} -> {second} }})"),
            3 => format!("(handle {first} with {{ val {name} -> {second} }})"),
            _ => format!("(handle {first} with {{ Ask () k -> k {second} }})"),
        })
    });
    (name(), expression.clone(), expression).prop_map(|(parameter, body, argument)| {
        format!(
            "effect Ask : Unit -> Nat\ndef x = 3\ndef _x = 4\ndef n = 5\ndef _n = 6\ndef r = 7\ndef p = 8\n\
             def f {parameter} = {body}\n#run handle f {argument} with {{ Ask () k -> k 9 }}\n#run f 2"
        )
    })
}

/// Takes each action at each of these tokens, and compares faults and values without the guard's help.
fn take_every_action(text: &str, tokens: impl Iterator<Item = u32>) {
    let count = |at: &Fixture, severity| {
        let all = at.analysis.root().diagnostics().iter();
        all.filter(|found| found.severity == severity && found.code != "hole").count()
    };
    let mut before = Fixture::plain(text);
    let old_values = std::cell::LazyCell::new(|| values(&Fixture::plain(text)));
    let mut seen = std::collections::BTreeSet::new();
    for cursor in tokens {
        before.cursor = cursor;
        let notations = ide::notation_actions(&before.analysis).filter(|_| seen.is_empty());
        let guarded =
            notations.filter_map(|action| action.guarded(&before.analysis, &mut before.project.clone()).ok());
        for action in before.actions().into_iter().chain(guarded.collect::<Vec<_>>()) {
            let (title, program) = (&action.title, before.after_in_root(&action.edits));
            if !seen.insert(program.clone()) {
                continue;
            }
            let after = Fixture::plain(&program);
            for severity in
                [Severity::Error, Severity::Warning].into_iter().filter(|_| !title.contains("(leaves"))
            {
                assert!(count(&after, severity) <= count(&before, severity), "{title} in\n{text}");
            }
            for (old, new) in old_values.iter().zip(values(&after)).filter(|(old, _)| old.is_some()) {
                assert!(*old == new || title.contains("(changes the value)"), "{title} in\n{text}");
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn actions_in_damaged_examples_do_what_they_say(example: Index, place: Index, slip in select(SLIPS)) {
        let mut text = example.get(examples()).clone();
        let span = place.get(&lex(&text)).span;
        text.replace_range(span.range(), &format!(" {slip} "));
        let faults = Fixture::plain(&text).analysis.root().diagnostics().to_vec();
        let cursors = faults.iter().take(3).map(|fault| fault.location.span.start);
        take_every_action(&text, cursors.chain([span.start + 1]));
    }

    #[test]
    fn actions_in_generated_programs_do_what_they_say(text in generated()) {
        let start = text.find("def f").unwrap() as u32;
        take_every_action(&text, lex(&text).iter().map(|token| token.span.start).filter(|&at| at >= start));
    }
}
