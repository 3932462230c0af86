//! One session, from `initialize` to `disconnect`: which request does what, and the events of a run.

use lh_tools::debug::{Command, Debugger, Event, Hit, Reason};
use lh_tools::files::World;
use serde_json::{Value, json};

use super::arguments::{self, parse};
use super::breakpoints::{self, Requested};
use super::inspection::{self, Handles};
use super::launching::Configuration;
use super::sources::Sources;
use super::wire::{Answer, Events, Request};

/// The machine is the only thread.
const THREAD: u64 = 1;

pub(super) const NO_RUN: &str = "no run is under way";

pub(super) struct Session {
    pub(super) events: Events,
    /// From `launch` until the run ends.
    debugger: Option<Debugger>,
    /// What was launched last.
    configuration: Option<Configuration>,
    sources: Sources,
    requested: Requested,
    handles: Handles,
    /// The operation that the filter `operations` has stopped at.
    operation: Option<String>,
    /// Between `launch` and the start of the run, whether to stop on entry.
    pending_start: Option<bool>,
    is_configured: bool,
}

impl Session {
    pub(super) fn new(world: World) -> Session {
        Session {
            events: Events::default(),
            debugger: None,
            configuration: None,
            sources: Sources::new(world, &arguments::Initialize::default()),
            requested: Requested::default(),
            handles: Handles::default(),
            operation: None,
            pending_start: None,
            is_configured: false,
        }
    }

    pub(super) fn has_run(&self) -> bool {
        self.debugger.is_some()
    }

    /// Gives the body as JSON text.
    pub(super) fn answer(&mut self, request: &Request, gives_up: &dyn Fn() -> bool) -> Answer<String> {
        let Request { command, arguments, .. } = request;
        let by_granularity =
            |transition, line| if arguments["granularity"] == "instruction" { transition } else { line };
        let Session { debugger, sources, requested, handles, .. } = self;
        let body = match command.as_str() {
            "initialize" => self.initialize(parse(arguments)?),
            "launch" if debugger.is_some() => return Err("a run is under way already".into()),
            "launch" => self.launch(Some(parse(arguments)?))?,
            "restart" => self.restart(arguments)?,
            "configurationDone" => self.configuration_done(),
            "terminate" => self.terminate(),
            "disconnect" | "cancel" => json!({}),

            "setBreakpoints" => requested.set_lines(parse(arguments)?, debugger.as_mut(), sources)?,
            "setFunctionBreakpoints" => requested.set_names(parse(arguments)?, debugger.as_mut(), sources),
            "setExceptionBreakpoints" => requested.set_filters(parse(arguments)?, debugger.as_mut()),
            "breakpointLocations" => breakpoints::locations(parse(arguments)?, debugger.as_ref(), sources)?,

            "continue" => self.resume(Command::Continue)?,
            "reverseContinue" => self.resume(Command::ReverseContinue)?,
            "stepIn" => self.resume(by_granularity(Command::Transition, Command::StepIn))?,
            "next" => self.resume(by_granularity(Command::Transition, Command::StepOver))?,
            "stepOut" => self.resume(by_granularity(Command::Transition, Command::StepOut))?,
            "stepBack" => self.resume(by_granularity(Command::TransitionBack, Command::StepBack))?,
            "pause" => self.pause()?,

            "threads" => self.threads(),
            "stackTrace" => {
                return Ok(inspection::stack_trace(stopped(debugger)?, parse(arguments)?, sources));
            }
            "scopes" => handles.scopes(stopped(debugger)?, parse(arguments)?)?,
            "variables" => handles.variables(parse(arguments)?)?,
            "evaluate" => handles.evaluate(stopped(debugger)?, parse(arguments)?, gives_up)?,
            "exceptionInfo" => inspection::exception_info(stopped(debugger)?, self.operation.as_deref())?,
            "source" => {
                let source = arguments.get("source").filter(|source| !source.is_null());
                inspection::source(parse(source.unwrap_or(arguments))?, debugger.as_ref(), sources)?
            }

            _ => return Err(format!("lh dap has no request `{command}`")),
        };
        Ok(body.to_string())
    }

    /// Runs the machine, if it is to run, until something happens or it has to give way. Tells whether something did.
    pub(super) fn work(&mut self, gives_way: &dyn Fn() -> bool) -> bool {
        let event = self.debugger.as_mut().and_then(|debugger| debugger.advance(gives_way));
        event.map(|event| self.announce(event)).is_some()
    }

    pub(super) fn end(&mut self, has_succeeded: bool, report: &str) {
        self.events.output(if has_succeeded { "stdout" } else { "stderr" }, report);
        self.events.push("exited", json!({"exitCode": u8::from(!has_succeeded)}));
        self.terminate();
    }

