//! Switches a file between ASCII and the paper's symbols.

use rustc_hash::FxHashMap;

use crate::parse::Syntax;
use crate::text::{Bracket, Operator, Primitive, Span, Token, TokenKind};
use crate::tree::{Expr, Item, Node, Pat};

/// A way to spell the symbols that have several spellings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// `fun (x, y) -> x <= y`
    Ascii,
    /// `λ⟨x, y⟩. x ≤ y`
    Paper,
}

/// The edits that put a file into one notation: spans in order, none overlapping, each with its new text.
/// Comments, and items that do not parse, stay as they are.
///
/// ```
/// use lh_syntax::{Notation, Span, Syntax, respell};
///
/// let edits = respell(&Syntax::parse("#run 1 <= 2".into()), Notation::Paper);
/// assert_eq!(edits, [(Span::new(7, 9), "≤".to_string())]);
/// ```
pub fn respell(syntax: &Syntax, notation: Notation) -> Vec<(Span, String)> {
    let text = &**syntax.text();
    let mut edits = Vec::new();
    for item in syntax.items().iter().filter(|item| item.parses()) {
        let mut tokens = syntax.tokens_in(item.span()).to_vec();
        tokens.retain(|token| token.kind != TokenKind::Comment);
        let roles = roles(item, &tokens);
        for token in tokens {
            let role = roles.get(&token.span.start).copied();
            let edit = match notation {
                Notation::Ascii => in_ascii(text, token, role),
                Notation::Paper => as_in_the_paper(text, token, role),
            };
            edits.extend(edit.filter(|(span, new)| text[span.range()] != *new));
        }
    }
    edits
}

/// What a token does, where that decides its spelling.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// It opens or closes a tuple or `()`.
    Tuple,
    /// It stands before the body of a function.
    Function,
    /// It stands before the body of an arm or clause.
    Clause,
}

/// By the start of the token.
fn roles(item: &Item, tokens: &[Token]) -> FxHashMap<u32, Role> {
    let before = |offset| tokens[tokens.partition_point(|token| token.span.start < offset) - 1].span.start;
    let mut roles = FxHashMap::default();
    for id in item.nodes() {
        match *item.node(id) {
            Node::Expr(Expr::Unit | Expr::Tuple(_)) | Node::Pat(Pat::Unit | Pat::Tuple(_)) => {
                let span = item.span_of(id);
                roles.extend([(span.start, Role::Tuple), (before(span.end), Role::Tuple)]);
            }
            Node::Expr(Expr::Fun { body, .. }) => {
                roles.insert(before(item.span_of(body).start), Role::Function);
            }
            Node::Arm { body, .. }
            | Node::ValClause { body, .. }
            | Node::OpClause { body, .. }
            | Node::UnlessClause { body, .. } => {
                roles.insert(before(item.span_of(body).start), Role::Clause);
            }
            _ => {}
        }
    }
    roles
}

fn as_in_the_paper(
    text: &str,
    Token { kind, mut span }: Token,
    role: Option<Role>,
) -> Option<(Span, String)> {
    let (before, after) = (&text[..span.start as usize], &text[span.end as usize..]);
    let symbol = match (kind, role) {
        (TokenKind::Open(_), Some(Role::Tuple)) => "⟨",
        (TokenKind::Close(_), Some(Role::Tuple)) => "⟩",
        (TokenKind::Fun, _) => {
            let rest = after.trim_start_matches(' ');
            span.end += if rest.starts_with("--") { 0 } else { (after.len() - rest.len()) as u32 };
            "λ"
        }
        (TokenKind::Arrow, Some(Role::Function)) => {
            let rest = before.trim_end_matches(' ');
            span.start = if rest.ends_with(['\n', '\r']) { span.start } else { rest.len() as u32 };
            "."
        }
        (TokenKind::Arrow, Some(Role::Clause)) => "↦",
        (TokenKind::Arrow, _) => "→",
        (TokenKind::LeftArrow, _) => "←",
        (TokenKind::Operator(Operator::Primitive(primitive)), _) => match primitive {
            Primitive::Multiply => "×",
            Primitive::Subtract => "−",
            Primitive::LessOrEqual => "≤",
            Primitive::GreaterOrEqual => "≥",
            Primitive::NotEqual => "≠",
            _ => return None,
        },
        _ => return None,
    };
    Some((span, symbol.into()))
}

fn in_ascii(text: &str, Token { kind, span }: Token, role: Option<Role>) -> Option<(Span, String)> {
    let (before, after) = (&text[..span.start as usize], &text[span.end as usize..]);
    let symbol = match kind {
        TokenKind::Open(Bracket::Angle) => return Some((span, "(".into())),
        TokenKind::Close(Bracket::Angle) => return Some((span, ")".into())),
        TokenKind::Dot if role == Some(Role::Function) => "->",
        TokenKind::Fun | TokenKind::Arrow | TokenKind::LeftArrow | TokenKind::Operator(_) => {
            kind.spelling()?
        }
        _ => return None,
    };
    // Spaces keep the new spelling from running into its neighbours.
    let left = if before.ends_with(|c: char| c.is_whitespace() || "(⟨[".contains(c)) { "" } else { " " };
    let right = if after.starts_with(|c: char| c.is_whitespace() || ")⟩".contains(c)) { "" } else { " " };
    (text[span.range()] != *symbol).then(|| (span, format!("{left}{symbol}{right}")))
}
