//! What LaTeX and HTML share: formulas as typeset symbols, where they break, and where a picture has its parts.
//!
//! Lengths are in ems, estimated from the widths of Computer Modern.

mod breaks;
mod drawing;
mod formula;
mod symbol;

pub use breaks::{lines, words};
pub use drawing::{Course, Drawing, LINE_HEIGHT, Link, Place, Point};
pub use formula::{Composer, Token, width};
pub use symbol::{Font, Role, Sign, Symbol};
