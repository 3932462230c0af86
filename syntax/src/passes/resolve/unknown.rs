//! What to say about a name that means nothing.

use std::sync::LazyLock;

use smol_str::SmolStr;

use super::Resolver;
use crate::model::{Defined, LocalKind, Namespace};
use crate::parse::Syntax;
use crate::problem::{Hint, Problem};
use crate::text::{FileId, Span, TokenKind, capitalised, library, library_names};
use crate::tree::{Node, NodeId, Pat};

/// Searching for a near spelling reads every visible name, so a file gets only so many searches.
const MAX_SEARCHES: u32 = 32;

impl<'a> Resolver<'a> {
    /// Reports the name once in an item, unless another error may have hidden its declaration.
    pub(super) fn unknown(&mut self, id: NodeId, namespace: Namespace, name: &'a SmolStr) {
        if self.misread || self.scope.may_hide(name) || !self.reported.insert((namespace, name)) {
            return;
        }
        let hint = self.habit(id, namespace, name).or_else(|| self.hint(id, namespace, name));
        if let Some(Hint::Habit(_)) = hint {
            // The item was not read as meant, which explains its other unknown names.
            self.misread = true;
            self.faults.retain(|fault| fault.code != "unknown-name");
        }
        self.report(id, Problem::Unknown { name: name.clone(), namespace, hint });
    }

    /// Another language's syntax, where it happens to parse.
    fn habit(&self, id: NodeId, namespace: Namespace, name: &SmolStr) -> Option<Hint> {
        match (namespace, name.as_str()) {
            (Namespace::Variable, _) => {}
            (Namespace::Type, "String" | "Char") => {
                return Some(Hint::Habit(
                    "There are no characters or strings. Use a number, or a `data` type.",
                ));
            }
            (Namespace::Type, "Float" | "Double") => {
                return Some(Hint::Habit("The only numbers are the naturals, `Nat`."));
            }
            _ => return None,
        }
        Some(Hint::Habit(match name.as_str() {
            "where" => "There is no `where`: put `let … in` before the use.",
            "and" => "Conjunction is `&&`. Functions that call each other are `def`s, in any order.",
            "of" => "`case` takes braces without `of`: `case x { p -> … | q -> … }`.",
            "begin" | "end" => "Parentheses group a block: `(a; b)`.",
            "perform" => "An operation is performed with `do`, as in `do Branch ()`.",
            "continue" | "resume" => "A resumption is a function: `Op p r -> r x` resumes with `x`.",
            "or" => "Disjunction is `||`.",
            "print" | "println" | "printf" | "print_int" => {
                "A program prints nothing: `#run` shows the value of an expression."
            }
            "ref" => "A reference is made by `letref x = … in …`.",
            "mod" if !self.follows_an_operand(id) => "A remainder is written `a % b`.",
            "div" if !self.follows_an_operand(id) => "A quotient is written `a / b`.",
            _ if self.looks_like_a_definition(id) => "A definition begins with `def`.",
            _ if self.type_variables.contains_key(name) => {
                "It follows a `:`, so it is a type variable. A list with a first element is `x :: xs`."
            }
            _ => return None,
        }))
    }

    fn follows_an_operand(&self, id: NodeId) -> bool {
        let before = Span::new(self.item.span().start, self.item.span_of(id).start);
        let last = self.world.file(self.id.file).syntax.tokens_in(before).last();
        last.is_some_and(|last| {
            matches!(last.kind, TokenKind::Lower | TokenKind::Numeral | TokenKind::Close(_))
        })
    }

    /// Whether the name begins an unindented line, and parameters and a `=` follow.
    fn looks_like_a_definition(&self, id: NodeId) -> bool {
        let (syntax, start) = (&self.world.file(self.id.file).syntax, self.item.span_of(id).start);
        let line_ends = ['\n', '\r'];
        syntax.text()[..start as usize].ends_with(line_ends) && {
            let length = syntax.text()[start as usize..].find(line_ends);
            let end = length.map_or(self.item.span().end, |length| start + length as u32);
            let mut kinds = syntax.tokens_in(Span::new(start, end)).iter().map(|token| token.kind);
            kinds.find(|kind| matches!(kind, TokenKind::Operator(_))) == Some(TokenKind::EQUALS)
        }
    }

