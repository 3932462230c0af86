//! Core terms as text, in the language's own syntax.

use super::*;
use crate::model::{Aliases, Type};
use crate::text::{ItemId, deeper};

/// Deeper nesting is not indented further, so that the text stays linear in the term.
const MAX_INDENT: usize = 40;

impl Program {
    /// A computation on one line, cut with `…` after about `width` characters.
    pub fn computation_text(&self, id: CompId, width: usize) -> String {
        Writer::on_one_line(self, width, |writer| writer.comp(id))
    }

    /// A value term on one line, cut with `…` after about `width` characters.
    pub fn value_text(&self, id: ValueId, width: usize) -> String {
        Writer::on_one_line(self, width, |writer| writer.value(id))
    }
}

/// Other names for things whose own names would clash.
#[derive(Default)]
pub(super) struct Renaming {
    pub(super) variables: FxHashMap<VarId, SmolStr>,
    pub(super) definitions: FxHashMap<DefId, SmolStr>,
    pub(super) constructors: FxHashMap<ConstructorId, SmolStr>,
    pub(super) operations: FxHashMap<OperationId, SmolStr>,
    pub(super) exceptions: FxHashMap<ExceptionId, SmolStr>,
    pub(super) data_types: FxHashMap<ItemId, SmolStr>,
}

/// The text has reached its limit.
pub(super) struct Full;

pub(super) type Written = Result<(), Full>;

pub(super) struct Writer<'a> {
    pub(super) program: &'a Program,
    pub(super) renaming: &'a Renaming,
    pub(super) text: String,
    /// The characters that may still be written.
    pub(super) room: usize,
    /// None on one line.
    pub(super) indent: Option<usize>,
    /// Whether to use the surface syntax that keeps the text shallow and short.
    pub(super) is_compact: bool,
    /// Computations to write in place of the variables that name them.
    pub(super) inlined: FxHashMap<VarId, CompId>,
}

