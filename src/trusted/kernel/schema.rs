//! Instances of an axiom or a lemma.
//!
//! A schema lists the rule's subterms as slots, parts before wholes. An instance gives each slot one term. Going down
//! the list takes the proved premises apart, and going up builds the rest, so a step costs the size of its rule and
//! never that of the terms put in.

use foldhash::HashMap;

use super::{Equation, Node, Rejection, Sort, Term, Terms};

#[derive(Clone, Copy, Debug)]
struct Slot {
    pattern: Term,
    node: Node,
    /// The slots of the node's parts.
    parts: [usize; 2],
}

#[derive(Clone, Debug)]
pub struct Schema {
    slots: Vec<Slot>,
    premises: Vec<[usize; 2]>,
    conclusion: [usize; 2],
    /// The slots that the premises determine, wholes before parts.
    matched: Vec<usize>,
    /// The variables that the premises leave open, by first occurrence.
    open: Vec<usize>,
    /// The slots to compute from their parts, parts before wholes.
    built: Vec<usize>,
}

impl Schema {
    pub fn new(terms: &Terms, premises: &[Equation], conclusion: Equation) -> Self {
        let patterns = terms.subterms(premises.iter().chain([&conclusion]).flat_map(|it| [it.left, it.right]));
        let slot_of: HashMap<Term, usize> = patterns.iter().copied().zip(0..).collect();
        let slot = |pattern: Term| {
            let node = terms.node(pattern);
            let mut parts = node.parts().map(|part| slot_of[&part]);
            Slot { pattern, node, parts: [parts.next().unwrap_or(0), parts.next().unwrap_or(0)] }
        };
        let slots: Vec<Slot> = patterns.into_iter().map(slot).collect();
        let sides = |equation: &Equation| [slot_of[&equation.left], slot_of[&equation.right]];
        let premises: Vec<[usize; 2]> = premises.iter().map(sides).collect();

        let mut reached = vec![false; slots.len()];
        premises.iter().flatten().for_each(|&side| reached[side] = true);
        let (mut matched, mut open, mut built) = (Vec::new(), Vec::new(), Vec::new());
        for (index, slot) in slots.iter().enumerate().rev() {
            // A weight cannot be taken apart, as its arithmetic is already done: it is computed, then compared.
            let is_arithmetic =
                matches!(slot.node, Node::WeightSum(..) | Node::WeightProduct(..) | Node::WeightStar(_));
            if reached[index] && !is_arithmetic {
                slot.node.parts().for_each(|part| reached[slot_of[&part]] = true);
                matched.push(index);
            } else if matches!(slot.node, Node::Metavariable(..)) {
                open.push(index);
            } else {
                built.push(index);
            }
        }
        open.reverse();
        built.reverse();
        Self { premises, conclusion: sides(&conclusion), slots, matched, open, built }
    }

    /// The variables for which an instance must give terms, in order.
    pub fn open_variables(&self) -> impl ExactSizeIterator<Item = Term> {
        self.open.iter().map(|&index| self.slots[index].pattern)
    }

    pub fn size(&self) -> usize {
        self.slots.len()
    }

    /// The conclusion of the instance that has these premises, and `given` for the open variables.
    /// `values` is scratch space, and ends with the term of each slot.
    pub fn instantiate(
        &self,
        terms: &mut Terms,
        given: &[Term],
        premises: impl ExactSizeIterator<Item = Equation>,
        values: &mut Vec<Option<Term>>,
    ) -> Result<Equation, Rejection> {
        if premises.len() != self.premises.len() {
            return Err(Rejection::PremiseCount { expected: self.premises.len(), found: premises.len() });
        }
        if given.len() != self.open.len() {
            return Err(Rejection::TermCount { expected: self.open.len(), found: given.len() });
        }
        values.clear();
        values.resize(self.slots.len(), None);
        for (&[left, right], premise) in self.premises.iter().zip(premises) {
            assign(values, left, premise.left)?;
            assign(values, right, premise.right)?;
        }
        for &index in &self.matched {
            self.slots[index].take_apart(terms, value(values, index), values)?;
        }
        for (&index, &term) in self.open.iter().zip(given) {
            terms.expect(term, terms.sort(self.slots[index].pattern))?;
            values[index] = Some(term);
        }
        for &index in &self.built {
            let (Slot { pattern, node, parts }, mut next) = (self.slots[index], 0);
            let node = node.map(|_| {
                next += 1;
                value(values, parts[next - 1])
            });
            let term = if next == 0 { pattern } else { terms.make(node)? };
            assign(values, index, term)?;
        }
        Ok(Equation { left: value(values, self.conclusion[0]), right: value(values, self.conclusion[1]) })
    }
}

impl Slot {
    #[inline]
    fn take_apart(&self, terms: &Terms, term: Term, values: &mut [Option<Term>]) -> Result<(), Rejection> {
        let [first, second] = self.parts;
        if let Node::Metavariable(sort, _) = self.node {
            return terms.expect(term, sort).map(|_: Sort| ());
        }
        match (self.node, terms.node(term)) {
            (Node::Not(_), Node::Not(x)) | (Node::Star(_), Node::Star(x)) => assign(values, first, x),
            (Node::Plus(..), Node::Plus(x, y))
            | (Node::Seq(..), Node::Seq(x, y))
            | (Node::Scale(..), Node::Scale(x, y)) => assign(values, first, x).and_then(|()| assign(values, second, y)),
            // An expression holds no metavariable, so its parts are the pattern's own.
            (node, _) if term == self.pattern => {
                node.parts().zip(self.parts).try_for_each(|(x, at)| assign(values, at, x))
            }
            _ => Err(Rejection::NotAnInstance { expected: self.pattern, found: term }),
        }
    }
}

/// A slot that is reached twice must get the same term twice.
#[inline]
fn assign(values: &mut [Option<Term>], slot: usize, found: Term) -> Result<(), Rejection> {
    match *values[slot].get_or_insert(found) {
        expected if expected == found => Ok(()),
        expected => Err(Rejection::NotAnInstance { expected, found }),
    }
}

#[inline]
fn value(values: &[Option<Term>], slot: usize) -> Term {
    values[slot].expect("the order of the slots fills each before it is read")
}
