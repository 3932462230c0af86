//! The transition relation: Figures 4 and 5, with state, `memoise` and exceptions.

use std::mem::take;

use lh_syntax::Primitive;
use lh_syntax::core::{Comp, CompId, Constant, ExceptionId, OperationId, Program};

use super::{Configuration, Control, Delimiter, Environment, Frame, Resumption, Shared, Value};
use crate::arithmetic::{self, Answer};
use crate::{Rule, Stop};

/// Why a configuration has no transition.
#[non_exhaustive]
pub enum Halt {
    /// It is final, with this value.
    Value(Value),
    /// It is stuck, or its run was stopped.
    Stop(Stop),
    /// It applies [`Value::Point`] to this number.
    Query(Value),
}

type Transition = Result<Rule, Halt>;

impl Configuration {
    /// Makes one transition. If there is none, nothing changes.
    pub fn step(&mut self, program: &Program) -> Result<Rule, Halt> {
        match self.control.clone() {
            Control::Term(term) => self.step_term(program, term),
            Control::Return(value) => self.return_value(program, value),
            Control::Apply(function, argument) => self.apply(program, function, argument),
        }
    }

    fn step_term(&mut self, program: &Program, term: CompId) -> Transition {
        let value = |term| self.interpret(program, term);
        match program[term] {
            Comp::Return(result) => self.return_value(program, value(result)),
            Comp::Apply(function, argument) => {
                let (function, argument) = (value(function), value(argument));
                if let Value::Closure(closure) = &function {
                    self.library_call.note(program, term, closure.function.body);
                }
                self.apply(program, function, argument)
            }
            Comp::Do { operation, argument, forwarded } => {
                self.perform(program, operation, value(argument), forwarded)
            }
            Comp::Raise { exception, argument } => self.raise(program, exception, value(argument)),
            Comp::Split { pair, first, second, body } => {
                let Value::Pair(pair) = value(pair) else { ill_typed() };
                let environment =
                    take(&mut self.environment).with(first, pair.0.clone()).with(second, pair.1.clone());
                self.go_on(Rule::Split, program, body, environment)
            }
            Comp::Case { scrutinee, ref arms, default, .. } => {
                let Value::Construct(constructor, fields) = value(scrutinee) else { ill_typed() };
                let arm = arms.iter().find(|arm| arm.constructor == constructor);
                let body = arm.map(|arm| arm.body).or(default).expect("a `case` is exhaustive");
                let bindings = arm.into_iter().flat_map(|arm| &arm.fields).zip(fields.iter());
                let environment =
                    bindings.fold(take(&mut self.environment), |so_far, (&x, v)| so_far.with(x, v.clone()));
                self.go_on(Rule::Case, program, body, environment)
            }
            Comp::Let { bound, .. } => {
                self.top.frames.push(Frame::Let(self.environment.clone(), term), self.environment.bytes());
                self.go_on(Rule::Let, program, bound, self.environment.clone())
            }
            Comp::Try { bound, .. } => {
                self.top.frames.push(Frame::Try(self.environment.clone(), term), self.environment.bytes());
                self.go_on(Rule::Try, program, bound, self.environment.clone())
            }
            Comp::Handle { body, .. } => {
                self.push(Resumption::empty(Delimiter::Handler(self.environment.clone(), term)));
                self.go_on(Rule::Handle, program, body, self.environment.clone())
            }
            Comp::LetRef { variable, initial, body } => {
                self.store.push_back(Some(value(initial)));
                let environment =
                    take(&mut self.environment).with(variable, Value::Reference(self.store.len() - 1));
                self.go_on(Rule::Alloc, program, body, environment)
            }
            Comp::Deref(reference) => {
                let Value::Reference(place) = value(reference) else { ill_typed() };
                self.give(Rule::Deref, self.store[place].clone().expect("a reference is never empty"))
            }
            Comp::Assign(reference, contents) => {
                let (Value::Reference(place), contents) = (value(reference), value(contents)) else {
                    ill_typed()
                };
                self.store.set(place, Some(contents));
                self.give(Rule::Assign, Value::Unit)
            }
            Comp::Hole => Err(Halt::Stop(Stop::Hole(term))),
            Comp::Absurd { .. } => ill_typed(),
            Comp::Bind { .. } | Comp::Match { .. } => unreachable!("`enter` passes over these"),
        }
    }

