//! Source files as people save them: finding, reading and decoding them, and counting their lines.

pub(crate) mod cache;
mod disk;
mod encoding;
mod lines;

pub(crate) use disk::{
    Disk, canonical, key_of, read, read_ordinary, read_stream, replace, resolve, too_large,
};
pub(crate) use encoding::Decoded;
pub(crate) use lines::Lines;
