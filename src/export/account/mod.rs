//! The account that a certificate's notes give of its proof, as far as it is true to the kernel's steps.
//!
//! Every relation that an account shows is a theorem with exactly those sides, and its chains connect and end in the
//! claim. A line keeps its reason only if the steps behind it apply that and nothing else that needs a citation. Any
//! other line is shown by its steps. Checking is linear in the size of the certificate.

mod argument;
mod grounds;
mod statements;
mod titles;
mod walk;

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

pub use self::argument::{Argument, Conditions, Extent};
pub use self::grounds::Grounds;
pub use self::titles::Titles;
use self::walk::{NotBorneOut, Walker, is_theorem};
use super::steps::Steps;
use super::{Method, Summary};
use crate::proof::Fact;
use crate::proof::certificate::{Certificate, Chain, ChainId, Line, Reason};
use crate::trusted::kernel::{AssignmentLaw, Equation, Inference, Kernel, Name, Node, Rule, Theorem};

pub struct Account<'a> {
    pub kernel: &'a Kernel,
    /// By chain. One that the claim does not rest on has no lines.
    pub chains: Vec<ShownChain<'a>>,
    /// The steps behind the lines that have lost their reasons, if any have.
    pub unexplained: Option<Steps>,
}

pub struct ShownChain<'a> {
    pub fact: Fact,
    pub lines: Vec<CheckedLine<'a>>,
    /// How often the lines that the claim rests on cite it. The last chain counts as cited once.
    pub citations: usize,
}

impl ShownChain<'_> {
    /// Such a chain is repeated wherever it is needed, as a lemma would be no shorter to cite.
    pub fn is_a_hypothesis(&self) -> bool {
        matches!(self.lines[..], [CheckedLine { why: Why::Hypothesis(_), .. }])
    }
}

pub struct CheckedLine<'a> {
    pub fact: Fact,
    pub why: Why<'a>,
    pub premises: &'a [ChainId],
    /// Of the steps that the line takes beside those that it cites.
    pub grounds: Grounds,
}

/// A reason that the steps bear out.
pub enum Why<'a> {
    /// With the title that the notes give it.
    Rule(Rule, &'a str),
    Hypothesis(usize),
    Lemma(ChainId),
    /// The grounds are all there is.
    Grounds,
    /// Both sides are multiplied out and run, in each case of these variables.
    Running(BTreeSet<Name>),
    Parts,
    Invariant(Box<Argument>),
    /// The noted reason is not borne out.
    Steps(#[cfg_attr(not(test), expect(dead_code))] NotBorneOut),
}

impl<'a> Account<'a> {
    /// `None` if there are no notes, or if the chains that would be shown are not chains of theorems.
    pub fn of(certificate: &'a Certificate, proof: Theorem) -> Option<Self> {
        let (kernel, noted) = (certificate.kernel(), certificate.notes.derivation.chains.as_slice());
        let last = noted.last()?.fact;
        if !is_theorem(kernel, last) || kernel.equation(last.theorem) != kernel.equation(proof) {
            return None;
        }
        let mut walker = Walker::new(kernel, noted.iter().map(|chain| chain.lines.len()).sum());
        let unread = |chain: &Chain| ShownChain { fact: chain.fact, lines: Vec::new(), citations: 0 };
        let mut chains: Vec<ShownChain> = noted.iter().map(unread).collect();
        chains[noted.len() - 1].citations = 1;
        for (id, chain) in noted.iter().enumerate().rev() {
            if chains[id].citations == 0 {
                continue;
            }
            if !is_connected(kernel, chain) {
                return None;
            }
            for line in &chain.lines {
                let checked = check(&mut walker, line, &noted[..id]).unwrap_or_else(|fault| CheckedLine {
                    fact: line.fact,
                    why: Why::Steps(fault),
                    premises: &[],
                    grounds: Grounds::NONE,
                });
                let lemma = if let Why::Lemma(lemma) = checked.why { Some(lemma) } else { None };
                checked.premises.iter().chain(&lemma).for_each(|&earlier| chains[earlier].citations += 1);
                chains[id].lines.push(checked);
            }
        }
        let lines = chains.iter().flat_map(|chain| &chain.lines);
        let faulty: Vec<Theorem> =
            lines.filter(|line| matches!(line.why, Why::Steps(_))).map(|line| line.fact.theorem).collect();
        Some(Self { kernel, chains, unexplained: (!faulty.is_empty()).then(|| Steps::of(kernel, faulty)) })
    }

    pub fn claim(&self) -> ChainId {
        self.chains.len() - 1
    }

    pub fn summary(&self) -> Summary {
        let mut lines = self.chains.iter().filter(|chain| chain.lines.len() > 1).count();
        lines += self.chains.iter().filter(|it| it.is_a_hypothesis()).map(|it| it.citations - 1).sum::<usize>();
        let (mut constructs, mut rewrites) = (false, false);
        for line in self.chains.iter().flat_map(|chain| &chain.lines) {
            lines += 1;
            match &line.why {
                Why::Invariant(argument) => {
                    lines += argument.line_count();
                    constructs = true;
                }
                Why::Rule(rule, _) => rewrites |= !is_antisymmetry(self.kernel, *rule),
                Why::Hypothesis(_) | Why::Running(_) => rewrites = true,
                Why::Grounds => rewrites |= line.grounds != Grounds::NONE,
                Why::Lemma(_) | Why::Parts => {}
                Why::Steps(_) => (constructs, rewrites) = (true, true),
            }
        }
        let method = match (constructs, rewrites) {
            (false, _) => Method::Rewriting,
            (true, false) => Method::Construction,
            (true, true) => Method::Mixed,
        };
        Summary { lines: lines + self.unexplained.as_ref().map_or(0, Steps::count), method }
    }
}

/// `earlier` holds the chains that the line may cite.
fn check<'a>(walker: &mut Walker, line: &'a Line, earlier: &[Chain]) -> Result<CheckedLine<'a>, NotBorneOut> {
    let (kernel, fact) = (walker.kernel, line.fact);
    let proved_by =
        |chain: ChainId| earlier.get(chain).map(|it| kernel.equation(it.fact.theorem)).ok_or(NotBorneOut::NotUsed);
    let premises = match line.reason {
        Reason::Rule { .. } | Reason::Parts => &line.premises[..],
        _ => &[],
    };
    let shown: FxHashSet<Equation> = premises.iter().map(|&it| proved_by(it)).collect::<Result<_, _>>()?;
    let from_equations = |walker: &mut Walker, equations: &FxHashSet<Equation>| {
        walker.explain(fact, equations, |step| equations.contains(&kernel.equation(step)))
    };
    let (why, grounds) = match &line.reason {
        Reason::Rule { rule, title } => {
            let is_instance = |step| matches!(kernel.inference(step), Inference::Instance(it, _) if it == *rule);
            (Why::Rule(*rule, title), walker.explain(fact, &shown, is_instance)?)
        }
        &Reason::Hypothesis(index) => {
            let is_assumed = |step| matches!(kernel.inference(step), Inference::Assumption(it) if it as usize == index);
            (Why::Hypothesis(index), walker.explain(fact, &shown, is_assumed)?)
        }
        &Reason::Chain(lemma) => {
            (Why::Lemma(lemma), from_equations(walker, &FxHashSet::from_iter([proved_by(lemma)?]))?)
        }
        Reason::Parts if !premises.is_empty() => (Why::Parts, from_equations(walker, &shown)?),
        Reason::Invariant(outline) => {
            let argument = Argument::of(walker, line.core, outline)?;
            let core = FxHashSet::from_iter([kernel.equation(line.core.theorem)]);
            (Why::Invariant(argument.into()), from_equations(walker, &core)?)
        }
        Reason::Regrouping | Reason::Arithmetic | Reason::Boolean | Reason::Parts => {
            let grounds = walker.ledger.of(fact.theorem, fact.order);
            match grounds {
                _ if grounds.need_no_citation() => (Why::Grounds, grounds),
                _ if grounds.only_run_programs() => (Why::Running(split_variables(walker, fact.theorem)?), grounds),
                _ => return Err(NotBorneOut::Step(fact.theorem)),
            }
        }
    };
    Ok(CheckedLine { fact, why, premises, grounds })
}

