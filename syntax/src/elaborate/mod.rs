//! Checked items to a core program.

mod expectation;
mod matches;
mod numerals;
mod setup;
mod terms;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use crate::core::*;
use crate::model::{Analysis, Diagnostic, File, Head, Severity, Symbol, Type, World};
use crate::passes::reach;
use crate::text::{ItemId, Location, is_in_library};
use crate::tree::{Item, ItemKind, NodeId};

pub(crate) fn program(
    analysis: &Analysis,
    items: &[ItemId],
    wants_entries: impl Fn(&Item) -> bool,
) -> Result<Program, Box<Diagnostic>> {
    let world = analysis.world();
    if let Some(error) = items.iter().find_map(|&item| error_in(analysis, world.facts(item).summary.broken?))
    {
        return Err(Box::new(error.clone()));
    }
    let mut program = Program::default();
    program.library_files.extend(analysis.files().filter(|file| is_in_library(&file.key)).map(File::id));
    program.constructors.extend(builtin_constructors());
    let Some(&first) = items.first() else { return Ok(program) };
    let mut elaborator = Elaborator {
        world,
        program,
        reached: FxHashSet::default(),
        declared: FxHashMap::default(),
        id: first,
        item: world.item(first),
        temporaries: 0,
    };
    let order = analysis.source_order();
    for &item in items {
        elaborator.add_reached_by(item, &order);
        if wants_entries(world.item(item)) {
            elaborator.add_entries(item, &order);
        }
    }
    Ok(elaborator.program)
}

/// The error that broke an item. If it has none of its own, a failed import hid one of its names.
fn error_in(analysis: &Analysis, item: ItemId) -> Option<&Diagnostic> {
    let is_error = |diagnostic: &&Diagnostic| diagnostic.severity == Severity::Error;
    let file = analysis.file(item.file);
    let owner = |found: &Diagnostic| file.item_at(found.location.span.start);
    let later = &file.diagnostics()[file.diagnostics().partition_point(|found| owner(found) < Some(item))..];
    let own = later.iter().take_while(|found| owner(found) == Some(item)).find(is_error);
    let all =
        || [file].into_iter().chain(analysis.files()).flat_map(|file| file.diagnostics()).filter(is_error);
    own.or_else(|| all().find(|error| error.code == "import")).or_else(|| all().next())
}

fn builtin_constructors() -> [Constructor; 4] {
    let [a, b] = ["a", "b"].map(|name| Type::new(Head::Variable(name.into()), []));
    let (sum, list) = (Type::new(Head::Sum, [a.clone(), b.clone()]), Type::new(Head::List, [a.clone()]));
    let constructor = |name: &str, fields: &[&Type], result: &Type| Constructor {
        name: name.into(),
        fields: fields.iter().copied().cloned().collect(),
        result: result.clone(),
    };
    [
        constructor("inl", &[&a], &sum),
        constructor("inr", &[&b], &sum),
        constructor("[]", &[], &list),
        constructor("::", &[&a, &list], &list),
    ]
}

struct Elaborator<'a> {
    world: World<'a>,
    program: Program,
    reached: FxHashSet<ItemId>,
    /// For each item so far, its index among its kind; for a data type, that of its first constructor.
    declared: FxHashMap<ItemId, u32>,
    /// The item under way.
    id: ItemId,
    item: &'a Item,
    temporaries: u32,
}

