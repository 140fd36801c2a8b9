//! A checked account as blocks: chains with a law beside each line, premises below the line that needs them, then the
//! laws that were cited.
//!
//! Each chain is shown once. One that is cited twice or nested too deep becomes a numbered lemma.

use rustc_hash::FxHashMap;

use super::account::{Account, CheckedLine, Grounds, Titles, Why};
use super::document::{
    Backing, Block, Blocks, FormulaRow, Inline, Margin, Opened, Part, Written, as_equality, conclusion_of, rule_spans,
    short, sorts_of_variables, spans,
};
use super::heading::hypothesis_label;
use super::listing::{ListedBecause, Listing, state_assignment_laws};
use super::loops::Loops;
use super::outline;
use crate::proof::Order;
use crate::proof::certificate::ChainId;
use crate::terms::Spelling;
use crate::trusted::kernel::{AssignmentLaw, Origin, Relation, RelationKind, Rule};

/// How deep premises nest before one is set apart as a lemma.
const MAX_DEPTH: usize = 4;
/// A derivation up to this long has its lemmas first, as in a textbook. A longer one starts with the main argument,
/// which is then what remains when it is cut short.
const SHORT_DERIVATION: usize = 60;

pub struct Sections<'a> {
    account: Account<'a>,
    loops: Loops<'a>,
    /// The lemmas and the claim's chain, as they are shown.
    sections: Vec<ChainId>,
    /// By chain: its number, if it is a lemma.
    lemma_numbers: Vec<Option<usize>>,
    has_triples: bool,
}

