//! Finished types, and how they are written.

use std::fmt;
use std::sync::Arc;

use smol_str::SmolStr;

use crate::text::{ItemId, MAX_TYPE_SIZE, deeper};

/// The outermost part of a [`Type`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Head {
    /// `Nat`
    Nat,
    /// `Unit`
    Unit,
    /// `List a`
    List,
    /// `Ref a`
    Ref,
    /// `a -> b`
    Function,
    /// `a + b`
    Sum,
    /// `a * b`
    Product,
    /// A data type, with its declaration and name.
    Data(ItemId, SmolStr),
    /// An alias, with its declaration and name. What it stands for follows its arguments.
    Alias(ItemId, SmolStr),
    /// A type variable.
    Variable(SmolStr),
    /// A type that nothing fixes, or that an error hides. It is written `_`.
    Unknown,
}

/// A type, which remembers the aliases that it was written with. A clone is cheap.
#[derive(Clone, Debug)]
pub struct Type(Arc<Parts>);

#[derive(Debug)]
struct Parts {
    head: Head,
    arguments: Box<[Type]>,
    size: u32,
    has_variables: bool,
}

impl Drop for Parts {
    fn drop(&mut self) {
        if self.size > 100 {
            deeper(|| self.arguments = Box::default());
        }
    }
}

impl Type {
    pub(crate) fn new(head: Head, arguments: impl Into<Box<[Type]>>) -> Type {
        let arguments = arguments.into();
        let size = match (&head, arguments.last()) {
            (Head::Alias(..), Some(expansion)) => expansion.size().saturating_add(1),
            _ => arguments.iter().fold(1, |size: u32, argument| size.saturating_add(argument.size())),
        };
        let has_variables =
            matches!(head, Head::Variable(_) | Head::Unknown) || arguments.iter().any(Type::has_variables);
        Type(Arc::new(Parts { head, arguments, size, has_variables }))
    }

    /// Its outermost part.
    pub fn head(&self) -> &Head {
        &self.0.head
    }

    /// The types under its head.
    pub fn arguments(&self) -> &[Type] {
        &self.0.arguments
    }

    /// The type without the aliases at its head.
    pub fn expanded(&self) -> &Type {
        let mut ty = self;
        while let (Head::Alias(..), [.., expansion]) = (ty.head(), ty.arguments()) {
            ty = expansion;
        }
        ty
    }

    /// Whether it is `Bool`, which is `Unit + Unit` under any alias.
    pub fn is_bool(&self) -> bool {
        let ty = self.expanded();
        *ty.head() == Head::Sum && ty.arguments().iter().all(|side| *side.expanded().head() == Head::Unit)
    }

    /// The parameter and result, if it is a function type.
    pub fn as_function(&self) -> Option<(&Type, &Type)> {
        match (self.expanded().head(), self.expanded().arguments()) {
            (Head::Function, [parameter, result]) => Some((parameter, result)),
            _ => None,
        }
    }

    /// The type with each of these `variables` replaced by the argument in the same place.
    pub fn substituted(&self, variables: &[Type], arguments: &[Type]) -> Type {
        // The arguments of an alias can be far larger than what it stands for.
        let ty = self.expanded();
        match variables.iter().zip(arguments).find(|(variable, _)| variable.head() == ty.head()) {
            Some((_, argument)) => argument.clone(),
            None if !ty.has_variables() => self.clone(),
            None => {
                let parts =
                    ty.arguments().iter().map(|part| deeper(|| part.substituted(variables, arguments)));
                Type::new(ty.head().clone(), parts.collect::<Vec<_>>())
            }
        }
    }

    /// The number of its parts, written out.
    pub(crate) fn size(&self) -> u32 {
        self.0.size
    }

    /// Whether a variable or an unknown type occurs in it.
    pub(crate) fn has_variables(&self) -> bool {
        self.0.has_variables
    }

