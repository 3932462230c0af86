//! A task that is compiled once and run many times, as a column of a `#compare` is.

use std::sync::{Mutex, OnceLock, PoisonError};

use crate::meter::Meter;
use crate::task::complete;
use crate::{Engine, Limits, Monitor, Options, Outcome, Stop, Task, fast, measure, reference};

/// A task with its options, whose runs share their code, also across threads.
///
/// The first run compiles, under its own limits and [`Monitor`], and runs that begin meanwhile wait
/// for it. The code is freed with this value.
///
/// ```
/// use lh_machine::{Compiled, Monitor, Options, Task};
/// use lh_syntax::{Checker, NoFiles, Source};
///
/// let source = Source { key: "example".into(), text: "#compare n = 1..3 { n * n }".into() };
/// let analysis = Checker::default().check(source, &mut NoFiles);
/// let (directive, _) = analysis.root().items().next().unwrap();
/// let program = analysis.elaborate(&[directive]).unwrap();
/// let column = Compiled::new(Task::new(&program, &program.entries()[0]), &Options::default());
/// let square = |size| column.run(size, &Monitor::default()).result.unwrap().text;
/// std::thread::scope(|scope| {
///     scope.spawn(|| assert_eq!(square(2), "4"));
///     assert_eq!(square(3), "9");
/// });
/// ```
pub struct Compiled<'a> {
    task: Task<'a>,
    options: Options,
    executable: OnceLock<Result<fast::Executable, Stop>>,
    /// Held by the run that compiles.
    compiling: Mutex<()>,
}

impl<'a> Compiled<'a> {
    /// Compiles nothing yet.
    pub fn new(task: Task<'a>, options: &Options) -> Compiled<'a> {
        Compiled { task, options: *options, executable: OnceLock::new(), compiling: Mutex::new(()) }
    }

    /// What [`run`](crate::run) gives for the task [at this size](Task::at_size).
    pub fn run(&self, size: u64, monitor: &Monitor) -> Outcome {
        self.run_within(size, self.options.limits, monitor)
    }

    /// The same, under other limits than those of its options.
    pub fn run_within(&self, size: u64, limits: Limits, monitor: &Monitor) -> Outcome {
        let (task, mut meter) = (self.task.at_size(size), Meter::new(limits, monitor));
        let machine = task.machine(&self.options);
        if self.options.measure {
            return measure::run(task, machine, meter);
        }
        if self.options.engine == Engine::Reference {
            return complete(&mut reference::Runner::new(task, machine, meter), task, machine);
        }
        match self.executable(&mut meter) {
            Ok(executable) => executable.run(task, &self.options, meter),
            Err(stop) => Outcome::unstarted(stop, machine),
        }
    }

    fn executable(&self, meter: &mut Meter) -> Result<&fast::Executable, Stop> {
        let _turn = self.compiling.lock().unwrap_or_else(PoisonError::into_inner);
        let compiled = match self.executable.get() {
            Some(compiled) => compiled,
            None => match fast::Executable::new(self.task, &self.options, meter) {
                Ok(executable) => self.executable.get_or_init(|| Ok(executable)),
                // The other cells would only fail the same way. Any other stop is due to the moment.
                Err(stop) if stop == Stop::MemoryLimit(self.options.limits.memory) => {
                    self.executable.get_or_init(|| Err(stop))
                }
                Err(stop) => return Err(stop),
            },
        };
        compiled.as_ref().map_err(|&stop| stop)
    }
}
