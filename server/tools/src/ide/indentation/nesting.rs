//! The constructs that are open at a place in an item, and the columns that the formatter gives their lines.
//!
//! It reads tokens and no tree, since an item that is being typed seldom parses. The Neovim plugin's
//! `nesting.lua` follows the same rules.

use lh_syntax::TokenKind::{self, *};
use lh_syntax::{Bracket, Operator, Primitive};

const STEP: usize = 2;

/// Deeper constructs are not followed, which keeps a search of the open ones short.
const MAX_DEPTH: usize = 64;

const EQUALS: TokenKind = TokenKind::Operator(Operator::Primitive(Primitive::Equal));
const BRACES: Part = Part::Before(Close(Bracket::Curly));

/// Which part of a construct is being read.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Item,
    /// What a keyword or a bracket has yet to end.
    Before(TokenKind),
    /// What `def` or `let` binds, up to its `=`.
    Binder,
    /// Those of a `fun`, up to its arrow.
    Parameters,
    /// That of an arm or a clause, up to its arrow.
    Pattern,
    /// What follows an arrow.
    Body,
    /// What follows the `in` of a `let`.
    Sequel,
    /// What follows an `else`. Unlike the others, it ends at a `;`.
    Otherwise,
}

#[derive(Clone, Copy)]
struct Construct {
    part: Part,
    /// The column of its own keywords and brackets.
    column: usize,
    /// The level at which its current statement began, if one has.
    start: Option<usize>,
}

impl Construct {
    const ITEM: Construct = Construct { part: Part::Item, column: 0, start: None };

    /// The column of a statement in it.
    fn inside(self) -> usize {
        match self.part {
            Part::Sequel => self.column,
            Part::Binder | Part::Parameters => self.column + 2 * STEP,
            _ => self.column + STEP,
        }
    }
}

pub(super) struct Nesting {
    /// Innermost last. The first is the item, and is never closed.
    open: Vec<Construct>,
    /// The column that what begins here is indented from.
    level: usize,
    previous: Option<TokenKind>,
}

/// Whether a token goes on with a construct that began earlier, or ends it.
pub(super) fn continues_construct(token: TokenKind) -> bool {
    matches!(token, In | Then | Else | With | Unless | Close(_))
}

impl Nesting {
    pub(super) fn new() -> Nesting {
        Nesting { open: vec![Construct::ITEM], level: 0, previous: None }
    }

    pub(super) fn previous(&self) -> Option<TokenKind> {
        self.previous
    }

    pub(super) fn follows_operand(&self) -> bool {
        matches!(
            self.previous,
            Some(Lower | Upper | Numeral | Path | Hole | True | False | Bottom | Underscore | Close(_))
        )
    }

    /// The column of a line that begins with `token`.
    pub(super) fn column_of(&self, token: TokenKind) -> usize {
        if token == Bar {
            return self.open[self.depth_of(BRACES).unwrap_or(0)].inside();
        }
        if token == FatArrow {
            return STEP;
        }
        if let Some(depth) = self.depth_of(Part::Before(token)).filter(|_| continues_construct(token)) {
            return self.open[depth].column;
        }
        match self.innermost() {
            head @ Construct { part: Part::Binder | Part::Parameters, .. } => head.inside(),
            innermost => innermost.start.map_or(innermost.inside(), |start| start + STEP),
        }
    }

    /// The column of what most likely comes next.
    pub(super) fn expected_column(&self) -> usize {
        if !self.follows_operand() {
            return self.previous.map_or(0, |_| self.column_of(Lower));
        }
        let unfinished = self.open.iter().rev().find_map(|construct| match construct.part {
            Part::Before(Close(_)) | Part::Binder | Part::Parameters => Some(construct.inside()),
            Part::Before(_) => Some(construct.column),
            _ => None,
        });
        unfinished.unwrap_or(0)
    }

