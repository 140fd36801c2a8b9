//! Equality saturation on `egg`, with the axioms and the named laws.
//!
//! The e-graph holds tidy terms, with sums and products as nodes of any arity, so associativity and commutativity cost
//! no nodes. Laws are matched by [`super::matching`] and each match is a union. The graph grows from both sides, next
//! at the term that looks most like the other side. Congruence joins rewrites that were found apart, and a term is also
//! tried with each part replaced by the smallest of its class. Once the sides are in one class, `egg`'s explanation
//! becomes a derivation.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use egg::{Analysis, DidMerge, EGraph, Id, Language, TreeExplanation};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::laws::directions;
use super::path::{Joint, Path};
use super::search::{MATCHES_USED, Rewrite, Search};
use super::simplify::Laws;
use super::tidy::{Expr, Parts, Shape};
use crate::trusted::kernel::Weight;

/// Larger sides have too many neighbours for the two frontiers to meet.
const MAX_SIZE: u32 = 150;
/// A round rewrites one term. There is one for so many nodes of the budget.
const NODES_PER_ROUND: usize = 16;
/// What a step weighs against a subterm that only one side has.
const STEP_WEIGHT: usize = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Operator {
    Leaf(Expr),
    Sum,
    Product(Weight),
    Star,
}

impl Operator {
    fn of(search: &Search, expr: Expr) -> Self {
        match *search.shape(expr) {
            Shape::Test(_) | Shape::Action(_) => Operator::Leaf(expr),
            Shape::Sum(_) => Operator::Sum,
            Shape::Product(weight, _) => Operator::Product(weight),
            Shape::Star(_) => Operator::Star,
        }
    }

