//! What an evaluation costs, in its own counts of work and memory, and where it stops.

use web_time::Instant;

use super::{prefix, store_with_variables, verdict};
use crate::terms::Word;
use crate::testing::naive::{fraction, parities, product};
use crate::trusted::kernel::{
    Amount, Bounds, Comparison, Domain, Evaluator, Exact, Family, Model, Node, Store, Term, Terms, Value, Weight,
};

const ARCTIC: Family = Family::Exact(Exact::Arctic);

/// The model of the word `x^length`.
fn word(terms: &Terms, length: usize) -> Model {
    let actions = vec![terms.names().find("x").unwrap(); length];
    let word = Word { atoms: vec![vec![]; length + 1], actions, ..Word::default() };
    word.countermodel(terms.semiring(), terms.semiring().zero()).model
}

/// The weight of `x^length`, and the work that it took.
fn weigh(terms: &Terms, term: Term, length: usize, memory: usize) -> (Weight, usize) {
    let mut evaluator = Evaluator::new(terms, &word(terms, length)).unwrap().within(Bounds { deadline: None, memory });
    (evaluator.weight(term, 0, length as u32).unwrap(), evaluator.spent().0)
}

#[test]
fn a_word_costs_its_length_times_the_term() {
    let mut terms = store_with_variables(ARCTIC);
    let shared = "(* (+ (@ x #1) (. (* x) y)))";
    for (text, weight) in
        [(". (* (* (* x))) y", None), ("* (* (* (@ x #1)))", Some(3000)), (&format!(". {shared} {shared}"), Some(3000))]
    {
        let term = prefix(&mut terms, text);
        let [short, long] = [300, 3000].map(|length| weigh(&terms, term, length, 8 << 20));
        assert_eq!(long.0, weight.map_or(terms.semiring().zero(), Weight), "{text}");
        assert!(long.1 < 11 * short.1, "{text}: {short:?} and {long:?}");
    }
}

#[test]
fn a_long_product_holds_one_factor_at_a_time() {
    let mut terms = store_with_variables(Family::Bool);
    let optional = prefix(&mut terms, "+ one x");
    let term = terms.product([optional; 500]);
    assert_eq!([500, 501].map(|length| weigh(&terms, term, length, 1 << 19).0), [Weight(1), Weight(0)]);
}

#[test]
fn shared_terms_and_tests_cost_their_size_as_graphs() {
    let mut terms = store_with_variables(Family::Bool);
    let [test, program] = ["! b", "+ one x"].map(|text| {
        let leaf = prefix(&mut terms, text);
        (0..5000).fold(leaf, |part, _| terms.seq(part, part))
    });
    let term = terms.seq(test, program);
    let (weight, work) = weigh(&terms, term, 2, 32 << 20);
    assert!(weight == Weight(1) && work < 5000 * 200, "{weight:?} for {work}");
}

#[test]
fn by_parts_the_prefixes_of_a_product_cost_no_more_than_it_does() {
    let mut terms = store_with_variables(Family::Bool);
    let x = prefix(&mut terms, "x");
    let prefixes = Vec::from_iter((2..=300).map(|length| terms.product(vec![x; length])));
    let mut evaluator = Evaluator::new(&terms, &word(&terms, 300)).unwrap().by_parts();
    for (position, &term) in prefixes.iter().enumerate().rev() {
        assert_eq!(evaluator.row(term, 0), Ok(vec![(position as u32 + 2, Weight(1))]));
    }
    assert!(evaluator.spent().0 < 300 * 30, "{:?}", evaluator.spent());
}

#[test]
fn a_gaining_cycle_reaches_its_limit_at_once() {
    for (family, limit) in [(ARCTIC, Amount::Infinity), (Family::Arctic(10_000_000), Amount::whole(10_000_000))] {
        let mut terms = store_with_variables(family);
        for (text, expected) in [
            (". (* (@ one #1)) x", limit.clone()),
            (". (:= m 0) (. (* (+ (. (== m 0) (:= m 1)) (. (== m 1) (@ (:= m 0) #1)))) x)", limit.clone()),
            // This loop gains and has no cycle, and the next has a cycle that does not gain.
            (". (:= m 0) (. (* (@ (:= m (add m 1)) #3)) x)", Amount::whole(6)),
            (". (* (+ (any m) (@ x #3))) (* (@ y #1))", Amount::whole(3)),
        ] {
            let term = prefix(&mut terms, text);
            let (weight, work) = weigh(&terms, term, 1, 1 << 20);
            assert_eq!((terms.semiring().amount(weight), work < 500), (Some(expected), true), "{text}");
        }
    }
}

