//! Theorems, read as `=` and `<=`.
