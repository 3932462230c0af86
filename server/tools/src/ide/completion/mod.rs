//! Completion: what can stand at the cursor, best first.

mod imports;
mod measures;
mod names;
mod offers;
mod skeletons;

use std::sync::Arc;

use lh_syntax::tree::{Expr, ItemKind, Node, NodeId, Pat};
use lh_syntax::{Analysis, Bracket, Namespace, Span, Token, TokenKind};

use super::helpers::draft::{Draft, LOWER_PROBE, is_in_comment, word_at};
use super::helpers::lines::{begins_line, indentation};
use super::helpers::types::{Expectation, Fit};
use super::helpers::unclosed::{self, Unclosed};
use super::{Edit, Kind, Markup, Project};
use offers::Offers;

/// The characters, beside those of names, after which an editor should ask for completions.
pub const COMPLETION_TRIGGERS: [&str; 4] = [".", "\"", "/", "#"];

/// Why an editor asks.
#[derive(Clone, Copy, PartialEq)]
pub enum CompletionRequest {
    /// The user has asked, or has begun a word.
    Invoked,
    /// The user has typed on while a list was open, or has typed one of the [`COMPLETION_TRIGGERS`].
    Typing,
}

/// What can stand at a cursor.
#[derive(Debug, Default)]
pub struct Completions {
    /// What each of them replaces: the part of the word that is before the cursor.
    pub span: Span,
    /// Where the word ends, for editors that can replace all of it.
    pub word_end: Option<u32>,
    /// Best first.
    pub items: Vec<Completion>,
    /// Whether a longer word could bring others, so that the editor must ask again.
    pub is_incomplete: bool,
}

#[derive(Debug)]
pub struct Completion {
    pub label: String,
    /// What the editor should match the word against.
    pub filter: String,
    pub kind: Kind,
    /// Its type, or a few words.
    pub detail: Option<String>,
    pub documentation: Markup,
    /// What to put in, with the file's line ends and indentation.
    pub text: String,
    /// The same with tab stops, in the syntax of LSP. The editor indents its lines.
    pub snippet: Option<String>,
    /// How far it replaces the text after the cursor, if it does so whatever the editor prefers.
    pub end: Option<u32>,
    /// The import that it needs, which lies before the cursor's item.
    pub import: Option<Edit>,
    /// The key of the module that this imports.
    module: Option<Arc<str>>,
}

/// The completions at a cursor.
///
/// Many editors accept a completion on Enter, and lines of this language end in a word. So a list closes when its
/// word ends, and a keyword that is typed in full has none.
pub fn completions(
    analysis: &Analysis,
    offset: u32,
    request: CompletionRequest,
    project: &mut dyn Project,
) -> Completions {
    let text_before = &analysis.root().syntax().text()[..offset as usize];
    let is_between_words = word_at(analysis, offset).start == offset
        && !text_before.ends_with(char::is_alphanumeric)
        && !COMPLETION_TRIGGERS.iter().any(|trigger| text_before.ends_with(trigger));
    if is_in_comment(analysis, offset) || (request == CompletionRequest::Typing && is_between_words) {
        return Completions::default();
    }
    if let Some(found) = imports::complete(analysis, offset, project) {
        return found;
    }
    let syntax = analysis.root().syntax();
    let word = directive_at(analysis, offset).unwrap_or_else(|| word_at(analysis, offset));
    let typed = &syntax.text()[Span::new(word.start, offset).range()];
    if word.end == offset && skeletons::KEYWORDS.contains(&typed) {
        return Completions { is_incomplete: true, ..Completions::default() };
    }
    let mut offers = Offers::new(analysis, Span::new(word.start, offset));
    // The editor must ask again, to learn when the keyword is whole.
    if !typed.is_empty() && skeletons::KEYWORDS.iter().any(|keyword| keyword.starts_with(typed)) {
        offers.leave_some_out();
    }
    let item_start = word.start.checked_sub(1).and_then(|before| analysis.root().item_at(before));
    let before = item_start
        .map_or(&[][..], |id| syntax.tokens_in(Span::new(analysis.item(id).span().start, word.start)));
    match before.iter().rfind(|token| token.kind != TokenKind::Comment) {
        _ if typed.starts_with(|c: char| c.is_ascii_digit()) => {}
        Some(previous) if !typed.starts_with('#') => {
            if !measures::complete(&mut offers, before) {
                in_item(&mut offers, word, previous, unclosed::innermost(before));
            }
        }
        _ => skeletons::item_keywords(&mut offers),
    }
    let (mut found, tail) = (offers.finish(), &syntax.text()[Span::new(offset, word.end).range()]);
    imports::drop_harmful(&mut found.items, analysis, project);
    for item in found.items.iter_mut().filter(|item| !tail.is_empty() && item.text.ends_with(tail)) {
        item.end = Some(word.end);
    }
    Completions { word_end: Some(word.end), ..found }
}

/// A `#` and the letters after it, which are no token until the keyword is whole.
fn directive_at(analysis: &Analysis, offset: u32) -> Option<Span> {
    let before = &analysis.root().syntax().text()[..offset as usize];
    let start = before.trim_end_matches(|c: char| c.is_ascii_alphabetic()).strip_suffix('#')?.len();
    Some(Span::new(start as u32, offset))
}