    /// `V W`
    fn apply(&mut self, program: &Program, function: Value, argument: Value) -> Transition {
        match &function {
            Value::Closure(closure) => {
                let (mut environment, term) = (closure.environment.clone(), closure.function);
                if let Some(itself) = term.itself {
                    environment = environment.with(itself, function.clone());
                }
                let rule = if term.recursive { Rule::Rec } else { Rule::App };
                self.go_on(rule, program, term.body, environment.with(term.parameter, argument))
            }
            Value::Const(Constant::Primitive(primitive)) => {
                let Value::Pair(operands) = argument else { ill_typed() };
                let result = self.compute(*primitive, &operands.0, &operands.1).map_err(Halt::Stop)?;
                self.give(Rule::Const, result)
            }
            Value::Resumption(resumption) => {
                self.push(Resumption::clone(resumption));
                self.give(Rule::Resume, argument)
            }
            Value::Const(Constant::Memoise) => {
                self.store.push_back(None);
                self.give(Rule::Const, Value::Memoised(Shared::cell((argument, self.store.len() - 1), 0)))
            }
            Value::Memoised(memoised) => match self.store[memoised.1].clone() {
                Some(result) => self.give(Rule::Recall, result),
                None => {
                    self.top.frames.push(Frame::Store(memoised.1, self.place), 0);
                    self.control = Control::Apply(memoised.0.clone(), Value::Unit);
                    Ok(Rule::Force)
                }
            },
            Value::Point => Err(Halt::Query(argument)),
            _ => ill_typed(),
        }
    }

    /// `return V`
    fn return_value(&mut self, program: &Program, value: Value) -> Transition {
        match (self.top.frames.pop(), &self.top.delimiter) {
            (Some(Frame::Let(environment, term) | Frame::Try(environment, term)), _) => {
                let (Comp::Let { variable, body, .. } | Comp::Try { variable, body, .. }) = program[term]
                else {
                    ill_typed()
                };
                self.go_on(Rule::RetCont, program, body, environment.with(variable, value))
            }
            (Some(Frame::Store(place, _)), _) => {
                self.store.set(place, Some(value.clone()));
                self.give(Rule::Store, value)
            }
            (None, Delimiter::Handler(environment, term)) => {
                let Comp::Handle { handler, .. } = &program[*term] else { ill_typed() };
                let environment = environment.clone().with(handler.returned, value);
                self.pop();
                self.go_on(Rule::RetHandler, program, handler.success, environment)
            }
            (None, Delimiter::Identity) => {
                self.pop();
                self.give(Rule::RetHandler, value)
            }
            (None, Delimiter::End) => Err(Halt::Value(value)),
        }
    }

    /// `do ℓ V`
    fn perform(
        &mut self,
        program: &Program,
        operation: OperationId,
        payload: Value,
        forwarded: bool,
    ) -> Transition {
        let origin = if forwarded { self.last_do } else { self.place };
        let Delimiter::Handler(environment, term) = self.top.delimiter.clone() else {
            return Err(Halt::Stop(Stop::Unhandled(operation, origin)));
        };
        let Comp::Handle { handler, .. } = &program[term] else { ill_typed() };
        let written = handler.clauses.iter().find(|clause| clause.operation == operation);
        let clause = written.unwrap_or(&program[operation].forward);
        let resumption = Value::Resumption(Shared::cell(self.pop(), environment.bytes()));
        let environment = environment.with(clause.payload, payload).with(clause.resumption, resumption);
        self.last_do = origin;
        self.go_on(Rule::HandleOp, program, clause.body, environment)
    }

    /// `raise E V`
    fn raise(&mut self, program: &Program, exception: ExceptionId, payload: Value) -> Transition {
        let mut frames = self.top.frames.clone();
        while let Some(frame) = frames.pop() {
            let Frame::Try(environment, term) = frame else { continue };
            let Comp::Try { clauses, .. } = &program[term] else { ill_typed() };
            self.top.frames = frames;
            return match clauses.iter().find(|clause| clause.exception == exception) {
                Some(clause) => {
                    self.go_on(Rule::Catch, program, clause.body, environment.with(clause.payload, payload))
                }
                None => Ok(Rule::Unwind),
            };
        }
        let Delimiter::Handler(..) = self.top.delimiter else {
            return Err(Halt::Stop(Stop::Uncaught(exception, self.library_call.blame(program, self.place))));
        };
        self.pop();
        Ok(Rule::Unwind)
    }

    fn compute(&self, primitive: Primitive, left: &Value, right: &Value) -> Result<Value, Stop> {
        if let (Value::Nat(left), Value::Nat(right)) = (left, right)
            && let Some(Answer::Nat(result)) = arithmetic::apply_small(primitive, *left, *right)
        {
            return Ok(Value::Nat(result));
        }
        Ok(match arithmetic::apply(primitive, &left.to_nat(), &right.to_nat(), self.place)? {
            Answer::Nat(result) => Value::from_nat(result),
            Answer::Bool(truth) => Value::from_bool(truth),
        })
    }

    fn go_on(&mut self, rule: Rule, program: &Program, body: CompId, environment: Environment) -> Transition {
        self.enter(program, body, environment);
        Ok(rule)
    }

    fn give(&mut self, rule: Rule, result: Value) -> Transition {
        self.control = Control::Return(result);
        Ok(rule)
    }
}

fn ill_typed() -> ! {
    unreachable!("a well-typed program does not go wrong")
}
