//! A tree as JSON.

use lh_machine::Status;
use lh_machine::tree::{Cut, Label, NodeId, Verdict};
use num_bigint::BigUint;
use serde_json::{Map, Value, json};

use super::{TreeReport, words};

impl TreeReport {
    pub(in crate::run) fn json(&self) -> Value {
        let mut object = json!({
            "status": self.status().name(),
            "standard": if let Verdict::Standard(n) = self.verdict { Some(n) } else { None },
            "verdict": self.verdict_in_full(),
            "flaw": self.flaw_json(),
            "effcount_steps": self.tree.effcount_steps(),
            "machine": self.tree.machine.name(),
            "steps": self.tree.steps(),
            "setup_steps": self.tree.setup_steps,
            "seconds": self.time.as_secs_f64(),
        });
        object["tree"] = self.node_json(NodeId::ROOT);
        object
    }

    fn flaw_json(&self) -> Option<Value> {
        let id = self.witness()?;
        let (kind, query) = match (self.verdict, &self.tree[id].label) {
            (Verdict::Repeated(_), Label::Query(index, _)) => ("repeated", index_json(index)),
            (Verdict::Missing(_, index), _) => ("missing", index.into()),
            (Verdict::Stuck(_), _) => ("stuck", Value::Null),
            _ => ("unknown", Value::Null),
        };
        let path = self.tree.path(id).into_iter();
        let path = path
            .map(|exchange| json!({ "query": index_json(exchange.query), "response": exchange.response }));
        Some(json!({ "kind": kind, "query": query, "path": path.collect::<Value>() }))
    }

    /// `json!` would copy each subtree once for every level above it.
    fn node_json(&self, id: NodeId) -> Value {
        let node = &self.tree[id];
        let fields = match node.label {
            Label::Query(ref index, [if_true, if_false]) => vec![
                ("query", index_json(index)),
                ("true", self.node_json(if_true)),
                ("false", self.node_json(if_false)),
            ],
            Label::Answer(answer) => vec![("answer", answer.into())],
            Label::Cut(cut) => {
                let status = if let Cut::Stopped(stop) = cut { stop.status() } else { Status::Limit };
                let (mark, reason) = (words::mark(cut), self.cut_off(cut).reason.as_str());
                vec![("status", status.name().into()), ("mark", mark.into()), ("message", reason.into())]
            }
        };
        let fields = [("steps", node.steps.into())].into_iter().chain(fields);
        fields.map(|(name, value)| (name.to_owned(), value)).collect::<Map<_, _>>().into()
    }
}

/// A number, or a string if it is beyond 64 bits.
fn index_json(index: &BigUint) -> Value {
    u64::try_from(index).map_or_else(|_| words::number(index).into(), Value::from)
}
