//! `std.list` against Rust's own lists, and under handlers.

use super::{assert_each, run_each};

#[test]
fn the_functions_agree_with_rust_on_every_short_list() {
    let option = |found: Option<&u64>| found.map_or("inl ()".into(), |x| format!("inr {x}"));
    let small = |x: &&u64| **x < 2;
    let lists = (0..4).flat_map(|length| {
        (0..3u64.pow(length))
            .map(move |code| (0..length).map(|i| code / 3u64.pow(i) % 3 + 1).collect::<Vec<_>>())
    });
    let preamble = "import std.list\ndef small x = x < 2\ndef each xs = (
        (take 2 xs, drop 2 xs, take_while small xs, drop_while small xs, partition small xs, sort xs),
        (filter small xs, count small xs, all small xs, any small xs, contains 2 xs, sum xs, product xs),
        [head xs, last xs, find small xs, minimum xs, maximum xs])";
    let case = |xs: Vec<u64>| {
        let (taken, dropped) = xs.split_at(xs.len().min(2));
        let (before, after) = xs.split_at(xs.iter().take_while(small).count());
        let (yes, no): (Vec<&u64>, Vec<&u64>) = xs.iter().partition(small);
        let mut sorted = xs.clone();
        sorted.sort();
        let parts = (taken, dropped, before, after, (&yes, &no), &sorted);
        let (sum, product) = (xs.iter().sum::<u64>(), xs.iter().product::<u64>());
        let facts = (&yes, yes.len(), no.is_empty(), !yes.is_empty(), xs.contains(&2), sum, product);
        let picks = [xs.first(), xs.last(), yes.first().copied(), sorted.first(), sorted.last()].map(option);
        (format!("each {xs:?}"), format!("({parts:?}, {facts:?}, [{}])", picks.join(", ")))
    };
    assert_each(preamble, &lists.map(case).collect::<Vec<_>>());
}

#[test]
fn sorting_is_stable() {
    let mut pairs: Vec<_> = (0..45).map(|i| (i * i % 7, i)).collect();
    let call = format!("sort_by (fun (a, b) -> fst a <= fst b) {pairs:?}");
    pairs.sort_by_key(|pair| pair.0);
    assert_each("import std.list", &[(call, format!("{pairs:?}"))]);
}

#[test]
fn sorting_twice_as_many_takes_little_more_than_twice_the_steps() {
    for element in ["i", "1000 - i", "i * i % 101"] {
        let preamble = format!(
            "import std.list\ndef xs = map (fun i -> {element}) (range 0 512)\ndef half = take 256 xs"
        );
        let runs = run_each(&preamble, &["sort half", "sort xs"]);
        let [half, whole] = [0, 1].map(|index| runs[index]["steps"].as_f64().unwrap());
        assert!(whole / half < 2.4, "{element}: {half} and {whole}");
    }
}

#[test]
fn a_test_may_be_resumed_twice() {
    let preamble = "import std.list\neffect Flip : Unit -> Bool\ndef flip _ = do Flip ()
        def ways f = handle f flip [1, 2] with { val x -> [x] | Flip () r -> r true ++ r false }";
    let cases = [
        ("ways filter", "[[1, 2], [1], [2], []]"),
        ("ways partition", "[([1, 2], []), ([1], [2]), ([2], [1]), ([], [1, 2])]"),
        ("ways sort_by", "[[1, 2], [2, 1]]"),
        ("ways all", "[true, false, false]"),
        ("ways find", "[inr 1, inr 2, inl ()]"),
    ];
    assert_each(preamble, &cases);
}