/// The variables on whose values the steps behind `theorem` split.
fn split_variables(walker: &mut Walker, theorem: Theorem) -> Result<BTreeSet<Name>, NotBorneOut> {
    let (kernel, mut variables) = (walker.kernel, BTreeSet::new());
    walker.finds(vec![theorem], |step| {
        if let Inference::Assignment(AssignmentLaw::Values, subject) = kernel.inference(step) {
            variables.extend(kernel.terms().variable(subject));
        }
        false
    })?;
    Ok(variables)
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

/// Whether the rule says `x <= y, y <= x => x = y`.
fn is_antisymmetry(kernel: &Kernel, rule: Rule) -> bool {
    let entry = kernel.rule(rule);
    let says_below =
        |x, y| entry.premises.iter().any(|it| it.right == y && kernel.terms().node(it.left) == Node::Plus(x, y));
    let (x, y) = (entry.conclusion.left, entry.conclusion.right);
    entry.premises.len() == 2 && says_below(x, y) && says_below(y, x)
}

/// Each line of a proof that would lose its reason, and why.
#[cfg(test)]
pub fn unexplained(certificate: &Certificate) -> Vec<String> {
    use crate::syntax::term_text;
    use crate::trusted::certificate::Evidence;

    let &Evidence::Proof(proof) = certificate.evidence() else { return Vec::new() };
    let Some(account) = Account::of(certificate, proof) else { return vec!["the chains do not connect".to_owned()] };
    let (kernel, titles) = (account.kernel, Titles::new(account.kernel));
    let sides = |left, right| format!("{} ~ {}", term_text(kernel.terms(), left), term_text(kernel.terms(), right));
    let describe = |(line, noted): (&CheckedLine, &Line)| {
        let why = match line.why {
            Why::Steps(NotBorneOut::Step(step)) => {
                let rule = if let Inference::Instance(rule, _) = kernel.inference(step) { Some(rule) } else { None };
                let name = rule.and_then(|it| titles.noted_name(it).map(str::to_owned).or(titles.title(it)));
                let Equation { left, right } = kernel.equation(step);
                format!(
                    "it hides {}, by {}",
                    sides(left, right),
                    name.unwrap_or(format!("{:?}", kernel.inference(step)))
                )
            }
            Why::Steps(fault) => format!("{fault:?}"),
            _ => return None,
        };
        Some(format!(
            "{}, noted as {:.60}: {why}",
            sides(line.fact.left, line.fact.right),
            format!("{:?}", noted.reason)
        ))
    };
    let chains = account.chains.iter().zip(&certificate.notes.derivation.chains);
    chains.flat_map(|(chain, noted)| chain.lines.iter().zip(&noted.lines)).filter_map(describe).collect()
}
