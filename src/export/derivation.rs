//! A checked account as blocks: chains with a law beside each line, premises below the line that needs them, then the
//! laws that were cited.
//!
//! Each chain is shown once. One that is cited twice or nested too deep becomes a numbered lemma.

use rustc_hash::FxHashSet;

use super::account::Account;
use super::document::{
    Backing, Block, Flow, Lead, Out, Part, Row, Span, as_equality, conclusion_of, rule_spans, short, spans,
};
use super::heading::hypothesis_label;
use super::outline::{Argument, explain_method};
use crate::trusted::certificate::{ChainId, Line, Order, Reason};
use crate::trusted::kernel::{Kernel, Node, Origin, Relation, RelationKind, Rule, Sort};

/// How deep premises nest before one is set apart as a lemma.
const MAX_DEPTH: usize = 4;
/// A derivation up to this long has its lemmas first, as in a textbook. A longer one starts with the main argument,
/// which is then what remains when it is cut short.
const SHORT_DERIVATION: usize = 60;

pub struct Layout<'a> {
    kernel: &'a Kernel,
    account: Account<'a>,
    /// The lemmas and the claim's chain, as they are shown.
    sections: Vec<ChainId>,
    /// By chain: its number, if it is a lemma.
    lemma_numbers: Vec<Option<usize>>,
    has_triples: bool,
}

/// What the lines so far have cited.
#[derive(Default)]
struct Cited {
    /// With the title, and how the line read the conclusion.
    laws: Vec<(Rule, String, Order)>,
    known: FxHashSet<Rule>,
    has_invariant: bool,
}

impl<'a> Layout<'a> {
    pub fn new(kernel: &'a Kernel, account: Account<'a>) -> Self {
        let count = account.chains.len();
        let (mut depths, mut is_section) = (vec![0; count], vec![false; count]);
        is_section[account.claim()] = true;
        for id in (0..count).rev().filter(|&id| account.citations(id) > 0) {
            is_section[id] |= account.citations(id) > 1 || depths[id] > MAX_DEPTH;
            let depth = if is_section[id] { 0 } else { depths[id] };
            for line in &account.chains[id].lines {
                line.premises.iter().for_each(|&premise| depths[premise] = depth + 1);
                if let Reason::Chain(lemma) = line.reason {
                    is_section[lemma] = true;
                }
            }
        }
        let mut sections: Vec<ChainId> = (0..count).filter(|&id| is_section[id]).collect();
        if account.summary().lines > SHORT_DERIVATION {
            sections.reverse();
        }
        let mut lemma_numbers = vec![None; count];
        for (number, &lemma) in (1..).zip(sections.iter().filter(|&&id| id != account.claim())) {
            lemma_numbers[lemma] = Some(number);
        }
        let statement = kernel.statement();
        let has_triples =
            statement.hypotheses.iter().chain([&statement.claim]).any(|it| it.kind == RelationKind::Triple);
        Self { kernel, account, sections, lemma_numbers, has_triples }
    }

    pub fn write(&self, out: &mut Out<'a, '_>) -> Flow {
        let mut cited = Cited::default();
        for &id in &self.sections {
            let chain = &self.account.chains[id];
            match self.lemma_numbers[id] {
                None => out.heading("Proof")?,
                Some(number) => {
                    let statement =
                        if chain.lines.len() > 1 { self.as_written(spans![chain.fact]) } else { Vec::new() };
                    out.block(Block::Heading(format!("Lemma {number}"), statement))?;
                }
            }
            self.chain(id, 0, Lead::None, &mut cited, out)?;
        }
        out.part = Part::Laws;
        self.laws(&cited, out)?;
        if cited.has_invariant { explain_method(out) } else { Flow::Continue(()) }
    }

    fn chain(&self, id: ChainId, depth: usize, lead: Lead, cited: &mut Cited, out: &mut Out<'a, '_>) -> Flow {
        let chain = &self.account.chains[id];
        if let [line] = &chain.lines[..] {
            let goes_on = !line.premises.is_empty() || matches!(line.reason, Reason::Invariant(_));
            let reason = if goes_on { "by " } else { "" }.to_owned();
            let row = Row { depth, lead, body: self.as_written(spans![line.fact]), reason, backing: None };
            return self.line(line, row, cited, out);
        }
        out.row(Row { depth, lead, body: spans![chain.fact.left], ..Row::default() })?;
        for line in &chain.lines {
            let body = vec![Span::Successor { before: line.fact.left, after: line.fact.right }];
            self.line(line, Row { depth, lead: Lead::Sign(line.fact.order), body, ..Row::default() }, cited, out)?;
        }
        Flow::Continue(())
    }

