//! All that a sceptic must read: the kernel, the reader of certificates, and the match with a problem.
//!
//! It uses nothing else of the crate. `docs/certificates.md` says what each part is trusted with.

pub mod certificate;
pub mod goal;
pub mod kernel;
pub mod printable;
pub mod relevance;
pub mod stack;
