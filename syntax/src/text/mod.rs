//! Source text: places in it, its tokens, and the limits on its size.

mod lex;
mod library;
mod limits;
mod measure;
mod span;
mod token;
mod words;

pub use lex::*;
pub use library::*;
pub use limits::*;
pub use measure::*;
pub use span::*;
pub use token::*;
pub(crate) use words::*;
