//! The lemmas and named laws, compiled in from `axioms/`. Each is data: a statement and the chains that prove it.

use std::sync::LazyLock;

use serde::Deserialize;

use crate::proof::Order;
use crate::trusted::kernel::{Term, Terms, notation};

#[derive(Debug, Deserialize)]
pub struct Law {
    pub name: &'static str,
    /// How derivations show it. Lemmas that they never show have none.
    #[serde(default)]
    pub title: &'static str,
    pub says: &'static str,
    pub proof: Vec<&'static str>,
    #[serde(default)]
    pub rewrites: Use,
    /// One line may use it at places that overlap.
    #[serde(default)]
    pub overlaps: bool,
}

/// How the search for short derivations uses a law.
#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq)]
pub enum Use {
    /// Only where a strategy asks for it by name.
    #[default]
    ByName,
    /// It rewrites from left to right.
    Forward,
    Backward,
    BothWays,
}

/// `left ={why} right` or `left <={why} right`.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub left: Term,
    pub order: Order,
    pub why: &'static str,
    pub right: Term,
}

impl Law {
    /// The chains of the proof, over the law's variables.
    pub fn chains(&self, terms: &mut Terms) -> Vec<Vec<Link>> {
        self.proof.iter().map(|chain| links(terms, chain)).collect()
    }
}

fn links(terms: &mut Terms, chain: &'static str) -> Vec<Link> {
    let mut side = |text: &str| match text.strip_suffix('<') {
        Some(text) => (notation::term(terms, text), Order::Below),
        None => (notation::term(terms, text), Order::Equal),
    };
    let mut pieces = chain.split("={");
    let (mut left, mut order) = side(pieces.next().unwrap_or_default());
    let link = |piece: &'static str| {
        let (why, rest) = piece.split_once('}').unwrap_or_else(|| panic!("a brace is not closed in `{chain}`"));
        let (right, next_order) = side(rest);
        let link = Link { left, order, why, right };
        (left, order) = (right, next_order);
        link
    };
    pieces.map(link).collect()
}

fn read(text: &'static str) -> Vec<Law> {
    ron::from_str(text).expect("the tests read the files of laws")
}

// A file is read only when a law is sought in it, as reading them all takes as long as a small proof.
static LEMMAS: LazyLock<Vec<Law>> = LazyLock::new(|| read(include_str!("../../axioms/lemmas.ron")));
static CONSTRUCTION: LazyLock<Vec<Law>> = LazyLock::new(|| read(include_str!("../../axioms/construction.ron")));
static STORES: LazyLock<Vec<Law>> = LazyLock::new(|| read(include_str!("../../axioms/stores.ron")));
static NAMED: LazyLock<Vec<Law>> = LazyLock::new(|| read(include_str!("../../axioms/laws.ron")));

/// The plumbing: facts about order, tests and automata that proofs use and do not show.
pub fn lemmas() -> impl Iterator<Item = &'static Law> {
    LEMMAS.iter().chain(&*CONSTRUCTION).chain(&*STORES)
}

/// The laws that a textbook would name.
pub fn named_laws() -> &'static [Law] {
    &NAMED
}

pub fn find_law(name: &str) -> Option<&'static Law> {
    [&LEMMAS, &CONSTRUCTION, &NAMED, &STORES].into_iter().find_map(|laws| laws.iter().find(|law| law.name == name))
}
