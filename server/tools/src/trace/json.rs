//! A trace for programs.

use std::io::{self, Write};

use lh_syntax::core::CompId;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::state::{Output, Room, State, View};
use crate::run::Job;

pub struct Json<'a, W> {
    stream: W,
    /// That of each component.
    width: usize,
    job: &'a Job,
    /// Finding a column takes as long as its line is.
    locations: FxHashMap<CompId, Value>,
}

impl<'a, W> Json<'a, W> {
    pub fn new(stream: W, width: usize, job: &'a Job) -> Json<'a, W> {
        Json { stream, width, job, locations: FxHashMap::default() }
    }

    fn location(&mut self, computation: CompId) -> Value {
        let find = || json!(self.job.range(self.job.program.location(computation)));
        self.locations.entry(computation).or_insert_with(find).clone()
    }
}

impl<W: Write> Output for Json<'_, W> {
    fn begin(&mut self, _: &str) -> io::Result<()> {
        Ok(())
    }

    fn step(&mut self, number: u64, rule: &'static str, state: &dyn State) -> io::Result<()> {
        let mut object = json!({ "step": number, "rule": rule });
        let store = match state.view(Room::Each(self.width)) {
            View::Configuration { control, environment, continuation, store, place } => {
                object["control"] = control.into();
                object["environment"] = environment.into();
                object["continuation"] = continuation.into();
                object["location"] = self.location(place);
                store
            }
            View::Term { term, focus, store } => {
                object["term"] = term.as_str().into();
                object["focus"] = term[focus].into();
                store
            }
        };
        if let Some(store) = store {
            object["store"] = store.into();
        }
        self.stream.write_all(format!("{object}\n").as_bytes())
    }

    fn arrive(&mut self, _: u64, _: &dyn State) -> io::Result<()> {
        Ok(())
    }

    fn end(&mut self, _: &str, object: &Value) -> io::Result<()> {
        writeln!(self.stream, "{object}")
    }
}
