//! The paper's CEK machines, rule for rule.
//!
//! Everything is persistent, so capturing a resumption, resuming it and cloning a whole
//! [`Configuration`] each take constant time.
//!
//! ```
//! use lh_machine::{Monitor, Options, Rule, Task, reference};
//! use lh_syntax::{Checker, NoFiles, Source};
//!
//! let source = Source { key: "example".into(), text: "#run let x <- 1 + 2 in x".into() };
//! let analysis = Checker::default().check(source, &mut NoFiles);
//! let (directive, _) = analysis.root().items().next().unwrap();
//! let program = analysis.elaborate(&[directive]).unwrap();
//! let task = Task::new(&program, &program.entries()[0]);
//! let (mut configuration, _) = reference::start(task, &Options::default(), &Monitor::default()).unwrap();
//! let rules: Vec<_> = std::iter::from_fn(|| configuration.step(&program).ok()).collect();
//! assert_eq!(rules, [Rule::Let, Rule::Const, Rule::RetCont]);
//! let (_, x) = configuration.environment().iter().next().unwrap();
//! assert_eq!(x.text(&program, None, 80), "3");
//! ```

mod budget;
mod configuration;
mod runner;
pub(crate) mod shared;
mod stepper;
mod tally;
mod transition;
mod value;

pub use budget::Budget;
pub use configuration::{Configuration, Control, Delimiter, Frame, Resumption};
pub(crate) use runner::Runner;
pub use runner::start;
pub use shared::{Shared, Stack};
pub use stepper::Stepper;
use tally::Tally;
pub(crate) use tally::Tallying;
pub use transition::Halt;
pub use value::{Closure, Environment, Value};
