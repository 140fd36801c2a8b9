//! The tactics, and the order in which they are tried.
//!
//! A subgoal that holds by algebra is taken apart wherever the oracle finds that the pieces fit. One that needs the
//! hypotheses is rewritten until the oracle finds it true. That last step is on credit, and is later a subgoal of the
//! first kind.

mod below;
mod equal;
mod guess;
mod hypotheses;
mod invariant;
mod opening;
mod polish;
mod reduce;
mod saturate;

pub use self::equal::{PAGE, fuel_worth_spending, is_small, whole_goal};
pub use self::guess::guesses_for;
use self::hypotheses::upward;
pub use self::hypotheses::{Pruning, assume, assume_consequences, assume_instances, prunings};
pub use self::polish::improve;
pub use self::reduce::{Laws, reductions};
pub use self::saturate::{by_laws, by_moves};
use super::path::{COST_OF_A_LINE, Shortest};
use super::rules::Law;
use super::search::{ANY, SHORT, Search, Strategy, Subgoal, row};

pub static BY_ALGEBRA: Strategy = Strategy {
    equal: &[row(&known, 0, 0), row(&equal::reduce_and_bridge, 0, 1)],
    below: &[row(&known, 0, 0), row(&below::take_apart, 0, 1), row(&opening::open, 0, ANY)],
    premise: &[row(&equal::reduced_first, 0, SHORT)],
};

pub static BY_HYPOTHESES: Strategy = Strategy {
    equal: &[
        row(&upward::as_stated, 0, 0),
        row(&equal::peel_if_long, 0, ANY),
        row(&upward::separate, 1, ANY),
        row(&Law::Bisimulation, 2, ANY),
        row(&equal::bisimulation_backwards, 2, ANY),
        row(&saturate::saturate, 0, ANY),
        row(&equal::peel, 1, ANY),
        row(&upward::absorb, 2, ANY),
        row(&Law::SameClosure, 2, ANY),
        row(&upward::antisymmetry, 2, ANY),
    ],
    below: &[
        row(&upward::as_stated, 0, 0),
        row(&upward::each_summand, 0, ANY),
        row(&upward::rewrite, 0, ANY),
        row(&upward::distribute, 0, ANY),
        row(&upward::separate, 1, ANY),
        row(&upward::under_stars, 1, ANY),
        row(&upward::induct_on_target, 2, ANY),
        row(&upward::cut, 1, ANY),
        row(&Law::SimulationLeft, 3, ANY),
        row(&Law::SimulationRight, 3, ANY),
        row(&upward::split_cases, 3, ANY),
        row(&upward::induct_on_part, 4, ANY),
    ],
    premise: &[],
};

/// What the graph already explains in a few lines.
fn known(search: &mut Search, goal: Subgoal, _: u32, best: &mut Shortest) {
    best.offer(search.explain(goal, SHORT * COST_OF_A_LINE));
}
