//! The axioms and named laws as rules.

use std::rc::Rc;

use super::pattern::Pattern;
use super::rule::{Direction, Rule, RuleSource};
use crate::engine::tidy::Expr;
use crate::proof::{Order, Use, find_law, named_laws};
use crate::trusted::kernel::{AssignmentLaw, Node, Relation, Semiring, Terms, find_axiom, notation};

macro_rules! laws {
    ($($law:ident $name:literal)*) => {
        /// The laws that a tactic cites itself. The others are used only through [`Library::rewriting`].
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Law { $($law),* }

        /// Their names in `axioms/`.
        const NAMES: &[&str] = &[$($name),*];
    };
}

laws! {
    Idempotence "sum_idempotent" WeightSum "weight_sum" WeightZero "weight_zero" WeightMonotone "weight_monotone"
    Annihilation "annihilation" Distributivity "distributivity" CaseSplit "case_split"
    Antisymmetry "antisymmetry" ZeroBelow "zero_below" BelowZero "below_zero" UpperBound "below_sum_left"
    LeastUpperBound "sum_below" TestBelowOne "test_below_one"
    UnrollLeft "unroll_left" UnrollRight "unroll_right" UnrollTwice "unrolling_twice"
    InductionLeft "induction_left" InductionRight "induction_right"
    OneBelowStar "one_below_star" StepLeft "step_below_star_left" StepRight "step_below_star_right"
    BelowStar "below_star" SummandBelowStar "summand_below_star" StarSquare "star_square" StarStar "star_star"
    StarAbsorbsTest "star_absorbs_test"
    LeastClosure "least_closure" SameClosure "same_closure" WeightedClosure "weighted_closure"
    LoopNotEntered "loop_not_entered" LoopNotLeft "loop_not_left"
    SimulationLeft "simulation_left" SimulationRight "simulation_right" Bisimulation "bisimulation"
    AbsorbedLeft "absorbed_left" AbsorbedRight "absorbed_right" EscapeLeft "escape_left" EscapeRight "escape_right"
    ChurchRosser "church_rosser" ChurchRosserMirror "church_rosser_mirror"
    StrongConfluence "strong_confluence" StrongConfluenceMirror "strong_confluence_mirror" Separation "separation"
    PartialSeparation "partial_separation" PartialSeparationMirror "partial_separation_mirror"
    CommutingComplement "commuting_complement" CommutingChoice "commuting_choice"
    Postcondition "triple_asserts" Precondition "precondition" Contraposition "contraposition"
    TestMovesRight "test_moves_right" TestMovesLeft "test_moves_left"
}

/// The axioms that tidying does not hide, and the laws of order, which only say what `<=` means. Beside each are the
/// fields `rewrites` and `overlaps` that `axioms/laws.ron` explains.
const BASIC: [(&str, Use, bool); 19] = [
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
    ("below_zero", Use::ByName, false),
    ("below_sum_left", Use::ByName, true),
    ("sum_below", Use::ByName, false),
    ("test_below_one", Use::ByName, true),
    ("weight_monotone", Use::ByName, true),
];

/// The other lemmas that a line may cite, with `overlaps`: those that the named laws rest on, and those that none needs.
const BEFORE_THE_LAWS: [(&str, bool); 3] =
    [("one_below_star", false), ("step_below_star_left", true), ("step_below_star_right", true)];
const AFTER_THE_LAWS: [(&str, bool); 2] = [("triple_asserts", false), ("commuting_complement", false)];

/// A law, a wider one that may overlap itself, and what stands for the variables of that one, in the order of the
/// alphabet: a variable of the narrow law, `0`, or `1` for the unit of terms or of weights.
const INSTANCES: [(&str, &str, &str); 12] = [
    ("test_below_one", "weakening", "b1110"),
    ("weight_monotone", "weakening", "1stx0"),
    ("below_sum_left", "weakening", "111xy"),
    ("one_below_star", "within_star", "10x"),
    ("below_star", "within_star", "0x0"),
    ("summand_below_star", "within_star", "0xy"),
    ("distribute_left", "distributivity", "x1yz"),
    ("distribute_right", "distributivity", "1zxy"),
    ("weight_over_sum", "distributivity", "s1xy"),
    ("zero_left", "annihilation", "1x"),
    ("zero_right", "annihilation", "x1"),
    ("star_star", "star_under_star", "x0"),
];

pub struct Library {
    /// By number.
    pub rules: Vec<Rc<Rule>>,
    /// Two for each rule, by [`Direction::number`].
    directions: Vec<Rc<Direction>>,
    /// Those that are used wherever they match.
    pub rewriting: Vec<Rc<Direction>>,
    /// The number of each [`Law`].
    numbers: Vec<usize>,
    pub credit: Rc<Rule>,
}

