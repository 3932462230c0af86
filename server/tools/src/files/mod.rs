//! Source files as people save them: finding, reading and decoding them, and counting their lines.

mod encoding;
mod library;
mod lines;
mod world;

pub use encoding::Decoded;
pub use library::library_file;
pub use lines::Lines;
pub use world::{World, without_dots};
