//! The axioms and named laws that a line may cite, as patterns. Their proofs are the business of [`crate::proof`].

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::pattern::{AROUND, Pattern};
use crate::proof::{Use, find_law, named_laws};
use crate::trusted::certificate::Order;
use crate::trusted::kernel::{Node, Relation, Semiring, Sort, Term, Terms, find_axiom, notation};

/// The axioms that tidying does not hide, and the laws of order, which only say what `<=` means. Beside each are the
/// fields `rewrites` and `overlaps` that `axioms/laws.ron` explains.
const BASIC: [(&str, Use, bool); 18] = [
    ("sum_idempotent", Use::Forward, true),
    ("zero_left", Use::Forward, false),
    ("zero_right", Use::Forward, false),
    ("weight_sum", Use::Backward, true),
    ("weight_zero", Use::Forward, false),
    ("weight_over_sum", Use::BothWays, true),
    ("distribute_left", Use::BothWays, true),
    ("distribute_right", Use::BothWays, true),
    ("unroll_left", Use::BothWays, false),
    ("unroll_right", Use::BothWays, false),
    ("induction_left", Use::ByName, false),
    ("induction_right", Use::ByName, false),
    ("antisymmetry", Use::ByName, false),
    ("zero_below", Use::ByName, false),
    ("below_sum_left", Use::ByName, true),
    (LEAST_UPPER_BOUND, Use::ByName, false),
    ("test_below_one", Use::ByName, true),
    ("weight_monotone", Use::ByName, true),
];

/// The one law that takes any number of premises: one for each summand.
pub const LEAST_UPPER_BOUND: &str = "sum_below";

/// The other lemmas that a line may cite.
const LEMMAS: [&str; 3] = ["one_below_star", "step_below_star_left", "step_below_star_right"];

struct Entry {
    name: &'static str,
    says: &'static str,
    rewrites: Use,
    overlaps: bool,
}

#[derive(Debug)]
pub struct Claim {
    pub left: Pattern,
    pub order: Order,
    pub right: Pattern,
}

impl Claim {
    /// A premise about weights alone is arithmetic, which a line does not show.
    pub fn is_arithmetic(&self) -> bool {
        [&self.left, &self.right].iter().all(|side| side.count(&|sort, _| sort != Sort::Weight) == 0)
    }
}

#[derive(Debug)]
pub struct Law {
    /// Axioms come first, and a law's proof uses only earlier ones.
    pub number: usize,
    pub name: &'static str,
    pub says: &'static str,
    /// By slot.
    pub variables: Vec<Node>,
    pub premises: Vec<Claim>,
    pub conclusion: Claim,
    /// One line may use it at places that overlap.
    pub overlaps: bool,
    rewrites: Use,
}

impl Law {
    /// A goal that is a basic law cites it: there is nothing simpler to prove it from.
    pub fn is_basic(&self) -> bool {
        self.number < BASIC.len()
    }

    /// Whether a line that cites it has no premise to show.
    pub fn is_unconditional(&self) -> bool {
        self.premises.iter().all(Claim::is_arithmetic)
    }
}

/// One way to rewrite with an equation.
#[derive(Debug)]
pub struct Direction {
    pub number: usize,
    pub law: &'static Law,
    pub is_reversed: bool,
    /// The side that is looked for, with what may lie around it.
    pub sought: Vec<Pattern>,
}

pub fn laws() -> &'static [Law] {
    static LAWS: LazyLock<Vec<Law>> = LazyLock::new(|| {
        let earlier =
            BASIC.into_iter().chain(LEMMAS.map(|name| (name, Use::ByName, false))).map(|(name, rewrites, overlaps)| {
                let axiom = find_axiom(name).map(|axiom| axiom.says);
                Entry {
                    name,
                    says: axiom.or_else(|| Some(find_law(name)?.says)).expect("the tests read this list"),
                    rewrites,
                    overlaps,
                }
            });
        let named = named_laws().iter().map(|law| Entry {
            name: law.name,
            says: law.says,
            rewrites: law.rewrites,
            overlaps: law.overlaps,
        });
        let mut terms = Terms::new(Semiring::boolean());
        earlier.chain(named).enumerate().map(|(number, entry)| compile(&mut terms, number, entry)).collect()
    });
    &LAWS
}

pub fn law(name: &str) -> &'static Law {
    static BY_NAME: LazyLock<FxHashMap<&str, &Law>> = LazyLock::new(|| laws().iter().map(|it| (it.name, it)).collect());
    BY_NAME.get(name).unwrap_or_else(|| panic!("no law is called {name}"))
}

pub fn directions() -> &'static [Direction] {
    static DIRECTIONS: LazyLock<Vec<Direction>> = LazyLock::new(|| {
        let equations = laws().iter().filter(|law| law.conclusion.order == Order::Equal);
        let ways = equations.flat_map(|law| [(law, false), (law, true)]).filter(|(law, is_reversed)| {
            law.rewrites == Use::BothWays || law.rewrites == if *is_reversed { Use::Backward } else { Use::Forward }
        });
        let direction = |(number, (law, is_reversed)): (usize, (&'static Law, bool))| {
            let side = if is_reversed { &law.conclusion.right } else { &law.conclusion.left };
            let mut sought = vec![side.surrounded(law.is_unconditional())];
            // Only a whole sum is split in all ways, and a premise may need just that.
            sought.extend((matches!(side, Pattern::Sum(_)) && !law.is_unconditional()).then(|| side.clone()));
            Direction { number, law, is_reversed, sought }
        };
        ways.enumerate().map(direction).collect()
    });
    &DIRECTIONS
}

fn compile(terms: &mut Terms, number: usize, Entry { name, says, rewrites, overlaps }: Entry) -> Law {
    let (premises, conclusion) = notation::rule(terms, says);
    let sides = premises.iter().chain([&conclusion]).flat_map(|relation| [relation.left, relation.right]);
    let letter = |term: &Term| if let Node::Metavariable(_, letter) = terms.node(*term) { Some(letter) } else { None };
    let mut variables: Vec<Term> = terms.subterms(sides).into_iter().filter(|term| letter(term).is_some()).collect();
    variables.sort_by_key(letter);
    assert!(variables.len() <= AROUND[0], "{name} has too many variables");
    let claim = |relation: &Relation| Claim {
        left: Pattern::new(terms, &variables, relation.left),
        order: Order::of(relation.kind),
        right: Pattern::new(terms, &variables, relation.right),
    };
    Law {
        number,
        name,
        says,
        variables: variables.iter().map(|&variable| terms.node(variable)).collect(),
        premises: premises.iter().map(claim).collect(),
        conclusion: claim(&conclusion),
        overlaps,
        rewrites,
    }
}