impl<'a> Sections<'a> {
    pub fn new(account: Account<'a>, spelling: &'a Spelling) -> Self {
        let count = account.chains.len();
        let (mut depths, mut is_section) = (vec![0; count], vec![false; count]);
        is_section[account.claim()] = true;
        for (id, chain) in account.chains.iter().enumerate().rev().filter(|(_, chain)| chain.citations > 0) {
            is_section[id] |= (chain.citations > 1 || depths[id] > MAX_DEPTH) && !chain.is_a_hypothesis();
            let depth = if is_section[id] { 0 } else { depths[id] };
            for line in &chain.lines {
                line.premises.iter().for_each(|&premise| depths[premise] = depth + 1);
                if let Why::Lemma(lemma) = line.why {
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
        let statement = account.kernel.statement();
        let has_triples =
            statement.hypotheses.iter().chain([&statement.claim]).any(|it| it.kind == RelationKind::Triple);
        Self { loops: Loops::new(account.kernel.terms(), spelling), account, sections, lemma_numbers, has_triples }
    }

    pub fn write(&self, titles: &Titles, out: &mut Blocks) -> Written {
        let mut writer = ChainWriter { layout: self, titles, out, cited: Cited::default() };
        for &id in &self.sections {
            let chain = &self.account.chains[id];
            match self.lemma_numbers[id] {
                None => writer.out.heading("Proof")?,
                Some(number) => {
                    let statement =
                        if chain.lines.len() > 1 { self.as_written(spans![chain.fact]) } else { Vec::new() };
                    writer.out.block(Block::Heading(format!("Lemma {number}"), statement))?;
                }
            }
            writer.chain(id, 0, Margin::None)?;
        }
        writer.laws()?;
        if writer.cited.has_invariant {
            outline::explain_method(out)?;
        }
        let Some(steps) = &self.account.unexplained else { return Ok(()) };
        Listing::new(self.account.kernel, titles, steps, ListedBecause::WrongNotes).write(out)
    }

    /// Where the goal speaks in triples, so does its proof. The printer leaves alone what has not the shape of one.
    fn as_written(&self, mut spans: Vec<Inline>) -> Vec<Inline> {
        for span in spans.iter_mut().filter(|_| self.has_triples) {
            if let Inline::Relation(relation @ Relation { kind: RelationKind::Equal, .. }) = span {
                relation.kind = RelationKind::Triple;
            }
        }
        spans
    }
}

/// What the lines so far have cited.
#[derive(Default)]
struct Cited {
    /// With the order of the line that cited it first.
    rules: Vec<(Rule, Order)>,
    titles: FxHashMap<Rule, String>,
    untitled: usize,
    assignment_laws: Vec<AssignmentLaw>,
    has_invariant: bool,
}

struct ChainWriter<'w, 'r> {
    layout: &'w Sections<'w>,
    titles: &'w Titles<'w>,
    out: &'w mut Blocks<'r>,
    cited: Cited,
}

impl ChainWriter<'_, '_> {
    fn chain(&mut self, id: ChainId, depth: usize, lead: Margin) -> Written {
        let chain = &self.layout.account.chains[id];
        if let [line] = &chain.lines[..]
            && self.sides(line, &Opened::closed(line.fact.left)).iter().all(|side| side.parts.is_empty())
        {
            let goes_on = !line.premises.is_empty() || matches!(line.why, Why::Invariant(_));
            let reason = if goes_on { "by " } else { "" }.to_owned();
            let body = self.layout.as_written(spans![line.fact]);
            return self.line(line, FormulaRow { depth, lead, body, reason, backing: None });
        }
        self.out.row(FormulaRow { depth, lead, body: spans![chain.fact.left], ..FormulaRow::default() })?;
        let mut shown = Opened::closed(chain.fact.left);
        for line in &chain.lines {
            let [left, right] = self.sides(line, &shown);
            self.respell(&mut shown, left, depth)?;
            let body = vec![Inline::Link { before: Some(std::mem::replace(&mut shown, right.clone())), after: right }];
            self.line(line, FormulaRow { depth, lead: Margin::Sign(line.fact.order), body, ..FormulaRow::default() })?;
        }
        self.respell(&mut shown, Opened::closed(chain.fact.right), depth)
    }

    /// The sides of a line as its reason reads them. A hypothesis or a lemma may speak of loops, and a law never does.
    fn sides(&self, line: &CheckedLine, shown: &Opened) -> [Opened; 2] {
        match line.why {
            Why::Rule(rule, _) if self.titles.title(rule).is_some() => self.layout.loops.opened(shown, line.fact.right),
            _ => [line.fact.left, line.fact.right].map(Opened::closed),
        }
    }

    /// The row that opens or closes loops, unless the term is shown that way already.
    fn respell(&mut self, shown: &mut Opened, after: Opened, depth: usize) -> Written {
        if *shown == after {
            return Ok(());
        }
        let body = vec![Inline::Link { before: Some(std::mem::replace(shown, after.clone())), after }];
        let reason = "definition of while".to_owned();
        self.out.row(FormulaRow { depth, lead: Margin::Sign(Order::Equal), body, reason, backing: None })
    }

    /// Completes `row` with the line's reason, and writes it with all that goes below it.
    fn line(&mut self, line: &CheckedLine, mut row: FormulaRow) -> Written {
        let numbers = &self.layout.lemma_numbers;
        row.reason += &self.reason(line);
        let mut lemmas: Vec<String> =
            line.premises.iter().filter_map(|&it| numbers[it]).map(|number| format!("Lemma {number}")).collect();
        lemmas.dedup();
        let below: Vec<ChainId> = line.premises.iter().copied().filter(|&it| numbers[it].is_none()).collect();
        row.reason += &match (lemmas.is_empty(), below.is_empty()) {
            (true, true) => String::new(),
            (true, false) => ", from".to_owned(),
            (false, true) => format!(", from {}", lemmas.join(", ")),
            (false, false) => format!(", from {} and", lemmas.join(", ")),
        };
        let (depth, rule) = (row.depth + 1, if let Why::Rule(rule, _) = line.why { Some(rule) } else { None });
        self.out.row(FormulaRow { backing: Some(Backing { theorem: line.fact.theorem, rule }), ..row })?;
        for (position, &premise) in below.iter().enumerate() {
            self.chain(premise, depth, if position == 0 { Margin::None } else { Margin::Label("and".to_owned()) })?;
        }
        let Why::Invariant(argument) = &line.why else { return Ok(()) };
        outline::write(self.layout.account.kernel.terms(), argument, line.fact, depth, self.out)
    }

    fn reason(&mut self, line: &CheckedLine) -> String {
        let cited = match &line.why {
            Why::Rule(rule, noted) => self.title(*rule, noted, line.fact.order),
            Why::Hypothesis(index) => format!("hypothesis {}", hypothesis_label(*index)),
            Why::Lemma(chain) => {
                format!("Lemma {}", self.layout.lemma_numbers[*chain].expect("a cited chain is a lemma"))
            }
            Why::Parts if line.fact.order == Order::Equal => "congruence".to_owned(),
            Why::Parts => "monotonicity".to_owned(),
            Why::Invariant(_) => {
                self.cited.has_invariant = true;
                "an invariant argument".to_owned()
            }
            Why::Steps(_) => {
                let steps = self.layout.account.unexplained.as_ref().expect("they are the steps of such lines");
                format!("kernel step {}", steps.number(line.fact.theorem))
            }
            Why::Grounds => return self.grounds(line),
            Why::Running(variables) => {
                self.assignment_laws(line.grounds.assignment_laws());
                let names = self.layout.account.kernel.terms().names();
                let variables = short(&Vec::from_iter(variables.iter().map(|&it| names.text(it))).join(", "));
                let cases = if variables.is_empty() { "" } else { " in each case of " };
                return format!("running both sides{cases}{variables}");
            }
        };
        // Evaluation is arithmetic, which a line may hide.
        match self.assignment_laws(line.grounds.assignment_laws().filter(|&law| law != AssignmentLaw::Evaluate)) {
            laws if laws.is_empty() => cited,
            laws => format!("{cited}, with {laws}"),
        }
    }

    /// The reason of a line that cites nothing.
    fn grounds(&mut self, line: &CheckedLine) -> String {
        let laws = self.assignment_laws(line.grounds.assignment_laws());
        match (line.grounds.has(Grounds::BOOLEAN), line.grounds.has(Grounds::ARITHMETIC)) {
            _ if !laws.is_empty() => &laws,
            _ if line.fact.left == line.fact.right => "reflexivity",
            (false, false) => "regrouping",
            (false, true) => "arithmetic on weights",
            (true, false) => "Boolean algebra",
            (true, true) => "Boolean algebra and arithmetic",
        }
        .to_owned()
    }

    /// Cites the laws, and gives their titles as a list.
    fn assignment_laws(&mut self, laws: impl Iterator<Item = AssignmentLaw>) -> String {
        let (laws, known) = (Vec::from_iter(laws), &mut self.cited.assignment_laws);
        known.extend(laws.iter().filter(|law| !known.contains(law)).collect::<Vec<_>>());
        let titles: Vec<&str> = laws.iter().map(|law| law.name_title_says()[1]).collect();
        match titles.split_last() {
            Some((last, others @ [_, ..])) => format!("{} and {last}", others.join(", ")),
            _ => titles.concat(),
        }
    }

    /// The word "lemma" keeps a user's lemma apart from any law of its name.
    fn title(&mut self, rule: Rule, noted: &str, order: Order) -> String {
        let Cited { rules, titles, untitled, .. } = &mut self.cited;
        let title = titles.entry(rule).or_insert_with(|| {
            rules.push((rule, order));
            let own_name = noted.strip_prefix("lemma ").filter(|&name| self.titles.noted_name(rule) == Some(name));
            own_name.map(|name| format!("lemma {}", short(name))).or(self.titles.title(rule)).unwrap_or_else(|| {
                *untitled += 1;
                format!("derived rule {untitled}")
            })
        });
        title.clone()
    }

    fn laws(&mut self) -> Written {
        let kernel = self.layout.account.kernel;
        self.out.part = Part::Laws;
        let rules: Vec<Rule> = self.cited.rules.iter().map(|it| it.0).collect();
        if !rules.is_empty() {
            self.out.block(Block::Heading("Laws used".to_owned(), sorts_of_variables(kernel, &rules)))?;
        }
        for &(rule, order) in &self.cited.rules {
            let is_axiom = matches!(kernel.rule(rule).origin, Origin::Axiom(_));
            let conclusion =
                match self.titles.law(rule).map_or(is_axiom || order == Order::Below, |law| law.is_inequality()) {
                    true => conclusion_of(kernel, rule),
                    false => as_equality(kernel.rule(rule).conclusion),
                };
            let title = match &kernel.rule(rule).origin {
                Origin::Axiom(_) => format!("{} (an axiom)", self.cited.titles[&rule]),
                Origin::Lemma { .. } => self.cited.titles[&rule].clone(),
                Origin::Cases { cases, .. } => format!("{} (proved for all {})", self.cited.titles[&rule], cases.len()),
            };
            self.out.formula(0, self.layout.as_written(rule_spans(kernel, rule, conclusion)), &title)?;
        }
        state_assignment_laws(&self.cited.assignment_laws, self.out)
    }
}
