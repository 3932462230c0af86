//! For tools that change a program or help to write one: variations of an analysis, and types as source.

use std::sync::Arc;

use crate::check::{pipeline, trials};
use crate::model::{Analysis, File, Files, Head, Import, Namespace, Symbol, Type};
use crate::parse::Syntax;
use crate::text::{FileId, ItemId, MAX_TYPE_SIZE, deeper};

impl Analysis {
    /// Checks `text` as items that see all that the root sees, and hide the root's own of the same name.
    /// They are the new analysis's root. This tries out an edit at the cost of the edited items alone,
    /// so its diagnostics suggest no spellings.
    pub fn with_items(&self, text: &str) -> Analysis {
        let syntax = Arc::new(Syntax::parse(text.into()));
        let draft = File::draft_over(&self.files[&self.root.id], self.unused_id(), syntax);
        self.with_root(pipeline::run(draft, None, &self.files, None))
    }

    /// Checks a lone directive, or an expression as a `#run`, in the root's scope or in that at an offset in
    /// an item. It is the only item of the new analysis's root, which has the key `key`.
    pub fn with_expression(&self, key: &str, text: &str, place: Option<(ItemId, u32)>) -> Analysis {
        let (scope, locals) = match place {
            None => (self.root(), Vec::new()),
            Some((item, offset)) => (
                self.file(item.file),
                self.locals_at(item, offset).into_iter().map(|local| (item, local)).collect(),
            ),
        };
        let syntax = Arc::new(Syntax::parse_expression(text.into()));
        let file = File::new(self.unused_id(), key.into(), syntax, None, Vec::new());
        let surrounding = Some((scope, &locals[..]));
        let file = pipeline::run(file, None, &self.files, surrounding);
        self.with_root(trials::explain(file, &self.files, surrounding))
    }

    /// The same analysis, as if the root began by importing the files that it reaches only indirectly.
    /// Its names keep their meanings, and those that are unknown stay so. Nothing if there is no such file.
    pub fn with_indirect_imports(&self) -> Option<Analysis> {
        let root = self.root();
        let hides_the_prelude = |file: &File| {
            let is_hidden = |namespace| {
                let mut names = root.prelude.iter().flat_map(|prelude| prelude.visible(namespace));
                names.any(|(name, _)| file.defined.get(namespace, name).is_some())
            };
            Namespace::ALL.into_iter().any(is_hidden)
        };
        let added = root.transitive_imports().into_iter().rev().filter(|file| !hides_the_prelude(file));
        // They have no items in the text, and no item has this index.
        let item = u32::MAX;
        let mut imports: Vec<_> =
            added.map(|file| Import { item, file: Ok(self.files[&file.id].clone()) }).collect();
        if imports.is_empty() {
            return None;
        }
        imports.extend(root.imports.iter().cloned());
        Some(self.with_root(File { imports, import_index: Default::default(), ..root.clone() }))
    }

    fn unused_id(&self) -> FileId {
        FileId(self.order.iter().map(|file| file.0).max().unwrap_or(0) + 1)
    }

    fn with_root(&self, root: File) -> Analysis {
        let (root, mut files, mut order) = (Arc::new(root), Files::clone(&self.files), self.order.to_vec());
        order.extend(files.insert(root.id, root.clone()).is_none().then_some(root.id));
        Analysis::new(root, files, order)
    }

    /// The item and those that are mutually recursive with it. They share their type variables.
    pub fn recursive_group(&self, item: ItemId) -> Vec<ItemId> {
        self.world().recursive_group(item)
    }

    /// Whether no error, in the item or in what it uses, may have made its types more general than meant.
    pub fn has_settled_types(&self, item: ItemId) -> bool {
        let facts = self.world().facts(item);
        !facts.broken && !facts.typing.tainted
    }

    /// A type as the root can write it: with the aliases that it does not see expanded, and with `Unit`
    /// for unknown parts and for the variables that `keeps` rejects. Nothing if it has no name for a part.
    pub fn type_as_source(&self, ty: &Type, keeps: impl Fn(&str) -> bool) -> Option<String> {
        (ty.size() <= MAX_TYPE_SIZE).then(|| self.writable(ty, &keeps))?.map(|ty| ty.to_string())
    }

    fn writable(&self, ty: &Type, keeps: &dyn Fn(&str) -> bool) -> Option<Type> {
        let sees = |item, name| self.root().lookup(Namespace::Type, name) == Some(Symbol::Type(item));
        let all = |parts: &[Type]| -> Option<Vec<Type>> {
            parts.iter().map(|part| deeper(|| self.writable(part, keeps))).collect()
        };
        let arguments = match (ty.head(), ty.arguments()) {
            (Head::Alias(item, name), [arguments @ .., expansion]) => match sees(*item, name) {
                true => [all(arguments)?, vec![expansion.clone()]].concat(),
                false => return deeper(|| self.writable(expansion, keeps)),
            },
            (Head::Data(item, name), _) if !sees(*item, name) => return None,
            (Head::Variable(name), _) if keeps(name) => Vec::new(),
            (Head::Variable(_) | Head::Unknown, _) => return Some(Type::new(Head::Unit, [])),
            (_, arguments) => all(arguments)?,
        };
        Some(Type::new(ty.head().clone(), arguments))
    }
}
