//! Programs of several files.

use lh_syntax::Checker;

use crate::harness::{accepts, analyse, analyse_with, check, check_type, faults};

#[test]
fn an_import_brings_what_the_file_itself_defines() {
    let files = "\n--- a.lh\nimport \"b.lh\"\ndef outer = inner\n--- b.lh\ndef inner = 1";
    check_type(&format!("import \"a.lh\"\n#run outer{files}"), "Nat");
    check(&format!("import \"a.lh\"\n#run «inner»{files}"), &["unknown-name"]);
}

#[test]
fn an_import_may_stand_anywhere() {
    accepts("#run x\nimport \"a.lh\"\n--- a.lh\ndef x = 1");
}

#[test]
fn the_directives_of_an_import_stay_there() {
    let analysis = analyse("import \"a.lh\"\n#run x\n--- a.lh\ndef x = 1\n#run 2");
    let items: Vec<_> = analysis.root().items().map(|(id, _)| id).collect();
    assert_eq!(analysis.elaborate(&items).unwrap().entries().len(), 1);
}

#[test]
fn later_names_shadow_earlier_ones() {
    let (imports, files) =
        ("import \"a.lh\" import \"b.lh\"", "\n--- a.lh\ndef x = 1\n--- b.lh\ndef x = true");
    check_type("import \"a.lh\"\n#run not\n--- a.lh\ndef not = 1", "Nat");
    check(&format!("{imports}\n#run «x» && true{files}"), &["ambiguous-name"]);
    accepts(&format!("{imports}{files}"));
    check_type(&format!("{imports}\ndef x = ()\n#run x{files}"), "Unit");
}

#[test]
fn a_declaration_is_its_own_identity() {
    check(
        "import \"a.lh\"\ndata T = Mine\n#run f «Mine»\n--- a.lh\ndata T = Theirs\ndef f (x : T) = x",
        &["Two different types are called `T`"],
    );
    check(
        "import \"a.lh\"\neffect Op : Unit -> Nat\n«#run» handle ask () with { Op () r -> r 1 }\n\
         --- a.lh\neffect Op : Unit -> Nat\ndef ask () = do Op ()",
        &["unhandled"],
    );
}

#[test]
fn a_file_is_loaded_once_however_it_is_reached() {
    accepts(
        "import \"t.lh\" import \"./t.lh\" import \"f.lh\"\n#run f A\n\
         --- f.lh\nimport \"././t.lh\"\ndef f (x : T) = x\n--- t.lh\ndata T = A",
    );
}

#[test]
fn a_cycle_is_an_error() {
    check("import «\"main.lh\"»", &["cycle: main.lh → main.lh"]);
    check("import «\"a.lh\"»\n--- a.lh\nimport \"main.lh\"", &["cycle: main.lh → a.lh → main.lh"]);
}

#[test]
fn a_failed_import_is_the_only_error() {
    check("import «\"gone.lh\"»\n#run helper 1", &["there is no file `gone.lh`"]);
    check("import std.«gone»\n#run helper 1", &["the library has no module `std.gone`"]);
}

#[test]
fn an_error_in_an_import_shows_at_the_import_and_blocks_only_what_reaches_it() {
    let files = "import «\"a.lh\"»\n#run good\n#run bad\n--- a.lh\ndef good = 1\ndef bad = 1 + true";
    check(files, &["`a.lh` has an error: expected `Nat`, found `Bool`"]);
    let analysis = analyse(&files.replace(['«', '»'], ""));
    let runs: Vec<_> =
        analysis.root().items().skip(1).map(|(id, _)| analysis.elaborate(&[id]).is_ok()).collect();
    assert_eq!(runs, [true, false]);
}

#[test]
fn a_change_deep_in_the_imports_reaches_the_root() {
    let mut checker = Checker::default();
    let mut errors_with = |value| {
        let files = "import \"a.lh\"\n#run a + 1\n--- a.lh\nimport \"b.lh\"\ndef a = b\n--- b.lh\ndef b = ";
        faults(&analyse_with(&mut checker, &format!("{files}{value}"))).len()
    };
    assert_eq!(["1", "true", "1"].map(&mut errors_with), [0, 1, 0]);
}

#[test]
fn the_fingerprint_changes_with_what_a_run_reaches() {
    let fingerprint = |files| {
        let analysis = analyse(files);
        analysis.fingerprint(analysis.root().items().next().unwrap().0)
    };
    let original = fingerprint("#run f 1\ndef f x = x + 1\ndef g = 1");
    assert_eq!(fingerprint("#run f 1 -- two\ndef g = 2\ndef f x =\n  x+1"), original);
    assert_ne!(fingerprint("#run f 1\ndef f x = x + 2\ndef g = 1"), original);
}

#[test]
fn a_name_behind_a_second_import_says_what_to_import() {
    let files = "\n--- mid.lh\nimport \"lib.lh\"\ndef go () = work ()\n\
                 --- lib.lh\neffect Tick : Nat -> Unit\ndef work () = do Tick 1";
    let check = |program, words| check(&format!("import \"mid.lh\"\n{program}{files}"), &[words]);
    check("«#run» go ()", "To name `Tick` here, add `import \"lib.lh\"`.");
    check("#run handle go () with { «Tick» _ r -> r () }", "its own imports: add `import \"lib.lh\"`.");
    check(
        "effect Tick : Nat -> Unit\n«#run» handle go () with { Tick _ r -> r () }",
        "In this file `Tick` names another operation",
    );
}
