//! Where a step by lines ends, in a machine whose continuation can be captured and resumed.

use lh_machine::Rule;
use lh_machine::reference::{Configuration, Control, Delimiter, Frame, Stack};
use lh_syntax::core::{Comp, CompId};

use super::debuggee::Debuggee;
use super::timeline::Moment;

/// How the user asks to move.
#[derive(Clone, Copy, PartialEq)]
pub enum Command {
    Continue,
    Transition,
    StepIn,
    StepOver,
    StepOut,
    ReverseContinue,
    TransitionBack,
    /// Undoes a [`Command::StepIn`].
    StepBack,
}

/// Follows one function or clause, and passes over the calls that it makes.
pub(super) struct Follower {
    /// The last computation of its own.
    place: CompId,
    call: Option<Call>,
    /// Whether it has returned, so that the next computation is a caller's.
    has_returned: bool,
}

impl Follower {
    /// To the next line.
    pub(super) fn over(now: &Moment) -> Follower {
        Follower { place: now.configuration.place(), call: None, has_returned: false }
    }

    /// To the caller.
    pub(super) fn out(debuggee: &Debuggee, now: &Moment) -> Follower {
        let place = now.configuration.place();
        // After these rules, the frames on top are not those of the last computation.
        let is_elsewhere = matches!(now.rule, Some(Rule::Resume | Rule::Force | Rule::Unwind));
        let own_frames = if is_elsewhere { 0 } else { debuggee.site(place).own_frames };
        Follower { place, call: Some(Call::under(&now.configuration, own_frames)), has_returned: true }
    }

    pub(super) fn before_step(&mut self, debuggee: &Debuggee, configuration: &Configuration) {
        if let Some(call) = &mut self.call {
            return call.before_step(configuration);
        }
        self.place = configuration.place();
        let calls = match configuration.control() {
            Control::Term(term) => matches!(debuggee.program[*term], Comp::Apply(..) | Comp::Do { .. }),
            control => matches!(control, Control::Apply(..)),
        };
        self.call = calls.then(|| Call::under(configuration, 0));
    }

    /// Whether to stop, after a step.
    pub(super) fn has_arrived(&mut self, debuggee: &Debuggee, now: &Moment) -> bool {
        self.call.take_if(|call| call.has_ended(now));
        if self.call.is_some() {
            return false;
        }
        self.has_returned |= is_return(now) && debuggee.site(self.place).own_frames == 0;
        now.entered().is_some_and(|term| {
            let site = debuggee.site(term);
            site.starts_line
                || site.is_visible && (self.has_returned || !debuggee.share_a_line(term, self.place))
        })
    }
}

/// A call or an operation that is under way.
struct Call {
    /// It has ended once the continuation is shallower than this.
    floor: usize,
    /// The frames that wait for its value, and their handler.
    waiting: (Stack<Frame>, Option<CompId>),
    /// Whether an operation has captured those. They may come back at any depth, or never.
    is_captured: bool,
    /// Whether they have come back and are on top.
    is_resumed: bool,
}

impl Call {
    /// The computation whose value goes to the continuation without its top `frames`.
    fn under(configuration: &Configuration, frames: usize) -> Call {
        let (all, handler) = top(configuration);
        let tails = std::iter::successors(Some(all), |stack| stack.split().map(|(_, tail)| tail));
        let waiting = tails.take(frames + 1).last().unwrap_or(all).clone();
        let floor = configuration.depth() - (all.len() - waiting.len());
        Call { floor, waiting: (waiting, handler), is_captured: false, is_resumed: false }
    }

    fn before_step(&mut self, configuration: &Configuration) {
        let (frames, handler) = top(configuration);
        self.is_resumed = self.is_captured && frames.is_same(&self.waiting.0) && handler == self.waiting.1;
    }

    fn has_ended(&mut self, now: &Moment) -> bool {
        let depth = now.configuration.depth();
        match now.rule {
            // From here on, it also ends if the clause finishes without resuming.
            Some(Rule::HandleOp) if depth < self.floor => {
                (self.floor, self.is_captured) = (depth, true);
                false
            }
            _ => depth < self.floor || self.is_resumed && is_return(now),
        }
    }
}

fn top(configuration: &Configuration) -> (&Stack<Frame>, Option<CompId>) {
    let top = configuration.continuation().next().expect("a continuation has a head");
    (&top.frames, if let Delimiter::Handler(_, term) = top.delimiter { Some(term) } else { None })
}

fn is_return(now: &Moment) -> bool {
    matches!(now.rule, Some(Rule::RetCont | Rule::RetHandler | Rule::Store))
}
