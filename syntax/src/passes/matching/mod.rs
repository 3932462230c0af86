//! Patterns to decision trees, in the order that the cost model fixes.
//!
//! Arms are tried top to bottom and their tests left to right, while remembering what each test
//! found. The same tree gives the coverage diagnostics and the core term, so they cannot disagree.

mod rows;
mod witness;

use rustc_hash::FxHashSet;

use crate::model::World;
use crate::text::{ItemId, MAX_MATCH_SIZE, deeper};
use crate::tree::NodeId;
pub(crate) use rows::{Constructor, Occurrence};
use rows::{Knowledge, Occurrences, Outcome, Row, Test};

/// How many tests may be looked at while building one tree.
const MAX_WORK: usize = 500 * MAX_MATCH_SIZE;

/// A node of a decision tree. Its children are indices of earlier nodes.
pub(crate) enum Decision<'a> {
    Arm(usize),
    NoArm,
    Split {
        pair: Occurrence,
        parts: [Occurrence; 2],
        then: usize,
    },
    /// `on_bool` tells that the constructors were written `true` and `false`.
    Switch {
        subject: Occurrence,
        branches: Vec<Branch>,
        default: Option<usize>,
        on_bool: bool,
    },
    Compare {
        subject: Occurrence,
        digits: &'a str,
        equal: usize,
        different: usize,
    },
}

pub(crate) struct Branch {
    pub(crate) constructor: Constructor,
    pub(crate) fields: Vec<Occurrence>,
    pub(crate) then: usize,
}

pub(crate) struct Arm {
    /// The variables of its pattern, each with the part that it names.
    pub(crate) binders: Vec<(Occurrence, NodeId)>,
    /// How many leaves choose it.
    pub(crate) leaves: usize,
}

pub(crate) struct DecisionTree<'a> {
    /// The root is last.
    pub(crate) nodes: Vec<Decision<'a>>,
    pub(crate) arms: Vec<Arm>,
    /// Patterns for values that no arm fits.
    pub(crate) missing: Vec<String>,
}

pub(crate) enum NoTree {
    TooLarge,
    /// A pattern is incomplete, or uses a declaration that has an error.
    Broken,
}

pub(crate) fn decision_tree<'a>(
    world: World<'a>,
    item: ItemId,
    patterns: &[NodeId],
) -> Result<DecisionTree<'a>, NoTree> {
    let mut occurrences = Occurrences::default();
    let rows: Option<Vec<_>> =
        patterns.iter().map(|&pattern| Row::of(world, item, pattern, &mut occurrences)).collect();
    let rows = rows.ok_or(NoTree::Broken)?;
    let arms = rows.iter().map(|row| Arm { binders: row.binders.clone(), leaves: 0 }).collect();
    let mut builder = Builder {
        world,
        rows: &rows,
        known: Knowledge::default(),
        occurrences,
        work: 0,
        tree: DecisionTree { nodes: Vec::new(), arms, missing: Vec::new() },
    };
    builder.decide(0, 0)?;
    Ok(builder.tree)
}

struct Builder<'a, 'r> {
    world: World<'a>,
    rows: &'r [Row<'a>],
    occurrences: Occurrences,
    known: Knowledge<'a>,
    work: usize,
    tree: DecisionTree<'a>,
}

