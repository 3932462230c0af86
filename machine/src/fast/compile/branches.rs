//! `case`, and the arms that several of its paths share.

use std::rc::Rc;

use lh_syntax::Primitive;
use lh_syntax::core::{Arm, CompId, ConstructorId, ValueId, VarId};

use super::known::{Form, Known};
use super::{Compiler, Exit};
use crate::Rule;
use crate::fast::code::word::{self, TRUE};
use crate::fast::code::{Instruction, Target};

/// An arm, or the default.
#[derive(Clone, Copy)]
struct Alternative<'a> {
    constructor: Option<ConstructorId>,
    fields: &'a [VarId],
    body: CompId,
}

impl Compiler<'_> {
    pub(super) fn case(
        &mut self,
        subject: Known,
        arms: &[Arm],
        default: Option<CompId>,
        on_bool: bool,
        exit: Option<Exit>,
    ) -> Option<Known> {
        self.out.tick(Rule::Case);
        let written = arms.iter().map(|arm| Alternative {
            constructor: Some(arm.constructor),
            fields: &arm.fields,
            body: arm.body,
        });
        let default = default.map(|body| Alternative { constructor: None, fields: &[], body });
        let mut alternatives: Vec<Alternative> = written.chain(default).collect();
        if let Known::Word(word) = subject {
            let fits = |arm: &&Alternative| arm.constructor.is_none_or(|id| word::constructor(id) == word);
            alternatives = vec![*alternatives.iter().find(fits).expect("a `case` is exhaustive")];
        }
        let is_bool = on_bool || matches!(subject, Known::Test(..));
        if let [only] = alternatives[..] {
            return self.alternative(only, (!is_bool).then_some(subject), exit);
        }
        self.joining(exit, |compiler, exit| {
            let labels: Vec<Target> = alternatives.iter().map(|_| compiler.out.label()).collect();
            let (first, mut subject) = if is_bool {
                let truth_is_first = alternatives[0].constructor == Some(ConstructorId::INL);
                (usize::from(compiler.test(subject, &labels, truth_is_first) == 0), None)
            } else {
                let subject = compiler.hold(subject);
                (compiler.dispatch(*subject, &alternatives, &labels), Some(Known::Slot(subject)))
            };
            let fork = compiler.out.fork();
            let order: Vec<usize> =
                [first].into_iter().chain((0..labels.len()).filter(|&i| i != first)).collect();
            // The subject's slot is free once the last alternative that reads a field has done so.
            let reads =
                |&index: &usize| alternatives[index].fields.iter().any(|&field| compiler.is_read(field));
            let last_reader = order.iter().copied().rfind(reads);
            subject = subject.filter(|_| last_reader.is_some());
            for index in order {
                compiler.out.resume(fork, labels[index]);
                let subject = if Some(index) == last_reader { subject.take() } else { subject.clone() };
                compiler.alternative(alternatives[index], subject, Some(exit));
            }
        })
    }

    /// Without a `subject`, all the fields that are read are `()`.
    fn alternative(&mut self, arm: Alternative, subject: Option<Known>, exit: Option<Exit>) -> Option<Known> {
        let read: Vec<usize> =
            (0..arm.fields.len()).filter(|&index| self.is_read(arm.fields[index])).collect();
        let is_injection = matches!(arm.constructor, Some(ConstructorId::INL | ConstructorId::INR));
        let values = match subject.filter(|_| !read.is_empty()) {
            None | Some(Known::Word(_)) => vec![Known::open(Form::Unit, []); read.len()],
            Some(subject) if is_injection => {
                let [from] = self.operands([subject]);
                vec![Known::Slot(self.out.produce(|to| Instruction::Project { to, from }))]
            }
            Some(subject) if read == [0, 1] => self.split(subject).into(),
            Some(subject) => {
                let subjects = std::iter::repeat_n(Known::Slot(self.hold(subject)), read.len());
                subjects.zip(&read).map(|(subject, &index)| self.field(subject, index)).collect()
            }
        };
        read.into_iter().zip(values).for_each(|(index, value)| self.bind(arm.fields[index], value));
        self.computation(arm.body, exit)
    }

    /// Branches on a boolean to one of two labels. Gives the one that is jumped to; the other must follow.
    fn test(&mut self, condition: Known, labels: &[Target], truth_is_first: bool) -> usize {
        let index_if = |truth: bool| usize::from(truth != truth_is_first);
        let Known::Test(comparison, operands) = condition else {
            let [subject] = self.operands([condition]);
            self.out.emit(Instruction::IfWord { subject, word: TRUE, target: labels[index_if(true)] });
            return index_if(true);
        };
        // Every comparison is `=` or `<`, with its operands in some order, or the negation of that.
        let [a, b] = Rc::unwrap_or_clone(operands);
        let (is_equality, operands, mut truth) = match comparison {
            Primitive::Equal => (true, [a, b], true),
            Primitive::NotEqual => (true, [a, b], false),
            Primitive::Less => (false, [a, b], true),
            Primitive::Greater => (false, [b, a], true),
            Primitive::GreaterOrEqual => (false, [a, b], false),
            _ => (false, [b, a], false),
        };
        let target = |truth| labels[index_if(truth)];
        let instruction = match (is_equality, operands) {
            (true, [subject, Known::Word(word)] | [Known::Word(word), subject]) => {
                Instruction::IfWord { subject: self.operands([subject])[0], word, target: target(truth) }
            }
            (false, [subject, Known::Word(bound)]) => {
                Instruction::IfBelow { subject: self.operands([subject])[0], bound, target: target(truth) }
            }
            (false, [Known::Word(bound), subject]) => {
                truth = !truth;
                let [subject] = self.operands([subject]);
                Instruction::IfBelow { subject, bound: bound + 1, target: target(truth) }
            }
            (_, operands) => match (self.operands(operands), target(truth)) {
                ([left, right], target) if is_equality => Instruction::IfEqual { left, right, target },
                ([left, right], target) => Instruction::IfLess { left, right, target },
            },
        };
        self.out.emit(instruction);
        index_if(truth)
    }

    /// Branches on a constructor. Gives the alternative that must follow.
    fn dispatch(&mut self, subject: u32, alternatives: &[Alternative], labels: &[Target]) -> usize {
        let last = alternatives.len() - 1;
        let number = |arm: &Alternative| arm.constructor.map(|id| id.index() as u32);
        if last == 1 {
            let bare = alternatives.iter().position(|arm| arm.constructor.is_some() && arm.fields.is_empty());
            let tested = bare.unwrap_or(0);
            let (constructor, target) =
                (number(&alternatives[tested]).expect("it is an arm"), labels[tested]);
            self.out.emit(match bare {
                Some(_) => Instruction::IfWord { subject, word: word::immediate(constructor), target },
                None => Instruction::IfConstructor { subject, constructor, target },
            });
            return 1 - tested;
        }
        let numbers: Vec<u32> = alternatives.iter().filter_map(number).collect();
        let (first, greatest) = numbers.iter().fold((u32::MAX, 0), |(a, b), &n| (a.min(n), b.max(n)));
        // A table for a few constructors of a wide type would make the code quadratic.
        if (greatest - first) as usize > 8 * numbers.len() {
            for (&constructor, &target) in numbers.iter().zip(&labels[..last]) {
                self.out.emit(Instruction::IfConstructor { subject, constructor, target });
            }
            return last;
        }
        let mut targets = vec![labels[last]; (greatest - first + 1) as usize];
        numbers.iter().zip(labels).for_each(|(number, &label)| targets[(number - first) as usize] = label);
        self.out.emit(Instruction::Switch { subject, first, table: self.out.code.switches.len() as u32 });
        self.out.code.switches.push(targets.into());
        last
    }

    pub(super) fn match_with_shared_arms(
        &mut self,
        shared: &[CompId],
        tree: CompId,
        exit: Option<Exit>,
    ) -> Option<Known> {
        self.joining(exit, |compiler, exit| {
            let pin = compiler.out.pin();
            for &body in shared {
                compiler.scope.shared.insert(body, (compiler.out.join_above(&pin), None));
            }
            compiler.computation(tree, Some(exit));
            for body in shared {
                let Some((join, Some(variables))) = compiler.scope.shared.remove(body) else { continue };
                compiler.out.land(join);
                for variable in variables {
                    let slot = compiler.out.take_next();
                    compiler.bind(variable, Known::Slot(slot));
                }
                compiler.computation(*body, Some(exit));
            }
        })
    }

    pub(super) fn go_to_shared_arm(&mut self, bindings: &[(VarId, ValueId)], body: CompId) {
        let values = bindings.iter().map(|&(_, value)| self.value(value)).collect();
        let arguments = self.operand_list(values);
        let (join, variables) = self.scope.shared.get_mut(&body).expect("the arm is shared");
        *variables = Some(bindings.iter().map(|&(variable, _)| variable).collect());
        self.out.jump(join.label, join.height, &arguments);
    }
}
