//! What a certificate is about: hypotheses and a claim.

use serde::{Deserialize, Serialize};

use super::{Node, Rejection, Sort, Term, Terms};

/// The only kind of fact that the rules know.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Equation {
    pub left: Term,
    pub right: Term,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum RelationKind {
    Equal,
    /// `left <= right`.
    Below,
    /// `left >= right`.
    Above,
    /// An equation that was written as a Hoare triple: `left` is `(b e) !c` and `right` is `0`.
    Triple,
}

/// A relation with its sides as they were written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Relation {
    pub kind: RelationKind,
    pub left: Term,
    pub right: Term,
}

impl Relation {
    /// What the relation abbreviates: `x <= y` is `x + y = y`.
    pub fn equation(self, terms: &mut Terms) -> Result<Equation, Rejection> {
        let Relation { kind, left, right } = self;
        terms.expect(left, Sort::Term)?;
        terms.expect(right, Sort::Term)?;
        Ok(match kind {
            RelationKind::Equal | RelationKind::Triple => Equation { left, right },
            RelationKind::Below => Equation { left: terms.make(Node::Plus(left, right))?, right },
            RelationKind::Above => Equation { left: terms.make(Node::Plus(right, left))?, right: left },
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Statement {
    pub hypotheses: Vec<Relation>,
    pub claim: Relation,
}

impl Statement {
    /// The sides of each hypothesis, then those of the claim.
    pub fn sides(&self) -> impl Iterator<Item = Term> {
        self.hypotheses.iter().chain([&self.claim]).flat_map(|relation| [relation.left, relation.right])
    }
}
