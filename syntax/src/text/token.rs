//! Tokens and their spellings.

use super::span::Span;

/// A token. White space is not one; a comment is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    /// What it is.
    pub kind: TokenKind,
    /// Where it is.
    pub span: Span,
}

/// The kinds of token. A symbol of the paper has the kind of its ASCII spelling, except for `⟨ ⟩`,
/// since a bracket is closed by its own kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "`spelling` shows each")]
#[non_exhaustive]
pub enum TokenKind {
    /// A name that does not start with an upper-case letter.
    Lower,
    /// A name that starts with an upper-case letter.
    Upper,
    Numeral,
    /// Text between double quotes.
    Path,
    /// `?` or `?name`.
    Hole,
    Comment,
    /// Text that is no token of the language.
    Invalid,
    Operator(Operator),
    Case,
    Data,
    Def,
    Do,
    Effect,
    Else,
    Exception,
    False,
    Fun,
    Handle,
    If,
    Import,
    In,
    Inl,
    Inr,
    Let,
    Letref,
    Raise,
    Rec,
    Return,
    Then,
    True,
    Try,
    Type,
    Unless,
    Val,
    With,
    Run,
    Tree,
    Compare,
    Open(Bracket),
    Close(Bracket),
    Arrow,
    LeftArrow,
    Bang,
    Bar,
    Bottom,
    Colon,
    Comma,
    Dot,
    DotDot,
    Semicolon,
    Underscore,
    // New kinds go last, so that the others keep their numbers.
    Expect,
    FatArrow,
}

/// The kinds of bracket.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Bracket {
    /// `( )`
    Round,
    /// `⟨ ⟩`
    Angle,
    /// `[ ]`
    Square,
    /// `{ }`
    Curly,
}

/// An infix operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    /// `:=`
    Assign,
    /// `||`
    Or,
    /// `&&`
    And,
    /// `::`
    Cons,
    /// `++`
    Append,
    /// One that stands for a constant.
    Primitive(Primitive),
}

/// The paper's constants: arithmetic and comparison on a pair of naturals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "`spelling` shows each")]
pub enum Primitive {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Primitive {
    /// Whether it gives a `Bool` rather than a `Nat`.
    pub fn is_comparison(self) -> bool {
        use Primitive::*;
        matches!(self, Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual)
    }

    /// Its ASCII spelling.
    pub const fn spelling(self) -> &'static str {
        match self {
            Primitive::Add => "+",
            Primitive::Subtract => "-",
            Primitive::Multiply => "*",
            Primitive::Divide => "/",
            Primitive::Remainder => "%",
            Primitive::Power => "^",
            Primitive::Equal => "=",
            Primitive::NotEqual => "!=",
            Primitive::Less => "<",
            Primitive::LessOrEqual => "<=",
            Primitive::Greater => ">",
            Primitive::GreaterOrEqual => ">=",
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Associativity {
    Left,
    Right,
    Neither,
}

impl Operator {
    /// Its ASCII spelling.
    pub const fn spelling(self) -> &'static str {
        match self {
            Operator::Assign => ":=",
            Operator::Or => "||",
            Operator::And => "&&",
            Operator::Cons => "::",
            Operator::Append => "++",
            Operator::Primitive(primitive) => primitive.spelling(),
        }
    }

    /// How tightly it binds, and how it groups with others of that level.
    pub(crate) fn precedence(self) -> (u8, Associativity) {
        use Primitive::*;
        match self {
            Operator::Assign => (0, Associativity::Neither),
            Operator::Or => (1, Associativity::Right),
            Operator::And => (2, Associativity::Right),
            Operator::Cons | Operator::Append => (4, Associativity::Right),
            Operator::Primitive(Add | Subtract) => (5, Associativity::Left),
            Operator::Primitive(Multiply | Divide | Remainder) => (6, Associativity::Left),
            Operator::Primitive(Power) => (7, Associativity::Right),
            Operator::Primitive(_) => (3, Associativity::Neither),
        }
    }
}

impl TokenKind {
    pub(crate) const EQUALS: TokenKind = TokenKind::primitive(Primitive::Equal);

    pub(crate) const fn primitive(primitive: Primitive) -> TokenKind {
        TokenKind::Operator(Operator::Primitive(primitive))
    }

    pub(crate) fn keyword(word: &str) -> Option<TokenKind> {
        use TokenKind::*;
        const KEYWORDS: [TokenKind; 32] = [
            Let, In, If, Then, Else, Def, Fun, True, False, Case, Do, Rec, Handle, With, Val, Return, Data,
            Effect, Exception, Import, Inl, Inr, Letref, Raise, Try, Type, Unless, Run, Tree, Compare,
            Expect, Underscore,
        ];
        // Each name of a file is looked up after each edit, so the spellings are worked out in advance.
        static SPELLINGS: [&str; KEYWORDS.len()] = {
            let (mut spellings, mut index) = ([""; KEYWORDS.len()], 0);
            while index < KEYWORDS.len() {
                spellings[index] = KEYWORDS[index].spelling().expect("a keyword has a spelling");
                index += 1;
            }
            spellings
        };
        let is_it =
            |spelling: &&str| spelling.as_bytes().first() == word.as_bytes().first() && *spelling == word;
        SPELLINGS.iter().position(is_it).map(|index| KEYWORDS[index])
    }

    pub(crate) fn quoted(self) -> String {
        format!("`{}`", self.spelling().unwrap_or_default())
    }

    /// The ASCII spelling of a keyword or symbol, or its only one.
    #[inline]
    pub const fn spelling(self) -> Option<&'static str> {
        use TokenKind::*;
        Some(match self {
            Lower | Upper | Numeral | Path | Hole | Comment | Invalid => return None,
            Operator(operator) => operator.spelling(),
            Case => "case",
            Data => "data",
            Def => "def",
            Do => "do",
            Effect => "effect",
            Else => "else",
            Exception => "exception",
            False => "false",
            Fun => "fun",
            Handle => "handle",
            If => "if",
            Import => "import",
            In => "in",
            Inl => "inl",
            Inr => "inr",
            Let => "let",
            Letref => "letref",
            Raise => "raise",
            Rec => "rec",
            Return => "return",
            Then => "then",
            True => "true",
            Try => "try",
            Type => "type",
            Unless => "unless",
            Val => "val",
            With => "with",
            Run => "#run",
            Tree => "#tree",
            Compare => "#compare",
            Expect => "#expect",
            Open(Bracket::Round) => "(",
            Open(Bracket::Angle) => "⟨",
            Open(Bracket::Square) => "[",
            Open(Bracket::Curly) => "{",
            Close(Bracket::Round) => ")",
            Close(Bracket::Angle) => "⟩",
            Close(Bracket::Square) => "]",
            Close(Bracket::Curly) => "}",
            Arrow => "->",
            FatArrow => "=>",
            LeftArrow => "<-",
            Bang => "!",
            Bar => "|",
            Bottom => "⊥",
            Colon => ":",
            Comma => ",",
            Dot => ".",
            DotDot => "..",
            Semicolon => ";",
            Underscore => "_",
        })
    }

    /// Whether it begins an item. These occur nowhere else, so an error never spreads past one.
    pub fn starts_item(self) -> bool {
        use TokenKind::*;
        matches!(self, Import | Type | Data | Effect | Exception | Def | Run | Tree | Compare | Expect)
    }
}
