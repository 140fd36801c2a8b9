//! All that a sceptic must read: the kernel, the reader of certificates, and the match with a problem.

pub mod certificate;
pub mod goal;
pub mod kernel;
pub mod printable;
pub mod relevance;
pub mod stack;
