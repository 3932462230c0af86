//! A whole core program as a `.lh` file that imports nothing, and gives the same values and steps.

use std::hash::Hash;

use rustc_hash::FxHashSet;

use super::print::{Layout, Printer, Written};
use super::shapes::{Node, Renaming, Shapes};
use super::*;
use crate::model::Head;
use crate::parse::Syntax;
use crate::text::{MAX_FILE_BYTES, deeper};
use crate::tree::Item;

impl Program {
    /// The program as `.lh` source, or nothing if that would be too large or too deep to read back.
    /// An arm that a match reaches in several ways is written once for each.
    pub fn source(&self) -> Option<String> {
        let renaming = &self.distinct_names();
        [false, true].into_iter().find_map(|is_compact| {
            let (mut shapes, layout) = (
                Shapes::new(self, renaming, is_compact),
                if is_compact { Layout::Flat } else { Layout::Indented },
            );
            let mut printer = Printer::new(&mut shapes, MAX_FILE_BYTES, layout);
            printer.program().ok()?;
            let text = printer.text.trim_start();
            let parses = || Syntax::parse(text.into()).items().iter().all(Item::parses);
            (text.len() <= MAX_FILE_BYTES && parses()).then(|| text.into())
        })
    }

    fn distinct_names(&self) -> Renaming {
        let data_types = self.data_types.iter().filter_map(|data| match data.ty.head() {
            Head::Data(item, name) => Some((*item, name)),
            _ => None,
        });
        let mut variables = Taken::with(&["memoise"]);
        let mut renaming = Renaming {
            definitions: variables.claim(self.definitions().map(|id| (id, &self[id].name))),
            constructors: Taken::default().claim(self.constructors().map(|id| (id, &self[id].name))),
            operations: Taken::default().claim(self.operations().map(|id| (id, &self[id].name))),
            exceptions: Taken::default().claim(self.exceptions().map(|id| (id, &self[id].name))),
            data_types: Taken::with(&["Nat", "Unit", "Bool", "List", "Ref"]).claim(data_types),
            variables: FxHashMap::default(),
        };
        let all: Vec<_> = self.variables().filter(|&id| self[id].name != "_").collect();
        for of_one_item in all.chunk_by(|&this, &next| self[this].item == self[next].item) {
            let mut taken = Taken { outer: Some(&variables), ..Taken::default() };
            renaming.variables.extend(taken.claim(of_one_item.iter().map(|&id| (id, &self[id].name))));
        }
        renaming
    }
}

#[derive(Default)]
struct Taken<'a> {
    outer: Option<&'a Taken<'a>>,
    names: FxHashSet<SmolStr>,
    next_suffix: FxHashMap<SmolStr, u32>,
}

impl Taken<'_> {
    fn with(reserved: &[&str]) -> Self {
        Taken { names: reserved.iter().map(SmolStr::new).collect(), ..Taken::default() }
    }

    /// Takes these names, and gives the new names of those that were not free.
    fn claim<'n, K: Eq + Hash>(
        &mut self,
        wanted: impl Iterator<Item = (K, &'n SmolStr)>,
    ) -> FxHashMap<K, SmolStr> {
        let mut renamed = FxHashMap::default();
        for (key, name) in wanted {
            let mut free = name.clone();
            while self.outer.is_some_and(|outer| outer.names.contains(&free))
                || !self.names.insert(free.clone())
            {
                let suffix = self.next_suffix.entry(name.clone()).or_insert(1);
                *suffix += 1;
                free = smol_str::format_smolstr!("{name}_{suffix}");
            }
            if free != *name {
                renamed.insert(key, free);
            }
        }
        renamed
    }
}

impl Printer<'_, Shapes<'_>> {
    fn program(&mut self) -> Written {
        let program = self.terms.program;
        self.declarations()?;
        let mut definitions: Vec<_> = program.definitions().collect();
        definitions.sort_by_key(|&id| program[id].rank);
        for id in definitions {
            self.put("\ndef ")?;
            self.put(self.terms.definition(id))?;
            match program[id].body {
                Body::Function(value) | Body::Value(value) => {
                    self.put(" = ").and_then(|()| self.term(Node::Value(value)))?
                }
                Body::Constant(body) => {
                    self.put(" : ")?;
                    self.put(&self.terms.type_text(&program[id].ty))?;
                    self.put(" =")?;
                    self.block(Node::Comp(body))?;
                }
            }
            self.put("\n")?;
        }
        program
            .entries
            .chunk_by(|this, next| this.item == next.item)
            .try_for_each(|entries| self.directive(entries))
    }

