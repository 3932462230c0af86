//! Moves along the timeline until there is a reason to stop.

use std::rc::Rc;

use lh_machine::Stop;
use lh_machine::reference::Halt;
use lh_syntax::Type;

use super::breakpoints::Breakpoints;
use super::console::Console;
use super::motion::Follower;
use super::timeline::{Moment, Timeline};
use super::{Command, Debuggee};
use crate::run::counted;

/// How much of a value the console shows.
pub(super) const CONSOLE_WIDTH: usize = 4000;

pub struct Debugger {
    pub debuggee: Rc<Debuggee>,
    pub(super) breakpoints: Breakpoints,
    pub(super) console: Console,
    timeline: Timeline,
    /// The type of the run's result.
    ty: Type,
    motion: Option<Motion>,
    /// Why the run cannot go on from here, once the user has been told.
    failure: Option<Stop>,
}

/// How a motion ends.
pub enum Event {
    Stopped(Reason),
    /// The run is over, with a value or without, and this is its report.
    Ended {
        has_value: bool,
        report: String,
    },
}

pub enum Reason {
    /// There is nothing before this.
    Entry,
    Step,
    Pause,
    /// The breakpoint with this id; and what went wrong in its condition, if anything did.
    Breakpoint(u64, Option<String>),
    /// The next step performs the operation with this name.
    Operation(String),
    /// There is no next step, and no value. [`Debugger::failure`] says why.
    Failure,
}

enum Motion {
    Forward {
        command: Command,
        follower: Option<Follower>,
        from: u64,
    },
    /// Looks for the last stop in a stretch between checkpoints, and then in the stretch before.
    Search {
        command: Command,
        stretch: std::ops::Range<u64>,
        found: Option<(u64, Reason)>,
    },
    /// Replays up to a step.
    Seek(u64, Reason),
}

impl Debugger {
    pub(super) fn new(debuggee: Debuggee, timeline: Timeline, console: Console, ty: Type) -> Debugger {
        let (debuggee, breakpoints) = (Rc::new(debuggee), Breakpoints::default());
        Debugger { debuggee, breakpoints, console, timeline, ty, motion: None, failure: None }
    }

    pub fn now(&self) -> &Moment {
        &self.timeline.now
    }

    pub fn is_moving(&self) -> bool {
        self.motion.is_some()
    }

    /// The kind of failure that it has stopped at, and its message.
    pub fn failure(&self) -> Option<(&'static str, String)> {
        self.failure.map(|stop| (stop.status().name(), stop.message(&self.debuggee.program)))
    }

    /// Sets off from step 0. Unlike [`Command::Continue`], this heeds a breakpoint right there.
    pub fn start(&mut self, stop_on_entry: bool) {
        match if stop_on_entry { Some(Reason::Entry) } else { self.breakpoint_here() } {
            Some(reason) => self.motion = Some(Motion::Seek(0, reason)),
            None => self.begin(Command::Continue),
        }
    }

    /// Sets off. It is [`Debugger::advance`] that does the work.
    pub fn begin(&mut self, command: Command) {
        let (now, from) = (self.now(), self.now().step);
        let forward = |follower| Motion::Forward { command, follower, from };
        self.motion = Some(match command {
            Command::Continue | Command::Transition | Command::StepIn => forward(None),
            Command::StepOver => forward(Some(Follower::over(now))),
            Command::StepOut => forward(Some(Follower::out(&self.debuggee, now))),
            Command::TransitionBack if from > 0 => self.seek(from - 1, Reason::Step),
            Command::TransitionBack | Command::StepBack | Command::ReverseContinue => {
                self.search(command, from)
            }
        });
    }

    pub fn pause(&mut self) {
        if let Some(motion) = &mut self.motion {
            *motion = Motion::Seek(self.timeline.now.step, Reason::Pause);
        }
    }

