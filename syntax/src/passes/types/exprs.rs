//! The typing rules of expressions: the paper's Figures 1 and 3, with the annotations inferred.
//!
//! The expected type flows inwards with the reason for it, so that a mismatch is found at the
//! smallest expression that is wrong, and can say why.

use super::infer::Infer;
use super::reason::Reason;
use crate::model::{Head, Ty};
use crate::text::{Operator, Primitive, deeper};
use crate::tree::{Expr, Node, NodeId};

impl Infer<'_> {
    pub(super) fn infer(&mut self, id: NodeId) -> Ty {
        let ty = self.table.fresh();
        self.check(id, ty, Reason::None);
        ty
    }

    pub(super) fn check(&mut self, id: NodeId, expected: Ty, reason: Reason) {
        self.record(id, expected);
        if let Node::Expr(expr) = self.item.node(id)
            && let Some(found) = deeper(|| self.expr(id, expr, expected, reason))
        {
            self.expect(id, expected, found, reason);
        }
    }

    /// The type of the expression, or nothing if its parts have been checked against `expected`.
    fn expr(&mut self, id: NodeId, expr: &Expr, expected: Ty, reason: Reason) -> Option<Ty> {
        match expr {
            Expr::Var(_) => return Some(self.type_of_name(id)),
            Expr::Numeral(_) => return Some(Ty::NAT),
            Expr::Bool(_) => return Some(Ty::BOOL),
            Expr::Unit => return Some(Ty::UNIT),
            Expr::Primitive(primitive) => {
                let pair = self.table.apply(Head::Product, &[Ty::NAT, Ty::NAT]);
                return Some(self.table.function(pair, result_of(*primitive)));
            }
            Expr::Hole | Expr::Bottom => {}
            Expr::Parens(inner) | Expr::Return(inner) => self.check(*inner, expected, reason),
            Expr::Annotated { inner, annotation } => {
                let written = self.annotation(*annotation);
                self.check(*inner, written, Reason::Annotation(*annotation));
                return Some(written);
            }
            Expr::Tuple(parts) => {
                let (types, whole) = self.tuple(expected, parts.len());
                parts.iter().zip(types).for_each(|(&part, ty)| self.check(part, ty, reason.for_part()));
                return Some(whole);
            }
            Expr::List(elements) => {
                let ([element], list) = self.shaped(expected, Head::List);
                self.alike(elements, element, reason.for_part(), Reason::Element);
                return Some(list);
            }
            Expr::Construct { constructor, arguments } => {
                let (fields, made) = self.constructor(*constructor, arguments.len(), expected);
                for ((&argument, takes), index) in arguments.iter().zip(fields).zip(0..) {
                    self.check(argument, takes, Reason::Argument { function: *constructor, index, takes });
                }
                return Some(made);
            }
            Expr::Inject(side, inner) => {
                let (sides, sum) = self.shaped::<2>(expected, Head::Sum);
                self.check(*inner, sides[*side as usize], reason.for_part());
                return Some(sum);
            }
            Expr::Apply { function, arguments } => return Some(self.application(*function, arguments)),
            Expr::Binary { operator, left, right } => {
                return Some(self.binary(*operator, *left, *right, expected));
            }
            Expr::Deref(reference) => return Some(self.contents(*reference)),
            Expr::Do { operation, argument } => {
                let [payload, result] = self.operation(*operation);
                self.check(*argument, payload, Reason::Payload(*operation, payload));
                return Some(result);
            }
            Expr::Raise { exception, argument } => {
                let payload = self.type_of_name(*exception);
                self.check(*argument, payload, Reason::Payload(*exception, payload));
            }
            Expr::Sequence { first, second } => {
                self.infer(*first);
                self.check(*second, expected, reason);
            }
            Expr::Let { recursive, pattern, parameters, annotation, bound, body } => {
                let own = self.table.fresh();
                let (ty, result) = self.signature(parameters, *annotation, own, Reason::None);
                let written = annotation.map_or(Reason::None, Reason::Annotation);
                if *recursive {
                    self.pattern(*pattern, ty, Reason::Scrutinee(*bound));
                    self.check(
                        *bound,
                        result,
                        annotation.map_or(Reason::Recursion(*pattern, result), Reason::Annotation),
                    );
                } else {
                    self.check(*bound, result, written);
                    self.pattern(*pattern, ty, Reason::Scrutinee(*bound));
                }
                self.check(*body, expected, reason);
            }
            Expr::LetRef { binder, initial, body } => {
                let contents = self.infer(*initial);
                let reference = self.table.apply(Head::Ref, &[contents]);
                self.pattern(*binder, reference, Reason::None);
                self.check(*body, expected, reason);
            }
            Expr::Fun { itself, parameters, body } => {
                let (ty, result) = self.signature(parameters, None, expected, reason.for_part());
                itself.iter().for_each(|&binder| self.pattern(binder, ty, Reason::None));
                self.check(
                    *body,
                    result,
                    reason.for_part().or(itself.map(|name| Reason::Recursion(name, result))),
                );
                return Some(ty);
            }
            Expr::If { condition, then, otherwise } => {
                self.check(*condition, Ty::BOOL, Reason::Condition);
                self.alike(&[*then, *otherwise], expected, reason, Reason::Branch);
            }
            Expr::Case { scrutinee, arms } => self.case(*scrutinee, arms, expected, reason),
            Expr::Handle { body, clauses } => self.handle(*body, clauses, expected, reason),
            Expr::Try { pattern, bound, body, clauses } => {
                self.attempt(*pattern, *bound, *body, clauses, expected, reason)
            }
        }
        None
    }

    /// Checks expressions that must all have one type. If nothing outside fixes it, the first does.
    fn alike(&mut self, nodes: &[NodeId], expected: Ty, mut reason: Reason, like: fn(NodeId) -> Reason) {
        for &node in nodes {
            let was_open = matches!(reason, Reason::None) || self.table.view(expected).is_none();
            self.check(node, expected, reason);
            if was_open {
                reason = like(node);
            }
        }
    }

    /// Types a function's parameters, from `expected` as far as it goes. Gives its type and that of its body.
    pub(super) fn signature(
        &mut self,
        parameters: &[NodeId],
        annotation: Option<NodeId>,
        expected: Ty,
        reason: Reason,
    ) -> (Ty, Ty) {
        let (mut types, mut result) = (Vec::with_capacity(parameters.len()), expected);
        for &parameter in parameters {
            let ([argument, rest], _) = self.shaped(result, Head::Function);
            self.pattern(parameter, argument, reason);
            types.push(argument);
            result = rest;
        }
        if let Some(annotation) = annotation {
            result = self.annotation(annotation);
        }
        (types.into_iter().rfold(result, |result, parameter| self.table.function(parameter, result)), result)
    }

    fn application(&mut self, function: NodeId, arguments: &[NodeId]) -> Ty {
        let whole = self.infer(function);
        let mut ty = whole;
        for (&argument, index) in arguments.iter().zip(0..) {
            let ([parameter, result], shape) = self.shaped(ty, Head::Function);
            if self.table.unify(shape, ty).is_err() && self.found.error.is_none() {
                self.found.error = Some(self.not_a_function(function, whole, index, argument));
            }
            self.check(argument, parameter, Reason::Argument { function, index, takes: parameter });
            ty = result;
        }
        ty
    }

    fn binary(&mut self, operator: Operator, left: NodeId, right: NodeId, expected: Ty) -> Ty {
        let reason = Reason::Operand(operator);
        let (operand, result) = match operator {
            Operator::Primitive(primitive) => (Ty::NAT, result_of(primitive)),
            Operator::And | Operator::Or => (Ty::BOOL, Ty::BOOL),
            Operator::Append => {
                let ([_], list) = self.shaped(expected, Head::List);
                (list, list)
            }
            Operator::Cons => {
                let ([element], list) = self.shaped(expected, Head::List);
                self.check(left, element, reason);
                self.check(right, list, reason);
                return list;
            }
            Operator::Assign => {
                let contents = self.contents(left);
                self.check(right, contents, Reason::Assigned(left));
                return Ty::UNIT;
            }
        };
        self.check(left, operand, reason);
        self.check(right, operand, reason);
        result
    }

    fn contents(&mut self, reference: NodeId) -> Ty {
        let contents = self.table.fresh();
        let ty = self.table.apply(Head::Ref, &[contents]);
        self.check(reference, ty, Reason::Reference);
        contents
    }

    fn case(&mut self, scrutinee: NodeId, arms: &[NodeId], expected: Ty, reason: Reason) {
        let inspected = self.infer(scrutinee);
        let mut bodies = Vec::with_capacity(arms.len());
        for &arm in arms {
            if let Node::Arm { pattern, body } = *self.item.node(arm) {
                self.pattern(pattern, inspected, Reason::Scrutinee(scrutinee));
                bodies.push(body);
            }
        }
        self.alike(&bodies, expected, reason, Reason::Branch);
    }

    fn handle(&mut self, handled: NodeId, clauses: &[NodeId], expected: Ty, reason: Reason) {
        let success = clauses.iter().find_map(|&clause| match *self.item.node(clause) {
            Node::ValClause { pattern, body } => Some((pattern, body)),
            _ => None,
        });
        let source = match success {
            Some((pattern, body)) => {
                let returned = self.infer(handled);
                self.pattern(pattern, returned, Reason::Scrutinee(handled));
                body
            }
            None => handled,
        };
        self.check(source, expected, reason);
        for &clause in clauses {
            let Node::OpClause { operation, payload, resumption, body } = *self.item.node(clause) else {
                continue;
            };
            let [takes, gives] = self.operation(operation);
            self.pattern(payload, takes, Reason::Payload(operation, takes));
            let resumption_type = self.table.function(gives, expected);
            self.pattern(resumption, resumption_type, Reason::None);
            self.check(body, expected, Reason::Clause { clause, source });
        }
    }

    fn attempt(
        &mut self,
        pattern: NodeId,
        bound: NodeId,
        body: NodeId,
        clauses: &[NodeId],
        expected: Ty,
        reason: Reason,
    ) {
        let returned = self.infer(bound);
        self.pattern(pattern, returned, Reason::Scrutinee(bound));
        let mut bodies = vec![body];
        for &clause in clauses {
            if let Node::UnlessClause { exception, payload, body } = *self.item.node(clause) {
                let carried = self.type_of_name(exception);
                self.pattern(payload, carried, Reason::Payload(exception, carried));
                bodies.push(body);
            }
        }
        self.alike(&bodies, expected, reason, Reason::Unless);
    }
}

fn result_of(primitive: Primitive) -> Ty {
    if primitive.is_comparison() { Ty::BOOL } else { Ty::NAT }
}
