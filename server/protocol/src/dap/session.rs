//! One session, from `initialize` to `disconnect`: which request does what, and the events of a run.

use std::sync::Arc;

use lh_machine::Monitor;
use lh_tools::files::World;
use serde_json::{Value, json};

use super::Answer;
use super::arguments::{self, Source, parse};
use super::breakpoints::{Requested, exception_filters};
use super::inspection::Handles;
use super::sources::Sources;
use super::wire::Events;
use lh_tools::debug::{Command, Debugger, Event, Launch, Reason};

/// The machine is the only thread.
const THREAD: u64 = 1;

pub(super) struct Session {
    /// From `launch` until the run ends.
    pub(super) debugger: Option<Debugger>,
    pub(super) events: Events,
    pub(super) sources: Sources,
    pub(super) requested: Requested,
    pub(super) handles: Handles,
    pub(super) ignores_breakpoints: bool,
    /// The operation that the filter `operations` has stopped at.
    pub(super) operation: Option<String>,
    /// Between `launch` and the start of the run, whether to stop on entry.
    pending_start: Option<bool>,
    is_configured: bool,
    monitor: Monitor,
}

impl Session {
    pub(super) fn new(world: World, monitor: Monitor) -> Session {
        Session {
            debugger: None,
            events: Events::default(),
            sources: Sources::new(world, &arguments::Initialize::default()),
            requested: Requested::default(),
            handles: Handles::default(),
            ignores_breakpoints: false,
            operation: None,
            pending_start: None,
            is_configured: false,
            monitor,
        }
    }

    pub(super) fn answer(&mut self, command: &str, arguments: &Value) -> Answer {
        let by_granularity =
            |transition, line| if arguments["granularity"] == "instruction" { transition } else { line };
        match command {
            "initialize" => self.initialize(parse(arguments)?),
            "launch" => self.launch(parse(arguments)?),
            "configurationDone" => self.configuration_done(),
            "terminate" => self.terminate(),
            "disconnect" => Ok(json!({})),

            "setBreakpoints" => self.set_breakpoints(parse(arguments)?),
            "setFunctionBreakpoints" => self.set_function_breakpoints(parse(arguments)?),
            "setExceptionBreakpoints" => self.set_exception_breakpoints(parse(arguments)?),
            "breakpointLocations" => self.breakpoint_locations(parse(arguments)?),

            "continue" => self.resume(Command::Continue),
            "reverseContinue" => self.resume(Command::ReverseContinue),
            "stepIn" => self.resume(by_granularity(Command::Transition, Command::StepIn)),
            "next" => self.resume(by_granularity(Command::Transition, Command::StepOver)),
            "stepOut" => self.resume(by_granularity(Command::Transition, Command::StepOut)),
            "stepBack" => self.resume(by_granularity(Command::TransitionBack, Command::StepBack)),
            "pause" => self.pause(),

            "threads" => self.threads(),
            "stackTrace" => self.stack_trace(parse(arguments)?),
            "scopes" => self.scopes(parse(arguments)?),
            "variables" => self.variables(parse(arguments)?),
            "evaluate" => self.evaluate(parse(arguments)?),
            "exceptionInfo" => self.exception_info(),
            "source" => self.source(parse(arguments.get("source").unwrap_or(arguments))?),

            _ => Err(format!("lh dap has no request `{command}`")),
        }
    }

    /// Runs the machine, if it is to run, until it stops or a request is waiting.
    pub(super) fn work(&mut self, has_mail: impl Fn() -> bool) {
        match self.debugger.as_mut().and_then(|debugger| debugger.advance(has_mail)) {
            Some(Event::Stopped(reason)) => self.announce_stop(reason),
            Some(Event::Ended { has_value, report }) => self.end(has_value, &report),
            None => {}
        }
    }

    pub(super) fn end(&mut self, has_value: bool, report: &str) {
        (self.debugger, self.handles) = (None, Handles::default());
        self.events.output(if has_value { "stdout" } else { "stderr" }, report);
        self.events.push("exited", json!({"exitCode": u8::from(!has_value)}));
        self.events.push("terminated", json!({}));
    }

    pub(super) fn stopped(&self) -> Result<&Debugger, String> {
        match &self.debugger {
            None => Err("no run is under way".into()),
            Some(debugger) if debugger.is_moving() => Err("the machine is running; pause it first".into()),
            Some(debugger) => Ok(debugger),
        }
    }

