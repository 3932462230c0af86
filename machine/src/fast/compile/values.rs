//! Value terms to what is known of them, and that to slots.

use std::rc::Rc;

use lh_syntax::core::{Body, Constant, ConstructorId, Function, Value, ValueId};

use super::assembler::Held;
use super::known::{Form, Known};
use super::{Compiler, deeper};
use crate::fast::code::word::{self, Header, Kind, NIL, UNIT, is_small};
use crate::fast::code::{Binary, Global, Instruction, Slot};

/// The greatest weight of an open value that is named, or is part of another. Such a value may be
/// allocated at each of its uses, so this bounds both the code and the loss of sharing.
const HEAVIEST: usize = 12;

impl Compiler<'_> {
    pub(super) fn value(&mut self, id: ValueId) -> Known {
        deeper(|| match &self.program[id] {
            Value::Var(variable) => self.read(*variable),
            Value::Def(definition) => match self.program[*definition].body {
                Body::Function(function) => Known::open(Form::Function(function), []),
                _ => Known::Global(self.global_of(*definition)),
            },
            Value::Nat(number) => match u64::try_from(number) {
                Ok(small) if is_small(small) => Known::Word(small),
                _ => Known::Global(self.global(Global::BigNat(number.clone()))),
            },
            Value::Unit => Known::open(Form::Unit, []),
            Value::Bool(truth) => Known::Word(word::boolean(*truth)),
            Value::Const(Constant::Primitive(primitive)) => Known::open(Form::Primitive(*primitive), []),
            Value::Const(Constant::Memoise) => {
                let force = self.forcing_routine();
                self.object(Kind::Memoise, force, Vec::new())
            }
            Value::Fun(function) => {
                let captured = self.usages.captured_by_function(*function);
                Known::open(Form::Function(id), self.capture(&captured))
            }
            Value::Pair(first, second) => {
                let parts = [first, second].map(|&part| {
                    let part = self.value(part);
                    self.lighten(part)
                });
                Known::open(Form::Pair, parts)
            }
            Value::Construct(constructor, fields) => {
                let fields = fields.iter().map(|&field| self.value(field)).collect();
                self.construct(*constructor, fields)
            }
            Value::List(elements, tail) => {
                let tail = tail.map_or(Known::Word(NIL), |tail| self.value(tail));
                elements.iter().rfold(tail, |tail, &head| {
                    let head = self.value(head);
                    self.construct(ConstructorId::CONS, vec![head, tail])
                })
            }
        })
    }

    pub(super) fn function(&self, term: ValueId) -> Function {
        let Value::Fun(function) = self.program[term] else { unreachable!("it is a function") };
        function
    }

    fn construct(&mut self, constructor: ConstructorId, mut fields: Vec<Known>) -> Known {
        let label = constructor.index() as u32;
        let is_injection = matches!(constructor, ConstructorId::INL | ConstructorId::INR);
        if fields.is_empty() || is_injection && matches!(fields[0], Known::Open(Form::Unit, _)) {
            Known::Word(word::constructor(constructor))
        } else if is_injection {
            let ([field], header) = (self.operands([fields.remove(0)]), Header::new(Kind::Data, 1, label));
            Known::Slot(self.out.produce(|to| Instruction::Inject { to, field, header }))
        } else {
            self.object(Kind::Data, label, fields)
        }
    }

    /// An object. One without fields is made once, before the run.
    pub(super) fn object(&mut self, kind: Kind, label: u32, fields: Vec<Known>) -> Known {
        self.object_with(Header::new(kind, fields.len(), label), fields)
    }

    fn object_with(&mut self, header: Header, fields: Vec<Known>) -> Known {
        if fields.is_empty() {
            let known = self.objects.get(&header).copied();
            let global = known.unwrap_or_else(|| self.global(Global::Object(header)));
            return Known::Global(*self.objects.entry(header).or_insert(global));
        }
        let fields = self.operand_list(fields);
        Known::Slot(self.out.make(header, &fields))
    }

    pub(super) fn lighten(&mut self, value: Known) -> Known {
        if value.weight() > HEAVIEST { self.close(value) } else { value }
    }

    /// The same value as one word: a slot, a constant or a global.
    pub(super) fn close(&mut self, value: Known) -> Known {
        match value {
            Known::Slot(_) | Known::Word(_) | Known::Global(_) => value,
            Known::Spilled(bundle, index) => {
                let object = bundle.borrow().clone();
                self.field(object, index)
            }
            Known::Test(comparison, operands) => {
                let [left, right] = self.operands(Rc::unwrap_or_clone(operands));
                Known::Slot(
                    self.out.produce(|to| Instruction::Compare(comparison, Binary { to, left, right })),
                )
            }
            Known::Open(Form::Unit, _) => Known::Word(UNIT),
            Known::Open(Form::Pair, parts) => self.object(Kind::Pair, 0, into_vec(parts)),
            Known::Open(Form::Primitive(primitive), _) => {
                self.out.code.primitives.push(primitive);
                self.object(Kind::Primitive, self.out.code.primitives.len() as u32 - 1, Vec::new())
            }
            Known::Open(Form::Function(term), captured) => {
                let (routine, fields) = self.function_routine(term, None, into_vec(captured));
                let Function { recursive, body, .. } = self.function(term);
                let header =
                    Header::new(if recursive { Kind::Rec } else { Kind::Fun }, fields.len(), routine);
                let mark = if self.program.is_in_library(body) { Header::LIBRARY } else { 0 };
                self.object_with(Header(header.0 | mark), fields)
            }
        }
    }

    pub(super) fn hold(&mut self, value: Known) -> Held {
        match self.close(value) {
            Known::Slot(held) => held,
            Known::Word(word) => self.out.produce(|to| Instruction::Set { to, word }),
            Known::Global(index) => self.out.produce(|to| Instruction::Global { to, index }),
            Known::Spilled(..) | Known::Test(..) | Known::Open(..) => unreachable!("it is closed"),
        }
    }

    /// Puts values in slots and lets go of them, so the next instruction must be the one that reads them.
    pub(super) fn operands<const N: usize>(&mut self, values: [Known; N]) -> [Slot; N] {
        values.map(|value| self.hold(value)).map(|held| *held)
    }

    /// The same for any number of values.
    pub(super) fn operand_list(&mut self, values: Vec<Known>) -> Vec<Slot> {
        let held: Vec<Held> = values.into_iter().map(|value| self.hold(value)).collect();
        held.iter().map(|held| **held).collect()
    }

    /// The two parts of a pair, or the first two fields of any object.
    pub(super) fn split(&mut self, pair: Known) -> [Known; 2] {
        if let Known::Open(Form::Pair, parts) = pair {
            return [parts[0].clone(), parts[1].clone()];
        }
        let [from] = self.operands([pair]);
        let first = self.out.produce(|to| Instruction::Fields { to, from });
        [first, self.out.take_next()].map(Known::Slot)
    }

    pub(super) fn field(&mut self, object: Known, index: usize) -> Known {
        let [from] = self.operands([object]);
        Known::Slot(self.out.produce(|to| Instruction::Field { to, from, index: index as u32 }))
    }
}

/// Lets go of the parts as a whole, so that each slot is free as soon as its part has been used.
pub(super) fn into_vec(parts: Rc<[Known]>) -> Vec<Known> {
    parts.to_vec()
}