#[test]
fn a_cycle_gains_only_in_the_factors_in_which_it_is_whole() {
    let mut terms = store_with_variables(product(ARCTIC, ARCTIC));
    let semiring = terms.semiring().clone();
    let (first, second) = semiring.factors().unwrap();
    let half = first.of_amount(fraction(1, 2)).unwrap();
    let [there, back] = [second.of_whole(2), second.zero()].map(|it| semiring.pair(half, it));
    let actions = [(terms.names().find("x").unwrap(), vec![(0, 1, there), (1, 0, back)])].into();
    let (term, model) = (prefix(&mut terms, "* x"), Model { states: 2, actions, ..Model::default() });
    let row = Evaluator::new(&terms, &model).unwrap().row(term, 0).unwrap();
    assert_eq!(row, [0, 2].map(|gain| (gain / 2, semiring.pair(first.top(), Weight(gain)))));
}

#[test]
fn a_cycle_over_a_table_gains_only_what_its_paths_have() {
    let mut terms = store_with_variables(Family::Table(parities()));
    let (even, odd) = (Weight(1), Weight(2));
    let actions = [(terms.names().find("x").unwrap(), vec![(0, 1, odd), (1, 0, odd)])].into();
    let (term, model) = (prefix(&mut terms, "* x"), Model { states: 2, actions, ..Model::default() });
    assert_eq!(Evaluator::new(&terms, &model).unwrap().row(term, 0), Ok(vec![(0, even), (1, odd)]));
}

/// A ring of `size` nodes with two short cuts from each, as a loop over guarded cases.
fn network(terms: &mut Terms, size: i64, comparison: Comparison) -> Term {
    let at = terms.declare_variable("at", Domain::Range(0, size - 1)).unwrap();
    let at = terms.name(at);
    let mut cases = Vec::new();
    for (from, (ahead, cost)) in (0..size).flat_map(|from| [(1, 2), (2, 3), (7, 20)].map(|hop| (from, hop))) {
        let [from, to] = [from, (from + ahead) % size].map(|it| terms.make_constant(Value::Number(it)).unwrap());
        let guards = [Node::Compare(comparison, at, from), Node::Compare(Comparison::AtMost, at, from)];
        let parts = [guards[0], guards[1], Node::Assign(at, to)].map(|node| terms.build(node));
        let case = terms.product(parts);
        cases.push(terms.scale(case, Weight(cost)));
    }
    let (start, step) = (prefix(terms, ":= at 0"), terms.sum(cases));
    let steps = terms.star(step);
    terms.seq(start, steps)
}

#[test]
fn a_sum_of_guarded_cases_costs_only_those_that_apply() {
    let work = |size: i64, comparison| {
        let mut terms = store_with_variables(Family::Exact(Exact::Tropical));
        let term = network(&mut terms, size, comparison);
        let mut evaluator =
            Evaluator::new(&terms, &word(&terms, 0)).unwrap().within(Bounds { deadline: None, memory: 6 << 20 });
        let outcomes = evaluator.outcomes(term, 0, &Store::new()).unwrap();
        assert_eq!((outcomes.len(), outcomes[50].2), (size as usize, Weight(75)));
        evaluator.spent().0
    };
    assert!(work(1000, Comparison::Equal) < 11 * work(100, Comparison::Equal));
    // Other guards are each tried, and still take no memory where they fail.
    assert!(work(300, Comparison::AtLeast) > 300 * 900);
}

#[test]
fn a_variable_costs_nothing_until_it_is_read() {
    let mut terms = store_with_variables(Family::Bool);
    let store = |terms: &Terms, value| Store::from([(terms.names().find("big").unwrap(), Value::Number(value))]);
    let [unread, read, unset] =
        ["* (+ x (any big))", ". (any big) (< big 5)", "< m 5"].map(|it| prefix(&mut terms, it));
    let mut evaluator =
        Evaluator::new(&terms, &word(&terms, 1)).unwrap().within(Bounds { deadline: None, memory: 1 << 20 });
    assert_eq!(
        evaluator.weight_between(unread, (0, &store(&terms, 1)), (1, &store(&terms, 999_999_999))),
        Ok(Weight(1))
    );
    assert_eq!(evaluator.weight_between(unread, (0, &store(&terms, 1)), (1, &Store::new())), Ok(Weight(0)));
    assert_eq!(evaluator.row(unread, 0), Ok(vec![(0, Weight(1)), (1, Weight(1))]));
    assert_eq!(verdict(evaluator.row(unset, 0)), "NoValue");
    assert_eq!(verdict(evaluator.row(read, 0)), "OutOfMemory");
}

#[test]
fn an_evaluation_stops_on_time() {
    let mut terms = store_with_variables(Family::Bool);
    let term = prefix(&mut terms, "x");
    let bounds = Bounds { deadline: Some(Instant::now()), ..Bounds::default() };
    assert_eq!(verdict(Evaluator::new(&terms, &word(&terms, 1)).unwrap().within(bounds).row(term, 0)), "OutOfTime");
}

