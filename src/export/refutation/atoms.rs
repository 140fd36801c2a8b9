//! Which tests matter at each point of a run.
//!
//! A program reads a guard at a point if it can get there, and could go on to the end of the run if all later tests
//! passed. Each such guard is settled by a few of its literals. Together they settle the weight of the run, whatever
//! the other tests are.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::export::document::{Inline, joined, spans};
use crate::export::heading::name_span;
use crate::syntax::{NameKind, Piece, Printer};
use crate::terms::{Spelling, Word};
use crate::trusted::kernel::{Name, NameSort, Node, Term, Terms};
use crate::trusted::stack::deep;

/// A set of points of the run, so a longer run is not analysed.
type Points = u128;

/// Nor is one that takes more work than this.
const MAX_VISITS: usize = 2_000_000;
/// With more false tests than this at a point, it is shorter to say that the rest are false.
const FALSE_TESTS_OF_A_POINT: usize = 3;

pub struct Atoms {
    /// By point: its literals, as a product. It is empty where none matters.
    pub shown: Vec<Vec<Inline>>,
    /// What a test that is left out is.
    pub others: Others,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Others {
    Immaterial,
    False,
}

impl Atoms {
    /// The tests that settle what `programs` weigh on `word`. If `is_whole`, every test that holds is shown too.
    pub fn of(terms: &Terms, spelling: &Spelling, programs: &[Term], word: &Word, is_whole: bool) -> Self {
        let printer = Printer::new(terms, spelling, [], u32::MAX);
        let mut literals = Analysis::literals(terms, &printer, programs, word);
        let false_tests = |point: &Vec<(Term, bool)>| point.iter().filter(|it| !it.1).count();
        let is_crowded = literals.iter().flatten().any(|point| false_tests(point) > FALSE_TESTS_OF_A_POINT);
        literals.iter_mut().flatten().for_each(|point| point.retain(|it| it.1 || !is_crowded));
        let others = if is_whole || is_crowded || literals.is_none() { Others::False } else { Others::Immaterial };
        let mut literals = literals.unwrap_or_default().into_iter();
        let shown = |atom: &Vec<Name>| {
            let holding = if others == Others::False { &atom[..] } else { &[] };
            product(terms, &printer, &literals.next().unwrap_or_default(), holding)
        };
        Self { shown: word.atoms.iter().map(shown).collect(), others }
    }

    /// The literals of a point in brackets, if it has any.
    pub fn bracket(&self, point: usize) -> Option<Vec<Inline>> {
        let literals = Some(&self.shown[point]).filter(|it| !it.is_empty())?;
        Some(
            [&spans![Piece::OpenBracket], literals, &spans![Piece::CloseBracket]]
                .into_iter()
                .flatten()
                .cloned()
                .collect(),
        )
    }
}

/// The `let`s among `literals` in order, then the tests among them and the `holding` ones that no `let` stands for.
fn product(terms: &Terms, printer: &Printer, literals: &[(Term, bool)], holding: &[Name]) -> Vec<Inline> {
    let (mut named, mut tests, mut implied) = (Vec::new(), Vec::new(), FxHashSet::default());
    for &(test, holds) in literals {
        match (printer.name(test), terms.node(test)) {
            (Some(name), _) => named.push((name, holds)),
            (None, Node::Name(name)) => tests.push((name, holds)),
            _ => {}
        }
        let mut conjuncts = Vec::from_iter(holds.then_some(test));
        while let Some(conjunct) = conjuncts.pop() {
            if let (true, Node::Seq(b, c)) = (implied.insert(conjunct), terms.node(conjunct)) {
                conjuncts.extend([b, c]);
            }
        }
    }
    let as_name = |test: &Term| if let Node::Name(name) = terms.node(*test) { Some(name) } else { None };
    let implied: FxHashSet<Name> = implied.iter().filter_map(as_name).collect();
    tests.extend(holding.iter().filter(|name| !implied.contains(name)).map(|&name| (name, true)));
    named.sort_unstable();
    tests.sort_unstable();
    let named = named.into_iter().map(|(name, holds)| (Inline::Name(name.to_owned(), NameKind::Abbreviation), holds));
    let tests = tests.into_iter().map(|(name, holds)| (name_span(terms.names(), name), holds));
    let literal = |(name, holds): (Inline, bool)| if holds { vec![name] } else { spans![Piece::Not, name] };
    joined(named.chain(tests).map(literal), Piece::Times.into())
}

/// Each method gives `None` once the work is too much.
struct Analysis<'a> {
    terms: &'a Terms,
    printer: &'a Printer<'a>,
    word: &'a Word,
    visits: usize,
    /// `None` for a test that depends on the store.
    truths: FxHashMap<(Term, usize), Option<bool>>,
    ends: FxHashMap<(Term, usize, Tests), Points>,
    /// The ends towards which a term has been read from a point.
    read: FxHashMap<(Term, usize), Points>,
    settled: FxHashSet<(Term, usize)>,
    literals: Vec<Vec<(Term, bool)>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Tests {
    AsTheyAre,
    AllPass,
}

fn each(mut points: Points) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let first = (points != 0).then(|| points.trailing_zeros())?;
        points &= points - 1;
        Some(first as usize)
    })
}

