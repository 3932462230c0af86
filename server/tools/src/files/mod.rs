//! Source files as people save them: finding, reading and decoding them, and counting their lines.

mod desktop;
mod encoding;
mod library;
mod lines;
mod world;

pub(crate) use desktop::*;
pub(crate) use encoding::Decoded;
pub(crate) use library::{library_file, library_key};
pub(crate) use lines::Lines;
pub(crate) use world::{World, without_dots};
