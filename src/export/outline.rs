//! The complete construction for `e <= f`, shown as the invariant argument that it is.
//!
//! `f` is read as an automaton whose state `q` has the runs `Pq` that lead to it and the rest `Fq` that `f` allows.
//! Each row of the outline stands for one theorem of the certificate about these terms.

use super::account::is_theorem;
use super::document::{Backing, Flow, Out, Row, Span, counted, spans};
use crate::trusted::certificate::{Fact, Order, Outline};
use crate::trusted::kernel::{Kernel, Node, Term, Terms};

pub struct Argument<'a> {
    pub terms: &'a Terms,
    pub outline: &'a Outline,
    pub depth: usize,
}

/// The `x` and `y` of a fact `x y <= z`.
fn factors(terms: &Terms, fact: Fact) -> Option<(Term, Term)> {
    match terms.node(fact.left) {
        Node::Seq(first, second) if fact.order == Order::Below => Some((first, second)),
        _ => None,
    }
}

impl Argument<'_> {
    /// Whether the outline's facts are theorems that fit each other and `claim`.
    pub fn is_sound(kernel: &Kernel, claim: Fact, outline: &Outline) -> bool {
        let terms = kernel.terms();
        let split = |fact: Fact| factors(terms, fact).filter(|_| is_theorem(kernel, fact));
        let leading = |fact: Fact| split(fact).filter(|_| fact.right == claim.right).map(|(runs, _)| runs);
        let Some(runs) = outline.states.iter().map(|state| leading(state.bound)).collect::<Option<Vec<Term>>>() else {
            return false;
        };
        let leads_to = |state: usize, term| state < outline.state_count && runs.get(state).is_none_or(|&it| it == term);
        let is_assertion = |sum: Term, holds: &[(usize, Term)]| {
            summands(terms, sum, holds.len()).is_some_and(|found| {
                let is_case = |(&summand, &(state, guard)): (&Term, &(usize, Term))| {
                    matches!(terms.node(summand), Node::Seq(first, second) if leads_to(state, first) && second == guard)
                };
                found.iter().zip(holds).all(is_case)
            })
        };
        let edges_fit = outline.states.iter().zip(&runs).all(|(state, &from)| {
            state.edges.iter().all(|&(edge, to)| split(edge).is_some_and(|it| it.0 == from) && leads_to(to, edge.right))
        });
        let loops_fit = outline.loops.iter().all(|it| {
            split(it.invariant)
                .is_some_and(|(before, _)| before == it.invariant.right && is_assertion(before, &it.holds))
        });
        let end_fits = outline.end.iter().all(|(end, holds)| {
            split(*end).is_some_and(|(start, run)| leads_to(0, start) && run == claim.left)
                && is_assertion(end.right, holds)
        });
        claim.order == Order::Below && runs.len() <= outline.state_count && edges_fit && loops_fit && end_fits
    }

    /// The number of blocks that [`Argument::write`] gives.
    pub fn line_count(outline: &Outline) -> usize {
        let listed: usize = outline.states.iter().map(|state| 1 + state.edges.len()).sum();
        let left_out = usize::from(outline.states.len() < outline.state_count);
        2 + listed + left_out + 2 * outline.loops.len() + outline.end.iter().len()
    }

    pub fn write(&self, out: &mut Out) -> Flow {
        let Outline { state_count, states, loops, end } = self.outline;
        let automaton = format!("Read the right side as an automaton with {}.", counted(*state_count, "state"));
        out.paragraph(self.depth, spans![automaton])?;
        for (number, state) in states.iter().enumerate() {
            let allows = spans![format!("state {number} allows "), Span::Tidied(self.second_factor(state.bound))];
            self.row(1, allows, "", state.bound, out)?;
            for &(edge, to) in &state.edges {
                self.row(
                    2,
                    spans![Span::Tidied(self.second_factor(edge)), format!(" leads to state {to}")],
                    "",
                    edge,
                    out,
                )?;
            }
        }
        if states.len() < *state_count {
            out.paragraph(self.depth + 1, spans![format!("and {} more", state_count - states.len())])?;
        }
        out.paragraph(self.depth, spans!["Follow the left side through it, from state 0."])?;
        for it in loops {
            out.formula(self.depth + 1, spans!["the loop over ", self.second_factor(it.invariant)], "")?;
            let keeps =
                if it.holds.is_empty() { spans!["is never reached"] } else { self.assertion("stays in ", &it.holds) };
            self.row(2, keeps, "right induction", it.invariant, out)?;
        }
        match end {
            Some((fact, holds)) if holds.is_empty() => self.row(1, spans!["no run reaches the end"], "", *fact, out),
            Some((fact, holds)) => {
                self.row(1, self.assertion("it ends in ", holds), "where the right side may end too", *fact, out)
            }
            None => Flow::Continue(()),
        }
    }

    fn second_factor(&self, fact: Fact) -> Term {
        factors(self.terms, fact).expect("the outline has been checked").1
    }

    fn row(&self, indent: usize, body: Vec<Span>, reason: &str, fact: Fact, out: &mut Out) -> Flow {
        let backing = Some(Backing::Theorem(fact.theorem));
        out.row(Row { depth: self.depth + indent, body, reason: reason.to_owned(), backing, ..Row::default() })
    }

    /// `state 0, 1 or 3`, or else `state 0, or state 2 with p at weight 3`.
    fn assertion(&self, opening: &str, holds: &[(usize, Term)]) -> Vec<Span> {
        let conditions: Vec<Vec<Span>> = holds.iter().map(|&(_, guard)| self.condition(guard)).collect();
        let is_bare = conditions.iter().all(Vec::is_empty);
        let mut spans = Vec::new();
        for (position, (&(state, _), condition)) in holds.iter().zip(conditions).enumerate() {
            spans.push(Span::Words(match position {
                0 => format!("{opening}state {state}"),
                _ if !is_bare => format!(", or state {state}"),
                _ if position + 1 == holds.len() => format!(" or {state}"),
                _ => format!(", {state}"),
            }));
            spans.extend(condition);
        }
        spans
    }

    /// A guard in words, less its units.
    fn condition(&self, guard: Term) -> Vec<Span> {
        let (test, weight) = match self.terms.node(guard) {
            Node::Scale(test, weight) => (test, self.terms.value(weight)),
            _ => (guard, None),
        };
        let mut spans = if test == Term::ONE { Vec::new() } else { spans![" with ", Span::Tidied(test)] };
        if let Some(weight) = weight.filter(|&it| it != self.terms.semiring().one()) {
            spans.extend(spans![" at weight ", weight]);
        }
        spans
    }
}

