//! The sizes past which a program gets a diagnostic in place of an analysis.

/// The largest source file, in bytes.
pub const MAX_FILE_BYTES: usize = 16 << 20;

/// The most bits in a natural number, written or computed.
pub const MAX_NAT_BITS: u64 = 1 << 22;

/// The most digits in a numeral: every number of that many fits [`MAX_NAT_BITS`].
pub(crate) const MAX_NUMERAL_DIGITS: usize = 1_262_611;

/// How deeply brackets, branches and functions may nest. A run of `let`s, `;`s or operators is one level.
pub(crate) const MAX_NESTING: u32 = 2_000;

/// The most parts in the type of an item, written out.
pub(crate) const MAX_TYPE_SIZE: u32 = 10_000;

/// The most inspections and leaves that one match may expand to.
pub(crate) const MAX_MATCH_SIZE: usize = 100_000;

/// The most operations that are followed through the definitions that an item reaches.
pub(crate) const MAX_TRACKED_OPERATIONS: usize = 256;

/// The constraints that effect inference may copy and follow in one file, and how many more for each node.
pub(crate) const EFFECT_WORK: u64 = 5_000_000;
pub(crate) const EFFECT_WORK_PER_NODE: u64 = 50;

/// The most sizes in one `#compare`.
pub(crate) const MAX_COMPARE_SIZES: u64 = 10_000;

/// The most imports in one file.
pub(crate) const MAX_IMPORTS: usize = 1_000;

/// The longest chain of imports.
pub(crate) const MAX_IMPORT_DEPTH: usize = 200;

/// Runs one level of a recursion over a tree, on a fresh stack segment if this one is nearly full.
pub(crate) fn deeper<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 << 10, 2 << 20, level)
}