fn in_item(offers: &mut Offers, word: Span, previous: &Token, unclosed: Option<Unclosed>) {
    use TokenKind as T;
    let text = offers.analysis.root().syntax().text();
    let follows_atom = matches!(
        previous.kind,
        T::Lower | T::Upper | T::Numeral | T::Path | T::Hole | T::True | T::False | T::Bottom | T::Close(_)
    );
    if follows_atom && unclosed.is_none() && begins_line(text, word.start) {
        skeletons::item_keywords(offers);
        if indentation(text, word.start).is_empty() {
            return;
        }
    }
    let opens_alternative = matches!(previous.kind, T::Open(Bracket::Curly) | T::Bar);
    match (previous.kind, unclosed) {
        (T::Def | T::Type | T::Data | T::Effect | T::Exception | T::Compare | T::Letref | T::Import, _) => {}
        (T::Do, _) => names::operations(offers, word),
        (T::Raise, _) => names::globals(offers, Namespace::Exception, |_| Fit::Perhaps),
        (T::With | T::Unless, Some(unclosed)) => skeletons::rest_of(offers, word, unclosed),
        (
            _,
            Some(unclosed @ Unclosed { token: T::Close(Bracket::Curly), construct: T::Handle | T::Try, .. }),
        ) if opens_alternative => skeletons::clauses(offers, word, unclosed),
        _ => {
            match unclosed {
                Some(unclosed) if follows_atom => skeletons::rest_of(offers, word, unclosed),
                Some(unclosed) if opens_alternative => skeletons::arms(offers, word, unclosed),
                _ => {}
            }
            if matches!(previous.kind, T::Let) {
                offers.keyword("rec", Fit::Perhaps);
            }
            by_tree(offers, word, follows_atom);
        }
    }
}

/// Asks the parser whether a name here would be an expression, a pattern or a type.
fn by_tree(offers: &mut Offers, word: Span, follows_atom: bool) {
    let Some(draft) = Draft::quick(offers.analysis, word, LOWER_PROBE) else { return };
    let item = draft.item();
    // A constructor or a type that stands as it was written is the parent of its name.
    let probe = draft.node().map(|node| match item.node(node) {
        Node::Name(_) => item.ancestors(node).next().unwrap_or(node),
        _ => node,
    });
    let expectation = Expectation::while_typing(&draft.analysis, draft.id, probe);
    match (probe.map(|probe| (probe, item.node(probe))), item.kind()) {
        (Some((probe, _)), ItemKind::Alias { parameters, .. } | ItemKind::Data { parameters, .. })
            if parameters.contains(&probe) => {}
        (Some((_, Node::Type(_))), _) => names::types(offers, &draft),
        (Some((probe, Node::Pat(_))), _) => {
            names::patterns(offers, &expectation, is_in_arm(&draft, probe), &covered_beside(&draft, probe))
        }
        (Some((probe, Node::Expr(_))), _) => {
            let parent = item.ancestors(probe).next().map(|parent| item.node(parent));
            let is_atom =
                follows_atom || matches!(parent, Some(Node::Expr(Expr::Deref(_) | Expr::Inject(..))));
            expression(offers, &draft, &expectation, is_atom);
        }
        (None, ItemKind::Expect { pattern, .. }) if item.span_of(*pattern).end < draft.span.start => {}
        // The parser skipped this place after an error further up.
        (None, kind) if item.is_directive() || matches!(kind, ItemKind::Def { .. }) => {
            expression(offers, &draft, &expectation, follows_atom)
        }
        _ => {}
    }
}

/// Where only an atom can stand, nothing that begins with a keyword is offered.
fn expression(offers: &mut Offers, draft: &Draft, expectation: &Expectation, is_atom: bool) {
    let locals = names::locals(offers, draft);
    names::values(offers, draft, &locals, expectation, is_atom);
    if !is_atom {
        skeletons::expressions(offers, &locals);
    }
}

/// Whether a pattern is part of an arm's or an `#expect`'s, where it may tell values apart.
fn is_in_arm(draft: &Draft, pattern: NodeId) -> bool {
    let item = draft.item();
    let mut around = item.ancestors(pattern).map(|node| item.node(node));
    match around.find(|node| !matches!(node, Node::Pat(_))) {
        Some(owner) => matches!(owner, Node::Arm { .. }),
        None => matches!(item.kind(), ItemKind::Expect { .. }),
    }
}

/// If a pattern is the whole of an arm's, the constructors for which the other arms leave no value.
fn covered_beside(draft: &Draft, pattern: NodeId) -> Vec<&str> {
    let item = draft.item();
    let case = item.ancestors(pattern).nth(1).map(|case| item.node(case));
    let Some(Node::Expr(Expr::Case { arms, .. })) = case else { return Vec::new() };
    let is_free = |part: &NodeId| {
        matches!(item.node(item.bare(*part)), Node::Pat(Pat::Var(_) | Pat::Wildcard | Pat::Unit))
    };
    let covered = |&arm: &NodeId| {
        let Node::Arm { pattern, .. } = *item.node(arm) else { return None };
        let Node::Pat(pattern) = item.node(item.bare(pattern)) else { return None };
        Some(match pattern {
            Pat::Construct { constructor, arguments } if arguments.iter().all(is_free) => {
                item.name_of(*constructor)?
            }
            Pat::Bool(value) => ["false", "true"][usize::from(*value)],
            Pat::Inject(side, inner) if is_free(inner) => ["inl", "inr"][*side as usize],
            Pat::List(elements) if elements.is_empty() => "[]",
            Pat::Cons { head, tail } if is_free(head) && is_free(tail) => "_ :: _",
            _ => return None,
        })
    };
    arms.iter().filter_map(covered).collect()
}
