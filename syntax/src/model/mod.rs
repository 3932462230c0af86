//! A checked file as plain data. The passes read it, and the driver fills it in.

mod diagnostic;
mod effects;
mod file;
mod names;
mod reuse;
mod scope;
mod summary;
mod symbols;
mod types;
mod typing;
mod world;

pub use diagnostic::*;
pub(crate) use effects::*;
pub use file::*;
pub use names::*;
pub(crate) use reuse::*;
pub use summary::*;
pub use symbols::*;
pub use types::*;
pub(crate) use typing::*;
pub use world::*;
