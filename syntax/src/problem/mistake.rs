//! What the author may have meant, where a fault is true but does not name its cause.

use crate::model::{Diagnostic, Fix};
use crate::text::{Location, Span, abbreviated};

/// A possible cause of a fault. Unless it `is_sure`, it is told only if its rewrite removes the fault.
#[derive(Default)]
pub(crate) struct Mistake {
    /// Its name, which takes the place of the fault's headline and advice.
    pub(crate) headline: Option<String>,
    /// The rule that the author did not know.
    pub(crate) rule: Option<String>,
    /// Where it is, if the fault shows only later.
    pub(crate) place: Option<Span>,
    pub(crate) rewrite: Option<Rewrite>,
    pub(crate) is_sure: bool,
}

/// The code as it would be without a mistake.
pub(crate) struct Rewrite {
    pub(crate) fix: Fix,
    /// The phrase around the edit, which a message quotes.
    pub(crate) phrase: Span,
}

impl Rewrite {
    /// The part of a file's `text` in `span`, with the edit made.
    pub(crate) fn applied(&self, text: &str, span: Span) -> String {
        let [before, after] =
            [Span::new(span.start, self.fix.span.start), Span::new(self.fix.span.end, span.end)];
        [&text[before.range()], &self.fix.text, &text[after.range()]].concat()
    }
}

impl Mistake {
    pub(crate) fn named(headline: impl Into<String>) -> Mistake {
        Mistake { headline: Some(headline.into()), ..Mistake::default() }
    }

    pub(crate) fn because(self, rule: impl Into<String>) -> Mistake {
        Mistake { rule: Some(rule.into()), ..self }
    }

    /// One that adds a rule to the fault, and leaves its headline.
    pub(crate) fn advice(rule: impl Into<String>) -> Mistake {
        Mistake::default().because(rule)
    }

    pub(crate) fn sure(self) -> Mistake {
        Mistake { is_sure: true, ..self }
    }

    /// Puts its words into the fault, with the rewrites that would help.
    pub(crate) fn explain(&self, mut fault: Diagnostic, rewrites: &[&Rewrite], text: &str) -> Diagnostic {
        let (symptom, shows_at) = (fault.headline().to_string(), fault.location);
        if let Some(headline) = &self.headline {
            fault.message.clone_from(headline);
        }
        fault = self.rule.iter().fold(fault, Diagnostic::help);
        let quoted =
            |rewrite: &&Rewrite| format!("`{}`", abbreviated(&rewrite.applied(text, rewrite.phrase), 90));
        let phrases: Vec<_> = rewrites.iter().take(3).map(quoted).collect();
        if !phrases.is_empty() {
            fault = fault.help(format!("Write {}.", phrases.join(", or ")));
        }
        match self.place.filter(|&place| place != shows_at.span) {
            Some(span) => {
                fault.location = Location { span, ..shows_at };
                fault.related.clear();
                fault.see(shows_at, symptom)
            }
            None if !fault.message.starts_with(&symptom) => fault.help(format!("As it stands: {symptom}.")),
            None => fault,
        }
    }
}
