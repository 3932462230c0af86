//! Every kind of fault, with its code, severity and wording.

pub(crate) mod continued_line;
pub(crate) mod effects;
pub(crate) mod mistake;

use smol_str::SmolStr;

use crate::model::{Diagnostic, Namespace, Severity, Type};
use crate::text::{Location, MAX_COMPARE_SIZES, MAX_FILE_BYTES, MAX_MATCH_SIZE, MAX_TYPE_SIZE, counted};
use crate::tree::SyntaxError;

/// A fault as data. A mismatch of types, which has many reasons, is worded in `passes::types::explain`.
pub(crate) enum Problem {
    Syntax(SyntaxError),
    FileTooLarge,
    Import { cause: String },
    ImportHasErrors { name: SmolStr, first: Diagnostic },
    Unknown { name: SmolStr, namespace: Namespace, hint: Option<Hint> },
    Ambiguous { name: SmolStr, chosen: Location, hidden: Location },
    DefinedTwice { name: SmolStr, first: Location },
    DefinedByClauses { name: SmolStr, second: Location },
    BoundTwice { name: SmolStr, first: Location },
    SecondClause { name: SmolStr, first: Location },
    UnboundTypeVariable { name: SmolStr, in_signature: bool },
    SemicolonInList,
    VariableInExpectation { name: SmolStr, is_defined: bool },
    Unused { name: SmolStr, replacement: String },
    RecursiveAlias { name: SmolStr },
    RecursiveValue { name: SmolStr, through: Option<SmolStr> },
    TypeArity { name: SmolStr, takes: usize, given: usize },
    ConstructorArity { name: SmolStr, takes: usize, given: usize, declared: Option<Location> },
    SignatureNotFunction { name: SmolStr, found: Type },
    PolymorphicConstant { name: SmolStr, found: Type },
    TypeTooLarge,
    Hole { expected: Type, in_scope: Vec<(SmolStr, Type)> },
    NotCovered { missing: Vec<String> },
    Refutable { missing: String },
    UnreachableArm,
    MatchTooLarge,
    EmptyRange,
    TooManySizes,
}

