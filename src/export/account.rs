//! The account that a certificate's notes give of its proof, used only if it is true to the kernel's steps.
//!
//! Every relation that an account shows is a theorem with exactly those sides, and every law, hypothesis or lemma that
//! it cites is applied in the steps behind that line. Checking costs about the number of lines, not of steps.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::outline::Argument;
use super::steps::cited;
use super::{Method, Summary};
use crate::trusted::certificate::{Certificate, Chain, ChainId, Fact, Line, Order, Reason};
use crate::trusted::kernel::{Inference, Kernel, Node, Rule, Scope, Theorem};

/// How many steps the searches for cited laws may visit in all, for each step and line. True notes need far fewer.
const VISITS_PER_STEP: usize = 64;

pub struct Account<'a> {
    kernel: &'a Kernel,
    pub chains: &'a [Chain],
    /// By chain: how often the lines that the claim rests on cite it. The last chain counts as cited once.
    citations: Vec<usize>,
}

impl<'a> Account<'a> {
    /// `None` if there are no notes, or if any that would be shown is wrong.
    pub fn of(certificate: &'a Certificate, proof: Theorem) -> Option<Self> {
        let (kernel, chains) = (certificate.kernel(), certificate.notes.derivation.chains.as_slice());
        let last = chains.last()?.fact;
        if !is_theorem(kernel, last) || kernel.equation(last.theorem) != kernel.equation(proof) {
            return None;
        }
        let lines: usize = chains.iter().map(|chain| chain.lines.len()).sum();
        let mut search = Search::new(kernel, VISITS_PER_STEP * (kernel.theorems().len() + lines));
        let mut citations = vec![0; chains.len()];
        citations[chains.len() - 1] = 1;
        for (id, chain) in chains.iter().enumerate().rev() {
            if citations[id] == 0 {
                continue;
            }
            if !is_connected(kernel, chain) {
                return None;
            }
            for line in &chain.lines {
                for earlier in chains_cited(line) {
                    *citations[..id].get_mut(earlier)? += 1;
                }
                if !search.bears_out(line, chains) {
                    return None;
                }
            }
        }
        Some(Self { kernel, chains, citations })
    }

    pub fn claim(&self) -> ChainId {
        self.chains.len() - 1
    }

    pub fn citations(&self, chain: ChainId) -> usize {
        self.citations[chain]
    }

    fn shown(&self) -> impl Iterator<Item = &'a Chain> {
        self.chains.iter().zip(&self.citations).filter(|&(_, &count)| count > 0).map(|(chain, _)| chain)
    }

    pub fn summary(&self) -> Summary {
        let mut lines = self.shown().filter(|chain| chain.lines.len() > 1).count();
        let (mut constructs, mut rewrites) = (false, false);
        for line in self.shown().flat_map(|chain| &chain.lines) {
            lines += 1;
            match &line.reason {
                Reason::Invariant(outline) => {
                    lines += Argument::line_count(outline);
                    constructs = true;
                }
                Reason::Rule { rule, .. } => rewrites |= !is_antisymmetry(self.kernel, *rule),
                Reason::Hypothesis(_) | Reason::Arithmetic | Reason::Boolean => rewrites = true,
                Reason::Chain(_) | Reason::Regrouping | Reason::Parts => {}
            }
        }
        let method = match (constructs, rewrites) {
            (false, _) => Method::Rewriting,
            (true, false) => Method::Construction,
            (true, true) => Method::Mixed,
        };
        Summary { lines, method }
    }
}

/// The chain that is the line's reason, if one is, then those that prove its premises.
pub fn chains_cited(line: &Line) -> impl Iterator<Item = ChainId> {
    let reason = if let Reason::Chain(chain) = line.reason { Some(chain) } else { None };
    reason.into_iter().chain(line.premises.iter().copied())
}

/// Whether the goal's scope has a theorem with these sides.
pub fn is_theorem(kernel: &Kernel, fact: Fact) -> bool {
    let proved = kernel.equation(fact.theorem);
    let left_matches = match fact.order {
        Order::Equal => proved.left == fact.left,
        Order::Below => kernel.terms().node(proved.left) == Node::Plus(fact.left, fact.right),
    };
    left_matches && proved.right == fact.right && kernel.scope(fact.theorem) == Scope::GOAL
}

fn is_connected(kernel: &Kernel, chain: &Chain) -> bool {
    let step = |reached, line: &Line| {
        let is_strong_enough = line.fact.order <= chain.fact.order;
        (line.fact.left == reached && is_strong_enough && is_theorem(kernel, line.fact)).then_some(line.fact.right)
    };
    !chain.lines.is_empty()
        && is_theorem(kernel, chain.fact)
        && chain.lines.iter().try_fold(chain.fact.left, step) == Some(chain.fact.right)
}

/// Judged by what the rule says, `x <= y, y <= x => x = y`, since its name is only a note.
fn is_antisymmetry(kernel: &Kernel, rule: Rule) -> bool {
    let entry = kernel.rule(rule);
    let says_below =
        |x, y| entry.premises.iter().any(|it| it.right == y && kernel.terms().node(it.left) == Node::Plus(x, y));
    let (x, y) = (entry.conclusion.left, entry.conclusion.right);
    entry.premises.len() == 2 && says_below(x, y) && says_below(y, x)
}

/// Looks among the steps behind a line, nearest first, for the one that the line cites.
struct Search<'a> {
    kernel: &'a Kernel,
    visits_left: usize,
    pending: VecDeque<Theorem>,
}

impl<'a> Search<'a> {
    fn new(kernel: &'a Kernel, visits_left: usize) -> Self {
        Self { kernel, visits_left, pending: VecDeque::new() }
    }

    fn bears_out(&mut self, line: &Line, chains: &[Chain]) -> bool {
        let (kernel, core) = (self.kernel, line.core.theorem);
        is_theorem(kernel, line.core)
            && match &line.reason {
                Reason::Rule { rule, .. } => {
                    self.finds(core, |step| matches!(kernel.inference(step), Inference::Instance(it, _) if it == *rule))
                }
                Reason::Hypothesis(index) => self.finds(
                    core,
                    |step| matches!(kernel.inference(step), Inference::Assumption(it) if it as usize == *index),
                ),
                Reason::Chain(chain) => {
                    let lemma = kernel.equation(chains[*chain].fact.theorem);
                    self.finds(core, |step| kernel.equation(step) == lemma)
                }
                Reason::Invariant(outline) => Argument::is_sound(kernel, line.core, outline),
                Reason::Regrouping | Reason::Arithmetic | Reason::Boolean | Reason::Parts => true,
            }
    }

    fn finds(&mut self, from: Theorem, is_sought: impl Fn(Theorem) -> bool) -> bool {
        let mut seen = FxHashSet::default();
        self.pending.clear();
        self.pending.push_back(from);
        while let Some(step) = self.pending.pop_front().filter(|_| self.visits_left > 0) {
            if is_sought(step) {
                return true;
            }
            self.visits_left -= 1;
            self.pending.extend(cited(self.kernel, step).into_iter().filter(|&it| seen.insert(it)));
        }
        false
    }
}
