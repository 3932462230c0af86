//! Collects candidates, ranks them, and describes only the best.

use lh_syntax::{Analysis, Span, Symbol, TokenKind, lex};

use super::{Completion, Completions};
use crate::ide::helpers::describe::{declaration, documentation};
use crate::ide::helpers::edit::edited;
use crate::ide::helpers::library::{import, is_library};
use crate::ide::helpers::lines::indentation;
use crate::ide::helpers::search::{Closeness, Query};
use crate::ide::helpers::style::Style;
use crate::ide::helpers::types::Fit;
use crate::ide::{Edit, Kind, Markup};

/// The most completions in an answer.
pub(super) const MAX_COMPLETIONS: usize = 100;

/// Where a candidate comes from. Among those that fit and match alike, the nearer is the likelier.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Origin {
    /// The grammar calls for it.
    Due,
    Local,
    File,
    Import,
    Language,
    Library,
    Skeleton,
    Unimported,
}

pub(super) struct Offers<'a> {
    pub(super) analysis: &'a Analysis,
    pub(super) style: Style<'a>,
    pub(super) span: Span,
    /// `?` if the word is a hole, which editors match like any other word.
    sigil: &'static str,
    query: Query,
    candidates: Vec<(Rank<'a>, Candidate<'a>)>,
    is_incomplete: bool,
}

/// The lower the better. It ends in the order of arrival, and has no name for those that keep that order.
type Rank<'a> = (u8, Fit, Closeness, Origin, &'a str, usize);

/// A word that is typed in full comes first and a scattered match last, however well they fit.
fn tier(closeness: Closeness) -> u8 {
    u8::from(closeness != Closeness::Same) + u8::from(closeness == Closeness::Scattered)
}

enum Candidate<'a> {
    /// A name of a top-level scope, after a keyword such as `do `. There are many, so each is described late.
    Global {
        analysis: &'a Analysis,
        keyword: &'static str,
        name: &'a str,
        symbol: Symbol,
    },
    Described(Box<Completion>),
}

impl Completion {
    /// One that puts in its label.
    pub(super) fn new(label: impl Into<String>, kind: Kind) -> Completion {
        let label = label.into();
        let (filter, text, documentation) = (label.clone(), label.clone(), Markup::default());
        Completion {
            label,
            filter,
            kind,
            detail: None,
            documentation,
            text,
            snippet: None,
            end: None,
            import: None,
            module: None,
        }
    }
}

impl<'a> Offers<'a> {
    pub(super) fn new(analysis: &'a Analysis, span: Span) -> Offers<'a> {
        let typed = &analysis.root().syntax().text()[span.range()];
        let (sigil, letters) = typed.strip_prefix('?').map_or(("", typed), |name| ("?", name));
        let (style, query) = (Style::of(analysis.root()), Query::new(letters));
        Offers { analysis, style, span, sigil, query, candidates: Vec::new(), is_incomplete: false }
    }

    pub(super) fn closeness(&self, name: &str) -> Option<Closeness> {
        self.query.closeness(name)
    }

    pub(super) fn matches(&self, name: &str) -> bool {
        self.closeness(name).is_some()
    }

    /// The letters typed so far.
    pub(super) fn word(&self) -> &'a str {
        &self.analysis.root().syntax().text()[self.span.range()][self.sigil.len()..]
    }

    /// Notes that candidates were left out which a longer word may bring.
    pub(super) fn leave_some_out(&mut self) {
        self.is_incomplete = true;
    }

    pub(super) fn add(&mut self, completion: Completion, fit: Fit, origin: Origin) {
        if let Some(closeness) = self.query.closeness(&completion.filter) {
            let rank = (tier(closeness), fit, closeness, origin, "", self.candidates.len());
            self.candidates.push((rank, Candidate::Described(Box::new(completion))));
        }
    }