impl<'a> Analysis<'a> {
    fn literals(
        terms: &'a Terms,
        printer: &'a Printer,
        programs: &[Term],
        word: &'a Word,
    ) -> Option<Vec<Vec<(Term, bool)>>> {
        let end = Points::checked_shl(1, u32::try_from(word.actions.len()).ok()?)?;
        let (truths, ends, read, settled) = Default::default();
        let literals = vec![Vec::new(); word.atoms.len()];
        let mut analysis = Self { terms, printer, word, visits: 0, truths, ends, read, settled, literals };
        programs.iter().try_for_each(|&program| analysis.read(program, 0, end))?;
        Some(analysis.literals)
    }

    fn visit(&mut self) -> Option<()> {
        self.visits += 1;
        (self.visits <= MAX_VISITS).then_some(())
    }

    fn truth(&mut self, test: Term, point: usize) -> Option<Option<bool>> {
        if let Some(&known) = self.truths.get(&(test, point)) {
            return Some(known);
        }
        self.visit()?;
        let truth = match self.terms.node(test) {
            Node::Zero | Node::One => Some(test == Term::ONE),
            Node::Name(name) => Some(self.word.atoms[point].contains(&name)),
            Node::Not(b) => deep(|| self.truth(b, point))?.map(|holds| !holds),
            node @ (Node::Plus(b, c) | Node::Seq(b, c)) => {
                let decisive = Some(matches!(node, Node::Plus(..)));
                match deep(|| self.truth(b, point).zip(self.truth(c, point)))? {
                    (b, c) if b == decisive || c == decisive => decisive,
                    (b, c) => b.and(c),
                }
            }
            _ => None,
        };
        self.truths.insert((test, point), truth);
        Some(truth)
    }

    /// Where a run of `term` from `point` may end. Weights and stores are taken to stop nothing.
    fn ends(&mut self, term: Term, point: usize, tests: Tests) -> Option<Points> {
        self.visit()?;
        if let Some(&known) = self.ends.get(&(term, point, tests)) {
            return Some(known);
        }
        let here: Points = 1 << point;
        let ends = deep(|| match self.terms.node(term) {
            Node::Zero => Some(0),
            _ if self.terms.is_test(term) && tests == Tests::AllPass => Some(here),
            _ if self.terms.is_test(term) => Some(if self.truth(term, point)? == Some(false) { 0 } else { here }),
            Node::Name(action) if self.terms.names().sort(action) == NameSort::Action => {
                Some(if self.word.actions.get(point) == Some(&action) { here << 1 } else { 0 })
            }
            Node::Plus(x, y) => Some(self.ends(x, point, tests)? | self.ends(y, point, tests)?),
            Node::Seq(x, y) => {
                each(self.ends(x, point, tests)?).try_fold(0, |all, it| Some(all | self.ends(y, it, tests)?))
            }
            Node::Star(x) => each(self.ends(x, point, tests)? & !here)
                .try_fold(here, |all, it| Some(all | self.ends(term, it, tests)?)),
            Node::Scale(x, _) => self.ends(x, point, tests),
            _ => Some(here),
        })?;
        self.ends.insert((term, point, tests), ends);
        Some(ends)
    }

    /// Those of `points` from which `term` could reach one of `goals`.
    fn leading(&mut self, points: Points, term: Term, goals: Points) -> Option<Points> {
        each(points)
            .try_fold(0, |all, it| Some(all | Points::from(self.ends(term, it, Tests::AllPass)? & goals != 0) << it))
    }

    /// Settles the guards that `term` reads on its way from `point` to one of `goals`.
    fn read(&mut self, term: Term, point: usize, goals: Points) -> Option<()> {
        let reachable = self.ends(term, point, Tests::AllPass)?;
        let known = self.read.entry((term, point)).or_default();
        let goals = goals & reachable & !*known;
        *known |= goals;
        deep(|| match self.terms.node(term) {
            _ if goals == 0 => Some(()),
            _ if self.terms.is_test(term) => self.settle(term, point),
            Node::Plus(x, y) => self.read(x, point, goals).and_then(|()| self.read(y, point, goals)),
            Node::Seq(x, y) => {
                let middles = self.ends(x, point, Tests::AllPass).and_then(|it| self.leading(it, y, goals))?;
                self.read(x, point, middles)?;
                each(self.ends(x, point, Tests::AsTheyAre)? & middles).try_for_each(|it| self.read(y, it, goals))
            }
            Node::Star(x) => {
                let middles = self.leading(reachable, term, goals)?;
                each(self.ends(term, point, Tests::AsTheyAre)?).try_for_each(|it| self.read(x, it, middles))
            }
            Node::Scale(x, _) => self.read(x, point, goals),
            _ => Some(()),
        })
    }

    /// Records literals that give `test` its value. A `let` counts as one.
    fn settle(&mut self, test: Term, point: usize) -> Option<()> {
        if !self.settled.insert((test, point)) {
            return Some(());
        }
        let (node, truth) = (self.terms.node(test), self.truth(test, point)?);
        let parts = match (node, truth) {
            (_, Some(holds)) if matches!(node, Node::Name(_)) || self.printer.name(test).is_some() => {
                self.literals[point].push((test, holds));
                Vec::new()
            }
            (Node::Plus(b, c), Some(true)) | (Node::Seq(b, c), Some(false)) => {
                let second_serves = self.truth(c, point)? == truth && self.settled.contains(&(c, point));
                vec![if self.truth(b, point)? == truth && !second_serves { b } else { c }]
            }
            (Node::Not(_) | Node::Plus(..) | Node::Seq(..), _) => node.parts().collect(),
            _ => Vec::new(),
        };
        parts.into_iter().try_for_each(|part| deep(|| self.settle(part, point)))
    }
}
