//! One file, checked: the passes in their order, and what they leave behind.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use crate::groups::Group;
use crate::problem::Problem;
use crate::reach::Summary;
use crate::resolve::{Local, Names};
use crate::reuse::Earlier;
use crate::scope::{Defined, ImportIndex};
use crate::tree::{Item, ItemKind, NodeId};
use crate::types::Typing;
use crate::{Diagnostic, FileId, ItemId, Location, Severity, Symbol, Syntax, Type};
use crate::{coverage, fixes, groups, reach, resolve, stray, types};

pub(crate) type Files = FxHashMap<FileId, Arc<File>>;

/// The scope of a lone expression: a file, and variables of one of its items.
type Surrounding<'a> = (&'a File, &'a [(ItemId, &'a Local)]);

/// A checked file.
#[derive(Clone, Debug)]
pub struct File {
    pub(crate) id: FileId,
    pub(crate) key: Arc<str>,
    pub(crate) syntax: Arc<Syntax>,
    pub(crate) prelude: Option<Arc<File>>,
    pub(crate) imports: Vec<Import>,
    pub(crate) import_index: OnceLock<ImportIndex>,
    pub(crate) defined: Defined,
    pub(crate) facts: Vec<Facts>,
    pub(crate) groups: Arc<[Group]>,
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// Whether it only tries out an edit, so that no one will read its diagnostics.
    pub(crate) is_draft: bool,
}

/// An `import` item, and the file that it names or why there is none.
#[derive(Clone, Debug)]
pub(crate) struct Import {
    pub(crate) item: u32,
    pub(crate) file: Result<Arc<File>, String>,
}

/// What the passes know of one item.
#[derive(Clone, Debug, Default)]
pub(crate) struct Facts {
    pub(crate) names: Names,
    pub(crate) typing: Arc<Typing>,
    /// How many items were typed together with it, itself included.
    pub(crate) group_size: usize,
    /// Whether it is in a cycle of items.
    pub(crate) recursive: bool,
    /// Whether it has an error. Its users then learn nothing from it, so that they get none of their own.
    pub(crate) broken: bool,
    pub(crate) has_diagnostic: bool,
    pub(crate) summary: Summary,
}

/// The files in view: one that may still be under way, and the finished ones that it imports.
#[derive(Clone, Copy)]
pub(crate) struct World<'a> {
    pub(crate) current: &'a File,
    pub(crate) others: &'a Files,
}

impl<'a> World<'a> {
    pub(crate) fn file(self, id: FileId) -> &'a File {
        if id == self.current.id { self.current } else { &self.others[&id] }
    }

    pub(crate) fn item(self, id: ItemId) -> &'a Item {
        &self.file(id.file).syntax.items()[id.index as usize]
    }

    pub(crate) fn facts(self, id: ItemId) -> &'a Facts {
        &self.file(id.file).facts[id.index as usize]
    }

    pub(crate) fn meaning(self, item: ItemId, node: NodeId) -> Option<Symbol> {
        self.facts(item).names.meanings[node.index()]
    }

    pub(crate) fn location(self, item: ItemId, node: NodeId) -> Location {
        Location { file: item.file, span: self.item(item).span_of(node) }
    }

    pub(crate) fn text(self, item: ItemId, node: NodeId) -> &'a str {
        &self.file(item.file).syntax.text()[self.item(item).span_of(node).range()]
    }

    /// The node of the name that defines a symbol.
    pub(crate) fn binder(self, symbol: Symbol) -> Option<(ItemId, NodeId)> {
        match symbol {
            Symbol::Local(item, node) | Symbol::TypeVariable(item, node) => Some((item, node)),
            Symbol::Constructor(item, index) => Some((item, self.item(item).variant(index)?.0)),
            _ => symbol.item().and_then(|item| Some((item, self.item(item).name_node()?))),
        }
    }

    pub(crate) fn definition(self, symbol: Symbol) -> Option<Location> {
        self.binder(symbol).map(|(item, node)| self.location(item, node))
    }

    pub(crate) fn type_of(self, item: ItemId, node: NodeId) -> Option<Type> {
        self.facts(item).typing.of_node(node)
    }
}

impl File {
    /// Its id.
    pub fn id(&self) -> FileId {
        self.id
    }

    /// The key of its [`Source`](crate::Source).
    pub fn key(&self) -> &Arc<str> {
        &self.key
    }

    /// Its text, tokens and items.
    pub fn syntax(&self) -> &Syntax {
        &self.syntax
    }

    /// Its diagnostics, in the order of the text.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Its first error.
    pub fn first_error(&self) -> Option<&Diagnostic> {
        self.diagnostics.iter().find(|diagnostic| diagnostic.severity == Severity::Error)
    }

    /// Its items, with their ids.
    pub fn items(&self) -> impl DoubleEndedIterator<Item = (ItemId, &Item)> {
        let items = self.syntax.items().iter().enumerate();
        items.map(|(index, item)| (ItemId { file: self.id, index: index as u32 }, item))
    }

    /// The last item that begins at or before `offset`.
    pub fn item_at(&self, offset: u32) -> Option<ItemId> {
        let index =
            self.syntax.items().partition_point(|item| item.extent().start <= offset).checked_sub(1)?;
        Some(ItemId { file: self.id, index: index as u32 })
    }

    /// The file that an `import` item of this one names.
    pub fn import_target(&self, item: ItemId) -> Option<FileId> {
        Some(self.imports.iter().find(|import| import.item == item.index)?.file.as_ref().ok()?.id)
    }

