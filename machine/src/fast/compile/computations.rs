//! Computation terms to code, with a tick for each transition that the machine would make.

use lh_syntax::core::{Comp, CompId, Value, VarId};

use super::known::{Form, Known};
use super::spills::Run;
use super::{Compiler, Exit, deeper};
use crate::Rule;
use crate::fast::code::Instruction;
use crate::fast::code::word::Kind;

impl Compiler<'_> {
    /// Gives the computation's value if there is no exit to take it to.
    pub(super) fn computation(&mut self, mut id: CompId, exit: Option<Exit>) -> Option<Known> {
        deeper(|| {
            let mut run = Run::default();
            while let Some(body) = self.prefix(id, &mut run.variables) {
                self.spill_if_long(&mut run);
                id = body;
            }
            self.last(id, exit)
        })
    }

    /// If a computation only binds variables for its body, compiles that much and gives the body.
    fn prefix(&mut self, id: CompId, bound_here: &mut Vec<VarId>) -> Option<CompId> {
        self.out.at = id;
        match self.program[id] {
            Comp::Let { variable, bound, body } => {
                self.out.tick(Rule::Let);
                let value = self.computation(bound, None).expect("it falls through");
                self.out.at = id;
                self.out.tick(Rule::RetCont);
                self.bind(variable, value);
                bound_here.push(variable);
                Some(body)
            }
            Comp::Split { pair, first, second, body } => {
                let pair = self.value(pair);
                self.out.tick(Rule::Split);
                let [left, right] = self.split(pair);
                self.bind(first, left);
                self.bind(second, right);
                bound_here.extend([first, second]);
                Some(body)
            }
            Comp::LetRef { variable, initial, body } => {
                let initial = self.value(initial);
                let reference = self.object(Kind::Reference, 0, vec![initial]);
                self.out.tick(Rule::Alloc);
                self.bind(variable, reference);
                bound_here.push(variable);
                Some(body)
            }
            Comp::Bind { ref bindings, body } if !self.scope.shared.contains_key(&body) => {
                for &(variable, value) in bindings {
                    let value = self.value(value);
                    self.bind(variable, value);
                    bound_here.push(variable);
                }
                Some(body)
            }
            _ => None,
        }
    }

    fn last(&mut self, id: CompId, exit: Option<Exit>) -> Option<Known> {
        let result = match &self.program[id] {
            Comp::Return(value) => self.value(*value),
            Comp::Deref(reference) => {
                let reference = self.value(*reference);
                self.out.tick(Rule::Deref);
                self.field(reference, 0)
            }
            Comp::Assign(reference, contents) => {
                let operands = [self.value(*reference), self.value(*contents)];
                let [cell, from] = self.operands(operands);
                self.out.tick(Rule::Assign);
                self.out.emit(Instruction::Assign { cell, from });
                Known::open(Form::Unit, [])
            }
            Comp::Apply(function, argument) if matches!(self.program[*function], Value::Var(r) if Some(r) == self.resumed_last) =>
            {
                let argument = self.value(*argument);
                self.resume_last(argument);
                return None;
            }
            Comp::Apply(function, argument) => {
                let (function, argument) = (self.value(*function), self.value(*argument));
                return self.apply(function, argument, exit);
            }
            Comp::Case { scrutinee, arms, default, on_bool } => {
                let subject = self.value(*scrutinee);
                return self.case(subject, arms, *default, *on_bool, exit);
            }
            Comp::Match { shared, tree } => return self.match_with_shared_arms(shared, *tree, exit),
            Comp::Bind { bindings, body } => {
                self.go_to_shared_arm(bindings, *body);
                return None;
            }
            Comp::Do { operation, argument, forwarded } => {
                return self.perform(*operation, *argument, *forwarded, exit);
            }
            Comp::Handle { body, handler } => return self.handle(*body, handler, exit),
            Comp::Try { variable, bound, body, clauses } => {
                return self.attempt(*bound, (*variable, *body), clauses, exit);
            }
            Comp::Raise { exception, argument } => {
                self.raise(*exception, *argument);
                return self.unreached(exit);
            }
            Comp::Hole | Comp::Absurd { .. } => {
                self.out.exit(Instruction::Hole);
                return self.unreached(exit);
            }
            Comp::Let { .. } | Comp::Split { .. } | Comp::LetRef { .. } => unreachable!("it is a prefix"),
        };
        self.deliver(result, exit)
    }

    /// The value of a computation that never returns, for the code after it.
    fn unreached(&mut self, exit: Option<Exit>) -> Option<Known> {
        exit.is_none().then(|| Known::Slot(self.out.take_top()))
    }

    pub(super) fn deliver(&mut self, value: Known, exit: Option<Exit>) -> Option<Known> {
        let Some(exit) = exit else { return Some(value) };
        match (self.close(value), exit) {
            (Known::Word(word), Exit::Return) => {
                self.out.exit(Instruction::ReturnWord { word, tick: self.out.path });
            }
            (Known::Word(word), Exit::Join(join)) => {
                self.out.exit(Instruction::JumpWord(self.out.transfer(join.label, join.height, word)));
            }
            (value, Exit::Return) => {
                let [from] = self.operands([value]);
                self.out.exit(Instruction::Return { from, tick: self.out.path });
            }
            (value, Exit::Join(join)) => {
                let arguments = self.operands([value]);
                self.out.jump(join.label, join.height, &arguments);
            }
        }
        None
    }

    /// Compiles code that has several paths, and so needs an exit for them.
    pub(super) fn joining(
        &mut self,
        exit: Option<Exit>,
        paths: impl FnOnce(&mut Self, Exit),
    ) -> Option<Known> {
        if let Some(exit) = exit {
            paths(self, exit);
            return None;
        }
        let pin = self.out.pin();
        let join = self.out.join_above(&pin);
        paths(self, Exit::Join(join));
        self.out.land(join);
        Some(Known::Slot(self.out.take_next()))
    }
}
