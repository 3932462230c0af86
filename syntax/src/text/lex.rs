//! Text to tokens. Lexing cannot fail: what is no token becomes `Invalid`, and the parser explains it.

use smol_str::SmolStr;
use unicode_normalization::UnicodeNormalization;

use super::limits::MAX_NUMERAL_DIGITS;
use super::span::Span;
use super::token::{Bracket, Operator, Primitive, Token, TokenKind};

/// The tokens of `text`, comments included.
pub fn lex(text: &str) -> Vec<Token> {
    let mut tokens = Vec::with_capacity(text.len() / 4);
    tokens.extend(tokens_of(text, text.strip_prefix('\u{feff}').unwrap_or(text)));
    tokens
}

/// The same, from the tokens of an earlier text. Only the stretch in which the two differ is read again.
pub(crate) fn relex(text: &str, earlier_text: &str, earlier: &[Token]) -> Vec<Token> {
    let (new, old) = (text.as_bytes(), earlier_text.as_bytes());
    let (same_start, same_end) =
        (same_length(new.chunks(32).zip(old.chunks(32))), same_length(new.rchunks(32).zip(old.rchunks(32))));
    // A token depends on the next two at most, as in `(* )`. But any edit may close a foreign comment.
    let unchanged = earlier.partition_point(|token| (token.span.end as usize) < same_start).saturating_sub(3);
    let kept = earlier[..unchanged].iter().take_while(|token| token.kind != TokenKind::Invalid).count();
    if kept == 0 {
        return lex(text);
    }
    let growth = (new.len() as u32).wrapping_sub(old.len() as u32);
    let moved = |offset: u32| offset.wrapping_add(growth);
    let mut tokens = Vec::with_capacity(earlier.len() + 16);
    tokens.extend(&earlier[..kept]);
    for token in tokens_of(text, &text[earlier[kept].span.start as usize..]) {
        // From the start of a token on, nothing depends on what came before.
        let start = token.span.start.wrapping_sub(growth);
        if new.len() - token.span.start as usize <= same_end
            && let Ok(index) = earlier.binary_search_by_key(&start, |token| token.span.start)
        {
            let rest = earlier[index..].iter();
            tokens.extend(rest.map(|&Token { kind, span }| Token {
                kind,
                span: Span::new(moved(span.start), moved(span.end)),
            }));
            break;
        }
        tokens.push(token);
    }
    tokens
}

/// The bytes in the chunks before the first two that differ.
fn same_length<'a>(chunks: impl Iterator<Item = (&'a [u8], &'a [u8])>) -> usize {
    chunks.take_while(|(a, b)| a == b).map(|(same, _)| same.len()).sum()
}

/// The tokens of `rest`, which is an end of `text`.
fn tokens_of(text: &str, mut rest: &str) -> impl Iterator<Item = Token> {
    let mut lexer = Lexer { unclosed_comments: Vec::new() };
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let (start, (kind, length)) = (text.len() - rest.len(), lexer.token(rest.chars().next()?, rest));
        rest = &rest[length..];
        Some(Token { kind, span: Span::new(start as u32, (start + length) as u32) })
    })
}

/// A name in the form in which names compare: NFC.
pub fn normalise_name(spelling: &str) -> SmolStr {
    if spelling.is_ascii() { SmolStr::new(spelling) } else { spelling.nfc().collect() }
}

/// A numeral's digits without separators or leading zeros, so that equal numbers have equal text.
pub(crate) fn normalise_numeral(spelling: &str) -> SmolStr {
    match spelling.trim_start_matches(['0', '_']) {
        "" => SmolStr::new_static("0"),
        digits => digits.chars().filter(|&c| c != '_').collect(),
    }
}

struct Lexer {
    /// Ends of foreign comments that the rest of the text lacks, so that each is searched for once.
    unclosed_comments: Vec<&'static str>,
}

impl Lexer {
    fn token(&mut self, first: char, rest: &str) -> (TokenKind, usize) {
        if starts_name(first) {
            let length = name_length(rest);
            let name = if first.is_uppercase() { TokenKind::Upper } else { TokenKind::Lower };
            return (TokenKind::keyword(&rest[..length]).unwrap_or(name), length);
        }
        match rest.as_bytes() {
            [b'0'..=b'9', ..] => numeral(rest),
            [b'-', b'-', ..] => (TokenKind::Comment, line_length(rest)),
            [b'"', ..] => match rest[1..].find(['"', '\n', '\r']) {
                Some(end) if rest.as_bytes()[1 + end] == b'"' => (TokenKind::Path, end + 2),
                _ => (TokenKind::Invalid, line_length(rest)),
            },
            [b'?', ..] => (TokenKind::Hole, 1 + name_length(&rest[1..])),
            [b'#', ..] => {
                let length = 1 + name_length(&rest[1..]);
                TokenKind::keyword(&rest[..length])
                    .map_or_else(|| (TokenKind::Invalid, line_length(rest)), |directive| (directive, length))
            }
            // `≠` as a file in decomposed form has it: `=` and a combining stroke.
            [b'=', 0xcc, 0xb8, ..] => (TokenKind::primitive(Primitive::NotEqual), 3),
            [b'/', b'/', ..] => (TokenKind::Invalid, line_length(rest)),
            [b'(', b'*', ..] if !is_multiplication_constant(rest) => self.foreign_comment(rest, "*)"),
            [b'/', b'*', ..] => self.foreign_comment(rest, "*/"),
            [b'{', b'-', ..] if !rest.starts_with("{--") => self.foreign_comment(rest, "-}"),
            _ => digraph(rest).map_or_else(|| (symbol(first), first.len_utf8()), |kind| (kind, 2)),
        }
    }

