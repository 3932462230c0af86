//! Expressions in the debug console.

use serde_json::json;

use super::client::{COUNT, Client};

#[test]
fn it_sees_the_locals_and_all_of_the_file() {
    let mut client =
        Client::at_entry(&format!("{COUNT}\ndef unused = naivecount 2 (odd 2)\ndef pair = (unused, 1)"));
    client.break_at(&["r true"]);
    client.go("continue");
    assert_eq!(client.evaluate("(r true, r false, pair)").unwrap(), "(256, 256, 2, 1)");
    let result = client.request("evaluate", json!({"expression": "let k = 2 in [fun x -> x + k]"}));
    assert_eq!(result["type"], "List (Nat -> Nat)");
    assert_eq!(client.tree(&result, 1), ["0 = <fun in the console> : Nat -> Nat", "  k = 2 : Nat"]);
    client.break_at(&[]);
    assert_eq!(client.finish("continue").1, "512 : Nat\n36,845 steps\n");
}

#[test]
fn it_reads_the_store_and_leaves_it_as_it_was() {
    let program = "def cell : Ref Nat = letref c = 1 in c\n\
        #run cell := 5; let m = memoise (fun _ -> cell := !cell + 1) in\n  m (); !cell -- last";
    let mut client = Client::at_entry(program);
    client.break_at(&["last"]);
    client.go("continue");
    assert_eq!(client.evaluate("cell := !cell * 10; m (); m (); !cell").unwrap(), "51");
    assert_eq!(client.evaluate("letref fresh = !cell in fresh").unwrap(), "<ref #2> 5");
    assert!(client.finish("continue").1.contains("\n6 : Nat\n"));
}

#[test]
fn it_says_what_is_wrong() {
    let mut client =
        Client::at_entry("effect Ask : Unit -> Nat\ndef id x = x\n#run handle id 1 with { Ask _ r -> r 1 }");
    client.go("stepIn");
    let mut error = |expression| client.evaluate(expression).unwrap_err();
    assert_eq!(error("do Ask ()"), "unhandled operation `Ask`: the run's handlers do not cover this");
    assert_eq!(error("1 / 0"), "division by zero");
    assert!(error("nothing").starts_with("unknown name `nothing`"));
    assert!(error("x + 1").contains("`Nat`"));
    assert!(error("").contains("missing") && error("1 +").contains("missing"));
    assert!(error("#compare n = 1 { n }").starts_with("the debugger evaluates expressions"));
    assert!(error("9 ^ 9 ^ 99").starts_with("a number passed the limit"));
}

#[test]
fn an_endless_expression_is_given_up() {
    let mut client = Client::at_entry_with("def up n = 1 + up n\n#run 1 + 1", json!({"maxMemory": "10MB"}));
    assert!(client.evaluate("⊥").unwrap_err().starts_with("gave up after"));
    assert_eq!(client.evaluate("up 0").unwrap_err(), "reached the memory limit of 10 MB");
    assert_eq!(client.finish("continue").0, 0);
}

#[test]
fn a_variable_of_unknown_type_cannot_be_used_at_two() {
    let mut client = Client::at_entry("#run letref r = [] in ?");
    client.go("continue");
    assert!(client.evaluate("r := [true]; case !r { n :: _ -> n + 1 | [] -> 0 }").is_err());
    assert_eq!(client.evaluate("length !r").unwrap(), "0");
}