    pub(super) fn read(&mut self, token: TokenKind, begins_line: bool) {
        if begins_line && self.previous.is_some() {
            self.level = self.column_of(token);
        }
        match (token, self.innermost().part) {
            _ if continues_construct(token) => self.continue_construct(token),
            (Bar, _) => self.open.truncate(self.depth_of(BRACES).unwrap_or(0) + 1),
            (FatArrow, _) => self.open = vec![Construct { start: Some(0), ..Construct::ITEM }],
            (Comma, _) => {
                let has_commas = |part| matches!(part, Part::Before(Close(_))) && part != BRACES;
                if let Some(depth) = self.open.iter().rposition(|construct| has_commas(construct.part)) {
                    self.open.truncate(depth + 1);
                    self.end_statement();
                }
            }
            (Semicolon, _) => {
                while self.innermost().part == Part::Otherwise {
                    self.open.pop();
                }
                self.end_statement();
            }
            (EQUALS | LeftArrow, Part::Binder) => {
                self.close(Part::Binder);
                self.set_start(None);
            }
            (Arrow | Dot, head @ (Part::Parameters | Part::Pattern)) => {
                self.close(head);
                self.push(Part::Body, self.level);
            }
            _ => self.begin(token, begins_line),
        }
        self.previous = Some(token);
    }

    fn continue_construct(&mut self, token: TokenKind) {
        let Some(column) = self.close(Part::Before(token)) else { return };
        let outer = self.innermost();
        match token {
            Then => self.push(Part::Before(Else), column),
            Else => self.push(Part::Otherwise, column),
            // This is the `in` of a `try`, whose body is indented.
            In if outer.part == Part::Before(Unless) && outer.start.is_none() => {}
            In => {
                // A chain of `let`s takes no depth.
                self.open.pop_if(|outer| outer.part == Part::Sequel);
                self.push(Part::Sequel, column);
            }
            _ => {}
        }
    }

    /// Reads a token that begins a construct, or is part of a statement.
    fn begin(&mut self, token: TokenKind, begins_line: bool) {
        if self.innermost().part == BRACES {
            self.push(Part::Pattern, self.innermost().inside() + STEP);
        }
        let innermost = self.innermost();
        // The formatter gives a `let`, `if` or `try` of several lines a line of its own to begin on.
        let block = match innermost.start {
            _ if begins_line => self.level,
            Some(_) => self.level + STEP,
            None => innermost.inside(),
        };
        self.set_start(innermost.start.or(Some(self.level)));
        match token {
            Let | Letref | Try => {
                if token == Try {
                    self.push(Part::Before(Unless), block);
                }
                self.push(Part::Before(In), block);
                self.push(Part::Binder, block);
            }
            If => {
                let is_chained = self.previous == Some(Else) && !begins_line;
                let column = if is_chained { self.close(Part::Otherwise) } else { None };
                self.push(Part::Before(Then), column.unwrap_or(block));
                self.level += STEP;
            }
            Case => {
                self.push(Part::Before(Open(Bracket::Curly)), self.level);
                self.level += STEP;
            }
            Handle => self.push(Part::Before(With), self.level),
            Fun | Rec if self.previous != Some(Let) => self.push(Part::Parameters, self.level),
            Def | Type => self.push(Part::Binder, 0),
            Open(bracket) => {
                if !matches!(self.previous, Some(With | Unless)) {
                    self.close(Part::Before(token));
                }
                self.push(Part::Before(Close(bracket)), self.level);
            }
            _ => {}
        }
    }

    fn innermost(&self) -> Construct {
        self.open.last().copied().unwrap_or(Construct::ITEM)
    }

    fn set_start(&mut self, start: Option<usize>) {
        if let Some(innermost) = self.open.last_mut() {
            innermost.start = start;
        }
    }

    fn end_statement(&mut self) {
        self.level = self.innermost().start.unwrap_or(self.level);
        self.set_start(None);
    }

    fn depth_of(&self, part: Part) -> Option<usize> {
        self.open.iter().rposition(|construct| construct.part == part)
    }

    fn push(&mut self, part: Part, column: usize) {
        if self.open.len() < MAX_DEPTH {
            self.open.push(Construct { part, column, start: None });
        }
        self.level = column;
    }

    /// Closes the innermost such part with all inside it, and gives its column.
    fn close(&mut self, part: Part) -> Option<usize> {
        let depth = self.depth_of(part)?;
        self.level = self.open[depth].column;
        self.open.truncate(depth);
        Some(self.level)
    }
}
