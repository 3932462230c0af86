//! The transition rules, and how often each was used.

use std::fmt;
use std::ops::{Index, IndexMut};

macro_rules! rules {
    ($(#[$about:meta])+ $rules:ident: $($(#[doc = $doc:literal])+ $rule:ident,)*) => {
        $(#[$about])+
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum $rules {
            $($(#[doc = $doc])+ $rule,)*
        }

        impl $rules {
            /// All of them, in the order of the paper.
            pub const ALL: &[$rules] = &[$($rules::$rule),*];

            /// Its name.
            pub fn name(self) -> &'static str {
                match self {
                    $($rules::$rule => stringify!($rule),)*
                }
            }

            /// What it does, in one sentence.
            pub fn meaning(self) -> &'static str {
                match self {
                    $($rules::$rule => concat!($($doc),+).trim_start(),)*
                }
            }
        }
    };
}

pub(crate) use rules;

rules! {
    /// A transition rule, by the paper's name. Each use of one is a step.
    Rule:
    /// Applies a `fun`.
    App,
    /// Applies a recursive function.
    Rec,
    /// Applies a constant, such as `+` or `memoise`.
    Const,
    /// Takes a pair apart.
    Split,
    /// Picks the arm for a constructor.
    Case,
    /// Pushes the frame of a `let`.
    Let,
    /// Returns a value to the topmost frame.
    RetCont,
    /// Installs a handler.
    Handle,
    /// Returns a value to the topmost handler.
    RetHandler,
    /// Captures a resumption and enters an operation's clause.
    HandleOp,
    /// Applies a resumption.
    Resume,
    /// Makes a reference.
    Alloc,
    /// Reads a reference.
    Deref,
    /// Writes a reference.
    Assign,
    /// Starts the thunk of an empty memo cell.
    Force,
    /// Fills a memo cell.
    Store,
    /// Reads a full memo cell.
    Recall,
    /// Pushes the frame of a `try`.
    Try,
    /// Carries an exception out of a `handle`, or of a `try` without a clause for it.
    Unwind,
    /// Enters an exception's clause.
    Catch,
}

impl fmt::Display for Rule {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// How often each [`Rule`] was used.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Counts([u64; Rule::ALL.len()]);

impl Counts {
    /// Their sum.
    pub fn steps(&self) -> u64 {
        self.0.iter().sum()
    }

    /// The rules that were used, with their counts, in the order of [`Rule::ALL`].
    pub fn used(&self) -> impl Iterator<Item = (Rule, u64)> {
        Rule::ALL.iter().map(|&rule| (rule, self[rule])).filter(|&(_, count)| count > 0)
    }
}

impl Index<Rule> for Counts {
    type Output = u64;

    fn index(&self, rule: Rule) -> &u64 {
        &self.0[rule as usize]
    }
}

impl IndexMut<Rule> for Counts {
    fn index_mut(&mut self, rule: Rule) -> &mut u64 {
        &mut self.0[rule as usize]
    }
}
