//! Core programs to results, with the exact number of steps that the paper's machines take.
//!
//! [`run`] executes an entry of a [`Program`](lh_syntax::core::Program) on any [`Engine`]. The
//! [`reference`] machine can also be driven one transition at a time.
//!
//! ```
//! use lh_machine::{Monitor, Options, Rule, Task, run};
//! use lh_syntax::{Checker, NoFiles, Source};
//!
//! let source = Source { key: "example".into(), text: "#run let x <- 1 + 2 in x * x".into() };
//! let analysis = Checker::default().check(source, &mut NoFiles);
//! let (directive, _) = analysis.root().items().next().unwrap();
//! let program = analysis.elaborate(&[directive]).unwrap();
//! let outcome = run(Task::new(&program, &program.entries()[0]), &Options::default(), &Monitor::default());
//! assert_eq!(outcome.result.unwrap().text, "9");
//! assert_eq!((outcome.counts.steps(), outcome.counts[Rule::Const]), (4, 2));
//! ```

mod arithmetic;
mod compiled;
mod fast;
mod matching;
mod measure;
mod meter;
mod outcome;
mod print;
mod profile;
pub mod reduce;
pub mod reference;
mod rule;
mod task;
pub mod tree;

pub use compiled::Compiled;
pub use measure::Measures;
pub use meter::{Limits, Monitor};
pub use outcome::{Outcome, Status, Stop};
pub use print::Printed;
pub use profile::{OperationCounts, Profile, profile};
pub use rule::{Counts, Rule};
pub use task::{Engine, Machine, Options, Task, run};
