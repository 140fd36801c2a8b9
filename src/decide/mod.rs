//! Whether a goal holds, with no proof.

pub mod hypotheses;
pub mod models;
pub mod oracle;
