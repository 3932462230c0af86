//! Keywords, and whole constructs with holes for what is yet to be written.

use lh_syntax::tree::NodeId;
use lh_syntax::{Bracket, Namespace, Span, Symbol, TokenKind};
use rustc_hash::FxHashSet;

use super::Completion;
use super::names::Locals;
use super::offers::{MAX_COMPLETIONS, Offers, Origin};
use crate::ide::Kind;
use crate::ide::helpers::alternatives::{
    arms_for, clause, construct_at, handled_by, has_val_clause, missing_arms, parts, performed_in, val_clause,
};
use crate::ide::helpers::describe::documentation;
use crate::ide::helpers::draft::Draft;
use crate::ide::helpers::lines::begins_line;
use crate::ide::helpers::types::Fit;
use crate::ide::helpers::unclosed::Unclosed;

/// The most skeletons of one kind in an answer.
const MAX_SKELETONS: usize = 16;

pub(super) const KEYWORDS: [&str; 31] = [
    "#compare",
    "#expect",
    "#run",
    "#tree",
    "case",
    "data",
    "def",
    "do",
    "effect",
    "else",
    "exception",
    "false",
    "fun",
    "handle",
    "if",
    "import",
    "in",
    "inl",
    "inr",
    "let",
    "letref",
    "raise",
    "rec",
    "return",
    "then",
    "true",
    "try",
    "type",
    "unless",
    "val",
    "with",
];

pub(super) fn item_keywords(offers: &mut Offers) {
    for keyword in
        ["def", "data", "type", "effect", "exception", "import", "#run", "#tree", "#compare", "#expect"]
    {
        offers.keyword(keyword, Fit::Perhaps);
    }
}

/// What can begin an expression: keywords, a `case` on each variable and a handler for each operation.
pub(super) fn expressions(offers: &mut Offers, locals: &Locals) {
    let (analysis, style) = (offers.analysis, offers.style);
    for keyword in ["let", "if", "case", "fun", "do", "handle", "return", "rec", "letref", "raise", "try"] {
        offers.keyword(keyword, Fit::Perhaps);
    }
    let labelled = locals.iter().map(|(local, ty)| (format!("case {}", local.name), ty));
    let cases = labelled.filter(|(label, _)| offers.matches(label)).filter_map(|(label, ty)| {
        let code = format!("{label} {}", style.block(&arms_for(analysis, ty.as_ref()?, style)?));
        Some(offers.skeleton(&label, Kind::Skeleton, &code))
    });
    let mut operations: Vec<_> = analysis.root().visible(Namespace::Operation).collect();
    operations.sort_by_key(|&(name, _)| name);
    let labelled = operations.into_iter().map(|(name, symbol)| (format!("handle {name}"), name, symbol));
    let handlers = labelled.filter(|(label, ..)| offers.matches(label)).map(|(label, name, symbol)| {
        let clauses = [val_clause(style), clause(analysis, symbol, name, style)];
        offers.skeleton(&label, Kind::Skeleton, &format!("handle ? with {}", style.block(&clauses)))
    });
    let skeletons: Vec<_> = cases.take(MAX_SKELETONS).chain(handlers.take(MAX_SKELETONS)).collect();
    skeletons.into_iter().for_each(|skeleton| offers.add(skeleton, Fit::Perhaps, Origin::Skeleton));
}

/// The item without the word, and its unfinished construct.
fn unfinished(offers: &Offers, word: Span, unclosed: Unclosed) -> Option<(Draft, NodeId)> {
    let draft = Draft::new(offers.analysis, word, "")?;
    let node = construct_at(draft.item(), unclosed.start - draft.origin)?;
    Some((draft, node))
}

/// What must follow a whole expression: a keyword such as `then`, or all the arms or clauses.
pub(super) fn rest_of(offers: &mut Offers, word: Span, unclosed: Unclosed) {
    // An argument that fits is as likely as the keyword, unless the keyword has been begun.
    let fit = if offers.word().is_empty() { Fit::Perhaps } else { Fit::AsItIs };
    let (label, keyword) = match (unclosed.token, unclosed.token.spelling()) {
        (TokenKind::Open(Bracket::Curly), _) => ("{ … }", ""),
        (TokenKind::Close(_), _) | (_, None) => return,
        (_, Some(keyword)) => {
            offers.add(Completion::new(keyword, Kind::Keyword), fit, Origin::Due);
            if unclosed.token != TokenKind::With {
                return;
            }
            ("with { … }", "with ")
        }
    };
    let Some((draft, node)) = unfinished(offers, word, unclosed) else { return };
    if parts(draft.item(), node).is_none_or(|(_, written)| !written.is_empty()) {
        return;
    }
    let alternatives = match unclosed.construct {
        TokenKind::Case => missing_arms(&draft.analysis, draft.id, node, offers.style),
        TokenKind::Handle => missing_clauses(offers, &draft, node),
        _ => Vec::new(),
    };
    if !alternatives.is_empty() {
        let code = format!("{keyword}{}", offers.style.block(&alternatives));
        offers.add(offers.skeleton(label, Kind::Skeleton, &code), fit, Origin::Due);
    }
}

