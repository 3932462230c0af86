//! How a run ends.

use lh_syntax::MAX_NAT_BITS;
use lh_syntax::core::{CompId, DefId, ExceptionId, OperationId, Program};

use crate::{Counts, Machine, Measures, Printed};

/// The result of a run, and what it cost.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The value, or why there is none.
    pub result: Result<Printed, Stop>,
    /// The machine whose steps were counted.
    pub machine: Machine,
    /// The steps, without those of the set-up.
    pub counts: Counts,
    /// The steps of the constants that were evaluated first.
    pub setup_steps: u64,
    /// The constant in which the run stopped, if it did not get past its set-up.
    pub failed_constant: Option<DefId>,
    /// What an uncaught exception carried, cut to a few words.
    pub payload: Option<Printed>,
    /// For an `#expect` with a value, whether that matches its pattern.
    pub matches: Option<bool>,
    /// Its costs without those of the set-up, if [`Options::measure`](crate::Options) asked for them.
    pub measures: Option<Measures>,
    /// The same for the set-up and the run together: counts add, and a peak is the larger.
    pub measures_with_setup: Option<Measures>,
}

impl Outcome {
    /// That of a run which stopped before its set-up.
    pub(crate) fn unstarted(stop: Stop, machine: Machine) -> Outcome {
        let counts = Counts::default();
        Outcome {
            result: Err(stop),
            machine,
            counts,
            setup_steps: 0,
            failed_constant: None,
            payload: None,
            matches: None,
            measures: None,
            measures_with_setup: None,
        }
    }

    /// Why it has no value, in one line for the user.
    pub fn message(&self, program: &Program) -> Option<String> {
        let mut message = self.result.as_ref().err()?.message(program);
        if let Some(payload) = self.payload.as_ref().filter(|payload| payload.text != "()") {
            message += &format!(" with payload `{}`", payload.text);
        }
        if let Some(constant) = self.failed_constant {
            message += &format!(" while evaluating the constant `{}`", program[constant].name);
        }
        Some(message)
    }

    /// The kind of its result.
    pub fn status(&self) -> Status {
        self.result.as_ref().map_or_else(Stop::status, |_| Status::Value)
    }
}

/// The kinds of result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// A value.
    Value,
    /// An operation without a handler.
    Unhandled,
    /// An exception without a `try`.
    Uncaught,
    /// A division by zero, a hole, or an engine that cannot run here.
    Error,
    /// Too many steps, too much memory or too large a number.
    Limit,
    /// Stopped from outside.
    Cancelled,
}

impl Status {
    /// Its name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Status::Value => "value",
            Status::Unhandled => "unhandled",
            Status::Uncaught => "uncaught",
            Status::Error => "error",
            Status::Limit => "limit",
            Status::Cancelled => "cancelled",
        }
    }
}

/// Why a run has no value. A [`CompId`] is the computation at fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// An operation reached the initial handler. The computation is its `do`, before any forwarding.
    Unhandled(OperationId, CompId),
    /// An exception found no clause. The computation is its `raise`, or, if that is in the bundled
    /// library, the latest call of a library function from outside it.
    Uncaught(ExceptionId, CompId),
    /// `/` or `%` by 0.
    DivisionByZero(CompId),
    /// A hole was reached.
    Hole(CompId),
    /// A number would have more than [`MAX_NAT_BITS`] bits.
    NumberTooLarge(CompId),
    /// Another step would pass this limit.
    StepLimit(u64),
    /// The run needs more than this many bytes.
    MemoryLimit(u64),
    /// The runs of this process together need more than this many bytes, and this is among the largest.
    SharedMemoryLimit(u64),
    /// The system gave the process no more memory, although the run was within its limit.
    OutOfMemory,
    /// [`Engine::Native`](crate::Engine::Native) cannot run here, for this reason.
    NoNativeCode(&'static str),
    /// Its [`Monitor`](crate::Monitor) was cancelled.
    Cancelled,
}

impl Stop {
    /// Its kind.
    pub fn status(&self) -> Status {
        match self {
            Stop::Unhandled(..) => Status::Unhandled,
            Stop::Uncaught(..) => Status::Uncaught,
            Stop::DivisionByZero(_) | Stop::Hole(_) | Stop::NoNativeCode(_) => Status::Error,
            Stop::NumberTooLarge(_) | Stop::StepLimit(_) => Status::Limit,
            Stop::MemoryLimit(_) | Stop::SharedMemoryLimit(_) | Stop::OutOfMemory => Status::Limit,
            Stop::Cancelled => Status::Cancelled,
        }
    }

    /// The computation at fault.
    pub fn culprit(&self) -> Option<CompId> {
        match *self {
            Stop::Unhandled(_, at) | Stop::Uncaught(_, at) => Some(at),
            Stop::DivisionByZero(at) | Stop::Hole(at) | Stop::NumberTooLarge(at) => Some(at),
            _ => None,
        }
    }

    /// One line for the user.
    pub fn message(&self, program: &Program) -> String {
        match *self {
            Stop::Unhandled(operation, _) => format!("unhandled operation `{}`", program[operation].name),
            Stop::Uncaught(exception, _) => format!("uncaught exception `{}`", program[exception].name),
            Stop::DivisionByZero(_) => "division by zero".into(),
            Stop::Hole(_) => "reached a hole".into(),
            Stop::NumberTooLarge(_) => {
                format!("a number passed the limit of 2^{} bits", MAX_NAT_BITS.ilog2())
            }
            Stop::StepLimit(_) => "reached the step limit".into(),
            Stop::MemoryLimit(bytes) => format!("reached the memory limit of {}", size(bytes)),
            Stop::SharedMemoryLimit(bytes) => {
                format!("reached the memory limit of {} for all runs at once", size(bytes))
            }
            Stop::OutOfMemory => "the system refused more memory".into(),
            Stop::NoNativeCode(reason) => format!("cannot run native code: {reason}"),
            Stop::Cancelled => "cancelled".into(),
        }
    }
}

/// The latest call of a library function from outside the library.
#[derive(Clone, Copy, Default)]
pub(crate) struct LibraryCall(pub(crate) Option<CompId>);

impl LibraryCall {
    /// Takes note that the computation `at` applies a function with this body.
    pub(crate) fn note(&mut self, program: &Program, at: CompId, body: CompId) {
        if program.is_in_library(body) && !program.is_in_library(at) {
            self.0 = Some(at);
        }
    }

    /// The computation to blame for an uncaught exception. The user cannot mend the library's `raise`.
    pub(crate) fn blame(self, program: &Program, raise: CompId) -> CompId {
        self.0.filter(|_| program.is_in_library(raise)).unwrap_or(raise)
    }
}

fn size(bytes: u64) -> String {
    let units =
        [(1 << 30, "GiB"), (1_000_000_000, "GB"), (1_000_000, "MB"), (1 << 20, "MiB"), (1 << 10, "KiB")];
    let exact = units.into_iter().find(|&(unit, _)| bytes >= unit && bytes.is_multiple_of(unit));
    exact.map_or_else(|| format!("{bytes} bytes"), |(unit, name)| format!("{} {name}", bytes / unit))
}
