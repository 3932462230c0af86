//! Go to definition, and to type definition.

use lh_syntax::{Analysis, Head, Location, Span, Symbol};
use rustc_hash::FxHashSet;

use super::helpers::cursor::Cursor;

/// How many parts of a type are searched for declared types.
const MAX_PARTS: usize = 1_000;

/// The name that defines the one at the cursor, or the start of the file that an import names.
pub fn definition(analysis: &Analysis, offset: u32) -> Option<Location> {
    let cursor = Cursor::at(analysis, offset)?;
    match cursor.imported() {
        Some(file) => Some(Location { file, span: Span::default() }),
        None => analysis.definition(cursor.symbol()?),
    }
}

/// The names of the aliases and data types in the type of what is at the cursor, from the left.
pub fn type_definition(analysis: &Analysis, offset: u32) -> Vec<Location> {
    let Some(cursor) = Cursor::at(analysis, offset) else { return Vec::new() };
    let ty = match cursor.symbol() {
        Some(symbol @ Symbol::Type(_)) => return Vec::from_iter(analysis.definition(symbol)),
        Some(Symbol::Constructor(data, _)) => return Vec::from_iter(analysis.definition(Symbol::Type(data))),
        symbol => (cursor.node.and_then(|node| analysis.type_of(cursor.id, node)))
            .or_else(|| analysis.type_of_symbol(symbol?)),
    };
    let (mut pending, mut seen, mut found) = (Vec::from_iter(&ty), FxHashSet::default(), Vec::new());
    for _ in 0..MAX_PARTS {
        let Some(ty) = pending.pop() else { break };
        if let Head::Data(item, _) | Head::Alias(item, _) = ty.head()
            && seen.insert(*item)
        {
            found.extend(analysis.definition(Symbol::Type(*item)));
        }
        let expansions = usize::from(matches!(ty.head(), Head::Alias(..)));
        pending.extend(ty.arguments().iter().rev().skip(expansions));
    }
    found
}
