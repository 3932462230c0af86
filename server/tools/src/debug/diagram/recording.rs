//! A whole run, from which any step can be had again by a short replay.

use lh_machine::reference::{Budget, Configuration, Control, Delimiter, Halt, Resumption, Value};
use lh_machine::{Rule, Stop};
use lh_syntax::core::{Comp, OpClause, OperationId, Program};
use rustc_hash::FxHashMap;

/// The steps between checkpoints. Replaying them takes about a millisecond.
const INTERVAL: u64 = 1 << 12;

pub(super) struct Recording {
    pub(super) steps: u64,
    pub(super) names: Names,
    /// The moments at the multiples of [`INTERVAL`], and whether an operation follows before the next.
    checkpoints: Vec<(Moment, bool)>,
}

pub(super) enum Ending {
    Value(Value),
    Stop(Stop),
    Unfinished,
}

/// The run after some number of steps.
#[derive(Clone)]
pub(super) struct Moment {
    pub(super) configuration: Configuration,
    pub(super) step: u64,
    /// The rule of the last step.
    pub(super) rule: Option<Rule>,
    /// The resumption that the last step captured or resumed.
    pub(super) moved: Option<Name>,
    captures: u64,
}

/// Which capture of the run made a resumption, from 1, and for which operation.
#[derive(Clone, Copy)]
pub(super) struct Name {
    pub(super) number: u64,
    pub(super) operation: OperationId,
}

/// The names of resumptions, by address, so that none is kept alive for its name. Each capture writes its entry,
/// in a replay too, so an address that is used again never keeps an old name.
#[derive(Default)]
pub(super) struct Names(FxHashMap<usize, Name>);

impl Names {
    /// A resumption from the set-up has none.
    pub(super) fn of(&self, resumption: &Resumption) -> Option<Name> {
        self.0.get(&address(resumption)).copied()
    }
}

pub(super) fn address<T>(object: &T) -> usize {
    std::ptr::from_ref(object).addr()
}

impl Recording {
    pub(super) fn new(
        program: &Program,
        configuration: Configuration,
        mut budget: Budget,
        most_steps: u64,
    ) -> (Recording, Ending) {
        let mut now = Moment { configuration, step: 0, rule: None, moved: None, captures: 0 };
        let (mut names, mut checkpoints) = (Names::default(), Vec::new());
        let ending = loop {
            if now.step.is_multiple_of(INTERVAL) {
                checkpoints.push((now.clone(), false));
            }
            if now.step == most_steps || budget.check(&now.configuration, now.step).is_err() {
                break now
                    .configuration
                    .clone()
                    .step(program)
                    .map_or_else(Ending::of, |_| Ending::Unfinished);
            }
            match (now.advance(program, &mut names), checkpoints.last_mut()) {
                (Err(halt), _) => break Ending::of(halt),
                (Ok(()), Some((_, has_operation))) => *has_operation |= now.is_after_operation(),
                (Ok(()), None) => {}
            }
        };
        (Recording { steps: now.step, names, checkpoints }, ending)
    }

    /// The moment after a step of the run.
    pub(super) fn moment(&mut self, program: &Program, step: u64) -> Moment {
        let mut now = self.checkpoints[(step / INTERVAL) as usize].0.clone();
        while now.step < step && now.advance(program, &mut self.names).is_ok() {}
        now
    }

    pub(super) fn operation_after(&mut self, program: &Program, step: u64) -> Option<u64> {
        let mut stretches = (step.min(self.steps) / INTERVAL) as usize..self.checkpoints.len();
        stretches.find_map(|index| self.operations(program, index).into_iter().find(|&found| found > step))
    }

    pub(super) fn operation_before(&mut self, program: &Program, step: u64) -> Option<u64> {
        let mut stretches = (0..=(step.min(self.steps) / INTERVAL) as usize).rev();
        stretches.find_map(|index| self.operations(program, index).into_iter().rfind(|&found| found < step))
    }

    /// The steps that capture or resume, from a checkpoint to the next.
    fn operations(&mut self, program: &Program, checkpoint: usize) -> Vec<u64> {
        let (start, true) = &self.checkpoints[checkpoint] else { return Vec::new() };
        let (mut now, end, mut found) = (start.clone(), (start.step + INTERVAL).min(self.steps), Vec::new());
        while now.step < end && now.advance(program, &mut self.names).is_ok() {
            found.extend(now.is_after_operation().then_some(now.step));
        }
        found
    }
}

impl Ending {
    fn of(halt: Halt) -> Ending {
        match halt {
            Halt::Value(value) => Ending::Value(value),
            Halt::Stop(stop) => Ending::Stop(stop),
            _ => unreachable!("no program can name the unknown point"),
        }
    }
}

impl Moment {
    fn is_after_operation(&self) -> bool {
        matches!(self.rule, Some(Rule::HandleOp | Rule::Resume))
    }

    fn advance(&mut self, program: &Program, names: &mut Names) -> Result<(), Halt> {
        let (clause, resumed) = (self.clause_ahead(program), self.resumption_ahead(program, names));
        self.rule = Some(self.configuration.step(program)?);
        (self.step, self.moved) = (self.step + 1, resumed);
        if let Some(OpClause { operation, resumption, .. }) = clause
            && let Some(Value::Resumption(captured)) = self.configuration.environment().get(resumption)
        {
            self.captures += 1;
            let name = Name { number: self.captures, operation };
            names.0.insert(address::<Resumption>(captured), name);
            self.moved = Some(name);
        }
        Ok(())
    }

    /// The clause that the next step enters, if it handles an operation.
    fn clause_ahead(&self, program: &Program) -> Option<OpClause> {
        let Control::Term(term) = self.configuration.control() else { return None };
        let Comp::Do { operation, .. } = program[*term] else { return None };
        let Delimiter::Handler(_, handle) = &self.configuration.continuation().next()?.delimiter else {
            return None;
        };
        let Comp::Handle { handler, .. } = &program[*handle] else { return None };
        let written = handler.clauses.iter().find(|clause| clause.operation == operation);
        Some(*written.unwrap_or(&program[operation].forward))
    }

    /// The resumption that the next step applies, if it does.
    fn resumption_ahead(&self, program: &Program, names: &Names) -> Option<Name> {
        let function = match self.configuration.control() {
            Control::Apply(function, _) => function.clone(),
            Control::Term(term) => match program[*term] {
                Comp::Apply(function, _) => self.configuration.interpret(program, function),
                _ => return None,
            },
            _ => return None,
        };
        if let Value::Resumption(resumption) = &function { names.of(resumption) } else { None }
    }
}