    /// The files of its written imports, in order.
    pub(crate) fn imported(&self) -> impl DoubleEndedIterator<Item = &File> {
        self.imports.iter().filter_map(|import| import.file.as_deref().ok())
    }

    pub(crate) fn new(
        id: FileId,
        key: Arc<str>,
        syntax: Arc<Syntax>,
        prelude: Option<Arc<File>>,
        imports: Vec<Import>,
    ) -> File {
        let facts = vec![Facts::default(); syntax.items().len()];
        File {
            id,
            key,
            syntax,
            prelude,
            imports,
            import_index: OnceLock::new(),
            defined: Defined::default(),
            facts,
            groups: Arc::default(),
            diagnostics: Vec::new(),
            is_draft: false,
        }
    }

    /// Whether it has just these imports, down to their versions.
    pub(crate) fn has_imports(&self, prelude: &Option<Arc<File>>, imports: &[Import]) -> bool {
        let version = |import: &Import| import.file.as_ref().map(Arc::as_ptr).map_err(String::clone);
        self.prelude.as_ref().map(Arc::as_ptr) == prelude.as_ref().map(Arc::as_ptr)
            && self.imports.iter().map(version).eq(imports.iter().map(version))
    }

    /// Runs the passes.
    pub(crate) fn check(self, others: &Files, surrounding: Option<Surrounding>) -> File {
        self.check_after(None, others, surrounding)
    }

    /// Runs the passes, on no more than what may differ from the file's `earlier` version.
    pub(crate) fn check_after(
        mut self,
        earlier: Option<&File>,
        others: &Files,
        surrounding: Option<Surrounding>,
    ) -> File {
        self.report_syntax_and_imports();
        let kept = earlier.and_then(|earlier| Defined::kept_from(earlier, &self.syntax));
        let (defined, twice) =
            kept.map_or_else(|| Defined::collect(self.id, &self.syntax), |kept| (kept, Vec::new()));
        self.defined = defined;
        twice.into_iter().for_each(|(item, fault)| self.report(item, [fault]));
        let mut suggestions = resolve::Suggestions::default();
        let earlier = Earlier::new(&self, earlier);
        for id in self.ids() {
            if let Some(names) = earlier.names(&self, id) {
                self.facts[id.index as usize].names = names;
                continue;
            }
            let (scope, locals) = surrounding.unwrap_or((&self, &[]));
            let (names, faults) = resolve::resolve(self.world(others), id, scope, locals, &mut suggestions);
            let facts = &mut self.facts[id.index as usize];
            facts.names = names;
            self.report(id, faults);
            self.facts[id.index as usize].broken |= self.facts[id.index as usize].names.has_unknown;
        }
        let groups =
            earlier.groups(&self).unwrap_or_else(|| groups::in_dependency_order(&self, |_| true).into());
        self.groups = groups.clone();
        types::check_file(&mut self, others, &groups, earlier);
        for id in self.ids() {
            if !self.facts[id.index as usize].broken && !earlier.has_typed(&self, id) {
                self.report(id, coverage::check(self.world(others), id));
            }
        }
        reach::summarise_file(&mut self, others, &groups, earlier);
        self.review_diagnostics();
        self.diagnostics.sort_by_key(|diagnostic| diagnostic.location.span);
        self
    }

    pub(crate) fn world<'a>(&'a self, others: &'a Files) -> World<'a> {
        World { current: self, others }
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = ItemId> + use<> {
        let file = self.id;
        (0..self.facts.len() as u32).map(move |index| ItemId { file, index })
    }

    /// Records what one pass found in an item, unless an earlier pass found an error there.
    pub(crate) fn report(&mut self, item: ItemId, found: impl IntoIterator<Item = Diagnostic>) {
        let facts = &mut self.facts[item.index as usize];
        if !facts.broken {
            for mut diagnostic in found {
                if diagnostic.severity == Severity::Error && !facts.broken {
                    let item = &self.syntax.items()[item.index as usize];
                    diagnostic = stray::explain(diagnostic, item, self.syntax.text());
                    facts.broken = true;
                }
                facts.has_diagnostic = true;
                self.diagnostics.push(diagnostic);
            }
        }
    }

    fn report_syntax_and_imports(&mut self) {
        let (syntax, file) = (self.syntax.clone(), self.id);
        for (id, item) in self.ids().zip(syntax.items()) {
            if let Some(error) = &item.parsed.error {
                let span = error.span.shifted(item.extent().start);
                self.report(id, [Problem::Syntax(error.clone()).at(Location { file, span })]);
            }
        }
        for Import { item: index, file: target } in self.imports.clone() {
            let item = &syntax.items()[index as usize];
            let ItemKind::Import { target: node, .. } = *item.kind() else { continue };
            let problem = match target {
                Err(cause) => Some(Problem::Import { cause }),
                Ok(target) => (target.first_error().cloned()).map(|first| Problem::ImportHasErrors {
                    name: item.name_of(node).cloned().unwrap_or_default(),
                    first,
                }),
            };
            self.report(
                ItemId { file, index },
                problem.map(|problem| problem.at(Location { file, span: item.span_of(node) })),
            );
        }
    }

    fn review_diagnostics(&mut self) {
        let mut diagnostics = std::mem::take(&mut self.diagnostics);
        fixes::withdraw_wrong(self, &mut diagnostics);
        // A variable that looks unused in a broken item is usually about to be used.
        diagnostics.retain(|diagnostic| {
            let is_broken = |item: ItemId| self.facts[item.index as usize].broken;
            diagnostic.severity != Severity::Hint
                || !self.item_at(diagnostic.location.span.start).is_some_and(is_broken)
        });
        self.diagnostics = diagnostics;
    }
}