/// The summands of `sum` from left to right, if it has exactly `count`. `0` has none.
fn summands(terms: &Terms, sum: Term, count: usize) -> Option<Vec<Term>> {
    let (mut found, mut pending) = (Vec::new(), if sum == Term::ZERO { Vec::new() } else { vec![sum] });
    while let Some(term) = pending.pop().filter(|_| found.len() + pending.len() <= count) {
        match terms.node(term) {
            Node::Plus(first, second) => pending.extend([second, first]),
            _ => found.push(term),
        }
    }
    (found.len() == count && pending.is_empty()).then_some(found)
}

/// Why the rows of an outline amount to a proof. It is said once, at the end of the document.
pub fn explain_method(out: &mut Out) -> Flow {
    let at = |letter, state: &str| Span::Indexed(letter, state.to_owned());
    out.heading("Why an invariant argument is a proof")?;
    out.paragraph(
        0,
        spans![
            "Let ",
            at('P', "q"),
            " be the runs that lead to state q, and ",
            at('F', "q"),
            " what the state allows. Left induction shows that ",
            at('P', "q"),
            " followed by ",
            at('F', "q"),
            " is below the right side. Now read the left side piece by piece, keeping track of the states that its \
             runs can be in, with the tests that then hold and the weight that has built up. One round of a loop \
             leads from its invariant back into it, so by right induction any number of rounds does. In the end \
             every run lies in some ",
            at('P', "q"),
            ", with tests and a weight with which ",
            at('F', "q"),
            " may stop at once. So the left side is below the right side.",
        ],
    )
}
