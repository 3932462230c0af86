//! The bundled `.lh` library.

use crate::Source;

pub(crate) const PRELUDE: &str = "std.prelude";

const MODULES: &[(&str, &str)] = &[(PRELUDE, include_str!("../std/prelude.lh"))];

/// The bundled modules. The key of each is the name that imports it, such as `std.prelude`.
pub fn library() -> impl Iterator<Item = Source> {
    MODULES.iter().map(|&(key, text)| Source { key: key.into(), text: text.into() })
}

pub(crate) fn library_names() -> impl Iterator<Item = &'static str> {
    MODULES.iter().map(|&(key, _)| key)
}

pub(crate) fn library_module(key: &str) -> Option<Source> {
    let &(key, text) = MODULES.iter().find(|&&(name, _)| name == key)?;
    Some(Source { key: key.into(), text: text.into() })
}
