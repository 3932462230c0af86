//! How well a name matches the letters that someone typed.

/// Letters to look for in names.
pub(crate) struct Query {
    typed: String,
    lower_case: Vec<char>,
}

/// From the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Closeness {
    Same,
    Prefix,
    PrefixButForCase,
    Scattered,
}

impl Query {
    pub(crate) fn new(typed: &str) -> Query {
        let typed = lh_syntax::normalise_name(typed).to_string();
        Query { lower_case: typed.chars().flat_map(char::to_lowercase).collect(), typed }
    }

    /// Nothing unless the name has all the letters, in order.
    pub(crate) fn closeness(&self, name: &str) -> Option<Closeness> {
        if let Some(rest) = name.strip_prefix(&self.typed) {
            return Some(if rest.is_empty() { Closeness::Same } else { Closeness::Prefix });
        }
        let (mut letters, mut skipped) = (name.chars().flat_map(char::to_lowercase), 0);
        for &wanted in &self.lower_case {
            skipped += letters.position(|letter| letter == wanted)?;
        }
        Some(if skipped == 0 { Closeness::PrefixButForCase } else { Closeness::Scattered })
    }
}
