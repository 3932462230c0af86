//! Indentation while typing.
