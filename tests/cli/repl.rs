//! `lh repl`, from a pipe.

use std::fs;
use std::io::{BufRead, BufReader, Write};

use super::harness::{Folder, Output, command, finish, lh, utf16};

fn repl(input: impl AsRef<[u8]>) -> Output {
    finish(&mut command(&["repl"]), input)
}

fn repl_in(folder: &Folder, arguments: &[&str], input: &str) -> Output {
    finish(command(&["repl"]).args(arguments).current_dir(folder.path("")), input)
}

/// Standard output, without the lines that tell steps and times.
fn answers(output: &Output) -> Vec<&str> {
    output.stdout.lines().filter(|line| !line.contains(" machine · ")).collect()
}

#[test]
fn a_result_has_its_type_and_the_steps_of_a_run() {
    let output = finish(&mut command(&["repl", "examples/count.lh"]), "effcount (odd 10)\n");
    assert!(output.stdout.starts_with("512 : Nat\n36,845 steps · handler machine · λh · "), "{output:?}");
    assert_eq!((output.code, output.stdout.lines().count(), &*output.stderr), (0, 2, ""));
}

#[test]
fn every_kind_of_item_can_be_entered() {
    let output = repl(
        "import std.count\ntype P = Nat * Nat\ndata T = A | B P\neffect Ask : Unit -> Nat\nexception Oops : Nat\n\
        def f x = B (x, 2 * x) #run f 1\ndef c = handle do Ask () with { Ask () r -> r 4 }\nf c\n#expect c => 4",
    );
    let expected = [
        "type P",
        "data T",
        "effect Ask : Unit -> Nat",
        "exception Oops : Nat",
        "f : Nat -> T",
        "B (1, 2) : T",
        "c : Nat",
        "B (4, 8) : T",
        "4 : Nat",
        "✓ passed",
    ];
    assert_eq!((answers(&output), output.code, &*output.stderr), (expected.into(), 0, ""));
    let output = repl("import std.count\n#tree odd 2\n#compare n = 1..2 { n }\n#expect 1 => 2");
    for part in ["2-standard", "too few sizes", "✗ expected 2, but got 1"] {
        assert!(output.stdout.contains(part) && output.code == 1, "{part}: {output:?}");
    }
}

#[test]
fn a_definition_is_replaced_for_its_users_too_and_a_wrong_one_replaces_nothing() {
    let folder = Folder::with([("a.lh", "def base () = 1\ndef twice () = 2 * base ()\n#run base () + 1")]);
    let input = "twice ()\ndef base () = 10\ntwice ()\ndef base () = nothing\ntwice ()\ndef base () = 20\ntwice ()\n:list";
    let output = repl_in(&folder, &["a.lh"], input);
    let expected = [
        "2 : Nat",
        "base : Unit -> Nat",
        "20 : Nat",
        "20 : Nat",
        "base : Unit -> Nat",
        "40 : Nat",
        "def base () = 20",
    ];
    assert_eq!((answers(&output), output.code), (expected.into(), 1));
    assert!(
        output.stderr.contains("<input 2>:1:15") && output.stderr.matches("error").count() == 1,
        "{output:?}"
    );
}

#[test]
fn a_replacement_that_breaks_its_users_stands_and_says_so() {
    let output =
        repl("def f () = 1\ndef g () =\n  f () + 1\ndef f () = true\nf ()\ng ()\ndef f () = 5\ng ()");
    assert_eq!(answers(&output)[3..], ["true : Bool", "f : Unit -> Nat", "6 : Nat"]);
    assert_eq!(output.stderr.matches("<input 2>:2:3").count(), 2, "{output:?}");
    assert!(output.stderr.contains("the new item stands"));
}

#[test]
fn types_effects_and_imports_are_replaced_and_names_keep_their_namespaces() {
    let output = repl(
        "data T = A\neffect T : Nat -> Nat\ndata T = A Nat\nimport std.count\nimport std.count\nA 1\n:list",
    );
    let expected = ["A 1 : T", "effect T : Nat -> Nat", "data T = A Nat", "import std.count"];
    assert_eq!((&answers(&output)[3..], &*output.stderr), (&expected[..], ""));
}

