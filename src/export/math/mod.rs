//! What LaTeX and HTML share: formulas as typeset symbols, where they break, and where a picture has its parts.
//!
//! Lengths are in ems, estimated from the widths of Computer Modern.

mod breaks;
mod drawing;
mod formula;
mod symbol;

pub use breaks::{lines, words};
pub use drawing::{Coordinates, Course, Drawing, DrawnArrow, LINE_HEIGHT, StateBox};
pub use formula::{Composer, SetGlyph, width};
pub use symbol::{Font, Glyph, MathSign, Role};
