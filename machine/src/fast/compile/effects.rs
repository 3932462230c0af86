//! Operations and handlers, exceptions and `try`.

use lh_syntax::core::{self, CompId, ExceptionId, OpClause, OperationId, UnlessClause, ValueId, VarId};

use super::captures::Captured;
use super::known::{Known, Shape};
use super::resuming::resuming;
use super::routines::{Role, Routine};
use super::{Compiler, Exit};
use crate::Rule;
use crate::fast::code::ticks::Tick;
use crate::fast::code::word::{Header, Kind};
use crate::fast::code::{Clause, Handler, Instruction, Resuming, Transfer};

impl Compiler<'_> {
    pub(super) fn perform(
        &mut self,
        operation: OperationId,
        payload: ValueId,
        forwarded: bool,
        exit: Option<Exit>,
    ) -> Option<Known> {
        let payload = self.value(payload);
        let [payload] = self.operands([payload]);
        // An unhandled operation takes no step, so the tick is not part of the path before it.
        let tick = self.out.tick_after(self.out.path, Rule::HandleOp);
        if let Some(Exit::Return) = exit {
            self.out.exit(Instruction::Do { to: 1, operation, payload, tick, forwarded });
            self.out.exit(Instruction::Return { from: 1, tick: Tick::START });
            return None;
        }
        self.call_at_base(exit, |to| Instruction::Do { to, operation, payload, tick, forwarded })
    }

    pub(super) fn handle(
        &mut self,
        body: CompId,
        handler: &core::Handler,
        exit: Option<Exit>,
    ) -> Option<Known> {
        let handler = self.handler(handler);
        let (target, arguments) = self.nested_routine(body);
        let operands = self.operand_list([handler].into_iter().chain(arguments).collect());
        self.out.tick(Rule::Handle);
        let (handler, arguments, tick) = (operands[0], self.out.list(&operands[1..]), self.out.path);
        self.call_at_base(exit, |base| Instruction::Handle {
            handler,
            call: Transfer { target, base, tick, arguments },
        })
    }

    fn handler(&mut self, handler: &core::Handler) -> Known {
        let captured = self.usages.captured_by_handler(handler);
        let inputs = self.capture(&captured);
        let (shapes, fields) = self.specialise(handler.success, 0, inputs);
        let (version, next) = ((handler.success, shapes.clone()), self.out.code.handlers.len() as u32);
        let index = *self.routines.handlers.entry(version).or_insert(next);
        if index == next {
            let mut clauses: Box<[Clause]> =
                handler.clauses.iter().map(|&clause| self.clause(clause, &captured, &shapes)).collect();
            clauses.sort_unstable_by_key(|clause| clause.operation);
            let success = self.routine(Routine {
                body: handler.success,
                parameters: vec![handler.returned],
                captured,
                shapes: [&[Shape::Slot], &shapes[..]].concat(),
                role: Role::Success(self.out.at),
            });
            let header = Header::new(Kind::Handler, fields.len(), index);
            self.out.code.handlers.push(Handler { header, success, clauses });
        }
        self.object(Kind::Handler, index, fields)
    }

    pub(super) fn clause(&mut self, clause: OpClause, captured: &Captured, shapes: &[Shape]) -> Clause {
        let resuming = resuming(self.program, clause, &self.usages.of(clause.body));
        let target = self.routine(Routine {
            body: clause.body,
            parameters: vec![clause.payload, clause.resumption],
            captured: captured.clone(),
            shapes: [&[Shape::Slot, Shape::Slot], shapes].concat(),
            role: if resuming == Resuming::Last { Role::InPlace(clause.resumption) } else { Role::Plain },
        });
        Clause { operation: clause.operation, target, resuming }
    }

    /// Ends a clause that runs in place.
    pub(super) fn resume_last(&mut self, argument: Known) {
        let [argument] = self.operands([argument]);
        self.out.tick(Rule::Resume);
        self.out.exit(Instruction::Continue { argument, tick: self.out.path });
    }

    pub(super) fn raise(&mut self, exception: ExceptionId, payload: ValueId) {
        let payload = self.value(payload);
        let [payload] = self.operands([payload]);
        let [unwind, catch] = [Rule::Unwind, Rule::Catch].map(|rule| self.out.tick_after(Tick::START, rule));
        self.out.exit(Instruction::Raise { exception, payload, unwind, catch });
    }

    /// `try variable <- bound in body unless { clauses }`
    pub(super) fn attempt(
        &mut self,
        bound: CompId,
        (variable, body): (VarId, CompId),
        clauses: &[UnlessClause],
        exit: Option<Exit>,
    ) -> Option<Known> {
        self.joining(exit, |compiler, exit| {
            compiler.out.tick(Rule::Try);
            let (routine, arguments) = compiler.nested_routine(bound);
            let arguments = compiler.operand_list(arguments);
            // The result and each payload arrive in the same slot.
            let result = Known::Slot(compiler.out.call(routine, &arguments));
            let targets: Box<[_]> =
                clauses.iter().map(|clause| (clause.exception, compiler.out.label())).collect();
            compiler.out.emit(Instruction::Unless { clauses: compiler.out.code.unless_clauses.len() as u32 });
            compiler.out.code.unless_clauses.push(targets.clone());
            let fork = compiler.out.fork();
            compiler.out.tick(Rule::RetCont);
            compiler.bind(variable, result.clone());
            compiler.computation(body, Some(exit));
            for (clause, (_, label)) in clauses.iter().zip(targets) {
                compiler.out.resume(fork, label);
                compiler.bind(clause.payload, result.clone());
                compiler.computation(clause.body, Some(exit));
            }
        })
    }
}
