//! Operations and handlers, exceptions and `try`.

use lh_syntax::core::{self, CompId, ExceptionId, OpClause, OperationId, UnlessClause, ValueId, VarId};

use super::known::{Known, Shape};
use super::routines::{Role, Routine};
use super::{Compiler, Exit};
use crate::Rule;
use crate::fast::code::ticks::Tick;
use crate::fast::code::word::Kind;
use crate::fast::code::{Clause, Handler, Instruction, Transfer};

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
        let inputs = self.read_all(&captured);
        let (shapes, fields) = self.specialise(handler.success, 0, inputs);
        let success = self.routine(Routine {
            body: handler.success,
            variables: [&[handler.returned], &captured[..]].concat(),
            shapes: [&[Shape::Slot], &shapes[..]].concat(),
            role: Role::Success(self.out.at),
        });
        let clauses = handler.clauses.iter().map(|&clause| self.clause(clause, &captured, &shapes)).collect();
        self.out.code.handlers.push(Handler { success, clauses });
        self.object(Kind::Handler, self.out.code.handlers.len() as u32 - 1, fields)
    }

    pub(super) fn clause(&mut self, clause: OpClause, captured: &[VarId], shapes: &[Shape]) -> Clause {
        let target = self.routine(Routine {
            body: clause.body,
            variables: [&[clause.payload, clause.resumption], captured].concat(),
            shapes: [&[Shape::Slot, Shape::Slot], shapes].concat(),
            role: Role::Plain,
        });
        let resumes = self.usages.of(clause.body).reads.contains_key(&clause.resumption);
        Clause { operation: clause.operation, target, resumes }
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
