//! Hover: the type and documentation of what is under the cursor.

use lh_syntax::tree::{Expr, ItemKind, Node, NodeId};
use lh_syntax::{Analysis, File, Head, ItemId, Span, Symbol, TokenKind, Type};

use super::Markup;
use super::helpers::cursor::Cursor;
use super::helpers::describe::{declaration, documentation, excerpt, expansion, file_name, header, listed};
use super::helpers::effects::in_words;
use super::helpers::types::has_variables;

/// What to show, and the text that it is about.
#[derive(Debug)]
pub struct Hover {
    pub span: Span,
    pub contents: Markup,
}

/// Describes a name, or else the innermost expression or pattern. A directive's keyword always has a hover.
pub fn hover(analysis: &Analysis, offset: u32) -> Option<Hover> {
    let cursor = Cursor::at(analysis, offset)?;
    if let Some(file) = cursor.imported() {
        return Some(Hover { span: cursor.item.span(), contents: module(analysis.file(file)) });
    }
    let contents = match (cursor.symbol(), cursor.node) {
        (Some(symbol), Some(node)) => named(cursor, symbol, node),
        (_, Some(node)) => return unnamed(cursor, node),
        _ if !cursor.token.kind.starts_item() => return None,
        _ if cursor.item.is_directive() => directive(cursor),
        _ => {
            let name = cursor.item.name_node()?;
            named(cursor, analysis.meaning(cursor.id, name)?, name)
        }
    };
    Some(Hover { span: cursor.token.span, contents })
}

fn named(Cursor { analysis, id, item, .. }: Cursor, symbol: Symbol, node: NodeId) -> Markup {
    let name = item.name_of(node).map_or("append", |name| name);
    let mut contents = Markup::default().code(declaration(analysis, symbol, name));
    let declared = analysis.type_of_symbol(symbol);
    match (symbol, declared, analysis.type_of(id, node)) {
        (Symbol::Local(..), Some(ty), _) => contents = contents.prose(expansion(&ty)),
        (Symbol::Def(_) | Symbol::Memoise, Some(general), Some(here))
            if item.name_of(node).is_some() && is_instance(&general, &here) =>
        {
            contents = contents.prose(format!("Here it is `{}`.", here.brief()));
        }
        _ => {}
    }
    contents = contents.then(documentation(analysis, symbol));
    contents = match symbol {
        Symbol::Def(definition) => contents.then(effects_of_item(analysis, definition)),
        _ => contents.prose(effects_of(analysis, id, node)),
    };
    match symbol.item().filter(|declared| declared.file != id.file) {
        Some(declared) => contents.prose(format!("From `{}`.", file_name(analysis.file(declared.file)))),
        None => contents,
    }
}

/// Whether a use's type says more than the definition's. That of a broken definition's use may say nothing.
fn is_instance(general: &Type, here: &Type) -> bool {
    has_variables(general) && *here.head() != Head::Unknown && here.brief() != general.brief()
}

fn unnamed(Cursor { analysis, id, item, token, .. }: Cursor, node: NodeId) -> Option<Hover> {
    let (ty, what) = match item.node(node) {
        Node::Measure(measure) => {
            let contents =
                Markup::default().code(measure.name()).prose(format!("A measure: {}.", measure.meaning()));
            let contents = match item.kind() {
                ItemKind::Expect { .. } => contents.prose("A bound is on the set-up and the run together."),
                _ => contents,
            };
            return Some(Hover { span: item.span_of(node), contents });
        }
        Node::Arm { body, .. }
        | Node::ValClause { body, .. }
        | Node::OpClause { body, .. }
        | Node::UnlessClause { body, .. } => (analysis.type_of(id, *body)?, *body),
        Node::Expr(_) | Node::Pat(_) if token.kind != TokenKind::Invalid => {
            (analysis.type_of(id, node)?, node)
        }
        _ => return None,
    };
    let code = format!("{} : {}", excerpt(analysis.root(), item.span_of(what), 40), ty.brief());
    let contents = Markup::default().code(code).prose(expansion(&ty));
    let contents = match item.node(node) {
        Node::Expr(Expr::Hole) => contents.prose("A hole: reaching it ends the run in an error."),
        Node::Expr(Expr::Var(_)) => {
            contents.prose("An unknown name, with the type that its place calls for.")
        }
        Node::Expr(Expr::Bottom) => contents.prose("A computation that never ends."),
        Node::Expr(Expr::Fun { .. }) => contents.prose(effects_of(analysis, id, node)),
        _ => contents,
    };
    Some(Hover { span: item.span_of(node), contents })
}

fn directive(Cursor { analysis, id, item, .. }: Cursor) -> Markup {
    let expressions = match item.kind() {
        ItemKind::Run(body) | ItemKind::Tree(body) | ItemKind::Expect { body, .. } => {
            std::slice::from_ref(body)
        }
        ItemKind::Compare { columns, .. } => columns,
        _ => &[],
    };
    let lines = expressions.iter().take(20).filter_map(|&node| {
        let ty = analysis.type_of(id, node)?.brief();
        Some(format!("{} : {ty}", excerpt(analysis.root(), item.span_of(node), 60)))
    });
    let code = lines.collect::<Vec<_>>().join("\n");
    let contents = if code.is_empty() { Markup::default() } else { Markup::default().code(code) };
    contents.prose(analysis.root().syntax().documentation(item)).then(effects_of_item(analysis, id))
}

fn effects_of_item(analysis: &Analysis, id: ItemId) -> Markup {
    let words = analysis.effects_of_item(id).map(|effects| in_words(analysis, &effects));
    Markup::default().prose(words.unwrap_or_default()).prose(format!("Calculus {}", analysis.calculus(id)))
}

fn effects_of(analysis: &Analysis, id: ItemId, function: NodeId) -> String {
    analysis.effects_of(id, function).map(|effects| in_words(analysis, &effects)).unwrap_or_default()
}

fn module(file: &File) -> Markup {
    let names = listed(file.items().filter_map(|(_, item)| Some(item.name()?.as_str())));
    let defines = if names.is_empty() { "nothing" } else { &names };
    Markup::default().code(file_name(file)).prose(header(file)).prose(format!("Defines {defines}."))
}
