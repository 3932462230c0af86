//! Functions, recursion and calls.

use super::terms::COMPARISONS;
use super::types::{Ty, arrow, boolean, curried, list, pair};
use super::{Binding, Generator};

/// A function that counts down in its first parameter.
struct Recursive {
    name: String,
    /// Whether the counter shares a tuple with the next parameter.
    is_tupled: bool,
    parameters: Vec<Ty>,
    result: Ty,
}

impl Recursive {
    fn binding(&self) -> Binding {
        let ty = match &self.parameters[..] {
            [next, rest @ ..] if self.is_tupled => arrow(&pair(&Ty::Nat, next), &curried(rest, &self.result)),
            all => arrow(&Ty::Nat, &curried(all, &self.result)),
        };
        Binding { text: self.name.clone(), ty }
    }

    fn call_below(&self, counter: &str) -> Binding {
        let rest = if self.is_tupled { ", @" } else { "" };
        let text = format!("({} ({counter} - 1{rest}))", self.name);
        Binding { text, ty: curried(&self.parameters, &self.result) }
    }
}

impl Generator {
    pub(super) fn function(&mut self, parameter: &Ty, result: &Ty, size: usize) -> String {
        if *parameter == pair(&Ty::Nat, &Ty::Nat) && self.chance(60) {
            if *result == Ty::Nat {
                return format!("({})", self.one_of(&["+", "-", "*", "/", "%", "^"]));
            } else if *result == boolean() {
                return format!("({})", self.one_of(&COMPARISONS));
            }
        }
        let (mut parameters, mut result) = (vec![parameter.clone()], result);
        while let (Ty::Function(next, rest), true) = (result, self.chance(60)) {
            parameters.push(Ty::clone(next));
            result = rest;
        }
        format!("(fun {})", self.abstraction(&parameters, "->", result, size.saturating_sub(1)))
    }

    /// `p q = M`, with another sign if need be.
    fn abstraction(&mut self, parameters: &[Ty], sign: &str, result: &Ty, size: usize) -> String {
        self.scoped(|this| {
            let patterns: Vec<_> = parameters.iter().map(|ty| this.irrefutable(ty)).collect();
            format!("{} {sign} {}", patterns.join(" "), this.term(result, size))
        })
    }

    fn parameters(&mut self, least: usize) -> Vec<Ty> {
        let count = self.rng.usize(least..least + 3);
        let mut parameter = |_| if self.chance(20) { pair(&self.ty(), &self.ty()) } else { self.ty() };
        (0..count).map(&mut parameter).collect()
    }

    /// `f p q = M`, which brings `f` into scope.
    fn plain_function(&mut self, size: usize) -> String {
        let (parameters, result) = (self.parameters(1), self.ty());
        let rest = self.abstraction(&parameters, "=", &result, size);
        format!("{} {rest}", self.bind(&curried(&parameters, &result)))
    }

    /// `f n p = M` for each of some functions that call one another, which brings them into scope.
    fn recursive_group(&mut self, count: usize, size: usize) -> Vec<String> {
        let result = self.ty();
        let mut signature = |_| {
            let parameters = self.parameters(0);
            let is_tupled = !parameters.is_empty() && self.chance(40);
            Recursive { name: self.fresh_name(), is_tupled, parameters, result: result.clone() }
        };
        let group: Vec<_> = (0..count).map(&mut signature).collect();
        let definition = |index: usize| {
            self.scoped(|this| this.recursive_function(&group[index], &group[(index + 1) % count], size))
        };
        let definitions = (0..count).map(definition).collect();
        self.scope.extend(group.iter().map(Recursive::binding));
        definitions
    }

    fn recursive_function(&mut self, function: &Recursive, callee: &Recursive, size: usize) -> String {
        let (counter, result) = (self.bind(&Ty::Nat), &function.result);
        let mut patterns: Vec<_> = function.parameters.iter().map(|ty| self.irrefutable(ty)).collect();
        if function.is_tupled {
            patterns[0] = format!("({counter}, {})", patterns[0]);
        } else {
            patterns.insert(0, counter.clone());
        }
        let base = self.term(result, size / 4 + 1);
        let recur = callee.call_below(&counter);
        self.scope.push(recur.clone());
        let (call, _) = self.applied(&recur, callee.parameters.len(), size / 3);
        let step = match self.rng.u32(..4) {
            0 => call,
            1 => format!("({}; {call})", self.term(&Ty::Unit, size / 2)),
            2 => self.and_then((call, result), result, size / 2),
            _ => self.term(result, size),
        };
        let body = match self.rng.u32(..3) {
            0 => format!("case {counter} {{ 0 -> {base} | _ -> {step} }}"),
            1 => format!("if {counter} = 0 then {base} else {step}"),
            _ => format!("if 0 < {counter} && {counter} < 9 then {step} else {base}"),
        };
        format!("{} {} = {body}", function.name, patterns.join(" "))
    }