    pub(super) fn keyword(&mut self, keyword: &str, fit: Fit) {
        self.add(Completion::new(keyword, Kind::Keyword), fit, Origin::Language);
    }

    /// Offers a name of the root of `analysis`, which is the cursor's or that of a module to import.
    pub(super) fn global(
        &mut self,
        analysis: &'a Analysis,
        keyword: &'static str,
        (name, symbol): (&'a str, Symbol),
        fit: impl FnOnce() -> Fit,
    ) {
        let Some(closeness) = self.query.closeness(name) else { return };
        let origin = match symbol.item().map(|item| analysis.file(item.file)) {
            _ if !std::ptr::eq(analysis, self.analysis) => Origin::Unimported,
            Some(file) if file.id() == analysis.root().id() => Origin::File,
            Some(file) if !is_library(file) => Origin::Import,
            _ => Origin::Library,
        };
        let rank = (tier(closeness), fit(), closeness, origin, name, self.candidates.len());
        self.candidates.push((rank, Candidate::Global { analysis, keyword, name, symbol }));
    }

    /// Code for the left margin, with a tab stop at each hole and `_`.
    pub(super) fn skeleton(&self, label: &str, kind: Kind, code: &str) -> Completion {
        let stops = lex(code)
            .into_iter()
            .filter(|token| matches!(token.kind, TokenKind::Hole | TokenKind::Underscore));
        let stops = stops.zip(1..).map(|(token, number)| {
            Edit::replace(token.span, format!("${{{number}:{}}}", &code[token.span.range()]))
        });
        let margin = indentation(self.analysis.root().syntax().text(), self.span.start);
        Completion {
            text: self.style.indented(code, margin),
            snippet: Some(edited(code, Span::new(0, code.len() as u32), &stops.collect::<Vec<_>>())),
            documentation: Markup::default().code(code),
            ..Completion::new(label, kind)
        }
    }

    pub(super) fn finish(mut self) -> Completions {
        let mut candidates = std::mem::take(&mut self.candidates);
        if candidates.len() > MAX_COMPLETIONS {
            candidates.select_nth_unstable_by_key(MAX_COMPLETIONS, |(rank, _)| *rank);
            candidates.truncate(MAX_COMPLETIONS);
            self.leave_some_out();
        }
        candidates.sort_by_key(|(rank, _)| *rank);
        let best = candidates.into_iter().map(|(_, candidate)| {
            let mut completion = self.described(candidate);
            // An editor keeps a list open while what is typed matches, so no filter may match a space or a brace.
            if completion.end.is_none() {
                completion.filter.retain(|letter| !matches!(letter, ' ' | '{' | '}'));
            }
            completion.filter.insert_str(0, self.sigil);
            completion
        });
        Completions {
            span: self.span,
            word_end: None,
            items: best.collect(),
            is_incomplete: self.is_incomplete,
        }
    }

    fn described(&self, candidate: Candidate) -> Completion {
        let (analysis, keyword, name, symbol) = match candidate {
            Candidate::Described(completion) => return *completion,
            Candidate::Global { analysis, keyword, name, symbol } => (analysis, keyword, name, symbol),
        };
        let detail = match symbol {
            Symbol::Type(_) | Symbol::BuiltinType(_) => {
                declaration(analysis, symbol, name).lines().next().map(String::from)
            }
            _ => analysis.type_of_symbol(symbol).map(|ty| ty.brief()),
        };
        let module = (!std::ptr::eq(analysis, self.analysis)).then(|| analysis.root().key());
        Completion {
            filter: name.into(),
            detail: detail.map(|detail| {
                module.iter().fold(detail, |detail, module| format!("{detail} (import {module})"))
            }),
            documentation: documentation(analysis, symbol),
            import: module.map(|module| import(self.analysis.root(), module, self.style)),
            module: module.cloned(),
            ..Completion::new(format!("{keyword}{name}"), Kind::of(analysis, symbol))
        }
    }
}
