//! An answer with its notes, and the writer of its file.