    pub(super) fn function_definitions(&mut self) -> Vec<String> {
        let size = self.rng.usize(1..16);
        let definitions = match self.rng.usize(..7) {
            0..3 => vec![self.plain_function(size)],
            3..5 => self.recursive_group(1, size),
            more => self.recursive_group(more - 3, size),
        };
        definitions.iter().map(|definition| format!("def {definition}")).collect()
    }

    pub(super) fn local_function(&mut self, ty: &Ty, size: usize) -> String {
        self.scoped(|this| {
            let definition = match this.chance(50) {
                true => format!("rec {}", this.recursive_group(1, size / 2)[0]),
                false => this.plain_function(size / 2),
            };
            format!("(let {definition} in {})", this.use_of_latest(ty, size / 2))
        })
    }

    /// A binding with this many arguments, and the type of that.
    pub(super) fn applied(&mut self, callee: &Binding, count: usize, size: usize) -> (String, Ty) {
        let (mut text, mut ty) = (callee.text.clone(), callee.ty.clone());
        for _ in 0..count {
            let Ty::Function(parameter, result) = ty.clone() else { break };
            let argument = self.term(&parameter, size / count);
            text = if text.contains('@') {
                text.replace('@', &argument)
            } else {
                format!("({text} {argument})")
            };
            ty = Ty::clone(&result);
        }
        (if text.contains('@') { format!("(fun last -> {})", text.replace('@', "last")) } else { text }, ty)
    }

    /// Applies something in scope to as many arguments as give `ty`.
    pub(super) fn call(&mut self, ty: &Ty, size: usize) -> Option<String> {
        let callee = self.binding(|other| other.arguments_to(ty).is_some_and(|count| count > 0))?;
        Some(self.applied(&callee, callee.ty.arguments_to(ty)?, size.saturating_sub(1)).0)
    }

    pub(super) fn use_of_binding(&mut self, ty: &Ty, size: usize) -> Option<String> {
        let binding = self.binding(|other| !matches!(other, Ty::Nat | Ty::Unit))?;
        Some(self.use_of(&binding, ty, size))
    }

    pub(super) fn use_of_latest(&mut self, ty: &Ty, size: usize) -> String {
        match self.scope.last().cloned() {
            Some(latest) => self.use_of(&latest, ty, size),
            None => self.term(ty, size),
        }
    }

    /// Calls it, reads it or takes it apart, and goes on to a term of type `ty`.
    fn use_of(&mut self, binding: &Binding, ty: &Ty, size: usize) -> String {
        let rest = size.saturating_sub(1);
        match &binding.ty {
            Ty::Function(..) => {
                let count = if self.chance(25) { 1 } else { 4 };
                let (call, result) = self.applied(binding, count, size / 2);
                self.and_then((call, &result), ty, rest * 2 / 3)
            }
            Ty::Ref(contents) => self.use_of_reference((&binding.text, contents), ty, rest),
            other => self.case((binding.text.clone(), other), ty, rest),
        }
    }

    /// Instantiates a definition of `prelude.lh` or of the language's prelude.
    pub(super) fn polymorphic_call(&mut self, ty: &Ty, size: usize) -> String {
        let (a, b) = (self.ty(), self.ty());
        let step = curried(&[ty.clone(), a.clone()], ty);
        let (name, parameters) = match (self.rng.u32(..9), ty) {
            (0..4, Ty::List(element)) => ("map".into(), vec![arrow(&a, element), list(&a)]),
            (0, _) => (self.one_of(&["same", "alias", "same same"]).into(), vec![ty.clone()]),
            (1, _) => (self.one_of(&["twice", "twice twice"]).into(), vec![arrow(ty, ty), ty.clone()]),
            (2, _) => ("compose".into(), vec![arrow(&b, ty), arrow(&a, &b), a]),
            (3, _) => ("uncurry".into(), vec![arrow(&a, &arrow(&b, ty)), pair(&a, &b)]),
            (4, _) => ("fold".into(), vec![step, ty.clone(), list(&a)]),
            (5, _) => ("crush".into(), vec![step, ty.clone(), Ty::Tree(a.into())]),
            (6, _) => (format!("under {}", self.rng.u32(..40)), vec![arrow(&Ty::Unit, ty)]),
            (7, Ty::Nat) => ("same".into(), vec![arrow(&pair(ty, ty), ty), pair(ty, ty)]),
            _ => ("same".into(), vec![arrow(&a, ty), a]),
        };
        let text = if name == "same" && self.chance(50) { String::new() } else { name };
        self.applied(&Binding { text, ty: curried(&parameters, ty) }, parameters.len(), size - 1).0
    }
}
