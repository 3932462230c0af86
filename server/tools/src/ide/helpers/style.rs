//! A file's habits, which the code written into it keeps.

use lh_syntax::{File, Span, TokenKind};

use super::lines::{LINE_ENDS, begins_line, indentation};

const SAMPLED_BYTES: u32 = 32 << 10;

#[derive(Clone, Copy)]
pub(crate) struct Style<'a> {
    pub(crate) line_end: &'static str,
    /// One level of indentation.
    pub(crate) indent: &'a str,
    /// The arrow of an arm or clause.
    pub(crate) arrow: &'static str,
}

impl<'a> Style<'a> {
    /// Each habit is taken from its first instance in the file's first few pages.
    pub(crate) fn of(file: &'a File) -> Style<'a> {
        let (text, tokens) = (file.syntax().text(), file.syntax().tokens_in(Span::new(0, SAMPLED_BYTES)));
        let line_end = match text.find(LINE_ENDS).map(|end| &text.as_bytes()[end..]) {
            Some([b'\r', b'\n', ..]) => "\r\n",
            Some([b'\r', ..]) => "\r",
            _ => "\n",
        };
        let line_openers = tokens
            .iter()
            .filter(|token| token.kind != TokenKind::Comment && begins_line(text, token.span.start));
        let indent =
            line_openers.map(|token| indentation(text, token.span.start)).find(|indent| !indent.is_empty());
        let first_arrow = tokens.iter().find(|token| token.kind == TokenKind::Arrow);
        let arrow = match first_arrow.map(|token| &text[token.span.range()]) {
            None | Some("->") => "->",
            _ if text.contains('↦') => "↦",
            _ => "→",
        };
        Style { line_end, indent: indent.filter(|indent| indent.len() <= 4).unwrap_or("  "), arrow }
    }

    /// A type's ASCII text in the file's symbols.
    pub(crate) fn written_type(self, ascii: &str) -> String {
        if self.arrow == "->" { ascii.into() } else { ascii.replace("->", "→").replace('*', "×") }
    }

    /// `{`, an alternative on each line, and `}`, for a line at the left margin. The line ends are `\n`.
    pub(crate) fn block(self, alternatives: &[String]) -> String {
        let lines: String = alternatives.iter().map(|line| format!("{}| {line}\n", self.indent)).collect();
        if lines.is_empty() { "{}".into() } else { format!("{{\n{lines}}}") }
    }

    /// Code for the left margin, with `\n` for its line ends, as it must be on a line with this indentation.
    pub(crate) fn indented(self, code: &str, indentation: &str) -> String {
        code.replace('\n', &format!("{}{indentation}", self.line_end))
    }
}
