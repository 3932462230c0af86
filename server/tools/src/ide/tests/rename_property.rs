//! A rename gives the same program up to names, or refuses.

use lh_syntax::core::{Comp, Program, Value};
use lh_syntax::{Analysis, Severity, Symbol, TokenKind};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::fixture::{Fixture, examples, seeded};
use crate::ide::{self, Edit};

const NUMBERS: &[&str] = &["a", "b", "c"];
const FUNCTIONS: &[&str] = &["f", "g"];

/// Well-typed programs of two files, with so few names that most renames meet another binder.
fn crowded_program() -> impl Strategy<Value = String> {
    let number = select(NUMBERS).prop_map(String::from).prop_recursive(4, 16, 2, |inner| {
        (0..9, select(NUMBERS), select(FUNCTIONS), inner.clone(), inner).prop_map(|(form, x, f, m, n)| {
            match form {
                0 => format!("(let {x} = {m} in {n})"),
                1 => format!("(let {f} {x} = {m} + {x} in {n})"),
                2 => format!("(let rec {f} {x} = {m} + {x} in {n})"),
                3 => format!("((rec {f} {x} -> {m} + {x}) {n})"),
                4 => format!("({f} {m} + {n})"),
                5 => format!("(case [{m}] {{ {x} :: rest -> {n} | [] -> {x} }})"),
                6 => format!("(handle do E {m} with {{ E {x} {f} -> {n} }})"),
                7 => format!("(try {x} <- {m} in {n} unless {{ X other -> {x} }})"),
                _ => format!("(let ({x}, other) = ({m}, 0) in {n})"),
            }
        })
    });
    [number.clone(), number.clone(), number].prop_map(|[own, run, imported]| {
        format!(
            "import \"lib.lh\"\ndef a = 1\ndef f (b : Nat) : Nat = {own}\n#run {run}\n==> lib.lh\n\
             effect E : Nat -> Nat\nexception X : Nat\ndef a = 2\ndef b = 3\ndef c = 4\n\
             def f (c : Nat) = c\ndef g (a : Nat) : Nat = {imported}"
        )
    })
}

/// All that is known of a program, without its names.
#[derive(Debug, PartialEq)]
struct Nameless {
    meanings: Vec<Option<Symbol>>,
    faults: Vec<&'static str>,
    core: Option<Vec<String>>,
}

fn nameless(analysis: &Analysis) -> Nameless {
    let root = analysis.root();
    let meanings =
        root.items().flat_map(|(id, item)| item.nodes().map(move |node| analysis.meaning(id, node)));
    let faults = root.diagnostics().iter().filter(|found| found.severity != Severity::Hint);
    let runnable = root.items().filter(|(_, item)| item.is_directive() || item.is_function());
    let core =
        analysis.elaborate(&runnable.map(|(id, _)| id).collect::<Vec<_>>()).ok().map(|core| terms(&core));
    Nameless { meanings: meanings.collect(), faults: faults.map(|found| found.code).collect(), core }
}

/// The core's terms in order, without their ids. Two arms that spell a variable alike share it, and others
/// get a `Bind`, which costs no step. So variables are left out here, and compared by their meanings.
fn terms(core: &Program) -> Vec<String> {
    let values = core.values().map(|id| &core[id]).filter(|value| !matches!(value, Value::Var(_)));
    let computations = core.computations().filter_map(|id| match &core[id] {
        Comp::Bind { .. } => None,
        // It holds the name of its type.
        Comp::Absurd { .. } => Some("Absurd".into()),
        other => Some(format!("{other:?}")),
    });
    let without_ids =
        |term: String| term.split("Id(").map(|piece| piece.trim_start_matches(char::is_numeric)).collect();
    values.map(|value| format!("{value:?}")).chain(computations).map(without_ids).collect()
}

fn all_nameless(at: &Fixture) -> Vec<Nameless> {
    at.analyses().iter().map(nameless).collect()
}

/// Renames one of the root's names to the spelling of another.
fn check(mut at: Fixture, target: Index, model: Index) -> Result<(), TestCaseError> {
    let analysis = at.analysis.clone();
    let syntax = analysis.root().syntax();
    let names = |kinds: &[TokenKind]| -> Vec<_> {
        syntax.tokens().iter().filter(|token| kinds.contains(&token.kind)).copied().collect()
    };
    let target = *target.get(&names(&[TokenKind::Lower, TokenKind::Upper]));
    let offset = target.span.start;
    if ide::prepare_rename(&analysis, offset).is_err() {
        return Ok(());
    }
    let fresh = if target.kind == TokenKind::Lower { "fresh'" } else { "Fresh'" };
    for new in [&syntax.text()[model.get(&names(&[target.kind])).span.range()], fresh] {
        match ide::rename(&analysis, offset, new, &mut at.project) {
            Ok(changed) => {
                let renamed = at.after(|file| {
                    changed
                        .iter()
                        .filter(|edits| edits.file == file.id())
                        .flat_map(|of| of.edits.clone())
                        .collect()
                });
                prop_assert_eq!(all_nameless(&Fixture::new(&renamed)), all_nameless(&at), "{}", renamed);
            }
            Err(_) if !at.errors().is_empty() => {}
            // In a correct program it may refuse only where replacing each occurrence would change the program.
            Err(reason) => {
                let places = ide::references(&analysis, offset, &mut at.project);
                let forced = at.after(|file| {
                    let own = places.iter().filter(|place| place.location.file == file.id());
                    own.map(|place| Edit::replace(place.location.span, new)).collect()
                });
                prop_assert!(all_nameless(&Fixture::new(&forced)) != all_nameless(&at), "{reason}\n{forced}");
            }
        }
    }
    Ok(())
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn in_crowded_programs(program in crowded_program(), target: Index, model: Index) {
        let at = Fixture::new(&program);
        prop_assert_eq!(at.errors(), [""; 0]);
        check(at, target, model)?;
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn in_the_examples(example: Index, target: Index, model: Index) {
        check(Fixture::plain(example.get(examples()).as_str()), target, model)?;
    }
}