    fn initialize(&mut self, editor: arguments::Initialize) -> Value {
        self.sources = Sources::new(self.sources.world.clone(), &editor);
        self.handles.omits_types = editor.supports_variable_type == Some(false);
        self.events.push("initialized", json!({}));
        json!({
            "supportsConfigurationDoneRequest": true,
            "supportsRestartRequest": true,
            "supportsTerminateRequest": true,
            "supportsCancelRequest": true,
            "supportsFunctionBreakpoints": true,
            "supportsConditionalBreakpoints": true,
            "supportsBreakpointLocationsRequest": true,
            "exceptionBreakpointFilters": breakpoints::exception_filters(),
            "supportsExceptionInfoRequest": true,
            "supportsStepBack": true,
            "supportsSteppingGranularity": true,
            "supportsDelayedStackTraceLoading": true,
            "supportsEvaluateForHovers": true,
        })
    }

    /// Without arguments, it launches the same again. If it fails, an earlier run goes on.
    fn launch(&mut self, arguments: Option<arguments::Launch>) -> Answer {
        let configuration = match arguments {
            Some(arguments) => Configuration::new(arguments, &mut self.sources)?,
            None => self.configuration.clone().ok_or("nothing has been launched")?.refreshed(),
        };
        let mut debugger =
            configuration.launch.start(&mut |remark| self.events.output("console", &remark))?;
        self.forget_the_stop();
        self.requested.are_ignored = !configuration.debugs;
        self.requested.arm_all(&mut debugger, &self.sources, &mut self.events);
        self.pending_start = Some(configuration.stops_on_entry);
        (self.debugger, self.configuration) = (Some(debugger), Some(configuration));
        // Editors send `launch` and `configurationDone` in either order.
        if self.is_configured {
            self.start();
        }
        Ok(json!({}))
    }

    fn restart(&mut self, arguments: &Value) -> Answer {
        // The protocol puts the configuration under `arguments`, and some editors send it bare.
        let given = [&arguments["arguments"], arguments].into_iter().find(|it| it.get("program").is_some());
        self.launch(given.map(parse).transpose()?)?;
        self.events.push("continued", json!({"threadId": THREAD, "allThreadsContinued": true}));
        Ok(json!({}))
    }

    fn configuration_done(&mut self) -> Value {
        self.is_configured = true;
        self.start();
        json!({})
    }

    fn start(&mut self) {
        if let (Some(debugger), Some(stop_on_entry)) = (&mut self.debugger, self.pending_start.take()) {
            debugger.start(stop_on_entry);
        }
    }

    fn terminate(&mut self) -> Value {
        self.forget_the_stop();
        self.debugger = None;
        self.events.push("terminated", json!({}));
        json!({})
    }

    fn forget_the_stop(&mut self) {
        (self.handles.branches, self.operation, self.pending_start) = (Vec::new(), None, None);
    }

    fn resume(&mut self, command: Command) -> Answer {
        stopped(&self.debugger)?;
        self.forget_the_stop();
        self.debugger.iter_mut().for_each(|debugger| debugger.begin(command));
        Ok(json!({"allThreadsContinued": true}))
    }

    fn pause(&mut self) -> Answer {
        self.start();
        if let Some(event) = self.debugger.as_mut().ok_or(NO_RUN)?.pause() {
            self.announce(event);
        }
        Ok(json!({}))
    }

    /// Every editor shows a thread's name, so that tells the step.
    fn threads(&self) -> Value {
        let name =
            stopped(&self.debugger).map_or_else(|_| "machine".into(), |debugger| debugger.now().title());
        json!({"threads": [{"id": THREAD, "name": name}]})
    }

    fn announce(&mut self, event: Event) {
        match event {
            Event::Stopped(reason) => self.announce_stop(reason),
            Event::Remark(remark) => self.events.output("console", &remark),
            Event::InConstant(remark) => {
                self.events.output("console", &remark);
                if let Some(debugger) = &mut self.debugger {
                    self.requested.arm_all(debugger, &self.sources, &mut self.events);
                }
            }
            Event::Ended { has_succeeded, report } => self.end(has_succeeded, &report),
        }
    }

    fn announce_stop(&mut self, reason: Reason) {
        let Some(debugger) = &self.debugger else { return };
        let now = debugger.now();
        let mut body = json!({"threadId": THREAD, "allThreadsStopped": true, "description": now.title()});
        body["reason"] = Value::from(match reason {
            Reason::Entry => "entry",
            Reason::Step => "step",
            Reason::Pause => "pause",
            Reason::Hit(Hit::Breakpoints(ids, fault)) => {
                if let Some(cause) = fault {
                    self.events.output("stderr", &format!("The breakpoint's condition failed: {cause}"));
                }
                body["hitBreakpointIds"] = json!(ids);
                if self.requested.goes_by_name(ids[0]) { "function breakpoint" } else { "breakpoint" }
            }
            Reason::Hit(Hit::Operation(name)) => {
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

fn stopped(debugger: &Option<Debugger>) -> Result<&Debugger, String> {
    match debugger {
        None => Err(NO_RUN.into()),
        Some(debugger) if debugger.is_moving() => Err("the machine is running; pause it first".into()),
        Some(debugger) => Ok(debugger),
    }
}
