//! The debug adapter, over its protocol.