/// A guess at what an unknown name was meant to be.
pub(crate) enum Hint {
    Spelling(SmolStr),
    /// It is declared, as another kind of thing.
    OtherNamespace(Namespace),
    /// With a capital, it is this operation or exception.
    Capitalised(Namespace, String),
    /// It stands where a variable could.
    MayBeVariable,
    /// The item binds it here, for another part of its text.
    OutOfScope(Location),
    NeedsRec,
    /// A file that is imported only indirectly has it, and this follows `import` to name that file.
    Transitive(String),
    /// This module of the library has it.
    Unimported(&'static str),
    /// This module has it, but the user may mean one of their own.
    UndeclaredOrUnimported(&'static str),
    /// It is part of another language's syntax, and this is the advice.
    Habit(&'static str),
}

impl Problem {
    pub(crate) fn at(self, location: Location) -> Diagnostic {
        let error = |code, message: String| Diagnostic::new(Severity::Error, code, location, message);
        let warning = |code, message: String| Diagnostic::new(Severity::Warning, code, location, message);
        match self {
            Problem::Syntax(SyntaxError { message, replacement, .. }) => match replacement {
                Some(text) => error("syntax", message).fixed_by(text),
                None => error("syntax", message),
            },
            Problem::FileTooLarge => {
                error("limit", format!("this file is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20))
            }
            Problem::Import { cause } => error("import", cause),
            Problem::ImportHasErrors { name, first } => {
                let (origin, headline) =
                    match first.related.first().filter(|_| first.code == "import-has-errors") {
                        Some(deeper) => deeper.clone(),
                        None => (first.location, first.headline().to_string()),
                    };
                error("import-has-errors", format!("`{name}` has an error: {headline}")).see(origin, headline)
            }
            Problem::Unknown { name, namespace, hint } => unknown(
                error("unknown-name", format!("unknown {} `{name}`", namespace.noun())),
                &name,
                namespace,
                hint,
            ),
            Problem::Ambiguous { name, chosen, hidden } => {
                warning("ambiguous-name", format!("two imports define `{name}`; the later one is used"))
                    .see(chosen, "this one is used")
                    .see(hidden, "this one is hidden")
            }
            Problem::DefinedTwice { name, first } => {
                error("defined-twice", format!("`{name}` is defined twice"))
                    .help("The first definition stands. Give this one another name.")
                    .see(first, "first defined here")
            }
            Problem::DefinedByClauses { name, second } => error(
                "defined-twice",
                format!("`{name}` is defined by clauses, but a function has one `def`"),
            )
            .help("Give it a variable as its parameter, and make each clause an arm of a `case`.")
            .see(second, "the second clause"),
            Problem::BoundTwice { name, first } => {
                error("bound-twice", format!("`{name}` is bound twice here"))
                    .help("Each variable of a pattern needs a name of its own.")
                    .see(first, "first bound here")
            }
            Problem::SecondClause { name, first } => {
                error("second-clause", format!("there is already a clause for `{name}`"))
                    .see(first, "the first clause")
            }
            Problem::UnboundTypeVariable { name, in_signature: true } => {
                let advice = "Operations and exceptions are not polymorphic: declare one for each type.";
                error("type-variable", format!("`{name}` is a type variable, and this type may have none"))
                    .help(foreign_type_word(&name).unwrap_or(advice))
            }
            Problem::UnboundTypeVariable { name, in_signature: false } => {
                let advice = format!("Add `{name}` after the type's name, before `=`.");
                error("type-variable", format!("the type variable `{name}` is not a parameter of this type"))
                    .help(foreign_type_word(&name).unwrap_or(&advice))
            }
            Problem::Unused { name, replacement } => {
                Diagnostic::new(Severity::Hint, "unused", location, format!("`{name}` is never used"))
                    .fixed_by(replacement)
            }
            Problem::SemicolonInList => {
                warning("list-separator", "this `;` discards the value before it".into())
                    .help("The elements of a list are separated by `,`.")
                    .fixed_by(",")
            }
            Problem::VariableInExpectation { name, is_defined } => {
                let fault = error(
                    "expectation",
                    format!("the pattern of an `#expect` binds no variable, but has `{name}`"),
                );
                match is_defined {
                    true => fault
                        .help(format!("In a pattern, `{name}` is a new variable that fits every value, and not the `def`."))
                        .help(format!("Write the value out, or compare numbers on the left: `#expect … = {name} => true`.")),
                    false => fault.help("Write the value to expect, or `_` where any will do."),
                }
            }
            Problem::RecursiveAlias { name } => {
                error("recursive-alias", format!("the alias `{name}` is defined by itself"))
                    .help("An alias only abbreviates. Declare a recursive type with `data`.")
            }
            Problem::RecursiveValue { name, through } => {
                let through = through.map(|other| format!(", through `{other}`")).unwrap_or_default();
                error("recursive-value", format!("`{name}` depends on itself{through}"))
                    .help(format!("Only a function may. Give it a parameter, as in `def {name} () = …`."))
            }
            Problem::TypeArity { name, takes, given } => {
                let fault = error(
                    "arity",
                    format!("the type `{name}` takes {}, but has {given} here", counted(takes, "argument")),
                );
                let applied = format!("{name}{}", " Nat".repeat(takes.min(8)));
                match takes {
                    0 => fault.help("If these are the parts of a pair, put `*` between them."),
                    _ => fault.help(format!("A whole type is, for example, `{applied}`. As a field or an argument it needs parentheses: `({applied})`.")),
                }
            }
            Problem::ConstructorArity { name, takes, given, declared } => {
                let fault = error(
                    "arity",
                    format!("`{name}` takes {}, but has {given} here", counted(takes, "argument")),
                );
                let fault = if given < takes {
                    fault.help("A constructor takes all its arguments at once.")
                } else {
                    fault
                };
                fault.see(declared, format!("`{name}` is declared here"))
            }
            Problem::SignatureNotFunction { name, found } => {
                let found = found.brief();
                error("signature", format!("an operation needs a function type, but this is `{found}`")).help(
                    format!(
                        "Write `effect {name} : Unit -> {found}` if it takes nothing and gives `{found}`."
                    ),
                )
            }
            Problem::PolymorphicConstant { name, found } => error(
                "polymorphic-constant",
                format!("the type of the constant `{name}` is not fixed: `{}`", found.brief()),
            )
            .help("A `def` that is not a value is run once, so it has one type.")
            .help("Annotate it with a type that has no variables, or give it a parameter."),
            Problem::TypeTooLarge => error(
                "limit",
                format!("this type is too large: the limit is {MAX_TYPE_SIZE} parts, written out"),
            )
            .help("A `data` type counts as one part, however much it holds."),
            Problem::Hole { expected, in_scope } => {
                let hole = warning("hole", format!("this hole has the type `{}`", expected.brief()));
                in_scope.iter().fold(hole, |hole, (name, ty)| {
                    hole.help(format!("`{name} : {}` is in scope", ty.brief()))
                })
            }
            Problem::NotCovered { missing } => {
                let others: Vec<_> =
                    missing.iter().skip(1).take(4).map(|other| format!("`{other}`")).collect();
                let fault = error("not-covered", format!("`{}` is not covered by this `case`", missing[0]));
                let fault = if others.is_empty() {
                    fault
                } else {
                    fault.help(format!("Nor is {}.", others.join(", or ")))
                };
                fault.help("A `case` needs an arm for every value.")
            }
            Problem::Refutable { missing } => {
                error("refutable", format!("`{missing}` is not covered by this pattern"))
                    .help("A pattern here must fit every value. Use `case` to tell values apart.")
            }
            Problem::UnreachableArm => warning("unreachable-arm", "this arm is never reached".into())
                .help("The arms above it cover every value that it fits."),
            Problem::MatchTooLarge => error(
                "limit",
                format!("this match is too large: the limit is {MAX_MATCH_SIZE} inspections and leaves"),
            )
            .help("Split it into several `case`s, one inside another."),
            Problem::EmptyRange => {
                error("sizes", "this range is empty".into()).help("Write the smaller size first.")
            }
            Problem::TooManySizes => error(
                "limit",
                format!("a `#compare` takes at most {MAX_COMPARE_SIZES} sizes, each below 2^64"),
            ),
        }
    }
}

/// Advice on a word of OCaml's or Haskell's types, which reads as a type variable here.
pub(crate) fn foreign_type_word(word: &str) -> Option<&'static str> {
    Some(match word {
        "int" | "nat" => "A type starts with a capital: the numbers are `Nat`.",
        "bool" => "A type starts with a capital: write `Bool`.",
        "unit" => "A type starts with a capital: write `Unit`.",
        "of" => "Fields follow their constructor without `of`, as in `Node Tree Nat Tree`.",
        "deriving" => "There is no `deriving`: every value can be printed.",
        _ => return None,
    })
}

fn unknown(fault: Diagnostic, name: &str, namespace: Namespace, hint: Option<Hint>) -> Diagnostic {
    match (hint, namespace) {
        (Some(Hint::Spelling(meant)), _) => {
            // An invisible character, or a letter of another script, makes the two look the same.
            let stranger = name.chars().find(|&c| !c.is_ascii() && !meant.contains(c));
            let cause = stranger.map(|c| format!(" This has the character U+{:04X}.", u32::from(c)));
            fault.help(format!("Did you mean `{meant}`?{}", cause.unwrap_or_default())).fixed_by(meant)
        }
        (Some(Hint::Habit(advice)), _) => fault.help(advice),
        (Some(Hint::Unimported(module)), _) => {
            fault.help(format!("The library has it: add `import {module}`."))
        }
        (Some(Hint::UndeclaredOrUnimported(module)), _) => unknown(fault, name, namespace, None)
            .help(format!("Or, if you mean the library's, add `import {module}`.")),
        (Some(Hint::Transitive(import)), _) => {
            fault.help(format!("An import does not pass on its own imports: add `import {import}`."))
        }
        (Some(Hint::Capitalised(other, meant)), _) => {
            unknown(fault, &meant, namespace, Some(Hint::OtherNamespace(other)))
        }
        (Some(Hint::MayBeVariable), _) => unknown(fault, name, namespace, None)
            .help(format!("For a variable, write `{}`.", name.to_lowercase())),
        (Some(Hint::OutOfScope(binder)), _) => fault
            .help("A variable is visible only in the body of the `let`, function or arm that binds it.")
            .see(binder, format!("another part of the code has its own `{name}`")),
        (Some(Hint::NeedsRec), _) => fault.help("A local function that calls itself needs `let rec`."),
        (Some(Hint::OtherNamespace(Namespace::Operation)), _) => fault.help(format!(
            "`{name}` is an operation: perform it with `do {name} …`, and handle it with `handle`."
        )),
        (Some(Hint::OtherNamespace(Namespace::Exception)), _) => fault.help(format!(
            "`{name}` is an exception: raise it with `raise {name} …`, and catch it with `try`."
        )),
        (Some(Hint::OtherNamespace(other)), _) => {
            fault.help(format!("There is a {} of that name.", other.noun()))
        }
        (None, Namespace::Operation) => {
            fault.help(format!("Declare it with its type, as in `effect {name} : Unit -> Bool`."))
        }
        (None, Namespace::Exception) => {
            fault.help(format!("Declare it with its payload, as in `exception {name} : Unit`."))
        }
        (None, Namespace::Constructor) if matches!(name, "Some" | "None" | "Just" | "Nothing") => fault
            .help("Declare it with `data`, or use `some x` and `none` from `std.option`. Their patterns are `inr x` and `inl ()`."),
        (None, Namespace::Constructor) => {
            fault.help("A name with an upper-case first letter is a constructor, declared by `data`.")
        }
        (None, _) => fault,
    }
}
