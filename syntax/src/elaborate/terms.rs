//! Expressions to values and computations.
//!
//! Where a value is due, a computation gets a name in the [`Chain`] of the nearest place where a
//! computation is due. That keeps the `let`s flat, as in the paper, which fixes their cost.

use super::Elaborator;
use crate::core::*;
use crate::model::Symbol;
use crate::passes::coverage::is_free;
use crate::passes::matching::Constructor as Matched;
use crate::text::{Operator, deeper};
use crate::tree::{Expr, ItemKind, Node, NodeId};

/// The `let`s that name intermediate results, in the order of evaluation.
pub(super) type Chain = Vec<(VarId, CompId)>;

impl Elaborator<'_> {
    pub(super) fn definition(&mut self) -> Body {
        let ItemKind::Def { parameters, body, .. } = self.item.kind() else {
            unreachable!("only a `def` is defined")
        };
        if self.item.is_constant() {
            return Body::Constant(self.computation(*body));
        }
        let value = match &parameters[..] {
            [] => self.operand(*body, &mut Chain::new()),
            _ => self.function(None, parameters, *body),
        };
        match &mut self.program.values[value.index()] {
            Value::Fun(function) => {
                function.recursive |= self.world.facts(self.id).recursive;
                Body::Function(value)
            }
            _ => Body::Value(value),
        }
    }

    /// An expression where a computation is due.
    pub(super) fn computation(&mut self, id: NodeId) -> CompId {
        let mut chain = Chain::new();
        let last = self.last_of_chain(id, &mut chain);
        chain.into_iter().rfold(last, |body, (variable, bound)| {
            self.comp_at(self.program.location(bound), Comp::Let { variable, bound, body })
        })
    }

    fn named(&mut self, comp: CompId, chain: &mut Chain) -> ValueId {
        let variable = self.single_use_temporary();
        chain.push((variable, comp));
        self.value(Value::Var(variable))
    }

    /// An expression where a value is due.
    pub(super) fn operand(&mut self, id: NodeId, chain: &mut Chain) -> ValueId {
        deeper(|| match self.as_value(self.item.bare(id), chain) {
            Some(value) => value,
            None => {
                let comp = self.last_of_chain(id, chain);
                self.named(comp, chain)
            }
        })
    }

    /// An operand that a match may inspect any number of times.
    pub(super) fn scrutinee(&mut self, id: NodeId, chain: &mut Chain) -> ValueId {
        let value = self.operand(id, chain);
        if let Some((last, _)) = chain.last() {
            self.program.variables[last.index()].is_used_once = false;
        }
        value
    }

    fn operands(&mut self, nodes: &[NodeId], chain: &mut Chain) -> Box<[ValueId]> {
        nodes.iter().map(|&node| self.operand(node, chain)).collect()
    }

    /// The expression, if it has the form of a value once its parts are named.
    fn as_value(&mut self, id: NodeId, chain: &mut Chain) -> Option<ValueId> {
        let Node::Expr(expr) = self.item.node(id) else { return None };
        let value = match expr {
            Expr::Var(_) => match self.world.meaning(self.id, id)? {
                Symbol::Local(item, binder) => Value::Var(self.program.variable_of(item, binder)?),
                Symbol::Memoise => Value::Const(Constant::Memoise),
                _ => Value::Def(DefId(self.index_of(id))),
            },
            Expr::Numeral(digits) => Value::Nat(super::numerals::parse(digits)),
            Expr::Bool(value) => Value::Bool(*value),
            Expr::Unit => Value::Unit,
            Expr::Primitive(primitive) => Value::Const(Constant::Primitive(*primitive)),
            Expr::Tuple(parts) => {
                let parts = self.operands(parts, chain);
                return parts
                    .into_iter()
                    .rev()
                    .reduce(|second, first| self.value(Value::Pair(first, second)));
            }
            Expr::List(elements) => Value::List(self.operands(elements, chain), None),
            Expr::Binary { operator: Operator::Cons, .. } => {
                let (mut elements, mut rest) = (Vec::new(), id);
                while let Node::Expr(Expr::Binary { operator: Operator::Cons, left, right }) =
                    *self.item.node(rest)
                {
                    elements.push(self.operand(left, chain));
                    rest = self.item.bare(right);
                }
                Value::List(elements.into(), Some(self.operand(rest, chain)))
            }
            Expr::Construct { constructor, arguments } => {
                Value::Construct(ConstructorId(self.index_of(*constructor)), self.operands(arguments, chain))
            }
            Expr::Inject(side, inner) => {
                Value::Construct(self.constructor(Matched::of_side(*side)), self.operands(&[*inner], chain))
            }
            Expr::Fun { itself, parameters, body } => {
                let itself = itself.map(|binder| self.binder(binder));
                return Some(self.function(itself, parameters, *body));
            }
            _ => return None,
        };
        Some(self.value(value))
    }

    fn function(&mut self, itself: Option<VarId>, parameters: &[NodeId], body: NodeId) -> ValueId {
        let (parameter, body) = self.abstraction(parameters[0], |elaborator| match &parameters[1..] {
            [] => elaborator.computation(body),
            rest => {
                let inner = deeper(|| elaborator.function(None, rest, body));
                elaborator.comp(rest[0], Comp::Return(inner))
            }
        });
        self.value(Value::Fun(Function { itself, recursive: itself.is_some(), parameter, body }))
    }

    /// The expression's own computation. Its operands go into `chain`.
    fn last_of_chain(&mut self, id: NodeId, chain: &mut Chain) -> CompId {
        let id = self.item.bare(id);
        deeper(|| match (self.as_value(id, chain), self.item.node(id)) {
            (Some(value), _) => self.comp(id, Comp::Return(value)),
            (None, Node::Expr(Expr::Case { scrutinee, arms })) => self.case(id, *scrutinee, arms, chain),
            (None, Node::Expr(Expr::Let { pattern, bound, body, .. })) if !is_free(self.item, *pattern) => {
                let scrutinee = self.scrutinee(*bound, chain);
                self.matching(*pattern, scrutinee, &[*pattern], |elaborator, _| elaborator.computation(*body))
            }
            (None, Node::Expr(expr)) => {
                let comp = self.primitive_form(id, expr, chain);
                self.comp(id, comp)
            }
            (None, _) => self.comp(id, Comp::Hole),
        })
    }

    /// A computation that needs no match.
    fn primitive_form(&mut self, id: NodeId, expr: &Expr, chain: &mut Chain) -> Comp {
        match expr {
            Expr::Apply { function, arguments } => {
                let head = self.operand(*function, chain);
                self.application(*function, head, arguments, chain)
            }
            Expr::Binary { operator, left, right } => self.binary(id, *operator, *left, *right, chain),
            Expr::Bottom => self.bottom(id),
            Expr::Deref(reference) => Comp::Deref(self.operand(*reference, chain)),
            Expr::Do { operation, argument } => Comp::Do {
                operation: OperationId(self.index_of(*operation)),
                argument: self.operand(*argument, chain),
                forwarded: false,
            },
            Expr::Raise { exception, argument } => Comp::Raise {
                exception: ExceptionId(self.index_of(*exception)),
                argument: self.operand(*argument, chain),
            },
            Expr::Return(value) => Comp::Return(self.operand(*value, chain)),
            Expr::Sequence { first, second } => Comp::Let {
                variable: self.ignored(),
                bound: self.computation(*first),
                body: self.computation(*second),
            },
            Expr::Let { recursive, pattern, parameters, bound, body, .. } => {
                let variable = self.binder(*pattern);
                let bound = if parameters.is_empty() {
                    self.computation(*bound)
                } else {
                    let function = self.function(recursive.then_some(variable), parameters, *bound);
                    self.comp(*pattern, Comp::Return(function))
                };
                Comp::Let { variable, bound, body: self.computation(*body) }
            }
            Expr::LetRef { binder, initial, body } => Comp::LetRef {
                initial: self.operand(*initial, chain),
                variable: self.binder(*binder),
                body: self.computation(*body),
            },
            Expr::If { condition, then, otherwise } => {
                let condition = self.operand(*condition, chain);
                let branches = [self.computation(*then), self.computation(*otherwise)];
                self.conditional(condition, branches)
            }
            Expr::Handle { body, clauses } => {
                Comp::Handle { body: self.computation(*body), handler: self.handler(id, clauses) }
            }
            Expr::Try { pattern, bound, body, clauses } => {
                let bound = self.computation(*bound);
                let (variable, body) = self.abstraction(*pattern, |elaborator| elaborator.computation(*body));
                Comp::Try {
                    variable,
                    bound,
                    body,
                    clauses: clauses.iter().filter_map(|&clause| self.unless_clause(clause)).collect(),
                }
            }
            _ => Comp::Hole,
        }
    }

    fn application(
        &mut self,
        start: NodeId,
        mut function: ValueId,
        arguments: &[NodeId],
        chain: &mut Chain,
    ) -> Comp {
        let (&last, earlier) = arguments.split_last().expect("an application has an argument");
        for &argument in earlier {
            let mut location = self.world.location(self.id, start);
            location.span = location.span.to(self.item.span_of(argument));
            let argument = self.operand(argument, chain);
            let partial = self.comp_at(location, Comp::Apply(function, argument));
            function = self.named(partial, chain);
        }
        Comp::Apply(function, self.operand(last, chain))
    }

    fn binary(
        &mut self,
        id: NodeId,
        operator: Operator,
        left: NodeId,
        right: NodeId,
        chain: &mut Chain,
    ) -> Comp {
        match operator {
            Operator::Primitive(primitive) => {
                let pair = Value::Pair(self.operand(left, chain), self.operand(right, chain));
                Comp::Apply(self.value(Value::Const(Constant::Primitive(primitive))), self.value(pair))
            }
            Operator::Assign => Comp::Assign(self.operand(left, chain), self.operand(right, chain)),
            Operator::Append => {
                let append = self.value(Value::Def(DefId(self.index_of(id))));
                self.application(left, append, &[left, right], chain)
            }
            Operator::And | Operator::Or => {
                let condition = self.operand(left, chain);
                let decided = self.value(Value::Bool(operator == Operator::Or));
                let (decided, rest) = (self.comp(left, Comp::Return(decided)), self.computation(right));
                self.conditional(
                    condition,
                    if operator == Operator::Or { [decided, rest] } else { [rest, decided] },
                )
            }
            Operator::Cons => unreachable!("`::` makes a value"),
        }
    }

    pub(super) fn conditional(&mut self, scrutinee: ValueId, [then, otherwise]: [CompId; 2]) -> Comp {
        let fields: Box<[_]> = [self.ignored()].into();
        let arms = [(ConstructorId::INL, then), (ConstructorId::INR, otherwise)];
        let arms = arms.map(|(constructor, body)| Arm { constructor, fields: fields.clone(), body });
        Comp::Case { scrutinee, arms: arms.into(), default: None, on_bool: true }
    }

    /// `(rec f i -> f i) ()`
    fn bottom(&mut self, id: NodeId) -> Comp {
        let [itself, parameter] = ["f", "i"].map(|name| self.variable(name.into(), false));
        let call = Comp::Apply(self.value(Value::Var(itself)), self.value(Value::Var(parameter)));
        let function =
            Function { itself: Some(itself), recursive: true, parameter, body: self.comp(id, call) };
        Comp::Apply(self.value(Value::Fun(function)), self.value(Value::Unit))
    }

    fn handler(&mut self, id: NodeId, written: &[NodeId]) -> Handler {
        let (mut success, mut clauses) = (None, Vec::new());
        for &clause in written {
            match *self.item.node(clause) {
                Node::ValClause { pattern, body } => {
                    success = Some(self.abstraction(pattern, |elaborator| elaborator.computation(body)))
                }
                Node::OpClause { operation, payload, resumption, body } => {
                    let resumption = self.binder(resumption);
                    let (payload, body) =
                        self.abstraction(payload, |elaborator| elaborator.computation(body));
                    clauses.push(OpClause {
                        operation: OperationId(self.index_of(operation)),
                        payload,
                        resumption,
                        body,
                    });
                }
                _ => {}
            }
        }
        let (returned, success) = success.unwrap_or_else(|| {
            let returned = self.variable("x".into(), false);
            let value = self.value(Value::Var(returned));
            (returned, self.comp(id, Comp::Return(value)))
        });
        Handler { returned, success, clauses: clauses.into() }
    }

    fn unless_clause(&mut self, clause: NodeId) -> Option<UnlessClause> {
        let Node::UnlessClause { exception, payload, body } = *self.item.node(clause) else { return None };
        let (payload, body) = self.abstraction(payload, |elaborator| elaborator.computation(body));
        Some(UnlessClause { exception: ExceptionId(self.index_of(exception)), payload, body })
    }
}
