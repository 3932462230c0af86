//! The constraints of each form of expression.
//!
//! The rules follow those of typing, but on shapes, and they ignore annotations. An expression is
//! visited with its *context*: the set that receives whatever its evaluation lets out.

use rustc_hash::FxHashMap;

use super::graph::{Cause, Flow, Graph, Member};
use crate::model::{Caught, Effect, Former, Inferred, Set, Shape, Shared, Symbol, World};
use crate::text::{ItemId, Operator, deeper, is_in_library};
use crate::tree::{Expr, Item, ItemKind, Node, NodeId, Pat};

/// In a larger recursive group, a function that is passed round keeps one set. With a set for each member,
/// following each of them round the group would take quadratic time.
const MAX_PRECISE_GROUP: usize = 32;

/// A `handle` or `try`.
pub(super) struct Handler {
    pub(super) item: ItemId,
    pub(super) node: NodeId,
    /// What the handled computation lets out.
    pub(super) body: Set,
    pub(super) caught: Caught,
}

/// The constraints of a recursive group or of a run, and where its shapes and sets are in the text.
pub(super) struct Constraints {
    pub(super) graph: Graph,
    /// The shapes of variables and of `fun`s. That of a `def` is at its name.
    pub(super) shapes: FxHashMap<(ItemId, NodeId), Shape>,
    pub(super) handlers: Vec<Handler>,
    /// What the directive or constant itself lets out.
    pub(super) run: Set,
    pub(super) stores_functions: bool,
}

impl Constraints {
    /// Those of definitions that call each other, or of a single one.
    pub(super) fn of_group(world: World, items: &[ItemId], budget: u64) -> Constraints {
        let mut rules = Rules::new(world, items[0], budget);
        rules.group = items.iter().map(|&id| (id, rules.found.graph.fresh())).collect();
        items.iter().for_each(|&id| rules.definition(id));
        rules.found
    }

    /// Those of a directive's expression, or of one column of a `#compare`.
    pub(super) fn of_run(world: World, directive: ItemId, body: NodeId, budget: u64) -> Constraints {
        let mut rules = Rules::new(world, directive, budget);
        let (shape, run) = (rules.infer(body, rules.found.run), rules.found.run);
        if let ItemKind::Tree(_) = rules.item.kind() {
            let predicate = rules.graph().split(shape, Former::Arrow);
            rules.graph().flow(predicate.set, run, Cause::Silent);
        }
        rules.found
    }
}

pub(super) struct Rules<'a> {
    pub(super) world: World<'a>,
    pub(super) id: ItemId,
    item: &'a Item,
    /// The one shape that each member of the group has inside it, sorted by item.
    group: Vec<(ItemId, Shape)>,
    /// The shapes of operations and exceptions, which are the same at each use.
    pub(super) signatures: FxHashMap<ItemId, Shape>,
    /// The contents of each `letref` in the item.
    stored: Vec<Shape>,
    pub(super) found: Constraints,
}

