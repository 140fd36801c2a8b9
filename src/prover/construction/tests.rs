use proptest::prelude::*;

use crate::certificate::{Notes, Order};
use crate::kernel::Family;
use crate::testing::{Shape, bench, config, family, shape};

fn plus(x: &Shape, y: &Shape) -> Shape {
    Shape::Plus(x.clone().into(), y.clone().into())
}

fn seq(x: &Shape, y: &Shape) -> Shape {
    Shape::Seq(x.clone().into(), y.clone().into())
}

fn star(x: &Shape) -> Shape {
    Shape::Star(x.clone().into())
}

/// Whether the oracle finds the goal valid, in which case the construction must prove it.
fn constructs(family: Family, left: &Shape, order: Order, right: &Shape) -> bool {
    let (mut bench, left, right) = bench(family, left, order, right);
    let is_valid = bench.holds(left, order, right).unwrap();
    if is_valid {
        let chain = bench.construct(left, order, right).unwrap();
        bench.into_proof(chain, Notes::default()).unwrap();
    }
    is_valid
}

#[test]
fn proves_anything_in_the_semiring_of_one_element() {
    let right = Shape::Scale(Shape::Action(1).into(), 0);
    assert!(constructs(Family::Powerset(vec![]), &star(&Shape::Action(0)), Order::Equal, &right));
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn proves_instances_of_laws(family in family(), x in shape(3), y in shape(3), z in shape(2)) {
        let denested = seq(&star(&x), &star(&seq(&y, &star(&x))));
        prop_assert!(constructs(family.clone(), &star(&plus(&x, &y)), Order::Equal, &denested));
        let spread = plus(&seq(&z, &x), &seq(&seq(&z, &star(&y)), &y));
        prop_assert!(constructs(family, &spread, Order::Equal, &seq(&z, &plus(&seq(&y, &star(&y)), &x))));
    }

    #[test]
    fn proves_every_inclusion_that_holds(family in family(), x in shape(3), y in shape(3), z in shape(3)) {
        constructs(family.clone(), &x, Order::Below, &star(&plus(&y, &z)));
        prop_assert!(constructs(family, &seq(&x, &y), Order::Below, &star(&plus(&y, &plus(&z, &x)))));
    }
}