    /// Goes on with the motion until it ends, or until the caller has something else to do.
    pub fn advance(&mut self, is_wanted_elsewhere: impl Fn() -> bool) -> Option<Event> {
        let mut motion = self.motion.take()?;
        loop {
            match &mut motion {
                Motion::Forward { command, follower, from } => {
                    if let Some(event) = self.go_forward(*command, follower, *from) {
                        return Some(event);
                    }
                }
                Motion::Search { command, stretch, found } => {
                    let step = self.now().step;
                    *found =
                        self.stop_on_the_way_back(*command).map(|reason| (step, reason)).or(found.take());
                    if step + 1 < stretch.end {
                        self.timeline.replay(&self.debuggee);
                    } else {
                        motion = match found.take() {
                            Some((step, reason)) => self.seek(step, reason),
                            None => self.search(*command, stretch.start),
                        };
                    }
                }
                Motion::Seek(step, _) if self.now().step < *step => self.timeline.replay(&self.debuggee),
                Motion::Seek(_, reason) => {
                    return Some(Event::Stopped(std::mem::replace(reason, Reason::Step)));
                }
            }
            if is_wanted_elsewhere() {
                self.motion = Some(motion);
                return None;
            }
        }
    }

    fn go_forward(&mut self, command: Command, follower: &mut Option<Follower>, from: u64) -> Option<Event> {
        if let Some(follower) = follower {
            follower.before_step(&self.debuggee, &self.now().configuration);
        }
        if let Err(halt) = self.timeline.forward(&self.debuggee) {
            return Some(self.at_the_end(halt, command != Command::Continue && self.now().step > from));
        }
        self.failure = None;
        let has_arrived = match (command, follower) {
            (_, Some(follower)) => follower.has_arrived(&self.debuggee, self.now()),
            (Command::StepIn, _) => self.now().is_on_new_line(&self.debuggee),
            _ => command == Command::Transition,
        };
        if has_arrived { Some(Reason::Step) } else { self.breakpoint_here() }.map(Event::Stopped)
    }

    /// A step that reaches the end `lingers` there, so that the user can still go back.
    fn at_the_end(&mut self, halt: Halt, lingers: bool) -> Event {
        let Debuggee { analysis, program, .. } = &*self.debuggee;
        let result = match &halt {
            Halt::Stop(stop) if self.breakpoints.filters.failures && self.failure.is_none() => {
                self.failure = Some(*stop);
                return Event::Stopped(Reason::Failure);
            }
            _ if lingers => return Event::Stopped(Reason::Step),
            Halt::Value(value) => {
                format!("{} : {}", value.text(program, Some(&self.ty), CONSOLE_WIDTH), self.ty)
            }
            Halt::Stop(stop) => {
                let culprit = stop.culprit().unwrap_or(self.now().configuration.place());
                format!(
                    "{}, at {}",
                    stop.message(program),
                    self.debuggee.sources.range(analysis, program.location(culprit))
                )
            }
            _ => unreachable!("no program can name the unknown point"),
        };
        let report = format!("{result}\n{}", counted(self.now().step, "step"));
        Event::Ended { has_value: matches!(halt, Halt::Value(_)), report }
    }

    fn stop_on_the_way_back(&self, command: Command) -> Option<Reason> {
        match command {
            Command::StepBack => self.now().is_on_new_line(&self.debuggee).then_some(Reason::Step),
            _ => self.breakpoint_here(),
        }
    }

    fn search(&mut self, command: Command, before: u64) -> Motion {
        let Some(last) = before.checked_sub(1) else { return self.seek(0, Reason::Entry) };
        self.rewind(last);
        Motion::Search { command, stretch: self.now().step..before, found: None }
    }

    fn seek(&mut self, step: u64, reason: Reason) -> Motion {
        self.rewind(step);
        Motion::Seek(step, reason)
    }

    fn rewind(&mut self, step: u64) {
        self.failure = None;
        self.timeline.rewind(step);
    }
}
