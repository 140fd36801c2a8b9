//! Conveniences on the kernel's term store. Each goes through [`crate::trusted::kernel::Terms::make`], so none can make
//! a false theorem.

mod build;
mod copy;
mod shape;
mod word;

pub use copy::Copier;
pub use word::Word;
