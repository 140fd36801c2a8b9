use proptest::prelude::*;

use crate::proof::Order;
use crate::testing::{Shape, bench, config, family, shape};
use crate::trusted::kernel::Name;

/// Every guarded string of `length` actions, over two tests and two actions.
fn words(length: usize) -> impl Iterator<Item = (Vec<u32>, Vec<u32>)> {
    (0..4u32 << (3 * length)).map(move |bits| {
        (
            (0..=length).map(|at| bits >> (3 * at) & 3).collect(),
            (0..length).map(|at| bits >> (3 * at + 2) & 1).collect(),
        )
    })
}

proptest! {
    #![proptest_config(config(400))]

    /// The right side holds the left in half of the cases, so that many pairs are close or equal.
    #[test]
    fn agrees_with_naive_evaluation(family in family(), x in shape(3), y in shape(3), close: bool, equal: bool) {
        let y = if close { Shape::Plus(x.clone().into(), Shape::Seq(y.into(), x.clone().into()).into()) } else { y };
        let order = if equal { Order::Equal } else { Order::Below };
        let (mut bench, left, right) = bench(family, &y, order, &x);
        let semiring = bench.logic.semiring().clone();
        let fails = |atoms: &[u32], actions: &[u32]| {
            let (left, right) = (y.weigh(&semiring, atoms, actions), x.weigh(&semiring, atoms, actions));
            if equal { left != right } else { !semiring.is_below(left, right) }
        };
        let shortest = (0..=2).find(|&length| words(length).any(|(atoms, actions)| fails(&atoms, &actions)));
        match bench.witness(left, order, right).unwrap() {
            None => prop_assert_eq!(shortest, None),
            Some(word) => {
                let number = |name: &Name| bench.logic.names().text(*name)[1..].parse::<u32>().unwrap();
                let atoms: Vec<u32> = word.atoms.iter().map(|atom| atom.iter().map(|it| 1 << number(it)).sum()).collect();
                let actions: Vec<u32> = word.actions.iter().map(number).collect();
                prop_assert!(fails(&atoms, &actions));
                prop_assert_eq!(shortest, (actions.len() <= 2).then_some(actions.len()));
            }
        }
    }
}
