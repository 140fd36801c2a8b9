//! The e-graph of one goal: all that has been found about its terms, whichever subgoal found it.
//!
//! It holds tidy terms, with sums and products as nodes of any arity, so associativity and commutativity cost no nodes.
//! An equation is a union, and `egg` closes the classes under congruence. An inequality is an edge from one class up to
//! another. Each union and edge keeps its label and what it costs to read, and an explanation is a cheapest route along
//! them. `egg`'s own explanations know neither order nor costs: to them an induction is as short as a unit law.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use egg::{Analysis, DidMerge, EGraph, Id, Language, merge_min};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::path::COST_OF_A_LINE;
use super::tidy::{Expr, Exprs, Scalar, TidyShape};
use crate::proof::Order;
use crate::trusted::stack::deep;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum NodeKind {
    Leaf(Expr),
    Sum,
    Product(Scalar),
    Star,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct ENode {
    operator: NodeKind,
    children: SmallVec<[Id; 4]>,
}

impl Language for ENode {
    type Discriminant = NodeKind;

    fn discriminant(&self) -> NodeKind {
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

/// Keeps the smallest tidy term of each class, with its size. A node alone has none: [`GoalGraph::add`] supplies it.
struct Smallest;

impl Analysis<ENode> for Smallest {
    type Data = (u32, Expr);

    fn make(_: &mut EGraph<ENode, Self>, _: &ENode, _: Id) -> Self::Data {
        (u32::MAX, Expr::ZERO)
    }

    fn merge(&mut self, ours: &mut Self::Data, theirs: Self::Data) -> DidMerge {
        merge_min(ours, theirs)
    }
}

#[derive(Clone)]
pub struct ClassEdge<Label> {
    pub to: Expr,
    pub order: Order,
    pub cost: u32,
    pub is_on_credit: bool,
    /// The label is for the way back.
    pub is_reversed: bool,
    pub label: Label,
}

pub enum RouteStep<Label> {
    Along(ClassEdge<Label>),
    /// To a term with the same operator, whose parts are in the same classes.
    Congruence(Expr),
}

/// What an explanation may use.
#[derive(Clone, Copy)]
pub struct Allowed {
    pub order: Order,
    pub credit: bool,
    pub congruence: bool,
}

pub struct GoalGraph<Label> {
    classes: EGraph<ENode, Smallest>,
    ids: FxHashMap<Expr, Id>,
    edges: FxHashMap<Expr, Vec<ClassEdge<Label>>>,
    /// The edges and nodes that have been looked at.
    pub work: u64,
}

impl<Label> Default for GoalGraph<Label> {
    fn default() -> Self {
        Self { classes: EGraph::new(Smallest), ids: FxHashMap::default(), edges: FxHashMap::default(), work: 0 }
    }
}

impl<Label: Clone> GoalGraph<Label> {
    /// Adds the edge, unless one as good is there, and says whether it did.
    pub fn connect(&mut self, exprs: &Exprs, from: Expr, edge: ClassEdge<Label>) -> bool {
        let is_as_good = |known: &ClassEdge<Label>| {
            known.to == edge.to
                && known.order <= edge.order
                && known.is_on_credit <= edge.is_on_credit
                && known.cost <= edge.cost
        };
        if from == edge.to || self.edges.get(&from).is_some_and(|known| known.iter().any(is_as_good)) {
            return false;
        }
        if edge.order == Order::Equal {
            let [ours, theirs] = [from, edge.to].map(|end| self.add(exprs, end));
            self.classes.union(ours, theirs);
            self.edges.entry(edge.to).or_default().push(ClassEdge {
                to: from,
                is_reversed: !edge.is_reversed,
                ..edge.clone()
            });
        }
        self.edges.entry(from).or_default().push(edge);
        true
    }

    /// The smallest term that is known to equal `expr`.
    pub fn smallest(&self, expr: Expr) -> Expr {
        self.ids.get(&expr).map_or(expr, |&id| self.classes[id].data.1)
    }

    /// Closes the classes under congruence, which takes a pass over the graph, and says whether the two share one.
    pub fn are_equal(&mut self, exprs: &Exprs, left: Expr, right: Expr) -> bool {
        let [ours, theirs] = [left, right].map(|side| self.add(exprs, side));
        if !self.classes.clean {
            self.work += self.ids.len() as u64;
            self.classes.rebuild();
        }
        self.classes.find(ours) == self.classes.find(theirs)
    }

    /// The cheapest route from `from` to `to` that costs less than `limit`.
    pub fn route(
        &mut self,
        exprs: &Exprs,
        [from, to]: [Expr; 2],
        allowed: Allowed,
        limit: u32,
    ) -> Option<Vec<RouteStep<Label>>> {
        let congruent = if allowed.congruence { self.congruent_terms(exprs, from) } else { FxHashMap::default() };
        // For each term that is reached: the term before it, and the edge between them unless it is a congruence.
        let mut reached: FxHashMap<Expr, (Expr, Option<usize>)> = FxHashMap::default();
        let mut pending = BinaryHeap::from([Reverse((0, from, from, None))]);
        while !reached.contains_key(&to) {
            let Reverse((cost, expr, before, edge)) = pending.pop().filter(|Reverse(next)| next.0 < limit)?;
            if reached.contains_key(&expr) {
                continue;
            }
            reached.insert(expr, (before, edge));
            for (position, edge) in self.edges.get(&expr).into_iter().flatten().enumerate() {
                self.work += 1;
                if edge.order <= allowed.order && edge.is_on_credit <= allowed.credit && !reached.contains_key(&edge.to)
                {
                    pending.push(Reverse((cost + edge.cost, edge.to, expr, Some(position))));
                }
            }
            for &peer in
                allowed.congruence.then(|| congruent.get(&self.node(exprs, expr)?)).flatten().into_iter().flatten()
            {
                self.work += 1;
                let changed = exprs.parts(expr).into_iter().zip(exprs.parts(peer)).filter(|(x, y)| x != y).count();
                pending.push(Reverse((cost + 3 * COST_OF_A_LINE * changed as u32, peer, expr, None)));
            }
        }
        let (mut hops, mut end) = (Vec::new(), to);
        while end != from {
            let (before, edge) = reached[&end];
            hops.push(edge.map_or(RouteStep::Congruence(end), |position| {
                RouteStep::Along(self.edges[&before][position].clone())
            }));
            end = before;
        }
        hops.reverse();
        Some(hops)
    }

    /// The terms of the class of `expr`, by their nodes.
    fn congruent_terms(&mut self, exprs: &Exprs, expr: Expr) -> FxHashMap<ENode, Vec<Expr>> {
        let (class, mut groups) = (self.add(exprs, expr), FxHashMap::<ENode, Vec<Expr>>::default());
        self.work += self.ids.len() as u64;
        for (&member, _) in self.ids.iter().filter(|&(_, &id)| self.classes.find(id) == self.classes.find(class)) {
            groups.entry(self.node(exprs, member).expect("its parts were added with it")).or_default().push(member);
        }
        groups
    }

    fn add(&mut self, exprs: &Exprs, expr: Expr) -> Id {
        if let Some(&id) = self.ids.get(&expr) {
            return id;
        }
        for part in exprs.parts(expr) {
            deep(|| self.add(exprs, part));
        }
        let id = self.classes.add(self.node(exprs, expr).expect("its parts were just added"));
        let smallest = self.classes[id].data.min((exprs.size(expr), expr));
        self.classes[id].data = smallest;
        self.ids.insert(expr, id);
        id
    }

    fn node(&self, exprs: &Exprs, expr: Expr) -> Option<ENode> {
        let operator = match *exprs.shape(expr) {
            TidyShape::Test(_) | TidyShape::Action(_) => NodeKind::Leaf(expr),
            TidyShape::Sum(_) => NodeKind::Sum,
            TidyShape::Product(weight, _) => NodeKind::Product(weight),
            TidyShape::Star(_) => NodeKind::Star,
        };
        let class = |part: &Expr| Some(self.classes.find(*self.ids.get(part)?));
        Some(ENode { operator, children: exprs.parts(expr).iter().map(class).collect::<Option<_>>()? })
    }
}