    /// Completes `row` with the line's reason, and writes it with all that goes below it.
    fn line(&self, line: &'a Line, mut row: Row<'a>, cited: &mut Cited, out: &mut Out<'a, '_>) -> Flow {
        row.reason += &self.reason(line, cited);
        let mut lemmas: Vec<String> = Vec::new();
        for &premise in &line.premises {
            lemmas.extend(self.lemma_numbers[premise].map(|number| format!("Lemma {number}")));
        }
        if !line.premises.is_empty() {
            row.reason += ", from";
            if !lemmas.is_empty() {
                lemmas.dedup();
                row.reason += &format!(" {}", lemmas.join(", "));
            }
        }
        let below: Vec<ChainId> =
            line.premises.iter().copied().filter(|&it| self.lemma_numbers[it].is_none()).collect();
        if !lemmas.is_empty() && !below.is_empty() {
            row.reason += " and";
        }
        let depth = row.depth + 1;
        out.row(Row { backing: Some(Backing::Line(line)), ..row })?;
        for (position, &premise) in below.iter().enumerate() {
            let lead = if position == 0 { Lead::None } else { Lead::Label("and".to_owned()) };
            self.chain(premise, depth, lead, cited, out)?;
        }
        match &line.reason {
            Reason::Invariant(outline) => Argument { terms: self.kernel.terms(), outline, depth }.write(out),
            _ => Flow::Continue(()),
        }
    }

    /// Where the goal speaks in triples, so does its proof. The printer leaves alone what has not the shape of one.
    fn as_written(&self, mut spans: Vec<Span>) -> Vec<Span> {
        for span in spans.iter_mut().filter(|_| self.has_triples) {
            if let Span::Relation(relation @ Relation { kind: RelationKind::Equal, .. }) = span {
                relation.kind = RelationKind::Triple;
            }
        }
        spans
    }

    fn reason(&self, line: &Line, cited: &mut Cited) -> String {
        match &line.reason {
            Reason::Rule { rule, title } => {
                let title = title_of(self.kernel, *rule, title);
                if cited.known.insert(*rule) {
                    cited.laws.push((*rule, title.clone(), line.core.order));
                }
                title
            }
            Reason::Hypothesis(index) => format!("hypothesis {}", hypothesis_label(*index)),
            Reason::Chain(lemma) => format!("Lemma {}", self.lemma_numbers[*lemma].expect("a cited chain is a lemma")),
            Reason::Regrouping if line.fact.left == line.fact.right => "reflexivity".to_owned(),
            Reason::Regrouping => "regrouping".to_owned(),
            Reason::Arithmetic => "arithmetic on weights".to_owned(),
            Reason::Boolean => "Boolean algebra".to_owned(),
            Reason::Parts if line.fact.order == Order::Equal => "congruence".to_owned(),
            Reason::Parts => "monotonicity".to_owned(),
            Reason::Invariant(_) => {
                cited.has_invariant = true;
                "an invariant argument".to_owned()
            }
        }
    }

    fn laws(&self, cited: &Cited, out: &mut Out) -> Flow {
        if cited.laws.is_empty() {
            return Flow::Continue(());
        }
        let rules: Vec<Rule> = cited.laws.iter().map(|law| law.0).collect();
        out.block(Block::Heading("Laws used".to_owned(), sorts_of_variables(self.kernel, &rules)))?;
        for (rule, title, order) in &cited.laws {
            let conclusion = match order {
                Order::Equal => as_equality(self.kernel.rule(*rule).conclusion),
                Order::Below => conclusion_of(self.kernel, *rule),
            };
            let is_axiom = matches!(self.kernel.rule(*rule).origin, Origin::Axiom(_));
            let title = if is_axiom { format!("{title} (an axiom)") } else { title.clone() };
            out.formula(0, self.as_written(rule_spans(self.kernel, *rule, conclusion)), &title)?;
        }
        Flow::Continue(())
    }
}

/// An axiom has its own title whatever the notes say. A lemma's is harmless, as its statement is shown with it.
fn title_of(kernel: &Kernel, rule: Rule, noted: &str) -> String {
    match kernel.rule(rule).origin {
        Origin::Cases { .. } => todo!(),
        Origin::Axiom(axiom) => axiom.title.to_owned(),
        Origin::Lemma { .. } if noted.trim().is_empty() => "a lemma".to_owned(),
        Origin::Lemma { .. } => short(noted),
    }
}

/// Says which letters of these rules stand for tests and which for weights, if any do.
pub fn sorts_of_variables(kernel: &Kernel, rules: &[Rule]) -> Vec<Span> {
    let terms = kernel.terms();
    let equations =
        rules.iter().flat_map(|&rule| kernel.rule(rule).premises.iter().chain([&kernel.rule(rule).conclusion]));
    let mut variables: Vec<_> = (terms.subterms(equations.flat_map(|it| [it.left, it.right])).into_iter())
        .filter_map(|term| {
            if let Node::Metavariable(sort, number) = terms.node(term) { Some((sort, number, term)) } else { None }
        })
        .collect();
    variables.sort_unstable();
    let mut spans = Vec::new();
    for (sort, noun) in [(Sort::Test, "test"), (Sort::Weight, "weight")] {
        let letters: Vec<_> = variables.iter().filter(|it| it.0 == sort).collect();
        for (position, letter) in letters.iter().enumerate() {
            let joint = match (position, spans.is_empty()) {
                (0, true) => "For ",
                (0, false) => " and ",
                _ => ", ",
            };
            let kind = if position > 0 {
                String::new()
            } else if letters.len() > 1 {
                format!("{noun}s ")
            } else {
                format!("a {noun} ")
            };
            spans.extend(spans![format!("{joint}{kind}"), letter.2]);
        }
    }
    if !spans.is_empty() {
        spans.push(":".into());
    }
    spans
}