#[test]
fn an_input_goes_on_while_it_is_unfinished_or_indented() {
    for (input, last) in [
        ("1 +\n2", "3 : Nat"),
        ("1\n  + 2", "3 : Nat"),
        ("  1\n  2", "2 : Nat"),
        ("let x = 1 in\n-- a comment\nif x = 1\nthen [x,\n2]\nelse []", "[1, 2] : List Nat"),
        ("data T = A\n| B\nB", "B : T"),
        ("def f x\n= let y = x in\n\n  y + 1\nf 1", "2 : Nat"),
        (":type\n  fun x ->\nx + 1", "x + 1 : Nat -> Nat"),
        ("#expect 1\n=> _", "✓ passed"),
    ] {
        let output = repl(input);
        assert_eq!((answers(&output).pop(), &*output.stderr), (Some(last), ""), "{input}");
    }
}

#[test]
fn an_unfinished_input_ends_at_an_empty_line_an_item_a_command_or_the_end() {
    for input in ["(1 +\n\n7", "(1 +\n#run 7", "let x = 1\n:type 7\n7", "7\nif true", "1 $\n7"] {
        let output = repl(input);
        assert_eq!((answers(&output).pop(), output.code), (Some("7 : Nat"), 1), "{input}");
        assert_eq!(output.stderr.contains("`def` in place of `let`"), input.starts_with("let"));
    }
}

#[test]
fn a_whole_file_can_be_piped_in_whatever_its_encoding() {
    let text = "-- Parity.\r\ndef even n = n = 0 || odd (n - 1)\r\n\r\ndef odd n = n > 0 && even (n - 1)\r\n#run even 4\r\n";
    for bytes in [
        text.into(),
        text.replace('\n', "").into(),
        format!("\u{feff}{text}").into(),
        utf16(text, u16::to_le_bytes),
    ] {
        let output = repl(bytes);
        assert_eq!(
            (answers(&output), output.code),
            (vec!["even : Nat -> Bool", "odd : Nat -> Bool", "true : Bool"], 0)
        );
    }
    assert_eq!(finish(&mut command(&["repl", "-"]), "").code, 0);
}

#[test]
fn type_runs_nothing_and_knows_every_kind_of_name() {
    let output = repl(
        "data T a = C a\neffect Ask : Unit -> Nat\n:type (⊥ : Nat)\n:t map\n:t C\n:t Ask\n:t do Ask ()\n:t 1 + true",
    );
    let expected = [
        "(⊥ : Nat) : Nat",
        "map : (a -> b) -> List a -> List b",
        "C : a -> T a",
        "Ask : Unit -> Nat",
        "do Ask () : Nat",
    ];
    assert_eq!((&answers(&output)[2..], output.code), (&expected[..], 1));
}

#[test]
fn traces_are_those_of_the_command() {
    for (name, flags) in [(":trace", &[][..]), (":reduce", &["--reduce"])] {
        let expected = lh(&[&["trace", "-e", "(fun x -> x + 1) 2"], flags].concat());
        assert_eq!(answers(&repl(format!("{name} (fun x -> x + 1) 2"))), answers(&expected));
    }
}

#[test]
fn faults_point_into_the_file_the_input_or_the_expression() {
    let folder = Folder::with([("a.lh", "\ndef f x = 1 / x -- no line end")]);
    let output = repl_in(&folder, &["a.lh"], "def g x =\n  2 % x\nf 0\ng 0\n1 +\n   3 / 0");
    let places = ["a.lh:2:11", "<input 1>:2:3", "<expression>:2:4"];
    for place in places {
        assert!(output.stdout.contains(place) && output.stderr.contains(place), "{place}: {output:?}");
    }
}

