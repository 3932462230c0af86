//! Finds what each name in an item means.

mod types;
mod unknown;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::mistakes::clauses;
use super::reach;
use crate::model::{
    Diagnostic, File, Local, LocalKind, Names, Namespace, Resolved, Symbol, World, declared_by,
};
use crate::problem::Problem;
use crate::text::{ItemId, Location, Operator, Span, TokenKind, deeper};
use crate::tree::{Expr, Item, ItemKind, Node, NodeId, Pat};

/// The error of each name that the item declares and an earlier item has declared.
/// Nothing if it is a later clause of a function, which is wrong but has its error on the first.
pub(crate) fn repeats(world: World, id: ItemId) -> Option<Vec<Diagnostic>> {
    let item = world.item(id);
    if let (Some(name), Some(node)) = (item.name(), item.name_node())
        && let Some(Symbol::Def(first)) = world.current.defined.get(Namespace::Variable, name)
    {
        if first == id && clauses::is_first(world, id) {
            let second = world.definition(Symbol::Def(clauses::next(world, id)?))?;
            return Some(vec![
                Problem::DefinedByClauses { name: name.clone(), second }.at(world.location(id, node)),
            ]);
        }
        let follows_a_clause = || clauses::next(world, ItemId { index: id.index - 1, ..id }).is_some();
        if first < id && follows_a_clause() && clauses::is_first(world, first) {
            return None;
        }
    }
    let repeat = |(node, namespace, symbol)| {
        let name = world.item(id).name_of(node)?;
        let first = world.current.defined.get(namespace, name).filter(|&first| first != symbol)?;
        // A first definition that does not parse may be no definition, but a signature of this one.
        let first =
            world.definition(first).filter(|_| first.item().is_some_and(|id| world.item(id).parses()))?;
        Some(Problem::DefinedTwice { name: name.clone(), first }.at(world.location(id, node)))
    };
    Some(declared_by(id, item).filter_map(repeat).collect())
}

pub(crate) fn resolve(
    world: World,
    id: ItemId,
    scope: &File,
    surrounding: &[(ItemId, &Local)],
    searches: &mut u32,
) -> (Names, Vec<Diagnostic>) {
    let item = world.item(id);
    let mut resolver = Resolver {
        world,
        id,
        item,
        scope,
        surrounding,
        searches,
        meanings: vec![None; item.parsed.nodes.len()],
        names: Resolved::default(),
        visible: FxHashMap::default(),
        shadowed: Vec::new(),
        type_variables: FxHashMap::default(),
        being_defined: Vec::new(),
        reported: FxHashSet::default(),
        misread: false,
        holes: Vec::new(),
        faults: Vec::new(),
    };
    resolver.item();
    resolver.finish()
}

