//! Editor features. Each takes an analysis and gives plain data; none knows a protocol.
