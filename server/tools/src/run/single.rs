//! The report of one run.

use std::hash::{DefaultHasher, Hasher};
use std::time::Duration;

use lh_machine::{Counts, Machine, Outcome, Status, Stop, Task};
use lh_syntax::{Calculus, Location};
use serde_json::{Map, Value, json};

use super::expect::Verdict;
use super::{Job, SourceRange, counted, duration, grouped, measures};
use crate::shorten::{one_line, shortened};

/// How much of a value fits a lens.
const SUMMARY_WIDTH: usize = 60;

/// A `#run`, an `#expect`, a constant, or a cell of a `#compare`.
pub struct RunReport {
    pub outcome: Outcome,
    pub time: Duration,
    pub culprit: Option<(Location, SourceRange)>,
    /// Whether other runs left it too little memory, so that it might end by itself.
    pub is_crowded_out: bool,
    /// That of an `#expect`, once [`Job::judge`] has given it.
    pub(super) verdict: Option<Verdict>,
    /// For a cell, a hash of its whole value, by which values are compared after they have been shortened.
    pub(super) digest: Option<u64>,
    /// Why it has no value, or nothing.
    pub(super) message: String,
    /// A further line on how to mend that, or nothing.
    advice: String,
    ty: String,
    calculus: Calculus,
}

impl RunReport {
    /// Times `run`, and puts its outcome into words.
    pub fn measure(job: &Job, task: Task, run: impl FnOnce(Task) -> Outcome) -> RunReport {
        let start = job.now();
        let outcome = run(task);
        let time = job.now() - start;
        let stop = outcome.result.as_ref().err();
        let message = outcome.message(task.program).unwrap_or_default();
        let advice = match (stop, outcome.failed_constant) {
            (Some(Stop::Unhandled(..) | Stop::Uncaught(..)), Some(constant)) => format!(
                "\nA constant is evaluated first, outside every `handle` and `try`. To delay it, write `def {} () = …`.",
                task.program[constant].name
            ),
            _ => String::new(),
        };
        let location = stop.and_then(|stop| stop.culprit()).map(|culprit| task.program.location(culprit));
        let culprit = location.map(|location| (location, job.range(location)));
        RunReport {
            is_crowded_out: matches!(stop, Some(Stop::SharedMemoryLimit(_))),
            verdict: None,
            outcome,
            time,
            culprit,
            digest: None,
            message,
            advice,
            ty: task.entry.ty.to_string(),
            calculus: task.entry.calculus,
        }
    }

    /// Keeps only the first `count` characters of its value, and a digest if the value was whole.
    pub(super) fn shorten_value(&mut self, count: usize) {
        let Ok(value) = &mut self.outcome.result else { return };
        if value.whole {
            let mut hasher = DefaultHasher::new();
            hasher.write(value.text.as_bytes());
            self.digest = Some(hasher.finish());
        }
        value.whole &= value.text.chars().nth(count).is_none();
        value.text = shortened(value.text.chars(), count);
    }

    /// The text of its value, or why it has none.
    pub fn result(&self) -> &str {
        self.outcome.result.as_ref().map_or(&self.message, |value| &value.text)
    }

    /// The text of its value, or nothing. It can have megabytes, so what prints it does not copy it.
    pub(super) fn value(&self) -> &str {
        self.outcome.result.as_ref().map_or("", |value| &value.text)
    }

    pub fn json(&self) -> Value {
        self.json_with(self.value())
    }

    /// Its object, with this text for its value.
    pub(super) fn json_with(&self, value: &str) -> Value {
        let outcome = &self.outcome;
        let (field, text) =
            if outcome.result.is_ok() { ("value", value) } else { ("message", &*self.message) };
        let mut object = json!({
            "status": outcome.status().name(),
            field: text,
            "type": self.ty,
            "machine": outcome.machine.name(),
            "calculus": self.calculus.to_string(),
            "steps": outcome.counts.steps(),
            "setup_steps": outcome.setup_steps,
            "rules": rules_json(&outcome.counts),
            "seconds": self.time.as_secs_f64(),
        });
        if let Some(taken) = &outcome.measures {
            object["measures"] = measures::json(taken).into();
        }
        if outcome.result.as_ref().is_ok_and(|value| !value.whole) {
            object["truncated"] = true.into();
        }
        if let Some((_, place)) = &self.culprit {
            object["location"] = json!(place);
        }
        if let Some(verdict) = &self.verdict {
            verdict.add_json(self, &mut object);
        }
        object
    }

    /// `512 · 36,845 steps · λh`, and its measures if they were taken.
    pub fn summary(&self) -> String {
        let taken = self.outcome.measures.map(|taken| format!(" · {}", measures::summary(&taken)));
        self.result_and_steps() + &taken.unwrap_or_default()
    }

    fn result_and_steps(&self) -> String {
        self.marked(match self.outcome.result {
            Ok(_) => {
                format!("{} · {} · {}", one_line(self.result(), SUMMARY_WIDTH), self.steps(), self.calculus)
            }
            Err(_) => format!("{} · {}", self.message, self.steps()),
        })
    }

    /// A short text on its result, which for an `#expect` gets a ✓ or gives way to the failure.
    pub(super) fn marked(&self, plain: String) -> String {
        match &self.verdict {
            Some(verdict) => verdict.marked(self, plain),
            None => plain,
        }
    }

    pub fn text(&self) -> String {
        [self.value(), &self.text_after_value(None)].concat()
    }

    pub(super) fn text_after_value(&self, moved_fault: Option<&SourceRange>) -> String {
        let fault = moved_fault.or(self.culprit.as_ref().map(|(_, range)| range));
        let result = match (&self.outcome.result, fault) {
            (Ok(value), _) if value.whole => format!(" : {}", self.ty),
            (Ok(_), _) => format!(" : {}\nThe value is too long to show whole.", self.ty),
            (_, Some(fault)) => format!("{}, at {fault}{}", self.message, self.advice),
            _ => self.message.clone(),
        };
        let setup = match self.outcome.setup_steps {
            0 => String::new(),
            steps => format!(", after {} of set-up", grouped(steps)),
        };
        let (machine, time) = (self.outcome.machine.name(), duration(self.time));
        let verdict =
            self.verdict.as_ref().map(|verdict| format!("\n{}", verdict.text(self))).unwrap_or_default();
        format!("{result}\n{}{setup} · {machine} machine · {} · {time}{verdict}", self.steps(), self.calculus)
            + &self.outcome.measures.as_ref().map(measures::lines).unwrap_or_default()
    }

    pub(super) fn details_after_value(&self, moved_fault: Option<&SourceRange>) -> String {
        let counts = &self.outcome.counts;
        let width = counts.used().map(|(_, count)| grouped(count).len()).max().unwrap_or(0);
        let rows = counts.used().map(|(rule, count)| format!("\n  {rule:<10} {:>width$}", grouped(count)));
        self.text_after_value(moved_fault) + &rows.collect::<String>()
    }

    fn steps(&self) -> String {
        counted(self.outcome.counts.steps(), "step")
    }
}

/// The fields that every run has, for one that never began.
pub fn unstarted_json(status: Status, message: &str, machine: Machine) -> Value {
    json!({
        "status": status.name(),
        "message": message,
        "machine": machine.name(),
        "steps": 0,
        "setup_steps": 0,
        "rules": {},
    })
}

fn rules_json(counts: &Counts) -> Map<String, Value> {
    counts.used().map(|(rule, count)| (rule.name().to_owned(), count.into())).collect()
}
