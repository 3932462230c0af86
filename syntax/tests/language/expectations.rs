//! `#expect`, `#compare … by`, and modules that are withheld.

use lh_syntax::core::{ConstructorId, Pattern, Role};
use lh_syntax::{Checker, Measure, Relation, Syntax, format};

use crate::harness::{accepts, analyse, analyse_with, check, check_fix, check_type, elaborate, faults};
use crate::messages::reports;

#[test]
fn the_new_words_stay_free_for_variables() {
    for word in Measure::ALL.iter().map(|measure| measure.name()).chain(["by", "expect"]) {
        let program =
            "def @ = 1\n#expect @ => 1, steps <= 1\n#compare @ = 1..2 { @ }\n#compare @ = 1 by depth { @ }";
        accepts(&program.replace('@', word));
    }
}

#[test]
fn the_pattern_has_the_type_of_the_expression_and_binds_nothing() {
    check_type("#expect [] => [true]", "List Bool");
    check("#expect 1 + 1 => «true»", &["expected a pattern for `Nat`"]);
    check("#expect (1, 2) => (1, «n»)", &["expectation"]);
    check("#expect 1 => «Leaf»", &["unknown-name"]);
    accepts(
        "#expect (fun x -> x) => _\n#expect case 1 { 0 -> 1 | n -> n } => 1\n#expect let x = 1 in x; x => 1",
    );
}

#[test]
fn an_expectation_elaborates_to_a_flat_pattern_and_bounds() {
    let program = elaborate(
        "#expect ([1], true, inr ()) => ([1], true, inr ()), steps <= 50_000, reuses = 0, depth ≥ 2",
    );
    let Role::Expect(expectation) = &program.entries()[0].role else { panic!() };
    let [cons, nil, inr] =
        [ConstructorId::CONS, ConstructorId::NIL, ConstructorId::INR].map(Pattern::Construct);
    use Pattern::*;
    assert_eq!(*expectation.pattern, [Pair, cons, Nat(1u8.into()), nil, Pair, Bool(true), inr, Any]);
    let bounds: Vec<_> =
        expectation.bounds.iter().map(|bound| (bound.measure, bound.relation, bound.limit)).collect();
    assert_eq!(
        bounds,
        [
            (Measure::Steps, Relation::AtMost, 50_000),
            (Measure::Reuses, Relation::Equal, 0),
            (Measure::Depth, Relation::AtLeast, 2)
        ]
    );
}

#[test]
fn each_column_has_the_measure() {
    let measures = |text| elaborate(text).entries().iter().map(|entry| entry.measure).collect::<Vec<_>>();
    assert_eq!(measures("#compare n = 1, 2..3 by space { n | 1 }"), [Some(Measure::Space); 2]);
    assert_eq!(measures("#compare n = 1 { n }"), [None]);
    assert_eq!(measures("#expect 1 => 1, space = 1"), [None]);
}

#[test]
fn the_core_keeps_patterns_bounds_and_measures() {
    let long = format!("#expect [] => [{}]", vec!["1"; 20_000].join(", "));
    for (text, end) in [
        ("#compare n = 1..2 by copying { n }", "n = 1, 2 by copying {"),
        (
            "#expect ((1, 2), [[3]], true) => ((1, _), [[3]], true), steps ≥ 1_0",
            "=> ((1, _), (3 :: []) :: [], true), steps >= 10\n",
        ),
        ("data T = L | N T T\n#expect inl (N L L) => inl (N L (N _ _))", "=> inl (N L (N _ _))\n"),
        (&long, "1 :: 1 :: []\n"),
    ] {
        let source = elaborate(text).source().unwrap();
        assert!(source.contains(end), "{source}");
        assert!(faults(&analyse(&source)).is_empty(), "{source}");
    }
}

