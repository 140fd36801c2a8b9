use crate::testing::naive::{Arithmetic, Element, all_families, families, parities, sample_weights, table};
use crate::trusted::kernel::{Family, Semiring, TableSource, Weight};

#[test]
fn every_family_obeys_the_laws() {
    for family in all_families() {
        let semiring = Semiring::new(family.clone()).unwrap();
        let (add, mul) = (|x, y| semiring.add(x, y), |x, y| semiring.mul(x, y));
        let (zero, one, weights) = (semiring.zero(), semiring.one(), sample_weights(&semiring));
        assert_eq!(weights.iter().copied().fold(zero, add), semiring.top(), "{family:?}");
        for &x in &weights {
            assert_eq!([add(x, x), add(x, zero), mul(x, one), mul(x, zero)], [x, x, x, zero], "{family:?}");
            for &y in &weights {
                assert_eq!((add(x, y), mul(x, y)), (add(y, x), mul(y, x)), "{family:?}");
                assert_eq!(semiring.is_below(x, y), add(x, y) == y);
                for &z in &weights {
                    assert_eq!(add(add(x, y), z), add(x, add(y, z)), "{family:?}");
                    assert_eq!(mul(mul(x, y), z), mul(x, mul(y, z)), "{family:?}");
                    assert_eq!(mul(x, add(y, z)), add(mul(x, y), mul(x, z)), "{family:?}");
                }
            }
        }
    }
}

#[test]
fn the_arithmetic_is_that_of_the_definitions() {
    for family in all_families() {
        let (semiring, naive) = (Semiring::new(family.clone()).unwrap(), Arithmetic(&family));
        let (of, weights) = (|weight| Element::of(&semiring, weight), sample_weights(&semiring));
        assert_eq!((semiring.size(), (of(semiring.zero()), of(semiring.one()))), (naive.size(), naive.units()));
        assert!(naive.size().is_none_or(|size| !semiring.contains(Weight(size))));
        assert_eq!(semiring.elements().map(Vec::from_iter), naive.size().map(|_| weights.clone()));
        for &x in &weights {
            assert_eq!(of(semiring.star(x)), naive.star(&of(x), &naive.units().1), "{family:?}");
            for &y in &weights {
                assert_eq!(of(semiring.add(x, y)), naive.add(&of(x), &of(y)), "{family:?}");
                assert_eq!(of(semiring.mul(x, y)), naive.mul(&of(x), &of(y)), "{family:?}");
            }
        }
        for number in (-1..9).chain([1 << 30, i64::MAX, i64::MIN]).filter(|_| semiring.is_of_numbers()) {
            assert_eq!(of(semiring.of_whole(number)), naive.of_whole(number), "{number} in {family:?}");
        }
    }
}

#[test]
fn only_a_product_has_factors() {
    for family in families() {
        let semiring = Semiring::new(family.clone()).unwrap();
        let expected = if let Family::Product(first, second) = &family { Some((&**first, &**second)) } else { None };
        assert_eq!(semiring.factors().map(|(first, second)| (first.family(), second.family())), expected);
    }
}

#[track_caller]
fn assert_refused(family: Family, expected: &str) {
    let message = Semiring::new(family).map(|_| ()).expect_err(expected).to_string();
    assert!(message.contains(expected), "`{message}` does not say `{expected}`");
}

#[test]
fn parameters_out_of_range_are_refused() {
    let members = |count: usize| Family::Powerset((0..count).map(|it| format!("m{it}")).collect());
    let square = |family: Family| Family::Product(Box::new(family.clone()), Box::new(family));
    for family in [Family::Tropical((1 << 24) - 2), Family::Godel(1 << 24), members(24), square(Family::Godel(4096))] {
        assert_eq!(Semiring::new(family).unwrap().size(), Some(1 << 24));
    }
    for family in [
        Family::Tropical((1 << 24) - 1),
        Family::Arctic(u32::MAX),
        Family::Lukasiewicz(u32::MAX),
        members(25),
        members(64),
        square(Family::Godel(1 << 16)),
    ] {
        assert_refused(family, "at most 16777216 elements");
    }
    for family in [Family::Godel(0), Family::Godel(1), Family::Lukasiewicz(0), Family::Lukasiewicz(1)] {
        assert_refused(family, "at least 2 elements");
    }
    assert_refused(Family::Powerset(vec!["r".into(), "r".into()]), "each listed once");
    assert_refused(Family::Powerset(vec!["r, w".into()]), "members are names");
}

#[test]
fn products_are_counted_in_both_factors() {
    fn balanced(products: usize) -> Family {
        let Some(rest) = products.checked_sub(1) else { return Family::Powerset(vec![]) };
        Family::Product(Box::new(balanced(rest / 2)), Box::new(balanced(rest - rest / 2)))
    }
    assert_eq!(Semiring::new(balanced(23)).unwrap().size(), Some(1));
    assert_refused(balanced(24), "the limit on products in one semiring is 23");
}

#[test]
fn a_malformed_table_is_refused() {
    let edited = |edit: fn(&mut TableSource)| {
        let mut table = parities();
        edit(&mut table);
        Family::Table(table)
    };
    assert_refused(edited(|it| it.elements[2] = "even".into()), "lists the element \"even\" twice");
    assert_refused(edited(|it| it.zero = "none".into()), "`zero` holds \"none\"");
    assert_refused(edited(|it| it.mul[1][1] = "none".into()), "`mul` holds \"none\"");
    assert_refused(edited(|it| it.add.truncate(3)), "`add` must have 4 rows of 4");
    assert_refused(edited(|it| it.mul[3].truncate(3)), "`mul` must have 4 rows of 4");
    assert_refused(edited(|it| it.elements.clear()), "not among the table's `elements`");
    assert_refused(edited(|it| it.elements = (0..257).map(|n| n.to_string()).collect()), "at most 256 elements");
    assert_refused(edited(|it| it.elements = (0..256).map(|n| n.to_string()).collect()), "`zero` holds");
}

#[test]
fn a_table_that_breaks_a_law_is_refused_with_the_law_and_the_elements() {
    let broken = |add: &[(usize, usize, &str)], mul: &[(usize, usize, &str)]| {
        let mut table = parities();
        add.iter().for_each(|&(x, y, sum)| table.add[x][y] = sum.into());
        mul.iter().for_each(|&(x, y, product)| table.mul[x][y] = product.into());
        Family::Table(table)
    };
    assert_refused(broken(&[(2, 2, "never")], &[]), "idempotence of add (x + x = x) fails at x = \"odd\"");
    assert_refused(broken(&[(2, 0, "even")], &[]), "the unit of add");
    assert_refused(broken(&[], &[(2, 1, "even")]), "the unit of mul");
    assert_refused(broken(&[], &[(2, 0, "odd")]), "annihilation");
    assert_refused(broken(&[(1, 2, "odd")], &[]), "commutativity of add");
    assert_refused(
        broken(&[], &[(2, 3, "odd")]),
        "commutativity of mul (x y = y x) fails at x = \"odd\", y = \"either\"",
    );
    assert_refused(broken(&[(1, 2, "never"), (2, 1, "never")], &[]), "associativity of add");
    assert_refused(broken(&[], &[(2, 3, "odd"), (3, 2, "odd")]), "associativity of mul");
    assert_refused(broken(&[(1, 2, "odd"), (2, 1, "odd")], &[]), "distributivity");
    assert_refused(Family::Table(table(&["0", "1"], &[&[0, 1], &[1, 0]], &[&[0, 0], &[0, 1]])), "idempotence");
}