impl Library {
    pub fn get() -> Rc<Library> {
        thread_local!(static LIBRARY: Rc<Library> = Rc::new(Library::compile(&INSTANCES)));
        LIBRARY.with(Rc::clone)
    }

    /// The same rules, of which no two share a line. A wider law is often a later one, which a goal may have banned.
    pub fn narrow() -> Rc<Library> {
        thread_local!(static LIBRARY: Rc<Library> = Rc::new(Library::compile(&[])));
        LIBRARY.with(Rc::clone)
    }

    pub fn rule(&self, law: Law) -> Rc<Rule> {
        self.rules[self.numbers[law as usize]].clone()
    }

    pub fn direction(&self, law: Law, is_reversed: bool) -> Rc<Direction> {
        self.directions[2 * self.numbers[law as usize] + usize::from(is_reversed)].clone()
    }

    /// The laws that are derived where a goal states one. A basic law is cited: nothing simpler proves it.
    pub fn derived(&self) -> &[Rc<Rule>] {
        &self.rules[BASIC.len()..]
    }

    /// The laws of assignment are numbered after the credit, and the rules of a goal's own after those.
    pub fn number_of(&self, law: AssignmentLaw) -> usize {
        self.credit.number + 1 + law as usize
    }

    pub fn first_free_number(&self) -> usize {
        self.credit.number + 1 + AssignmentLaw::ALL.len()
    }

    fn compile(instances: &[(&str, &str, &str)]) -> Self {
        let by_name = |(name, overlaps): (&'static str, bool)| (name, Use::ByName, overlaps);
        let named = named_laws().iter().map(|law| (law.name, law.rewrites, law.overlaps));
        let entries: Vec<_> = BASIC
            .into_iter()
            .chain(BEFORE_THE_LAWS.map(by_name))
            .chain(named)
            .chain(AFTER_THE_LAWS.map(by_name))
            .collect();
        let mut terms = Terms::new(Semiring::boolean());
        let number = |name: &&str| entries.iter().position(|entry| entry.0 == *name).expect("each law is in the list");
        let mut compile = |number: usize| {
            let (name, _, overlaps) = entries[number];
            let says = find_axiom(name).map(|axiom| axiom.says).or_else(|| Some(find_law(name)?.says));
            let says = says.unwrap_or_else(|| panic!("no law is called {name}"));
            let (premises, conclusion) = notation::rule(&mut terms, says);
            let premises: Vec<_> = premises.into_iter().map(Relation::oriented).collect();
            let (source, statement) = (RuleSource::Law { name, says }, (&premises[..], conclusion.oriented()));
            let rule = Rule::new(number, source, &terms, statement, &mut |_| unreachable!("a law has no names"));
            Rule { overlaps, ..rule.expect("a law has few variables") }
        };
        let (mut rules, mut directions, mut rewriting) = (Vec::new(), Vec::new(), Vec::new());
        for (position, &(name, rewrites, _)) in entries.iter().enumerate() {
            let mut rule = compile(position);
            if let Some((_, wider, values)) = instances.iter().find(|instance| instance.0 == name) {
                let values = values.bytes().map(|letter| value(&rule, letter)).collect();
                rule.wider = Some((Rc::new(compile(number(wider))), values));
            }
            let rule = Rc::new(rule);
            for (is_reversed, way) in [(false, Use::Forward), (true, Use::Backward)] {
                let direction = Rc::new(Direction::new(rule.clone(), is_reversed));
                rewriting.extend([way, Use::BothWays].contains(&rewrites).then(|| direction.clone()));
                directions.push(direction);
            }
            rules.push(rule);
        }
        let credit = Rule::ground(rules.len(), RuleSource::Credit, Expr::ZERO, Order::Equal, Expr::ZERO);
        let credit = Rc::new(Rule { overlaps: true, further_lines: 1, ..credit });
        Self { rules, directions, rewriting, numbers: NAMES.iter().map(number).collect(), credit }
    }
}

/// What a letter of [`INSTANCES`] stands for.
fn value(rule: &Rule, letter: u8) -> Pattern {
    match letter {
        b'0' => Pattern::Constant(Expr::ZERO),
        b'1' => Pattern::Constant(Expr::ONE),
        _ => {
            let variable @ Node::Metavariable(sort, _) = notation::variable(letter) else {
                unreachable!("it is a letter")
            };
            Pattern::Variable(sort, rule.variables.iter().position(|&it| it == variable).expect("the law has it"))
        }
    }
}
