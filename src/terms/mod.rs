//! Conveniences on the kernel's term store. Each goes through [`crate::trusted::kernel::Terms::make`], so none can make
//! a false theorem.

mod build;
mod copy;
mod goal;
mod shape;
mod spelling;
mod word;

pub use copy::Copier;
pub use goal::Goal;
pub use spelling::{Form, Notation, Spelling};
pub use word::Word;
