//! Handlers, exceptions, state and `memoise`.

use super::types::{EXCEPTIONS, OPERATIONS, Ty, arrow, list, payload, reply};
use super::{Binding, Generator};

impl Generator {
    /// Nothing, if the feature that it draws is not in this program.
    pub(super) fn effect(&mut self, ty: &Ty, size: usize) -> Option<String> {
        let (handlers, state) = (self.features.handlers, self.features.state);
        Some(match self.rng.u32(..40) {
            0..5 if handlers => {
                let operations = self.some_of(&OPERATIONS);
                self.handle(&operations, ty, size / 2, |this, ty| this.effectful(ty, size - 1))
            }
            5 if handlers => self.state_by_handler(ty, size),
            6 if handlers => self.stream(ty, size),
            7 if handlers && state => self.resumption_in_reference(ty, size),
            8..19 if !self.handled.is_empty() => self.perform(&self.handled.clone(), ty, size),
            19..23 if self.features.exceptions => {
                let exceptions = self.some_of(&EXCEPTIONS);
                self.attempt(&exceptions, ty, size / 2, |this, ty| this.effectful(ty, size - 1))
            }
            23..25 if !self.caught.is_empty() => self.raise(&self.caught.clone(), size),
            25..29 if state => self.scoped(|this| {
                let contents = this.ty();
                let initial = this.term(&contents, size / 4);
                let name = this.bind(&Ty::Ref(contents.into()));
                format!("(letref {name} = {initial} in {})", this.use_of_latest(ty, size - 1))
            }),
            29..36 => {
                let reference = self.binding(|ty| matches!(ty, Ty::Ref(_)))?;
                let Ty::Ref(contents) = &reference.ty else { return None };
                self.use_of_reference((&reference.text, contents), ty, size - 1)
            }
            36..40 if self.features.memoise => self.memoised(ty, size),
            _ => return None,
        })
    }

    /// A bare `do` or `!` of this type.
    pub(super) fn simple_effect(&mut self, ty: &Ty) -> Option<String> {
        let fitting: Vec<_> = self.handled.iter().copied().filter(|&name| reply(name) == *ty).collect();
        match (self.rng.choice(fitting), self.binding(|other| *other == Ty::Ref(ty.clone().into()))) {
            (_, Some(reference)) if self.chance(60) => Some(format!("(!{})", reference.text)),
            (operation, _) => operation.map(|name| format!("(do {name} {})", self.term(&payload(name), 0))),
        }
    }

    /// A term that probably starts with an operation, if one is handled here.
    fn effectful(&mut self, ty: &Ty, size: usize) -> String {
        match !self.handled.is_empty() && self.chance(60) {
            true => self.perform(&self.handled.clone(), ty, size),
            false => self.term(ty, size),
        }
    }

