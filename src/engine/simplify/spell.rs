//! The shortest way to write a tidy term, with `if`, `while`, `^+` and powers, and the size of a term as it is written.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::engine::judge::Judge;
use crate::engine::tidy::{Expr, Exprs, Parts, TidyShape};
use crate::terms::{Form, Notation, Spelling};
use crate::trusted::kernel::{Node, Sort, Term, Terms};
use crate::trusted::stack::deep;

/// The most copies that are written as a power, and the most factors that are looked at as its base.
const MAX_COPIES: usize = 1_000;
const LONGEST_BASE: usize = 16;

/// The terms that count as one name: the classes of a regular expression.
fn classes(spelling: &Spelling) -> Vec<Term> {
    spelling.lets.iter().filter(|_| spelling.notation.is_some()).map(|&(_, term)| term).collect()
}

/// Names, constants, `+`, `*`, `!`, powers, weights, `if` and `while` count one each. A `let` is written out.
pub fn written_size(terms: &Terms, spelling: &Spelling, whole: Term) -> u64 {
    let (mut sizes, classes) = (FxHashMap::<Term, u64>::default(), classes(spelling));
    for term in terms.subterms([whole]) {
        let node = terms.node(term);
        let written = match (spelling.forms.get(&term), node) {
            _ if classes.contains(&term) => Some(Vec::new()),
            (Some(Form::If), _) => terms.as_conditional(term).map(|(b, x, y)| [b, x].into_iter().chain(y).collect()),
            (Some(Form::While), _) => terms.as_while_loop(term).map(|(b, x)| vec![b, x]),
            (Some(Form::Power(_)), Node::Seq(_, x)) | (Some(Form::Repeat), Node::Seq(x, _)) => Some(vec![x]),
            (Some(Form::Optional), Node::Plus(_, x)) => Some(vec![x]),
            _ => None,
        };
        let own = written.is_some() || !matches!(node, Node::Seq(..) | Node::Scale(..));
        let parts = written.unwrap_or_else(|| node.parts().collect());
        let size = parts.iter().fold(u64::from(own), |size, part| size.saturating_add(sizes[part]));
        sizes.insert(term, if terms.sort(term) == Sort::Weight { 1 } else { size });
    }
    sizes[&whole]
}

/// One or more summands of a sum, or factors of a product, as they are written.
#[derive(Clone, Copy)]
enum WrittenRun {
    Plain(Expr),
    If(Expr, Expr, Option<Expr>),
    While(Expr, Expr),
    Repeat(Expr),
    Power(Expr, usize),
    Optional(Expr),
}

impl WrittenRun {
    fn parts(self) -> Parts {
        match self {
            WrittenRun::Plain(x) | WrittenRun::Repeat(x) | WrittenRun::Power(x, _) | WrittenRun::Optional(x) => {
                Parts::from_slice(&[x])
            }
            WrittenRun::If(b, x, y) => [b, x].into_iter().chain(y).collect(),
            WrittenRun::While(b, x) => Parts::from_slice(&[b, x]),
        }
    }
}

pub struct Speller<'s> {
    spelling: &'s Spelling,
    /// The [`classes`] that are sums, the largest first.
    classes: Vec<(Expr, Term)>,
    sizes: FxHashMap<Expr, u64>,
}

impl<'s> Speller<'s> {
    pub fn new(judge: &mut Judge, spelling: &'s Spelling) -> Self {
        let (terms, exprs) = (&judge.bench.logic, &mut judge.tidy.exprs);
        let mut classes = Vec::from_iter(classes(spelling).into_iter().map(|term| (exprs.read(terms, term), term)));
        classes.retain(|&(class, _)| exprs.is_sum(class));
        classes.sort_by_key(|&(class, _)| Reverse(exprs.size(class)));
        Self { spelling, sizes: classes.iter().map(|&(class, _)| (class, 1)).collect(), classes }
    }