    pub(super) fn key_of(&mut self, source: &Source) -> Result<Arc<str>, String> {
        self.sources.key_of_source(source, self.debugger.as_ref().map(|debugger| &*debugger.debuggee))
    }

    fn initialize(&mut self, editor: arguments::Initialize) -> Answer {
        self.sources = Sources::new(self.sources.world.clone(), &editor);
        self.events.push("initialized", json!({}));
        Ok(json!({
            "supportsConfigurationDoneRequest": true,
            "supportsTerminateRequest": true,
            "supportsFunctionBreakpoints": true,
            "supportsConditionalBreakpoints": true,
            "supportsBreakpointLocationsRequest": true,
            "exceptionBreakpointFilters": exception_filters(),
            "supportsExceptionInfoRequest": true,
            "supportsStepBack": true,
            "supportsSteppingGranularity": true,
            "supportsDelayedStackTraceLoading": true,
            "supportsEvaluateForHovers": true,
        }))
    }

    fn launch(&mut self, arguments: arguments::Launch) -> Answer {
        if self.debugger.is_some() {
            return Err("a run is under way already".into());
        }
        let launch = Launch {
            world: self.sources.world.clone(),
            key: self.sources.key(&arguments.program),
            options: arguments.options()?,
            text: arguments.source,
            line: arguments.line,
            cell: (arguments.column, arguments.size),
        };
        self.debugger =
            Some(launch.start(&self.monitor, &mut |remark| self.events.output("console", &remark))?);
        self.ignores_breakpoints = arguments.no_debug == Some(true);
        self.pending_start = Some(arguments.stop_on_entry == Some(true) && !self.ignores_breakpoints);
        self.arm_all();
        self.start_when_ready()
    }

    fn configuration_done(&mut self) -> Answer {
        self.is_configured = true;
        self.start_when_ready()
    }

    /// Editors send `launch` and `configurationDone` in either order.
    fn start_when_ready(&mut self) -> Answer {
        if let Some(debugger) = self.debugger.as_mut().filter(|_| self.is_configured)
            && let Some(stop_on_entry) = self.pending_start.take()
        {
            debugger.start(stop_on_entry);
        }
        Ok(json!({}))
    }

    fn terminate(&mut self) -> Answer {
        (self.debugger, self.handles) = (None, Handles::default());
        self.events.push("terminated", json!({}));
        Ok(json!({}))
    }

    fn resume(&mut self, command: Command) -> Answer {
        self.stopped()?;
        (self.handles, self.operation, self.pending_start) = (Handles::default(), None, None);
        self.debugger.iter_mut().for_each(|debugger| debugger.begin(command));
        Ok(json!({"allThreadsContinued": true}))
    }

    fn pause(&mut self) -> Answer {
        self.debugger.as_mut().ok_or("no run is under way")?.pause();
        Ok(json!({}))
    }

    /// Every editor shows a thread's name, so that tells the step.
    fn threads(&self) -> Answer {
        let name = self.stopped().map_or_else(|_| "machine".into(), |debugger| debugger.now().title());
        Ok(json!({"threads": [{"id": THREAD, "name": name}]}))
    }

    fn announce_stop(&mut self, reason: Reason) {
        let Some(debugger) = &self.debugger else { return };
        let now = debugger.now();
        let mut body = json!({"threadId": THREAD, "allThreadsStopped": true, "description": now.title()});
        body["reason"] = Value::from(match reason {
            Reason::Entry => "entry",
            Reason::Step => "step",
            Reason::Pause => "pause",
            Reason::Breakpoint(id, fault) => {
                if let Some(cause) = fault {
                    self.events.output("stderr", &format!("The breakpoint's condition failed: {cause}"));
                }
                body["hitBreakpointIds"] = json!([id]);
                if self.requested.goes_by_name(id) { "function breakpoint" } else { "breakpoint" }
            }
            Reason::Operation(name) => {
                body["text"] = self.operation.insert(name).as_str().into();
                "exception"
            }
            Reason::Failure => {
                body["text"] = debugger.failure().map(|(_, message)| message).into();
                "exception"
            }
        });
        self.events.push("lh/step", json!({"step": now.step, "rule": now.rule.map(|rule| rule.name())}));
        self.events.push("stopped", body);
    }
}
