//! The names of the reduction rules.

crate::rule::rules! {
    /// A rule of the small-step semantics, by the paper's name where it has one.
    Reduction:
    /// Substitutes an argument into a `fun`. A resumption is one too.
    App,
    /// Substitutes an argument, and the function itself, into a recursive function.
    AppRec,
    /// Applies a constant, such as `+` or `memoise`.
    Const,
    /// Takes a pair apart.
    Split,
    /// Picks the arm for a constructor.
    Case,
    /// Substitutes a returned value into the body of a `let`.
    Let,
    /// Substitutes a returned value into a handler's `val` clause.
    Ret,
    /// Substitutes a payload and a resumption into an operation's clause.
    Op,
    /// Makes a reference.
    Alloc,
    /// Reads a reference.
    Deref,
    /// Writes a reference.
    Assign,
    /// Starts the thunk of an empty memo cell.
    Force,
    /// Fills a memo cell.
    Store,
    /// Reads a full memo cell.
    Recall,
    /// Substitutes a returned value into the body of a `try`.
    TryRet,
    /// Carries an exception out of a `handle`, or of a `try` without a clause for it.
    Unwind,
    /// Substitutes a payload into an exception's clause.
    Catch,
}
