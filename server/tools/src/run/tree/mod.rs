//! The report of a `#tree`.

mod dot;
mod drawing;
mod json;
mod layout;
mod outline;
mod tikz;
mod words;

use std::time::Duration;

use lh_machine::tree::{Cut, Label, NoTree, NodeId, Tree, Verdict};
use lh_machine::{Monitor, Options, Status, Stop};

use super::{Job, Report, RunReport, SourceRange};

pub struct TreeReport {
    title: String,
    tree: Tree,
    verdict: Verdict,
    cut_offs: Vec<CutOff>,
    /// Whether the user chose the step limit.
    has_step_limit: bool,
    time: Duration,
}

/// The leaves that have no answer for one reason.
struct CutOff {
    cut: Cut,
    reason: String,
    place: Option<SourceRange>,
    first: NodeId,
    count: u64,
}

/// Builds the tree of a `#tree`, or tells why it has none.
pub(super) fn explore(job: &Job, options: &Options, monitor: &Monitor) -> Report {
    let start = job.now();
    match Tree::explore(job.task(), options, monitor) {
        Ok(tree) => Report::Tree(TreeReport {
            time: job.now() - start,
            title: job.title(),
            verdict: tree.verdict(),
            cut_offs: cut_offs(job, &tree),
            has_step_limit: options.limits.steps.is_some(),
            tree,
        }),
        Err(NoTree::Stateful) => Report::Refused(words::stateful(job.task().entry.calculus)),
        Err(NoTree::SetUp(outcome)) => {
            let mut run = RunReport::measure(job, job.task(), |_| *outcome);
            run.time = job.now() - start;
            if let (None, Err(Stop::StepLimit(steps))) = (options.limits.steps, &run.outcome.result) {
                run.message += &words::own_limit(*steps);
            }
            Report::Run(run)
        }
    }
}

fn cut_offs(job: &Job, tree: &Tree) -> Vec<CutOff> {
    let mut cut_offs: Vec<CutOff> = Vec::new();
    for (id, node) in tree.subtree(NodeId::ROOT) {
        let Label::Cut(cut) = node.label else { continue };
        if let Some(known) = cut_offs.iter_mut().find(|known| known.cut == cut) {
            known.count += 1;
            continue;
        }
        let culprit = if let Cut::Stopped(stop) = cut { stop.culprit() } else { None };
        let place = culprit.map(|culprit| job.range(job.program.location(culprit)));
        cut_offs.push(CutOff { cut, reason: words::reason(cut, &job.program), place, first: id, count: 1 });
    }
    cut_offs
}

impl TreeReport {
    /// A tree is a result even if some of its paths fail.
    pub(super) fn status(&self) -> Status {
        let is_cancelled = self.cut_offs.iter().any(|cut_off| cut_off.cut == Cut::Stopped(Stop::Cancelled));
        if is_cancelled { Status::Cancelled } else { Status::Value }
    }

    fn cut_off(&self, cut: Cut) -> &CutOff {
        self.cut_offs.iter().find(|cut_off| cut_off.cut == cut).expect("every cut is listed")
    }

    /// The node that the verdict points at.
    fn witness(&self) -> Option<NodeId> {
        match self.verdict {
            Verdict::Standard(_) => None,
            Verdict::Repeated(id) | Verdict::Missing(id, _) | Verdict::Stuck(id) | Verdict::Unknown(id) => {
                Some(id)
            }
        }
    }

    /// The nodes from the root to one that shows that the tree is not standard.
    fn flawed_path(&self) -> Vec<NodeId> {
        let flaw = self.witness().filter(|_| !matches!(self.verdict, Verdict::Unknown(_)));
        let path = |end| self.tree.path(end).iter().map(|exchange| exchange.node).chain([end]).collect();
        flaw.map(path).unwrap_or_default()
    }

    /// How many leaves answer `true`, and how many there are.
    fn leaves(&self) -> (u64, u64) {
        self.tree.subtree(NodeId::ROOT).fold((0, 0), |(trues, all), (_, node)| match node.label {
            Label::Query(..) => (trues, all),
            _ => (trues + u64::from(node.label == Label::Answer(true)), all + 1),
        })
    }
}