#[test]
fn an_evaluation_stops_just_past_each_limit() {
    let costs = |family: Family, text: &str, by_parts: bool| {
        let mut terms = store_with_variables(family);
        let doubled = |terms: &mut Terms, leaf: &str, levels, join: fn(&mut Terms, Term, Term) -> Term| {
            let leaf = prefix(terms, leaf);
            (0..levels).fold(leaf, |part, _| join(terms, part, part))
        };
        let term = match text {
            "products" => {
                let [b, x] = ["! b", "+ one x"].map(|leaf| doubled(&mut terms, leaf, 12, Terms::seq));
                terms.seq(b, x)
            }
            "sums" => doubled(&mut terms, "x", 12, Terms::plus),
            "few sums" => doubled(&mut terms, "x", 4, Terms::plus),
            _ => prefix(&mut terms, text),
        };
        let run = |spent, memory| {
            let terms = terms.clone();
            let evaluator = Evaluator::new(&terms, &word(&terms, 3)).unwrap().having_spent(spent);
            let evaluator = if by_parts { evaluator.by_parts() } else { evaluator };
            let mut evaluator = evaluator.within(Bounds { deadline: None, memory });
            // The second term is loaded into a program that is not empty.
            let outcomes =
                [term, Term::ONE].into_iter().try_for_each(|it| evaluator.outcomes(it, 0, &Store::new()).map(drop));
            outcomes.map(|()| evaluator.spent()).map_err(|why| why.to_string())
        };
        let (work, kept) = run((0, 0), usize::MAX).unwrap();
        let most = Vec::from_iter(0..1 << 16).partition_point(|&memory| run((0, 0), memory).is_err());
        assert!(run((0, 0), most - 1).is_err_and(|why| why.contains("more memory")), "{text}");
        let spare = ((1 << 30) - work, (1 << 30) - most);
        assert!(run(spare, usize::MAX).is_ok(), "{text}");
        assert!(
            run((spare.0 + 1, spare.1), usize::MAX).is_err_and(|it| it.contains("1073741824 operations")),
            "{text}"
        );
        assert!(run((spare.0, spare.1 + 1), usize::MAX).is_err_and(|it| it.contains("1073741824 bytes")), "{text}");
        (work, kept, most)
    };
    let (looping, counting) = (". (* (+ x (. b x))) x", ". (any m) (. (+ (. (== m 0) x) (:= m (add m 1))) (< m 2))");
    let wide = (0..40).fold("b".to_owned(), |text, _| format!("+ (. b x) ({text})"));
    // With one negation less, it would be too quick to be remembered.
    let slow_test = (0..33).fold("b".to_owned(), |text, _| format!("! ({text})"));
    let slow_test = format!("+ (! one) ({slow_test})");
    let five_factors = product(product(ARCTIC, ARCTIC), product(ARCTIC, product(ARCTIC, ARCTIC)));
    // The counts are pinned: were they to rise, a stored certificate near a limit would be rejected.
    assert_eq!(
        [
            costs(Family::Bool, "x", false),
            costs(Family::Bool, looping, false),
            costs(Family::Bool, looping, true),
            costs(product(ARCTIC, product(ARCTIC, ARCTIC)), "* (+ x (. b x))", false),
            costs(Family::Bool, counting, false),
            costs(Family::Bool, "products", false),
            costs(Family::Bool, "sums", false),
            costs(Family::Bool, "few sums", false),
            costs(Family::Bool, &wide, false),
            costs(Family::Bool, &slow_test, false),
            costs(five_factors, "* (+ x (. b x))", false),
        ],
        [
            (23, 280, 2380),
            (104, 832, 4272),
            (180, 2212, 11348),
            (594, 748, 4544),
            (143, 1224, 3864),
            (1371, 7820, 31568),
            (268, 4124, 29216),
            (166, 1816, 4256),
            (303, 8044, 11952),
            (59, 344, 10912),
            (1510, 748, 4712)
        ]
    );
}

#[test]
fn the_numbers_that_an_evaluation_makes_count_as_its_memory() {
    let mut terms = store_with_variables(Family::Exact(Exact::Viterbi));
    let term = prefix(&mut terms, "* (@ x #1/1000)");
    let model = word(&terms, 600);
    let fits =
        |memory| Evaluator::new(&terms, &model).unwrap().within(Bounds { deadline: None, memory }).row(term, 0).is_ok();
    // The powers take more than all else, and only the first evaluation to reach one pays for it.
    assert_eq!([fits(500_000), fits(usize::MAX), fits(500_000)], [false, true, true]);
}
