//! Colours for names, by what they mean. Keywords, numerals and comments are left to the editor's grammar.

use lh_syntax::tree::{Expr, Item, ItemKind, Node, NodeId};
use lh_syntax::{Analysis, ItemId, Namespace, Span, Symbol, TokenKind};
use rustc_hash::FxHashMap;

use super::helpers::cursor::{items_in, meet};
use super::helpers::kind::Kind;
use super::helpers::library::is_library;
use super::helpers::names::uses;

/// A name and its colour. It lies on one line.
#[derive(Clone, Copy, Debug)]
pub struct SemanticToken {
    pub span: Span,
    /// An index into [`TOKEN_TYPES`].
    pub token_type: u32,
    /// A bit for each of [`TOKEN_MODIFIERS`], the first lowest.
    pub modifiers: u32,
}

pub const TOKEN_TYPES: [&str; 10] = [
    "type",
    "typeParameter",
    "enumMember",
    "function",
    "variable",
    "parameter",
    "namespace",
    "operation",
    "resumption",
    "exception",
];

pub const TOKEN_MODIFIERS: [&str; 2] = ["declaration", "defaultLibrary"];

/// The names that a range touches, in order.
pub fn semantic_tokens(analysis: &Analysis, range: Span) -> Vec<SemanticToken> {
    let mut tokens = Vec::new();
    for (id, item) in items_in(analysis.root(), range) {
        let (first, locals) = (tokens.len(), kinds_of_locals(analysis, id, item));
        for node in item.nodes().filter(|&node| item.name_of(node).is_some()) {
            let Some(symbol) = analysis.meaning(id, node) else { continue };
            let span = item.span_of(node);
            let kind = match symbol {
                Symbol::Local(_, binder) => locals.get(&binder).copied().unwrap_or(Kind::Variable),
                _ => Kind::of(analysis, symbol),
            };
            let definition = analysis.definition(symbol);
            let declares = definition.is_some_and(|place| (place.file, place.span) == (id.file, span));
            let is_bundled =
                definition.is_none_or(|place| place.file != id.file && is_library(analysis.file(place.file)));
            tokens.push(token(span, kind, u32::from(declares) | u32::from(is_bundled) << 1));
        }
        // A name that is not yet declared has the colour that its place calls for.
        for (node, namespace) in uses(item).filter(|&(node, _)| analysis.meaning(id, node).is_none()) {
            let kind = match namespace {
                Namespace::Variable => Kind::Variable,
                Namespace::Type => Kind::Type,
                Namespace::Constructor => Kind::Constructor,
                Namespace::Operation => Kind::Operation,
                Namespace::Exception => Kind::Exception,
            };
            tokens.push(token(item.span_of(node), kind, 0));
        }
        if let ItemKind::Import { library: true, .. } = item.kind() {
            let words = analysis.root().syntax().tokens_in(item.span()).iter();
            let names = words.filter(|word| word.kind == TokenKind::Lower).take(2);
            tokens.extend(names.map(|name| token(name.span, Kind::Module, 0)));
        }
        tokens[first..].sort_by_key(|token| token.span);
    }
    tokens.retain(|token| meet(token.span, range));
    tokens
}

fn token(span: Span, kind: Kind, modifiers: u32) -> SemanticToken {
    let name = match kind {
        Kind::Type | Kind::Alias => "type",
        Kind::TypeVariable => "typeParameter",
        Kind::Constructor => "enumMember",
        Kind::Function => "function",
        Kind::Parameter => "parameter",
        Kind::Module => "namespace",
        Kind::Operation => "operation",
        Kind::Resumption => "resumption",
        Kind::Exception => "exception",
        _ => "variable",
    };
    let token_type = TOKEN_TYPES.iter().position(|&known| known == name).unwrap_or_default() as u32;
    SemanticToken { span, token_type, modifiers }
}

/// By binder. A local is a function if it is written as one.
fn kinds_of_locals(analysis: &Analysis, id: ItemId, item: &Item) -> FxHashMap<NodeId, Kind> {
    let is_function = |node| matches!(item.node(item.bare(node)), Node::Expr(Expr::Fun { .. }));
    let functions = item.nodes().filter_map(|node| match *item.node(node) {
        Node::Expr(Expr::Let { pattern, ref parameters, bound, .. }) => {
            (!parameters.is_empty() || is_function(bound)).then_some(pattern)
        }
        Node::Expr(Expr::Fun { itself, .. }) => itself,
        _ => None,
    });
    let locals = analysis.locals(id).iter().map(|local| (local.binder, Kind::of_local(local.kind)));
    locals.chain(functions.map(|binder| (item.bare(binder), Kind::Function))).collect()
}