impl<'a> Rules<'a> {
    fn new(world: World<'a>, id: ItemId, budget: u64) -> Rules<'a> {
        let mut graph = Graph::new(budget);
        let (run, (shapes, handlers, group, signatures, stored)) = (graph.fresh_set(), Default::default());
        let found = Constraints { graph, shapes, handlers, run, stores_functions: false };
        Rules { world, id, item: world.item(id), group, signatures, stored, found }
    }

    pub(super) fn graph(&mut self) -> &mut Graph {
        &mut self.found.graph
    }

    fn member_of_group(&self, id: ItemId) -> Option<Shape> {
        self.group.binary_search_by_key(&id, |&(id, _)| id).ok().map(|index| self.group[index].1)
    }

    fn definition(&mut self, id: ItemId) {
        (self.id, self.item) = (id, self.world.item(id));
        let (ItemKind::Def { name, parameters, body, .. }, Some(own)) =
            (self.item.kind(), self.member_of_group(id))
        else {
            return;
        };
        let run = self.found.run;
        let shape = self.function(parameters, *body, run);
        self.graph().unify(own, shape);
        self.found.shapes.insert((id, *name), own);
        let stored = std::mem::take(&mut self.stored);
        self.found.stores_functions |= !self.graph().are_plain(stored);
        if self.item.is_constant() {
            let setup = self.graph().shared_set(Shared::Setup);
            self.graph().flow(run, setup, Cause::Constant(id));
            // One user may take out a function that another has put in, so they must share its sets.
            if self.found.stores_functions {
                let shared = self.signature(id);
                self.graph().unify(own, shared);
            }
        }
    }

    /// A curried function, or without parameters just `body`.
    fn function(&mut self, parameters: &[NodeId], body: NodeId, context: Set) -> Shape {
        let mut arrows = Vec::with_capacity(parameters.len());
        for &parameter in parameters {
            let (set, shape) = (self.graph().fresh_set(), self.graph().fresh());
            self.pattern(parameter, shape);
            arrows.push((set, shape));
        }
        let result = self.infer(body, arrows.last().map_or(context, |&(set, _)| set));
        let arrow = |result, (set, parameter)| self.graph().compound(Former::Arrow, set, [parameter, result]);
        arrows.into_iter().rfold(result, arrow)
    }

    fn check(&mut self, id: NodeId, expected: Shape, context: Set) {
        let shape = self.infer(id, context);
        self.graph().unify(expected, shape);
    }

    /// The one shape of several expressions.
    fn alike(&mut self, nodes: impl IntoIterator<Item = NodeId>, context: Set) -> Shape {
        let shape = self.graph().fresh();
        nodes.into_iter().for_each(|node| self.check(node, shape, context));
        shape
    }

    fn infer(&mut self, id: NodeId, context: Set) -> Shape {
        let Node::Expr(expr) = self.item.node(id) else { return self.graph().fresh() };
        deeper(|| self.expr(id, expr, context))
    }

    fn expr(&mut self, id: NodeId, expr: &Expr, context: Set) -> Shape {
        match expr {
            Expr::Var(_) => {
                let shape = self.variable(id);
                if self.group.len() > MAX_PRECISE_GROUP { shape } else { self.widened(shape) }
            }
            Expr::Numeral(_) | Expr::Bool(_) | Expr::Unit => Shape::PLAIN,
            Expr::Primitive(_) => self.arrow(Shape::PLAIN, Shape::PLAIN),
            Expr::Hole | Expr::Bottom => self.graph().fresh(),
            Expr::Parens(inner) | Expr::Return(inner) | Expr::Annotated { inner, .. } => {
                self.infer(*inner, context)
            }
            Expr::Tuple(parts) => {
                let shapes: Vec<_> = parts.iter().map(|&part| self.infer(part, context)).collect();
                let pair = |second, first| self.graph().pair(first, second);
                shapes.into_iter().rev().reduce(pair).unwrap_or_default()
            }
            Expr::List(elements) => {
                let element = self.alike(elements.iter().copied(), context);
                self.graph().pair(element, Shape::PLAIN)
            }
            Expr::Construct { constructor, arguments } => {
                let (fields, made) = self.constructor(*constructor);
                arguments
                    .iter()
                    .zip(fields)
                    .for_each(|(&argument, field)| self.check(argument, field, context));
                made
            }
            Expr::Inject(side, inner) => {
                let sides = [self.graph().fresh(), self.graph().fresh()];
                self.check(*inner, sides[*side as usize], context);
                self.graph().pair(sides[0], sides[1])
            }
            Expr::Apply { function, arguments } => {
                let mut shape = match self.item.node(*function) {
                    Node::Expr(Expr::Var(_)) => self.variable(*function),
                    _ => self.infer(*function, context),
                };
                for &argument in arguments {
                    let arrow = self.graph().split(shape, Former::Arrow);
                    self.check(argument, arrow.parts[0], context);
                    self.found.graph.flow(arrow.set, context, Cause::Node(self.id, id));
                    shape = arrow.parts[1];
                }
                shape
            }
            Expr::Binary { operator: Operator::Append, left, right } => self.alike([*left, *right], context),
            Expr::Binary { operator: Operator::Cons, left, right } => {
                let element = self.infer(*left, context);
                let list = self.graph().pair(element, Shape::PLAIN);
                self.check(*right, list, context);
                list
            }
            Expr::Binary { operator: Operator::Assign, left, right } => {
                let contents = self.contents(*left, context);
                self.check(*right, contents, context);
                Shape::PLAIN
            }
            Expr::Binary { left, right, .. } => {
                [left, right].into_iter().for_each(|&operand| self.check(operand, Shape::PLAIN, context));
                Shape::PLAIN
            }
            Expr::Deref(reference) => self.contents(*reference, context),
            Expr::Do { operation, argument } => {
                let [payload, result] = self.operation(*operation);
                self.check(*argument, payload, context);
                self.let_out(id, *operation, false, context);
                result
            }
            Expr::Raise { exception, argument } => {
                let payload = self.payload(*exception);
                self.check(*argument, payload, context);
                self.let_out(id, *exception, is_in_library(&self.world.file(self.id.file).key), context);
                self.graph().fresh()
            }
            Expr::Sequence { first, second } => {
                self.infer(*first, context);
                self.infer(*second, context)
            }
            Expr::Let { pattern, parameters, bound, body, .. } => {
                let own = self.graph().fresh();
                self.pattern(*pattern, own);
                let shape = self.function(parameters, *bound, context);
                self.graph().unify(own, shape);
                self.infer(*body, context)
            }
            Expr::LetRef { binder, initial, body } => {
                let contents = self.infer(*initial, context);
                self.stored.push(contents);
                let reference = self.graph().compound(Former::Invariant, Set::NONE, [contents, Shape::PLAIN]);
                self.pattern(*binder, reference);
                self.infer(*body, context)
            }
            Expr::Fun { itself, parameters, body } => {
                let own = self.graph().fresh();
                itself.iter().for_each(|&binder| self.pattern(binder, own));
                let shape = self.function(parameters, *body, context);
                self.graph().unify(own, shape);
                self.found.shapes.insert((self.id, id), own);
                own
            }
            Expr::If { condition, then, otherwise } => {
                self.check(*condition, Shape::PLAIN, context);
                self.alike([*then, *otherwise], context)
            }
            Expr::Case { scrutinee, arms } => {
                let (inspected, result) = (self.infer(*scrutinee, context), self.graph().fresh());
                for &arm in arms {
                    if let Node::Arm { pattern, body } = *self.item.node(arm) {
                        self.pattern(pattern, inspected);
                        self.check(body, result, context);
                    }
                }
                result
            }
            Expr::Handle { body, clauses } => {
                // A resumption needs the effects of the handler alone, without those around it.
                let whole = self.graph().fresh_set();
                self.graph().flow(whole, context, Cause::Silent);
                let returned = self.handled(id, *body, clauses, whole);
                let is_val = |&clause: &NodeId| matches!(self.item.node(clause), Node::ValClause { .. });
                let result = if clauses.iter().any(is_val) { self.graph().fresh() } else { returned };
                clauses.iter().for_each(|&clause| self.clause(clause, returned, result, whole));
                result
            }
            Expr::Try { pattern, bound, body, clauses } => {
                let returned = self.handled(id, *bound, clauses, context);
                self.pattern(*pattern, returned);
                let result = self.infer(*body, context);
                clauses.iter().for_each(|&clause| self.clause(clause, returned, result, context));
                result
            }
        }
    }

    /// The computation of a `handle` or `try`. What the clauses name is subtracted from it alone.
    fn handled(&mut self, node: NodeId, computation: NodeId, clauses: &[NodeId], context: Set) -> Shape {
        let mut names: Vec<_> =
            clauses.iter().filter_map(|&clause| caught_by(self.world, self.id, clause)).collect();
        names.sort();
        let (body, caught) = (self.graph().fresh_set(), Caught::from(names));
        self.graph().flows.push(Flow {
            from: body,
            caught: caught.clone(),
            to: context,
            cause: Cause::Silent,
        });
        self.found.handlers.push(Handler { item: self.id, node, body, caught });
        self.infer(computation, body)
    }

    fn clause(&mut self, clause: NodeId, returned: Shape, result: Shape, context: Set) {
        let (pattern, matched, body) = match *self.item.node(clause) {
            Node::ValClause { pattern, body } => (pattern, returned, body),
            Node::UnlessClause { exception, payload, body } => (payload, self.payload(exception), body),
            Node::OpClause { operation, payload, resumption, body } => {
                let ([takes, gives], resumed) = (self.operation(operation), self.graph().fresh_set());
                self.graph().flow(context, resumed, Cause::Silent);
                let arrow = self.graph().compound(Former::Arrow, resumed, [gives, result]);
                self.pattern(resumption, arrow);
                (payload, takes, body)
            }
            _ => return,
        };
        self.pattern(pattern, matched);
        self.check(body, result, context);
    }

    fn let_out(&mut self, node: NodeId, name: NodeId, is_library_fault: bool, set: Set) {
        let Some(declaration) = self.declaration(name) else { return };
        let (effect, cause) = (Effect { declaration, is_library_fault }, Cause::Node(self.id, node));
        self.graph().members.push(Member { effect, set, cause });
    }

    fn pattern(&mut self, id: NodeId, shape: Shape) {
        let Node::Pat(pattern) = self.item.node(id) else { return };
        let parts_of = |rules: &mut Self, shape| rules.graph().split(shape, Former::Covariant).parts;
        deeper(|| match pattern {
            Pat::Var(_) => _ = self.found.shapes.insert((self.id, id), shape),
            Pat::Wildcard => {}
            Pat::Numeral(_) | Pat::Bool(_) | Pat::Unit => self.graph().unify(shape, Shape::PLAIN),
            Pat::Parens(inner) | Pat::Annotated { inner, .. } => self.pattern(*inner, shape),
            Pat::Tuple(parts) => {
                let Some((&last, others)) = parts.split_last() else { return };
                let rest = others.iter().fold(shape, |rest, &part| {
                    let [first, rest] = parts_of(self, rest);
                    self.pattern(part, first);
                    rest
                });
                self.pattern(last, rest);
            }
            Pat::List(elements) => {
                let [element, _] = parts_of(self, shape);
                elements.iter().for_each(|&part| self.pattern(part, element));
            }
            Pat::Cons { head, tail } => {
                let [element, _] = parts_of(self, shape);
                self.pattern(*head, element);
                self.pattern(*tail, shape);
            }
            Pat::Inject(side, inner) => {
                let sides = parts_of(self, shape);
                self.pattern(*inner, sides[*side as usize]);
            }
            Pat::Construct { constructor, arguments } => {
                let (fields, made) = self.constructor(*constructor);
                self.graph().unify(shape, made);
                arguments.iter().zip(fields).for_each(|(&argument, field)| self.pattern(argument, field));
            }
        });
    }

    fn variable(&mut self, id: NodeId) -> Shape {
        let shape = match self.world.meaning(self.id, id) {
            Some(Symbol::Local(item, binder)) => self.found.shapes.get(&(item, binder)).copied(),
            Some(Symbol::Def(used)) => self.member_of_group(used).or_else(|| {
                let Inferred::Known(scheme) = &self.world.facts(used).effects else { return None };
                self.found.stores_functions |= scheme.stores_functions;
                Some(self.found.graph.instantiate(used, scheme))
            }),
            Some(Symbol::Memoise) => {
                let result = self.graph().fresh();
                let thunk = self.arrow(Shape::PLAIN, result);
                Some(self.arrow(thunk, thunk))
            }
            _ => None,
        };
        shape.unwrap_or_else(|| self.graph().fresh())
    }

    /// A function with a set of its own that includes the original's. Passing a function where one with
    /// more effects may also stand then does not add those effects to its other uses.
    fn widened(&mut self, shape: Shape) -> Shape {
        let Some(arrow) = self.graph().view(shape).filter(|found| found.former == Former::Arrow) else {
            return shape;
        };
        let wider = self.graph().fresh_set();
        self.graph().flow(arrow.set, wider, Cause::Silent);
        self.graph().compound(Former::Arrow, wider, arrow.parts)
    }

    fn arrow(&mut self, parameter: Shape, result: Shape) -> Shape {
        let set = self.graph().fresh_set();
        self.graph().compound(Former::Arrow, set, [parameter, result])
    }

    fn contents(&mut self, reference: NodeId, context: Set) -> Shape {
        let shape = self.infer(reference, context);
        self.graph().split(shape, Former::Invariant).parts[0]
    }
}

/// The operation or exception that a clause names.
pub(super) fn caught_by(world: World, item: ItemId, clause: NodeId) -> Option<ItemId> {
    match *world.item(item).node(clause) {
        Node::OpClause { operation: name, .. } | Node::UnlessClause { exception: name, .. } => {
            world.meaning(item, name)?.item()
        }
        _ => None,
    }
}
