//! What there is to say of a symbol, for hover, completion and signature help.

use lh_syntax::tree::{ItemKind, NodeId};
use lh_syntax::{Analysis, BuiltinType, File, Head, ItemId, Local, LocalKind, Span, Symbol, TokenKind, Type};

use super::library::{is_import, is_library};
use super::markup::Markup;
use crate::shorten::shortened;

/// How many constructors or operations a description lists.
const MAX_LISTED: usize = 12;

/// The symbol's declaration in short, such as `not : Bool -> Bool`.
pub(crate) fn declaration(analysis: &Analysis, symbol: Symbol, name: &str) -> String {
    let ty = || analysis.type_of_symbol(symbol).map_or("_".into(), |ty| ty.brief());
    match symbol {
        Symbol::Operation(_) => format!("effect {name} : {}", ty()),
        Symbol::Exception(_) => format!("exception {name} : {}", ty()),
        Symbol::Type(id) => match analysis.item(id).kind() {
            ItemKind::Alias { parameters, .. } => {
                let parameters = parameters.iter().filter_map(|&node| analysis.item(id).name_of(node));
                let head = parameters.fold(name.to_string(), |head, parameter| head + " " + parameter);
                format!("type {head} = {}", ty())
            }
            ItemKind::Data { variants, .. } => {
                format!("data {}{}", ty(), constructors(analysis, id, variants))
            }
            _ => name.into(),
        },
        Symbol::BuiltinType(BuiltinType::Bool) => "type Bool = Unit + Unit".into(),
        Symbol::BuiltinType(BuiltinType::List | BuiltinType::Ref) => format!("{name} a"),
        Symbol::BuiltinType(_) | Symbol::TypeVariable(..) => name.into(),
        _ => format!("{name} : {}", ty()),
    }
}

fn constructors(analysis: &Analysis, id: ItemId, variants: &[NodeId]) -> String {
    let written = |&variant| excerpt(analysis.file(id.file), analysis.item(id).span_of(variant), 80);
    let mut shown: Vec<_> = variants.iter().take(MAX_LISTED).map(written).collect();
    shown.extend((variants.len() > MAX_LISTED).then(|| "…".into()));
    match shown.join(" | ") {
        line if line.is_empty() => line,
        line if line.len() <= 60 => format!(" = {line}"),
        _ => format!(" =\n  | {}", shown.join("\n  | ")),
    }
}

/// The comment above the symbol's item, or what the language says of it.
pub(crate) fn documentation(analysis: &Analysis, symbol: Symbol) -> Markup {
    let text = match symbol {
        Symbol::Memoise => "Wraps a thunk so that it runs at most once: later calls recall its result.",
        Symbol::BuiltinType(BuiltinType::Nat) => "The natural numbers, of any size.",
        Symbol::BuiltinType(BuiltinType::Unit) => "The type whose only value is `()`.",
        Symbol::BuiltinType(BuiltinType::Bool) => "`true` is `inl ()`, and `false` is `inr ()`.",
        Symbol::BuiltinType(BuiltinType::List) => "Lists: `[]`, or `x :: xs`.",
        Symbol::BuiltinType(BuiltinType::Ref) => "A cell that `letref` makes, `!` reads and `:=` writes.",
        Symbol::TypeVariable(..) => "A type variable: it stands for any one type, throughout its item.",
        Symbol::Local(id, binder) => {
            let local = analysis.locals(id).iter().find(|local| local.binder == binder);
            return local.map(|local| resumption(analysis, id, local)).unwrap_or_default();
        }
        _ => &symbol.item().map(|id| comment(analysis, id)).unwrap_or_default(),
    };
    Markup::default().prose(text)
}

fn comment(analysis: &Analysis, id: ItemId) -> String {
    analysis.file(id.file).syntax().documentation(analysis.item(id))
}

/// What a variable takes and gives, if it is a resumption.
pub(crate) fn resumption(analysis: &Analysis, id: ItemId, local: &Local) -> Markup {
    let sentence = || {
        let LocalKind::Resumption(operation) = local.kind else { return None };
        let (operation, ty) = (analysis.item(id).name_of(operation)?, analysis.type_of(id, local.binder)?);
        let (takes, gives) = ty.as_function()?;
        Some(format!(
            "The resumption of `{operation}`. It takes the `{}` that `do {operation}` returns, runs the rest \
             of the computation under this handler, and gives the handler's `{}`.",
            takes.brief(),
            gives.brief(),
        ))
    };
    Markup::default().prose(sentence().unwrap_or_default())
}

/// The first few names, as code.
pub(crate) fn listed<'a>(mut names: impl Iterator<Item = &'a str>) -> String {
    let shown: Vec<_> = names.by_ref().take(MAX_LISTED).map(|name| format!("`{name}`")).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// What the alias at the head of a type stands for.
pub(crate) fn expansion(ty: &Type) -> String {
    match (ty.head(), ty.arguments()) {
        (Head::Alias(..), [.., meaning]) => format!("`{}` is `{}`.", ty.brief(), meaning.brief()),
        _ => String::new(),
    }
}

/// A library module's name, or a file's without its folders.
pub(crate) fn file_name(file: &File) -> &str {
    if is_library(file) { file.key() } else { file.key().rsplit(['/', '\\']).next().unwrap_or_default() }
}

/// The comment lines that open a file, unless they document its first declaration.
pub(crate) fn header(file: &File) -> String {
    let syntax = file.syntax();
    let comments = syntax.tokens().iter().take_while(|token| token.kind == TokenKind::Comment);
    let lines: Vec<_> =
        comments.map(|token| syntax.text()[token.span.range()].trim_start_matches('-')).collect();
    let first = syntax.items().first().filter(|first| !is_import(first));
    let documenting = first.map_or(0, |first| syntax.documentation(first).lines().count());
    let lines = lines[..lines.len().saturating_sub(documenting)].iter();
    lines.map(|line| line.strip_prefix(' ').unwrap_or(line)).collect::<Vec<_>>().join("\n")
}

/// The code in a span on one line, without comments, cut to about `width` characters.
pub(crate) fn excerpt(file: &File, span: Span, width: usize) -> String {
    let syntax = file.syntax();
    let mut end = span.start;
    let tokens = syntax.tokens_in(span).iter().filter(|token| token.kind != TokenKind::Comment);
    let characters = tokens.flat_map(|token| {
        let is_apart = std::mem::replace(&mut end, token.span.end) < token.span.start;
        is_apart.then_some(' ').into_iter().chain(syntax.text()[token.span.range()].chars())
    });
    shortened(characters, width)
}
