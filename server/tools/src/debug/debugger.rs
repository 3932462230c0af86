//! Moves along the timeline until there is a reason to stop.

use std::rc::Rc;

use lh_machine::reference::{Configuration, Halt, Value};
use lh_machine::{Stop, Task};
use lh_syntax::{ItemId, Location};

use super::breakpoints::{Breakpoint, Breakpoints, Filters, Hit};
use super::debuggee::Debuggee;
use super::expectation::Expectation;
use super::motion::{Command, Follower};
use super::setup::SetUp;
use super::timeline::{Moment, Timeline};
use crate::run::counted;

/// How much of a value the console shows.
pub(super) const CONSOLE_WIDTH: usize = 4000;

pub struct Debugger {
    pub debuggee: Rc<Debuggee>,
    /// The index of the program's entry that runs, and for a `#compare` its size.
    cell: (usize, u64),
    expectation: Option<Expectation>,
    breakpoints: Breakpoints,
    /// Each constant has the timeline in turn, and then the run itself.
    timeline: Timeline,
    setup: SetUp,
    setup_steps: u64,
    /// The constant in which the user has paused, or which has failed.
    entered: Option<ItemId>,
    stops_on_entry: bool,
    motion: Option<Motion>,
    /// Why the run cannot go on from here, once the user has been told.
    failure: Option<Stop>,
}

/// What a motion comes to.
pub enum Event {
    Stopped(Reason),
    /// Something to tell the user. The motion goes on.
    Remark(String),
    /// The same, and the breakpoints of the constant that it is in can now be set.
    InConstant(String),
    /// The run is over, and this is its report. It has succeeded if it has a value, and passes if it is an `#expect`.
    Ended {
        has_succeeded: bool,
        report: String,
    },
}

pub enum Reason {
    /// There is nothing before this.
    Entry,
    Step,
    Pause,
    Hit(Hit),
    /// There is no next step, and no value. [`Debugger::failure`] says why.
    Failure,
}

enum Motion {
    /// Evaluates the constants, and heeds no breakpoint.
    SetUp,
    Forward {
        command: Command,
        follower: Option<Follower>,
        from: u64,
        /// Whether the breakpoints at the present step are yet to be checked.
        must_check: bool,
    },
    /// Looks for the last stop in a stretch between checkpoints, and then in the stretch before.
    Search { command: Command, stretch: std::ops::Range<u64>, found: Option<(u64, Reason)> },
    /// Replays up to a step.
    Seek(u64, Reason),
}

