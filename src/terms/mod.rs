//! Conveniences on the kernel's term store. None is trusted: each goes through [`crate::trusted::kernel::Terms::make`].

mod build;
mod copy;
mod shape;
mod word;

pub use copy::Copier;
pub use word::Word;