struct Resolver<'a> {
    world: World<'a>,
    id: ItemId,
    item: &'a Item,
    scope: &'a File,
    surrounding: &'a [(ItemId, &'a Local)],
    /// How many searches for a near spelling the file has had.
    searches: &'a mut u32,
    meanings: Vec<Option<Symbol>>,
    names: Resolved,
    /// Indices into `names.locals`.
    visible: FxHashMap<&'a SmolStr, usize>,
    /// For each variable in scope, the one that it hides.
    shadowed: Vec<(&'a SmolStr, Option<usize>)>,
    type_variables: FxHashMap<&'a SmolStr, NodeId>,
    /// The local functions without `rec` whose bodies enclose this point.
    being_defined: Vec<NodeId>,
    reported: FxHashSet<(Namespace, &'a SmolStr)>,
    /// Whether syntax from another language has been reported, which explains any further unknown names.
    misread: bool,
    /// Where the holes are, in order.
    holes: Vec<u32>,
    faults: Vec<Diagnostic>,
}

impl<'a> Resolver<'a> {
    fn item(&mut self) {
        for (node, _, symbol) in declared_by(self.id, self.item) {
            self.meanings[node.index()] = Some(symbol);
        }
        match self.item.kind() {
            ItemKind::Alias { parameters, body, .. } => self.type_declaration(parameters, &[*body]),
            ItemKind::Data { parameters, variants, .. } => self.type_declaration(parameters, variants),
            ItemKind::Effect { signature: written, .. } | ItemKind::Exception { payload: written, .. } => {
                self.visit(*written)
            }
            ItemKind::Def { parameters, annotation, body, .. } => {
                self.function(parameters, *annotation, *body)
            }
            ItemKind::Run(body) | ItemKind::Tree(body) => self.visit(*body),
            ItemKind::Compare { variable, columns, .. } => {
                let after_variable = Span::new(self.item.span_of(*variable).end, self.item.extent().end);
                self.bind(&[*variable], LocalKind::Pattern, after_variable);
                self.visit_all(columns);
            }
            ItemKind::Expect { body, pattern, .. } => {
                self.visit(*body);
                self.closed_pattern(*pattern);
            }
            ItemKind::Import { .. } | ItemKind::Junk => {}
        }
    }

    fn finish(mut self) -> (Names, Vec<Diagnostic>) {
        // A variable that a hole can see may be about to be used.
        let sees_hole = |scope: Span| {
            let next = self.holes.partition_point(|&hole| hole < scope.start);
            self.holes.get(next).is_some_and(|&hole| hole < scope.end)
        };
        let is_unused =
            |local: &&Local| !local.used && !local.name.starts_with('_') && !sees_hole(local.scope);
        let mut taken = None;
        for local in self.names.locals.iter().filter(is_unused) {
            // The new name must not capture one that the item already uses.
            let taken: &FxHashSet<_> = taken.get_or_insert_with(|| {
                let names = self.item.nodes().filter_map(|node| self.item.name_of(node));
                names.map(SmolStr::as_str).filter(|name| name.starts_with('_')).collect()
            });
            let mut replacement = format!("_{}", local.name);
            while taken.contains(replacement.as_str()) {
                replacement.push('\'');
            }
            let problem = Problem::Unused { name: local.name.clone(), replacement };
            self.faults.push(problem.at(self.world.location(self.id, local.binder)));
        }
        self.names.dependencies.sort();
        self.names.dependencies.dedup();
        self.names.own_summary = reach::of_nodes(self.item, &self.meanings, self.item.nodes());
        self.names.meanings = self.meanings;
        (self.names.into(), self.faults)
    }

    fn report(&mut self, node: NodeId, problem: Problem) {
        self.faults.push(problem.at(self.world.location(self.id, node)));
    }

    fn visit_all(&mut self, nodes: &[NodeId]) {
        nodes.iter().for_each(|&node| self.visit(node));
    }

    fn visit(&mut self, id: NodeId) {
        deeper(|| match self.item.node(id) {
            Node::Expr(expr) => self.expr(id, expr),
            Node::Type(written) => self.type_expr(id, written),
            Node::Variant { fields, .. } => self.visit_all(fields),
            Node::Arm { pattern, body } | Node::ValClause { pattern, body } => {
                self.under(*pattern, LocalKind::Pattern, *body)
            }
            Node::UnlessClause { exception, payload, body } => {
                self.global(*exception, Namespace::Exception);
                self.under(*payload, LocalKind::Pattern, *body);
            }
            Node::OpClause { operation, payload, resumption, body } => {
                self.global(*operation, Namespace::Operation);
                let outer = self.bind(&[*payload, *resumption], LocalKind::Pattern, self.item.span_of(*body));
                if let Some(local) = self.names.locals.last_mut().filter(|local| local.binder == *resumption)
                {
                    local.kind = LocalKind::Resumption(*operation);
                }
                self.visit(*body);
                self.leave(outer);
            }
            Node::Missing | Node::Name(_) | Node::Pat(_) | Node::Measure(_) | Node::Bound { .. } => {}
        });
    }

    fn expr(&mut self, id: NodeId, expr: &'a Expr) {
        match expr {
            Expr::Var(name) => self.variable(id, name),
            Expr::Hole => self.holes.push(self.item.span_of(id).start),
            Expr::Numeral(_) | Expr::Bool(_) | Expr::Unit | Expr::Primitive(_) | Expr::Bottom => {}
            Expr::Parens(inner) | Expr::Inject(_, inner) | Expr::Deref(inner) | Expr::Return(inner) => {
                self.visit(*inner)
            }
            Expr::Annotated { inner: first, annotation: second } | Expr::Sequence { first, second } => {
                self.visit_all(&[*first, *second]);
            }
            Expr::Tuple(parts) => self.visit_all(parts),
            Expr::List(elements) => {
                self.visit_all(elements);
                elements.iter().for_each(|&element| self.warn_of_semicolon(element));
            }
            Expr::Construct { constructor, arguments } => {
                self.global(*constructor, Namespace::Constructor);
                self.visit_all(arguments);
            }
            Expr::Apply { function: first, arguments: rest }
            | Expr::Case { scrutinee: first, arms: rest } => {
                self.visit(*first);
                self.visit_all(rest);
            }
            Expr::Binary { operator, left, right } => {
                if *operator == Operator::Append {
                    let prelude = self.scope.prelude.as_deref().unwrap_or(self.scope);
                    self.mean(id, prelude.lookup(Namespace::Variable, "append"));
                }
                self.visit_all(&[*left, *right]);
            }
            Expr::Do { operation, argument } => {
                self.global(*operation, Namespace::Operation);
                self.visit(*argument);
            }
            Expr::Raise { exception, argument } => {
                self.global(*exception, Namespace::Exception);
                self.visit(*argument);
            }
            Expr::Let { recursive: true, pattern, parameters, annotation, bound, body } => {
                let scope = self.item.span_of(*bound).to(self.item.span_of(*body));
                let outer = self.bind(&[*pattern], LocalKind::Let, scope);
                self.function(parameters, *annotation, *bound);
                self.visit(*body);
                self.leave(outer);
            }
            Expr::Let { recursive: false, pattern, parameters, annotation, bound, body } => {
                let outer = self.being_defined.len();
                self.being_defined.extend(parameters.first().map(|_| *pattern));
                self.function(parameters, *annotation, *bound);
                self.being_defined.truncate(outer);
                self.under(*pattern, LocalKind::Let, *body);
            }
            Expr::LetRef { binder, initial, body } => {
                self.visit(*initial);
                self.under(*binder, LocalKind::Let, *body);
            }
            Expr::Fun { itself, parameters, body } => {
                let outer = self.bind(itself.as_slice(), LocalKind::Let, self.item.span_of(*body));
                self.function(parameters, None, *body);
                self.leave(outer);
            }
            Expr::If { condition, then, otherwise } => self.visit_all(&[*condition, *then, *otherwise]),
            Expr::Handle { body, clauses } => {
                self.visit(*body);
                self.clauses(clauses);
            }
            Expr::Try { pattern, bound, body, clauses } => {
                self.visit(*bound);
                self.under(*pattern, LocalKind::Let, *body);
                self.clauses(clauses);
            }
        }
    }

    /// OCaml's `[1; 2]` is a valid list here, of one element.
    fn warn_of_semicolon(&mut self, element: NodeId) {
        if let Node::Expr(Expr::Sequence { first, second }) = *self.item.node(element)
            && self.item.is_value(first)
        {
            let between = Span::new(self.item.span_of(first).end, self.item.span_of(second).start);
            let tokens = self.world.file(self.id.file).syntax.tokens_in(between).iter();
            let semicolons = tokens.filter(|token| token.kind == TokenKind::Semicolon);
            let places = semicolons.map(|token| Location { file: self.id.file, span: token.span });
            self.faults.extend(places.map(|place| Problem::SemicolonInList.at(place)));
        }
    }

    /// Each parameter is a pattern of its own, so a later one may shadow an earlier.
    fn function(&mut self, parameters: &[NodeId], annotation: Option<NodeId>, body: NodeId) {
        let outer = self.shadowed.len();
        for &parameter in parameters {
            self.bind(&[parameter], LocalKind::Parameter, self.item.span_of(body));
        }
        self.visit_all(annotation.as_slice());
        self.visit(body);
        self.leave(outer);
    }

    fn clauses(&mut self, clauses: &[NodeId]) {
        let mut seen = FxHashMap::default();
        for &clause in clauses {
            self.visit(clause);
            let (node, name) = match self.item.node(clause) {
                Node::OpClause { operation: name, .. } | Node::UnlessClause { exception: name, .. } => {
                    (*name, self.item.name_of(*name).cloned().unwrap_or_default())
                }
                Node::ValClause { .. } => (clause, "val".into()),
                _ => continue,
            };
            if let Some(first) = seen.insert(name.clone(), node) {
                self.report(node, Problem::SecondClause { name, first: self.world.location(self.id, first) });
            }
        }
    }

    /// The pattern of an `#expect`, where a variable would let every value pass.
    fn closed_pattern(&mut self, pattern: NodeId) {
        let first = self.names.locals.len();
        let outer = self.bind(&[pattern], LocalKind::Pattern, Span::default());
        self.leave(outer);
        if let Some(Local { name, binder, .. }) = self.names.locals.get(first).cloned() {
            let is_defined = self.scope.lookup(Namespace::Variable, &name).is_some();
            self.report(binder, Problem::VariableInExpectation { name, is_defined });
        }
    }

    fn under(&mut self, pattern: NodeId, kind: LocalKind, body: NodeId) {
        let outer = self.bind(&[pattern], kind, self.item.span_of(body));
        self.visit(body);
        self.leave(outer);
    }

    /// Brings the variables of patterns into scope, and gives the mark for [`Self::leave`].
    fn bind(&mut self, patterns: &[NodeId], kind: LocalKind, scope: Span) -> usize {
        let (outer, first_local) = (self.shadowed.len(), self.names.locals.len());
        let mut pending: Vec<_> = patterns.iter().rev().copied().collect();
        while let Some(id) = pending.pop() {
            let Node::Pat(pattern) = self.item.node(id) else { continue };
            match pattern {
                Pat::Var(name) => {
                    let hidden = self.visible.insert(name, self.names.locals.len());
                    if let Some(twin) = hidden.filter(|&index| index >= first_local) {
                        let first = self.world.location(self.id, self.names.locals[twin].binder);
                        self.report(id, Problem::BoundTwice { name: name.clone(), first });
                    }
                    self.shadowed.push((name, hidden));
                    let name = name.clone();
                    self.names.locals.push(Local { name, binder: id, scope, kind, used: false });
                    self.meanings[id.index()] = Some(Symbol::Local(self.id, id));
                }
                Pat::Wildcard | Pat::Numeral(_) | Pat::Bool(_) | Pat::Unit => {}
                Pat::Parens(inner) | Pat::Inject(_, inner) => pending.push(*inner),
                Pat::Annotated { inner, annotation } => {
                    self.visit(*annotation);
                    pending.push(*inner);
                }
                Pat::Tuple(parts) | Pat::List(parts) => pending.extend(parts.iter().rev()),
                Pat::Cons { head, tail } => pending.extend([tail, head]),
                Pat::Construct { constructor, arguments } => {
                    self.global(*constructor, Namespace::Constructor);
                    pending.extend(arguments.iter().rev());
                }
            }
        }
        outer
    }

    fn leave(&mut self, outer: usize) {
        for (name, hidden) in self.shadowed.drain(outer..).rev() {
            match hidden {
                Some(index) => self.visible.insert(name, index),
                None => self.visible.remove(name),
            };
        }
    }

    fn variable(&mut self, id: NodeId, name: &'a SmolStr) {
        if let Some(&index) = self.visible.get(name) {
            let local = &mut self.names.locals[index];
            local.used = true;
            self.meanings[id.index()] = Some(Symbol::Local(self.id, local.binder));
        } else if let Some((item, local)) = self.surrounding.iter().find(|(_, local)| local.name == *name) {
            self.meanings[id.index()] = Some(Symbol::Local(*item, local.binder));
        } else {
            self.global(id, Namespace::Variable);
        }
    }

    fn mean(&mut self, id: NodeId, symbol: Option<Symbol>) {
        self.meanings[id.index()] = symbol;
        self.names.dependencies.extend(symbol.and_then(Symbol::item));
        self.names.has_unknown |= symbol.is_none();
    }

    fn global(&mut self, id: NodeId, namespace: Namespace) {
        let Some(name) = self.item.name_of(id) else { return };
        let symbol = self.scope.lookup(namespace, name);
        self.mean(id, symbol);
        if symbol.is_none() {
            self.unknown(id, namespace, name);
        } else if let Some(both) = self.scope.ambiguity(namespace, name)
            && let [Some(chosen), Some(hidden)] = both.map(|symbol| self.world.definition(symbol))
        {
            self.report(id, Problem::Ambiguous { name: name.clone(), chosen, hidden });
        }
    }
}
