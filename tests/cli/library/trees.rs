//! Random decision trees, written as predicates and evaluated by brute force.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

/// A node, and how many idle statements the predicate runs on its way there.
#[derive(Clone, Debug)]
pub(crate) struct Tree {
    idle: usize,
    node: Node,
}

#[derive(Clone, Debug)]
enum Node {
    Answer(bool),
    /// A place, and a branch for each of its values. Of booleans, true is 0 and false is 1.
    Query(usize, Vec<Tree>),
}

/// Which liberties a tree may take with its queries.
#[derive(Clone, Copy)]
pub(crate) struct Liberties {
    /// The most queries on a path that repeat an earlier one.
    pub(crate) repeats: usize,
    pub(crate) skips: bool,
}

impl Tree {
    /// Trees over places that have these numbers of values.
    pub(crate) fn arbitrary(sizes: Vec<usize>, liberties: Liberties) -> BoxedStrategy<Tree> {
        Tree::below(sizes, Vec::new(), liberties)
    }

    fn below(sizes: Vec<usize>, asked: Vec<usize>, liberties: Liberties) -> BoxedStrategy<Tree> {
        let places = (0..sizes.len()).filter(|place| liberties.repeats > 0 || !asked.contains(place));
        let may_answer = liberties.skips || asked.len() == sizes.len();
        // Queries weigh double, or most trees that may skip would be tiny.
        let choices: Vec<_> =
            places.flat_map(|place| [Some(place); 2]).chain(may_answer.then_some(None)).collect();
        let node = select(choices).prop_flat_map(move |choice| {
            let Some(place) = choice else { return any::<bool>().prop_map(Node::Answer).boxed() };
            let (mut asked, mut liberties) = (asked.clone(), liberties);
            if asked.contains(&place) {
                liberties.repeats -= 1;
            } else {
                asked.push(place);
            }
            let branches = vec![Tree::below(sizes.clone(), asked, liberties); sizes[place].max(1)];
            branches.prop_map(move |branches| Node::Query(place, branches)).boxed()
        });
        (0..3usize, node).prop_map(|(idle, node)| Tree { idle, node }).boxed()
    }

    /// The body of a predicate on a point `q` of booleans.
    pub(crate) fn over_booleans(&self) -> String {
        self.written(&|place, branches| format!("if q {place} then {} else {}", branches[0], branches[1]))
    }

    /// The body of a predicate on a point `q` of numbers.
    pub(crate) fn over_numbers(&self) -> String {
        self.written(&|place, branches| {
            let (last, others) = branches.split_last().unwrap();
            let arms: String =
                others.iter().zip(0..).map(|(body, value)| format!("{value} -> {body} | ")).collect();
            format!("case q {place} {{ {arms}_ -> {last} }}")
        })
    }

    fn written(&self, query: &dyn Fn(usize, Vec<String>) -> String) -> String {
        let node = match &self.node {
            Node::Answer(answer) => answer.to_string(),
            Node::Query(place, branches) => {
                query(*place, branches.iter().map(|tree| tree.written(query)).collect())
            }
        };
        format!("({}{node})", "(); ".repeat(self.idle))
    }

    /// The sum of the edges of [`Tree::over_booleans`], worked out from the machine's rules.
    pub(crate) fn edges(&self) -> u64 {
        // App enters the predicate.
        1 + self.edges_from_here()
    }

    fn edges_from_here(&self) -> u64 {
        // An idle statement is Let and RetCont. Let comes before a query, and RetCont and Case after it.
        let below = match &self.node {
            Node::Answer(_) => 0,
            Node::Query(_, branches) => {
                1 + branches.iter().map(|tree| 2 + tree.edges_from_here()).sum::<u64>()
            }
        };
        2 * self.idle as u64 + below
    }

    fn accepts(&self, point: &[usize]) -> bool {
        match &self.node {
            Node::Answer(answer) => *answer,
            Node::Query(place, branches) => branches[point[*place]].accepts(point),
        }
    }

    /// The points that it accepts, in lexicographic order.
    pub(crate) fn solutions(&self, sizes: &[usize]) -> Vec<Vec<usize>> {
        let mut points = sizes.iter().fold(vec![Vec::new()], |points: Vec<Vec<usize>>, &size| {
            points
                .iter()
                .flat_map(|point| (0..size).map(move |value| [point, &[value][..]].concat()))
                .collect()
        });
        points.retain(|point| self.accepts(point));
        points
    }
}

/// Checks the same `cases` samples on every run.
pub(crate) fn for_each<S: Strategy>(cases: u32, strategy: S, check: impl Fn(S::Value)) {
    let config = Config { cases, failure_persistence: None, max_shrink_iters: 200, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let outcome = runner.run(&strategy, |sample| {
        check(sample);
        Ok(())
    });
    outcome.unwrap();
}