impl Elaborator<'_> {
    fn enter(&mut self, id: ItemId) {
        (self.id, self.item, self.temporaries) = (id, self.world.item(id), 0);
    }

    fn declared_type(&self, id: ItemId) -> Type {
        self.world.facts(id).typing.declared.clone().unwrap_or_else(|| Type::new(Head::Unknown, []))
    }

    fn add_reached_by(&mut self, root: ItemId, order: &impl Fn(&ItemId) -> (usize, u32)) {
        let mut items = self.world.newly_reachable([root], &mut self.reached);
        items.sort_by_key(order);
        let is_definition = |id: &ItemId| matches!(self.world.item(*id).kind(), ItemKind::Def { .. });
        let definitions: Vec<_> = items.iter().copied().filter(is_definition).collect();
        self.declared.extend(definitions.iter().copied().zip(self.program.definitions.len() as u32..));
        items.into_iter().for_each(|id| self.declare(id));
        for id in definitions {
            self.enter(id);
            let name = self.item.name().cloned().unwrap_or_default();
            let (body, ty) = (self.definition(), self.declared_type(id));
            self.program.definitions.push(Definition { name, item: id, body, ty, rank: order(&id) });
        }
    }

    fn declare(&mut self, id: ItemId) {
        self.enter(id);
        let (name, ty) = (self.item.name().cloned().unwrap_or_default(), self.declared_type(id));
        let index = match self.item.kind() {
            ItemKind::Data { .. } => {
                let first = self.program.constructors.len() as u32;
                for (fields, index) in self.world.facts(id).typing.variants.iter().zip(0..) {
                    let name = self.item.variant(index).and_then(|(name, _)| self.item.name_of(name));
                    let (name, fields) = (name.cloned().unwrap_or_default(), fields.clone());
                    self.program.constructors.push(Constructor { name, fields, result: ty.clone() });
                }
                let constructors = first..self.program.constructors.len() as u32;
                self.program.data_types.push(DataType { ty, constructors });
                first
            }
            ItemKind::Effect { name: node, .. } => {
                let operation = OperationId(self.program.operations.len() as u32);
                let forward = self.forwarding_clause(operation, *node);
                self.program.operations.push(Operation { name, signature: ty, forward });
                operation.0
            }
            ItemKind::Exception { .. } => {
                self.program.exceptions.push(Exception { name, payload: ty });
                self.program.exceptions.len() as u32 - 1
            }
            _ => return,
        };
        self.declared.insert(id, index);
    }

    fn forwarding_clause(&mut self, operation: OperationId, at: NodeId) -> OpClause {
        let [payload, resumption, result] = ["p", "r", "x"].map(|name| self.variable(name.into(), false));
        let [argument, function, answer] =
            [payload, resumption, result].map(|variable| self.value(Value::Var(variable)));
        let bound = self.comp(at, Comp::Do { operation, argument, forwarded: true });
        let body = self.comp(at, Comp::Apply(function, answer));
        OpClause {
            operation,
            payload,
            resumption,
            body: self.comp(at, Comp::Let { variable: result, bound, body }),
        }
    }

    fn add_entries(&mut self, id: ItemId, order: &impl Fn(&ItemId) -> (usize, u32)) {
        self.enter(id);
        let add = |elaborator: &mut Self, role, first: u32, node: NodeId, body| {
            // The nodes of an expression are consecutive, and end with its own.
            let nodes = || (first..=node.0).map(NodeId);
            let world = elaborator.world;
            let summary = reach::of_run(world, id, NodeId(first), node);
            let mut mentioned: Vec<_> = nodes().filter_map(|node| world.meaning(id, node)?.item()).collect();
            mentioned.retain(|&used| used != id || !world.item(id).is_constant());
            let setup = setup::in_order(world, &mentioned, order)
                .iter()
                .map(|item| DefId(elaborator.declared[item]))
                .collect();
            let ty = world.facts(id).typing.declared.clone().or_else(|| world.type_of(id, node));
            let ty = ty.unwrap_or_else(|| elaborator.declared_type(id));
            let (location, calculus) = (world.location(id, node), summary.calculus);
            let measure = world.item(id).measure();
            let entry = Entry { item: id, role, setup, body, location, ty, calculus, measure };
            elaborator.program.entries.push(entry);
        };
        match self.item.kind() {
            ItemKind::Run(node) | ItemKind::Tree(node) => {
                let role = if let ItemKind::Run(_) = self.item.kind() { Role::Run } else { Role::Tree };
                let body = self.computation(*node);
                add(self, role, 0, *node, body);
            }
            ItemKind::Expect { body: node, pattern, bounds } => {
                let role = Role::Expect(self.expectation(*pattern, bounds).into());
                let body = self.computation(*node);
                add(self, role, 0, *node, body);
            }
            ItemKind::Compare { variable, sizes, .. } => {
                let variable = self.binder(*variable);
                let ranges = sizes.iter().filter_map(|&(first, last)| self.item.size_range(first, last));
                let role = Role::Column { variable, sizes: ranges.flatten().collect() };
                for (first, node) in self.item.columns() {
                    let body = self.computation(node);
                    add(self, role.clone(), first.0, node, body);
                }
            }
            ItemKind::Def { body: node, .. } => {
                let definition = DefId(self.declared[&id]);
                let body = match self.program[definition].body {
                    Body::Constant(body) => body,
                    _ => {
                        let value = self.value(Value::Def(definition));
                        self.comp(*node, Comp::Return(value))
                    }
                };
                add(self, Role::Definition, 0, *node, body);
            }
            _ => {}
        }
    }

    fn value(&mut self, value: Value) -> ValueId {
        self.program.values.push(value);
        ValueId(self.program.values.len() as u32 - 1)
    }

    fn comp(&mut self, source: NodeId, comp: Comp) -> CompId {
        self.comp_at(self.world.location(self.id, source), comp)
    }

    fn comp_at(&mut self, location: Location, comp: Comp) -> CompId {
        self.program.computations.push(comp);
        self.program.locations.push(location);
        CompId(self.program.computations.len() as u32 - 1)
    }

    fn variable(&mut self, name: SmolStr, written: bool) -> VarId {
        self.program.variables.push(Variable { name, written, is_used_once: false, item: self.id });
        VarId(self.program.variables.len() as u32 - 1)
    }

    fn temporary(&mut self) -> VarId {
        self.temporaries += 1;
        self.variable(smol_str::format_smolstr!("_{}", self.temporaries), false)
    }

    fn single_use_temporary(&mut self) -> VarId {
        let variable = self.temporary();
        self.program.variables[variable.index()].is_used_once = true;
        variable
    }

    fn ignored(&mut self) -> VarId {
        self.variable("_".into(), false)
    }

    /// The variable for a pattern that inspects nothing.
    fn binder(&mut self, pattern: NodeId) -> VarId {
        let binder = self.item.bare(pattern);
        let Some(name) = self.item.name_of(binder) else { return self.ignored() };
        let variable = self.variable(name.clone(), true);
        self.program.binders.insert((self.id, binder), variable);
        variable
    }

    /// The index of what the name at `node` declares, among its kind.
    fn index_of(&self, node: NodeId) -> u32 {
        match self.world.meaning(self.id, node) {
            Some(Symbol::Constructor(data, index)) => self.declared[&data] + index,
            meaning => meaning.and_then(Symbol::item).map_or(0, |item| self.declared[&item]),
        }
    }
}