impl<'a> Writer<'a> {
    pub(super) fn new(program: &'a Program, renaming: &'a Renaming, room: usize) -> Writer<'a> {
        let (text, inlined) = Default::default();
        Writer { program, renaming, text, room, indent: None, is_compact: false, inlined }
    }

    fn on_one_line(program: &Program, room: usize, write: impl FnOnce(&mut Writer) -> Written) -> String {
        let renaming = Renaming::default();
        let mut writer = Writer::new(program, &renaming, room);
        if write(&mut writer).is_err() {
            writer.text.push('…');
        }
        writer.text
    }

    pub(super) fn put(&mut self, piece: &str) -> Written {
        for character in piece.chars() {
            self.room = self.room.checked_sub(1).ok_or(Full)?;
            self.text.push(character);
        }
        Ok(())
    }

    pub(super) fn line(&mut self) -> Written {
        match self.indent {
            Some(_) if self.is_compact => self.put("\n  "),
            Some(indent) => self.put(&format!("\n{:1$}", "", 2 * indent.min(MAX_INDENT))),
            None => self.put(" "),
        }
    }

    pub(super) fn indented(&mut self, inside: impl FnOnce(&mut Self) -> Written) -> Written {
        let outer = self.indent;
        self.indent = outer.map(|indent| indent + 1);
        inside(self)?;
        self.indent = outer;
        Ok(())
    }

    pub(super) fn ty(&mut self, ty: &Type) -> Written {
        self.put(&self.type_text(ty))
    }

    pub(super) fn type_text(&self, ty: &Type) -> String {
        ty.text(u32::MAX, Aliases::Expand(&|data| self.renaming.data_types.get(&data).cloned()))
    }

    pub(super) fn variable(&mut self, id: VarId) -> Written {
        self.put(self.renaming.variables.get(&id).unwrap_or(&self.program[id].name))
    }

    pub(super) fn definition(&mut self, id: DefId) -> Written {
        self.put(self.renaming.definitions.get(&id).unwrap_or(&self.program[id].name))
    }

    pub(super) fn constructor(&mut self, id: ConstructorId) -> Written {
        self.put(self.renaming.constructors.get(&id).unwrap_or(&self.program[id].name))
    }

    pub(super) fn operation(&mut self, id: OperationId) -> Written {
        self.put(self.renaming.operations.get(&id).unwrap_or(&self.program[id].name))
    }

    pub(super) fn exception(&mut self, id: ExceptionId) -> Written {
        self.put(self.renaming.exceptions.get(&id).unwrap_or(&self.program[id].name))
    }

    pub(super) fn value(&mut self, id: ValueId) -> Written {
        deeper(|| match &self.program[id] {
            Value::Var(variable) => match self.inlined.get(variable) {
                Some(&bound) => self.put("(").and_then(|()| self.comp(bound)).and_then(|()| self.put(")")),
                None => self.variable(*variable),
            },
            Value::Def(definition) => self.definition(*definition),
            Value::Nat(number) if number.bits() > 4 * (self.room as u64).saturating_add(20) => Err(Full),
            Value::Nat(number) => self.put(&number.to_string()),
            Value::Unit => self.put("()"),
            Value::Bool(value) => self.put(if *value { "true" } else { "false" }),
            Value::Const(Constant::Memoise) => self.put("memoise"),
            Value::Const(Constant::Primitive(primitive)) => self.put(&format!("({})", primitive.spelling())),
            Value::Fun(function) => {
                self.put(if function.itself.is_some() { "rec " } else { "fun " })?;
                if let Some(itself) = function.itself {
                    self.variable(itself)?;
                    self.put(" ")?;
                }
                self.variable(function.parameter)?;
                let mut body = function.body;
                while self.is_compact
                    && let Comp::Return(value) = self.program[body]
                    && let Value::Fun(inner @ Function { itself: None, .. }) = self.program[value]
                {
                    self.put(" ")?;
                    self.variable(inner.parameter)?;
                    body = inner.body;
                }
                self.arrow(body)
            }
            Value::Pair(..) => {
                let mut rest = id;
                self.put("(")?;
                while let Value::Pair(first, second) = self.program[rest] {
                    self.value(first)?;
                    self.put(", ")?;
                    rest = second;
                }
                self.value(rest)?;
                self.put(")")
            }
            Value::Construct(constructor, fields) => {
                self.constructor(*constructor)?;
                fields.iter().try_for_each(|&field| self.argument(field))
            }
            Value::List(elements, Some(tail)) => {
                for &element in elements {
                    self.atom(element)?;
                    self.put(" :: ")?;
                }
                self.atom(*tail)
            }
            Value::List(elements, None) => {
                self.put("[")?;
                for (index, &element) in elements.iter().enumerate() {
                    self.put(if index == 0 { "" } else { ", " })?;
                    self.value(element)?;
                }
                self.put("]")
            }
        })
    }

    pub(super) fn atom(&mut self, id: ValueId) -> Written {
        let is_compound = match &self.program[id] {
            Value::Construct(_, fields) => !fields.is_empty(),
            value => matches!(value, Value::Fun(_) | Value::List(_, Some(_))),
        };
        self.put(if is_compound { "(" } else { "" })?;
        self.value(id)?;
        self.put(if is_compound { ")" } else { "" })
    }

    pub(super) fn argument(&mut self, id: ValueId) -> Written {
        self.put(" ")?;
        self.atom(id)
    }

    fn is_short(&self, id: CompId) -> bool {
        use Comp::*;
        matches!(
            self.program[id],
            Apply(..) | Return(_) | Do { .. } | Deref(_) | Assign(..) | Raise { .. } | Hole
        )
    }

    /// A computation after a keyword or arrow: on the same line if it is short, or else indented below.
    pub(super) fn block(&mut self, id: CompId) -> Written {
        if self.is_short(id) {
            self.put(" ")?;
            return self.comp(id);
        }
        self.indented(|writer| writer.line().and_then(|()| writer.comp(id)))
    }

    pub(super) fn arrow(&mut self, body: CompId) -> Written {
        self.put(" ->")?;
        self.block(body)
    }

    /// `bound` and the keyword that closes it.
    pub(super) fn closed_by(&mut self, bound: CompId, keyword: &str) -> Written {
        self.block(bound)?;
        if self.is_short(bound) { self.put(" ") } else { self.line() }?;
        self.put(keyword)
    }

    fn alternatives(&mut self, count: usize, mut each: impl FnMut(&mut Self, usize) -> Written) -> Written {
        self.put(" {")?;
        self.indented(|writer| {
            (0..count).try_for_each(|index| {
                writer.line()?;
                writer.put(if index == 0 && writer.indent.is_none() { "" } else { "| " })?;
                writer.indented(|writer| each(writer, index))
            })
        })?;
        self.line()?;
        self.put("}")
    }

    pub(super) fn comp(&mut self, id: CompId) -> Written {
        let mut next = Some(id);
        while let Some(id) = next {
            next = deeper(|| self.up_to_body(id))?;
        }
        Ok(())
    }

    /// Writes a computation, except for the body of a binding, which it gives back.
    fn up_to_body(&mut self, id: CompId) -> Result<Option<CompId>, Full> {
        if self.is_compact
            && let Some(link) = self.link(id)
        {
            return self.chain(link).map(|()| None);
        }
        let body = match &self.program[id] {
            Comp::Let { variable, bound, body } => {
                self.put("let ")?;
                self.variable(*variable)?;
                self.put(" <-")?;
                self.closed_by(*bound, "in")?;
                body
            }
            Comp::Split { pair, first, second, body } => {
                self.put("let (")?;
                self.variable(*first)?;
                self.put(", ")?;
                self.variable(*second)?;
                self.put(") = ")?;
                self.value(*pair)?;
                self.put(" in")?;
                body
            }
            Comp::LetRef { variable, initial, body } => {
                self.put("letref ")?;
                self.variable(*variable)?;
                self.put(" = ")?;
                self.value(*initial)?;
                self.put(" in")?;
                body
            }
            Comp::Match { tree, .. } => return Ok(Some(*tree)),
            Comp::Bind { bindings, body } if bindings.is_empty() => return Ok(Some(*body)),
            other => return self.without_body(other).map(|()| None),
        };
        self.line()?;
        Ok(Some(*body))
    }

    fn without_body(&mut self, comp: &Comp) -> Written {
        match comp {
            Comp::Apply(function, argument) => match (&self.program[*function], &self.program[*argument]) {
                (Value::Const(Constant::Primitive(primitive)), Value::Pair(left, right)) => {
                    self.atom(*left)?;
                    self.put(&format!(" {}", primitive.spelling()))?;
                    self.argument(*right)
                }
                _ => self.atom(*function).and_then(|()| self.argument(*argument)),
            },
            Comp::Case { scrutinee, arms, default, on_bool } => {
                self.case(*scrutinee, arms, *default, *on_bool)
            }
            Comp::Absurd { scrutinee, ty } => {
                self.put("case (")?;
                self.value(*scrutinee)?;
                self.put(" : ")?;
                self.ty(ty)?;
                self.put(") {}")
            }
            Comp::Return(value) if self.is_compact => self.value(*value),
            Comp::Return(value) => self.put("return").and_then(|()| self.argument(*value)),
            Comp::Bind { bindings, body } => {
                for &(variable, value) in bindings {
                    self.put("case")?;
                    self.argument(value)?;
                    self.put(" { ")?;
                    self.variable(variable)?;
                    self.put(" -> ")?;
                }
                self.text.pop();
                self.block(*body)?;
                self.put(&" }".repeat(bindings.len()))
            }
            Comp::Do { operation, argument, .. } => {
                self.put("do ")?;
                self.operation(*operation)?;
                self.argument(*argument)
            }
            Comp::Handle { body, handler } => self.handle(*body, handler),
            Comp::Deref(reference) => self.put("!").and_then(|()| self.atom(*reference)),
            Comp::Assign(reference, value) => {
                self.atom(*reference)?;
                self.put(" :=")?;
                self.argument(*value)
            }
            Comp::Try { variable, bound, body, clauses } => {
                self.put("try ")?;
                self.variable(*variable)?;
                self.put(" <-")?;
                self.closed_by(*bound, "in")?;
                self.closed_by(*body, "unless")?;
                self.alternatives(clauses.len(), |writer, index| {
                    writer.exception(clauses[index].exception)?;
                    writer.put(" ")?;
                    writer.variable(clauses[index].payload)?;
                    writer.arrow(clauses[index].body)
                })
            }
            Comp::Raise { exception, argument } => {
                self.put("raise ")?;
                self.exception(*exception)?;
                self.argument(*argument)
            }
            Comp::Hole => self.put("?"),
            Comp::Let { .. } | Comp::Split { .. } | Comp::LetRef { .. } | Comp::Match { .. } => Ok(()),
        }
    }

    /// The two branches of a `case` that can be written as an `if`.
    pub(super) fn branches(
        &self,
        arms: &[Arm],
        default: Option<CompId>,
        on_bool: bool,
    ) -> Option<(CompId, CompId)> {
        let is_plain = |arm: &Arm| on_bool && arm.fields.iter().all(|&field| self.program[field].name == "_");
        let branch = |constructor| {
            arms.iter().find(|arm| arm.constructor == constructor).map(|arm| arm.body).or(default)
        };
        arms.iter().all(is_plain).then(|| branch(ConstructorId::INL).zip(branch(ConstructorId::INR)))?
    }

    fn case(&mut self, scrutinee: ValueId, arms: &[Arm], default: Option<CompId>, on_bool: bool) -> Written {
        if let Some((then, otherwise)) = self.branches(arms, default, on_bool) {
            self.put("if")?;
            self.argument(scrutinee)?;
            self.put(" then")?;
            self.closed_by(then, "else")?;
            return self.block(otherwise);
        }
        self.put("case")?;
        self.argument(scrutinee)?;
        self.alternatives(arms.len() + usize::from(default.is_some()), |writer, index| {
            let Some(arm) = arms.get(index) else {
                return writer.put("_").and_then(|()| default.map_or(Ok(()), |body| writer.arrow(body)));
            };
            if arm.constructor != ConstructorId::CONS {
                writer.constructor(arm.constructor)?;
            }
            for (index, &field) in arm.fields.iter().enumerate() {
                writer.put(if arm.constructor == ConstructorId::CONS { ["", " :: "][index] } else { " " })?;
                writer.variable(field)?;
            }
            writer.arrow(arm.body)
        })
    }

    fn handle(&mut self, body: CompId, handler: &Handler) -> Written {
        self.put("handle")?;
        self.closed_by(body, "with")?;
        self.alternatives(1 + handler.clauses.len(), |writer, index| {
            let Some(clause) = index.checked_sub(1).map(|index| handler.clauses[index]) else {
                writer.put("val ")?;
                writer.variable(handler.returned)?;
                return writer.arrow(handler.success);
            };
            writer.operation(clause.operation)?;
            for variable in [clause.payload, clause.resumption] {
                writer.put(" ")?;
                writer.variable(variable)?;
            }
            writer.arrow(clause.body)
        })
    }
}
