//! What there is to say about a tree.

use lh_machine::tree::{Cut, Label, MOST_QUERIES, MOST_QUERIES_ON_A_PATH, NodeId, Verdict};
use lh_machine::{Status, Stop};
use lh_syntax::Calculus;
use lh_syntax::core::Program;
use num_bigint::BigUint;

use super::{CutOff, TreeReport};
use crate::run::{counted, grouped};

/// A longer path is told by its two ends.
const LONGEST_PATH: usize = 16;
const MOST_CUT_OFFS: usize = 8;

pub(super) fn stateful(calculus: Calculus) -> String {
    let feature = if calculus.state { "state" } else { "`memoise`" };
    format!("this predicate has no decision tree: it can reach {feature}, so one path could affect another")
}

/// What follows the message of a set-up that met a step limit which the user never set.
pub(super) fn own_limit(steps: u64) -> String {
    format!(
        "; a `#tree` gives its set-up {} steps, unless --max-steps or maxSteps sets a limit",
        grouped(steps)
    )
}

/// The word that stands in the tree where it is cut off. Infinity and divergence can only be suspected.
pub(super) fn mark(cut: Cut) -> &'static str {
    match cut {
        Cut::TooDeep => "infinite?",
        Cut::TooLarge => "too large",
        Cut::Stopped(Stop::StepLimit(_)) => "diverges?",
        Cut::Stopped(Stop::NumberTooLarge(_)) => "overflow",
        Cut::Stopped(stop) => match stop.status() {
            Status::Limit => "out of memory",
            Status::Cancelled => "cancelled",
            _ => "stuck",
        },
    }
}

pub(super) fn reason(cut: Cut, program: &Program) -> String {
    match cut {
        Cut::TooDeep => format!("still asking after {MOST_QUERIES_ON_A_PATH} queries"),
        Cut::TooLarge => format!("the tree has more than {} queries", grouped(MOST_QUERIES)),
        Cut::Stopped(Stop::StepLimit(_)) => "no query or answer within the step limit".into(),
        Cut::Stopped(Stop::Cancelled) => "no query or answer before the run was stopped".into(),
        Cut::Stopped(stop) => stop.message(program),
    }
}

/// `?0`, `!true` or a mark
pub(super) fn label(label: &Label) -> String {
    match label {
        Label::Query(index, _) => query(index),
        Label::Answer(answer) => format!("!{answer}"),
        Label::Cut(cut) => mark(*cut).into(),
    }
}

fn query(index: &BigUint) -> String {
    format!("?{}", number(index))
}

/// Finding the digits of a huge index would take longer than building the tree.
pub(super) fn number(index: &BigUint) -> String {
    match index.bits() {
        ..=128 => index.to_string(),
        bits => format!("<number of {bits} bits>"),
    }
}

impl TreeReport {
    /// `3-standard · 4 of 8 leaves true · effcount takes 265 steps`
    pub(in crate::run) fn summary(&self) -> Vec<String> {
        let mut parts = match self.verdict {
            Verdict::Standard(n) => self.standard_verdict(n).into(),
            Verdict::Unknown(_) => vec!["cut off".into()],
            _ => vec![format!("not standard: {}", self.flaw())],
        };
        let prediction = self.tree.effcount_steps().map(|steps| counted(steps, "step"));
        parts.extend(prediction.map(|steps| format!("effcount takes {steps}")));
        let said = matches!(self.verdict, Verdict::Stuck(_)).then_some("stuck");
        for mark in self.cut_offs.iter().map(|cut_off| mark(cut_off.cut)) {
            if Some(mark) != said && !parts.iter().any(|part| part == mark) {
                parts.push(mark.into());
            }
        }
        parts
    }

    /// `2-standard` and `1 of 4 leaves true`
    fn standard_verdict(&self, n: impl std::fmt::Display) -> [String; 2] {
        let (trues, all) = self.leaves();
        let leaves = if all == 1 { "leaf" } else { "leaves" };
        [format!("{n}-standard"), format!("{} of {} {leaves} true", grouped(trues), grouped(all))]
    }

    pub(super) fn verdict_in_full(&self) -> String {
        match self.verdict {
            Verdict::Standard(n) => self.standard_verdict(n).join(" · "),
            Verdict::Unknown(id) => format!("not known to be standard: it was cut off {}", self.at(id)),
            Verdict::Repeated(id) | Verdict::Missing(id, _) | Verdict::Stuck(id) => {
                format!("not standard: {} {}", self.flaw(), self.at(id))
            }
        }
    }

    pub(super) fn flaw(&self) -> String {
        match self.verdict {
            Verdict::Repeated(id) => format!("query {} is repeated", label(&self.tree[id].label)),
            Verdict::Missing(_, index) => format!("query ?{index} is missing"),
            _ => "it is stuck and never answers".into(),
        }
    }

    /// `on the path ?0 = true, ?1 = false`
    pub(super) fn at(&self, id: NodeId) -> String {
        let path = self.tree.path(id);
        let mut parts: Vec<_> = path
            .iter()
            .map(|exchange| format!("{} = {}", query(exchange.query), exchange.response))
            .collect();
        if parts.len() > LONGEST_PATH {
            parts.splice(3..parts.len() - 2, ["…".into()]);
        }
        if parts.is_empty() { "before any query".into() } else { format!("on the path {}", parts.join(", ")) }
    }

    /// The sentences that follow the verdict.
    pub(super) fn notes(&self) -> Vec<String> {
        let mut notes = self.prediction();
        notes.extend(self.cut_offs.iter().take(MOST_CUT_OFFS).map(|cut_off| self.note_on(cut_off)));
        if let Some(others) = self.cut_offs.get(MOST_CUT_OFFS..).filter(|others| !others.is_empty()) {
            let count = others.iter().map(|cut_off| cut_off.count).sum();
            notes.push(format!("No answer on {} either.", counted(count, "other path")));
        }
        let may_diverge = |cut_off: &CutOff| matches!(cut_off.cut, Cut::Stopped(Stop::StepLimit(_)));
        if !self.has_step_limit && self.cut_offs.iter().any(may_diverge) {
            notes.push("To look further, set a limit: --max-steps, or maxSteps in an editor.".into());
        }
        notes
    }

    fn prediction(&self) -> Vec<String> {
        let Verdict::Standard(n) = self.verdict else { return Vec::new() };
        let formula = format!("3 + {} + 9·(2^{n} − 1) + 2·2^{n}", grouped(self.tree.steps()));
        let Some(steps) = self.tree.effcount_steps() else {
            return vec![
                "The theorem gives no steps for effcount here: the predicate queries under a handler of its own, \
                 which forwards Branch or catches it."
                    .into(),
            ];
        };
        let mut sentences =
            vec![format!("By the theorem, effcount takes {formula} = {}.", counted(steps, "step"))];
        if self.tree.evaluation_steps > 0 {
            // An argument that is a computation is named by a `let`, which costs a Let and a RetCont.
            let total = grouped(steps + self.tree.evaluation_steps + 2);
            sentences.push(format!("Evaluating this predicate as its argument makes that {total}."));
        }
        sentences
    }

    fn note_on(&self, CutOff { cut, reason, place, first, count }: &CutOff) -> String {
        let place = place.as_ref().map(|place| format!(", at {place}")).unwrap_or_default();
        let paths = match count {
            1 => self.at(*first),
            _ => format!("on {} paths", grouped(*count)),
        };
        format!("[{}] {paths}: {reason}{place}.", mark(*cut))
    }
}