    fn apply(self, search: &mut Search, parts: &[Expr]) -> Expr {
        match self {
            Operator::Leaf(leaf) => leaf,
            Operator::Sum => search.sum(parts),
            Operator::Product(weight) => search.weighted(weight, parts),
            Operator::Star => search.star(parts[0]),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct ENode {
    operator: Operator,
    children: SmallVec<[Id; 4]>,
}

impl Language for ENode {
    type Discriminant = Operator;

    fn discriminant(&self) -> Operator {
        self.operator
    }

    fn matches(&self, other: &Self) -> bool {
        self.operator == other.operator && self.children.len() == other.children.len()
    }

    fn children(&self) -> &[Id] {
        &self.children
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.children
    }
}

/// Keeps the smallest tidy term of each class, with its size.
struct Smallest;

impl Analysis<ENode> for Smallest {
    type Data = Option<Reverse<(u32, Expr)>>;

    fn make(_: &mut EGraph<ENode, Self>, _: &ENode, _: Id) -> Self::Data {
        None
    }

    fn merge(&mut self, ours: &mut Self::Data, theirs: Self::Data) -> DidMerge {
        *ours = theirs.max(*ours);
        // No class depends on the data of another.
        DidMerge(false, false)
    }
}

/// Why two terms were united.
enum Edge {
    /// A rewrite of a part, wherever it occurs.
    Rewrite(Rewrite),
    Step(Path),
}

struct Saturation<'s, 'a> {
    search: &'s mut Search<'a>,
    graph: EGraph<ENode, Smallest>,
    ids: FxHashMap<Expr, Id>,
    edges: FxHashMap<(Expr, Expr), Edge>,
}

/// A derivation of `left = right`, if one is found before the e-graph has so many nodes.
pub fn saturate(search: &mut Search, left: Expr, right: Expr, nodes: usize) -> Option<Path> {
    let tried = search.saturations.entry((left, right)).or_insert((0, None)).clone();
    if tried.0 >= nodes || tried.1.is_some() || search.size(left) + search.size(right) > MAX_SIZE {
        return tried.1;
    }
    let found = grow(search, left, right, nodes);
    search.saturations.insert((left, right), (nodes, found.clone()));
    found
}

fn grow(search: &mut Search, left: Expr, right: Expr, nodes: usize) -> Option<Path> {
    let targets = [right, left].map(|side| search.subexprs(side));
    let graph = EGraph::new(Smallest).with_explanations_enabled();
    let mut run = Saturation { search, graph, ids: FxHashMap::default(), edges: FxHashMap::default() };
    let ends = [left, right].map(|side| run.add(side));
    let mut frontiers = [left, right].map(|side| BinaryHeap::from([Reverse((0, 0, side))]));
    let mut seen = FxHashSet::from_iter([left, right]);
    for side in (0..nodes / NODES_PER_ROUND).map(|round| round % 2) {
        let Some(Reverse((_, steps, expr))) = frontiers[side].pop() else { continue };
        for next in run.expand(expr).into_iter().filter(|&next| seen.insert(next)) {
            let parts = run.search.subexprs(next);
            let shared = parts.iter().filter(|part| targets[side].contains(part)).count();
            let distance = parts.len() + targets[side].len() - 2 * shared + run.search.size(next) as usize / 12;
            frontiers[side].push(Reverse((distance + STEP_WEIGHT * (steps + 1), steps + 1, next)));
        }
        run.graph.rebuild();
        if run.graph.find(ends[0]) == run.graph.find(ends[1]) {
            let explanation = run.graph.explain_id_equivalence(ends[0], ends[1]);
            return run.path(&explanation.explanation_trees);
        }
        if run.search.fuel == 0 || run.graph.nodes().len() > nodes {
            break;
        }
    }
    None
}

impl Saturation<'_, '_> {
    fn add(&mut self, expr: Expr) -> Id {
        if let Some(&id) = self.ids.get(&expr) {
            return id;
        }
        let id = self.add_node(Operator::of(self.search, expr), &self.search.parts(expr));
        let smallest = &mut self.graph[id].data;
        *smallest = Some(Reverse((self.search.size(expr), expr))).max(*smallest);
        self.ids.insert(expr, id);
        id
    }

    fn add_node(&mut self, operator: Operator, parts: &[Expr]) -> Id {
        let children = parts.iter().map(|&part| self.add(part)).collect();
        self.graph.add_uncanonical(ENode { operator, children })
    }

    /// The reason is looked up by the two terms, so one symbol serves for all, and `egg`'s table of symbols, which
    /// threads share, has no say in the result.
    fn unite(&mut self, from: Id, to: Expr) {
        let to = self.add(to);
        self.graph.union_trusted(from, to, "law");
    }

    fn connect(&mut self, from: Expr, to: Expr, edge: impl FnOnce() -> Edge) {
        if from != to && !self.edges.contains_key(&(from, to)) && !self.edges.contains_key(&(to, from)) {
            self.edges.insert((from, to), edge());
            let from = self.add(from);
            self.unite(from, to);
            self.search.spend(5);
        }
    }

    /// Unites `expr` with every term one step away, and returns those.
    fn expand(&mut self, expr: Expr) -> Vec<Expr> {
        let mut neighbours = Vec::new();
        for step in self.search.reducing_steps(expr, Laws::Unconditional) {
            neighbours.push(step.to);
            self.connect(expr, step.to, || Edge::Step(step));
        }
        for part in self.search.subexprs(expr) {
            for direction in directions().iter().filter(|direction| direction.law.is_unconditional()) {
                for rewrite in self.search.rewrites(direction, part).iter().take(MATCHES_USED) {
                    if self.search.allows(direction.law, &rewrite.bindings) {
                        let whole = self.replaced(expr, part, rewrite.to);
                        self.connect(part, rewrite.to, || Edge::Rewrite(rewrite.clone()));
                        self.connect(expr, whole, || Edge::Rewrite(rewrite.clone()));
                        neighbours.push(whole);
                    }
                }
            }
        }
        neighbours.push(self.with_smallest_parts(expr));
        neighbours
    }

    fn replaced(&mut self, expr: Expr, part: Expr, by: Expr) -> Expr {
        if expr <= part {
            return if expr == part { by } else { expr };
        }
        let parts: Parts = self.search.parts(expr).into_iter().map(|inner| self.replaced(inner, part, by)).collect();
        Operator::of(self.search, expr).apply(self.search, &parts)
    }

    /// The new node is congruent to `expr`, and is united with its own tidy form.
    fn with_smallest_parts(&mut self, expr: Expr) -> Expr {
        let smallest = |part: Expr| self.graph[self.ids[&part]].data.map_or(part, |Reverse((_, smallest))| smallest);
        let parts: Parts = self.search.parts(expr).into_iter().map(smallest).collect();
        let operator = Operator::of(self.search, expr);
        let (node, tidy) = (self.add_node(operator, &parts), operator.apply(self.search, &parts));
        self.unite(node, tidy);
        tidy
    }

    /// Each tree of an explanation changes the parts of a term by congruence, and a union leads to the next tree.
    fn path(&mut self, explanation: &TreeExplanation<ENode>) -> Option<Path> {
        let mut so_far: Option<Path> = None;
        for tree in explanation {
            let mut parts = tree.child_proofs.iter().map(|part| self.path(part)).collect::<Option<Vec<Path>>>()?;
            let inside = match tree.node.operator {
                Operator::Leaf(leaf) => Path::empty(leaf),
                Operator::Sum => Path::beside(self.search, Joint::Sum, &parts),
                Operator::Star => Path::beside(self.search, Joint::Star, &parts),
                Operator::Product(weight) => {
                    parts.push(Path::empty(self.search.weighted(weight, &[])));
                    Path::beside(self.search, Joint::Product, &parts)
                }
            };
            so_far = Some(match so_far {
                Some(before) => before.clone().then(&self.union(before.to, inside.from)?).then(&inside),
                None => inside,
            });
        }
        so_far
    }

    fn union(&mut self, from: Expr, to: Expr) -> Option<Path> {
        match self.edges.get(&(from, to)) {
            _ if from == to => Some(Path::empty(from)),
            Some(Edge::Step(step)) => Some(step.clone()),
            Some(Edge::Rewrite(rewrite)) => self.search.step(rewrite).and_then(|step| self.search.within(from, &step)),
            None if self.edges.contains_key(&(to, from)) => self.union(to, from).map(|step| step.reversed()),
            None => None,
        }
    }
}
