//! The semirings with no size: their elements, and the limits on their arithmetic.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::{prefix, store_with_variables, try_prefix};
use crate::testing::naive::{Element, all_families, fraction, product, sample_weights};
use crate::trusted::kernel::pool::{MAX_POOL_BYTES, Pool};
use crate::trusted::kernel::{Amount, Exact, Family, MAX_DIGITS, Node, Rejection, SMALL, Semiring, Weight};

fn exact(kind: Exact) -> Semiring {
    Semiring::new(Family::Exact(kind)).unwrap()
}

fn power_of_ten(digits: u32) -> BigRational {
    BigInt::from(10).pow(digits).into()
}

#[test]
fn each_has_the_numbers_of_its_range_and_no_others() {
    let amounts = [Amount::MinusInfinity, fraction(-1, 2), fraction(0, 1), fraction(1, 3), fraction(1, 1)];
    let amounts = [&amounts[..], &[fraction(3, 2), fraction(2, 1), Amount::Infinity]].concat();
    for (family, expected) in [
        (Family::Exact(Exact::Tropical), "0 1/3 1 3/2 2 inf"),
        (Family::Exact(Exact::Arctic), "-inf 0 1/3 1 3/2 2 inf"),
        (Family::Exact(Exact::Bottleneck), "0 1/3 1 3/2 2 inf"),
        (Family::Exact(Exact::Viterbi), "0 1/3 1"),
        (Family::Exact(Exact::Lukasiewicz), "0 1/3 1"),
        (Family::Exact(Exact::Godel), "0 1/3 1"),
        (Family::Tropical(1), "0 1 inf"),
        (Family::Arctic(2), "-inf 0 1 2"),
        (Family::Godel(4), "0 1/3 1"),
        (Family::Lukasiewicz(3), "0 1"),
        (Family::Bool, "0 1"),
        (Family::Powerset(vec![]), ""),
    ] {
        let semiring = Semiring::new(family.clone()).unwrap();
        let weights = Vec::from_iter(amounts.iter().filter_map(|amount| semiring.of_amount(amount.clone())));
        assert!(weights.iter().all(|&weight| semiring.contains(weight)));
        let found = Vec::from_iter(weights.iter().map(|&weight| semiring.amount(weight).unwrap().to_string()));
        assert_eq!(found.join(" "), expected, "{family:?}");
    }
}

#[test]
fn a_number_that_was_never_given_out_is_no_element() {
    let (viterbi, tropical) = (exact(Exact::Viterbi), exact(Exact::Tropical));
    let numbers = [1, 2, SMALL - 1, SMALL, SMALL + 1, SMALL + 2, u32::MAX].map(Weight);
    assert_eq!(numbers.map(|it| viterbi.contains(it)), [true, false, false, false, false, false, false]);
    assert_eq!(numbers.map(|it| tropical.contains(it)), [true, true, true, true, false, false, false]);
    let pairs = Semiring::new(product(Family::Bool, Family::Exact(Exact::Arctic))).unwrap();
    assert_eq!([2, 3].map(|it| pairs.contains(Weight(it))), [true, false]);
}

#[test]
#[should_panic(expected = "no such pair")]
fn a_pair_is_made_only_of_elements() {
    Semiring::new(product(Family::Bool, Family::Exact(Exact::Arctic))).unwrap().pair(Weight(2), Weight(0));
}

#[test]
fn one_number_is_one_weight_however_it_is_reached() {
    let tropical = exact(Exact::Tropical);
    let [half, large] = [fraction(1, 2), fraction(SMALL.into(), 1)].map(|it| tropical.of_amount(it).unwrap());
    assert_eq!(tropical.mul(half, half), Weight(1));
    assert_eq!([tropical.mul(Weight(SMALL - 1), Weight(1)), tropical.of_whole(SMALL.into())], [large; 2]);
    assert_ne!(large, tropical.zero());
}

#[test]
fn a_weight_is_carried_to_another_semiring_by_its_value() {
    for family in all_families() {
        let [source, target] = [(); 2].map(|()| Semiring::new(family.clone()).unwrap());
        for weight in sample_weights(&source).into_iter().rev() {
            assert_eq!(Element::of(&target, target.import(&source, weight).unwrap()), Element::of(&source, weight));
        }
    }
}

#[test]
fn a_number_has_a_bounded_number_of_digits() {
    let (tropical, bound) = (exact(Exact::Tropical), power_of_ten(MAX_DIGITS));
    let longest = &bound - power_of_ten(0);
    let fits =
        [longest.recip(), longest, bound.recip(), bound].map(|it| tropical.of_amount(Amount::Finite(it)).is_some());
    assert_eq!((fits, tropical.overflowed()), ([true, true, false, false], false));
    assert_eq!((tropical.of_result(Amount::whole(7)), tropical.overflowed()), (Weight(7), false));
    tropical.of_result(Amount::Finite(power_of_ten(MAX_DIGITS)));
    assert!(tropical.overflowed());
}

#[test]
fn squaring_stops_at_the_limit_and_nothing_is_believed_after_it() {
    let viterbi = || Family::Exact(Exact::Viterbi);
    for family in [viterbi(), product(Family::Bool, viterbi()), product(viterbi(), Family::Bool)] {
        let mut terms = store_with_variables(family);
        let semiring = terms.semiring().clone();
        let tenth = |it: &Semiring| it.of_amount(fraction(1, 10)).unwrap_or(it.one());
        let tenth = semiring.factors().map_or_else(|| tenth(&semiring), |it| semiring.pair(tenth(it.0), tenth(it.1)));
        let mut weight = terms.weight(tenth);
        for _ in 0..10 {
            weight = terms.make(Node::WeightProduct(weight, weight)).unwrap();
        }
        assert!(semiring.bytes() > 1024 * 3 / 8);
        assert_eq!(terms.make(Node::WeightProduct(weight, weight)), Err(Rejection::NumberTooLong));
        assert_eq!(try_prefix(&mut terms, "w+ %0 %0"), Err(Rejection::NumberTooLong));
        assert!(semiring.fork().overflowed());
    }
}

