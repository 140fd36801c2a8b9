//! The notes as the file holds them. They are resolved after the kernel has accepted the answer, and cannot change it.
//!
//! A fact is filed as a step and a way to read it, so a fact that has been read always has its theorem's sides.

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::numbering::Numbering;
use super::{Chain, ChainId, Derivation, Line, Notes, Outline, OutlineLoop, OutlineState, Reason};
use crate::proof::{Fact, Order};
use crate::terms::{Form, Notation};
use crate::trusted::certificate::Numbered;
use crate::trusted::certificate::document::given;
use crate::trusted::certificate::error::{Fault, label};
use crate::trusted::kernel::{Equation, Kernel, Node, Rule, Sort, Term, Theorem, is_name};

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct FiledNotes {
    pub goal: String,
    pub is_word: bool,
    pub lets: Vec<(String, u32)>,
    pub forms: Vec<(u32, Form)>,
    #[serde(deserialize_with = "given")]
    pub notation: Option<Notation>,
    pub chains: Vec<(FiledFact, Vec<FiledLine>)>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum FiledFact {
    Equal(u32),
    Below(u32),
}

/// What is shown, its core, the reason, and the chains of the premises.
type FiledLine = (FiledFact, FiledFact, FiledReason, Vec<ChainId>);
/// Pairs of a state and the number of a term.
type FiledAssertion = Vec<(usize, u32)>;

#[derive(Serialize, Deserialize)]
pub enum FiledReason {
    Rule(u32, String),
    Hypothesis(usize),
    Chain(ChainId),
    Regrouping,
    Arithmetic,
    Boolean,
    Parts,
    Invariant(Box<FiledOutline>),
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FiledOutline {
    state_count: usize,
    states: Vec<(FiledFact, Vec<(FiledFact, usize)>)>,
    loops: Vec<(FiledFact, FiledAssertion)>,
    end: Option<(FiledFact, FiledAssertion)>,
}

impl Derivation {
    /// The theorems and the rules that it cites.
    pub(super) fn citations(&self) -> (Vec<Theorem>, Vec<Rule>) {
        let (mut facts, mut rules) = (Vec::from_iter(self.chains.iter().map(|chain| chain.fact)), Vec::new());
        for line in self.chains.iter().flat_map(|chain| &chain.lines) {
            facts.extend([line.fact, line.core]);
            match &line.reason {
                Reason::Rule { rule, .. } => rules.push(*rule),
                Reason::Invariant(Outline { states, loops, end, .. }) => {
                    facts.extend(states.iter().flat_map(|it| it.edges.iter().map(|edge| edge.0).chain([it.bound])));
                    facts.extend(loops.iter().map(|it| it.invariant).chain(end.iter().map(|end| end.0)));
                }
                _ => {}
            }
        }
        (facts.into_iter().map(|fact| fact.theorem).collect(), rules)
    }
}

impl FiledNotes {
    /// Keeps the spelling of the terms that the statement or a line shows.
    pub fn new(notes: &Notes, kernel: &Kernel, numbering: &mut Numbering) -> Self {
        let (spelling, chains) = (&notes.spelling, &notes.derivation.chains);
        let shown = shown_terms(notes, kernel, numbering);
        let forms = spelling.forms.iter().filter(|(term, _)| shown[term.index()]);
        let mut forms = Vec::from_iter(forms.map(|(&term, &form)| (numbering.term(term), form)));
        forms.sort_unstable_by_key(|&(number, _)| number);
        let lets = spelling.lets.iter().filter(|(_, term)| shown[term.index()]);
        let lets = lets.map(|(name, term)| (name.clone(), numbering.add_term(*term))).collect();
        let mut chain = |chain: &Chain| {
            let lines = chain.lines.iter().map(|line| numbering.line(line)).collect();
            (numbering.fact(chain.fact), lines)
        };
        let chains = chains.iter().map(&mut chain).collect();
        Self { goal: notes.goal.clone(), is_word: notes.is_word, lets, forms, notation: spelling.notation, chains }
    }

    /// Whether a reader of format 1 knows all that they hold.
    pub fn fit_format_1(&self) -> bool {
        self.notation.is_none()
            && self.forms.iter().all(|(_, form)| matches!(form, Form::If | Form::While | Form::Power(_)))
    }

    /// The notes, if each of their numbers is in range and each of their names is fit to print.
    pub fn resolve(&self, kernel: &Kernel, numbered: &Numbered) -> Result<Notes, Fault> {
        if !self.fit_format_1() {
            numbered.format_2("a note")?;
        }
        let resolver = Resolver { kernel, numbered };
        let mut notes = Notes { goal: label(&self.goal)?.to_owned(), is_word: self.is_word, ..Notes::default() };
        notes.spelling.notation = self.notation;
        let mut taken = FxHashSet::default();
        for (name, term) in &self.lets {
            let is_new = kernel.terms().names().find(name).is_none() && taken.insert(name);
            require(is_new && is_name(name), "a new name for each `let`")?;
            notes.spelling.lets.push((name.clone(), resolver.term(*term)?));
        }
        for &(term, form) in &self.forms {
            notes.spelling.forms.insert(resolver.term(term)?, form);
        }
        for (chain, (fact, lines)) in self.chains.iter().enumerate() {
            require(!lines.is_empty(), "a line in each chain")?;
            let lines = each(lines, |line| resolver.line(line, chain))?;
            notes.derivation.chains.push(Chain { fact: resolver.fact(*fact)?, lines });
        }
        Ok(notes)
    }
}

/// Marks the terms that the statement or a line shows, and numbers those that have a form as it meets them.
fn shown_terms(notes: &Notes, kernel: &Kernel, numbering: &mut Numbering) -> Vec<bool> {
    let mut shown = vec![false; kernel.terms().len()];
    numbering.stated_terms().iter().for_each(|term| shown[term.index()] = true);
    let lines = notes.derivation.chains.iter().flat_map(|chain| &chain.lines);
    let mut pending = Vec::from_iter(lines.flat_map(|line| [line.fact.left, line.fact.right]));
    while let Some(term) = pending.pop() {
        if !std::mem::replace(&mut shown[term.index()], true) {
            if notes.spelling.forms.contains_key(&term) {
                numbering.add_term(term);
            }
            pending.extend(kernel.terms().node(term).parts());
        }
    }
    shown
}

fn require(holds: bool, expected: &'static str) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(Fault::Expected(expected)) }
}

fn each<T, R>(items: &[T], resolve: impl FnMut(&T) -> Result<R, Fault>) -> Result<Vec<R>, Fault> {
    items.iter().map(resolve).collect()
}

impl Numbering<'_> {
    fn fact(&self, fact: Fact) -> FiledFact {
        match fact.order {
            Order::Equal => FiledFact::Equal(self.step(fact.theorem)),
            Order::Below => FiledFact::Below(self.step(fact.theorem)),
        }
    }

    fn line(&mut self, line: &Line) -> FiledLine {
        let reason = match &line.reason {
            Reason::Rule { rule, title } => FiledReason::Rule(self.rule(*rule), title.clone()),
            Reason::Hypothesis(index) => FiledReason::Hypothesis(*index),
            Reason::Chain(chain) => FiledReason::Chain(*chain),
            Reason::Regrouping => FiledReason::Regrouping,
            Reason::Arithmetic => FiledReason::Arithmetic,
            Reason::Boolean => FiledReason::Boolean,
            Reason::Parts => FiledReason::Parts,
            Reason::Invariant(outline) => FiledReason::Invariant(Box::new(self.outline(outline))),
        };
        (self.fact(line.fact), self.fact(line.core), reason, line.premises.clone())
    }

    fn outline(&mut self, outline: &Outline) -> FiledOutline {
        let state = |state: &OutlineState| {
            (self.fact(state.bound), state.edges.iter().map(|&(fact, to)| (self.fact(fact), to)).collect())
        };
        let states = outline.states.iter().map(state).collect();
        let mut assertion = |fact: Fact, holds: &[(usize, Term)]| {
            (self.fact(fact), holds.iter().map(|&(state, term)| (state, self.add_term(term))).collect())
        };
        let loops = outline.loops.iter().map(|it| assertion(it.invariant, &it.holds)).collect();
        let end = outline.end.as_ref().map(|(fact, holds)| assertion(*fact, holds));
        FiledOutline { state_count: outline.state_count, states, loops, end }
    }
}

struct Resolver<'a> {
    kernel: &'a Kernel,
    numbered: &'a Numbered,
}