    /// Whether the two are written alike. Large types count as different.
    pub(crate) fn is_written_like(&self, other: &Type) -> bool {
        let mut pending = vec![(self, other)];
        for _ in 0..500 {
            match pending.pop() {
                None => return true,
                Some((this, that)) if this.head() != that.head() => return false,
                Some((this, that)) => pending.extend(this.arguments().iter().zip(that.arguments())),
            }
        }
        false
    }

    pub(crate) fn address(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }

    /// Its text, cut short enough for a message.
    pub fn brief(&self) -> String {
        self.text(60, Aliases::Keep)
    }

    /// Its text with the first `parts` parts, and `…` for the rest.
    pub(crate) fn text(&self, parts: u32, aliases: Aliases) -> String {
        let mut writer = Writer { text: String::new(), parts, aliases };
        writer.write(self, Level::Function);
        writer.text
    }
}

/// Writes it as `.lh` does. Parts beyond the limit on a type's size become `…`.
impl fmt::Display for Type {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.text(MAX_TYPE_SIZE, Aliases::Keep))
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Aliases<'a> {
    Keep,
    /// Writes what they stand for, with these names for data types.
    Expand(&'a dyn Fn(ItemId) -> Option<SmolStr>),
}

/// From the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Function,
    Sum,
    Product,
    Application,
    Atom,
}

struct Writer<'a> {
    text: String,
    parts: u32,
    aliases: Aliases<'a>,
}

impl Writer<'_> {
    fn write(&mut self, ty: &Type, context: Level) {
        if self.parts == 0 {
            return self.text.push('…');
        }
        self.parts -= 1;
        let ty = if let Aliases::Keep = self.aliases { ty } else { ty.expanded() };
        deeper(|| match (ty.head(), ty.arguments()) {
            (Head::Sum, [left, right]) if [left.head(), right.head()] == [&Head::Unit; 2] => {
                self.text.push_str("Bool")
            }
            (Head::Function, [left, right]) => {
                self.infix(context, (left, Level::Sum), " -> ", (right, Level::Function))
            }
            (Head::Sum, [left, right]) => {
                self.infix(context, (left, Level::Product), " + ", (right, Level::Sum))
            }
            (Head::Product, [left, right]) => {
                self.infix(context, (left, Level::Application), " * ", (right, Level::Product))
            }
            (Head::Data(item, name), arguments) => {
                let renamed = if let Aliases::Expand(rename) = self.aliases { rename(*item) } else { None };
                self.applied(context, renamed.as_ref().unwrap_or(name), arguments);
            }
            (Head::Alias(_, name), [arguments @ .., _]) | (Head::Variable(name), arguments) => {
                self.applied(context, name, arguments)
            }
            (Head::List, arguments) => self.applied(context, "List", arguments),
            (Head::Ref, arguments) => self.applied(context, "Ref", arguments),
            (Head::Nat, _) => self.text.push_str("Nat"),
            (Head::Unit, _) => self.text.push_str("Unit"),
            // Source cannot say `_`, and any type will do where nothing fixes one.
            _ => self.text.push_str(if let Aliases::Keep = self.aliases { "_" } else { "Unit" }),
        });
    }

    fn infix(&mut self, context: Level, left: (&Type, Level), operator: &str, right: (&Type, Level)) {
        self.in_parentheses(context > right.1, |writer| {
            writer.write(left.0, left.1);
            writer.text.push_str(operator);
            writer.write(right.0, right.1);
        });
    }

    fn applied(&mut self, context: Level, name: &str, arguments: &[Type]) {
        self.in_parentheses(context == Level::Atom && !arguments.is_empty(), |writer| {
            writer.text.push_str(name);
            for argument in arguments {
                writer.text.push(' ');
                writer.write(argument, Level::Atom);
            }
        });
    }

    fn in_parentheses(&mut self, needed: bool, inside: impl FnOnce(&mut Self)) {
        self.text.extend(needed.then_some('('));
        inside(self);
        self.text.extend(needed.then_some(')'));
    }
}
