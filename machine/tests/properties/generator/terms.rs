//! Terms of the base calculus.

use super::Generator;
use super::types::{Ty, boolean, constructed};

/// Where one representation of numbers or another gives out.
const BOUNDARIES: [u32; 6] = [31, 32, 62, 63, 64, 65];

const ARITHMETIC: [&str; 8] = ["+", "+", "+", "-", "*", "/", "%", "^"];
pub(super) const COMPARISONS: [&str; 6] = ["=", "!=", "<", "<=", ">", ">="];

impl Generator {
    pub(super) fn term(&mut self, ty: &Ty, size: usize) -> String {
        if size <= 1 {
            return self.leaf(ty, size);
        }
        loop {
            let term = match self.rng.u32(..100) {
                0..13 => Some(self.introduction(ty, size)),
                13..21 => Some(self.sequence(ty, size)),
                21..26 => Some(self.conditional(ty, size)),
                26..33 => Some(self.case_of_new_term(ty, size)),
                33..43 => self.use_of_binding(ty, size),
                43..51 => self.call(ty, size),
                51..57 => Some(self.local_function(ty, size)),
                57..61 => Some(self.polymorphic_call(ty, size)),
                61 => self.features.faults.then(|| self.fault(ty)),
                _ => self.effect(ty, size),
            };
            if let Some(term) = term {
                return term;
            }
        }
    }

    /// Terms of these types that share a size.
    pub(super) fn terms<const N: usize>(&mut self, types: [&Ty; N], size: usize) -> [String; N] {
        types.map(|ty| self.term(ty, size.saturating_sub(1) / N))
    }

    fn leaf(&mut self, ty: &Ty, size: usize) -> String {
        let found = match self.rng.u32(..10) {
            0..2 if size > 0 => self.call(ty, 0),
            2..5 if size > 0 => self.simple_effect(ty),
            9 => None,
            _ => self.binding(|other| other == ty).map(|binding| self.applied(&binding, 0, 0).0),
        };
        found.unwrap_or_else(|| self.introduction(ty, size))
    }

    /// A term whose outermost part is decided by its type.
    fn introduction(&mut self, ty: &Ty, size: usize) -> String {
        match ty {
            Ty::Nat if size == 0 => self.numeral(),
            Ty::Nat => self.arithmetic(size),
            Ty::Unit => "()".into(),
            Ty::Empty => "(do Fail ())".into(),
            Ty::Pair(first, second) => format!("({})", self.terms([first, second], size).join(", ")),
            Ty::Function(parameter, result) => self.function(parameter, result, size),
            Ty::Ref(contents) => format!("(letref cell = {} in cell)", self.terms([contents], size)[0]),
            Ty::List(_) if self.chance(5) => "nothing".into(),
            Ty::List(_) if size > 2 && self.chance(25) => {
                format!("({})", self.terms([ty, ty], size).join(" ++ "))
            }
            Ty::List(element) if self.chance(60) => {
                let elements: Vec<_> =
                    (0..self.rng.u32(1..4)).map(|_| self.term(element, size / 3)).collect();
                format!("[{}]", elements.join(", "))
            }
            _ if *ty == boolean() && size > 0 => self.test(size),
            _ => {
                let constructors = ty.constructors();
                let must_end = size == 0 && self.chance(60);
                let (name, fields) =
                    if must_end { constructors[0].clone() } else { self.one_of(&constructors) };
                let share = size.saturating_sub(1) / fields.len().max(1);
                constructed(name, &fields.iter().map(|field| self.term(field, share)).collect::<Vec<_>>())
            }
        }
    }

    pub(super) fn numeral(&mut self) -> String {
        if self.features.large_numbers && self.chance(30) {
            return ((1u128 << self.one_of(&BOUNDARIES)) + self.rng.u128(..4) - 2).to_string();
        }
        self.rng.u32(..6).to_string()
    }