    fn hint(&mut self, id: NodeId, namespace: Namespace, name: &SmolStr) -> Option<Hint> {
        if let Some(meant) = from_another_language(namespace, name) {
            return Some(Hint::Spelling(meant.into()));
        }
        if self.being_defined.iter().any(|&binder| self.item.name_of(binder) == Some(name)) {
            return Some(Hint::NeedsRec);
        }
        if let Some(&other) = Namespace::ALL.iter().find(|&&other| self.scope.lookup(other, name).is_some()) {
            return Some(Hint::OtherNamespace(other));
        }
        if self.scope.is_draft {
            return None;
        }
        if let Some(import) = self.transitive_import(namespace, name) {
            return Some(Hint::Transitive(import));
        }
        let module = module_defining(namespace, name);
        // An unknown constructor, operation or exception is as often one that the user has yet to declare.
        if !matches!(namespace, Namespace::Variable | Namespace::Type) {
            // A constructor without fields is the node after its name.
            let is_bare_pattern = matches!(self.item.parsed.nodes.get(id.index() + 1),
                Some(Node::Pat(Pat::Construct { constructor, .. })) if *constructor == id);
            return (self.near_spelling(namespace, name, 3).or(module.map(Hint::UndeclaredOrUnimported)))
                .or(is_bare_pattern.then_some(Hint::MayBeVariable));
        }
        if let Some(hint) = self.other_local(namespace, name) {
            *self.searches += 1;
            return Some(hint);
        }
        // A name that is exactly the library's is a misspelling only of a very near one.
        self.near_spelling(namespace, name, if module.is_some() { 1 } else { 3 })
            .or(module.map(Hint::Unimported))
            .or_else(|| self.with_a_capital(name))
    }

    /// The resumption, under its other usual name; or a variable of this name whose scope has ended.
    fn other_local(&self, namespace: Namespace, name: &str) -> Option<Hint> {
        if namespace != Namespace::Variable || *self.searches >= MAX_SEARCHES {
            return None;
        }
        let visible = self.shadowed.iter().rev().map(|(name, _)| &self.names.locals[self.visible[name]]);
        let mut resumptions = visible.filter(|local| matches!(local.kind, LocalKind::Resumption(_)));
        if let ("r" | "k", Some(resumption)) = (name, resumptions.next()) {
            return Some(Hint::Spelling(resumption.name.clone()));
        }
        let ended = self.names.locals.iter().rfind(|local| local.name == name)?;
        Some(Hint::OutOfScope(self.world.location(self.id, ended.binder)))
    }

    fn with_a_capital(&self, name: &str) -> Option<Hint> {
        let meant = capitalised(name);
        let mut namespaces = [Namespace::Constructor, Namespace::Operation, Namespace::Exception].into_iter();
        Some(match namespaces.find(|&other| self.scope.lookup(other, &meant).is_some())? {
            Namespace::Constructor => Hint::Spelling(meant.into()),
            other => Hint::Capitalised(other, meant),
        })
    }

    /// How to import the nearest file that has the name, among those that the imports import.
    fn transitive_import(&mut self, namespace: Namespace, name: &str) -> Option<String> {
        let files = (*self.searches < MAX_SEARCHES).then(|| self.scope.transitive_imports())?;
        let file = files.into_iter().find(|file| file.defined.get(namespace, name).is_some())?;
        *self.searches += 1;
        Some(self.scope.import_name(file))
    }

    fn near_spelling(&mut self, namespace: Namespace, name: &str, most_edits: usize) -> Option<Hint> {
        *self.searches += 1;
        if *self.searches > MAX_SEARCHES || name.len() > 100 || !self.item.parses() {
            return None;
        }
        let locals =
            self.visible.keys().filter(|_| namespace == Namespace::Variable).map(|local| local.as_str());
        let tolerance = (name.chars().count() / 3).clamp(1, most_edits).min(name.chars().count() - 1);
        let (distance, nearest) = (locals.chain(self.scope.visible(namespace).map(|(other, _)| other)))
            .filter(|other| other.len().abs_diff(name.len()) <= 3 * tolerance)
            .map(|other| (strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase()), other))
            .min()?;
        (distance <= tolerance).then(|| Hint::Spelling(nearest.into()))
    }
}

/// Our spelling of a name that the paper, OCaml or Haskell spells otherwise.
fn from_another_language(namespace: Namespace, name: &str) -> Option<&'static str> {
    Some(match (namespace, name) {
        (Namespace::Constructor, "True") => "true",
        (Namespace::Constructor, "False") => "false",
        (Namespace::Constructor, "Inl" | "Left") => "inl",
        (Namespace::Constructor, "Inr" | "Right") => "inr",
        (Namespace::Constructor, "Nil") => "[]",
        (Namespace::Type, "Int" | "Integer" | "Natural" | "ℕ") => "Nat",
        (Namespace::Type, "Boolean") => "Bool",
        (Namespace::Variable, "mod") => "%",
        (Namespace::Variable, "div") => "/",
        (Namespace::Variable, "len") => "length",
        (Namespace::Variable, "nil") => "[]",
        (Namespace::Variable, "memoize") => "memoise",
        _ => return None,
    })
}

/// The first module of the library that defines a name.
fn module_defining(namespace: Namespace, name: &str) -> Option<&'static str> {
    static DEFINED: LazyLock<Vec<Defined>> = LazyLock::new(|| {
        library().map(|module| Defined::collect(FileId(0), &Syntax::parse(module.text))).collect()
    });
    library_names().zip(&*DEFINED).find_map(|(key, defined)| defined.get(namespace, name).map(|_| key))
}