#[test]
fn a_file_with_errors_is_loaded_as_far_as_it_goes() {
    let folder = Folder::with([("a.lh", "def good = 1\ndef bad = (1 +")]);
    let output = repl_in(&folder, &["a.lh"], "def more = good + 1\nmore\ndef bad = 3\nbad");
    assert_eq!((answers(&output), output.code), (vec!["more : Nat", "2 : Nat", "bad : Nat", "3 : Nat"], 1));
    assert!(output.stderr.contains("a.lh:2:") && !output.stderr.contains("<input"), "{output:?}");
    assert_eq!(repl_in(&folder, &["gone.lh"], "1").code, 2);
}

#[test]
fn load_starts_afresh_and_imports_start_from_the_file() {
    let folder = Folder::with([
        ("my dir/a.lh", "import \"b.lh\""),
        ("my dir/b.lh", "def b = 2"),
        ("my dir/c.lh", "def c = 3"),
    ]);
    let output =
        repl_in(&folder, &[], "def x = 1\n:load gone.lh\nx\n:l \"my dir/a.lh\"\nimport \"c.lh\"\nb + c\nx");
    assert_eq!(answers(&output), ["x : Nat", "1 : Nat", "5 : Nat"]);
    assert!(output.stderr.contains("cannot read `gone.lh`") && output.stderr.contains("unknown name `x`"));
}

#[test]
fn it_answers_while_the_pipe_stays_open_and_reload_takes_the_edits() {
    let folder = Folder::with([("a.lh", "import \"b.lh\"\ndef a = 1"), ("b.lh", "def b = 10")]);
    let mut child = command(&["repl", "a.lh"]).current_dir(folder.path("")).spawn().unwrap();
    let (mut stdin, stdout) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
    let mut results = stdout.lines().map(Result::unwrap).filter(|line| line.ends_with(" : List Nat"));
    stdin.write_all(b"def a = 2\ndef mine = a + 100\n[a, b, mine]\n").unwrap();
    assert_eq!(results.next().unwrap(), "[2, 10, 102] : List Nat");
    fs::write(folder.path("a.lh"), "import \"b.lh\"\ndef a = 3").unwrap();
    fs::write(folder.path("b.lh"), "def b = 20").unwrap();
    stdin.write_all(b":reload\n[a, b, mine]\n:quit\n[0]\n").unwrap();
    assert_eq!(Vec::from_iter(results), ["[3, 20, 103] : List Nat"]);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_wrong_command_or_a_limit_costs_only_its_input() {
    let input = ":nothing\n:type\n:quit now\n:load -\n:type -- c\n⊥\n:help\n7";
    let output = finish(&mut command(&["repl", "--max-steps", "100"]), input);
    for part in ["no command `:nothing`", "`:type EXPR`", "`:quit` takes nothing", "`:load` takes a file"] {
        assert!(output.stderr.contains(part), "{part}: {output:?}");
    }
    assert!(output.stdout.starts_with("reached the step limit") && output.stdout.contains(":reload"));
    assert_eq!((answers(&output).pop(), output.code), (Some("7 : Nat"), 2));
}

#[test]
fn a_habit_from_another_prompt_gets_a_pointer() {
    for (input, pointer) in [("quit", "`:quit`"), ("help", "`:help`"), ("x = 5", "write `def` before it")] {
        assert!(repl(input).stderr.contains(pointer), "{input}");
    }
    assert_eq!(repl("def x = 5\nx = 5").stderr, "");
}

#[test]
fn an_unhandled_operation_is_pointed_at_once() {
    for input in ["toss ()", "#run toss ()"] {
        let output = repl(format!("effect Flip : Unit -> Bool\ndef toss () = do Flip ()\n{input}"));
        assert_eq!(answers(&output)[2], "unhandled operation `Flip`, at <input 2>:1:15");
        assert_eq!((output.code, output.stderr.matches("do Flip ()").count()), (1, 1), "{output:?}");
    }
}
