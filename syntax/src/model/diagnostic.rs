//! What the checker tells the user.

use super::effects::Delay;
use crate::text::{Location, Span};

/// How much a diagnostic matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// The item cannot run.
    Error,
    /// It runs, but probably not as meant.
    Warning,
    /// Worth a glance.
    Hint,
}

/// A fault or remark at a place in a file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The kind of fault, such as `type-mismatch`.
    pub code: &'static str,
    /// How much it matters.
    pub severity: Severity,
    /// Where it is.
    pub location: Location,
    /// A headline, and on further lines the reason and advice. Code is between backticks.
    pub message: String,
    /// Other places that play a part, each with what it is.
    pub related: Vec<(Location, String)>,
    /// An edit that probably mends it.
    pub fix: Option<Fix>,
    /// A mend of several edits, which are worked out only when they are asked for.
    pub(crate) delay: Option<Delay>,
}

/// Text to put in place of a span of the diagnostic's file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fix {
    /// What to replace.
    pub span: Span,
    /// What to put there.
    pub text: String,
}

impl Diagnostic {
    pub(crate) fn new(
        severity: Severity,
        code: &'static str,
        location: Location,
        message: String,
    ) -> Diagnostic {
        Diagnostic { code, severity, location, message, related: Vec::new(), fix: None, delay: None }
    }

    /// The first line of the message.
    pub fn headline(&self) -> &str {
        self.message.lines().next().unwrap_or_default()
    }

    pub(crate) fn help(mut self, line: impl AsRef<str>) -> Diagnostic {
        self.message.push('\n');
        self.message.push_str(line.as_ref());
        self
    }

    pub(crate) fn see(
        mut self,
        location: impl Into<Option<Location>>,
        what: impl Into<String>,
    ) -> Diagnostic {
        self.related.extend(location.into().map(|location| (location, what.into())));
        self
    }

    pub(crate) fn fixed_by(mut self, text: impl Into<String>) -> Diagnostic {
        self.fix = Some(Fix { span: self.location.span, text: text.into() });
        self
    }
}
