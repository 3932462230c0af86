//! The measures, in the bounds of an `#expect` and after the sizes of a `#compare`.

use lh_syntax::{Bracket, Measure, Operator, Token, TokenKind as T};

use super::Completion;
use super::offers::{Offers, Origin};
use crate::ide::Kind;
use crate::ide::helpers::types::Fit;
use crate::ide::helpers::unclosed;

/// Offers what can follow these tokens of an item, and tells whether nothing else can.
pub(super) fn complete(offers: &mut Offers, before: &[Token]) -> bool {
    let text = offers.analysis.root().syntax().text();
    let mut code = before.iter().filter(|token| token.kind != T::Comment);
    let (Some(first), Some(last)) = (code.next(), code.next_back()) else { return false };
    let has = |kind| before.iter().any(|token| token.kind == kind);
    let word = &text[last.span.range()];
    match first.kind {
        T::Compare if !has(T::Open(Bracket::Curly)) => match last.kind {
            T::Numeral => offers.keyword("by", Fit::Perhaps),
            T::Lower if word == "by" && has(T::Numeral) => measures(offers),
            _ => {}
        },
        T::Expect if has(T::FatArrow) && unclosed::innermost(before).is_none() => match last.kind {
            T::Comma => measures(offers),
            // A relation and a numeral are due.
            T::Lower | T::Operator(Operator::Primitive(_)) => {}
            _ => return false,
        },
        _ => return false,
    }
    true
}

fn measures(offers: &mut Offers) {
    for measure in Measure::ALL {
        let detail = Some(measure.meaning().into());
        let completion = Completion { detail, ..Completion::new(measure.name(), Kind::Keyword) };
        offers.add(completion, Fit::Perhaps, Origin::Due);
    }
}
