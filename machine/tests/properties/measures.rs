//! The measures are what a search of every configuration finds.

use std::collections::HashSet;

use lh_machine::reference::{Configuration, Control, Delimiter, Environment, Frame, Resumption};
use lh_machine::reference::{Stack, Stepper, Value};
use lh_machine::{Engine, Measures, Monitor, Options, Outcome, Rule, Stop};
use lh_syntax::Measure;

use crate::cases::{Case, for_each_case, limited_to, with_case};

fn measured(case: &Case, mut options: Options) -> Outcome {
    options.measure = true;
    case.run(Engine::Fast, options)
}

fn measures_of(text: &str) -> Measures {
    let mut measures = None;
    with_case(text, |case| measures = measured(case, Options::default()).measures);
    measures.unwrap()
}

#[test]
fn measuring_changes_nothing_else_and_is_the_same_on_both_machines() {
    for_each_case(150, |case| {
        let mut options = limited_to(2_000);
        let mut outcome = measured(case, options);
        let (measures, total) =
            (outcome.measures.take().unwrap(), outcome.measures_with_setup.take().unwrap());
        assert_eq!(outcome, case.run(Engine::Fast, options));
        assert_eq!(measures[Measure::Steps], outcome.counts.steps());
        assert_eq!(total[Measure::Steps], outcome.counts.steps() + outcome.setup_steps);
        if outcome.result.is_ok() {
            (options.always_handler_machine, options.limits.steps) = (true, None);
            let other = measured(case, options).measures.unwrap();
            for measure in [Measure::Depth, Measure::Reuses, Measure::Environment, Measure::Space] {
                assert_eq!(other[measure], measures[measure], "{measure}");
            }
        }
    });
}

#[test]
fn reuses_are_those_that_the_profiler_counts() {
    let mut all = 0;
    for_each_case(150, |case| {
        let outcome = measured(case, limited_to(2_000));
        if outcome.result.is_ok() {
            let profile = lh_machine::profile(case.task, &Options::default(), &Monitor::default());
            let again: u64 = profile.operations.values().map(|counts| counts.resumed_again).sum();
            assert_eq!(outcome.measures.unwrap()[Measure::Reuses], again);
            all += again;
        }
    });
    assert!(all > 0);
}

fn size(resumption: &Resumption) -> u64 {
    resumption.frames.iter().count() as u64
        + u64::from(matches!(resumption.delimiter, Delimiter::Handler(..)))
}

/// What a configuration reaches. Entries and handlers have no address, so it finds bounds on those.
#[derive(Default)]
struct Search {
    frames_and_values: HashSet<usize>,
    variables: HashSet<usize>,
    handles: HashSet<usize>,
    copies_of_entries_and_handlers: usize,
}

impl Search {
    fn bounds(configuration: &Configuration) -> (u64, u64) {
        let mut search = Search::default();
        match configuration.control() {
            Control::Return(value) => search.value(value),
            Control::Apply(function, argument) => [function, argument].iter().for_each(|v| search.value(v)),
            _ => {}
        }
        search.environment(configuration.environment());
        configuration.continuation().for_each(|resumption| search.resumption(resumption));
        configuration.store().flatten().for_each(|value| search.value(value));
        let known = search.frames_and_values.len();
        let least = known + search.variables.len() + search.handles.len();
        (least as u64, (known + search.copies_of_entries_and_handlers) as u64)
    }

    fn is_new<T>(&mut self, cell: &T) -> bool {
        self.frames_and_values.insert(std::ptr::from_ref(cell).addr())
    }

    fn value(&mut self, value: &Value) {
        match value {
            Value::Closure(closure)
                if closure.environment.iter().next().is_some() && self.is_new(&**closure) =>
            {
                self.environment(&closure.environment);
            }
            Value::Pair(pair) if self.is_new(&**pair) => {
                [&pair.0, &pair.1].iter().for_each(|v| self.value(v))
            }
            Value::Construct(_, fields) if !fields.is_empty() && self.is_new(&**fields) => {
                fields.iter().for_each(|field| self.value(field));
            }
            Value::Resumption(resumption) if self.is_new(&**resumption) => self.resumption(resumption),
            Value::Memoised(memoised) if self.is_new(&**memoised) => self.value(&memoised.0),
            _ => {}
        }
    }

    fn environment(&mut self, environment: &Environment) {
        for (variable, value) in environment.iter() {
            self.variables.insert(variable.index());
            self.copies_of_entries_and_handlers += 1;
            self.value(value);
        }
    }

    fn resumption(&mut self, resumption: &Resumption) {
        self.frames(&resumption.frames);
        if let Delimiter::Handler(environment, handle) = &resumption.delimiter {
            self.handles.insert(handle.index());
            self.copies_of_entries_and_handlers += 1;
            self.environment(environment);
        }
    }

