//! The keyword or bracket that the code before the cursor has yet to meet.

use lh_syntax::{Bracket, Token, TokenKind};

#[derive(Clone, Copy)]
pub(crate) struct Unclosed {
    pub(crate) token: TokenKind,
    /// The keyword or bracket that began the construct.
    pub(crate) construct: TokenKind,
    /// Where that is.
    pub(crate) start: u32,
}

/// Whether a keyword or a bracket in these tokens has yet to meet its partner.
pub fn is_unclosed(tokens: &[Token]) -> bool {
    innermost(tokens).is_some()
}

/// What the innermost unfinished construct in these tokens needs next.
pub(crate) fn innermost(tokens: &[Token]) -> Option<Unclosed> {
    use TokenKind::*;
    const OPEN: TokenKind = Open(Bracket::Curly);
    const CLOSE: TokenKind = Close(Bracket::Curly);
    let mut stack: Vec<Unclosed> = Vec::new();
    for token in tokens {
        if stack.pop_if(|unclosed| unclosed.token == token.kind).is_some() {
            continue;
        }
        let in_order: &[TokenKind] = match token.kind {
            Let | Letref => &[In],
            If => &[Then, Else],
            Case => &[OPEN, CLOSE],
            Handle => &[With, OPEN, CLOSE],
            Try => &[In, Unless, OPEN, CLOSE],
            Open(bracket) => &[Close(bracket)],
            Close(_) => {
                while stack.pop().is_some_and(|unclosed| unclosed.token != token.kind) {}
                &[]
            }
            _ => &[],
        };
        let (construct, start) = (token.kind, token.span.start);
        stack.extend(in_order.iter().rev().map(|&token| Unclosed { token, construct, start }));
    }
    stack.pop()
}