    /// Takes another language's block comment whole, so that the words in it cause no further errors.
    fn foreign_comment(&mut self, rest: &str, end: &'static str) -> (TokenKind, usize) {
        if !self.unclosed_comments.contains(&end) {
            match rest[2..].find(end) {
                Some(inner) => return (TokenKind::Invalid, inner + 4),
                None => self.unclosed_comments.push(end),
            }
        }
        (TokenKind::Invalid, 2)
    }
}

fn is_multiplication_constant(rest: &str) -> bool {
    let after = rest[2..].trim_start();
    after.starts_with(')') || after.starts_with("--")
}

fn numeral(rest: &str) -> (TokenKind, usize) {
    let length = rest.find(|c: char| !c.is_ascii_digit() && c != '_').unwrap_or(rest.len());
    let too_long =
        length > MAX_NUMERAL_DIGITS && normalise_numeral(&rest[..length]).len() > MAX_NUMERAL_DIGITS;
    (if too_long { TokenKind::Invalid } else { TokenKind::Numeral }, length)
}

fn digraph(rest: &str) -> Option<TokenKind> {
    Some(match rest.as_bytes().get(..2)? {
        b"->" => TokenKind::Arrow,
        b"=>" => TokenKind::FatArrow,
        b"<-" => TokenKind::LeftArrow,
        b".." => TokenKind::DotDot,
        b":=" => TokenKind::Operator(Operator::Assign),
        b"||" => TokenKind::Operator(Operator::Or),
        b"&&" => TokenKind::Operator(Operator::And),
        b"::" => TokenKind::Operator(Operator::Cons),
        b"++" => TokenKind::Operator(Operator::Append),
        b"!=" => TokenKind::primitive(Primitive::NotEqual),
        b"<=" => TokenKind::primitive(Primitive::LessOrEqual),
        b">=" => TokenKind::primitive(Primitive::GreaterOrEqual),
        // Habits from other languages. No valid program has these pairs of tokens.
        b"==" | b"/=" | b"<>" | b";;" | b"**" => TokenKind::Invalid,
        _ => return None,
    })
}

fn symbol(character: char) -> TokenKind {
    match character {
        '(' => TokenKind::Open(Bracket::Round),
        ')' => TokenKind::Close(Bracket::Round),
        '⟨' => TokenKind::Open(Bracket::Angle),
        '⟩' => TokenKind::Close(Bracket::Angle),
        '[' => TokenKind::Open(Bracket::Square),
        ']' => TokenKind::Close(Bracket::Square),
        '{' => TokenKind::Open(Bracket::Curly),
        '}' => TokenKind::Close(Bracket::Curly),
        'λ' | '\\' => TokenKind::Fun,
        '→' | '↦' => TokenKind::Arrow,
        '←' => TokenKind::LeftArrow,
        '!' => TokenKind::Bang,
        '|' => TokenKind::Bar,
        '⊥' => TokenKind::Bottom,
        ':' => TokenKind::Colon,
        ',' => TokenKind::Comma,
        '.' => TokenKind::Dot,
        ';' => TokenKind::Semicolon,
        '+' => TokenKind::primitive(Primitive::Add),
        '-' | '−' => TokenKind::primitive(Primitive::Subtract),
        '*' | '×' => TokenKind::primitive(Primitive::Multiply),
        '/' => TokenKind::primitive(Primitive::Divide),
        '%' => TokenKind::primitive(Primitive::Remainder),
        '^' => TokenKind::primitive(Primitive::Power),
        '=' => TokenKind::EQUALS,
        '≠' => TokenKind::primitive(Primitive::NotEqual),
        '<' => TokenKind::primitive(Primitive::Less),
        '≤' => TokenKind::primitive(Primitive::LessOrEqual),
        '>' => TokenKind::primitive(Primitive::Greater),
        '≥' => TokenKind::primitive(Primitive::GreaterOrEqual),
        _ => TokenKind::Invalid,
    }
}

fn starts_name(c: char) -> bool {
    c == '_' || (c != 'λ' && unicode_ident::is_xid_start(c))
}

fn continues_name(c: char) -> bool {
    matches!(c, '\'' | '₀'..='₉') || (c != 'λ' && unicode_ident::is_xid_continue(c))
}

fn name_length(rest: &str) -> usize {
    if !rest.starts_with(starts_name) {
        return 0;
    }
    rest.find(|c| !continues_name(c)).unwrap_or(rest.len())
}

fn line_length(rest: &str) -> usize {
    rest.bytes().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(rest.len())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn text(pieces: std::ops::Range<usize>) -> impl Strategy<Value = String> {
        let common =
            prop::sample::select(&["x", "é", " ", "    ", "\n", "1", "(", ")", "-", ">", "=", "def"][..]);
        let rare = prop::sample::select(
            &["*", "/", "{", "}", "\"", "#", "\r", "\u{feff}", "\u{338}", "(*", "*)"][..],
        );
        prop::collection::vec(prop_oneof![20 => common, 1 => rare], pieces).prop_map(|pieces| pieces.concat())
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 5_000,
            rng_seed: RngSeed::Fixed(2020),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn relexing_is_lexing(start in text(0..60), old in text(0..4), new in text(0..4), end in text(0..60)) {
            let (earlier, edited) = (format!("{start}{old}{end}"), format!("{start}{new}{end}"));
            prop_assert_eq!(relex(&edited, &earlier, &lex(&earlier)), lex(&edited));
        }
    }
}