impl<'a> Builder<'a, '_> {
    fn is_ruled_out(&mut self, arm: usize) -> bool {
        let tests = &self.rows[arm].tests;
        let failing =
            tests.iter().position(|&(subject, test)| self.known.verdict(subject, test) == Some(false));
        self.work += failing.unwrap_or(tests.len()) + 1;
        failing.is_some()
    }

    /// The subtree that tries the arms from `arm` on. The first `passed` tests of that arm have passed.
    fn decide(&mut self, mut arm: usize, passed: usize) -> Result<usize, NoTree> {
        if self.tree.nodes.len() > MAX_MATCH_SIZE || self.work > MAX_WORK {
            return Err(NoTree::TooLarge);
        }
        while passed == 0 && arm < self.rows.len() && self.is_ruled_out(arm) {
            arm += 1;
        }
        let decision = match self.rows.get(arm) {
            None => {
                if self.tree.missing.len() < witness::MAX_WITNESSES {
                    self.tree.missing.extend(witness::patterns(self.world, &self.occurrences, &self.known));
                }
                Decision::NoArm
            }
            Some(row) => {
                let is_open =
                    |&index: &usize| self.known.verdict(row.tests[index].0, row.tests[index].1).is_none();
                match (passed..row.tests.len()).find(is_open) {
                    Some(next) => deeper(|| self.test(arm, next))?,
                    None => {
                        self.tree.arms[arm].leaves += 1;
                        Decision::Arm(arm)
                    }
                }
            }
        };
        self.tree.nodes.push(decision);
        Ok(self.tree.nodes.len() - 1)
    }

    fn assuming(
        &mut self,
        subject: Occurrence,
        outcome: Outcome<'a>,
        arm: usize,
        passed: usize,
    ) -> Result<usize, NoTree> {
        self.known.outcomes.insert(subject, outcome);
        let node = self.decide(arm, passed);
        self.known.outcomes.remove(&subject);
        node
    }

    fn test(&mut self, arm: usize, index: usize) -> Result<Decision<'a>, NoTree> {
        let (subject, test) = self.rows[arm].tests[index];
        Ok(match test {
            Test::Pair => {
                let parts = [0, 1].map(|field| self.occurrences.part(subject, None, field));
                Decision::Split {
                    pair: subject,
                    parts,
                    then: self.assuming(subject, Outcome::Passed(test), arm, index + 1)?,
                }
            }
            Test::Equals(digits) => {
                let equal = self.assuming(subject, Outcome::Passed(test), arm, index + 1)?;
                self.known.unequal.insert((subject, digits));
                let different = self.decide(arm + 1, 0)?;
                self.known.unequal.remove(&(subject, digits));
                Decision::Compare { subject, digits, equal, different }
            }
            Test::Is(wanted) => {
                let asked = self.constructors_asked(subject, arm);
                let mut branches = Vec::with_capacity(asked.len());
                for &(constructor, first_to_ask) in &asked {
                    let (arm, passed) =
                        if constructor == wanted { (arm, index + 1) } else { (first_to_ask, 0) };
                    let then = self.assuming(subject, Outcome::Passed(Test::Is(constructor)), arm, passed)?;
                    let fields = (0..constructor.arity(self.world))
                        .map(|field| self.occurrences.part(subject, Some(constructor), field));
                    branches.push(Branch { constructor, fields: fields.collect(), then });
                }
                let others = Outcome::NoneOf(asked.iter().map(|&(constructor, _)| constructor).collect());
                let has_others = asked.len() < wanted.siblings(self.world).count();
                let default = has_others.then(|| self.assuming(subject, others, arm + 1, 0)).transpose()?;
                Decision::Switch { subject, branches, default, on_bool: self.occurrences.is_bool(subject) }
            }
        })
    }

    /// The constructors that the arms from `from` on ask of `subject`, each with the first arm that could fit it.
    fn constructors_asked(&mut self, subject: Occurrence, from: usize) -> Vec<(Constructor, usize)> {
        let (mut asked, mut seen, mut first_indifferent) = (Vec::new(), FxHashSet::default(), usize::MAX);
        for arm in from..self.rows.len() {
            match self.rows[arm].asks(subject) {
                Some(constructor) if seen.contains(&constructor) => self.work += 1,
                // The current arm is not ruled out, and asking again would take time quadratic in its length.
                _ if arm != from && self.is_ruled_out(arm) => {}
                Some(constructor) => {
                    seen.insert(constructor);
                    asked.push((constructor, arm.min(first_indifferent)));
                }
                None => first_indifferent = first_indifferent.min(arm),
            }
        }
        asked
    }
}
