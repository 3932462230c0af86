//! The bundled library, also the modules that a file has not imported.

use std::sync::{Arc, LazyLock};

use lh_syntax::{File, library};

/// Whether a file is a module of the bundled library.
pub(super) fn is_library(file: &File) -> bool {
    static KEYS: LazyLock<Vec<Arc<str>>> = LazyLock::new(|| library().map(|module| module.key).collect());
    KEYS.contains(file.key())
}