    /// The [`written_size`] of [`Speller::term`].
    pub fn size(&mut self, judge: &mut Judge, expr: Expr) -> u64 {
        if let Some(&known) = self.sizes.get(&expr) {
            return known;
        }
        let pieces = deep(|| self.pieces(judge, expr));
        let inside = self.total(judge, &pieces);
        let size = match *judge.shape(expr) {
            TidyShape::Test(_) | TidyShape::Action(_) => {
                let term = judge.tidy.plain(&mut judge.bench.logic, expr);
                written_size(&judge.bench.logic, self.spelling, term)
            }
            TidyShape::Sum(_) => inside + pieces.len() as u64 - 1,
            TidyShape::Product(weight, _) => {
                inside.max(1) + judge.tidy.exprs.scalars.factors(&mut judge.bench.logic, weight).len() as u64
            }
            TidyShape::Star(_) => inside + 1,
        };
        self.sizes.insert(expr, size);
        size
    }

    /// A term with this tidy form. How its parts are to be printed goes into `forms`.
    pub fn term(&mut self, judge: &mut Judge, expr: Expr, forms: &mut BTreeMap<Term, Form>) -> Term {
        if let Some(&(_, class)) = self.classes.iter().find(|class| class.0 == expr) {
            return class;
        }
        let mut written = Vec::new();
        for piece in self.pieces(judge, expr) {
            let parts = Vec::from_iter(piece.parts().into_iter().map(|part| deep(|| self.term(judge, part, forms))));
            let terms: &mut Terms = &mut judge.bench.logic;
            let (term, form) = match piece {
                WrittenRun::Plain(_) => (parts[0], None),
                WrittenRun::If(..) => (terms.conditional(parts[0], parts[1], parts.get(2).copied()), Some(Form::If)),
                WrittenRun::While(..) => (terms.while_loop(parts[0], parts[1]), Some(Form::While)),
                WrittenRun::Power(_, copies) => {
                    (terms.product(vec![parts[0]; copies]), Some(Form::Power(copies as u32)))
                }
                WrittenRun::Optional(_) => (terms.plus(Term::ONE, parts[0]), Some(Form::Optional)),
                WrittenRun::Repeat(_) => {
                    let rounds = terms.star(parts[0]);
                    (terms.seq(parts[0], rounds), Some(Form::Repeat))
                }
            };
            forms.extend(form.map(|form| (term, form)));
            written.push(term);
        }
        let terms: &mut Terms = &mut judge.bench.logic;
        match *judge.tidy.exprs.shape(expr) {
            TidyShape::Test(_) | TidyShape::Action(_) => judge.tidy.plain(terms, expr),
            TidyShape::Sum(_) => terms.sum(written),
            TidyShape::Product(weight, _) => {
                let product = terms.product(written);
                judge.tidy.exprs.scalars.scale(terms, product, weight)
            }
            TidyShape::Star(_) => terms.star(written[0]),
        }
    }

    fn total(&mut self, judge: &mut Judge, pieces: &[WrittenRun]) -> u64 {
        let own = pieces.iter().filter(|piece| !matches!(piece, WrittenRun::Plain(_))).count() as u64;
        own + pieces.iter().flat_map(|piece| piece.parts()).map(|part| self.size(judge, part)).sum::<u64>()
    }

    fn pieces(&mut self, judge: &mut Judge, expr: Expr) -> Vec<WrittenRun> {
        let parts = judge.parts(expr);
        match judge.shape(expr) {
            TidyShape::Sum(_) => self.summands(judge, parts),
            TidyShape::Product(..) => self.factors(judge, &parts),
            _ => parts.into_iter().map(WrittenRun::Plain).collect(),
        }
    }

    /// Each summand in turn is paired with the first other that makes a shorter `if` with it.
    fn summands(&mut self, judge: &mut Judge, mut summands: Parts) -> Vec<WrittenRun> {
        if self.spelling.notation == Some(Notation::Regex) && summands[0] == Expr::ONE {
            return vec![WrittenRun::Optional(judge.sum(&summands[1..]))];
        }
        let mut pieces = Vec::new();
        for &(class, _) in &self.classes {
            let members = judge.summands(class);
            if members.iter().all(|member| summands.contains(member)) {
                for member in members {
                    summands.iter().position(|&it| it == member).map(|position| summands.remove(position));
                }
                pieces.push(WrittenRun::Plain(class));
            }
        }
        while !summands.is_empty() {
            let first = summands.remove(0);
            let mut best = (0, WrittenRun::Plain(first), None);
            for (position, &second) in summands.iter().enumerate() {
                for piece in [conditionals(judge, first, second), conditionals(judge, second, first)].concat() {
                    let apart = 1 + self.total(judge, &[first, second].map(WrittenRun::Plain));
                    let saved = apart.saturating_sub(self.total(judge, &[piece]));
                    best = if saved > best.0 { (saved, piece, Some(position)) } else { best };
                }
            }
            pieces.push(best.1);
            best.2.map(|position| summands.remove(position));
        }
        pieces
    }

