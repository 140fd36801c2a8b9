//! Whether a goal holds, with no proof.

pub mod oracle;
