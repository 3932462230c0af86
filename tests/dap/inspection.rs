//! The call stack and the variables.

use serde_json::json;

use super::client::{COUNT, Client, text};

/// Stopped at the hole in a program.
fn at_hole(program: &str) -> Client {
    let mut client = Client::at_entry(program);
    assert_eq!(client.go("continue").body["text"], "reached a hole");
    client
}

#[test]
fn the_stack_has_the_handlers_between_the_frames() {
    let mut client = at_hole(
        "effect A : Unit -> Unit\neffect B : Unit -> Unit\n\
        def inner n = handle (let y = memoise (fun _ -> ?) () in y + n) with { A _ r -> r () | B _ r -> r () }\n\
        #run handle (let k = 1 in\n  try x <- inner 7 in x + k unless { OutOfRange n -> n }) with { val v -> v }",
    );
    let frames = client.frames(0);
    let shown: Vec<_> =
        frames.iter().map(|frame| format!("{} {}", frame["line"], text(&frame["name"]))).collect();
    let expected = [
        "3 fun in inner",
        "3 memoise □ · inner",
        "3 let y ← □ · inner",
        "3 handle □ with {A, B} · inner",
        "5 try x ← □ · #run",
        "4 handle □ with {val} · #run",
        "0 initial handler",
    ];
    assert_eq!(shown, expected);
    let locals = [1, 3, 4, 6].map(|depth| {
        let scope = client.scope(depth, "Locals");
        client.tree(&scope, 0).join(", ")
    });
    assert_eq!(locals, ["", "n = 7 : Nat", "k = 1 : Nat", ""]);
}

#[test]
fn the_panels_are_as_the_manual_shows_them() {
    let blocks = include_str!("../../docs/debugging.md").split("```text\n").skip(1);
    let panels: Vec<Vec<_>> = blocks.map(|it| it.split_once("```").unwrap().0.lines().collect()).collect();
    let [stack, resumption] = &panels[..] else { panic!("the page has {} panels", panels.len()) };
    let mut client = Client::at_entry(COUNT);
    client.break_on("Branch");
    assert_eq!(client.go("continue").step, 19);
    // A remark stands two or more spaces after its frame.
    let frames: Vec<_> = stack.iter().map(|row| row.split("  ").next().unwrap()).collect();
    assert_eq!(client.frames(10).iter().map(|frame| text(&frame["name"])).collect::<Vec<_>>(), frames);

    assert_eq!(client.transition("stepIn").rule, "HandleOp");
    let locals = client.locals(2);
    let without_types = locals.iter().map(|row| row.split(" : ").next().unwrap());
    let rows = without_types.skip_while(|row| !row.starts_with("r = "));
    assert_eq!(rows.take(resumption.len()).collect::<Vec<_>>(), *resumption);
}

#[test]
fn a_resumption_opens_to_what_it_captured() {
    let mut client = Client::at_entry(COUNT);
    client.break_at(&["r true"]);
    client.go("continue");
    let expected = [
        "pred = <fun odd> : Predicate",
        "  n = 10 : Nat",
        "r = <resumption of 1 frame> : Bool -> Nat",
        "  0 = let _4 ← □ · go in odd",
        "    n = 10 : Nat",
        "    q = <fun in effcount> : Point",
        "    go = <fun go in odd> : Nat * Bool -> Bool",
        "    i = 0 : Nat",
        "    acc = false : Bool",
        "  1 = handle □ with {Branch} · effcount",
        "    pred = <fun odd> : Predicate",
    ];
    assert_eq!(client.locals(2), expected);
}

