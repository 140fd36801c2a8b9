//! Short derivations.

use super::Workbench;
use crate::budget::Attempt;
use crate::certificate::{ChainId, Order};
use crate::kernel::Term;

pub fn derive(_: &mut Workbench, _: Term, _: Order, _: Term) -> Attempt<Option<ChainId>> {
    Ok(None)
}