    pub(super) fn perform(&mut self, operations: &[&'static str], ty: &Ty, size: usize) -> String {
        let operation = self.one_of(operations);
        let performed = format!("(do {operation} {})", self.term(&payload(operation), size / 4));
        self.and_then((performed, &reply(operation)), ty, size.saturating_sub(1))
    }

    pub(super) fn handle(
        &mut self,
        operations: &[&'static str],
        ty: &Ty,
        size: usize,
        body: impl FnOnce(&mut Self, &Ty) -> String,
    ) -> String {
        let has_value_clause = self.chance(60);
        let body_ty = if has_value_clause && self.chance(50) { self.ty() } else { ty.clone() };
        let body = self.handled_by(operations, |this| body(this, &body_ty));
        let share = size / operations.len();
        let mut clauses: Vec<_> =
            operations.iter().map(|name| self.operation_clause(name, ty, share)).collect();
        if has_value_clause {
            clauses.push(format!("val {}", self.clause(&body_ty, "->", ty, share)));
        }
        self.rng.shuffle(&mut clauses);
        format!("(handle {body} with {{ {} }})", clauses.join(" | "))
    }

    fn handled_by(&mut self, operations: &[&'static str], body: impl FnOnce(&mut Self) -> String) -> String {
        self.scoped(|this| {
            this.handled.extend(operations);
            body(this)
        })
    }

    /// `p -> M`, with another sign if need be.
    fn clause(&mut self, matched: &Ty, sign: &str, ty: &Ty, size: usize) -> String {
        self.scoped(|this| format!("{} {sign} {}", this.irrefutable(matched), this.term(ty, size)))
    }

    fn operation_clause(&mut self, operation: &str, ty: &Ty, size: usize) -> String {
        self.scoped(|this| {
            let pattern = this.irrefutable(&payload(operation));
            if operation == "Fail" {
                return format!("Fail {pattern} _ -> {}", this.term(ty, size));
            }
            let resumption_ty = arrow(&reply(operation), ty);
            let resumption = Binding { text: this.bind(&resumption_ty), ty: resumption_ty };
            let [first, second] = [(); 2].map(|()| this.applied(&resumption, 1, size / 3).0);
            let body = match this.rng.u32(..10) {
                0..3 => first,
                3..5 => this.and_then((first, ty), ty, size),
                5..8 => this.combined(ty, first, second),
                _ => this.term(ty, size),
            };
            format!("{operation} {pattern} {} -> {body}", resumption.text)
        })
    }

    /// The resumptions escape in functions that await the state.
    fn state_by_handler(&mut self, ty: &Ty, size: usize) -> String {
        let body = self.handled_by(&["Ask", "Put"], |this| this.effectful(ty, size - 1));
        let (finish, initial) = (self.clause(&Ty::Nat, "->", ty, 1), self.term(&Ty::Nat, 1));
        let result = self.combined(ty, "result".into(), format!("((fun {finish}) s)"));
        format!(
            "(handle {body} with {{ val result -> fun s -> {result} | Ask () r -> fun s -> r s s \
             | Put s r -> fun _ -> r () s }} {initial})"
        )
    }

    /// The resumptions escape in a data structure.
    fn stream(&mut self, ty: &Ty, size: usize) -> String {
        let body = self.handled_by(&["Put"], |this| this.effectful(&Ty::Unit, size / 2));
        let stream = format!("(handle {body} with {{ val _ -> Done | Put n r -> More n r }})");
        match self.chance(50) {
            true => self.and_then((format!("(drain {stream})"), &list(&Ty::Nat)), ty, size / 2),
            false => self.and_then((stream, &Ty::Stream), ty, size / 2),
        }
    }

    /// The latest resumption escapes in a reference, and is applied after its handler has returned.
    fn resumption_in_reference(&mut self, ty: &Ty, size: usize) -> String {
        let (name, resumption_ty) = (self.fresh_name(), arrow(&Ty::Nat, ty));
        let initial = self.term(&resumption_ty, 0);
        let body = self.handled_by(&["Ask"], |this| this.effectful(ty, size / 2));
        let answer = if self.chance(50) { "r 1".into() } else { self.term(ty, 1) };
        let first = format!("(handle {body} with {{ Ask () r -> {name} := r; {answer} }})");
        let later = self.scoped(|this| {
            this.scope.push(Binding { text: format!("(!{name})"), ty: resumption_ty });
            this.use_of_latest(ty, size / 2)
        });
        format!("(letref {name} = {initial} in {})", self.combined(ty, first, later))
    }

    pub(super) fn attempt(
        &mut self,
        exceptions: &[&'static str],
        ty: &Ty,
        size: usize,
        bound: impl FnOnce(&mut Self, &Ty) -> String,
    ) -> String {
        let bound_ty = if self.chance(60) { ty.clone() } else { self.ty() };
        let bound = self.scoped(|this| {
            this.caught.extend(exceptions);
            bound(this, &bound_ty)
        });
        let success = self.clause(&bound_ty, &format!("<- {bound} in"), ty, size / 2);
        let clause = |name: &&str| format!("{name} {}", self.clause(&payload(name), "->", ty, size / 2));
        format!(
            "(try {success} unless {{ {} }})",
            exceptions.iter().map(clause).collect::<Vec<_>>().join(" | ")
        )
    }

    pub(super) fn raise(&mut self, exceptions: &[&'static str], size: usize) -> String {
        let exception = self.one_of(exceptions);
        format!("(raise {exception} {})", self.term(&payload(exception), size / 3))
    }

    pub(super) fn use_of_reference(&mut self, (name, contents): (&str, &Ty), ty: &Ty, size: usize) -> String {
        let read = format!("(!{name})");
        if self.chance(40) {
            return self.and_then((read, contents), ty, size);
        }
        let mut written = self.term(contents, size / 3);
        if *contents == Ty::Nat && self.chance(60) {
            written = format!("{read} + {written}");
        }
        self.and_then((format!("({name} := {written})"), &Ty::Unit), ty, size * 2 / 3)
    }

    fn memoised(&mut self, ty: &Ty, size: usize) -> String {
        let result = if self.chance(60) { ty.clone() } else { self.ty() };
        let thunk_ty = arrow(&Ty::Unit, &result);
        let thunk = match self.chance(75) {
            true => format!("(fun () -> {})", self.effectful(&result, size / 2)),
            false => self.term(&thunk_ty, size / 2),
        };
        let memoise = self.one_of(&["memoise", "memoise", "same memoise", "twice memoise"]);
        self.scoped(|this| {
            let name = this.bind(&thunk_ty);
            let [first, second] = [(); 2].map(|()| this.use_of_latest(ty, size / 4));
            format!("(let {name} <- {memoise} {thunk} in {})", this.combined(ty, first, second))
        })
    }
}