    fn declarations(&mut self) -> Written {
        let program = self.terms.program;
        for data in &program.data_types {
            self.put("data ")?;
            self.put(&self.terms.type_text(&data.ty))?;
            for id in data.constructors.clone().map(ConstructorId) {
                self.put(if id.0 == data.constructors.start { " = " } else { " | " })?;
                self.put(self.terms.constructor(id))?;
                for field in program[id].fields.iter() {
                    let text = self.terms.type_text(field);
                    self.put(&if text.contains(' ') { format!(" ({text})") } else { format!(" {text}") })?;
                }
            }
            self.put("\n")?;
        }
        for id in program.operations() {
            self.put("effect ")?;
            self.put(self.terms.operation(id))?;
            self.put(&format!(" : {}\n", self.terms.type_text(&program[id].signature)))?;
        }
        for id in program.exceptions() {
            self.put("exception ")?;
            self.put(self.terms.exception(id))?;
            self.put(&format!(" : {}\n", self.terms.type_text(&program[id].payload)))?;
        }
        Ok(())
    }

    fn directive(&mut self, entries: &[Entry]) -> Written {
        match &entries[0].role {
            Role::Definition => return Ok(()),
            Role::Run => self.put("\n#run ").and_then(|()| self.typed(&entries[0]))?,
            Role::Tree => self.put("\n#tree").and_then(|()| self.block(Node::Comp(entries[0].body)))?,
            Role::Column { variable, sizes } => {
                self.put("\n#compare ")?;
                self.put(self.terms.variable(*variable))?;
                let sizes: Vec<_> = sizes.iter().map(u64::to_string).collect();
                let by = entries[0].measure.map(|measure| format!(" by {}", measure.name()));
                self.put(&format!(" = {}{} {{", sizes.join(", "), by.unwrap_or_default()))?;
                for column in entries {
                    self.indented(|printer| {
                        printer.line()?;
                        printer.put("| ")?;
                        printer.typed(column)
                    })?;
                }
                self.put("\n}")?;
            }
            Role::Expect(expectation) => {
                self.put("\n#expect ")?;
                self.typed(&entries[0])?;
                self.put(" => ")?;
                self.pattern(&mut &expectation.pattern[..])?;
                for Bound { measure, relation, limit, .. } in &expectation.bounds {
                    self.put(&format!(", {} {} {limit}", measure.name(), relation.spelling()))?;
                }
            }
        }
        self.put("\n")
    }

    /// Takes one whole pattern from the front of `parts`.
    fn pattern(&mut self, parts: &mut &[Pattern]) -> Written {
        const CONS: &Pattern = &Pattern::Construct(ConstructorId::CONS);
        while parts.first() == Some(CONS) {
            parts.split_off_first();
            self.pattern_atom(parts)?;
            self.put(" :: ")?;
        }
        match parts.split_off_first() {
            None | Some(Pattern::Any) => self.put("_"),
            Some(Pattern::Nat(number)) => self.put(&number.to_string()),
            Some(Pattern::Bool(value)) => self.put(&value.to_string()),
            Some(Pattern::Pair) => {
                self.put("(")?;
                loop {
                    deeper(|| self.pattern(parts))?;
                    self.put(", ")?;
                    if parts.first() != Some(&Pattern::Pair) {
                        break;
                    }
                    parts.split_off_first();
                }
                deeper(|| self.pattern(parts))?;
                self.put(")")
            }
            Some(&Pattern::Construct(constructor)) => {
                self.put(self.terms.constructor(constructor))?;
                let fields = self.terms.program[constructor].fields.len();
                (0..fields).try_for_each(|_| self.put(" ").and_then(|()| self.pattern_atom(parts)))
            }
        }
    }

    fn pattern_atom(&mut self, parts: &mut &[Pattern]) -> Written {
        let is_compound = matches!(parts.first(), Some(&Pattern::Construct(id)) if !self.terms.program[id].fields.is_empty());
        self.put(if is_compound { "(" } else { "" })?;
        deeper(|| self.pattern(parts))?;
        self.put(if is_compound { ")" } else { "" })
    }

    /// Core terms have no annotations, and how a value prints depends on its type.
    fn typed(&mut self, entry: &Entry) -> Written {
        self.put("(")?;
        self.indented(|printer| printer.line().and_then(|()| printer.term(Node::Comp(entry.body))))?;
        self.line()?;
        self.put(&format!(": {})", self.terms.type_text(&entry.ty)))
    }
}
