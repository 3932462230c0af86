//! Colours for the text at the prompt.

use anstyle::{AnsiColor, Style};
use lh_syntax::{TokenKind, lex};

use super::commands::{self, Command};

pub(super) const COMMAND: Style = Style::new().bold();

pub(super) fn coloured(input: &str) -> String {
    let Some((name, operand)) = commands::split(input) else { return code(input) };
    let indentation = &input[..input.len() - name.len() - operand.len()];
    let is_code = Command::named(name).is_some_and(Command::takes_expression);
    format!("{indentation}{COMMAND}{name}{COMMAND:#}{}", if is_code { code(operand) } else { operand.into() })
}

fn code(text: &str) -> String {
    let (mut coloured, mut from) = (String::new(), 0);
    for token in lex(text) {
        let (range, style) = (token.span.range(), style(token.kind));
        coloured += &format!("{}{style}{}{style:#}", &text[from..range.start], &text[range.clone()]);
        from = range.end;
    }
    coloured + &text[from..]
}

fn style(kind: TokenKind) -> Style {
    let is_keyword = kind.spelling().is_some_and(|word| word.ends_with(|it: char| it.is_ascii_lowercase()));
    match kind {
        TokenKind::Comment => Style::new().dimmed(),
        TokenKind::Numeral | TokenKind::True | TokenKind::False => AnsiColor::Yellow.on_default(),
        TokenKind::Upper => AnsiColor::Cyan.on_default(),
        TokenKind::Path => AnsiColor::Green.on_default(),
        TokenKind::Hole => AnsiColor::Red.on_default(),
        _ if is_keyword => AnsiColor::Magenta.on_default(),
        _ => Style::new(),
    }
}
