//! The paper's small-step semantics, which rewrites closed terms by substitution.
//!
//! It has no environments and no closures, and evaluates nothing with the machines' code, so each
//! is a check on the other.
//!
//! ```
//! use std::ops::ControlFlow::{Break, Continue};
//!
//! use lh_machine::reduce::{Reducer, Reduction};
//! use lh_machine::{Limits, Monitor, Task};
//! use lh_syntax::{Checker, NoFiles, Source};
//!
//! let source = Source { key: "example".into(), text: "#run let x <- 1 + 2 in x".into() };
//! let analysis = Checker::default().check(source, &mut NoFiles);
//! let (directive, _) = analysis.root().items().next().unwrap();
//! let program = analysis.elaborate(&[directive]).unwrap();
//! let task = Task::new(&program, &program.entries()[0]);
//! let mut reducer = Reducer::start(task, Limits::default(), &Monitor::default()).unwrap();
//! assert_eq!(reducer.step(), Continue(Reduction::Const));
//! assert_eq!(reducer.step(), Continue(Reduction::Let));
//! assert!(matches!(reducer.step(), Break(Ok(value)) if value.text == "3"));
//! ```

mod constants;
mod reducer;
mod reduction;
mod relation;
mod term;
mod translate;

pub use reducer::Reducer;
pub use reduction::Reduction;
pub use term::{Form, Part, Term};

/// Runs one level of a recursion over a term, on a fresh stack segment if this one is nearly full.
fn deeper<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 << 10, 2 << 20, level)
}

fn ill_typed() -> ! {
    unreachable!("a well-typed term is normal or has a reduction")
}