#[test]
fn they_are_formatted() {
    let formatted = |text: &str| format(&Syntax::parse(text.into()));
    let wide = format!("#expect {} => 1, steps <= 50_000, reuses = 0", "f 123456789 + ".repeat(6) + "1");
    let broken = wide.replace(" steps", "\n  steps") + "\n";
    for (text, expected) in [
        ("#expect  f(1)=>[1,_] ,steps<=5,reuses=0", "#expect f (1) => [1, _], steps <= 5, reuses = 0\n"),
        ("#expect f 1\n=> 2, -- why\nsteps = 3", "#expect f 1\n  => 2, -- why\n  steps = 3\n"),
        ("#compare n=1..3   by\nspace{n}", "#compare n = 1..3 by space { n }\n"),
        (&wide, &broken),
    ] {
        assert_eq!(formatted(text), expected);
        assert_eq!(formatted(expected), expected);
    }
}

#[test]
fn slips() {
    insta::assert_snapshot!(reports(&[
        "#expect 1 + 1",
        "#expect 1 + 1 = 2",
        "#expect 1 + 1 -> 2",
        "#expect 1 + 1 ⇒ 2",
        "#expect 1 + 1 =>",
        "#expect 1 + 1, steps <= 5",
        "#expect (fun x => x) 1 => 1",
        "#expect (1 + 1 => 2",
        "#expect 2 => 1 + 1",
        "#expect 2 => length [1, 2]",
        "def two = 2\n#expect 1 + 1 => two",
        "#expect 1 + 1 => n",
        "#expect (1, 2) => 1, 2",
        "#expect 2 => 2 steps <= 5",
        "data T = Leaf\n#expect Leaf => Leaf steps <= 5",
        "#expect 2 => 2, steps <= 5 && reuses = 0",
        "#expect 2 => 2, steps < 5",
        "#expect 2 => 2, steps",
        "#expect 2 => 2, steps <= n",
        "#expect 2 => 2, steps <= 2^10",
        "#expect 2 => 2, steps <= 99999999999999999999",
        "#expect 2 => 2, step <= 5",
        "#expect 2 => 2, time <= 5",
        "#expect 2 => 2,",
        "#run 1 + 1 => 2",
        "#run 1 + 1, steps <= 5",
        "#assert 1 = 1",
        "#compare n = 1..3 by { n }",
        "#compare n = 1..3 by spaces { n }",
        "#compare n = 1..3 space { n }",
        "#compare n = 1..3 by space, depth { n }",
        "#compare n = 1..3 { n } by space",
    ]));
}

#[test]
fn the_offered_fixes_mend_them() {
    check_fix("#expect 1 + 1 = 2", "#expect 1 + 1 => 2");
    check_fix("#expect 2 -> 2 steps < 1_000, reuse > 0", "#expect 2 => 2, steps <= 999, reuses >= 1");
    check_fix("#compare n = 1..3 space { n }", "#compare n = 1..3 by space { n }");
}

#[test]
fn a_withheld_module_cannot_be_imported_by_any_way() {
    let first_error = |module, files| {
        let mut checker = Checker::default();
        // What the checker remembers must not let the module in.
        assert!(faults(&analyse_with(&mut checker, files)).is_empty());
        checker.without(module).unwrap();
        analyse_with(&mut checker, files).root().first_error().map(|error| error.headline().to_string())
    };
    assert_eq!(first_error("std.count", "import std.count").unwrap(), "`std.count` may not be used here");
    assert_eq!(
        first_error("std.dyadic", "import std.integrate").unwrap(),
        "`std.integrate` imports `std.dyadic`, which may not be used here"
    );
    assert_eq!(
        first_error("std.count", "import \"lib.lh\"\n--- lib.lh\nimport std.count").unwrap(),
        "`lib.lh` has an error: `std.count` may not be used here"
    );
    assert_eq!(first_error("std.count", "import std.dyadic"), None);
    assert!(Checker::default().without("std.nothing").unwrap_err().contains("no module `std.nothing`"));
    assert!(Checker::default().without("std.prelude").unwrap_err().contains("every file imports it"));
}