    fn frames(&mut self, frames: &Stack<Frame>) {
        for frame in frames.iter() {
            if let (true, Frame::Let(environment, _) | Frame::Try(environment, _)) =
                (self.is_new(frame), frame)
            {
                self.environment(environment);
            }
        }
    }
}

#[test]
fn a_search_of_each_configuration_agrees() {
    let mut compared = 0;
    for_each_case(150, |case| {
        // The search cannot see what constants hold.
        let mut options = limited_to(300);
        options.always_handler_machine = true;
        if !case.task.entry.setup.is_empty() {
            return;
        }
        let mut stepper = Stepper::new(case.task, &options, &Monitor::default()).unwrap();
        let (mut copying, mut delimited, mut depth, mut environment, mut space) = (0, 0, 0, 0, (0, 0));
        let sizes = |c: &Configuration| c.continuation().map(size).collect::<Vec<_>>();
        loop {
            let (before, (least, most)) =
                (sizes(stepper.configuration()), Search::bounds(stepper.configuration()));
            depth = depth.max(before.iter().sum());
            environment = environment.max(stepper.configuration().environment().iter().count() as u64);
            space = (space.0.max(least), space.1.max(most));
            let copied = match stepper.step() {
                Ok(Rule::HandleOp) => before,
                Ok(Rule::Resume) => sizes(stepper.configuration()),
                Ok(_) => vec![0],
                Err(_) => break,
            };
            copying += 1 + copied.iter().sum::<u64>();
            delimited += 1 + copied[0];
        }
        let found = measured(case, options).measures.unwrap();
        let exact = [Measure::Copying, Measure::Delimited, Measure::Depth, Measure::Environment];
        assert_eq!(exact.map(|measure| found[measure]), [copying, delimited, depth, environment]);
        assert!((space.0..=space.1).contains(&found[Measure::Space]), "{found:?} against {space:?}");
        compared += 1;
    });
    assert!(compared > 20);
}

#[test]
fn space_counts_what_is_shared_once() {
    let space = |text: &str| measures_of(&format!("effect E : Unit -> Nat #run {text}"))[Measure::Space];
    assert_eq!(space("1"), 0);
    assert_eq!(space("[1, 2, 3]"), 3);
    // Three entries, the last with a pair, and one list of three.
    assert_eq!(space("let a = [1, 2, 3] in let b = a in let c = (a, b) in 0"), 3 + 1 + 3);
    // Three entries, and two closures that share the first.
    assert_eq!(space("let a = 1 in let f = fun () -> a in let g = fun () -> a in 0"), 3 + 2);
    // The handler is in the resumption and on the stack. The clause binds two variables.
    assert_eq!(space("handle do E () with { val x -> x | E p r -> r 1 }"), 1 + 1 + 2);
    // A closure that the store holds, and that reaches the store: one entry and itself.
    assert_eq!(space("letref f = fun () -> 0 in f := (fun () -> !f ())"), 2);
}

#[test]
fn a_peak_of_one_step_is_found_at_any_size() {
    let space = |length: u64| {
        let build = "def build (n, list) = if n = 0 then 0 else build (n - 1, n :: list)";
        measures_of(&format!("{build} #run build ({length}, []); 0"))[Measure::Space]
    };
    assert_eq!(space(20_001) - space(1), 20_000);
}

#[test]
fn a_forced_or_stored_resumption_is_known_again() {
    let reuses = |text: &str| measures_of(&format!("effect E : Unit -> Unit {text}"))[Measure::Reuses];
    assert_eq!(reuses("#run handle do E () with { E () r -> let m = memoise r in r (); m (); m () }"), 1);
    let constant = "def k = handle do E () with { val _ -> fun () -> () | E () r -> fun () -> r () () }";
    assert_eq!(reuses(&format!("{constant} #run k (); k (); k ()")), 2);
}

#[test]
fn the_set_up_is_apart() {
    let text = "def deep n = if n = 0 then 0 else 1 + deep (n - 1)  def c = deep 50  #run deep 3 + c";
    with_case(text, |case| {
        let outcome = measured(case, Options::default());
        let depths = [outcome.measures, outcome.measures_with_setup].map(|all| all.unwrap()[Measure::Depth]);
        assert_eq!(depths, [5, 51]);
    });
}

#[test]
fn a_measured_run_obeys_the_limits() {
    with_case("def grow n = 1 + grow n  #run grow 0", |case| {
        let stopped = measured(case, limited_to(100));
        assert_eq!(
            (stopped.result, stopped.measures.unwrap()[Measure::Depth]),
            (Err(Stop::StepLimit(100)), 50)
        );
        let mut options = Options::default();
        (options.measure, options.limits.memory) = (true, 1 << 20);
        assert_eq!(measured(case, options).result, Err(Stop::MemoryLimit(1 << 20)));
        let monitor = Monitor::default();
        monitor.cancel();
        assert_eq!(lh_machine::run(case.task, &options, &monitor).result, Err(Stop::Cancelled));
    });
}
