//! The paper's typing rules, for terms in the middle of their reduction. It shares nothing with the checker.

use lh_machine::reduce::{Form, Part, Term};
use lh_syntax::core::{Constant, ConstructorId, Program, VarId};
use lh_syntax::{Analysis, Head, Type};

/// An index into [`Typing::types`].
type Ty = usize;

#[derive(Clone)]
enum Solution {
    Open,
    Same(Ty),
    Known(Head, Vec<Ty>),
}

pub(crate) type Judgement<T = ()> = Result<T, String>;

pub(crate) struct Typing<'a> {
    analysis: &'a Analysis,
    program: &'a Program,
    types: Vec<Solution>,
    /// `Γ`
    variables: Vec<(VarId, Ty)>,
    /// The types of the store's places. They last from one term to the next, as preservation demands.
    places: Vec<Ty>,
}

impl<'a> Typing<'a> {
    pub(crate) fn new(analysis: &'a Analysis, program: &'a Program) -> Typing<'a> {
        Typing { analysis, program, types: Vec::new(), variables: Vec::new(), places: Vec::new() }
    }

    /// `⊢ M : A`, with a store that fits.
    pub(crate) fn check(&mut self, term: &Term, store: &[Option<Term>], ty: &Type) -> Judgement {
        while self.places.len() < store.len() {
            let contents = self.open();
            self.places.push(contents);
        }
        for (place, contents) in store.iter().enumerate() {
            contents.iter().try_for_each(|contents| self.value(contents, self.places[place]))?;
        }
        let ty = self.instance(ty);
        self.computation(term, ty)
    }

    /// `Γ ⊢ V : A`
    fn value(&mut self, term: &Term, ty: Ty) -> Judgement {
        let found = match term.form() {
            Form::Variable(name) => {
                let binding = self.variables.iter().rfind(|(other, _)| other == name);
                binding.ok_or_else(|| format!("`{}` is free", self.program[*name].name))?.1
            }
            Form::Definition(name) => {
                self.instance(&self.analysis.type_of_item(self.program[*name].item).unwrap())
            }
            Form::Nat(_) => self.known(Head::Nat, []),
            Form::Unit => self.known(Head::Unit, []),
            Form::Constant(Constant::Primitive(primitive)) => {
                let (nat, unit) = (self.known(Head::Nat, []), self.known(Head::Unit, []));
                let result =
                    if primitive.is_comparison() { self.known(Head::Sum, [unit, unit]) } else { nat };
                let operands = self.known(Head::Product, [nat, nat]);
                self.known(Head::Function, [operands, result])
            }
            Form::Constant(Constant::Memoise) => {
                let result = self.open();
                let thunk = self.thunk(result);
                self.known(Head::Function, [thunk, thunk])
            }
            Form::Fun | Form::Rec => {
                let (parameter, result, body) = (self.open(), self.open(), &term.parts()[0]);
                self.under(body, &[ty, parameter][2 - body.binders().len()..], result)?;
                self.known(Head::Function, [parameter, result])
            }
            Form::Pair => {
                let halves = [self.type_of(term.part(0))?, self.type_of(term.part(1))?];
                self.known(Head::Product, halves)
            }
            Form::Construct(constructor) => {
                let fields = self.fields(*constructor, ty)?;
                assert_eq!(fields.len(), term.parts().len());
                return term
                    .parts()
                    .iter()
                    .zip(fields)
                    .try_for_each(|(part, ty)| self.value(part.term(), ty));
            }
            Form::Location(place) => self.known(Head::Ref, [self.places[*place]]),
            Form::Memoised(place) => {
                self.value(term.part(0), ty)?;
                self.thunk(self.places[*place])
            }
            other => return Err(format!("{other:?} stands where a value is due")),
        };
        self.unify(found, ty)
    }

    /// `Γ ⊢ M : C`
    fn computation(&mut self, term: &Term, ty: Ty) -> Judgement {
        let parts = term.parts();
        match term.form() {
            Form::Apply => {
                let argument = self.type_of(term.part(1))?;
                let function = self.known(Head::Function, [argument, ty]);
                self.value(term.part(0), function)
            }
            Form::Split => {
                let halves = [self.open(), self.open()];
                let pair = self.known(Head::Product, halves);
                self.value(term.part(0), pair)?;
                self.under(&parts[1], &halves, ty)
            }
            Form::Case(constructors) => self.case(term, constructors, ty),
            Form::Bind => {
                let (body, values) = parts.split_last().unwrap();
                let types: Judgement<Vec<_>> =
                    values.iter().map(|value| self.type_of(value.term())).collect();
                self.under(body, &types?, ty)
            }
            Form::Return => self.value(term.part(0), ty),
            Form::Let => self.sequence(term, ty),
            Form::Do(operation) => {
                let [payload, reply] = self.signature(&self.program[*operation].signature);
                self.value(term.part(0), payload)?;
                self.unify(reply, ty)
            }
            Form::Handle(operations) => {
                self.sequence(term, ty)?;
                operations.iter().zip(&parts[2..]).try_for_each(|(&operation, clause)| {
                    let [payload, reply] = self.signature(&self.program[operation].signature);
                    let resumption = self.known(Head::Function, [reply, ty]);
                    self.under(clause, &[payload, resumption], ty)
                })
            }
            Form::LetRef => {
                let contents = self.type_of(term.part(0))?;
                let reference = self.known(Head::Ref, [contents]);
                self.under(&parts[1], &[reference], ty)
            }
            Form::Deref => {
                let reference = self.known(Head::Ref, [ty]);
                self.value(term.part(0), reference)
            }
            Form::Assign => {
                let contents = self.type_of(term.part(1))?;
                let (reference, unit) = (self.known(Head::Ref, [contents]), self.known(Head::Unit, []));
                self.value(term.part(0), reference)?;
                self.unify(unit, ty)
            }
            Form::Store(place) => {
                self.unify(self.places[*place], ty)?;
                self.computation(term.part(0), ty)
            }
            Form::Try(exceptions) => {
                self.sequence(term, ty)?;
                exceptions.iter().zip(&parts[2..]).try_for_each(|(&exception, clause)| {
                    let payload = self.instance(&self.program[exception].payload);
                    self.under(clause, &[payload], ty)
                })
            }
            Form::Raise(exception) => {
                let payload = self.instance(&self.program[*exception].payload);
                self.value(term.part(0), payload)
            }
            Form::Hole => Ok(()),
            other => Err(format!("{other:?} stands where a computation is due")),
        }
    }

    /// The first part gives its result to the second, as in `let`, `try` and `handle`.
    fn sequence(&mut self, term: &Term, ty: Ty) -> Judgement {
        let bound = self.open();
        self.computation(term.part(0), bound)?;
        self.under(&term.parts()[1], &[bound], ty)
    }

    fn case(&mut self, term: &Term, constructors: &[ConstructorId], ty: Ty) -> Judgement {
        let (subject, arms) = (self.type_of(term.part(0))?, &term.parts()[1..]);
        for (&constructor, arm) in constructors.iter().zip(arms) {
            let fields = self.fields(constructor, subject)?;
            self.under(arm, &fields, ty)?;
        }
        if let Some(default) = arms.get(constructors.len()) {
            return self.under(default, &[], ty);
        }
        let Solution::Known(head, _) = &self.types[self.find(subject)] else { return Ok(()) };
        let mut all = self.program.constructors().filter(|&id| self.program[id].result.head() == head);
        match all.find(|id| !constructors.contains(id)) {
            Some(missing) => Err(format!("no arm for `{}`", self.program[missing].name)),
            None => Ok(()),
        }
    }

    fn under(&mut self, part: &Part, types: &[Ty], ty: Ty) -> Judgement {
        assert_eq!(part.binders().len(), types.len());
        let outer = self.variables.len();
        self.variables.extend(part.binders().iter().copied().zip(types.iter().copied()));
        let judgement = self.computation(part.term(), ty);
        self.variables.truncate(outer);
        judgement
    }

    fn type_of(&mut self, value: &Term) -> Judgement<Ty> {
        let ty = self.open();
        self.value(value, ty).map(|()| ty)
    }

    fn fields(&mut self, constructor: ConstructorId, ty: Ty) -> Judgement<Vec<Ty>> {
        let (declared, mut parameters) = (&self.program[constructor], Vec::new());
        let result = self.instance_with(&declared.result, &mut parameters);
        self.unify(result, ty)?;
        Ok(declared.fields.iter().map(|field| self.instance_with(field, &mut parameters)).collect())
    }

    fn signature(&mut self, operation: &Type) -> [Ty; 2] {
        <[_; 2]>::from(operation.as_function().unwrap()).map(|side| self.instance(side))
    }

    fn thunk(&mut self, result: Ty) -> Ty {
        let unit = self.known(Head::Unit, []);
        self.known(Head::Function, [unit, result])
    }

    fn instance(&mut self, schema: &Type) -> Ty {
        self.instance_with(schema, &mut Vec::new())
    }

    fn instance_with(&mut self, schema: &Type, parameters: &mut Vec<(Head, Ty)>) -> Ty {
        let schema = schema.expanded();
        match schema.head() {
            Head::Unknown => self.open(),
            name @ Head::Variable(_) => match parameters.iter().find(|(other, _)| other == name) {
                Some(&(_, ty)) => ty,
                None => {
                    let ty = self.open();
                    parameters.push((name.clone(), ty));
                    ty
                }
            },
            head => {
                let arguments: Vec<_> =
                    schema.arguments().iter().map(|it| self.instance_with(it, parameters)).collect();
                self.known(head.clone(), arguments)
            }
        }
    }

    fn open(&mut self) -> Ty {
        self.types.push(Solution::Open);
        self.types.len() - 1
    }

    fn known(&mut self, head: Head, arguments: impl Into<Vec<Ty>>) -> Ty {
        self.types.push(Solution::Known(head, arguments.into()));
        self.types.len() - 1
    }

    fn find(&self, ty: Ty) -> Ty {
        if let Solution::Same(other) = self.types[ty] { self.find(other) } else { ty }
    }

    fn occurs(&self, open: Ty, ty: Ty) -> bool {
        match &self.types[self.find(ty)] {
            Solution::Known(_, arguments) => arguments.iter().any(|&argument| self.occurs(open, argument)),
            _ => self.find(ty) == open,
        }
    }

    fn unify(&mut self, found: Ty, wanted: Ty) -> Judgement {
        let (found, wanted) = (self.find(found), self.find(wanted));
        let (open, other) = match (self.types[found].clone(), self.types[wanted].clone()) {
            _ if found == wanted => return Ok(()),
            (Solution::Known(head, these), Solution::Known(other, those)) if head == other => {
                return these.into_iter().zip(those).try_for_each(|(this, that)| self.unify(this, that));
            }
            (Solution::Known(head, _), Solution::Known(other, _)) => {
                return Err(format!("{head:?} stands where {other:?} is due"));
            }
            (Solution::Open, Solution::Open) => (found.max(wanted), found.min(wanted)),
            (Solution::Open, _) => (found, wanted),
            _ => (wanted, found),
        };
        if self.occurs(open, other) {
            return Err("a type contains itself".into());
        }
        self.types[open] = Solution::Same(other);
        Ok(())
    }
}