#[test]
fn values_open_with_the_types_of_their_parts() {
    let mut client = at_hole(
        "data Tree a = Leaf | Node a (List (Tree a))\n\
        #run let t = (Node true [Leaf], (inl () : Unit + Nat), 2 ^ 70) in letref r = [1] in\n\
        let m = memoise (fun _ -> false) in m (); ?",
    );
    let expected = [
        "t = (Node true [Leaf], inl (), 1180591620717411303424) : Tree Bool * (Unit + Nat) * Nat",
        "  0 = Node true [Leaf] : Tree Bool",
        "    0 = true : Bool",
        "    1 = [Leaf] : List (Tree Bool)",
        "  1 = inl () : Unit + Nat",
        "  2 = 1180591620717411303424 : Nat",
        "r = <ref #0> [1] : Ref (List Nat)",
        "  contents = [1] : List Nat",
        "    0 = 1 : Nat",
    ];
    let locals = client.locals(2);
    assert_eq!(locals[..9], expected);
    assert!(
        locals[9].starts_with("m = <memoised #1>") && locals.last().unwrap() == "  result = false : Bool"
    );
}

#[test]
fn a_polymorphic_function_takes_no_injection_for_a_boolean() {
    assert_eq!(
        at_hole("def f x xs = x :: xs; ?\n#run f (inl ()) [inl (), inr 3]").locals(0),
        ["x = inl () : a", "xs = [inl (), inr 3] : List a"]
    );
}

#[test]
fn locals_are_what_the_source_can_name() {
    let program =
        "#run let x = 1 in let y = 2 in let x = x + (y * 2) in case (3, false) { (y, true) -> y | _ -> ? }";
    assert_eq!(at_hole(program).locals(0), ["y = 2 : Nat", "x = 5 : Nat"]);
}

#[test]
fn the_machine_scope_shows_the_configuration() {
    let mut client = Client::at_entry("#run letref r = 4 in !r + 1");
    (0..4).for_each(|_| _ = client.transition("stepIn"));
    let machine = client.scope(0, "Machine");
    let expected = [
        "step = 4",
        "rule = RetCont",
        "control = _1 + 1",
        "environment = 2 variables",
        "  r = <ref #0> 4",
        "  _1 = 4",
        "store = 1 cell",
        "  #0 = 4",
        "rules = 4 steps",
        "  Let = 1",
        "  RetCont = 1",
        "  Alloc = 1",
        "  Deref = 1",
    ];
    assert_eq!(client.tree(&machine, 1), expected);
}

#[test]
fn a_deep_stack_comes_whole_or_in_pages() {
    let mut client = at_hole("def down n = if n = 0 then ? else 1 + down (n - 1)\n#run down 100000");
    let page = client.request("stackTrace", json!({"threadId": 1}));
    assert_eq!(
        (page["stackFrames"].as_array().unwrap().len(), &page["totalFrames"]),
        (100_001, &json!(100_001))
    );
    let last = client.request("stackTrace", json!({"threadId": 1, "startFrame": 100_000, "levels": 20}));
    let [bottom] = &last["stackFrames"].as_array().unwrap()[..] else { panic!("{last}") };
    assert_eq!(
        client.request("evaluate", json!({"expression": "n", "frameId": bottom["id"]}))["result"],
        "100000"
    );
    assert_eq!(client.go("reverseContinue").step, 0);
}

#[test]
fn huge_values_are_cut_short_and_open_a_page_at_a_time() {
    let mut client = at_hole(
        "data T = L | N T T\ndef grow n t = if n = 0 then t else grow (n - 1) (N t t)\n\
        #run let long = range 0 100000 in let wide = grow 200 L in let deep = grow 50000 L in\n\
        let big = 2 ^ 1000000 in ?",
    );
    let scope = client.scope(0, "Locals");
    let locals = client.open(&scope);
    assert!(
        locals[..3].iter().map(|row| text(&row["value"])).all(|text| text.len() < 300 && text.ends_with('…'))
    );
    assert_eq!(locals[3]["value"], "<number of 1000001 bits>");
    let first = client.open(&locals[0]);
    assert_eq!((first.len(), &first[100]["name"]), (101, &json!("…")));
    assert_eq!(client.tree(&first[100], 0)[..2], ["100 = 100 : Nat", "101 = 101 : Nat"]);
    assert!(client.evaluate("wide").unwrap().ends_with('…'));
}
