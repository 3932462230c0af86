//! Source files, and the bundled `.lh` library.

use std::sync::Arc;

/// The text of a file.
#[derive(Clone, Debug)]
pub struct Source {
    /// Its identity: the same however the file is reached. Keys like `std.prelude` are the library's.
    pub key: Arc<str>,
    /// Its text.
    pub text: Arc<str>,
}

pub(crate) const PRELUDE: &str = "std.prelude";

const MODULES: &[(&str, &str)] = &[
    (PRELUDE, include_str!("../../std/prelude.lh")),
    ("std.berger", include_str!("../../std/berger.lh")),
    ("std.count", include_str!("../../std/count.lh")),
    ("std.dyadic", include_str!("../../std/dyadic.lh")),
    ("std.fan", include_str!("../../std/fan.lh")),
    ("std.hughes", include_str!("../../std/hughes.lh")),
    ("std.integrate", include_str!("../../std/integrate.lh")),
    ("std.list", include_str!("../../std/list.lh")),
    ("std.map", include_str!("../../std/map.lh")),
    ("std.option", include_str!("../../std/option.lh")),
    ("std.path", include_str!("../../std/path.lh")),
    ("std.queens", include_str!("../../std/queens.lh")),
    ("std.real", include_str!("../../std/real.lh")),
    ("std.search", include_str!("../../std/search.lh")),
    ("std.vector", include_str!("../../std/vector.lh")),
];

/// The bundled modules. The key of each is the name that imports it, such as `std.prelude`.
pub fn library() -> impl Iterator<Item = Source> {
    MODULES.iter().map(|&(key, text)| Source { key: key.into(), text: text.into() })
}

pub(crate) fn library_names() -> impl Iterator<Item = &'static str> {
    MODULES.iter().map(|&(key, _)| key)
}

pub(crate) fn is_in_library(key: &str) -> bool {
    library_names().any(|name| name == key)
}

pub(crate) fn library_module(key: &str) -> Option<Source> {
    let &(key, text) = MODULES.iter().find(|&&(name, _)| name == key)?;
    Some(Source { key: key.into(), text: text.into() })
}
