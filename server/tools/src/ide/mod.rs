//! Editor features. Each takes an analysis and gives plain data; none knows a protocol or a file system.
//!
//! The analysis's root is the file with the cursor. Offsets and spans count bytes; an offset must lie in the
//! text, on the boundary of a character. A `Location` is in a file of the analysis or, for a feature that
//! takes a [`Project`], of one of the project's analyses. It may be in the bundled library.
//!
//! | entry point | gives |
//! |---|---|
//! | [`hover`] | the type and documentation of what is under the cursor, as [`Markup`] |
//! | [`definition`], [`type_definition`] | where a name, or the types in its type, are declared |
//! | [`implementations`] | the clauses for a `do` or `raise`, and from a clause the way back |
//! | [`references`], [`highlights`] | a name's occurrences in the project, or in the file |
//! | [`document_symbols`], [`workspace_symbols`] | the outline, and a search of the project; each entry has a [`Kind`] |
//! | [`folds`], [`selection_ranges`] | spans to fold, and ever larger spans around the cursor |
//! | [`semantic_tokens`] | the names in a range, by [`TOKEN_TYPES`] and [`TOKEN_MODIFIERS`] |
//! | [`inlay_hints`], [`effect_hints`] | the inferred types and effects in a range |
//! | [`prepare_rename`], [`rename`] | [`Edit`]s by file, or a sentence that says why not |
//! | [`move_files()`] | the edits that keep imports working when files or folders move |
//! | [`signature_help`] | the parameters of the call at the cursor; worth asking after a space or `(` |
//! | [`completions`] | a bounded list, best first; worth asking after [`COMPLETION_TRIGGERS`] |
//! | [`code_actions`] | the [`Action`]s for a cursor or a selection; none may reach the editor but through [`Action::guarded`] |
//! | [`notation_actions`] | the actions that switch the file between ASCII and the paper's symbols |
//! | [`format()`] | small edits that give the file, or some of its items, the standard layout |
//! | [`indent_on_typing`] | the edits that indent the cursor's line; worth asking after [`INDENT_TRIGGERS`] |

mod actions;
mod completion;
mod definition;
mod folding;
mod format;
mod helpers;
mod hover;
mod implementations;
mod indentation;
mod inlay_hints;
mod move_files;
mod references;
mod rename;
mod selection;
mod semantic_tokens;
mod signature_help;
mod symbols;
#[cfg(test)]
mod tests;

pub use actions::{Action, ActionKind, code_actions, notation_actions};
pub use completion::{COMPLETION_TRIGGERS, CompletionRequest, completions};
pub use definition::{definition, type_definition};
pub use folding::{FoldKind, folds};
pub use format::format;
pub use helpers::edit::{Edit, FileEdits};
pub use helpers::kind::Kind;
pub use helpers::markup::Markup;
pub use helpers::project::Project;
pub use helpers::unclosed::is_unclosed;
pub use hover::hover;
pub use implementations::implementations;
pub use indentation::{INDENT_TRIGGERS, indent_on_typing};
pub use inlay_hints::{effect_hints, inlay_hints};
pub use move_files::move_files;
pub use references::{highlights, references};
pub use rename::{prepare_rename, rename};
pub use selection::selection_ranges;
pub use semantic_tokens::{TOKEN_MODIFIERS, TOKEN_TYPES, semantic_tokens};
pub use signature_help::signature_help;
pub use symbols::{DocumentSymbol, document_symbols, workspace_symbols};
