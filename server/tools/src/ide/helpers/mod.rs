//! What several features share. Nothing here knows a feature.

pub(super) mod alternatives;
pub(super) mod cursor;
pub(super) mod describe;
pub(super) mod draft;
pub(super) mod edit;
pub(super) mod effects;
pub(super) mod guard;
pub(super) mod kind;
pub(super) mod library;
pub(super) mod lines;
pub(super) mod markup;
pub(super) mod names;
pub(super) mod project;
pub(super) mod search;
pub(super) mod style;
pub(super) mod types;
pub(super) mod unclosed;
