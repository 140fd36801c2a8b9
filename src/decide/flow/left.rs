//! The left side as a flowchart: points, with a test, a weight, an assignment or an action from one to the next.

use smallvec::SmallVec;

use super::right::Right;
use crate::decide::stores::{CaseIndex, as_equality};
use crate::proof::Logic;
use crate::proof::budget::Attempt;
use crate::trusted::kernel::{Node, Term, Weight};
use crate::trusted::stack::deep;

pub type PointId = usize;
pub type FragmentId = usize;

pub const START: PointId = 0;
pub const END: PointId = 1;

/// With stores, a product of tests up to this size is taken factor by factor, so that a precondition is met one
/// variable at a time.
const LARGEST_OPENED_TEST: u64 = 1024;

/// What leads from one point to the next.
#[derive(Clone, Copy, Debug)]
pub enum Leaf {
    Skip,
    Test(Term),
    Weight(Weight),
    Action(Term),
    /// An assignment, or a weight from the variables.
    Effect(Term),
}

/// An occurrence of a subterm, with the points inside it.
#[derive(Clone, Copy, Debug)]
pub enum Fragment {
    Leaf(Leaf),
    Plus(FragmentId, FragmentId),
    Seq(FragmentId, PointId, FragmentId),
    /// The body runs from the loop's invariant to itself.
    Star(PointId, FragmentId),
    /// The weight is paid first, as the right side pays it.
    Scale(Weight, PointId, FragmentId),
}

#[derive(Default)]
pub struct Point {
    pub exits: SmallVec<[(Leaf, PointId); 1]>,
    /// Lower ranks are visited first. A loop comes after its body, so that it goes round by round, and before what
    /// follows it, so that it settles first.
    pub rank: usize,
    pub is_loop: bool,
    pub cases: Option<Box<CaseIndex>>,
}

#[derive(Default)]
pub struct Left {
    /// Parts before wholes, so the last is the whole side.
    pub fragments: Vec<(Term, Fragment)>,
    pub points: Vec<Point>,
    ranks: usize,
}

impl Left {
    pub fn new(logic: &mut Logic, right: &mut Right, term: Term) -> Attempt<Self> {
        // The end comes first, so that a counterexample is seen as soon as there is one.
        let mut left = Left { points: vec![Point::default(), Point::default()], ..Left::default() };
        left.lay_out(logic, right, term, START, END)?;
        for point in left.points.iter_mut().filter(|point| right.method.with_stores && point.exits.len() > 2) {
            let case =
                |exit: &(Leaf, PointId)| if let Leaf::Test(test) = exit.0 { as_equality(logic, test) } else { None };
            point.cases = CaseIndex::new(&Vec::from_iter(point.exits.iter().map(case))).map(Box::new);
        }
        Ok(left)
    }

    fn lay_out(
        &mut self,
        logic: &mut Logic,
        right: &mut Right,
        term: Term,
        from: PointId,
        to: PointId,
    ) -> Attempt<FragmentId> {
        right.automaton.hold(logic, 4 * size_of::<Point>() + 2 * size_of::<(Term, Fragment)>());
        logic.tick()?;
        let (node, with_stores) = (logic.node(term), right.method.with_stores);
        let is_opened =
            || with_stores && matches!(node, Node::Seq(..)) && logic.is_no_larger(term, LARGEST_OPENED_TEST);
        let is_test = logic.is_test(term) && !is_opened();
        let fragment = deep(|| -> Attempt<Fragment> {
            Ok(match node {
                _ if is_test => self.connect(from, Leaf::Test(term), to),
                _ if right.automaton.is_opaque(term) => self.connect(from, Leaf::Action(term), to),
                Node::Plus(x, y) if x == y => self.lay_out(logic, right, x, from, to).map(|x| Fragment::Plus(x, x))?,
                Node::Plus(x, y) => {
                    Fragment::Plus(self.lay_out(logic, right, x, from, to)?, self.lay_out(logic, right, y, from, to)?)
                }
                Node::Seq(x, y) => {
                    let middle = self.new_point();
                    let first = self.lay_out(logic, right, x, from, middle)?;
                    self.rank(middle);
                    Fragment::Seq(first, middle, self.lay_out(logic, right, y, middle, to)?)
                }
                Node::Star(x) => {
                    let invariant = self.new_point();
                    self.points[invariant].is_loop = true;
                    self.connect(from, Leaf::Skip, invariant);
                    self.connect(invariant, Leaf::Skip, to);
                    let body = self.lay_out(logic, right, x, invariant, invariant)?;
                    self.rank(invariant);
                    Fragment::Star(invariant, body)
                }
                Node::Scale(x, weight) => match logic.value(weight) {
                    None => self.connect(from, Leaf::Action(term), to),
                    Some(weight) if x == Term::ONE => self.connect(from, Leaf::Weight(weight), to),
                    Some(weight) => {
                        let middle = self.new_point();
                        self.connect(from, Leaf::Weight(weight), middle);
                        self.rank(middle);
                        Fragment::Scale(weight, middle, self.lay_out(logic, right, x, middle, to)?)
                    }
                },
                _ if with_stores && node.uses_store() => self.connect(from, Leaf::Effect(term), to),
                _ => self.connect(from, Leaf::Action(term), to),
            })
        })?;
        self.fragments.push((term, fragment));
        Ok(self.fragments.len() - 1)
    }

    fn new_point(&mut self) -> PointId {
        self.points.push(Point::default());
        self.points.len() - 1
    }

    fn rank(&mut self, point: PointId) {
        self.ranks += 1;
        self.points[point].rank = self.ranks;
    }

    fn connect(&mut self, from: PointId, leaf: Leaf, to: PointId) -> Fragment {
        self.points[from].exits.push((leaf, to));
        Fragment::Leaf(leaf)
    }
}
