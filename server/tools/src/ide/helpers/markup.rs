//! Text for a pop-up, as Markdown or plain. A program's text cannot add HTML, links or commands to it.

use crate::shorten::shortened;

/// The characters of one comment that a pop-up shows.
const MAX_PROSE: usize = 8_000;

/// Paragraphs and pieces of code.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Markup {
    blocks: Vec<Block>,
}

#[derive(Clone, Debug, PartialEq)]
enum Block {
    Code(String),
    Prose(String),
}

impl Markup {
    /// Adds `.lh` code.
    pub fn code(mut self, code: impl Into<String>) -> Markup {
        self.blocks.push(Block::Code(printable(&code.into())));
        self
    }

    /// Adds text from anywhere. Its only markup is code between backticks, `- ` lists, and indented code.
    pub fn prose(mut self, text: impl AsRef<str>) -> Markup {
        let text = printable(&shortened(text.as_ref().chars(), MAX_PROSE));
        let lines: Vec<_> = text.lines().collect();
        let is_code = |line: &str| line.starts_with("    ") || line.starts_with('\t');
        for run in lines.chunk_by(|above, below| is_code(above) == is_code(below)) {
            let block = if is_code(run[0]) { Block::Code } else { Block::Prose };
            let text = run.join("\n");
            if !text.trim().is_empty() {
                self.blocks.push(block(text.trim_matches('\n').into()));
            }
        }
        self
    }

    /// Adds all of `more`.
    pub fn then(mut self, more: Markup) -> Markup {
        self.blocks.extend(more.blocks);
        self
    }

    pub fn is_empty(&self) -> bool {
        self.blocks.is_empty()
    }

    pub fn markdown(&self) -> String {
        let blocks = self.blocks.iter().map(|block| match block {
            Block::Code(code) => {
                let longest_run = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
                let fence = "`".repeat(longest_run.max(2) + 1);
                format!("{fence}lh\n{code}\n{fence}")
            }
            Block::Prose(text) => text.lines().map(inert_line).collect::<Vec<_>>().join("\n"),
        });
        blocks.collect::<Vec<_>>().join("\n\n")
    }

    pub fn plain(&self) -> String {
        let blocks = self.blocks.iter().map(|(Block::Code(text) | Block::Prose(text))| text.as_str());
        blocks.collect::<Vec<_>>().join("\n\n")
    }
}

/// The text with `\n` as its only line end, and nothing that a terminal would obey.
fn printable(text: &str) -> String {
    let shown = |c: char| match c {
        '\r' => '\n',
        '\n' | '\t' => c,
        _ if c.is_control() || matches!(c, '\u{2028}' | '\u{2029}') => ' ',
        _ => c,
    };
    text.replace("\r\n", "\n").chars().map(shown).collect()
}

/// Markdown that shows a line as it is written, but for its code spans and its bullet.
fn inert_line(line: &str) -> String {
    let line = line.trim();
    let (bullet, line) = line.strip_prefix("- ").map_or(("", line), |rest| ("- ", rest.trim_start()));
    let mut markdown = String::from(bullet);
    if line.starts_with(['-', '+', '=', '#', '>']) {
        markdown.push('\\');
    }
    // Renderers agree on where a code span ends only if the backticks are single and paired.
    if line.contains("``") || line.matches('`').count() % 2 == 1 {
        escape(line, &mut markdown);
        return markdown;
    }
    for (index, piece) in line.split('`').enumerate() {
        match index % 2 {
            0 => escape(piece, &mut markdown),
            _ => markdown.extend(["`", piece, "`"]),
        }
    }
    markdown
}

/// Escapes no more than it must, since some editors show the backslashes.
fn escape(text: &str, markdown: &mut String) {
    for (index, c) in text.char_indices() {
        let (before, after) = (&text[..index], &text[index + c.len_utf8()..]);
        let is_active = match c {
            '\\' | '`' | '[' | ']' | '~' | '|' | '$' | '@' => true,
            '*' => !(before.ends_with(' ') && after.starts_with(' ')),
            '_' => !(before.ends_with(char::is_alphanumeric) && after.starts_with(char::is_alphanumeric)),
            '<' | '&' => !after.starts_with(' '),
            // A bare `scheme:…` or `www.…` would become a link.
            ':' => after.starts_with(|next: char| !next.is_whitespace()),
            '.' => text.as_bytes()[index.saturating_sub(3)..index].eq_ignore_ascii_case(b"www"),
            _ => false,
        };
        markdown.extend(is_active.then_some('\\'));
        markdown.push(c);
    }
}
