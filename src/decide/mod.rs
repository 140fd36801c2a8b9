//! Whether a goal holds, with no proof.

pub mod flow;
pub mod hypotheses;
pub mod models;
pub mod oracle;
pub mod stores;