/// The `val` clause and one for each operation that the body is known to perform, unless the handler has them.
fn missing_clauses(offers: &Offers, draft: &Draft, handler: NodeId) -> Vec<String> {
    let (analysis, style) = (&draft.analysis, offers.style);
    let Some((body, _)) = parts(draft.item(), handler) else { return Vec::new() };
    let handled = handled_by(analysis, draft.id, handler);
    let performed =
        performed_in(analysis, draft.id, body).into_iter().filter(|(_, symbol)| !handled.contains(symbol));
    let val = (!has_val_clause(draft.item(), handler)).then(|| val_clause(style));
    val.into_iter().chain(performed.map(|(name, symbol)| clause(analysis, symbol, name, style))).collect()
}

/// All the missing arms, after the `{` or a `|` of a `case`.
pub(super) fn arms(offers: &mut Offers, word: Span, unclosed: Unclosed) {
    if unclosed.construct == TokenKind::Case
        && offers.word().is_empty()
        && is_empty_alternative(offers, word)
        && let Some((draft, case)) = unfinished(offers, word, unclosed)
    {
        let arms = missing_arms(&draft.analysis, draft.id, case, offers.style);
        all_of(offers, "the missing arms", &arms);
    }
}

/// Whether nothing but a `|` or `}` follows the word, so that a whole alternative can take its place.
fn is_empty_alternative(offers: &Offers, word: Span) -> bool {
    let syntax = offers.analysis.root().syntax();
    let mut after = syntax.tokens_in(Span::new(word.end, u32::MAX)).iter().map(|token| token.kind);
    let next = after.find(|&kind| kind != TokenKind::Comment);
    next.is_none_or(|kind| matches!(kind, TokenKind::Bar | TokenKind::Close(_)) || kind.starts_item())
}

fn all_of(offers: &mut Offers, label: &str, alternatives: &[String]) {
    let syntax = offers.analysis.root().syntax();
    let line = syntax.text()[..offers.span.start as usize].trim_end().strip_suffix('|');
    let has_own_line = line.is_some_and(|before| begins_line(syntax.text(), before.len() as u32));
    if !alternatives.is_empty() {
        let code = alternatives.join(if has_own_line { "\n| " } else { " | " });
        offers.add(offers.skeleton(label, Kind::Skeleton, &code), Fit::AsItIs, Origin::Due);
    }
}

/// The clauses that a `handle` or `try` lacks, first those for what its body performs.
pub(super) fn clauses(offers: &mut Offers, word: Span, unclosed: Unclosed) {
    let (analysis, style) = (offers.analysis, offers.style);
    let Some((draft, node)) = unfinished(offers, word, unclosed) else { return };
    let Some((body, _)) = parts(draft.item(), node) else { return };
    let (is_handler, is_whole) =
        (unclosed.construct == TokenKind::Handle, is_empty_alternative(offers, word));
    let offer = |offers: &Offers, name: &str, kind, code: String| match is_whole {
        true => offers.skeleton(name, kind, &code),
        false => Completion::new(name, kind),
    };
    let missing = if is_handler && is_whole { missing_clauses(offers, &draft, node) } else { Vec::new() };
    if missing.len() > 1 && offers.word().is_empty() {
        all_of(offers, "the missing clauses", &missing);
    }
    if is_handler && !has_val_clause(draft.item(), node) {
        offers.add(offer(offers, "val", Kind::Keyword, val_clause(style)), Fit::AsItIs, Origin::Language);
    }
    let handled = handled_by(&draft.analysis, draft.id, node);
    let performed = performed_in(&draft.analysis, draft.id, body).into_iter().map(|(_, symbol)| symbol);
    let performed: FxHashSet<_> = performed.collect();
    let fit = |symbol: Symbol| if performed.contains(&symbol) { Fit::AsItIs } else { Fit::Perhaps };
    let visible =
        analysis.root().visible(if is_handler { Namespace::Operation } else { Namespace::Exception });
    let mut lacking: Vec<_> =
        visible.filter(|(name, symbol)| offers.matches(name) && !handled.contains(symbol)).collect();
    lacking.sort_by_cached_key(|&(name, symbol)| (fit(symbol), name));
    for (name, symbol) in lacking.into_iter().take(MAX_COMPLETIONS + 1) {
        let completion = Completion {
            detail: analysis.type_of_symbol(symbol).map(|ty| ty.brief()),
            documentation: documentation(analysis, symbol),
            ..offer(offers, name, Kind::of(analysis, symbol), clause(analysis, symbol, name, style))
        };
        offers.add(completion, fit(symbol), Origin::File);
    }
}