impl Debugger {
    pub(super) fn new(debuggee: Debuggee, cell: (usize, u64), expectation: Option<Expectation>) -> Debugger {
        let entry = &debuggee.program.entries()[cell.0];
        let blank = Configuration::blank(entry.body);
        let mut debugger = Debugger {
            cell,
            expectation,
            breakpoints: Breakpoints::default(),
            setup: SetUp::new(entry, &blank),
            timeline: Timeline::new(blank, &debuggee.options),
            setup_steps: 0,
            entered: None,
            stops_on_entry: false,
            motion: None,
            failure: None,
            debuggee: Rc::new(debuggee),
        };
        debugger.load_next(None);
        debugger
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

    pub fn set_filters(&mut self, filters: Filters) {
        self.breakpoints.filters = filters;
    }

    /// Sets a breakpoint, and gives the first place where it can stop, or says why there is none.
    pub fn add_breakpoint(&mut self, breakpoint: &Breakpoint) -> Result<Location, String> {
        self.breakpoints.add(&self.debuggee, breakpoint, self.entered)
    }

    pub fn remove_breakpoints(&mut self, is_removed: impl Fn(u64) -> bool) {
        self.breakpoints.remove(is_removed);
    }

    /// Starts the run, with its constants.
    pub fn start(&mut self, stop_on_entry: bool) {
        (self.stops_on_entry, self.motion) = (stop_on_entry, Some(Motion::SetUp));
    }

    /// Starts a motion. [`Debugger::advance`] does the work.
    pub fn begin(&mut self, command: Command) {
        let (now, from) = (self.now(), self.now().step);
        let forward = |follower| Motion::Forward { command, follower, from, must_check: false };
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

    /// Ends the motion where it is. If that is in the set-up, it gives an [`Event::InConstant`].
    pub fn pause(&mut self) -> Option<Event> {
        let motion =
            std::mem::replace(self.motion.as_mut()?, Motion::Seek(self.timeline.now.step, Reason::Pause));
        self.breakpoints.unfinished = None;
        let name = self.enter_constant().filter(|_| matches!(motion, Motion::SetUp))?;
        Some(Event::InConstant(format!(
            "This is in the constant `{name}`, which is evaluated before the run."
        )))
    }

    /// Goes on with the motion until it comes to something, or has to give way.
    pub fn advance(&mut self, gives_way: &dyn Fn() -> bool) -> Option<Event> {
        let mut motion = self.motion.take()?;
        loop {
            match &mut motion {
                Motion::SetUp if self.setup.constant.is_none() => {
                    motion = self.first_motion();
                    if self.setup_steps > 0 {
                        self.motion = Some(motion);
                        let steps = counted(self.setup_steps, "step");
                        return Some(Event::Remark(format!("The constants took {steps} of set-up.")));
                    }
                    continue;
                }
                Motion::SetUp => match self.timeline.forward(&self.debuggee) {
                    Ok(()) => {}
                    Err(Halt::Value(value)) => self.load_next(Some(value)),
                    Err(Halt::Stop(stop)) => return self.debug_the_constant(stop),
                    Err(_) => unreachable!("no program can name the unknown point"),
                },
                Motion::Forward { must_check: must_check @ true, .. } => match self.hit(gives_way) {
                    Some(reason) => return Some(Event::Stopped(reason)),
                    None => *must_check = self.breakpoints.unfinished.is_some(),
                },
                Motion::Forward { command, follower, from, must_check } => {
                    let is_stepping = *command != Command::Continue;
                    match self.go_forward(*command, follower) {
                        Ok(true) => return Some(Event::Stopped(Reason::Step)),
                        Ok(false) => *must_check = true,
                        Err(halt) => match (halt, is_stepping && self.now().step > *from) {
                            (Halt::Value(value), false) if self.setup.constant.is_some() => {
                                self.stops_on_entry |= is_stepping;
                                self.load_next(Some(value));
                                motion = Motion::SetUp;
                            }
                            (halt, lingers) => return Some(self.at_the_end(halt, lingers)),
                        },
                    }
                }
                Motion::Search { command, stretch, found } => {
                    let step = self.now().step;
                    let reason = match command {
                        Command::StepBack => {
                            self.now().is_on_new_line(&self.debuggee).then_some(Reason::Step)
                        }
                        _ => self.hit(gives_way),
                    };
                    *found = reason.map(|reason| (step, reason)).or(found.take());
                    match self.breakpoints.unfinished {
                        Some(_) => {}
                        None if step + 1 < stretch.end => self.timeline.replay(&self.debuggee),
                        None => {
                            motion = match found.take() {
                                Some((step, reason)) => self.seek(step, reason),
                                None => self.search(*command, stretch.start),
                            }
                        }
                    }
                }
                Motion::Seek(step, _) if self.now().step < *step => self.timeline.replay(&self.debuggee),
                Motion::Seek(_, reason) => {
                    return Some(Event::Stopped(std::mem::replace(reason, Reason::Step)));
                }
            }
            if gives_way() {
                self.motion = Some(motion);
                return None;
            }
        }
    }

    fn task(&self) -> Task<'_> {
        let program = &self.debuggee.program;
        Task::new(program, &program.entries()[self.cell.0]).at_size(self.cell.1)
    }

    /// Gives the timeline to the next constant, or after the last one to the run. `value` is the present one's.
    fn load_next(&mut self, value: Option<Value>) {
        let (program, mut configuration) = (&self.debuggee.program, self.timeline.now.configuration.clone());
        if let Some(value) = value {
            self.setup.define(program, &mut configuration, value);
            self.setup_steps += self.timeline.now.step;
        }
        let body = self.setup.next(program, &mut configuration).unwrap_or(self.task().entry.body);
        configuration.load(self.task(), &self.debuggee.options, body);
        self.timeline.restart(configuration);
    }

    /// Unlike [`Command::Continue`], this heeds a breakpoint at step 0.
    fn first_motion(&self) -> Motion {
        match self.stops_on_entry {
            true => Motion::Seek(0, Reason::Entry),
            false => {
                Motion::Forward { command: Command::Continue, follower: None, from: 0, must_check: true }
            }
        }
    }

    /// Lets the constant that is being evaluated have breakpoints, and gives its name.
    fn enter_constant(&mut self) -> Option<String> {
        let constant = &self.debuggee.program[self.setup.constant?];
        self.entered = Some(constant.item);
        Some(constant.name.to_string())
    }

    fn debug_the_constant(&mut self, stop: Stop) -> Option<Event> {
        let (name, message) = (self.enter_constant()?, stop.message(&self.debuggee.program));
        self.rewind(0);
        self.motion = Some(self.first_motion());
        Some(Event::InConstant(format!(
            "The constant `{name}` fails ({message}), so this debugs it instead."
        )))
    }

    fn hit(&mut self, gives_way: &dyn Fn() -> bool) -> Option<Reason> {
        self.breakpoints.check(&self.debuggee, &self.timeline.now, gives_way).map(Reason::Hit)
    }

    /// Makes one step, and tells whether the command has arrived.
    fn go_forward(&mut self, command: Command, follower: &mut Option<Follower>) -> Result<bool, Halt> {
        if let Some(follower) = follower {
            follower.before_step(&self.debuggee, &self.now().configuration);
        }
        self.timeline.forward(&self.debuggee)?;
        self.failure = None;
        Ok(match (command, follower) {
            (_, Some(follower)) => follower.has_arrived(&self.debuggee, self.now()),
            (Command::StepIn, _) => self.now().is_on_new_line(&self.debuggee),
            _ => command == Command::Transition,
        })
    }

    /// A step that reaches the end `lingers` there, so that the user can still go back.
    fn at_the_end(&mut self, halt: Halt, lingers: bool) -> Event {
        let Debuggee { analysis, program, sources, .. } = &*self.debuggee;
        let result = match &halt {
            Halt::Stop(stop) if self.breakpoints.filters.failures && self.failure.is_none() => {
                self.failure = Some(*stop);
                return Event::Stopped(Reason::Failure);
            }
            _ if lingers => return Event::Stopped(Reason::Step),
            Halt::Value(value) => {
                let ty = &self.task().entry.ty;
                format!("{} : {ty}", value.text(program, Some(ty), CONSOLE_WIDTH))
            }
            Halt::Stop(stop) => {
                let culprit = stop.culprit().unwrap_or(self.now().configuration.place());
                format!(
                    "{}, at {}",
                    stop.message(program),
                    sources.range(analysis, program.location(culprit))
                )
            }
            _ => unreachable!("no program can name the unknown point"),
        };
        let report = format!("{result}\n{}", counted(self.now().step, "step"));
        match self.expectation.as_ref().map(|expectation| expectation.verdict(&halt)) {
            Some((has_succeeded, verdict)) => {
                Event::Ended { has_succeeded, report: format!("{report}\n{verdict}") }
            }
            None => Event::Ended { has_succeeded: matches!(halt, Halt::Value(_)), report },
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