impl Resolver<'_> {
    fn term(&self, number: u32) -> Result<Term, Fault> {
        let term = self.numbered.term(number)?;
        self.kernel.terms().expect(term, Sort::Term)?;
        Ok(term)
    }

    fn fact(&self, filed: FiledFact) -> Result<Fact, Fault> {
        let (FiledFact::Equal(step) | FiledFact::Below(step)) = filed;
        let theorem = self.numbered.step(step)?;
        let Equation { left, right } = self.kernel.equation(theorem);
        match (filed, self.kernel.terms().node(left)) {
            (FiledFact::Equal(_), _) => Ok(Fact { left, order: Order::Equal, right, theorem }),
            (_, Node::Plus(left, above)) if above == right => Ok(Fact { left, order: Order::Below, right, theorem }),
            _ => Err(Fault::Expected("`Below` to cite a step `x + y = y`")),
        }
    }

    fn line(&self, (fact, core, reason, premises): &FiledLine, chain: ChainId) -> Result<Line, Fault> {
        let earlier = |&cited: &ChainId| require(cited < chain, "a chain to cite only earlier ones").map(|()| cited);
        let reason = match reason {
            FiledReason::Rule(rule, title) => {
                Reason::Rule { rule: self.numbered.rule(*rule)?, title: label(title)?.to_owned() }
            }
            &FiledReason::Hypothesis(index) => {
                require(index < self.kernel.statement().hypotheses.len(), "a hypothesis of the goal")?;
                Reason::Hypothesis(index)
            }
            FiledReason::Chain(cited) => Reason::Chain(earlier(cited)?),
            FiledReason::Regrouping => Reason::Regrouping,
            FiledReason::Arithmetic => Reason::Arithmetic,
            FiledReason::Boolean => Reason::Boolean,
            FiledReason::Parts => Reason::Parts,
            FiledReason::Invariant(outline) => Reason::Invariant(self.outline(outline)?),
        };
        Ok(Line { fact: self.fact(*fact)?, core: self.fact(*core)?, reason, premises: each(premises, earlier)? })
    }

    fn outline(&self, filed: &FiledOutline) -> Result<Outline, Fault> {
        require(filed.states.len() <= filed.state_count, "an outline to list no more states than it has")?;
        let state = |state: usize| require(state < filed.state_count, "a state of the outline").map(|()| state);
        let assertion = |(fact, holds): &(FiledFact, FiledAssertion)| {
            Ok((self.fact(*fact)?, each(holds, |&(at, term)| Ok((state(at)?, self.term(term)?)))?))
        };
        let states = each(&filed.states, |(bound, edges)| {
            let edges = each(edges, |&(fact, to)| Ok((self.fact(fact)?, state(to)?)))?;
            Ok(OutlineState { bound: self.fact(*bound)?, edges })
        })?;
        let loops = each(&filed.loops, |it| assertion(it).map(|(invariant, holds)| OutlineLoop { invariant, holds }))?;
        Ok(Outline {
            state_count: filed.state_count,
            states,
            loops,
            end: filed.end.as_ref().map(assertion).transpose()?,
        })
    }
}