    fn arithmetic(&mut self, size: usize) -> String {
        let [left, right] = self.terms([&Ty::Nat; 2], size);
        // Repeated squaring would make numbers that take too long to compute.
        match self.one_of(&ARITHMETIC) {
            "^" => format!("(({left} % 4294967299) ^ ({right} % 67))"),
            "*" if self.chance(50) => format!("({left} * {})", self.numeral()),
            "*" => format!("({left} * ({right} % {}))", 1u128 << 66),
            operator @ ("/" | "%") if self.chance(50) => {
                format!("({left} {operator} {})", self.rng.u32(1..9))
            }
            operator @ ("/" | "%") if !self.features.faults => format!("({left} {operator} ({right} + 1))"),
            operator => format!("({left} {operator} {right})"),
        }
    }

    fn test(&mut self, size: usize) -> String {
        let (operand, operators) =
            if self.chance(70) { (Ty::Nat, &COMPARISONS[..]) } else { (boolean(), &["&&", "||"][..]) };
        let [left, right] = self.terms([&operand; 2], size);
        format!("({left} {} {right})", self.one_of(operators))
    }

    fn conditional(&mut self, ty: &Ty, size: usize) -> String {
        let condition = self.term(&boolean(), size / 4 + 1);
        let [then, otherwise] = self.terms([ty, ty], size);
        format!("(if {condition} then {then} else {otherwise})")
    }

    fn sequence(&mut self, ty: &Ty, size: usize) -> String {
        let (bound_ty, share) = (self.ty(), self.rng.usize(..size));
        let bound = self.term(&bound_ty, share);
        self.and_then((bound, &bound_ty), ty, size - share - 1)
    }

    /// A term of type `ty` that starts with `bound`, and probably depends on its value.
    pub(super) fn and_then(&mut self, (bound, bound_ty): (String, &Ty), ty: &Ty, size: usize) -> String {
        match bound_ty {
            Ty::Empty => format!("(case ({bound} : Empty) {{}})"),
            _ if bound_ty == ty && size <= 2 && self.chance(60) => bound,
            _ if bound_ty == ty && self.chance(40) => {
                let rest = self.term(ty, size);
                self.combined(ty, bound, rest)
            }
            Ty::Unit if self.chance(70) => format!("({bound}; {})", self.term(ty, size)),
            Ty::Sum(..) | Ty::List(_) | Ty::Tree(_) | Ty::Shape | Ty::Stream if self.chance(50) => {
                self.case((bound, bound_ty), ty, size)
            }
            _ => self.scoped(|this| {
                let pattern = this.irrefutable(bound_ty);
                let is_used_at_once = matches!(bound_ty, Ty::Function(..) | Ty::Ref(_)) && size > 0;
                let body = if is_used_at_once { this.use_of_latest(ty, size) } else { this.term(ty, size) };
                format!("(let {pattern} <- {bound} in {body})")
            }),
        }
    }

    /// A term in whose value both of these show, if the type allows it.
    pub(super) fn combined(&mut self, ty: &Ty, first: String, second: String) -> String {
        match ty {
            Ty::Nat if self.chance(50) => format!("({first} + {second})"),
            Ty::Nat => format!("({first} * 3 + {second})"),
            Ty::List(_) => format!("({first} ++ {second})"),
            _ if *ty == boolean() => format!("(xor {first} {second})"),
            _ => format!("({} ({first}, {second}))", self.one_of(&["fst", "snd"])),
        }
    }

    fn fault(&mut self, ty: &Ty) -> String {
        match self.rng.u32(..6) {
            0 => "?".into(),
            1 => "⊥".into(),
            2 => self.and_then(("(3 ^ 4294967295)".into(), &Ty::Nat), ty, 1),
            3 if self.features.exceptions => self.raise(&super::types::EXCEPTIONS, 1),
            4 if self.features.handlers => self.perform(&super::types::OPERATIONS, ty, 2),
            _ => {
                let division = format!("({} {} 0)", self.numeral(), self.one_of(&["/", "%"]));
                self.and_then((division, &Ty::Nat), ty, 1)
            }
        }
    }
}
