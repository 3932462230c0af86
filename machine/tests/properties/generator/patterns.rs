//! Patterns and `case`.

use super::Generator;
use super::types::{Ty, constructed};

impl Generator {
    /// Binds its variables.
    pub(super) fn irrefutable(&mut self, ty: &Ty) -> String {
        match ty {
            Ty::Unit if self.chance(70) => "()".into(),
            Ty::Pair(first, second) if self.chance(75) => {
                format!("({}, {})", self.irrefutable(first), self.irrefutable(second))
            }
            _ if self.chance(6) => "_".into(),
            _ => self.bind(ty),
        }
    }

    fn refutable(&mut self, ty: &Ty, depth: u32) -> String {
        match ty {
            _ if depth == 0 => self.irrefutable(ty),
            Ty::Nat => self.numeral(),
            Ty::Pair(first, second) => {
                format!("({})", self.fields(&[Ty::clone(first), Ty::clone(second)], depth).join(", "))
            }
            Ty::List(element) if self.chance(20) => {
                let elements = vec![Ty::clone(element); self.rng.usize(1..3)];
                format!("[{}]", self.fields(&elements, depth - 1).join(", "))
            }
            _ => match self.rng.choice(ty.constructors()) {
                Some((name, fields)) => constructed(name, &self.fields(&fields, depth - 1)),
                None => self.irrefutable(ty),
            },
        }
    }

    fn fields(&mut self, types: &[Ty], depth: u32) -> Vec<String> {
        let field = |ty| if self.chance(60) { self.refutable(ty, depth) } else { self.irrefutable(ty) };
        types.iter().map(field).collect()
    }

    pub(super) fn case_of_new_term(&mut self, ty: &Ty, size: usize) -> String {
        let subject_ty =
            if self.chance(35) { Ty::Pair(self.ty().into(), self.ty().into()) } else { self.ty() };
        let subject = self.term(&subject_ty, size / 3);
        self.case((subject, &subject_ty), ty, size - 1)
    }

    /// Some overlapping arms, then one for each constructor or else one for everything.
    pub(super) fn case(&mut self, (subject, subject_ty): (String, &Ty), ty: &Ty, size: usize) -> String {
        let constructors = if self.chance(55) { subject_ty.constructors() } else { Vec::new() };
        let overlapping = self.rng.usize(..if constructors.is_empty() { 4 } else { 2 });
        let count = overlapping + constructors.len().max(1);
        let arm = |index: usize| {
            self.scoped(|this| {
                let pattern = match index.checked_sub(overlapping).map(|index| constructors.get(index)) {
                    None => this.refutable(subject_ty, 3),
                    Some(Some((name, fields))) => constructed(name, &this.fields(fields, 0)),
                    Some(None) => this.irrefutable(subject_ty),
                };
                format!("{pattern} -> {}", this.term(ty, size / count.min(3)))
            })
        };
        format!("(case {subject} {{ {} }})", (0..count).map(arm).collect::<Vec<_>>().join(" | "))
    }
}
