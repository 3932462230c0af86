//! The syntax tree.
//!
//! Each item keeps its nodes in one flat arena, with spans relative to its own start. So an item
//! that an edit has only moved is not parsed again, and no tree is dropped by recursion.

mod ancestors;
mod item;
mod node;

pub use item::*;
pub use node::*;
