use super::fixture::Fixture;
use crate::ide;

/// `expected` has the active parameter marked.
#[track_caller]
fn check(marked: &str, expected: &str) {
    let at = Fixture::new(&format!("def add (a : Nat) (b : Nat) = a + b\n{marked}"));
    let shown = ide::signature_help(&at.analysis, at.cursor).map(|signature| {
        let (mut label, active) = (signature.label, &signature.parameters[signature.active]);
        label.insert(active.end, '»');
        label.insert(active.start, '«');
        label
    });
    assert_eq!(shown.unwrap_or_default(), expected);
}

#[test]
fn follows_the_arguments() {
    check("#run add $", "add «(a : Nat)» (b : Nat) : Nat");
    check("#run add 1$", "add «(a : Nat)» (b : Nat) : Nat");
    check("#run add 1 $", "add (a : Nat) «(b : Nat)» : Nat");
    check("#run add (1 + $) 2", "add «(a : Nat)» (b : Nat) : Nat");
    check("#run add 1 2 $", "");
    check("#run add$", "");
}

#[test]
fn the_innermost_call() {
    check("def no (b : Bool) = 0\n#run add 1 (no $", "no «(b : Bool)» : Nat");
    check("def no (b : Bool) = 0\n#run add (no true) $", "add (a : Nat) «(b : Nat)» : Nat");
    check("#run map (fun x -> $", "");
}

#[test]
fn every_kind_of_callee() {
    check("data T = C Nat Bool\n#run C 1 $", "C (Nat) «(Bool)» : T");
    check("data T = C Nat Bool\ndef f t = case t { C $", "C «(Nat)» (Bool) : T");
    check("effect E : Nat -> Bool\n#run do E $", "E «(Nat)» : Bool");
    check("exception X : Nat\n#run raise X $", "X «(Nat)»");
    check("def f (g : Nat -> Bool) = g $", "g «(Nat)» : Bool");
    check("#run let g (x, y) = x + y in g $", "g «((x, y) : Nat * Nat)» : Nat");
    check("effect E : Nat -> Bool\n#run handle 1 with { E p r -> r $ }", "r «(Bool)» : Nat");
    check("import \"lib.lh\"\n#run half $\n==> lib.lh\ndef half n = n / 2", "half «(n : Nat)» : Nat");
}

#[test]
fn not_in_a_comment() {
    check("#run add -- one $", "");
}
