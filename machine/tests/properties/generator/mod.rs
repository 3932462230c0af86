//! Well-typed `.lh` programs from a seed.
//!
//! Terms are built to order for a type, as text. Each is an atom, in parentheses if need be, and a
//! `size` says roughly how many parts it may have.

mod effects;
mod functions;
mod patterns;
mod terms;
mod types;

use fastrand::Rng;

use types::Ty;

/// A `#compare` has the sizes below this.
pub(crate) const SIZES: u64 = 4;

pub(crate) fn program(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let mut has = |percent| rng.u32(..100) < percent;
    let features = Features {
        handlers: has(70),
        state: has(50),
        exceptions: has(45),
        memoise: has(35),
        large_numbers: has(35),
        faults: has(25),
    };
    let mut generator =
        Generator { rng, features, scope: Vec::new(), names: 0, handled: Vec::new(), caught: Vec::new() };
    include_str!("prelude.lh").to_owned() + &generator.items().join("\n") + "\n"
}

/// Each program goes without some features, so that the others meet more often.
struct Features {
    handlers: bool,
    state: bool,
    exceptions: bool,
    memoise: bool,
    large_numbers: bool,
    faults: bool,
}

struct Generator {
    rng: Rng,
    features: Features,
    scope: Vec<Binding>,
    names: u32,
    /// The operations and exceptions that probably have a clause around this place.
    handled: Vec<&'static str>,
    caught: Vec<&'static str>,
}

/// A variable, or a recursive call that is sure to get nearer to its end.
#[derive(Clone)]
struct Binding {
    /// With `@` for the argument, if it is a call that lacks one.
    text: String,
    ty: Ty,
}

impl Generator {
    fn items(&mut self) -> Vec<String> {
        // The definitions perform and raise what most directives have clauses for.
        let handled = if self.features.handlers { self.some_of(&types::OPERATIONS) } else { Vec::new() };
        let caught = if self.features.exceptions { self.some_of(&types::EXCEPTIONS) } else { Vec::new() };
        let mut items = Vec::new();
        for _ in 0..self.rng.u32(..6) {
            let is_function = self.chance(75);
            (self.handled, self.caught) =
                if is_function { (handled.clone(), caught.clone()) } else { Default::default() };
            items.extend(if is_function { self.function_definitions() } else { vec![self.constant()] });
        }
        (self.handled, self.caught) = Default::default();
        for _ in 0..3 {
            items.push(format!("#run {}", self.directive(&handled, &caught)));
        }
        if self.chance(15) {
            let size = self.bind(&Ty::Nat);
            items.push(format!(
                "#compare {size} = 0..{} {{ {} }}",
                SIZES - 1,
                self.directive(&handled, &caught)
            ));
        }
        items
    }

    fn constant(&mut self) -> String {
        let (ty, size) = (self.ty(), self.rng.usize(..10));
        let body = self.term(&ty, size);
        format!("def {} : {ty} = {body}", self.bind(&ty))
    }

    fn directive(&mut self, handled: &[&'static str], caught: &[&'static str]) -> String {
        let (ty, size) = (self.ty(), self.rng.usize(4..50));
        let handling = |this: &mut Self, ty: &Ty| {
            if handled.is_empty() || this.chance(10) {
                return this.term(ty, size);
            }
            this.handle(handled, ty, 12, |this, ty| this.term(ty, size))
        };
        let is_bare = caught.is_empty() || self.chance(15);
        let body = if is_bare { handling(self, &ty) } else { self.attempt(caught, &ty, 6, handling) };
        format!("({body} : {ty})")
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    fn one_of<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    /// From one to three of them.
    fn some_of(&mut self, names: &[&'static str]) -> Vec<&'static str> {
        let mut chosen: Vec<_> = (0..self.rng.u32(1..4)).map(|_| self.one_of(names)).collect();
        chosen.sort_unstable();
        chosen.dedup();
        chosen
    }

    fn fresh_name(&mut self) -> String {
        self.names += 1;
        format!("x{}", self.names)
    }

    /// Brings a new variable into scope.
    fn bind(&mut self, ty: &Ty) -> String {
        let name = self.fresh_name();
        self.scope.push(Binding { text: name.clone(), ty: ty.clone() });
        name
    }

    /// Ends the scope of what `inside` binds.
    fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (self.scope.len(), self.handled.len(), self.caught.len());
        let result = inside(self);
        self.scope.truncate(outer.0);
        self.handled.truncate(outer.1);
        self.caught.truncate(outer.2);
        result
    }

    /// Something in scope whose type fits, and more likely a recent one.
    fn binding(&mut self, fits: impl Fn(&Ty) -> bool) -> Option<Binding> {
        let fitting: Vec<_> = self.scope.iter().filter(|binding| fits(&binding.ty)).collect();
        let index = (0..2).filter_map(|_| self.rng.choice(0..fitting.len())).max()?;
        Some(fitting[index].clone())
    }
}
