//! Tells how a clause uses its resumption.

use lh_syntax::core::{Comp, OpClause, Program, Value};
use rustc_hash::FxHashSet;

use super::usage::Usage;
use crate::fast::code::Resuming;

/// `usage` is that of the clause's body.
pub(super) fn resuming(program: &Program, clause: OpClause, usage: &Usage) -> Resuming {
    let Some(&reads) = usage.reads.get(&clause.resumption) else { return Resuming::Never };
    let (mut pending, mut seen, mut last_acts) = (vec![clause.body], FxHashSet::default(), 0);
    while let Some(id) = pending.pop() {
        match &program[id] {
            _ if !seen.insert(id) => {}
            Comp::Let { body, .. } | Comp::Split { body, .. } => pending.push(*body),
            Comp::LetRef { body, .. } | Comp::Bind { body, .. } => pending.push(*body),
            Comp::Match { tree, .. } => pending.push(*tree),
            Comp::Case { arms, default, .. } => {
                pending.extend(arms.iter().map(|arm| arm.body).chain(*default))
            }
            Comp::Try { body, clauses, .. } => {
                pending.extend(clauses.iter().map(|clause| clause.body).chain([*body]));
            }
            Comp::Apply(function, _) if matches!(program[*function], Value::Var(r) if r == clause.resumption) =>
            {
                last_acts += 1;
            }
            Comp::Raise { .. } | Comp::Hole | Comp::Absurd { .. } => {}
            _ => return Resuming::Freely,
        }
    }
    if last_acts == reads { Resuming::Last } else { Resuming::Freely }
}