#[test]
fn the_work_of_exact_arithmetic_is_counted_and_bounded() {
    let fractions = crate::trusted::kernel::exact::Fractions::new(Exact::Tropical);
    let [short, long] = [fraction(1, 2), Amount::Finite(power_of_ten(20))].map(|it| fractions.weight(it).unwrap());
    // The four numbers take 1, 1, 2 and 1 words.
    fractions.add(short, long);
    assert_eq!(fractions.pool.work(0), 5);
    fractions.mul(short, long);
    assert_eq!(fractions.pool.clone().work(0), 30);
    fractions.pool.work((1 << 32) - 35);
    let overflows = [(); 2].map(|()| (fractions.add(short, long), fractions.pool.overflowed()));
    assert_eq!(overflows, [(short, false), (short, true)]);
}

#[test]
fn a_pool_keeps_each_value_once_until_it_is_full() {
    let pool = Pool::<u64>::default();
    assert_eq!([(7, 10), (7, 10), (8, MAX_POOL_BYTES - 90)].map(|it| pool.intern(it.0, it.1)), [0, 0, 1].map(Some));
    assert_eq!((pool.bytes(), pool.intern(9, 0), pool.intern(8, 0)), (MAX_POOL_BYTES, None, Some(1)));
    assert_eq!((pool.get(1), pool.get(2), pool.contains(2)), (Some(8), None, false));
}

#[test]
fn the_factors_of_a_product_share_one_memory_and_each_costs_work() {
    let pair = |first, second| Family::Product(Box::new(first), Box::new(second));
    let family =
        pair(Family::Exact(Exact::Tropical), pair(pair(Family::Bool, Family::Bool), Family::Exact(Exact::Godel)));
    let terms = store_with_variables(family);
    assert_eq!(terms.semiring().cost_of_an_operation(), 3);
    let (first, second) = terms.semiring().factors().unwrap();
    first.fill_pool(MAX_POOL_BYTES / 2);
    second.fill_pool(MAX_POOL_BYTES - terms.semiring().bytes());
    assert_eq!(terms.check_arithmetic(), Ok(()));
    first.fill_pool(1000);
    assert_eq!((terms.semiring().overflowed(), terms.check_arithmetic()), (false, Err(Rejection::NumberTooLong)));
}

#[test]
fn fractions_that_agree_for_long_are_compared_without_recursion() {
    let (mut older, mut newer) = (BigInt::from(1), BigInt::from(1));
    let semiring = exact(Exact::Godel);
    for _ in 0..9000 {
        (older, newer) = (newer.clone(), older + newer);
    }
    // Ratios of Fibonacci numbers alternate round their limit.
    let ratios =
        [BigRational::new_raw(older.clone(), newer.clone()), BigRational::new_raw(newer.clone(), older + newer)];
    let [above, below] = ratios.map(|it| semiring.of_amount(Amount::Finite(it)).unwrap());
    assert_eq!((semiring.add(above, below), semiring.mul(above, below)), (above, below));
}

#[test]
fn the_kernel_does_the_arithmetic_of_each() {
    for (kind, text, expected) in [
        (Exact::Tropical, "w. (w+ #5/2 #3) #1/3", "#17/6"),
        (Exact::Arctic, "w. (w+ #5/2 #3) #1/3", "#10/3"),
        (Exact::Viterbi, "w. (w+ #1/2 #2/3) #1/2", "#1/3"),
        (Exact::Bottleneck, "w. (w+ #5/2 #3) #7", "#3"),
        (Exact::Lukasiewicz, "w+ (w. #1/2 #2/3) (w. #1/4 #1/4)", "#1/6"),
        (Exact::Godel, "w. (w+ #1/2 #2/3) #3/4", "#2/3"),
    ] {
        let mut terms = store_with_variables(Family::Exact(kind));
        assert_eq!(prefix(&mut terms, text), prefix(&mut terms, expected), "{kind:?}");
    }
}

#[test]
fn a_fraction_is_counted_by_its_length() {
    let semiring = exact(Exact::Tropical);
    let taken = |numerator: u32, denominator: u32| {
        let (before, one) = (semiring.bytes(), BigInt::from(1));
        let number = BigRational::new((&one << numerator) + 1, &one << denominator);
        semiring.of_amount(Amount::Finite(number)).map(|_| semiring.bytes() - before).unwrap()
    };
    assert_eq!(taken(799, 1599) - taken(7, 15), 297);
}

#[test]
fn only_a_limit_is_called_one() {
    assert_eq!([Rejection::NumberTooLong, Rejection::ClaimHolds].map(|it| it.is_limit()), [true, false]);
}

#[test]
fn small_whole_numbers_and_equal_ones_cost_no_work() {
    let fractions = crate::trusted::kernel::exact::Fractions::new(Exact::Tropical);
    let half = fractions.weight(fraction(1, 2)).unwrap();
    let [two, three] = [2, 3].map(|it| fractions.of_whole(it));
    let results = [fractions.add(two, three), fractions.mul(two, three), fractions.add(half, half)];
    assert_eq!((results, fractions.pool.work(0)), ([two, fractions.of_whole(5), half], 0));
}
