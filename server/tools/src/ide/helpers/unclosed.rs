//! The keyword or bracket that the code before the cursor has yet to meet.

use lh_syntax::{Bracket, Token, TokenKind};

#[derive(Clone, Copy)]
pub(super) struct Awaited {
    pub(super) token: TokenKind,
    /// The keyword or bracket that began the construct.
    pub(super) construct: TokenKind,
    /// Where that is.
    pub(super) start: u32,
}

/// What the innermost unfinished construct in these tokens needs next.
pub(super) fn innermost(tokens: &[Token]) -> Option<Awaited> {
    use TokenKind::*;
    const OPEN: TokenKind = Open(Bracket::Curly);
    const CLOSE: TokenKind = Close(Bracket::Curly);
    let mut stack: Vec<Awaited> = Vec::new();
    for token in tokens {
        if stack.pop_if(|awaited| awaited.token == token.kind).is_some() {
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
                while stack.pop().is_some_and(|awaited| awaited.token != token.kind) {}
                &[]
            }
            _ => &[],
        };
        let (construct, start) = (token.kind, token.span.start);
        stack.extend(in_order.iter().rev().map(|&token| Awaited { token, construct, start }));
    }
    stack.pop()
}