    /// `best[start]` is the shortest way to write the factors from there on: its size, its first pieces, and their end.
    fn factors(&mut self, judge: &mut Judge, factors: &[Expr]) -> Vec<WrittenRun> {
        let mut best: Vec<(u64, Vec<WrittenRun>, usize)> = vec![(0, Vec::new(), factors.len()); factors.len() + 1];
        for start in (0..factors.len()).rev() {
            let ways = beginnings(judge, &factors[start..]).into_iter();
            let ways =
                ways.map(|(pieces, taken)| (self.total(judge, &pieces) + best[start + taken].0, pieces, start + taken));
            best[start] = ways.min_by_key(|way| way.0).expect("a factor can be written as it is");
        }
        let (mut pieces, mut start) = (Vec::new(), 0);
        while start < factors.len() {
            pieces.extend(&best[start].1);
            start = best[start].2;
        }
        pieces
    }
}

/// The ways to write the first few of these factors, each with how many it takes.
fn beginnings(exprs: &mut Exprs, factors: &[Expr]) -> Vec<(Vec<WrittenRun>, usize)> {
    let mut ways = vec![(vec![WrittenRun::Plain(factors[0])], 1)];
    for length in 1..factors.len().min(LONGEST_BASE + 1) {
        let copies = factors.chunks(length).take(MAX_COPIES).take_while(|chunk| *chunk == &factors[..length]).count();
        if copies > 1 || exprs.body(factors[length]).is_some() {
            let base = exprs.product(&factors[..length]);
            ways.extend((copies > 1).then(|| (vec![WrittenRun::Power(base, copies)], length * copies)));
            ways.extend(
                (exprs.body(factors[length]) == Some(base)).then(|| (vec![WrittenRun::Repeat(base)], length + 1)),
            );
        }
    }
    if let (Some(round), Some(&exit)) = (exprs.body(factors[0]), factors.get(1)) {
        for (b, x) in guarded(exprs, round) {
            let ended = exprs.not(b);
            if exprs.implies(exit, ended) {
                let rest = Some(exprs.weakened(exit, ended)).filter(|&rest| rest != Expr::ONE);
                ways.push(([WrittenRun::While(b, x)].into_iter().chain(rest.map(WrittenRun::Plain)).collect(), 2));
            }
        }
    }
    ways
}

/// The ways to read `taken + skipped` as an `if`.
fn conditionals(exprs: &mut Exprs, taken: Expr, skipped: Expr) -> Vec<WrittenRun> {
    let mut pieces = Vec::new();
    for (b, x) in guarded(exprs, taken) {
        let denial = exprs.not(b);
        pieces.extend(after_test(exprs, skipped, denial).map(|y| WrittenRun::If(b, x, (y != Expr::ONE).then_some(y))));
    }
    pieces
}

/// The pairs `b`, `x` with `b x = expr`, where `b` is its first test or a conjunct of that.
fn guarded(exprs: &mut Exprs, expr: Expr) -> Vec<(Expr, Expr)> {
    let Some(test) = exprs.factors(expr).1.first().copied().filter(|&it| exprs.is_test(it)) else { return Vec::new() };
    let mut tests = exprs.conjuncts(test);
    tests.extend((tests.len() > 1).then_some(test));
    tests.into_iter().filter_map(|b| Some((b, after_test(exprs, expr, b)?))).collect()
}

/// An `x` with `b x = expr`, and with no more of its first test than it needs.
fn after_test(exprs: &mut Exprs, expr: Expr, b: Expr) -> Option<Expr> {
    let (weight, mut factors) = exprs.factors(expr);
    let first = factors.first_mut().filter(|first| exprs.implies(**first, b))?;
    *first = exprs.weakened(*first, b);
    Some(exprs.weighted(weight, &factors))
}
